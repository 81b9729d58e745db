"""The certificate of one part, with its calculation and its uncertainty budget."""

from collections.abc import Iterator

from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.ledger.records import RecordKind
from threadgauge.local import clock
from threadgauge.metrology.explain import BUDGET_HEADER, explain
from threadgauge.metrology.results import Verdict
from threadgauge.reports.document import (
    Banner,
    Block,
    Cell,
    Heading,
    Paragraph,
    Tone,
    capital,
    facts,
    listed,
    table,
    tone_of,
)
from threadgauge.reports.evidence import Evidence, Seen
from threadgauge.reports.lot_report import DISPOSITIONS, conditions
from threadgauge.reports.parts import Standing, marks, verdict_cell
from threadgauge.reports.survey import MOST_ROWS, Body, Survey, fact_section, left_out, section
from threadgauge.standards.model import Basis
from threadgauge.text import counted
from threadgauge.views.facts import standard_of
from threadgauge.views.inspections import READING_HEADER, RESULT_HEADER, headline, reading_rows, result_row
from threadgauge.views.lots import delivery_facts
from threadgauge_db import Filter


def lot_of_part(evidence: Evidence, where: Filter) -> str:
    """The one lot in which the filter finds the part. Equal IDs in two lots need not be the same part."""
    lots = _lots(evidence, where)
    if len(lots) > 1:
        raise InputError(
            f"There is a part {where.part!r} in {len(lots)} lots: {listed(lot or '(no lot)' for lot in lots)}. "
            "Choose one with --lot" + (', or the one without a lot with --lot="".' if "" in lots else ".")
        )
    return lots[0]


def _lots(evidence: Evidence, where: Filter) -> list[str]:
    if where.lot is not None:
        return [where.lot]
    return [""] * bool(evidence.log.count(replace(where, lot=""))) + evidence.log.distinct("lot", where)


def certificate(survey: Survey, lot: str, part: str) -> Body:
    evidence = survey.evidence
    standing, history = Standing(evidence, lot), list(evidence.inspections(Filter(lot=lot, part=part)))
    for seen in history:
        survey.add(seen)
        standing.take(seen)
    verdict = standing.verdicts.get(part)
    counting = [seen for seen in history if not seen.withdrawal]
    failed = [seen for seen in counting if seen.evaluation.verdict is Verdict.FAIL]
    detailed = list({seen.record.sequence: seen for seen in failed[-1:] + counting[-1:]}.values())
    threads = list(dict.fromkeys(seen.evaluation.judged_as for seen in counting or history))
    elsewhere = _elsewhere(evidence, lot, part, len(history))
    warnings = [elsewhere] if elsewhere else []
    if threads[1:]:
        warnings.append(f"This ID was judged as {listed(threads)}. The log counts them as one part.")
    item = [("Part", part), ("Judged as", listed(threads))]
    if standing.history:
        item += [fact for fact in delivery_facts(standing.state.lot) if fact[0] not in ("Quantity", "Reopened")]
        item += [
            (
                "State of the lot",
                DISPOSITIONS[closing.disposition].text if (closing := standing.state.lot.closing) else "Open",
            )
        ]
    else:
        item += [
            ("Lot", lot),
            ("Supplier", listed({seen.record.supplier: 0 for seen in history if seen.record.supplier})),
        ]
    rows = [
        (
            *(str(seen.record.sequence), clock.local(seen.record.at), seen.record.operator),
            Cell(headline(seen.inspection), Tone.STRUCK if seen.withdrawal else Tone.PLAIN),
            *(verdict_cell(seen, verdict), marks(seen)),
        )
        for seen in reversed(history if len(history) > 1 or not detailed else ())
    ]
    header = ("Record", "Measured", "Operator", "Result", "Verdict", "Marks")
    blocks = [
        *fact_section("Item", item, 2),
        *(Paragraph(warning) for warning in warnings),
        *(block for seen in detailed for block in _results(seen, verdict, len(history) > 1)),
        *fact_section("Method", [*survey.method(), *survey.work()]),
        *section("Every inspection of this part, newest first", header, rows[:MOST_ROWS]),
        *left_out(rows, "inspection"),
        *survey.exceptions(),
        *survey.equipment(),
        *(block for seen in detailed for block in _calculation(seen, len(history) > 1)),
    ]
    subject = " · ".join(filter(None, (f"Part {part}", listed(threads, 3), lot and f"lot {lot}")))
    return Body(subject, _decision(detailed), blocks, warnings)


def _elsewhere(evidence: Evidence, lot: str, part: str, own: int) -> str:
    everywhere = Filter(kinds=(RecordKind.INSPECTION,), part=part, before=evidence.head.records + 1)
    others = [name or "(no lot)" for name in _lots(evidence, everywhere) if name != lot]
    if not (others and own):
        return ""
    failing = _lots(evidence, replace(everywhere, verdict=Verdict.FAIL.value, standing=True))
    failed = listed((name or "(no lot)" for name in failing if name != lot), 5)
    return (
        f"The same ID occurs in {counted(len(others), 'other lot')}, which this certificate does not cover: "
        f"{listed(others, 5)}." + (f" A FAIL stands for it in {failed}." if failed else "")
    )


def _decision(detailed: list[Seen]) -> Banner:
    if not detailed:
        return Banner("NO VERDICT", ["No inspection of this part stands."], Tone.CAUTION, large=True)
    deciding, evaluation = detailed[0], detailed[0].evaluation
    lines = [f"Judged as {evaluation.judged_as}, to {standard_of(evaluation.thread)}. {evaluation.covers}"]
    lines += [f"{capital(result.label)}: {result.message}" for result in evaluation.results if result.message]
    if later := detailed[1:]:
        lines.append(
            f"The FAIL of record {deciding.record.sequence} stands, since nobody has voided or superseded it. The "
            f"later {later[0].evaluation.verdict.upper()} of record {later[0].record.sequence} does not change that."
        )
    return Banner(evaluation.verdict.upper(), lines, tone_of(evaluation.verdict), large=True)


def _results(seen: Seen, of_part: Verdict | None, numbered: bool) -> Iterator[Block]:
    record, inspection, evaluation = seen.record, seen.inspection, seen.evaluation
    later = "" if evaluation.verdict is of_part else ", which does not lift the FAIL"
    yield Heading(f"Results of record {record.sequence}{later}" if numbered else "Results")
    rows = []
    for result in evaluation.results:
        label, *numbers, verdict = result_row(result)
        basis = "" if result.basis is Basis.STANDARD else Cell(result.basis, Tone.CAUTION)
        rows.append((capital(label), *numbers, Cell(verdict, tone_of(result.verdict)), basis))
    yield table((*RESULT_HEADER, "Limits"), rows, range(1, 5))
    yield Paragraph("U is the expanded uncertainty (k = 2). Limits and U are in the unit of the value.", small=True)
    form = {"Taper": evaluation.taper, "Out-of-roundness": evaluation.out_of_roundness}
    yield facts(
        *((name, f"{value:f} {evaluation.thread.unit}") for name, value in form.items() if value is not None),
        ("Record", ", ".join(filter(None, (f"{record.sequence} of {clock.local(record.at)}", marks(seen))))),
        ("Conditions", conditions(evaluation.setup) or "Not recorded"),
        *(("Limits", note) for note in evaluation.thread.notes),
        ("Note", inspection.note),
        *(("Warning", warning) for warning in inspection.warnings),
    )


def _calculation(seen: Seen, numbered: bool) -> Iterator[Block]:
    if readings := [row[:-1] for row in reading_rows(seen.inspection)]:
        yield Heading("Readings" + f" of record {seen.record.sequence}" * numbered)
        yield table(READING_HEADER[:-1], readings, (2,))
    if workings := explain(seen.evaluation):
        yield Heading("Calculation and uncertainty" + f" of record {seen.record.sequence}" * numbered)
    for working in workings:
        yield Heading(working.title, 2)
        yield table(("Step", "Amount", "How"), working.steps, (1,))
        if working.budget:
            yield table(BUDGET_HEADER, working.budget, (1, 2, 3))
        yield Paragraph(" ".join(working.decision))
