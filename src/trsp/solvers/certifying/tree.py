"""Branch-cut-and-price once more, knowing the optimum, and using only steps that the verifier can follow.

So there is no enumeration, no cut with a limited memory or on a technician, and no branching but on who
serves a task.
"""

import math
from typing import Any

import numpy as np

from trsp import verifier
from trsp.problem.instance import Instance
from trsp.solvers.backends.choice import SolverChoice
from trsp.solvers.budget import Budget
from trsp.solvers.certifying.hints import hints
from trsp.solvers.exact.branching import splits
from trsp.solvers.exact.generation import Branch, ColumnGeneration
from trsp.solvers.exact.ideas import Ideas
from trsp.solvers.exact.proof import Proof
from trsp.solvers.exact.tightening import add_cuts
from trsp.solvers.exact.tree import Start, prepare
from trsp.solvers.master.columns import Decisions
from trsp.solvers.master.restricted import Relaxation
from trsp.solvers.route.arrays import make_day
from trsp.solvers.route.orders import Order, Scheduler

Node = dict[str, Any]
_CLOSED = 0.6 * verifier.GAP
"""The rest of the gap is for rounding the duals, and for the verifier's tolerances."""
_ROUNDS_OF_CUTS, _CANDIDATES, _MEMORY = 20, 10, 2e9


class _Unending(Proof):
    """Column generation goes on to the optimal duals, since a leaf needs those that closed it."""

    cutoff = -math.inf


def write_tree(instance: Instance, orders: list[Order], choice: SolverChoice, budget: Budget) -> Node:
    day = make_day(instance)
    if not day.qualified.any():
        return {}
    # Each technician is a class, so that branching on who serves a task always ends.
    proof = _Unending(Scheduler(day), [[index] for index in range(len(orders))], orders, budget)
    generation = prepare(proof, Start(orders), choice, _MEMORY, 1, Ideas(ng_routes=False), map)
    if generation is None:
        raise TimeoutError
    return _Writer(instance, generation, proof.objective).node(Branch(Decisions(), math.inf))


class _Writer:
    def __init__(self, instance: Instance, generation: ColumnGeneration, objective: float) -> None:
        self.instance, self.generation, self.master = instance, generation, generation.master
        self.objective = objective

    def node(self, branch: Branch) -> Node:
        self.generation.enter(branch)
        for round_ in range(_ROUNDS_OF_CUTS + 1):
            relaxation = self.relax(branch)
            if relaxation.value <= self.objective + _CLOSED:
                return self.leaf(branch, relaxation)
            if round_ == _ROUNDS_OF_CUTS or not add_cuts(
                self.generation, branch, relaxation, on_technicians=False
            ):
                break
        found = splits(relaxation.solution, len(self.master.classes), self.master.tasks)
        options = [split for split in found if split[0].tasks][:_CANDIDATES]
        verifier.require(options, f"the plan is not optimal: another is worth {relaxation.value:,.2f}")
        split = options[0]
        [(technician, task)] = split[0].tasks
        no, yes = branch.halves(split)
        question = {
            "technician": self.instance.technicians[technician].id,
            "task": self.instance.tasks[task].id,
        }
        return question | {"yes": self.node(yes), "no": self.node(no)}

    def relax(self, branch: Branch) -> Relaxation:
        """The master's optimum. Exact pricing can only raise it, so it is spared while the branch is open."""
        while True:
            relaxation = self.generation.converge_quickly(branch)
            is_open, columns = relaxation.value > self.objective + _CLOSED, self.master.added
            if not is_open:
                self.generation.price_exactly(branch, relaxation.duals, tolerance=0.0)
            if self.generation.budget.spent:
                raise TimeoutError
            if columns == self.master.added:
                return relaxation

    def leaf(self, branch: Branch, relaxation: Relaxation) -> Node:
        instance, master = self.instance, self.master
        ids, duals = [task.id for task in instance.tasks], relaxation.duals.round(4)
        for_tasks, for_cuts = np.split(duals, [master.tasks])
        best = master.best_known(duals)
        # The higher a claim, the sooner the verifier's search ends. So the technicians share all the room.
        best += (self.objective + 0.95 * verifier.GAP - duals.sum() - best.sum()) / len(best)
        day, crew = self.generation.proof.scheduler.day, [who.id for who in instance.technicians]
        barred = [[task for who, task in branch.decisions.tasks if who == each] for each in range(len(crew))]
        leaf = {
            "duals": {task: dual for task, dual in zip(ids, for_tasks.tolist(), strict=True) if dual},
            "cuts": [
                {"tasks": [ids[task] for task in cut.tasks], "dual": dual}
                for cut, dual in zip(master.cuts, for_cuts.tolist(), strict=True)
                if dual
            ],
            "best": {name: math.floor(1e4 * value) / 1e4 for name, value in zip(crew, best, strict=True)},
            "multipliers": {
                name: found
                for index, name in enumerate(crew)
                if (found := hints(instance, day, index, barred[index], for_tasks, best[index]))
            },
        }
        return {key: value for key, value in leaf.items() if value}
