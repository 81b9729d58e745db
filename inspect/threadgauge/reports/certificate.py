"""The certificate of one part, with its calculation and its uncertainty budget."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.ledger.lot_state import LotState
from threadgauge.ledger.names import key, lot_spellings, opened_lots
from threadgauge.ledger.records import RecordKind
from threadgauge.ledger.selection import widened
from threadgauge.ledger.standing import Parts
from threadgauge.local import clock
from threadgauge.metrology.coverage import place_of
from threadgauge.metrology.explain import BUDGET_HEADER, explain
from threadgauge.metrology.readings import characteristic_of
from threadgauge.metrology.results import Result, Verdict, worst
from threadgauge.reports.document import (
    Banner,
    Block,
    Cell,
    Heading,
    Paragraph,
    Row,
    Tone,
    facts,
    listed,
    table,
    tone_of,
)
from threadgauge.reports.evidence import Evidence
from threadgauge.reports.lot_report import state_text
from threadgauge.reports.parts import Folded, Part, parts_of, record_cell, state_of_lot, verdict_cell
from threadgauge.reports.seen import Seen
from threadgauge.reports.survey import MOST_ROWS, Body, Survey, distinct, fact_section, left_out, section
from threadgauge.standards import Name
from threadgauge.standards.model import Basis
from threadgauge.text import capital, counted
from threadgauge.views.facts import Facts, standard_of
from threadgauge.views.inspections import READING_HEADER, RESULT_HEADER, conditions_text, reading_rows, result_row
from threadgauge.views.lots import delivery_facts
from threadgauge_db import Filter

MOST_DETAILED = 20
"""The newest records of a part that get their readings and calculation, and the reasons that its banner gives."""


def lot_of_part(evidence: Evidence, where: Filter) -> str:
    """The one lot in which the filter finds the part. Equal IDs in two lots need not be the same part."""
    lots = _lots(evidence, where)
    if len(lots) > 1:
        choice = '--lot, or the one without a lot with --lot=""' if "" in lots else "--lot"
        raise InputError(
            f"There is a part {where.part!r} in {len(lots)} lots: {listed(lot or '(no lot)' for lot in lots)}. "
            f"Choose one with {choice}."
        )
    return lots[0]


def _lots(evidence: Evidence, where: Filter) -> list[str]:
    if where.lot is not None:
        return [where.lot]
    log, where = evidence.log, widened(evidence.log, where)
    spellings: dict[str, list[str]] = {}
    for name in log.distinct("lot", where):
        spellings.setdefault(key(name), []).append(name)
    lots = [""] if log.count(replace(where, lot="")) else []
    for alike in spellings.values():
        stored_apart = len(alike) > 1 and len(opened_lots(log, alike[0])) > 1
        lots += alike if stored_apart else alike[:1]
    return lots


def certificate(survey: Survey, lot: str, name: str) -> Body:
    evidence = survey.evidence
    folded = Folded(evidence, lot)
    history = {seen.record.sequence: seen for seen in folded.inspections(name)}
    for seen in history.values():
        survey.add(seen)
    every = parts_of(folded.parts, history)
    parts = [part for part in every if part.standing.shares]
    if every:
        name, lot = every[0].name, folded.name if folded.state else every[0].latest.record.lot
    threads = list(dict.fromkeys(part.latest.evaluation.judged_as for part in parts or every))
    warnings = _elsewhere(evidence, lot, name) if history else []
    if parts[1:]:
        warnings.append(
            f"This ID names {len(parts)} different parts: {listed(map(_which, parts))}. Each has its verdict."
        )
    numbered = len(history) > 1
    state = state_of_lot(evidence, lot)
    blocks = [
        *fact_section("Item", [("Part", name), ("Judged as", listed(threads)), *_origin(survey, state, lot, every)], 2),
        *([Paragraph(" ".join(state.lot.notes), small=True)] if state and state.lot.notes else []),
        *(Paragraph(warning) for warning in warnings),
        *(block for part in parts for block in _results(part, numbered, len(parts) > 1)),
        *fact_section("Method", [*survey.method(), *survey.work()]),
        *_history(list(history.values()) if numbered or not parts else []),
        *survey.exceptions(),
        *survey.equipment(),
        *(block for part in parts for seen in _detailed(part) for block in _calculation(part, seen, numbered)),
    ]
    subject = " · ".join(filter(None, (f"Part {name}", listed(threads, 3), lot and f"lot {lot}")))
    return Body(subject, _decision(parts), blocks, warnings)


def _which(part: Part) -> str:
    """What tells a part from another of the same name."""
    words = [part.latest.evaluation.judged_as]
    words += distinct(f"of article {seen.inspection.article}" for seen in part.inspections if seen.inspection.article)
    if part.standing.simulated:
        words.append("(simulated)")
    return " ".join(words)


def _origin(survey: Survey, state: LotState | None, lot: str, parts: Sequence[Part]) -> Facts:
    if state:
        delivery = [fact for fact in delivery_facts(state.lot) if fact[0] not in ("Quantity", "Reopened")]
        return [*delivery, ("State of the lot", state_text(survey, state))]
    suppliers = distinct(seen.record.supplier for part in parts for seen in part.inspections)
    return [("Lot", lot), ("Supplier", listed(suppliers))]


def _elsewhere(evidence: Evidence, lot: str, part: str) -> list[str]:
    everywhere = Filter(kinds=(RecordKind.INSPECTION,), part=part, before=evidence.head.records + 1)
    own = lot_spellings(evidence.log, lot) if lot else [""]
    others = [name for name in _lots(evidence, everywhere) if name not in own]
    if not others:
        return []
    text = (
        f"The same ID occurs in {counted(len(others), 'other lot')}, which this certificate does not cover: "
        f"{listed((name or '(no lot)' for name in others), 5)}."
    )
    failed_once = [name for name in _lots(evidence, replace(everywhere, verdict=Verdict.FAIL.value)) if name not in own]
    if failing := [name or "(no lot)" for name in failed_once if _fails(evidence, name, part)]:
        text += f" A FAIL stands for it in {listed(failing, 5)}."
    return [text]


def _fails(evidence: Evidence, lot: str, part: str) -> bool:
    parts = Parts()
    for _ in evidence.folding(parts, Filter(lot=lot, part=part)):
        pass
    return any(standing.failures for standing in parts)


def _decision(parts: Sequence[Part]) -> Banner:
    """Of several parts with one name, the worst verdict heads the page."""
    if not parts:
        return Banner("NO VERDICT", ["No inspection of this part stands."], Tone.CAUTION, large=True)
    lines = []
    for part in parts:
        evaluation = part.evaluation
        judged = f"{evaluation.judged_as}, to {standard_of(evaluation.thread)}. {evaluation.scope}"
        lines.append(f"{evaluation.verdict.upper()} as {judged}" if parts[1:] else f"Judged as {judged}")
        reasons = [f"{capital(result.label)}: {result.message}" for result in evaluation.results if result.message]
        lines += reasons[-MOST_DETAILED:]
        failed = sorted({sequence for sequence, _ in part.standing.failures})
        if failed and len(part.inspections) > 1:
            lines.append(
                f"The FAIL of record {listed(failed)} stands, since nobody has voided or superseded that result. "
                "No other measurement changes that."
            )
    verdict = worst(part.standing.verdict for part in parts)
    return Banner(verdict.upper(), lines, tone_of(verdict), large=True)


def _results(part: Part, numbered: bool, named: bool) -> Iterator[Block]:
    """Each characteristic's standing result, from whichever record holds it."""
    yield Heading(f"Results as {_which(part)}" if named else "Results")
    records = {id(result): str(seen.record.sequence) for seen, result in part.deciding if numbered}
    rows = [(*_result_cells(result), records.get(id(result), "")) for result in part.evaluation.results]
    yield table((*RESULT_HEADER, "Limits", "Record"), rows, (1, 2, 3, 4, 7))
    yield Paragraph("U is the expanded uncertainty (k = 2). Limits and U are in the unit of the value.", small=True)
    detailed = _detailed(part)
    notes = dict.fromkeys(note for seen in detailed for note in seen.evaluation.thread.notes)
    yield facts(*(fact for seen in detailed for fact in _record_facts(seen)), *(("Limits", note) for note in notes))


def _result_cells(result: Result) -> Row:
    label, *numbers, verdict = result_row(result)
    basis = "" if result.basis is Basis.STANDARD else Cell(result.basis, Tone.CAUTION)
    return capital(label), *numbers, verdict if result.only_shown else verdict_cell(result.verdict), basis


def _detailed(part: Part) -> list[Seen]:
    deciding = {sequence for sequence, _ in part.standing.deciding}
    return [seen for seen in part.inspections if seen.record.sequence in deciding][-MOST_DETAILED:]


def _record_facts(seen: Seen) -> Facts:
    record, inspection, evaluation = seen.record, seen.inspection, seen.evaluation
    sizes = [result for result in evaluation.results if result.characteristic is Name.PITCH_DIAMETER]
    form = {"Taper": evaluation.taper, "Out-of-roundness": evaluation.out_of_roundness}
    if not all(map(seen.stands, sizes)):
        form = {}
    return [
        ("Record", ", ".join(filter(None, (f"{record.sequence} of {clock.local(record.at)}", seen.marks)))),
        *((name, f"{value:f} {evaluation.thread.unit}") for name, value in form.items() if value is not None),
        ("Conditions", capital(conditions_text(evaluation)) or "Not recorded"),
        ("Note", inspection.note),
        *(("Said at the time", remark) for remark in inspection.remarks),
        *(("Warning", warning) for warning in evaluation.warnings),
    ]


def _history(inspections: Sequence[Seen]) -> list[Block]:
    """What each sitting measured. Whether that was all is a matter of the whole part."""
    rows: list[Row] = []
    for seen in reversed(inspections):
        lead: Row = record_cell(seen), clock.local(seen.record.at), seen.record.operator
        marks = seen.marks
        for result in seen.evaluation.results:
            if result.verdict is not Verdict.INCOMPLETE:
                cells = Cell(f"{capital(result.label)} {result_row(result)[1]}"), verdict_cell(result.verdict)
                if not seen.stands(result):
                    cells = Cell(cells[0].text, Tone.STRUCK), Cell(cells[1].text, Tone.STRUCK)
                rows.append((*lead, *cells, marks))
                lead, marks = ("", "", ""), ""
    header = ("Record", "Measured", "Operator", "Result", "Verdict", "Marks")
    return section("Every inspection of this part, newest first", header, rows[:MOST_ROWS]) + left_out(rows, "result")


def _calculation(part: Part, seen: Seen, numbered: bool) -> Iterator[Block]:
    """Of what decides in one record."""
    of_record = f" of record {seen.record.sequence}" if numbered else ""
    taken = zip(seen.evaluation.measurements.readings(), reading_rows(seen.inspection), strict=True)
    readings = [
        row[:-1]
        for (source, reading), row in taken
        if not seen.withdrawal_at(place_of(characteristic_of(source), reading.position))
    ]
    if readings:
        yield Heading(f"Readings{of_record}")
        yield table(READING_HEADER[:-1], readings, (2,))
    deciding = tuple(found.result for found in part.deciding if found.seen is seen)
    if workings := explain(replace(seen.evaluation, results=deciding)):
        yield Heading(f"Calculation and uncertainty{of_record}")
    for working in workings:
        yield Heading(working.title, 2)
        yield table(("Step", "Amount", "How"), working.steps, (1,))
        if working.budget:
            yield table(BUDGET_HEADER, working.budget, (1, 2, 3))
        yield Paragraph(" ".join(working.decision))
