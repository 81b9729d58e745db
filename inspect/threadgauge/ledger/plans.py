"""Inspection plans: what is required of an article, and how it is measured, decided and sampled."""

from collections.abc import Mapping
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from msgspec import Struct
from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.ledger.records import RecordKind, entry, payload_of, required
from threadgauge.metrology.judge import Judge
from threadgauge.metrology.options import several
from threadgauge.metrology.results import Characteristic
from threadgauge.metrology.setup import Setup
from threadgauge.quality.sampling import Sampling
from threadgauge.standards import Kind, Limit, Stage, Thread, resolve
from threadgauge.standards.model import DIAMETERS
from threadgauge_db import Filter, Record

if TYPE_CHECKING:
    from threadgauge_db.log import Log


class Way(StrEnum):
    """How the pitch diameter is taken."""

    WIRES = "wires"
    BALLS = "balls"
    DIRECT = "direct"  # a thread micrometer, or any instrument that shows the characteristic itself


class Check(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """One required characteristic."""

    characteristic: Characteristic
    method: Way = Way.DIRECT
    positions: tuple[str, ...] = ()  # of a diameter, such as "A", "A/90", "B"
    readings: int = 1  # repeats at each position; for the cumulative pitch, the number of flanks
    instrument: str = ""  # the equipment ID credited with readings that name no instrument

    def __post_init__(self) -> None:
        label = self.characteristic.label
        if self.characteristic is Characteristic.VIRTUAL_PITCH_DIAMETER:
            raise InputError("The virtual pitch diameter is computed. Require cumulative_pitch or flank_angle instead")
        if self.method is not Way.DIRECT and self.characteristic is not Characteristic.PITCH_DIAMETER:
            raise InputError(f"The {label} is not measured with {self.method}. Leave out its method")
        if self.positions and self.characteristic not in DIAMETERS:
            raise InputError(f"Only diameters have positions. Leave out those of the {label}")
        if len(set(self.positions)) < len(self.positions) or not all(self.positions):
            raise InputError(f"The positions of the {label} need different names, such as A, A/90 and B")
        least = 2 if self.characteristic is Characteristic.CUMULATIVE_PITCH else 1
        if not least <= self.readings <= 50:
            raise InputError(f"The {label} takes {least} to 50 readings")

    @property
    def field(self) -> str:
        """The field of Measurements that this fills."""
        if self.characteristic is Characteristic.PITCH_DIAMETER:
            return {Way.WIRES: "over_wires", Way.BALLS: "centres", Way.DIRECT: "pitch_diameter"}[self.method]
        special = {Characteristic.CUMULATIVE_PITCH: "flank_positions", Characteristic.FLANK_ANGLE: "half_angles"}
        return special.get(self.characteristic) or self.characteristic.removesuffix("_diameter").removesuffix("_gauge")


class Plan(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """Lengths are in the thread's unit. A plan without an article is one that the bench made up, and is not saved."""

    article: str
    designation: str
    checks: tuple[Check, ...]
    stage: Stage | None = None
    worn: bool = False
    edition: str = ""
    limits: dict[str, Limit] = {}
    equipment: tuple[str, ...] = ()  # wire set, master, hard gauges
    setup: Setup = Setup()
    sampling: Sampling = Sampling()

    @property
    def thread(self) -> Thread:
        custom = self.limits or None
        return resolve(self.designation, edition=self.edition or None, stage=self.stage, worn=self.worn, custom=custom)

    @property
    def name(self) -> str:
        """The article, or a name that can stand for one."""
        stage = f" {self.stage} coating" if self.stage else ""
        flutes = f" {self.setup.flutes} flutes" if self.setup.flutes else ""
        return self.article or self.designation + stage + flutes

    @property
    def limit_texts(self) -> list[str]:
        """The custom limits as --limit takes them."""
        return [f"{name}={limit.min or ''}..{limit.max or ''}" for name, limit in self.limits.items()]

    @property
    def required(self) -> dict[Characteristic, int]:
        return {check.characteristic: len(check.positions) or 1 for check in self.checks}

    def check(self, characteristic: Characteristic) -> Check | None:
        return next((check for check in self.checks if check.characteristic is characteristic), None)


class Saved(Struct, frozen=True):
    """The payload of a plan's record."""

    plan: Plan
    version: int


def equipment_named(options: Mapping[str, Any]) -> tuple[str, ...]:
    """The IDs in the option `equipment`: a list, or text with commas between."""
    return tuple(id for text in several(options.get("equipment")) for part in text.split(",") if (id := part.strip()))


def validate(plan: Plan) -> Plan:
    """Refuse a plan under which no part could ever be judged, before anyone measures to it."""
    thread = plan.thread
    judge = Judge(thread, plan.setup, plan.required, kind_stated=True)
    if not plan.checks or len(plan.required) < len(plan.checks):
        raise InputError("A plan needs at least one characteristic, and each of them once.")
    ordered = tuple(sorted(plan.checks, key=lambda check: list(Characteristic).index(check.characteristic)))
    judge.method(tuple(check.field for check in ordered))
    own_rules = {
        Characteristic.CUMULATIVE_PITCH: thread.cumulative_pitch,
        Characteristic.FLANK_ANGLE: thread.flank_angle,
    }
    for characteristic in plan.required:
        if characteristic in DIAMETERS and not getattr(thread, characteristic):
            raise InputError(f"{thread.designation} has no limit for the {characteristic.label}. Add one, or drop it.")
        by_size = thread.kind is not Kind.TAP and Characteristic.PITCH_DIAMETER in plan.required
        if characteristic in own_rules and not own_rules[characteristic] and not by_size:
            raise InputError(
                f"The {characteristic.label} of {thread.designation} has no limit of its own, and counts only "
                "through the pitch diameter of a bolt, nut or gauge. Require that too, or drop it."
            )
    major, pitch = plan.check(Characteristic.MAJOR_DIAMETER), plan.check(Characteristic.PITCH_DIAMETER)
    if major and pitch and major.positions[1:] and (plan.setup.v_anvil or plan.setup.one_wire):
        places = set(major.positions)
        if not all({position, position.partition("/")[0]} & places for position in pitch.positions or ("",)):
            raise InputError("A one-wire method needs the major diameter at each pitch-diameter position, or at one.")
    return replace(plan, designation=thread.designation, checks=ordered)


def save_plan(log: "Log", plan: Plan, operator: str) -> Saved:
    """Log a plan as the next version of its article. An unchanged plan adds nothing."""
    plan = validate(replace(plan, article=required(plan.article, "The plan's article")))
    with log.writing():
        latest = find_plan(log, plan.article)
        if latest and latest.plan == plan:
            return latest
        saved = Saved(plan, latest.version + 1 if latest else 1)
        log.append(entry(RecordKind.PLAN, saved, subject=plan.article, designation=plan.designation, operator=operator))
    return saved


def find_plan(log: "Log", article: str) -> Saved | None:
    record = log.latest(RecordKind.PLAN, article.strip())
    return payload_of(record, Saved) if record else None


def plan_versions(log: "Log", article: str) -> list[tuple[Record, Saved]]:
    records = list(log.select(Filter(kinds=(RecordKind.PLAN,), subject=article.strip())))
    if not records:
        raise InputError(f"There is no plan for the article {article!r}. `threadgauge plan list` shows the articles.")
    return [(record, payload_of(record, Saved)) for record in records]


def all_plans(log: "Log") -> list[Saved]:
    latest = {record.subject: record for record in log.select(Filter(kinds=(RecordKind.PLAN,)))}
    return [payload_of(latest[article], Saved) for article in sorted(latest)]
