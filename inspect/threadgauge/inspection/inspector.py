"""From one part's measurements to its committed record: the one write that the bench, `check` and `import` share."""

from collections.abc import Mapping
from datetime import date, datetime
from typing import TYPE_CHECKING

from msgspec import Struct, field
from msgspec.structs import replace

from threadgauge import __version__
from threadgauge.errors import InputError
from threadgauge.inspection.job import Job
from threadgauge.ledger.equipment import BARRED, Equipment, EquipmentKind, Register
from threadgauge.ledger.lots import Tally
from threadgauge.ledger.records import Inspection, Logged, Origin, RecordKind, Used, Void, entry, logged, new_id
from threadgauge.local import clock
from threadgauge.metrology.judge import Judge, shared_judge
from threadgauge.metrology.options import parse_setup
from threadgauge.metrology.readings import LENGTHS, Measurements
from threadgauge.metrology.results import Verdict
from threadgauge.units import Unit, convert
from threadgauge_db import Entry, Filter

if TYPE_CHECKING:
    from threadgauge_db.log import Log


class OutOfCalibration(InputError):
    """Equipment is past its date, failed or retired, and nobody has overridden that."""


class Judged(Struct):
    """A part that is judged but not yet logged. Committing it again after an error never logs it twice."""

    inspection: Inspection
    part: str
    at: datetime
    id: str = field(default_factory=new_id)
    tried_after: int | None = None  # the end of the log at the first attempt to commit


class Inspector:
    """Judges and logs the parts of one job. Without a log it can only judge."""

    def __init__(self, log: "Log | None", job: Job, register: Register | None = None) -> None:
        self.log, self.job = log, job
        self.register = register or Register(log)
        self.tally: Tally | None = None
        self._judges: dict[tuple[Equipment, ...], Judge] = {}

    def follow_lot(self) -> Tally | None:
        """Bring the lot's tally up to date, with what other benches logged too."""
        if self.tally:
            self.tally.refresh()
        elif self.log and self.job.lot_opened:
            self.tally = Tally(self.log, self.job.lot)
        return self.tally

    def equipment(self, names: tuple[str, ...], day: date) -> tuple[Used, ...]:
        """The job's equipment and these instruments as they stand on a day. Raises if any of it may not be used."""
        used = {
            piece.id: piece for name in (*names, *self.job.equipment) if (piece := self.register.used(name, day)).id
        }
        barred = [piece for piece in used.values() if piece.state in BARRED]
        if barred and not self.job.override:
            states = " and ".join(
                f"{piece.id} is {piece.state}" + (f" (due {piece.due})" if piece.state == "overdue" else "")
                for piece in barred
            )
            raise OutOfCalibration(
                f"{states}, so no part is judged with it. Record its calibration, use other equipment, "
                "or override with a reason (--override), which is logged and reported."
            )
        return tuple(used.values())

    def judge(
        self,
        measured: Measurements,
        part: str = "",
        *,
        at: datetime | None = None,
        note: str = "",
        reason: str = "",
        remarks: tuple[str, ...] = (),
        imported: Origin | None = None,
    ) -> Judged:
        """Judge one part. With a `reason` it will supersede the part's standing records."""
        job, at = self.job, at or clock.now()
        measured, names, simulated = self._credited(measured)
        used: tuple[Used, ...] = ()
        registered: tuple[Equipment, ...] = ()
        if names or job.equipment:
            day = at.astimezone().date()
            used = self.equipment(names, day)
            registered = tuple(item for piece in used if (item := self.register.on(piece.id, day)))
        if registered not in self._judges:
            self._judges[registered] = self._judge_with(registered)
        inspection = Inspection(
            self._judges[registered].evaluate(measured),
            job.station,
            __version__,
            job.article,
            job.plan_version,
            used,
            job.override if job.override and any(piece.state in BARRED for piece in used) else "",
            simulated,
            imported,
            reason.strip(),
            note,
            remarks,
        )
        return Judged(inspection, part.strip(), at)

    def _credited(self, measured: Measurements) -> tuple[Measurements, tuple[str, ...], bool]:
        """Give each reading its instrument as the register spells it. Also their names, and if any is simulated."""
        names: dict[str, None] = {}
        simulated = False
        for name in LENGTHS:
            if not (taken := getattr(measured, name)):
                continue
            for number, reading in enumerate(taken):
                simulated = simulated or reading.simulated
                if id := reading.equipment or reading.instrument or self.job.instruments.get(name):
                    known = self.register.find(id)
                    id = known.id if known else id
                    names[id] = None
                    if id != reading.equipment:
                        readings = list(getattr(measured, name))
                        readings[number] = replace(reading, equipment=id)
                        measured = replace(measured, **{name: tuple(readings)})
        return measured, tuple(names), simulated

    def _judge_with(self, registered: tuple[Equipment, ...]) -> Judge:
        """Registered equipment brings its calibrated sizes and its uncertainty, where the job states none."""
        job = self.job
        setup, unit = job.setup, job.thread.unit
        if sum(item.kind is EquipmentKind.WIRES for item in registered) > 1:
            raise InputError("Two wire sets are named. Name only the one in use.")
        for item in registered:
            expanded = None if item.uncertainty is None else convert(item.uncertainty, Unit.MM, unit)
            if item.kind is EquipmentKind.WIRES:
                sizes = setup.wire_sizes or [convert(size, Unit.MM, unit) for size in item.sizes]
                stated = expanded is None or setup.budget.wires is not None
                budget = None if stated or expanded is None else {"wires": expanded / 2}
                setup = parse_setup({"wire_sizes": sizes, "budget": budget}, unit, setup)
            elif item.kind is EquipmentKind.INSTRUMENT and expanded is not None:
                setup = replace(setup, certified=setup.certified | {item.id: expanded})
        return shared_judge(job.thread, setup, job.required, job.kind_stated)

    def entry(self, judged: Judged, part: str, earlier: Mapping[int, Verdict], withdraws: int | None = None) -> Entry:
        """The entry for a part whose standing records are `earlier`. Measuring again is never silent."""
        job, inspection = self.job, judged.inspection
        if earlier and not withdraws:
            failed_at = {f"record {sequence}": verdict is Verdict.FAIL for sequence, verdict in earlier.items()}
            inspection = replace(inspection, remarks=(measured_before(part, failed_at), *inspection.remarks))
        return entry(
            RecordKind.INSPECTION,
            inspection,
            at=judged.at,
            id=judged.id,
            lot=job.lot,
            part=part,
            designation=job.thread.designation,
            supplier=job.supplier,
            operator=job.operator,
            verdict=str(inspection.evaluation.verdict),
            equipment="".join(f"|{piece.id}" for piece in inspection.equipment) + "|" if inspection.equipment else "",
            withdraws=withdraws,
        )

    def commit(self, judged: Judged, unnamed: int | None = None) -> Logged:
        """Log a judged part. Only when this returns may its verdict be shown.

        A part without a name has no records to find, so `unnamed` says which one it supersedes.
        """
        log, job = self.log, self.job
        if log is None:
            raise RuntimeError("This inspector has no log.")
        with log.writing():
            if judged.tried_after is not None:  # the commit may have gone through and only its answer been lost
                for record in log.select(Filter(lot=job.lot, after=judged.tried_after)):
                    if record.id == judged.id:
                        return logged(record)
            tally = self.follow_lot()
            if tally:
                require_open(tally)
            part = judged.part or (tally.next_part if tally else "")
            earlier = dict(tally.standing.get(part, {})) if tally else standing(log, job.lot, part)
            superseded = sorted({*earlier, *filter(None, [unnamed])}) if judged.inspection.reason else []
            if judged.inspection.reason and not superseded:
                raise InputError(f"There is nothing to supersede: part {part or '(unnamed)'} has no standing record.")
            record = log.append(self.entry(judged, part, earlier, superseded.pop() if superseded else None))
            if judged.tried_after is None:
                judged.tried_after = record.sequence - 1
            for sequence in superseded:
                void(log, sequence, job.operator, judged.inspection.reason)
        if tally:
            tally.add(record)
            tally.standing[part] = {n: verdict for n, verdict in tally.standing[part].items() if n not in superseded}
        return logged(record)


def require_open(tally: Tally) -> None:
    if closing := tally.lot.closing:
        raise InputError(f"Lot {tally.name} is closed ({closing.disposition}). Reopen it to add parts.")


def standing(log: "Log", lot: str, part: str) -> dict[int, Verdict]:
    where = Filter(kinds=(RecordKind.INSPECTION,), lot=lot, part=part, standing=True)
    return {record.sequence: Verdict(record.verdict) for record in log.select(where)} if part else {}


def measured_before(part: str, failed_at: Mapping[str, bool]) -> str:
    """`failed_at` names each earlier measurement, oldest first, with whether it failed."""
    if failures := [where for where, failed in failed_at.items() if failed]:
        return (
            f"Part {part} failed before ({failures[-1]}). That FAIL stands until someone supersedes or voids it, "
            "with name and reason."
        )
    return f"Part {part} was measured before ({list(failed_at)[-1]})."


def void(log: "Log", sequence: int, operator: str, reason: str) -> int:
    """Withdraw an inspection. It stays in the log, and reports show who voided it and why."""
    if not reason.strip():
        raise InputError("A void needs a reason (--reason).")
    with log.writing():
        record = log.get(sequence)
        if record is None or record.kind != RecordKind.INSPECTION:
            raise InputError(f"Record {sequence} is not an inspection. `threadgauge log list` shows their numbers.")
        if record.withdrawn_by:
            raise InputError(f"Record {sequence} was already withdrawn, by record {record.withdrawn_by}.")
        same = {name: getattr(record, name) for name in ("lot", "part", "designation", "supplier")}
        return log.append(
            entry(RecordKind.VOID, Void(reason.strip()), operator=operator, withdraws=sequence, **same)
        ).sequence
