"""The outline of branch-and-price."""

import heapq
import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from trsp.solvers.backends.choice import SolverChoice
from trsp.solvers.budget import Budget
from trsp.solvers.day import Day
from trsp.solvers.exact.branching import splits
from trsp.solvers.packing.columns import Bans, find_teams
from trsp.solvers.exact.enumeration import close_gap
from trsp.solvers.exact.generation import Branch, Generator, OutOfMemoryError
from trsp.solvers.exact.graph import bytes_for_graph
from trsp.solvers.packing.master import Master, Relaxation
from trsp.solvers.exact.pricing import Pricer, T, CLOCK
from trsp.solvers.exact.proof import Proof
from trsp.solvers.routes import Order, Scheduler, Solution

_GRAPH_SHARE, _LABEL_SHARE = 0.3, 0.4
"""Of the memory budget. The rest is for Python, the day, the master and the lists of routes."""


@dataclass(frozen=True)
class Ideas:
    """Each can be switched off, to measure what it is worth. The optimum is the same."""

    warm_start: bool = True
    tolls: bool = True
    smoothing: bool = True
    enumeration: bool = True


def branch_and_price(
    day: Day,
    start: list[Order],
    routes: Iterable[tuple[int, Order]],
    choice: SolverChoice,
    megabytes: float,
    ideas: Ideas,
    budget: Budget,
) -> Solution:
    """Improve on `start` or prove it optimal. `routes`, each with its technician, are the first columns."""
    scheduler, teams = Scheduler(day), find_teams(day)
    proof = Proof(scheduler, teams, start, budget)
    statistics: dict[str, object] = {"course": proof.course}
    note = ""
    try:
        pricers = _make_pricers(day, teams, 1e6 * megabytes, ideas, budget)
        if not budget.spent and proof.bound > proof.cutoff:
            able = np.zeros(len(day.tasks))
            for pricer, members in zip(pricers, teams, strict=True):
                able[pricer.tasks] += len(members)
            master = Master(scheduler, teams, able > 1, choice)
            master.add_routes([*enumerate(start), *routes])
            tree = _Tree(Generator(master, pricers, proof, ideas.smoothing, budget), ideas)
            try:
                tree.search()
            finally:
                statistics |= tree.statistics()
    except OutOfMemoryError:
        note = f"A proof needs more memory than the budget of {megabytes:g} MB."
    return Solution(proof.orders, proof.bound, statistics, choice, note)


def _make_pricers(day: Day, teams: list[list[int]], memory: float, ideas: Ideas, budget: Budget) -> list[Pricer]:
    if sum(bytes_for_graph(int(day.qualified[members[0]].sum())) for members in teams) > _GRAPH_SHARE * memory:
        raise OutOfMemoryError
    return [
        Pricer(day, team, members[0], _LABEL_SHARE * memory, ideas.tolls, budget)
        for team, members in enumerate(teams)
        if not budget.spent
    ]


class _Tree:
    def __init__(self, generator: Generator, ideas: Ideas) -> None:
        self.generator, self.proof, self.ideas = generator, generator.proof, ideas
        self.nodes = 0
        self.root_bound: float | None = None
        self._current = Branch(Bans(), self.proof.bound, listable=math.inf if ideas.enumeration else 0.0)
        self._open: list[tuple[float, int, Branch]] = []
        self._closed_bound = -math.inf
        generator.on_bound = self._update_bound

    def search(self) -> None:
        """Best first, by the value of the parent's relaxation."""
        ticket = itertools.count(0, -1)
        while True:
            branch = self._current
            relaxation = self._explore(branch) if branch.bound > self.proof.cutoff else None
            if self.generator.budget.spent:
                return
            if relaxation is None:
                self._closed_bound = max(self._closed_bound, branch.bound)
            else:
                for bans in splits(relaxation.mix, len(self.generator.pricers), len(relaxation.duals))[0]:
                    half = replace(branch, bans=branch.bans | bans)
                    heapq.heappush(self._open, (-relaxation.value, next(ticket), half))
            if not self._open:
                self._update_bound()
                return
            self._current = heapq.heappop(self._open)[2]

    def statistics(self) -> dict[str, object]:
        return {
            "nodes": self.nodes,
            "rounds": self.generator.rounds,
            "columns": len(self.generator.master.columns),
            "labels": sum(pricer.labels for pricer in self.generator.pricers),
            "root_bound": self.root_bound,
        }

    def _explore(self, branch: Branch) -> Relaxation | None:
        """Close a branch, or else return the fractional solution on which to split it."""
        generator = self.generator
        self.nodes += 1
        generator.enter(branch)
        while not generator.is_over(branch):
            relaxation = generator.converge_quickly(branch)
            if self.nodes.bit_count() == 1:
                stop = generator.budget.stop
                self.proof.offer(generator.master.better_plan(relaxation.duals, self.proof.objective, 10**7, stop))
            gap = relaxation.value - self.proof.cutoff
            if generator.is_over(branch):
                break
            # Exact pricing is dear, so below the root it waits until it may close a branch.
            if self.nodes > 1 and gap > branch.listable:
                return relaxation
            tolerance = max(0.0, T[14] * gap) + (T[15]*1e-2*relaxation.value if branch.listable else 0)
            pricing = generator.price_exactly(branch, relaxation.duals, tolerance)
            if pricing is None:
                continue
            if self.nodes == 1 and not generator.budget.spent:
                self.root_bound = branch.bound
            if branch.bound - self.proof.cutoff <= branch.listable:
                close_gap(generator, branch, pricing)
            if not generator.is_over(branch) and relaxation.value > self.proof.cutoff:
                return relaxation
        if self.nodes == 1 and self.root_bound is None and not generator.budget.spent:
            self.root_bound = max(branch.bound, self.proof.objective)
        return None

    def _update_bound(self) -> None:
        waiting = max((branch.bound for _, _, branch in self._open), default=-math.inf)
        self.proof.lower_bound_to(max(self._current.bound, waiting, self._closed_bound))
