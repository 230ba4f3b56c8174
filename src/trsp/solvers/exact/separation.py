"""Finding the subset-row cuts that a fractional solution breaks."""

from collections import Counter
from itertools import pairwise

import numpy as np

from trsp.solvers.master.columns import Column
from trsp.solvers.master.cuts import Cut, start_of
from trsp.solvers.master.routes import Routes

_LEAST_EXCESS = 0.03
_MOST_ON_A_TASK = 4


def broken_triples(
    solution: dict[Column, float], tasks: int, loners: list[int], most: int
) -> list[tuple[int, ...]]:
    """Three tasks each, of which routes of total weight above 1 serve two. The worst come first.

    One of the three may instead be a class among the `loners`, which have one member.
    """
    fractional = {column: weight for column, weight in solution.items() if weight < 1 - 1e-6}
    weights = np.array(list(fractional.values()))
    known, places = Routes.of(list(fractional), weights.tolist()), [*range(tasks), *map(start_of, loners)]
    serves = np.hstack([known.counts(tasks) > 0, known.class_[:, None] == loners]).astype(float)
    together = (weights[:, None] * serves).T @ serves
    found: list[tuple[float, int, int, int]] = []
    for first in np.flatnonzero(serves[:, :tasks].any(axis=0)).tolist():
        routes = serves[:, first] > 0
        later, pairs = serves[routes, first + 1 :], together[first, first + 1 :]
        all_three = (weights[routes, None] * later).T @ later
        weight = np.triu(pairs + pairs[:, None] + together[first + 1 :, first + 1 :] - 2 * all_three, 1)
        for second, third in np.argwhere(weight > 1 + _LEAST_EXCESS).tolist():
            found.append((-round(weight[second, third], 6), first, first + 1 + second, first + 1 + third))
    chosen: list[tuple[int, ...]] = []
    uses: Counter[int] = Counter()
    for _, *triple in sorted(found):
        if len(chosen) < most and all(uses[task] < _MOST_ON_A_TASK for task in triple):
            chosen.append(tuple(places[each] for each in triple))
            uses.update(triple)
    return chosen


def with_least_memory(triple: tuple[int, ...], solution: dict[Column, float], known: list[Cut]) -> Cut:
    """A cut that remembers enough to count the routes of `solution`, and all that `known` ones do."""
    memory = set(triple).union(*(cut.memory or () for cut in known if cut.tasks == triple))
    for column in solution:
        visits = [position for position, task in enumerate(column.order) if task in triple]
        if len(visits) > 1:
            first, second = min(pairwise(visits), key=lambda pair: pair[1] - pair[0])
            memory.update(column.order[first:second])
    return Cut(triple, frozenset(memory))
