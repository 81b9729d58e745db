"""Correcting a delivery's data. The lot's earlier records stay as they are."""

from typing import TYPE_CHECKING

from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.inspection.lots import append_lot, sampled
from threadgauge.ledger.lot_state import LotState, history
from threadgauge.ledger.lots import Delivery, Lot
from threadgauge.ledger.names import Speller
from threadgauge.ledger.records import required
from threadgauge.local import clock
from threadgauge.options import Options, given
from threadgauge.quality import switching
from threadgauge.quality.sampling import Severity
from threadgauge.text import counted

if TYPE_CHECKING:
    from threadgauge_db.log import Log

AMENDABLE = Delivery.__struct_fields__
"""The options that describe a delivery."""


def amend_lot(log: "Log", name: str, options: Options, operator: str, reason: str) -> Lot:
    """The samples follow a corrected quantity, and the severity a corrected supplier's history if that is stricter."""
    reason = required(reason, "The reason for the correction")
    with log.writing():
        state = LotState.read(log, name)
        lot, options = state.lot, replace(options, supplier=Speller(log).spelled("supplier", options.supplier))
        stated = {field: value for field, value in given(options).items() if field in AMENDABLE}
        changes = {field: value for field, value in stated.items() if value != getattr(lot.delivery, field)}
        if not changes:
            raise InputError(
                f"Nothing of lot {lot.name} would change. Give what is to be corrected, such as --quantity."
            )
        if lot.closing and changes.keys() & {"quantity", "supplier"}:
            raise InputError(f"Lot {lot.name} is closed, and this would change its sample. Reopen it first.")
        delivery = replace(lot.delivery, **changes)
        if delivery.quantity < len(state.standings):
            raise InputError(
                f"Lot {lot.name} holds {counted(len(state.standings), 'part')}, more than {delivery.quantity}. "
                "Void those that are not of this delivery first."
            )
        severity, why = lot.sample.severity, lot.why
        if "supplier" in changes:
            due = switching.next_severity(history(log, delivery.supplier, lot.plan.article, state.simulated))
            if severity is Severity.REDUCED or due.severity is Severity.TIGHTENED:
                severity, why = due.severity, due.reason
        listed = ", ".join(
            f"{field.replace('_', ' ')} from {getattr(lot.delivery, field) or 'none'} to {value}"
            for field, value in changes.items()
        )
        amendment = f"{listed}, by {operator} on {clock.today()}: {reason}"
        lot = replace(lot, delivery=delivery, why=why, amendments=(*lot.amendments, amendment), amended=True)
        if not lot.closing:
            lot = sampled(lot, severity)
        append_lot(log, lot, operator)
    return lot
