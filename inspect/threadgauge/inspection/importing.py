"""Judge and log a table, one part a row: all of it or nothing."""

import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from datetime import timedelta
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Self

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.inspection.inspector import Inspector, joined, measured_before, require_room, with_earlier
from threadgauge.inspection.job import Job
from threadgauge.inspection.rows import Cells, Rows
from threadgauge.ledger.equipment import Register
from threadgauge.ledger.lot_state import OF_LOTS, LotState, parts_named
from threadgauge.ledger.lots import find_lot
from threadgauge.ledger.names import key
from threadgauge.ledger.records import Inspection, Logged, Origin, RecordKind, entry, payload_of
from threadgauge.ledger.selection import inspections, widened
from threadgauge.local import clock
from threadgauge.local.settings import Settings
from threadgauge.metrology.coverage import counting, outcomes
from threadgauge.metrology.readings import PITCH_SOURCES
from threadgauge.metrology.results import Place, Verdict
from threadgauge.options import Options
from threadgauge.tables import Column, Problem, Row, TableOptions
from threadgauge.text import counted
from threadgauge_db import Entry, Filter, Record

if TYPE_CHECKING:
    from threadgauge_db.log import Log

Progress = Callable[[int, int], None]
MOST_PROBLEMS = 1000
_BATCH = 500
_OF_AN_EXPORT = {"record", "status", "marks"}


class Imported(Struct, frozen=True):
    """The payload of an import's record, which its inspections follow directly."""

    file: str
    sha256: str
    verdicts: dict[Verdict, int]
    columns: dict[str, str]  # the file's heading for each of our names

    @property
    def summary(self) -> str:
        counts = ", ".join(f"{self.verdicts[v]} {v}" for v in reversed(Verdict) if v in self.verdicts)
        return f"{counted(sum(self.verdicts.values()), 'part')}: {counts}"


class BadRows(InputError):
    def __init__(self, name: str, problems: list[Problem]) -> None:
        self.problems = problems
        count = len({problem.row for problem in problems})
        rows = counted(count, "row")
        if len(problems) >= MOST_PROBLEMS:
            rows = f"At least {rows}"
        self.headline = f"{rows} of {name} cannot be judged, so nothing was imported. Correct the file and try again."
        super().__init__("\n".join([self.headline, *map(str, problems)]))


class _InFile(NamedTuple):
    """What the file has said of one part so far."""

    part: str
    row: int  # its last, or the one that failed
    failed: bool
    done: frozenset[Place]


class _Lot:
    """The parts of one lot or label that the log and the file hold, by the key of their names."""

    def __init__(self, log: "Log | None", job: Job) -> None:
        self.state = LotState.read(log, job.lot) if log and job.lot_opened else None
        self.in_log = set(map(key, log.distinct("part", widened(log, Filter(lot=job.lot))))) if log else set()
        self.in_file: dict[str, _InFile] = {}
        self.new_parts = 0


class Import:
    """`judge` reads the whole file and keeps its entries in a temporary file; only `commit` takes the write lock.

    `defaults` are options of `check` for the rows that leave them empty. Without a log it can only judge.
    """

    def __init__(
        self,
        log: "Log | None",
        path: Path,
        layout: TableOptions,
        defaults: Options,
        settings: Settings,
        more: tuple[Column, ...] = (),
    ) -> None:
        self._operator = settings.who(defaults.operator)
        self._rows = Rows(log, path, layout, replace(defaults, operator=self._operator), settings, more)
        self.table = self._rows.table
        if _OF_AN_EXPORT.issubset(self.table.ignored):
            raise InputError(
                f"{path.name} is an export from threadgauge. Imported, its voided and simulated rows would count as "
                "real measurements. Open the log itself with --db, or move it with `threadgauge log copy`."
            )
        self._log, self._name = log, path.name.encode(errors="replace").decode()
        self._register, self._now = Register(log), clock.now()
        self._inspector = lru_cache(maxsize=256)(self._new_inspector)
        self._lots: dict[str, _Lot] = {}
        self._alike: dict[frozenset[Place], frozenset[Place]] = {}  # so that a million parts share a few sets
        self._verdicts: Counter[Verdict] = Counter()
        self._without_pitch = 0
        self._spool = tempfile.TemporaryFile()  # noqa: SIM115 - closed by __exit__
        self._sizes: list[int] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._spool.close()

    @property
    def notes(self) -> list[str]:
        notes = []
        if ignored := ", ".join(self.table.ignored):
            notes.append(f"Ignored columns: {ignored}. Name one with --map 'Heading=name'.")
        if self._without_pitch and self.table.matched.keys() & PITCH_SOURCES:
            notes.append(
                f"No pitch diameter is given in {counted(self._without_pitch, 'row')}. A verdict covers only what its "
                "row holds, unless a plan requires more."
            )
        return self.table.notes + notes

    @property
    def outcome(self) -> Imported:
        return Imported(self._name, self.table.sha256, dict(self._verdicts), self.table.matched)

    def already(self) -> str:
        """If the log has this very file: a sentence that says so."""
        record = self._log.latest(RecordKind.IMPORT, self.table.sha256) if self._log else None
        if record is None:
            return ""
        before = payload_of(record, Imported)
        return (
            f"This file was imported on {clock.local(record.at)} as {before.file} ({before.summary}). Nothing is added."
        )

    def judge(self, progress: Progress) -> None:
        problems: list[Problem] = []
        batch: list[Entry] = []
        for row in self.table.rows(progress):
            problems += row.problems
            try:
                if not row.problems:
                    batch.append(self._entry(row))
            except InputError as error:
                problems.append(Problem(row.number, self._rows.blame(row, error), str(error)))
            if len(problems) >= MOST_PROBLEMS:
                break
            if len(batch) >= _BATCH:
                self._keep([] if problems else batch)
                batch = []
        if problems:
            raise BadRows(self._name, problems)
        self._keep(batch)

    def entries(self) -> Iterator[Entry]:
        self._spool.seek(0)
        for size in self._sizes:
            yield from msgspec.msgpack.decode(self._spool.read(size), type=list[Entry])

    def commit(self, progress: Progress) -> Record | None:
        """Log what `judge` found. None if someone imported the same file meanwhile."""
        log, total = self._log, self._verdicts.total()
        if log is None:
            raise RuntimeError("This import has no log.")
        with log.writing():
            if self.already():
                return None
            self._require_unchanged(log)
            operator = self._operator
            record = log.append(entry(RecordKind.IMPORT, self.outcome, subject=self.table.sha256, operator=operator))
            log.extend(self.entries(), lambda done: progress(done, total))
        return record

    def logged(self, record: Record) -> Iterator[Logged]:
        """The inspections that `commit` wrote."""
        last = record.sequence + self._verdicts.total()
        return inspections(self._log, Filter(after=record.sequence, before=last + 1)) if self._log else iter(())

    def _keep(self, batch: list[Entry]) -> None:
        try:
            self._sizes.append(self._spool.write(msgspec.msgpack.encode(batch)))
        except OSError as error:
            raise InputError(
                f"The temporary folder has no room ({error.strerror}). Free some, or split the file."
            ) from None

    def _require_unchanged(self, log: "Log") -> None:
        """The rows of an opened lot were judged against what it held when the file was read."""
        opened = set(map(key, log.distinct("subject", Filter(kinds=(RecordKind.LOT,)))))
        for name, lot in self._lots.items():
            if key(name) not in opened:
                continue
            if lot.state is None or find_lot(log, name) != lot.state.lot:
                raise InputError(f"Lot {name} was opened or closed while the file was read. Import it again.")
            if any(log.select(Filter(OF_LOTS, lot=name, after=lot.state.seen), limit=1)):
                raise InputError(f"Lot {name} was worked on while the file was read. Import it again.")

    def _entry(self, row: Row) -> Entry:
        values = row.values
        inspector = self._inspector(self._rows.cells_of_the_job(row))
        job = inspector.job
        measured = self._rows.measurements(row, job.thread)
        at = values.get("measured_at", self._now)
        if at is not self._now and at - self._now > timedelta(days=1):
            raise InputError(
                f"It is measured at a time in the future, {at:%Y-%m-%d}. Check the order of day and month."
            )
        origin = Origin(self._name, self.table.sha256, row.number)
        judged = inspector.judge(measured, at=at, note=values.get("note", ""), imported=origin)
        inspection = judged.inspection
        # A lot counts parts by name, so in an opened one every row needs its own.
        if part := values.get("part") or (f"{self.table.sha256[:6]}-{row.number}" if job.lot_opened else ""):
            part, inspection = self._joined(job, part, row.number, inspection)
        self._verdicts[inspection.evaluation.verdict] += 1
        self._without_pitch += not (measured.over_wires or measured.centres or measured.pitch_diameter)
        return inspector.entry(judged, inspection, part)

    def _joined(self, job: Job, part: str, row: int, inspection: Inspection) -> tuple[str, Inspection]:
        """The part's name as it was first spelled, and the inspection as one of that part's."""
        lot, name, evaluation = self._lots[job.lot], key(part), inspection.evaluation
        done: frozenset[Place] = frozenset()
        is_new = name not in lot.in_file
        if name in lot.in_log and self._log:
            parts = lot.state.parts if lot.state else parts_named(self._log, job.lot, part)
            before = parts.find(part, job.thread.designation, False, job.article, job.supplier)
            part, inspection, is_new = before.part, joined(inspection, before), is_new and not before.shares
            done = frozenset(before.done(evaluation.needs, job.article))
        failed = evaluation.verdict is Verdict.FAIL
        if earlier := lot.in_file.get(name):
            remark = measured_before(earlier.part, {f"row {earlier.row} of this file": earlier.failed})
            part, done = earlier.part, done | earlier.done
            inspection = with_earlier(replace(inspection, remarks=(remark, *inspection.remarks)), done)
            if earlier.failed:
                row, failed = earlier.row, True
        if evaluation.required:
            done |= counting(outcomes(evaluation), evaluation.needs)
        lot.in_file[name] = _InFile(part, row, failed, self._alike.setdefault(done, done))
        if lot.state and is_new:
            lot.new_parts += 1
            require_room(lot.state, simulated=False, new_parts=lot.new_parts)
        return part, inspection

    def _new_inspector(self, cells: Cells) -> Inspector:
        job = self._rows.job(cells)
        if job.lot not in self._lots:
            self._lots[job.lot] = _Lot(self._log, job)
        if state := self._lots[job.lot].state:
            require_room(state, simulated=False, new_parts=0)
        return Inspector(self._log, job, self._register)
