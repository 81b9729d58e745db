"""History: every inspection, a page at a time."""

from collections.abc import Sequence
from typing import ClassVar

from msgspec.structs import replace
from rich.console import Group, RenderableType
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Static

from threadgauge.ledger import audit
from threadgauge.ledger.lot_state import of_failed_parts, standing_of
from threadgauge.ledger.records import Logged
from threadgauge.ledger.selection import filter_of, inspections
from threadgauge.metrology.explain import BUDGET_HEADER, explain
from threadgauge.options import Selection, shown
from threadgauge.tui import forms
from threadgauge.tui.base import grid, in_background, plain
from threadgauge.tui.context import Context
from threadgauge.tui.dialogs import Field, Form, Pane
from threadgauge.tui.import_form import ask_import
from threadgauge.tui.listing import Listing
from threadgauge.tui.option_fields import OptionFields
from threadgauge.views import inspections as views

PAGE = 100


class HistoryPage(Listing[Logged]):
    HELP = "Every inspection, newest first. Enter opens a record. Report and Export take what the filter selects."
    HEADER = views.LIST_HEADER
    MINOR = ("Operator", "Measured", "Result")
    EMPTY = (
        "No inspection is here. Measure a part on the bench (F2), import a file with I, or change the filter with F."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("f", "filter", "Filter"),
        Binding("v", "void", "Void", tooltip="Void this record, with a reason"),
        Binding("r", "report", "Report", tooltip="A report of what the filter selects"),
        Binding("c", "certificate", "Certificate", tooltip="A certificate of this part", show=False),
        Binding("x", "export", "Export"),
        Binding("i", "import", "Import", tooltip="Judge and log a CSV or XLSX table"),
        Binding("y", "verify", "Verify", tooltip="Check that the log is unaltered"),
        Binding("o", "older", "Older", tooltip="The next page"),
        Binding("n", "newer", "Newer", tooltip="The page before"),
    ]

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._selection = Selection()
        self._where = filter_of(self._selection)
        self._failed: set[int] = set()
        self._pages: list[int] = []  # the record below which each older page begins

    def body(self) -> ComposeResult:
        yield Static(id="filter")
        yield from super().body()

    def reload(self) -> None:
        chosen = ", ".join(f"{name} {text}" for name, text in shown(self._selection).items()) or "all inspections"
        self.query_one("#filter", Static).update(plain(f"Page {len(self._pages) + 1}: {chosen}. Enter opens one."))
        super().reload()

    def load(self) -> Sequence[Logged]:
        where = replace(self._where, before=self._pages[-1] if self._pages else None)
        found = list(inspections(self.context.log, where, newest_first=True, limit=PAGE))
        self._failed = of_failed_parts(self.context.log, found)
        return found

    def row(self, item: Logged) -> Sequence[object]:
        return views.list_row(item, self._failed, self.context.settings.shown_unit)

    def details(self, item: Logged) -> RenderableType:
        evaluation, unit = item.evaluation, self.context.settings.shown_unit
        log, marks = self.context.log, ", ".join(views.record_marks(item))
        lines = [plain(f"{evaluation.verdict.upper()}  {evaluation.judged_as}  {marks}", "bold")]
        if withdrawal := audit.withdrawal(log, item.record):
            lines.append(plain(withdrawal, "reverse"))
        if item.record.part and (standing := standing_of(log, item.record)).shares.keys() != {item.record.sequence}:
            lines.append(plain(views.standing_text(standing), "bold"))
        results = grid([views.result_row(result, unit) for result in evaluation.results], views.RESULT_HEADER)
        return Group(*lines, results, *map(plain, views.findings(item.inspection)))

    def open(self, item: Logged) -> None:
        def blocks() -> list[RenderableType]:
            found = [self.details(item), grid(views.reading_rows(item.inspection), views.READING_HEADER)]
            for working in explain(item.evaluation):
                found.append(Group(plain(working.title, "bold"), grid(working.steps)))
                found += [grid(working.budget, BUDGET_HEADER)] if working.budget else []
                found.append(Group(*map(plain, working.decision)))
            return [*found, grid(views.record_facts(item, audit.withdrawal(self.context.log, item.record)))]

        in_background(self, blocks, lambda found: self.app.push_screen(Pane(f"Record {item.record.sequence}", *found)))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        listed = dict.fromkeys(("void", "report", "certificate", "export"), bool(self.items))
        return (listed | {"older": len(self.items) == PAGE, "newer": bool(self._pages)}).get(action, True)

    def action_older(self) -> None:
        self._turn([*self._pages, self.items[-1].record.sequence])

    def action_newer(self) -> None:
        self._turn(self._pages[:-1])

    def _turn(self, pages: list[int]) -> None:
        self._pages, self.items = pages, ()
        self.table.move_cursor(row=0)
        self.reload()

    def action_filter(self) -> None:
        def choose(selection: Selection) -> None:
            self._where, self._selection, self._pages = filter_of(selection), selection, []

        self.app.push_screen(OptionFields(self._selection, log=self.context.log).form("Filter", choose))

    def action_void(self) -> None:
        if self.chosen:
            forms.ask_void(self, self.context, self.chosen.record.sequence)

    def action_report(self) -> None:
        forms.ask_report(self, self.context, self._where, "report")

    def action_certificate(self) -> None:
        if self.chosen:
            record = self.chosen.record
            forms.ask_part_report(self, self.context, record.lot, record.part, record.sequence)

    def action_export(self) -> None:
        def write(typed: dict[str, str]) -> str:
            from threadgauge.reports.export import export

            path = forms.path_of(typed["output"])
            count = export(self.context.log, self._where, path, None, decimal_comma=bool(typed["comma"]))
            return f"{count} inspections were written to {path}"

        fields = (
            Field("output", "File", "Ending in .xlsx, .csv, .jsonl or .dfq."),
            Field("comma", "Decimal comma", "For CSV, where Excel writes 10,325.", forms.YES),
        )
        form = Form(
            "Export", fields, write, {"output": forms.free_path(self.context, "inspections", ".xlsx")}, verb="Write"
        )
        self.app.push_screen(form, lambda done: self.notify(done, timeout=15, markup=False) if done else None)

    def action_import(self) -> None:
        ask_import(self, self.context)

    def action_verify(self) -> None:
        def check(typed: dict[str, str]) -> audit.Verified:
            return audit.verify(self.context.log, typed["head"] or None, form.progress)

        def checked(verified: audit.Verified | None) -> None:
            if verified:
                self.app.push_screen(
                    Pane("The log is intact" if verified.ok else "The log is BROKEN", verified.summary)
                )

        field = Field(
            "head", "Older head", "From a report, to prove that nothing was cut or rewritten. May stay empty."
        )
        form: Form[audit.Verified] = Form("Verify the log", (field,), check, verb="Verify")
        self.app.push_screen(form, checked)
