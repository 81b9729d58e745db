"""An inspection as reports and exports take it: with all that was withdrawn of it, by whom and why."""

from collections.abc import Iterator
from operator import attrgetter

from threadgauge.ledger.audit import Withdrawal
from threadgauge.ledger.records import Inspection, Logged, VoidInPart
from threadgauge.ledger.standing import folded
from threadgauge.metrology.coverage import place_of
from threadgauge.metrology.results import Place, Result, Verdict
from threadgauge.views.inspections import record_marks
from threadgauge_db import Record


class Seen(Logged, frozen=True):
    withdrawal: Withdrawal | None = None  # of the whole record
    kept: tuple[Place, ...] = ()  # what stands all the same: a FAIL that a format 1 supersede did not measure again

    @property
    def untouched(self) -> bool:
        return not (self.withdrawal or self.voids)

    @property
    def gone(self) -> bool:
        """Whether nothing of it stands."""
        return self.withdrawal is not None and not self.kept

    def withdrawal_at(self, place: Place) -> Withdrawal | None:
        for by, void in self.voids:
            if place in void.places:
                return Withdrawal.of_part(by, void)
        return None if place in self.kept else self.withdrawal

    def withdrawal_of(self, result: Result) -> Withdrawal | None:
        return None if self.untouched else self.withdrawal_at(place_of(result.characteristic, result.position))

    def stands(self, result: Result) -> bool:
        return self.withdrawal_of(result) is None

    def withdrawals(self) -> Iterator[tuple[Withdrawal, list[Result]]]:
        """Each withdrawal, with the results that it took."""
        taken: dict[int, tuple[Withdrawal, list[Result]]] = {}
        for result in self.evaluation.results:
            if withdrawal := self.withdrawal_of(result):
                taken.setdefault(withdrawal.record.sequence, (withdrawal, []))[1].append(result)
        return iter(taken.values())

    def own_records(self) -> list[Record]:
        """Its record, and those that withdraw any of it, in their order."""
        records = [self.record, *(by for by, _ in self.voids)]
        if self.withdrawal:
            records.append(self.withdrawal.record)
        return sorted(records, key=attrgetter("sequence"))

    @property
    def marks(self) -> str:
        """What sets it apart, beginning with its withdrawal."""
        words = record_marks(self)
        if self.kept:
            words.insert(1, f"but its FAIL of the {' and '.join(map(str, self.kept))} stands")
        return ", ".join(words)


def seen_as(
    record: Record, inspection: Inspection, voids: tuple[tuple[Record, VoidInPart], ...], withdrawal: Withdrawal | None
) -> Seen:
    """The ledger's fold says what a withdrawal has left standing."""
    seen = Seen(record, inspection, voids, withdrawal)
    if withdrawal and inspection.evaluation.verdict is Verdict.FAIL:
        standing = folded(seen.own_records()).of_record(record.sequence)
        if standing and (share := standing.shares.get(record.sequence)):
            return Seen(record, inspection, voids, withdrawal, tuple(share.outcomes))
    return seen
