"""One day's work: tasks, technicians, depots and breaks. Units are minutes and kilometres."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from trsp.problem.fields import Amount, Coordinate, Count, Id, Record, Window

MAX_TASKS = 5000
MAX_TECHNICIANS = 1000
MAX_BREAKS = 8


class Weights(Record):
    """What the objective pays for a unit of gain, and charges a kilometre, a minute and a break."""

    gain: Amount = 550.0
    distance: Amount = 5.0
    overtime: Amount = 5.0
    missed_break: Amount = 50.0


class Break(Record):
    """A rest that starts inside `window`."""

    id: Id
    window: Window
    duration: Amount


class Place(Record):
    """Something with an address: `x` and `y`, `lat` and `lon`, or a `location` in the matrices."""

    id: Id
    x: Coordinate | None = None
    y: Coordinate | None = None
    lat: Annotated[float, Field(strict=True, ge=-90, le=90)] | None = None
    lon: Annotated[float, Field(strict=True, ge=-180, le=180)] | None = None
    location: Count | None = None
    extra: dict[str, str] = Field(default_factory=dict)

    @property
    def place_keys(self) -> tuple[str, ...]:
        """The keys that give this address."""
        return tuple(key for key in ("x", "y", "lat", "lon", "location") if getattr(self, key) is not None)

    @model_validator(mode="after")
    def _one_address(self) -> Self:
        if self.place_keys not in {("x", "y"), ("lat", "lon"), ("location",)}:
            given = ", ".join(self.place_keys) or "none of them"
            raise ValueError(f"a place is x and y, or lat and lon, or location; this has {given}")
        return self


class Depot(Place):
    """Where a van is refilled and special parts are fetched."""

    duration: Amount


class Technician(Place):
    """A technician, whose place is home."""

    shift: Window
    depot: Id | None = None
    skills: tuple[Id, ...] = ()
    stock: dict[Id, Count] = Field(default_factory=dict)
    capacity: dict[Id, Count] = Field(default_factory=dict)
    max_distance: Amount | None = None
    max_overtime: Amount | None = None
    breaks: Annotated[tuple[Break, ...], Field(max_length=MAX_BREAKS)] | None = None

    @property
    def refilled_stock(self) -> dict[str, int]:
        """The stock after a depot stop: a part with no stated capacity returns to its starting stock."""
        return self.stock | self.capacity

    @model_validator(mode="after")
    def _stock_fits(self) -> Self:
        for part, room in self.capacity.items():
            if self.stock.get(part, 0) > room:
                raise ValueError(f"stock of {part!r} ({self.stock[part]}) is above its capacity ({room})")
        return self


class Task(Place):
    """A job at a customer's. No `windows` means any time; no `technicians` list means anybody."""

    gain: Amount
    duration: Amount
    windows: tuple[Window, ...] = ()
    skills: tuple[Id, ...] = ()
    technicians: tuple[Id, ...] | None = None
    parts: dict[Id, Count] = Field(default_factory=dict)
    special_part: Annotated[bool, Field(strict=True)] = False

    @field_validator("windows")
    @classmethod
    def _merge_overlaps(cls, windows: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
        merged: list[tuple[float, float]] = []
        for opens, closes in sorted(windows):
            if merged and opens <= merged[-1][1]:
                merged[-1] = (merged[-1][0], max(closes, merged[-1][1]))
            else:
                merged.append((opens, closes))
        return tuple(merged)


class Travel(Record):
    """Square matrices, from row to column. They need be neither symmetric nor metric."""

    distance: tuple[tuple[Amount, ...], ...]
    time: tuple[tuple[Amount, ...], ...]

    @model_validator(mode="after")
    def _square(self) -> Self:
        size = len(self.distance)
        if len(self.time) != size:
            raise ValueError(f"distance has {size} rows but time has {len(self.time)}")
        for name, matrix in (("distance", self.distance), ("time", self.time)):
            for index, row in enumerate(matrix):
                if len(row) != size:
                    raise ValueError(f"{name} has {size} rows, but row {index} has {len(row)} entries")
        return self


class Instance(Record):
    """A day to plan. It validates itself when it is made."""

    format: Literal["trsp-instance/1"] = "trsp-instance/1"
    name: str = "day"
    speed: Annotated[Amount, Field(gt=0)] = 50.0
    weights: Weights = Weights()
    breaks: Annotated[tuple[Break, ...], Field(max_length=MAX_BREAKS)] = ()
    depots: tuple[Depot, ...] = ()
    technicians: Annotated[tuple[Technician, ...], Field(max_length=MAX_TECHNICIANS)]
    tasks: Annotated[tuple[Task, ...], Field(max_length=MAX_TASKS)]
    travel: Travel | None = None

    def breaks_of(self, technician: Technician) -> tuple[Break, ...]:
        """A technician's own list of breaks replaces the day's."""
        return self.breaks if technician.breaks is None else technician.breaks

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        problems = [*self._duplicate_ids(), *self._unknown_ids(), *self._misplaced()]
        if problems:
            raise ValueError("\n".join(problems))
        return self

    def _duplicate_ids(self) -> Iterator[str]:
        lists: dict[str, Sequence[Break | Place]] = {
            "breaks": self.breaks,
            "depots": self.depots,
            "technicians": self.technicians,
            "tasks": self.tasks,
            **{f"breaks of {each.id!r}": each.breaks or () for each in self.technicians},
        }
        for name, items in lists.items():
            for id_, count in Counter(item.id for item in items).items():
                if count > 1:
                    yield f"{name}: the id {id_!r} is used {count} times"

    def _unknown_ids(self) -> Iterator[str]:
        depots = {depot.id for depot in self.depots}
        technicians = {technician.id for technician in self.technicians}
        for technician in self.technicians:
            if technician.depot is not None and technician.depot not in depots:
                yield f"technician {technician.id!r}, depot: there is no depot {technician.depot!r}"
        for task in self.tasks:
            for id_ in sorted(set(task.technicians or ()) - technicians):
                yield f"task {task.id!r}, technicians: there is no technician {id_!r}"

    def _misplaced(self) -> Iterator[str]:
        places: list[Place] = [*self.technicians, *self.depots, *self.tasks]
        for place in places:
            if place.place_keys != places[0].place_keys:
                yield f"{place.id!r} and {places[0].id!r} use different kinds of place"
            elif (place.location is None) != (self.travel is None):
                yield f"{place.id!r}: location and the travel matrices go together"
            elif self.travel and place.location is not None and place.location >= len(self.travel.time):
                yield f"{place.id!r}: location {place.location} is outside the travel matrices"
