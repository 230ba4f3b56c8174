"""What a formulation, or the master problem, asks of a solver."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trsp.solvers.budget import Budget
from trsp.solvers.route.arrays import Flags, Floats, Ints

Expression = Any
"""A variable, sum or inequality of gurobipy or its stand-in."""
Matrix = NDArray[np.int16]
"""Coefficients, with a line for each column or row that is added."""
Probe = Callable[[Flags, int], float]
"""About what a programme is worth with the allowed columns, judged by at most so many simplex pivots."""

ABSOLUTE_GAP = 0.005
"""Half of what `optimal` allows, which leaves room for rounding."""
INTEGRALITY = 1e-7
"""Tighter than the solvers' own, since a big M multiplies it."""
LARGEST_PROFIT = 2.0**20
"""The solvers' tolerances are absolute, and suit an objective whose coefficients are no larger."""
SCALED_OPTIMALITY = 1e-8
"""The tolerance on reduced costs once profits are scaled down: about all that a double then has to give."""


class LicenceError(Exception):
    """Gurobi's licence is missing, out of reach, or too small for the model."""


def unit_for(size: float, largest: float) -> float:
    """The least power of two, from 1, that divides `size` down to `largest`. Such a division is exact."""
    return 2.0 ** math.ceil(math.log2(max(1.0, size / largest)))


@dataclass(frozen=True)
class Outcome:
    """The end of a MIP solve. `objective` is None if no solution was found, `bound` if none was proven.

    The bound of an infeasible model is minus infinity.
    """

    objective: float | None
    bound: float | None
    nodes: int
    course: tuple[tuple[float, float | None, float | None], ...] = ()
    """The seconds, objective and bound on the way, where the solver reports them."""


class Model(ABC):
    """A solver, and the maximisation that it is to solve."""

    gp: Any
    """gurobipy, or its stand-in."""
    m: Any
    """The `gp.Model`, to which a formulation adds its variables and constraints."""

    def __init__(self) -> None:
        self._values: list[float] = []

    @abstractmethod
    def start_from(self, values: Iterable[tuple[Expression, float]]) -> None:
        """Suggest values for some variables; the solver completes them."""

    def favour_branching(self) -> None:  # noqa: B027
        """The model brings its own cuts, so many cheap nodes serve it best. A solver may ignore this."""

    @abstractmethod
    def solve(
        self, budget: Budget, seed: int = 0, threads: int = 1, gap: float = ABSOLUTE_GAP
    ) -> Outcome: ...

    @abstractmethod
    def solve_relaxation(self, budget: Budget) -> float | None:
        """The optimum without integrality, minus infinity if there is none, or None if time ran out."""

    def value(self, variable: Expression) -> float:
        """A variable's value in the last solution, of the model or its relaxation."""
        return self._values[variable.index]


class PackingProgram(ABC):
    """The linear programme max c'x with Ax <= limits and x >= 0, whose columns and rows come and go."""

    def __init__(self) -> None:
        self._profits = np.empty(0)
        self._unit = 1.0

    def add_columns(self, profits: Floats, columns: Matrix) -> None:
        self._widen_unit(profits)
        self._profits = np.append(self._profits, profits)
        self._add_columns(profits / self._unit, columns)

    def set_first_profits(self, profits: Floats) -> None:
        self._widen_unit(profits)
        self._profits[: len(profits)] = profits
        self._set_first_profits(profits / self._unit)

    def delete_columns(self, columns: Ints) -> None:
        self._profits = np.delete(self._profits, columns)
        self._delete_columns(columns)

    def solve(self, budget: Budget) -> tuple[Floats, Floats]:
        """The optimal column values and duals, or any at all if `budget` runs out."""
        values, duals = self._solve(budget)
        return values, duals * self._unit

    def probe(self, budget: Budget) -> Probe:
        """Around the last solution. Unless a solver knows better, each probe is solved to the end."""

        def value(allowed: Flags, _: int) -> float:
            self.allow(allowed)
            return float(self.solve(budget)[0] @ self._profits)

        return value

    def _widen_unit(self, profits: Floats) -> None:
        """The solver sees the profits in a unit that keeps the largest within its range."""
        unit = unit_for(np.abs(profits).max(initial=0.0), LARGEST_PROFIT)
        if unit > self._unit:
            self._unit = unit
            self._set_first_profits(self._profits / unit)
            self._set_optimality(SCALED_OPTIMALITY)

    @abstractmethod
    def add_rows(self, rows: Matrix) -> None:
        """Each has a limit of 1."""

    @abstractmethod
    def delete_rows(self, rows: Ints) -> None: ...

    @abstractmethod
    def allow(self, allowed: Flags) -> None:
        """Fix every column that is not allowed at zero, and free the others."""

    @abstractmethod
    def _add_columns(self, profits: Floats, columns: Matrix) -> None: ...

    @abstractmethod
    def _delete_columns(self, columns: Ints) -> None: ...

    @abstractmethod
    def _set_first_profits(self, profits: Floats) -> None: ...

    @abstractmethod
    def _set_optimality(self, tolerance: float) -> None: ...

    @abstractmethod
    def _solve(self, budget: Budget) -> tuple[Floats, Floats]: ...
