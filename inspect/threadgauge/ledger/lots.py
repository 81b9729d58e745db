"""Lots as they are stored: one delivery of one article, sampled and then disposed of."""

from enum import StrEnum
from itertools import count
from typing import TYPE_CHECKING

from msgspec import Struct

from threadgauge.ledger.names import choose, opened_lots
from threadgauge.ledger.plans import Plan
from threadgauge.ledger.records import RecordKind, payload_of
from threadgauge.quality.sampling import Decision, SamplePlan
from threadgauge.standards import Name
from threadgauge_db import Filter

if TYPE_CHECKING:
    from threadgauge_db.log import Log


class Disposition(StrEnum):
    ACCEPT = "accept"
    REJECT = "reject"
    SORT = "sort"
    CONCESSION = "concession"


class Delivery(Struct, frozen=True, omit_defaults=True):
    supplier: str
    quantity: int
    order: str = ""
    delivery_note: str = ""
    batch: str = ""
    certificate: str = ""  # the number of the supplier's certificate
    resubmitted: bool = False  # a lot that came back after rejection; it does not count for switching


class Counts(Struct, frozen=True):
    """Parts, not readings."""

    conforming: int
    nonconforming: int
    undecided: int

    @property
    def inspected(self) -> int:
        return self.conforming + self.nonconforming + self.undecided


class OwnSample(Struct, frozen=True):
    """The sample of the characteristics that share a sampling other than the thread's."""

    characteristics: tuple[Name, ...]
    sample: SamplePlan


class Pieces(Struct, frozen=True):
    """Where a delivery's pieces went."""

    kept: int
    returned: int
    scrapped: int


class Closing(Struct, frozen=True, omit_defaults=True):
    disposition: Disposition
    decision: Decision  # what the sample said
    counts: Counts
    by: str
    at: str
    reason: str = ""
    simulated: bool = False
    format: int = 1  # whose rules counted the parts
    pieces: Pieces | None = None


class Lot(Struct, frozen=True, omit_defaults=True):
    """The payload of a lot's records. The latest is its state."""

    name: str
    delivery: Delivery
    plan: Plan
    plan_version: int
    sample: SamplePlan
    why: str  # the reason for the severity
    opened_by: str
    opened_at: str
    approval: str = ""  # why the switching rules were relaxed
    closing: Closing | None = None
    reopened: str = ""  # why, if it was
    simulated: bool = False  # it was opened for simulated parts; otherwise its first part tells
    notes: tuple[str, ...] = ()  # what was assumed when it was opened
    samples: tuple[OwnSample, ...] = ()  # `sample` is that of all other characteristics
    amendments: tuple[str, ...] = ()  # each correction of the delivery's data, with its reason
    amended: bool = False  # this very record is the last of them


def find_lot(log: "Log", name: str) -> Lot | None:
    """The opened lot of this name, in any spelling."""
    stored = choose(name, opened_lots(log, name), "lots") if name.strip() else None
    record = log.latest(RecordKind.LOT, stored) if stored else None
    return payload_of(record, Lot) if record else None


def all_lots(log: "Log", closed: int | None = None) -> list[Lot]:
    """Newest first: every open lot, and at most so many `closed` ones."""
    latest = {record.subject: record for record in log.select(Filter(kinds=(RecordKind.LOT,)))}
    places = count()
    kept = [r for r in reversed(latest.values()) if closed is None or not r.verdict or next(places) < closed]
    return [payload_of(record, Lot) for record in kept]
