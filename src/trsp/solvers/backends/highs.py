"""HiGHS, through highspy."""

from collections.abc import Iterable
from concurrent.futures import wait
from dataclasses import replace
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from trsp.errors import SolverError
from trsp.solvers.backends import stand_in
from trsp.solvers.backends.background import in_background
from trsp.solvers.backends.base import (
    ABSOLUTE_GAP,
    INTEGRALITY,
    Expression,
    Matrix,
    Model,
    Outcome,
    PackingProgram,
    Probe,
)
from trsp.solvers.backends.stand_in.model import configure, expect
from trsp.solvers.budget import Budget
from trsp.solvers.route.arrays import Flags, Floats, Ints

VERSION = f"{highspy.HIGHS_VERSION_MAJOR}.{highspy.HIGHS_VERSION_MINOR}.{highspy.HIGHS_VERSION_PATCH}"

_POLL_SECONDS, _GRACE_SECONDS = 0.05, 1.0
_COURSE_STEP = 1.05
"""The bound moves at every node, so it is recorded only when the time has grown by this factor."""
_MANY_VARIABLES = 20_000
"""With more, the steps before HiGHS's search overrun its time limit by many seconds."""
_Status = highspy.HighsModelStatus
_SOLVED = (_Status.kOptimal, _Status.kModelEmpty)
_STOPPED = (_Status.kTimeLimit, _Status.kInterrupt)
_INFEASIBLE = (_Status.kInfeasible, _Status.kUnboundedOrInfeasible)  # The gains bound every objective.


def _maximising(highs: Any) -> Any:
    configure(highs, output_flag=False, threads=1)
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    return highs


def _finite(bound: float) -> float | None:
    return bound if np.isfinite(bound) else None


def _run(highs: Any, expected: tuple[Any, ...] = _SOLVED + _STOPPED) -> Any:
    if highs.run() == highspy.HighsStatus.kError:
        # A thread keeps the number of workers that it first ran with, until this reset.
        highspy.Highs.resetGlobalScheduler(True)
        highs.clearSolver()
        highs.run()
    status = highs.getModelStatus()
    if status not in expected:
        raise SolverError(f"HiGHS ended with the status '{highs.modelStatusToString(status)}'")
    return status


class HighsModel(Model):
    def __init__(self) -> None:
        super().__init__()
        self.gp, self.m = stand_in, stand_in.Model()
        self._highs = _maximising(self.m.highs)
        self._declared = highspy.HighsVarType.kInteger

    def start_from(self, values: Iterable[tuple[Expression, float]]) -> None:
        self._declare_integers(highspy.HighsVarType.kInteger)
        known = {variable.index: value for variable, value in values}
        self._highs.setSolution(len(known), np.array(list(known), np.int32), np.array(list(known.values())))
        # These take much of the time, and seldom improve on a start.
        heuristics = ("rins", "rens", "root_reduced_cost", "feasibility_jump")
        configure(self._highs, **{f"mip_heuristic_run_{name}": False for name in heuristics})

    def favour_branching(self) -> None:
        configure(self._highs, mip_pscost_minreliable=0, mip_allow_restart=False)
        configure(self._highs, mip_allow_cut_separation_at_nodes=False, mip_pool_soft_limit=1)

    def solve(self, budget: Budget, seed: int = 0, threads: int = 1, gap: float = ABSOLUTE_GAP) -> Outcome:
        highs = self._highs
        self._declare_integers(highspy.HighsVarType.kInteger)
        configure(highs, mip_rel_gap=0.0, mip_abs_gap=gap, mip_feasibility_tolerance=INTEGRALITY)
        configure(highs, random_seed=seed % 2**31, threads=threads)
        if highs.getNumCol() > _MANY_VARIABLES:
            configure(
                highs, presolve="off", mip_detect_symmetry=False, mip_heuristic_run_feasibility_jump=False
            )
        so_far = Outcome(None, None, 0)

        def record() -> None:
            nonlocal so_far
            so_far = replace(
                so_far, course=(*so_far.course, (budget.elapsed, so_far.objective, so_far.bound))
            )

        def keep(event: Any) -> None:
            nonlocal so_far
            self._values = event.data_out.mip_solution.tolist()
            so_far = replace(so_far, objective=event.data_out.objective_function_value)
            record()

        def watch(event: Any) -> None:
            nonlocal so_far
            news = event.data_out
            so_far = replace(so_far, bound=_finite(news.mip_dual_bound), nodes=max(0, news.mip_node_count))
            if not so_far.course or budget.elapsed > _COURSE_STEP * so_far.course[-1][0]:
                record()

        highs.cbMipInterrupt.subscribe(watch)
        highs.cbMipImprovingSolution.subscribe(keep)
        if (status := self._optimise(budget, highs.cbMipInterrupt)) is None:
            return so_far
        info = highs.getInfo()
        if status in _INFEASIBLE:
            return Outcome(None, -np.inf, max(0, info.mip_node_count))
        found = (
            status in _SOLVED or info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        )
        return Outcome(
            objective=info.objective_function_value if found else None,
            bound=_finite(info.mip_dual_bound) if info.mip_node_count >= 0 else None,
            nodes=max(0, info.mip_node_count),
            course=so_far.course,
        )

    def solve_relaxation(self, budget: Budget) -> float | None:
        self._declare_integers(highspy.HighsVarType.kContinuous)
        # For a linear programme the limit counts every earlier run too.
        status = self._optimise(budget, self._highs.cbSimplexInterrupt, self._highs.getRunTime())
        if status is None or status in _STOPPED:
            return None
        return -np.inf if status in _INFEASIBLE else float(self._highs.getObjectiveValue())

    def write(self, path: Path) -> None:
        self._declare_integers(highspy.HighsVarType.kInteger)
        for variable in self.m.getVars():
            self._highs.passColName(variable.index, variable.VarName)
        for index, constraint in enumerate(self.m.getConstrs()):
            self._highs.passRowName(index, constraint.ConstrName)
        expect(self._highs.writeModel(str(path)), "to write the model")

    def _declare_integers(self, kind: highspy.HighsVarType) -> None:
        self.m.update()
        if kind != self._declared:  # A change to the model would discard its start.
            whole = [each.index for each in self.m.getVars() if each.VType != stand_in.GRB.CONTINUOUS]
            self._highs.changeColsIntegrality(
                len(whole), np.array(whole, np.int32), np.full(len(whole), kind.value, np.uint8)
            )
            self._declared = kind

    def _optimise(self, budget: Budget, interrupts: Any, already_counted: float = 0.0) -> Any:
        """HiGHS's status, or None if it had to be left running: the model is then of no more use.

        Neither presolve nor the root node's LP can be interrupted.
        """
        configure(self._highs, time_limit=already_counted + budget.remaining)
        interrupts.subscribe(lambda event: event.interrupt(budget.spent))
        running = in_background(lambda: _run(self._highs, _SOLVED + _STOPPED + _INFEASIBLE), daemon=False)
        while not (running.done() or budget.spent):
            try:
                wait([running], _POLL_SECONDS)
            except KeyboardInterrupt:
                budget.interrupt()
        if not wait([running], _GRACE_SECONDS).done:
            return None
        self._highs.clearCallbacks()
        status = running.result()
        self._values = self._highs.getSolution().col_value
        return status


def _sparse(matrix: Matrix) -> tuple[int, Any, Any, Floats]:
    """The number of entries, where each line's start, their positions and their values."""
    lines, positions = np.nonzero(matrix)
    starts = np.searchsorted(lines, np.arange(len(matrix)))
    return (
        len(lines),
        starts.astype(np.int32),
        positions.astype(np.int32),
        matrix[lines, positions].astype(float),
    )


class HighsPacking(PackingProgram):
    def __init__(self, limits: Floats) -> None:
        super().__init__()
        self._highs = _maximising(highspy.Highs())  # type: ignore[no-untyped-call]
        configure(self._highs, presolve="off")
        none = np.empty(0, np.int32)
        self._highs.addRows(len(limits), np.full(len(limits), -np.inf), limits, 0, none, none, np.empty(0))

    def _add_columns(self, profits: Floats, columns: Matrix) -> None:
        count = len(profits)
        status = self._highs.addCols(
            count, profits, np.zeros(count), np.full(count, np.inf), *_sparse(columns)
        )
        expect(status, "a column")
        # New columns leave the last solution feasible, which suits the primal simplex method.
        configure(self._highs, simplex_strategy=4)

    def add_rows(self, rows: Matrix) -> None:
        count = len(rows)
        expect(self._highs.addRows(count, np.full(count, -np.inf), np.ones(count), *_sparse(rows)), "a row")
        configure(self._highs, simplex_strategy=1)

    def _delete_columns(self, columns: Ints) -> None:
        self._highs.deleteCols(len(columns), columns.astype(np.int32))

    def delete_rows(self, rows: Ints) -> None:
        self._highs.deleteRows(len(rows), rows.astype(np.int32))

    def _set_first_profits(self, profits: Floats) -> None:
        self._highs.changeColsCost(len(profits), np.arange(len(profits), dtype=np.int32), profits)

    def _set_optimality(self, tolerance: float) -> None:
        configure(self._highs, dual_feasibility_tolerance=tolerance)

    def allow(self, allowed: Flags) -> None:
        count = len(allowed)
        upper = np.where(allowed, np.inf, 0.0)
        self._highs.changeColsBounds(count, np.arange(count, dtype=np.int32), np.zeros(count), upper)
        configure(self._highs, simplex_strategy=1)

    def probe(self, budget: Budget) -> Probe:
        highs, basis = self._highs, self._highs.getBasis()

        def value(allowed: Flags, pivots: int) -> float:
            # The basis stays dual feasible, so the value falls with every pivot.
            self.allow(allowed)
            highs.setBasis(basis)
            configure(highs, simplex_iteration_limit=pivots)
            highs.run()
            configure(highs, simplex_iteration_limit=highspy.kHighsIInf)
            return float(self._unit * highs.getObjectiveValue())

        return value

    def _solve(self, budget: Budget) -> tuple[Floats, Floats]:
        configure(self._highs, time_limit=self._highs.getRunTime() + budget.remaining + 0.01)
        try:
            _run(self._highs)
        except SolverError:
            # A warm start can stall on a degenerate basis; the dual method from scratch does not.
            self._highs.clearSolver()
            configure(self._highs, simplex_strategy=1)
            _run(self._highs)
        solution = self._highs.getSolution()
        return np.array(solution.col_value), np.array(solution.row_dual)
