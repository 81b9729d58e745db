"""Lots: open a delivery, go on with one, close it and report it."""

from collections.abc import Sequence
from typing import ClassVar

from rich.console import RenderableType
from textual.binding import Binding, BindingType

from threadgauge.inspection.planning import plan_for, whole_number
from threadgauge.ledger import lots
from threadgauge.ledger.lots import Delivery, Lot, Tally
from threadgauge.quality.sampling import Severity
from threadgauge.text import counted
from threadgauge.tui import forms
from threadgauge.tui.base import grid
from threadgauge.tui.dialogs import Field, Form, Pane
from threadgauge.tui.listing import Listing
from threadgauge.views import rows as views
from threadgauge_db import Filter

_PAPERS = {
    "order": "Order",
    "delivery_note": "Delivery note",
    "batch": "Batch",
    "certificate": "Certificate no.",
}
_PLAN = (forms.STAGE, forms.FLUTES, *forms.SAMPLING)
_FIELDS = (
    Field("supplier", "Supplier"),
    Field("quantity", "Quantity", "How many parts were delivered."),
    Field("article", "Article", "If it has a plan, that plan applies and the thread may stay empty."),
    Field("designation", "Thread", "Such as M10-6g or M6 ISO2. It gives the usual plan, which F7 can change."),
    *_PLAN[:2],
    *(Field(name, label) for name, label in _PAPERS.items()),
    Field("name", "Lot name", "Empty: the date and a number."),
    *_PLAN[2:],
    Field("severity", "Severity", "Empty: by this supplier's earlier lots of the article.", ("", *Severity)),
    Field("reason", "Approval", "The reason for a lighter severity."),
    Field("resubmitted", "Resubmitted", "It came back after a rejection.", forms.YES),
)


class LotsPage(Listing[Lot]):
    HELP = "A lot is one delivery of one article. Open it, draw the sample, measure it on the bench, and close it."
    HEADER = views.LOT_HEADER
    EMPTY = "There are no lots yet. Press N when a delivery arrives."
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("n", "new", "New lot"),
        Binding("m", "measure", "Measure", tooltip="Go on with this lot at the bench (also Enter)"),
        Binding("c", "close", "Close", tooltip="Close the lot: accept, reject, sort or concession"),
        Binding("r", "report", "Report"),
        Binding("o", "reopen", "Reopen"),
    ]

    def load(self) -> Sequence[Lot]:
        return lots.all_lots(self.bench.records, closed=200)

    def row(self, item: Lot) -> Sequence[object]:
        return views.lot_row(item)

    def details(self, item: Lot) -> RenderableType:
        tally = Tally(self.bench.records, item.name)
        return grid([("Parts", tally.progress), ("State", tally.outlook), *views.lot_facts(tally.lot)])

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return bool(self.items) or action not in ("measure", "close", "report", "reopen")

    def open(self, item: Lot) -> None:
        self.bench.to_the_bench(item.name)

    def action_measure(self) -> None:
        self.on_data_table_row_selected()

    def action_new(self) -> None:
        log, settings = self.bench.records, self.bench.settings

        def open_lot(typed: dict[str, str]) -> Lot:
            quantity = whole_number(typed["quantity"], "The quantity")
            papers = {name: typed[name] for name in _PAPERS}
            delivery = Delivery(typed["supplier"], quantity, resubmitted=bool(typed["resubmitted"]), **papers)
            options = {field.name: typed[field.name] for field in _PLAN} | {"article": typed["article"]}
            plan = plan_for(log, typed["designation"], options, settings)
            severity = Severity(typed["severity"]) if typed["severity"] else None
            return lots.open_lot(
                log, plan, delivery, settings.who(), name=typed["name"], severity=severity, reason=typed["reason"]
            )

        def opened(lot: Lot | None) -> None:
            if lot:
                facts = grid([*views.sample_facts(lot), *views.plan_facts(lot.plan, lot.plan_version)[:-1]])
                pane = Pane(f"Lot {lot.name}: draw {counted(lot.sample.n, 'part')}", facts, "Enter goes to the bench.")
                self.app.push_screen(pane, lambda _: self.open(lot))

        self.app.push_screen(Form("New lot", _FIELDS, open_lot, verb="Open lot"), opened)

    def action_close(self) -> None:
        if self.chosen:
            forms.ask_close(self, self.chosen.name)

    def action_report(self) -> None:
        if self.chosen:
            forms.ask_report(self, Filter(lot=self.chosen.name), f"lot-{self.chosen.name}")

    def action_reopen(self) -> None:
        app = self.bench
        if lot := self.chosen:

            def reopen(typed: dict[str, str]) -> Lot:
                return lots.reopen_lot(app.records, lot.name, forms.named(typed), typed["reason"])

            values = {"operator": app.settings.who()}
            app.push_screen(Form(f"Reopen lot {lot.name}", (forms.REASON, forms.NAME), reopen, values))
