"""A thread's pitch-diameter tolerance, with those of its mates and gauges, as deviations from the basic size."""

import re
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal

from msgspec import Struct

from threadgauge.errors import InputError
from threadgauge.standards import GaugeSet, Kind, Limit, Thread, resolve
from threadgauge.standards.gauges.design import gauged
from threadgauge.units import Unit, show_length
from threadgauge.views.threads import mark

_FOR_OVERSIZE_NUTS = {"6AZ": "6h", "6AX": "6h"}  # ISO 965-5


class Zone(Struct, frozen=True):
    name: str
    low: Decimal  # from the basic size, in the thread's unit
    high: Decimal
    deviations: str  # both, as they are shown
    own: bool  # of the thread that was asked for


def mates(thread: Thread, edition: str | None = None) -> list[Thread]:
    """The usual class of the other side, the nuts that a tap is for, or the part that a gauge is for."""
    if thread.mate:
        return [thread.mate]
    if thread.kind is Kind.GAUGE:
        return [resolve(gauged(thread.designation), edition=edition)]
    own = thread.tolerance_class
    size = re.split(rf"[- ](?:SE-)?(?:{re.escape(own or 'nut')})\b", thread.designation)[0]
    if thread.kind is Kind.TAP:
        served = " ".join(f"{label} {text}" for label, text in thread.details if "nut" in label)
        classes = re.findall(r"\b\d[GHB]\b", served)
    elif re.match(r"\d[AB]G?$", own):
        classes = [own[0] + ("B" if thread.kind is Kind.BOLT else "A")]
    else:
        classes = [_FOR_OVERSIZE_NUTS.get(own, "")]
    found, kind = [], Kind.BOLT if thread.kind is Kind.NUT else Kind.NUT
    for name in classes:
        with suppress(InputError):  # the standard need not define every class at every size
            found.append(resolve(f"{size} {name}", edition=edition, kind=kind))
    return [other for other in found if other.profile.major == thread.profile.major]  # an insert's hole has no bolt


def zones(thread: Thread, gauges: GaugeSet | None, edition: str | None, shown_in: Unit | None) -> list[Zone]:
    """The parts first, then the gauges."""

    def limits() -> Iterator[tuple[str, Limit, bool]]:
        for part in (thread, *mates(thread, edition)):
            if part.kind is not Kind.GAUGE:
                name = f"{part.kind} {part.tolerance_class}".strip()
                yield name, part.pitch_diameter, part is thread or part is thread.mate
        own_plug = [plug for plug in gauges.ring_plugs if plug.designation == thread.designation] if gauges else []
        for gauge in (*gauges.gauges, *own_plug) if gauges else ():
            size = next(size for size in gauge.sizes if size.characteristic == "pitch_diameter")
            yield gauge.label, Limit(size.min, size.max, size.basis), gauge.designation == thread.designation

    def signed(deviation: Decimal) -> str:
        return f"{Decimal(show_length(deviation, thread.unit, shown_in)):+f}" if deviation else "0"

    found, basic = [], thread.profile.pitch_diameter
    for name, limit, own in limits():
        if limit.min is not None and limit.max is not None:
            low, high = limit.min - basic, limit.max - basic
            found.append(Zone(name, low, high, f"{signed(low)} to {signed(high)} {mark(limit.basis)}".strip(), own))
    return found
