"""Rows as CSV or XLSX. The header is known last, so the rows wait in a temporary file."""

import pickle
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from itertools import islice
from pathlib import Path
from shutil import copyfileobj
from tempfile import TemporaryDirectory, TemporaryFile
from typing import Any

from threadgauge.errors import InputError
from threadgauge.reports.columns import HEADER, Columns, Value
from threadgauge.reports.seen import Seen
from threadgauge.reports.wholes import Whole
from threadgauge.text import printable

SHEET_ROWS, SHEET_COLUMNS = 1_048_576, 16_384
_CELL_LENGTH = 32_767
_STATUS = HEADER.index("status")


def _cell_text(text: str) -> str:
    """A cell can hold a line break, and no other control character."""
    return text if text.isprintable() else "\n".join(map(printable, text.split("\n")))


def write_csv(found: Iterable[tuple[Seen, Whole]], path: Path, decimal_comma: bool) -> None:
    """UTF-8 with the mark by which Excel knows it. Text that Excel would run as a formula gets an apostrophe."""
    point, delimiter = (",", ";") if decimal_comma else (".", ",")
    columns, texts = Columns(), _CsvTexts(delimiter)
    widths = Counter[int]()  # how many rows have each width, the narrow ones being the first
    with TemporaryFile() as waiting:
        for seen, whole in found:
            for row in columns.rows(seen, whole):
                cells = [_digits(value, point) if type(value) is Decimal else texts[value] for value in row]
                cells += [""] * (len(columns.header) - len(cells))
                widths[len(cells)] += 1
                waiting.write(f"{delimiter.join(cells)}\r\n".encode())
        waiting.seek(0)
        with path.open("wb") as file:
            file.write(f"{delimiter.join(columns.header)}\r\n".encode("utf-8-sig"))
            for width, count in widths.items():
                ending = f"{delimiter * (len(columns.header) - width)}\r\n".encode()
                while count and width < len(columns.header):
                    line = waiting.readline()
                    if line.endswith(b"\r\n"):  # a line break within a cell has no return
                        line, count = line[:-2] + ending, count - 1
                    file.write(line)
            copyfileobj(waiting, file)


def _digits(number: Decimal, point: str) -> str:
    text = str(number)
    if "E" in text:
        text = f"{number:f}"
    return text if point == "." else text.replace(".", point)


class _CsvTexts(dict[Value, str]):
    """Texts as cells, quoted by RFC 4180. Most recur in every row, and remembering them is quicker than `csv`."""

    def __init__(self, delimiter: str) -> None:
        self._delimiter = delimiter

    def __missing__(self, value: Value) -> str:
        if len(self) > 1000:
            self.clear()
        if isinstance(value, str):
            self[value] = cell = self._quoted(value)
        else:
            self[value] = cell = "" if value is None else str(value)
        return cell

    def _quoted(self, text: str) -> str:
        cell = _cell_text(text)
        if text.lstrip().startswith(("=", "+", "-", "@")):
            cell = f"'{cell}"
        if self._delimiter in cell or '"' in cell or "\n" in cell:
            cell = '"' + cell.replace('"', '""') + '"'
        return cell


def write_xlsx(found: Iterable[tuple[Seen, Whole]], path: Path) -> None:
    """Rows past the end of a sheet go on in the next. Columns that stay empty are hidden."""
    columns, pages = Columns(), 0
    inspections = (columns.rows(seen, whole) for seen, whole in found)
    with TemporaryFile() as waiting:
        while page := list(islice(inspections, 100)):
            pickle.dump(page, waiting)
            pages += 1
        if len(columns.header) > SHEET_COLUMNS:
            raise InputError("These inspections have more characteristics than a sheet has columns. Choose CSV.")
        waiting.seek(0)
        _write_book((rows for _ in range(pages) for rows in pickle.load(waiting)), columns.header, path)


def _write_book(inspections: Iterable[list[list[Value]]], header: Sequence[str], path: Path) -> None:
    import xlsxwriter

    with TemporaryDirectory(ignore_cleanup_errors=True) as folder, path.open("wb") as file:
        book = xlsxwriter.Workbook(file, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
        sheets: list[_Sheet] = []
        styles = _Styles(book)
        try:
            for rows in inspections:
                if not sheets or sheets[-1].row + len(rows) > SHEET_ROWS:
                    sheets.append(_Sheet(book, len(sheets) + 1, header, styles))
                for row in rows:
                    sheets[-1].add(row, row[_STATUS] != "standing")
            for sheet in sheets:
                sheet.finish()
            book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None
        finally:
            for sheet in sheets:
                with suppress(OSError):
                    sheet.cells.row_data_fh.close()


class _Styles(dict[tuple[str, bool], Any]):
    """By number format, and whether the row is withdrawn."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self.heading = book.add_format({"bold": True, "font_color": "#FFFFFF", "bg_color": "#1D3557"})

    def __missing__(self, key: tuple[str, bool]) -> Any:
        struck = {"font_strikeout": True, "font_color": "#5A6472"} if key[1] else {}
        return self.setdefault(key, self._book.add_format({"num_format": key[0], **struck}))


class _Sheet:
    def __init__(self, book: Any, number: int, header: Sequence[str], styles: _Styles) -> None:
        self.cells = book.add_worksheet("Inspections" if number == 1 else f"Inspections {number}")
        self.cells.write_row(0, 0, header, styles.heading)
        self.cells.freeze_panes(1, HEADER.index("part") + 1)
        self.row, self._styles, self._header, self._widths = 1, styles, header, [0] * len(header)

    def add(self, values: list[Value], withdrawn: bool) -> None:
        cells, row, styles = self.cells, self.row, self._styles
        for column, value in enumerate(values):
            if value is None or value == "":
                continue
            if isinstance(value, str):
                self._text(column, _cell_text(value), styles["@", withdrawn and column > 1])
            elif isinstance(value, datetime):
                cells.write_datetime(row, column, value, styles["yyyy-mm-dd hh:mm:ss", withdrawn])
            else:
                places = min(9, -int(value.as_tuple().exponent)) if isinstance(value, Decimal) else 0
                cells.write_number(row, column, float(value), styles[f"{0:.{max(0, places)}f}", withdrawn])
            if row < 1000 or not self._widths[column]:
                self._widths[column] = max(self._widths[column], len(str(value)))
        self.row += 1

    def _text(self, column: int, text: str, style: Any) -> None:
        if len(text) > _CELL_LENGTH // 2 and len(wide := text.encode("utf-16-le")) > 2 * _CELL_LENGTH:
            text = wide[: 2 * _CELL_LENGTH - 2].decode("utf-16-le", "ignore") + "…"
        if text.startswith("<r>") and text.endswith("</r>"):  # xlsxwriter would take it for its own markup
            self.cells.write_rich_string(self.row, column, text[0], text[1], text[2:], style)
        else:
            self.cells.write_string(self.row, column, text, style)

    def finish(self) -> None:
        self.cells.autofilter(0, 0, self.row - 1, len(self._header) - 1)
        for column, (name, width) in enumerate(zip(self._header, self._widths, strict=True)):
            self.cells.set_column(column, column, max(len(name) + 4, min(width + 2, 40)), None, {"hidden": not width})
