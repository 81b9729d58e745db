"""A table that fits its window: nothing in it is cut off."""

from collections.abc import Iterable, Sequence

from rich.cells import cell_len
from rich.text import Text
from textual.widgets import DataTable

from threadgauge.tui.base import plain

_LONGEST_WORD = 20  # that is kept in one piece
_PADDING = 2


def fill(
    table: DataTable[Text], header: Sequence[str], rows: Iterable[Sequence[object]], minor: Sequence[str] = ()
) -> None:
    """Replace a table's contents, and keep the cursor where it was.

    Where room is short, it leaves out the empty columns and then the `minor` ones, which are one key away.
    """
    cursor = table.cursor_row
    table.clear(columns=True)
    cells = [[plain(cell) for cell in row] for row in rows]
    columns = {number: [name, *(row[number].plain for row in cells)] for number, name in enumerate(header)}
    room = (table.size.width or table.app.size.width) - 1  # beside the scroll bar
    empty = [number for number, column in columns.items() if cells and not any(column[1:])]
    for number in (*empty, *map(header.index, minor)):
        if sum(max(map(cell_len, column)) + _PADDING for column in columns.values()) > room:
            columns.pop(number, None)
    widths = dict(zip(columns, _widths(list(columns.values()), room - _PADDING * len(columns)), strict=True))
    for number, width in widths.items():
        table.add_column(header[number], width=width)  # one that is painted before it has measured itself stays cut
    for row in cells:
        wrapped = [row[number].wrap(table.app.console, width, overflow="fold") for number, width in widths.items()]
        table.add_row(*(Text("\n").join(lines) for lines in wrapped), height=max(map(len, wrapped)))
    table.move_cursor(row=min(cursor, table.row_count - 1))


def _widths(columns: Sequence[Sequence[str]], room: int) -> list[int]:
    """Of columns whose first text is the heading. The widest give way: first between words, and then within them."""
    widths = [max(1, min(room, max(map(cell_len, column)))) for column in columns]
    headings = [max(1, cell_len(column[0])) for column in columns]
    words = [max((cell_len(word) for text in column for word in text.split()), default=1) for column in columns]
    for least in ([max(one, min(word, _LONGEST_WORD)) for one, word in zip(headings, words, strict=True)], headings):
        while sum(widths) > room and (spare := [n for n, width in enumerate(widths) if width > least[n]]):
            widths[max(spare, key=widths.__getitem__)] -= 1
    return widths
