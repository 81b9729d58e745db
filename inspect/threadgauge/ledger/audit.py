"""The auditor's questions: who withdrew a record, is the log unaltered, and do verdicts follow from readings?"""

import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec import Struct
from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.ledger.records import Inspection, RecordKind, Void, VoidInPart, payload_of
from threadgauge.local import clock
from threadgauge.local.files import read_toml, write_toml
from threadgauge.local.settings import settings_path
from threadgauge.metrology.coverage import completed
from threadgauge.metrology.judge import shared_judge
from threadgauge.metrology.readings import Measurements
from threadgauge.metrology.results import Evaluation
from threadgauge.metrology.setup import Setup
from threadgauge_db import Filter, LogError, Record, timestamp

if TYPE_CHECKING:
    from threadgauge_db.log import Log

Progress = Callable[[int, int], None]


class Withdrawal(Struct, frozen=True):
    action: str  # "voided" or "superseded"
    record: Record
    reason: str

    @classmethod
    def of_part(cls, record: Record, void: VoidInPart) -> "Withdrawal":
        return cls("superseded" if void.superseded_by else "voided", record, void.reason)

    def __str__(self) -> str:
        by = self.record
        return f"{self.action} by {by.operator} on {clock.local(by.logged_at)} (record {by.sequence}): {self.reason}"


def withdrawal(log: "Log", record: Record) -> Withdrawal | None:
    """Who took a record back, when and why."""
    by = log.get(record.withdrawn_by) if record.withdrawn_by else None
    if by is None:
        return None
    if by.kind == RecordKind.VOID:
        return Withdrawal("voided", by, payload_of(by, Void).reason)
    return Withdrawal("superseded", by, payload_of(by, Inspection).reason)


class Verified(Struct, frozen=True, omit_defaults=True):
    """The outcome of verifying the whole log."""

    ok: bool
    records: int
    head: str
    at: str
    first_bad: int | None = None
    problem: str = ""

    @property
    def summary(self) -> str:
        return f"Intact: {self.records} records.\nHead: {self.head}" if self.ok else f"BROKEN. {self.problem}"


def verify(log: "Log", head: str | None = None, progress: Progress | None = None) -> Verified:
    """Verify the whole log, and remember the outcome for reports.

    The outcome is kept on this computer and not in the log: verifying must not change the evidence, and only a head
    that is kept elsewhere can show that a log was cut short or rewritten.
    """
    found = log.verify(head=head, progress=progress)
    verified = Verified(found.ok, found.records, found.head, timestamp(clock.now()), found.first_bad, found.problem)
    with suppress(InputError):  # a config folder that cannot be written leaves reports saying "not verified"
        write_toml(_witness(log), verified)
    return verified


def last_verification(log: "Log") -> Verified | None:
    """The last verification on this computer. It turns bad if the log no longer holds the head that it saw."""
    try:
        last = read_toml(_witness(log), Verified)
    except InputError:
        return None
    if last.ok and last.records and getattr(log.get(last.records), "hash", None) != last.head:
        problem = f"The log verified then, but no longer holds record {last.records} as it was: it was cut or replaced."
        return replace(last, ok=False, problem=problem)
    return last


def _witness(log: "Log") -> Path:
    location = log.location if "://" in log.location else os.path.normcase(Path(log.location).resolve())
    return settings_path().parent / "verified" / f"{hashlib.sha256(os.fsencode(location)).hexdigest()[:16]}.toml"


def rejudge(inspection: Inspection, measured: Measurements, setup: Setup) -> Evaluation:
    """Judge again from nothing but what a record holds, by the rules of its format, with these readings and set-up."""
    old = inspection.evaluation
    new = shared_judge(old.thread, setup, old.needs, kind_stated=True, rules=inspection.format).evaluate(measured)
    return completed(new, old.earlier) if old.earlier else new


def recompute(log: "Log", progress: Progress | None = None) -> Iterator[tuple[int, str]]:
    """Each record whose verdict or values do not follow from its readings, with the difference."""
    total = log.head().records
    for record in log.select(Filter(kinds=(RecordKind.INSPECTION,))):
        if progress and record.sequence % 1000 == 0:
            progress(record.sequence, total)
        try:
            inspection = payload_of(record, Inspection)
            old = inspection.evaluation
            before, after = _outline(old), _outline(rejudge(inspection, old.measurements, old.setup))
        except (InputError, LogError) as error:
            yield record.sequence, f"cannot be judged again: {error}"
            continue
        if before != after or record.verdict != old.verdict:
            yield record.sequence, f"logged as {record.verdict} ({before}); judged again: {after}"


def _outline(evaluation: Evaluation) -> str:
    results = [f"{r.label} {r.finding or r.value} {r.verdict}" for r in evaluation.results]
    return f"{evaluation.verdict}: {', '.join(results)}"
