"""What every screen stands on: work off the screen's thread, and users' text kept as text."""

import asyncio
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar, cast

from rich.table import Table
from rich.text import Text
from textual.dom import DOMNode

from threadgauge.errors import InputError, own_fault
from threadgauge.text import printable
from threadgauge_db import LogError

T = TypeVar("T")


def plain(value: object, style: str = "") -> Text:
    """Text that no widget will read as markup."""
    return Text(printable(str(value)), style)


def grid(rows: Iterable[Sequence[object]], header: Sequence[str] = ()) -> Table:
    """Aligned columns of plain text, for a Static. Long cells fold; nothing is cut."""
    rows = list(rows)
    table = Table(box=None, show_header=bool(header), pad_edge=False, header_style="bold")
    for name in header or [""] * len(rows[0] if rows else ()):
        table.add_column(name, overflow="fold")
    for row in rows:
        table.add_row(*(cell if isinstance(cell, Text) else plain(cell) for cell in row))
    return table


def in_background(
    node: DOMNode,
    work: Callable[[], T],
    then: Callable[[T], object] | None = None,
    failed: Callable[[Exception], object] | None = None,
    group: str | None = None,
) -> None:
    """Do blocking work on a thread, then go on with its result on the screen's own.

    An error goes to `failed`, or else becomes a notification. Of the calls that share a `group`,
    only the latest goes on.
    """

    async def run() -> None:
        try:
            result = await asyncio.to_thread(work)
        except Exception as caught:  # whatever it is, it must not take the part in progress down with the bench
            error = caught if isinstance(caught, InputError | LogError) else InputError(own_fault(caught))
            if failed:
                failed(error)
            else:
                node.app.notify(str(error), severity="error", timeout=10, markup=False)
        else:
            if then and node.is_attached and node.app.is_running:
                then(result)

    node.run_worker(cast(Any, run), group=group or "default", exclusive=group is not None)
