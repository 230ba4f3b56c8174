"""A sheet of cells, whatever file it came from."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from trsp.errors import InputError
from trsp.formats.limits import MAX_COLUMNS, MAX_LOCATIONS
from trsp.formats.validation import MOST_ROWS
from trsp.problem.faults import nearest

MATRICES = ("distance", "time")
INSTANCE_SHEETS = ("tasks", "technicians", "depots", "breaks", "settings", *MATRICES)
PLAN_SHEETS = ("stops", "unserved", "summary")
MOST_TITLE_ROWS = 50
_MOST_PLAN_ROWS = 50_000

Rows = list[list[object]]
"""A sheet to write: the header, then the data."""


@dataclass(frozen=True)
class Unreadable:
    """A cell that holds no value, such as #REF!."""

    cause: str


class Row(NamedTuple):
    """`label` is what the user calls the row. An empty cell is None, and the last cell is not empty."""

    label: object
    cells: list[object]

    def cell(self, column: int) -> object:
        return self.cells[column] if column < len(self.cells) else None


class Sheet(NamedTuple):
    """`source` names the sheet in messages. `delimiter` is set for a CSV file."""

    source: str
    rows: list[Row]
    delimiter: str = ""


def key_of(heading: object) -> str:
    """A heading as a key: "Special part " is special_part."""
    return re.sub(r"[\s_.\-\u200b\ufeff]+", "_", str(heading).lower()).strip("_")


def filled_rows(name: str, source: str, rows: Iterable[tuple[object, Sequence[object]]]) -> list[Row]:
    """The rows that hold something. Reading stops as soon as the sheet is over a limit."""
    most_rows = _MOST_PLAN_ROWS if name in PLAN_SHEETS else MOST_ROWS.get(name, 100)
    most_columns = MAX_LOCATIONS + 1 if name in MATRICES else MAX_COLUMNS
    kept: list[Row] = []
    for label, raw in rows:
        cells = [(cell.strip() or None) if isinstance(cell, str) else cell for cell in raw]
        while cells and cells[-1] is None:
            cells.pop()
        if len(cells) > most_columns:
            raise InputError(f"{source}, row {label}: more than the limit of {most_columns:,} columns")
        is_comment = len(cells) == 1 and str(cells[0]).startswith("#")
        if cells and not is_comment:
            kept.append(Row(label, cells))
        if len(kept) > most_rows + MOST_TITLE_ROWS:
            raise InputError(f"{source}: more than the limit of {most_rows:,} rows")
    return kept


def pick_sheets(titles: Iterable[str], wanted: Sequence[str], source: str) -> dict[str, str]:
    """The title of each wanted sheet. Others are passed over, unless one looks like a slip."""
    titles, problems = list(titles), []
    found: dict[str, str] = {}
    for title in titles:
        name = key_of(title.lower().removesuffix(".csv").removesuffix(".tsv"))
        if name in found:
            problems.append(f"{source}: {found[name]!r} and {title!r} both hold the {name}; keep one")
        elif name in wanted:
            found[name] = title
    for title in titles:
        stem = key_of(title.lower().removesuffix(".csv").removesuffix(".tsv"))
        if (meant := nearest(stem, wanted)) and meant not in found:
            problems.append(f"{source}: {title!r} is not a known sheet; did you mean {meant!r}?")
    required = [name for name in ("tasks", "technicians", "stops") if name in wanted]
    if not problems and (absent := [name for name in required if name not in found]):
        there = ", ".join(map(repr, titles[:10])) or "nothing to read"
        problems.append(f"{source}: there is no sheet {' or '.join(map(repr, absent))}; it has {there}")
    if problems:
        raise InputError(*problems)
    return found
