"""A lot's results against their limits: a row and a plot for each characteristic."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from threadgauge.ledger.standing import Parts, Standing
from threadgauge.metrology.results import Result, Verdict
from threadgauge.reports.document import Block, Cell, Figure, Heading, Paragraph, Row, Tone, table
from threadgauge.reports.plot import Bounds, Point, plot
from threadgauge.reports.seen import Seen
from threadgauge.reports.survey import MOST_ROWS, left_out
from threadgauge.standards import Name
from threadgauge.standards.model import Basis
from threadgauge.text import capital, counted

_PLOTS = 8


class _Judged(NamedTuple):
    """A characteristic of one thread against one pair of limits."""

    thread: str
    label: str
    unit: str
    limits: Bounds
    basis: Basis

    @property
    def title(self) -> str:
        return f"{self.label}, {self.unit}" if self.unit else self.label


class _Series:
    def __init__(self) -> None:
        self.points: list[Point] = []  # by record
        self.count = self.failed = self.undecided = 0
        self.values: set[Decimal] = set()
        self.uncertainties: set[Decimal] = set()
        self.acceptances: set[Bounds] = set()

    def add(self, sequence: int, result: Result, withdrawn: bool) -> None:
        if result.value is not None:
            self.points.append((sequence, float(result.value), None if withdrawn else result.verdict))
        if withdrawn:
            return
        self.count += 1
        self.failed += result.verdict is Verdict.FAIL
        self.undecided += result.verdict is Verdict.INCONCLUSIVE
        if result.value is not None:
            self.values.add(result.value)
            self.acceptances.add(result.acceptance or (None, None))
        if result.uncertainty is not None:
            self.uncertainties.add(result.uncertainty)

    def row(self, judged: _Judged) -> Row:
        def text(number: Decimal | None) -> str:
            return "–" if number is None else f"{number:f}"

        label = judged.title
        numbers = *judged.limits, min(self.values, default=None), max(self.values, default=None)
        return (
            label if judged.basis is Basis.STANDARD else Cell(f"{label} ({judged.basis} limits)", Tone.CAUTION),
            *map(text, (*numbers, max(self.uncertainties, default=None))),
            str(self.count),
            Cell(str(self.failed), Tone.BAD if self.failed else Tone.PLAIN),
            Cell(str(self.undecided), Tone.CAUTION) if self.undecided else "",
        )


class Summary:
    """Takes a lot's inspections one at a time. A withdrawn result is drawn as such, and never counted."""

    def __init__(self) -> None:
        self._series: dict[_Judged, _Series] = {}
        self._records: list[int] = []

    def add(self, seen: Seen) -> None:
        self._records.append(seen.record.sequence)
        thread = seen.evaluation.judged_as
        for result in seen.evaluation.results:
            if result.verdict is not Verdict.INCOMPLETE:
                angle = result.characteristic is Name.FLANK_ANGLE and result.position != "whole"
                label = "Half angle" if angle else capital(result.characteristic.label)
                judged = _Judged(thread, label, result.unit, (result.min, result.max), result.basis)
                if judged not in self._series:
                    self._series[judged] = _Series()
                self._series[judged].add(seen.record.sequence, result, not seen.stands(result))

    def blocks(self, parts: Parts) -> Iterator[Block]:
        counting = [(judged, series) for judged, series in self._series.items() if series.count]
        several = len({judged.thread for judged, _ in counting}) > 1
        if not counting:
            return
        header = "Judged as", "Characteristic", "Min", "Max", "Lowest", "Highest", "Largest U", "Values", "Failed"
        rows = [(judged.thread if several else "", *series.row(judged)) for judged, series in counting[:MOST_ROWS]]
        yield Heading("Results against the limits")
        yield table((*header, "Inconclusive"), rows, range(2, 10))
        yield from left_out(counting, "row")
        places, labels, axis = self._axis(parts)
        drawn = sorted((pair for pair in counting if pair[1].values), key=lambda pair: not pair[1].failed)
        for judged, series in drawn[:_PLOTS]:
            acceptance = min(series.acceptances) if len(series.acceptances) == 1 else (None, None)
            points = [(places[sequence], value, verdict) for sequence, value, verdict in series.points]
            caption = f"{judged.title}: {judged.thread}" if several else judged.title
            yield Figure(plot(points, judged.limits, acceptance, labels, axis), caption)
        if drawn[_PLOTS:]:
            yield Paragraph(f"Not plotted: {counted(len(drawn) - _PLOTS, 'more row')} of the table.", small=True)

    def _axis(self, parts: Parts) -> tuple[dict[int, int], list[str], str]:
        """Each record's place along the plots, which is its part's, the places' labels, and what those are."""
        order: dict[Standing | None, int] = {}
        places, firsts = {}, []
        for sequence in self._records:
            if (standing := parts.of_record(sequence)) not in order:
                order[standing] = len(order)
                firsts.append(str(sequence))
            places[sequence] = order[standing]
        names = [standing.part if standing else "" for standing in order]
        if all(0 < len(name) <= 10 and name.isascii() and name.isprintable() for name in names):
            return places, names, "Part"
        return places, firsts, "Part, by its first record"
