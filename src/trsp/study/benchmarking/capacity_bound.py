"""An upper bound for instances that are too large for branch-and-price."""

import math
from collections import Counter
from typing import Any

import highspy
import numpy as np

from trsp.errors import SolverError
from trsp.problem.instance import Instance


def capacity_bound(instance: Instance) -> float:
    """The optimum of a linear programme, for an instance in `x` and `y`.

    Technicians of the same pace, fixed cost and shift pool their minutes, and may be hired in fractions. The
    whole crew pools its overtime, kilometres and parts. Any fraction of a task may be served. It uses its
    duration, its parts, and half of each of the two shortest legs that could touch it. Windows, breaks and
    depot stops are dropped, so no plan is worth more.
    """
    crew, tasks, weights, km = instance.technicians, instance.tasks, instance.weights, _least_km(instance)
    profits = weights.gain * np.array([task.gain for task in tasks]) - weights.distance * km
    durations = np.array([task.duration for task in tasks])
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.silent()
    objective, shares, overtimes = [], [], []
    pools = Counter((each.pace, each.fixed_cost, each.shift[1] - each.shift[0]) for each in crew)
    for (pace, fixed_cost, shift), members in pools.items():
        share = highs.addVariables(len(tasks))
        hired, overtime = highs.addVariable(ub=members), highs.addVariable()
        minutes = pace * durations + 60 * km / instance.speed
        highs.addConstr(highs.qsum(share * minutes) <= shift * hired + overtime)
        objective += [highs.qsum(share * profits), -fixed_cost * hired, -weights.overtime * overtime]
        shares.append(share)
        overtimes.append(overtime)
    served = sum(shares[1:], shares[0])
    for task, share in zip(tasks, served, strict=True):
        highs.addConstr(share <= int(task.technicians != ()))
    highs.addConstr(highs.qsum(served * km) <= sum(_or_unlimited(each.max_distance) for each in crew))
    highs.addConstr(highs.qsum(overtimes) <= sum(_or_unlimited(each.max_overtime) for each in crew))
    for part in sorted({part for task in tasks for part in task.parts}):
        held = sum(each.stock.get(part, 0) + each.refilled_stock.get(part, 0) for each in crew)
        highs.addConstr(highs.qsum(served * np.array([task.parts.get(part, 0.0) for task in tasks])) <= held)
    highs.maximize(highs.qsum(objective))
    if (status := highs.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
        raise SolverError(
            f"{instance.name}: the capacity bound was not found: {highs.modelStatusToString(status)}"
        )
    return math.ceil(100 * float(highs.getObjectiveValue())) / 100


def _or_unlimited(limit: float | None) -> float:
    return math.inf if limit is None else limit


def _least_km(instance: Instance) -> np.ndarray:
    """A task lies between two different stops, of which one may be a route's start and one its end."""
    crew = instance.technicians
    places = [*instance.tasks, *instance.depots, *crew, *(each.end or each for each in crew)]
    points = np.array([complex(place.x or 0, place.y or 0) for place in places])
    legs = np.abs(points[: len(instance.tasks), None] - points)
    np.fill_diagonal(legs, np.inf)
    return np.asarray(np.partition(legs, 1, axis=1)[:, :2].mean(axis=1))
