"""A part's standing: what all of its records, less what was withdrawn, come to, kept by characteristic."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from msgspec.structs import replace

from threadgauge.ledger.names import key, unpadded
from threadgauge.ledger.records import Inspection, RecordKind, VoidInPart, payload_of
from threadgauge.ledger.selection import widened
from threadgauge.ledger.unnamed_rows import UnnamedRows
from threadgauge.metrology.coverage import Outcomes, counting, covers, is_founded, is_met, outcomes
from threadgauge.metrology.first_rules import impossible
from threadgauge.metrology.results import Need, Place, Verdict, worst
from threadgauge.standards import Name
from threadgauge_db import Filter, Record

if TYPE_CHECKING:
    from threadgauge_db.log import Log

OF_PARTS = (RecordKind.INSPECTION, RecordKind.VOID, RecordKind.VOID_IN_PART)
"""The kinds of record that a standing follows from."""


class Share(NamedTuple):
    """What still stands of one record."""

    outcomes: Outcomes
    needs: Mapping[Name, Need]
    article: str  # as a key
    supplier: str = ""  # as a key
    product: str = ""


class Waiver(NamedTuple):
    """What a lot's parts no longer need, since the samples of those characteristics are full."""

    names: frozenset[Name] = frozenset()
    unless_begun: frozenset[Name] = frozenset()  # the thread's: a part that has some of them needs them all


def share_of(inspection: Inspection, supplier: str = "") -> Share:
    found = outcomes(inspection.evaluation)
    if inspection.format == 1:
        for place in impossible(inspection.evaluation):
            found[place] = found[place]._replace(verdict=worst((found[place].verdict, Verdict.INCONCLUSIVE)))
    return Share(
        found,
        inspection.evaluation.needs,
        key(inspection.article),
        key(supplier),
        inspection.evaluation.thread.product,
    )


class Standing:
    """One part. It never changes: `with_share` and `without` give the standing that follows.

    Where a plan applies, `planned` holds its needs and its article. Otherwise the part needs all that its records asked
    for. What was judged apart from the article's plan can fail a part, and cannot complete it.
    """

    def __init__(
        self,
        part: str,
        designation: str,
        simulated: bool,
        shares: Mapping[int, Share],
        planned: Share | None = None,
        waiver: Waiver | None = None,
    ) -> None:
        self.part, self.designation, self.simulated, self.shares = part, designation, simulated, shares
        self._planned, self.waiver = planned, waiver or Waiver()

    def waived(self, waiver: Waiver) -> "Standing":
        return Standing(self.part, self.designation, self.simulated, self.shares, self._planned, waiver)

    @property
    def measured(self) -> set[Name]:
        """The characteristics of which it has a result."""
        return {place.characteristic for share in self.shares.values() for place in share.outcomes}

    def with_share(self, sequence: int, share: Share) -> "Standing":
        return self._with({**self.shares, sequence: share})

    def without(self, withdrawn: Mapping[int, Collection[Place]]) -> "Standing":
        """Less some places of some records. A record with none left goes whole."""
        shares = dict(self.shares)
        for sequence in withdrawn.keys() & shares.keys():
            share = shares.pop(sequence)
            if kept := {place: found for place, found in share.outcomes.items() if place not in withdrawn[sequence]}:
                shares[sequence] = share._replace(outcomes=kept)
        return self._with(shares)

    def _with(self, shares: Mapping[int, Share]) -> "Standing":
        return Standing(self.part, self.designation, self.simulated, shares, self._planned, self.waiver)

    @property
    def article(self) -> str:
        if self._planned:
            return self._planned.article
        return next((share.article for share in self.shares.values() if share.article), "")

    @cached_property
    def needs(self) -> Mapping[Name, Need]:
        if self._planned:
            spared, unless_begun = self.waiver
            if unless_begun and unless_begun.isdisjoint(self.measured):
                spared |= unless_begun
            return {name: need for name, need in self._planned.needs.items() if name not in spared}
        planned_last = sorted(self.shares.values(), key=lambda share: bool(share.article))
        return {name: need for share in planned_last for name, need in share.needs.items()}

    def done(self, needs: Mapping[Name, Need], article: str) -> set[Place]:
        """The places that are waived, or that its records measured as these needs ask, under this article's plan."""
        shares = [share for share in self.shares.values() if share.article == key(article) or not article]
        measured = {place for share in shares for place in counting(share.outcomes, needs)}
        return measured | set(map(Place, self.waiver.names))

    @cached_property
    def _newest_first(self) -> tuple[list[tuple[int, Place]], set[Place]]:
        """What decides, and the places that count towards its needs."""
        needs, article = self.needs, self.article
        deciding = []
        later: list[Outcomes] = []  # of each later record, the places that count
        for sequence in sorted(self.shares, reverse=True):
            share = self.shares[sequence]
            for place, outcome in share.outcomes.items():
                if outcome.verdict is Verdict.FAIL or not any(covers(new, share.outcomes, place) for new in later):
                    deciding.append((sequence, place))
            if share.article == article:
                later.append({place: share.outcomes[place] for place in counting(share.outcomes, needs)})
        return deciding, {place for counted in later for place in counted}

    @property
    def deciding(self) -> list[tuple[int, Place]]:
        """The results that its verdict rests on, each with its record, newest first."""
        return self._newest_first[0]

    @property
    def missing(self) -> list[Name]:
        """What it needs and lacks, any error of form that a pitch diameter was not judged with, and what has lost
        a reading that it was computed from."""
        missing = [name for name, need in self.needs.items() if not is_met(name, need, self._newest_first[1])]
        sized = [self.shares[n].outcomes for n, place in self.deciding if place.characteristic is Name.PITCH_DIAMETER]
        for sequence, place in self.deciding:
            found = self.shares[sequence].outcomes
            unsized = found[place].by_size and not (sized and all(place in each for each in sized))
            if unsized or not is_founded(found, place):
                missing.append(place.characteristic)
        return list(dict.fromkeys(missing))

    @cached_property
    def characteristics(self) -> dict[Name, Verdict]:
        """A FAIL for as long as it stands. What was undecided is settled by measuring the same place again."""
        verdicts: dict[Name, list[Verdict]] = {}
        for sequence, place in self.deciding:
            verdicts.setdefault(place.characteristic, []).append(self.shares[sequence].outcomes[place].verdict)
        for name in self.missing:
            verdicts.setdefault(name, []).append(Verdict.INCOMPLETE)
        return {name: worst(own) for name, own in verdicts.items()}

    @cached_property
    def verdict(self) -> Verdict:
        return worst(self.characteristics.values() or [Verdict.INCOMPLETE])

    @property
    def failures(self) -> list[tuple[int, Place]]:
        """Each FAIL that stands, with its record, oldest first."""
        return [
            (sequence, place)
            for sequence, share in sorted(self.shares.items())
            for place, outcome in share.outcomes.items()
            if outcome.verdict is Verdict.FAIL
        ]

    def measured_again(self, found: Outcomes) -> dict[int, tuple[Place, ...]]:
        """What a new inspection would take the place of, by record."""
        again = {
            sequence: tuple(place for place in share.outcomes if covers(found, share.outcomes, place))
            for sequence, share in sorted(self.shares.items())
        }
        return {sequence: places for sequence, places in again.items() if places}


class Parts:
    """The fold from the records of one lot, or of none, to each part's standing. Give it the records in their order.

    Records are of one part if they share its name and thread, are both real or both simulated, and name no two
    different articles, suppliers or products. An inspection that names no part is a part of its own.
    """

    def __init__(self, planned: Share | None = None) -> None:
        self._planned = planned
        self._standings: list[Standing] = []
        self._named: dict[str, list[int]] = {}  # places in that list, by the key of the part's name
        self._alike: dict[str, list[int]] = {}  # the same, without leading zeros
        self._of_record: dict[int, int] = {}
        self._overruled: dict[int, set[Name]] = {}  # the FAILs of each part that were superseded
        self._unnamed = UnnamedRows()

    def __iter__(self) -> Iterator[Standing]:
        """The parts of which something stands, in the order in which they came."""
        return (self._shown(standing) for standing in self._standings if standing.shares)

    @property
    def unreplaced(self) -> list[str]:
        """The parts whose FAIL was superseded by a record that is void now, with nothing in its place."""
        standings = ((self._standings[index], names) for index, names in self._overruled.items())
        return [standing.part for standing, names in standings if names - standing.measured]

    def was_named(self, part: str) -> bool:
        """Whether a name was ever used, even if nothing of that part stands."""
        return key(part) in self._named

    def named_alike(self, part: str) -> list[str]:
        """The standing parts whose names differ from this one at most in leading zeros."""
        standings = (self._standings[index] for index in self._alike.get(unpadded(key(part)), ()))
        return [standing.part for standing in standings if standing.shares]

    def spelled(self, part: str) -> str:
        indices = self._named.get(key(part))
        return self._standings[indices[0]].part if indices else part

    def find(
        self, part: str, designation: str, simulated: bool, article: str, supplier: str = "", product: str = ""
    ) -> Standing:
        """The standing that an inspection would join. It has no shares if the part is new."""
        index = self._index(part, designation, simulated, Share({}, {}, key(article), key(supplier), product))
        if index is None:
            return self._shown(Standing(self.spelled(part), designation, simulated, {}, self._planned))
        return self._shown(self._standings[index])

    def of_record(self, sequence: int) -> Standing | None:
        """The standing of the part that an inspection is of. It has no shares if nothing of the part stands."""
        standing = self._holding(sequence)
        return standing and self._shown(standing)

    def _holding(self, sequence: int) -> Standing | None:
        return self._standings[self._of_record[sequence]] if sequence in self._of_record else None

    def _shown(self, standing: Standing) -> Standing:
        """A part's standing as it is given out. Here it follows from the part's own records alone."""
        return standing

    def add(self, record: Record, inspection: Inspection | None = None) -> None:
        """`inspection` is the record's payload, if it was decoded already or is to be counted otherwise."""
        if record.kind == RecordKind.VOID_IN_PART:
            void = payload_of(record, VoidInPart)
            self._withdraw(void.record, void.places)
        elif record.kind == RecordKind.INSPECTION:
            self._add_inspection(record, inspection or payload_of(record, Inspection))
        elif record.withdraws:
            self._withdraw(record.withdraws)

    def _add_inspection(self, record: Record, inspection: Inspection) -> None:
        share = share_of(inspection, record.supplier)
        part = self._unnamed.first_name(record.part, inspection) if inspection.format == 1 else record.part
        index = self._index(part, record.designation, inspection.simulated, share)
        if index is None:
            index = len(self._standings)
            named = self.spelled(record.part), record.designation, inspection.simulated
            self._standings.append(Standing(*named, {}, self._planned))
            if record.part:
                self._named.setdefault(key(record.part), []).append(index)
                self._alike.setdefault(unpadded(key(record.part)), []).append(index)
        for sequence, places in inspection.superseded:
            failed = {place for own, place in self._standings[index].failures if own == sequence and place in places}
            self._overruled.setdefault(index, set()).update(place.characteristic for place in failed)
        if record.withdraws and inspection.format == 1:
            self._supersede_as_released(record, share, self._standings[index])
        elif record.withdraws:
            self._withdraw(record.withdraws)
        self._standings[index] = self._standings[index].with_share(record.sequence, share)
        self._of_record[record.sequence] = index

    def _supersede_as_released(self, record: Record, share: Share, own: Standing) -> None:
        """Format 1 withdrew a whole record. A FAIL in it that was not measured again on that part stands."""
        target = record.withdraws or 0
        if (old := self._holding(target)) and target in old.shares:
            again = old.measured_again(share.outcomes).get(target, ()) if old is own or not record.part else ()
            failed = {place for sequence, place in old.failures if sequence == target}
            self._withdraw(target, old.shares[target].outcomes.keys() - (failed - set(again)))

    def _withdraw(self, sequence: int, places: Collection[Place] | None = None) -> None:
        if (standing := self._holding(sequence)) and sequence in standing.shares:
            whole = standing.shares[sequence].outcomes
            self._standings[self._of_record[sequence]] = standing.without(
                {sequence: whole if places is None else places}
            )

    def _index(self, part: str, designation: str, simulated: bool, new: Share) -> int | None:
        for index in self._named.get(key(part), ()):
            standing = self._standings[index]
            same = self._planned or all(_agree(new, share) for share in standing.shares.values())
            if (standing.designation, standing.simulated) == (designation, simulated) and same:
                return index
        return None


def _agree(one: Share, other: Share) -> bool:
    pairs = (one.article, other.article), (one.supplier, other.supplier), (one.product, other.product)
    return all(first == second or not (first and second) for first, second in pairs)


def folded(records: Iterable[Record], planned: Share | None = None) -> Parts:
    parts = Parts(planned)
    for record in records:
        parts.add(record)
    return parts


def records_of_part(log: "Log", lot: str, part: str, before: int | None = None) -> Iterator[Record]:
    """All that was logged under a part's name in a lot, in any spelling."""
    return log.select(replace(widened(log, Filter(OF_PARTS, lot=lot, part=part)), before=before)) if part else iter(())
