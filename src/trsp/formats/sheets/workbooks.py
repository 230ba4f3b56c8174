"""Sheets in an Excel workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import column_index_from_string, get_column_letter

from trsp.errors import InputError
from trsp.formats.limits import MAX_UNPACKED_BYTES, MEGABYTE
from trsp.formats.sheets.grid import MATRICES, Rows, Sheet, Unreadable, filled_rows, pick_sheets

_EXCEL_ROWS = 1_048_576
_EXCEL_CELL_LENGTH = 32_767
_OLD_OR_ENCRYPTED = b"\xd0\xcf\x11\xe0"
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MERGED = re.compile(rb"""mergeCell ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})""")


def read_workbook(content: bytes, wanted: Sequence[str], source: str) -> dict[str, Sheet]:
    if content.startswith(_OLD_OR_ENCRYPTED):
        raise InputError(f"{source}: this is an old .xls workbook, or has a password; save it as plain .xlsx")
    try:
        _check_unpacked_size(content, source)
        with warnings.catch_warnings():
            # openpyxl warns of each feature that it skips, such as drop-down lists.
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            sheets = {}
            for name, title in pick_sheets(book.sheetnames, wanted, source).items():
                place = f"{source}, sheet {title}"
                sheets[name] = Sheet(place, filled_rows(name, place, _rows(book[title], content, place)))
            return sheets
    except InputError:
        raise
    except Exception as error:
        # A damaged archive fails in zipfile, zlib, the XML parser or openpyxl, each with its own errors.
        raise InputError(f"{source}: this is not an .xlsx workbook, or is damaged ({error})") from None


def to_workbook(sheets: dict[str, Rows]) -> bytes:
    for name, rows in sheets.items():
        for number, row in enumerate(rows, 1):
            if any(isinstance(cell, str) and len(cell) > _EXCEL_CELL_LENGTH for cell in row):
                raise InputError(f"{name}, row {number}: a cell is too long for a workbook; write JSON")
    book = openpyxl.Workbook(write_only=True)
    book.properties.creator = "trsp"
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        for index, column in enumerate(zip(*rows[:200], strict=True), 1):
            longest = max(len(cell) if isinstance(cell, str) else 8 for cell in column)
            sheet.column_dimensions[get_column_letter(index)].width = min(longest + 3, 70)
        for number, row in enumerate(rows):
            sheet.append([_cell(sheet, value, bold=number == 0 and name not in MATRICES) for value in row])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _cell(sheet: Any, value: Any, bold: bool) -> object:
    if isinstance(value, float):
        # openpyxl would round to 16 digits, and a float needs 17.
        number = WriteOnlyCell(sheet, repr(value))
        number.data_type = "n"
        return number
    if not isinstance(value, str):
        return value
    # Text stays text, even if it begins with "=", and so does what is typed over it.
    cell = WriteOnlyCell(sheet, value)
    cell.data_type = "s"
    if value.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True
    elif len(value) < 256:
        # Excel shows longer cells of this format as ####.
        cell.number_format = "@"
    if bold:
        cell.font = Font(name="Calibri", size=11, bold=True)
    return cell


def _check_unpacked_size(content: bytes, source: str) -> None:
    # zipfile never unpacks more than an entry declares.
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{source}: it unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB"
            )


def _rows(sheet: Any, content: bytes, source: str) -> Iterator[tuple[int, list[object]]]:
    """Each row's values. A cell merged downwards counts in every row that it covers."""
    merges, has_formulas = _survey(sheet)
    # Some programs declare a wrong size, at which openpyxl would stop.
    sheet.reset_dimensions()
    formulas = None
    if has_formulas:
        as_typed: Any = openpyxl.load_workbook(io.BytesIO(content), read_only=True)[sheet.title]
        as_typed.reset_dimensions()
        formulas = as_typed.iter_rows()
    carried: dict[int, tuple[int, object]] = {}
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if number > _EXCEL_ROWS:
            raise InputError(f"{source}: it has more rows than a workbook can")
        values = [_value(cell) for cell in cells]
        for column, typed in enumerate(next(formulas) if formulas else ()):
            if typed.data_type == "f" and values[column] is None and cells[column].data_type != "str":
                values[column] = Unreadable("its formula has no saved result: open the workbook and save it")
        for column, last_row in merges.get(number, ()):
            carried[column] = (last_row, values[column] if column < len(values) else None)
        if any(value is not None for value in values):
            for column, (last_row, value) in carried.items():
                if number <= last_row:
                    values += [None] * (column + 1 - len(values))
                    values[column] = value
            yield number, values


def _survey(sheet: Any) -> tuple[dict[int, list[tuple[int, int]]], bool]:
    """The merged cells by first row, and whether any cell is a formula. Streaming reports neither."""
    with sheet._get_source() as file:
        xml = file.read()
    merges: dict[int, list[tuple[int, int]]] = {}
    for column, first, last in _MERGED.findall(xml):
        merges.setdefault(int(first), []).append((column_index_from_string(column.decode()) - 1, int(last)))
    return merges, _FORMULA.search(xml) is not None


def _value(cell: Any) -> object:
    value = cell.value
    if value is None:
        return None
    if cell.data_type == "e":
        return Unreadable(f"the cell holds the error {value}")
    if isinstance(value, str):
        return value.replace("_x000D_\n", "\n")
    if type(value) is int and cell.has_style and re.fullmatch("00+", cell.number_format):
        # The number 7 in the format 000 is what the user sees as 007.
        return str(value).zfill(len(cell.number_format))
    return value
