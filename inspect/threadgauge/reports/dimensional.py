"""The dimensional results of a lot or a part, one row a characteristic, as first-article and PPAP submissions ask."""

import io
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from threadgauge.errors import InputError
from threadgauge.ledger.audit import Progress
from threadgauge.metrology.explain import limits_text
from threadgauge.metrology.readings import characteristic_of
from threadgauge.metrology.results import Result, Verdict, worst
from threadgauge.reports.document import Banner, Paragraph, Row, Tone, listed, tone_of
from threadgauge.reports.lot_report import state_text
from threadgauge.reports.parts import Folded, Part, parts_of, shown, verdict_cell
from threadgauge.reports.seen import Seen
from threadgauge.reports.survey import Body, Survey, fact_section, section
from threadgauge.standards import Basis, Name, characteristics_of
from threadgauge.text import capital, counted, printable
from threadgauge.views.facts import Facts, filled
from threadgauge.views.lots import attachment_facts, delivery_facts

_SHOWN_VALUES = 20
_MOST_COLUMNS = 16_000  # of a sheet's 16,384
_SIGNS = {Verdict.FAIL: "*", Verdict.INCONCLUSIVE: "?"}


class Line(NamedTuple):
    """One characteristic against one pair of limits."""

    name: str
    example: Result
    expected: str  # of a finding
    values: list[tuple[str, Result]]  # each with its part
    equipment: dict[str, None]
    lacking: list[str]  # the parts that need it and do not have it

    @property
    def verdict(self) -> Verdict:
        return worst([result.verdict for _, result in self.values] + [Verdict.INCOMPLETE for _ in self.lacking[:1]])

    @property
    def requirement(self) -> str:
        result = self.example
        if self.expected:
            return self.expected
        text = f"{limits_text(result.min, result.max)} {result.unit}".strip()
        return text if result.basis is Basis.STANDARD else f"{text} ({result.basis})"


class Dimensions(NamedTuple):
    body: Body
    facts: Facts
    lines: list[Line]


def dimensional_report(survey: Survey, lot: str, part: str | None, progress: Progress | None) -> Dimensions:
    """Of the results that stand. It decides nothing about the lot."""
    folded, every = Folded(survey.evidence, lot), {}
    for seen in folded.inspections(part, progress):
        survey.add(seen)
        every[seen.record.sequence] = seen
    counting = set(folded.counted())
    parts = [each for each in parts_of(folded.parts, every) if each.standing in counting]
    lines = _lines(parts)
    judged_as = listed(dict.fromkeys(each.evaluation.judged_as for each in parts), 3)
    facts = filled(("Judged as", judged_as), ("Parts", listed((each.name for each in parts), 20)))
    facts += delivery_facts(folded.state.lot) if folded.state else filled(("Lot", lot))
    if folded.state:
        facts.append(("State of the lot", state_text(survey, folded.state)))
    notes = dict.fromkeys(note for each in parts for note in each.evaluation.thread.notes if "unconfirmed" in note)
    facts += filled(("To be noted", " ".join(notes)))
    rows: list[Row] = [
        (
            str(number),
            line.name,
            line.requirement,
            str(len(line.values)),
            _values_text(line),
            listed(line.equipment, 4) or "not named",
            "not judged" if line.example.only_shown else verdict_cell(line.verdict),
        )
        for number, line in enumerate(lines, 1)
    ]
    header = ("No.", "Characteristic", "Requirement", "Values", "Results", "Equipment", "Verdict")
    blocks = [
        *fact_section("Item", facts, 2),
        *section("Dimensional results", header, rows, (0, 3), True),
        Paragraph("* failed     ? inconclusive", small=True),
        *fact_section("Attachments", attachment_facts(folded.attachments())),
        *fact_section("Method", [*survey.method(), *survey.work()]),
        *survey.exceptions(),
        *survey.equipment(),
    ]
    subject = " · ".join(filter(None, (lot and f"Lot {folded.name}", part and f"part {part}", judged_as)))
    return Dimensions(
        Body(capital(subject), _banner([line for line in lines if not line.example.only_shown], len(parts)), blocks),
        facts,
        lines,
    )


def _banner(lines: Sequence[Line], parts: int) -> Banner:
    if not lines:
        return Banner("NO RESULTS", ["No inspection stands."], Tone.CAUTION, large=True)
    verdict, passed = worst(line.verdict for line in lines), sum(line.verdict is Verdict.PASS for line in lines)
    text = f"{passed} of {counted(len(lines), 'characteristic')} conform, over {counted(parts, 'part')}."
    return Banner(verdict.upper(), [text, "This is no decision on a lot."], tone_of(verdict), large=True)


def _lines(parts: Sequence[Part]) -> list[Line]:
    lines: dict[object, Line] = {}
    several = len({part.evaluation.judged_as for part in parts}) > 1
    order: dict[Name, int] = {}
    for part in parts:
        known = characteristics_of(part.evaluation.thread)
        order = {name: place for place, name in enumerate(known)} | order
        suffix = f" of {part.evaluation.judged_as}" if several else ""
        for seen, result in part.deciding:
            own, name = known.get(result.characteristic), capital(result.characteristic.label) + suffix
            expected = (own.expected or own.answers[0]) if own and own.answers else ""
            line = lines.setdefault((name, result.min, result.max), Line(name, result, expected, [], {}, []))
            line.values.append((part.name, result))
            line.equipment.update(dict.fromkeys(_equipment(seen, result)))
    for part in parts:
        suffix = f" of {part.evaluation.judged_as}" if several else ""
        for result in part.missing:
            name = capital(result.characteristic.label) + suffix
            begun = next((line for line in lines.values() if line.name == name), None)
            (begun or lines.setdefault(name, Line(name, result, "", [], {}, []))).lacking.append(part.name)
    return sorted(lines.values(), key=lambda line: order.get(line.example.characteristic, len(order)))


def _equipment(seen: Seen, result: Result) -> list[str]:
    """The instruments of its readings, with the wires of a pitch diameter and the gauges of a gauging."""
    name, readings = result.characteristic, seen.evaluation.measurements.readings()
    if name is Name.VIRTUAL_PITCH_DIAMETER:
        name = Name.PITCH_DIAMETER
    kinds = {Name.PITCH_DIAMETER: "wires", Name.GO_GAUGE: "gauge", Name.NO_GO_GAUGE: "gauge"}
    own = [reading.equipment for source, reading in readings if characteristic_of(source) is name]
    return [*filter(None, own), *(piece.id for piece in seen.inspection.equipment if piece.kind == kinds.get(name))]


def _values_text(line: Line) -> str:
    """All of a few values. Of many, their range and those that did not pass."""
    results = [result for _, result in line.values]
    numbers = [result.value for result in results if result.value is not None]
    texts = []
    if len(results) > _SHOWN_VALUES or not numbers:
        passed = [result for result in results if result.verdict is Verdict.PASS]
        if numbers:
            texts.append(f"{min(numbers):f} to {max(numbers):f}")
        elif passed:
            texts.append(f"{passed[0].finding} ({counted(len(passed), 'part')})")
        results = [result for result in results if result.verdict is not Verdict.PASS]
    texts += [shown(result) + _SIGNS.get(result.verdict, "") for result in results]
    if line.lacking:
        texts.append(f"missing on {counted(len(line.lacking), 'part')}")
    return listed(texts, _SHOWN_VALUES + 1)


def to_xlsx(dimensions: Dimensions, heading: Facts) -> bytes:
    """Every value, in a column for each part. `heading` stands above the table."""
    import xlsxwriter

    columns: dict[tuple[str, int], None] = {}
    rows = []
    for line in dimensions.lines:
        cells: dict[tuple[str, int], Result] = {}
        taken: Counter[str] = Counter()
        for part, result in line.values:
            taken[part] += 1
            cells[part, taken[part]] = result
        columns |= dict.fromkeys(cells)
        rows.append(cells)
    if len(columns) > _MOST_COLUMNS:
        raise InputError(f"A sheet has no room for {len(columns):,} values in a row. Use `threadgauge export`.")
    places = {part: place for place, part in enumerate(dict.fromkeys(part for part, _ in columns))}
    ordered = sorted(columns, key=lambda column: (places[column[0]], column[1]))
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        sheet, bold = book.add_worksheet("Dimensional results"), book.add_format({"bold": True})
        marked = book.add_format({"bold": True, "font_color": "#B3261E", "border": 1})

        def write(row: int, values: Sequence[object], style: object = None, first: int = 0) -> None:
            for column, value in enumerate(values, first):
                if isinstance(value, Decimal | int):
                    sheet.write_number(row, column, float(value), style)
                elif value:
                    sheet.write_string(row, column, printable(str(value)).replace("<r>", "<r\u200b>"), style)

        for row, fact in enumerate(facts := [*heading, *dimensions.facts]):
            write(row, fact, first=1)
        top = len(facts) + 1
        names = ("No.", "Characteristic", "Requirement", "Min", "Max", "Unit", "Equipment", "Verdict", "Missing on")
        parts = [f"Part {part}" if number == 1 else f"Part {part} ({number})" for part, number in ordered]
        write(top, [*names, *parts], bold)
        for number, (line, cells) in enumerate(zip(dimensions.lines, rows, strict=True), 1):
            limits = line.example.min, line.example.max, line.example.unit
            verdict = "not judged" if line.example.only_shown else line.verdict.upper()
            about = ", ".join(line.equipment), verdict, listed(line.lacking, 50)
            write(top + number, (number, line.name, line.requirement, *limits, *about))
            for column, place in enumerate(ordered, len(names)):
                if found := cells.get(place):
                    style = None if found.verdict is Verdict.PASS else marked
                    write(top + number, [found.finding or found.value], style, column)
        sheet.set_column(1, 2, 28)
        sheet.set_column(6, 8, 14)
    return data.getvalue()
