"""Withdrawing what was logged, whole or in part. It stays in the log, with who withdrew it and why."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from threadgauge.errors import InputError
from threadgauge.ledger.lot_state import standing_of
from threadgauge.ledger.records import RecordKind, Void, VoidInPart, entry
from threadgauge.metrology.results import Place
from threadgauge_db import Record

if TYPE_CHECKING:
    from threadgauge_db.log import Log


def void(log: "Log", sequence: int, operator: str, reason: str) -> int:
    """Withdraw all that stands of an inspection. Returns the number of the record that does so."""
    if not (reason := reason.strip()):
        raise InputError("A void needs a reason (--reason).")
    with log.writing():
        record = log.get(sequence)
        if record is None or record.kind != RecordKind.INSPECTION:
            raise InputError(f"Record {sequence} is not an inspection. `threadgauge log list` shows their numbers.")
        if not record.withdrawn_by:
            return void_whole(log, record, operator, reason).sequence
        # Format 1 superseded whole records, and a FAIL that it did not measure again stands.
        if share := standing_of(log, record).shares.get(sequence):
            return void_in_part(log, record, share.outcomes, operator, reason).sequence
        raise InputError(f"Record {sequence} was already withdrawn, by record {record.withdrawn_by}.")


def void_whole(log: "Log", record: Record, operator: str, reason: str) -> Record:
    return log.append(entry(RecordKind.VOID, Void(reason), operator=operator, withdraws=record.sequence, **_of(record)))


def void_in_part(
    log: "Log", record: Record, places: Iterable[Place], operator: str, reason: str, superseded_by: int | None = None
) -> Record:
    payload = VoidInPart(record.sequence, tuple(places), reason, superseded_by)
    return log.append(entry(RecordKind.VOID_IN_PART, payload, operator=operator, **_of(record)))


def _of(record: Record) -> dict[str, str]:
    return {name: getattr(record, name) for name in ("lot", "part", "designation", "supplier")}
