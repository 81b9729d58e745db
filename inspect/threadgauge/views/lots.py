"""Lots as rows of text."""

from collections.abc import Iterable

from msgspec.structs import asdict

from threadgauge.ledger.attachments import Attachment
from threadgauge.ledger.lot_state import LotState
from threadgauge.ledger.lots import Lot, OwnSample
from threadgauge.local import clock
from threadgauge.quality.sampling import Scheme, risks
from threadgauge.standards.family import either
from threadgauge.text import counted
from threadgauge.views.facts import Facts, filled
from threadgauge.views.plans import plan_facts
from threadgauge_db import Record

LOT_HEADER = ("Lot", "State", "Opened", "Supplier", "Article", "Quantity", "Sample", "Batch")
RECALLED = "EQUIPMENT FAILED"


def is_simulated(lot: Lot, state: LotState | None) -> bool:
    if state:
        return state.simulated
    return lot.closing.simulated if lot.closing else lot.simulated


def state_word(lot: Lot, state: LotState | None, recalled: bool = False) -> str:
    """Such as "ACCEPT, IN DOUBT". `state` may be None where nothing has changed since the lot was closed."""
    words = [lot.closing.disposition.upper() if lot.closing else "open"]
    if state and state.in_doubt:
        words.append("IN DOUBT")
    if recalled:
        words.append(RECALLED)
    if is_simulated(lot, state):
        words.append("SIMULATED")
    return ", ".join(words)


def lot_row(lot: Lot, state: LotState | None, recalled: bool) -> tuple[str, ...]:
    delivery = lot.delivery
    sample = f"{lot.sample.n}, {lot.sample.severity}"
    return (
        lot.name,
        state_word(lot, state, recalled),
        clock.local(lot.opened_at),
        delivery.supplier,
        lot.plan.article,
        str(delivery.quantity),
        sample,
        delivery.batch,
    )


def lot_json(lot: Lot, state: LotState | None, recalled: bool) -> dict[str, object]:
    marks = {"in_doubt": bool(state and state.in_doubt), "recalled": recalled, "simulated": is_simulated(lot, state)}
    return asdict(lot) | marks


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
        *(("Corrected", amendment) for amendment in lot.amendments),
        ("Pieces", pieces_text(lot)),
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
        *(("Of those" if own.sample.n <= sample.n else "Also draw", _own_sample(own)) for own in lot.samples),
        ("Severity", lot.why if lot.plan.sampling.scheme is Scheme.AQL else ""),
        ("Risks", chances if sample.n < sample.lot_size else ""),
        ("Note", " ".join((*sample.notes, *lot.notes))),
    )


def _own_sample(own: OwnSample) -> str:
    sample, names = own.sample, either((name.label for name in own.characteristics), "and")
    return (
        f"{counted(sample.n, 'part')} for the {names}. Accept with up to {sample.accept} nonconforming, reject with "
        f"{sample.reject} ({sample.description})."
    )


def pieces_text(lot: Lot) -> str:
    pieces = lot.closing.pieces if lot.closing else None
    return f"{pieces.kept} kept, {pieces.returned} returned, {pieces.scrapped} scrapped" if pieces else ""


def attachment_facts(attached: Iterable[tuple[Record, Attachment]]) -> Facts:
    rows = []
    for record, each in attached:
        named = f"{each.file} ({each.note})" if each.note else each.file
        rows.append(
            ("Attachment", f"{named}, {counted(each.size, 'byte')}, record {record.sequence}, SHA-256 {each.sha256}")
        )
    return rows


def attachment_json(record: Record, attachment: Attachment) -> dict[str, object]:
    about = {name: getattr(attachment, name) for name in ("file", "sha256", "size", "note")}
    return about | {"record": record.sequence, "lot": record.lot, "at": record.at, "by": record.operator}


def lot_facts(lot: Lot) -> Facts:
    plan = [fact for fact in plan_facts(lot.plan, lot.plan_version) if fact[0] != "Sampling"]
    reason = filled(("Reason", lot.closing.reason if lot.closing else ""))
    return delivery_facts(lot) + plan + sample_facts(lot) + reason
