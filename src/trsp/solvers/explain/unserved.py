"""Why a task is left out: each technician is tried on it alone, and the one who gets furthest answers."""

from copy import copy

import numpy as np

from trsp.problem.fields import clock
from trsp.problem.instance import Instance
from trsp.problem.plan import Reason, Unserved
from trsp.solvers.explain import obstacles
from trsp.solvers.master.columns import identical_technicians
from trsp.solvers.route.arrays import Ints
from trsp.solvers.route.orders import Order, Scheduler


def explain_unserved(instance: Instance, scheduler: Scheduler, orders: list[Order]) -> tuple[Unserved, ...]:
    served = {task for order in orders for task in order}
    # One answers for all who are alike.
    crew = np.array([members[0] for members in identical_technicians(scheduler.day)], np.int64)
    return tuple(
        explain(instance, scheduler, task, crew) for task in range(len(instance.tasks)) if task not in served
    )


def explain(instance: Instance, scheduler: Scheduler, task: int, crew: Ints | None = None) -> Unserved:
    day = scheduler.day
    crew = np.flatnonzero(day.qualified[:, task]) if crew is None else crew[day.qualified[crew, task]]
    if not (free := day.technicians["max_tasks"][crew] > 0).any() and len(crew):
        detail = f"{instance.technicians[crew[0]].id} has no room for it under their max_tasks."
        return Unserved(id=instance.tasks[task].id, reason="no_time", detail=detail)
    crew = crew[free]
    nearest_first = crew[day.km[day.technicians["home"][crew], task].argsort(kind="stable")]
    found = obstacles.furthest(day, nearest_first, np.array([task], np.int64), scheduler.scratch)
    reason, detail = _in_words(instance, scheduler, task, *found)
    return Unserved(id=instance.tasks[task].id, reason=reason, detail=detail)


def _in_words(
    instance: Instance, scheduler: Scheduler, task: int, obstacle: int, technician: int, figure: float
) -> tuple[Reason, str]:
    if obstacle == obstacles.SKILL:
        return "no_skill", _nobody_qualified(instance, task)
    who, job = scheduler.day.technicians[technician], scheduler.day.tasks[task]
    name, gain = instance.technicians[technician].id, job["gain"]
    match obstacle:
        case obstacles.PARTS:
            return "no_parts", _lack_of_parts(instance, technician, task)
        case obstacles.RANGE if figure == np.inf:
            return "too_far", f"The matrices have no way there and back for {name}."
        case obstacles.RANGE:
            km, limit = _beside(figure, who["max_km"]), who["max_km"]
            return "too_far", f"The shortest round trip is {km} km ({name}); the limit is {limit:g}."
        case obstacles.WINDOW:
            there, closes = clock(np.ceil(figure)), clock(job["closes"])
            return "no_time", f"{name} can be there at {there}; its last window closes at {closes}."
        case obstacles.SHIFT:
            home, latest = clock(np.ceil(figure)), clock(who["latest_home"])
            return "no_time", f"{name} would be home at {home}, and must be by {latest}."
        case obstacles.BREAKS if (least := _least_working_time(scheduler, technician, task)) < np.inf:
            minutes, limit = _beside(least, who["max_working_time"]), who["max_working_time"]
            return "no_time", f"With it alone, {name} would work {minutes} min; the limit is {limit:g}."
        case obstacles.BREAKS:
            duty = "take their required breaks" if who["required_breaks"] else "keep all their limits"
            return "no_time", f"With it alone, {name} could not {duty}."
        case obstacles.COST:
            cost = _beside(figure, gain)
            return "not_worth_it", f"It gains {gain:g}, and the cheapest trip to it costs {cost} ({name})."
    alone = f"{name} could serve it alone, for a net gain of {gain - figure:.0f}"
    return "outcompeted", f"{alone}, but no way was found to fit it in that improves the plan."


def _least_working_time(scheduler: Scheduler, technician: int, task: int) -> float:
    """Of a route to the task alone, with no cap on it."""
    crew, uncapped = scheduler.day.technicians.copy(), copy(scheduler)
    for name in (name for name in crew.dtype.names or () if name.endswith("_cost")):
        crew[name] = name == "working_time_cost"
    crew["max_working_time"] = np.inf
    uncapped.day = scheduler.day._replace(technicians=crew)
    return uncapped.cost(technician, [task])


def _nobody_qualified(instance: Instance, task: int) -> str:
    job = instance.tasks[task]
    if not instance.technicians:
        return "There are no technicians."
    if job.technicians == ():
        return "Its list of technicians is empty."
    who = "No technician" if job.technicians is None else "No technician on its list"
    return f"{who} has the skill{'s' * (len(job.skills) > 1)} {' and '.join(job.skills)}."


def _lack_of_parts(instance: Instance, technician: int, task: int) -> str:
    person, job = instance.technicians[technician], instance.tasks[task]
    most = person.stock if person.depot is None else person.refilled_stock
    for part, needed in job.parts.items():
        if needed > (held := most.get(part, 0)):
            return f"It needs {needed} of the part {part}; the van of {person.id} has at most {held}."
    return f"It needs a special part, and {person.id} has no depot to fetch it from."


def _beside(value: float, limit: float) -> str:
    """`value` with the fewest decimals that still show it to be above `limit`."""
    return next(
        (f"{value:.{digits}f}" for digits in range(7) if round(value, digits) > limit), f"{value:.7f}"
    )
