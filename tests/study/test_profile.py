import pytest
from study.small import write_profile

from trsp import InputError
from trsp.problem.recipe import CONFIGURATIONS, SUBSETS
from trsp.study.design.profile import load_profile
from trsp.study.running.runner import Work
from trsp.study.store.runs import Store


@pytest.fixture(scope="module")
def published():
    return load_profile("published")


def test_the_replication_is_the_papers_grid(published):
    grid = {
        f"{name}-{subset}-s{seed}" for name in CONFIGURATIONS for subset in SUBSETS for seed in range(1, 6)
    }
    assert len(grid) == 640
    for series in ("paper", "exact", "heuristic"):
        assert {job.day.name for job in published.jobs(f"replication/{series}")} == grid


def test_every_assumption_changes_days_of_the_baseline(published):
    series = dict(published.experiments["assumptions"])
    baseline = {day.name: day for day in series.pop("baseline").draws()}
    for name, varied in series.items():
        days = list(varied.draws())
        assert {day.name for day in days} <= set(baseline), name
        assert days[0].instance_hash() != baseline[days[0].name].instance_hash(), name


def test_quick_solves_only_days_that_are_published(published):
    days = {job.day.name for job in published.jobs() if not job.day.parameters}
    assert {job.day.name for job in load_profile("quick").jobs()} <= days


def test_the_paper_profile_announces_its_worst_case(tmp_path):
    text = Work.of(load_profile("paper").jobs(), Store(tmp_path)).describe(64)
    assert "15,360 hours of one core, about 240 hours on 64" in text


def test_a_worst_case_of_a_few_hours_keeps_its_fraction(tmp_path, published):
    text = Work.of(published.jobs("replication/paper"), Store(tmp_path)).describe(2)
    assert "5.3 hours of one core, about 2.7 hours on 2" in text


@pytest.mark.parametrize(
    ("only", "count"),
    [
        (["replication"], 2080),
        (["replication/mip/"], 80),
        (["replication/paper/basic-*"], 80),
        (["replication/paper/*-10-s*"], 160),
        (["replication/paper/*-s1"], 128),
        (["replication/mip", "replication/*/basic-N-40-10-s1"], 84),
    ],
)
def test_patterns_select_parts(published, only, count):
    assert len(published.jobs(only)) == count


def test_a_pattern_that_selects_nothing_is_an_error(published):
    with pytest.raises(InputError, match=r"'replication/exat' matches no solve.*replication/exact"):
        published.jobs(["effects", "replication/exat"])


@pytest.mark.parametrize(
    ("fields", "complaint"),
    [
        ({"time_limt": 5}, "experiments, test, one, time_limt: .*did you mean 'time_limit'"),
        ({"method": "best"}, "experiments, test, one, method"),
        ({"configurations": ["basik"]}, "unknown configuration 'basik'"),
        ({"parameters.depot": 3}, "depot"),
        ({"tasks": [0]}, "tasks must lie between"),
        ({"faults": ["all"]}, "faults go with"),
        ({"measure": "as_modelled", "method": "paper", "faults": ["typo"]}, "unknown fault 'typo'"),
        ({"measure": "lp_bound", "method": "heuristic"}, "lp_bound goes with"),
    ],
)
def test_a_faulty_profile_names_its_fault(tmp_path, fields, complaint):
    with pytest.raises(InputError, match=complaint):
        load_profile(write_profile(tmp_path / "mine.toml", one=fields))


def test_a_misspelt_profile_lists_the_choices():
    with pytest.raises(InputError, match="quick, published, paper"):
        load_profile("quik")
