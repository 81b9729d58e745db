"""Inspections, plans and lots as the rows of text that commands, screens and reports all show."""

from decimal import Decimal

from threadgauge.ledger.audit import Withdrawal
from threadgauge.ledger.lots import Lot
from threadgauge.ledger.plans import Check, Plan, Saved, Way
from threadgauge.ledger.records import Inspection, Logged
from threadgauge.local import clock
from threadgauge.metrology.explain import limits_text
from threadgauge.metrology.results import Characteristic, Result
from threadgauge.quality.sampling import Sampling, Scheme, risks
from threadgauge.standards import Basis, Kind, Thread
from threadgauge.standards.model import DIAMETERS
from threadgauge.text import counted
from threadgauge.units import Unit, show_length

Facts = list[tuple[str, str]]

RESULT_HEADER = ("Characteristic", "Value", "Min", "Max", "U", "Verdict")
READING_HEADER = ("Reading", "Position", "Value", "Instrument", "Time", "Raw bytes")
LIST_HEADER = ("Record", "Verdict", "Measured", "Lot", "Part", "Thread", "Result", "Operator", "Marks")
PREVIEW_HEADER = ("Row", "Part", "Thread", "Verdict", "Result")
PLAN_HEADER = ("Article", "Version", "Thread", "Required", "Sampling")
LOT_HEADER = ("Lot", "State", "Opened", "Supplier", "Article", "Quantity", "Sample")


def result_row(result: Result, shown_in: Unit | None = None) -> tuple[str, str, str, str, str, str]:
    length = result.unit in (Unit.MM, Unit.INCH)

    def shown(number: Decimal | None) -> str:
        return show_length(number, Unit(result.unit), shown_in) if length else "–" if number is None else f"{number:f}"

    unit = "" if result.value is None else f" {shown_in or result.unit}" if length else "°"
    limits = shown(result.min), shown(result.max), shown(result.uncertainty)
    return result.label, result.finding or shown(result.value) + unit, *limits, result.verdict.upper()


def headline(inspection: Inspection, shown_in: Unit | None = None) -> str:
    """The result that decided, in a few words."""
    evaluation = inspection.evaluation
    deciding = [result for result in evaluation.results if result.verdict is evaluation.verdict]
    result = next((r for r in deciding if r.characteristic is Characteristic.PITCH_DIAMETER), deciding[0])
    return f"{result.characteristic.label} {result_row(result, shown_in)[1]}"


def standard_of(thread: Thread) -> str:
    return f"{thread.standard} ({thread.edition})" if thread.edition else thread.standard


def findings(inspection: Inspection, brief: bool = False) -> list[str]:
    """What belongs under a verdict: why, the warnings, what it covers and, unless `brief`, what it rests on."""
    evaluation = inspection.evaluation
    thread = evaluation.thread
    lines = [f"{r.label[0].upper()}{r.label[1:]}: {r.message}" for r in evaluation.results if r.message]
    lines += [f"Warning: {warning}" for warning in inspection.warnings]
    form = [("Taper", evaluation.taper), ("Out-of-roundness", evaluation.out_of_roundness)]
    form += [(f"Repeatability of the {result.label}", result.repeatability) for result in evaluation.results]
    lines += [f"{name}: {value:f} {thread.unit}." for name, value in form if value is not None]
    if brief:
        return [*lines, evaluation.covers]
    method = f" Pitch diameter: {evaluation.method}." if evaluation.method else ""
    lines += [evaluation.covers, f"Limits: {standard_of(thread)}.{method} Rule: {evaluation.rule}."]
    lines += [f"Note: {note}" for note in thread.notes]
    if inspection.equipment:
        lines.append(f"Equipment: {equipment_text(inspection)}.")
    return lines


def equipment_text(inspection: Inspection) -> str:
    named = ", ".join(
        f"{piece.id} ({piece.state}{f', due {piece.due}' if piece.due else ''})" for piece in inspection.equipment
    )
    return (named or "none named") + (f"; overridden: {inspection.override}" if inspection.override else "")


def reading_rows(inspection: Inspection) -> list[tuple[str, ...]]:
    return [
        (
            name.replace("_", " "),
            reading.position,
            f"{reading.value:f} {reading.unit}",
            reading.equipment or "typed",
            f"{reading.at.astimezone():%H:%M:%S}" if reading.at else "",
            reading.raw.encode("unicode_escape").decode(),
        )
        for name, reading in inspection.evaluation.measurements.readings()
    ]


def marks(found: Logged) -> list[str]:
    record = found.record
    withdrawn = [f"WITHDRAWN by {record.withdrawn_by}"] if record.withdrawn_by else []
    return withdrawn + ([f"supersedes {record.withdraws}"] if record.withdraws else []) + found.inspection.marks


def list_row(found: Logged, shown_in: Unit | None = None) -> tuple[str, ...]:
    record = found.record
    verdict = f"withdrawn {record.verdict}" if record.withdrawn_by else record.verdict.upper()
    named = record.lot, record.part, record.designation, headline(found.inspection, shown_in), record.operator
    return str(record.sequence), verdict, clock.local(record.at), *named, ", ".join(marks(found))


def preview_row(part: str, inspection: Inspection) -> tuple[str, ...]:
    evaluation, row = inspection.evaluation, inspection.imported.row if inspection.imported else ""
    return str(row), part, evaluation.judged_as, evaluation.verdict.upper(), headline(inspection)


def facts(found: Logged, withdrawal: Withdrawal | None) -> Facts:
    """Who, when and where."""
    record, inspection, origin = found.record, found.inspection, found.inspection.imported
    return _filled(
        ("Record", str(record.sequence)),
        ("Withdrawn", str(withdrawal or "")),
        ("Supersedes", f"record {record.withdraws}: {inspection.reason}" if record.withdraws else ""),
        ("Lot", record.lot),
        ("Supplier", record.supplier),
        ("Plan", f"{inspection.article}, version {inspection.plan_version}" if inspection.article else ""),
        ("Measured", f"{clock.local(record.at)} ({record.at})"),
        ("Operator", f"{record.operator}, at {inspection.station}"),
        ("Equipment", equipment_text(inspection)),
        ("Imported", f"{origin.file}, row {origin.row}, SHA-256 {origin.sha256}" if origin else ""),
        ("Note", inspection.note),
        ("Software", f"threadgauge {inspection.software}"),
        ("Hash", record.hash),
    )


def sampling_text(sampling: Sampling) -> str:
    return {
        Scheme.AQL: f"level {sampling.level}, AQL {sampling.aql}",
        Scheme.ZERO: f"zero acceptance, AQL {sampling.aql}",
        Scheme.ALL: "every piece",
        Scheme.CUSTOM: f"n {sampling.n}, Ac {sampling.accept or 0}",
    }[sampling.scheme]


def plan_row(saved: Saved) -> tuple[str, ...]:
    plan = saved.plan
    required = ", ".join(characteristic.label for characteristic in plan.required)
    return plan.article, str(saved.version), plan.designation, required, sampling_text(plan.sampling)


def plan_facts(plan: Plan, version: int) -> Facts:
    thread = plan.thread
    stage = f", {thread.stage} coating" if thread.stage else ", to its wear limit" if thread.worn else ""
    return _filled(
        ("Article", f"{plan.article}, plan version {version}" if version else ""),
        ("Thread", f"{thread.kind} {thread.designation}{stage}, {standard_of(thread)}"),
        *((check.characteristic.label.capitalize(), _check_text(plan, check)) for check in plan.checks),
        ("Equipment", ", ".join(plan.equipment)),
        ("Decision rule", plan.setup.rule),
        ("Sampling", sampling_text(plan.sampling)),
    )


def _check_text(plan: Plan, check: Check) -> str:
    thread, setup, parts = plan.thread, plan.setup, []
    if check.characteristic in DIAMETERS:
        limit = getattr(thread, check.characteristic)
        basis = "" if limit.basis is Basis.STANDARD else f" ({limit.basis})"
        parts.append(f"{limits_text(limit.min, limit.max)} {thread.unit}{basis}")
    if check.method is not Way.DIRECT:
        anvil = f" in a V-anvil for {setup.flutes} flutes" if setup.v_anvil else ""
        if thread.kind is Kind.TAP and not (anvil or setup.one_wire):
            anvil = ", for an even number of flutes"
        parts.append(f"{check.method} of {setup.wire or setup.effective_wire:.6g} {thread.unit}{anvil}")
    parts += [f"at {' '.join(check.positions)}"] if check.positions else []
    parts += [f"{check.readings} readings"] if check.readings > 1 else []
    parts += [f"with {check.instrument}"] if check.instrument else []
    return ", ".join(parts) or "required"


def lot_row(lot: Lot) -> tuple[str, ...]:
    state, delivery = lot.closing.disposition.upper() if lot.closing else "open", lot.delivery
    sample = f"{lot.sample.n}, {lot.sample.severity}"
    return (
        lot.name,
        state,
        clock.local(lot.opened_at),
        delivery.supplier,
        lot.plan.article,
        str(delivery.quantity),
        sample,
    )


def delivery_facts(lot: Lot) -> Facts:
    delivery = lot.delivery
    return _filled(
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
    return _filled(
        ("Draw", f"{drawn}. Accept with up to {sample.accept} nonconforming, reject with {sample.reject}."),
        ("Sampling", sample.description),
        ("Severity", lot.why if lot.plan.sampling.scheme is Scheme.AQL else ""),
        (
            "Risks",
            f"Output with {risk.percent_accepted_95:.2g} % nonconforming is accepted 95 % of the time; "
            f"with {risk.percent_accepted_10:.2g} %, 10 % of the time." * (sample.n < sample.lot_size),
        ),
        ("Note", " ".join(sample.notes)),
    )


def lot_facts(lot: Lot) -> Facts:
    plan = [fact for fact in plan_facts(lot.plan, lot.plan_version) if fact[0] != "Sampling"]
    reason = _filled(("Reason", lot.closing.reason if lot.closing else ""))
    return delivery_facts(lot) + plan + sample_facts(lot) + reason


def _filled(*facts: tuple[str, str]) -> Facts:
    return [fact for fact in facts if fact[1]]
