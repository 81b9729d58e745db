"""The lot report: the decision first, then all that it rests on. For a rejected lot it is the complaint."""

from collections import Counter
from collections.abc import Iterator, Sequence

from threadgauge.errors import InputError
from threadgauge.ledger.audit import Progress
from threadgauge.ledger.lots import Disposition, Lot
from threadgauge.local import clock
from threadgauge.metrology.explain import limits_text
from threadgauge.metrology.results import Verdict
from threadgauge.metrology.setup import Setup
from threadgauge.quality.sampling import Decision
from threadgauge.reports.document import (
    Banner,
    Block,
    Cell,
    Heading,
    Paragraph,
    Row,
    Tone,
    Totals,
    capital,
    listed,
    table,
    tone_of,
)
from threadgauge.reports.evidence import Seen
from threadgauge.reports.parts import Results, Standing, part_name, shown
from threadgauge.reports.survey import MOST_ROWS, Body, Survey, fact_section, left_out, section
from threadgauge.text import counted
from threadgauge.views.lots import delivery_facts, sample_facts
from threadgauge.views.plans import plan_facts
from threadgauge_db import Filter, Record

DISPOSITIONS = {
    Disposition.ACCEPT: Cell("ACCEPTED", Tone.GOOD),
    Disposition.REJECT: Cell("REJECTED", Tone.BAD),
    Disposition.SORT: Cell("TO BE SORTED", Tone.BAD),
    Disposition.CONCESSION: Cell("CONCESSION", Tone.CAUTION),
}
_SAYS = {Decision.ACCEPT: "accepts the lot", Decision.REJECT: "rejects the lot", Decision.OPEN: "decides nothing"}


def lot_report(survey: Survey, name: str, progress: Progress | None) -> Body:
    standing, results = Standing(survey.evidence, name), Results()
    named: dict[tuple[str, str], None] = {}
    for seen in survey.evidence.inspections(Filter(lot=name), progress):
        survey.add(seen)
        standing.take(seen)
        results.add(seen)
        named[seen.record.supplier, seen.evaluation.judged_as] = None
    lot, counts = standing.history[-1][1] if standing.history else None, standing.counts
    suppliers = lot.delivery.supplier if lot else listed(dict.fromkeys(who for who, _ in named if who), 3)
    threads = listed(dict.fromkeys(thread for _, thread in named), 3) or (lot.plan.designation if lot else "")
    tiles = [("Parts inspected", f"{counts.inspected} of {lot.sample.n}" if lot else str(counts.inspected))]
    tiles += [("Conforming", str(counts.conforming)), ("Nonconforming", str(counts.nonconforming))]
    tiles += [("Undecided", str(counts.undecided))]
    tiles += [("Accept / reject at", f"{lot.sample.accept} / {lot.sample.reject}")] if lot else []
    events = [row[1:] for record, state in standing.history if (row := lot_event(record, state))]
    blocks = [
        Totals(tiles),
        *_findings(lot, standing, results.listed),
        *fact_section("Delivery", delivery_facts(lot) if lot else [("Lot", name), ("Supplier", suppliers)], 2),
        *fact_section("Plan and sampling", _plan(lot) if lot else []),
        *fact_section("Method", [*survey.method(), *_conditions(results.listed), *survey.work()]),
        *results.summary(),
        *results.each_part(standing.verdicts),
        *_remarks(results.listed),
        *section("Decisions on the lot that needed a reason", EVENT_HEADER[1:], events),
        *survey.exceptions(),
        *survey.equipment(),
    ]
    return Body(" · ".join(filter(None, (f"Lot {name}", threads, suppliers))), _decision(lot, standing), blocks)


def state_of(lot: Lot, standing: Standing) -> Cell:
    """A lot's state in a word. An acceptance that the sample no longer bears out is not shown as good."""
    if not lot.closing:
        return (
            Cell("OPEN, CANNOT BE ACCEPTED", Tone.BAD)
            if standing.state.decision == "reject"
            else Cell("OPEN", Tone.CAUTION)
        )
    if lot.closing.disposition is Disposition.ACCEPT and standing.state.decision is not Decision.ACCEPT:
        return Cell("ACCEPTED, NOW IN DOUBT", Tone.CAUTION)
    return DISPOSITIONS[lot.closing.disposition]


def _decision(lot: Lot | None, standing: Standing) -> Banner:
    counts = standing.counts
    if lot is None:
        line = "This lot is only a label: there was no sampling plan, and so there is no lot decision."
        found = f"Nonconforming: {counts.nonconforming} of {counted(counts.inspected, 'part')} inspected."
        return Banner("NO LOT DECISION", [line, found], Tone.BAD if counts.nonconforming else Tone.PLAIN, large=True)
    state, closing = state_of(lot, standing), lot.closing
    if closing is None:
        lines = ["The lot is still open: nobody has accepted or rejected it.", standing.state.outlook]
        return Banner(state.text, lines, state.tone, large=True)
    lines = [
        f"The sample {_SAYS[closing.decision]}: {closing.counts.nonconforming} nonconforming among "
        f"{counted(closing.counts.inspected, 'part')}, where the plan draws {lot.sample.n} and rejects at "
        f"{lot.sample.reject}.",
        f"Closed as “{closing.disposition}” by {closing.by} on {clock.local(closing.at)}."
        + (f" Reason: {closing.reason}" if closing.reason else ""),
    ]
    if closing.counts != counts:
        lines.append(
            f"The records that count have changed since. The sample now stands at {standing.state.progress}, "
            f"and {_SAYS[standing.state.decision]}."
        )
    return Banner(state.text, lines, state.tone, large=True)


def _findings(lot: Lot | None, standing: Standing, inspections: Sequence[Seen]) -> Iterator[Block]:
    verdicts = standing.verdicts
    rows: list[Row] = [
        (
            part_name(seen.record),
            capital(result.label),
            Cell(f"{shown(result)} {result.unit}".strip(), tone_of(result.verdict)),
            "" if result.value is None else limits_text(result.min, result.max),
            result.message,
        )
        for verdict in (Verdict.FAIL, Verdict.INCOMPLETE, Verdict.INCONCLUSIVE)
        for seen in inspections
        if not seen.withdrawal and seen.evaluation.verdict is verdict is verdicts[part_name(seen.record)]
        for result in seen.evaluation.results
        if result.verdict is not Verdict.PASS
    ]
    closing = lot.closing if lot else None
    refused = closing is not None and closing.disposition in (Disposition.REJECT, Disposition.SORT)
    if lot and refused:
        yield Heading(f"Complaint to {lot.delivery.supplier}")
        yield Paragraph(_complaint(lot, standing))
    elif rows:
        yield Heading("Parts that did not pass")
    if rows:
        yield table(("Part", "Characteristic", "Found", "Limits", "Finding"), rows[:MOST_ROWS], (2,))
        yield from left_out(rows, "finding")
    if refused:
        yield Paragraph("Please tell us the cause and your corrective action, quoting the number of this report.")


def _complaint(lot: Lot, standing: Standing) -> str:
    delivery, counts, closing = lot.delivery, standing.counts, lot.closing
    papers = {"order": delivery.order, "delivery note": delivery.delivery_note, "batch": delivery.batch}
    quoted = ", ".join(f"{paper} {number}" for paper, number in papers.items() if number)
    sorting = closing and closing.disposition is Disposition.SORT
    return (
        f"We inspected {counts.inspected} of the {counted(delivery.quantity, 'part')} {lot.plan.designation} that you "
        f"delivered{f' ({quoted})' if quoted else ''}, and found {counts.nonconforming} nonconforming. "
        f"The sampling plan accepts up to {lot.sample.accept}. "
        + ("The lot has to be sorted." if sorting else "We reject the lot.")
        + (f" Reason: {closing.reason}" if closing and closing.reason else "")
    )


def _plan(lot: Lot) -> list[tuple[str, str]]:
    try:
        plan = plan_facts(lot.plan, lot.plan_version)
    except InputError:  # a plan is resolved again to be shown, and this release may not know its thread
        plan = [("Article", f"{lot.plan.article}, plan version {lot.plan_version}"), ("Thread", lot.plan.designation)]
    return [fact for fact in plan if fact[0] not in ("Sampling", "Decision rule")] + sample_facts(lot)


def conditions(setup: Setup) -> str:
    named = {
        "part at {} °C": setup.part_temperature,
        "instrument at {} °C": setup.instrument_temperature,
        "measuring force {} N": setup.force,
    }
    return capital(", ".join(text.format(value) for text, value in named.items() if value is not None))


def _conditions(inspections: Sequence[Seen]) -> list[tuple[str, str]]:
    evaluations = [seen.evaluation for seen in inspections if not seen.withdrawal]
    sources = {
        "from the uncertainty budget of each result" if result.budget else "as stated by the inspector or the plan"
        for evaluation in evaluations
        for result in evaluation.results
        if result.uncertainty is not None
    }
    stated = Counter(conditions(evaluation.setup) or "Not recorded" for evaluation in evaluations)
    scopes = Counter(evaluation.covers for evaluation in evaluations)
    return [
        ("Uncertainty", f"U is expanded (k = 2), {' or '.join(sorted(sources))}." if sources else ""),
        ("Conditions", listed(stated, 4)),
        *(
            ("Scope", scope + (f" ({counted(count, 'inspection')})" if len(scopes) > 1 else ""))
            for scope, count in scopes.most_common(8)
        ),
    ]


def _remarks(inspections: Sequence[Seen]) -> list[Block]:
    """Notes and warnings, each once with the parts that it concerns."""
    parts: dict[tuple[str, str], list[str]] = {}
    for seen in inspections:
        remarks = [("Note", seen.inspection.note), *(("Limits", note) for note in seen.evaluation.thread.notes)]
        for remark in remarks + [("Warning", warning) for warning in seen.inspection.warnings]:
            if remark[1]:
                parts.setdefault(remark, []).append(part_name(seen.record) + " (withdrawn)" * bool(seen.withdrawal))
    rows = [
        ("all" if len(names) == len(inspections) > 1 else listed(names, 8), *remark) for remark, names in parts.items()
    ]
    return section("Notes and warnings", ("Parts", "Kind", "Text"), rows[:MOST_ROWS]) + left_out(rows, "note")


EVENT_HEADER = ("Lot", "Supplier", "Decision", "On", "By", "Reason")


def lot_event(record: Record, lot: Lot) -> Row | None:
    """A lot's record as a row, if it is a concession or another step that somebody had to give a reason for."""
    if lot.closing:
        what, reason = DISPOSITIONS[lot.closing.disposition], lot.closing.reason
    elif lot.reopened:
        what, reason = Cell("Reopened"), lot.reopened
    else:
        what, reason = Cell(f"{capital(lot.sample.severity)} inspection approved"), lot.approval
    return (lot.name, record.supplier, what, clock.local(record.at), record.operator, reason) if reason else None
