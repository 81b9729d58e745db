"""Metric taps in the D limits of ASME B94.9, in mm. A D limit is wider than one step, so D5 is not H5."""

import re
from decimal import Decimal

from msgspec.structs import replace

from threadgauge.standards.family import Family, Request, below, noted
from threadgauge.standards.model import Basis, Limit, Thread
from threadgauge.standards.tables import find, millimetres, places
from threadgauge.standards.taps import asme_taps
from threadgauge.standards.taps.metric_taps import bare_tap, marking_of, read_tap_size
from threadgauge.standards.threads.metric_size import MetricSize
from threadgauge.units import MM_PER_INCH, Unit

_MARKING = r"(?i)(?:([4-7]H)[ /(-]+)?G?D[ -]?0?([1-9]\d?)\)?"
_STEP = Decimal("0.013")


def _major(size: MetricSize) -> Limit:
    least, tolerance = size.basic("-0.08"), asme_taps.metric_major_tolerance(size.pitch)
    if tolerance is None:
        return Limit(least)
    basis = Basis.STANDARD if size.pitch <= Decimal("0.6") else Basis.UNCONFIRMED
    return Limit(least, least + places(tolerance * MM_PER_INCH, 3), basis)


def _read(request: Request) -> Thread:
    size, marking = read_tap_size(request)
    match = re.fullmatch(_MARKING, marking)
    assert match is not None
    name = f"D{match[2]}"
    thread = replace(
        bare_tap(request, size, name),
        standard=asme_taps.STANDARD,
        edition=asme_taps.EDITION,
        major_diameter=_major(size),
        cumulative_pitch=asme_taps.METRIC_LEAD,
        flank_angle=asme_taps.metric_angle(size.pitch),
    )
    if match[1]:
        thread = noted(thread, f"{match[1].upper()} is the class of the nut. The tap is judged as {name}.")
    if thread.major_diameter.basis is Basis.UNCONFIRMED:
        thread = noted(thread, "The major diameter's tolerance is that of the insert taps, and is unconfirmed.")
    offset = _STEP * int(match[2])
    asme_taps.require_near_basic(thread.designation, offset, size.pitch)
    top = thread.profile.pitch_diameter + offset
    row = find("asme_b94_9_d_limits", size.diameter, pitch=size.pitch)
    if row is None or size.diameter < Decimal("1.6"):
        request.need_limits(
            f"The width of a D limit is not known for {size.name}. By the rule of the other sizes, the pitch diameter "
            f"of {name} is at most {top} mm."
        )
        return thread
    if row["basis"] == Basis.UNCONFIRMED:
        thread = noted(thread, "At this size the width of a D limit, and so the least pitch diameter, is unconfirmed.")
    return replace(thread, pitch_diameter=below(top, millimetres(row["tolerance"]), Basis(row["basis"])))


def _siblings(tap: Thread) -> list[str]:
    return [re.sub(r"-D\d+", f"-D{number}", tap.designation) for number in range(1, 16)]


FAMILY = Family(Unit.MM, lambda request: re.fullmatch(_MARKING, marking_of(request)), _read, classes=_siblings)
