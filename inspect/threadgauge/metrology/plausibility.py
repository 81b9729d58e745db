"""What cannot be true of a part. The bench holds such a reading, and the judge never lets it pass.

docs/metrology.md states the bounds. None of them comes from a standard: they follow from the thread's geometry, and
are wide enough for every published limit that the tests know.
"""

import math
from collections.abc import Sequence
from decimal import Decimal

from threadgauge.metrology.readings import Reading, characteristic_of
from threadgauge.standards.characteristics import characteristics_of
from threadgauge.standards.model import DIAMETERS, Basis, Characteristic, Kind, Limit, Side, Thread
from threadgauge.standards.names import ROOT_RADIUS, Name
from threadgauge.units import MM_PER_INCH, Unit, convert, rounded

_FAR = 8  # times a lone limit: short of the ten that a lost decimal mark makes
_FAR_WHEN_THIN = 20  # a coating may be many times its minimum, but a length in the wrong unit is 25.4 times
_SIGNED = ("°c", "°f", "c", "f", "°", "deg", "db", "dbm", "v", "mv")
_WITHIN: dict[str, tuple[Name, Decimal]] = {
    "across_corners": (Name("across_flats"), Decimal("1.18")),  # a sharp hexagon has 1.155, and a coat adds to it
    "shank_length": (Name("length"), Decimal(1)),
    "socket_depth": (Name("head_height"), Decimal("1.2")),
}
"""A product's sizes that have only a minimum, with the size that bounds each."""
_SHIFTS = [Decimal(10) ** power for power in (-1, 1, -2, 2, -3, 3, -4, 4, -5)]


def plausible(thread: Thread, name: Name) -> Limit:
    """The values outside which a slip is likelier than a part, good or bad. It includes the limits."""
    if name is ROOT_RADIUS and thread.root_radius:  # a larger one would not fit between the flanks
        return Limit(
            Decimal(0), max(rounded(thread.profile.pitch / 3, thread.unit), thread.root_radius.max or Decimal(0))
        )
    if name not in DIAMETERS:
        known = characteristics_of(thread)
        bounds = _of_own(known[name])
        if thread.product and name in _WITHIN and known[name].limit.max is None:
            outer, factor = _WITHIN[name]
            if outer in known and (most := known[outer].limit.max) and known[name].limit.holds(most * factor):
                return Limit(bounds.min, most * factor)
        return bounds
    limit: Limit = getattr(thread, name)
    pitch = thread.profile.pitch
    low, high = _pitch_diameters(thread) if name is Name.PITCH_DIAMETER else _by_geometry(thread, name)
    # A dropped wire is worth about 0.11 P.
    margin = pitch * Decimal("0.06" if name is Name.PITCH_DIAMETER else "0.2")
    if limit.min is not None and limit.max is not None:
        margin = max(margin, (limit.max - limit.min) / 2)
    if limit.min is not None:
        low, high = limit.min - margin, max(high, limit.min + margin)
    if limit.max is not None:
        low, high = min(low, limit.max - margin), limit.max + margin
    return Limit(low, high)


def _pitch_diameters(thread: Thread) -> tuple[Decimal, Decimal]:
    """The limits of the pitch diameter. One that is absent is put half a pitch from the other."""
    limit, half = thread.pitch_diameter, thread.profile.pitch / 2
    known = limit.min or limit.max or thread.profile.pitch_diameter
    return limit.min or known - half, limit.max or known + half


def _by_geometry(thread: Thread, name: Name) -> tuple[Decimal, Decimal]:
    """How far a crest or a root can lie from the pitch diameters that are allowed."""
    profile, external = thread.profile, thread.side is Side.EXTERNAL
    pitch, is_major = profile.pitch, name is Name.MAJOR_DIAMETER
    basic = profile.major - profile.pitch_diameter if is_major else profile.pitch_diameter - profile.minor
    sharp = min(pitch / 2 / Decimal(f"{math.tan(math.radians(profile.half_angle)):.6f}"), pitch * Decimal("1.2"))
    nearest, furthest = basic / 2, sharp + pitch / 4
    if thread.kind is Kind.GAUGE:  # its crests are cut back and its roots relieved
        nearest, furthest = Decimal(0), sharp + pitch
    low, high = _pitch_diameters(thread)
    bounds = [low + nearest, high + furthest] if is_major else [low - furthest, high - nearest]
    if thread.kind in (Kind.BOLT, Kind.NUT) and thread.pitch_diameter.basis is not Basis.CUSTOM:
        # No material lies beyond the basic profile at the class's position, but for rounding and a root's radius.
        slack = pitch / 200 if is_major == external else pitch / 10
        offset = basic if is_major else -basic
        if external:
            bounds[1] = high + offset + slack
        else:
            bounds[0] = low + offset - slack
    return rounded(bounds[0], thread.unit), rounded(bounds[1], thread.unit)


def _of_own(own: Characteristic) -> Limit:
    low, high = own.limit.min, own.limit.max
    if low is not None and high is not None:
        margin = max(2 * (high - low), max(abs(low), abs(high)) / 10)
        return Limit(low - margin, high + margin)
    if low is not None:
        thin = own.is_length and _in_mm(own, low) < 1
        return Limit(low - abs(low), abs(low) * (_FAR_WHEN_THIN if thin else _FAR) or None)
    if high is None:
        return Limit()
    if high <= 0 or own.unit.casefold() in _SIGNED:
        return Limit(None, high + abs(high))
    return Limit(high / _FAR if own.is_length and _in_mm(own, high) >= 5 else Decimal(0), 2 * high)


def _in_mm(own: Characteristic, value: Decimal) -> Decimal:
    return convert(value, Unit(own.unit), Unit.MM)


def doubt(thread: Thread, name: Name, value: Decimal) -> str:
    """Why one value cannot be true, with the likely slip. Empty if it can."""
    characteristic, bounds = characteristics_of(thread)[name], plausible(thread, name)
    shown = f"The {name.label} of {value:f} {characteristic.unit}".rstrip()
    if _may_be_thousands(characteristic, value):
        return (
            f"{shown} may be {value * 1000:.0f}, with a mark for the thousands. Write it without that mark, or with "
            "another number of decimals than three."
        )
    if bounds.holds(value):
        return ""
    too_large = bounds.max is not None and value > bounds.max
    bound = (bounds.max if too_large else bounds.min) or Decimal(0)
    beyond = "above" if too_large else "below"
    cause = _slip(characteristic, value, bounds) or "Check the designation, the unit and the method."
    if value < 0 and bounds.holds(-value):
        cause = "Is its sign wrong?"
    if name not in DIAMETERS and characteristic.limit.holds(value):
        cause += " If it is true, give the characteristic both its limits."
    return f"{shown} is far from its limits: no such part is {beyond} {bound.normalize():f}. {cause}"


def _may_be_thousands(own: Characteristic, value: Decimal) -> bool:
    """1,300 N is read as 1.3 N, which a lone maximum of 1200 N would let pass."""
    high = own.limit.max
    if own.is_length or high is None or high < 100 or not own.limit.holds(value):
        return False
    return value.as_tuple().exponent == -3 and 1 <= abs(value) < min(high / 10, Decimal(1000))


def _slip(characteristic: Characteristic, value: Decimal, usual: Limit) -> str:
    """The question to ask, if another unit or decimal mark makes a usual value of it."""
    if usual.min is None or usual.max is None or value <= 0:
        return ""
    if characteristic.name not in DIAMETERS and (ends := _ends(characteristic.limit)):
        usual = Limit(min(ends) * Decimal("0.75"), max(ends) * Decimal("1.25"))
    questions = [(factor, f"Is the decimal mark misplaced, and it is {(value * factor):f}?") for factor in _SHIFTS]
    if characteristic.unit == Unit.MM:
        questions.insert(0, (MM_PER_INCH, f"Is it in inches? Then write {value:f}in."))
    elif characteristic.unit == Unit.INCH:
        questions.insert(0, (1 / MM_PER_INCH, f"Is it in millimetres? Then write {value:f}mm."))
    return next((question for factor, question in questions if usual.holds(value * factor)), "")


def _ends(limit: Limit) -> list[Decimal]:
    return [end for end in (limit.min, limit.max) if end is not None]


def evident_slip(thread: Thread, source: str, reading: Reading) -> str:
    """A sentence if a reading is a usual one but for its decimal mark or its unit. Empty if it may be a real part's.

    A runout, a load or anything else that can truly be ten times its limit is never an evident slip.
    """
    name = characteristic_of(source)
    characteristic = characteristics_of(thread)[name]
    if name not in DIAMETERS:
        ends = _ends(characteristic.limit)
        if not (characteristic.is_length and ends) or _in_mm(characteristic, min(ends)) < 1:
            return ""
        if max(ends) > 2 * min(ends) or (len(ends) == 1 and _in_mm(characteristic, ends[0]) < 5):
            return ""
    value, bounds = convert(reading.value, reading.unit, Unit(characteristic.unit)), plausible(thread, name)
    if source in ("over_wires", "centres"):
        low, high = _pitch_diameters(thread)
        bounds = Limit(low - thread.profile.pitch, high + thread.profile.pitch * Decimal("2.5"))
    if bounds.holds(value) or not (question := _slip(characteristic, value, bounds)):
        return ""
    if reading.unit != characteristic.unit:
        question = "Is its unit or its decimal mark wrong?"
    return f"The {source.replace('_', ' ')} reading {reading.value:f} {reading.unit} cannot be true. {question}"


def _lie_well(thread: Thread, diameter: Name, low: Decimal, high: Decimal) -> bool:
    limit: Limit = getattr(thread, diameter)
    return limit.min is not None and limit.max is not None and limit.min <= low and high <= limit.max


def on_repeats(thread: Thread, name: Name, values: Sequence[Decimal], resolution: Decimal = Decimal(0)) -> str:
    """Why the repeats at one place may not be averaged: their mean would hide one that does not conform."""
    low, high = min(values), max(values)
    if name in DIAMETERS and _lie_well(thread, name, low, high):  # as nearly all do
        return ""
    characteristic = characteristics_of(thread)[name]
    limit = characteristic.limit
    if found := doubt(thread, name, low) or doubt(thread, name, high):
        return found
    if limit.holds(low) and limit.holds(high):
        return ""
    ends = _ends(limit)
    if len(ends) == 2:
        tolerance = ends[1] - ends[0]
    elif name in DIAMETERS:
        tolerance = thread.profile.pitch / 8
    else:
        tolerance = abs(ends[0]) / (10 if characteristic.is_size else 2)
    if high - low <= max(tolerance / 4, 2 * resolution):
        return ""
    both = f"{low:f} and {high:f} {characteristic.unit}".rstrip()
    return (
        f"The repeats of the {name.label} contradict each other: {both}. Measure again, or give each place its own "
        "name."
    )


def on_order(sizes: Sequence[Sequence[Decimal]]) -> str:
    """Why a part's major, pitch and minor diameters contradict each other: each lies below the one before."""
    for outer, inner in ((0, 1), (1, 2), (0, 2)):
        if sizes[outer] and sizes[inner] and (small := min(sizes[outer])) <= (large := max(sizes[inner])):
            return (
                f"The {Name(DIAMETERS[inner]).label} of {large:f} is not below the {Name(DIAMETERS[outer]).label} of "
                f"{small:f}, which cannot be true. Are the readings swapped?"
            )
    return ""
