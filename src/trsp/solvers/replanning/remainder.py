"""The rest of a day as a smaller day, which has the same optimum less a constant.

Each technician starts where their committed stops end, with the stock, range and breaks that are left. The
smaller day always has matrices, and a first leg includes the wait until the technician may set off.
Two kinds of dummy task say what a day's fields cannot.

- A *site* stands for the task at which a technician is, so that a break can be taken there. An idle
  technician costs nothing, but one who has started must still get home; so the constant includes that cost,
  and the site's gain refunds it to whoever works on.
- A *finish* is required of a technician whose route cannot end yet, as after the depot stop. It lies at the
  route's end, and only a real task leads to it.

Under rule 13, whoever has started has left: their cap becomes a time to be home by, and a required break of
no length as the shift starts keeps them from leaving later. For the others, the shift starts when they may
set off. Under rule 14 the dummies add to the limit, so a route must go by its site, or it would gain a task.
"""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from trsp.errors import InputError
from trsp.problem.commitment import Progress
from trsp.problem.instance import MAX_BREAKS, Address, Break, Depot, Instance, Task, Technician, Travel
from trsp.problem.plan import Unserved
from trsp.problem.rules import RULES_10_TO_14, in_words, is_timed, optional_rules
from trsp.solvers.explain.unserved import explain_unserved
from trsp.solvers.replanning.past import Past, open_breaks
from trsp.solvers.route.arrays import Floats, make_day
from trsp.solvers.route.orders import Scheduler

CARRIED_RULES = RULES_10_TO_14
"""The optional rules that are carried over. A day with any other is refused."""
_INSTANT = 1e-9
"""A break is owed only if it closes after the shift starts, by so much at least."""


class Remainder:
    """The smaller `day`. A plan for it is worth `constant` more once it is joined to the past."""

    def __init__(self, day: Instance, pasts: Sequence[Past], at: float) -> None:
        if unknown := optional_rules(day) - CARRIED_RULES:
            raise InputError(f"re-planning does not support {in_words(unknown)}")
        done = {task.id for past in pasts for task in past.progress.served}
        taken_ids = {each.id for each in day.tasks}
        self.constant = 0.0
        self.sites: dict[str, Task] = {}
        self.finishes: dict[str, Task] = {}
        self.barred_legs: dict[int, tuple[Floats, Floats]] = {}
        """The km and minutes from each place that may only lead to its site."""
        tasks = [each for each in day.tasks if each.id not in done]
        special = _special_part(day, pasts)
        crew = []
        for past in pasts:
            progress, name = past.progress, past.progress.technician.id
            crew.append(who := _technician(past, at, special))
            earned = _earned(progress, at)
            closed = earned if past.closing is None else progress.finished(past.closing)[0]
            self.constant += closed
            if isinstance(progress.place, Task):
                site = _dummy(f"where {name} is", name, taken_ids)
                stay = {"windows": (who.shift[:1] * 2,), "duration": _wait(progress, at) / who.pace}
                self.sites[name] = site.model_copy(update={"gain": max(0.0, earned - closed), **stay})
            if past.closing is None:
                self.finishes[name] = _dummy(f"a further task for {name}", name, taken_ids).replace(
                    required=True
                )

        dummies = [*self.sites.values(), *self.finishes.values()]
        groups: dict[str, Sequence[Task | Technician | Depot]] = {
            "tasks": [*(_task(day, each, special) for each in tasks), *dummies],
            "technicians": crew,
            "depots": day.depots,
        }
        locations = iter(range(sum(map(len, groups.values()))))
        nowhere = dict.fromkeys(Address.model_fields)
        # Unchecked, since these gains and matrices may pass the limits that a user's must keep.
        self.day = day.model_copy(
            update={
                name: tuple(
                    each.model_copy(update=nowhere | {"location": next(locations)}) for each in places
                )
                for name, places in groups.items()
            }
            | {"weights": day.weights.replace(gain=1), "travel": self._travel(day, pasts, tasks, at)}
        )

    def _travel(self, day: Instance, pasts: Sequence[Past], tasks: Sequence[Task], at: float) -> Travel:
        """A technician's row leads from where they are, and their column to the route's end."""
        whole = [*day.tasks, *day.technicians, *day.depots]
        number = {id(place): index for index, place in enumerate(whole)}
        states = {past.progress.technician.id: past.progress for past in pasts}
        rows: list[tuple[Address, Address]] = [
            *((each, each) for each in tasks),
            *((states[name].place,) * 2 for name in self.sites),
            *((states[name].technician,) * 2 for name in self.finishes),
            *((each.place, each.technician) for each in states.values()),
            *((each, each) for each in day.depots),
        ]
        grid = np.ix_(*([number[id(pair[side])] for pair in rows] for side in (0, 1)))
        arrays = make_day(day)
        km, minutes = arrays.km[grid], arrays.minutes[grid]

        dummies = len(self.sites) + len(self.finishes)
        start = {name: len(tasks) + dummies + index for index, name in enumerate(states)}
        for name, state in states.items():
            minutes[start[name]] += _wait(state, at)
        for site, name in enumerate(self.sites, len(tasks)):
            if states[name].technician.max_tasks is not None:
                self.barred_legs[start[name]] = km[start[name]].copy(), minutes[start[name]].copy()
                minutes[start[name]] = np.inf
            km[start[name], site] = minutes[start[name], site] = 0
        for finish, name in enumerate(self.finishes, len(tasks) + len(self.sites)):
            minutes[finish] = minutes[len(tasks) :, finish] = np.inf
            km[finish, start[name]] = minutes[finish, start[name]] = 0
        return Travel.model_construct(distance=_rows(km, minutes), time=_rows(minutes, minutes))

    def reasons(self, ids: Collection[str], direct: bool = True) -> tuple[Unserved, ...]:
        """Why these tasks are left out. A trip to one alone is `direct`, and not by way of a site."""
        arrays = make_day(self.day)
        for place, legs in self.barred_legs.items() if direct else ():
            arrays.km[place], arrays.minutes[place] = legs
        others = tuple(index for index, task in enumerate(self.day.tasks) if task.id not in ids)
        return explain_unserved(self.day, Scheduler(arrays), [others])


def _rows(matrix: Floats, minutes: Floats) -> Any:
    """A row with no missing leg stays an array, which takes a quarter of the memory."""
    pairs = zip(matrix, np.isinf(minutes), strict=True)
    return tuple(tuple(np.where(gaps, np.array(None), row)) if gaps.any() else row for row, gaps in pairs)


def _closed(progress: Progress, at: float) -> list[Break]:
    """The breaks that are missed by whoever sets off no sooner than `at`."""
    return [rest for rest in progress.breaks if progress.technician.shift[0] < rest.window[1] < at]


def _latest_home(progress: Progress) -> float:
    who = progress.technician
    by_shift = who.shift[1] + (np.inf if who.max_overtime is None else who.max_overtime)
    if progress.stops and who.max_working_time is not None:
        return min(by_shift, progress.leaves + who.max_working_time)
    return by_shift


def _chooses_leaving(progress: Progress, at: float) -> bool:
    """Whether rule 13 leaves them the choice. One who can no longer work has none."""
    can_work = at <= _latest_home(progress) and not any(rest.required for rest in _closed(progress, at))
    return is_timed(progress.instance, progress.technician) and not progress.stops and can_work


def _begins(progress: Progress, at: float) -> float:
    """When a shift of the smaller day starts: mostly a little early, so that there is always some wait."""
    starts = progress.technician.shift[0]
    return max(starts, at) if _chooses_leaving(progress, at) else max(0.0, starts - 1)


def _wait(progress: Progress, at: float) -> float:
    return max(progress.free_at, at) - _begins(progress, at)


def _earned(progress: Progress, at: float) -> float:
    """What the committed stops are worth, before the way home. The smaller day charges all working time."""
    weights, gain = progress.instance.weights, sum(task.gain for task in progress.served)
    fixed_cost = progress.technician.fixed_cost if progress.stops else 0.0
    refund = weights.working_time * (progress.leaves - _begins(progress, at))
    return weights.gain * gain - weights.distance * progress.km - fixed_cost + refund


def _technician(past: Past, at: float, special: dict[str, int]) -> Technician:
    progress, who, weights = past.progress, past.progress.technician, past.progress.instance.weights
    begins, home_by, chooses = _begins(progress, at), _latest_home(progress), _chooses_leaving(progress, at)
    ends, fixed_cost = min(max(who.shift[1], begins), home_by), 0.0 if progress.stops else who.fixed_cost
    if chooses:  # What falls before the shift of the smaller day is due if they work at all.
        fixed_cost += weights.overtime * (ends - who.shift[1]) + weights.missed_break * len(
            _closed(progress, at)
        )
    most = None if who.max_tasks is None else max(0, who.max_tasks - len(progress.served))
    return who.model_copy(
        update={
            "shift": (begins, ends),
            "max_overtime": None if home_by == np.inf else home_by - ends,
            "max_working_time": who.max_working_time if chooses else None,
            "max_tasks": most and most + isinstance(progress.place, Task) + (past.closing is None),
            "end": None,
            "depot": None if progress.refilled else who.depot,
            "stock": dict(progress.stock) | (special if progress.refilled else {}),
            "capacity": who.refilled_stock | special,
            "max_distance": None if who.max_distance is None else max(0.0, who.max_distance - progress.km),
            "fixed_cost": fixed_cost,
            "breaks": _breaks(progress, begins, max(progress.free_at, at)),
        }
    )


def _breaks(progress: Progress, begins: float, free_at: float) -> tuple[Break, ...]:
    """Every break that can be missed stays, and none can start before `free_at`."""
    left, still_open, passed_over = [], open_breaks(progress), False
    if progress.stops and progress.instance.weights.working_time:
        id_, window = _unused("(left)", [rest.id for rest in progress.breaks]), (begins, begins + _INSTANT)
        left.append(Break(id=id_, window=window, duration=0, required=True, anywhere=True))
    for rest in progress.breaks:
        opens, closes = rest.window
        if rest not in progress.taken and closes > progress.technician.shift[0]:
            # One that has closed is out of reach at a site, since no task ends before `free_at`.
            is_open = closes >= free_at
            window = (min(max(opens, free_at), closes), closes + _INSTANT * (closes == begins))
            left.append(rest.replace(window=window, anywhere=rest.anywhere and is_open))
            passed_over |= is_open and rest not in still_open
        elif passed_over and rest == progress.taken[-1]:
            # Breaks come in order, so taking this one again at once bars those listed before it.
            window = (begins, (begins + free_at) / 2)
            left.append(rest.replace(window=window, duration=0, required=True, anywhere=True))
    if len(left) > MAX_BREAKS:
        raise InputError(
            f"with a weight on working time, {progress.technician.id} may have at most {MAX_BREAKS - 1} "
            "breaks that are not yet taken: delete one from the day"
        )
    return tuple(left)


def _special_part(day: Instance, pasts: Sequence[Past]) -> dict[str, int]:
    """Whoever has been to the depot has the special parts. So they become one more part, of which a depot
    stop loads enough."""
    needed = sum(each.special_part for each in day.tasks)
    if not (needed and any(past.progress.refilled for past in pasts)):
        return {}
    parts = {part for each in day.tasks for part in each.parts}
    parts |= {part for each in day.technicians for part in each.refilled_stock}
    return {_unused("(special)", parts): needed}


def _task(day: Instance, task: Task, special: dict[str, int]) -> Task:
    changes: dict[str, object] = {"gain": day.weights.gain * task.gain}
    if special and task.special_part:
        changes |= {"special_part": False, "parts": task.parts | dict.fromkeys(special, 1)}
    return task.model_copy(update=changes)


def _dummy(name: str, technician: str, taken_ids: set[str]) -> Task:
    taken_ids.add(id_ := _unused(name[:200], taken_ids))
    return Task(id=id_, location=0, gain=0, duration=0, technicians=(technician,))


def _unused(name: str, taken: Collection[str]) -> str:
    return _unused(f"{name}'", taken) if name in taken else name
