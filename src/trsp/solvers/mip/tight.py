"""The paper's model, tightened. It has the same optimum, and a far better linear relaxation."""

# ruff: noqa: E741 (l is the paper's index of a break)

from itertools import pairwise, product
from math import inf
from types import SimpleNamespace

from trsp.problem.rules import RULES_10_TO_14
from trsp.solvers.backends.base import Expression
from trsp.solvers.mip import paper
from trsp.solvers.mip.anywhere import DEPOT, breaks_anywhere
from trsp.solvers.mip.notation import Labels, Network, notation, windows_within
from trsp.solvers.route.arrays import SLACK, DayArrays
from trsp.solvers.route.reach import reach
from trsp.solvers.route.resources import WORKING_TIME

RULES = RULES_10_TO_14
"""The optional rules that the model states. A day with any other is refused."""


def tight_notation(day: DayArrays) -> SimpleNamespace:
    """Only the tasks and arcs that a technician's stock, range and hours allow, with their times."""
    reaches = [reach(day, index) for index in range(len(day.technicians))]
    networks = [Network(each.tasks, each.usable, each.minutes, float(each.latest[-1])) for each in reaches]
    model = notation(day, networks, Labels.positions(day))
    model.day, model.earliest, model.latest, model.longest_drive = day, {}, {}, {}
    for k, each in zip(model.K, reaches, strict=True):
        places = [*model.I_of[k], model.home[k]]
        model.earliest[k] = dict(zip(places, each.earliest.tolist(), strict=True))
        model.latest[k] = dict(zip(places, each.latest.tolist(), strict=True))
        model.longest_drive[k] = float(each.minutes[each.usable].max(initial=0.0))
    return model


def formulate(model: SimpleNamespace) -> None:
    """Special parts need no block, as no arc leads to such a task before the depot stop. Nor do a route's
    end and a technician's pace (rule 12), which are in the arcs and the durations.
    """
    paper.declare(model)
    crew = [Route(model, k) for k in model.K]
    for route in crew:
        route.time_variables()
    paper.objective(model)
    fixed_costs = model.quicksum(cost * each.works for each in crew if (cost := each.tech["fixed_cost"]))
    wages = model.quicksum(each.tech["working_time_cost"] * each.worked for each in crew if each.is_timed)
    model.m.setObjective(model.profit - fixed_costs - wages)
    paper.one_technician(model)
    for route in crew:
        route.time_windows()
    for route in crew:
        paper.visits(model, route.k)
        paper.flow_conservation(model, route.k)
        route.no_two_cycles()
        route.inventory()
        route.distance_and_overtime()
        route.time_continuity()
        route.breaks()
        paper.no_instant_cycles(model, route.k)
    for i in model.I:
        if model.task[i]["required"]:  # Rule 10.
            model.m.addConstr(model.y.sum("*", i) >= 1, name=f"required_task_{i}")
    for route in crew:
        route.required_breaks()
        route.working_time()
        route.max_tasks()
        if route.anywhere:
            breaks_anywhere(route)


class Route:
    """One technician's variables, and the blocks that replace the paper's or state an optional rule."""

    def __init__(self, model: SimpleNamespace, k: str) -> None:
        self.model, self.k, self.tech, self.home = model, k, model.tech[k], model.home[k]
        self.tasks, self.earliest, self.latest = model.I_of[k], model.earliest[k], model.latest[k]
        self.duration = {i: self.tech["pace"] * model.task[i]["duration"] for i in self.tasks}
        self.ready = {i: self.earliest[i] + self.duration[i] for i in self.tasks}
        self.ready[self.home] = self.tech["shift_start"]
        self.rest = {l: model.rest[k, l] for l in model.L_of[k]}
        self.anywhere = [l for l in self.rest if self.rest[l]["anywhere"]]
        self.is_timed = WORKING_TIME.is_in_play(self.tech)

        paper.arc_variables(model, k)
        paper.visit_variables(model, k)
        for stop, l in product((self.home, DEPOT), self.anywhere):
            model.w[k, stop, l] = self.binary("w", stop, l)
        paper.penalty_variables(model, k)
        self.departs = model.gp.tupledict()
        self.start: dict[str, Expression] = {}

    def name(self, name: str, *indices: object) -> str:
        return "_".join(f"{each}" for each in (name, self.k, *indices))

    def add(self, constraint: Expression, name: str, *indices: object) -> None:
        self.model.m.addConstr(constraint, name=self.name(name, *indices))

    def binary(self, name: str, *indices: object) -> Expression:
        return self.model.m.addVar(vtype=self.model.GRB.BINARY, name=self.name(name, *indices))

    @property
    def works(self) -> Expression:
        return self.model.X.sum(self.k, self.home, "*")

    def arrival(self, i: str) -> Expression:
        return self.departs.sum("*", i) + self.model.T.sum(self.k, "*", i)

    def departure(self, j: str) -> Expression:
        return self.departs.sum(j, "*")

    def resting(self, stop: str, after: str | None = None) -> Expression:
        """The minutes of the breaks between `stop` and the next: all, or those listed `after` one."""
        listed, w = list(self.rest), self.model.w
        later = listed if after is None else listed[listed.index(after) + 1 :]
        return self.model.quicksum(
            self.rest[l]["duration"] * w[self.k, stop, l] for l in later if (self.k, stop, l) in w
        )

    def drives(self, j: str, i: str) -> list[tuple[Expression, float]]:
        """Each kind of arc from j to i, with its minutes."""
        model, arc = self.model, (self.k, j, i)
        found = [(x[arc], model.t[j, i]) for x in (model.before, model.after) if arc in x]
        if arc in model.through:
            depot = model.depot[self.k]
            found.append(
                (model.through[arc], model.t[j, depot] + self.tech["depot_duration"] + model.t[depot, i])
            )
        return found

    def time_variables(self) -> None:
        """Time flows along the route: each step carries its time of departure, or 0 if it is not driven.

        No big M is then needed to switch a constraint off.
        """
        m, X, T = self.model.m, self.model.X, self.model.T
        for k, j, i in (arc for arc in self.model.arcs if arc[0] == self.k):
            if j == self.home and not (self.anywhere or self.is_timed):
                self.departs[j, i] = self.ready[j] * X[k, j, i]
                continue
            departs = self.departs[j, i] = m.addVar(name=self.name("departs", j, i))
            due = max(self.latest[i], self.earliest[i])
            self.add(departs >= self.ready[j] * X[k, j, i], "earliest_departure", j, i)
            self.add(departs + T[k, j, i] <= due * X[k, j, i], "latest_arrival", j, i)
        self.start = {i: m.addVar(name=self.name("tau", i)) for i in self.tasks}
        if self.is_timed:
            self.leaves, self.worked = (m.addVar(name=self.name(each)) for each in ("leaves", "worked"))

    def no_two_cycles(self) -> None:
        """No driving to and fro between two tasks, which is the relaxation's favourite trick."""
        k, X = self.k, self.model.X
        for j, i in self.model.steps[k]:
            if j != self.home and (k, i, j) in X:
                self.add(X[k, j, i] + X[k, i, j] <= self.model.y[k, i], "no_two_cycle", j, i)

    def inventory(self) -> None:
        """(11)-(14): the use before the depot stop fits the stock, and the use after it the capacity."""
        model, k, z = self.model, self.k, self.model.z
        refills = model.through.sum(k, "*", "*")
        self.add(refills <= self.works, "one_refill")
        for p in model.P:
            users = [i for i in self.tasks if z[i, p]]
            if sum(z[i, p] for i in users) > model.stock[k, p]:
                before = model.quicksum(z[i, p] * model.before.sum(k, "*", i) for i in users)
                after = model.quicksum(z[i, p] * model.refilled[k, i] for i in users)
                self.add(before <= model.stock[k, p] * model.before.sum(k, self.home, "*"), "stock", p)
                self.add(after <= model.capacity[k, p] * refills, "capacity", p)

    def distance_and_overtime(self) -> None:
        """(15), (16): a fraction of a route has only that fraction of the range, and of the shift."""
        if (limit := self.tech["max_distance"]) < inf:
            self.add(self.model.D.sum(self.k, "*", "*") <= limit * self.works, "eq15_distance")
        late = self.arrival(self.home) - self.tech["shift_end"] * self.works
        self.add(self.model.overtime[self.k] >= late, "eq16_overtime")

    def time_continuity(self) -> None:
        for i, start in self.start.items():
            done = start + self.duration[i] * self.model.y[self.k, i] + self.resting(i)
            self.add(start >= self.arrival(i), "eq17_start", i)
            self.add(self.departure(i) >= done, "leave_after_service", i)

    def time_windows(self) -> None:
        """Each technician has their own choice of window, among those that they can reach."""
        model, quicksum = self.model, self.model.quicksum
        for i, start in self.start.items():
            windows = windows_within(model.day, model.position[i], self.earliest[i], self.latest[i])
            chosen = {window: self.binary("f", i, r) for r, window in enumerate(windows, start=1)}
            self.add(quicksum(chosen.values()) == model.y[self.k, i], "eq20_one_window", i)
            self.add(quicksum(opens * f for (opens, _), f in chosen.items()) <= start, "eq19_opens", i)
            self.add(quicksum(closes * f for (_, closes), f in chosen.items()) >= start, "eq19_closes", i)
            self.window_conflicts(i, chosen)

    def window_conflicts(self, i: str, chosen: dict[tuple[float, float], Expression]) -> None:
        """An arc or a break rules out the windows that are too early or too late for it."""
        quicksum, flags = self.model.quicksum, list(chosen.values())
        arriving = [(x, self.ready[j] + minutes) for j in self.ready for x, minutes in self.drives(j, i)]
        leaving = [(x, minutes, due) for j, due in self.latest.items() for x, minutes in self.drives(i, j)]
        for r, (opens, closes) in enumerate(chosen):
            done = opens + self.duration[i]
            if late := [x for x, earliest in arriving if earliest > closes + SLACK]:
                self.add(quicksum(late) <= quicksum(flags[r + 1 :]), "later_window", i, r + 1)
            if early := [x for x, minutes, due in leaving if done + minutes > due + SLACK]:
                self.add(quicksum(early) <= quicksum(flags[:r]), "earlier_window", i, r + 1)
        for l, rest in self.rest.items():
            last_start = rest["closes"] - self.duration[i] + SLACK
            in_time = quicksum(f for (opens, _), f in chosen.items() if opens <= last_start)
            self.add(self.model.w[self.k, i, l] <= in_time, "eq22_break_site", i, l)

    def breaks(self) -> None:
        """A break caps the start of the task before it, and holds up the departure."""
        model, k, latest = self.model, self.k, self.latest
        for l, rest in self.rest.items():
            excused, taken = self.binary("excused", l), model.w.sum(k, "*", l)
            model.taken[k, l] = taken
            self.add(taken + model.missed[k, l] + model.idle[k] + excused == 1, "eq21_break", l)
            home_by = rest["closes"] * excused + latest[self.home] * (self.works - excused)
            self.add(self.arrival(self.home) <= home_by, "home_in_time", l)
            for i, start in self.start.items():
                here, done = model.w[k, i, l], self.ready[i]
                otherwise = model.y[k, i] - here
                start_by = min(rest["closes"] - self.duration[i], latest[i]) * here + latest[i] * otherwise
                waits_until = done if rest["anywhere"] else max(rest["opens"], done)
                ready = (waits_until + rest["duration"]) * here + done * otherwise
                self.add(start <= start_by, "eq24_break_closes", i, l)
                self.add(self.departure(i) >= ready, "eq24_break_opens", i, l)
        rests = pairwise(self.rest.values())
        if self.anywhere or any(one["closes"] + one["duration"] > other["opens"] for one, other in rests):
            self.timed_breaks()

    def big_m(self) -> float:
        """Room for the end of any break, and for the drive from the depot that may follow one."""
        closes, durations = ([rest[name] for rest in self.rest.values()] for name in ("closes", "duration"))
        last_end = self.model.H + max(closes) + max(durations)
        return last_end + (self.model.longest_drive[self.k] + sum(durations) if self.anywhere else 0.0)

    def timed_breaks(self) -> None:
        """Breaks that can run into each other, or be taken on the road, need variables for their starts."""
        model, k = self.model, self.k
        model.M = self.big_m()
        for l, rest in self.rest.items():
            model.break_start[k, l] = model.m.addVar(
                rest["opens"], rest["closes"], name=self.name("taubreak", l)
            )
            model.break_end[k, l] = model.break_start[k, l] + rest["duration"]
        for i, l in product(self.tasks, self.rest):
            unless_here = model.M * (1 - model.w[k, i, l])
            done = self.start[i] + self.duration[i] * model.y[k, i]
            self.add(done <= model.break_start[k, l] + unless_here, "eq23_break_start", i, l)
            if l not in self.anywhere:
                # All the driving is still to come, and so are any later breaks on this leg.
                end = model.break_end[k, l] + (self.resting(i, after=l) if self.anywhere else 0.0)
                self.add(self.departure(i) >= end - unless_here, "leave_after_break", i, l)
        paper.breaks_in_order(model, k)

    def required_breaks(self) -> None:
        """Rule 11: a required break is taken or not owed."""
        for l, rest in self.rest.items():
            if rest["required"]:
                self.add(self.model.missed[self.k, l] <= 0, "required_break", l)

    def working_time(self) -> None:
        """Rule 13: the route leaves when it likes, and working time runs from then until it is home."""
        if self.is_timed:
            self.add(self.leaves >= self.tech["shift_start"] * self.works, "leave_in_shift")
            self.add(self.leaves + self.resting(self.home) <= self.departure(self.home), "leave_in_time")
            self.add(self.worked >= self.arrival(self.home) - self.leaves, "working_time")
        if (limit := self.tech["max_working_time"]) < inf:
            self.add(self.worked <= limit * self.works, "max_working_time")

    def max_tasks(self) -> None:
        """Rule 14."""
        if (limit := self.tech["max_tasks"]) < len(self.tasks):
            self.add(self.model.y.sum(self.k, "*") <= limit * self.works, "max_tasks")
