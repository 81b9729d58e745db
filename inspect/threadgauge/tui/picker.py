"""One of a few things, chosen from a list."""

from collections.abc import Mapping
from typing import ClassVar, Generic, TypeVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.screen import ModalScreen
from textual.widgets import OptionList, Static

from threadgauge.tui.base import plain

T = TypeVar("T")
_HINT = "The arrow keys choose, Enter takes it, Esc goes back."


class _List(OptionList):
    """The Enter at the end of a scan or of a cable's reading picks nothing."""

    _stray = ""

    def on_key(self, event: events.Key) -> None:
        if event.is_printable:
            self._stray += event.character or ""
        elif event.key == "enter" and self._stray.strip():
            self.screen.query_one("#hint", Static).update(plain(f"{self._stray[:40]} was not used. {_HINT}"))
            self._stray = ""
            event.stop()


class Picker(ModalScreen[T | None], Generic[T]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "dismiss")]

    def __init__(self, title: str, choices: Mapping[str, T]) -> None:
        super().__init__()
        self._heading, self._choices = title, choices

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog"):
            yield Static(plain(self._heading), classes="title")
            yield _List(*map(plain, self._choices), compact=True)
            yield Static(_HINT, id="hint")

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        if self.is_active:
            self.dismiss(list(self._choices.values())[event.option_index])
