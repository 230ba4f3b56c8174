"""The searches for one class's routes: narrow ones, exact ones, and those that list them all.

Short routes are priced as elementary ones, under the table of completion bounds. For long ones that table is
weak, so they are priced as ng-routes, under the bounds of a backward search.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trsp.solvers.exact.completion import make_bounds
from trsp.solvers.exact.cut_duals import CutDuals
from trsp.solvers.exact.endings import NO_ENDINGS, Endings, overlaps
from trsp.solvers.exact.graph import Graph
from trsp.solvers.exact.ideas import Ideas
from trsp.solvers.exact.labelling import Subproblem, sweep_day
from trsp.solvers.exact.labels import Store, make_store
from trsp.solvers.exact.multipliers import carry_over, make_descent, tighten
from trsp.solvers.exact.network import Network, make_network, reverse, sparse, without_parts
from trsp.solvers.exact.sweep import Goal, Sweep, make_sweep
from trsp.solvers.exact.unreachable import Unreachable
from trsp.solvers.master.columns import HOME
from trsp.solvers.master.routes import Visits
from trsp.solvers.route.arrays import NO_DEPOT, SLACK, Flags, Floats, Ints
from trsp.solvers.route.orders import Order


class _Effort(NamedTuple):
    width: int
    steps: int  # the most, in the search for multipliers


_EXACT = 10**7
_EFFORTS = (_Effort(40, 1), _Effort(300, 3), _Effort(8000, 20), _Effort(80_000, 30), _Effort(_EXACT, 40))
FINE_EFFORT = 2
"""From this effort on, the searches are worth a table with fine cells."""
_NG_EFFORTS = ((1, 8), (2, 12))
"""Below the fine effort, which is exact: the width, and the arcs of a kind into a node."""
_NARROW_ARCS = 12
_STEPS_A_LABEL = 3
"""In a network of one arc."""
_ROUTES, _FINDS_A_NODE = 40, 8
_REUSES = 4
"""The narrowest search uses an outdated table this many times in a row."""
_NEIGHBOURS = 7
_SHIFT = 0.03
"""Of the day: how far the meeting point moves when one direction makes many more labels."""


class _Found(NamedTuple):
    store: Store
    sweep: Sweep
    missed: float
    """The most that a route can earn which the search did not follow."""


def cycles(order: Order) -> Iterator[tuple[int, Order]]:
    """Each task that is served again, with the tasks in between."""
    last: dict[int, int] = {}
    for position, task in enumerate(order):
        if task in last:
            yield task, order[last[task] + 1 : position]
        last[task] = position


class RouteSearch:
    """Tasks are numbered as in the graphs. `memory` is in bytes."""

    def __init__(
        self, coarse: Graph, fine: Graph, unreachable: Unreachable, ideas: Ideas, memory: float, stop: Ints
    ) -> None:
        self.labels, self.forgets = 0, bool(ideas.ng_routes)
        self.slack = 0.0
        """How far the last completion bound lay above the floor. The labels grow steeply with it."""
        self._coarse, self._fine, self._unreachable = coarse, fine, unreachable
        self._bounds, self._descent = make_bounds(coarse), make_descent(coarse)
        self._fine_bounds = make_bounds(fine)._replace(multipliers=self._bounds.multipliers)
        self._ideas, self._memory, self._stop = ideas, memory, stop
        self._reuses_left, self._listing_effort, self._meeting = 0, FINE_EFFORT, 0.5
        self._last_labels = {effort.width: np.inf for effort in _EFFORTS}
        # Stock hinders dominance and may never run out, so exact searches ignore it until it does.
        self._relaxed = without_parts(coarse) if coarse.technician[0]["depot"] == NO_DEPOT else coarse
        # At first a route remembers the nearest tasks from which it could come straight back.
        minutes = np.where(coarse.legs["usable"], coarse.legs["minutes"], np.inf).min(axis=0)[:-1, :-1]
        rank = np.argsort(minutes + minutes.T, kind="stable").argsort()
        self._remembers: Flags = (rank < _NEIGHBOURS) & np.isfinite(minutes + minutes.T)

    def refresh(self) -> None:
        """Call this when the graphs' usable legs have changed."""
        self._reuses_left = 0
        for name in ("_elementary", "_narrow", "_forward", "_backward"):
            self.__dict__.pop(name, None)

    def can_widen(self, effort: int) -> bool:
        return effort < (FINE_EFFORT if self.forgets else len(_EFFORTS) - 1)

    def forbid(self, cycles: list[tuple[int, Order]]) -> None:
        """Remember each task all the way round its cycle."""
        for task, between in cycles:
            self._remembers[list(between), task] = True
        self.refresh()

    def forbids(self, cycles: list[tuple[int, Order]]) -> bool:
        return any(self._remembers[list(between), task].all() for task, between in cycles)

    def routes(
        self, profit: Floats, cut_duals: CutDuals, floor: float, effort: int
    ) -> tuple[list[Order], float]:
        """Good routes above `floor`, with the best first; and a bound on all routes."""
        if self.forgets:
            return self._ng_routes(profit, cut_duals, floor, effort)
        is_outdated = effort == 0 and self._reuses_left > 0
        if is_outdated:
            carry_over(profit, self._bounds, self._descent)
            bound, self._reuses_left = np.inf, self._reuses_left - 1
        else:
            bound = self._tighten(profit, floor, effort)
            self.slack = bound - floor if bound > floor else self.slack
        if bound <= floor:
            return [], floor
        problem = self._elementary_problem(profit, cut_duals, effort)
        is_sparse = effort == 0 and len(profit) > 3 * _NARROW_ARCS
        if is_sparse:
            problem = problem._replace(network=sparse(problem.network, profit, _NARROW_ARCS))
        found = self._sweep(problem, Goal(floor, _EFFORTS[effort].width, self.slack))
        if is_outdated or is_sparse:
            return self._best_orders(found), bound
        best = float(found.sweep.finds["profit"].max())
        return self._best_orders(found), max(best, min(bound, found.missed))

    def every_route(
        self, profit: Floats, cut_duals: CutDuals, floor: float, most: int
    ) -> tuple[Visits, Floats] | None:
        """Routes, and what they earn: for each set of tasks above `floor` its best. None if over `most`."""
        endings = self._endings(profit, cut_duals, -np.inf) if self.forgets else NO_ENDINGS
        slack = self._tighten(profit, floor, FINE_EFFORT) - floor
        problem = self._elementary_problem(profit, cut_duals, FINE_EFFORT)._replace(endings=endings)
        while True:
            goal = Goal(floor, _EFFORTS[self._listing_effort].width, slack, listing=most)
            store, sweep, missed = self._sweep(problem, goal)
            finds = sweep.finds[: sweep.tally["listed"][0]]
            if missed <= floor:
                return self._visits(store, finds["label"]), finds["profit"]
            if len(finds) == most or self._stop[0] or self._listing_effort + 1 == len(_EFFORTS):
                return None
            self._listing_effort += 1

    def _tighten(self, profit: Floats, floor: float, effort: int) -> float:
        """Better multipliers save labels, so they get about the time that the last such search took."""
        (width, most), descent, stop = _EFFORTS[effort], self._descent, self._stop
        steps = int(
            min(most, 1 + _STEPS_A_LABEL * self._last_labels[width] / (1 + len(self._elementary.arcs)))
        )
        if not self._ideas.multipliers:
            descent.margin[:], steps = 0.0, 0
        self._reuses_left = _REUSES
        bound = tighten(self._coarse, profit, self._bounds, descent, floor, steps, stop)
        if effort >= FINE_EFFORT:
            bound = tighten(self._fine, profit, self._fine_bounds, descent, floor, steps // 15, stop)
        return bound

    def _problem(self, graph: Graph, network: Network, profit: Floats, cut_duals: CutDuals) -> Subproblem:
        return Subproblem(graph, network, profit, cut_duals, self._bounds, self._unreachable, NO_ENDINGS)

    def _elementary_problem(self, profit: Floats, cut_duals: CutDuals, effort: int) -> Subproblem:
        problem = self._problem(self._coarse, self._elementary, profit, cut_duals.never_forgetting())
        return (
            problem._replace(graph=self._fine, bounds=self._fine_bounds) if effort >= FINE_EFFORT else problem
        )

    def _ng_routes(
        self, profit: Floats, cut_duals: CutDuals, floor: float, effort: int
    ) -> tuple[list[Order], float]:
        graph = self._coarse
        if effort < FINE_EFFORT:
            width, arcs = _NG_EFFORTS[effort]
            network = sparse(self._narrow, profit, arcs)
            found = self._sweep(self._problem(graph, network, profit, cut_duals), Goal(floor, width))
        else:
            dawn, dusk, labels = self._forward.dawn, graph.sites[-1]["latest"], self.labels
            endings = self._endings(profit, cut_duals, dawn + self._meeting * (dusk - dawn))
            back = np.inf if endings is NO_ENDINGS else self.labels - labels
            problem = self._problem(self._relaxed, self._forward, profit, cut_duals)
            found = self._sweep(problem._replace(endings=endings), Goal(floor, _EXACT))
            ahead = found.sweep.tally["settled"][0]
            self._meeting += _SHIFT * (int(back > 1.3 * ahead) - int(ahead > 1.3 * back))
        orders = self._best_orders(found)
        if endless := [order for order in orders if len(order) > len(profit)]:
            self.forbid([cycle for order in endless for cycle in cycles(order)])
        elif (
            orders
            and self._relaxed is not graph
            and (graph.parts[list(orders[0])].sum(0) > graph.supply[0]).any()
        ):
            self._relaxed = graph
            self.refresh()
        else:
            bound = max(found.sweep.finds["profit"].max(), found.missed)
            return orders, bound if effort >= FINE_EFFORT else np.inf
        return self._ng_routes(profit, cut_duals, floor, effort)

    def _endings(self, profit: Floats, cut_duals: CutDuals, since: float) -> Endings:
        """Search backwards. If there is no room for that, the endings rule nothing out."""
        (graph, network, overlap), dusk = self._backward, float(self._coarse.sites[-1]["latest"])
        goal = Goal(-np.inf, _EXACT, until=network.dawn + dusk - since + 2 * SLACK)
        problem = self._problem(graph, network, profit, cut_duals.for_endings())
        store, sweep, missed = self._sweep(problem, goal)
        lag = int(sweep.tally["lag"][0])
        endings = Endings(store, overlap, float(since), network.dawn, dusk, network.round_minutes, lag)
        return NO_ENDINGS if missed == np.inf else endings

    def _sweep(self, problem: Subproblem, goal: Goal) -> _Found:
        room = 80 * goal.width + 1000 * len(problem.graph.sites)
        memory = self._memory / (1 + self.forgets)  # The endings have the other half.
        store = make_store(problem.graph, problem.network, problem.cut_duals, room, memory)
        sweep = make_sweep(store, goal, _FINDS_A_NODE if problem.network.is_elementary else 1)
        is_complete = sweep_day(problem, store, sweep, self._stop)
        self._last_labels[goal.width] = labels = int(sweep.tally["settled"][0])
        self.labels += labels
        return _Found(store, sweep, float(sweep.tally["dropped"][0]) if is_complete else np.inf)

    @cached_property
    def _elementary(self) -> Network:
        return make_network(self._coarse, None)

    @cached_property
    def _narrow(self) -> Network:
        return make_network(self._coarse, self._remembers)

    @cached_property
    def _forward(self) -> Network:
        return self._narrow if self._relaxed is self._coarse else make_network(self._relaxed, self._remembers)

    @cached_property
    def _backward(self) -> tuple[Graph, Network, Floats]:
        graph = reverse(self._relaxed)
        return graph, make_network(graph, self._remembers), overlaps(graph)

    def _best_orders(self, found: _Found) -> list[Order]:
        finds, places = found.sweep.finds, len(self._coarse.sites)
        nodes, parents, orders = found.store.labels["node"], found.store.labels["parent"], []
        for label in finds["label"][np.argsort(-finds["profit"], kind="stable")[:_ROUTES]].tolist():
            backwards = []
            while label:
                backwards.append(nodes.item(label) % places)
                label = parents.item(label)
            orders.append(tuple(reversed(backwards)))
        return [order for order in orders if order]

    def _visits(self, store: Store, last: Ints) -> Visits:
        """The same for many routes at once."""
        backwards = [np.full(len(last), HOME, np.int16)]
        while last.any():
            tasks = store.labels["node"][last] % len(self._coarse.sites)
            backwards.append(np.where(last > 0, tasks, HOME).astype(np.int16))
            last = store.labels["parent"][last]
        return np.column_stack([backwards[0], *backwards[::-1]])
