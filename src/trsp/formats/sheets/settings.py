"""The sheet of settings: the format's version, the day's name, the speed and the weights."""

from collections.abc import Iterator
from typing import Any

from trsp.formats.sheets import cells
from trsp.formats.sheets.grid import Row, Sheet, key_of
from trsp.formats.sheets.numbers import Numbers
from trsp.problem.faults import Fault, KeyPath, shown, suggestion
from trsp.problem.instance import Weights

_PATHS: dict[str, KeyPath] = {key: (key,) for key in ("format", "name", "speed")}
_PATHS |= {
    prefix + key: ("weights", key) for key in Weights.model_fields for prefix in ("", "weights_", "weight_")
}
_HEADINGS = {"key", "setting", "settings", "parameter"}


def read_settings(sheet: Sheet, data: dict[str, Any], places: dict[KeyPath, str]) -> Iterator[Fault]:
    """Put the settings in `data`, and the row of each in `places`."""
    entries = list(_entries(sheet))
    numbers = Numbers.of((cell for _, _, cell in entries), sheet.delimiter)
    for index, (row, heading, cell) in enumerate(entries):
        path = _PATHS.get(key_of(heading))
        place = f"{sheet.source}, row {row.label}, {cells.as_text(heading)}"
        if path is None or path in places:
            places["settings", index] = place
            hint = suggestion(key_of(heading), _PATHS) or f"; the settings are {', '.join(setting_names())}"
            yield Fault(("settings", index), "it is set twice" if path else f"unknown setting{hint}")
            continue
        places[path] = place
        try:
            notation = cells.NAME if path[0] in {"format", "name"} else cells.NUMBER
            if (
                sheet.delimiter == ","
                and notation.numeric
                and str(row.cell(2)).isdigit()
                and row.cells[1] is cell
            ):
                raise ValueError(f"{shown(cell)} is followed by {shown(row.cell(2))}: use a decimal point")
            value = notation.read(cell, numbers)
        except ValueError as error:
            yield Fault(path, str(error))
            continue
        if value is not None:
            (data.setdefault("weights", {}) if len(path) == 2 else data)[str(path[-1])] = value


def setting_names() -> list[str]:
    return ["format", "name", "speed", *(f"weights.{key}" for key in Weights.model_fields)]


def _entries(sheet: Sheet) -> Iterator[tuple[Row, object, object]]:
    """A key and a value a row, or the keys in one row and their values in the next."""
    rows = sheet.rows
    for index, row in enumerate(rows):
        keys = [key_of(cell) for cell in row.cells if cell is not None]
        if len(keys) > 1 and (keys[0] in _HEADINGS or keys[:2] == ["name", "value"] or "key" in keys):
            column = next(n for n, cell in enumerate(row.cells) if key_of(cell) in {*_HEADINGS, "name"})
            value = next((n for n, cell in enumerate(row.cells) if key_of(cell) == "value"), column + 1)
            yield from ((each, each.cell(column), each.cell(value)) for each in rows[index + 1 :])
            return
        if len(rows) == index + 2 and sum(key in _PATHS for key in keys) > 1:
            yield from (
                (rows[-1], key, rows[-1].cell(n)) for n, key in enumerate(row.cells) if key is not None
            )
            return
    titles = next((index for index, row in enumerate(rows) if len(row.cells) > 1), 0)
    yield from ((row, row.cell(0), row.cell(1)) for row in rows[titles:])
