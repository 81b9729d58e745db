"""The forms that several pages open."""

from collections.abc import Callable
from itertools import chain, count
from pathlib import Path
from typing import TYPE_CHECKING

from textual.dom import DOMNode

from threadgauge.bench.machine.notices import records_named
from threadgauge.bench.machine.state import AskVoid
from threadgauge.bench.resuming import unsaved_in
from threadgauge.errors import InputError
from threadgauge.inspection.lots import close_lot
from threadgauge.inspection.voiding import void
from threadgauge.ledger.lot_state import LotState
from threadgauge.ledger.lots import Disposition, Lot
from threadgauge.ledger.records import required
from threadgauge.local.files import expanded
from threadgauge.options.pieces import PiecesOptions
from threadgauge.quality.sampling import Decision
from threadgauge.tui.base import in_background
from threadgauge.tui.context import Context
from threadgauge.tui.dialogs import Field, Form, Pane
from threadgauge.tui.option_fields import OptionFields
from threadgauge_db import Filter

if TYPE_CHECKING:
    from threadgauge.reports.issue import Issued

YES = ("", "yes")
NAME = Field("operator", "Your name", "It is logged with the reason.")
REASON = Field("reason", "Reason", "Reports show it.")


def named(typed: dict[str, str]) -> str:
    return required(typed["operator"], "Your name")


def ask_void(node: DOMNode, context: Context, sequence: int, intro: str = "") -> None:
    form = Form(
        f"Void record {sequence}",
        (REASON, NAME),
        lambda typed: void(context.log, sequence, named(typed), required(typed["reason"], "The reason")),
        {"operator": context.settings.who()},
        intro=f"{intro} It stays in the log and in reports, with your name and the reason.".strip(),
        verb="Void",
    )
    node.app.push_screen(form)


def voiding(context: Context, offer: AskVoid) -> Form[bool]:
    """All of them or none, in one transaction. Of several, the inspector may keep some."""
    offered, log = {str(record): record for record in offer.records}, context.log

    def withdraw(typed: dict[str, str]) -> bool:
        chosen = typed["records"].replace(",", " ").split() if "records" in typed else list(offered)
        if not chosen or not offered.keys() >= set(chosen):
            raise InputError(f"Give some of {records_named(offer.records)}, or press Esc to let them stand.")
        operator, reason = named(typed), required(typed["reason"], "The reason")
        with log.writing():
            for number in chosen:
                if (record := log.get(offered[number])) and not record.withdrawn_by:
                    void(log, record.sequence, operator, reason)
        return True

    fields = [REASON, NAME]
    if len(offered) > 1:
        fields.append(Field("records", "Records", "Delete the number of a part that was really measured."))
    values = {"operator": context.settings.who(), "records": " ".join(offered)}
    intro = f"{offer.why} What is voided stays in the log and in reports, with your name and the reason."
    return Form(f"Void {records_named(offer.records)}", fields, withdraw, values, intro=intro, verb="Void")


def ask_close(node: DOMNode, context: Context, name: str, then: Callable[[Lot], object] | None = None) -> None:
    """Close a lot, and offer its report."""
    pieces = OptionFields(PiecesOptions())
    fields = (
        Field("disposition", "Disposition", "A concession takes a rejected lot all the same.", tuple(Disposition)),
        REASON._replace(hint="Needed for a concession, and wherever this departs from the sample."),
        NAME,
        *pieces.fields,
    )

    def close(typed: dict[str, str]) -> Lot:
        disposition = Disposition(typed["disposition"])
        if unsaved := unsaved_in(name, context.runner.state, context.runner.left):
            raise InputError(unsaved)
        return close_lot(context.log, name, disposition, named(typed), typed["reason"], pieces.read(typed))

    def closed(lot: Lot | None) -> None:
        if lot:
            if then:
                then(lot)
            ask_report(node, context, Filter(lot=name), f"lot-{name}")

    def ask(state: LotState) -> None:
        usual = Disposition.ACCEPT if state.decision is Decision.ACCEPT else Disposition.REJECT
        values = {"disposition": usual.value, "operator": context.settings.who()}
        intro = f"{state.progress}. {state.outlook}"
        node.app.push_screen(Form(f"Close lot {name}", fields, close, values, intro=intro, verb="Close lot"), closed)

    in_background(node, lambda: LotState.read(context.log, name), ask)


def path_of(text: str) -> Path:
    """A typed or pasted path. Windows copies one with quotes around it."""
    return expanded(required(text.strip("\"'"), "The file"))


def free_path(context: Context, stem: str, suffix: str) -> str:
    """A file name that is not taken, in the working folder or in the demo's own."""
    folder = context.demo.folder if context.demo else Path.cwd()
    stem = "".join(char if char.isalnum() or char in "-_" else "-" for char in stem)[:60]
    names = chain([f"{stem}{suffix}"], (f"{stem}-{number}{suffix}" for number in count(2)))
    return str(next(folder / name for name in names if not (folder / name).exists()))


def ask_report(node: DOMNode, context: Context, where: Filter, stem: str) -> None:

    def write(typed: dict[str, str]) -> "Issued":
        from threadgauge.reports.issue import issue_report

        path = path_of(typed["output"])
        return issue_report(context.log, where, path, context.settings, context.settings.who())

    def written(issued: "Issued | None") -> None:
        if issued:
            node.app.push_screen(Pane(f"Report {issued.number}", f"Written to {issued.path}", *issued.warnings))

    field = Field("output", "File", "Ending in .pdf or .html.")
    node.app.push_screen(
        Form("Report", (field,), write, {"output": free_path(context, stem, ".pdf")}, verb="Write"), written
    )


def ask_part_report(node: DOMNode, context: Context, lot: str, part: str, record: int) -> None:
    """A certificate of a part. One without a name has only its record."""
    where = Filter(lot=lot, part=part) if part else Filter(part="", after=record - 1, before=record + 1)
    ask_report(node, context, where, f"part-{part or record}")
