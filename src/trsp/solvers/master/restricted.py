"""The master problem: choose routes, no task twice, and no more for a class than it has members."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

import numpy as np

from trsp.solvers.backends.base import LicenceError, Matrix, PackingProgram, Probe
from trsp.solvers.backends.choice import SolverChoice
from trsp.solvers.budget import Budget
from trsp.solvers.master.columns import Column
from trsp.solvers.master.combining import Choices, best_combination
from trsp.solvers.master.cuts import Cut, coefficients, cut_tables
from trsp.solvers.master.routes import Routes
from trsp.solvers.route.arrays import Flags, Floats, Ints
from trsp.solvers.route.bits import packed
from trsp.solvers.route.orders import Order, Scheduler

_ZERO = 1e-9


class Box(NamedTuple):
    """Dual stabilisation by box-step (Marsten et al., 1975): each dual stays within `radius` of `centre`."""

    centre: Floats
    radius: float


@dataclass(frozen=True)
class Relaxation:
    """An optimum of the master's linear relaxation, over the columns known so far."""

    value: float
    solution: dict[Column, float]
    duals: Floats
    """For each task, then for each cut."""
    confined: bool = False
    """Whether a box held the duals back. The solution is then infeasible."""


class Master:
    """Its rows are the classes, the tasks and the cuts. Its first columns are the slacks of the box."""

    def __init__(
        self, scheduler: Scheduler, classes: list[list[int]], contested: Flags, choice: SolverChoice
    ) -> None:
        """Only a `contested` task, which could be served twice, needs a row."""
        self.classes, self.choice, self.tasks = classes, choice, len(contested)
        self.sizes = np.array([len(members) for members in classes], dtype=np.int64)
        self.profit: dict[Column, float] = {}
        """The columns, in order."""
        self.routes = Routes.of([], [])
        """The same as arrays."""
        self.added = 0
        self.cuts: list[Cut] = []
        self._scheduler, self._contested = scheduler, np.flatnonzero(contested)
        self._columns: list[Column] = []
        self.allowed, self._in_cuts = np.empty(0, bool), np.empty((0, 0), np.int16)
        self._cut_tables = cut_tables([], self.tasks, len(classes))
        self._slacks, self._boxed = 2 * len(self._contested), False
        self._program = self._new_program()

    def add_routes(self, routes: Iterable[tuple[int, Order]]) -> None:
        """Add orders of tasks, each given with a technician who can drive it."""
        class_of = {member: class_ for class_, members in enumerate(self.classes) for member in members}
        self.add(Column(class_of[member], order) for member, order in routes)

    def add(self, columns: Iterable[Column]) -> None:
        """Add those columns that are new and can be driven. They must respect the decisions in force."""
        new = {
            column: profit
            for column in dict.fromkeys(columns)
            if column.order and column not in self.profit
            if (profit := self._scheduler.profit(self.classes[column.class_][0], column.order)) > -np.inf
        }
        if not new:
            return
        routes = Routes.of(list(new), list(new.values()))
        in_cuts = coefficients(routes, *self._cut_tables)
        self.profit |= new
        self._columns += new
        self.added += len(new)
        self.routes = Routes.joined([self.routes, routes])
        self._in_cuts = np.vstack([self._in_cuts, in_cuts])
        self.allowed = np.append(self.allowed, [True] * len(new))
        self._program.add_columns(routes.profit, self._matrix(routes, in_cuts))

    def keep(self, kept: Flags) -> None:
        """Delete the other columns."""
        self._columns = list(compress(self._columns, kept))
        self.profit = {column: self.profit[column] for column in self._columns}
        self.routes = self.routes.select(kept)
        self.allowed, self._in_cuts = self.allowed[kept], self._in_cuts[kept]
        self._program.delete_columns(self._slacks + np.flatnonzero(~kept))

    def allow(self, allowed: Flags) -> None:
        self.allowed = allowed
        self._program.allow(np.append(np.full(self._slacks, self._boxed), allowed))

    def set_cuts(self, cuts: list[Cut]) -> None:
        """Those that are there already stay first, and in their order."""
        wanted = set(cuts)
        kept = np.array([cut in wanted for cut in self.cuts], bool)
        self.cuts = list(compress(self.cuts, kept))
        wanted.difference_update(self.cuts)
        new = [cut for cut in cuts if cut in wanted]
        if new or not kept.all():
            in_new = coefficients(self.routes, *cut_tables(new, self.tasks, len(self.classes)))
            self.cuts += new
            self._cut_tables = cut_tables(self.cuts, self.tasks, len(self.classes))
            self._in_cuts = np.hstack([self._in_cuts[:, kept], in_new])
            self._program.delete_rows(len(self.classes) + len(self._contested) + np.flatnonzero(~kept))
            self._program.add_rows(np.pad(in_new.T, [(0, 0), (self._slacks, 0)]))

    def solve(self, budget: Budget, box: Box | None = None) -> Relaxation:
        """If `budget` runs out on the way, the result means nothing."""
        duals = np.zeros(self.tasks + len(self.cuts))
        if not self.profit:
            return Relaxation(0.0, {}, duals)
        if self._boxed != (box is not None):
            self._boxed = box is not None
            self.allow(self.allowed)
        if box is not None:
            centre = box.centre[self._contested]
            self._program.set_first_profits(np.append(centre, -centre) - box.radius)
        try:
            weights, row_duals = self._program.solve(budget)
        except LicenceError as error:
            self.choice.fall_back(str(error))
            self._program = self._new_program()
            return self.solve(budget, box)
        rows = np.append(self._contested, np.arange(self.tasks, len(duals)))
        duals[rows] = np.maximum(0.0, row_duals[len(self.classes) :])
        slacks, weights = np.split(weights, [self._slacks])
        used = np.flatnonzero((weights > _ZERO) & self.allowed)
        solution = {self._columns[index]: float(weights[index]) for index in used}
        return Relaxation(float(weights @ self.routes.profit), solution, duals, bool((slacks > _ZERO).any()))

    def probe(self, budget: Budget) -> Probe:
        """For strong branching. The programme is left as the last probe had it, until `allow` is called."""
        self.solve(budget)
        probe = self._program.probe(budget)
        return lambda allowed, pivots: probe(np.append(np.zeros(self._slacks, bool), allowed), pivots)

    def net_profit(self, duals: Floats) -> Floats:
        """What each column earns after `duals`; minus infinity if it is not allowed."""
        for_tasks = np.append(duals[: self.tasks], 0.0).take(self.routes.visits).sum(axis=1)
        for_cuts = np.einsum("rc,c->r", self._in_cuts, duals[self.tasks :])
        return np.where(self.allowed, self.routes.profit - for_tasks - for_cuts, -np.inf)

    def best_known(self, duals: Floats) -> Floats:
        """For each class, the most that an allowed column earns after `duals`. Staying home earns 0."""
        best = np.zeros(len(self.classes))
        np.maximum.at(best, self.routes.class_, self.net_profit(duals))
        return best

    def reduced_cost(self, duals: Floats) -> Floats:
        """How much less each column earns after `duals` than the best of its class."""
        return self.best_known(duals)[self.routes.class_] - self.net_profit(duals)

    def trim(self, duals: Floats, most: int) -> None:
        """Keep the allowed columns of least reduced cost."""
        reduced_cost = self.reduced_cost(duals)
        self.keep(np.isfinite(reduced_cost) & (reduced_cost <= max(1e-6, np.sort(reduced_cost)[:most][-1])))

    def better_plan(self, duals: Floats, objective: float, work: int, stop: Ints) -> list[Column]:
        """The best plan of allowed columns that `work` suffices to find, if it beats `objective`.

        The search looks among plans of low reduced cost first, and widens while it can.
        """
        best = self.best_known(duals)
        gap = duals.sum() + self.sizes @ best - objective - 1e-6
        if gap <= 0:
            return []
        rows = np.hstack([self.routes.counts(self.tasks), self._in_cuts])
        reduced_cost = np.where(rows.max(axis=1) > 1, np.inf, self.reduced_cost(duals))
        choices = Choices(reduced_cost, self.routes.class_, packed(rows > 0), duals, best, self.sizes)
        for share in (0.25, 0.5, 0.75, 1.0):
            found = best_combination(choices, share * gap, work, stop)
            if found.routes or not found.is_best:
                break
            work -= found.work
        return [self._columns[index] for index in found.routes]

    def _new_program(self) -> PackingProgram:
        rows = len(self._contested)
        program = self.choice.packing(np.append(self.sizes, np.ones(rows + len(self.cuts))))
        slack = np.eye(rows, len(self.classes) + rows + len(self.cuts), len(self.classes), np.int16)
        program.add_columns(np.zeros(self._slacks), np.vstack([slack, -slack]))
        program.add_columns(self.routes.profit, self._matrix(self.routes, self._in_cuts))
        program.allow(np.append(np.full(self._slacks, self._boxed), self.allowed))
        return program

    def _matrix(self, routes: Routes, in_cuts: Matrix) -> Matrix:
        in_class = routes.class_[:, None] == np.arange(len(self.classes))
        return np.hstack([in_class, routes.counts(self.tasks)[:, self._contested], in_cuts])
