"""Finding the table in a file: on which sheet or with which separator, and in which arrangement."""

from functools import partial

from threadgauge.errors import InputError
from threadgauge.tables.across import parts_in_columns
from threadgauge.tables.cells import at, number_in
from threadgauge.tables.features import one_row_a_characteristic
from threadgauge.tables.header import Header, headers
from threadgauge.tables.headings import Vocabulary, listed
from threadgauge.tables.layout import Arrangement, Layout
from threadgauge.tables.source import SEARCHED_ROWS, Page, Source
from threadgauge.tables.words import role_of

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
        return max(found, key=lambda pair: pair[0])[1]
    layouts = [layout for _, layout in found]
    layouts = [one for one in layouts if any(f.is_read and f.column.is_numeric for f in one.fields)] or layouts
    if len(layouts) > 1:
        names = ", ".join(repr(layout.page.name) for layout in layouts)
        raise InputError(f"{name} has a table on each of the sheets {names}. Choose one with --sheet.")
    return layouts[0]


def _best_on(page: Page, vocabulary: Vocabulary) -> tuple[Rank, Layout] | None:
    header = _first_table(list(headers(page.top, vocabulary)), page)
    named = [f for f in header.fields if f.is_measured and f.column.name != "value"] if header and header.backed else []
    turned = None if any(not field.mapped for field in named) else one_row_a_characteristic(page, vocabulary)
    if turned is None and not named:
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
    return InputError(
        f"{name} has no heading that names a known column. It begins with {listed(first)}. "
        f"Add a row of headings, or name yours with --map 'Their heading=our_name'. Known: {vocabulary.names}."
    )
