"""The standing of each inspection's whole part, for a stream of any length: the ledger's fold, a page at a time."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from threadgauge.errors import InputError
from threadgauge.ledger.lot_state import planned_by
from threadgauge.ledger.lots import Lot
from threadgauge.ledger.names import key
from threadgauge.ledger.records import Inspection, RecordKind, payload_of
from threadgauge.ledger.standing import Parts, Share
from threadgauge.metrology.coverage import place_of
from threadgauge.metrology.results import Result, Verdict
from threadgauge.reports.seen import Seen
from threadgauge_db import Record, name_key

PAGE = 250

_Name = tuple[str, str]  # the keys of a lot and a part


class Whole(NamedTuple):
    """What all of one part's records come to."""

    verdict: Verdict | None  # None if nothing of the part stands
    failures: Sequence[Result] = ()
    shared: int = 0  # if several of its records stand, the first: the same for each of them


class Wholes:
    """`namesakes` gives the other records of a page's parts, and `find_lot` an opened lot."""

    def __init__(
        self, namesakes: Callable[[list[Record]], Iterable[Record]], find_lot: Callable[[str], Lot | None]
    ) -> None:
        self._namesakes, self._find_lot = namesakes, find_lot
        self._lot = lru_cache(maxsize=1024)(self._read_lot)
        self._long: dict[_Name, dict[int, Whole]] = {}  # so that a part that fills many pages is folded once

    def of(self, found: Iterable[Seen]) -> Iterator[tuple[Seen, Whole]]:
        found = iter(found)
        while page := list(islice(found, PAGE)):
            wholes = self._of_namesakes(page)
            for seen in page:
                yield seen, wholes.get(seen.record.sequence) or self._alone(seen)

    def _of_namesakes(self, page: list[Seen]) -> dict[int, Whole]:
        """By record, for the parts that have several."""
        wholes: dict[int, Whole] = {}
        groups: dict[_Name, list[Record]] = {}
        for seen in page:
            record = seen.record
            if (name := _name_of(record)) in self._long:
                wholes[record.sequence] = self._long[name][record.sequence]
            elif record.part:
                groups.setdefault(name, []).append(record)
        for record in self._namesakes([record for group in groups.values() for record in group]):
            groups.get(_name_of(record), []).append(record)
        decoded = {seen.record.sequence: seen.inspection for seen in page}
        for name, group in groups.items():
            if len(group) > 1:
                wholes |= (own := self._fold(sorted(group, key=lambda record: record.sequence), decoded))
                if len(group) > PAGE:
                    self._long[name] = own
        return wholes

    def _alone(self, seen: Seen) -> Whole:
        """Today's rules judged a part's only record just as the fold would."""
        evaluation, sequence = seen.evaluation, seen.record.sequence
        if seen.untouched and seen.inspection.format > 1 and not evaluation.earlier:
            return Whole(evaluation.verdict, [each for each in evaluation.results if each.verdict is Verdict.FAIL])
        return self._fold(seen.own_records(), {sequence: seen.inspection})[sequence]

    def _fold(self, records: list[Record], decoded: Mapping[int, Inspection]) -> dict[int, Whole]:
        lots: dict[str, Parts] = {}
        held: dict[int, tuple[Inspection, Parts]] = {}
        for record in records:
            name, planned = self._lot(record.lot)
            if name not in lots:
                lots[name] = Parts(planned)
            inspection = None
            if record.kind == RecordKind.INSPECTION:
                inspection = decoded.get(record.sequence) or payload_of(record, Inspection)
                held[record.sequence] = inspection, lots[name]
            lots[name].add(record, inspection)
        wholes = dict.fromkeys(held, Whole(None))
        for parts in lots.values():
            found = {}
            for standing in parts:
                failures = [
                    result
                    for sequence, place in standing.failures
                    for result in held[sequence][0].evaluation.results
                    if result.verdict is Verdict.FAIL and place_of(result.characteristic, result.position) == place
                ]
                shared = min(standing.shares) if len(standing.shares) > 1 else 0
                found[standing] = Whole(standing.verdict, failures, shared)
            for sequence in held:
                if (own := parts.of_record(sequence)) in found:
                    wholes[sequence] = found[own]
        return wholes

    def _read_lot(self, name: str) -> tuple[str, Share | None]:
        """What tells a lot from others, and what its plan needs."""
        try:
            lot = self._find_lot(name)
        except InputError:  # a label that fits two opened lots belongs to neither
            return f"label {key(name)}", None
        return (f"lot {lot.name}", planned_by(lot)) if lot else (f"label {key(name)}", None)


def _name_of(record: Record) -> _Name:
    return name_key(record.lot), name_key(record.part)
