"""Readers for two public benchmarks that are special cases of the problem.

Both use Euclidean distance rounded down to one decimal, and take a minute for each unit of it.
"""

import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from trsp.errors import InputError
from trsp.formats.disk import decode, read_bytes
from trsp.formats.limits import MAX_LOCATIONS
from trsp.formats.validation import build
from trsp.problem.faults import KeyPath, shown
from trsp.problem.fields import LARGEST_NUMBER
from trsp.problem.instance import MAX_TECHNICIANS, Instance

FOLDER_VARIABLE = "TRSP_BENCHMARKS"
SOLOMON_GAIN = 1000.0
"""More than any detour in Solomon's square, so that every customer is worth serving."""


class _Line(NamedTuple):
    place: str
    words: list[str]

    def numbers(self, count: int) -> list[float]:
        """Exactly `count` numbers: with one more or fewer, the columns would shift."""
        try:
            row = [float(word) for word in self.words]
        except ValueError:
            row = []
        if len(row) != count or not all(abs(value) <= LARGEST_NUMBER for value in row):
            raise InputError(f"{self.place}: expected {count} numbers, found {shown(' '.join(self.words))}")
        return row


class _Site(NamedTuple):
    """Home or a customer. `amount` is the profit, or the demand."""

    line: _Line
    x: float
    y: float
    duration: float
    amount: float
    window: list[float]


def benchmark_folder(folder: str | Path | None = None) -> Path:
    """The given folder, or else the one that TRSP_BENCHMARKS names."""
    given = folder or os.environ.get(FOLDER_VARIABLE)
    if not given:
        raise InputError(f"name the folder that holds toptw/ and solomon/, or set {FOLDER_VARIABLE}")
    if not Path(given).is_dir():
        raise InputError(f"{given}: there is no such folder")
    return Path(given)


def read_orienteering(name: str, routes: int, folder: str | Path | None = None) -> Instance:
    """`toptw/NAME.txt`: team orienteering with time windows. The objective is the profit collected."""
    if not 1 <= routes <= MAX_TECHNICIANS:
        raise InputError(f"routes: {routes} is not from 1 to {MAX_TECHNICIANS:,}")
    header, limits, *rows = _lines(benchmark_folder(folder) / "toptw" / f"{name}.txt")
    customers = header.numbers(4)[2]
    limits.numbers(2)
    sites = [_orienteering_site(line) for line in rows]
    if len(sites) != customers + 1:
        raise InputError(
            f"{header.place}: it announces home and {customers:g} customers, but {len(sites)} rows follow"
        )
    tasks = [{"gain": site.amount} for site in sites[1:]]
    return _day(f"{name}-{routes}", sites, tasks, [{}] * routes, km_cost=0)


def read_solomon(name: str, customers: int | None = None, folder: str | Path | None = None) -> Instance:
    """`solomon/NAME.txt`, or its first `customers`. Each earns SOLOMON_GAIN, and distance costs 1."""
    path = benchmark_folder(folder) / "solomon" / f"{name}.txt"
    lines = _lines(path)
    fleet = lines[_below("NUMBER", lines, path)]
    vehicles, capacity = fleet.numbers(2)
    if not all(value.is_integer() and value > 0 for value in (vehicles, capacity)):
        raise InputError(f"{fleet.place}: the number of vehicles and their capacity are whole and above 0")
    sites = [_solomon_site(line) for line in lines[_below("CUST NO", lines, path) :]]
    if customers is not None:
        if not 0 <= customers < len(sites):
            raise InputError(f"{path}: it has {len(sites) - 1} customers, not {customers}")
        sites = sites[: customers + 1]
    tasks = [{"gain": SOLOMON_GAIN, "parts": {"load": site.amount}} for site in sites[1:]]
    crew = [{"stock": {"load": capacity}}] * min(int(vehicles), len(tasks), MAX_TECHNICIANS)
    return _day(f"{name}-{len(tasks)}", sites, tasks, crew, km_cost=1)


def _lines(path: Path) -> list[_Line]:
    text = decode(read_bytes(path), str(path)).removesuffix("\x1a")  # The end-of-file mark of DOS.
    lines = []
    for number, line in enumerate(text.splitlines(), 1):
        if line.strip():
            lines.append(_Line(f"{path}, line {number}", line.split()))
        if len(lines) > MAX_LOCATIONS:
            raise InputError(f"{path}: more than the limit of {MAX_LOCATIONS:,} lines")
    if len(lines) < 3:
        raise InputError(f"{path}: too short for a benchmark file")
    return lines


def _below(title: str, lines: list[_Line], path: Path) -> int:
    for index, line in enumerate(lines[:-1]):
        if " ".join(line.words).upper().startswith(title):
            return index + 1
    raise InputError(f"{path}: expected a line that begins {title!r}, with figures below it")


def _orienteering_site(line: _Line) -> _Site:
    # The seventh number is the length of a list, of no use here, that stands before the window.
    listed = "".join(line.words[6:7])
    row = line.numbers(9 + (int(listed) if listed.isdecimal() and len(listed) < 4 else 0))
    return _Site(line, row[1], row[2], duration=row[3], amount=row[4], window=row[-2:])


def _solomon_site(line: _Line) -> _Site:
    row = line.numbers(7)
    return _Site(line, row[1], row[2], duration=row[6], amount=row[3], window=row[4:6])


def _day(
    name: str,
    sites: list[_Site],
    tasks: Sequence[dict[str, Any]],
    crew: Sequence[dict[str, Any]],
    km_cost: float,
) -> Instance:
    for number, site in enumerate(sites):
        if float(site.line.words[0]) != number:
            raise InputError(f"{site.line.place}: expected row {number}, found row {site.line.words[0]}")
    points = [(site.x, site.y) for site in sites]
    matrix = [[math.floor(10 * math.dist(here, there) + 1e-9) / 10 for there in points] for here in points]
    vehicle = {"location": 0, "shift": sites[0].window, "max_overtime": 0}
    day = {
        "name": name,
        "weights": {"gain": 1, "distance": km_cost, "overtime": 0, "missed_break": 0},
        "technicians": [{"id": f"V{n}"} | vehicle | each for n, each in enumerate(crew, 1)],
        "tasks": [
            {"id": str(n), "location": n, "duration": sites[n].duration, "windows": [sites[n].window]} | each
            for n, each in enumerate(tasks, 1)
        ],
        "travel": {"distance": matrix, "time": matrix},
    }

    def place(path: KeyPath) -> str:
        row = int(path[1]) + 1 if path[0] == "tasks" else 0
        return f"{sites[row].line.place}, {path[1] if path[0] == 'travel' else path[2]}"

    return build(Instance, day, place)
