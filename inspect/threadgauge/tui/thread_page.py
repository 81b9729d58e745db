"""Thread: limits, tolerance zones, wires and gauges as the designation is typed, and `identify` and `fit`."""

from collections.abc import Iterable
from typing import ClassVar

from msgspec.structs import replace
from rich.console import Group, RenderableType
from rich.padding import Padding
from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.widgets import Input, Label, Select, Static

from threadgauge import standards
from threadgauge.errors import InputError
from threadgauge.ledger.records import required
from threadgauge.standards import Fit, Identification, Kind, Stage, Thread
from threadgauge.tui.bands import Zones
from threadgauge.tui.base import grid, in_background, plain
from threadgauge.tui.context import Context, SettingsChanged, ToBench
from threadgauge.tui.dialogs import Field, Form, Pane
from threadgauge.tui.page import Page
from threadgauge.units import Unit
from threadgauge.views import threads
from threadgauge.views.lookup import Lookup, look_up
from threadgauge.views.threads import Sheet

EMPTY = (
    "Type a thread as the drawing or the tool says it:\n\n"
    "  M10-6g         M12-6az       M8x1-6H/6g     M14 ISO2     M10-6H GO plug\n"
    "  1/4-20 UNC-2A  1/4-20 H3     1/2-12 BSW     Tr40x7-7e    G1/2 A\n\n"
    "If you do not know the thread, measure it and press Ctrl+D."
)
_STAGES = ("", *Stage)
_READINGS = (
    Field("major", "Major diameter", "The caliper's reading over the crests of the bolt: 12.6 (mm) or 0.496in."),
    Field("pitch", "Pitch", "Such as 1.5 (mm). Or leave it empty, and give the threads per inch."),
    Field("tpi", "Threads per inch", "In place of the pitch."),
    Field("angle", "Flank angle", "The whole angle in degrees, if you know it: 60, 55 or 30."),
)
_PAIR = (
    Field("internal", "Nut", "Such as M10-6H, or a whole fit such as M10-6H/6g."),
    Field("external", "Bolt", "Such as M10-6g. Empty, if the first field names both."),
)


def _indented(*blocks: RenderableType) -> RenderableType:
    return Padding(Group(*blocks), (0, 0, 0, 2))


def _contents(sheet: Sheet) -> list[RenderableType]:
    table = [grid(sheet.rows, sheet.header)] if sheet.rows else []
    return [*table, *([grid(sheet.facts)] if sheet.facts else []), *(plain(f"Note: {note}") for note in sheet.notes)]


def _laid_out(found: Iterable[Sheet]) -> Group:
    return Group(*(part for sheet in found for part in (plain(sheet.title, "bold"), _indented(*_contents(sheet)), "")))


class ThreadPage(Page):
    HELP = (
        "Type a designation, and its limits appear. Nothing here is logged. The case of a class matters: 6g is a bolt, "
        "6G a nut.\n\n"
        "A limit is marked (computed) if the standard does not tabulate it, (unconfirmed) if it rests on a "
        "figure that was not checked against the standard, and (custom) if the designation gives it.\n\n"
        "The picture shows the pitch-diameter tolerance █ against the basic size │. Beside it ▒ are the usual mating "
        "class, or the nuts that a tap is for, and the gauges when new. The arrow and page keys scroll."
    )
    AUTO_FOCUS = "#designation"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+g", "to_bench", "To bench", tooltip="Go to the bench and measure this thread"),
        Binding("ctrl+s", "stage", "Stage", tooltip="Before or after coating"),
        Binding("ctrl+d", "identify", "Identify", tooltip="Name a thread from a caliper's reading", priority=True),
        Binding("ctrl+f", "fit", "Fit", tooltip="May this nut and this bolt mate?", priority=True),
        Binding("ctrl+t", "unit", "mm/in"),
        *(Binding(way, f"move('{way}')", show=False) for way in ("up", "down")),
        *(Binding(f"page{way}", f"move('page_{way}')", show=False) for way in ("up", "down")),
    ]

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.thread: Thread | None = None
        self._typed = Input(placeholder="such as M10-6g", id="designation", compact=True)
        self._stage = Select([(stage or "–", stage) for stage in _STAGES], allow_blank=False, compact=True)

    def body(self) -> ComposeResult:
        with Horizontal(classes="line"):
            yield Label("Thread")
            yield self._typed
            yield Label("Coating")
            yield self._stage
        yield Static(id="status", markup=False)
        with VerticalScroll(id="sheet", can_focus=False):
            with Vertical():
                yield Static(id="limits")
                yield Static(id="basic")
                yield Zones(classes="block")
            with Vertical():
                yield Static(id="aids")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return True if action != "to_bench" or self.thread else None

    @on(Input.Changed)
    @on(Select.Changed)
    def reload(self) -> None:
        text, settings = self._typed.value, self.context.settings
        stage = Stage(str(self._stage.value)) if self._stage.value else None
        self.thread = None
        in_background(
            self, lambda: look_up(text, stage, settings) if text.strip() else None, self._show, self._refused, "look"
        )

    def _show(self, found: Lookup | None) -> None:
        self.thread = found.thread if found else None
        self.query_one("#sheet").visible = found is not None
        self.refresh_bindings()
        status = self.query_one("#status", Static)
        status.remove_class("alert")
        if found is None:
            status.update(f"\n{EMPTY}")
            return
        question = found.thread.open_question.replace(", --stage before or --stage after", " with Ctrl+S")
        status.update(plain(question, "italic"))
        self.query_one("#limits", Static).update(_laid_out(found.limits))
        self.query_one("#basic", Static).update(plain(f"Pitch diameter against the basic size │ {found.basic}", "bold"))
        self.query_one(Zones).show(found.zones)
        self.query_one("#aids", Static).update(_laid_out((*found.wires, found.gauges)))

    def _refused(self, error: Exception) -> None:
        self._show(None)
        self.query_one("#status", Static).add_class("alert").update(plain(error))

    def action_move(self, way: str) -> None:
        getattr(self.query_one("#sheet"), f"scroll_{way}")(animate=False)

    def action_stage(self) -> None:
        self._stage.value = _STAGES[(_STAGES.index(str(self._stage.value)) + 1) % len(_STAGES)]

    def action_unit(self) -> None:
        """Away from the unit that this page shows, which need not be the bench's."""
        settings = self.context.settings
        shown = settings.shown_unit or (self.thread.unit if self.thread else Unit.MM)
        self.post_message(SettingsChanged(replace(settings, unit="in" if shown is Unit.MM else "mm")))

    def action_to_bench(self) -> None:
        """The text goes as it was typed, so that the bench still asks what it leaves open."""
        self.post_message(ToBench(self._typed.value.strip(), self.thread.stage if self.thread else None))

    def action_identify(self) -> None:
        def identify(typed: dict[str, str]) -> Identification:
            major = required(typed["major"], "The major diameter")
            if bool(typed["pitch"]) == bool(typed["tpi"]):
                raise InputError("Give either the pitch or the threads per inch.")
            return standards.identify(
                major, typed["pitch"] or None, tpi=typed["tpi"] or None, angle=typed["angle"] or None
            )

        self.app.push_screen(Form("What thread is this?", _READINGS, identify, verb="Identify"), self._identified)

    def _identified(self, found: Identification | None) -> None:
        if found is None:
            return
        unit, blocks = self.context.settings.shown_unit, []
        for rank, one in enumerate(found.candidates, 1):
            sizes, *remarks = threads.candidate_lines(one, unit)
            heading = plain(f"{rank}. {sizes}", "bold" if one.matches else "")
            blocks.append(Group(heading, _indented(*map(plain, remarks))))
        if found.candidates and found.candidates[0].matches:
            self._typed.value = found.candidates[0].designation
            self._typed.action_end()
        notes = (plain(f"Note: {note}") for note in found.notes)
        self.app.push_screen(Pane(threads.readings_line(found, unit), *blocks, *notes))

    def action_fit(self) -> None:
        edition, thread = self.context.settings.edition or None, self.thread

        def fit(typed: dict[str, str]) -> Fit:
            nut = required(typed["internal"], "The nut")
            return standards.fit(nut, typed["external"] or nut, edition=edition)

        def show(found: Fit | None) -> None:
            if found:
                sheet = threads.fit_sheet(found, self.context.settings.shown_unit)
                self.app.push_screen(Pane(sheet.title, *map(plain, found.reasons), *_contents(sheet)))

        values = {}
        if thread and thread.kind in (Kind.NUT, Kind.BOLT):
            values["internal" if thread.mate or thread.kind is Kind.NUT else "external"] = thread.designation
        self.app.push_screen(Form("May these mate?", _PAIR, fit, values, verb="Check"), show)
