"""A gauge study at the bench: who measures what next, and the one record that it ends in."""

import random
from collections.abc import Mapping
from decimal import Decimal
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from msgspec import Struct
from msgspec.structs import replace

from threadgauge import __version__
from threadgauge.bench.workbench import Workbench
from threadgauge.errors import InputError
from threadgauge.inspection.planning import whole_number
from threadgauge.ledger.records import Inspection, RecordKind, Used, entry, new_id, payload_of, required
from threadgauge.local.settings import Settings
from threadgauge.metrology.advice import plausible
from threadgauge.metrology.readings import Measurements
from threadgauge.metrology.results import Characteristic
from threadgauge.metrology.setup import Setup
from threadgauge.metrology.uncertainty import resolution_of
from threadgauge.quality.gauge_rr import GaugeRR
from threadgauge.quality.type1 import Type1Study
from threadgauge.standards import Thread
from threadgauge.studies import analysis
from threadgauge.studies.series import DIAMETERS, Point, Series, Wanted, gather, subject_of
from threadgauge_db import Filter, Record

if TYPE_CHECKING:
    from threadgauge_db.log import Log


class Guided(StrEnum):
    GRR = "grr"
    TYPE1 = "type1"

    @property
    def label(self) -> str:
        return "Gauge R&R" if self is Guided.GRR else "Type-1 study"


class Turn(Struct, frozen=True):
    appraiser: str
    part: str
    trial: int


class Taken(Turn, frozen=True, omit_defaults=True):
    value: Decimal  # the diameter, in the thread's unit
    measurements: Measurements
    remarks: tuple[str, ...] = ()


class Conducted(Struct, frozen=True, omit_defaults=True):
    """The payload of a study's record. It has one of the two results, or else the `problem` that prevented it."""

    study: Guided
    thread: Thread
    characteristic: Characteristic
    setup: Setup
    method: str
    station: str
    software: str
    readings: tuple[Taken, ...]
    tolerance: Decimal | None = None
    reference: Decimal | None = None
    equipment: tuple[Used, ...] = ()
    override: str = ""
    simulated: bool = False
    grr: GaugeRR | None = None
    type1: Type1Study | None = None
    problem: str = ""

    @property
    def series(self) -> Series:
        subject = subject_of(self.thread, self.characteristic, getattr(self.thread, self.characteristic))
        marks = ("simulated",) * self.simulated + ("override",) * bool(self.override)
        points = [
            Point(taken.value, subject, f"reading {number}", part=taken.part, operator=taken.appraiser, marks=marks)
            for number, taken in enumerate(self.readings, 1)
        ]
        held = sum(bool(taken.remarks) for taken in self.readings)
        return gather(points, [f"Readings that were held and then confirmed: {held}."] * bool(held), Wanted())

    @property
    def outcome(self) -> analysis.Study | None:
        """The result as it was logged."""
        result = self.grr or self.type1
        return analysis.Study(self.series, result, tolerance=self.tolerance) if result else None


class LoggedStudy(Struct, frozen=True):
    record: Record
    conducted: Conducted


class StudyRun:
    """Making one, and `finish`, may wait for the log. Readings go to `work.guide`, and then `advance` is called.

    `typed` holds the options of a plan, with `diameter`, `tolerance` and `override`; for gauge R&R `appraisers`,
    `parts` and `trials`; for a type-1 study `part`, `reference` and `trials`.
    """

    def __init__(self, log: "Log", kind: Guided, typed: Mapping[str, str], settings: Settings) -> None:
        self.kind, self.characteristic = kind, DIAMETERS[typed.get("diameter") or "pitch"]
        options = {**typed, "designation": required(typed.get("designation"), "The thread")}
        self.work = Workbench.for_options(log, options | {"require": self.characteristic.value}, settings)
        self.work.amend(override=typed.get("override", "").strip())
        self.work.require_calibrated(settings)
        thread = self.work.guide.thread
        self.subject = subject_of(thread, self.characteristic, getattr(thread, self.characteristic))
        self.tolerance = analysis.tolerance_of(Series(self.subject, ()), typed.get("tolerance", ""))
        self.reference: Decimal | None = None
        if kind is Guided.GRR:
            self.turns = _crossed(typed)
        else:
            reference = required(typed.get("reference"), "The master's reference value")
            self.reference = self.subject.length(reference, "The reference value")
            if not plausible(thread, self.characteristic).holds(self.reference):
                raise InputError(
                    f"The reference value {reference} is far from the {self.characteristic.label} of "
                    f"{thread.designation}. Give the master's certified diameter, not its size over wires."
                )
            if self.tolerance is None:
                raise InputError(f"The {self.characteristic.label} has only one limit. Give the tolerance to check.")
            count = _count(typed.get("trials", ""), "readings", 3, 200)
            self.turns = [Turn(settings.who(), typed.get("part") or "master", n) for n in range(1, count + 1)]
        self.taken: list[Taken] = []
        self._judged: list[tuple[Inspection, set[object]]] = []
        self._log, self._id = log, new_id()

    @property
    def turn(self) -> Turn | None:
        """What is to be measured now."""
        return self.turns[len(self.taken)] if len(self.taken) < len(self.turns) else None

    @property
    def in_progress(self) -> bool:
        return bool(self.taken) or self.work.guide.in_progress

    @property
    def virtual_size(self) -> float:
        """For the demo's instruments: where this turn's part lies, from 0 at the minimum to 1 at the maximum."""
        low, high = self.subject.limit.min, self.subject.limit.max
        if self.reference is not None and low is not None and high is not None:
            return float((self.reference - low) / (high - low))
        return random.Random(self.turn.part if self.turn else "").uniform(0.1, 0.9)

    def advance(self) -> bool:
        """Go on to the next turn if this one has its readings. One that cannot be converted is dropped, and raises."""
        guide, turn = self.work.guide, self.turn
        if turn is None or guide.next is not None:
            return False
        try:
            inspection = self.work.inspector.judge(guide.measurements()).inspection
        except InputError:
            guide.undo()
            raise
        evaluation = inspection.evaluation
        (value,) = [r.value for r in evaluation.results if r.characteristic is self.characteristic and r.value]
        self.taken.append(Taken(turn.appraiser, turn.part, turn.trial, value, evaluation.measurements, guide.remarks))
        self._judged.append((inspection, set(guide.channels.values())))
        guide.start_again()
        return True

    def undo(self, channel: object = None) -> bool:
        """Take back the last reading, or the whole turn before; with `channel`, only if it came from there.

        A complete study may be in the log already, and stays as it is.
        """
        guide = self.work.guide
        if guide.in_progress:
            return guide.undo(channel)
        if self.turn is None or not self.taken or channel not in (None, *self._judged[-1][1]):
            return False
        del self.taken[-1], self._judged[-1]
        return True

    def finish(self) -> LoggedStudy:
        """Analyse and commit, exactly once however often it is tried. Readings that allow no result are logged too."""
        job, judged = self.work.job, [inspection for inspection, _ in self._judged]
        last = judged[-1].evaluation
        conducted = Conducted(
            self.kind,
            last.thread,
            self.characteristic,
            last.setup,
            last.method,
            job.station,
            __version__,
            tuple(self.taken),
            self.tolerance,
            self.reference,
            tuple(dict.fromkeys(piece for inspection in judged for piece in inspection.equipment)),
            max(inspection.override for inspection in judged),
            any(inspection.simulated for inspection in judged),
        )
        try:
            conducted = replace(conducted, **self._results(conducted.series))
        except InputError as error:
            conducted = replace(conducted, problem=str(error))
        names = dict.fromkeys(piece.id for piece in conducted.equipment)
        new = entry(
            RecordKind.STUDY,
            conducted,
            id=self._id,
            subject=self.kind.value,
            designation=last.thread.designation,
            operator=job.operator,
            equipment=f"|{'|'.join(names)}|" if names else "",
        )
        return LoggedStudy(self._log.append(new), conducted)

    def _results(self, series: Series) -> dict[str, Any]:
        tolerance = "" if self.tolerance is None else f"{self.tolerance:.12f}"
        if self.kind is Guided.GRR:
            return {"grr": analysis.of_gauge_rr(series, tolerance=tolerance).result}
        # Typed readings may lack their last zeros, so the finest one shows the resolution.
        field, unit = self.work.guide.prompts[-1].field, self.work.guide.thread.unit
        step = min(resolution_of(getattr(taken.measurements, field)[0], unit) for taken in self.taken)
        return {"type1": analysis.of_type1(series, f"{self.reference:.12f}", tolerance, f"{step:.12f}").result}


def _crossed(typed: Mapping[str, str]) -> list[Turn]:
    """Trial after trial, each appraiser takes all the parts in a fresh random order."""
    appraisers = [name.strip() for name in typed.get("appraisers", "").split(",") if name.strip()]
    if not 1 <= len(appraisers) <= 10 or len({name.casefold() for name in appraisers}) < len(appraisers):
        raise InputError("Name 1 to 10 different appraisers, with commas between.")
    parts = range(1, _count(typed.get("parts", ""), "parts", 2, 50) + 1)
    return [
        Turn(appraiser, str(part), trial)
        for trial in range(1, _count(typed.get("trials", ""), "trials", 2, 10) + 1)
        for appraiser in appraisers
        for part in random.sample(parts, len(parts))
    ]


def _count(text: str, what: str, least: int, most: int) -> int:
    if not least <= (count := whole_number(text, f"The number of {what}")) <= most:
        raise InputError(f"The study cannot have {count} {what}. Give {least} to {most}.")
    return count


def logged_studies(log: "Log", last: int | None = None) -> list[LoggedStudy]:
    """Newest first."""
    records = log.select(Filter(kinds=(RecordKind.STUDY,)), newest_first=True, limit=last)
    return [LoggedStudy(record, payload_of(record, Conducted)) for record in records]


def find_study(log: "Log", sequence: int) -> LoggedStudy:
    record = log.get(sequence)
    if record is None or record.kind != RecordKind.STUDY:
        raise InputError(f"Record {sequence} is not a study. `threadgauge study list` shows their numbers.")
    return LoggedStudy(record, payload_of(record, Conducted))


def logged_study_json(found: LoggedStudy) -> dict[str, Any]:
    record, conducted = found.record, found.conducted
    outcome = conducted.outcome
    body = analysis.study_json(outcome) if outcome else analysis.series_json(conducted.series)
    kept = ("study", "tolerance", "equipment", "override", "problem", "station", "software", "readings")
    who = {"record": record.sequence, "measured_at": record.at, "operator": record.operator, "hash": record.hash}
    return body | who | {name: getattr(conducted, name) for name in kept}
