"""The bench: readings in, verdicts out, with both hands on the part."""

from collections.abc import Callable
from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Input

from threadgauge.bench.station import Cancelled, Event, Link, Measured
from threadgauge.bench.workbench import Workbench
from threadgauge.errors import InputError, OpenQuestion
from threadgauge.inspection.inspector import OutOfCalibration
from threadgauge.ledger.lots import Lot
from threadgauge.ledger.records import Logged, inspections, required
from threadgauge.tui import forms
from threadgauge.tui.banner import Banner
from threadgauge.tui.base import Page, in_background
from threadgauge.tui.bench_view import BenchView
from threadgauge.tui.dialogs import Field, Form, Question
from threadgauge.tui.tour import Tour
from threadgauge.views import rows as views
from threadgauge_db import Filter, LogUnavailable

RETRY_SECONDS = 5


class BenchPage(Page):
    HELP = (
        "Type a thread, an article or a lot's name at the top, and press Enter. Then measure what the bench asks for "
        "and press the data button. When a part has all its readings it is judged and logged, and the next begins.\n\n"
        "Enter in the empty Reading field asks the instrument, so a foot switch that types Enter works too. A reading "
        "far from what is expected is HELD: measure again, or confirm it."
    )
    AUTO_FOCUS = "#thread"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+y", "confirm", "Confirm", tooltip="Confirm the held reading"),
        Binding("ctrl+z", "back", "Take back", tooltip="Take back the last reading of the part in progress"),
        Binding("ctrl+n", "thread", "Thread", tooltip="Type another thread, article or lot"),
        Binding("ctrl+o", "method", "Method", tooltip="Wires, flutes, positions, corrections, rule and equipment"),
        Binding("ctrl+r", "again", "Re-measure", tooltip="Measure a part again, superseding its record"),
        Binding("ctrl+l", "close", "Close lot", tooltip="Close the lot and write its report"),
        Binding("ctrl+p", "report", "Report", tooltip="A report of the lot, or of the last part", show=False),
        Binding("ctrl+g", "note", "Note", tooltip="Add a note to the part in progress", show=False),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.view = BenchView()
        self.work: Workbench | None = None
        self.verdict: Logged | None = None  # on the banner
        self.last: Logged | None = None  # logged here, whether or not it is still on the banner
        self.saving = False
        self.tour: Tour | None = None
        self._recent: list[Logged] = []
        self._doubted: Measured | None = None
        self._last_channels: set[object] = set()  # that gave the readings of `last`
        self._lot_options: dict[str, str] = {}
        self._title = ""  # what the Thread field said when this job began

    def body(self) -> ComposeResult:
        yield self.view

    def on_mount(self) -> None:
        if self.bench.demo:
            self.tour = Tour(self, self.bench.demo)

    def end_tour(self) -> None:
        if self.tour:
            self.tour.stop()

    @property
    def unsaved(self) -> bool:
        return bool(self.work and self.work.guide.in_progress)

    def reload(self) -> None:
        """Other pages and other benches may have voided parts or closed the lot."""
        log, work = self.bench.records, self.work
        if work:
            work.amend(operator=self.bench.settings.who())

        def read() -> list[Logged]:
            if work:
                work.inspector.follow_lot()
            return list(inspections(log, Filter(), newest_first=True, limit=50))

        def loaded(recent: list[Logged]) -> None:
            newest = recent[0].record.sequence if recent else 0
            self._recent = [found for found in self._recent if found.record.sequence > newest] + recent
            if self.verdict and any(f.record.withdrawn_by and f.record.id == self.verdict.record.id for f in recent):
                self.verdict = None
                self.view.say()
            self.view.show_recent(self._recent)
            if not self.unsaved:
                self.show()

        self.view.show_links()
        if not self._complete:
            self.show()
            in_background(self, read, loaded, group="recent")

    def show(self) -> None:
        self.view.show_work(self.work, self.verdict)
        self.refresh_bindings()

    def alert(self, message: str) -> None:
        """Something was not taken. The last verdict leaves the screen, or it would seem to be this part's."""
        self.verdict = None
        if not self._complete:
            self.show()
        self.view.say(message, alert=True)
        self.app.bell()

    @property
    def _complete(self) -> bool:
        return bool(self.work and self.work.guide.next is None)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        work = self.work
        return {
            "confirm": bool(work and work.guide.held),
            "back": self.unsaved and not self.saving,
            "again": bool(work and (work.lot or self.last)) and not self.unsaved,
            "close": bool(work and work.lot) and not self.unsaved,
            "report": bool(work and (work.lot or self.last)),
            "note": bool(work),
        }.get(action, True)

    # The job

    @on(Input.Submitted, "#thread")
    def _thread_typed(self, event: Input.Submitted) -> None:
        self.end_tour()
        if text := event.value.strip():
            self.start(text)

    def start(self, text: str, stage: str = "") -> None:
        """Begin on a lot, an article or a designation."""

        def refused(error: Exception) -> None:
            self.work, self.last = None, None
            self.alert(str(error))
            self.action_thread()
            if isinstance(error, OpenQuestion):
                self._ask_method({"designation": text}, str(error))

        def begin() -> None:
            self.query_one("#thread", Input).value, self._lot_options = text, {}
            self.work = None  # no reading may go to the old job meanwhile
            log, settings = self.bench.records, self.bench.settings
            in_background(self, lambda: Workbench.start(log, text, settings, stage), self._begin, refused, "start")

        self._after_asking(begin)

    def _after_asking(self, proceed: Callable[[], None]) -> None:
        if self.saving:
            self.alert("Wait until this part is saved.")
        elif self.unsaved:
            question = Question("This part has readings that are not in the log. Drop them?", "Drop them")
            self.app.push_screen(question, lambda yes: proceed() if yes else self._keep_on())
        else:
            proceed()

    def _keep_on(self) -> None:
        self.query_one("#thread", Input).value = self._title
        self.query_one("#reading", Input).focus()

    def _begin(self, work: Workbench | None) -> None:
        if work is None:
            return
        self.work, self.verdict, self.last = work, None, None
        if not work.lot and not work.job.article:
            self.query_one("#thread", Input).value = work.plan.designation
        self._title = self.query_one("#thread", Input).value
        self._next_part()
        self.view.say(*work.guide.thread.notes)
        try:
            work.require_calibrated(self.bench.settings)
        except OutOfCalibration as error:
            self._ask_override(error)

    def _next_part(self) -> None:
        self.bench.station.discard()
        self.query_one("#part", Input).value = self.work.part if self.work else ""
        self.query_one("#reading", Input).focus()
        if self.bench.demo and self.work:
            self.bench.demo.place(self.work.plan)
        self.show()

    def action_thread(self) -> None:
        self.query_one("#thread", Input).focus().select_all()

    def action_method(self) -> None:
        work, app = self.work, self.bench
        self.end_tour()
        if not (work and (lot := work.lot)):
            values = work.options if work else {"designation": self.query_one("#thread", Input).value}
            self._after_asking(lambda: self._ask_method(values))
            return

        def adjust(typed: dict[str, str]) -> Workbench:
            adjusted = Workbench.for_lot(app.records, lot, app.settings, typed)
            self._lot_options = typed
            return adjusted

        intro = "The lot's plan settles the rest. Empty fields are as the plan says."
        form = Form(f"Lot {lot.name} at this bench", forms.AT_THE_BENCH, adjust, self._lot_options, intro=intro)
        self._after_asking(lambda: self._push(form))

    def _ask_method(self, values: dict[str, str], intro: str = "") -> None:
        log, settings = self.bench.records, self.bench.settings
        self._push(Form("Method", forms.METHOD, lambda t: Workbench.for_options(log, t, settings), values, intro=intro))

    def _push(self, form: Form[Workbench]) -> None:
        self.app.push_screen(form, self._begin)

    def _ask_override(self, error: Exception) -> None:
        def overridden(reason: str | None) -> None:
            if reason and self.work:
                self.work.amend(override=reason)
                self.view.say()
                self._advance()

        self.alert(str(error).replace(" (--override)", ""))
        intro = str(error).replace(" (--override)", "")
        form = Form("Out of calibration", (forms.REASON,), _reason, intro=intro, verb="Override")
        self.app.push_screen(form, overridden)

    # Readings

    def instrument(self, event: Event) -> None:
        work = self.work
        if isinstance(event, Link):
            self.view.show_links()
            if not event.up:
                self.alert(f"{event.source}: {event.message}")
            elif self.view.query_one("#message").has_class("alert") and not self._complete:
                self.view.say(f"{event.source} is connected.")
        elif isinstance(event, Cancelled):
            self._cancelled((event.source, event.channel))
        elif not isinstance(event, Measured):
            self.alert(f"{event.source}: {event.message}")
        elif work is None:
            self.alert(f"{event.reading.value:f} {event.reading.unit} arrived. Type the thread first.")
        elif self._complete or not self.bench.station.is_current(event):
            self.alert(f"{event.reading.value:f} was not used: it came before the last part was saved. Measure again.")
        else:
            self._doubted = event if event.doubt else None
            self._take(lambda: work.take(event))

    @on(Input.Submitted, "#reading")
    def _reading_typed(self, event: Input.Submitted) -> None:
        work, text = self.work, event.value.strip()
        if work is None:
            self.alert("Type the thread first.")
            self.action_thread()
        elif work.guide.next is None:
            self._advance()
            if text:
                self.alert(f"{text} was not used: the last part is not saved yet.")
        elif text:
            self.bench.station.discard()
            self._doubted = None
            self._take(lambda: work.guide.type(text))
        else:
            prompt = work.guide.prompts[work.guide.next]
            self.end_tour()
            if not (prompt.tools and self.bench.station.request(prompt.tools[0])):
                self.view.say(f"{prompt.question}, and type it here.")

    @on(Input.Changed, "#part")
    def _part_named(self, event: Input.Changed) -> None:
        if self.work and not self.saving and event.value.strip() != self.work.part:
            self.work.part, self.verdict = event.value.strip(), None
            if not self._complete:
                self.show()

    @on(Input.Submitted, "#part")
    def _part_entered(self) -> None:
        self.query_one("#reading", Input).focus()

    def _take(self, take: Callable[[], object]) -> None:
        if self.query_one("#thread", Input).value.strip() != self._title.strip():
            self.alert("Not used: the Thread field was changed. Press Enter there, and then measure again.")
            return
        try:
            take()
        except InputError as error:
            self.alert(str(error))
            return
        self.verdict = None
        if self.work and (held := self.work.guide.held):
            self.alert(held.why)
        else:
            self.view.say()
            self._advance()

    def action_confirm(self) -> None:
        if self.work:
            if self._doubted:
                self.bench.station.confirm(self._doubted)
            self._take(self.work.guide.confirm)

    def action_back(self) -> None:
        if self.work and self.work.in_doubt:
            self.alert("This part may already be in the log. Save it with Enter, and then correct it with Ctrl+R.")
        elif self.work:
            self.bench.station.discard()
            self._take(self.work.guide.undo)

    def _cancelled(self, channel: object) -> None:
        work = self.work
        if work and not self.saving and not work.in_doubt and work.guide.undo(channel):
            self.alert("The instrument withdrew its last reading.")
        elif self.last and not self.unsaved and channel in self._last_channels:
            forms.ask_void(self, self.last.record.sequence, intro="The instrument cancelled a reading of this part.")
        else:
            self.alert("The instrument cancelled a reading that is not in use here. To void a part, go to F4.")

    # Saving

    def _advance(self) -> None:
        work = self.work
        self.show()
        if work and work.guide.next is not None and self.bench.demo:
            self.bench.demo.prepare(work.guide.prompts[work.guide.next])
        if work and self._complete and not self.saving:
            self.saving, self._last_channels = True, set(work.guide.channels.values())
            self.view.query_one(Banner).show("", "Saving...")
            in_background(self, work.finish, self._saved, self._not_saved)

    def waiting(self) -> None:
        if self.saving:
            self.view.query_one(Banner).show("", "Another program is writing to the log. Waiting for it...")

    def _saved(self, found: Logged) -> None:
        self.saving, self.verdict, self.last = False, found, found
        self._recent = [found, *self._recent[:49]]
        self._next_part()
        self.view.say(*views.findings(found.inspection, brief=True))
        self.view.show_recent(self._recent)
        if found.record.verdict != "pass" or found.inspection.remarks:
            self.app.bell()
        if found.record.withdraws:
            self.reload()

    def _not_saved(self, error: Exception) -> None:
        self.saving = False
        self.refresh_bindings()
        if isinstance(error, LogUnavailable):
            self.view.query_one(Banner).show("NOT SAVED", "The readings are kept. Enter tries again now")
            self.set_timer(RETRY_SECONDS, lambda: self._advance() if self._complete else None)
        else:
            self.view.query_one(Banner).show("NOT SAVED", "Ctrl+Z takes back a reading, Enter tries again")
        self._ask_override(error) if isinstance(error, OutOfCalibration) else self.alert(str(error))

    # The part and the lot

    def action_again(self) -> None:
        work, last = self.work, self.last

        def again(typed: dict[str, str]) -> bool:
            if work:
                work.supersede(typed["part"], _reason(typed), last)
            return True

        def ready(answered: bool | None) -> None:
            if answered:
                self.verdict = None
                self._next_part()
                self.view.say("Measure it again. The new record will supersede the old one, which stays visible.")

        fields = (forms.REASON, Field("part", "Part", "The part to measure again. Empty: the last one."))
        intro = f"It is logged in the name of {self.bench.settings.who()}."
        self.app.push_screen(
            Form("Re-measure", fields, again, {"part": last.record.part if last else ""}, intro=intro), ready
        )

    def action_note(self) -> None:
        if work := self.work:
            field = Field("note", "Note", "Kept with this part's record.")
            form = Form("Note", (field,), lambda typed: setattr(work, "note", typed["note"]), {"note": work.note})
            self.app.push_screen(form)

    def action_close(self) -> None:
        def closed(lot: Lot) -> None:
            self.work = self.verdict = self.last = None
            self.query_one("#thread", Input).value = ""
            self.action_thread()
            self.view.say(f"Lot {lot.name} is closed: {lot.closing and lot.closing.disposition}.")

        if self.work and self.work.lot:
            forms.ask_close(self, self.work.lot.name, closed)

    def action_report(self) -> None:
        if self.work and self.work.lot:
            forms.ask_report(self, Filter(lot=self.work.lot.name), f"lot-{self.work.lot.name}")
        elif self.last:
            forms.ask_part_report(self, self.last.record)


def _reason(typed: dict[str, str]) -> str:
    return required(typed["reason"], "The reason")
