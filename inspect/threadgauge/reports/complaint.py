"""What did not pass in a lot. For a lot that was turned down, it is the complaint to the supplier."""

from collections import Counter
from collections.abc import Iterator, Sequence

from threadgauge.ledger.lot_state import LotState, names_of
from threadgauge.ledger.lots import Closing, Disposition
from threadgauge.metrology.explain import limits_text
from threadgauge.metrology.results import Verdict
from threadgauge.reports.document import Block, Cell, Heading, Paragraph, Row, table, tone_of
from threadgauge.reports.parts import Part, shown
from threadgauge.reports.survey import MOST_ROWS, left_out
from threadgauge.text import capital, counted

_MOST_MISSING = 10


def findings(state: LotState | None, parts: Sequence[Part]) -> Iterator[Block]:
    """Of the parts as they stand: nothing that was withdrawn, completed or settled since."""
    closing = state.lot.closing if state else None
    refused = closing is not None and closing.disposition in (Disposition.REJECT, Disposition.SORT)
    lacking = Counter(result.characteristic.label for part in parts for result in part.missing)
    summed_up = bool(lacking) and (refused or lacking.total() > _MOST_MISSING)  # that is no fault of the supplier's
    rows: list[Row] = [
        (
            part.name,
            capital(result.label),
            Cell(f"{shown(result)} {result.unit}".strip(), tone_of(result.verdict)),
            "" if result.value is None else limits_text(result.min, result.max),
            result.message,
        )
        for verdict in (Verdict.FAIL, Verdict.INCOMPLETE, Verdict.INCONCLUSIVE)
        for part in parts
        if part.standing.verdict is verdict
        for result in part.evaluation.results
        if result.verdict is not Verdict.PASS and not (summed_up and result.verdict is Verdict.INCOMPLETE)
    ]
    if state and closing and refused:
        yield Heading(f"Complaint to {state.lot.delivery.supplier}")
        yield Paragraph(_complaint(state, closing))
    elif rows or summed_up:
        yield Heading("Parts that did not pass")
    if rows:
        yield table(("Part", "Characteristic", "Found", "Limits", "Finding"), rows[:MOST_ROWS], (2,))
        yield from left_out(rows, "finding")
    if summed_up:
        each = ", ".join(f"{name} on {counted(count, 'part')}" for name, count in lacking.items())
        yield Paragraph(f"Not measured, or not in full: {each}.")
    if refused:
        yield Paragraph("Please tell us the cause and your corrective action, quoting the number of this report.")


def _accepted(state: LotState) -> str:
    if not state.lot.samples:
        return f"The sampling plan accepts up to {state.lot.sample.accept}."
    thread, *others = state.samples
    named = [("the thread", thread), *(("the other characteristics", own) for own in others[:1])]
    if others[1:]:
        named[1:] = [(f"the {names_of(own)}", own) for own in others]
    each = (f"{own.plan.accept} in {name}, where we found {own.counts.nonconforming}" for name, own in named)
    return f"The sampling plan accepts up to {', and up to '.join(each)}."


def _complaint(state: LotState, closing: Closing) -> str:
    lot, delivery, counts = state.lot, state.lot.delivery, state.counts
    papers = {"order": delivery.order, "delivery note": delivery.delivery_note, "batch": delivery.batch}
    delivered = f"{counted(delivery.quantity, 'part')} {lot.plan.text or lot.plan.designation} that you delivered"
    if quoted := ", ".join(f"{paper} {number}" for paper, number in papers.items() if number):
        delivered += f" ({quoted})"
    sentences = [
        f"We inspected {counts.inspected} of the {delivered}, and found {counts.nonconforming} nonconforming.",
        _accepted(state),
        "The lot has to be sorted." if closing.disposition is Disposition.SORT else "We reject the lot.",
    ]
    if closing.reason:
        sentences.append(f"Reason: {closing.reason}")
    if state.simulated:
        sentences.insert(0, "SIMULATED: this concerns no real delivery.")
    return " ".join(sentences)
