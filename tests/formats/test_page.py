"""The HTML page, as headless Chromium shows it."""

import re
import shutil

import pytest
from own_days import HOSTILE, example_plan, hostile_day, solve

import trsp

playwright = pytest.importorskip("playwright.sync_api")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")


@pytest.fixture(scope="module")
def browser():
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=CHROMIUM)
        yield browser
        browser.close()


@pytest.fixture
def show(browser, tmp_path):
    """Opens a plan's page, which must fetch nothing, run nothing and log nothing."""
    page, events = browser.new_page(offline=True), []
    page.on("request", lambda request: events.append(request.url))
    for kind in ("console", "pageerror", "dialog"):
        page.on(kind, events.append)

    def opened(plan):
        trsp.write(plan, tmp_path / "plan.html")
        page.goto((tmp_path / "plan.html").as_uri())
        return page

    yield opened
    page.close()
    assert events == [(tmp_path / "plan.html").as_uri()]


def overflows(page, width):
    page.set_viewport_size({"width": width, "height": 800})
    return page.evaluate("document.documentElement.scrollWidth") > width


def test_the_example_shows_all_that_a_dispatcher_needs(show):
    plan = example_plan()
    page = show(plan)
    assert page.locator(".proof").inner_text().startswith("Proved optimal")
    *terms, total = (
        float(text.replace(",", "").replace("−", "-"))
        for text in page.locator(".objective .number").all_inner_texts()
    )
    assert len(terms) == 4
    assert sum(terms) == pytest.approx(total, abs=0.02) == pytest.approx(plan.objective, abs=0.02)
    assert [page.locator(each).count() for each in ("circle.served", "circle.unserved")] == [10, 2]
    for activity in ("driving", "service", "break", "depot"):
        assert page.locator(f".bar.{activity}").first.is_visible()
    for route, sheet in zip(plan.routes, page.locator(".itinerary").all(), strict=True):
        tasks = sheet.locator("tr[data-kind=task] td:nth-child(2)").all_inner_texts()
        assert tasks == [stop.id for stop in route.stops if stop.kind == "task"]
    text = page.locator("main").inner_text()
    for words in ("the special part for 103", "Ask for the branch manager", "the limit is 125"):
        assert words in text


def test_each_task_starts_above_its_window_on_the_timeline(show):
    page = show(example_plan())
    windows = page.locator(".window").all()
    assert len(windows) == 9
    for window in windows:
        id_ = re.match(r"window of (\d+)", window.get_attribute("title"))[1]
        span, bar = window.bounding_box(), page.locator(".bar.service", has_text=id_).bounding_box()
        assert span["x"] - 1 <= bar["x"] <= span["x"] + span["width"] + 1


def test_it_prints_a_sheet_for_each_technician(show):
    plan = example_plan()
    sheets = len(re.findall(rb"/Type /Page\b", show(plan).pdf(format="A4")))
    assert sheets - len(plan.routes) in (1, 2)


def test_two_hundred_tasks_fit_a_desk_and_a_phone(show):
    plan = trsp.solve(trsp.generate("N-50-200", technicians=25), "heuristic", iterations=200)
    page = show(plan)
    assert page.locator(".proof").inner_text().startswith("Not proved optimal")
    assert page.locator("tr[data-kind=task]").count() == 200 - len(plan.unserved) > 150
    assert page.locator(".left-out tbody tr").count() == len(plan.unserved)
    assert [overflows(page, width) for width in (1280, 390)] == [False, False]


def test_users_text_stays_text(show):
    page = show(solve(hostile_day()))
    assert page.locator("script, img").count() == 0
    text = page.locator("main").inner_text()
    assert all(name.replace("\x1b", "\\x1b") in text for name in HOSTILE)
