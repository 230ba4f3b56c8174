"""Route enumeration (Baldacci, Christofides and Mingozzi, 2008), which closes a small gap without branching.

List every route that a better plan could use, and combine them.
"""

import math
from typing import NamedTuple

import numpy as np

from trsp.solvers.exact.generation import Branch, ColumnGeneration, Pricing
from trsp.solvers.exact.listed import Listed
from trsp.solvers.exact.pricing import Pricer
from trsp.solvers.master.combining import Choices, best_combination
from trsp.solvers.master.restricted import Master
from trsp.solvers.master.routes import Routes
from trsp.solvers.route.arrays import Floats

_COMBINING_WORK, _WORK_A_LABEL = 3 * 10**7, 120
_SHORT_LIST = 20_000
_DEAR_LISTING = 1_000_000
"""In labels."""
_TRY_AGAIN = 0.7
"""After a gap proved too wide, the next try waits until it has shrunk to this share."""
_OF_REACH = 0.9
"""After a list that fitted, the next try waits for this share of the gap that should just fit."""


class Part(NamedTuple):
    """A list of routes that does not cover the whole gap."""

    listed: Listed
    ceiling: float
    """No plan with any other route is worth more."""


def close_gap(generation: ColumnGeneration, branch: Branch, pricing: Pricing, most: int) -> Part | None:
    """Rule out ever more of the gap, from the top, until it is closed or a list would exceed `most` routes.

    If the whole gap can be listed but not combined, the branch keeps the list. Otherwise this returns
    its longest list, if any. Its routes may well make a better plan, with more reduced cost than was allowed.
    """
    top = generation.lagrangian(pricing.duals, pricing.ceiling)
    done, last_cost, combines, step = 0.0, 0, True, generation.gap(pricing)
    longest = None
    if branch.enumerable == math.inf:  # The first try, with nothing known of the cost.
        step = min(step, max(step / 16, 0.2 * max(pricer.search.slack for pricer in generation.pricers)))
        # A list that fails would waste much, and leave none for a dive.
        if generation.labels > _DEAR_LISTING:
            step = min(step, generation.gap(pricing) / 4)
    while not generation.is_over(branch):
        gap, labels = generation.gap(pricing), generation.labels
        allowance = gap if 1.25 * (done + step) > gap else done + step
        if (listed := _list_routes(generation, pricing, allowance, most)) is None:
            branch.enumerable = max(done, min(branch.enumerable, allowance) * _TRY_AGAIN)
            return longest
        cost = 1 + generation.labels - labels
        work = _COMBINING_WORK if allowance == gap else max(_COMBINING_WORK, _WORK_A_LABEL * cost)
        if combines := combines and _combine(generation, listed, pricing, allowance, work):
            branch.bound = min(branch.bound, max(top - allowance, generation.proof.objective))
            generation.on_bound()
        elif allowance >= generation.gap(pricing):
            branch.listed = listed
            return None
        longest = Part(listed, top - allowance)
        reach = allowance * (most / max(1, len(listed))) ** (1 / 4)  # Lists grow about this steeply.
        if reach < generation.gap(pricing) and (not combines or cost > _DEAR_LISTING):
            branch.enumerable = _OF_REACH * reach
            return longest
        if last_cost:  # Aim at five times the work, which grows about exponentially.
            step *= min(2.0, math.log(5) / math.log(max(cost / last_cost, 1.1)))
        done, last_cost = allowance, cost
    return None


def known_routes(master: Master) -> Part:
    """The master's own columns, which bound nothing."""
    are_true = master.routes.counts(master.tasks).max(axis=1, initial=0) <= 1
    return Part(Listed(master.routes.select(master.allowed & are_true)), math.inf)


def shorten_list(generation: ColumnGeneration, branch: Branch, pricing: Pricing) -> None:
    """Drop the listed routes that the new duals rule out, and try to combine the rest."""
    assert branch.listed is not None
    gap = generation.gap(pricing)
    listed = branch.listed = branch.listed.select(_reduced_costs(branch.listed, pricing) < gap)
    if len(listed) < _SHORT_LIST and _combine(generation, listed, pricing, gap, _COMBINING_WORK // 10):
        branch.bound = min(branch.bound, generation.proof.cutoff)


def _combine(
    generation: ColumnGeneration, listed: Listed, pricing: Pricing, allowance: float, work: int
) -> bool:
    """Offer the best plan of reduced cost below `allowance`. Returns whether the search was complete."""
    for_tasks, cut_duals = pricing.duals[: generation.master.tasks], pricing.prizes.cut_duals
    choices = Choices(
        reduced_cost=_reduced_costs(listed, pricing),
        class_=listed.routes.class_,
        served=listed.rows(for_tasks, cut_duals),
        duals=np.append(for_tasks, cut_duals.dual),
        idle_cost=pricing.ceiling,
        sizes=generation.master.sizes,
    )
    best = best_combination(choices, allowance, work, generation.budget.stop)
    generation.proof.offer(listed.routes.column(each) for each in best.routes)
    return best.is_best


def _reduced_costs(listed: Listed, pricing: Pricing) -> Floats:
    paid = listed.paid(pricing.duals[: len(pricing.prizes.profit)], pricing.prizes.cut_duals)
    return np.maximum(0.0, pricing.ceiling[listed.routes.class_] - listed.routes.profit + paid)


def _list_routes(
    generation: ColumnGeneration, pricing: Pricing, allowance: float, most: int
) -> Listed | None:
    room = most

    def of_class(pricer: Pricer) -> Routes | None:
        nonlocal room
        floor = pricing.ceiling[pricer.class_] - allowance
        routes = pricer.enumerate_routes(pricing.prizes, floor, max(1, room)) if room > 0 else None
        room = 0 if routes is None else room - len(routes.profit)
        return routes

    parts = list(generation.each(of_class, generation.largest_first))
    if room <= 0 or None in parts:
        return None
    listed = Listed(Routes.joined(parts))
    listed.routes.profit[:] += listed.paid(pricing.duals[: generation.master.tasks], pricing.prizes.cut_duals)
    return listed
