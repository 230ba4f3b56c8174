"""Each technique of branch-cut-and-price, forced on for days too small to need it, keeps the optimum."""

import math
from collections import Counter
from functools import cache

import numpy as np
import pytest
from small_days import brute_force, paid_day, ruled_day
from sweeps import sweep

import trsp
from trsp.solvers.budget import Budget
from trsp.solvers.exact import enumeration, node
from trsp.solvers.exact.generation import Branch, ColumnGeneration, OutOfMemoryError
from trsp.solvers.exact.ideas import Ideas
from trsp.solvers.exact.separation import broken_triples
from trsp.solvers.master.columns import Column
from trsp.solvers.master.cuts import Cut, coefficients, cut_tables, start_of
from trsp.solvers.master.routes import Routes
from trsp.solvers.methods import Request
from trsp.solvers.solve import run_method

PLAIN = Ideas(**dict.fromkeys(Ideas._fields, False))
NO_COMBINING = {(enumeration, "_COMBINING_WORK"): 0, (enumeration, "_WORK_A_LABEL"): 0}
# The ideas, the settings that force them on, and a function that must then get something done.
FORCED = {
    "plain": (PLAIN, {}, "strongest"),
    "cuts": (PLAIN._replace(cuts=True), {}, "add_cuts"),
    "strong branching": (PLAIN._replace(strong_branching=True), {}, "strongest"),
    "enumeration": (Ideas(ng_routes=False), {}, "close_gap"),
    "lists": (Ideas(ng_routes=False, cuts=False), NO_COMBINING, "shorten_list"),
    "lists with cuts": (Ideas(), NO_COMBINING, "shorten_list"),
    "ng-routes": (Ideas(ng_routes=True), {}, "close_gap"),
    "ng-routes with cuts": (Ideas(ng_routes=True, enumeration=False), {}, "add_cuts"),
    "ng-routes with branching": (Ideas(ng_routes=True, enumeration=False, cuts=False), {}, "strongest"),
}


def optimum_by(instance, ideas, **request):
    request = Request("highs", ideas=ideas, **{"warm_start": False} | request)
    try:
        plan = run_method(instance, "exact", request, Budget())
    except trsp.InfeasibleError as error:
        assert error.proved, instance.name
        return -math.inf
    assert (plan.status, plan.bound) == ("optimal", pytest.approx(plan.objective, abs=0.02)), instance.name
    return plan.objective


@cache
def tiny(seed):
    return (instance := (paid_day if seed % 2 else ruled_day)(seed)), brute_force(instance)


@cache
def contested(seed):
    """Too large for brute force, but its relaxation is often fractional. The plain search is the judge."""
    instance = trsp.generate("N-50-11", "skills-all", seed, technicians=3)
    return instance, optimum_by(instance, PLAIN)


@pytest.mark.parametrize("technique", FORCED)
@sweep(40, 120)
def test_a_technique_keeps_the_optimum(seeds, technique, monkeypatch):
    ideas, settings, function = FORCED[technique]
    days = [*map(tiny, seeds), *map(contested, range(len(seeds) // 10))]
    calls, real = Counter(), getattr(node, function)
    monkeypatch.setattr(node, function, lambda *given: calls.update([function]) or real(*given))
    for (module, name), value in settings.items():
        monkeypatch.setattr(module, name, value)
    for instance, best in days:
        assert optimum_by(instance, ideas) == pytest.approx(best, abs=0.01), instance.name
    assert calls[function] > 0


def test_a_cut_on_a_technician_counts_that_technicians_routes():
    """Each pair of the three is in a route, and a plan can have only one of those."""
    solution = {Column(0, (0,)): 0.5, Column(0, (1, 2)): 0.5, Column(1, (1, 0)): 0.5}
    assert broken_triples(solution, 3, [], 10) == []
    assert broken_triples(solution, 3, [0, 1], 10) == [triple := (0, 1, start_of(0))]
    routes = Routes.of([*solution, Column(0, (0, 1)), Column(0, (2,)), Column(1, (0,))], [0.0] * 6)
    assert coefficients(routes, *cut_tables([Cut(triple)], 3, 2)).ravel().tolist() == [1, 1, 1, 1, 0, 0]


def test_cuts_that_exhaust_the_memory_are_rolled_back(monkeypatch):
    days, failures, real = [contested(seed) for seed in range(12)], [], ColumnGeneration.price_exactly

    def no_room_for_cuts(generation, branch, *given):
        if branch.cuts:
            failures.append(branch)
            raise OutOfMemoryError
        return real(generation, branch, *given)

    monkeypatch.setattr(ColumnGeneration, "price_exactly", no_room_for_cuts)
    for instance, best in days:
        assert optimum_by(instance, PLAIN._replace(cuts=True)) == pytest.approx(best, abs=0.01), instance.name
    assert failures


def test_a_branch_without_memory_keeps_its_bound_while_the_search_goes_on(monkeypatch):
    days, stuck, real = [contested(seed) for seed in range(12)], [], node.Explorer.explore

    def fail_second(explorer, branch):
        if explorer.nodes == 1:
            explorer.nodes += 1
            raise OutOfMemoryError
        return real(explorer, branch)

    monkeypatch.setattr(node.Explorer, "explore", fail_second)
    for instance, best in days:
        plan = run_method(instance, "exact", Request("highs", ideas=PLAIN, warm_start=False), Budget())
        assert plan.objective - 0.01 <= best <= plan.bound + 0.01, instance.name
        if plan.status != "optimal":
            assert "more memory" in plan.note
            stuck.append(plan.statistics["nodes"])
    assert max(stuck) > 2


def test_threads_keep_the_optimum():
    days = [contested(seed) for seed in range(12)]
    for instance, best in days:
        found = optimum_by(instance, Ideas(enumeration=False), warm_start=True, iterations=20, threads=2)
        assert found == pytest.approx(best, abs=0.01), instance.name


def test_a_bound_below_a_plan_is_an_error_and_no_proof(monkeypatch):
    """Here the bound forgets the routes and half of the duals."""
    monkeypatch.setattr(ColumnGeneration, "lagrangian", lambda _, duals, profits: duals.sum() / 2)
    with pytest.raises(trsp.SolverError, match="is below a plan of"):
        run_method(trsp.generate("N-40-8"), "exact", Request("highs", iterations=10), Budget())


@pytest.mark.parametrize("ng_routes", [False, True])
@sweep(40, 120)
def test_smoothed_duals_give_a_true_bound(seeds, ng_routes, monkeypatch):
    bounds, real = [], ColumnGeneration.converge_quickly

    def at_the_root(generation, branch):
        if generation.rounds == 0:
            root, relaxation = Branch(branch.decisions, math.inf), generation.master.solve(generation.budget)
            generation._bound_meanwhile(root, relaxation.duals)
            bounds.append(root.bound - generation.proof.offset)
            assert bounds[-1] >= best - 1e-4, instance.name
        return real(generation, branch)

    monkeypatch.setattr("trsp.solvers.exact.generation._LONG_PRICING", 0)
    monkeypatch.setattr(ColumnGeneration, "converge_quickly", at_the_root)
    for instance, best in map(tiny, seeds):
        found = optimum_by(instance, Ideas(ng_routes=ng_routes), warm_start=True, iterations=1)
        assert found == pytest.approx(best, abs=0.01), instance.name
    assert np.isfinite(bounds).sum() > len(seeds) / 4


@sweep(6, 30)
def test_a_paid_wait_between_a_routes_start_and_its_end_loses_no_route(seeds):
    """Narrow windows force waiting. Only ng-routes are joined from two halves, so the others judge them.

    On the fourth day, the best ng-route runs out of a part that suffices for every true route.
    """
    for seed in seeds:
        day = trsp.generate("N-40-14", "skills-all", seed, technicians=2)
        day = day.replace(weights=day.weights.replace(working_time=[2, 8, 20][seed % 3]))
        joined, whole = (optimum_by(day, Ideas(ng_routes=each)) for each in (True, False))
        assert joined == pytest.approx(whole, abs=0.01), seed


@pytest.mark.parametrize("nodes", [1, 40])
def test_a_dive_into_a_part_of_the_routes_proves_no_more_than_it_has_seen(nodes, monkeypatch):
    """Here each dive gets the routes of a tenth of the gap."""
    days, looks = [contested(seed) for seed in range(12)], []

    def a_tenth(generation, branch, pricing, most):
        top, allowance = generation.lagrangian(pricing.duals, pricing.ceiling), generation.gap(pricing) / 10
        branch.enumerable = 0
        looks.append(enumeration._list_routes(generation, pricing, allowance, most))
        return enumeration.Part(looks[-1], top - allowance)

    monkeypatch.setattr(node, "_NODES_TO_DIVE", nodes)
    monkeypatch.setattr(node, "close_gap", a_tenth)
    for (module, name), value in NO_COMBINING.items():
        monkeypatch.setattr(module, name, value)
    for instance, best in days:
        assert optimum_by(instance, Ideas(cuts=False)) == pytest.approx(best, abs=0.01), instance.name
    assert any(looks)
