"""Inspections as the rows of text that commands, screens and reports all show."""

from collections.abc import Collection
from decimal import Decimal

from threadgauge.ledger.audit import Withdrawal
from threadgauge.ledger.records import Inspection, Logged
from threadgauge.ledger.standing import Standing
from threadgauge.local import clock
from threadgauge.metrology.cones import turns_of
from threadgauge.metrology.results import Evaluation, Result, Verdict, worst
from threadgauge.metrology.setup import Material
from threadgauge.standards import Name
from threadgauge.text import capital
from threadgauge.units import LENGTH_UNITS, Unit, show_length
from threadgauge.views.facts import Facts, filled, standard_of

RESULT_HEADER = ("Characteristic", "Value", "Min", "Max", "U", "Verdict")
READING_HEADER = ("Reading", "Position", "Value", "Instrument", "Time", "Raw bytes")
LIST_HEADER = ("Record", "Verdict", "Measured", "Lot", "Part", "Thread", "Result", "Operator", "Marks")


def result_row(result: Result, shown_in: Unit | None = None) -> tuple[str, str, str, str, str, str]:
    length = result.unit in LENGTH_UNITS

    def shown(number: Decimal | None) -> str:
        return show_length(number, Unit(result.unit), shown_in) if length else show_length(number, Unit.OTHER)

    value = result.finding or shown(result.value)
    if result.value is not None:
        shown_unit = shown_in if length and shown_in else result.unit
        value += "°" if result.unit == "deg" else f" {shown_unit}"
    verdict = "not judged" if result.only_shown else result.verdict.upper()
    return result.label, value, shown(result.min), shown(result.max), shown(result.uncertainty), verdict


def headline(inspection: Inspection, shown_in: Unit | None = None) -> str:
    """The result that decided, in a few words. An incomplete inspection is told by what it does have."""
    evaluation = inspection.evaluation
    measured = [r for r in evaluation.results if r.verdict is not Verdict.INCOMPLETE] or evaluation.results
    own = worst(result.verdict for result in measured)
    deciding = [result for result in measured if result.verdict is own]
    result = next((r for r in deciding if r.characteristic is Name.PITCH_DIAMETER), deciding[0])
    return f"{result.characteristic.label} {result_row(result, shown_in)[1]}"


def findings(inspection: Inspection, brief: bool = False) -> list[str]:
    """What belongs under a verdict: why, the warnings, what it covers and, unless `brief`, what it rests on."""
    evaluation = inspection.evaluation
    thread = evaluation.thread
    lines = [f"{capital(r.label)}: {r.message}" for r in evaluation.results if r.message]
    lines += [f"Warning: {warning}" for warning in inspection.warnings]
    form = [("Taper", evaluation.taper), ("Out-of-roundness", evaluation.out_of_roundness)]
    form += [(f"Repeatability of the {result.label}", result.repeatability) for result in evaluation.results]
    lines += [f"{name}: {value:f} {thread.unit}." for name, value in form if value is not None]
    for result in evaluation.results:
        if (turns := turns_in(evaluation, result)) is not None:
            lines.append(f"{capital(result.label)} at the gauge plane: {turns:+f} turns from the basic size.")
    if conditions := conditions_text(evaluation):
        lines.append(f"Conditions: {conditions}.")
    if inspection.superseded:
        lines.append(f"It supersedes {superseded_text(inspection)}.")
    if brief:
        return [*lines, evaluation.scope]
    method = f" Pitch diameter: {evaluation.method}." if evaluation.method else ""
    lines += [evaluation.scope, f"Limits: {standard_of(thread)}.{method} Rule: {evaluation.rule}."]
    lines += [f"Note: {note}" for note in thread.notes]
    if inspection.equipment:
        lines.append(f"Equipment: {equipment_text(inspection)}.")
    return lines


def turns_in(evaluation: Evaluation, result: Result) -> Decimal | None:
    """A taper's pitch diameter in turns."""
    if result.value is None or result.characteristic is not Name.PITCH_DIAMETER:
        return None
    return turns_of(evaluation.thread, result.value)


def conditions_text(evaluation: Evaluation) -> str:
    """Whatever shifted the results: the zero with what it was applied to, wires, materials, temperatures and force."""
    setup, stated = evaluation.setup, []
    zeroed = dict.fromkeys(r.characteristic.label for r in evaluation.results for s in r.steps if s.name == "zero")
    if zeroed:
        stated.append(f"zero {setup.zero:+.6g} {evaluation.thread.unit}, taken off the {' and the '.join(zeroed)}")
    steps = {step.name for result in evaluation.results for step in result.steps}
    if "wire calibration" in steps:
        stated.append("wires calibrated as " + ", ".join(f"{size:.7g}" for size in setup.wire_sizes))
    if setup.part_material is not Material.STEEL and steps & {"temperature", "force"}:
        stated.append(f"part of {setup.part_material}")
    if setup.probe_material is not Material.STEEL and setup.force and "force" in steps:
        stated.append(f"wires or balls of {setup.probe_material}")
    others = {
        "part at {} °C": setup.part_temperature,
        "instrument at {} °C": setup.instrument_temperature,
        f"taken {{}} {evaluation.thread.unit} from the end face": setup.at,
        "measuring force {} N": setup.force,
        "force correction {} " + evaluation.thread.unit: setup.force_correction,
    }
    return "; ".join(stated + [text.format(value) for text, value in others.items() if value is not None])


def superseded_text(inspection: Inspection) -> str:
    """Such as "the pitch diameter of record 3"."""
    return " and ".join(
        f"the {', '.join(map(str, places))} of record {sequence}" for sequence, places in inspection.superseded
    )


def standing_text(standing: Standing) -> str:
    """The whole part's verdict, and what keeps it from a PASS."""
    named = f"Part {standing.part}" if standing.part else "The part"
    if not standing.shares:
        return f"{named} has no inspection that stands."
    causes = [f"{place} FAIL (record {sequence})" for sequence, place in standing.failures]
    causes += [
        f"{name.label} {verdict}"
        for name, verdict in standing.characteristics.items()
        if verdict not in (Verdict.PASS, Verdict.FAIL)
    ]
    whole = f"{named} as a whole: {standing.verdict.upper()}"
    return f"{whole}; {', '.join(causes)}." if causes else f"{whole}."


def equipment_text(inspection: Inspection) -> str:
    named = ", ".join(
        f"{piece.id} ({piece.state}, due {piece.due})" if piece.due else f"{piece.id} ({piece.state})"
        for piece in inspection.equipment
    )
    return f"{named}; overridden: {inspection.override}" if inspection.override else named or "none named"


def reading_rows(inspection: Inspection) -> list[tuple[str, ...]]:
    return [
        (
            name.replace("_", " "),
            reading.position,
            f"{reading.value:f} {reading.unit}".strip(),
            reading.equipment or "typed",
            f"{reading.at.astimezone():%H:%M:%S}" if reading.at else "",
            reading.raw.encode("unicode_escape").decode(),
        )
        for name, reading in inspection.evaluation.measurements.readings()
    ]


def record_marks(found: Logged) -> list[str]:
    record = found.record
    words = [f"WITHDRAWN by {record.withdrawn_by}"] if record.withdrawn_by else []
    for by, void in found.voids:
        words.append(f"{' and '.join(map(str, void.places))} WITHDRAWN by {void.superseded_by or by.sequence}")
    if record.withdraws:
        words.append(f"supersedes {record.withdraws}")
    elif found.inspection.superseded:
        words.append(f"supersedes part of {found.inspection.superseded[-1][0]}")
    return words + found.inspection.marks


def list_row(found: Logged, failed: Collection[int], shown_in: Unit | None = None) -> tuple[str, ...]:
    """`failed` are the records whose part fails, whatever they say."""
    record = found.record
    verdict = f"withdrawn {record.verdict}" if record.withdrawn_by else record.verdict.upper()
    if record.sequence in failed:
        verdict = "FAIL stands" if record.withdrawn_by else "part FAILS"
    named = record.lot, record.part, record.designation, headline(found.inspection, shown_in), record.operator
    return str(record.sequence), verdict, clock.local(record.at), *named, ", ".join(record_marks(found))


def record_facts(found: Logged, withdrawal: Withdrawal | None) -> Facts:
    """Who, when and where."""
    record, inspection, origin = found.record, found.inspection, found.inspection.imported
    superseded = superseded_text(inspection) or f"record {record.withdraws}"
    return filled(
        ("Record", str(record.sequence)),
        ("Withdrawn", str(withdrawal or "")),
        *(
            ("Withdrawn in part", f"{', '.join(map(str, void.places))}, {Withdrawal.of_part(by, void)}")
            for by, void in found.voids
        ),
        ("Supersedes", f"{superseded}: {inspection.reason}" if inspection.reason else ""),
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
