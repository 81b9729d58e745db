"""The limits before coating, such that the coated part meets those after it.

A coat of thickness t moves a crest or a root by 2 t on the diameter, and the pitch diameter by 2 t / sin(half angle).
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.standards.family import either, noted, weakest
from threadgauge.standards.model import Basis, Kind, Limit, Side, Spec, Stage, Thread
from threadgauge.standards.tables import places, plain
from threadgauge.standards.threads import inserts, mj, taper, unified, unj
from threadgauge.units import LENGTH_UNITS, Quantity, Unit

_METRIC_TAPS = ("ISO1", "ISO2", "ISO3", "7G")
_OVERSIZE_TAPS = tuple(f"ISO2+0.{tenths}" for tenths in range(1, 6))


def thickness_in(thread: Thread, given: Limit) -> Limit:
    """In the thread's unit, with both ends. Raises for a part or a thickness that cannot be meant."""
    if thread.kind not in (Kind.BOLT, Kind.NUT):
        raise InputError(
            f"--coating is for bolts and nuts, and {thread.designation} is a {thread.kind}. Give it with the part "
            "that is coated; for a nut, the tap that leaves room is named."
        )
    if thread.tolerance_class in ("6AZ", "6AX"):
        raise InputError(f"{thread.designation} is tapped after galvanizing, so its limits hold. Leave out --coating.")
    unit = given.unit if isinstance(given, Spec) and given.unit in LENGTH_UNITS else None
    low, high = (Quantity(end or Decimal(0), unit).length(thread.unit) for end in (given.min, given.max))
    if low.is_nan() or high.is_nan() or not 0 <= low <= high or not high:
        raise InputError("A coating needs its least and its greatest thickness, in that order: --coating 8..12um.")
    if high > thread.profile.pitch / 8:
        raise InputError(
            f"A coating of {plain(high)} {thread.unit} would fill the thread of {thread.designation}. "
            "Check the unit: micrometres are written as in --coating 8..12um."
        )
    return Limit(Decimal(plain(places(low, 6, ROUND_FLOOR))), Decimal(plain(places(high, 6, ROUND_CEILING))))


def _growth(thread: Thread, name: str) -> Decimal:
    """How many times the thickness a diameter changes by."""
    if name != "pitch_diameter":
        return Decimal(2)
    return Decimal(f"{2 / math.sin(math.radians(thread.profile.half_angle)):.9f}")


def _has_room(bare: Thread, coated: Thread, name: str, thickest: Decimal) -> bool:
    before, after = getattr(bare, name), getattr(coated, name)
    outer, inner = (after.max, before.max) if bare.side is Side.EXTERNAL else (before.min, after.min)
    return outer is None or inner is None or outer - inner >= _growth(bare, name) * thickest


def _moved(bound: Decimal | None, shift: Decimal, unit: Unit, inwards: str) -> Decimal | None:
    """To one place more than the tables have, and that only where it is needed."""
    if bound is None:
        return None
    digits = 3 if unit is Unit.MM else 4
    exact = places(bound + shift, digits + 1, inwards)
    return places(exact, digits) if exact == places(exact, digits) else exact


def _computed(coated: Thread, name: str, thickness: Limit) -> Limit:
    after: Limit = getattr(coated, name)
    thin, thick = (_growth(coated, name) * (end or 0) for end in (thickness.min, thickness.max))
    at_min, at_max = (-thin, -thick) if coated.side is Side.EXTERNAL else (thick, thin)
    low = _moved(after.min, at_min, coated.unit, ROUND_CEILING)
    high = _moved(after.max, at_max, coated.unit, ROUND_FLOOR)
    if low is not None and high is not None and low >= high:
        raise InputError(
            f"A coating of {thickness.min} to {thickness.max} {coated.unit} varies by more than the tolerance of the "
            f"{name.replace('_', ' ')} of {coated.designation} allows. Narrow its range, or choose a coarser class."
        )
    return Limit(low, high, weakest(after.basis, Basis.COMPUTED))


def lacks_room(bare: Thread, coated: Thread, thickness: Limit) -> bool:
    return not _has_room(bare, coated, "pitch_diameter", thickness.max or Decimal(0))


def before_coating(
    bare: Thread, coated: Thread, thickness: Limit, resolve: Callable[[str], Thread], crowded: bool | None = None
) -> Thread:
    """`bare` and `coated` are the part at its two stages. Its own limits stand where its allowance takes the coat.

    `crowded` says whether the class itself lacks room: a drawing's pitch diameter must not move the other diameters.
    """
    thickest = thickness.max or Decimal(0)
    short = [name for name in coated.diameters if not _has_room(bare, coated, name, thickest)]
    if "pitch_diameter" in short and crowded is not False:
        short = list(coated.diameters)
    limits = {name: _computed(coated, name, thickness) for name in short}
    thread = replace(bare, stage=Stage.BEFORE, coating=thickness, **limits)
    coat = f"{thickness.min} to {thickness.max} {bare.unit} of coating"
    if not short:
        thread = noted(thread, f"The allowance has room for {coat}, so the limits stand.")
    else:
        factor = plain(places(_growth(bare, "pitch_diameter"), 2))
        after = "the drawing's limits" if bare.custom else "the limits of --stage after"
        details = tuple(detail for detail in bare.details if "diameter" not in detail[0])
        thread = noted(
            replace(thread, details=details),
            f"The marked limits are computed to leave room for {coat}: {factor} times that on the pitch diameter, and "
            f"twice on the others. The coated part then meets {after}.",
            "The gauges of the class are for the coated part. Before coating, measure, or use gauges made for it.",
        )
        thread = taper.without_stand_off(thread, "before coating")
    return noted(thread, *_on_taps(thread, resolve)) if thread.kind is Kind.NUT else thread


def _tap_series(nut: Thread) -> list[list[str]]:
    """The taps of the nut's size, each series from its smallest up."""
    hand = " LH" if nut.profile.left_hand else ""
    if nut.unit is Unit.INCH:
        size = nut.designation.removeprefix("EG ").partition(" UN")[0]
    else:
        size = f"M{plain(nut.profile.major)}x{plain(nut.profile.pitch)}"
    if nut.standard in inserts.STANDARDS:
        size = size if nut.unit is Unit.INCH else nut.designation.removeprefix("EG ").partition("-")[0]
        return [[f"{size} STI H{number}{hand}" for number in range(1, 21)]]
    if nut.standard in (unified.STANDARD, unj.STANDARD):
        return [[f"{size} H{number}{hand} tap" for number in range(1, 41)]]
    if nut.standard in ("ISO 965-1", mj.STANDARD) and nut.profile.starts == 1:
        return [[f"{size} {name}{hand} tap" for name in series] for series in (_METRIC_TAPS, _OVERSIZE_TAPS)]
    return []


def _on_taps(nut: Thread, resolve: Callable[[str], Thread]) -> Iterator[str]:
    """A tap cuts no smaller than itself, so it leaves room if it lies within the limits before coating."""
    wanted = nut.pitch_diameter
    for series in _tap_series(nut):
        taps = []
        for name in series:
            with suppress(InputError):  # not every class has limits at every size
                taps.append(resolve(name))
        within = [tap for tap in taps if all(end and wanted.holds(end) for end in _ends(tap))]
        if within:
            first, (low, high) = within[0], _ends(within[0])
            marking = dict(first.details).get("Marking", first.tolerance_class)
            marked = f" (marked {marking})" if marking != first.tolerance_class else ""
            larger = [tap.tolerance_class for tap in within[1:3]]
            wear = f" {either(larger)} would leave more for wear." if larger else ""
            yield f"The smallest tap that leaves room is {first.designation}{marked}, {low} to {high} {nut.unit}.{wear}"
            return
    yield f"No tap that is covered leaves room. Order one with a pitch diameter a little above {wanted.min} {nut.unit}."


def _ends(tap: Thread) -> tuple[Decimal | None, Decimal | None]:
    return tap.pitch_diameter.min, tap.pitch_diameter.max
