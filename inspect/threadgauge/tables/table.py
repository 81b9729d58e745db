"""A user's table: opened and checked at once, then read row by row."""

import hashlib
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, lru_cache, partial
from itertools import islice
from pathlib import Path
from typing import Any

from threadgauge.errors import InputError
from threadgauge.tables import model
from threadgauge.tables.cells import BLANKS, read_text
from threadgauge.tables.dates import Times
from threadgauge.tables.delimited import Delimited, readings_of
from threadgauge.tables.headings import SEARCHED_ROWS, UNIT, Header, Match, Vocabulary, with_units_row
from threadgauge.tables.model import (
    AmbiguityError,
    Cell,
    Column,
    ColumnType,
    Grid,
    Problem,
    Row,
    TableOptions,
    Unreadable,
)
from threadgauge.tables.numbers import Numbers, is_length_unit, read_angles, read_lengths, unit_named

Reader = tuple[int, str, Callable[[Cell], Any], str]
"""A column's index, our name for it, the function that reads its cells, and its heading."""

_OLD_OR_LOCKED_WORKBOOK = b"\xd0\xcf\x11\xe0"
_ZIP = b"PK\x03\x04"
_SUMMARY = re.compile(
    r"\s*(?:(?:grand |sub)?totals?|sum|average|mean|median|min(?:imum)?|max(?:imum)?|range|std\.? ?dev"
    r"|somme|moyenne|écart.type|summe|gesamt|mittelwert|spannweite|standardabweichung)[\s.:]*",
    re.IGNORECASE,
)


class Table:
    """A CSV, TSV or XLSX file, told apart by its content. What is wrong with the whole file is an InputError.

    `matched` gives the file's heading for each of our names, `ignored` the other headings, and `notes` what was
    assumed or skipped. The user should see all three.
    """

    def __init__(self, path: Path, columns: Sequence[Column], options: TableOptions | None = None) -> None:
        self._path, self._options = path, options or TableOptions()
        self.sheet: str | None = None
        self.notes: list[str] = []
        self._decimals: dict[int, int] = {}
        vocabulary = Vocabulary(columns, self._options.map)
        with _file_errors(path):
            self._state = _state_of(path)
            with path.open("rb") as file:
                start = file.read(4)
                file.seek(0)
                self.sha256 = hashlib.file_digest(file, "sha256").hexdigest()
            if start == _OLD_OR_LOCKED_WORKBOOK:
                raise InputError(f"{path.name} is an old XLS workbook or has a password. Save it as plain XLSX or CSV.")
            self._grid, header = (self._open_workbook if start == _ZIP else self._open_text)(vocabulary)
            top = list(islice(self._grid, header.row + SEARCHED_ROWS))
            with_units = with_units_row(header, top[header.row]) if len(top) > header.row else None
            self._header, self._skipped = with_units or header, header.row + bool(with_units)
            vocabulary.check(self._header)
            self._check_height()
        if any(map(_filled, top[: header.row - 1])):
            self.notes.append(f"The headings are in row {header.row}. What stands above them was not read.")
        self.first_row = self._skipped + 1
        self.matched = {match.column.name: match.heading for match in header.matches}
        used = {match.index for match in header.matches}
        self.ignored = tuple(
            heading or f"column {index + 1} (no heading)"
            for index, heading in enumerate(header.headings)
            if index not in used and (heading or any(_filled(row[index : index + 1]) for row in top[header.row :]))
        )

    def _open_text(self, vocabulary: Vocabulary) -> tuple[Grid, Header]:
        """The separator is the one that brings out the known headings best."""
        if self._options.sheet is not None:
            raise InputError(f"{self._path.name} is a text file and has no sheets. Leave out --sheet.")
        grids, self.notes = readings_of(self._path, self._options.encoding)
        found = [(grid, header) for grid in grids if (header := vocabulary.find(grid))]
        if not found:
            raise vocabulary.nothing_found(self._path.name, max(grids, key=lambda grid: len(next(iter(grid)))))
        return max(found, key=lambda pair: pair[1].rank)

    def _open_workbook(self, vocabulary: Vocabulary) -> tuple[Grid, Header]:
        from threadgauge.tables.workbook import sheets_of

        sheets = [sheet for sheet in sheets_of(self._path, self._options.sheet) if sheet.height]
        if not sheets:
            raise InputError(f"{self._path.name} has nothing on the sheets that were read. Name another with --sheet.")
        found = [(sheet, header) for sheet in sheets if (header := vocabulary.find(sheet))]
        found = [(sheet, header) for sheet, header in found if header.has_measurement] or found
        if not found:
            raise vocabulary.nothing_found(self._path.name, sheets[0])
        if len(found) > 1:
            names = ", ".join(repr(sheet.name) for sheet, _ in found)
            raise InputError(f"{self._path.name} has a table on each of the sheets {names}. Choose one with --sheet.")
        sheet, header = found[0]
        self.sheet, self._decimals = sheet.name, sheet.decimals
        self.notes += [f"The sheet {other.name!r} was not read." for other in sheets if other is not sheet]
        if sheet.has_hidden_rows:
            self.notes.append("The sheet has hidden or filtered rows. They were read too.")
        return sheet, header

    def _body(self) -> Iterator[list[Cell]]:
        return islice(self._grid, self._skipped, None)

    def _check_height(self) -> None:
        most = model.MAX_ROWS
        if self._grid.height > most and next(islice(filter(any, self._body()), most, None), None):
            raise InputError(f"{self._path.name} has over {most:,} rows. Split it into smaller files.")

    def _survey(self, matches: Sequence[Match]) -> Iterator[str]:
        """The text of some columns from top to bottom, to settle what one cell leaves open."""
        for cells in self._body():
            for match in matches:
                if match.index < len(cells) and isinstance(cell := cells[match.index], str):
                    yield cell.strip(BLANKS)

    def _readers_by_unit(self) -> Callable[[str], list[Reader]]:
        """Gives the readers for a row, by what its unit column says."""
        matches = [match for match in self._header.matches if match.column is not UNIT]
        numeric = [match for match in matches if match.column.is_numeric]
        numbers = Numbers(self._options.decimal, partial(self._survey, numeric))

        @cache
        def reader(match: Match, unit: str) -> Callable[[Cell], Any]:
            kind = match.column.type
            if kind is ColumnType.TEXT:
                return read_text
            if kind is ColumnType.TIME:
                return Times(self._options.date_order, bool(match.unit), partial(self._survey, [match])).read
            if kind is ColumnType.ANGLES:
                return read_angles
            if kind is ColumnType.LENGTHS:
                return partial(read_lengths, numbers.length_reader(unit))
            if kind is ColumnType.LENGTH:
                return lru_cache(8192)(numbers.length_reader(unit, self._decimals.get(match.index, 0)))
            return lru_cache(8192)(numbers.number_reader(match.column))

        @lru_cache(64)
        def readers(unit: str) -> list[Reader]:
            if unit and not is_length_unit(unit):
                raise InputError(
                    f"{unit[:20]!r} is not mm, µm or in. If this column is no unit of length, ignore it: "
                    f"--map '{self.matched[UNIT.name]}='"
                )
            return [(m.index, m.column.name, reader(m, _unit_for(m, unit)), m.heading) for m in matches]

        return readers

    def rows(self, progress: Callable[[int, int], None] = lambda done, total: None) -> Iterator[Row]:
        """Every row that holds something. `progress` gets (done, total) now and then.

        An InputError can still come on the way: for an ambiguity that the whole file does not settle, a table
        without rows, or a file that changed. So read to the end before acting on any row.
        """
        readers_for = self._readers_by_unit()
        readers, width, total, any_row = readers_for(""), len(self._header.headings), self._grid.height, False
        unit_index = next((match.index for match in self._header.matches if match.column is UNIT), None)
        regular_width = width if self._header.headings[-1] else -1
        first = min(match.index for match in self._header.matches)
        with _file_errors(self._path):
            for number, cells in enumerate(self._body(), self._skipped + 1):
                if not number % 2048:
                    progress(number, total)
                problems: tuple[Problem, ...] = ()
                values = {}
                if len(cells) != regular_width:
                    if fault := self._shape_fault(cells):
                        any_row = True
                        yield Row(number, {}, (Problem(number, "", fault),))
                        continue
                    cells += [""] * (width - len(cells))
                if unit_index is not None:
                    try:
                        readers = readers_for(read_text(cells[unit_index]))
                    except InputError as error:
                        problems = (Problem(number, self._header.headings[unit_index], str(error)),)
                for index, name, read, heading in readers:
                    try:
                        value = read(cells[index])
                    except AmbiguityError as error:
                        raise InputError(str(Problem(number, heading, str(error)))) from None
                    except InputError as error:
                        problems += (Problem(number, heading, str(error)),)
                    else:
                        if value is not None and value != "":
                            values[name] = value
                if problems and self._repeats_headings(cells):
                    continue
                label = cells[0] or cells[first]
                if isinstance(label, str) and _SUMMARY.fullmatch(label) and _has_no_other_text(values, label):
                    message = f"{label.strip()!r} looks like a summary of other rows, not a part. Delete the row."
                    values, problems = {}, (Problem(number, "", message),)
                if values or problems:
                    any_row = True
                    yield Row(number, values, problems)
            if _state_of(self._path) != self._state:
                raise InputError(f"{self._path.name} changed while it was being read. Try again.")
        if not any_row:
            raise InputError(f"{self._path.name} has no rows below its headings in row {self._header.row}.")
        progress(total, total)

    def _repeats_headings(self, cells: list[Cell]) -> bool:
        return all(str(cells[match.index]).strip(BLANKS) == match.heading for match in self._header.matches)

    def _shape_fault(self, cells: list[Cell]) -> str | None:
        """Why the cells of a text file's row may not lie under their headings."""
        if not isinstance(self._grid, Delimited):
            return None
        if cells and isinstance(cells[0], Unreadable):
            return cells[0].message
        if len(cells) == len(self._header.headings) and not _filled(cells[-1:]):
            return None
        if len(cells) == 1 and _filled(cells) and any(self._header.headings[1:]):
            return f"The line has no {self._grid.separator!r} between cells, so it is no row. Complete it or delete it."
        for match in self._header.matches if self._grid.separator == "," else ():
            pair = [str(cell).strip() for cell in cells[match.index : match.index + 2]]
            if match.column.is_numeric and re.fullmatch(r"[+-]?\d+,\d+\D*", ",".join(pair)):
                return (
                    f"{','.join(pair)[:40]} was split at its comma, which also separates the cells. "
                    "Use decimal points, or save the file with semicolons or as XLSX."
                )
        if _filled(cells[len(self._header.headings) :]):
            return (
                f"The row has {len(cells)} cells but there are {len(self._header.headings)} headings. "
                f"Put quotation marks around text that holds {self._grid.separator!r}, or add the missing heading."
            )
        return None


def _unit_for(match: Match, row_unit: str) -> str:
    """The unit of a length that names none: its heading's, or else its row's."""
    if not match.column.is_length:
        return ""
    if match.unit and row_unit and unit_named(match.unit)[1] is not unit_named(row_unit)[1]:
        raise InputError(f"The row is in {row_unit}, but the heading {match.heading!r} says otherwise. Correct one.")
    return match.unit or row_unit


def _has_no_other_text(values: dict[str, Any], label: str) -> bool:
    """Max may be an operator, but then the row names a part or a thread too."""
    return all(value == label.strip(BLANKS) for value in values.values() if isinstance(value, str))


def _filled(cells: Sequence[Cell]) -> bool:
    return any(not isinstance(cell, str) or cell.strip(BLANKS) for cell in cells)


def _state_of(path: Path) -> tuple[int, int]:
    status = path.stat()
    if not path.is_file():
        raise InputError(f"{path} is not a file. Name a CSV, TSV or XLSX file.")
    if status.st_size > model.MAX_BYTES:
        raise InputError(f"{path.name} is over {model.MAX_BYTES // 10**6} MB. Split it into smaller files.")
    return status.st_size, status.st_mtime_ns


@contextmanager
def _file_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check its name and folder.") from None
    except OSError as error:
        raise InputError(
            f"{path} cannot be read: {error.strerror}. If another program has it open, close it."
        ) from None
    except UnicodeError:
        raise InputError(f"{path.name} changed while it was being read. Try again.") from None
