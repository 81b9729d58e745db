"""The application: its pages, and the log, settings and instruments that they share."""

import importlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

from msgspec.structs import replace
from textual.app import App
from textual.binding import Binding, BindingType
from textual.filter import LineFilter
from textual.message import Message
from textual.screen import ModalScreen, Screen

from threadgauge.bench.journal import journals
from threadgauge.bench.machine import effects, events
from threadgauge.bench.runner import Change, Runner
from threadgauge.bench.station import Frame
from threadgauge.local import settings as config
from threadgauge.local.settings import Settings
from threadgauge.standards import EDITIONS
from threadgauge.text import printable
from threadgauge.tui import recovery
from threadgauge.tui.base import grid, in_background
from threadgauge.tui.bench_page import BenchPage
from threadgauge.tui.bench_view import WIDE
from threadgauge.tui.context import Context, SettingsChanged, ToBench
from threadgauge.tui.dialogs import Field, Form, Pane, Question
from threadgauge.tui.fields import WithoutControls
from threadgauge.tui.navigation import PAGES
from threadgauge.tui.page import Page
from threadgauge.tui.sitting_screen import SittingScreen
from threadgauge.units import Unit
from threadgauge_db import without_password
from threadgauge_db.values import OnUpgrade

if TYPE_CHECKING:
    from threadgauge.bench.demo import Demo
    from threadgauge_db.log import Log

TICK = 5  # seconds between attempts to save, and between looks at what other benches logged
_WITHOUT_CONTROLS = WithoutControls()
_CHOICES = {
    "paper": ("A4", "Letter"),
    "theme": ("dark", "light"),
    "unit": ("thread", "mm", "in"),
    "edition": ("", *EDITIONS),
}


class Wake(Message):
    """Another thread has something for the machine."""


class BenchApp(App[None]):
    """It gives every event to the machine, whichever screen is in front."""

    TITLE = "threadgauge"
    CSS_PATH = "threadgauge.tcss"
    ENABLE_COMMAND_PALETTE = False
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (WIDE, "-wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "-low"), (36, "-tall")]  # noqa: RUF012
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("f1", "help", "Help"),
        Binding("ctrl+q", "quit", "Quit", priority=True),
        Binding("f12", "settings", "Settings", show=False),
        Binding("ctrl+t", "unit", "Switch between mm and inch", show=False),
        *(Binding(key, f"page('{page}')", page.capitalize(), show=False) for page, key in PAGES.items()),
    ]

    def __init__(self, log: "Log", settings: Settings, demo: "Demo | None" = None) -> None:
        super().__init__()
        self.runner = Runner(lambda: self.post_message(Wake()))
        self.context = Context(log, settings, self.runner, demo)
        self.bench_page = BenchPage(self.context)
        self.news: list[str] = []  # of opening the log, to be shown at the start

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), _WITHOUT_CONTROLS]

    def on_mount(self) -> None:
        self.theme = f"textual-{self.context.settings.theme}"
        for name in PAGES:
            self.add_mode(name, partial(self._page, name))
        self.switch_mode("bench")
        for sentence in self.news:
            self.notify(printable(sentence), severity="warning", timeout=30, markup=False)
        self.runner.away = self._away
        self.runner.watchers.append(self._changed)
        if self.context.demo:
            self.runner.watchers.append(self.context.demo.follow)
        self.runner.connect(self.context.settings.instruments)
        self.set_interval(TICK, self.tick)
        in_background(self, lambda: importlib.import_module("scipy.optimize"))  # or the first verdict waits for it
        if self.runner.journal is None:
            self.notify(
                "No journal can be written beside the settings, so unsaved readings would not outlast a crash.",
                severity="warning",
                timeout=30,
            )
        self.call_after_refresh(recovery.recover, self, self.context)

    def on_unmount(self) -> None:
        self.runner.watchers.remove(self._changed)
        self.context.log.hurry()

    def _page(self, name: str) -> Page:
        """Pages load when they are first opened, so that the bench starts without plots and statistics."""
        if name == "bench":
            return self.bench_page
        module = importlib.import_module(f"threadgauge.tui.{name}_page")
        page: type[Page] = getattr(module, f"{name.capitalize()}Page")
        return page(self.context)

    def _fatal_error(self) -> None:
        """Textual would print a traceback with every local value, the log's password among them."""
        self._close_messages_no_wait()

    # The machine

    def on_wake(self) -> None:
        if self.is_running:  # or else the screens are being taken down, and the journal has what is in hand
            self.runner.pump()

    def tick(self) -> None:
        if self.is_running:
            self.runner.send(events.Tick())

    @property
    def _front(self) -> Screen[Any] | None:
        return self.screen if self.screen_stack else None

    def _away(self) -> str:
        front = self._front
        return front.distraction if isinstance(front, SittingScreen) else "another screen was in front. Measure again."

    def _changed(self, change: Change) -> None:
        """Ring the bell, and pass an alert on to a screen that does not show it."""
        front = self._front
        if effects.Ring() not in change.effects:
            return
        if isinstance(front, Page) and front.SHOWS_READINGS and isinstance(change.event, Frame):
            return
        self.bell()
        if not isinstance(front, SittingScreen) and isinstance(change.event, Frame | events.NotSaved):
            self.notify(printable(" ".join(change.state.notice.lines)), severity="warning", markup=False)

    def waiting(self) -> None:
        """Another writer holds the log. For any thread to call."""
        self.runner.post(events.Waiting())
        self.notify("Another program is writing to the log. Waiting for it...", severity="warning", timeout=8)

    # Settings

    def on_settings_changed(self, message: SettingsChanged) -> None:
        self._adopt(message.settings)

    def _adopt(self, settings: Settings | None) -> None:
        if settings is None:
            return
        before, self.context.settings = self.context.settings, settings
        self.theme = f"textual-{settings.theme}"
        if settings.instruments != before.instruments:
            self.runner.connect(settings.instruments)
        if settings.operator != before.operator:
            self.runner.send(events.TakenOver(settings.who()))
        if settings.log != before.log:
            self.notify("The other log is used from the next start.")
        if isinstance(self.screen, Page):
            self.screen.reload()
        elif isinstance(self.screen, SittingScreen):
            self.screen.draw()

    def action_settings(self) -> None:
        settings = self.context.settings
        shown = config.as_text(settings) | {"log": without_password(settings.log)}
        fields = [Field(name, name.capitalize(), hint, _CHOICES.get(name, ())) for name, hint in config.HELP.items()]

        def save(typed: dict[str, str]) -> Settings:
            edits = {name: text for name, text in typed.items() if text != shown[name]}
            return self.context.store(config.changed(settings, edits))

        self.push_screen(Form("Settings", fields, save, shown, verb="Save"), self._adopt)

    def action_unit(self) -> None:
        settings, sitting = self.context.settings, self.runner.state.sitting
        shown = settings.shown_unit or (sitting.thread.unit if sitting else Unit.MM)
        settings = replace(settings, unit="in" if shown is Unit.MM else "mm")
        self._adopt(settings)
        self.notify(f"Lengths are shown in {settings.unit}. A typed number is still in the thread's own unit.")

    # Moving about

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """A dialog or a study is left only by its own keys."""
        if action in ("page", "settings"):
            return isinstance(self.screen, Page)
        return action != "help" or not isinstance(self.screen, ModalScreen)

    async def action_page(self, name: str) -> None:
        await self.switch_mode(name)  # so that the next key finds the new page

    async def on_to_bench(self, message: ToBench) -> None:
        await self.switch_mode("bench")
        self.bench_page.end_tour()
        self.bench_page.start(message.text, message.stage)

    def action_help(self) -> None:
        bindings = [b for b in (*self.screen.BINDINGS, *self.BINDINGS) if isinstance(b, Binding) and b.description]
        keys = {b.key.title(): b.tooltip or b.description for b in bindings}
        self.push_screen(Pane("Help", self.screen.HELP or "", grid(keys.items()), f"Log: {self.context.log.location}"))

    async def action_quit(self) -> None:
        if isinstance(self.screen, Question):
            return
        if self.runner.state.unsaved:
            fate = "Quit, and go on with them at the next start?" if self.runner.journal else "Quit and drop them?"
            question = Question(f"There are readings that are not in the log. {fate}", "Quit")
            self.push_screen(question, lambda yes: self.exit() if yes else None)
        else:
            self.exit()


@contextmanager
def opened(
    db: str | None, settings: Settings, demo: "Demo | None" = None, on_upgrade: OnUpgrade | None = None
) -> Iterator[BenchApp]:
    """The application on its log, ready to run."""
    app: BenchApp | None = None

    def waiting() -> None:
        if app:
            app.waiting()

    def upgrading(doing: str, done: int, total: int) -> None:
        last_step[:] = [doing]
        if on_upgrade and not app:
            on_upgrade(doing, done, total)

    news: list[str] = []
    last_step: list[str] = []  # which names the backup
    with config.open_log(db, create=True, on_wait=waiting, on_upgrade=upgrading, on_create=news.append) as log:
        app = BenchApp(log, settings, demo)
        app.news = news + last_step
        beside = demo.settings_path if demo else config.settings_path()
        with journals(beside, log.location) as (app.runner.journal, app.runner.left), app.runner:
            yield app


def run_bench(db: str | None, demo: "Demo | None" = None, on_upgrade: OnUpgrade | None = None) -> None:
    """`on_upgrade` tells of an old log's upgrade, which comes before there is a screen."""
    with opened(db, demo.settings if demo else config.load_settings(), demo, on_upgrade) as app:
        app.run()
    if app._exception:
        raise app._exception
