"""The record that a gauge study at the bench ends in."""

from decimal import Decimal
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from msgspec import Struct

from threadgauge.errors import InputError
from threadgauge.ledger.audit import withdrawal
from threadgauge.ledger.records import RecordKind, Used, payload_of
from threadgauge.metrology.readings import Measurements
from threadgauge.metrology.setup import Setup
from threadgauge.quality.gauge_rr import GaugeRR
from threadgauge.quality.type1 import Type1Study
from threadgauge.standards import Name, Thread, find_characteristic
from threadgauge.studies import analysis
from threadgauge.studies.series import Point, Series, Wanted, gather, subject_of
from threadgauge_db import Filter, Record

if TYPE_CHECKING:
    from threadgauge_db.log import Log


class Guided(StrEnum):
    GRR = "grr"
    TYPE1 = "type1"

    @property
    def label(self) -> str:
        return "Gauge R&R" if self is Guided.GRR else "Type-1 study"


class Taken(Struct, frozen=True, omit_defaults=True):
    appraiser: str
    part: str
    trial: int
    value: Decimal  # a length is in the thread's unit
    measurements: Measurements
    remarks: tuple[str, ...] = ()


class Conducted(Struct, frozen=True, omit_defaults=True):
    """The payload of a study's record. It has one of the two results, or else the `problem` that prevented it."""

    study: Guided
    thread: Thread
    characteristic: Name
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
        limit = find_characteristic(self.thread, self.characteristic).limit
        subject = subject_of(self.thread, self.characteristic, limit)
        marks = tuple(mark for mark, flag in (("simulated", self.simulated), ("override", self.override)) if flag)
        points = [
            Point(taken.value, subject, f"reading {number}", part=taken.part, operator=taken.appraiser, marks=marks)
            for number, taken in enumerate(self.readings, 1)
        ]
        held = sum(bool(taken.remarks) for taken in self.readings)
        notes = [f"Readings that were held and then confirmed: {held}."] if held else []
        return gather(points, notes, Wanted())

    @property
    def outcome(self) -> analysis.Study | None:
        """The result as it was logged."""
        result = self.grr or self.type1
        return analysis.Study(self.series, result, tolerance=self.tolerance) if result else None


class LoggedStudy(Struct, frozen=True):
    record: Record
    conducted: Conducted
    withdrawal: str = ""  # who voided it, when and why


def logged_studies(log: "Log", last: int | None = None) -> list[LoggedStudy]:
    """Newest first."""
    records = log.select(Filter(kinds=(RecordKind.STUDY,)), newest_first=True, limit=last)
    return [_logged(log, record) for record in records]


def find_study(log: "Log", sequence: int) -> LoggedStudy:
    record = log.get(sequence)
    if record is None or record.kind != RecordKind.STUDY:
        raise InputError(f"Record {sequence} is not a study. `threadgauge study list` shows their numbers.")
    return _logged(log, record)


def _logged(log: "Log", record: Record) -> LoggedStudy:
    return LoggedStudy(record, payload_of(record, Conducted), str(withdrawal(log, record) or ""))


def logged_study_json(found: LoggedStudy) -> dict[str, Any]:
    record, conducted = found.record, found.conducted
    outcome = conducted.outcome
    body = analysis.study_json(outcome) if outcome else analysis.series_json(conducted.series)
    kept = ("study", "tolerance", "equipment", "override", "problem", "station", "software", "readings")
    who = {"record": record.sequence, "measured_at": record.at, "operator": record.operator, "hash": record.hash}
    who |= {"withdrawn_by": record.withdrawn_by, "withdrawal": found.withdrawal}
    return body | who | {name: getattr(conducted, name) for name in kept}
