"""The methods, each a function from a day, a request and a budget to a solution."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from trsp.solvers.backends.choice import SolverChoice
from trsp.solvers.budget import Budget
from trsp.solvers.day import Day
from trsp.solvers.mip.run import solve_arc_model
from trsp.solvers.routes import Order, Solution


@dataclass(frozen=True)
class Request:
    solver: str = "auto"
    seed: int = 0
    iterations: int | None = None
    threads: int = 1
    start: list[Order] | None = None
    memory_limit: float = 2000


def _arc_model(method: str, day: Day, request: Request, budget: Budget) -> Solution:
    choice = SolverChoice(request.solver)
    if not day.qualified.any():
        return Solution([()] * len(day.technicians), 0.0, solver=choice)
    solution = solve_arc_model(day, method, choice, budget, request.seed, request.threads, request.start)
    return replace(solution, solver=choice)


METHODS: dict[str, Callable[[Day, Request, Budget], Solution]] = {
    "auto": partial(_arc_model, "mip"),
    "mip": partial(_arc_model, "mip"),
    "paper": partial(_arc_model, "paper"),
}
