"""Every part that a piece of equipment touched since its last good calibration, and what its error overturns."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from decimal import Decimal
from functools import cache
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.inspection.first_credits import lots_planned_with, uncredited
from threadgauge.inspection.reworking import IsIt, reworked
from threadgauge.ledger.equipment import Failure, Piece, Register, Span, day_of
from threadgauge.ledger.lot_state import OF_LOTS, LotState
from threadgauge.ledger.lots import Disposition, Lot, find_lot
from threadgauge.ledger.names import key, spellings
from threadgauge.ledger.records import Calibration, Inspection, Logged, RecordKind
from threadgauge.ledger.selection import inspections, widened
from threadgauge.ledger.standing import OF_PARTS, Parts, Standing, share_of
from threadgauge.metrology.results import Verdict
from threadgauge.quality.sampling import Decision
from threadgauge.text import counted
from threadgauge.views.equipment import earlier_errors, quoted, span_text
from threadgauge.views.recall import Recall, Recalled, RecalledLot
from threadgauge_db import Filter, Record

if TYPE_CHECKING:
    from threadgauge_db.log import Log


class _Touched(NamedTuple):
    record: Record
    known: bool  # whether it could be judged with the error
    corrected: Inspection | None  # only where that changes a result's verdict, since a recall may hold very many


_Touches = dict[int, _Touched]


def recall(log: "Log", id: str, *, error: Decimal | None = None, period: Filter | None = None) -> Recall:
    """Of the last failure. An `error` (mm) that is given is today's, so it covers the time since the last good
    calibration. `period` takes the place of either span.
    """
    register = Register(log)
    piece = register.piece(id)
    name, failures = (piece.id, piece.failures) if piece else (id.strip(), [])
    if not (piece or spellings(log, "equipment", name)):
        raise InputError(
            f"{name} is neither in the equipment register nor named in any record. "
            "`threadgauge equipment list` shows what is registered."
        )
    span = piece.span if piece else Span(None, 0)
    if failures and error is None:
        span = failures[-1].span
    since, until = (period.since, period.until) if period else (span.since, span.until)
    where = Filter(equipment=name, since=since, until=until)

    @cache
    def is_it(other: str) -> bool:
        return piece in register.meant_by(other) if piece else key(other) == key(name)

    def is_covered(found: Logged) -> bool:
        if period:
            return (since or "") <= found.record.at and (until is None or found.record.at < until)
        return span.covers(found.record, bool(found.inspection.imported))

    touched: _Touches = {}
    planned = (found for lot in lots_planned_with(log, is_it) for found in uncredited(log, lot, is_it))
    for found in chain(inspections(log, where) if period else _within(log, name, span), filter(is_covered, planned)):
        if any(is_it(used.id) for used in found.inspection.equipment):
            own = _error_over(found, failures) if error is None else error
            touched[found.record.sequence] = _touch(found, is_it, piece, own)
    parts, lots = _parts_and_lots(log, touched)
    notes = _other_failures(name, failures, span) if not period else _several_errors(failures, error)
    if error is None:
        notes += [note for failure in (failures if period else failures[-1:]) for note in earlier_errors(name, failure)]
    if studies := [str(r.sequence) for r in log.select(widened(log, replace(where, kinds=(RecordKind.STUDY,))))]:
        notes.append(f"Guided studies were made with it too: record {', '.join(studies)}.")
    if failures and error is None:
        error = failures[-1].error
    others = [part for part in parts if not _is_concerned(part)]
    return Recall(name, since, until, error, list(filter(_is_concerned, parts)), lots, others, notes)


class Doubt(NamedTuple):
    text: str
    harmless: bool  # the sample accepts the lot with the error taken out too


def doubts_on(log: "Log", lot: Lot, known: Register | None = None) -> list[Doubt]:
    """One for each piece whose failed calibration concerns parts of this lot that still count."""
    register, doubts = known or Register(log), []
    for piece in (piece for piece in register if piece.failures):

        def is_it(other: str, piece: Piece = piece) -> bool:
            return piece in register.meant_by(other)

        touched: _Touches = {}
        over: set[Failure] = set()
        for found in chain(inspections(log, Filter(lot=lot.name, equipment=piece.id)), uncredited(log, lot, is_it)):
            states = {used.state for used in found.inspection.equipment if is_it(used.id)}
            failure = piece.failure_over(found.record, bool(found.inspection.imported)) if states else None
            # An override answers for the failure, but not for a known error that overturns the part.
            if failure and (states != {Calibration.FAILED} or failure.error is not None):
                touch = _touch(found, is_it, piece, _error_over(found, piece.failures))
                if states != {Calibration.FAILED} or touch.corrected:
                    over.add(failure)
                    touched[found.record.sequence] = touch
        parts, decision = _of_lot(log, lot, touched) if touched else ([], None)
        if count := sum(map(_is_concerned, parts)):
            outcome = (
                f"With its error taken out the sample says {decision}" if decision else "Their sizes are not known"
            )
            text = (
                f"{piece.id} has failed a calibration that concerns {counted(count, 'part')} of this lot. "
                f"{outcome}. `threadgauge equipment recall {quoted(piece.id)}` lists them."
            )
            others = [note for failure in over for note in earlier_errors(piece.id, failure)]
            doubts.append(Doubt(" ".join((text, *others)), decision is Decision.ACCEPT and not others))
    return doubts


def against_acceptance(log: "Log", lot: Lot, known: Register | None = None) -> list[str]:
    """Why an accepted lot cannot be relied on: it was accepted on the word of equipment that has failed."""
    if lot.closing is None or lot.closing.disposition is not Disposition.ACCEPT:
        return []
    return [doubt.text for doubt in doubts_on(log, lot, known) if not doubt.harmless]


def _within(log: "Log", name: str, span: Span) -> Iterator[Logged]:
    """The second search finds what was measured while a clock was set back."""
    searches = [Filter(equipment=name, since=span.since)]
    if span.since:
        searches.append(Filter(equipment=name, until=span.since, after=span.after))
    for where in searches:
        yield from (
            each for each in inspections(log, where) if span.covers(each.record, bool(each.inspection.imported))
        )


def _error_over(found: Logged, failures: list[Failure]) -> Decimal | None:
    """What the first failed calibration after an inspection found. None is known for the time since a repair."""
    imported = bool(found.inspection.imported)
    return next((failure.error for failure in failures if not failure.span.is_over(found.record, imported)), None)


def _touch(found: Logged, is_it: IsIt, piece: Piece | None, error: Decimal | None) -> _Touched:
    kind = piece.latest.kind if piece else None
    again = None if error is None else reworked(found, is_it, kind, error)
    changed = again is not None and share_of(again) != share_of(found.inspection)
    return _Touched(found.record, again is not None, again if changed else None)


def _other_failures(name: str, failures: list[Failure], span: Span) -> list[str]:
    notes = []
    for failure in failures:
        if failure.span != span and (until := failure.span.until):
            since = f" --since {failure.span.calibrated}" if failure.span.calibrated else ""
            notes.append(
                f"Its failure of {failure.day} concerns the time {span_text(failure.span)}, which is not covered "
                f"here: `threadgauge equipment recall {quoted(name)}{since} --until {day_of(until)}`."
            )
    if span.ended:
        notes.append(f"It passed a calibration again on {span.ended_on}. With --error, a recall covers the time since.")
    return notes


def _several_errors(failures: list[Failure], error: Decimal | None) -> list[str]:
    if error is None and failures[1:]:
        return ["It failed more than once. Each part is judged with the error that was found next after it."]
    return []


def _is_concerned(part: Recalled) -> bool:
    return not part.withdrawn and (part.verdict is not Verdict.FAIL or part.overturned)


def _parts_and_lots(log: "Log", touched: _Touches) -> tuple[list[Recalled], list[RecalledLot]]:
    @cache
    def opened(name: str) -> Lot | None:
        with suppress(InputError):  # a label that fits two lots counts in neither
            return find_lot(log, name) if name else None
        return None

    groups: dict[tuple[bool, str], _Touches] = {}
    for sequence, touch in sorted(touched.items()):
        lot = opened(touch.record.lot)
        groups.setdefault((True, lot.name) if lot else (False, key(touch.record.lot)), {})[sequence] = touch
    parts, lots = [], []
    for own in groups.values():
        name, disposition, decision = next(iter(own.values())).record.lot, "", None
        if lot := opened(name):
            name, disposition = lot.name, lot.closing.disposition.value if lot.closing else "open"
            found, decision = _of_lot(log, lot, own)
        else:
            found = _of_label(log, own)
        parts += found
        if name and (concerned := list(filter(_is_concerned, found))):
            passed = sum(part.verdict is Verdict.PASS for part in concerned)
            lots.append(RecalledLot(name, passed, sum(part.overturned for part in concerned), disposition, decision))
    return sorted(parts, key=lambda part: part.sequence), lots


def _of_lot(log: "Log", lot: Lot, touched: _Touches) -> tuple[list[Recalled], Decision | None]:
    """Parts that are not known leave a lot's decision unknown, unless the others reject it."""
    before, after = LotState(lot), LotState(lot)
    _fold(log.select(widened(log, Filter(OF_LOTS, lot=lot.name))), before, after, touched)
    parts = _recalled(before.parts, after.parts, touched)
    unknown = [part.verdict for part in parts if part.corrected is None and not part.withdrawn]
    if not unknown or (
        after.decision is Decision.REJECT and Verdict.FAIL not in unknown and any(part.corrected for part in parts)
    ):
        return parts, after.decision
    return parts, None


def _of_label(log: "Log", touched: _Touches) -> list[Recalled]:
    """Of the records under a plain label, or none, only those of these parts are decoded."""
    labels = tuple(dict.fromkeys(touch.record.lot for touch in touched.values()))
    names = {key(touch.record.part) for touch in touched.values()} - {key("")}
    where = Filter(OF_PARTS, lot=labels[0], aliases=(("lot", *labels),))
    with suppress(InputError):
        where = widened(log, where)
    records = (r for r in log.select(where) if r.sequence in touched or key(r.part) in names or _withdraws(r))
    before, after = Parts(), Parts()
    _fold(records, before, after, touched)
    return _recalled(before, after, touched)


def _withdraws(record: Record) -> bool:
    return bool(record.withdraws) or record.kind == RecordKind.VOID_IN_PART


def _fold(records: Iterable[Record], before: LotState | Parts, after: LotState | Parts, touched: _Touches) -> None:
    for record in records:
        before.add(record)
        after.add(record, touched[record.sequence].corrected if record.sequence in touched else None)


def _recalled(before: Parts, after: Parts, touched: _Touches) -> list[Recalled]:
    records: dict[Standing, list[int]] = {}
    for sequence in touched:
        if standing := before.of_record(sequence):
            records.setdefault(standing, []).append(sequence)
    parts = []
    for standing, own in records.items():
        corrected, last = after.of_record(own[-1]) or standing, touched[own[-1]].record
        counting = [sequence for sequence in own if sequence in standing.shares or sequence in corrected.shares]
        unknown = {sequence for sequence in counting if not touched[sequence].known}
        fails_anyway = len(unknown) < len(counting) and any(n not in unknown for n, _ in corrected.failures)
        verdict = standing.verdict if standing.shares else Verdict(last.verdict)
        again = corrected.verdict if counting and (not unknown or fails_anyway) else None
        named = last.sequence, last.at, last.lot, standing.part, last.designation
        parts.append(Recalled(*named, verdict, again, tuple(own), not counting, standing.simulated))
    return parts
