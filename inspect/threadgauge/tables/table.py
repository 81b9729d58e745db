"""A user's table: opened and understood at once, then read part by part."""

import hashlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, lru_cache, partial
from itertools import groupby, islice
from pathlib import Path
from typing import Any

from threadgauge.errors import InputError
from threadgauge.tables import doubts, faults, model, reshaping, telling, ticks
from threadgauge.tables.accounting import Account, Spare
from threadgauge.tables.addresses import address, spans
from threadgauge.tables.cells import BLANKS, DASHES, at, label, read_text
from threadgauge.tables.dates import Times, with_clock
from threadgauge.tables.facts import Fact
from threadgauge.tables.filling import BlankInDoubt, Filling, Given
from threadgauge.tables.headings import UNIT, Field, Vocabulary
from threadgauge.tables.layout import Arrangement, Region
from threadgauge.tables.limits import limit_of
from threadgauge.tables.model import (
    AmbiguityError,
    Cell,
    Column,
    ColumnType,
    Problem,
    Row,
    SheetLimit,
    TableOptions,
)
from threadgauge.tables.numbers import Numbers, is_length_unit, read_angles, read_lengths, unit_named
from threadgauge.tables.regions import Regions
from threadgauge.tables.source import Source
from threadgauge.tables.words import Role, key

Reader = tuple[int, str, Callable[[Cell], Any]]
"""A field's index, our name for it, and the function that reads its cells."""


class Table:
    """A file's parts, however they are arranged. What is wrong with the whole file is an InputError.

    `matched` gives the file's heading for each of our names, `ignored` the other headings, and `notes` what was
    assumed or left out. The user should see all three. `given` are the caller's values for blank cells. If the
    `columns` have a `value`, the table is a study's, and a row of several values gives several rows.
    """

    def __init__(
        self,
        source: Path | Source,
        columns: Sequence[Column],
        options: TableOptions | None = None,
        given: Mapping[str, Given] | None = None,
    ) -> None:
        self._options, self._given = options or TableOptions(), given or {}
        vocabulary = Vocabulary(columns, self._options.map)
        self.source = source if isinstance(source, Source) else Source(source, self._options)
        with self.source.explained():
            self._regions = regions = Regions(self.source, vocabulary, self._options)
            self._layout = layout = regions.layout
            self._check_height()
        self.sha256, self.sheet, self.first_row = self.source.sha256, layout.page.name or None, layout.last + 1
        self._separator = layout.page.separator if layout.arrangement is Arrangement.ROWS else ""
        self.columns = vocabulary.columns
        self._is_series = "value" in vocabulary.columns
        self._fields: dict[str, Field] = {}
        for field in (field for field in regions.fields if field.is_read):
            name = field.column.name
            self._fields[f"{name}@{field.index + 1}" if name in self._fields else name] = field
        self.matched = {name: field.heading for name, field in self._fields.items()}
        self._clock = self._index_of(Role.CLOCK) if "measured_at" in self.matched else None
        self._part_once, self._position = self._several_rows()
        self._used = {field.index for field in self._fields.values()} | {self._clock, self._position}
        self._used |= {index for _, places in regions.limit_columns for index in places.values()}
        self.ignored = telling.ignored(regions, self._used)
        self._filling = self._new_filling()

    @property
    def notes(self) -> list[str]:
        """Complete once the rows have been read."""
        told = telling.notes(self.source, self._regions, self._filling)
        if not self._is_series or any(name.startswith("value@") for name in self.matched):
            told += doubts.further_readings(self._regions, self._used)
        if not self._is_series and "part" not in self.matched:
            told += doubts.repeated_numbers(self._regions, self._used)
        return told

    @property
    def ignoring(self) -> str:
        """What is `ignored`, in sentences."""
        return telling.ignoring(self._layout, self.ignored)

    @property
    def doubt_about_subgroups(self) -> str:
        return doubts.turned_card(self._regions)

    @property
    def doubt_about_headings(self) -> str:
        return doubts.no_readings(self._regions)

    @property
    def counts_parts(self) -> bool:
        """Whether the parts have only running numbers, which the next sheet will have too."""
        return "part" in self._fields and self._fields["part"].counts

    @property
    def extent(self) -> str:
        """Which part of the file was read, where it holds more."""
        page = self._layout.page
        left_out = [
            spans(numbers, across)
            for across, numbers in ((False, page.rows_left_out), (True, page.columns_left_out))
            if numbers
        ]
        return ", without ".join([page.name, *left_out]).removeprefix(", ")

    @property
    def understanding(self) -> list[telling.Understood]:
        """For a preview: what each column, fact and line that is no part was taken for."""
        return telling.understanding(self._regions, self._used)

    @property
    def arrangement(self) -> Arrangement:
        return self._layout.arrangement

    @property
    def signature(self) -> str:
        """The same for sheets with the same headings, whatever their parts and facts."""
        fields = self._layout.own_headings or self._layout.fields
        headings = [self.arrangement, *(key(field.heading) for field in fields if field.heading)]
        return hashlib.sha256("|".join(headings).encode(errors="replace")).hexdigest()[:16]

    @property
    def limits(self) -> list[SheetLimit]:
        """Those that hold for all parts. Those of one part come with its row."""
        return self._regions.limits

    @property
    def facts(self) -> dict[str, Fact]:
        """What the sheet says once, by our name."""
        return {fact.field.column.name: fact for fact in self._regions.facts.values()}

    @property
    def unused_cells(self) -> dict[str, str]:
        """The text of those beside the table, by address."""
        return self._regions.block.unused

    @property
    def titles(self) -> dict[str, str]:
        """What may name the parts' thread and is not read as that, by where it stands."""
        return telling.titles(self.source, self._regions)

    @property
    def other_sheets(self) -> dict[str, list[str]]:
        """The text at the top of each that is not read, unless the user chose among them."""
        pages = self.source.pages if self.source.is_workbook else ()
        others = (page for page in pages if page is not self._layout.page)
        return {page.name: [text for texts in page.top for text in texts if text] for page in others}

    @property
    def fields(self) -> list[Field]:
        """What each of the sheet's headings stands for, whether it is read or not."""
        return [*self._regions.fields, *self._layout.own_headings]

    @property
    def left_out(self) -> set[int]:
        """The numbers that no row has, although no value is missing there."""
        if self.arrangement is not Arrangement.ROWS:
            numbers = {number for number, _ in self._layout.lines()}
            numbers = set(range(max(numbers, default=0))) - numbers
        else:
            numbers = self._layout.page.rows_left_out
        return numbers | {number for number, (region, _) in self._regions.found.items() if region is not Region.EMPTY}

    def spare_cells(self, matters: Callable[[Cell], bool]) -> Iterator[Spare]:
        """Once the rows have been read: the cells that gave them nothing, if they matter or nothing names them."""
        with self.source.explained():
            yield from Account(self._regions, self._used, self.ignored).spare_cells(matters)

    def place(self, number: int) -> str:
        """Such as "row 5", or "column E" where the parts stand in columns."""
        return spans([number], self._regions.across)

    def problem(self, number: int, name: str, message: str) -> Problem:
        """About one of a row's values, or without a `name` about all of it."""
        return self._problem(number, self._fields[name].index if name in self._fields else None, message)

    def _problem(self, number: int, index: int | None, message: str) -> Problem:
        if index is None:
            if self._regions.across:
                return Problem(self._layout.last, "", message, address(self._layout.last, number - 1))
            return Problem(number, "", message)
        heading = self._regions.fields[index].heading
        if index >= self._regions.width and (fact := self._regions.fact_for(number, index)):
            return Problem(fact.row, heading, message, fact.cell)
        row, column = self._layout.cell(number, min(index, self._regions.width - 1))
        return Problem(row, heading, message, address(row, column))

    def _index_of(self, role: Role) -> int | None:
        return next((field.index for field in self._regions.fields if field.role is role), None)

    def _several_rows(self) -> tuple[bool, int | None]:
        """Whether a part is named only in the first of its rows, and the column that tells its rows apart."""
        if "part" not in self._fields or self.arrangement is not Arrangement.ROWS:
            return False, None
        sample = self._regions.sample
        if self._fields["part"].index >= self._regions.width:  # a line above its rows names each
            return len(sample) > 1, None
        names = [at(texts, self._fields["part"].index) for texts in sample]
        gaps = [len(list(run)) for named, run in groupby(names, bool) if not named]
        regular = len(gaps) > 1 and len(gaps) >= len(list(filter(None, names))) - 1 and len(set(gaps[:-1])) == 1
        position = self._index_of(Role.POSITION)
        if position is not None and not self._is_series:
            places = [at(texts, position) for texts in sample]
            pairs = zip(names, names[1:], places, places[1:], strict=False)
            if any(name and later in ("", name) and here != there for name, later, here, there in pairs):
                return bool(gaps), position
        return regular and bool(names[0]), None

    def _check_height(self) -> None:
        most, page = model.MAX_ROWS, self._layout.page
        filled = (cells for _, cells in page.lines(self._layout.last) if any(cells))
        if page.height > most and next(islice(filled, most, None), None):
            raise InputError(f"{self.source.path.name} has over {most:,} rows. Split it into smaller files.")

    def _survey(self, fields: Sequence[Field]) -> Iterator[str]:
        """The text of some columns from top to bottom, to settle what one cell leaves open."""
        yield from (fact.text for field in fields if (fact := self._regions.facts.get(field.index)))
        for _, cells in self._layout.lines():
            for field in fields:
                if field.index < len(cells) and isinstance(cell := cells[field.index], str):
                    yield cell.strip(BLANKS)

    def _readers_by_unit(self) -> Callable[[str], list[Reader]]:
        """Gives the readers for a row, by what its unit column says."""
        fields = {name: field for name, field in self._fields.items() if field.column is not UNIT}
        numeric = [field for field in fields.values() if field.column.is_numeric]
        numbers = Numbers(self._options.decimal, partial(self._survey, numeric))
        decimals = self._layout.page.decimals if self.arrangement is Arrangement.ROWS else {}

        @cache
        def reader(field: Field, unit: str) -> Callable[[Cell], Any]:
            kind = field.column.type
            if kind is ColumnType.TEXT and field.answer and field.is_measured:
                stated = {ticks.states_conformity(f) for f in fields.values() if f.answer and f.column is field.column}
                return partial(ticks.read_tick, field, len(stated) > 1)
            if kind is ColumnType.TEXT:
                read_own = (
                    partial(_read_checked, field.column) if field.column.check or field.is_measured else read_text
                )
                return lru_cache(1024)(read_own) if field.column.shared else read_own
            if kind is ColumnType.TIME:
                return Times(self._options.date_order, bool(field.unit), partial(self._survey, [field])).read
            if kind is ColumnType.ANGLES:
                return read_angles
            if kind is ColumnType.LENGTHS:
                return partial(read_lengths, numbers.length_reader(unit))
            if kind is ColumnType.LENGTH:
                return lru_cache(8192)(numbers.length_reader(unit, decimals.get(field.index, 0)))
            return lru_cache(8192)(numbers.number_reader(field.column))

        @lru_cache(64)
        def readers(unit: str) -> list[Reader]:
            if unit and not is_length_unit(unit):
                raise InputError(
                    f"{unit[:20]!r} is not mm, µm or in. If this column is no unit of length, ignore it: "
                    f"--map '{self.matched[UNIT.name]}='"
                )
            found = [(field.index, name, reader(field, _unit_for(field, unit))) for name, field in fields.items()]
            return found if self._position is None else [*found, (self._position, reshaping.POSITION, read_text)]

        return readers

    def _new_filling(self) -> Filling:
        fields = [field for field in self._regions.fields if field.is_read or field.index == self._clock]
        in_rows = self.arrangement is Arrangement.ROWS  # elsewhere the cell above a finding is not the last part's
        fields = [field for field in fields if not field.column.measured or (in_rows and not field.column.is_numeric)]
        carried = {field.index for field in fields if field.column.shared and field.column is not UNIT}
        if self._part_once:
            carried.add(self._fields["part"].index)
        return Filling(fields, carried, self._given, self._options.blanks)

    def rows(self, progress: Callable[[int, int], None] = lambda done, total: None) -> Iterator[Row]:
        """Every part. `progress` gets (done, total) now and then.

        An InputError can still come on the way: for an ambiguity that the whole file does not settle, a table
        without rows, or a file that changed. So read to the end before acting on any row.
        """
        rows = self._rows(progress)
        measured = {name: field for name, field in self._fields.items() if field.is_measured}
        names = {field.column.name for field in measured.values()}
        if not self._is_series:
            return reshaping.gathered(rows, names) if self._part_once or self._position is not None else rows
        of_one_part = "part" in self.matched and not self.matched.keys() & {"appraiser", "subgroup"}
        is_wide = self.arrangement is Arrangement.ROWS or (self._regions.across and names == {"value"})
        if is_wide and len(measured) > len(names) == 1:
            trials = "operator" in self.matched and all(field.position.isdigit() for field in measured.values())
            if names == {"value"} or not of_one_part or (trials and self._repeats_parts()):
                named = [name for name in self.matched if name != "part" or not self._regions.across]
                return reshaping.spread(rows, measured, named)
        return rows

    def _repeats_parts(self) -> bool:
        sample = self._regions.sample
        return len({at(texts, self._fields["part"].index) for texts in sample}) < len(sample)

    def _rows(self, progress: Callable[[int, int], None]) -> Iterator[Row]:
        regions, total, any_row = self._regions, self._layout.page.height, False
        readers_for, limits_of = self._readers_by_unit(), self._limits_reader()
        readers, width, full_width = readers_for(""), regions.width, len(regions.fields)
        unit_index = self._fields[UNIT.name].index if UNIT.name in self._fields else None
        regular_width = width if regions.fields[width - 1].heading else -1
        places = {name: field.position for name, field in self._fields.items() if field.position or "@" in name}
        self._filling = filling = self._new_filling()
        filling.facts = dict(regions.facts)
        headed = regions.fields[:width]
        lines: Iterator[faults.Asked] = regions.parts(filling.facts)
        if self._layout.page.merged:
            lines = faults.merged_once(lines, regions, self._part_once)
        with self.source.explained():
            for (number, cells), question in lines:
                if not number % 2048:
                    progress(number, total)
                if question or len(cells) != regular_width:
                    if fault := question or faults.shape_fault(cells, headed, self._separator):
                        any_row = True
                        yield Row(number, {}, (self._problem(number, None, str(fault)),))
                        continue
                    cells = cells[:width]
                if len(cells) < full_width:
                    cells += [""] * (full_width - len(cells))
                try:
                    filling.fill(cells)
                except BlankInDoubt as doubt:
                    raise InputError(str(self._problem(number, doubt.field.index, str(doubt)))) from None
                if self._clock is not None:
                    cells, day = list(cells), self._fields["measured_at"].index
                    cells[day] = with_clock(cells[day], cells[self._clock])
                problems: tuple[Problem, ...] = ()
                if unit_index is not None:
                    try:
                        readers = readers_for(read_text(cells[unit_index]))
                    except InputError as error:
                        problems = (self._problem(number, unit_index, str(error)),)
                values = {}
                for index, name, read in readers:
                    try:
                        value = read(cells[index])
                    except AmbiguityError as error:
                        raise InputError(str(self._problem(number, index, str(error)))) from None
                    except InputError as error:
                        problems += (self._problem(number, index, str(error)),)
                    else:
                        if value is not None and value != "":
                            values[name] = value
                if values or problems:
                    any_row = True
                    limits = limits_of(cells) if limits_of else ()
                    yield Row(number, values, problems, places, limits)
            self.source.require_unchanged()
        self._filling = filling  # another reading may have begun meanwhile
        if not any_row:
            left = "".join(f" {note}" for note in telling.left_out(regions))
            raise InputError(
                f"{self.source.path.name} has no rows below its headings in row {self._layout.last}.{left}"
            )
        progress(total, total)

    def _limits_reader(self) -> Callable[[list[Cell]], tuple[SheetLimit, ...]] | None:
        """Gives the limits that stand beside a part's readings."""
        columns = self._regions.limit_columns
        indices = [index for _, places in columns for index in places.values()]

        @lru_cache(256)
        def limits(*cells: Cell) -> tuple[SheetLimit, ...]:
            texts = dict(zip(indices, map(label, cells), strict=True))
            found = (limit_of(field, {role: texts[n] for role, n in places.items()}) for field, places in columns)
            return tuple(filter(None, found))

        return (lambda cells: limits(*(cells[index] for index in indices))) if columns else None


def _unit_for(field: Field, row_unit: str) -> str:
    """The unit of a length that names none: its heading's, or else its row's."""
    if not field.column.is_length:
        return ""
    if field.unit and row_unit and unit_named(field.unit)[1] is not unit_named(row_unit)[1]:
        raise InputError(f"The row is in {row_unit}, but the heading {field.heading!r} says otherwise. Correct one.")
    return field.unit or row_unit


def _read_checked(column: Column, cell: Cell) -> str:
    """A dash in the place of a finding says that it was not taken."""
    text = read_text(cell)
    if column.check and text:
        column.check(text)
    return "" if column.measured and text in DASHES else text
