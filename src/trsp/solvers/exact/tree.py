"""The outline of branch-cut-and-price."""

import math
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from trsp.solvers.backends.base import ABSOLUTE_GAP
from trsp.solvers.backends.choice import SolverChoice
from trsp.solvers.budget import Budget
from trsp.solvers.exact.generation import Branch, ColumnGeneration, Each, OutOfMemoryError
from trsp.solvers.exact.graph import bytes_for_graph
from trsp.solvers.exact.ideas import Ideas
from trsp.solvers.exact.node import Explorer
from trsp.solvers.exact.pricing import Pricer
from trsp.solvers.exact.proof import Proof
from trsp.solvers.master.columns import Decisions, identical_technicians
from trsp.solvers.master.restricted import Box, Master
from trsp.solvers.route import accounts
from trsp.solvers.route.arrays import NO_DEPOT, DayArrays
from trsp.solvers.route.orders import Order, Scheduler, Solution

_GRAPH_SHARE, _LABEL_SHARE, _LIST_SHARE, _TREE_SHARE = 0.3, 0.4, 0.15, 0.1
"""Of the memory budget. The graphs seldom need theirs, which leaves room for Python and the master."""
_BYTES_TO_LIST_A_ROUTE, _MOST_LISTED = 250, 700_000
_LONG_ROUTE, _LONG_SHIFT = 12, 30
"""In tasks."""
_FIRST_RADIUS = 0.15
"""Of the mean cost of serving a task."""


class Start(NamedTuple):
    """What the heuristic gives the search."""

    orders: list[Order]
    routes: Iterable[tuple[int, Order]] = ()
    """The first columns, each with its technician."""


def branch_and_price(
    day: DayArrays,
    start: Start,
    choice: SolverChoice,
    megabytes: float,
    threads: int,
    ideas: Ideas,
    budget: Budget,
) -> Solution:
    """Improve on the start, or prove it optimal."""
    proof = Proof(Scheduler(day), identical_technicians(day), start.orders, budget)
    memory, threads, note = 1e6 * megabytes, min(threads, len(proof.classes)), ""
    if ideas.ng_routes is None:
        ideas = ideas._replace(ng_routes=_suits_ng_routes(proof))
    try:
        with ThreadPoolExecutor(threads) as pool:
            each = pool.map if threads > 1 else map
            if proof.bound > proof.cutoff and (
                generation := prepare(proof, start, choice, memory, threads, ideas, each)
            ):
                most_listed = min(_MOST_LISTED, int(_LIST_SHARE * memory / _BYTES_TO_LIST_A_ROUTE))
                # Short routes settle the duals soon enough, and the first box is blind to paid waiting.
                box = _first_box(proof) if ideas.box and ideas.ng_routes and not _pays_for_time(day) else None
                root = Branch(Decisions(), proof.bound, box)
                _search(Explorer(generation, ideas, most_listed), root, _TREE_SHARE * memory)
                if proof.bound > proof.cutoff + ABSOLUTE_GAP and not budget.spent:
                    note = "The day's numbers are so large that rounding keeps the last of the gap open."
    except OutOfMemoryError:
        note = f"A proof needs more memory than the budget of {megabytes:g} MB."
    proof.finish()
    return Solution(
        proof.orders, proof.bound - proof.offset, proof.counts() | {"course": proof.course}, choice, note
    )


def _search(explorer: Explorer, branch: Branch, memory: float) -> None:
    """Best first, by the value of the parent's relaxation. Depth first while the tree exceeds `memory`."""
    generation, proof = explorer.generation, explorer.proof
    waiting: list[Branch] = []
    closed = elsewhere = unpriced = -math.inf
    generation.on_bound = lambda: proof.cap(max(branch.bound, elsewhere))
    proof.counts = lambda: {
        "columns": generation.master.added,
        "nodes": explorer.nodes,
        "labels": generation.labels,
    }
    while True:
        try:
            halves = explorer.explore(branch) if branch.bound > proof.cutoff else None
        except OutOfMemoryError:  # Its bound stands, and the other branches may still hold better plans.
            halves, unpriced = None, max(unpriced, branch.bound)
        if proof.budget.spent:
            return
        if halves is None:
            closed = max(closed, branch.bound)
        else:
            waiting[:0] = branch.halves(halves)
        if not waiting:
            proof.cap(closed)
            if unpriced > proof.cutoff:
                raise OutOfMemoryError
            return
        is_large = sum(each.bytes for each in waiting) > memory
        branch = waiting.pop(0 if is_large else int(np.argmax([each.value for each in waiting])))
        elsewhere = max([closed, *(each.bound for each in waiting)])


def route_lp_bound(day: DayArrays, start: list[Order], choice: SolverChoice, megabytes: float) -> float:
    """The optimum of the route model's linear relaxation, to compare with those of the arc models."""
    proof = Proof(Scheduler(day), identical_technicians(day), start, Budget())
    root = Branch(Decisions(), math.inf)
    generation = prepare(proof, Start(start), choice, 1e6 * megabytes, 1, Ideas(ng_routes=False), map)
    assert generation is not None
    proof.granularity = 0  # No rounding down to a whole objective.
    columns = -1
    while columns < generation.master.added and not generation.is_over(root):
        duals = generation.converge_quickly(root).duals
        columns = generation.master.added
        generation.price_exactly(root, duals, tolerance=0.0)
    return root.bound - proof.offset


def prepare(
    proof: Proof, start: Start, choice: SolverChoice, memory: float, threads: int, ideas: Ideas, each: Each
) -> ColumnGeneration | None:
    """The master and a pricer for each class, or None if time runs out first."""
    day, classes, budget = proof.scheduler.day, proof.classes, proof.budget
    graphs = sum(bytes_for_graph(int(day.qualified[members[0]].sum())) for members in classes)
    if graphs > _GRAPH_SHARE * memory:
        raise OutOfMemoryError
    pricers, able = [], np.zeros(len(day.tasks))
    for class_, members in enumerate(classes):
        if budget.spent:
            return None
        pricers.append(Pricer(day, class_, members[0], ideas, _LABEL_SHARE * memory / threads, budget.stop))
        able[pricers[-1].tasks] += len(members)
    # An ng-route alone can serve a task twice.
    master = Master(proof.scheduler, classes, able > (0 if ideas.ng_routes else 1), choice)
    master.add_routes([*enumerate(proof.orders), *start.routes])
    return ColumnGeneration(master, pricers, proof, each)


def _suits_ng_routes(proof: Proof) -> bool:
    """Breaks and a depot keep labels apart, whatever they forget, so with those only long routes gain."""
    day, lengths = proof.scheduler.day, np.array([len(order) for order in proof.orders])
    crew, are_long = day.technicians, lengths @ lengths > _LONG_ROUTE * lengths.sum()
    if _pays_for_time(day):  # The best routes are then short, but pricing must rule out the long ones.
        shift = (crew["shift_end"] - crew["shift_start"]).mean()
        are_long |= shift > _LONG_SHIFT * day.tasks["duration"].mean()
    return bool(are_long or not (crew["breaks"].any() or (crew["depot"] != NO_DEPOT).any()))


def _pays_for_time(day: DayArrays) -> bool:
    return bool(accounts.per_minute(day.technicians).any())


def _first_box(proof: Proof) -> Box | None:
    """A guess at the duals from the best plan: a task's prize, less its service and its share of the rest."""
    day, centre = proof.scheduler.day, np.zeros(len(proof.scheduler.day.tasks))
    service = accounts.least_cost(day.technicians[0], 0.0, day.tasks["duration"], 1)
    margin = day.tasks["prize"] - service
    for technician, order in enumerate(proof.orders):
        if tasks := list(order):
            home = day.technicians[technician]["home"]
            km = day.km[(home, *order), (*order, home)] + 1e-9
            near = km[1:] + km[:-1]
            shares = (proof.scheduler.cost(technician, order) - service[tasks].sum()) * near / near.sum()
            centre[tasks] = np.maximum(0.0, margin[tasks] - shares)
    radius = _FIRST_RADIUS * abs(float((margin - centre).mean())) + 1e-3
    return Box(centre, radius) if any(proof.orders) else None
