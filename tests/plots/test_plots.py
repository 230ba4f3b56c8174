"""The figures draw what the plan holds."""

import matplotlib.pyplot as plt
import pytest
from own_days import day, example_plan, hostile_day, solve, task, technician

import trsp
from trsp.plots import route_map, timeline


@pytest.fixture(autouse=True)
def no_windows():
    plt.switch_backend("agg")
    yield
    plt.close("all")


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def test_a_route_runs_from_home_to_home_on_the_given_axes():
    instance, axes = day([task(x=3, y=4)]), plt.subplots()[1]
    assert route_map(instance, solve(instance), ax=axes) is axes
    assert axes.lines[0].get_xydata().tolist() == [[0, 0], [3, 4], [0, 0]]


def test_the_map_names_routes_and_marks():
    names = [route.technician for route in example_plan().routes]
    assert legend(route_map(trsp.example(), example_plan())) == [*names, "home", "depot", "unserved"]
    assert legend(route_map(trsp.example())) == ["home", "depot", "task"]


def test_a_day_with_matrices_is_sketched_to_scale():
    matrix, place = [[0, 7], [7, 0]], {"x": None, "y": None}
    instance = day(
        [task(location=1, **place)],
        [technician(location=0, **place)],
        travel={"distance": matrix, "time": matrix},
    )
    home, site, _ = route_map(instance, solve(instance)).lines[0].get_xydata()
    assert abs(home - site).max() == pytest.approx(7)


def test_the_timeline_shows_driving_service_and_overtime():
    instance = day([task(windows=[["16:40", "16:50"]])])
    axes = timeline(instance, solve(instance))
    bars = [
        path.get_extents().intervalx.tolist() for each in axes.collections[1:] for path in each.get_paths()
    ]
    assert bars == [[990, 1000], [1000, 1030], [1030, 1040], [1020, 1040]]


@pytest.mark.parametrize("plot", [route_map, timeline])
def test_dollar_signs_are_not_mathematics(plot):
    axes = plot(hostile_day(), solve(hostile_day()))
    axes.figure.canvas.draw()
    assert r"\$a^\$b\$" in axes.get_title()


@pytest.mark.parametrize("plot", [route_map, timeline])
def test_a_day_with_nothing_in_it(plot):
    axes = plot(day([], []), trsp.Plan(routes=[]))
    axes.figure.canvas.draw()
    assert not axes.lines
