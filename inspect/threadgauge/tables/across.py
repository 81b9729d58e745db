"""Sheets with the characteristics down the side and one part a column."""

import re
from collections.abc import Iterator
from itertools import zip_longest

from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.tables.addresses import letters
from threadgauge.tables.cells import at, is_filled, labels, number_in
from threadgauge.tables.facts import Block
from threadgauge.tables.filling import DITTO
from threadgauge.tables.header import any_alike
from threadgauge.tables.headings import UNIT, Field, Vocabulary
from threadgauge.tables.layout import Arrangement, Layout
from threadgauge.tables.model import Cell, Line
from threadgauge.tables.source import SEARCHED_ROWS, Page
from threadgauge.tables.words import LIMITS, Role, hint_in, position_of, role_of

_SEARCHED_COLUMNS = 6
_X = re.compile(r"[xX] ?\d\d?")
_IN_A_SUBGROUP = re.compile(r"(?i)(?:x|part|piece|obs\.?|Teil|Stück|pièce)[ _]?\d\d?")


def parts_in_columns(page: Page, vocabulary: Vocabulary) -> Layout | None:
    """The sheet turned over, if some column names characteristics that have numbers beside them."""
    top = page.top[:SEARCHED_ROWS]
    named = [_characteristics(top, index, vocabulary) for index in range(_SEARCHED_COLUMNS)]
    side = max(range(_SEARCHED_COLUMNS), key=lambda index: len(named[index]))
    if not named[side]:
        return None
    head = next((n for n in range(named[side][0] - 1, -1, -1) if _names_parts(top[n], side, vocabulary)), None)
    if head is None and _is_a_card(top, named[side], side, vocabulary):
        head = next((n for n in range(named[side][0] - 1, -1, -1) if all(at(top[n], side + k) for k in (1, 2))), None)
    if head is None:
        return None
    first, block = head, Block(vocabulary)
    while first and _belongs(top[first - 1], top[head], side, vocabulary):
        first -= 1
    rows: list[Line] = []
    outside = []
    for number, cells in page.lines(first):
        texts = labels(cells)
        if number > head + 1 and _heads_again(texts, top[head], side):
            raise InputError(
                f"Row {number} heads further parts, as row {head + 1} does. Read one block at a time, and give the "
                f"rows of the other to --leave-out, as in --leave-out {number}-{page.height}."
            )
        if number > head + 1 and _is_outside(texts, side, block, vocabulary):
            outside.append((number, texts))
        elif is_filled(cells):
            rows.append((number, cells))
    if first < head and not vocabulary.field(at(top[first], side)).column.shared:  # headings in two rows
        (_, upper), (number, lower) = rows[:2]
        rows[:2] = [(number, [own or above for above, own in zip_longest(upper, lower, fillvalue="")])]
    fields = _fields([at(labels(cells[: side + 1]), side) for _, cells in rows], vocabulary)
    titles = vocabulary.fields(labels(next(cells for number, cells in rows if number == head + 1)))
    positions = next((title.index for title in titles if title.role is Role.POSITION and title.index != side), -1)
    fields = _continued(fields, [labels(cells) for _, cells in rows], side, positions)
    ignored = {title.index for title in titles if title.mapped and not (title.is_read or title.role)} - {side}
    place = next(index for index, (number, _) in enumerate(rows) if number == head + 1)
    if "part" in vocabulary.columns and not any(field.column.name == "part" for field in fields):
        heading = fields[place].heading or f"row {head + 1}"
        fields[place] = Field(heading, heading, vocabulary.columns["part"], index=place)
    elif not fields[place].is_read:
        fields[place] = replace(fields[place], role=Role.FEATURE)
    columns: list[tuple[Cell, ...]] = list(zip_longest(*(cells for _, cells in rows), fillvalue=""))

    def lines() -> Iterator[Line]:
        return ((n + 1, list(cells)) for n, cells in enumerate(columns) if n > side and n not in {positions, *ignored})

    unread = [n for n in sorted({*range(side), *ignored} - {positions}) if is_filled(columns[n])]
    return Layout(
        page,
        Arrangement.COLUMNS,
        first + 1,
        head + 1,
        tuple(fields),
        lines,
        lambda number, index: (rows[index][0], number - 1),
        tuple(outside),
        unread=tuple(at(top[head], n) or f"column {letters(n + 1)}" for n in unread),
        guiding=frozenset({side, positions}),
    )


def _is_a_card(top: list[list[str]], named: list[int], side: int, vocabulary: Vocabulary) -> bool:
    """Whether the rows are the counted values of a control chart, whatever heads their columns."""
    fields = _fields([at(texts, side) for texts in top], vocabulary)
    return len(named) > 1 and all(fields[n].column.name == "value" and fields[n].position for n in named)


def _continued(fields: list[Field], rows: list[list[str]], side: int, positions: int) -> list[Field]:
    """Further readings hold like numbers under no label, or under one like "2nd reading"."""
    found, first = [], None
    for field, texts in zip(fields, rows, strict=True):
        is_blank = not field.heading or field.heading.casefold() in DITTO
        place = "" if is_blank else position_of(field.heading)
        if not is_blank and (field.is_read or field.mapped or not place):
            first = field if field.is_measured and field.column.is_numeric else None
        elif first and _are_further_readings(texts, rows[first.index], side):
            place = place or str(field.index - first.index + 1)
            field = replace(first, heading=f"{first.heading} {place}", position=place, index=field.index)
        if field.is_measured and at(texts, positions):
            field = replace(field, position=texts[positions])
        found.append(field)
    return found


def _are_further_readings(texts: list[str], first: list[str], side: int) -> bool:
    if any(role_of(text) in (*LIMITS, Role.SUMMARY) or hint_in(text) for text in texts):
        return False
    return any_alike(zip(first[side + 1 :], texts[side + 1 :], strict=False))


def _fields(names: list[str], vocabulary: Vocabulary) -> list[Field]:
    """A control chart's form calls the values of each subgroup X1, X2 and so on."""
    fields = vocabulary.fields(names)
    counted = _IN_A_SUBGROUP if any(field.column.name == "subgroup" for field in fields) else _X
    if (value := vocabulary.columns.get("value")) and sum(map(bool, map(counted.fullmatch, names))) > 1:
        return [replace(field, column=value) if counted.fullmatch(field.heading) else field for field in fields]
    return fields


def _characteristics(top: list[list[str]], index: int, vocabulary: Vocabulary) -> list[int]:
    """The rows in which this column names one."""
    fields = _fields([at(texts, index) for texts in top], vocabulary)
    found = []
    for field in (field for field in fields if field.is_measured and not field.heading.endswith(":")):
        beside = [text for text in top[field.index][index + 1 :] if text]
        if any(number_in(text) is not None for text in beside) or (beside and not field.column.is_numeric):
            found.append(field.index)
    return found


def _names_parts(texts: list[str], side: int, vocabulary: Vocabulary) -> bool:
    field, beside = vocabulary.fields([at(texts, side)])[0], [text for text in texts[side + 1 :] if text]
    if not beside or field.heading.endswith(":"):
        return False
    if field.column.name == "subgroup":
        return not any(vocabulary.field(text).is_read for text in beside)
    if field.column.name == "part" or field.role is Role.FEATURE or any(role_of(text) in LIMITS for text in beside):
        return True
    counts = [vocabulary.field(text).position for text in beside]
    return not field.is_read and (counts[:2] == ["1", "2"] or (not field.heading and not any(texts[:side])))


def _belongs(texts: list[str], head: list[str], side: int, vocabulary: Vocabulary) -> bool:
    """Whether a row above the parts' names is of the table: more headings, or each part's lot or date."""
    field = vocabulary.field(at(texts, side))
    if field.role is Role.FEATURE:
        return True
    filled = [index for index, text in enumerate(texts) if text and index > side]
    each = len(filled) > 1 and all(at(head, index) and not vocabulary.field(texts[index]).is_read for index in filled)
    return field.column.shared and field.column is not UNIT and each and not any(t.endswith(":") for t in texts)


def _heads_again(texts: list[str], head: list[str], side: int) -> bool:
    beside = [text for text in texts[side + 1 :] if text and not role_of(text)]
    is_alike = at(texts, side) == at(head, side) and bool(at(head, side) or all(map(str.isdigit, beside)))
    return is_alike and bool(beside) and texts != head


def _is_outside(texts: list[str], side: int, block: Block, vocabulary: Vocabulary) -> bool:
    """A signature, a remark or a fact below the table."""
    filled = [text for text in texts if text]
    if not filled or vocabulary.fields([at(texts, side)])[0].is_measured:
        return False
    if not at(texts, side) and any(number_in(text) is not None for text in texts[side + 1 :]) and not any(texts[:side]):
        return False
    labelled_before = any(map(block.is_label, texts[:side])) and not any(map(number_in, texts[side + 1 :]))
    return labelled_before or block.states_a_fact(filled[0]) or not any(texts[side + 1 :])
