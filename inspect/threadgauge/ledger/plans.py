"""Inspection plans: what is required of an article, and how it is measured, decided and sampled."""

from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from msgspec import Struct
from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.ledger.names import choose, key
from threadgauge.ledger.records import RecordKind, payload_of
from threadgauge.metrology.coverage import place_of
from threadgauge.metrology.readings import Way, source_of
from threadgauge.metrology.results import Need
from threadgauge.metrology.setup import Setup
from threadgauge.quality.sampling import Sampling
from threadgauge.standards import Name, Spec, Stage, Thread, resolve
from threadgauge.standards.model import DIAMETERS, Limit, stage_in_words
from threadgauge.standards.names import BUILT_IN
from threadgauge_db import Filter, Record

if TYPE_CHECKING:
    from threadgauge_db.log import Log

_ONE_TRANSACTION = timedelta(seconds=0.3)  # less than a second command takes to start


class Check(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """One required characteristic, and how it is measured."""

    characteristic: Name
    method: Way = Way.DIRECT
    positions: tuple[str, ...] = ()  # such as "A", "A/90", "B"
    readings: int = 1  # repeats at each position; for the cumulative pitch, the number of flanks
    instrument: str = ""  # the equipment ID credited with readings that name no instrument
    only: bool = False  # no other method counts. Wires and balls are defaults, and bind only where this says so
    sampling: Sampling | None = None  # where it is not the plan's

    def __post_init__(self) -> None:
        name, label = self.characteristic, self.characteristic.label
        if name is Name.VIRTUAL_PITCH_DIAMETER:
            raise InputError("The virtual pitch diameter is computed. Require cumulative_pitch or flank_angle instead")
        if self.method is not Way.DIRECT and name is not Name.PITCH_DIAMETER:
            raise InputError(f"The {label} is not measured with {self.method}. Leave out its method")
        if self.positions and name in BUILT_IN and name not in DIAMETERS:
            raise InputError(f"Only diameters and a part's own values have positions. Leave out those of the {label}")
        if len({place_of(name, position) for position in self.positions}) < len(self.positions) or "" in self.positions:
            raise InputError(f"The positions of the {label} need different names, such as A, A/90 and B")
        least = 2 if name is Name.CUMULATIVE_PITCH else 1
        if not least <= self.readings <= 50:
            raise InputError(f"The {label} takes {least} to 50 readings")

    @property
    def source(self) -> str:
        """The kind of reading or answer that it takes."""
        return {Way.WIRES: "over_wires", Way.BALLS: "centres"}.get(self.method) or source_of(self.characteristic)

    @property
    def need(self) -> Need:
        binds = self.characteristic is Name.PITCH_DIAMETER and (self.only or self.method is Way.DIRECT)
        return Need(len(self.positions) or 1, self.positions, self.readings, self.source if binds else "")


class Plan(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """Lengths are in the thread's unit. A plan without an article is one that the bench made up, and is not saved."""

    article: str
    designation: str
    checks: tuple[Check, ...]
    stage: Stage | None = None
    worn: bool = False
    edition: str = ""
    limits: dict[str, Spec] = {}  # a drawing's: of diameters, and of the part's own characteristics
    equipment: tuple[str, ...] = ()  # wire set, master, hard gauges
    setup: Setup = Setup()
    sampling: Sampling = Sampling()
    text: str = ""  # what names the whole part, where that is more than its thread: "ISO 4017 M10x40 8.8"
    coating: Limit | None = None  # its thickness, for a part that is inspected before it

    @property
    def thread(self) -> Thread:
        custom = self.limits or None
        return resolve(
            self.text or self.designation,
            edition=self.edition or None,
            stage=self.stage,
            worn=self.worn,
            custom=custom,
            coating=self.coating,
        )

    @property
    def name(self) -> str:
        """The article, or a name that can stand for one."""
        stage = f" {stage_in_words(self.stage, self.coating)}".rstrip()
        flutes = f" {self.setup.flutes} flutes" if self.setup.flutes else ""
        return self.article or (self.text or self.designation) + stage + flutes

    @property
    def needs(self) -> dict[Name, Need]:
        return {check.characteristic: check.need for check in self.checks}

    def check(self, name: Name) -> Check | None:
        return next((check for check in self.checks if check.characteristic is name), None)


class Saved(Struct, frozen=True):
    """The payload of a plan's record."""

    plan: Plan
    version: int
    of_lot: str | None = None  # the lot whose opening made it; empty if it was saved on purpose; None in format 1


def article_named(log: "Log", article: str) -> str | None:
    """How the log spells an article that has a plan."""
    stored = log.distinct("subject", Filter(kinds=(RecordKind.PLAN,)))
    return choose(article, [name for name in stored if key(name) == key(article)], "articles")


def plan_versions(log: "Log", article: str) -> list[tuple[Record, Saved]]:
    if not (name := article_named(log, article)):
        raise InputError(f"There is no plan for the article {article!r}. `threadgauge plan list` shows the articles.")
    records = log.select(Filter(kinds=(RecordKind.PLAN,), subject=name))
    return [(record, payload_of(record, Saved)) for record in records]


def find_plan(log: "Log", article: str) -> Saved | None:
    """The latest version, which always says whether a lot made it."""
    record = log.latest(RecordKind.PLAN, name) if (name := article_named(log, article)) else None
    if record is None:
        return None
    saved = payload_of(record, Saved)
    return replace(saved, of_lot=_opened_with(log, record)) if saved.of_lot is None else saved


def _opened_with(log: "Log", plan: Record) -> str:
    """Format 1 logged the plan that a lot made just before that lot, in one transaction."""
    after = log.get(plan.sequence + 1)
    if after is None or (after.kind, after.designation) != (RecordKind.LOT, plan.designation):
        return ""
    gap = datetime.fromisoformat(after.logged_at) - datetime.fromisoformat(plan.logged_at)
    return after.subject if gap < _ONE_TRANSACTION else ""


def all_plans(log: "Log") -> list[Saved]:
    latest = {record.subject: record for record in log.select(Filter(kinds=(RecordKind.PLAN,)))}
    return [payload_of(latest[article], Saved) for article in sorted(latest)]
