"""Judge and log a table, one part a row: all of it or nothing."""

import tempfile
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from datetime import timedelta
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import msgspec
from msgspec import Struct

from threadgauge.errors import DesignationError, InputError
from threadgauge.inspection.inspector import Inspector, measured_before, require_open, standing
from threadgauge.inspection.job import job_for_options
from threadgauge.ledger.equipment import Register
from threadgauge.ledger.lots import Lot, Tally, find_lot
from threadgauge.ledger.records import Logged, Origin, RecordKind, entry, inspections, payload_of
from threadgauge.local import clock
from threadgauge.local.settings import Settings
from threadgauge.metrology.options import parse_measurements
from threadgauge.metrology.readings import Measurements, Reading
from threadgauge.metrology.results import Verdict
from threadgauge.tables import IMPORT_COLUMNS, Problem, Row, Table, TableOptions
from threadgauge.text import counted
from threadgauge_db import Entry, Filter, Record

if TYPE_CHECKING:
    from threadgauge_db.log import Log

Progress = Callable[[int, int], None]

MOST_PROBLEMS = 1000
_BATCH = 500
_READINGS = {
    "over_wires": "over_wires",
    "centres": "centres",
    "pitch_diameter": "pitch_diameter",
    "major_diameter": "major",
    "minor_diameter": "minor",
}
_PITCH = {"over_wires", "centres", "pitch_diameter"}
_FINDINGS = ("pitch_error", "half_angles", "go", "no_go", "visual")
_OF_THE_PART = {"part", "measured_at", "note", "flank_positions", *_READINGS, *_FINDINGS}
_OF_AN_EXPORT = {"record", "status", "marks"}
_YES_NO = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "oui", "vrai", "ja", "wahr"), True),
    **dict.fromkeys(("no", "n", "false", "0", "non", "faux", "nein", "falsch"), False),
}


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
        rows = f"{'At least ' * (len(problems) >= MOST_PROBLEMS)}{counted(count, 'row')}"
        self.headline = f"{rows} of {name} cannot be judged, so nothing was imported. Correct the file and try again."
        super().__init__("\n".join([self.headline, *map(str, problems)]))


class Import:
    """`judge` reads the whole file and keeps its entries in a temporary file; only `commit` takes the write lock.

    `defaults` are options of `check` for the rows that leave them empty. Without a log it can only judge.
    """

    def __init__(
        self, log: "Log | None", path: Path, options: TableOptions, defaults: Mapping[str, Any], settings: Settings
    ) -> None:
        self.table = Table(path, IMPORT_COLUMNS, options)
        if _OF_AN_EXPORT.issubset(self.table.ignored):
            raise InputError(
                f"{path.name} is an export from threadgauge. Imported, its voided and simulated rows would count as "
                "real measurements. Open the log itself with --db, or move it with `threadgauge log copy`."
            )
        self._log, self._name, self._settings = log, path.name.encode(errors="replace").decode(), settings
        self._defaults = {**defaults, "operator": settings.who(defaults.get("operator"))}
        self._register, self._now = Register(log), clock.now()
        self._inspector = lru_cache(maxsize=256)(self._new_inspector)
        self._of_the_job = [name for name in self.table.matched if name not in _OF_THE_PART]
        self._lots: dict[str, Lot | None] = {}
        self._in_log: dict[str, set[str]] = {}  # the parts that each lot has already
        self._in_file: dict[str, dict[str, int]] = {}  # the last row of each part; negative for a FAIL, which stands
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
        ignored = ", ".join(self.table.ignored)
        notes = [f"Ignored columns: {ignored}. Name one with --map 'Heading=name'."] * bool(ignored)
        if self._without_pitch and not _PITCH.isdisjoint(self.table.matched):
            notes.append(
                f"No pitch diameter is given in {counted(self._without_pitch, 'row')}. A verdict covers only what its "
                "row holds, unless the plan of an opened lot requires more."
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
                problems.append(Problem(row.number, self._blame(row, error), str(error)))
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
            opened = set(log.distinct("subject", Filter(kinds=(RecordKind.LOT,))))
            for name in opened & self._lots.keys():
                if find_lot(log, name) != self._lots[name]:
                    raise InputError(f"Lot {name} was opened or closed while the file was read. Import it again.")
            operator = self._defaults["operator"]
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

    def _entry(self, row: Row) -> Entry:
        values = row.values
        shared = [(name, values[name]) for name in self._of_the_job if name in values]
        inspector = self._inspector(tuple(shared))
        job = inspector.job
        unit = job.thread.unit
        fields: dict[str, Any] = {
            field: (Reading(cell[0], cell[1] or unit),)
            for name, field in _READINGS.items()
            if (cell := values.get(name))
        }
        if "flank_positions" in values:
            fields["flank_positions"] = tuple(Reading(size, own or unit) for size, own in values["flank_positions"])
        if values.keys().isdisjoint(_FINDINGS):
            measured = Measurements(**fields)
        else:
            measured = parse_measurements(fields | {name: _typed(values.get(name)) for name in _FINDINGS}, unit)
        at = values.get("measured_at", self._now)
        if at is not self._now and at - self._now > timedelta(days=1):
            raise InputError(
                f"It is measured at a time in the future, {at:%Y-%m-%d}. Check the order of day and month."
            )
        # A lot counts parts by name, so in an opened one every row needs its own.
        part = values.get("part") or (f"{self.table.sha256[:6]}-{row.number}" if job.lot_opened else "")
        judged = inspector.judge(
            measured,
            at=at,
            note=values.get("note", ""),
            remarks=self._earlier(job.lot, part) if part else (),
            imported=Origin(self._name, self.table.sha256, row.number),
        )
        verdict = judged.inspection.evaluation.verdict
        self._verdicts[verdict] += 1
        self._without_pitch += _PITCH.isdisjoint(fields)
        if part and self._in_file[job.lot].get(part, 0) >= 0:
            self._in_file[job.lot][part] = -row.number if verdict is Verdict.FAIL else row.number
        return inspector.entry(judged, part, {})

    def _earlier(self, lot: str, part: str) -> tuple[str, ...]:
        if lot not in self._in_file:
            self._in_file[lot] = {}
            self._in_log[lot] = set(self._log.distinct("part", Filter(lot=lot))) if self._log else set()
        row = self._in_file[lot].get(part)
        if row is None and part not in self._in_log[lot]:
            return ()
        logged = standing(self._log, lot, part) if self._log and part in self._in_log[lot] else {}
        earlier = {f"record {sequence}": verdict is Verdict.FAIL for sequence, verdict in logged.items()}
        if row:
            earlier[f"row {abs(row)} of this file"] = row < 0
        return (measured_before(part, earlier),) if earlier else ()

    def _new_inspector(self, cells: tuple[tuple[str, Any], ...]) -> Inspector:
        options = self._defaults | {name: _typed(value) for name, value in cells}
        if "wire_set" in options:
            options["equipment"] = [*options.get("equipment", ()), options.pop("wire_set")]
        for name in ("worn", "one_wire"):
            if isinstance(word := options.get(name), str):
                if word.lower() not in _YES_NO:
                    raise InputError(f"The {name.replace('_', ' ')} value {word!r} is unknown. Write yes or no.")
                options[name] = _YES_NO[word.lower()]
        name = options.get("lot", "").strip()
        if name not in self._lots:
            self._lots[name] = find_lot(self._log, name) if self._log else None
        lot = self._lots[name]
        if self._log and lot and lot.closing:
            require_open(Tally(self._log, name))
        job = job_for_options(options.get("designation", ""), options, self._settings, lot)
        return Inspector(self._log, job, self._register)

    def _blame(self, row: Row, error: InputError) -> str:
        """The heading of the column that a message is about, as far as its words tell."""
        matched, message = self.table.matched, str(error).lower()
        if isinstance(error, DesignationError) and "designation" in matched:
            return matched["designation"]
        places = {name: message.find(_READINGS.get(name, name).replace("_", " ")) for name in matched if name != "part"}
        named = sorted((name for name in places if places[name] >= 0), key=places.__getitem__)
        return next((matched[name] for name in (*named, *_READINGS) if name in row.values), "")


def _typed(value: Any) -> Any:
    """A cell as the text of an option. A length keeps its unit."""
    if not isinstance(value, tuple):
        return value
    if isinstance(value[0], tuple):
        return [_typed(item) for item in value]
    if len(value) == 2 and (value[1] is None or isinstance(value[1], str)):
        return f"{value[0]:f} {value[1] or ''}"
    return value
