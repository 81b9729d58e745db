"""The parts of one lot: their standing, and their results as summaries, plots and tables."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

from threadgauge.ledger.lot_state import LotState, counts_of
from threadgauge.ledger.lots import Counts, Lot
from threadgauge.ledger.records import RecordKind
from threadgauge.ledger.standing import Parts
from threadgauge.metrology.results import Result, Verdict
from threadgauge.reports.document import (
    Block,
    Cell,
    Figure,
    Heading,
    Paragraph,
    Row,
    Tone,
    capital,
    table,
    tone_of,
)
from threadgauge.reports.evidence import Evidence, Seen
from threadgauge.reports.plot import Bounds, Point, plot
from threadgauge.reports.survey import MOST_ROWS, left_out
from threadgauge.standards import Name
from threadgauge.standards.model import Basis
from threadgauge.text import counted
from threadgauge.views.inspections import record_marks
from threadgauge_db import Filter, Record

LISTED = 2000
"""The largest sample of the normal tables. Past it, a lot report lists only what did not pass, and as many of those."""
_PLOTS, _COLUMNS = 8, 5


def part_name(record: Record) -> str:
    """Inspections that name no part are each a part of their own."""
    return record.part or f"(record {record.sequence})"


class Standing:
    """The ledger's fold over verified records: the lot's own, and the inspections that it is given."""

    def __init__(self, evidence: Evidence, name: str) -> None:
        self.history = list(evidence.read(Filter(subject=name), RecordKind.LOT, Lot)) if name else []
        self._state = LotState(self.history[-1][1]) if self.history else None
        self._parts = self._state.parts if self._state else Parts()

    @property
    def state(self) -> LotState:
        assert self._state
        return self._state

    @property
    def counts(self) -> Counts:
        return self._state.counts if self._state else counts_of(list(self._parts))

    @property
    def verdicts(self) -> dict[str, Verdict]:
        return {each.part or f"(record {min(each.shares)})": each.verdict for each in self._parts}

    def take(self, seen: Seen) -> None:
        if not seen.withdrawal:
            self._parts.add(seen.record, seen.inspection)


def verdict_cell(seen: Seen, of_part: Verdict | None) -> Cell:
    """A record's verdict, which never looks better than its part's."""
    verdict = seen.evaluation.verdict
    if seen.withdrawal:
        return Cell(verdict.upper(), Tone.STRUCK)
    if of_part and of_part is not verdict:
        return Cell(f"{verdict.upper()}, part: {of_part.upper()}", Tone.BAD if of_part is Verdict.FAIL else Tone.PLAIN)
    return Cell(verdict.upper(), tone_of(verdict))


def marks(seen: Seen) -> str:
    """What sets a record apart, beginning with its withdrawal."""
    words = record_marks(seen)
    if seen.withdrawal:
        words[0] = f"{seen.withdrawal.action.upper()} by {seen.withdrawal.record.sequence}"
    return ", ".join(words)


def shown(result: Result) -> str:
    return result.finding or ("missing" if result.value is None else f"{result.value:f}")


class _Judged(NamedTuple):
    """A characteristic of one thread against one pair of limits."""

    thread: str
    label: str
    unit: str
    limits: Bounds
    basis: Basis


class _Series:
    def __init__(self) -> None:
        self.points: list[Point] = []
        self.count = self.failed = self.undecided = 0
        self.values: set[Decimal] = set()
        self.uncertainties: set[Decimal] = set()
        self.acceptances: set[Bounds] = set()

    def add(self, index: int, result: Result, withdrawn: bool) -> None:
        if result.value is not None:
            self.points.append((index, float(result.value), None if withdrawn else result.verdict))
        if withdrawn:
            return
        self.count += 1
        self.failed += result.verdict is Verdict.FAIL
        self.undecided += result.verdict is Verdict.INCONCLUSIVE
        if result.value is not None:
            self.values.add(result.value)
            self.uncertainties.add(result.uncertainty or Decimal(0))
            self.acceptances.add(result.acceptance or (None, None))

    def row(self, judged: _Judged) -> Row:
        def text(number: Decimal | None) -> str:
            return "–" if number is None else f"{number:f}"

        label = judged.label + (f", {judged.unit}" if judged.unit else "")
        numbers = *judged.limits, min(self.values, default=None), max(self.values, default=None)
        return (
            label if judged.basis is Basis.STANDARD else Cell(f"{label} ({judged.basis} limits)", Tone.CAUTION),
            *map(text, (*numbers, max(self.uncertainties, default=None))),
            str(self.count),
            Cell(str(self.failed), Tone.BAD if self.failed else Tone.PLAIN),
            Cell(str(self.undecided), Tone.CAUTION) if self.undecided else "",
        )


class Results:
    """Takes a lot's inspections one at a time."""

    def __init__(self) -> None:
        self.listed: list[Seen] = []
        self._series: dict[_Judged, _Series] = {}
        self._names: list[tuple[str, int]] = []

    def add(self, seen: Seen) -> None:
        evaluation, index = seen.evaluation, len(self._names)
        self._names.append((seen.record.part, seen.record.sequence))
        if index < LISTED or (evaluation.verdict is not Verdict.PASS and len(self.listed) < 2 * LISTED):
            self.listed.append(seen)
        thread = evaluation.judged_as
        for result in evaluation.results:
            if result.verdict is not Verdict.INCOMPLETE:
                angle = result.characteristic is Name.FLANK_ANGLE and result.position != "whole"
                label = "Half angle" if angle else capital(result.characteristic.label)
                judged = _Judged(thread, label, result.unit, (result.min, result.max), result.basis)
                if judged not in self._series:
                    self._series[judged] = _Series()
                self._series[judged].add(index, result, seen.withdrawal is not None)

    def summary(self) -> Iterator[Block]:
        counting = [(judged, series) for judged, series in self._series.items() if series.count]
        several = len({judged.thread for judged, _ in counting}) > 1
        if not counting:
            return
        header = "Judged as", "Characteristic", "Min", "Max", "Lowest", "Highest", "Largest U", "Values", "Failed"
        rows = [(judged.thread if several else "", *series.row(judged)) for judged, series in counting[:MOST_ROWS]]
        yield Heading("Results against the limits")
        yield table((*header, "Inconclusive"), rows, range(2, 10))
        yield from left_out(counting, "row")
        by_part = all(0 < len(part) <= 10 and part.isascii() and part.isprintable() for part, _ in self._names)
        labels = [part if by_part else str(sequence) for part, sequence in self._names]
        drawn = sorted((pair for pair in counting if pair[1].values), key=lambda pair: not pair[1].failed)
        for judged, series in drawn[:_PLOTS]:
            acceptance = min(series.acceptances) if len(series.acceptances) == 1 else (None, None)
            svg = plot(series.points, judged.limits, acceptance, labels, "Part" if by_part else "Record")
            yield Figure(svg, f"{judged.label}, {judged.unit}" + (f": {judged.thread}" if several else ""))
        if drawn[_PLOTS:]:
            yield Paragraph(f"Not plotted: {counted(len(drawn) - _PLOTS, 'more row')} of the table.", small=True)

    def each_part(self, verdicts: Mapping[str, Verdict]) -> Iterator[Block]:
        threads: dict[str, list[Seen]] = {}
        for seen in self.listed:
            threads.setdefault(seen.evaluation.judged_as, []).append(seen)
        if threads:
            yield Heading("Results of each part")
        if len(self.listed) < len(self._names):
            yield Paragraph(
                f"Listed are {len(self.listed)} of {len(self._names)} inspections: the first {LISTED}, and up to "
                f"{LISTED} later ones that did not pass. An export to XLSX holds them all."
            )
        for thread, inspections in threads.items():
            if len(threads) > 1:
                yield Heading(capital(thread), 2)
            yield from _tables(inspections, verdicts)


def _tables(inspections: list[Seen], verdicts: Mapping[str, Verdict]) -> Iterator[Block]:
    """A row for each inspection, in as many tables as its results need."""
    rows = [(seen, _cells(seen)) for seen in inspections]
    titles = list(dict.fromkeys(title for _, cells in rows for title in cells))
    for start in range(0, len(titles), _COLUMNS):
        some = titles[start : start + _COLUMNS]
        yield table(
            ("Record", "Part", *some, "Verdict", "Marks"),
            [
                (
                    str(seen.record.sequence),
                    seen.record.part,
                    *(cells.get(title, "") for title in some),
                    verdict_cell(seen, verdicts.get(part_name(seen.record))),
                    marks(seen),
                )
                for seen, cells in rows
                if cells.keys() & some
            ],
            range(2, 2 + len(some)),
        )
    if any(seen.evaluation.verdict is not Verdict.PASS for seen in inspections):
        yield Paragraph("* failed     ? inconclusive", small=True)


def _cells(seen: Seen) -> dict[str, Cell]:
    cells = {}
    for result in seen.evaluation.results:
        label = result.characteristic.label if result.characteristic is Name.CUMULATIVE_PITCH else result.label
        unit = result.unit or (seen.evaluation.thread.unit if result.characteristic.endswith("diameter") else "")
        title = capital(label) + (f", {unit}" if unit else "")
        while title in cells:
            title += " (more)"
        sign = {Verdict.FAIL: "* ", Verdict.INCONCLUSIVE: "? "}.get(result.verdict, "")
        tone = Tone.PLAIN if result.verdict is Verdict.PASS else tone_of(result.verdict)
        cells[title] = Cell(sign + shown(result), Tone.STRUCK if seen.withdrawal else tone)
    return cells
