"""How a sheet is laid out, and the same sheet as lines with one part each."""

from collections.abc import Callable, Iterator
from enum import StrEnum

import msgspec

from threadgauge.tables.headings import Field
from threadgauge.tables.model import Line
from threadgauge.tables.source import Page


class Arrangement(StrEnum):
    ROWS = "one part a row"
    COLUMNS = "one part a column"
    FEATURES = "one row a characteristic"


class Region(StrEnum):
    """What a row, or with parts in columns a column, is."""

    FACTS = "facts"
    HEADINGS = "headings"
    LIMITS = "limits"
    DATA = "parts"
    SUMMARY = "summaries"
    EMPTY = "without a reading"
    OTHER = "other text"


class Layout(msgspec.Struct, frozen=True):
    """`fields` head the cells of each of the `lines`. `cell` gives the sheet's row and column index for one of them.

    The headings take the sheet's rows `first` to `last`. `outside` are further rows that are not of the table.
    """

    page: Page
    arrangement: Arrangement
    first: int
    last: int
    fields: tuple[Field, ...]
    lines: Callable[[], Iterator[Line]]
    cell: Callable[[int, int], tuple[int, int]] = lambda number, index: (number, index)
    outside: tuple[tuple[int, list[str]], ...] = ()
    own_headings: tuple[Field, ...] = ()  # the sheet's, where the fields are made from its rows
    unread: tuple[str, ...] = ()  # the headings of columns that are in no line
    guiding: frozenset[int] = frozenset()  # the indices of columns that say what the lines' cells are
    taken: frozenset[str] = frozenset()  # cells outside the table that hold for the lines below them
