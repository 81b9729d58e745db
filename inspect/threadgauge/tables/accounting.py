"""The cells of the sheet itself that no part's values came from, whatever its layout was taken to be."""

from collections.abc import Callable, Container, Iterator
from typing import NamedTuple

from threadgauge.tables.addresses import address, letters
from threadgauge.tables.cells import DASHES, at, label, labels, number_in
from threadgauge.tables.headings import UNKNOWN, Field
from threadgauge.tables.layout import Arrangement, Region
from threadgauge.tables.model import Cell
from threadgauge.tables.regions import Regions
from threadgauge.tables.ticks import may_be_ticked_off
from threadgauge.tables.verdicts import is_a_verdict
from threadgauge.tables.words import LIMITS

_NO_FIELD = Field("", "")


class Spare(NamedTuple):
    """A cell that holds something and is not used."""

    text: str
    row: int
    column: int  # from 0
    field: Field = _NO_FIELD  # its heading, or beside the table its label
    part: int | None = None  # the number of the part on whose line it stands
    line: str = ""  # the label of a line that is no part
    is_named: bool = True  # by its heading, its line or its address, in what the table tells of itself
    leave: str = ""  # the option that ignores it

    @property
    def cell(self) -> str:
        return address(self.row, self.column)


class Account:
    """Goes through the grid, and strikes out what the lines took from it. `used` are the indices of fields."""

    def __init__(self, regions: Regions, used: Container[int | None], ignored: Container[str]) -> None:
        self._regions, self._layout, self._used, self._ignored = regions, regions.layout, used, ignored
        self._in_rows = regions.layout.arrangement is Arrangement.ROWS
        self._taken: dict[tuple[int, int], tuple[int, int]] = {}  # by row and column: the line and the field
        self._parts: dict[int, int] = {}  # by row, where a part has several
        self._facts = regions.fact_cells
        self._beside = {number for number, _ in self._layout.outside}
        self._of_limits = {field.index for field in self._layout.own_headings if field.role in LIMITS}

    def spare_cells(self, matters: Callable[[Cell], bool]) -> Iterator[Spare]:
        """Call it once the rows have been read. Of the cells that are named, it gives only those that matter."""
        regions, layout = self._regions, self._layout
        for row, texts in enumerate(layout.page.top[: layout.first - 1], 1):
            yield from self._beside_the_table(row, texts, matters)
        for (row, column), text in layout.page.comments.items():
            if matters(comment := f"Comment: {text}"):
                yield Spare(comment, row, column)
        unused = [index for index in range(regions.width) if index not in self._used]
        if self._in_rows and layout.page.separator and not (unused or regions.found):
            return  # a row with more cells than headings is refused
        if not self._in_rows:
            self._trace()
        named = {index for index in unused if regions.fields[index].heading}
        for row, cells in layout.page.lines(layout.last):
            if self._in_rows and row not in regions.found:
                for column in unused if len(cells) <= regions.width else (*unused, *range(regions.width, len(cells))):
                    if column < len(cells) and cells[column] != "" and (column not in named or matters(cells[column])):
                        yield from self._of_a_line(cells[column], row, column, (row, column), matters)
            else:
                yield from self._of_a_row(row, cells, matters)

    def _trace(self) -> None:
        layout = self._layout
        for number, cells in layout.lines():
            for index, cell in enumerate(cells):
                if cell != "":
                    place = layout.cell(number, index)
                    self._taken[place] = number, index
                    if not self._regions.across:
                        self._parts[place[0]] = number

    def _of_a_row(self, row: int, cells: list[Cell], matters: Callable[[Cell], bool]) -> Iterator[Spare]:
        region = self._regions.found.get(row, (None,))[0] if self._in_rows else None
        if row in self._beside or region in (Region.FACTS, Region.OTHER):
            texts = ["" if column in self._of_limits else label(cell) for column, cell in enumerate(cells)]
            for field in self._layout.own_headings:  # a characteristic may have a tick and no reading
                if may_be_ticked_off(field, text := at(texts, field.index)) and not field.mapped:
                    yield Spare(text, row, field.index, field, leave=f"--leave-out {letters(field.index + 1)}")
            yield from self._beside_the_table(row, texts, matters)
            return
        layout = self._layout
        if labels(cells) in layout.page.top[layout.first - 1 : layout.last]:
            return
        heads = layout.page.top[(layout.first if layout.own_headings else layout.last) - 1]
        for column, cell in enumerate(cells):
            if cell == "" or column in self._layout.guiding:
                continue
            if source := ((row, column) if self._in_rows else self._taken.get((row, column))):
                yield from self._of_a_line(cell, row, column, source, matters)
            elif (text := label(cell)) not in (*DASHES, at(heads, column)):
                field = self._regions.heading(at(heads, column))
                is_named = bool({field.heading, f"column {letters(column + 1)}"} & set(self._layout.unread))
                if not (field.mapped and field.column is UNKNOWN) and (matters(cell) or not is_named):
                    leave = f"--leave-out {letters(column + 1)}"
                    yield Spare(text, row, column, field, self._parts.get(row), "", is_named, leave)

    def _of_a_line(
        self, cell: Cell, row: int, column: int, source: tuple[int, int], matters: Callable[[Cell], bool]
    ) -> Iterator[Spare]:
        regions, (number, index) = self._regions, source
        field = regions.fields[index] if index < regions.width else _NO_FIELD
        region, says = regions.found.get(number, (None, ""))
        if region in (Region.LIMITS, Region.HEADINGS) or (field.mapped and not field.is_read):
            return
        if region is None and index in self._used and index < regions.width:
            return
        across = regions.across
        unheaded = f"row {row}" if across else f"column {index + 1}"
        is_named = bool(region or field.heading) or f"{unheaded} (no heading)" in self._ignored
        if (is_named and not matters(cell)) or (text := label(cell)) in DASHES:
            return
        if text == says and number_in(text) is None:
            return
        if region:
            leave = f"--leave-out {letters(number) if across else row}"
            yield Spare(text, row, column, field, None, says, is_named, leave)
        elif field.role not in LIMITS:
            leave = f"--leave-out {row if across else letters(column + 1)}"
            leave = f"--map '{field.heading}='" if field.heading else leave
            yield Spare(text, row, column, field, number, "", is_named, leave)

    def _beside_the_table(self, row: int, texts: list[str], matters: Callable[[Cell], bool]) -> Iterator[Spare]:
        """A cell's label is the last text before it. A word before a count, as in "Rejected, 0", is only that."""
        filled = [(column, text) for column, text in enumerate(texts) if text]
        name = ""
        for (column, text), (_, following) in zip(filled, [*filled[1:], (0, "")], strict=False):
            own, _, value = text.rpartition(":")
            cell, value = address(row, column), value.strip()
            is_label = not own and following[:1].isdigit() and not text[-1].isdigit()
            if not is_label and cell not in self._facts and not self._regions.heading(cell).mapped and matters(value):
                field = self._regions.heading(own.strip() or name)
                if not (field.mapped and field.column is UNKNOWN):
                    yield Spare(value, row, column, field, None, field.heading, True, f"--leave-out {row}")
            if not value[-1:].isdigit() and (text.endswith(":") or not is_a_verdict(text)):
                name = text.rstrip(": ")
