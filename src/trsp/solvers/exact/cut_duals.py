"""What the duals of the cuts charge a route, visit by visit.

A route under way carries a bit for each cut, which is set while it has counted an odd number of visits.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trsp.solvers.master.cuts import Cut, cut_tables, start_of
from trsp.solvers.route.arrays import Floats, Ints
from trsp.solvers.route.bits import Bits, packed
from trsp.solvers.route.compiled import inline_kernel, lowest_bit


class CutDuals(NamedTuple):
    dual: Floats  # [cut], for those that charge anything
    counted: Bits  # [place]: the cuts that count a visit there
    remembered: Bits  # [place]: the cuts that do not forget there

    @classmethod
    def of(cls, cuts: Sequence[Cut], duals: Floats, tasks: int, classes: int) -> "CutDuals":
        charging = np.flatnonzero(duals > 0)
        words = -(-len(charging) // 64)
        tables = cut_tables([cuts[index] for index in charging.tolist()], tasks, classes)
        return cls(duals[charging], *(packed(table)[:, :words].copy() for table in tables))

    def at(self, tasks: Ints, class_: int) -> "CutDuals":
        """For the places of a class's graph: its tasks, and then home."""
        places = np.append(tasks, start_of(class_))
        return CutDuals(self.dual, self.counted[places], self.remembered[places])

    def for_endings(self) -> "CutDuals":
        """A route's start has counted its technician, so its end must not."""
        counted = self.counted.copy()
        counted[-1] = 0
        return self._replace(counted=counted)

    def never_forgetting(self) -> "CutDuals":
        """A route then pays for its set of tasks, in whatever order. It pays no less than before."""
        return self._replace(remembered=~np.zeros_like(self.remembered))


@inline_kernel
def total(cut_duals: CutDuals, word: int, cuts: np.uint64) -> float:
    amount = 0.0
    while cuts:
        amount += cut_duals.dual[64 * word + lowest_bit(cuts)]
        cuts &= cuts - np.uint64(1)
    return amount


@inline_kernel
def charge(cut_duals: CutDuals, task: int, odd: Bits, odd_after: Bits) -> float:
    """What a visit to `task` costs a route with the bits `odd`. `odd_after` receives its next bits."""
    amount = 0.0
    for word in range(cut_duals.counted.shape[1]):
        kept, counted = odd[word] & cut_duals.remembered[task, word], cut_duals.counted[task, word]
        odd_after[word] = kept ^ counted
        amount += total(cut_duals, word, kept & counted)
    return amount
