"""Subset-row cuts (Jepsen et al., 2008): of any three tasks, at most one route of a plan serves two or more.

A technician who is a class alone also has a row with a limit of 1, and so may stand for one of the tasks.
A cut may have a limited *memory* (Pecin et al., 2017). A route that serves a task outside it forgets what it
has counted, which weakens the cut but lets many more labels be compared.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from trsp.solvers.backends.base import Matrix
from trsp.solvers.master.columns import HOME
from trsp.solvers.master.routes import Routes
from trsp.solvers.route.arrays import Flags


class Cut(NamedTuple):
    tasks: tuple[int, ...]
    """One may be the `start_of` a class. The cut then forgets nothing."""
    memory: frozenset[int] | None = None
    """It includes `tasks`. None is every task."""


def start_of(class_: Any) -> Any:
    """The place that a class's routes visit first, as cuts count. Like HOME, it indexes from the end."""
    return HOME - 1 - class_


def cut_tables(cuts: Sequence[Cut], tasks: int, classes: int) -> tuple[Flags, Flags]:
    """[place, cut]: whether the place is one of the cut's three tasks, and whether it is in its memory."""
    counted, remembered = np.zeros((2, tasks + classes + 1, len(cuts)), bool)
    for index, cut in enumerate(cuts):
        counted[cut.tasks, index] = True
        remembered[slice(None) if cut.memory is None else list(cut.memory), index] = True
    return counted, remembered


def coefficients(routes: Routes, counted: Flags, remembered: Flags) -> Matrix:
    """[route, cut]: one for every second visit that is counted."""
    total = np.zeros((len(routes.visits), counted.shape[1]), np.int16)
    odd = counted[start_of(routes.class_)]
    for place in routes.visits.T if total.size else ():
        odd &= remembered[place]
        total += odd & counted[place]
        odd ^= counted[place]
    return total
