"""A search that is cut short returns its best plan and bound."""

import pytest
from small_days import REFERENCE, reference_optima

import trsp


def test_a_time_limit_returns_a_plan_and_a_bound(solver):
    name = "service-10-20-W-40-10"
    day = trsp.read(REFERENCE / f"{name}.json")
    # How soon a solver has both depends on the machine, so the limit grows until it does.
    for seconds in (0.05 * 2**step for step in range(12)):
        plan = trsp.solve(day, "paper", solver, time_limit=seconds)
        assert trsp.check(day, plan).valid
        if plan.routes and plan.bound is not None:
            break
    assert 0 < plan.objective - 0.01 <= reference_optima()[name] <= plan.bound + 0.01
    assert plan.status == "feasible"
    assert plan.note.endswith(f"Stopped at the limit of {seconds:g} s.")


@pytest.mark.parametrize("method", ["paper", "mip"])
def test_with_no_time_at_all_the_start_comes_back(method):
    day = trsp.read(REFERENCE / "tight-1.json")
    start = trsp.solve(day, "mip", "highs")
    plan = trsp.solve(day, method, "highs", time_limit=1e-9, start=start, warm_start=False)
    assert (plan.routes, plan.status, plan.bound) == (start.routes, "feasible", None)
    assert trsp.solve(day, method, "highs", time_limit=1e-9, warm_start=False).routes == ()


def test_a_start_that_breaks_a_rule_is_refused():
    start = trsp.Plan(routes=[{"technician": "nobody", "stops": []}])
    with pytest.raises(trsp.InputError, match="the starting plan breaks rule 1"):
        trsp.solve(REFERENCE / "tight-1.json", "mip", start=start)
