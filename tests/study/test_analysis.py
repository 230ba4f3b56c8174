from itertools import product

import numpy as np
import pandas as pd
import pytest

from trsp.study.analysis import headline
from trsp.study.analysis.claims import CLAIMS
from trsp.study.analysis.estimates import Estimate, paired, place_paper, subset_means, usual_range
from trsp.study.analysis.gaps import against_optimum


def days(configuration, **measures):
    rows = pd.DataFrame({"cpu_seconds": 1.0, "time_limit": 100.0, "status": "optimal"} | measures)
    return rows.assign(configuration=configuration, windows="N", side=40, tasks=10, seed=rows.index)


def test_the_interval_is_students():
    found = Estimate.of(pd.Series([*range(1, 11), np.nan]))
    # From a table: t is 2.262 at 9 degrees of freedom, and the standard error here is 0.9574.
    assert (found.low, found.high, found.days) == (
        pytest.approx(3.334, abs=1e-3),
        pytest.approx(7.666, abs=1e-3),
        10,
    )
    assert f"{found:+.1f}" == "+5.5 (+3.3 to +7.7)"


def test_only_days_with_both_halves_are_paired():
    rows = pd.concat([days("basic", idle=[0, 1, 2]), days("skills-all", idle=[5, 3, 9, 9]).iloc[[3, 1, 0]]])
    assert sorted(paired(rows, "idle", "configuration", "skills-all", "basic")) == [2, 5]


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ([1, 2] * 5, "reproduced"),
        ([-1, -2] * 5, "not reproduced"),
        ([-1, 2] * 5, "undecided"),
        ([0] * 10, "undecided"),
        ([1, 2] * 3, "undecided"),
        ([], "undecided"),
    ],
)
def test_a_verdict_follows_its_data(changes, verdict):
    rows = pd.concat([days("basic", tasks_served=[0] * 10), days("technicians-4", tasks_served=changes)])
    assert CLAIMS["fourth-tasks"].verdict(rows) == verdict


def timed(configuration, seconds):
    """Runs with these times to a proof. None is a run that the limit ended."""
    status = ["feasible" if each is None else "optimal" for each in seconds]
    return days(configuration, status=status, cpu_seconds=[each or 97.0 for each in seconds])


def test_times_give_a_ratio_and_a_run_without_a_proof_counts_at_its_limit():
    rows = pd.concat([timed("basic", [25.0] * 8), timed("skills-all", [25.0, None] * 4)])
    assert CLAIMS["skills-all"].estimate(rows).mean == pytest.approx(2)
    assert CLAIMS["skills-all"].verdict(rows) == "reproduced"


def test_two_runs_without_a_proof_are_no_evidence_of_equal_times():
    rows = pd.concat([timed("basic", [25.0, None, None]), timed("skills-all", [None, None, 50.0])])
    found = CLAIMS["skills-all"].estimate(rows)
    assert (found.mean, found.days) == (pytest.approx((4 * 0.5) ** 0.5), 2)


def test_skills_do_not_win_against_effects_that_the_limit_hides():
    hidden = ("skills-all", "basic", "special-0", "special-25", "service-10-20")
    rows = pd.concat([timed("skills-reduced", [1.0, 2.0] * 4), *(timed(name, [None] * 8) for name in hidden)])
    assert CLAIMS["skills-most"].verdict(rows) == "undecided"


def test_the_same_contrast_is_taken_of_the_papers_tables():
    times = (16366 / 839) * (7485 / 542) * (9849 / 745) * (6559 / 633)
    assert CLAIMS["skills-all"].in_paper() == pytest.approx(times**0.25)
    assert CLAIMS["two-suffice"].in_paper() == pytest.approx(0.75)


def test_the_means_of_five_days_equal_an_enumeration():
    counts = pd.Series([-1, 2, 2, 3])
    listed = pd.Series([sum(five) / 5 for five in product(counts, repeat=5)]).value_counts(normalize=True)
    found = subset_means(counts)
    assert found[found > 0].to_numpy() == pytest.approx(listed.sort_index().to_numpy())
    assert found[found > 0].index.to_numpy() == pytest.approx(listed.sort_index().index.to_numpy())


@pytest.mark.parametrize(
    ("mean", "place"), [(8.4, (True, False)), (9.6, (False, False)), (10.2, (False, True))]
)
def test_a_mean_of_the_paper_is_placed_among_ours(mean, place):
    ours = days("basic", tasks_served=[9, 10] * 10).assign(subset="N-40-10")
    (row,) = place_paper(ours, ours.head(1).assign(tasks_served=mean), "tasks_served").itertuples()
    assert (row.below, row.above) == place


def test_the_chance_of_lying_outside_is_that_of_the_two_tails():
    # Five fair coins show no head with chance 1/32, which is too likely to be cut off.
    assert usual_range(pd.Series([0, 1])) == (0, 1, 0)
    # With a head one time in four, four or five heads have the chance 16/1024.
    assert usual_range(pd.Series([0, 0, 0, 1])) == pytest.approx((0, 0.6, 16 / 1024))


def test_the_sizes_of_one_seed_count_as_one_day():
    rows = pd.concat(
        days(configuration, cpu_seconds=[seconds] * 8).assign(tasks=tasks)
        for configuration in ("basic", "skills-all")
        for tasks, seconds in ((6, 1.0), (8, 2.0), (10, 16.0))
    )
    found = CLAIMS["size"].estimate(rows)
    assert (found.mean, found.days) == (pytest.approx(4), 8)


def test_the_headline_counts_every_legible_line_of_the_paper():
    assert "proved 242 of the 610 instances" in headline.sentence()


def test_a_gap_splits_at_the_optimum():
    runs = pd.DataFrame({"instance": ["a", "unsolved"], "objective": 150.0, "bound": 220.0})
    (row,) = against_optimum(runs, pd.DataFrame({"instance": ["a"], "objective": 200.0})).itertuples()
    assert (row.bound_excess, row.plan_shortfall) == pytest.approx((10, 25))
