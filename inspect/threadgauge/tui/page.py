"""One of the screens on the function keys."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.screen import Screen

from threadgauge.tui.context import Context
from threadgauge.tui.keys import Keys
from threadgauge.tui.navigation import Navigation


class Page(Screen[None]):
    HELP: ClassVar[str] = ""
    SHOWS_READINGS: ClassVar[bool] = False  # so the application need not say that one was not used

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context = context

    def compose(self) -> ComposeResult:
        yield Navigation()
        yield from self.body()
        yield Keys()

    def body(self) -> ComposeResult:
        raise NotImplementedError

    def reload(self) -> None:
        """Show the present state. Called whenever the page comes to the front, and when the settings change."""

    def on_screen_resume(self) -> None:
        self.reload()
