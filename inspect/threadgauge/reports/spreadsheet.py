"""Inspections as the rows of a spreadsheet: one row each, and one more for each further position."""

import csv
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from threadgauge.metrology.results import Result
from threadgauge.reports.evidence import Seen
from threadgauge.standards import Name
from threadgauge.standards.model import DIAMETERS
from threadgauge.text import printable
from threadgauge.views.facts import standard_of
from threadgauge.views.inspections import equipment_text, record_marks

Value = str | int | Decimal | datetime | None

SHEET_ROWS = 1_048_576
_CELL_LENGTH = 32_767
_MEASURED = (
    *("pitch_diameter", "major_diameter", "minor_diameter", "virtual_pitch_diameter", "cumulative_pitch"),
    *("first_half_angle", "second_half_angle", "flank_angle"),
)
_FINDINGS = ("go_gauge", "no_go_gauge", "visual")
_FIRST = (
    "record",
    "status",
    "local_time",
    "lot",
    "part",
    "supplier",
    "designation",
    "kind",
    "verdict",
    "marks",
    "unit",
)
_MIDDLE = (
    "position",
    *(name + suffix for name in _MEASURED for suffix in ("", "_min", "_max", "_uncertainty", "_verdict")),
    *_FINDINGS,
    "reading",
)
_LAST = (
    *("wire", "findings", "stage", "standard", "method", "rule", "article", "operator", "station", "equipment"),
    *("withdrawal", "imported_from", "note", "warnings", "measured_at", "hash"),
)
HEADER = (*_FIRST, *_MIDDLE, *_LAST)

_PLACE = {name: index for index, name in enumerate(_MIDDLE)}
_ANGLES = {"first half": "first_half_angle", "second half": "second_half_angle"}
_POSITIONED = frozenset((*DIAMETERS, Name.VIRTUAL_PITCH_DIAMETER))


def rows(seen: Seen) -> list[list[Value]]:
    """Under HEADER."""
    record, inspection, evaluation, withdrawal = seen.record, seen.inspection, seen.evaluation, seen.withdrawal
    thread, origin, probes = evaluation.thread, inspection.imported, evaluation.measurements
    first: list[Value] = [
        *(record.sequence, withdrawal.action if withdrawal else "standing", _local(record.at), record.lot, record.part),
        *(record.supplier, record.designation, thread.kind.value, record.verdict, ", ".join(record_marks(seen))),
        thread.unit.value,
    ]
    last: list[Value] = [
        evaluation.setup.effective_wire if probes.over_wires or probes.centres else None,
        " ".join([f"{result.label}: {result.message}" for result in evaluation.results if result.message]),
        *(thread.stage, standard_of(thread), evaluation.method, evaluation.rule.value, inspection.article),
        *(record.operator, inspection.station, equipment_text(inspection) if inspection.equipment else None),
        *(str(withdrawal) if withdrawal else None, f"{origin.file}, row {origin.row}" if origin else None),
        *(inspection.note, " ".join(inspection.warnings), record.at, record.hash),
    ]
    middles: list[list[Value]] = []
    for result in evaluation.results:
        _place(result, middles)
    return [first + middle + last for middle in middles]


def _place(result: Result, middles: list[list[Value]]) -> None:
    name = result.characteristic.value
    position = result.position if result.characteristic in _POSITIONED else ""
    start = _PLACE[_ANGLES.get(result.position, name) if name == "flank_angle" else name]
    values: tuple[Value, ...] = (result.value, result.min, result.max, result.uncertainty, result.verdict.value)
    if name in _FINDINGS:
        values = (result.finding or "missing",)
    end = start + len(values)
    for middle in middles:
        if middle[0] == position and middle[end - 1] is None:
            break
    else:
        middle = [None] * len(_MIDDLE)
        middle[0] = position
        middles.append(middle)
    middle[start:end] = values
    if name == "pitch_diameter" and result.steps:
        middle[-1] = result.steps[0].amount


def _local(stored: str) -> datetime | str:
    try:
        return datetime.fromisoformat(stored).astimezone().replace(tzinfo=None, microsecond=0)
    except (ValueError, OverflowError, OSError):
        return stored


def _cell_text(text: str) -> str:
    """A cell can hold a line break, and no other control character."""
    return text if text.isprintable() else "\n".join(map(printable, text.split("\n")))


def write_csv(found: Iterable[Seen], path: Path, decimal_comma: bool) -> None:
    """UTF-8 with the mark by which Excel knows it. Text that Excel would run as a formula gets an apostrophe."""
    point = "," if decimal_comma else "."
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, delimiter=";" if decimal_comma else ",")
        writer.writerow(HEADER)
        for seen in found:
            for row in rows(seen):
                for column, value in enumerate(row):
                    if value is None:
                        continue
                    if type(value) is Decimal:
                        row[column] = f"{value:f}".replace(".", point)
                    elif value and type(value) is str:
                        row[column] = "'" * value.lstrip().startswith(("=", "+", "-", "@")) + _cell_text(value)
                writer.writerow(row)


def write_xlsx(found: Iterable[Seen], path: Path) -> None:
    """Rows past the end of a sheet go on in the next. Columns that stay empty are hidden."""
    import xlsxwriter

    with TemporaryDirectory(ignore_cleanup_errors=True) as folder, path.open("wb") as file:
        book = xlsxwriter.Workbook(file, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
        sheets: list[_Sheet] = []
        styles = _Styles(book)
        try:
            for seen in found:
                own = rows(seen)
                if not sheets or sheets[-1].row + len(own) > SHEET_ROWS:
                    sheets.append(_Sheet(book, len(sheets) + 1, styles))
                for row in own:
                    sheets[-1].add(row, seen.withdrawal is not None)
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
    def __init__(self, book: Any, number: int, styles: _Styles) -> None:
        self.cells = book.add_worksheet("Inspections" if number == 1 else f"Inspections {number}")
        self.cells.write_row(0, 0, HEADER, styles.heading)
        self.cells.freeze_panes(1, HEADER.index("part") + 1)
        self.row, self._styles, self._widths = 1, styles, [0] * len(HEADER)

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
        self.cells.autofilter(0, 0, self.row - 1, len(HEADER) - 1)
        for column, (name, width) in enumerate(zip(HEADER, self._widths, strict=True)):
            self.cells.set_column(column, column, max(len(name) + 4, min(width + 2, 40)), None, {"hidden": not width})
