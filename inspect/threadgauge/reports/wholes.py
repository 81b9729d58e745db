"""The standing of each inspection's whole part, for a stream of any length: the ledger's fold, a page at a time."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from threadgauge.errors import InputError
from threadgauge.ledger.lot_state import LotState
from threadgauge.ledger.lots import Lot
from threadgauge.ledger.names import key
from threadgauge.ledger.records import Inspection, RecordKind, payload_of
from threadgauge.ledger.samples import planned_by
from threadgauge.ledger.standing import Parts, Share
from threadgauge.metrology.coverage import by_size, place_of
from threadgauge.metrology.results import Evaluation, Result, Verdict
from threadgauge.reports.seen import Seen
from threadgauge_db import Record, name_key

PAGE = 500
_DEPENDING = (Verdict.PASS, Verdict.INCOMPLETE, Verdict.INCONCLUSIVE)

_Name = tuple[str, str]  # the keys of a lot and a part


class Whole(NamedTuple):
    """What all of one part's records come to."""

    verdict: Verdict | None  # None if nothing of the part stands
    failures: Sequence[Result] = ()
    shared: int = 0  # if several of its records stand, the first: the same for each of them
    batch: str = ""  # of its lot, for an export


class Wholes:
    """`namesakes` gives the other records of a page's parts, `find_lot` an opened lot, and `state_of` its fold."""

    def __init__(
        self,
        namesakes: Callable[[list[Record]], Iterable[Record]],
        find_lot: Callable[[str], Lot | None],
        state_of: Callable[[str], LotState | None],
    ) -> None:
        self._namesakes, self._find_lot = namesakes, find_lot
        self._lot = lru_cache(maxsize=1024)(self._read_lot)
        self._state_of = lru_cache(maxsize=64)(state_of)
        self._sampled: set[str] = set()  # the lots in which what a part needs depends on the others
        self._page: dict[int, Whole] = {}
        self._long: dict[_Name, dict[int, Whole]] = {}  # so that a part that fills many pages is folded once
        self._alike: dict[Hashable, Whole] = {}

    def prepare(self, page: list[Record]) -> None:
        """Fold those parts of the next inspections that have several records."""
        self._page = {}
        groups: dict[_Name, list[Record]] = {}
        lots = {lot: name_key(lot) for lot in {record.lot for record in page}}
        for record in page:
            if (name := (lots[record.lot], name_key(record.part))) in self._long:
                self._page[record.sequence] = self._long[name][record.sequence]
            elif record.part:
                groups.setdefault(name, []).append(record)
        for record in self._namesakes([record for group in groups.values() for record in group]):
            groups.get((name_key(record.lot), name_key(record.part)), []).append(record)
        for name, group in groups.items():
            if len(group) > 1:
                self._page |= (own := self._fold(sorted(group, key=lambda record: record.sequence), {}))
                if len(group) > PAGE:
                    self._long[name] = own

    def of(self, seen: Seen) -> Whole:
        """For an inspection of the page that was prepared last."""
        record = seen.record
        whole = self._page.get(record.sequence) or self._alone(seen)
        if seen.inspection.article and whole.verdict in _DEPENDING and self._lot(record.lot)[0] in self._sampled:
            state = self._state_of(record.lot)
            if state and (standing := state.parts.of_record(record.sequence)):
                return whole._replace(verdict=standing.verdict)
        return whole

    def _alone(self, seen: Seen) -> Whole:
        """Of a part with one inspection. Those of one shape in one lot come to the same, and are folded once."""
        evaluation, sequence = seen.evaluation, seen.record.sequence
        if not seen.untouched or evaluation.verdict is Verdict.FAIL:
            return self._fold(seen.own_records(), {sequence: seen.inspection})[sequence]
        if seen.inspection.format > 1 and not evaluation.earlier:  # it was judged by the fold's rules and its plan
            return Whole(evaluation.verdict)
        shape = seen.record.lot, seen.inspection.article, _shape(evaluation)
        if (whole := self._alike.get(shape)) is None:
            if len(self._alike) > PAGE:
                self._alike.clear()
            whole = self._alike[shape] = self._fold([seen.record], {sequence: seen.inspection})[sequence]
        return whole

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
        if lot and lot.samples:
            self._sampled.add(f"lot {lot.name}")
        return (f"lot {lot.name}", planned_by(lot)) if lot else (f"label {key(name)}", None)


def _shape(evaluation: Evaluation) -> Hashable:
    """All that a standing takes from an evaluation: what was needed, read and found, without the values."""
    measured = evaluation.measurements
    return (
        (*evaluation.required.items(), *evaluation.details.items(), *by_size(evaluation.thread, measured)),
        *[(result.characteristic, result.position, result.verdict) for result in evaluation.results],
        *[(source, reading.position) for source, taken in measured.by_source().items() for reading in taken],
    )
