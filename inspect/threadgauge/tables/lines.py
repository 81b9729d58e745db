"""What each line below the headings is: a part, limits, a summary, facts or other text."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from math import inf
from statistics import fmean
from string import digits

from threadgauge.errors import InputError
from threadgauge.tables.addresses import address, letters
from threadgauge.tables.cells import DASHES, at, is_filled, label, labels, number_in
from threadgauge.tables.facts import Block
from threadgauge.tables.header import may_number_parts
from threadgauge.tables.headings import Field
from threadgauge.tables.layout import Arrangement, Layout, Region
from threadgauge.tables.model import Cell, ColumnType, Line
from threadgauge.tables.words import LIMITS, Role, hint_in, is_short_for_a_summary, may_be_initials, role_of

_NO_PARTS = LIMITS | {Role.SUMMARY, Role.ABOUT, Role.END}
_MOST_SUMMARIES = 6
_NAMING = ("part", "trial", "subgroup")
_NUMBERED, _LETTERED, _FIRST = re.compile(r"\d"), re.compile(r"(?<!\w)[A-Z]$"), re.compile(r"(?<!\d)0*1$")
_WORDS = re.compile(r"[^\W\d_]{3}")


class PartOrNot(InputError):
    """A line may be a part or not. Only the user knows."""


class Sorter:
    """`head` are the first lines, which show how the parts are named. The lines in `kept` are parts."""

    def __init__(
        self, layout: Layout, fields: Sequence[Field], head: Sequence[Line], kept: set[int], block: Block
    ) -> None:
        self._layout, self._fields, self._kept, self._block = layout, fields, kept, block
        self._across = layout.arrangement is Arrangement.COLUMNS
        self._read = [field for field in fields if field.is_read]
        self._measured = [field.index for field in fields if field.is_measured]
        self._sizes = [field.index for field in fields if field.is_measured and field.column.is_numeric]
        self._texts = [f.index for f in self._read if not f.column.is_numeric and not f.column.measured]
        self._note = [field.index for field in self._read if field.column.name == "note"]
        first = min(self._measured, default=len(fields))
        self._beside = [f.index for f in fields[first:] if not f.is_read and f.role not in (*LIMITS, Role.SUMMARY)]
        naming = [f.index for name in _NAMING for f in self._read if f.column.name == name]
        naming = [f.index for f in fields if self._across and f.role is Role.FEATURE] + naming
        unknown = [f.index for f in fields[:first] if not f.is_read and any(at(labels(c), f.index) for _, c in head)]
        self._name = next(iter(naming + unknown), None)
        self._labelled = list(dict.fromkeys([*naming, *range(min(first, 4))]))
        names = [at(labels(cells), self._name) for _, cells in head] if self._name is not None else []
        self._is_numbered = _all_have(names, _NUMBERED)
        self._is_lettered = not self._is_numbered and _all_have(names, _LETTERED)
        self._names, self._first_name = Counter(names), next(filter(_NUMBERED.search, names), "")
        self._first_sizes = self._sizes_in(labels(head[names.index(self._first_name)][1])) if self._first_name else []
        self._numbers_its_rows = len(names) - names.count("") > 1 and _FIRST.search(self._first_name) is not None
        hints = Counter(map(hint_in, filter(None, names)))
        self._usual_hints = {hint for hint, count in hints.items() if count * 2 > hints.total()}  # as in STD-1, STD-2
        self._is_plain_text = lru_cache(256)(self._says_nothing_of_its_line)
        self._begins_with_time = self._name is not None and fields[0].column.type is ColumnType.TIME
        bare = sum(map(str.isdigit, names))
        self._has_bare_numbers = bare > 1 and bare > sum(bool(_WORDS.search(n)) and not role_of(n) for n in names) * 1.5
        self._gap = inf  # the first blank line below a part
        self._is_series = block.field("value").is_read  # a study names its gaps itself
        self._has_names = bool(naming) or self._is_numbered

    def _field(self, index: int) -> Field:
        return self._fields[index] if index < len(self._fields) else Field("", "")

    def _sizes_in(self, texts: list[str]) -> list[float | None]:
        return [number_in(at(texts, index)) for index in self._sizes]

    def is_plainly_a_part(self, number: int, cells: list[Cell]) -> bool:
        """The quick test that nearly every line of a long table passes."""
        if self._name is not None and len(cells) > self._name:
            name = cells[self._name]
            if not _is_a_count(name) or (self._has_bare_numbers and isinstance(name, str) and " " in name):
                return False
        elif number > self._gap or (cells and cells[-1] != "" and not _is_a_count(cells[-1])):
            return False
        first = cells[0] if cells else ""
        is_time = self._begins_with_time and isinstance(first, str) and first[:1].isdigit()
        if not (self._name == 0 or is_time or _is_a_count(first) or self._is_plain_text(first)):
            return False
        for index in self._measured:
            if index < len(cells) and (isinstance(cell := cells[index], float) or str(cell)[-1:].isdigit()):
                return True
        return False

    def _says_nothing_of_its_line(self, first: Cell) -> bool:
        """Such as a supplier's name before a part's number."""
        text = label(first)
        is_label = role_of(text) or self._block.is_label(text) or self._block.states_a_fact(text)
        return self._name is not None and self._fields[0].is_read and not is_label

    def sort(self, number: int, cells: list[Cell], begun: bool) -> tuple[Region | None, Role]:
        """The region, or None for a blank line, and what its label says. `begun` tells whether a part came before."""
        if not is_filled(cells):
            if begun:
                self._gap = min(self._gap, number)
            return None, Role.PLAIN
        texts = labels(cells)
        filled = [text for text in texts if text]
        if number in self._kept or not filled:
            return Region.DATA, Role.PLAIN
        name = at(texts, self._name) if self._name is not None else ""
        if self._layout.arrangement is Arrangement.FEATURES:
            if self._has_names and role_of(name) in (*LIMITS, Role.SUMMARY):
                return Region.SUMMARY, Role.SUMMARY
            if self._has_names and name:
                self._require_a_name(number, texts, begun)
            return Region.DATA, Role.PLAIN
        if self._repeats_headings(texts):
            return Region.HEADINGS, Role.PLAIN
        heads_again = all(at(texts, field.index) == field.heading for field in self._read)
        self._require_one_table(number, texts, range(len(texts)) if heads_again else self._sizes)
        if heads_again:
            return Region.HEADINGS, Role.PLAIN
        if self._across and not begun and role_of(name) is Role.FEATURE:  # such as "Dimension", beside the names
            return Region.LIMITS, Role.NOMINAL
        if begun and self._is_numbered and is_short_for_a_summary(name) and self._holds_spreads(texts):
            return Region.SUMMARY, Role.SUMMARY
        for index in self._labelled:
            if (role := role_of(at(texts, index))) in _NO_PARTS and self._is_label(number, texts, index):
                if role in LIMITS and not (begun and role in (Role.MIN, Role.MAX)):
                    return Region.LIMITS, role
                return (Region.OTHER if role in (Role.ABOUT, Role.END) else Region.SUMMARY), role
        if not self._across and self._states_facts(number, texts, filled):
            return Region.FACTS, Role.PLAIN
        if self._measured and not self._has_readings(cells, texts):
            return self._without_readings(texts, filled), Role.PLAIN
        self._require_a_name(number, texts, begun)
        return Region.DATA, Role.PLAIN

    def _require_one_table(self, number: int, texts: list[str], indices: Sequence[int]) -> None:
        """Readings below other headings would be taken for the wrong characteristic."""
        if self._across or any(size is not None for size in self._sizes_in(texts)):
            return
        for index in indices:
            own, above = self._block.field(at(texts, index)), self._field(index)
            if (
                own.is_measured
                and own.column.is_numeric
                and own.column is not above.column
                and own.heading != above.heading
            ):
                raise InputError(
                    f"Row {number} heads another table: cell {address(number, index)} says {own.heading!r} below "
                    f"{above.heading!r}. Read one table at a time, and give the rows of the other to "
                    f"--leave-out, as in --leave-out {number}-{self._layout.page.height}."
                )

    def _holds_spreads(self, texts: list[str]) -> bool:
        """Far smaller than the first part's readings."""
        pairs = [pair for pair in zip(self._sizes_in(texts), self._first_sizes, strict=False) if pair[0] is not None]
        return bool(pairs) and all(abs(own or 0) < abs(first or 0) / 10 for own, first in pairs)

    def _repeats_headings(self, texts: list[str]) -> bool:
        layout = self._layout
        return not self._across and texts in layout.page.top[layout.first - 1 : layout.last]

    def _is_label(self, number: int, texts: list[str], index: int) -> bool:
        """Max may be an operator, and a sample may be called Nominal, but then the line names a part or a thread."""
        others = [n for n in self._texts if n != index and n not in self._note and at(texts, n)]
        named = self._name is not None and self._name != index and at(texts, self._name)
        column = self._fields[index].column.name
        if may_be_initials(texts[index]):
            return self._is_numbered and index == self._name
        if column in ("operator", "appraiser", "supplier") and role_of(texts[index]) in (Role.MIN, Role.MAX):
            if not others and not named:
                raise self._question(number, f"{texts[index]!r} may be a name or a summary")
            return False
        if column == "note" or (named and index != 0 and column not in _NAMING):
            return False
        if named and not self._fields[index].is_read and role_of(texts[index]) is Role.ABOUT:
            return False
        if named and column not in _NAMING:
            raise self._question(number, f"{texts[index]!r} may be said of a part, or be a summary or a limit")
        return not others or self._is_numbered or self._across

    def _states_facts(self, number: int, texts: list[str], filled: list[str]) -> bool:
        block = self._block
        if self._may_be_a_title(texts, filled):
            filled = block.with_colon(filled)
        if block.states_a_fact(filled[0]):
            known = block.is_label(filled[0].partition(":")[0])
            return known or not any(number_in(at(texts, index)) is not None for index in self._sizes)
        if len(filled) % 2 or not block.is_label(filled[0]):
            return False
        return self._is_numbered or all(number_in(at(texts, index)) is None for index in self._sizes)

    def _may_be_a_title(self, texts: list[str], filled: list[str]) -> bool:
        """Such as "Lot L-2" or "M10-6h" on a line without a reading, and unlike a form's empty row."""
        index = texts.index(filled[0])
        if not self._block.speaks_of_a_block(filled[0]):
            is_a_name = self._field(index).column.shared or may_number_parts(filled[0])
            return len(filled) == 1 and not is_a_name
        has_finding = any(at(texts, n) for n in self._measured if n not in (*self._sizes, index))
        has_size = any(size is not None for size in self._sizes_in(texts))
        return len(filled) == 1 or not (has_finding or has_size or self._field(index).column.shared)

    def doubt_about(self, number: int, region: Region, cells: list[Cell]) -> InputError | None:
        """The question about a line between the parts that may begin another lot."""
        text = self.label_of(cells)
        is_a_code = region is Region.EMPTY and self._has_bare_numbers and not text[:1].isdigit()
        if is_a_code and list(filter(None, labels(cells))) == [text] and self._name is not None:
            return self._block.doubt_about(number, text, "Lot") if at(labels(cells), self._name) else None
        return self._block.doubt_about(number, text) if region is Region.OTHER else None

    def _has_readings(self, cells: list[Cell], texts: list[str]) -> bool:
        return any(
            at(texts, n) not in DASHES or (n < len(cells) and not isinstance(cells[n], str)) for n in self._measured
        )

    def _without_readings(self, texts: list[str], filled: list[str]) -> Region:
        """A part that has a remark, such as "broken", is not left out. Nor is a line that was cut short."""
        name = at(texts, self._name) if self._name is not None else ""
        if len(filled) == 1 and _WORDS.search(filled[0]) and not re.search(r"\d[.,]\d+\s*(?:$|[;,\t|])", filled[0]):
            return Region.OTHER
        if self._is_numbered and not re.search(r"\d", name):
            return Region.OTHER
        cut_short = self._layout.page.separator and not self._across and len(texts) == 1 < len(self._fields)
        if cut_short or any(at(texts, index) not in (*DASHES, "0") for index in (*self._note, *self._beside)):
            return Region.DATA
        return Region.EMPTY

    def _require_a_name(self, number: int, texts: list[str], begun: bool) -> None:
        name = at(texts, self._name) if self._name is not None else ""
        if name and self._names[name] < 2 and (hint := hint_in(name.rstrip(digits))) and hint not in self._usual_hints:
            raise self._question(number, f"{hint!r} is said of limits, summaries or masters")
        is_a_phrase = " " in name and _WORDS.search(name) and self._names[name] < 2  # unlike a tap called TAP-1
        if is_a_phrase and self._has_bare_numbers and self._is_numbered:
            raise self._question(number, f"{name[:40]!r} is not numbered as the parts are")
        if name and self._is_lettered and not _LETTERED.search(name):
            raise self._question(number, f"{name[:40]!r} is not lettered as the parts are")
        if name and self._is_numbered and not re.search(r"\d", name):
            if _WORDS.search(name) or is_short_for_a_summary(name) or not name.isalpha():
                raise self._question(number, f"{name[:40]!r} is not numbered as the parts are")
        elif not name:
            self._require_no_label(number, texts, begun)

    def _require_no_label(self, number: int, texts: list[str], begun: bool) -> None:
        """Of a line that names no part."""
        if self._has_names and not begun and self._is_numbered and self._numbers_its_rows:
            raise self._question(number, f"it names no part, and comes before part {self._first_name[:40]}")
        last = max(index for index, text in enumerate(texts) if text)
        for index in {*self._labelled, last}:
            text = at(texts, index)
            field = self._field(index)
            is_open = not field.heading or (self._has_names and field.column.name == "lot")
            if is_open and (hint := hint_in(text)):
                raise self._question(number, f"it names no part, and says {hint!r}")
        may_sum_up = self._has_names or (number > self._gap and not self._is_series)
        if begun and may_sum_up and number in self._unnamed_summaries:
            raise self._question(number, "it names no part, and holds the mean or the sum of those above")

    @cached_property
    def _unnamed_summaries(self) -> set[int]:
        """The lines below the last named part, or else below a gap, if one of them sums up the parts."""
        sizes: list[list[float | None]] = []
        unnamed: dict[int, list[str]] = {}
        after_a_gap = False
        for number, cells in self._layout.lines():
            texts = labels(cells)
            name, own = at(texts, self._name or 0), [at(texts, index) for index in self._sizes]
            is_named = bool(name) if self._has_names else not after_a_gap
            if not any(own):
                after_a_gap = bool(sizes)
            elif is_named and role_of(name) not in _NO_PARTS:
                sizes.append(list(map(number_in, own)))
                unnamed = {}
            elif not is_named:
                unnamed[number] = own
        if not self._has_names and (len(unnamed) >= len(sizes) or len(unnamed) > _MOST_SUMMARIES):
            return set()
        candidates = list(unnamed.values())[: None if self._has_names else 1]
        columns = [[size for size in column if size is not None] for column in zip(*sizes, strict=True)]
        return set(unnamed) if any(all(_sums_up(columns, own)) for own in candidates if columns) else set()

    def _question(self, number: int, why: str) -> PartOrNot:
        noun, name = ("column", letters(number)) if self._across else ("row", str(number))
        return PartOrNot(
            f"Is this {noun} a part? {why[0].upper()}{why[1:]}. If it is one, give --keep {name}. "
            f"If not, --leave-out {name}."
        )

    def label_of(self, cells: list[Cell]) -> str:
        return next(
            filter(None, (label(cells[n]) for n in (*self._labelled, *range(len(cells))) if n < len(cells))), ""
        )


def _all_have(names: list[str], mark: re.Pattern[str]) -> bool:
    """Whether the parts' names have a mark, but for some before the first and after the last."""
    known = [name for name in names if role_of(name) in _NO_PARTS]
    shape = "".join("1" if mark.search(name) else "a" for name in names if name and name not in known)
    return "a" not in shape.strip("a") and shape.count("1") >= (1 if known and mark is _NUMBERED else 2)


def _is_a_count(cell: Cell) -> bool:
    """Such as 17 or P17, and unlike "Lot: 17" or "Mean 2"."""
    if isinstance(cell, str):
        return cell[-1:].isdigit() and ":" not in cell and not hint_in(cell.rstrip(digits))
    return isinstance(cell, float)


def _sums_up(columns: list[list[float]], texts: list[str]) -> Iterator[bool]:
    for column, text in zip(columns, texts, strict=True):
        if text:
            size, step = number_in(text), 10.0 ** -len(re.sub(r"^\d*[.,]?", "", text)) * 0.51
            varied = size is not None and len(set(column)) > 1
            yield varied and any(abs((size or 0) - whole) <= max(step, 1e-9) for whole in (fmean(column), sum(column)))
