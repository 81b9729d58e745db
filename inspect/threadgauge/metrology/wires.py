"""Which wires suit a thread, and what they should read."""

import math
from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from msgspec import Struct

from threadgauge.errors import MeasurementError
from threadgauge.metrology import cones
from threadgauge.metrology.conversion import Groove, Method, Probe
from threadgauge.metrology.corrections import one_wire_factor
from threadgauge.metrology.setup import Setup
from threadgauge.standards.model import Limit, Side, Thread
from threadgauge.units import STEP, Unit, length_in, rounded

_METRIC = "0.17 0.195 0.22 0.25 0.29 0.335 0.39 0.455 0.53 0.62 0.725 0.895 1.1 1.35 1.65 2.05 2.55 3.2 4 5.05 6.35"
_INCH = "0.018 0.024 0.029 0.032 0.040 0.045 0.055 0.063 0.072 0.081 0.092 0.108 0.120 0.127 0.143 0.185"
SERIES = {Unit.MM: [f"{size} mm" for size in _METRIC.split()], Unit.INCH: [f"{size} in" for size in _INCH.split()]}
"""The usual sets: the DIN 2269 series (not confirmed against the standard) and the common inch shop set."""


class Wire(Struct, frozen=True):
    size: Decimal  # in the thread's unit
    label: str  # as marked on the set: "0.035 in"
    origin: str  # where the recommendation comes from


def groove_of(thread: Thread) -> Groove:
    profile = thread.profile
    half = float(profile.half_angle)
    return Groove(float(profile.pitch), profile.starts, (half, half), thread.side is Side.INTERNAL)


def best_wire(thread: Thread) -> Decimal:
    return rounded(groove_of(thread).best_wire, thread.unit)


def _seat(thread: Thread) -> tuple[float, float]:
    """The wire's centre lies `rise * w - depth` from the pitch diameter, towards the crest and on the diameter."""
    profile = thread.profile
    half, pitch = math.radians(profile.half_angle), float(profile.pitch)
    rise = 1 / math.sin(half)
    if profile.starts > 1:  # a steep helix narrows the groove across the wire and lifts it
        slope = profile.starts * pitch / (math.pi * float(profile.pitch_diameter))
        rise += slope**2 * math.cos(half) / math.tan(half) / 2
    return rise, pitch / (2 * math.tan(half))


def _bounds(thread: Thread) -> tuple[dict[str, float], float]:
    """The sizes that a wire must reach, by what a smaller one would do, and the largest that stays on the flanks."""
    profile = thread.profile
    rise, depth = _seat(thread)
    contact = rise - math.sin(math.radians(profile.half_angle))
    least = {
        "touch the root": max(
            (depth - float(profile.to_root)) / (rise - 1), (depth - float(profile.flank_to_root)) / contact
        )
    }
    if thread.side is Side.EXTERNAL:
        least["lie below the crests"] = (depth + float(profile.to_crest)) / (rise + 1)
    return least, (depth + float(profile.flank_to_crest)) / contact


def usable_range(thread: Thread) -> Limit:
    """The wires that seat on the straight flanks and, on an external thread, stand above the crests.

    On a 60° bolt this is the published 0.505182 P to 1.010363 P.
    """
    least, most = _bounds(thread)
    step = STEP[thread.unit]
    return Limit(Decimal(max(least.values())).quantize(step, ROUND_CEILING), Decimal(most).quantize(step, ROUND_FLOOR))


def require_usable(thread: Thread, wire: Decimal) -> None:
    usable = usable_range(thread)
    if usable.holds(wire):
        return
    least, _ = _bounds(thread)
    faults = [fault for fault, size in least.items() if wire < size + float(STEP[thread.unit])]
    probe = "wire" if thread.side is Side.EXTERNAL else "ball"
    raise MeasurementError(
        f"A {wire:.6g} {thread.unit} {probe} would {' and '.join(faults) or 'ride on the crests'} of "
        f"{thread.designation}. Use {usable.min} to {usable.max} {thread.unit}; the best size is {best_wire(thread)}."
    )


def largest_major(thread: Thread) -> Decimal:
    """How high the crests of a conforming part can stand. A tap has no maximum, so its minimum stands in."""
    return thread.major_diameter.max or thread.major_diameter.min or thread.profile.major


def clear_of_crests(thread: Thread, major: float | None = None) -> float:
    """The smallest wire that stands above this major diameter, or the highest crests, at the least pitch diameter."""
    if thread.side is Side.INTERNAL:
        return 0.0
    rise, depth = _seat(thread)
    lowest = thread.pitch_diameter.min or thread.profile.pitch_diameter
    return (depth + (major or float(largest_major(thread))) - float(lowest)) / (rise + 1)


def recommend(thread: Thread, on_hand: Iterable[str] = ()) -> Wire:
    """The usable set nearest the best size: from the user's own (bare sizes are mm), else from the usual series."""
    usable, best, clear = usable_range(thread), best_wire(thread), clear_of_crests(thread)
    other = Unit.INCH if thread.unit is Unit.MM else Unit.MM
    own = [size if size.rstrip()[-1:] not in "0123456789" else f"{size} mm" for size in on_hand]
    series = "the usual series; none of your sets fits" if own else "the usual series"
    for labels, origin in ((own, "your sets"), (SERIES[thread.unit], series), (SERIES[other], series)):
        wires = [Wire(length_in(label, thread.unit, "The wire"), label, origin) for label in labels]
        if fitting := [wire for wire in wires if usable.holds(wire.size)]:
            return min(fitting, key=lambda wire: (wire.size <= clear, abs(wire.size - best)))
    if not usable.holds(best) and usable.min and usable.max:  # as on Stub Acme, where it touches the root
        middle = rounded((usable.min + usable.max) / 2, thread.unit)
        return Wire(middle, f"{middle} {thread.unit}", "the middle of the usable sizes; no usual set fits")
    return Wire(best, f"{best} {thread.unit}", "the best size; no usual set fits")


def expected_reading(thread: Thread, wire: Decimal, method: Method = Method.BERNDT) -> Limit:
    """The pitch-diameter limits as readings: over three wires, or between ball centres on an internal thread."""
    require_usable(thread, wire)
    probe = Probe(groove_of(thread), float(wire), method)
    over = float(wire) if thread.side is Side.EXTERNAL else 0.0
    tilt = cones.tilt(thread) if thread.side is Side.EXTERNAL else 1.0
    limit = thread.pitch_diameter
    low, high = (
        None if size is None else rounded(probe.centres(float(size)) / tilt + over, thread.unit)
        for size in (limit.min, limit.max)
    )
    return Limit(low, high, limit.basis)


def cautions(groove: Groove, wire: float, method: Method) -> list[str]:
    """Where the model of a free wire with one contact on each flank stops being the whole truth."""
    found = []
    if abs(groove.flanks[0] - groove.flanks[1]) > 2:
        found.append("The flanks are asymmetric: the equations are approximate there, by up to several µm.")
    if groove.starts > 1:
        found.append(
            "The simple formula ignores the lead angle, which on a multi-start thread can be worth 0.1 mm or more."
            if method is Method.SIMPLE
            else "On a multi-start thread the wires must lie free in the groove and touch each flank once."
        )
    if not groove.internal and wire < 0.875 * groove.best_wire:
        found.append("This wire is small for the pitch: make sure that it stands above the crests.")
    return found


def over_one_wire(three_wires: Limit, major: Decimal, setup: Setup, unit: Unit) -> Limit:
    """Three-wire readings as they show over one wire, with flat anvils or a V-anvil, at this major diameter."""
    factor = one_wire_factor(setup)
    low, high = (
        None if reading is None else rounded((float(reading) + (factor - 1) * float(major)) / factor, unit)
        for reading in (three_wires.min, three_wires.max)
    )
    return Limit(low, high, three_wires.basis)
