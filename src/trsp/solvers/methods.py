"""The methods, each a function from a day, a request and a budget to a solution, and their rules."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from trsp.errors import InputError
from trsp.problem.instance import Instance
from trsp.problem.rules import RULES_10_TO_12, in_words
from trsp.solvers.backends.choice import SolverChoice
from trsp.solvers.budget import Budget, Probation
from trsp.solvers.exact.ideas import Ideas
from trsp.solvers.exact.tree import Start, branch_and_price, route_lp_bound
from trsp.solvers.heuristic.search import Search
from trsp.solvers.mip import tight
from trsp.solvers.mip.building import check_size
from trsp.solvers.mip.solving import lp_bound as arc_lp_bound
from trsp.solvers.mip.solving import solve_arc_model
from trsp.solvers.route.arrays import DayArrays, Flags, make_day, penalties
from trsp.solvers.route.orders import Order, Scheduler, Solution
from trsp.solvers.route.resources import RESOURCES

DEFAULT_SECONDS = 60
"""The longest that `auto` and `heuristic` run when they are given no limit."""
DEFAULT_ITERATIONS_A_TASK = 2000
PROVABLE_TASKS = 100
"""On a larger day `auto` attempts no proof."""


@dataclass(frozen=True)
class Request:
    solver: str = "auto"
    seed: int = 0
    iterations: int | None = None
    threads: int = 1
    start: list[Order] | None = None
    memory_limit: float = 2000
    warm_start: bool = True
    ideas: Ideas = field(default_factory=Ideas)
    rules: frozenset[str] = frozenset()
    """The optional rules that the day uses."""
    warm_iterations: float = math.inf
    """The most for a warm start."""


class Method(NamedTuple):
    search: Callable[[DayArrays, Request, Budget], Solution]
    rules: frozenset[str]
    """The optional rules that it supports."""


def _nobody_works(day: DayArrays, choice: SolverChoice | None = None) -> Solution:
    """The only plan of a day on which nobody is qualified for anything."""
    return Solution([()] * len(day.technicians), -penalties(day), solver=choice)


def _first_search(day: DayArrays, request: Request, budget: Budget) -> Search:
    """The warm start: a short run of the heuristic."""
    search, tasks = Search(day, request.seed, request.threads, request.start, budget), len(day.tasks)
    iterations = tasks**2 * min(tasks, 3 * len(day.technicians)) // 3
    search.run(
        min(iterations, request.warm_iterations) if request.iterations is None else request.iterations,
        min(budget.remaining / 2, DEFAULT_SECONDS),
    )
    return search


def _arc_model(method: str, day: DayArrays, request: Request, budget: Budget) -> Solution:
    with SolverChoice(request.solver, budget) as choice:
        if not day.qualified.any():
            return _nobody_works(day, choice)
        check_size(method, day)
        start = _first_search(day, request, budget).best_orders() if request.warm_start else request.start
        solution = solve_arc_model(day, method, choice, budget, request.seed, request.threads, start)
    return replace(solution, solver=choice)


def _heuristic(day: DayArrays, request: Request, budget: Budget) -> Solution:
    if not day.qualified.any():
        return _nobody_works(day)
    iterations = math.inf if request.iterations is None else request.iterations
    if iterations == budget.seconds == math.inf:
        iterations, budget.seconds = DEFAULT_ITERATIONS_A_TASK * len(day.tasks), DEFAULT_SECONDS
    search = Search(day, request.seed, request.threads, request.start, budget)
    search.run(iterations, math.inf)
    note = f"The heuristic made {search.iterations:,} iterations."
    return Solution(search.best_orders(), statistics={"iterations": search.iterations}, note=note)


def _exact(day: DayArrays, request: Request, budget: Budget) -> Solution:
    with SolverChoice(request.solver, budget) as choice:
        if not day.qualified.any():
            return _nobody_works(day, choice)
        start = Start(request.start or _nobody_works(day).orders)
        if request.warm_start:
            search = _first_search(day, request, budget)
            start = Start(search.best_orders(), search.routes)
        return branch_and_price(
            day, start, choice, request.memory_limit, request.threads, request.ideas, budget
        )


def lp_bound(instance: Instance, method: str, solver: str = "auto") -> float:
    """The optimum of a linear relaxation: of an arc model, or for `exact` of the route model."""
    if method != "exact":
        return arc_lp_bound(instance, method, solver)
    day = make_day(instance)
    if not day.qualified.any():
        return 0.0
    start = _heuristic(day, Request(iterations=100 * len(day.tasks)), Budget()).orders
    with SolverChoice(solver) as choice:
        return route_lp_bound(day, start, choice, Request.memory_limit)


def _prove_or_improve(day: DayArrays, request: Request, budget: Budget) -> Solution:
    """A proof that gets nowhere finds no plans either, so its time then goes back to the heuristic."""
    probation = Probation(budget)
    solution = probation.run(lambda: _exact(day, request, probation))
    if budget.spent or solution.settles(Scheduler(day)):
        return solution
    improved = _heuristic(day, replace(request, start=solution.orders), budget)
    note = f"{solution.note} No proof was in sight, so the heuristic had the rest of the time.".strip()
    return replace(
        solution, orders=improved.orders, statistics=solution.statistics | improved.statistics, note=note
    )


def _auto(day: DayArrays, request: Request, budget: Budget) -> Solution:
    able = {name for name in ("exact", "heuristic") if request.rules <= method_named(name).rules}
    searches_only = "heuristic" in able and not ("exact" in able and is_provable(day.qualified))
    if budget.seconds == math.inf and not searches_only:
        budget.seconds = DEFAULT_SECONDS
    request = replace(request, warm_start=request.warm_start and "heuristic" in able)
    if searches_only:
        if request.solver == "gurobi":  # A solver that was asked for must exist, even if it is not needed.
            SolverChoice("gurobi", budget).close()
        solution, chosen = (
            _heuristic(day, request, budget),
            "A proof is out of reach, so the heuristic ran alone.",
        )
    elif "exact" in able:
        first = "The heuristic ran first, then branch-and-price."
        chosen = first if request.warm_start else "Branch-and-price ran alone."
        may_search_on = request.warm_start and request.iterations is None
        solution = (_prove_or_improve if may_search_on else _exact)(day, request, budget)
    else:
        solution, chosen = (
            _arc_model("mip", day, request, budget),
            "Only the arc model knows this day's rules.",
        )
    return replace(solution, note=f"{chosen} {solution.note}".strip())


def is_provable(qualified: Flags) -> bool:
    return bool(qualified.any(axis=0).sum() <= PROVABLE_TASKS)


_ROUTE_RULES = RULES_10_TO_12.union(*(resource.rules for resource in RESOURCES))
METHODS: dict[str, Method | Callable[[DayArrays, Request, Budget], Solution]] = {
    "auto": _auto,
    "exact": Method(_exact, _ROUTE_RULES),
    "heuristic": Method(_heuristic, _ROUTE_RULES),
    "mip": Method(partial(_arc_model, "mip"), tight.RULES),
    "paper": partial(_arc_model, "paper"),
}
"""A bare function supports no optional rule."""


def method_named(name: str) -> Method:
    listed = METHODS[name]
    return listed if isinstance(listed, Method) else Method(listed, frozenset())


def refuse_unknown_rules(name: str, rules: frozenset[str]) -> None:
    able = [each for each in METHODS if rules <= method_named(each).rules]
    if name not in able and not (name == "auto" and {"exact", "heuristic", "mip"}.intersection(able)):
        lacking = in_words(rules - method_named(name).rules)
        others = f"; use {' or '.join(able)}" if able else ""
        raise InputError(f"the method {name} does not support {lacking}{others}")
