"""The text against its data, without a build."""

import re

import pytest
from book.pages import beside, quoted_values, run_page

import trsp.study
from trsp.study import published
from trsp.study.locations import PUBLISHED, ROOT

TIMED = ["long/proofs", "difficulty/paper", "replication/paper/*-10-s*"]


@pytest.mark.parametrize("state", ["some stopped", "all proved"])
def test_the_verdict_follows_the_ten_task_runs_however_far_they_are(state, monkeypatch):
    """The long runs with all skills are made up, as 20 times the basic ones."""
    rows = published(*TIMED)
    long, key = rows["experiment"] == "long", ["subset", "seed"]
    made_up = long & (rows["configuration"] == "skills-all")
    basic = rows[long & (rows["configuration"] == "basic")].set_index(key)[["cpu_seconds", "nodes"]]
    effort = 20 * rows.loc[made_up, key].join(basic, on=key)[basic.columns]
    limit = 5400 if state == "some stopped" else 1e9
    rows.loc[made_up, "cpu_seconds"] = effort["cpu_seconds"].clip(upper=limit)
    rows.loc[made_up, "nodes"] = effort["nodes"]
    rows.loc[made_up, "status"] = (effort["cpu_seconds"] < limit).map({True: "optimal", False: "feasible"})
    rows.loc[made_up, "hardware"] = "made up"
    rows = rows[made_up | rows["done"]]
    stored, shown = trsp.study.finished, []
    monkeypatch.setattr("trsp.study.finished", lambda *only: rows if list(only) == TIMED else stored(*only))
    monkeypatch.setattr("IPython.display.display", shown.append)
    monkeypatch.setattr("matplotlib.pyplot.savefig", lambda *_, **__: None)

    page = "book/replication/verdict"
    names = run_page(page)
    verdicts = names["claims"]["Verdict"]
    text = " ".join(each._repr_html_() if hasattr(each, "cells") else each.data for each in shown)
    text = " ".join([text, *quoted_values(page, names)])
    assert re.findall(r".{0,40}\b(?:nan|inf)\b", re.sub(r"base64,[\w+/=]+", "", text)) == []
    others = {"The length of tasks affects proofs": "undecided"}
    assert verdicts[verdicts != "holds"].drop("The problem is very difficult").to_dict() == others
    assert ("≥" in text) == (state != "all proved")


def test_the_readme_states_the_stored_results():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert beside("_tools/renew_readme").findings() in readme, "run `make readme`"


def test_the_readmes_links_lead_somewhere():
    for readme in (ROOT / "README.md", *PUBLISHED.glob("**/README.md")):
        links = re.findall(r"\]\(([^)#]+)", readme.read_text(encoding="utf-8"))
        assert [link for link in links if not (readme.parent / link).exists()] == []
