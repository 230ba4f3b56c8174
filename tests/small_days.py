"""Seeded small days on which every rule binds, and their optima by exhaustive search."""

import csv
import math
import random
from functools import cache
from itertools import combinations
from pathlib import Path

from trsp import Instance
from trsp.problem.travel import leg

REFERENCE = Path(__file__).parent / "data" / "reference"


def reference_optima(most_tasks=math.inf):
    with (REFERENCE / "optima.csv").open() as rows:
        return {
            row["instance"]: float(row["objective"])
            for row in csv.DictReader(rows)
            if int(row["tasks"]) <= most_tasks
        }


def small_day(seed, tasks=None, technicians=None):
    rng = random.Random(seed)
    tasks = rng.randint(3, 5) if tasks is None else tasks
    technicians = rng.randint(1, 3) if technicians is None else technicians
    kind = rng.choice(["plane", "plane", "globe", "matrix", "matrix"])
    sites = [_site(rng, kind, index) for index in range(rng.choice([3, tasks + 4]))]
    instant = rng.random() < 0.25

    crew = [_technician(rng, rng.choice(sites)) for _ in range(technicians)]
    if rng.random() < 0.3:
        crew = [crew[0]] * technicians
    crew = [{**each, "id": f"T{index}"} for index, each in enumerate(crew)]
    day = {
        "name": f"small-{seed}",
        "weights": {
            "gain": rng.choice([550, 550, 550, 60, 60, 60, 60, 0.5, 550, 0]),
            "distance": rng.choice([5, 5, 1, 0]),
            "overtime": rng.choice([5, 5, 20, 0]),
            "missed_break": rng.choice([50, 400, 400, 0]),
        },
        "breaks": _breaks(rng),
        "depots": [{"id": name, "duration": rng.choice([0, 15, 40]), **rng.choice(sites)} for name in "DE"],
        "technicians": crew,
        "tasks": [_task(rng, f"J{index}", rng.choice(sites), crew, instant) for index in range(tasks)],
    }
    if kind == "matrix":
        day["travel"] = {name: _matrix(rng, len(sites)) for name in ("distance", "time")}
    return Instance.model_validate(day)


def _site(rng, kind, index):
    if kind == "plane":
        return {"x": rng.uniform(0, 35), "y": rng.uniform(0, 35)}
    if kind == "globe":
        return {"lat": rng.uniform(45.4, 45.7), "lon": rng.uniform(-73.8, -73.4)}
    return {"location": index}


def _matrix(rng, size):
    return [
        [0 if row == column else rng.choice([0, 5, 10, 15, 20, 35, 90, 200]) for column in range(size)]
        for row in range(size)
    ]


def _breaks(rng):
    if rng.random() < 0.5:
        spans = [(600, 660, 15), (720, 780, 30), (870, 930, 15)]
    else:  # Overlapping, out of order, fixed to the minute, or of no length.
        opens = [rng.randrange(560, 860, 20) for _ in range(rng.randint(0, 3))]
        spans = [(each, each + rng.choice([0, 40, 200]), rng.choice([0, 20, 45])) for each in opens]
    return [{"id": f"B{index}", "window": span[:2], "duration": span[2]} for index, span in enumerate(spans)]


def _technician(rng, site):
    start = rng.choice([540, 540, 540, 660, 780])
    stock = {part: rng.randint(0, 2) for part in "AB"}
    return {
        **site,
        "shift": [start, start + rng.choice([120, 240, 480])],
        "depot": rng.choice(["D", "D", "E", None]),
        "skills": rng.choice([["atm"], ["atm"], []]),
        "stock": stock,
        "capacity": {part: count + rng.randint(0, 2) for part, count in stock.items()},
        "max_distance": rng.choice([None, 60, 90, 125]),
        "max_overtime": rng.choice([None, None, 0, 45]),
        "breaks": _breaks(rng) if rng.random() < 0.2 else None,
    }


def _task(rng, id_, site, crew, instant):
    opens = [rng.randrange(540, 980, 10) for _ in range(rng.choice([0, 1, 2, 2, 3]))]
    return {
        **site,
        "id": id_,
        "gain": rng.choice([0, *range(1, 11)]),
        "duration": 0 if instant and rng.random() < 0.8 else rng.randrange(10, 110, 5),
        "windows": [[each, each + rng.choice([0, 30, 90, 180])] for each in opens],
        "skills": ["atm"] if rng.random() < 0.15 else [],
        "technicians": [each["id"] for each in crew if rng.random() < 0.7] if rng.random() < 0.15 else None,
        "parts": {part: rng.choice([1, 1, 2]) for part in "AB" if rng.random() < 0.4},
        "special_part": rng.random() < 0.2,
    }


@cache
def optimum(seed, tasks=None, technicians=None):
    return brute_force(small_day(seed, tasks, technicians))


def brute_force(day):
    """Try every route of every technician, then every way to share out the tasks."""
    best = {frozenset(): 0.0}
    for technician in day.technicians:
        routes = {}
        for order, profit in every_route(day, technician):
            routes[frozenset(order)] = max(profit, routes.get(frozenset(order), -math.inf))
        for served, value in list(best.items()):
            for tasks, profit in routes.items():
                if not served & tasks:
                    best[served | tasks] = max(value + profit, best.get(served | tasks, -math.inf))
    return max(best.values())


def every_route(day, who):
    """Every order of tasks, with every place for the depot stop and the breaks, and its profit."""
    weights, breaks = day.weights, day.breaks_of(who)
    depot = next((each for each in day.depots if each.id == who.depot), None)
    able = [
        (index, task)
        for index, task in enumerate(day.tasks)
        if set(task.skills) <= set(who.skills) and (task.technicians is None or who.id in task.technicians)
    ]

    def go_home(order, place, time, km, taken):
        back = leg(day, place, who)
        km, home = km + back.km, time + back.minutes
        overtime = max(0, home - who.shift[1])
        if _within(km, who.max_distance) and _within(overtime, who.max_overtime):
            owed = [i for i, rest in enumerate(breaks) if who.shift[0] < rest.window[1] < home - 1e-6]
            gain = weights.gain * sum(day.tasks[index].gain for index in order)
            missed = len(set(owed) - set(taken))
            yield (
                order,
                gain - weights.distance * km - weights.overtime * overtime - weights.missed_break * missed,
            )

    def rest_ways(time, taken):
        later = range(max(taken, default=-1) + 1, len(breaks))
        for chosen in (each for size in range(len(later) + 1) for each in combinations(later, size)):
            now = time
            for index in chosen:
                now = _start(now, [breaks[index].window]) + breaks[index].duration
            if now < math.inf:
                yield now, taken + chosen

    def next_task(order, place, time, km, stock, refilled, taken):
        for index, task in able:
            drive = leg(day, place, task)
            start = _start(time + drive.minutes, task.windows)
            left = {part: stock.get(part, 0) - task.parts.get(part, 0) for part in {*stock, *task.parts}}
            lacking = min(left.values(), default=0) < 0 or (task.special_part and not refilled)
            if index in order or start == math.inf or lacking:
                continue
            for leaves, rested in rest_ways(start + task.duration, taken):
                yield from go_home((*order, index), task, leaves, km + drive.km, rested)
                yield from drive_on((*order, index), task, leaves, km + drive.km, left, refilled, rested)

    def drive_on(order, place, time, km, stock, refilled, taken):
        yield from next_task(order, place, time, km, stock, refilled, taken)
        if depot and not refilled:
            drive = leg(day, place, depot)
            leaves = time + drive.minutes + depot.duration
            yield from next_task(order, depot, leaves, km + drive.km, who.stock | who.capacity, True, taken)

    return drive_on((), who, who.shift[0], 0.0, who.stock, False, ())


def _start(arrival, windows):
    starts = [max(arrival, opens) for opens, closes in windows or [(0, math.inf)] if arrival <= closes + 1e-6]
    return min(starts, default=math.inf)


def _within(value, limit):
    return limit is None or value <= limit + 1e-6
