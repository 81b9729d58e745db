"""Sheets with one row for each characteristic of each part, as measuring machines write them."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache

import msgspec
from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.tables.addresses import address
from threadgauge.tables.blocks import Blocks
from threadgauge.tables.cells import at, is_filled, label, labels
from threadgauge.tables.filling import DITTO
from threadgauge.tables.header import any_alike, may_number_parts
from threadgauge.tables.headings import UNIT, UNKNOWN, Field, Vocabulary, listed
from threadgauge.tables.layout import Arrangement, Layout
from threadgauge.tables.model import Cell, Line, Problem, Unreadable
from threadgauge.tables.source import SEARCHED_ROWS, Page
from threadgauge.tables.words import LIMITS, Role, key, position_of, role_of

_PERHAPS_THE_FEATURE = [key(word) for word in ("name", "description", "Bezeichnung", "désignation", "item", "id")]
_MOST_READINGS = 2000  # of one part


class _Columns(msgspec.Struct, frozen=True):
    """What the sheet's own columns are."""

    fields: list[Field]
    feature: Field
    actuals: list[Field]
    vocabulary: Vocabulary
    second_row: list[str] = []  # of the headings, if it numbers the readings

    def has_reading(self, cells: list[Cell]) -> bool:
        """The value of a fact, as in "Serial:" with 7 beside it, may stand in the column of readings."""
        name = label(cells[self.feature.index]) if self.feature.index < len(cells) else ""
        if _labels_a_fact(name, self.vocabulary) or (self.second_row and labels(cells) == self.second_row):
            return False
        return any(is_filled(cells[field.index : field.index + 1]) for field in self.actuals)

    @property
    def shared(self) -> list[Field]:
        """Those that are about the part."""
        own = {self.feature.index, *(field.index for field in self.actuals)}
        return [
            field
            for field in self.fields
            if field.index not in own and field.column is not UNIT and (field.is_read or field.role is Role.CLOCK)
        ]

    def index(self, role: Role) -> int:
        return next((field.index for field in self.fields if field.role is role and not field.stem), -1)


@lru_cache(256)
def _labels_a_fact(name: str, vocabulary: Vocabulary) -> bool:
    field = vocabulary.fields([name.rstrip(": ")])[0]
    if field.column.name == "part" or (not field.mapped and may_number_parts(field.heading, by_name=True)):
        return True
    return name.endswith(":") and field.is_read and not field.is_measured


class _Part(msgspec.Struct):
    row: int
    cells: dict[int, tuple[Cell, int, int]] = {}  # by field: the cell, its row and its column
    counts: Counter[tuple[str, ...]] = msgspec.field(default_factory=Counter)


def one_row_a_characteristic(page: Page, vocabulary: Vocabulary) -> Layout | None:
    """The sheet with each part's rows gathered, if one column names the characteristic and another has its value."""
    for number, texts in enumerate(page.top[:SEARCHED_ROWS], 1):
        if columns := _columns(vocabulary.fields(texts), page.top[number:], vocabulary):
            columns = _with_second_row(columns, page.top[number : number + 1])
            names = _features(page, number, columns)
            known = any(field.is_measured for field in vocabulary.fields(names))
            mapped = any(
                field.mapped and field.is_measured and field.column.name != "value" for field in columns.actuals
            )
            if known and not (mapped and len(names) == 1):
                return _Gathering(page, number, columns, vocabulary, names).layout()
            if len(names) > 1 or (names and not any(field.is_read for field in columns.actuals)):
                raise InputError(
                    f"The column {columns.feature.heading!r} names characteristics that are not known: "
                    f"{listed(names)}. Say what each one is, as in --map '{names[0]}=pitch_diameter'. Their values "
                    f"are in {columns.actuals[0].heading!r}. If they are all one, --map '{columns.feature.heading}='."
                )
    return None


def _columns(fields: list[Field], below: list[list[str]], vocabulary: Vocabulary) -> _Columns | None:
    fields = _with_part(fields, below, vocabulary)
    has_part = any(field.column.name == "part" for field in fields)
    actuals = _actuals(fields, below, has_part)
    if not actuals or (not has_part and (actuals[1:] or _numbers_parts(actuals[0], fields, below))):
        return None
    actuals = _continued(actuals, fields, below)
    fields = [next((one for one in actuals if one.index == field.index), field) for field in fields]
    if any(field.is_measured and field.column.is_numeric and field not in actuals for field in fields):
        return None
    named = [field for field in fields if field.role is Role.FEATURE]
    for field in (field for field in fields if not field.mapped or field.role):
        texts = [at(row, field.index) for row in below]
        may_name_them = field not in actuals and (not field.is_read or key(field.heading) in _PERHAPS_THE_FEATURE)
        if may_name_them and any(one.is_measured for one in vocabulary.fields(texts)):
            return _Columns(fields, field, actuals, vocabulary)
    if has_part and any(field.role is Role.NOMINAL for field in fields):
        named += [one for one in fields if key(one.heading) in _PERHAPS_THE_FEATURE and not (one.is_read or one.mapped)]
    return _Columns(fields, named[0], actuals, vocabulary) if named else None


def _with_second_row(columns: _Columns, below: list[list[str]]) -> _Columns:
    for texts in below if columns.actuals[1:] else ():
        is_unlabelled = at(texts, columns.feature.index) in ("", columns.feature.heading)
        if is_unlabelled and all(position_of(at(texts, field.index)) for field in columns.actuals):
            return replace(columns, second_row=texts)
    return columns


def _actuals(fields: list[Field], below: list[list[str]], has_part: bool) -> list[Field]:
    """The columns of readings. One called Result is that only where no others are numbered, as samples are."""
    fields = [field for field in fields if field.is_read or field.role or not field.mapped]
    if actuals := [field for field in fields if _is_actual(field)]:
        return actuals
    counted = [field for field in fields if field.heading.isdigit() and field.position]
    if has_part and counted and counted[0].heading == "1":
        return counted
    unknown = [field for field in fields if not (field.is_read or field.role)]
    if sum(bool(field.position or position_of(field.heading)) or field.heading[-1:].isdigit() for field in unknown) > 1:
        return []
    if not has_part and any(_numbers_parts(field, fields, below) for field in unknown):
        return []
    return [field for field in fields if key(field.heading) in ("result", "results", "ergebnis", "resultat")]


def _numbers_parts(actual: Field, fields: list[Field], below: list[list[str]]) -> bool:
    """Whether a second row of headings divides the column into parts."""
    texts = below[0] if below else []
    is_unlabelled = all(at(texts, field.index) in ("", field.heading) for field in fields[: actual.index])
    return actual.index > 0 and is_unlabelled and all(at(texts, actual.index + n) for n in (0, 1))


def _continued(actuals: list[Field], fields: list[Field], below: list[list[str]]) -> list[Field]:
    """Further readings hold like numbers under no heading, as merging leaves it, or under one like "2nd reading"."""
    found, first = [], None
    for field in fields:
        if field in actuals:
            found.append(first := field)
        elif field.is_read or field.mapped or (field.heading and not position_of(field.heading)):
            first = None
        elif first and any_alike((at(row, first.index), at(row, field.index)) for row in below):
            heading = field.heading or f"{first.heading} {field.index - first.index + 1}"
            found.append(replace(first, heading=heading, index=field.index))
    return found


def _with_part(fields: list[Field], below: list[list[str]], vocabulary: Vocabulary) -> list[Field]:
    """A column such as "Sample no." names the parts, unless it is the same throughout, as an article's number is."""
    if "part" in vocabulary.columns and all(field.column.name != "part" for field in fields):
        for field in fields:
            is_open = not (field.is_read or field.mapped) and may_number_parts(field.heading, by_name=True)
            if is_open and len({at(row, field.index) for row in below} - {""}) > 1:
                part = replace(field, column=vocabulary.columns["part"], counts=True)
                return [part if one is field else one for one in fields]
    return fields


def _is_actual(field: Field) -> bool:
    if field.position:
        return role_of(field.stem) is Role.ACTUAL and field.column.name in ("", "value")
    return role_of(field.heading) is Role.ACTUAL or (field.role is Role.ACTUAL and not field.stem)


def _features(page: Page, after: int, columns: _Columns) -> list[str]:
    index = columns.feature.index
    names = (label(cells[index]) for _, cells in page.lines(after) if index < len(cells) and columns.has_reading(cells))
    return [name for name in dict.fromkeys(names) if name and name != columns.feature.heading]


class _Gathering:
    def __init__(self, page: Page, head: int, columns: _Columns, vocabulary: Vocabulary, names: list[str]) -> None:
        self._page, self._head, self._columns = page, head, columns
        self._blocks = Blocks(page, head, columns.fields, columns.has_reading, vocabulary)
        self._shared = [*columns.shared, *self._blocks.fields]
        self._features = dict(zip(names, vocabulary.fields(names), strict=True))
        self._fields = [replace(field, index=index) for index, field in enumerate(self._shared)]
        self._slots: dict[tuple[object, ...], int] = {}
        self._parts: list[_Part] = []
        self._latest: dict[tuple[str, ...], _Part] = {}
        self._is_series = "value" in vocabulary.columns
        self._naming = [
            f for f in self._shared if f.column.name in ("part", "lot", "designation", "trial", "appraiser")
        ]
        self._has_part = any(field.column.name == "part" for field in self._shared)
        self._unit = next((field.index for field in columns.fields if field.column is UNIT), -1)
        self._limits = [field for field in columns.fields if field.role in LIMITS and not field.stem]
        self._position = columns.index(Role.POSITION) if self._has_part else -1

    def layout(self) -> Layout:
        columns, outside, width = self._columns, [], len(self._columns.fields)
        above = [""] * (width + len(self._blocks.fields))
        for number, cells in self._page.lines(self._head):
            texts = labels(cells)
            if texts == columns.second_row:
                continue
            if self._page.separator and (any(texts[width:]) or (cells and isinstance(cells[0], Unreadable))):
                fix = "Put quotation marks around text that holds the separator, and remove stray ones."
                raise InputError(str(Problem(number, "", f"The cells do not lie under their headings. {fix}")))
            cells += [""] * (width - len(cells))
            texts += [""] * (width - len(texts))
            if not columns.has_reading(cells):
                outside.append((number, texts))
            elif texts[columns.feature.index] != columns.feature.heading:
                if self._blocks.fields:
                    stated = [fact.text for fact in self._blocks.above(number)]
                    cells, texts = [*cells[:width], *stated], [*texts[:width], *stated]
                for field in (*self._naming, columns.feature):
                    if not texts[field.index] or texts[field.index].casefold() in DITTO:
                        cells[field.index] = texts[field.index] = above[field.index]
                if texts[columns.feature.index] not in self._features:
                    cell = address(number, columns.feature.index)
                    fix = f"It names no characteristic. Fill it in, or give --leave-out {number}."
                    raise InputError(str(Problem(number, columns.feature.heading, fix, cell)))
                self._add(number, cells, above := texts)
        parts = {part.row: part for part in self._parts}
        used = {field.index for field in (*self._shared, *columns.actuals, *self._limits, columns.feature)}
        used |= {self._unit, self._position}

        def lines() -> Iterator[Line]:
            indices = range(len(self._fields))
            return ((row, [part.cells.get(n, ("",))[0] for n in indices]) for row, part in parts.items())

        def cell_of(number: int, index: int) -> tuple[int, int]:
            _, row, column = parts[number].cells.get(index, ("", number, columns.feature.index))
            fact = self._blocks.above(row)[column - width] if column >= width else None
            return (fact.row, fact.index) if fact else (row, column)

        return Layout(
            self._page,
            Arrangement.FEATURES,
            self._head,
            self._head + bool(columns.second_row),
            tuple(self._fields),
            lines,
            cell_of,
            tuple(line for line in outside if any(line[1])),
            tuple(columns.fields),
            tuple(field.heading for field in columns.fields if field.index not in used and field.heading),
            frozenset(used - {field.index for field in (*columns.actuals, *self._limits)}),
            self._blocks.taken,
        )

    def _add(self, number: int, cells: list[Cell], texts: list[str]) -> None:
        columns = self._columns
        feature = self._features[texts[columns.feature.index]]
        place = (feature.heading, at(texts, self._position))
        part = self._part(number, texts, place)
        for slot, field in enumerate(self._shared):
            earlier = label(part.cells[slot][0]) if slot in part.cells else ""
            if not earlier and is_filled([cells[field.index]]):
                part.cells[slot] = (cells[field.index], number, field.index)
            elif field.column.name == "note" and texts[field.index] not in earlier:
                part.cells[slot] = (f"{earlier}; {texts[field.index]}", number, field.index)
        unit = at(texts, self._unit) or feature.unit or columns.actuals[0].unit
        for field in columns.actuals:
            part.counts[place] += 1
            position = place[1] or feature.position or str(part.counts[place])
            slot = self._slot(replace(feature, unit=unit, position=position), part.counts[place])
            part.cells[slot] = (cells[field.index], number, field.index)
        for field in self._limits:
            slot = self._slot(replace(feature, unit=unit, role=field.role), 0)
            part.cells[slot] = (cells[field.index], number, field.index)

    def _part(self, number: int, texts: list[str], place: tuple[str, ...]) -> _Part:
        """The one that a row adds to. Another instrument or operator begins a further inspection of that part."""
        name = tuple(texts[field.index] for field in self._naming)
        part = self._latest.get(name)
        if part and part.counts[place] and not self._has_part and not self._is_series:
            raise InputError(
                f"{place[0]!r} comes again in row {number}, and no column says of which part. Name that column: "
                "--map 'Their heading=part'. If there is none, put a line such as 'Part: 2' above each part's rows."
            )
        if part is None or (part.counts[place] and not self._has_part) or self._differs(part, texts):
            part = self._latest[name] = _Part(number)
            self._parts.append(part)
        return part

    def _differs(self, part: _Part, texts: list[str]) -> bool:
        return any(
            field.column is not UNKNOWN
            and field.column.name not in ("note", "measured_at")
            and slot in part.cells
            and texts[field.index] not in ("", label(part.cells[slot][0]))
            and texts[field.index].casefold() not in DITTO
            for slot, field in enumerate(self._shared)
        )

    def _slot(self, field: Field, count: int) -> int:
        which = (field.heading, field.unit, field.role, field.position, count)
        if which not in self._slots:
            if len(self._fields) > _MOST_READINGS:
                raise InputError(
                    f"The parts have over {_MOST_READINGS:,} different readings. Check which column names the part, "
                    "and which the characteristic: --map 'Their heading=part' --map 'Their heading=characteristic'."
                )
            self._slots[which] = len(self._fields)
            self._fields.append(replace(field, index=len(self._fields)))
        return self._slots[which]
