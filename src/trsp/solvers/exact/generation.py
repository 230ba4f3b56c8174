"""Column generation: the bound of one branch of the tree (Barnhart et al., 1998)."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from trsp.solvers.exact.cut_duals import CutDuals
from trsp.solvers.exact.listed import Listed
from trsp.solvers.exact.pricing import Pricer, ReducedPrizes
from trsp.solvers.exact.proof import Proof, safe_duals
from trsp.solvers.exact.search import FINE_EFFORT
from trsp.solvers.master.columns import Column, Decisions
from trsp.solvers.master.cuts import Cut
from trsp.solvers.master.restricted import Box, Master, Relaxation
from trsp.solvers.master.routes import Routes
from trsp.solvers.route.arrays import Flags, Floats

_NOISE = 1e-6
_MOST_COLUMNS = 1500
_COLUMNS_A_LOOK = 150
_GROUP, _ENOUGH_COLUMNS = 4, 40
_PLAN_WORK = 10**7
_SMOOTHING = 0.25
_LONG_PRICING = 500_000
"""In labels."""
Each = Callable[..., Iterable[Any]]
"""It works as `map` does, perhaps on several threads."""


class OutOfMemoryError(Exception):
    """Exact pricing needs more labels than the memory budget holds."""


@dataclass
class Branch:
    """What holds in a branch holds in its two halves, which start as copies of it."""

    decisions: Decisions
    bound: float
    box: Box | None = None
    """Around the best duals known. It damps the swings of the master's own."""
    cuts: list[Cut] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    """Those to start from. The master may have dropped them while it worked elsewhere."""
    listed: Listed | None = None
    enumerable: float = math.inf
    """The widest gap for which enumerating routes is worth a try."""
    value: float = math.inf
    """Of the relaxation, when the branch was split."""

    def halves(self, split: Iterable[Decisions]) -> list["Branch"]:
        return [replace(self, decisions=self.decisions | half) for half in split]

    @property
    def bytes(self) -> int:
        """About what it holds. It shares that with its other half."""
        listed = 0 if self.listed is None else self.listed.routes.visits.nbytes + 24 * len(self.listed)
        return (listed + 200 * len(self.columns)) // 2


@dataclass(frozen=True)
class Pricing:
    """One round of pricing for all classes."""

    duals: Floats
    prizes: ReducedPrizes
    best: Floats
    """For each class, the most that a known route earns after the duals."""
    ceiling: Floats
    """For each class, the most that any route earns."""
    forbade_cycles: bool = False
    """If so, pricing again may lower the ceiling."""


class ColumnGeneration:
    def __init__(self, master: Master, pricers: list[Pricer], proof: Proof, each: Each) -> None:
        self.master, self.pricers, self.proof, self.budget = master, pricers, proof, proof.budget
        self.each = each
        self.rounds = 0
        self._best_duals, self._next_bound = safe_duals(proof.scheduler.day), _LONG_PRICING
        self.on_bound: Callable[[], None] = lambda: None
        """Called whenever a branch's bound may have fallen."""

    @property
    def labels(self) -> int:
        return sum(pricer.labels for pricer in self.pricers)

    @property
    def largest_first(self) -> list[Pricer]:
        """So that threads finish together."""
        return sorted(self.pricers, key=lambda pricer: -pricer.labels)

    def enter(self, branch: Branch) -> None:
        master = self.master
        master.set_cuts(branch.cuts)
        master.add(branch.columns)
        branch.columns = []
        allowed = self.obeying(master.routes, branch.decisions)
        if branch.listed is None:
            for pricer in self.pricers:
                pricer.obey(branch.decisions)
        else:
            branch.listed = branch.listed.select(self.obeying(branch.listed.routes, branch.decisions))
            allowed &= branch.listed.has(master.routes)
        master.allow(allowed)

    def obeying(self, routes: Routes, decisions: Decisions) -> Flags:
        return routes.obeying(decisions, len(self.pricers), self.master.tasks)

    def is_over(self, branch: Branch) -> bool:
        return branch.bound <= self.proof.cutoff or self.budget.spent

    def lagrangian(self, duals: Floats, profits: Floats) -> float:
        """What a plan can be worth at most, if no route earns more than its class's entry of `profits`."""
        return float(duals.sum() + self.master.sizes @ profits)

    def gap(self, pricing: Pricing) -> float:
        """Under these duals, the most reduced cost that a better plan can have."""
        return self.lagrangian(pricing.duals, pricing.ceiling) - self.proof.cutoff + _NOISE

    def converge_quickly(self, branch: Branch) -> Relaxation:
        """Add columns until narrow searches find none. The box follows the duals whenever they improve."""
        box, lowest = (branch.box if branch.listed is None else None), math.inf
        while True:
            relaxation = self._relax(box)
            duals = relaxation.duals
            known = self.master.best_known(duals)
            for effort in range(FINE_EFFORT if branch.listed is None else 1):
                if self.is_over(branch):
                    return relaxation
                best = self._price(branch, duals, effort, known).best
                if improved := (best > known + _NOISE).any():
                    break
            if not improved and not relaxation.confined:
                branch.box = branch.box and branch.box._replace(centre=duals)
                return relaxation
            value = self._estimate(relaxation, known, best)
            self._bound_meanwhile(branch, duals)
            if box and (value < lowest or not improved):
                box, lowest = Box(duals, box.radius * (1 if improved else 2)), value
            elif box and not relaxation.confined:  # Many duals are optimal. Keep to those near the best.
                box = box._replace(radius=0.9 * box.radius)

    def _estimate(self, relaxation: Relaxation, known: Floats, best: Floats) -> float:
        """The Lagrangian bound, if each class had one more member at work than now. Spare ones swamp it."""
        working = np.ones(len(best))
        for column, weight in relaxation.solution.items():
            working[column.class_] += weight
        new = np.minimum(self.master.sizes, working) @ (best - known)
        return self.lagrangian(relaxation.duals, known) + float(new)

    def price_exactly(self, branch: Branch, duals: Floats, tolerance: float) -> Pricing | None:
        """Widen the searches until they are exact. None if the routes change by over `tolerance` first."""
        known = best = self.master.best_known(duals)
        ceiling, effort = np.full(len(known), np.inf), FINE_EFFORT
        while True:
            pricing = self._price(branch, duals, effort, best, ceiling)
            best, ceiling = pricing.best, pricing.ceiling
            # With huge gains, rounding alone leaves a difference that no wider search could close.
            noise = max(_NOISE, 64 * np.spacing(duals.sum() + best.max()))
            unsettled = ceiling > best + self._leeway(duals, best) + noise
            if self.is_over(branch):
                return pricing
            if self.master.sizes @ (best - known) > tolerance or pricing.forbade_cycles:
                return None
            if branch.listed is not None or not unsettled.any():
                return pricing
            if not any(self.pricers[class_].search.can_widen(effort) for class_ in np.flatnonzero(unsettled)):
                raise OutOfMemoryError
            effort += 1

    def _bound_meanwhile(self, branch: Branch, duals: Floats) -> None:
        """Time may run out before the duals settle, so now and then seek a bound by dual smoothing.

        The bound counts a route that beats the duals once for each technician who could drive it. Part of the
        way towards the duals of the best bound so far, few such routes are left (Wentges, 1997).
        """
        if self.labels < self._next_bound or branch.listed is not None:
            return
        master, cutoff, labels = self.master, self.proof.cutoff, self.labels
        smoothed = duals + _SMOOTHING * (np.pad(self._best_duals, (0, len(master.cuts))) - duals)
        known = master.best_known(smoothed)
        if self.lagrangian(smoothed, known) - cutoff < (branch.bound - cutoff) / 2:
            self._price(branch, smoothed, FINE_EFFORT, known)
            self.combine_columns(duals)
            self._next_bound = self.labels + max(_LONG_PRICING, 3 * (self.labels - labels))

    def combine_columns(self, duals: Floats) -> None:
        """A primal heuristic: the best plan of the master's columns that a short search finds."""
        self.proof.offer(self.master.better_plan(duals, self.proof.objective, _PLAN_WORK, self.budget.stop))

    def _relax(self, box: Box | None) -> Relaxation:
        master = self.master
        relaxation = master.solve(self.budget, box)
        self.rounds += 1
        for rank in (relaxation.solution, master.profit):
            self.proof.offer(sorted(relaxation.solution, key=rank.__getitem__, reverse=True), master.profit)
        if len(master.profit) > 2 * _MOST_COLUMNS:
            master.trim(relaxation.duals, _MOST_COLUMNS)
        return relaxation

    def _in_groups(self, pricers: list[Pricer]) -> Iterator[list[Pricer]]:
        """Partial pricing: many classes would find much the same routes, so they take turns to go first."""
        groups = -(-len(pricers) // _GROUP)
        for turn in range(self.rounds, self.rounds + groups):
            yield [each for each in pricers if (each.class_ - turn) % groups == 0]

    def _leeway(self, duals: Floats, known: Floats) -> float:
        """By how much each route may beat the known ones, and the branch still be closed."""
        room = self.proof.cutoff - self.lagrangian(duals, known)
        return max(_NOISE, 0.9 * room / float(self.master.sizes.sum()))

    def _price(
        self, branch: Branch, duals: Floats, effort: int, known: Floats, ceiling: Floats | None = None
    ) -> Pricing:
        master, floor = self.master, known + self._leeway(duals, known)
        for_tasks, for_cuts = np.split(duals, [master.tasks])
        prize = self.proof.scheduler.day.tasks["prize"]
        cut_duals = CutDuals.of(master.cuts, for_cuts, master.tasks, len(self.pricers))
        prizes = ReducedPrizes(prize - for_tasks, cut_duals)
        ceiling = np.full(len(known), np.inf) if ceiling is None else ceiling.copy()
        if branch.listed is None:
            wanted = [each for each in self.largest_first if ceiling[each.class_] > floor[each.class_]]
            columns = []
            for group in self._in_groups(wanted) if effort == 0 else [wanted]:
                found = self.each(lambda each: each.price(prizes, floor[each.class_], effort), group)
                for pricer, priced in zip(group, found, strict=True):
                    ceiling[pricer.class_] = min(ceiling[pricer.class_], priced.bound)
                    columns += priced.columns
                if len(columns) >= _ENOUGH_COLUMNS:
                    break
        else:
            routes, ceiling = branch.listed.routes, known.copy()
            earned = routes.profit - branch.listed.paid(for_tasks, prizes.cut_duals)
            np.maximum.at(ceiling, routes.class_, earned)
            excess = earned - floor[routes.class_]
            better = np.flatnonzero(excess > 0)
            columns = [routes.column(each) for each in better[np.argsort(-excess[better])[:_COLUMNS_A_LOOK]]]
        master.add(columns)
        # Pricing ignores the parts that no true route runs out of. A cycle may, and the master refuses it.
        refused = [each for each in columns if each.has_cycle and each not in master.profit]
        for column in refused:
            pricer = self.pricers[column.class_]
            pricer.search.forbid(pricer.cycles(column.order))
        # A list leaves out the plans that are no better than the best one.
        left_out = -math.inf if branch.listed is None else self.proof.objective
        if (bound := max(self.lagrangian(duals, ceiling), left_out)) < branch.bound:
            branch.bound, self._best_duals = bound, for_tasks
        self.on_bound()
        return Pricing(duals, prizes, master.best_known(duals) if columns else known, ceiling, bool(refused))
