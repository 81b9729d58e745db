"""A guided gauge study: one reading after another, with both hands on the part."""

from collections.abc import Callable
from typing import TYPE_CHECKING, ClassVar

from rich.console import RenderableType
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.screen import ModalScreen
from textual.widgets import Digits, Footer, Input, Label, ProgressBar, Static

from threadgauge.bench.station import Cancelled, Event, Link, Measured
from threadgauge.errors import InputError
from threadgauge.studies.guided import Guided, LoggedStudy, StudyRun
from threadgauge.tui import forms, trends_view
from threadgauge.tui.banner import Banner
from threadgauge.tui.base import ReadingField, bench_app, in_background, plain
from threadgauge.tui.dialogs import Field, Form, Question
from threadgauge.units import show_length

if TYPE_CHECKING:
    from threadgauge.tui.app import BenchApp

_OWN = {
    Guided.GRR: (
        Field("appraisers", "Appraisers", "Their names, with commas between. Two or three are usual."),
        Field("parts", "Parts", "How many. Number them from 1, and choose them to span the usual spread."),
        Field("trials", "Trials", "How often each appraiser measures each part."),
    ),
    Guided.TYPE1: (
        Field("reference", "Reference value", "The master's certified diameter, not its size over wires."),
        Field("part", "Master", "Its name or ID."),
        Field("trials", "Readings", "25 to 50 are usual. Take the master out after each."),
    ),
}
_USUAL = {Guided.GRR: {"parts": "10", "trials": "3"}, Guided.TYPE1: {"trials": "50"}}
_NOT_ASKED = {"designation", "require", "positions", "repeats", "flanks", "rule", "uncertainty", "budget", "caliper"}


def study_form(app: "BenchApp", name: str, designation: str) -> Form[StudyRun]:
    """It starts from the thread and method on the bench, unless another thread is named."""
    kind = Guided(name)
    fields = (
        Field("designation", "Thread", "The thread that the instrument is to judge, such as M10-6g."),
        *_OWN[kind],
        Field("diameter", "Diameter", choices=("pitch", "major", "minor")),
        Field("tolerance", "Tolerance", "Empty: the distance between the thread's limits."),
        *(field for field in forms.METHOD if field.name not in _NOT_ASKED),
        Field("override", "Override", "Only if equipment is out of calibration: why it is studied all the same."),
    )
    work = app.bench_page.work
    values = {"designation": designation} if designation or not work else work.options
    return Form(
        kind.label,
        fields,
        lambda typed: StudyRun(app.records, kind, typed, app.settings),
        values | _USUAL[kind],
        verb="Start",
    )


class StudyScreen(ModalScreen[bool]):
    """Dismissed with whether the study was logged."""

    HELP = (
        "Measure the part that is named, and press the data button. Enter in the empty Reading field asks the "
        "instrument, and a reading may be typed. One that is far from what is expected is HELD: measure again, or "
        "confirm it.\n\nOnly the last reading is shown, so that nobody aims at an earlier one. After the final reading "
        "the study is logged as one record. Until then nothing is."
    )
    AUTO_FOCUS = "Input"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+y", "confirm", "Confirm", tooltip="Confirm the held reading"),
        Binding("ctrl+z", "back", "Take back", tooltip="Take back the last reading"),
        Binding("escape", "leave", "Leave"),
        Binding("f1", "help", "Help"),
        Binding("ctrl+t", "unit", show=False),
    ]

    def __init__(self, run: StudyRun) -> None:
        super().__init__()
        self.run, self.guide = run, run.work.guide
        self.logged: LoggedStudy | None = None
        self._saving = False
        self._doubted: Measured | None = None

    def compose(self) -> ComposeResult:
        yield Static(id="job")
        with Vertical(id="turn"):
            yield Static(id="who")
            yield Digits()
        yield Banner()
        yield ProgressBar(len(self.run.turns), show_eta=False)
        yield Static(id="question")
        with Horizontal(classes="line"):
            yield Label("Reading")
            yield ReadingField(id="reading", compact=True)
        with VerticalScroll(id="messages"):
            yield Static(id="message")
        yield Footer(compact=True)

    def on_mount(self) -> None:
        self._next_turn()
        if links := [link for link in bench_app(self).links.values() if not link.up]:
            self.instrument(links[0])

    def on_unmount(self) -> None:
        app = bench_app(self)
        if app.demo and app.bench_page.work:
            app.demo.place(app.bench_page.work.plan)

    @property
    def unsaved(self) -> bool:
        return self.run.in_progress and not self.logged

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return {"confirm": bool(self.guide.held), "back": self.unsaved and bool(self.run.turn)}.get(action, True)

    # Showing

    def _show(self) -> None:
        run, turn, app = self.run, self.run.turn, bench_app(self)
        title = plain(f"{run.kind.label}: {run.characteristic.label} of {run.subject.thread}", "bold")
        count = (
            f" · record {self.logged.record.sequence}" if self.logged else f" · {len(run.taken)} of {len(run.turns)}"
        )
        self.query_one("#job", Static).update(title + plain(count))
        self.query_one(ProgressBar).update(progress=len(run.taken))
        self.refresh_bindings()
        if self.logged:
            self.add_class("logged")
            self._say(trends_view.logged_findings(self.logged, app.settings.shown_unit))
        elif turn and self.guide.next is not None:
            if run.kind is Guided.GRR:
                who, number = f"{turn.appraiser}, trial {turn.trial}: part", turn.part
            else:
                who, number = f"On {turn.part}: reading", str(turn.trial)
            self.query_one("#who", Static).update(plain(who))
            self.query_one(Digits).update(number)
            self._flag("HELD" if self.guide.held else "", "Measure again, or confirm with Ctrl+Y")
            question = plain(f"{who} {number}. ", "bold") + plain(f"{self.guide.prompts[self.guide.next].question}.")
            self.query_one("#question", Static).update(question)
            ask = "data button, or Enter to ask the instrument, or " * bool(app.settings.instruments)
            self.query_one(Input).placeholder = f"{ask}type it in {self.guide.thread.unit}"

    def _flag(self, word: str, caption: str) -> None:
        """A word in large letters takes the place of the part's number."""
        self.query_one(Banner).show(word, caption)
        self.set_class(bool(word), "flagged")

    def _say(self, text: RenderableType, *, alert: bool = False) -> None:
        message = self.query_one("#message", Static)
        message.update(plain(text) if isinstance(text, str) else text)
        message.set_class(alert, "alert")
        if alert:
            self.app.bell()

    def _next_turn(self) -> None:
        app, run = bench_app(self), self.run
        app.station.discard()
        if app.demo and run.turn:
            app.demo.place(run.work.plan, run.virtual_size)
        self._show()

    # Readings

    def instrument(self, event: Event) -> None:
        if self.run.turn is None:
            if isinstance(event, Measured):
                self.app.bell()
                self.notify(f"{event.reading.value:f} was not used: the study has its readings.", severity="warning")
        elif isinstance(event, Link):
            self._say(f"{event.source}: {event.message}", alert=not event.up)
        elif isinstance(event, Cancelled):
            self.action_back((event.source, event.channel))
        elif not isinstance(event, Measured):
            self._say(f"{event.source}: {event.message}", alert=True)
        elif not bench_app(self).station.is_current(event):
            self._say(f"{event.reading.value:f} was not used: it came before this turn. Measure again.", alert=True)
        else:
            self._doubted = event if event.doubt else None
            self._take(lambda: self.run.work.take(event))

    def on_input_submitted(self, event: Input.Submitted) -> None:
        text, station = event.value.strip(), bench_app(self).station
        if self.run.turn is None or self.guide.next is None:
            self._save()
        elif text:
            station.discard()
            self._doubted = None
            self._take(lambda: self.guide.type(text))
        elif not station.request(self.guide.prompts[self.guide.next].tools[0]):
            self._say("No instrument is set up for this. Type the reading.")

    def _take(self, take: Callable[[], object]) -> None:
        run, app = self.run, bench_app(self)
        try:
            take()
            advanced = run.advance()
        except InputError as error:
            self._show()
            self._say(str(error), alert=True)
            return
        if advanced:
            own, taken = self.guide.thread.unit, run.taken[-1]
            unit = app.settings.shown_unit or own
            self._say(f"Taken: {show_length(taken.value, own, unit)} {unit}.")
            if run.turn and run.turn.appraiser != taken.appraiser:
                self._say(f"Taken. Hand over to {run.turn.appraiser}.", alert=True)
            self._next_turn()
            self._save()
            return
        if app.demo and self.guide.next is not None:
            app.demo.prepare(self.guide.prompts[self.guide.next])
        self._show()
        self._say(self.guide.held.why if self.guide.held else "", alert=bool(self.guide.held))

    def action_confirm(self) -> None:
        if self._doubted:
            bench_app(self).station.confirm(self._doubted)
        self._take(self.guide.confirm)

    def action_back(self, channel: object = None) -> None:
        if self.run.undo(channel):
            self._next_turn()
            self._say("The last reading is taken back.", alert=channel is not None)
        else:
            self._say("The instrument cancelled a reading that is not the last one here.", alert=True)

    # Saving and leaving

    def _save(self) -> None:
        if self.run.turn is None and not (self._saving or self.logged):
            self._saving = True
            self._flag("", "")
            self.query_one("#who", Static).update("Saving...")
            self.query_one(Digits).update("")
            self.query_one("#question", Static).update("All readings are taken.")
            in_background(self, self.run.finish, self._saved, self._not_saved)

    def _saved(self, found: LoggedStudy) -> None:
        self._saving, self.logged = False, found
        self._show()
        self.query_one("#messages").focus()

    def _not_saved(self, error: Exception) -> None:
        self._saving = False
        self._flag("NOT SAVED", "The readings are kept. Enter tries again")
        self._say(str(error), alert=True)

    def action_leave(self) -> None:
        if self._saving:
            self._say("Wait until the study is saved.", alert=True)
        elif self.unsaved:
            question = Question("This study's readings are not in the log. Leave and drop them?", "Drop them")
            self.app.push_screen(question, self._leave)
        else:
            self._leave(True)

    def _leave(self, yes: bool | None) -> None:
        if yes:
            self.dismiss(self.logged is not None)

    def action_help(self) -> None:
        bench_app(self).action_help()

    def action_unit(self) -> None:
        bench_app(self).action_unit()
        self._show()
