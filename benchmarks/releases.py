"""This code and an earlier release, timed back to back. It needs the repository's history."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from cases import Case, Row

import trsp

COMMITS = ("d9da4bc", "HEAD")
"""The first is the last release with two labelling algorithms."""


def _python(source: Path, code: str) -> str:
    paths = {"PYTHONPATH": os.pathsep.join(str(source / each) for each in ("src", "benchmarks"))}
    command = [sys.executable, "-c", code]
    return subprocess.check_output(command, cwd=source, env=os.environ | paths, text=True)


def _at(commit: str, measure: Callable[[Path], Row]) -> Row:
    """In a copy of the source, with nothing compiled."""
    archive = subprocess.check_output(["git", "archive", commit], cwd=Path(__file__).parents[1])
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
        return measure(Path(folder))


def _solve_twice(source: Path) -> Row:
    trsp.write(trsp.generate("N-40-25"), source / "day.json")
    row: Row = {}
    for column in ("first_seconds", "seconds"):
        began = time.perf_counter()
        _python(source, "import trsp; trsp.solve(trsp.read('day.json'), solver='highs')")
        row[column] = round(time.perf_counter() - began, 1)
    return row


def _prove_the_study(source: Path) -> Row:
    code = "from measurements import _whole_grid; row = _whole_grid(2); print(row['proved'], row['seconds'])"
    proved, seconds = _python(source, code).split()
    return {"proved": int(proved), "seconds": float(seconds)}


def first_solve() -> Iterator[Case]:
    """A new process solves 25 tasks, first with nothing compiled and then again."""
    return (Case({"commit": commit}, partial(_at, commit, _solve_twice)) for commit in COMMITS)


def speed_up() -> Iterator[Case]:
    """The study's 640 instances, on two idle cores."""
    return (Case({"commit": commit}, partial(_at, commit, _prove_the_study)) for commit in COMMITS)
