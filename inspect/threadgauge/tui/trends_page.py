"""Trends: capability, control charts and wear from the log, and the gauge studies."""

from importlib import import_module
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container, VerticalScroll
from textual.widgets import DataTable, Static, Tab, Tabs

from threadgauge.ledger.selection import filter_of
from threadgauge.options import Options, Selection
from threadgauge.standards import Stage
from threadgauge.studies.logged import NEWEST
from threadgauge.studies.series import Wanted
from threadgauge.tui import forms
from threadgauge.tui.base import in_background, plain
from threadgauge.tui.context import Context
from threadgauge.tui.dialogs import Field, Form
from threadgauge.tui.option_fields import OptionFields
from threadgauge.tui.page import Page
from threadgauge.tui.plot import Plot
from threadgauge.tui.tables import fill

if TYPE_CHECKING:
    from threadgauge.studies.guiding import StudyRecorder
    from threadgauge.tui.trends_view import Shown

_VIEWS = {"capability": "Capability", "single": "Individuals", "xbar": "X-bar/R", "wear": "Wear", "studies": "Studies"}
_SUBGROUP = Field("subgroup", "Subgroup size", "Of X-bar/R.", tuple(map(str, range(2, 11))))


class Chosen(NamedTuple):
    """What the filter is set to."""

    selection: Selection = Selection()
    wanted: Wanted = Wanted()
    stage: Stage | None = None
    subgroup: int = 5

    def sheets(self) -> tuple[OptionFields[Selection], OptionFields[Wanted], OptionFields[Options]]:
        return (
            OptionFields(self.selection, "designation", "lot", "supplier", "part", "since", "until"),
            OptionFields(self.wanted, "characteristic", "position"),
            OptionFields(Options(stage=self.stage), "stage"),
        )

    def __str__(self) -> str:
        texts = [(field.label, sheet.values[field.name]) for sheet in self.sheets() for field in sheet.fields]
        return ", ".join(f"{label} {text}" for label, text in texts if text)


class TrendsPage(Page):
    HELP = (
        f"Statistics of one characteristic of one thread, from its newest {NEWEST} standing inspections. It opens on "
        "the latest thread, and F selects others. The command `threadgauge study` reads any number, and tables too.\n\n"
        "In a chart, X marks a point at which a run rule signals, and the text names the rule. LCL and UCL are control "
        "limits, which come from the values and not from the drawing; = marks those of a short subgroup. Wear follows "
        "one tap or gauge by its Part name."
        "\n\nG and T guide a gauge study with the instrument's data button. Finished ones are listed under Studies."
    )
    AUTO_FOCUS = "#findings"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "turn(-1)", "View", tooltip="The view before", show=False, priority=True),
        Binding("right", "turn(1)", "View", tooltip="The next view; 1 to 5 go straight to one", priority=True),
        *(Binding(str(number), f"view('{name}')", show=False) for number, name in enumerate(_VIEWS, 1)),
        Binding(
            "f", "select", "Filter", tooltip="Thread, characteristic, lot, supplier, part, period and subgroup size"
        ),
        Binding("g", "run('grr')", "Gauge R&R", tooltip="Run a gauge R&R study"),
        Binding("t", "run('type1')", "Type-1 study", tooltip="Run a type-1 study on a master"),
        Binding("v", "void", "Void", tooltip="Void this study, with a reason"),
    ]

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._chosen = Chosen()
        self._tabs = Tabs(*(Tab(f"{n} {label}", id=name) for n, (name, label) in enumerate(_VIEWS.items(), 1)))
        self._tabs.can_focus = False
        self._list: DataTable[Text] = DataTable(cursor_type="row", zebra_stripes=True)
        self._shown: Shown | None = None

    def body(self) -> ComposeResult:
        yield self._tabs
        yield Static(id="filter")
        with Container(id="trends"):
            with Container(id="plots"):
                yield from (Plot(), Plot(id="spread"), self._list)
            with VerticalScroll(id="findings"):
                yield Static(plain("Reading the log..."), id="text")

    def reload(self) -> None:
        if view := self._tabs.active:
            in_background(self, lambda: self._read(view), self._show, self._failed, "load")

    def on_tabs_tab_activated(self) -> None:
        self.reload()

    def _read(self, view: str) -> "Shown":
        from threadgauge.tui import trends_view  # here, so that scipy loads off the screen's thread

        log, unit = self.context.log, self.context.settings.shown_unit
        if view == "studies":
            return trends_view.of_studies(log, unit)
        selection, wanted, stage, subgroup = self._chosen
        return trends_view.of_inspections(log, view, filter_of(selection), wanted, stage, subgroup, unit)

    def _failed(self, error: Exception) -> None:
        from threadgauge.tui.trends_view import Shown

        self._show(Shown("The log cannot be read", plain(error)))

    def _show(self, shown: "Shown") -> None:
        chosen = str(self._chosen)
        selection = f" · {chosen}" if chosen and self._tabs.active != "studies" else ""
        self.query_one("#filter", Static).update(plain(shown.heading, "bold") + plain(selection))
        self.query_one("#text", Static).update(shown.text)
        for number, plot in enumerate(self.query(Plot)):
            plot.show(shown.drawings[number] if number < len(shown.drawings) else None)
        self._shown, self._list.display = shown, bool(shown.rows)
        if shown.rows:
            fill(self._list, shown.rows[0], shown.rows[1:])
        self.query_one("#plots").display = bool(shown.drawings or shown.rows)
        self.query_one("#trends").set_class(bool(shown.rows), "studies")
        findings = self.query_one("#findings", VerticalScroll)
        findings.scroll_home(animate=False)
        self.set_focus(self._list if shown.rows else findings)
        self.on_data_table_row_highlighted()
        self.refresh_bindings()

    def on_data_table_row_highlighted(self) -> None:
        if self._shown and self._shown.details:
            self.query_one("#text", Static).update(self._shown.details(self._list.cursor_row))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "void" or bool(self._shown and self._shown.rows)

    def action_void(self) -> None:
        if self._shown and (studies := self._shown.rows[1:]):
            forms.ask_void(self, self.context, int(studies[self._list.cursor_row][0]))

    def action_view(self, name: str) -> None:
        self._tabs.active = name

    def action_turn(self, step: int) -> None:
        if step > 0:
            self._tabs.action_next_tab()
        else:
            self._tabs.action_previous_tab()

    def action_select(self) -> None:
        records, values, coating = self._chosen.sheets()

        def choose(typed: dict[str, str]) -> None:
            selection = records.read(typed)
            filter_of(selection)  # which refuses a period that ends before it starts
            self._chosen = Chosen(selection, values.read(typed), coating.read(typed).stage, int(typed["subgroup"]))

        fields = (*values.fields, *records.fields, *coating.fields, _SUBGROUP)
        texts = records.values | values.values | coating.values | {"subgroup": str(self._chosen.subgroup)}
        intro = "What stays empty is as the latest inspection has it. Wear follows one tap or gauge by its Part name."
        self.app.push_screen(Form("Filter", fields, choose, texts, intro=intro))

    def action_run(self, kind: str) -> None:
        def ask(_: object) -> None:
            from threadgauge.tui.study_screen import study_form

            if self.is_active:
                self.app.push_screen(study_form(self.context, kind, self._chosen.selection.designation or ""), begin)

        def begin(study: "StudyRecorder | None") -> None:
            from threadgauge.tui.study_screen import StudyScreen

            if study:
                self.app.push_screen(StudyScreen(self.context, study), lambda _: finished(study))

        def finished(study: "StudyRecorder") -> None:
            if study.logged:
                self._list.move_cursor(row=0)
                self.action_view("studies")

        if self.context.runner.state.unsaved:
            self.notify(
                "The bench (F2) has readings that are not in the log. Finish that part first.", severity="error"
            )
        else:
            in_background(self, lambda: import_module("threadgauge.tui.study_screen"), ask, group="run")
