"""An answer to an instance: who goes where and when, and what is known of its quality."""

from typing import Annotated, Literal

from pydantic import ConfigDict, Field, JsonValue

from trsp.problem.fields import Id, Record, Time

OPTIMALITY_TOLERANCE = 0.01

Reason = Literal["no_skill", "no_parts", "too_far", "no_time", "not_worth_it", "outcompeted"]
Number = Annotated[float, Field(strict=True)]


class _OpenRecord(Record):
    """Plans may gain keys, so those that we do not know are kept."""

    model_config = ConfigDict(extra="allow")


class Stop(_OpenRecord):
    """A task, the depot stop or a break, and the minute at which it starts."""

    kind: Literal["task", "depot", "break"]
    id: Id
    start: Time


class Route(_OpenRecord):
    """One technician's stops, in order. A technician with no route, or no stops, is idle."""

    technician: Id
    stops: tuple[Stop, ...]


class Unserved(_OpenRecord):
    """A task that is left out, and why."""

    id: Id
    reason: Reason
    detail: str = ""


class Plan(_OpenRecord):
    """Routes for an instance. `bound` is a proven upper bound on the objective of any plan."""

    format: Literal["trsp-plan/1"] = "trsp-plan/1"
    instance: str = ""
    method: str | None = None
    solver: str | None = None
    solver_version: str | None = None
    solver_reason: str | None = None
    status: Literal["optimal", "feasible"] = "feasible"
    objective: Number | None = None
    bound: Number | None = None
    seconds: Number | None = None
    note: str | None = None
    routes: tuple[Route, ...]
    unserved: tuple[Unserved, ...] = ()
    statistics: dict[str, JsonValue] = Field(default_factory=dict)
