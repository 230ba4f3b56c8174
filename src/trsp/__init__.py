"""Technician routing and scheduling.

The names in `__all__` are the public interface, and stay. Every submodule is private and may change.
"""

from importlib.metadata import version

from trsp.errors import InputError, SolverError
from trsp.formats.files import read, read_plan, write
from trsp.problem.checker import check
from trsp.problem.generator import generate
from trsp.problem.instance import Instance
from trsp.problem.plan import Plan
from trsp.solvers.solve import solve

__version__ = version("trsp")
__all__ = [
    "InputError",
    "Instance",
    "Plan",
    "SolverError",
    "check",
    "generate",
    "read",
    "read_plan",
    "solve",
    "write",
]
