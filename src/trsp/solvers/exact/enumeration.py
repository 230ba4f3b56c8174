"""Closing a small gap without branching: list every route that a better plan could use, and combine them."""

import math
import os, time

import numpy as np

from trsp.solvers.packing.columns import Column
from trsp.solvers.packing.combining import Choices, best_combination
from trsp.solvers.exact.generation import Branch, Generator, Pricing
from trsp.solvers.exact.pricing import T, CLOCK


def close_gap(generator: Generator, branch: Branch, pricing: Pricing) -> None:
    """Rule out ever more of the gap, from the top, until it is closed or the lists grow too long."""
    top = generator.lagrangian(pricing.duals, pricing.ceiling)
    done, cost = 0.0, 0.0
    step = top - generator.proof.cutoff
    if branch.listable == math.inf:
        step = min(step, max(step / 16, T[26] * max(pricer.slack for pricer in generator.pricers)))
    while not generator.is_over(branch):
        gap = top - generator.proof.objective
        allowance = gap if done + 1.3 * step > gap else done + step
        new_cost = _search_within(generator, pricing, allowance)
        if new_cost is None:
            branch.listable = max(done, min(branch.listable, allowance) / 2)
            return
        branch.bound = min(branch.bound, top - allowance)
        generator.on_bound()
        if cost:  # Aim at five times the work, which grows about exponentially.
            step *= min(2.0, math.log(5) / math.log(max(new_cost / cost, 1.1)))
        done, cost = allowance, new_cost


def _search_within(generator: Generator, pricing: Pricing, allowance: float) -> float | None:
    """Offer the best plan whose regret is below `allowance`. Returns the work done, or None if cut short."""
    t0=time.perf_counter()
    listings, room = [], int(T[17])
    labels = -sum(pricer.labels for pricer in generator.pricers)
    for pricer in generator.pricers:
        floor = pricing.ceiling[pricer.team] - allowance
        listing = pricer.list_routes(pricing.duals, floor, min(int(T[16]), room))
        if listing is None or (room := room - len(listing.profit)) <= 0:
            CLOCK.setdefault("listfail",[0])[0]+=time.perf_counter()-t0
            return None
        listings.append(listing)
    labels += sum(pricer.labels for pricer in generator.pricers)

    counts = [len(listing.profit) for listing in listings]
    team = np.repeat(np.arange(len(listings)), counts)
    position = np.concatenate([np.arange(count) for count in counts])
    regret = np.maximum(0.0, pricing.ceiling[team] - np.concatenate([each.profit for each in listings]))
    served = np.concatenate([listing.served for listing in listings])
    choices = Choices(regret, team, served, pricing.duals, pricing.ceiling, generator.master.sizes)
    t1=time.perf_counter()
    best = best_combination(choices, allowance, int(T[18]), generator.budget.stop)
    c=CLOCK.setdefault("list",[0,0,0]); c[0]+=1;c[1]+=t1-t0;c[2]+=time.perf_counter()-t1
    if os.environ.get("V"): print("  LIST",round(allowance,1),counts,labels,best.work,round(t1-t0,2),round(time.perf_counter()-t1,2))
    generator.proof.offer(Column(int(team[each]), listings[team[each]].order(position[each])) for each in best.routes)
    return 1 + labels + best.work / 200 if best.is_best else None
