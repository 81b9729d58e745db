"""Taper threads: from a reading at some distance from the end face to the pitch diameter at the gauge plane.

The formulae are derived from the geometry, and no published example was found to check them.
"""

import math
from decimal import Decimal

from msgspec.structs import replace

from threadgauge.errors import MeasurementError
from threadgauge.standards.characteristics import NO_STAND_OFF
from threadgauge.standards.model import Limit, Thread
from threadgauge.standards.names import STAND_OFF
from threadgauge.units import rounded


def tilt(thread: Thread) -> float:
    """What the distance between the wires' centres is multiplied by, since the anvils tilt to lie on the pair."""
    return math.hypot(1, float(thread.taper.slope) / 2) if thread.taper else 1.0


def has_stand_off(thread: Thread) -> bool:
    return any(own.name is STAND_OFF for own in thread.characteristics)


def on_stand_off(thread: Thread) -> str:
    if has_stand_off(thread):
        return "A gauge's stand-off is given as --value stand_off=TURNS."
    return NO_STAND_OFF


def require_parallel(thread: Thread) -> None:
    """For a GO or NO-GO gauge. Any gauge enters a cone, and any stops."""
    if thread.taper:
        raise MeasurementError(
            f"{thread.designation} is a taper, and GO and NO-GO gauges say nothing of its size. Leave them out. "
            f"{on_stand_off(thread)}"
        )


def to_gauge_plane(thread: Thread, at: Decimal | None) -> Decimal:
    """What to add to a diameter that was measured `at` this distance from the end face."""
    taper = thread.taper
    if taper is None:
        return Decimal(0)
    if at is None:
        raise MeasurementError(
            f"{thread.designation} is a taper, so its pitch diameter needs --at: the distance of the single wire's "
            f"centre, or of the anvils, from the end face. {on_stand_off(thread)}"
        )
    if at < 0:
        raise MeasurementError(
            f"--at is counted from the end face into the thread, and cannot be {at:.6g}. Check its sign."
        )
    if at > (furthest := taper.length + 2 * thread.profile.pitch):
        raise MeasurementError(
            f"The thread of {thread.designation} ends about {furthest:.3g} {thread.unit} from the face, and --at is "
            f"{at:.6g}. Check its unit."
        )
    return taper.slope * (taper.gauge_plane - at)


def where(thread: Thread, at: Decimal | None) -> str:
    """Where a taper's pitch diameter is to be taken. Anywhere else it would be converted wrongly."""
    return f"{at:.6g} {thread.unit} from the end face" if thread.taper and at is not None else ""


def section_at(thread: Thread, at: Decimal | None) -> Thread:
    """The thread with its pitch-diameter limits at this distance, for the readings to expect there."""
    if thread.taper is None or at is None:
        return thread
    shift, limit = to_gauge_plane(thread, at), thread.pitch_diameter
    low, high = (None if end is None else rounded(end - shift, thread.unit) for end in (limit.min, limit.max))
    return replace(thread, pitch_diameter=Limit(low, high, limit.basis))


def turns_of(thread: Thread, pitch_diameter: Decimal) -> Decimal | None:
    """By how many turns a pitch diameter at the gauge plane is larger than the basic one."""
    if thread.taper is None:
        return None
    profile = thread.profile
    return round((pitch_diameter - profile.pitch_diameter) / abs(thread.taper.slope) / profile.pitch, 2) + 0
