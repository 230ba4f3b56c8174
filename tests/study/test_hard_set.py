"""The set trsp-hard-1: it is frozen, its bound is valid, and its records change only for the better."""

import hashlib
import json

import pytest
from click.testing import CliRunner
from small_days import brute_force

import trsp
from trsp.cli import main
from trsp.study import PUBLISHED, read_set
from trsp.study.benchmarking.best_plans import enter, faults_of_best, read_best
from trsp.study.benchmarking.capacity_bound import capacity_bound
from trsp.study.design.hard_set import KINDS, MEMBERS, NAME
from trsp.study.design.listed import list_set

SMALL = "uniform-50-1"


def test_the_set_is_frozen():
    """A change of any instance makes another set. `make verify` holds the generator to all these hashes."""
    best = read_best(PUBLISHED)
    hashes = {name: best[name].instance_hash for name in MEMBERS}
    assert hashlib.sha256(json.dumps(hashes).encode()).hexdigest()[:16] == "ef9c99edb97defb5"
    smallest = {day.name: day.instance_hash() for day in list_set(NAME) if day.tasks == 50}
    assert smallest and smallest.items() <= hashes.items()


def test_clusters_move_the_tasks_and_nothing_else():
    plain, clustered = (trsp.generate("N-50-40", clusters=count) for count in (0, 1))
    for axis in "xy":
        values = [getattr(task, axis) for task in clustered.tasks]
        assert 0 <= min(values) < max(values) <= min(50, min(values) + 10)
    assert [each.replace(x=0, y=0) for each in plain.tasks] == [
        each.replace(x=0, y=0) for each in clustered.tasks
    ]


@pytest.mark.parametrize("kind", KINDS)
def test_the_capacity_bound_is_valid(kind):
    parameters = KINDS[kind].parameters | {"technicians": 2, "shift": (540, 660), "required_tasks": 0.0}
    day = trsp.generate(f"{KINDS[kind].area}-4", **parameters)
    assert brute_force(day) <= capacity_bound(day) < day.weights.gain * sum(task.gain for task in day.tasks)


def test_the_capacity_bound_by_hand():
    """Each task takes 50 minutes and half of two legs of 10 km, so the shift holds one and a half."""
    tasks = [
        {"id": str(gain), "x": 10 * side, "y": 0, "gain": gain, "duration": 50}
        for gain, side in ((110, 1), (50, -1))
    ]
    crew = [{"id": "T", "x": 0, "y": 0, "shift": [0, 90], "max_overtime": 0}]
    day = trsp.Instance(speed=60, weights={"gain": 1, "distance": 1}, technicians=crew, tasks=tasks)
    assert capacity_bound(day) == pytest.approx(100 + 40 / 2, abs=0.011)
    # At 1 a minute, only the first task pays for the 60 minutes that it takes.
    assert capacity_bound(day.with_technician("T", fixed_cost=90)) == pytest.approx(100 - 60, abs=0.011)


def test_a_looser_capacity_bound_of_an_earlier_release_stands(results):
    best = read_best(results)[SMALL]
    assert not list(faults_of_best(best.replace(bound=best.bound + 1000), results))


@pytest.fixture
def results(tmp_path):
    """A record in which nobody works."""
    enter(tmp_path, SMALL, trsp.Plan(routes=()), "nobody")
    (tmp_path / NAME / "instances").mkdir()
    trsp.write(MEMBERS[SMALL].instance(), tmp_path / NAME / "instances" / f"{SMALL}.json")
    return tmp_path


def test_plans_are_checked_and_only_better_ones_entered(results):
    best, plans = read_best(PUBLISHED)[SMALL], results / "plans"
    plans.mkdir()
    (day,) = read_set(NAME, SMALL)
    plan = trsp.plan_from_orders(day, best.orders)
    trsp.write(plan.replace(status="optimal", bound=plan.objective), plans / "any name.json")
    (plans / f"{SMALL}.json").write_text("{}")
    (plans / "uniform-50-2.json").write_text('{"T1": ["J1", "J1"]}')
    checked = CliRunner().invoke(main, ["check", NAME, str(plans)])
    assert (checked.exit_code, checked.output.splitlines()[-1]) == (1, "Valid: 2 of 3 plans.")
    entered = CliRunner().invoke(main, ["enter", str(plans), "--by", "me", "--results", str(results)])
    assert (entered.exit_code, "0.00 does not beat" in entered.output, "listed twice" in entered.output) == (
        1,
        True,
        True,
    )
    (record,) = read_best(results).values()
    assert (record.objective, record.found_by, record.proved) == (best.objective, "me", False)
    assert list(faults_of_best(record, results)) == []


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"objective": 5.0}, "worth 0.0000, not 5.0"),
        ({"proved": True}, "proved is True"),
        ({"bound": 5.0}, "its capacity bound is"),
        ({"bound": -5.0, "bound_by": "branch-and-price", "proved": True}, "beats its bound"),
        ({"instance_hash": "0"}, "another instance"),
        ({"orders": {"T1": ["J0"]}}, "no task 'J0'"),
    ],
)
def test_a_false_record_is_found(results, changes, fault):
    (found,) = faults_of_best(read_best(results)[SMALL].replace(**changes), results)
    assert fault in found
