"""A page that is a list, with the details of the chosen row beside or below it."""

from collections.abc import Sequence
from typing import ClassVar, Generic, TypeVar

from rich.console import RenderableType
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Container, VerticalScroll
from textual.widgets import DataTable, Static

from threadgauge.tui.base import in_background
from threadgauge.tui.context import Context
from threadgauge.tui.page import Page
from threadgauge.tui.tables import fill

T = TypeVar("T")


class Listing(Page, Generic[T]):
    """`load` and `details` run on a thread, and may read the log."""

    MINOR: ClassVar[Sequence[str]] = ()  # the columns that give way in a narrow window, the least needed first
    HEADER: ClassVar[Sequence[str]]
    EMPTY: ClassVar[str]  # what to do next, when there is nothing to list
    AUTO_FOCUS = "DataTable"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.items: Sequence[T] = ()
        self.table: DataTable[Text] = DataTable(cursor_type="row", zebra_stripes=True)

    def load(self) -> Sequence[T]:
        raise NotImplementedError

    def row(self, item: T) -> Sequence[object]:
        raise NotImplementedError

    def details(self, item: T) -> RenderableType:
        raise NotImplementedError

    def open(self, item: T) -> None:
        """Enter, or a click on the chosen row."""

    def body(self) -> ComposeResult:
        with Container(classes="listing"):
            yield self.table
            with VerticalScroll(classes="details"):
                yield Static(id="details", markup=False)

    @property
    def chosen(self) -> T | None:
        return self.items[self.table.cursor_row] if 0 <= self.table.cursor_row < len(self.items) else None

    def reload(self) -> None:
        in_background(self, self.load, self._loaded, group="load")

    def on_resize(self) -> None:
        if self.items:
            self.call_after_refresh(self._loaded, self.items)

    def _loaded(self, items: Sequence[T]) -> None:
        self.items = items
        fill(self.table, self.HEADER, map(self.row, items), self.MINOR)
        self.refresh_bindings()
        self.on_data_table_row_highlighted()

    def on_data_table_row_highlighted(self) -> None:
        pane, item = self.query_one("#details", Static), self.chosen
        if item is None:
            pane.update(self.EMPTY)
        else:
            in_background(self, lambda: self.details(item), pane.update, group="details")

    def on_data_table_row_selected(self) -> None:
        if (item := self.chosen) is not None:
            self.open(item)
