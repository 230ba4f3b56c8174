"""Pricing and enumeration against brute force, under any duals and any cuts."""

from collections import defaultdict
from functools import cache

import numpy as np
import pytest
from small_days import every_route, paid_day, ruled_day

from trsp.solvers.budget import Budget
from trsp.solvers.exact import search
from trsp.solvers.exact.cut_duals import CutDuals
from trsp.solvers.exact.ideas import Ideas
from trsp.solvers.exact.pricing import Pricer, ReducedPrizes
from trsp.solvers.exact.search import FINE_EFFORT
from trsp.solvers.master.cuts import Cut, start_of
from trsp.solvers.route.arrays import make_day

SEEDS = range(200)


@cache
def lone_day(seed):
    """One technician, and each order's profit. On every fourth day time is the only resource."""
    is_plain = seed % 4 == 0
    instance = (paid_day if seed % 5 < 2 else ruled_day)(seed, 5 if is_plain else 4, 1)
    freed = {"required": False, "technicians": None, "skills": ()}
    if seed % 8 == 0:
        freed["windows"] = ()
    if is_plain:
        freed |= {"parts": {}, "special_part": False}
        instance = instance.with_technician("T0", breaks=(), depot=None, max_distance=None, max_overtime=0)
    instance = instance.replace(tasks=[each.replace(**freed) for each in instance.tasks])
    profits = defaultdict(lambda: -np.inf)
    for order, profit in every_route(instance, instance.technicians[0]):
        profits[order] = max(profit, profits[order])
    return make_day(instance), dict(profits)


def times_counted(order, cut):
    runs = [int(start_of(0) in cut.tasks)]
    for task in order:
        if cut.memory is not None and task not in cut.memory:
            runs.append(0)
        runs[-1] += task in cut.tasks
    return sum(run // 2 for run in runs)


def priced_day(seed, ng_routes, forgetting=False):
    """A pricer, random prices, and what each order earns at those prices."""
    (day, profits), rng = lone_day(seed), np.random.default_rng(seed)
    prize, tasks = day.tasks["prize"], len(day.tasks)
    duals, cuts = prize * rng.random(tasks), []
    for _ in range(seed % 3):
        chosen = rng.permutation(tasks).tolist()
        cuts.append(
            Cut(tuple(sorted(chosen[:3])), frozenset(chosen[: rng.integers(3, 5)]) if forgetting else None)
        )
    if seed % 2 and not forgetting:
        cuts.append(Cut((*rng.permutation(tasks)[:2].tolist(), start_of(0))))
    for_cuts = 0.3 * prize.mean() * rng.random(len(cuts))
    earned = {
        order: profit - duals[list(order)].sum() - for_cuts @ [times_counted(order, cut) for cut in cuts]
        for order, profit in profits.items()
    }
    pricer = Pricer(day, 0, 0, Ideas(ng_routes=ng_routes), 1e8, Budget().stop)
    return pricer, ReducedPrizes(prize - duals, CutDuals.of(cuts, for_cuts, tasks, 1)), earned


def best_by_set(earned, floor):
    ranked = sorted(earned, key=earned.get)
    return {frozenset(order): earned[order] for order in ranked if order and earned[order] > floor}


def listed(pricer, prizes, floor):
    routes = pricer.enumerate_routes(prizes, floor, 10_000)
    return {frozenset(routes.column(index).order): value for index, value in enumerate(routes.profit)}


def test_the_best_true_route_and_the_list_of_good_ones():
    for seed in SEEDS:
        pricer, prizes, earned = priced_day(seed, ng_routes=False)
        best = max([0, *earned.values()])
        assert pricer.price(prizes, 0.0, FINE_EFFORT).bound == pytest.approx(best, abs=1e-6), seed
        floor = 0.6 * best + 1e-5
        assert listed(pricer, prizes, floor) == pytest.approx(best_by_set(earned, floor)), seed


@pytest.mark.parametrize("tasks_in_a_window", [0, 10**9])
def test_no_route_is_lost_whichever_breaks_the_bounds_count(tasks_in_a_window, monkeypatch):
    monkeypatch.setattr("trsp.solvers.exact.rests._MOST_TASKS_IN_A_WINDOW", tasks_in_a_window)
    for seed in SEEDS:
        pricer, prizes, earned = priced_day(seed, ng_routes=False)
        floor = 0.9 * max([0, *earned.values()]) + 1e-5
        assert listed(pricer, prizes, floor) == pytest.approx(best_by_set(earned, floor)), seed


def test_ng_routes_bound_the_true_ones_and_equal_them_once_their_cycles_are_forbidden(monkeypatch):
    monkeypatch.setattr(search, "_NEIGHBOURS", 1)
    cycled = 0
    for seed in SEEDS:
        pricer, prizes, earned = priced_day(seed, ng_routes=True, forgetting=True)
        best = max([0, *earned.values()])
        while (priced := pricer.price(prizes, 0.0, FINE_EFFORT)).columns and priced.columns[0].has_cycle:
            assert priced.bound >= best - 1e-6, seed
            pricer.search.forbid(pricer.cycles(priced.columns[0].order))
            cycled += 1
        assert priced.bound == pytest.approx(best, abs=1e-6), seed
    assert cycled > 10


def test_backward_labels_lose_no_route_of_a_list():
    for seed in SEEDS:
        pricer, prizes, earned = priced_day(seed, ng_routes=True)
        floor = 0.6 * max([0, *earned.values()]) + 1e-5
        assert listed(pricer, prizes, floor) == pytest.approx(best_by_set(earned, floor)), seed


def test_a_narrow_search_owns_up_to_what_it_dropped(monkeypatch):
    monkeypatch.setattr(search, "_EFFORTS", [search._Effort(1, 0)] * 3)
    missed = 0
    for seed in SEEDS:
        pricer, prizes, earned = priced_day(seed, ng_routes=False)
        best, priced = max([0, *earned.values()]), pricer.price(prizes, 0.0, FINE_EFFORT)
        assert priced.bound >= best - 1e-6, seed
        missed += max([0, *(earned[each.order] for each in priced.columns)]) < best - 1e-6
    assert missed > 0
