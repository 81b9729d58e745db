"""Lots as rows of text."""

from threadgauge.ledger.lot_state import LotState
from threadgauge.ledger.lots import Lot
from threadgauge.local import clock
from threadgauge.quality.sampling import Scheme, risks
from threadgauge.text import counted
from threadgauge.views.facts import Facts, filled
from threadgauge.views.plans import plan_facts

LOT_HEADER = ("Lot", "State", "Opened", "Supplier", "Article", "Quantity", "Sample")


def is_simulated(lot: Lot, state: LotState | None) -> bool:
    if state:
        return state.simulated
    return lot.closing.simulated if lot.closing else lot.simulated


def state_word(lot: Lot, state: LotState | None) -> str:
    """Such as "ACCEPT, IN DOUBT". `state` may be None where nothing has changed since the lot was closed."""
    words = [lot.closing.disposition.upper() if lot.closing else "open"]
    if state and state.in_doubt:
        words.append("IN DOUBT")
    if is_simulated(lot, state):
        words.append("SIMULATED")
    return ", ".join(words)


def lot_row(lot: Lot, state: LotState | None) -> tuple[str, ...]:
    delivery = lot.delivery
    sample = f"{lot.sample.n}, {lot.sample.severity}"
    return (
        lot.name,
        state_word(lot, state),
        clock.local(lot.opened_at),
        delivery.supplier,
        lot.plan.article,
        str(delivery.quantity),
        sample,
    )


def delivery_facts(lot: Lot) -> Facts:
    delivery = lot.delivery
    return filled(
        ("Lot", lot.name + (" (resubmitted)" if delivery.resubmitted else "")),
        ("Supplier", delivery.supplier),
        ("Quantity", str(delivery.quantity)),
        ("Order", delivery.order),
        ("Delivery note", delivery.delivery_note),
        ("Batch", delivery.batch),
        ("Certificate", delivery.certificate),
        ("Opened", f"{clock.local(lot.opened_at)} by {lot.opened_by}"),
        ("Reopened", lot.reopened),
    )


def sample_facts(lot: Lot) -> Facts:
    sample, risk, drawn = lot.sample, risks(lot.sample), counted(lot.sample.n, "part")
    chances = (
        f"Output with {risk.percent_accepted_95:.2g} % nonconforming is accepted 95 % of the time; "
        f"with {risk.percent_accepted_10:.2g} %, 10 % of the time."
    )
    return filled(
        ("Draw", f"{drawn}. Accept with up to {sample.accept} nonconforming, reject with {sample.reject}."),
        ("Sampling", sample.description),
        ("Severity", lot.why if lot.plan.sampling.scheme is Scheme.AQL else ""),
        ("Risks", chances if sample.n < sample.lot_size else ""),
        ("Note", " ".join((*sample.notes, *lot.notes))),
    )


def lot_facts(lot: Lot) -> Facts:
    plan = [fact for fact in plan_facts(lot.plan, lot.plan_version) if fact[0] != "Sampling"]
    reason = filled(("Reason", lot.closing.reason if lot.closing else ""))
    return delivery_facts(lot) + plan + sample_facts(lot) + reason
