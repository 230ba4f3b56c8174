"""What takes more than a plan to measure: memory, the time of one move, and the whole study's time."""

import resource
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from cases import (
    Case,
    Row,
    generated_day,
    outcome,
    peak_megabytes,
    with_peak_memory,
)

import trsp
from trsp.solvers.budget import Budget
from trsp.solvers.methods import Request
from trsp.solvers.solve import run_method
from trsp.solvers.warming import warm_up
from trsp.study.analysis.results import frame
from trsp.study.design.profile import load_profile
from trsp.study.running.runner import run
from trsp.study.store.runs import Store

LIMIT = 120


def _prove(instance: trsp.Instance, threads: int = 1) -> Row:
    warm_up("exact")
    plan = run_method(instance, "exact", Request("highs", threads=threads), Budget(LIMIT))
    return outcome(instance, plan) | {key: plan.statistics[key] for key in ("nodes", "columns", "labels")}


def frontier() -> Iterator[Case]:
    for tasks in (50, 60, 75, 100):
        for number in range(10):
            day = generated_day(tasks, number)
            key = {"instance": day.name, "tasks": tasks, "technicians": len(day.technicians), "limit": LIMIT}
            yield Case(key, partial(with_peak_memory, partial(_prove, day)))


def threads() -> Iterator[Case]:
    """It needs two idle cores."""
    for day in (generated_day(75, number) for number in range(4)):
        for count in (1, 2):
            yield Case({"instance": day.name, "threads": count, "limit": LIMIT}, partial(_prove, day, count))


def _whole_grid(processes: int) -> Row:
    jobs = load_profile("published").jobs(["replication/exact"])
    warm_up("exact")
    with tempfile.TemporaryDirectory() as folder:
        store, began = Store(Path(folder)), time.perf_counter()
        run(jobs, store, processes)
        seconds, rows = time.perf_counter() - began, frame(jobs, store)
    return {
        "instances": len(rows),
        "proved": int((rows["status"] == "optimal").sum()),
        "seconds": round(seconds, 1),
        "longest_seconds": rows["wall_seconds"].max(),
        "peak_mb": peak_megabytes(resource.RUSAGE_CHILDREN),
    }


def grid() -> Iterator[Case]:
    """The study's 640 instances, start-up and storing included. It needs two idle cores."""
    for processes in (2, 1):
        yield Case({"jobs": processes}, partial(_whole_grid, processes))


def _growth(tasks: int, technicians: int) -> Row:
    instance, moves = generated_day(tasks, 0, technicians), 20_000
    warm_up("heuristic")

    def timed(iterations: int) -> float:
        began = time.perf_counter()
        trsp.solve(instance, "heuristic", iterations=iterations)
        return time.perf_counter() - began

    first_plan, places = timed(0), tasks + technicians + len(instance.depots)
    return {
        "first_plan_seconds": round(first_plan, 3),
        "microseconds_a_move": round(1e6 * (timed(moves) - first_plan) / moves),
        "matrices_mb": round(2 * 8 * places**2 / 1e6, 1),
    }


def scaling() -> Iterator[Case]:
    for tasks in (200, 500, 1000, 2000):
        technicians = tasks * 12 // 100
        measure = partial(with_peak_memory, partial(_growth, tasks, technicians))
        yield Case({"tasks": tasks, "technicians": technicians}, measure)
