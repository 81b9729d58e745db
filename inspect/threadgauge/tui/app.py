"""The application: its pages, and the log, settings and instruments that they share."""

import importlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, ClassVar

from msgspec.structs import replace
from textual.app import App
from textual.binding import Binding, BindingType
from textual.message import Message
from textual.screen import ModalScreen, Screen

from threadgauge.bench.station import Event, Link, Measured, Station
from threadgauge.local import settings as config
from threadgauge.local.settings import Settings
from threadgauge.standards import EDITIONS
from threadgauge.tui.base import Page, grid, in_background
from threadgauge.tui.bench_page import BenchPage
from threadgauge.tui.dialogs import Field, Form, Pane, Question
from threadgauge.tui.navigation import PAGES
from threadgauge.units import Unit
from threadgauge_db import without_password

if TYPE_CHECKING:
    from threadgauge.bench.demo import Demo
    from threadgauge_db.log import Log

_CHOICES = {
    "paper": ("A4", "Letter"),
    "theme": ("dark", "light"),
    "unit": ("thread", "mm", "in"),
    "edition": ("", *EDITIONS),
}


class Arrived(Message):
    """An instrument's event, carried from its thread to the screen's."""

    def __init__(self, station: Station | None, event: Event) -> None:
        super().__init__()
        self.station, self.event = station, event


class Waiting(Message):
    """Another writer holds the log."""


def _page(name: str) -> Callable[[], Screen[Any]]:
    """Pages load when they are first opened, so that the bench starts without plots and statistics."""
    return lambda: getattr(importlib.import_module(f"threadgauge.tui.{name}_page"), f"{name.capitalize()}Page")()


class BenchApp(App[None]):
    """The screen in front gets the instruments' events if it has a method `instrument(event)`."""

    TITLE = "threadgauge"
    CSS_PATH = "threadgauge.tcss"
    ENABLE_COMMAND_PALETTE = False
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (130, "-wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "-low"), (36, "-tall")]  # noqa: RUF012
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("f1", "help", "Help"),
        Binding("ctrl+q", "quit", "Quit", priority=True),
        Binding("f12", "settings", "Settings", show=False),
        Binding("ctrl+t", "unit", "Switch between mm and inch", show=False),
        *(Binding(key, f"page('{page}')", page.capitalize(), show=False) for page, key in PAGES.items()),
    ]

    def __init__(self, records: "Log", settings: Settings, demo: "Demo | None" = None) -> None:
        super().__init__()
        self.records, self.settings, self.demo = records, settings, demo
        self.station = Station((), lambda event: None)
        self.links: dict[str, Link] = {}
        self.bench_page = BenchPage()

    def on_mount(self) -> None:
        self.theme = f"textual-{self.settings.theme}"
        for name in PAGES:
            self.add_mode(name, (lambda: self.bench_page) if name == "bench" else _page(name))
        self.switch_mode("bench")
        self.connect()
        in_background(self, lambda: importlib.import_module("scipy.optimize"))  # or the first verdict waits for it

    def on_unmount(self) -> None:
        self.station.stop()

    def _fatal_error(self) -> None:
        """Textual would print a traceback with every local value, the log's password among them."""
        self._close_messages_no_wait()

    # Instruments

    def connect(self, without: str = "") -> None:
        """Connect to the instruments of the settings anew, leaving the port `without` free for someone else."""
        old, self.links = self.station, {}
        sources = [source for source in self.settings.instruments if source.port != without]
        new: Station = Station(sources, lambda event: self._carry(new, event))
        self.station = new
        old.stop()
        in_background(self, old.join, lambda _: new.start() if self.station is new else None)

    def _carry(self, station: Station, event: Event) -> None:
        self.post_message(Arrived(station, event))

    def on_arrived(self, message: Arrived) -> None:
        event = message.event
        if message.station is not self.station or not self.screen_stack:
            return
        if isinstance(event, Link):
            self.links[event.source] = event
        if listener := getattr(self.screen, "instrument", None):
            listener(event)
        elif isinstance(event, Measured):
            self.bell()
            self.notify(f"{event.reading.value:f} was not used: this screen takes no readings.", severity="warning")

    def on_waiting(self) -> None:
        self.notify("Another program is writing to the log. Waiting for it...", severity="warning", timeout=8)
        self.bench_page.waiting()

    # Settings

    def store(self, settings: Settings) -> Settings:
        """Save settings. It blocks, so call it in the background, and then `adopt` what it returns."""
        config.save_settings(settings, self.demo.settings_path if self.demo else None)
        return settings

    def adopt(self, settings: Settings | None) -> None:
        if settings:
            before, self.settings = self.settings, settings
            self.theme = f"textual-{settings.theme}"
            if settings.instruments != before.instruments:
                self.connect()
            if settings.log != before.log:
                self.notify("The other log is used from the next start.")
            if isinstance(self.screen, Page):
                self.screen.reload()

    def action_settings(self) -> None:
        shown = config.as_text(self.settings) | {"log": without_password(self.settings.log)}
        fields = [Field(name, name.capitalize(), hint, _CHOICES.get(name, ())) for name, hint in config.HELP.items()]

        def save(typed: dict[str, str]) -> Settings:
            return self.store(config.changed(self.settings, {k: v for k, v in typed.items() if v != shown[k]}))

        self.push_screen(Form("Settings", fields, save, shown, verb="Save"), self.adopt)

    def action_unit(self) -> None:
        own = self.bench_page.work.guide.thread.unit if self.bench_page.work else Unit.MM
        other = (self.settings.shown_unit or own) is Unit.MM
        self.adopt(replace(self.settings, unit="in" if other else "mm"))
        self.notify(f"Lengths are shown in {self.settings.unit}. A typed number is still in the thread's own unit.")

    # Moving about

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action not in ("page", "settings", "help") or not isinstance(self.screen, ModalScreen)

    def action_page(self, name: str) -> None:
        self.switch_mode(name)

    def to_the_bench(self, text: str, stage: str = "") -> None:
        """Go on at the bench with a lot, an article or a designation."""

        async def go() -> None:
            await self.switch_mode("bench")
            self.bench_page.end_tour()
            self.bench_page.start(text, stage)

        self.call_later(go)

    def action_help(self) -> None:
        bindings = [b for b in (*self.screen.BINDINGS, *self.BINDINGS) if isinstance(b, Binding) and b.description]
        keys = {b.key.title(): b.tooltip or b.description for b in bindings}.items()
        self.push_screen(Pane("Help", self.screen.HELP or "", grid(keys), f"Log: {self.records.location}"))

    async def action_quit(self) -> None:
        screens = [self.bench_page, *self.screen_stack]
        if isinstance(self.screen, Question):
            return
        if any(getattr(screen, "unsaved", False) for screen in screens):
            question = Question("There are readings that are not in the log. Quit and drop them?", "Quit")
            self.push_screen(question, lambda yes: self.exit() if yes else None)
        else:
            self.exit()


@contextmanager
def opened(db: str | None, settings: Settings, demo: "Demo | None" = None) -> Iterator[BenchApp]:
    """The application on its log, ready to run."""
    app: BenchApp | None = None

    def waiting() -> None:
        if app:
            app.post_message(Waiting())

    with config.open_log(db, create=True, on_wait=waiting) as log:
        app = BenchApp(log, settings, demo)
        yield app


def run_bench(db: str | None, demo: "Demo | None" = None) -> None:
    with opened(db, demo.settings if demo else config.load_settings(), demo) as app:
        app.run()
    if app._exception:
        raise app._exception
