"""Branching. A decision only forbids things, so pricing keeps its form and staying home stays feasible."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, zip_longest

from trsp.solvers.exact.generation import ColumnGeneration
from trsp.solvers.master.columns import HOME, Column, Decisions, Step

Split = tuple[Decisions, Decisions]
_NOISE = 1e-6
_FEW_PIVOTS, _MANY_PIVOTS = 40, 400
_A_FINALIST = 8
"""One for so many candidates."""


def splits(solution: dict[Column, float], classes: int, tasks: int) -> Iterator[Split]:
    """Ways to split a fractional solution, most even first. Each half rules the solution out.

    There is none when no two of its routes share a task. The best of them then make a plan that is
    worth as much.
    """
    kinds = zip_longest(_by_class(solution, classes), _by_step(solution, tasks))
    return filter(None, chain.from_iterable(kinds))


def strongest(
    generation: ColumnGeneration,
    value: float,
    options: list[Split],
    scores: dict[Decisions, float],
    most: int,
) -> Split:
    """Strong branching in phases (Pessoa et al., 2020): the split whose halves lower the master most.

    Of the `most` candidates, half have the best `scores` from earlier nodes, and the others are new.
    Each gets a few pivots over the columns in hand, and the best of them get enough to finish.
    A score is kept under the split's first half, which is small and determines the other.
    """
    if len(options) == 1:
        return options[0]
    master, gap = generation.master, max(_NOISE, value - generation.proof.cutoff)
    probe = master.probe(generation.budget)

    def fall(half: Decisions, pivots: int) -> float:
        allowed = master.allowed & generation.obeying(master.routes, half)
        # A half that falls well below the best plan is closed, and a still lower one is no better.
        return min(1.5 * gap, max(_NOISE, value - probe(allowed, pivots)))

    def score(split: Split, pivots: int) -> float:
        return 0.0 if generation.budget.spent else fall(split[0], pivots) * fall(split[1], pivots)

    def last_score(split: Split) -> float:
        return scores[split[0]]

    tried = sorted((split for split in options if split[0] in scores), key=last_score, reverse=True)
    new = [split for split in options if split[0] not in scores]
    candidates = [*tried[: most // 2], *new, *tried[most // 2 :]][:most]
    scores |= {split[0]: score(split, _FEW_PIVOTS) for split in candidates}
    finalists = sorted(candidates, key=last_score, reverse=True)[: 1 + most // _A_FINALIST]
    chosen = max(finalists, key=lambda split: score(split, _MANY_PIVOTS))
    master.allow(master.allowed)
    return chosen


def _by_class(solution: dict[Column, float], classes: int) -> Iterator[Split]:
    """A task that several classes share is forbidden to the class that has most of it, or to all others."""
    shares: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for column, weight in solution.items():
        for task in column.order:
            shares[task][column.class_] += weight
    contested = [(max(share.values()), task) for task, share in shares.items() if len(share) > 1]
    for _, task in sorted(contested, key=lambda each: abs(each[0] - 0.5)):
        holder = max(shares[task], key=shares[task].__getitem__)
        others = frozenset((class_, task) for class_ in range(classes) if class_ != holder)
        yield Decisions(tasks=frozenset({(holder, task)})), Decisions(tasks=others)


def _by_step(solution: dict[Column, float], tasks: int) -> Iterator[Split]:
    """Within a class, two routes that share a task part ways somewhere. Forbid that step, or all its rivals.

    No branch names a member of the class, so twins do not multiply the tree.
    """
    flow: dict[Step, float] = defaultdict(float)
    for column, weight in solution.items():
        for step in column.steps:
            flow[step] += weight
    for step in sorted(flow, key=lambda each: abs(flow[each] - 0.5)):
        origin, destination = step
        rivals = {(origin, other) for other in range(HOME, tasks) if origin != HOME}
        rivals |= {(other, destination) for other in range(HOME, tasks) if destination != HOME}
        rivals.remove(step)
        if not rivals.isdisjoint(flow):
            yield Decisions(steps=frozenset({step})), Decisions(steps=frozenset(rivals))
