"""Cells that are left blank, or hold a ditto mark, because the cell above or the block of facts says it."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from threadgauge.tables.cells import BLANKS, label
from threadgauge.tables.facts import Fact
from threadgauge.tables.headings import UNIT, Field
from threadgauge.tables.model import AmbiguityError, Blanks, Cell

DITTO = frozenset(['"', '""', "''", "〃", "„", "“", "”", "″", "»", '-"-', "-„-", "-//-", "ditto", "dito", "dto."]) | {
    *("do.", "idem", "id.", "same", "as above", "same as above", "s.o.", "s. o.", "wie oben", *"↑↓⇑⇓⬆⬇|")
}
_ASKED_ABOUT = ("lot", "supplier")  # for the others, an option is known to hold for the blank cells
_OF_ONE_THREAD = ("wire", "flutes")


class Given(NamedTuple):
    """An option for the rows that leave a column empty, as it was typed, and whether a cell says the same."""

    text: str
    agrees: Callable[[str], bool]


class BlankInDoubt(AmbiguityError):
    def __init__(self, field: Field, above: str, given: Given) -> None:
        super().__init__(
            f"The blank cell can mean {above} as above, or {given.text}. Say which: --blanks above or --blanks option."
        )
        self.field = field


class Filling:
    """Give it the lines of the parts in their order. `facts` are by the field's index, and may change on the way.

    A blank means "as above" only in a column whose first part has an entry.
    """

    def __init__(
        self, fields: Sequence[Field], carried: set[int], given: Mapping[str, Given], blanks: Blanks | None
    ) -> None:
        self._fields = [(field.index, field) for field in fields]
        self._carried = set() if blanks is Blanks.OPTION else set(carried)
        self._given, self._blanks = given, blanks
        self._above: list[Cell] = []
        self._thread = next((field.index for field in fields if field.column.name == "designation"), None)
        self.facts: dict[int, Fact] = {}
        self.filled: dict[str, None] = {}  # the headings of the columns whose blanks were taken as above
        self.overruled: dict[str, str] = {}  # the option that held for a column's blanks instead

    def fill(self, cells: list[Cell]) -> None:
        above = self._above
        for index, field in self._fields:
            cell = cells[index]
            if isinstance(cell, str) and not cell[-1:].isdigit() and (len(cell) < 14 or not cell[-1].isalnum()):
                text = cell.strip(BLANKS)
                if not text:
                    cells[index] = self.facts[index].text if index in self.facts else self._as_above(field, cells)
                elif text.lower() in DITTO and above and (field.column is not UNIT or text.isalpha()):
                    cells[index] = above[index]
                    self.filled[field.heading] = None
        self._above = cells

    def _as_above(self, field: Field, cells: list[Cell]) -> Cell:
        if not self._above:
            self._carried.discard(field.index)
        if field.index not in self._carried or not (above := label(self._above[field.index])):
            return ""
        name, thread = field.column.name, self._thread
        if (
            name in _OF_ONE_THREAD
            and thread is not None
            and label(cells[thread]) not in ("", label(self._above[thread]))
        ):
            return ""
        if self._blanks is None and (given := self._given.get(name)) and not given.agrees(above):
            if name in _ASKED_ABOUT:
                raise BlankInDoubt(field, above, given)
            self.overruled[field.heading] = given.text
            return ""
        self.filled[field.heading] = None
        return self._above[field.index]
