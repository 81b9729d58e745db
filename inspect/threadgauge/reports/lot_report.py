"""The lot report: the decision first, then all that it rests on. For a rejected lot it is the complaint."""

from collections import Counter
from collections.abc import Sequence

from threadgauge.errors import InputError
from threadgauge.ledger.audit import Progress
from threadgauge.ledger.lot_state import LotState
from threadgauge.ledger.lots import Counts, Disposition, Lot
from threadgauge.ledger.samples import counts_of
from threadgauge.local import clock
from threadgauge.metrology.results import Verdict
from threadgauge.quality.sampling import Decision
from threadgauge.reports.complaint import findings
from threadgauge.reports.document import Banner, Block, Cell, Row, Tone, Totals, listed
from threadgauge.reports.evidence import Evidence
from threadgauge.reports.listing import each_part
from threadgauge.reports.parts import Folded, Part, parts_of
from threadgauge.reports.seen import Seen
from threadgauge.reports.summary import Summary
from threadgauge.reports.survey import MOST_ROWS, Body, Survey, distinct, fact_section, left_out, section
from threadgauge.text import capital, counted
from threadgauge.views.inspections import conditions_text
from threadgauge.views.lots import RECALLED, attachment_facts, delivery_facts, sample_facts
from threadgauge.views.plans import plan_facts
from threadgauge_db import Filter, Record

LISTED = 2000
"""The largest sample of the normal tables. Past it, a lot report lists only what did not pass, and as many of those."""

DISPOSITIONS = {
    Disposition.ACCEPT: Cell("ACCEPTED", Tone.GOOD),
    Disposition.REJECT: Cell("REJECTED", Tone.BAD),
    Disposition.SORT: Cell("TO BE SORTED", Tone.BAD),
    Disposition.CONCESSION: Cell("CONCESSION", Tone.CAUTION),
}
_TONES = {Decision.ACCEPT: Tone.GOOD, Decision.REJECT: Tone.BAD, Decision.OPEN: Tone.CAUTION}
_SAYS = {Decision.ACCEPT: "accepts the lot", Decision.REJECT: "rejects the lot", Decision.OPEN: "decides nothing"}


def lot_report(survey: Survey, name: str, progress: Progress | None) -> Body:
    folded, summary = Folded(survey.evidence, name), Summary()
    first: dict[int, Seen] = {}
    named: dict[tuple[str, str], None] = {}
    for seen in folded.inspections(progress=progress):
        survey.add(seen)
        summary.add(seen)
        named[seen.record.supplier, seen.evaluation.judged_as] = None
        if len(first) < LISTED:
            first[seen.record.sequence] = seen
    state, counting = folded.state, set(folded.counted())
    counts, lot = counts_of(each.verdict for each in counting), state.lot if state else None
    parts, remark = _listed(survey.evidence, folded, first, survey.count)
    counted_parts = [part for part in parts if part.standing in counting]
    threads = listed(dict.fromkeys(thread for _, thread in named), 3)
    if lot:
        name, suppliers, delivery = lot.name, lot.delivery.supplier, delivery_facts(lot)
        threads = threads or lot.plan.designation
    else:
        name = next((seen.record.lot for seen in first.values()), name)
        suppliers = listed(distinct(supplier for supplier, _ in named), 3)
        delivery = [("Lot", name), ("Supplier", suppliers)]
    events = [row[1:] for record, then in folded.history if (row := lot_event(record, then))]
    blocks = [
        _totals(lot, counts),
        *_samples(state),
        *findings(state, counted_parts),
        *fact_section("Delivery", delivery, 2),
        *fact_section("Attachments", attachment_facts(folded.attachments())),
        *fact_section("Plan and sampling", _plan(lot) if lot else []),
        *fact_section("Method", [*survey.method(), *_conditions(counted_parts), *survey.work()]),
        *summary.blocks(folded.parts),
        *each_part(parts, counting, remark),
        *_remarks(parts),
        *section("Decisions on the lot that needed a reason", EVENT_HEADER[1:], events),
        *survey.exceptions(),
        *survey.equipment(),
    ]
    subject = " · ".join(filter(None, (f"Lot {name}", threads, suppliers)))
    decision = _decision(state, survey.against_acceptance(state.lot)) if state else _no_decision(counts)
    return Body(subject, decision, blocks)


def _listed(evidence: Evidence, folded: Folded, first: dict[int, Seen], inspections: int) -> tuple[list[Part], str]:
    """The parts of the first inspections and later ones that did not pass, each whole, and what that leaves out."""
    if inspections == len(first):
        return parts_of(folded.parts, first), ""
    chosen = {folded.parts.of_record(sequence) for sequence in first}
    later = [each for each in folded.parts if each not in chosen and each.verdict is not Verdict.PASS]
    chosen.update(sorted(later, key=lambda each: each.verdict is not Verdict.FAIL)[:LISTED])
    rest = evidence.inspections(Filter(lot=folded.name, after=max(first)))
    more = {seen.record.sequence: seen for seen in rest if folded.parts.of_record(seen.record.sequence) in chosen}
    parts, every = parts_of(folded.parts, first | more), len(list(folded.parts))
    if (shown := sum(1 for part in parts if part.standing.shares)) == every:
        return parts, ""
    return parts, (
        f"Listed are {shown} of {every} parts: those of the first {LISTED} inspections, and up to {LISTED} later "
        "ones that did not pass. An export to XLSX holds them all."
    )


def _totals(lot: Lot | None, counts: Counts) -> Totals:
    tiles = [
        ("Parts inspected", f"{counts.inspected} of {lot.sample.n}" if lot else str(counts.inspected)),
        ("Conforming", str(counts.conforming)),
        ("Nonconforming", str(counts.nonconforming)),
        ("Undecided", str(counts.undecided)),
    ]
    if lot and not lot.samples:
        tiles.append(("Accept / reject at", f"{lot.sample.accept} / {lot.sample.reject}"))
    return Totals(tiles)


def _samples(state: LotState | None) -> list[Block]:
    """Where characteristics have samples of their own."""
    rows: list[Row] = [
        (
            capital(", ".join(name.label for name in sample.characteristics)),
            sample.filled,
            str(sample.counts.nonconforming),
            f"{sample.plan.accept} / {sample.plan.reject}",
            Cell(_SAYS[sample.decision], _TONES[sample.decision]),
        )
        for sample in (state.samples if state and state.lot.samples else ())
    ]
    return section("Samples", ("Characteristics", "Parts", "Nonconforming", "Ac / Re", "The sample"), rows, (1, 2, 3))


def state_cell(state: LotState, recalled: bool) -> Cell:
    """A lot's state in a few words. One that is in doubt or simulated is never shown as good."""
    if closing := state.lot.closing:
        cell = DISPOSITIONS[closing.disposition]
    elif state.decision is Decision.REJECT:
        cell = Cell("OPEN, CANNOT BE ACCEPTED", Tone.BAD)
    else:
        cell = Cell("OPEN", Tone.CAUTION)
    marks = {"NOW IN DOUBT": state.in_doubt, RECALLED: recalled, "SIMULATED": state.simulated}
    words = [word for word, holds in marks.items() if holds]
    if recalled:
        cell = Cell(cell.text, Tone.BAD)
    return Cell(", ".join((cell.text, *words)), Tone.CAUTION if words and cell.tone is Tone.GOOD else cell.tone)


def _no_decision(counts: Counts) -> Banner:
    line = "This lot is only a label: there was no sampling plan, and so there is no lot decision."
    found = f"Nonconforming: {counts.nonconforming} of {counted(counts.inspected, 'part')} inspected."
    return Banner("NO LOT DECISION", [line, found], Tone.BAD if counts.nonconforming else Tone.PLAIN, large=True)


def state_text(survey: Survey, state: LotState) -> str:
    return state_cell(state, bool(survey.against_acceptance(state.lot))).text


def _decision(state: LotState, recalls: list[str]) -> Banner:
    cell, sample, closing = state_cell(state, bool(recalls)), state.lot.sample, state.lot.closing
    if closing is None:
        lines = ["The lot is still open: nobody has accepted or rejected it.", state.outlook]
        return Banner(cell.text, lines, cell.tone, large=True)
    closed = f"Closed as “{closing.disposition}” by {closing.by} on {clock.local(closing.at)}."
    changed = state.in_doubt or closing.counts != state.counts
    subject = "At its closing, the sample" if changed else "The sample"
    rule = f"where the plan draws {sample.n} and rejects at {sample.reject}"
    if state.lot.samples:
        rule = "and each sample below must accept it"
    lines = [
        f"{subject} {_SAYS[closing.decision]}: {closing.counts.nonconforming} nonconforming among "
        f"{counted(closing.counts.inspected, 'part')}, {rule}.",
        f"{closed} Reason: {closing.reason}" if closing.reason else closed,
    ]
    if changed:
        lines.append(
            f"By today's records and rules the sample stands at {state.progress}, and {_SAYS[state.decision]}."
        )
    return Banner(cell.text, [*lines, *(text.replace("`", "") for text in recalls)], cell.tone, large=True)


def _plan(lot: Lot) -> list[tuple[str, str]]:
    try:
        plan = plan_facts(lot.plan, lot.plan_version)
    except InputError:  # a plan is resolved again to be shown, and this release may not know its thread
        plan = [("Article", f"{lot.plan.article}, plan version {lot.plan_version}"), ("Thread", lot.plan.designation)]
    return [fact for fact in plan if fact[0] not in ("Sampling", "Decision rule")] + sample_facts(lot)


def _conditions(parts: Sequence[Part]) -> list[tuple[str, str]]:
    sources = {
        "from the uncertainty budget of each result" if result.budget else "as stated by the inspector or the plan"
        for part in parts
        for _, result in part.deciding
        if result.uncertainty is not None
    }
    rows = []
    if sources:
        rows.append(("Uncertainty", f"U is expanded (k = 2), {' or '.join(sorted(sources))}."))
    stated: dict[str, list[int]] = {}
    for part in parts:
        for seen in part.standing_inspections:
            stated.setdefault(capital(conditions_text(seen.evaluation)), []).append(seen.record.sequence)
    if not any(stated):
        rows.append(("Conditions", "Not recorded" if stated else ""))
    elif len(stated) == 1:
        rows.append(("Conditions", min(stated)))
    else:
        some = [(text, sorted(records)) for text, records in stated.items() if text]
        rows += [("Conditions", f"{text} (record {listed(records, 8)})") for text, records in some[:20]]
        if some[20:]:
            rows.append(("Conditions", f"And {len(some) - 20} others. An export to JSON Lines holds them all."))
    scopes = Counter(part.evaluation.scope for part in parts)
    for scope, count in scopes.most_common(8):
        rows.append(("Scope", f"{scope} ({counted(count, 'part')})" if len(scopes) > 1 else scope))
    return rows


def _remarks(parts: Sequence[Part]) -> list[Block]:
    """Notes and warnings, each once with the parts that it concerns."""
    concerned: dict[tuple[str, str], dict[str, None]] = {}
    for part in parts:
        for seen in part.inspections:
            remarks = [("Note", seen.inspection.note), *(("Limits", note) for note in seen.evaluation.thread.notes)]
            remarks += [("Said at the time", remark) for remark in seen.inspection.remarks]
            remarks += [("Warning", warning) for warning in seen.evaluation.warnings]
            for kind, text in remarks:
                if text:
                    name = f"{part.name} (withdrawn)" if seen.gone else part.name
                    concerned.setdefault((kind, text), {})[name] = None
    every = {part.name for part in parts if part.standing.shares}
    rows = [
        ("all" if len(every) > 1 and every <= names.keys() else listed(names, 8), *remark)
        for remark, names in concerned.items()
    ]
    return section("Notes and warnings", ("Parts", "Kind", "Text"), rows[:MOST_ROWS]) + left_out(rows, "note")


EVENT_HEADER = ("Lot", "Supplier", "Decision", "On", "By", "Reason")


def lot_event(record: Record, lot: Lot) -> Row | None:
    """A lot's record as a row, if it is a concession or another step that somebody had to give a reason for."""
    if lot.amended:
        what, reason = Cell("Corrected"), lot.amendments[-1]
    elif lot.closing:
        what, reason = DISPOSITIONS[lot.closing.disposition], lot.closing.reason
    elif lot.reopened:
        what, reason = Cell("Reopened"), lot.reopened
    else:
        what, reason = Cell(f"{capital(lot.sample.severity)} inspection approved"), lot.approval
    return (lot.name, record.supplier, what, clock.local(record.at), record.operator, reason) if reason else None
