"""The text against its data, without a build."""

import re

from book.pages import beside

from trsp.study import published
from trsp.study.locations import PUBLISHED, ROOT


def test_every_timed_run_of_the_papers_model_is_proved_or_had_its_90_minutes():
    runs = published("long/proofs")
    assert len(runs) == 160 and runs["valid"].all()
    assert (runs["proved"] | (runs["wall_seconds"] >= 90 * 60)).all()


def test_the_readme_states_the_stored_results():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert beside("_tools/renew_readme").findings() in readme, "run `make readme`"


def test_the_readmes_links_lead_somewhere():
    for readme in (ROOT / "README.md", *PUBLISHED.glob("**/README.md")):
        links = re.findall(r"\]\(([^)#]+)", readme.read_text(encoding="utf-8"))
        assert [link for link in links if not (readme.parent / link).exists()] == []
