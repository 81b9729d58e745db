"""A lot's state: what its own records and those of its parts come to."""

from collections.abc import Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, Self

from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.ledger.lots import Counts, Disposition, Lot, find_lot
from threadgauge.ledger.names import key, opened_lots
from threadgauge.ledger.records import Inspection, Logged, RecordKind, payload_of
from threadgauge.ledger.samples import Sample, SampledParts, counts_of, planned_by
from threadgauge.ledger.selection import widened
from threadgauge.ledger.standing import OF_PARTS, Parts, Standing, folded, records_of_part
from threadgauge.metrology.results import Verdict
from threadgauge.quality import switching
from threadgauge.quality.sampling import Decision
from threadgauge_db import Filter, Record

if TYPE_CHECKING:
    from threadgauge_db.log import Log

OF_LOTS = (RecordKind.LOT, *OF_PARTS)


class LotState:
    """The fold over one opened lot. `add` takes its records in their order; `follow` reads them from a log."""

    def __init__(self, lot: Lot) -> None:
        self.lot, self.name = lot, lot.name
        self.parts = SampledParts(lot)
        self.seen = 0  # the last record that was added
        self._where: Filter | None = None
        self._number = 1  # none below it is free
        self._standings: list[Standing] | None = None  # until the next record

    @classmethod
    def read(cls, log: "Log", name: str) -> Self:
        if (lot := find_lot(log, name)) is None:
            raise InputError(f"There is no lot {name!r}. `threadgauge lot list` shows the lots.")
        return cls(lot).follow(log)

    def follow(self, log: "Log") -> Self:
        """Add what was logged since the last time."""
        self._where = self._where or widened(log, Filter(OF_LOTS, lot=self.name))
        for record in log.select(replace(self._where, after=self.seen)):
            self.add(record)
        return self

    def add(self, record: Record, inspection: Inspection | None = None) -> None:
        self.seen, self._standings = record.sequence, None
        if record.kind == RecordKind.LOT:
            self.lot = payload_of(record, Lot)
            self.parts.amend(self.lot)
        else:
            self.parts.add(record, inspection)

    @property
    def simulated(self) -> bool:
        """A lot is wholly simulated or wholly real. Where an old log mixes the two, it is real."""
        if not any(self.parts):
            return self.lot.simulated
        return all(standing.simulated for standing in self.parts)

    @property
    def standings(self) -> list[Standing]:
        """The parts that count."""
        if self._standings is None:
            own = (self.lot.plan.designation, self.simulated)
            self._standings = [each for each in self.parts if (each.designation, each.simulated) == own]
        return list(self._standings)

    @property
    def verdicts(self) -> dict[str, Verdict]:
        return {each.part or f"(record {min(each.shares)})": each.verdict for each in self.standings}

    @property
    def counts(self) -> Counts:
        """Of whole parts."""
        return counts_of(standing.verdict for standing in self.standings)

    @property
    def samples(self) -> list[Sample]:
        """The thread's, and then those of the characteristics that have their own."""
        return self.parts.samples(self.simulated)

    @property
    def decision(self) -> Decision:
        """A lot is accepted only when every sample accepts it."""
        decisions = {sample.decision for sample in self.samples}
        return next(each for each in (Decision.REJECT, Decision.OPEN, Decision.ACCEPT) if each in decisions)

    @property
    def in_doubt(self) -> bool:
        """It is closed, and its sample no longer decides what it decided then."""
        return self.lot.closing is not None and self.lot.closing.decision is not self.decision

    @property
    def unreplaced(self) -> str:
        """Says so if a void has left a part's FAIL withdrawn, with no result in its place."""
        if not (parts := self.parts.unreplaced):
            return ""
        named = f"Part {parts[0]}" if len(parts) == 1 else f"Part {parts[0]} and {len(parts) - 1} more"
        return f"{named} failed, and what superseded that is void. Measure again, under the same name."

    @property
    def next_part(self) -> str:
        """No number is used twice, even if its part was voided."""
        while self.parts.was_named(str(self._number)):
            self._number += 1
        return str(self._number)

    @property
    def progress(self) -> str:
        """Such as "12 of 80, 1 nonconforming"."""
        thread, *others = self.samples
        text = "; ".join([_progress(thread), *(f"{names_of(each)}: {_progress(each)}" for each in others)])
        return f"{text}, SIMULATED" if self.simulated else text

    @property
    def outlook(self) -> str:
        """What the sample says so far, and what to do next."""
        lot, counts, decision = self.lot, self.counts, self.decision
        if closing := lot.closing:
            closed = f"Closed: {closing.disposition}, by {closing.by}."
            cause = "Records were voided since" if closing.format > 1 else "By today's records and rules"
            if self.in_doubt:
                return f"{closed} IN DOUBT. {cause}: the sample now says {decision}."
            return closed if closing.counts == counts else f"{closed} {cause}: the sample still says {decision}."
        if decision is Decision.REJECT:
            return "The lot can no longer be accepted."
        if decision is Decision.ACCEPT:
            return self.unreplaced or "The lot can be accepted."
        samples = self.samples
        short = [sample for sample in samples if sample.counts.inspected < sample.plan.n]
        if not short and any(sample.lacking for sample in samples):
            return "Incomplete parts do not fill the sample: measure what they lack, or measure them again."
        if not short:
            return "Inconclusive or incomplete parts could still change the outcome: measure them again."
        going = "Go on" if short[0] is samples[0] else f"Go on with the {names_of(short[0])}"
        if accept := short[0].plan.accept:
            return f"{going}; up to {accept} may be nonconforming."
        return f"{going}; all must conform."


def names_of(sample: Sample) -> str:
    """Such as "length and 3 more"."""
    first, *more = sample.characteristics
    return f"{first.label} and {len(more)} more" if more else first.label


def _progress(sample: Sample) -> str:
    counts = sample.counts
    text = f"{sample.filled}, {counts.nonconforming} nonconforming"
    return f"{text}, {counts.undecided} undecided" if counts.undecided else text


def state_for_list(log: "Log", lot: Lot) -> LotState | None:
    """A lot's state, unless its closing still tells all. That spares a list from reading every part of every lot."""
    if lot.closing and lot.closing.format > 1:
        last = next(log.select(Filter(OF_LOTS, lot=lot.name), newest_first=True, limit=1))
        if last.kind == RecordKind.LOT and not widened(log, Filter(lot=lot.name)).aliases:
            return None
    return LotState(lot).follow(log)


def parts_named(log: "Log", lot: str, part: str) -> Parts:
    """The fold over one name in a lot or a label, under the lot's plan if it has one."""
    if (opened := find_lot(log, lot)) and opened.samples:  # what a part needs there depends on the others
        return LotState(opened).follow(log).parts
    return folded(records_of_part(log, lot, part), planned_by(opened))


def standing_of(log: "Log", record: Record) -> Standing:
    """The standing of the part that an inspection is of."""
    if record.part:
        parts = parts_named(log, record.lot, record.part)
    else:
        later = log.select(Filter((RecordKind.VOID_IN_PART,), lot=record.lot, part="", after=record.sequence))
        by = log.get(record.withdrawn_by) if record.withdrawn_by else None
        parts = folded(sorted([record, *later, *filter(None, [by])], key=lambda each: each.sequence))
    standing = parts.of_record(record.sequence)
    assert standing is not None
    return standing


def of_failed_parts(log: "Log", listed: Iterable[Logged]) -> set[int]:
    """Those of these records that show no FAIL, though they were logged after one of their part or still hold one."""
    lots: dict[str, Parts] = {}
    failed = set()
    for found in listed:
        record, inspection = found.record, found.inspection
        if record.withdrawn_by:
            hides_one = inspection.format == 1 and record.verdict == Verdict.FAIL
        else:
            hides_one = record.verdict != Verdict.FAIL and bool(inspection.remarks)  # which told of it
        if not (hides_one and record.part):
            continue
        if record.lot not in lots and record.lot in opened_lots(log, record.lot):
            lots[record.lot] = LotState.read(log, record.lot).parts
        with suppress(InputError):  # a label that fits two lots counts in neither
            standing = lots[record.lot].of_record(record.sequence) if record.lot in lots else standing_of(log, record)
            if standing and record.sequence in standing.shares and standing.verdict is Verdict.FAIL:
                failed.add(record.sequence)
    return failed


def history(log: "Log", supplier: str, article: str, simulated: bool = False) -> list[switching.Outcome]:
    """What became of one supplier's article on first submission, oldest first. Simulated lots have their own."""
    latest = {r.subject: r for r in log.select(Filter(kinds=(RecordKind.LOT,))) if r.verdict}
    found = []
    for record in latest.values():
        if key(record.supplier) != key(supplier):
            continue
        lot = payload_of(record, Lot)
        if not lot.closing or lot.delivery.resubmitted or key(lot.plan.article) != key(article):
            continue
        closing = lot.closing
        if simulated != (closing.simulated if closing.format > 1 else LotState(lot).follow(log).simulated):
            continue
        # A lot that was turned down before its sample was complete is not accepted either.
        if closing.decision is not Decision.OPEN or closing.disposition in (Disposition.REJECT, Disposition.SORT):
            accepted = closing.decision is Decision.ACCEPT
            found.append(
                switching.Outcome(lot.sample.severity, accepted, closing.counts.nonconforming, lot.sample.accept)
            )
    return found
