"""Gurobi runs when it can, HiGHS when it cannot, and the plan says which and why."""

import sys

import pytest
from own_days import day, task

import trsp
from trsp.solvers import backends

SMALL = day([task()])
# Over 2,000 variables, and yet easy: no task is worth the drive.
LARGE = day([task(f"J{n}", x=10 + n, gain=0) for n in range(46)])


@pytest.fixture
def missing(monkeypatch):
    monkeypatch.setitem(sys.modules, "gurobipy", None)
    monkeypatch.delitem(sys.modules, "trsp.solvers.backends.gurobi", raising=False)
    monkeypatch.delattr(backends, "gurobi", raising=False)
    return SMALL, "gurobipy is not installed"


@pytest.fixture
def expired(monkeypatch):
    gurobipy = pytest.importorskip("gurobipy")

    def refuse(**_):
        raise gurobipy.GurobiError(10009, "License expired 2028-11-29, in /home/someone/gurobi.lic")

    monkeypatch.setattr(gurobipy, "Env", refuse)
    return SMALL, "Gurobi's licence has expired (error 10009)"


@pytest.fixture
def too_large(gurobi):
    model = gurobi.Model(env=gurobi.Env(params={"OutputFlag": 0}))
    model.addVars(2001)
    try:
        model.optimize()
    except gurobi.GurobiError:
        return LARGE, "too large for Gurobi's size-limited licence"
    pytest.skip("this licence has no size limit")


@pytest.fixture(params=["missing", "expired", "too_large"])
def obstacle(request):
    return request.getfixturevalue(request.param)


def test_auto_takes_gurobi_when_the_model_fits(gurobi):
    plan = trsp.solve(SMALL, "paper")
    assert (plan.solver, plan.solver_reason) == ("gurobi", "the model fits Gurobi's licence")
    assert plan.solver_version.startswith(str(gurobi.gurobi.version()[0]))


def test_auto_falls_back_and_says_why(obstacle):
    instance, reason = obstacle
    plan = trsp.solve(instance, "paper")
    assert (plan.solver, plan.status) == ("highs", "optimal")
    assert plan.solver_reason.endswith(reason)


def test_gurobi_by_name_never_falls_back(obstacle):
    instance, reason = obstacle
    with pytest.raises(trsp.SolverError) as caught:
        trsp.solve(instance, "paper", "gurobi")
    assert str(caught.value).endswith(f"{reason}. Choose the solver auto or highs instead.")


def test_highs_by_name_needs_no_gurobi(missing):
    plan = trsp.solve(SMALL, "paper", "highs")
    assert (plan.solver, plan.solver_reason, plan.objective) == ("highs", "it was asked for", 2650)


def test_size_alone_never_rules_gurobi_out(gurobi, monkeypatch):
    class Reached(Exception):
        pass

    def full_licence(model, *_):
        raise Reached(model.size()[0])

    monkeypatch.setattr("trsp.solvers.backends.gurobi.GurobiModel.solve", full_licence)
    with pytest.raises(Reached) as caught:
        trsp.solve(LARGE, "paper")
    assert caught.value.args[0] > 2000
