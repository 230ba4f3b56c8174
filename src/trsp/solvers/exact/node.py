"""The work at one node of the tree: price, run the primal heuristics, enumerate, cut, and close or branch."""

from dataclasses import replace
from itertools import islice

from trsp.solvers.exact.branching import Split, splits, strongest
from trsp.solvers.exact.enumeration import Part, close_gap, known_routes, shorten_list
from trsp.solvers.exact.generation import Branch, ColumnGeneration, OutOfMemoryError, Pricing
from trsp.solvers.exact.ideas import Ideas
from trsp.solvers.exact.tightening import add_cuts, forbid_cycles, roll_back_cuts
from trsp.solvers.master.columns import Decisions
from trsp.solvers.master.cuts import Cut
from trsp.solvers.master.restricted import Relaxation

_OPTIONS, _CANDIDATES, _CANDIDATES_IF_LISTED = 100, 60, 16
"""For strong branching. A node with a list of routes is cheap, and so worth less care."""
_NODES_TO_DIVE, _NODES_BETWEEN_DIVES = 40, 6
_COLUMNS_HANDED_DOWN = 600
_TOLERANCE = 0.1
"""Of the gap. Neither cuts nor an enumeration need the very best duals."""
_SLOW_PROGRESS = 0.05
"""A round of cuts that closes less of the gap is the last."""
_DEAR_PRICING = 500_000
"""Cuts make pricing dearer. Once it takes so many labels, branching is the better buy."""
_DEAR_BEFORE_A_LIST = 40_000
"""The table of completion bounds is blind to cuts, so they bring a list of elementary routes no nearer."""


class Explorer:
    def __init__(self, generation: ColumnGeneration, ideas: Ideas, most_listed: int) -> None:
        self.generation, self.master, self.proof = generation, generation.master, generation.proof
        self.nodes = self._next_dive = 0
        self._ideas, self._most_listed = ideas, most_listed
        self._dear_labels = (
            _DEAR_BEFORE_A_LIST if ideas.enumeration and not ideas.ng_routes else _DEAR_PRICING
        )
        self._scores: dict[Decisions, float] = {}

    def explore(self, branch: Branch) -> Split | None:
        """Close a branch, or else return the two halves to split it into."""
        generation, master, proof = self.generation, self.master, self.proof
        self.nodes += 1
        generation.enter(branch)
        values: list[float] = []
        is_dear = False
        while not generation.is_over(branch):
            columns, relaxation = master.added, generation.converge_quickly(branch)
            if generation.is_over(branch):
                break
            options = splits(relaxation.solution, len(master.classes), master.tasks)
            first, labels = next(options, None), generation.labels
            tolerance = _TOLERANCE * max(0.0, relaxation.value - proof.cutoff) if first else 0.0
            try:
                pricing = generation.price_exactly(branch, relaxation.duals, tolerance)
            except OutOfMemoryError:
                if not branch.cuts:
                    raise
                roll_back_cuts(generation, branch, relaxation)
                pricing, is_dear = None, True
            if pricing is None:
                continue
            is_dear |= generation.labels - labels > self._dear_labels
            nodes, was_listed = self.nodes, branch.listed is not None
            self._narrow(branch, pricing)
            if generation.is_over(branch) or self.nodes > nodes:  # Diving has moved the master.
                continue
            if branch.listed is not None and not was_listed:
                branch.cuts, values = _never_forgetting(branch.cuts), []
                is_dear = False
                generation.enter(branch)
            elif first and relaxation.value > proof.cutoff:
                values.append(relaxation.value)
                if is_dear or not self._tighten(branch, relaxation, values):
                    return self._split(branch, relaxation, [first, *islice(options, _OPTIONS)])
            elif columns == master.added:  # Only rounding keeps the branch open. Its bound stands as it is.
                break
        return None

    def _split(self, branch: Branch, relaxation: Relaxation, options: list[Split]) -> Split:
        self.master.trim(relaxation.duals, _COLUMNS_HANDED_DOWN)
        branch.columns, branch.value = list(self.master.profit), relaxation.value
        most = _CANDIDATES if branch.listed is None else _CANDIDATES_IF_LISTED
        options = options if self._ideas.strong_branching else options[:1]
        return strongest(self.generation, relaxation.value, options, self._scores, most)

    def _narrow(self, branch: Branch, pricing: Pricing) -> None:
        """Combine the known routes into a plan, and rule out what no better plan can use."""
        generation = self.generation
        if self.nodes.bit_count() == 1 and not generation.is_over(branch):
            generation.combine_columns(pricing.duals)
        if generation.is_over(branch):
            return
        if branch.listed is not None:
            shorten_list(generation, branch, pricing)
            return
        if not self._ideas.enumeration:
            return
        is_worth_a_try = generation.gap(pricing) <= branch.enumerable
        if is_worth_a_try and (part := close_gap(generation, branch, pricing, self._most_listed)):
            self._dive(part, branch)
        elif self.nodes >= self._next_dive and branch.listed is None and not generation.is_over(branch):
            self._dive(known_routes(self.master), branch)

    def _dive(self, part: Part, branch: Branch) -> None:
        """Search a part of the branch's routes, depth first and not for long, for a plan and for a bound."""
        columns, last_node, bound = list(self.master.profit), self.nodes + _NODES_TO_DIVE, part.ceiling
        waiting = [replace(branch, listed=part.listed, cuts=_never_forgetting(branch.cuts))]
        while waiting and self.nodes < last_node and not self.generation.is_over(branch):
            below = waiting.pop()
            if split := self.explore(below):
                waiting += below.halves(split)
            else:
                bound = max(bound, below.bound)
        branch.bound = min(branch.bound, max([bound, *(each.bound for each in waiting)]))
        if part.ceiling <= self.proof.cutoff:  # With a better plan, the list covers the gap after all.
            branch.listed, branch.cuts = part.listed, _never_forgetting(branch.cuts)
        branch.columns, self._next_dive = columns, self.nodes + _NODES_BETWEEN_DIVES + self.nodes // 4
        self.generation.enter(branch)

    def _tighten(self, branch: Branch, relaxation: Relaxation, values: list[float]) -> bool:
        """Forbid cycles and add cuts while that pays. `values` are the relaxation's, round by round."""
        progress = (
            (values[-2] - values[-1]) / max(1e-9, values[-2] - self.proof.cutoff) if values[1:] else 1.0
        )
        cyclic = forbid_cycles(self.generation, relaxation)
        if cyclic > 0.1 * sum(relaxation.solution.values()) and progress > 2 * _SLOW_PROGRESS:
            return True
        if progress < _SLOW_PROGRESS and len(values) > (3 if branch.decisions == Decisions() else 1):
            return False
        return (self._ideas.cuts and add_cuts(self.generation, branch, relaxation)) or cyclic > 0


def _never_forgetting(cuts: list[Cut]) -> list[Cut]:
    """In a list of routes, cuts need no limit on their memory."""
    return list(dict.fromkeys(Cut(cut.tasks) for cut in cuts))
