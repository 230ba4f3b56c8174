"""A list of all the routes that a better plan could use. Pricing is then a matter of looking."""

from functools import cached_property

import numpy as np

from trsp.solvers.exact.cut_duals import CutDuals, total
from trsp.solvers.master.columns import HOME
from trsp.solvers.master.cuts import start_of
from trsp.solvers.master.routes import Routes, Visits
from trsp.solvers.route.arrays import Flags, Floats, Ints
from trsp.solvers.route.bits import Bits, include, words_for
from trsp.solvers.route.compiled import as_int, entry, lowest_bit


class Listed:
    """None of its routes has a cycle."""

    def __init__(self, routes: Routes) -> None:
        self.routes = routes

    def __len__(self) -> int:
        return len(self.routes.profit)

    def select(self, kept: Flags) -> "Listed":
        return self if kept.all() else Listed(self.routes.select(kept))

    def paid(self, duals: Floats, cut_duals: CutDuals) -> Floats:
        """What each route pays to its tasks' `duals` and to the cuts."""
        return self._inspect(duals, cut_duals, np.empty((0, 0), np.uint64))

    def rows(self, duals: Floats, cut_duals: CutDuals) -> Bits:
        """The tasks that each route serves, followed by the cuts that charge it."""
        rows = np.zeros((len(self), words_for(len(duals) + len(cut_duals.dual))), np.uint64)
        self._inspect(duals, cut_duals, rows)
        return rows

    def has(self, routes: Routes) -> Flags:
        """Whether a listed route has the same class and tasks. A rare false yes does no harm."""
        codes = routes.codes()
        return np.array(self._sorted_codes[np.searchsorted(self._sorted_codes[:-1], codes)] == codes)

    @cached_property
    def _sorted_codes(self) -> Bits:
        return np.append(np.sort(self.routes.codes()), np.uint64(0))

    def _inspect(self, duals: Floats, cut_duals: CutDuals, rows: Bits) -> Floats:
        paid = np.empty(len(self))
        _inspect(self.routes.visits, start_of(self.routes.class_), duals, cut_duals, paid, rows)
        return paid


def compile_inspection() -> None:
    """Few days need a list, so solving a small one would not compile this."""
    Listed(Routes.of([], [])).paid(np.zeros(1), CutDuals.of([], np.zeros(0), 1, 1))


@entry
def _inspect(
    visits: Visits, starts: Ints, duals: Floats, cut_duals: CutDuals, paid: Floats, rows: Bits
) -> None:
    for route in range(len(visits)):
        amount = 0.0
        for task in visits[route]:
            if task != HOME:
                amount += duals[task]
                if len(rows):
                    include(rows, route, as_int(task))
        for word in range(cut_duals.counted.shape[1]):
            once, twice = cut_duals.counted[starts[route], word], np.uint64(0)
            for task in visits[route]:
                twice |= once & cut_duals.counted[task, word]
                once |= cut_duals.counted[task, word]
            amount += total(cut_duals, word, twice)
            while len(rows) and twice:
                include(rows, route, len(duals) + 64 * word + lowest_bit(twice))
                twice &= twice - np.uint64(1)
        paid[route] = amount
