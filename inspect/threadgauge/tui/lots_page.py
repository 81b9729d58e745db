"""Lots: open a delivery, go on with one, close it and report it."""

from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from msgspec.structs import asdict
from rich.console import RenderableType
from textual.binding import Binding, BindingType

from threadgauge.errors import InputError
from threadgauge.inspection.amending import AMENDABLE, amend_lot
from threadgauge.inspection.attaching import attach
from threadgauge.inspection.lots import open_lot, rejected_before, reopen_lot
from threadgauge.inspection.planning import make_plan, misplaced_product, require_flutes
from threadgauge.inspection.recall import against_acceptance, doubts_on
from threadgauge.ledger.attachments import attachments
from threadgauge.ledger.equipment import Register
from threadgauge.ledger.lot_state import LotState, state_for_list
from threadgauge.ledger.lots import Lot, all_lots
from threadgauge.ledger.plans import find_plan
from threadgauge.options import Group, Options
from threadgauge.text import counted
from threadgauge.tui import forms
from threadgauge.tui.base import grid
from threadgauge.tui.context import ToBench
from threadgauge.tui.dialogs import Field, Form, Pane
from threadgauge.tui.listing import Listing
from threadgauge.tui.option_fields import OptionFields
from threadgauge.views.lots import LOT_HEADER, attachment_facts, lot_facts, lot_row, sample_facts
from threadgauge.views.plans import plan_facts
from threadgauge_db import Filter

_FIRST = ("supplier", "quantity", "designation", "flutes", "at", "order", "delivery_note", "batch", "article")
_FOLDED = (
    *("limit", "require", "sampling", "kind", "stage", "coating"),
    *(Group.SAMPLING, Group.DELIVERY, Group.CONDITIONS, "drop_conditions", "lot"),
)
_NEEDED = "Needed: supplier, quantity, and the part's text or an article with a plan."


class Row(NamedTuple):
    lot: Lot
    state: LotState | None  # None where its closing tells all
    recalled: bool


class LotsPage(Listing[Row]):
    HELP = "A lot is one delivery of one article. Open it, draw the sample, measure it on the bench, and close it."
    HEADER = LOT_HEADER
    MINOR = ("Sample", "Batch", "Opened")
    EMPTY = "There are no lots yet. Press N when a delivery arrives."
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("n", "new", "New lot"),
        Binding("m", "measure", "Measure", tooltip="Go on with this lot at the bench (also Enter)"),
        Binding("c", "close", "Close", tooltip="Close the lot: accept, reject, sort or concession"),
        Binding("r", "report", "Report"),
        Binding("o", "reopen", "Reopen"),
        Binding("a", "attach", "Attach", tooltip="Keep a certificate or a photo in the log, with this lot"),
        Binding("e", "amend", "Correct", tooltip="Correct the delivery's data, with a reason"),
    ]

    def load(self) -> Sequence[Row]:
        log = self.context.log
        register = Register(log)
        return [
            Row(lot, state_for_list(log, lot), bool(against_acceptance(log, lot, register)))
            for lot in all_lots(log, closed=200)
        ]

    def row(self, item: Row) -> Sequence[object]:
        return lot_row(*item)

    def details(self, item: Row) -> RenderableType:
        state = LotState.read(self.context.log, item.lot.name)
        attached = attachment_facts(attachments(self.context.log, state.name))
        doubts = [("In doubt", doubt.text) for doubt in doubts_on(self.context.log, state.lot)]
        return grid([("Parts", state.progress), ("State", state.outlook), *doubts, *lot_facts(state.lot), *attached])

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return bool(self.items) or action not in ("measure", "close", "report", "reopen", "attach", "amend")

    def open(self, item: Row) -> None:
        self._to_bench(item.lot)

    def _to_bench(self, lot: Lot) -> None:
        self.post_message(ToBench(lot.name))

    def action_measure(self) -> None:
        self.on_data_table_row_selected()

    def action_new(self) -> None:
        log, settings = self.context.log, self.context.settings

        def opened(lot: Lot | None) -> None:
            if lot:
                facts = grid([*sample_facts(lot), *plan_facts(lot.plan, lot.plan_version)[:-1]])
                title = f"Lot {lot.name}: draw {counted(lot.sample.n, 'part')}"
                pane = Pane(title, "Enter goes to the bench.", facts)
                self.app.push_screen(pane, lambda _: self._to_bench(lot))

        fields = OptionFields(Options(), *_FIRST, folded=_FOLDED, log=log)
        asked: set[str] = set()

        def submit(options: Options) -> Lot:
            saved = find_plan(log, options.article) if options.article else None
            plan = saved.plan if saved else None
            if options.designation and plan is None:
                plan = make_plan(options, settings)
                require_flutes(plan)
            if plan and (question := misplaced_product(plan)) and question not in asked:
                asked.add(question)
                raise InputError(f"{question} Otherwise press Ctrl+S again.")
            if (question := rejected_before(log, options)) and question not in asked:
                asked.add(question)
                raise InputError(f"{question} If so, set Resubmitted to yes. If not, press Ctrl+S again.")
            return open_lot(log, options, settings)

        form = fields.form("New lot", submit, intro=_NEEDED, verb="Open lot")
        form.takes_labels = True
        self.app.push_screen(form, opened)

    def action_close(self) -> None:
        if self.chosen:
            forms.ask_close(self, self.context, self.chosen.lot.name)

    def action_report(self) -> None:
        if self.chosen:
            forms.ask_report(self, self.context, Filter(lot=self.chosen.lot.name), f"lot-{self.chosen.lot.name}")

    def action_reopen(self) -> None:
        context = self.context
        if self.chosen:
            lot = self.chosen.lot

            def reopen(typed: dict[str, str]) -> Lot:
                return reopen_lot(context.log, lot.name, forms.named(typed), typed["reason"])

            values = {"operator": context.settings.who()}
            self.app.push_screen(Form(f"Reopen lot {lot.name}", (forms.REASON, forms.NAME), reopen, values))

    def action_attach(self) -> None:
        context = self.context
        if self.chosen:
            name = self.chosen.lot.name

            def keep(typed: dict[str, str]) -> object:
                return attach(context.log, name, forms.path_of(typed["file"]), context.settings.who(), typed["note"])

            fields = (Field("file", "File", "A certificate, a photo or any other file."), Field("note", "What it is"))
            self.app.push_screen(Form(f"Attach to lot {name}", fields, keep, verb="Attach"))

    def action_amend(self) -> None:
        context = self.context
        if self.chosen:
            lot = self.chosen.lot
            delivery = OptionFields(Options(**asdict(lot.delivery)), *AMENDABLE, log=context.log)

            def amend(typed: dict[str, str]) -> Lot:
                return amend_lot(context.log, lot.name, delivery.read(typed), forms.named(typed), typed["reason"])

            fields = (*delivery.fields, forms.REASON, forms.NAME)
            values = delivery.values | {"operator": context.settings.who()}
            self.app.push_screen(Form(f"Correct lot {lot.name}", fields, amend, values, verb="Correct"))
