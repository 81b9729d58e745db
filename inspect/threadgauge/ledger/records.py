"""What the log holds, and how it is written into and read from the plain entries of `threadgauge_db`."""

import random
import time
from datetime import date
from enum import StrEnum
from functools import lru_cache
from typing import Any, TypeVar

import msgspec
from msgspec import Struct

from threadgauge.errors import InputError
from threadgauge.local import clock
from threadgauge.metrology.coverage import place_of
from threadgauge.metrology.results import Evaluation, Place, Result
from threadgauge.sizes import require_size
from threadgauge_db import Entry, LogRefused, Record, timestamp

T = TypeVar("T")


class RecordKind(StrEnum):
    INSPECTION = "inspection"
    VOID = "void"
    VOID_IN_PART = "void in part"
    PLAN = "plan"
    EQUIPMENT = "equipment"
    LOT = "lot"
    IMPORT = "import"
    REPORT = "report"
    STUDY = "study"
    DEMO = "demo"
    ATTACHMENT = "attachment"
    CONTENT = "content"


class Calibration(StrEnum):
    VALID = "valid"
    OVERDUE = "overdue"
    FAILED = "failed"
    RETIRED = "retired"
    UNDATED = "undated"  # registered without a due date
    UNREGISTERED = "unregistered"


class Used(Struct, frozen=True, omit_defaults=True):
    """A piece of equipment, as it stood on the day of an inspection."""

    id: str
    state: Calibration
    kind: str = ""
    serial: str = ""
    certificate: str = ""
    due: date | None = None


class Origin(Struct, frozen=True):
    """Where an imported inspection came from."""

    file: str
    sha256: str
    row: int


class Inspection(Struct, frozen=True, omit_defaults=True):
    """The payload of an inspection. Part, lot, supplier, operator and time are columns of its record."""

    evaluation: Evaluation
    station: str
    software: str
    article: str = ""  # of the plan, if it is a saved one
    plan_version: int = 0
    equipment: tuple[Used, ...] = ()
    override: str = ""  # why equipment out of calibration was used
    simulated: bool = False
    imported: Origin | None = None
    reason: str = ""  # why this supersedes earlier results
    note: str = ""
    remarks: tuple[str, ...] = ()  # by the software: earlier records of the part, readings that were held
    format: int = 1  # whose rules judged it
    superseded: tuple[tuple[int, tuple[Place, ...]], ...] = ()  # what it took the place of, by record

    @property
    def marks(self) -> list[str]:
        """What sets this record apart from a plain measurement, wherever it is listed."""
        flags = {"simulated": self.simulated, "imported": self.imported, "override": self.override}
        bases = sorted({result.basis for result in self.evaluation.results} - {"standard"})
        return [name for name, flag in flags.items() if flag] + [f"{basis} limits" for basis in bases]

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.remarks + self.evaluation.warnings


class Void(Struct, frozen=True):
    reason: str


class VoidInPart(Struct, frozen=True):
    """The payload that withdraws some of an inspection's results. The rest of that record stands."""

    record: int
    places: tuple[Place, ...]
    reason: str
    superseded_by: int | None = None


class Logged(Struct, frozen=True):
    """An inspection with the record that holds it."""

    record: Record
    inspection: Inspection
    voids: tuple[tuple[Record, VoidInPart], ...] = ()  # what was withdrawn of it, short of the whole

    @property
    def evaluation(self) -> Evaluation:
        return self.inspection.evaluation

    def stands(self, result: Result) -> bool:
        """Whether nobody has withdrawn one of its results."""
        if self.record.withdrawn_by:
            return False
        return not any(place_of(result.characteristic, result.position) in void.places for _, void in self.voids)


_encode = msgspec.json.Encoder().encode
_random_bytes = random.Random().randbytes  # seeded by the system, without a system call for each record
_timestamp = lru_cache(maxsize=1)(timestamp)  # the rows of an import often share their time


def new_id() -> str:
    """Unique, and rising with time, which keeps the log's index of them cheap to extend."""
    return f"{time.time_ns():016x}{_random_bytes(8).hex()}"


def entry(kind: RecordKind, payload: object, *, at: Any = None, id: str = "", **columns: Any) -> Entry:
    """`at` is when it happened, as a datetime. The default is now."""
    try:
        encoded = _encode(payload)
    except UnicodeError:
        raise InputError("Some text holds bytes that are not characters. Type it again.") from None
    return Entry(id=id or new_id(), kind=str(kind), at=_timestamp(at or clock.now()), payload=encoded, **columns)


def payload_of(record: Record, kind: type[T]) -> T:
    try:
        return msgspec.json.decode(record.payload, type=kind)
    except (msgspec.DecodeError, UnicodeError) as error:
        raise LogRefused(
            f"Record {record.sequence} cannot be read ({error}). Check the log with `threadgauge log verify`; "
            "if it is sound, a newer version of threadgauge wrote this record."
        ) from None


def logged(record: Record) -> Logged:
    return Logged(record, payload_of(record, Inspection))


def required(text: str | None, what: str) -> str:
    if not (text or "").strip():
        raise InputError(f"{what} is missing.")
    require_size(text, what)
    return (text or "").strip()
