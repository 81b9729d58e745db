"""The bench: readings in, verdicts out, with both hands on the part."""

import gc
from collections.abc import Callable
from functools import partial
from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.events import Key
from textual.timer import Timer
from textual.widgets import Input

from threadgauge.bench.labels import ENVELOPE
from threadgauge.bench.machine import Phase, effects, events
from threadgauge.bench.machine.codes import code_in
from threadgauge.bench.machine.state import LotProgress
from threadgauge.bench.recording import PartRecorder, options_named
from threadgauge.bench.runner import Change
from threadgauge.bench.station import Measured
from threadgauge.errors import OpenQuestion
from threadgauge.inspection.job import Proposal
from threadgauge.ledger.lot_state import of_failed_parts
from threadgauge.ledger.lots import Lot
from threadgauge.ledger.records import Logged
from threadgauge.ledger.selection import inspections
from threadgauge.options import Options
from threadgauge.standards import Stage
from threadgauge.tui import bench_choices, bench_forms, forms
from threadgauge.tui.base import in_background
from threadgauge.tui.bench_history import Recent, RunChart
from threadgauge.tui.bench_view import BenchView
from threadgauge.tui.context import Context
from threadgauge.tui.dialogs import Question
from threadgauge.tui.fields import Unused
from threadgauge.tui.page import Page
from threadgauge.tui.picker import Picker
from threadgauge.tui.sitting_screen import READING_KEYS, SittingScreen
from threadgauge.tui.tour import HANDOVER, Tour
from threadgauge_db import Filter

_AFTER_THE_VERDICT = 0.2  # seconds of quiet before the history and the chart are brought up to date
_MOST_CHARTED = 300  # records


class BenchPage(Page, SittingScreen):
    HELP = (
        "Type a thread, an article or a lot's name at the top, and press Enter. Then measure what the bench asks for "
        "and press the data button. When a part has all its readings it is judged and logged, and the next begins.\n\n"
        "Enter in the empty Reading field asks the instrument, so a foot switch that types Enter works too. A reading "
        "far from what is expected is HELD: measure again, or confirm it.\n\n"
        "In a lot, Ctrl+W takes one characteristic through the whole sample, so that a tool is picked up once."
    )
    AUTO_FOCUS = "#thread"
    BINDINGS: ClassVar[list[BindingType]] = [
        *READING_KEYS,
        Binding("ctrl+n", "thread", "Thread", tooltip="Type another thread, article or lot"),
        Binding("ctrl+o", "method", "Method", tooltip="Wires, flutes, positions, corrections, rule and equipment"),
        Binding("ctrl+r", "again", "Re-measure", tooltip="Measure a part again, superseding its record"),
        Binding("escape", "escape", "Cancel", tooltip="Do not measure the part again, or the extra, after all"),
        Binding("ctrl+w", "order", "Order", tooltip="Part by part, or one characteristic at a time", priority=True),
        Binding("ctrl+e", "extra", "Extra", tooltip="Measure something that is not asked for", priority=True),
        Binding("ctrl+l", "close", "Close", tooltip="Close the lot and write its report"),
        Binding("ctrl+p", "report", "Report", tooltip="A report of the lot, or of the last part", show=False),
        Binding("ctrl+g", "note", "Note", tooltip="Add a note to the part in progress", show=False),
        Binding("ctrl+s", "card", "Card", tooltip="Write a card of codes to answer with a scanner", show=False),
    ]

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.view = BenchView()
        self.touring: Timer | None = None
        self._drawn = 0  # the serial of the part whose name the Part field holds
        self._named = ""  # what that field held when the cursor entered it, or at the last reading
        self._later: Timer | None = None
        self._lot: LotProgress | None = None  # as it was last drawn
        self._charted: list[Logged] | None = None  # None until the log is read again

    def body(self) -> ComposeResult:
        yield self.view

    def _field(self, name: str) -> Input:
        return self.query_one(f"#{name}", Input)

    # Drawing

    def draw(self, change: Change | None = None) -> None:
        state, event = self.state, change.event if change else None
        if state.sitting and state.sitting.turns:
            return  # a study has a screen of its own
        self.view.show(state, self.context.settings)
        self._draw_name()
        if isinstance(event, Measured | events.Typed):
            self._named = state.part.name
        for effect in change.effects if change else ():
            if isinstance(effect, effects.AskRename):
                self._ask_rename(effect)
        if isinstance(event, events.Begin):
            self._keep_on()
        if isinstance(event, events.Begin | events.End | events.Saved | None) or state.lot != self._lot:
            self._charted, self._lot = None, state.lot
        if self._later:
            self._later.stop()
        self._later = self.set_timer(_AFTER_THE_VERDICT, self._draw_history)

    def sealed(self) -> None:
        if self.state.sitting and not self.state.sitting.turns:
            self._draw_name()

    def _draw_name(self) -> None:
        state = self.state
        if state.serial != self._drawn:
            self._drawn = state.serial
            self._field("part").value = self._named = state.part.name
            if state.sitting and not self.distraction:
                self.set_focus(self._field("reading"))
        self._field("part").disabled = state.part.again is not None

    def reload(self) -> None:
        self.draw()

    def on_resize(self) -> None:
        self.call_after_refresh(self.draw)

    def _draw_history(self) -> None:
        """Only as much is read as can be seen."""
        if not self.app.is_running:
            return
        state, log, unit = self.state, self.context.log, self.context.settings.shown_unit
        recent, chart = self.query_one(Recent), self.query_one(RunChart)
        asked_by = self._later
        rows, charting = recent.size.height, chart.display and chart.size.height > 0

        def read() -> tuple[list[Logged], set[int], list[Logged]]:
            charted = []
            if charting and state.sitting:
                where = (
                    Filter(lot=state.lot.name) if state.lot else Filter(designation=state.sitting.thread.designation)
                )
                charted = list(inspections(log, where, newest_first=True, limit=_MOST_CHARTED))
            newest = list(inspections(log, Filter(), newest_first=True, limit=rows)) if rows else []
            return newest, of_failed_parts(log, newest), charted

        def show(found: tuple[list[Logged], set[int], list[Logged]]) -> None:
            newest, failed, charted = found
            recent.show_records(newest, failed, unit)
            if self._later is asked_by:  # or else another look is on its way
                self._charted = charted
                self._draw_history()

        if state.sealed:  # the log may be out of reach, which the banner says
            return
        if self._charted is None:
            in_background(self, read, show, group="recent")
        elif charting:
            chart.show(state, self._charted, unit)
        self.call_after_refresh(gc.collect, 1)  # while nobody waits, or Python would do it in the midst of a verdict

    @property
    def distraction(self) -> str:
        sitting = self.state.sitting
        if sitting and self._field("thread").value.strip() != sitting.title:
            return "the Thread field was changed. Press Enter there, and then measure again."
        if self._renaming and self._field("part").value.strip() != self.state.part.name:
            return "the Part field was changed. Press Enter there, and then measure again."
        return ""

    @property
    def _renaming(self) -> bool:
        """The readings in hand have a name, so what is typed over it counts only once it is finished and confirmed."""
        return bool(self._named and self.state.part.name and self.state.part.readings)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        state = self.state
        own = {
            "again": bool(state.lot or state.last) and state.phase is Phase.READY,
            "escape": bool(state.part.again or state.part.extra),
            "order": bool(state.lot) and state.phase is Phase.READY and not state.part.again,
            "extra": bool(bench_choices.extras(state)),
            "close": bool(state.lot) and not state.unsaved,
            "report": bool(state.lot or state.last),
            "note": bool(state.sitting),
        }
        return own.get(action, super().check_action(action, parameters))

    def on_key(self, event: Key) -> None:
        """A key that is switched off says why."""
        for binding in self.BINDINGS:
            if not isinstance(binding, Binding) or binding.key != event.key or self.check_action(binding.action, ()):
                continue
            if why := bench_choices.why_not(self.state, binding.action):
                self.send(events.Unavailable(f"{event.key.title()} does nothing now: {why}"))

    # The demo's tour

    def on_mount(self) -> None:
        if demo := self.context.demo:
            tour = Tour(demo, self._start_on)
            self.touring = self.set_interval(demo.pace, lambda: self._move(tour))

    def _move(self, tour: Tour) -> None:
        if not tour.move(self.state):
            self.end_tour()
            self.notify(HANDOVER, timeout=15)

    def end_tour(self) -> None:
        if self.touring:
            self.touring.stop()
            self.touring = None

    # The sitting

    @on(Input.Submitted)
    def _entered(self, event: Input.Submitted) -> None:
        self.end_tour()
        if event.input.id != "reading" and (ENVELOPE in event.value or code_in(event.value)):
            self._misplaced(event)
        elif event.input.id == "thread" and event.value.strip():
            self.start(event.value.strip())
        elif event.input.id == "part":
            self.set_focus(self._field("reading"))
        elif self.state.sitting is None:
            self.action_thread()

    def on_descendant_focus(self) -> None:
        field = self._field("part")
        if self._renaming and self.focused is not field:
            typed, field.value = field.value, self.state.part.name
            self.send(events.Named(typed))
        self._named = self.state.part.name

    def _misplaced(self, event: Input.Submitted) -> None:
        """A code from the card or a delivery label is no name."""
        event.input.value = self._named if event.input.id == "part" else ""
        self._keep_on()
        if code_in(event.value):
            self.post_message(Unused("The code was not used: the cursor was not in Reading. Scan it again."))
        else:
            self.post_message(Unused("That is a delivery label. Scan it into a new lot: F3, then N."))

    def start(self, text: str, stage: Stage | None = None) -> None:
        """Begin on a lot, an article or a designation."""
        log, settings = self.context.log, self.context.settings

        def look_up() -> None:
            self.send(events.End())  # no reading may go to the old job meanwhile
            self._field("thread").value = text
            refused = partial(self._refused, Options(designation=text))
            in_background(self, lambda: options_named(log, text, settings, stage), self._start_on, refused, "start")

        self._after_asking(look_up)

    def _start_on(self, options: Options) -> None:
        def make() -> PartRecorder:
            return PartRecorder(self.context.log, options, self.context.settings)

        self.send(events.End())
        in_background(self, make, self._begin, partial(self._refused, options), "begin")

    def _refused(self, options: Options, error: Exception) -> None:
        why = error.proposed if isinstance(error, Proposal) else str(error)
        self.send(events.End(why, alert=True))
        self.action_thread()
        if isinstance(error, OpenQuestion):
            self.app.push_screen(bench_forms.method(self.context, options, why), self._begin)
        elif isinstance(error, Proposal):
            self.app.push_screen(bench_forms.conditions(self.context, options, error), self._begin)

    def _begin(self, recorder: PartRecorder | None) -> None:
        if recorder:
            self.send(events.End())
            self.context.runner.begin(recorder)

    def _after_asking(self, proceed: Callable[[], object]) -> None:
        def answered(yes: bool | None) -> None:
            if yes:
                proceed()
            else:
                self._keep_on()

        if self.state.phase is Phase.SAVING:
            self.send(events.End())  # which is refused, with the reason
            self._keep_on()
        elif self.state.unsaved:
            question = Question("This part has readings that are not in the log. Drop them?", "Drop them")
            self.app.push_screen(question, answered)
        else:
            proceed()

    def _keep_on(self) -> None:
        if sitting := self.state.sitting:
            self._field("thread").value = sitting.title
            self.set_focus(self._field("reading"))

    def action_thread(self) -> None:
        self._field("thread").focus().select_all()

    def action_method(self) -> None:
        self.end_tour()
        recorder = self.context.runner.recorder
        typed = Options(designation=self._field("thread").value.strip())
        options = recorder.options if isinstance(recorder, PartRecorder) else typed
        self._after_asking(lambda: self.app.push_screen(bench_forms.method(self.context, options), self._begin))

    # The part and the lot

    @on(Input.Changed, "#part")
    def _part_named(self, event: Input.Changed) -> None:
        if not self._renaming:  # the event's own value may be from before the last part was sealed
            self.send(events.Named(event.input.value, sure=True))

    def _ask_rename(self, ask: effects.AskRename) -> None:
        def answered(yes: bool | None) -> None:
            if yes:
                self.send(events.Named(ask.name, sure=True))
                self._field("part").value = self._named = self.state.part.name

        self.app.push_screen(Question(ask.question, "Rename", "Keep the name"), answered)

    def action_again(self) -> None:
        if isinstance(recorder := self.context.runner.recorder, PartRecorder):
            self.ask(bench_forms.remeasure(self.context, recorder, self.state.last))

    def action_order(self) -> None:
        self.ask(bench_choices.order(self.state))

    def action_extra(self) -> None:
        self.ask(Picker("Measure also", bench_choices.extras(self.state)))

    def action_escape(self) -> None:
        self.send(events.Escape())

    def action_note(self) -> None:
        self.ask(bench_forms.note(self.state.part.note))

    def action_card(self) -> None:
        self.app.push_screen(
            bench_forms.card(self.context), lambda done: self.notify(done, markup=False) if done else None
        )

    def action_close(self) -> None:
        def closed(lot: Lot) -> None:
            assert lot.closing
            self.send(events.End(f"Lot {lot.name} is closed: {lot.closing.disposition}."))
            self._field("thread").value = ""
            self.action_thread()

        if lot := self.state.lot:
            forms.ask_close(self, self.context, lot.name, closed)

    def action_report(self) -> None:
        lot, last = self.state.lot, self.state.last
        if lot:
            forms.ask_report(self, self.context, Filter(lot=lot.name), f"lot-{lot.name}")
        elif last:
            forms.ask_part_report(self, self.context, "", last.part, last.record)
