"""A gauge study at the bench: who measures what in which order, and the log's side of that sitting."""

import random
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated, Any

from msgspec import Struct
from msgspec.structs import replace

from threadgauge import __version__
from threadgauge.bench.machine import Turn, events
from threadgauge.bench.machine.effects import Save
from threadgauge.bench.machine.state import Receipt
from threadgauge.bench.recording import require_calibrated, sitting_of
from threadgauge.bench.retaking import Repairs
from threadgauge.bench.steps import measurements_of
from threadgauge.errors import InputError
from threadgauge.inspection.equipping import RegisterChanged, require_unchanged
from threadgauge.inspection.inspector import Inspector
from threadgauge.inspection.job import job_for_plan
from threadgauge.inspection.planning import make_plan
from threadgauge.ledger.names import key
from threadgauge.ledger.plans import Plan
from threadgauge.ledger.records import RecordKind, entry, new_id, payload_of, required
from threadgauge.local.settings import Settings
from threadgauge.metrology.plausibility import plausible
from threadgauge.metrology.uncertainty import resolution_of
from threadgauge.options import Group, Option, Options, shapes
from threadgauge.options.effects import thread_of
from threadgauge.standards import Name, find_characteristic
from threadgauge.studies import analysis
from threadgauge.studies.guided import Conducted, Guided, LoggedStudy, Taken
from threadgauge.studies.series import Series, subject_of
from threadgauge.units import Quantity

if TYPE_CHECKING:
    from threadgauge_db.log import Log


def _option(shape: shapes.Shape, label: str, help: str) -> Option:
    return Option(shape, Group.WHICH_VALUES, label, help)


class StudyOptions(Struct, frozen=True, kw_only=True):
    """What a guided study needs beside the options of a plan."""

    characteristic: Annotated[
        Name | None, _option(shapes.NAME, "Characteristic", "Such as major, or one of the drawing's. Default: pitch.")
    ] = None
    tolerance: Annotated[
        Quantity | None, _option(shapes.QUANTITY, "Tolerance", "Default: the distance between the limits.")
    ] = None
    appraisers: Annotated[
        tuple[str, ...], _option(shapes.IDS, "Appraisers", "Their names, with commas between. Two or three are usual.")
    ] = ()
    parts: Annotated[
        int | None, _option(shapes.WHOLE, "Parts", "How many. Number them from 1, and let them span the usual spread.")
    ] = None
    trials: Annotated[int | None, _option(shapes.WHOLE, "Trials", "How often each appraiser measures each part.")] = (
        None
    )
    reference: Annotated[
        Quantity | None,
        _option(shapes.QUANTITY, "Reference value", "The master's certified size, not its size over wires."),
    ] = None
    part: Annotated[str, _option(shapes.TEXT, "Master", "Its name or ID.")] = ""
    readings: Annotated[
        int | None, _option(shapes.WHOLE, "Readings", "25 to 50 are usual. Take the master out after each.")
    ] = None


class StudyRecipe(Struct, frozen=True, tag="study"):
    kind: Guided
    study: StudyOptions
    options: Options


class StudyRecorder:
    """Making one reads the log, and refuses a study that could not end well. All its turns become one record."""

    def __init__(self, log: "Log", kind: Guided, study: StudyOptions, options: Options, settings: Settings) -> None:
        required(options.designation, "The thread")
        self.kind, self._name = kind, study.characteristic or Name.PITCH_DIAMETER
        job = job_for_plan(_plan_of(self._name, options, settings), options, settings)
        self._log, self._inspector, self._id = log, Inspector(log, job), new_id()
        self._repairs = Repairs(self._inspector.register)
        self._subject = subject_of(job.thread, self._name, find_characteristic(job.thread, self._name).limit)
        self._tolerance = analysis.tolerance_of(Series(self._subject, ()), str(study.tolerance or ""))
        sitting = sitting_of(job, f"{kind.label}: {self._name.label} of {self._subject.thread}")
        require_calibrated(self._inspector, sitting, settings)
        if kind is Guided.GRR:
            sitting = replace(sitting, turns=_crossed(study))
        else:
            master, trials = self._reference(study), _numbers(study.readings, "readings", 3, 200)
            turns = tuple(Turn(job.operator, study.part or "master", trial) for trial in trials)
            sitting = replace(sitting, turns=turns, master=master)
        self.opening, self.recipe = events.Begin(sitting), StudyRecipe(kind, study, options)
        self.in_doubt = False
        self.logged: LoggedStudy | None = None

    def keep_order(self, turns: tuple[Turn, ...]) -> None:
        """Of a study that goes on: the readings that it has are of the parts in that order."""
        self.opening = events.Begin(replace(self.opening.sitting, turns=turns))

    def _reference(self, study: StudyOptions) -> Decimal:
        thread, label = self._inspector.job.thread, self._name.label
        if study.reference is None:
            raise InputError("The master's reference value is missing.")
        reference = self._subject.length(study.reference, "The reference value")
        if not plausible(thread, self._name).holds(reference):
            raise InputError(
                f"The reference value {study.reference} is far from the {label} of {thread.designation}. "
                "Give the master's certified size, not its size over wires."
            )
        if self._tolerance is None:
            raise InputError(f"The {label} has only one limit. Give the tolerance to check.")
        return reference

    def follow(self, record: int | None) -> events.LogChanged:
        self._repairs.look()
        return events.LogChanged()

    def save(self, save: Save) -> events.Saved:
        """Analyse and commit, exactly once however often it is tried. Readings that allow no result are logged too."""
        self.logged = self._found(save) or self._commit(save)
        return events.Saved(Receipt(self.logged.record.sequence))

    def _found(self, save: Save) -> LoggedStudy | None:
        """What an earlier attempt left in the log."""
        if not (self.in_doubt or save.resumed):
            return None
        with self._log.writing():  # which waits for a commit that is on its way
            record = self._log.find(save.id or self._id)
        self.in_doubt = record is not None
        return LoggedStudy(record, payload_of(record, Conducted)) if record else None

    def _commit(self, save: Save) -> LoggedStudy:
        conducted = self._conducted(save)
        try:
            conducted = replace(conducted, **self._results(conducted))
        except InputError as error:
            conducted = replace(conducted, problem=str(error))
        names = dict.fromkeys(piece.id for piece in conducted.equipment)
        new = entry(
            RecordKind.STUDY,
            conducted,
            id=save.id or self._id,
            subject=self.kind.value,
            designation=conducted.thread.designation,
            operator=save.operator,
            equipment=f"|{'|'.join(names)}|" if names else "",
        )
        self.in_doubt = True
        try:
            with self._log.writing():
                record = self._log.append(new)
                require_unchanged(self._log, conducted.equipment, self._inspector.register.through, record)
        except RegisterChanged:
            self.in_doubt = False
            return self._commit(save)
        return LoggedStudy(record, conducted)

    def _conducted(self, save: Save) -> Conducted:
        sitting, inspector = self.opening.sitting, self._inspector
        inspector.job = replace(inspector.job, override=save.override)
        self._repairs.look()
        self._repairs.require_none_since(inspector.job, sitting.steps, save.parts)
        judged = [inspector.judge(measurements_of(sitting.steps, part)).inspection for part in save.parts]
        taken = []
        for turn, part, inspection in zip(sitting.turns, save.parts, judged, strict=True):
            evaluation = inspection.evaluation
            (value,) = [r.value for r in evaluation.results if r.characteristic is self._name and r.value is not None]
            taken.append(Taken(turn.appraiser, turn.part, turn.trial, value, evaluation.measurements, part.remarks))
        last = judged[-1].evaluation
        return Conducted(
            self.kind,
            last.thread,
            self._name,
            last.setup,
            last.method,
            inspector.job.station,
            __version__,
            tuple(taken),
            self._tolerance,
            sitting.master,
            tuple(dict.fromkeys(piece for inspection in judged for piece in inspection.equipment)),
            max(inspection.override for inspection in judged),
            any(inspection.simulated for inspection in judged),
        )

    def _results(self, conducted: Conducted) -> dict[str, Any]:
        tolerance = "" if self._tolerance is None else f"{self._tolerance:.12f}"
        if self.kind is Guided.GRR:
            return {"grr": analysis.of_gauge_rr(conducted.series, tolerance=tolerance).result}
        # Typed readings may lack their last zeros, so the finest one shows the resolution.
        source = self.opening.sitting.steps[-1].source
        readings = [taken.measurements.taken(source)[0] for taken in conducted.readings]
        if unit := self._subject.unit:
            step = min(resolution_of(reading, unit) for reading in readings)
        else:
            step = min(Decimal(1).scaleb(int(reading.value.as_tuple().exponent)) for reading in readings)
        found = analysis.of_type1(conducted.series, f"{conducted.reference:.12f}", tolerance, f"{step:.12f}")
        return {"type1": found.result}


def _plan_of(name: Name, options: Options, settings: Settings) -> Plan:
    """One reading of one characteristic, after the major diameter where a one-wire method needs that."""
    characteristic = find_characteristic(thread_of(options, settings.edition), name)
    if not characteristic.limit:
        raise InputError(f"The {name.label} is not one reading with limits. Choose a diameter or another number.")
    plan = make_plan(replace(options, require=(name,), positions=(), repeats=None), settings)
    needed = (name, Name.MAJOR_DIAMETER) if name is Name.PITCH_DIAMETER else (name,)
    return replace(plan, checks=tuple(check for check in plan.checks if check.characteristic in needed))


def _crossed(study: StudyOptions) -> tuple[Turn, ...]:
    """Trial after trial, each appraiser takes all the parts in a fresh random order."""
    appraisers = study.appraisers
    if not 1 <= len(appraisers) <= 10 or len(set(map(key, appraisers))) < len(appraisers):
        raise InputError("Name 1 to 10 different appraisers, with commas between.")
    parts = _numbers(study.parts, "parts", 2, 50)
    return tuple(
        Turn(appraiser, str(part), trial)
        for trial in _numbers(study.trials, "trials", 2, 10)
        for appraiser in appraisers
        for part in random.sample(parts, len(parts))
    )


def _numbers(count: int | None, what: str, least: int, most: int) -> range:
    if count is None or not least <= count <= most:
        raise InputError(f"The study cannot have {count or 'no'} {what}. Give {least} to {most}.")
    return range(1, count + 1)
