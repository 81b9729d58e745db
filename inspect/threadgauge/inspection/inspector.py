"""From one part's measurements to its committed record: the one write that the bench, `check` and `import` share."""

from collections.abc import Collection, Mapping
from datetime import date, datetime
from functools import cache
from typing import TYPE_CHECKING

from msgspec import Struct, field
from msgspec.structs import replace

from threadgauge import __version__
from threadgauge.errors import InputError
from threadgauge.inspection import equipping
from threadgauge.inspection.job import Job
from threadgauge.inspection.twins import standing_names, twin_among, with_twin
from threadgauge.inspection.voiding import superseding
from threadgauge.ledger.equipment import BARRED, Equipment, Register
from threadgauge.ledger.lot_state import LotState, parts_named, standing_of
from threadgauge.ledger.records import Inspection, Logged, Origin, RecordKind, Used, entry, logged, new_id
from threadgauge.ledger.standing import Parts, Standing, share_of
from threadgauge.local import clock
from threadgauge.metrology.coverage import completed, outcomes
from threadgauge.metrology.judge import RULES, Judge, shared_judge
from threadgauge.metrology.readings import PITCH_SOURCES, Measurements
from threadgauge.metrology.results import Evaluation, Place, Verdict
from threadgauge.options import unused
from threadgauge.standards import Name
from threadgauge.text import counted
from threadgauge_db import Entry, Record

if TYPE_CHECKING:
    from threadgauge_db.log import Log


class Judged(Struct):
    """A part that is judged but not yet logged. Committing it again after an error never logs it twice."""

    inspection: Inspection
    part: str
    at: datetime
    through: int = 0  # the log's last record when the register was read for it
    id: str = field(default_factory=new_id)
    tried: bool = False  # a commit may have gone through, and only its answer been lost
    shown: Collection[int] = ()  # the only records that it may supersede, where a person chose them


class Setting(Struct, frozen=True):
    """What is the same for all parts of a job that are measured in the same way on one day."""

    judge: Judge
    used: tuple[Used, ...]
    override: str
    remarks: tuple[str, ...]


class Inspector:
    """Judges and logs the parts of one job. Without a log it can only judge."""

    def __init__(self, log: "Log | None", job: Job, register: Register | None = None) -> None:
        self.log, self.job = log, job
        self.register = register or Register(log)
        self._gate = equipping.Gate(self.register)
        self.lot: LotState | None = None
        self._judges: dict[tuple[Equipment, ...], Judge] = {}
        self._unused = cache(self._idle_options)

    def follow_lot(self) -> LotState | None:
        """Bring the opened lot's state up to date, with what other benches logged too."""
        if self.log and self.job.lot_opened:
            self.lot = self.lot.follow(self.log) if self.lot else LotState.read(self.log, self.job.lot)
        return self.lot

    def equipment(self, names: tuple[str, ...], day: date) -> tuple[Used, ...]:
        """The job's equipment and these instruments as they stand on a day. Raises if any of it may not be used."""
        used = self._gate.usable(self.job, names, day)
        equipping.setup_with(self.job, self.register, equipping.entries(self.register, used, day))
        return used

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
        """Judge one part's readings by themselves. With a `reason` they will supersede what they measure again."""
        job, at = self.job, at or clock.now()
        measured, names, simulated = equipping.credited(job, self.register, measured)
        setting = self.setting(measured, names, at.astimezone().date(), imported=imported is not None)
        inspection = self.inspection(setting, setting.judge.evaluate(measured), note, imported)
        own = replace(inspection, simulated=simulated, reason=reason.strip(), remarks=remarks + setting.remarks)
        return Judged(own, part.strip(), at, self.register.through)

    def setting(self, measured: Measurements, names: tuple[str, ...], day: date, *, imported: bool) -> Setting:
        """For readings that are credited to the instruments of these `names`. Raises if equipment may not be used."""
        job = self.job
        used: tuple[Used, ...] = ()
        registered: tuple[Equipment, ...] = ()
        remarks: tuple[str, ...] = ()
        if names or job.equipment:
            used = self._gate.usable(job, names, day, imported=imported)
            registered = equipping.entries(self.register, used, day)
            remarks = equipping.remarks_on(job, registered, measured, day)
        if registered not in self._judges:
            setup = equipping.setup_with(job, self.register, registered)
            self._judges[registered] = shared_judge(job.thread, setup, job.needs, job.kind_stated)
        override = job.override if job.override and any(piece.state in BARRED for piece in used) else ""
        remarks += equipping.on_the_clock(self.register) + self._other_method(measured)
        if job.lot_like:
            remarks += (f"{job.lot} is only a label, and does not count in the lot {job.lot_like}. Is that one meant?",)
        remarks += self._unused(unused.sources_of(measured), bool(override))
        return Setting(self._judges[registered], used, override, remarks)

    def inspection(self, setting: Setting, evaluation: Evaluation, note: str, imported: Origin | None) -> Inspection:
        job = self.job
        return Inspection(
            evaluation,
            job.station,
            __version__,
            job.article,
            job.plan_version,
            setting.used,
            setting.override,
            imported=imported,
            note=note,
            remarks=setting.remarks,
            format=RULES,
        )

    def _idle_options(self, sources: tuple[str, ...], overridden: bool) -> tuple[str, ...]:
        job = self.job
        return unused.in_judging(job.asked - {"override"} if overridden else job.asked, job.thread, job.setup, sources)

    def _other_method(self, measured: Measurements) -> tuple[str, ...]:
        """A method that was only the plan's default does not bind."""
        check = self.job.plan.check(Name.PITCH_DIAMETER) if self.job.plan else None
        if (
            not check
            or check.need.source
            or measured.taken(check.source)
            or not any(map(measured.taken, PITCH_SOURCES))
        ):
            return ()
        return (f"The pitch diameter was not measured with {check.method}, which is the plan's usual method.",)

    def preview(self, judged: Judged) -> tuple[Inspection, Standing]:
        """The inspection and the part's standing as `commit` would leave them."""
        before = self._standing(judged, None)
        inspection = self._joined(judged, before)
        last = max(before.shares, default=0)
        return inspection, before.without(dict(inspection.superseded)).with_share(last + 1, share_of(inspection))

    def entry(self, inspection: Inspection, part: str, at: datetime, withdraws: int | None, id: str = "") -> Entry:
        job = self.job
        return entry(
            RecordKind.INSPECTION,
            inspection,
            at=at,
            id=id,
            lot=job.lot,
            part=part,
            designation=job.thread.designation,
            supplier=job.supplier,
            operator=job.operator,
            verdict=str(inspection.evaluation.verdict),
            equipment=f"|{'|'.join([piece.id for piece in inspection.equipment])}|" if inspection.equipment else "",
            withdraws=withdraws,
        )

    def commit(self, judged: Judged, unnamed: int | None = None) -> Logged:
        """Log a judged part. Only when this returns may its verdict be shown.

        A part without a name has no records to find, so `unnamed` says which one it supersedes.
        """
        log = self.log
        if log is None:
            raise RuntimeError("This inspector has no log.")
        with log.writing():
            if judged.tried and (found := log.find(judged.id)):
                self.follow_lot()
                return logged(found)
            before = self._standing(judged, unnamed)
            if self.lot:
                require_room(self.lot, judged.inspection.simulated, new_parts=0 if before.shares else 1)
            inspection = self._joined(judged, before)
            written = self._write(log, judged, inspection, before)
        if self.lot:
            for record in written:
                self.lot.add(record, inspection)
        return Logged(written[0], inspection)

    def _joined(self, judged: Judged, before: Standing) -> Inspection:
        names: list[str] = []
        if self.lot:
            names = self.lot.parts.named_alike(before.part)
        elif self.log and self.job.lot and before.part:
            names = standing_names(self.log, self.job.lot)
        return with_twin(joined(judged.inspection, before, judged.shown), before.part, twin_among(names, before.part))

    def _standing(self, judged: Judged, unnamed: int | None) -> Standing:
        """Of the part that this inspection joins, under the name that the log has for it."""
        log, job, part = self.log, self.job, judged.part
        parts: Parts
        if lot := self.follow_lot():
            parts, part = lot.parts, part or lot.next_part
        elif log and unnamed and not part and (record := log.get(unnamed)):
            return standing_of(log, record)
        else:
            parts = parts_named(log, job.lot, part) if log and part else Parts()
        return parts.find(
            part, job.thread.designation, judged.inspection.simulated, job.article, job.supplier, job.thread.product
        )

    def _write(self, log: "Log", judged: Judged, inspection: Inspection, before: Standing) -> list[Record]:
        """The inspection's record, and one for each further record that it supersedes, whole or in part."""
        withdrawn = superseding(log, inspection, before)
        own = log.append(self.entry(inspection, before.part, judged.at, withdrawn.last_whole, judged.id))
        equipping.require_unchanged(log, inspection.equipment, judged.through, own)
        judged.tried = True
        return [own, *withdrawn.write(log, self.job.operator, own.sequence)]


def joined(inspection: Inspection, before: Standing, shown: Collection[int] = ()) -> Inspection:
    """An inspection as one of its part's: what that has already is not missing, and measuring again is never silent."""
    if not (before.shares or before.waiver.names or inspection.reason):
        return inspection
    evaluation = inspection.evaluation
    again = before.measured_again(outcomes(evaluation))
    if inspection.reason and shown and again.keys().isdisjoint(shown):
        late = f"It was measured again ({inspection.reason}), but what it was to supersede no longer stands."
        inspection = replace(inspection, reason="", remarks=(*inspection.remarks, late))
    if inspection.reason:
        unseen = {sequence: places for sequence, places in again.items() if shown and sequence not in shown}
        again = {sequence: places for sequence, places in again.items() if sequence not in unseen}
        if not again:
            lacks = "no standing record"
            if before.shares:
                lacks += " that these readings measure again. Give the same positions or as many readings, or void it"
            raise InputError(f"There is nothing to supersede: part {before.part or '(unnamed)'} has {lacks}.")
        inspection = replace(inspection, superseded=tuple(again.items()))
        before, again = before.without(again), unseen
    inspection = with_earlier(inspection, before.done(evaluation.needs, inspection.article))
    earlier = {f"record {sequence}": False for sequence in again}
    earlier |= {f"record {sequence}": True for sequence, _ in before.failures}
    if not earlier:
        return inspection
    return replace(inspection, remarks=(measured_before(before.part, earlier), *inspection.remarks))


def with_earlier(inspection: Inspection, done: Collection[Place]) -> Inspection:
    """What the part's earlier records have `done` is not missing from this one."""
    if done and any(result.verdict is Verdict.INCOMPLETE for result in inspection.evaluation.results):
        return replace(inspection, evaluation=completed(inspection.evaluation, done))
    return inspection


def measured_before(part: str, failed_at: Mapping[str, bool]) -> str:
    """`failed_at` names each earlier measurement, oldest first, with whether it failed."""
    named = f"Part {part}" if part else "The part"
    if failures := [where for where, failed in failed_at.items() if failed]:
        return (
            f"{named} failed before ({failures[-1]}). That FAIL stands until someone supersedes or voids it, "
            "with name and reason."
        )
    return f"{named} was measured before ({list(failed_at)[-1]})."


def require_open(state: LotState) -> None:
    if closing := state.lot.closing:
        raise InputError(f"Lot {state.name} is closed ({closing.disposition}). Reopen it to add parts.")


def require_room(state: LotState, simulated: bool, new_parts: int) -> None:
    """A lot is open, wholly simulated or wholly real, and holds no more parts than were delivered."""
    require_open(state)
    held, quantity = len(state.standings), state.lot.delivery.quantity
    if (held or state.lot.simulated) and simulated != state.simulated:
        own, other = ("real", "simulated") if simulated else ("simulated", "real")
        raise InputError(f"Lot {state.name} is of {own} parts, and this one is {other}. Open another lot for it.")
    if new_parts and held + new_parts > quantity:
        raise InputError(
            f"Lot {state.name} is a delivery of {counted(quantity, 'part')}, and this makes it {held + new_parts}. "
            "To measure a part again, give its name. If the quantity is wrong, use `threadgauge lot amend`."
        )
