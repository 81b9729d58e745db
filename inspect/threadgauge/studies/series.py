"""The values that a study is of: one characteristic of one thread, at one stage and under one pair of limits."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator, Sequence
from datetime import datetime
from decimal import ROUND_HALF_UP, Decimal
from typing import Annotated

from msgspec import Struct
from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.ledger.names import key
from threadgauge.ledger.records import Inspection
from threadgauge.metrology.explain import limits_text
from threadgauge.metrology.results import Result
from threadgauge.metrology.values import OTHER_STEP
from threadgauge.options import Group, Option, shapes
from threadgauge.standards import Basis, Kind, Limit, Name, Stage, Thread, characteristics_of
from threadgauge.units import LENGTH_UNITS, Quantity, Unit, parse_quantity, rounded

USUAL = (Name.PITCH_DIAMETER, Name.MAJOR_DIAMETER, Name.MINOR_DIAMETER, Name.VIRTUAL_PITCH_DIAMETER)
"""Unless a characteristic is asked for, it is the first of these that was measured, or else the first of any."""

DERIVED = (Name.VIRTUAL_PITCH_DIAMETER, Name.CUMULATIVE_PITCH, Name.FLANK_ANGLE)
"""`import` works these out from other readings. A study also takes them ready."""

DEGREES = ("deg", "°", "degrees")

_MARKS = {
    "simulated": "SIMULATED: {} values come from simulated instruments.",
    "imported": "IMPORTED: {} values were imported, not measured at a bench.",
    "override": "{} values were measured with equipment out of calibration.",
    "averaged": "{} values are each the mean of a part's positions.",
    "halves": "{} values are each the mean of two half angles, which hides a tilted flank. "
    "Study the positions 'first half' and 'second half' too.",
    "hidden": "{} values lie inside the limits although one position of the part does not.",
}


class Wanted(Struct, frozen=True):
    """What to take from each inspection."""

    characteristic: Annotated[
        Name | None,
        Option(
            shapes.NAME,
            Group.WHICH_VALUES,
            "Characteristic",
            "Any with a number, such as major or collar. Default: the first that was measured.",
        ),
    ] = None
    diameter: Annotated[
        Name | None,
        Option(
            replace(shapes.NAME, choices=("pitch", "major", "minor", "virtual"), exact=True),
            Group.WHICH_VALUES,
            "Diameter",
            "Another spelling of --characteristic, for the diameters.",
        ),
    ] = None
    position: Annotated[
        str,
        Option(
            shapes.TEXT,
            Group.WHICH_VALUES,
            "Position",
            "Only this position of each part. Default: the mean of its positions.",
        ),
    ] = ""
    lower: Annotated[
        Quantity | None,
        Option(shapes.QUANTITY, Group.WHICH_VALUES, "Lower limit", "The lower limit, in place of the part's."),
    ] = None
    upper: Annotated[
        Quantity | None,
        Option(shapes.QUANTITY, Group.WHICH_VALUES, "Upper limit", "The upper limit, in place of the part's."),
    ] = None
    last: Annotated[
        int | None,
        Option(shapes.WHOLE, Group.WHICH_RECORDS, "Newest", "Only this many of the newest inspections in the log."),
    ] = None

    def __post_init__(self) -> None:
        if self.characteristic and self.diameter and self.characteristic is not self.diameter:
            raise InputError(f"Both {self.characteristic} and {self.diameter} are asked for. Choose one.")

    @property
    def name(self) -> Name | None:
        return self.characteristic or self.diameter


class Subject(Struct, frozen=True):
    """What values are of. Bare numbers from a table have none of it."""

    unit: Unit | None = None
    characteristic: Name | None = None
    limit: Limit = Limit()
    designation: str = ""
    kind: str = ""
    stage: str = ""
    worn: bool = False
    label: str = ""  # the unit of values that are no lengths

    @property
    def thread(self) -> str:
        name = f"{self.kind} {self.designation}".strip()
        return f"{name}, {self.stage} coating" if self.stage else name

    def length(self, given: Quantity | str, what: str) -> Decimal:
        """A limit, a tolerance or a reference, in the unit of the values."""
        quantity = parse_quantity(given, what) if isinstance(given, str) else given
        if self.unit and quantity.unit in (None, *LENGTH_UNITS):
            return quantity.length(self.unit)
        spellings = DEGREES if self.label in DEGREES else (self.label.lower(),)
        if quantity.unit and quantity.unit not in spellings:
            fix = "Use mm, µm or in" if self.unit else f"It is not a plain number. Leave out {quantity.unit!r}"
            raise InputError(f"{what} {quantity} does not have the unit of the values. {fix}.")
        return quantity.value


def subject_of(thread: Thread, characteristic: Name, limit: Limit) -> Subject:
    own = characteristics_of(thread)[characteristic]
    unit, label = (thread.unit, "") if own.is_length else (None, own.unit)
    return Subject(unit, characteristic, limit, thread.designation, thread.kind, thread.stage or "", thread.worn, label)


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
    row: int = 0  # of a table
    gap: tuple[int, ...] = ()  # the rows just above it that lack its characteristic
    voided: tuple[int, ...] = ()  # the records of its thread just before it in the log that no longer stand


def with_gaps(points: Iterable[Point], left_out: Container[int], first_row: int) -> Iterator[Point]:
    """A table's points, in its order, with their gaps. Rows that were `left_out` on purpose are none."""
    above: dict[Name | None, int] = {}
    for point in points:
        name = point.subject.characteristic
        gap = tuple(row for row in range(above.get(name, first_row - 1) + 1, point.row) if row not in left_out)
        above[name] = point.row
        yield replace(point, gap=gap) if gap else point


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


def _is_at(result: Result, position: str) -> bool:
    """Without a position, any but the whole flank angle, which has other limits than its halves."""
    if position:
        return key(position) in (key(result.position), key(result.position.removesuffix(" half")))
    return not (result.characteristic is Name.FLANK_ANGLE and result.position == "whole")


def points_of(inspection: Inspection, wanted: Wanted, bare: Point, standing: Iterable[Result]) -> Iterator[Point]:
    """One point for each characteristic of the results that stand. `bare` says where, when and by whom."""
    evaluation = inspection.evaluation
    thread = evaluation.thread
    by_name: dict[Name, list[Result]] = {}
    for result in standing:
        if (
            result.value is not None
            and wanted.name in (None, result.characteristic)
            and _is_at(result, wanted.position)
        ):
            by_name.setdefault(result.characteristic, []).append(result)
    for characteristic, results in by_name.items():
        values = [result.value for result in results if result.value is not None]
        limit, value = Limit(results[0].min, results[0].max, results[0].basis), values[0]
        if values[1:]:
            mean = sum(values) / Decimal(len(values))
            is_length = results[0].unit in LENGTH_UNITS
            value = rounded(mean, thread.unit) if is_length else mean.quantize(OTHER_STEP, ROUND_HALF_UP)
        flags = {
            "simulated": inspection.simulated,
            "imported": inspection.imported,
            "override": inspection.override,
            "halves" if characteristic is Name.FLANK_ANGLE else "averaged": values[1:],
            "hidden": limit.holds(value) and not all(map(limit.holds, values)),
        }
        yield replace(
            bare,
            value=value,
            subject=subject_of(thread, characteristic, limit),
            method=evaluation.method if characteristic is Name.PITCH_DIAMETER else "",
            marks=tuple(mark for mark, flag in flags.items() if flag),
        )


def gather(
    points: Sequence[Point],
    notes: Sequence[str],
    wanted: Wanted,
    stage: Stage | None = None,
    *,
    newest: bool = False,
    one_tool: bool = False,
) -> Series:
    """The one series among the points.

    Where there are several it raises, or with `newest` takes that of the last point and names the rest. The limits of
    `one_tool` may change in its life, as from new to worn, and the last ones hold.
    """
    chosen = [point for point in points if stage in (None, point.subject.stage)]
    if not chosen and stage is Stage.BEFORE:  # without a stage, the limits are those before coating
        chosen = [point for point in points if not point.subject.stage]
    present = dict.fromkeys(point.subject.characteristic for point in chosen)
    characteristic = next((name for name in (*USUAL, *present) if name in present), None)
    chosen = [point for point in chosen if point.subject.characteristic is characteristic]
    if not chosen:
        what = wanted.name.label if wanted.name else "diameter or other value"
        if wanted.position:
            what += f" at position {wanted.position}"
        raise InputError(f"Nothing that is selected has a measured {what}. Check the selection.")

    groups: dict[Subject, list[Point]] = {}
    for point in chosen:
        groups.setdefault(_comparable(point.subject, wanted, one_tool), []).append(point)
    kept = groups.pop(_comparable(chosen[-1].subject, wanted, one_tool))
    if groups and not newest:
        raise InputError(_mixture([kept, *groups.values()]))
    limits = {point.subject.limit for point in kept}
    by_span = characteristic is Name.CUMULATIVE_PITCH
    leading = min(kept, key=lambda point: point.subject.limit.max or 0) if by_span else kept[-1]
    subject = _with_limits(leading.subject, wanted)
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
        if one_tool and len(limits) > 1 and not by_span
        else "",
        "The limits depend on each part's worst span. The narrowest are used." if by_span and len(limits) > 1 else "",
        "These are the limits of a new gauge. Inspect it as worn to follow it to its wear limit."
        if one_tool and subject.kind == Kind.GAUGE and not subject.worn and basis is not Basis.CUSTOM
        else "",
    )


def _comparable(subject: Subject, wanted: Wanted, one_tool: bool) -> Subject:
    low, high = subject.limit.min, subject.limit.max
    limit = Limit(None if wanted.lower else low, None if wanted.upper else high)
    if one_tool or subject.characteristic is Name.CUMULATIVE_PITCH:
        limit = Limit()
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

    listed = "; ".join(map(named, groups[:5]))
    return f"{listed}; and {len(groups) - 5} more" if len(groups) > 5 else listed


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
