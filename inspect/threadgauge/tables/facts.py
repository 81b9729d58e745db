"""What a sheet says once for all its parts, in a block above or below the table: "Lot: L-17"."""

import re
from collections.abc import Sequence

import msgspec
from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.tables.addresses import address
from threadgauge.tables.cells import at
from threadgauge.tables.header import may_number_parts
from threadgauge.tables.headings import UNKNOWN, Field, Vocabulary
from threadgauge.tables.model import ColumnType
from threadgauge.tables.numbers import is_length_unit
from threadgauge.tables.words import Role, key, keys

_IN_ONE_CELL = re.compile(r"([^:=]*[^\W\d][^:=\d]*?)\s*[:=]\s*(\S.*)", re.DOTALL)
_WITHOUT_COLON = re.compile(r"([^:=\d]+?)(?:\s+|\s*#\s*)([^\s:=]*\d[^\s:=]*|[A-Z])")
_OF_A_BLOCK = ("lot", "designation", "supplier", "part")
_THREAD = re.compile(r"M\d[\d.,x× ]*- ?\d[a-hEFGH][\w-]*|[#\d][\d./ ]*- ?\d+ ?UN[A-Z]* ?- ?\d[AB]")
_CLASS = r"(?:[3-9][a-hE-H]){1,2}|[1-3][AB]"
_WITH_CLASS = re.compile(rf"[-– ](?:{_CLASS})\b")
_WITHOUT_CLASS = re.compile(r"M ?\d[\d.,x× ]*|[#\d][\d./ -]*UN[A-Z]*")
_CLASS_LABELS = keys(
    "class, thread class, tolerance class, class of fit, Klasse, Toleranzklasse, Toleranzfeld, Gewindetoleranz, "
    "classe, classe de tolérance"
)
_NO_VALUE = re.compile(r"[-–—_.…\s]*|n/?a", re.IGNORECASE)


class Fact(msgspec.Struct, frozen=True):
    """`field` is its label. `row` and `index` are the place of its value."""

    field: Field
    text: str
    row: int
    index: int

    @property
    def cell(self) -> str:
        return address(self.row, self.index)


class Block:
    """The facts in some rows, and the cells that are none, by address. `labels` are what --map may name.

    Only `among_parts` is a bare thread a fact. Above them it may be a title, which says less than the options.
    """

    def __init__(self, vocabulary: Vocabulary, *, among_parts: bool = False) -> None:
        self._vocabulary, self._among_parts = vocabulary, among_parts
        self.facts: list[Fact] = []
        self.unused: dict[str, str] = {}
        self.labels: list[Field] = []
        self.numberings: list[Fact] = []  # such as "Sample no: 2", which is unused unless each block has its own
        self._classes: list[Fact] = []

    def field(self, text: str) -> Field:
        return self._vocabulary.fields([text.rstrip(":= \xa0\u202f")])[0]

    def is_label(self, text: str) -> bool:
        if not text or text[0].isdigit():
            return False
        field = self.field(text)
        return text[-1] in ":=" or field.column is not UNKNOWN or field.mapped or field.role is Role.CLOCK

    def states_a_fact(self, text: str) -> bool:
        """Whether a cell is a label with its colon, or a known label with its value."""
        match = _IN_ONE_CELL.fullmatch(text)
        return text.endswith(":") or bool(match and self._takes_a_value(match[1]))

    def _takes_a_value(self, text: str) -> bool:
        return self.is_label(text) or may_number_parts(text, by_name=True) or key(text) in _CLASS_LABELS

    def with_colon(self, texts: list[str]) -> list[str]:
        """A cell "Lot L-2" means "Lot: L-2". Alone on its line, "Part 2" names a part too, and "M10-6h" a thread."""
        is_alone = sum(map(bool, texts)) == 1
        found, is_a_value = [], False
        for text in texts:
            found.append(self._with_colon(text, is_alone) if text and not is_a_value else text)
            is_a_value = self.is_label(text) if text else is_a_value
        return found

    def _with_colon(self, text: str, is_alone: bool) -> str:
        if is_alone and self._among_parts and _THREAD.fullmatch(text):
            return f"Thread: {text}"
        if match := _WITHOUT_COLON.fullmatch(text.strip("-=*_ ")):
            name = self.field(match[1]).column.name
            if name == "lot" or (is_alone and (name in _OF_A_BLOCK or may_number_parts(match[1], by_name=True))):
                return f"{match[1]}: {match[2]}"
        return text

    def name_parts_by(self, heading: str) -> None:
        """The numberings with this label become facts."""
        for fact in (fact for fact in self.numberings if fact.field.heading == heading):
            field = replace(fact.field, column=self._vocabulary.columns["part"], counts=True)
            self.facts.append(replace(fact, field=field))
            del self.unused[fact.cell]

    def speaks_of_a_block(self, text: str) -> str:
        """The word with which a line may begin another lot, thread or supplier's parts."""
        words = re.findall(r"[^\W\d_]+", text)[:3]
        return next((word for word in words if self.field(word).column.name in _OF_A_BLOCK[:3]), "")

    def doubt_about(self, number: int, text: str, word: str = "") -> InputError | None:
        """The question about a line between the parts that may begin another lot."""
        word = "Thread" if _THREAD.search(text) else word or self.speaks_of_a_block(text)
        if not word:
            return None
        return InputError(
            f"Row {number} says {text[:40]!r} between the parts. If it names the {self.field(word).column.name} "
            f"of those below, write it as '{word}: NAME'. If not, give --leave-out {number}."
        )

    def read(self, rows: Sequence[tuple[int, list[str]]]) -> None:
        """A value follows its label in the same cell or to the right, or stands below it in a row of labels."""
        taken = 0
        for place, (number, texts) in enumerate(rows):
            if number == taken:
                continue
            below = rows[place + 1][1] if rows[place + 1 : place + 2] and rows[place + 1][0] == number + 1 else []
            if self._heads(texts, below):
                taken = number + 1
                for index in range(max(len(texts), len(below))):
                    self._add(at(texts, index), at(below, index), taken, index)
            else:
                self._pairs(number, self.with_colon(texts))
        self._join_class()

    def _join_class(self) -> None:
        """A class that has a label of its own, as in "Thread: M10" and "Class: 4h", is part of the thread."""
        threads = [fact for fact in self.facts if fact.field.column.name == "designation"]
        if len(threads) != 1 or len(self._classes) != 1:
            return
        (thread,), (own,) = threads, self._classes
        if _WITH_CLASS.search(thread.text) and own.text not in thread.text:
            raise InputError(
                f"The sheet gives the thread as {thread.text} in cell {thread.cell}, and its class as {own.text} in "
                f"cell {own.cell}. Correct one, or ignore it, as in --map '{own.cell}='."
            )
        if _WITHOUT_CLASS.fullmatch(thread.text):
            self.facts[self.facts.index(thread)] = replace(thread, text=f"{thread.text}-{own.text}")
            del self.unused[own.cell]

    def _heads(self, texts: list[str], below: list[str]) -> bool:
        known = [self.is_label(text) for text in texts if text]
        values = [text for text in below if text]
        if not values or any(self.is_label(text) or self.states_a_fact(text) for text in values):
            return False
        if any(map(_IN_ONE_CELL.fullmatch, texts)) or any(text and not at(texts, n) for n, text in enumerate(below)):
            return False
        return (bool(known) and all(known)) or any(known[1::2])

    def _pairs(self, number: int, texts: list[str]) -> None:
        cells = [(index, text) for index, text in enumerate(texts) if text][::-1]
        while cells:
            index, text = cells.pop()
            match = _IN_ONE_CELL.fullmatch(text)
            if match and self._takes_a_value(match[1]):
                self._add(match[1], match[2], number, index)
            elif not (
                self.is_label(text) or (len(cells) == 1 and not text[-1].isdigit() and self._takes_a_value(text))
            ):
                self._add("", text, number, index)
            elif cells and not self.is_label(cells[-1][1]) and not self.states_a_fact(cells[-1][1]):
                self._add(text, cells[-1][1], number, cells.pop()[0])
            else:
                self.labels.append(self.field(text))

    def _add(self, label: str, text: str, row: int, index: int) -> None:
        field, cell = self.field(label), address(row, index)
        self.labels += [field, Field(cell, cell)]
        if meant := self._vocabulary.mapped.get(cell):
            field = replace(field, heading=field.heading or cell, column=meant.column, role=meant.role, mapped=True)
        if _NO_VALUE.fullmatch(text):
            return
        if _is_usable(field, text):
            self.facts.append(Fact(field, text, row, index))
        else:
            self.unused[cell] = f"{label} {text}".strip()
            if not field.mapped and may_number_parts(field.heading, by_name=True):
                self.numberings.append(Fact(field, text, row, index))
            if not field.mapped and key(field.heading) in _CLASS_LABELS and re.fullmatch(_CLASS, text):
                self._classes.append(Fact(field, text, row, index))


def _is_usable(field: Field, text: str) -> bool:
    column = field.column
    if field.role is Role.CLOCK:
        return text[0].isdigit()
    if not field.is_read or column.measured:
        return False
    if field.mapped:
        return True
    if column.name == "unit":
        return is_length_unit(text)
    if column.type is not ColumnType.TEXT or column.name == "designation":
        return column.shared and any(map(str.isdigit, text))
    return column.shared or column.name == "part"
