"""Judge and log a table: all of it or nothing."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Self, TypeVar

from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.inspection.inspector import Inspector
from threadgauge.inspection.joining import GivenTwice, Joining, Twice, free_prefix
from threadgauge.inspection.known_rows import KnownRows, Repeated, how_to_void
from threadgauge.inspection.row_judge import RowJudge
from threadgauge.inspection.rows import Cells, Rows
from threadgauge.inspection.sheet_limits import Comparison
from threadgauge.inspection.spool import Spool
from threadgauge.inspection.stated import Stated
from threadgauge.inspection.unused import Unused
from threadgauge.inspection.voiding import Superseding
from threadgauge.ledger.equipment import Register
from threadgauge.ledger.imports import Imported, Remembered, rows_of, whole_import
from threadgauge.ledger.lots import find_lot
from threadgauge.ledger.names import key
from threadgauge.ledger.records import Inspection, Logged, Origin, RecordKind, Used, entry, payload_of
from threadgauge.ledger.selection import inspections, widened
from threadgauge.ledger.unnamed_rows import unnamed_part
from threadgauge.local import clock
from threadgauge.local.settings import Settings
from threadgauge.metrology.readings import PITCH_SOURCES, Measurements
from threadgauge.metrology.results import Verdict
from threadgauge.options import Options
from threadgauge.tables import Column, Problem, Row, TableOptions
from threadgauge.text import counted
from threadgauge_db import Entry, Filter, Record

if TYPE_CHECKING:
    from threadgauge_db.log import Log

A = TypeVar("A")
B = TypeVar("B")
Progress = Callable[[int, int], None]
_Joined = tuple[Inspector, Inspection, str, int | None]  # with the part's name, and the record that it withdraws
MOST_PROBLEMS = 1000
NOTHING_NEW = "The log has every row of this file. Nothing is added."
_MOST_WARNINGS = 50
_BATCH = 500
_OF_AN_EXPORT = {"record", "status", "marks"}
_VARYING = re.compile(r"^Part .* (?=(?:failed|was measured) before)|[-+]?\d[\d.]*")


class BadRows(InputError):
    def __init__(self, name: str, problems: list[Problem], fix: str = "") -> None:
        self.problems = problems
        count = len({problem.row for problem in problems})
        rows = counted(count, "row")
        if len(problems) >= MOST_PROBLEMS:
            rows = f"At least {rows}"
        fix = fix or "Correct the file and try again."
        self.headline = f"{rows} of {name} cannot be judged, so nothing was imported. {fix}"
        super().__init__("\n".join([self.headline, *map(str, problems)]))


class _Slips(Exception):
    def __init__(self, problems: list[Problem]) -> None:
        self.problems = problems


class _Warnings:
    """The warnings of the rows. Those that differ only in a part's name or in figures are told once."""

    def __init__(self, place: Callable[[int], str]) -> None:
        self._place = place
        self._counts: Counter[str] = Counter()
        self._first: dict[str, tuple[int, str]] = {}
        self._kind = lru_cache(maxsize=256)(lambda warning: _VARYING.sub("", warning))

    def add(self, row: int, warnings: tuple[str, ...]) -> None:
        for kind, warning in {self._kind(warning): warning for warning in warnings}.items():
            if kind in self._first or len(self._first) < _MOST_WARNINGS:
                self._first.setdefault(kind, (row, warning))
                self._counts[kind] += 1

    def __iter__(self) -> Iterator[str]:
        for kind, (row, warning) in self._first.items():
            where = self._place(row)
            if self._counts[kind] > 1:
                where = f"{self._counts[kind]} {where.partition(' ')[0]}s, first in {where}"
            yield f"Warning in {where}: {warning}"


class Import:
    """`judge` reads the whole file and keeps its entries in a temporary file; only `commit` takes the write lock.

    `defaults` are options of `check` for the rows that leave them empty. Without a log it can only judge. With
    `apart`, each row is judged by itself, whatever the log and the other rows hold of its part.
    """

    def __init__(
        self,
        log: "Log | None",
        path: Path,
        layout: TableOptions,
        defaults: Options,
        settings: Settings,
        more: tuple[Column, ...] = (),
        *,
        twice: Twice | None = None,
        apart: bool = False,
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
        self._judge, self._latest = RowJudge(), self._now + timedelta(days=1)
        self._inspector = lru_cache(maxsize=256)(self._new_inspector)
        self._lot, self._twice, self._apart = defaults.lot, twice or Twice(), apart
        self._joining, self._known = Joining(log, self._twice), KnownRows()
        self._warnings = _Warnings(self.table.place)
        self._stated = Stated(log, defaults, self.table)
        self._limits, self._unused = Comparison(self.table), Unused(self.table)
        self._prefix = self._fix = ""
        self._problems: list[Problem] = []
        self._to_remember: Remembered | None = None
        self._superseding: dict[int, Superseding] = {}  # by the row's place among those that are logged
        self._last_import = self._newest_import()
        self._verdicts: Counter[Verdict] = Counter()
        self._without_pitch = 0
        self._equipment: set[tuple[Used, ...]] = set()
        self._spool = Spool()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._spool.close()

    @property
    def notes(self) -> list[str]:
        notes = []
        if self.table.ignored:
            notes.append(f"{self.table.ignoring} Name one with --map 'Heading=name'.")
        if self._without_pitch and self.table.matched.keys() & PITCH_SOURCES:
            notes.append(
                f"No pitch diameter is given in {counted(self._without_pitch, 'row')}. A verdict covers only what its "
                "row holds, unless a plan requires more."
            )
        if self._prefix and self._verdicts:
            notes.append(f"The parts are other parts, so their names begin with {self._prefix!r}.")
            if self.table.counts_parts and not self._twice.other_parts:
                notes.append(
                    f"If they are the log's parts of those numbers, give --map '{self.table.matched['part']}=part'."
                )
        counting = [*self._stated.notes, *self._known.notes, *self._joining.notes]
        notes += self._unused.notes
        return [*self._rows.notes, *self.table.notes, *notes, *self._limits.notes, *counting, *self._warnings]

    @property
    def could_define(self) -> bool:
        """Whether the sheet has limits for a characteristic that is not judged."""
        return self._limits.has_unknown

    @property
    def outcome(self) -> Imported:
        about = self._name, self.table.sha256, dict(self._verdicts), self.table.matched
        return Imported(*about, tuple(self._known.imports), self._prefix, self._to_remember, self.table.extent)

    def already(self) -> Repeated | None:
        """If the log has this very file. Raises if its rows are not in the opened lot that they are meant for."""
        log = self._log
        record = (
            whole_import(log, self.table.sha256, self.table.extent) if log and not self._twice.other_parts else None
        )
        if log is None or record is None:
            return None
        before, fix = payload_of(record, Imported), how_to_void(record.sequence)
        when = f"This file was imported on {clock.local(record.at)} as {before.file} ({before.summary})"
        lot = find_lot(log, self._lot)
        if lot and not any(log.select(widened(log, replace(rows_of(record), lot=lot.name)), limit=1)):
            raise Repeated(
                f"{when}, but not into lot {lot.name}. If that was a mistake, {fix} and import it again. If these are "
                "other parts with the same readings, give --other-parts.",
                record.sequence,
            )
        return Repeated(f"{when}. Nothing is added. To import it differently, first {fix}.", record.sequence)

    def judge(self, progress: Progress) -> None:
        if doubt := self.table.doubt_about_headings:
            raise BadRows(self._name, [Problem(self.table.first_row - 1, "", doubt)], "Say what its columns are.")
        if self._log and not self._apart:
            self._known.find(self._log, self._rows, self._name, self._twice.other_parts)
        self._prefix = next((about.prefix for about in self._known.imports.values() if about.prefix), "")
        if not self._prefix and (self._twice.other_parts or self._numbers_are_taken()):
            self._prefix = free_prefix(self._log, self._name)
        rows = self.table.rows(progress)
        while len(self._problems) < MOST_PROBLEMS and (batch := list(islice(rows, _BATCH))):
            entries = self._entries_of(batch)
            if not self._problems:
                self._spool.add(entries)
        self._stated.require_agreement()
        if not self._problems:
            self._review_the_rest()
        if self._problems:
            self._warnings = _Warnings(self.table.place)
            raise BadRows(self._name, self._problems[:MOST_PROBLEMS], self._fix)
        self._to_remember = self._rows.to_remember

    def _review_the_rest(self) -> None:
        credited = {piece.id for used in self._equipment for piece in used}
        others = {key(piece.id) for piece in self._register if piece.id not in credited}
        for number, warning in self._unused.review(self._known.numbers, lambda id: bool(others) and key(id) in others):
            self._warnings.add(number, (warning,))
        if self._unused.problems:
            self._problems, self._fix = self._unused.problems, "Say what these cells are."

    def _numbers_are_taken(self) -> bool:
        """Running numbers begin anew on every sheet, so they join no parts that the log has."""
        if self._log and self.table.counts_parts and not (self._apart or self._twice.supersede):
            for row in self.table.rows():
                with suppress(InputError):  # the row is refused when it is judged
                    job = self._inspector(self._rows.cells_of_the_job(row)).job
                    is_new = "part" in row.values and row.number not in self._known.numbers
                    if is_new and self._joining.holds(job, row.values["part"]):
                        return True
        return False

    def entries(self) -> Iterator[Entry]:
        return iter(self._spool)

    def commit(self, progress: Progress) -> Record | None:
        """Log what `judge` found. None if the log has every row, or someone imported the same file meanwhile."""
        log, total, operator = self._log, self._verdicts.total(), self._operator
        if log is None:
            raise RuntimeError("This import has no log.")
        with log.writing():
            if not total or self.already():
                return None
            self._joining.require_unchanged(log)
            if self._known.imports and self._newest_import() != self._last_import:
                raise InputError("Another file was imported while this one was read. Import it again.")
            about, sha256 = self.outcome, self.table.sha256
            record = log.append(entry(RecordKind.IMPORT, about, at=self._now, subject=sha256, operator=operator))
            log.extend(self.entries(), lambda done: progress(done, total))
            for place, withdrawn in self._superseding.items():
                withdrawn.write(log, operator, record.sequence + place)
        return record

    def logged(self, record: Record) -> Iterator[Logged]:
        """The inspections that `commit` wrote."""
        return inspections(self._log, rows_of(record)) if self._log else iter(())

    def _newest_import(self) -> Record | None:
        newest = self._log.select(Filter((RecordKind.IMPORT,)), newest_first=True, limit=1) if self._log else iter(())
        return next(newest, None)

    def _entries_of(self, rows: list[Row]) -> list[Entry]:
        """Each step goes through all of the rows, which is a third faster than each row through all of the steps."""
        problems: list[Problem] = []
        for row in rows:
            problems += row.problems
            self._stated.add(row)
        sound = [(row, None) for row in rows if not row.problems and row.number not in self._known.numbers]
        measured = self._step(lambda row, _: self._measured(row), sound, problems)
        judged = self._step(self._judged, measured, problems)
        joined = self._step(self._joined, judged, problems)
        entries = self._step(self._entry, joined, problems)
        self._problems += sorted(problems, key=lambda problem: problem.row)
        return [entry for _, entry in entries]

    def _step(
        self, work: Callable[[Row, A], B], rows: list[tuple[Row, A]], problems: list[Problem]
    ) -> list[tuple[Row, B]]:
        """A row that is refused adds to the `problems`, and goes no further."""
        done = []
        for row, before in rows:
            try:
                done.append((row, work(row, before)))
            except GivenTwice as error:
                problems.append(self.table.problem(row.number, "part", str(error)))
                self._fix = error.ways_on
            except _Slips as slips:
                problems += slips.problems
            except InputError as error:
                problems.append(self.table.problem(row.number, self._rows.blame(row, error), str(error)))
        return done

    def _measured(self, row: Row) -> tuple[Inspector, Measurements]:
        inspector = self._inspector(self._rows.cells_of_the_job(row))
        measured = self._rows.measurements(row, inspector.job.thread)
        if (at := self._time_of(row)) > self._latest:
            raise InputError(
                f"It is measured at a time in the future, {at:%Y-%m-%d}. Check the order of day and month."
            )
        return inspector, measured

    def _time_of(self, row: Row) -> datetime:
        at: datetime = row.values.get("measured_at", self._now)
        return at

    def _judged(self, row: Row, taken: tuple[Inspector, Measurements]) -> tuple[Inspector, Inspection]:
        inspector, measured = taken
        thread, origin = inspector.job.thread, Origin(self._name, self.table.sha256, row.number)
        inspection = self._judge.judge(inspector, row, measured, self._time_of(row), origin)
        if inspection.evaluation.verdict is not Verdict.PASS and (slips := self._rows.slips(row, thread)):
            raise _Slips(slips)
        self._limits.add(thread, row.limits)
        self._equipment.add(inspection.equipment)
        self._unused.add(row, thread, inspection.evaluation)
        self._without_pitch += not (measured.over_wires or measured.centres or measured.pitch_diameter)
        return inspector, inspection

    def _joined(self, row: Row, judged: tuple[Inspector, Inspection]) -> _Joined:
        inspector, inspection = judged
        job, part, withdrawn = inspector.job, row.values.get("part", ""), None
        if not self._apart and (part or job.lot_opened):
            part = self._prefix + (part or unnamed_part(self.table.sha256, row.number))
            part, inspection, withdrawn = self._joining.join(job, part, row.number, inspection)
        self._verdicts[inspection.evaluation.verdict] += 1
        if warnings := inspection.warnings:
            self._warnings.add(row.number, warnings)
        if withdrawn:
            self._superseding[self._verdicts.total()] = withdrawn
        return inspector, inspection, part, withdrawn.last_whole if withdrawn else None

    def _entry(self, row: Row, joined: _Joined) -> Entry:
        inspector, inspection, part, withdraws = joined
        return inspector.entry(self._judge.half_encoded(inspection), part, self._time_of(row), withdraws)

    def _new_inspector(self, cells: Cells) -> Inspector:
        job = self._rows.job(cells)
        if not self._apart:
            self._joining.enter(job)
        return Inspector(self._log, job, self._register)
