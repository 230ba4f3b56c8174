"""The benchmarks' runner keeps what it has measured."""

import importlib
from pathlib import Path

import pytest

import trsp


@pytest.fixture
def runner(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    return importlib.import_module("run")


def interrupted():
    raise KeyboardInterrupt


def test_a_rerun_measures_only_the_missing_cases(runner, tmp_path):
    path, case = tmp_path / "trial.csv", runner.Case
    with pytest.raises(KeyboardInterrupt):
        runner.complete([case({"tasks": 1}, lambda: {"value": 5}), case({"tasks": 2}, interrupted)], path)
    both_solvers = [{"value": 6}, {"value": 7}]
    runner.complete(
        [case({"tasks": 1}, lambda: {"value": 0}), case({"tasks": 2}, lambda: both_solvers)], path
    )
    stored = [(row["tasks"], row["value"]) for row in runner.rows_of(path)]
    assert stored == [("1", "5"), ("2", "6"), ("2", "7")]


def test_a_foreign_file_is_refused_and_kept(runner, tmp_path):
    path = tmp_path / "trial.csv"
    path.write_text("tasks,value\n1,5\n")
    with pytest.raises(trsp.InputError, match=r"trial\.csv: not in the format"):
        runner.complete([runner.Case({"tasks": 2}, lambda: {"value": 6})], path)
    assert path.read_text() == "tasks,value\n1,5\n"
