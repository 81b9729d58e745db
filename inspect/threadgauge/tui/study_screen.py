"""A guided gauge study: one reading after another, with both hands on the part."""

from collections.abc import Callable
from typing import ClassVar

from rich import console
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical, VerticalScroll
from textual.widgets import Digits, ProgressBar, Static

from threadgauge.bench.machine import Phase, events
from threadgauge.bench.recording import PartRecorder
from threadgauge.bench.runner import Change
from threadgauge.options import JUDGING, Group, Options
from threadgauge.studies.guided import Guided, LoggedStudy
from threadgauge.studies.guiding import StudyOptions, StudyRecorder
from threadgauge.tui import trends_view
from threadgauge.tui.banner import Banner
from threadgauge.tui.base import plain
from threadgauge.tui.context import Context
from threadgauge.tui.dialogs import Form, Question
from threadgauge.tui.keys import Keys
from threadgauge.tui.option_fields import OptionFields
from threadgauge.tui.sitting_screen import READING_KEYS, SittingScreen
from threadgauge.tui.sitting_view import Prompt, warning

_OWN = {Guided.GRR: ("appraisers", "parts", "trials"), Guided.TYPE1: ("reference", "part", "readings")}
_USUAL = StudyOptions(parts=10, trials=3, readings=50)


def study_form(context: Context, name: str, designation: str) -> Form[StudyRecorder]:
    """It starts from the thread and method on the bench, unless another thread is named."""
    kind, recorder = Guided(name), context.runner.recorder
    start = (
        recorder.planned if isinstance(recorder, PartRecorder) and not designation else Options(designation=designation)
    )
    own = OptionFields(_USUAL, *_OWN[kind], "characteristic", "tolerance")
    folded, unused = (*JUDGING, Group.EQUIPMENT, "override"), ("rule", "uncertainty", "budget")
    method = OptionFields(start, "designation", "by", "wire", folded=folded, without=unused, log=context.log)

    def begin(typed: dict[str, str]) -> StudyRecorder:
        return StudyRecorder(context.log, kind, own.read(typed), method.read(typed), context.settings)

    thread, *others = method.fields
    return Form(kind.label, (thread, *own.fields, *others), begin, own.values | method.values, verb="Start")


class StudyScreen(SittingScreen):
    """The study takes the place of the bench's sitting, which begins again afterwards."""

    HELP = (
        "Measure the part that is named, and press the data button. Enter in the empty Reading field asks the "
        "instrument, and a reading may be typed. One that is far from what is expected is HELD: measure again, or "
        "confirm it.\n\nOnly the last reading is shown, so that nobody aims at an earlier one. After the final reading "
        "the study is logged as one record. Until then a journal keeps it."
    )
    AUTO_FOCUS = "Input"
    BINDINGS: ClassVar[list[BindingType]] = [*READING_KEYS, Binding("escape", "leave", "Leave")]

    def __init__(self, context: Context, study: StudyRecorder, resume: Callable[[], object] | None = None) -> None:
        super().__init__()
        self._resume = resume
        self.context, self._study = context, study
        self._interrupted = context.runner.recorder

    def compose(self) -> ComposeResult:
        yield Static(id="job")
        with Vertical(id="turn"):
            yield Static(id="who")
            yield Digits()
        yield Banner()
        yield ProgressBar(len(self._study.opening.sitting.turns), show_eta=False)
        yield Prompt()
        with VerticalScroll(id="findings"):
            yield Static(id="text")
        yield Keys()

    def on_mount(self) -> None:
        if self._resume:
            self._resume()
        else:
            self.context.runner.begin(self._study)
        for link in self.state.links:
            if not link.up:
                self.send(link)  # to be named on this screen too
        self.draw()

    def draw(self, change: Change | None = None) -> None:
        state, logged = self.state, self._study.logged
        if state.sitting is None or not state.sitting.turns:
            return
        turns = len(state.sitting.turns)
        taken = len(state.kept) if state.turn else turns
        count = f"record {state.last.record}" if state.last else f"{taken} of {turns}"
        self.query_one("#job", Static).update(plain(state.sitting.title, "bold") + plain(f" · {count}"))
        self.query_one(ProgressBar).update(progress=taken)
        if state.phase is Phase.DONE and logged:
            self._show_findings(logged)
        else:
            self._show_turn()

    def _show_turn(self) -> None:
        """A warning in large letters takes the place of the part's number."""
        state, warned = self.state, warning(self.state)
        who = number = ""
        if state.turn and self._study.kind is Guided.GRR:
            who, number = f"{state.turn.appraiser}, trial {state.turn.trial}: part", state.turn.part
        elif state.turn:
            who, number = f"On {state.turn.part}: reading", str(state.turn.trial)
        self.query_one("#who", Static).update(plain(who))
        self.query_one(Digits).update(number)
        self.query_one(Banner).announce(*warned or ("", ""))
        self.set_class(bool(warned), "flagged")
        question = state.step.question if state.step else ""
        self.query_one(Prompt).show(state, plain(f"{who} {number}. ", "bold") + plain(f"{question}."))

    def _show_findings(self, logged: LoggedStudy) -> None:
        notice = [plain(line, "reverse") for line in self.state.notice.lines]
        findings = trends_view.logged_findings(logged, self.context.settings.shown_unit)
        self.query_one("#text", Static).update(console.Group(*notice, findings))
        self.remove_class("flagged").add_class("logged")
        self.query_one("#findings").focus()

    def action_leave(self) -> None:
        if self.state.phase is Phase.SAVING:
            self.send(events.End())  # which is refused, with the reason
        elif self.state.unsaved:
            question = Question("This study's readings are not in the log. Leave and drop them?", "Drop them")
            self.app.push_screen(question, self._leave)
        else:
            self._leave(True)

    def _leave(self, yes: bool | None) -> None:
        if not yes:
            return
        self.send(events.End())
        if self.state.sitting:  # another attempt to save began while the question was open
            return
        if self._interrupted:
            self.context.runner.begin(self._interrupted)
        self.dismiss()
