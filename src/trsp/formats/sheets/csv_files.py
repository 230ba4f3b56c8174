"""Sheets as CSV files, in the dialects that spreadsheets save."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from trsp.errors import InputError
from trsp.formats import disk
from trsp.formats.limits import MAX_VALUES
from trsp.formats.sheets.grid import (
    INSTANCE_SHEETS,
    MOST_TITLE_ROWS,
    Rows,
    Sheet,
    filled_rows,
    key_of,
    pick_sheets,
)

_DELIMITERS = "\t;|,"
_HEADINGS = {"id", "x", "y", "lat", "lon", "location", "duration", "shift", "key", "value", "kind"}
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?(?=[\r\n])', re.IGNORECASE)
# Text that a spreadsheet would run as a formula is written behind an apostrophe.
_FORMULA = re.compile(r"'*[=+\-@]")
_TEXT_AS_FORMULA = re.compile(r'="([^"]*)"')


def read_folder(folder: Path) -> dict[str, Sheet]:
    with disk.explained(folder, "read"):
        names = sorted(path.name for path in folder.iterdir() if path.suffix.lower() in {".csv", ".tsv"})
    sheets, problems = {}, list[str]()
    for name, title in pick_sheets(names, INSTANCE_SHEETS, str(folder)).items():
        try:
            sheets[name] = read_csv(name, disk.read_bytes(folder / title), str(folder / title))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    return sheets


def read_csv(name: str, content: bytes, source: str) -> Sheet:
    text = disk.decode(content, source)
    if declared := _DECLARED_DELIMITER.match(text):
        text, delimiter = text[declared.end() :], declared[1]
    else:
        delimiter = _delimiter(text)
    if delimiter not in _DELIMITERS:
        raise InputError(f"{source}: separate cells by commas, semicolons or tabs, not {delimiter!r}")
    if text.count(delimiter) + text.count("\n") > MAX_VALUES:
        raise InputError(f"{source}: it has more than the limit of {MAX_VALUES:,} values")
    return Sheet(source, filled_rows(name, source, _rows(text, delimiter, source)), delimiter)


def to_csv(rows: Rows) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(
        [f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in row]
        for row in rows
    )
    # Without the byte order mark, Excel garbles accents.
    return text.getvalue().encode("utf-8-sig")


def write_folder(sheets: dict[str, Rows], folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    disk.write_bytes({folder / f"{name}.csv": to_csv(rows) for name, rows in sheets.items()})
    # An earlier day's matrices must not join this one.
    for name in set(INSTANCE_SHEETS) - set(sheets):
        (folder / f"{name}.csv").unlink(missing_ok=True)


def _delimiter(text: str) -> str:
    """The one that splits a header into known columns, or else the first that the last line holds."""
    start = text[:100_000]

    def known_headings(delimiter: str) -> int:
        most = 0
        with suppress(InputError):
            for _, cells in islice(_rows(start, delimiter, ""), MOST_TITLE_ROWS):
                most = max(most, len(_HEADINGS & set(map(key_of, cells))))
        return most

    best = max(_DELIMITERS, key=known_headings)
    if known_headings(best) > 1:
        return best
    last_line = "".join(start.strip().splitlines()[-1:])
    return next((each for each in _DELIMITERS if each in last_line), ",")


def _rows(text: str, delimiter: str, source: str) -> Iterator[tuple[int, list[str]]]:
    ended = False

    def lines() -> Iterator[str]:
        nonlocal ended
        yield from io.StringIO(text, newline=None)
        ended = True

    number = 0
    try:
        for number, cells in enumerate(csv.reader(lines(), delimiter=delimiter, skipinitialspace=True), 1):
            # The reader runs out of lines within a row only when it is looking for a closing quote.
            if ended:
                raise InputError(f"{source}, row {number}: a quotation mark is opened and never closed")
            yield number, [_plain(cell) for cell in cells]
    except csv.Error:
        raise InputError(
            f"{source}, row {number + 1}: a cell is too long; is a quotation mark open?"
        ) from None


def _plain(cell: str) -> str:
    if cell[:1] == "'" and _FORMULA.match(cell):
        return cell[1:]
    if cell[:1] == "=" and (found := _TEXT_AS_FORMULA.fullmatch(cell)):
        return found[1]
    return cell
