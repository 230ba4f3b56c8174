"""How the book decides a claim of the paper, and sets the paper's tables."""

import numpy as np
import pandas as pd
import pytest
from book.pages import beside

from trsp.study import proven

claims = beside("shared/claims")
SLOWER, FASTER = (claims.ABOUT_TIME[key] for key in ("skills-all", "skills-reduced"))


def runs(*seconds, **columns):
    """A negative time is that of a stopped run."""
    rows = pd.DataFrame({"cpu_seconds": np.abs(seconds), "proved": np.greater(seconds, 0)})
    return rows.assign(windows="N", side=40, seed=rows.index, **columns)


@pytest.fixture(scope="module")
def evidence():
    return claims.evidence()


@pytest.mark.parametrize(
    ("changes", "confidence", "verdict"),
    [
        ([1, 2] * 5, 0.95, "holds"),
        ([-1, -2] * 5, 0.95, "fails"),
        ([-1, 2] * 5, 0.95, "undecided"),
        ([0] * 10, 0.95, "undecided"),
        ([0, 2] * 5, 0.95, "holds"),
        ([0, 2] * 5, 0.998, "undecided"),
    ],
)
def test_a_verdict_follows_its_data(changes, confidence, verdict):
    pairs = pd.DataFrame({"least": changes, "most": changes})
    assert claims.verdict(claims.ABOUT_PLANS["fourth-tasks"], pairs, confidence) == verdict


@pytest.mark.parametrize(
    ("treated", "control", "shown", "slower", "faster"),
    [
        ([40, 40], [10, 10], "×4 (4 to 4)", "holds", "fails"),
        ([40, -40], [10, 10], "at least ×4 (4 or more)", "holds", "fails"),
        ([5, -5], [10, 10], "at least ×0.5 (0.5 or more)", "undecided", "undecided"),
        ([5, 5], [10, -10], "at most ×0.5 (0.5 or less)", "fails", "holds"),
        ([40, -40], [10, -10], "unknown", "undecided", "undecided"),
        ([-40, 40], [10, -10], "unknown", "undecided", "undecided"),
    ],
)
def test_a_stopped_run_bounds_a_ratio_on_one_side_and_two_bound_nothing(
    treated, control, shown, slower, faster
):
    pairs = claims.log_ratio(runs(*treated), runs(*control))
    assert claims.as_factor(pairs) == shown
    assert (claims.verdict(SLOWER, pairs), claims.verdict(FASTER, pairs)) == (slower, faster)


@pytest.mark.parametrize(
    ("service", "ends"), [(2, (20, 20)), (40, (25, 25)), (-80, (0, 12.5)), (-5, (0, 50))]
)
def test_skills_are_set_against_the_larger_other_effect_whichever_way_it_acts(service, ends):
    seconds = {"basic": 10, "skills-all": 100, "skills-reduced": 1, "special-0": 20, "special-25": 10}
    seconds["service-10-20"] = service
    rows = pd.concat(runs(each, configuration=name, tasks=10) for name, each in seconds.items())
    assert tuple(np.exp(claims.time_effects(rows, 10)["skills-most"].iloc[0])) == pytest.approx(ends)


def test_the_same_effects_are_taken_of_the_papers_tables(evidence):
    theirs = evidence[0]
    times = (16366 / 839) * (7485 / 542) * (9849 / 745) * (6559 / 633)
    assert theirs["skills-all"].mean() == pytest.approx(np.log(times) / 4)
    assert theirs["two-suffice"].mean() == pytest.approx(0.75)
    assert [len(theirs[key]) for key in ("area", "skills-reduced", "size")] == [6, 2, 0]


def test_the_table_has_every_claim_and_counts_every_legible_row(evidence):
    stated = claims.claims_table(*evidence)["The paper's tables give"]
    assert len(stated) == 14
    assert stated["The problem is very difficult"] == "242 proofs in 610 legible runs"
    assert stated[FASTER.text].startswith("36 proofs, against 16")
    assert stated[claims.ABOUT_TIME["skills-most"].text].startswith("1,500 times")


@pytest.mark.parametrize(
    ("treated", "control", "words"),
    [
        ([40, 40], [10, 10], "4 times slower"),
        ([40, -40], [10, 10], "at least 4 times slower"),
        ([127, -127], [10, 10], "at least 12 times slower"),
        ([127, 127], [10, 10], "13 times slower"),
        ([5, 5], [10, -10], "at least 2 times faster"),
        ([5, -5], [10, 10], "no clear effect"),
        ([5, 20], [10, 10], "no clear effect"),
    ],
)
def test_the_front_page_words_a_ratio_only_if_it_is_decided(treated, control, words):
    assert claims.in_words(SLOWER, claims.log_ratio(runs(*treated), runs(*control))) == words


def test_a_table_of_the_paper_is_set_as_printed():
    side_by_side, optima = beside("shared/side_by_side").side_by_side, proven("replication/exact")
    basic, reduced = side_by_side(3, "basic", optima), side_by_side(5, "skills-reduced", optima)
    assert "N-40-10 & 5 & 839 & -- & 9.6 & 0.8 &" in basic.latex()
    assert r"N-40-25 & 0 (5) & -- & 12\% & 20.6 & 0.0 &" in basic.latex()
    assert "N-40-10 & ? & ? & ? & 9.8 & 0.6 &" in reduced.latex()


@pytest.mark.parametrize(
    ("seconds", "nodes", "decided"),
    [
        ([40, 41], [40, 41], "holds"),
        ([40, 41], [5, 20], "undecided"),
        ([5, 20], [40, 41], "undecided"),
        ([40, 41], [2, 2], "fails"),
        ([5, -5], [5, -5], "undecided"),
    ],
)
def test_a_claim_about_difficulty_needs_both_seconds_and_nodes(seconds, nodes, decided):
    pairs = (claims.log_ratio(runs(*each), runs(10, 10)) for each in (seconds, nodes))
    assert claims.judged(SLOWER, *pairs)[1] == decided


def test_a_faster_machine_is_no_effect_in_nodes():
    treated, control = runs(5, 10, nodes=[100, 200]), runs(10, 20, nodes=[100, 200])
    assert claims.as_factor(claims.log_ratio(treated, control)) == "×0.5 (0.5 to 0.5)"
    assert claims.as_factor(claims.log_ratio(treated, control, "nodes")) == "×1 (1 to 1)"
