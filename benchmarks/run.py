"""Run benchmarks by name. Each case is stored as it ends, and a rerun does only what is missing."""

import csv
import io
import os
import shutil
from pathlib import Path

import click
import duels
import limits
import measurements
import releases
from cases import Case, Row, rows_of
from tqdm import tqdm

import trsp
from trsp.formats.benchmarks import FOLDER_VARIABLE
from trsp.study.running.provenance import code_version, hardware
from trsp.study.store.replacing import replace_text

FORMAT = "trsp-benchmark/1"
COMPARISONS = {
    "orienteering": duels.orienteering,
    "prize-collecting": duels.prize_collecting,
    "solomon-heuristic": duels.solomon_heuristic,
    "peers": duels.peers,
    "solomon": duels.solomon,
    "solomon-proofs": duels.solomon_proofs,
    "pillac": duels.pillac,
    "pillac-distance": duels.pillac_distance,
    "orienteering-proofs": duels.orienteering_proofs,
}
KEPT_PLANS = {"pillac": f"trsp-{duels.PILLAC_SECONDS}s"}
"""The series whose plans are kept beside the table, in NAME-plans."""
MEASUREMENTS = {
    "scaling": measurements.scaling,
    "frontier": measurements.frontier,
    "grid": measurements.grid,
    "two-threads": measurements.threads,
    "first-solve": releases.first_solve,
    "speed-up": releases.speed_up,
    "limits": limits.limits,
}


def complete(cases: list[Case], path: Path) -> None:
    rows: list[Row] = rows_of(path) if path.exists() else []
    if any(row.get("format") != FORMAT for row in rows):
        raise trsp.InputError(f"{path}: not in the format {FORMAT}; move it away, or choose another --out")

    def is_stored(case: Case) -> bool:
        return any(all(row.get(name) == str(value) for name, value in case.key.items()) for row in rows)

    provenance = {"hardware": hardware(), "code_version": code_version(), "format": FORMAT}
    for case in tqdm([case for case in cases if not is_stored(case)], path.stem, unit="case"):
        rows.append(case.key | case.measure() | provenance)
        text = io.StringIO()
        writer = csv.DictWriter(text, list(rows[-1]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
        replace_text(path, text.getvalue())


def compare(name: str, out: Path) -> None:
    table = COMPARISONS[name](work := Path("build", "benchmarks", name)).assign(format=FORMAT)
    replace_text(out / f"{name}.csv", table.to_csv(index=False, lineterminator="\n"))
    if name in KEPT_PLANS:
        shutil.copytree(work / "plans" / KEPT_PLANS[name], out / f"{name}-plans", dirs_exist_ok=True)


@click.command(help=__doc__)
@click.argument("names", nargs=-1, required=True, type=click.Choice([*COMPARISONS, *MEASUREMENTS]))
@click.option("--folder", envvar=FOLDER_VARIABLE, help="The folder that holds the public sets.")
@click.option("--out", type=Path, default=Path("build/benchmarks"), show_default=True, help="For NAME.csv.")
def main(names: tuple[str, ...], folder: str | None, out: Path) -> None:
    if folder:
        os.environ[FOLDER_VARIABLE] = folder
    try:
        for name in names:
            if name in COMPARISONS:
                compare(name, out)
            else:
                complete(list(MEASUREMENTS[name]()), out / f"{name}.csv")
    except (trsp.InputError, trsp.SolverError) as error:
        raise click.UsageError(str(error)) from None
    except ModuleNotFoundError as error:
        raise click.UsageError(f"{error.name} is missing: install the extra, trsp[peers]") from None


if __name__ == "__main__":
    main()
