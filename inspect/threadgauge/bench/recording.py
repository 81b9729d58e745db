"""The log's side of a sitting in which each part becomes one record."""

from datetime import datetime
from typing import TYPE_CHECKING

from msgspec import Struct
from msgspec.structs import replace

from threadgauge.bench.machine import Sitting, events
from threadgauge.bench.machine.effects import Save
from threadgauge.bench.machine.state import Again, Receipt, Replanned
from threadgauge.bench.progress import progress_of
from threadgauge.bench.resuming import asks_the_same
from threadgauge.bench.retaking import Repairs
from threadgauge.bench.steps import measurements_of, rounds_of, spare_steps, steps_of
from threadgauge.errors import InputError
from threadgauge.inspection.equipping import OutOfCalibration, RegisterChanged
from threadgauge.inspection.inspector import Inspector, Judged, require_open
from threadgauge.inspection.job import Job, Proposal, job_for, job_for_plan
from threadgauge.inspection.planning import (
    make_plan,
    misplaced_product,
    options_of,
    quick_plan,
    require_flutes,
    validate,
)
from threadgauge.ledger.lot_state import parts_named, standing_of
from threadgauge.ledger.lots import find_lot
from threadgauge.ledger.names import key
from threadgauge.ledger.plans import Saved, find_plan
from threadgauge.ledger.records import Logged, RecordKind, new_id, payload_of
from threadgauge.ledger.standing import Standing
from threadgauge.local import clock
from threadgauge.local.settings import Settings
from threadgauge.metrology.results import Verdict
from threadgauge.options import Group, Options, only, overlaid
from threadgauge.standards import Name, Stage
from threadgauge.views.inspections import findings, standing_text
from threadgauge_db import Record

if TYPE_CHECKING:
    from threadgauge_db.log import Log

_UNSETTLED = (Verdict.FAIL, Verdict.INCONCLUSIVE)


def options_named(log: "Log", text: str, settings: Settings, stage: Stage | None = None) -> Options:
    """What a text at the bench stands for: an opened lot, else an article, else a designation at this `stage`."""
    if lot := find_lot(log, text):
        return Options(lot=lot.name)
    saved = find_plan(log, text)
    # A lot without an article leaves its plan under the thread's name. Those options were that lot's own.
    if saved:
        by_thread = key(saved.plan.article) == key(replace(saved.plan, article="").name)
        if not (saved.of_lot and (by_thread or misplaced_product(saved.plan))):
            return Options(article=saved.plan.article)
    return options_of(quick_plan(Options(designation=text, stage=stage), settings))


def sitting_of(job: Job, title: str) -> Sitting:
    assert job.plan
    return Sitting(
        title, job.thread, job.setup, steps_of(job.plan), job.operator, job.override, plan_version=job.plan_version
    )


def _sitting_for_parts(job: Job, title: str) -> Sitting:
    assert job.plan
    sitting = sitting_of(job, title)
    return replace(sitting, steps=sitting.steps + spare_steps(job.plan), rounds=rounds_of(job.plan))


def require_calibrated(inspector: Inspector, sitting: Sitting, settings: Settings) -> None:
    """Raise before anything is measured if equipment that the sitting would use is out of calibration."""
    tools = {tool for step in sitting.steps if step.required for tool in step.tools}
    connected = [c.equipment or s.name for s in settings.instruments for c in s.channels if c.tool in tools]
    inspector.equipment((*connected, *inspector.job.instruments.values()), clock.today())


class PartRecipe(Struct, frozen=True, tag="part"):
    options: Options


class PartRecorder:
    """Making one reads the log. `options` name an opened lot or an article, or else describe a plan."""

    def __init__(self, log: "Log", options: Options, settings: Settings) -> None:
        job = _job_of(log, options, settings)
        assert job.plan
        self.options, self._log, self._inspector = options, log, Inspector(log, job)
        self.recipe, self._settings = PartRecipe(options), settings
        self._repairs = Repairs(self._inspector.register)
        self._tried: tuple[Save, Judged] | None = None
        self._shown: set[int] = set()  # the records that this sitting has put on the screen
        if lot := self._inspector.follow_lot():
            require_open(lot)
        sitting = _sitting_for_parts(job, job.lot or job.article or job.plan.text or job.plan.designation)
        self._versions = {job.plan_version: (sitting, job)}
        self._replanned: Replanned | None = None
        self._replanned_at = clock.now()
        self.opening = events.Begin(sitting, progress_of(lot))
        try:
            require_calibrated(self._inspector, sitting, settings)
        except OutOfCalibration as error:
            self.opening = replace(self.opening, barred=str(error).replace(" (--override)", ""))

    @property
    def planned(self) -> Options:
        """The options that would make this sitting's plan without its lot or article."""
        plan = self._inspector.job.plan
        assert plan
        return replace(overlaid(options_of(plan), only(self.options, Group.EQUIPMENT)), article="")

    @property
    def in_doubt(self) -> bool:
        return self._tried is not None and self._tried[1].tried

    def save(self, save: Save) -> events.Saved:
        """Trying again after an error logs the part exactly once."""
        (part,) = save.parts
        if not (self._tried and self.in_doubt and self._tried[0].parts == save.parts):
            self._tried = None
            self._tried = save, self._judged(save)
        try:
            found = self._inspector.commit(self._tried[1], part.again.record if part.again else None)
        except RegisterChanged:
            self._tried = None
            return self.save(save)
        except InputError:  # the log was reached, and does not have it
            self._tried = None
            raise
        saved = events.Saved(self._receipt(found), progress_of(self._inspector.lot), self._replanned)
        self._tried = None
        return saved

    def follow(self, record: int | None) -> events.LogChanged:
        found = self._log.get(record) if record else None
        withdrawn = record if found and found.withdrawn_by else None
        self._follow_plan()
        self._repairs.look()
        lot, stands = self._inspector.follow_lot(), None
        if found and not withdrawn and (standing := self._standing_of(found)):
            stands = events.Stands(
                found.sequence, standing.verdict, _conforms_so_far(standing), standing_text(standing)
            )
        return events.LogChanged(progress_of(lot), withdrawn, self._replanned, stands)

    def _standing_of(self, record: Record) -> Standing | None:
        if lot := self._inspector.lot:
            return lot.parts.of_record(record.sequence)
        return standing_of(self._log, record) if record.part else None

    def _follow_plan(self) -> None:
        """An article's sitting follows its plan. A lot keeps the one that it was opened with."""
        job = self._inspector.job
        record = self._log.latest(RecordKind.PLAN, job.article) if job.article and not job.lot_opened else None
        if record is None:
            return
        version = payload_of(record, Saved).version
        if version == (self._replanned.version if self._replanned else self.opening.sitting.plan_version):
            return
        changed = f"The plan of {job.article} was changed by {record.operator}."
        self._replanned_at = datetime.fromisoformat(record.logged_at)
        try:
            job = _job_of(self._log, self.options, self._settings)
        except InputError as error:
            why = error.proposed if isinstance(error, Proposal) else str(error)
            self._replanned = Replanned(version, None, f"{changed} {why} Start the article again.")
        else:
            sitting = _sitting_for_parts(job, job.article)
            self._versions[job.plan_version] = sitting, job
            note = f"{changed} Version {job.plan_version} holds for each part that is begun since."
            self._replanned = Replanned(job.plan_version, sitting, note)

    def _judged(self, save: Save) -> Judged:
        """By the plan that held at the part's first reading, even if the bench had not heard of it by then."""
        (part,), inspector = save.parts, self._inspector
        self._follow_plan()
        (sitting, job), remarks, newer = self._versions[save.plan_version], part.remarks, self._replanned
        if newer and newer.version != save.plan_version:
            began = part.taken[0].time or clock.now()
            if began > self._replanned_at and newer.sitting and asks_the_same(sitting, newer.sitting):
                sitting, job = self._versions[newer.version]
            else:
                remarks += (f"It was measured by version {save.plan_version} of the plan, which has a newer one.",)
        if job.plan_version != inspector.job.plan_version:
            self._inspector = inspector = Inspector(self._log, job, inspector.register)
        whole = part.asked is None or set(sitting.required) <= set(part.asked)
        asked = job.asked if whole else frozenset()  # what this record has no use for, the part's others have
        inspector.job = replace(inspector.job, operator=save.operator, override=save.override, asked=asked)
        self._repairs.look()
        self._repairs.require_none_since(inspector.job, sitting.steps, save.parts)
        measured, reason = measurements_of(sitting.steps, part), part.again.reason if part.again else ""
        judged = inspector.judge(measured, part.name, note=part.note, reason=reason, remarks=remarks)
        typed = not any(taken.sender for taken in part.taken)
        lot = inspector.lot if inspector.lot and inspector.lot.standings else inspector.follow_lot()
        if typed and lot and lot.simulated:  # it is wholly so, from its first part on
            judged.inspection = replace(judged.inspection, simulated=True)
        judged.id, judged.tried = save.id or new_id(), save.resumed
        judged.shown = part.again.shown if part.again else ()
        return judged

    def remeasure(self, part: str, reason: str, last: Receipt | None) -> events.Remeasure:
        """Of the part with this name, or else of the `last` one. Raises if it has no record to supersede.

        It also raises, once, to name what did not pass and has not been on this screen.
        """
        if last and not (part or last.part):
            return events.Remeasure("", Again(reason, last.record, last.characteristics, shown=(last.record,)))
        part = part or (last.part if last else "")
        job = self._inspector.job
        parts = parts_named(self._log, job.lot, part)
        found = [parts.find(part, job.thread.designation, simulated, job.article) for simulated in (False, True)]
        if not (has := {name for standing in found for name in standing.measured}):
            raise InputError(f"Part {part or '(unnamed)'} has no record to supersede here. Check its name.")
        self._tell_of_unseen(found)
        doubted = {name for each in found for name, verdict in each.characteristics.items() if verdict in _UNSETTLED}
        if Name.VIRTUAL_PITCH_DIAMETER in doubted:
            doubted.add(Name.PITCH_DIAMETER)
        shown = tuple(sorted(sequence for each in found for sequence in each.shares))
        return events.Remeasure(part, Again(reason, None, tuple(sorted(has)), tuple(sorted(doubted)), shown))

    def _tell_of_unseen(self, standings: list[Standing]) -> None:
        shares = {n: share for each in standings for n, share in each.shares.items() if n not in self._shown}
        told = []
        for sequence, share in sorted(shares.items()):
            results = (
                f"{place.characteristic.label} {outcome.verdict.upper()}"
                for place, outcome in share.outcomes.items()
                if outcome.verdict in _UNSETTLED
            )
            if (what := ", ".join(dict.fromkeys(results))) and (record := self._log.get(sequence)):
                told.append(f"record {sequence} by {record.operator}, {clock.local(record.logged_at)}: {what}")
        self._shown.update(shares)
        if told:
            raise InputError(
                f"This part has what this bench has not shown: {'; '.join(told)}. "
                "To supersede that too, submit again. Esc leaves it."
            )

    def _receipt(self, found: Logged) -> Receipt:
        record, inspection = found.record, found.inspection
        standing = self._standing_of(record)
        verdict = standing.verdict if standing else found.evaluation.verdict
        evaluation = found.evaluation
        unasked = [r for r in evaluation.results if r.verdict is Verdict.INCOMPLETE]  # the bench finishes what it asks
        evaluation = replace(evaluation, results=tuple(r for r in evaluation.results if r not in unasked))
        lines = findings(replace(inspection, evaluation=evaluation), brief=True)
        so_far = standing is not None and _conforms_so_far(standing)
        if standing and verdict is not found.evaluation.verdict and verdict is not Verdict.PASS:
            lines.insert(0, standing_text(standing))
        remarkable = not (verdict is Verdict.PASS or so_far) or bool(inspection.remarks)
        marks = tuple(inspection.marks)
        self._shown.add(record.sequence)
        return Receipt(
            record.sequence, record.part, found.evaluation, verdict, marks, tuple(lines), remarkable, so_far=so_far
        )


def _conforms_so_far(standing: Standing) -> bool:
    found = (standing.shares[sequence].outcomes[place] for sequence, place in standing.deciding)
    return standing.verdict is Verdict.INCOMPLETE and all(outcome.verdict is Verdict.PASS for outcome in found)


def _job_of(log: "Log", options: Options, settings: Settings) -> Job:
    if options.lot or options.article:
        job = job_for(log, options, settings)
    else:
        job = job_for_plan(make_plan(options, settings), options, settings)
    if job.plan is None:
        raise InputError(f"There is no opened lot {options.lot!r}. Open it first.")
    require_flutes(job.plan)
    if options.flutes:  # a V-anvil needs the major diameter, which the lot's plan may lack
        validate(job.plan)
    if job.setup.zero and job.plan.check(Name.PITCH_DIAMETER):
        # It is of the pitch diameter's instrument, also in a record that holds only the caliper's readings.
        job = replace(job, setup=replace(job.setup, zero_planned=True))
    return job
