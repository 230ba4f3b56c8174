"""Our methods against known values and against peers: calls of `run_benchmark`, a table each."""

import importlib
from functools import partial
from pathlib import Path

import pandas as pd
from cases import generated_day

import trsp
from trsp.formats.benchmarks import PILLAC_GAIN, SOLOMON_GAIN, benchmark_folder, pillac_file
from trsp.formats.known_values import known_solomon
from trsp.study import run_benchmark

BUILDING_SECONDS = 300
"""For a peer's model, on top of the limit for its search."""
PILLAC_SECONDS = 120
FRESH_DAYS = range(800, 804)
"""Numbers for `generated_day`. Tune nothing on them, or the comparison with the peers is no longer fair."""
PLAN = ["status", "objective", "bound", "served", "seconds"]
SEARCH = ["solver", *PLAN, "version", "dropped"]
PROOF = [*PLAN, "nodes", "columns", "labels"]
ROUNDED = ["objective", "bound", "known", "gap_percent"]
PROVENANCE = ["hardware", "code_version"]


def _runs(instances: Path, methods, limit: int, out: Path, only=(), seeds: int = 1) -> pd.DataFrame:
    runs = run_benchmark(instances, methods, limit, seeds, out, only=only).runs
    if len(failed := runs[runs["objective"].isna()]):
        raise trsp.SolverError(f"{failed['instance'].iloc[0]}: {failed['error'].iloc[0]}")
    runs["dropped"] = runs.reindex(columns=["dropped"])["dropped"].fillna(0).astype(int)
    names = {"method": "solver", "best": "known", "solver_version": "version", "tasks_served": "served"}
    return runs.rename(columns=names).assign(limit=limit).round(dict.fromkeys(ROUNDED, 4))


def _public(family: str, size: str, methods, limit: int, out: Path, only: list[str]) -> pd.DataFrame:
    """A name such as c101-2 goes into two columns."""
    runs = _runs(benchmark_folder() / family, methods, limit, out, only)
    runs[["instance", size]] = runs["instance"].str.rsplit("-", n=1, expand=True)
    return runs


def _peer(name: str):
    return importlib.import_module(f"peers.with_{name}")


def _search(solve, limit: int, instance: trsp.Instance, _: float, seed: int) -> trsp.Plan:
    plan = solve(instance, limit, seed)
    return plan.replace(statistics=plan.statistics | {"search_seconds": plan.seconds})


def _peer_runs(instances: Path, solvers, limit: int, out: Path, only=(), seeds: int = 1) -> pd.DataFrame:
    """Only a peer's search is timed, not the building of its model."""
    methods = {name: partial(_search, solve, limit) for name, solve in solvers.items()}
    runs = _runs(instances, methods, limit + BUILDING_SECONDS, out, only, seeds)
    return runs.assign(limit=limit, seconds=runs["search_seconds"])


def orienteering(out: Path) -> pd.DataFrame:
    methods = {"trsp": "heuristic", "pyvrp": _peer("pyvrp").solve}
    runs = _public("toptw", "routes", methods, 5, out, ["[cr]1*"])
    return runs[["instance", "routes", "limit", "known", *SEARCH, *PROVENANCE]]


def orienteering_proofs(out: Path) -> pd.DataFrame:
    """With two routes a short run suffices to test that the bound never cuts off the record."""
    limits = {"[cr]1*-1": 120, "[cr]1*-2": 5}
    runs = pd.concat(
        _public("toptw", "routes", "exact", limit, out, [only]) for only, limit in limits.items()
    )
    return runs[["instance", "routes", "limit", "known", *PROOF, *PROVENANCE]]


def solomon(out: Path) -> pd.DataFrame:
    """`known` is the published distance as an objective: all the gains, less that distance."""
    known = known_solomon(benchmark_folder() / "solomon")
    runs = pd.concat(
        _public(
            "solomon",
            "customers",
            "exact",
            limit,
            out,
            [f"{name}-{n}" for name, n in known if n == customers],
        )
        for customers, limit in ((25, 120), (50, 10))
    )
    runs["known_distance"] = (runs["tasks"] * SOLOMON_GAIN - runs["known"]).round(1)
    return runs[["instance", "customers", "limit", "known_distance", "known", *PROOF, *PROVENANCE]]


def solomon_proofs(out: Path) -> pd.DataFrame:
    """`offset` less an objective is the distance. VRPSolver's times are the published ones."""
    runs = _public("solomon", "customers", "exact", 120, out, ["[CR][12]*-100"])
    published = pd.read_csv(benchmark_folder() / "solomon" / "optima_100.csv")
    runs = runs.merge(published[["instance", "vrpsolver_seconds"]], how="left")
    runs = runs.assign(
        offset=runs["tasks"] * SOLOMON_GAIN, known=runs["known"].where(runs["best_from"] == "known")
    )
    return runs[["instance", "limit", "offset", "known", "vrpsolver_seconds", *PROOF, *PROVENANCE]]


def pillac(out: Path) -> pd.DataFrame:
    """An objective is the working time, negated. PyVRP runs on every fourth instance."""
    folder, limit = benchmark_folder() / "pillac", PILLAC_SECONDS
    ours = _runs(folder, {"trsp": "exact"}, limit, out)
    sample = sorted(ours["instance"])[::4]
    theirs = _peer_runs(folder, {"pyvrp": _peer("pyvrp").solve}, limit, out, sample)
    columns = ["instance", "limit", "known", "solver", *PROOF, "version", *PROVENANCE]
    return pd.concat([ours, theirs])[columns]


def pillac_distance(out: Path) -> pd.DataFrame:
    """Three each of the classes C1, C2, R1 and R2. `offset` less an objective is the distance."""
    (folder := out / "days").mkdir(parents=True, exist_ok=True)
    for name in ("101", "103", "107", "201", "203", "206"):
        for path in (benchmark_folder() / "pillac").glob(f"[CR]{name}.*.txt"):
            trsp.write(pillac_file(path, by_distance=True), folder / f"{path.stem}.json")
    runs = _runs(folder, "exact", PILLAC_SECONDS, out)
    return runs.assign(offset=runs["tasks"] * PILLAC_GAIN)[
        ["instance", "limit", "offset", *PROOF, *PROVENANCE]
    ]


def prize_collecting(out: Path) -> pd.DataFrame:
    """PyVRP runs twice: with our model of a day, and as its authors run it on these files of theirs."""
    folder, peer, limit = benchmark_folder() / "pcvrptw", _peer("pyvrp"), 30
    solvers = {"pyvrp": peer.solve, "pyvrp-defaults": peer.solve_with_defaults}
    theirs = _peer_runs(folder, solvers, limit, out)
    runs = pd.concat([_runs(folder, {"trsp": "heuristic"}, limit, out), theirs])
    return runs[["instance", "limit", "known", "gap_percent", *SEARCH, "iterations", *PROVENANCE]]


def solomon_heuristic(out: Path) -> pd.DataFrame:
    runs = _public("solomon", "customers", {"trsp": "heuristic"}, 10, out, ["[CR][12]*-100"])
    runs = runs[runs["best_from"] == "known"]
    return runs[["instance", "limit", "known", "gap_percent", *SEARCH, "iterations", *PROVENANCE]]


def peers(out: Path) -> pd.DataFrame:
    """Each peer meets the heuristic on the day without the rules that the peer lacks."""
    duels, limit, seeds = [], 10, 3
    for name in ("pyvrp", "vroom"):
        peer, folder = _peer(name), out / name
        folder.mkdir(parents=True, exist_ok=True)
        for day in (generated_day(tasks, number) for tasks in (50, 100, 200, 1000) for number in FRESH_DAYS):
            trsp.write(peer.comparable(day), folder / f"{day.name}.json")
        ours = _runs(folder, {"trsp": "heuristic"}, limit, out, seeds=seeds)
        theirs = _peer_runs(folder, {name: peer.solve}, limit, out, seeds=seeds)
        duels.append(pd.concat([ours, theirs]).assign(peer=name, rules_off=peer.RULES_OFF))
    return pd.concat(duels)[["instance", "tasks", "limit", "seed", "peer", *SEARCH, "rules_off", *PROVENANCE]]
