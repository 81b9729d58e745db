"""Parts as the ledger's fold has them, each with the results that its standing rests on."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from msgspec.structs import replace

from threadgauge.ledger.attachments import Attachment
from threadgauge.ledger.audit import Progress
from threadgauge.ledger.lot_state import LotState
from threadgauge.ledger.lots import Lot
from threadgauge.ledger.names import key
from threadgauge.ledger.records import RecordKind
from threadgauge.ledger.standing import Parts, Standing
from threadgauge.metrology.coverage import place_of
from threadgauge.metrology.results import Evaluation, Result, Verdict
from threadgauge.reports.document import Cell, Tone, tone_of
from threadgauge.reports.evidence import Evidence
from threadgauge.reports.seen import Seen
from threadgauge.standards import Name, characteristics_of
from threadgauge_db import Filter, Record


class Folded:
    """One lot or label. Its state and parts are up to date once `inspections` has been read to its end."""

    def __init__(self, evidence: Evidence, name: str) -> None:
        self._evidence = evidence
        self.history = evidence.history(RecordKind.LOT, name, Lot)
        self.state = LotState(self.history[-1][1]) if self.history else None
        self.parts: Parts = self.state.parts if self.state else Parts()
        self.name = self.state.name if self.state else name

    def inspections(self, part: str | None = None, progress: Progress | None = None) -> Iterator[Seen]:
        if part is None or not (self.state and self.state.lot.samples):
            return self._evidence.folding(self.parts, Filter(lot=self.name, part=part), progress)
        # What one part needs depends on the others.
        return (seen for seen in self.inspections(None, progress) if key(seen.record.part) == key(part))

    def attachments(self) -> Iterator[tuple[Record, Attachment]]:
        return self._evidence.read(Filter(lot=self.name), RecordKind.ATTACHMENT, Attachment)

    def counted(self) -> list[Standing]:
        return self.state.standings if self.state else list(self.parts)


def state_of_lot(evidence: Evidence, name: str) -> LotState | None:
    """From verified records alone. None if the lot is only a label."""
    lot = Folded(evidence, name)
    for _ in lot.inspections() if lot.state else ():
        pass
    return lot.state


class Found(NamedTuple):
    """A result with the inspection that holds it."""

    seen: Seen
    result: Result


class Part:
    """A standing with its records, which include the withdrawn ones."""

    def __init__(self, standing: Standing, inspections: list[Seen]) -> None:
        self.standing, self.inspections = standing, inspections
        self.name = standing.part or f"(record {inspections[0].record.sequence})"
        self.deciding: list[Found] = []
        self.set_aside: list[Found] = []  # withdrawn, or settled by measuring again
        deciding = set(standing.deciding)
        for seen in inspections:
            for result in seen.evaluation.results:
                if result.verdict is not Verdict.INCOMPLETE:
                    decides = (seen.record.sequence, place_of(result.characteristic, result.position)) in deciding
                    (self.deciding if decides else self.set_aside).append(Found(seen, result))
        self.standing_inspections = [seen for seen in inspections if seen.record.sequence in standing.shares]
        self.latest = (self.standing_inspections or inspections)[-1]

    @property
    def missing(self) -> list[Result]:
        """What it lacks today, whatever was missing after an earlier sitting."""
        standing, said = self.standing, dict[Name, Result]()
        if not standing.shares:
            return []
        if self.latest is self.inspections[-1] and all(seen.untouched for seen in self.inspections):
            said = {r.characteristic: r for r in self.latest.evaluation.results if r.verdict is Verdict.INCOMPLETE}
        undone = [name for name, verdict in standing.characteristics.items() if verdict is Verdict.INCOMPLETE]
        return [said.get(name) or self._lacking(name) for name in dict.fromkeys(standing.missing + undone)]

    def _lacking(self, name: Name) -> Result:
        if any(found.result.characteristic is name for found in self.deciding):
            return Result(name, Verdict.INCOMPLETE, message="Not measured in full, as the plan asks.")
        return Result(name, Verdict.INCOMPLETE, message="Required, and no result stands.")

    @cached_property
    def evaluation(self) -> Evaluation:
        """The latest that stands, with the whole part's results in place of its own."""
        order = {name: index for index, name in enumerate(characteristics_of(self.latest.evaluation.thread))}
        unsorted = [found.result for found in self.deciding] + self.missing
        results = tuple(sorted(unsorted, key=lambda result: order.get(result.characteristic, len(order))))
        return replace(self.latest.evaluation, verdict=self.standing.verdict, results=results)


def parts_of(parts: Parts, inspections: Mapping[int, Seen]) -> list[Part]:
    """The parts that these inspections are of, in the order in which they came."""
    grouped: dict[Standing, list[Seen]] = {}
    for sequence, seen in sorted(inspections.items()):
        if standing := parts.of_record(sequence):
            grouped.setdefault(standing, []).append(seen)
    return [Part(standing, own) for standing, own in grouped.items()]


def verdict_cell(verdict: Verdict) -> Cell:
    return Cell(verdict.upper(), tone_of(verdict))


def record_cell(seen: Seen) -> Cell:
    """The number of a record, struck through if nothing of it stands."""
    return Cell(str(seen.record.sequence), Tone.STRUCK if seen.gone else Tone.PLAIN)


def shown(result: Result) -> str:
    return result.finding or ("missing" if result.value is None else f"{result.value:f}")
