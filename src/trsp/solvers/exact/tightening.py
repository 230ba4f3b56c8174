"""Lowering a branch's relaxation without splitting it: no more cycles, and more cuts."""

import numpy as np

from trsp.solvers.exact.generation import Branch, ColumnGeneration
from trsp.solvers.exact.separation import broken_triples, with_least_memory
from trsp.solvers.master.cuts import Cut
from trsp.solvers.master.restricted import Relaxation

_CUTS_A_ROUND, _MOST_CUTS = 40, 380


def forbid_cycles(generation: ColumnGeneration, relaxation: Relaxation) -> float:
    """Widen the memories against the solution's cycles. Returns the weight of the routes that had one."""
    cyclic = {column: weight for column, weight in relaxation.solution.items() if column.has_cycle}
    if cyclic:
        for pricer in generation.pricers:
            pricer.search.forbid([cycle for column in cyclic for cycle in pricer.cycles(column.order)])
        kept = [
            not (column.has_cycle and pricer.search.forbids(pricer.cycles(column.order)))
            for column in generation.master.profit
            for pricer in [generation.pricers[column.class_]]
        ]
        generation.master.keep(np.array(kept))
    return sum(cyclic.values())


def add_cuts(
    generation: ColumnGeneration, branch: Branch, relaxation: Relaxation, on_technicians: bool = True
) -> bool:
    """Exchange the cuts that charge nothing for some that are violated. Returns whether any are."""
    master, solution = generation.master, relaxation.solution
    kept = [cut for cut, dual in zip(master.cuts, relaxation.duals[master.tasks :], strict=True) if dual > 0]
    limited = branch.listed is None and generation.pricers[0].search.forgets
    loners = np.flatnonzero(master.sizes == 1).tolist() if on_technicians and not limited else []
    triples = broken_triples(solution, master.tasks, loners, min(_CUTS_A_ROUND, _MOST_CUTS - len(kept)))
    if triples:
        new = [with_least_memory(each, solution, master.cuts) if limited else Cut(each) for each in triples]
        branch.cuts = [cut for cut in kept if cut.tasks not in triples] + new
        master.set_cuts(branch.cuts)
    return bool(triples)


def roll_back_cuts(generation: ColumnGeneration, branch: Branch, relaxation: Relaxation) -> None:
    """They have made pricing too dear (Pecin et al., 2017). Keep the half that charge most."""
    master = generation.master
    ranked = np.argsort(-relaxation.duals[master.tasks :], kind="stable")
    branch.cuts = [master.cuts[index] for index in ranked[: len(ranked) // 2]]
    master.set_cuts(branch.cuts)
