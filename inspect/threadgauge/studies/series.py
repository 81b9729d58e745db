"""The values that a study is of: one diameter of one thread, at one stage and under one pair of limits."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from typing import TYPE_CHECKING

from msgspec import Struct
from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.ledger.records import Inspection, inspections
from threadgauge.metrology.explain import limits_text
from threadgauge.metrology.results import Characteristic
from threadgauge.standards import Basis, Kind, Limit, Stage, Thread
from threadgauge.units import Unit, length_in, parse_number, rounded
from threadgauge_db import Filter

if TYPE_CHECKING:
    from threadgauge_db.log import Log

DIAMETERS = {
    "pitch": Characteristic.PITCH_DIAMETER,
    "major": Characteristic.MAJOR_DIAMETER,
    "minor": Characteristic.MINOR_DIAMETER,
    "virtual": Characteristic.VIRTUAL_PITCH_DIAMETER,
}
"""What can be studied. Unless one is asked for, it is the first of these that was measured."""

NEWEST = 1000

_MARKS = {
    "simulated": "SIMULATED: {} values come from simulated instruments.",
    "imported": "IMPORTED: {} values were imported, not measured at a bench.",
    "override": "{} values were measured with equipment out of calibration.",
    "averaged": "{} values are each the mean of a part's positions.",
    "hidden": "{} values lie inside the limits although one position of the part does not.",
}


class Wanted(Struct, frozen=True):
    """What to take from each inspection, as typed. Empty text leaves a choice open."""

    diameter: str = ""  # a key of DIAMETERS
    position: str = ""
    stage: str = ""
    lower: str = ""  # in place of the thread's limit
    upper: str = ""


class Subject(Struct, frozen=True):
    """What values are of. Bare numbers from a table have none of it."""

    unit: Unit | None = None
    characteristic: Characteristic | None = None
    limit: Limit = Limit()
    designation: str = ""
    kind: str = ""
    stage: str = ""
    worn: bool = False

    @property
    def thread(self) -> str:
        return f"{self.kind} {self.designation}{f', {self.stage} coating' * bool(self.stage)}".strip()

    def length(self, text: str, what: str) -> Decimal:
        return length_in(text, self.unit, what) if self.unit else parse_number(text, what)


def subject_of(thread: Thread, characteristic: Characteristic, limit: Limit) -> Subject:
    return Subject(thread.unit, characteristic, limit, thread.designation, thread.kind, thread.stage or "", thread.worn)


class Point(Struct, frozen=True):
    value: Decimal
    subject: Subject
    origin: str  # "record 17" or "row 5"
    at: datetime | None = None
    lot: str = ""
    part: str = ""
    operator: str = ""
    subgroup: str = ""
    phase: str = ""
    method: str = ""
    marks: tuple[str, ...] = ()  # keys of _MARKS


class Series(Struct, frozen=True):
    """Points in the order in which they were measured. Whoever shows a result shows the `notes` with it."""

    subject: Subject
    points: tuple[Point, ...]
    notes: tuple[str, ...] = ()

    @property
    def values(self) -> list[Decimal]:
        return [point.value for point in self.points]

    def marked(self, mark: str) -> int:
        return sum(mark in point.marks for point in self.points)

    def noting(self, *notes: str) -> "Series":
        return replace(self, notes=(*self.notes, *filter(None, notes)))


def points_of(inspection: Inspection, wanted: Wanted, bare: Point) -> Iterator[Point]:
    """One point for each diameter of an inspection. `bare` says where, when and by whom."""
    evaluation = inspection.evaluation
    thread = evaluation.thread
    for name, characteristic in DIAMETERS.items():
        results = [
            result
            for result in evaluation.results
            if result.characteristic is characteristic and wanted.position in ("", result.position)
        ]
        values = [result.value for result in results if result.value is not None]
        if not values or wanted.diameter not in ("", name):
            continue
        limit = Limit(results[0].min, results[0].max, results[0].basis)
        value = rounded(sum(values) / Decimal(len(values)), thread.unit) if values[1:] else values[0]
        flags = {
            "simulated": inspection.simulated,
            "imported": inspection.imported,
            "override": inspection.override,
            "averaged": values[1:],
            "hidden": limit.holds(value) and not all(map(limit.holds, values)),
        }
        yield replace(
            bare,
            value=value,
            subject=subject_of(thread, characteristic, limit),
            method=evaluation.method if name == "pitch" else "",
            marks=tuple(mark for mark, flag in flags.items() if flag),
        )


def logged_points(log: "Log", where: Filter, wanted: Wanted, last: int | None = None) -> tuple[list[Point], list[str]]:
    """The points of the standing inspections that match, oldest first, and what to say about them."""
    if last is not None and last < 1:
        raise InputError(f"--last {last} selects nothing. Give 1 or more.")
    points: list[Point] = []
    notes = []
    found = inspections(log, replace(where, standing=True), newest_first=True, limit=last and last + 1)
    for number, item in enumerate(found):
        if number == last:
            notes.append(f"Only the newest {last} inspections were read.")
            break
        record = item.record
        who = record.lot, record.part, record.operator
        bare = Point(Decimal(0), Subject(), f"record {record.sequence}", datetime.fromisoformat(record.at), *who)
        points += points_of(item.inspection, wanted, bare)
    points.reverse()  # rows imported without a time share one, and keep their order
    return sorted(points, key=lambda point: point.at or 0), notes


def latest_series(log: "Log", where: Filter, wanted: Wanted, *, one_tool: bool = False) -> Series:
    """For a screen, from at most NEWEST inspections. What the filter leaves open is as the latest one has it."""
    if one_tool and not where.part:
        points = logged_points(log, where, wanted, NEWEST)[0]
        tools = [point for point in points if point.part and point.subject.kind in (Kind.TAP, Kind.GAUGE)]
        if not tools:
            raise InputError(
                f"The newest {NEWEST} inspections hold no tap or gauge with a Part name. Wear follows one by that name."
            )
        where = replace(where, part=tools[-1].part, designation=tools[-1].subject.designation)
    elif not where.designation:
        points = logged_points(log, where, wanted, 20)[0] or logged_points(log, where, wanted, NEWEST)[0]
        where = replace(where, designation=points[-1].subject.designation if points else None)
    return gather(*logged_points(log, where, wanted, NEWEST), wanted, newest=True, one_tool=one_tool)


def gather(
    points: Sequence[Point], notes: Sequence[str], wanted: Wanted, *, newest: bool = False, one_tool: bool = False
) -> Series:
    """The one series among the points.

    Where there are several it raises, or with `newest` takes that of the last point and names the rest. The limits of
    `one_tool` may change in its life, as from new to worn, and the last ones hold.
    """
    chosen = [point for point in points if wanted.stage in ("", point.subject.stage)]
    if not chosen and wanted.stage == Stage.BEFORE:  # without a stage, the limits are those before coating
        chosen = [point for point in points if not point.subject.stage]
    present = {point.subject.characteristic for point in chosen}
    characteristic = next((name for name in DIAMETERS.values() if name in present), None)
    chosen = [point for point in chosen if point.subject.characteristic is characteristic]
    if not chosen:
        what = f"{wanted.diameter} diameter".strip() + f" at position {wanted.position}" * bool(wanted.position)
        raise InputError(f"Nothing that is selected has a measured {what}. Check the selection.")

    groups: dict[Subject, list[Point]] = {}
    for point in chosen:
        groups.setdefault(_comparable(point.subject, wanted, one_tool), []).append(point)
    kept = groups.pop(_comparable(chosen[-1].subject, wanted, one_tool))
    if groups and not newest:
        raise InputError(_mixture([kept, *groups.values()]))
    subject = _with_limits(kept[-1].subject, wanted)
    series = Series(subject, tuple(kept), tuple(notes))
    marks = Counter(mark for point in kept for mark in point.marks)
    methods = len({point.method for point in kept})
    basis = subject.limit.basis
    return series.noting(
        *(text.format(f"{marks[mark]} of {len(kept)}") for mark, text in _MARKS.items() if marks[mark]),
        f"Left out: {_listed(list(groups.values()))}." if groups else "",
        f"The values were measured in {methods} different ways." if methods > 1 else "",
        f"The limits are {basis}." if basis is not Basis.STANDARD and subject.designation else "",
        "The limits changed between inspections. The last ones are used."
        if one_tool and len({point.subject.limit for point in kept}) > 1
        else "",
        "These are the limits of a new gauge. Inspect it as worn to follow it to its wear limit."
        if one_tool and subject.kind == Kind.GAUGE and not subject.worn and basis is not Basis.CUSTOM
        else "",
    )


def _comparable(subject: Subject, wanted: Wanted, one_tool: bool) -> Subject:
    low, high = subject.limit.min, subject.limit.max
    limit = Limit() if one_tool else Limit(None if wanted.lower else low, None if wanted.upper else high)
    return replace(subject, limit=limit, worn=False)


def _with_limits(subject: Subject, wanted: Wanted) -> Subject:
    if not (wanted.lower or wanted.upper):
        return subject
    low = subject.length(wanted.lower, "The lower limit") if wanted.lower else subject.limit.min
    high = subject.length(wanted.upper, "The upper limit") if wanted.upper else subject.limit.max
    if low is not None and high is not None and low >= high:
        raise InputError(f"The lower limit {low:f} is not below the upper limit {high:f}. Correct them.")
    return replace(subject, limit=Limit(low, high, Basis.CUSTOM))


def _listed(groups: Sequence[Sequence[Point]]) -> str:
    def named(points: Sequence[Point]) -> str:
        subject = points[-1].subject
        limits = limits_text(subject.limit.min, subject.limit.max) if subject.limit else "values in"
        return f"{len(points)} of {subject.thread or 'no thread'} ({limits} {subject.unit or 'no unit'})"

    return "; ".join(map(named, groups[:5])) + f"; and {len(groups) - 5} more" * (len(groups) > 5)


def _mixture(groups: Sequence[Sequence[Point]]) -> str:
    def differ(field: str) -> bool:
        return len({getattr(points[-1].subject, field) for points in groups}) > 1

    if differ("designation") or differ("kind"):
        what, fix = "threads", "Choose one with --designation"
    elif differ("unit"):
        what, fix = "units", "Give the whole column one unit"
    elif differ("stage"):
        what, fix = "coating stages", "Choose with --stage, --lot, --since or --until"
    else:
        what, fix = "limits", "Choose with --lot, --since or --until, or hold all to one --lower and --upper"
    return f"A study cannot mix {what}, and these values are {_listed(groups)}. {fix}."
