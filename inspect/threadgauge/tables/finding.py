"""Finding the table in a file: on which sheet or with which separator, and in which arrangement."""

import re
from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from threadgauge.errors import InputError
from threadgauge.tables.across import parts_in_columns
from threadgauge.tables.addresses import letters
from threadgauge.tables.cells import at, number_in
from threadgauge.tables.features import one_row_a_characteristic
from threadgauge.tables.header import Header, above_numbers, any_alike, headers, may_number_parts
from threadgauge.tables.headings import Field, Vocabulary, listed
from threadgauge.tables.layout import Arrangement, Layout
from threadgauge.tables.source import SEARCHED_ROWS, Page, Source
from threadgauge.tables.words import Role, role_of

Rank = tuple[int, ...]


def layout_of(source: Source, vocabulary: Vocabulary) -> Layout:
    """A text file's separator is the one that brings out the known headings best."""
    name = source.path.name
    found, refusals = [], []
    for page in source.pages:
        try:
            if best := _best_on(page, vocabulary):
                found.append(best)
        except InputError as error:
            refusals.append(error)
    if refusals and not any(rank[0] for rank, _ in found):
        raise refusals[0]
    if not found:
        raise _nothing_found(source, vocabulary)
    if not source.is_workbook:
        return _alone(max(found, key=lambda pair: pair[0])[1], vocabulary)
    layouts = [layout for _, layout in found]
    layouts = list(filter(_holds_results, layouts)) or layouts
    if len(layouts) > 1:
        names = ", ".join(repr(layout.page.name) for layout in layouts)
        raise InputError(f"{name} has a table on each of the sheets {names}. Choose one with --sheet.")
    for page in source.pages:
        if page is not layouts[0].page and _continues(page, layouts[0]):
            raise InputError(
                f"The sheet {page.name!r} of {name} seems to continue the table of {layouts[0].page.name!r}, without "
                "headings. Move its rows below that table, or give it the headings and import each with --sheet. "
                f"If it holds no parts, give --sheet {layouts[0].page.name!r}."
            )
    return _alone(layouts[0], vocabulary)


def _holds_results(layout: Layout) -> bool:
    """Numbers, or the findings of named parts. A cover sheet has neither."""
    read = [field for field in layout.fields if field.is_read]
    names_parts = any(field.column.name == "part" or may_number_parts(field.heading) for field in layout.fields)
    return any(field.column.is_numeric or (field.is_measured and names_parts) for field in read)


def _continues(page: Page, layout: Layout) -> bool:
    """Whether a sheet has a row with like readings in the table's columns, and named as its parts are."""
    sized = [f.index for f in layout.fields if f.is_measured and f.column.is_numeric]
    own = layout.page.top[layout.last :][:10]
    shapes = {_shape(row) for row in own}
    for texts in page.top if sized and layout.arrangement is Arrangement.ROWS else ():
        pairs = ((at(row, index), at(texts, index)) for row in own for index in sized)
        if _shape(texts) in shapes - {""} and any_alike(pairs):
            return True
    return False


def _shape(texts: list[str]) -> str:
    """Of a row's first cell, the same for P7 as for P12 and for A as for D. A row of limits or a summary has none."""
    first = next(filter(None, texts), "")
    return "" if role_of(first) else re.sub(r"\d+|\b\w\b", "0", first)


def _alone(layout: Layout, vocabulary: Vocabulary) -> Layout:
    """Of two blocks side by side, the second would pass for further readings of the first one's parts."""
    _require_headings(layout)
    fields: Sequence[Field] = layout.own_headings or layout.fields
    if layout.arrangement is Arrangement.COLUMNS:
        fields = vocabulary.fields(layout.page.top[layout.last - 1])
    if start := _second_block(fields, layout.page.top[layout.last :]):
        left, right = f"A-{letters(start)}", f"{letters(start + 1)}-{letters(len(fields))}"
        raise InputError(
            f"Row {layout.last} heads two tables side by side: the second begins with {fields[start].heading!r} in "
            f"column {letters(start + 1)}. Read one at a time: first with --leave-out {right}, then with "
            f"--leave-out {left}. If a row is one part throughout, number its readings in their headings."
        )
    return layout


def _require_headings(layout: Layout) -> None:
    """The first line of a bare list of characteristics and their readings would pass for them."""
    below = layout.page.top[layout.last :]
    for field, beside in pairwise(layout.fields if layout.arrangement is Arrangement.ROWS else ()):
        is_a_reading = (number_in(beside.heading) or 0) % 1
        if field.is_measured and is_a_reading and all(number_in(at(texts, field.index)) is None for texts in below):
            raise InputError(
                f"Row {layout.last} has {field.heading!r} with a reading beside it, and no headings above. Add a row "
                "at the top with 'Characteristic' over the names and 'Actual' over the readings."
            )


def _second_block(fields: Sequence[Field], below: list[list[str]]) -> int:
    """Where the parts or the characteristics are named anew, or the headings begin again after a gap. Else 0."""

    def cells(field: Field) -> list[str]:
        return [at(texts, field.index) for texts in below]

    def sizes(some: Sequence[Field]) -> set[str]:
        return {field.column.name or field.role for field in some if field.is_measured or field.role is Role.ACTUAL}

    parts = [f for f in fields if f.column.name == "part" or (not f.is_read and may_number_parts(f.heading))]
    parts = [field for field in parts if not (field.position or field.heading[-1:].isdigit())]
    for field in parts[1:]:
        left, right = fields[: field.index], fields[field.index :]
        repeats = {one.heading for one in left if one.is_measured} & {one.heading for one in right}
        if sizes(left) & sizes(right) and (repeats or cells(field) != cells(parts[0])):
            return field.index
    features = [field for field in fields if field.role is Role.FEATURE]
    for field in features[1:]:
        if field.heading == features[0].heading and cells(field) != cells(features[0]):
            return field.index
    for gap, field in pairwise(() if parts else fields):
        is_again = field.is_measured and any(one.heading == field.heading for one in fields[: gap.index])
        if is_again and not gap.heading and not any(cells(gap)):
            return field.index
    return 0


def _best_on(page: Page, vocabulary: Vocabulary) -> tuple[Rank, Layout] | None:
    header = _first_table(list(headers(page.top, vocabulary)), page)
    named = [f for f in header.fields if f.is_measured and f.column.name != "value"] if header and header.backed else []
    turned = None if any(not field.mapped for field in named) else one_row_a_characteristic(page, vocabulary)
    if turned is None and all(field.mapped and field.heading.isdigit() for field in named):
        turned = parts_in_columns(page, vocabulary)
    if turned:
        return (True, True, True, True, sum(field.is_read for field in turned.fields)), turned
    if header is None:
        return None
    lines = partial(page.lines, header.last)
    return header.rank, Layout(page, Arrangement.ROWS, header.first, header.last, header.fields, lines)


def _first_table(found: list[Header], page: Page) -> Header | None:
    """The best headings, unless others above them head parts too. Those must not pass for a block of facts."""
    best = max(found, key=lambda header: header.rank, default=None)
    for header in found if best and best.backed else ():
        if best and header.last < best.first and header.rank[:4] >= best.rank[:4]:
            sized = [field.index for field in header.fields if field.is_measured]
            for texts in page.top[header.last : best.first - 1]:
                is_measured = any(number_in(at(texts, index)) is not None for index in sized)
                if is_measured and not any(map(role_of, texts)):
                    return header
    return best


def _nothing_found(source: Source, vocabulary: Vocabulary) -> InputError:
    name = source.path.name
    page = source.pages[0] if source.is_workbook else max(source.pages, key=lambda page: len(page.top[0]))
    first = next((texts for texts in page.top[:SEARCHED_ROWS] if any(texts)), None)
    if first is None:
        return InputError(f"{name} is empty in its first {SEARCHED_ROWS} rows. Put the table at the top.")
    found = f"It begins with {listed(first)}."
    if place := next(above_numbers(page.top, vocabulary), 0):
        found = f"Row {place + 1} has {listed(page.top[place])}."
    return InputError(
        f"{name} has no heading that names a known column. {found} "
        f"Add a row of headings, or name yours with --map 'Their heading=our_name'. Known: {vocabulary.names}."
    )
