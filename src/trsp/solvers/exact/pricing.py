"""The pricing problem of a class: technicians who are alike in everything, and so share their routes."""

from typing import NamedTuple

import numpy as np

from trsp.solvers.exact.cut_duals import CutDuals
from trsp.solvers.exact.graph import COARSE, FINE, make_graph
from trsp.solvers.exact.ideas import Ideas
from trsp.solvers.exact.search import RouteSearch, cycles
from trsp.solvers.exact.unreachable import make_unreachable
from trsp.solvers.master.columns import HOME, Column, Decisions
from trsp.solvers.master.routes import Routes
from trsp.solvers.route.arrays import DayArrays, Floats, Ints
from trsp.solvers.route.orders import Order
from trsp.solvers.route.reach import reach


class ReducedPrizes(NamedTuple):
    """The duals as pricing sees them."""

    profit: Floats
    """Each task's prize, less its dual."""
    cut_duals: CutDuals


class Priced(NamedTuple):
    columns: list[Column]
    bound: float
    """No route earns more. Only after an exact search does a route, or the floor, reach it."""


class Pricer:
    """It prices elementary routes, or with `ideas.ng_routes` ng-routes. It lists only elementary ones."""

    def __init__(
        self, day: DayArrays, class_: int, member: int, ideas: Ideas, memory: float, stop: Ints
    ) -> None:
        """`memory` is in bytes, for one search."""
        found = reach(day, member)
        self.class_, self.tasks, self._usable = class_, found.tasks, found.usable
        self._local = {task: index for index, task in enumerate([*found.tasks.tolist(), HOME])}
        self._graphs = coarse, fine = [make_graph(day, member, found, cells) for cells in (COARSE, FINE)]
        unreachable = make_unreachable(day.technicians[member], found, coarse.parts)
        self.search = RouteSearch(coarse, fine, unreachable, ideas, memory, stop)

    @property
    def labels(self) -> int:
        return self.search.labels

    def obey(self, decisions: Decisions) -> None:
        usable, local = self._usable.copy(), self._local
        usable[:, :, [(self.class_, task) in decisions.tasks for task in local]] = False
        for origin, destination in decisions.steps:
            if origin in local and destination in local:
                usable[:, local[origin], local[destination]] = False
        if not np.array_equal(usable, self._graphs[0].legs["usable"]):
            for graph in self._graphs:
                graph.legs["usable"] = usable
            self.search.refresh()

    def price(self, prizes: ReducedPrizes, floor: float, effort: int) -> Priced:
        """Routes that earn more than `floor`. With enough `effort` the search is exact."""
        orders, bound = self.search.routes(*self._own(prizes), floor, effort)
        tasks = self.tasks.tolist()
        return Priced([Column(self.class_, tuple(tasks[each] for each in order)) for order in orders], bound)

    def enumerate_routes(self, prizes: ReducedPrizes, floor: float, most: int) -> Routes | None:
        """The best route for each set of tasks that earns more than `floor`, with what it earns.

        None if that takes over `most` routes, or too much memory.
        """
        if (found := self.search.every_route(*self._own(prizes), floor, most)) is None:
            return None
        visits, earned = found
        places = np.append(self.tasks, HOME).astype(np.int16)
        return Routes(np.full(len(earned), self.class_), earned, places[visits]).distinct()

    def cycles(self, order: Order) -> list[tuple[int, Order]]:
        """As its searches number the tasks."""
        return list(cycles(tuple(self._local[task] for task in order if task in self._local)))

    def _own(self, prizes: ReducedPrizes) -> tuple[Floats, CutDuals]:
        return prizes.profit[self.tasks], prizes.cut_duals.at(self.tasks, self.class_)
