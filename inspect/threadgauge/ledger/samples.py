"""A lot whose characteristics have samples of their own: what each sample counts, and what a part still needs."""

from collections import Counter
from collections.abc import Collection, Iterable
from typing import NamedTuple

from msgspec.structs import asdict, replace

from threadgauge.ledger.lots import Counts, Lot
from threadgauge.ledger.names import key
from threadgauge.ledger.records import Inspection, RecordKind
from threadgauge.ledger.standing import Parts, Share, Standing, Waiver
from threadgauge.metrology.results import Place, Verdict, worst
from threadgauge.quality.sampling import Decision, SamplePlan, decide
from threadgauge.standards import Name
from threadgauge.standards.names import OF_THE_THREAD
from threadgauge_db import Record

_Counted = tuple[bool, int, Verdict]  # whether a part is simulated, a sample's number, and its verdict there


class Sample(NamedTuple):
    """One of a lot's samplings, with what it has counted."""

    characteristics: tuple[Name, ...]
    plan: SamplePlan
    counts: Counts
    incomplete: int  # of its undecided parts

    @classmethod
    def of(cls, characteristics: tuple[Name, ...], plan: SamplePlan, verdicts: Counter[Verdict]) -> "Sample":
        return cls(characteristics, plan, counts_of(verdicts), verdicts[Verdict.INCOMPLETE])

    @property
    def lacking(self) -> int:
        """How many more parts must be measured in full. One that is only begun does not fill a sample."""
        return max(0, self.plan.n - self.counts.inspected + self.incomplete)

    @property
    def filled(self) -> str:
        return filled(self.counts.inspected, self.incomplete, self.plan.n)

    @property
    def decision(self) -> Decision:
        decision = decide(self.plan, **asdict(self.counts))
        return Decision.OPEN if decision is Decision.ACCEPT and self.lacking else decision

    @property
    def is_full(self) -> bool:
        return self.counts.conforming + self.counts.nonconforming >= self.plan.n


def filled(inspected: int, incomplete: int, size: int) -> str:
    """Such as "12 of 80". Parts that are only begun never make a sample look full."""
    if inspected - incomplete < size <= inspected:
        return f"{inspected - incomplete} of {size} complete"
    return f"{inspected} of {size}"


def planned_by(lot: Lot | None) -> Share | None:
    return Share({}, lot.plan.needs, key(lot.plan.article)) if lot else None


def counts_of(verdicts: Iterable[Verdict]) -> Counts:
    seen = Counter(verdicts)
    return Counts(seen[Verdict.PASS], seen[Verdict.FAIL], seen[Verdict.INCOMPLETE] + seen[Verdict.INCONCLUSIVE])


class SampledParts(Parts):
    """The parts of an opened lot. A part needs a characteristic only while the sample of it is short."""

    def __init__(self, lot: Lot) -> None:
        super().__init__(planned_by(lot))
        self.lot = lot
        self._waivers: dict[bool, Waiver] = {}
        self._waived: dict[Standing, Standing] = {}
        self._tally: Counter[_Counted] = Counter()
        self._counted: dict[int, list[_Counted]] = {}  # by the part's place among the standings
        self._changed: set[int] = set()

    def amend(self, lot: Lot) -> None:
        self.lot, self._waivers = lot, {}
        self._changed.update(self._counted)

    def add(self, record: Record, inspection: Inspection | None = None) -> None:
        self._waivers = {}
        super().add(record, inspection)
        self._note_change(record.sequence)

    def foresee(self, sequence: int, part: str, supplier: str, inspection: Inspection) -> None:
        """Add an inspection that is yet to be logged, less what it will supersede."""
        for earlier, places in inspection.superseded:
            self._withdraw(earlier, places)
        unlogged = Record("", RecordKind.INSPECTION, "", b"", sequence=sequence, logged_at="", hash="")
        thread = inspection.evaluation.thread.designation
        self.add(replace(unlogged, part=part, designation=thread, supplier=supplier), inspection)

    def _withdraw(self, sequence: int, places: Collection[Place] | None = None) -> None:
        super()._withdraw(sequence, places)
        self._note_change(sequence)

    def _note_change(self, sequence: int) -> None:
        if sequence in self._of_record:
            self._changed.add(self._of_record[sequence])

    def _verdicts(self, simulated: bool, number: int) -> Counter[Verdict]:
        """Of one sample. Only the parts that changed are counted again, so that asking after each record is cheap."""
        while self._changed:
            standing = self._standings[index := self._changed.pop()]
            self._tally.subtract(self._counted.get(index, ()))
            counts = standing.shares and standing.designation == self.lot.plan.designation
            verdicts = enumerate(self._by_sample(standing) if counts else ())
            self._counted[index] = [(standing.simulated, own, verdict) for own, verdict in verdicts if verdict]
            self._tally.update(self._counted[index])
        return Counter({verdict: self._tally[simulated, number, verdict] for verdict in Verdict})

    def samples(self, simulated: bool) -> list[Sample]:
        """The thread's first. Each counts the parts that have a result of its characteristics."""
        lot = self.lot
        if not lot.samples:
            return [Sample.of(tuple(lot.plan.needs), lot.sample, self._verdicts(simulated, 0))]
        rest = tuple(name for name in lot.plan.needs if not self._sample_of(name))
        samples = [Sample.of(rest, lot.sample, self._verdicts(simulated, 0))]
        for number, own in enumerate(lot.samples, 1):
            verdicts = self._verdicts(simulated, number)
            sample = Sample.of(own.characteristics, own.sample, verdicts)
            if sample.is_full:  # so nothing more is needed of a part that was only begun
                del verdicts[Verdict.INCOMPLETE]
                sample = Sample.of(own.characteristics, own.sample, verdicts)
            samples.append(sample)
        return samples

    def _sample_of(self, name: Name) -> int:
        """A FAIL of what the plan does not require counts against the thread's sample or the strictest other."""
        own = list(enumerate(self.lot.samples, 1))
        for number, sample in own:
            if name in sample.characteristics:
                return number
        if name in OF_THE_THREAD or self.lot.plan.check(name):
            return 0
        return min(own, key=lambda pair: pair[1].sample.reject)[0]

    def _by_sample(self, standing: Standing) -> list[Verdict | None]:
        """A part's verdict in each sample, or None where it has no result that concerns that one."""
        if not self.lot.samples:
            return [standing.verdict]
        found: list[list[Verdict]] = [[] for _ in range(len(self.lot.samples) + 1)]
        begun = {self._sample_of(name) for name in standing.measured if name in standing.needs}
        for sequence, place in standing.deciding:
            if (verdict := standing.shares[sequence].outcomes[place].verdict) is not Verdict.PASS:
                found[self._sample_of(place.characteristic)].append(verdict)
        for number in begun:
            found[number].append(Verdict.PASS)
        for name in standing.missing:  # a doubt weighs more than what a full sample waives
            if (own := found[self._sample_of(name)]) and Verdict.INCONCLUSIVE not in own:
                own.append(Verdict.INCOMPLETE)
        return [worst(verdicts) if verdicts else None for verdicts in found]

    def _shown(self, standing: Standing) -> Standing:
        if not self.lot.samples:
            return standing
        if standing.simulated not in self._waivers:
            thread, *others = self.samples(standing.simulated)
            names = frozenset(name for sample in others if sample.is_full for name in sample.characteristics)
            self._waivers[standing.simulated] = Waiver(
                names, frozenset(thread.characteristics if thread.is_full else ())
            )
        waiver = self._waivers[standing.simulated]
        if standing not in self._waived or self._waived[standing].waiver != waiver:
            self._waived[standing] = standing.waived(waiver)
        return self._waived[standing]
