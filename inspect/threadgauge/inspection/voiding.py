"""Withdrawing what was logged, whole or in part. It stays in the log, with who withdrew it and why."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from threadgauge.errors import InputError
from threadgauge.ledger.imports import rows_of
from threadgauge.ledger.lot_state import standing_of
from threadgauge.ledger.records import Inspection, RecordKind, Void, VoidInPart, entry
from threadgauge.ledger.standing import Standing
from threadgauge.metrology.results import Place
from threadgauge_db import Entry, Record

if TYPE_CHECKING:
    from threadgauge_db.log import Log


def void(log: "Log", sequence: int, operator: str, reason: str) -> int:
    """Withdraw all that stands of an inspection, an import or a study. Returns the number of the void."""
    if not (reason := reason.strip()):
        raise InputError("A void needs a reason (--reason).")
    with log.writing():
        record = log.get(sequence)
        if record is None or record.kind not in (RecordKind.INSPECTION, RecordKind.IMPORT, RecordKind.STUDY):
            raise InputError(
                f"Record {sequence} is not an inspection, nor an import or a study. "
                "`threadgauge log list` and `threadgauge study list` show their numbers."
            )
        if not record.withdrawn_by:
            own = void_whole(log, record, operator, reason)
            if record.kind == RecordKind.IMPORT:
                rows = log.select(rows_of(record))
                log.extend(filter(None, (_void_of_the_rest(log, row, operator, reason) for row in rows)))
            return own.sequence
        if record.kind == RecordKind.INSPECTION and (rest := _void_of_the_rest(log, record, operator, reason)):
            return log.append(rest).sequence
        raise InputError(f"Record {sequence} was already withdrawn, by record {record.withdrawn_by}.")


def _void_of_the_rest(log: "Log", record: Record, operator: str, reason: str) -> Entry | None:
    if not record.withdrawn_by:
        return entry(RecordKind.VOID, Void(reason), operator=operator, withdraws=record.sequence, **_of(record))
    # Format 1 superseded whole records, and a FAIL that it did not measure again stands.
    if share := standing_of(log, record).shares.get(record.sequence):
        payload = VoidInPart(record.sequence, tuple(share.outcomes), reason)
        return entry(RecordKind.VOID_IN_PART, payload, operator=operator, **_of(record))
    return None


class Superseding(NamedTuple):
    """What one inspection takes the place of. Its own record withdraws `last_whole`, and `write` all the others."""

    reason: str
    last_whole: int | None
    whole: list[Record]
    in_part: list[tuple[Record, tuple[Place, ...]]]

    def write(self, log: "Log", operator: str, by: int) -> list[Record]:
        written = [void_whole(log, record, operator, self.reason) for record in self.whole]
        return written + [void_in_part(log, *each, operator, self.reason, by) for each in self.in_part]


def superseding(log: "Log", inspection: Inspection, before: Standing) -> Superseding:
    superseded = dict(inspection.superseded)
    old = [record for sequence in superseded if (record := log.get(sequence))]
    left = before.without(superseded).shares
    whole = [record for record in old if record.sequence not in left and not record.withdrawn_by]
    in_part = [(record, superseded[record.sequence]) for record in old if record not in whole]
    return Superseding(inspection.reason, whole[-1].sequence if whole else None, whole[:-1], in_part)


def void_whole(log: "Log", record: Record, operator: str, reason: str) -> Record:
    return log.append(entry(RecordKind.VOID, Void(reason), operator=operator, withdraws=record.sequence, **_of(record)))


def void_in_part(
    log: "Log", record: Record, places: Iterable[Place], operator: str, reason: str, superseded_by: int | None = None
) -> Record:
    payload = VoidInPart(record.sequence, tuple(places), reason, superseded_by)
    return log.append(entry(RecordKind.VOID_IN_PART, payload, operator=operator, **_of(record)))


def _of(record: Record) -> dict[str, str]:
    return {name: getattr(record, name) for name in ("lot", "part", "designation", "supplier")}
