"""What UNJ threads (ASME B1.15) change in the Unified limits: a large root radius, and a nut bored to clear it."""

from decimal import ROUND_UP, Decimal

from msgspec.structs import replace

from threadgauge.standards.family import above, noted, weakest, with_root
from threadgauge.standards.model import Basis, Limit, Side, Thread
from threadgauge.standards.tables import places
from threadgauge.standards.threads.inch_size import UnifiedSize
from threadgauge.standards.threads.unified_limits import small_minor_tolerance

STANDARD = "ASME B1.15"
ROUNDING = "asme-1989"  # of the major and pitch diameters, whatever edition is asked for


def adapted(thread: Thread, size: UnifiedSize) -> Thread:
    """Give a Unified thread of class 3A or 3B the minor diameter of UNJ."""

    def times(factor: str) -> Decimal:
        return places(Decimal(factor) * size.pitch, 4)

    minor = places(places(size.diameter - Decimal("0.974279") * size.pitch, 5), 4, ROUND_UP)
    thread = replace(thread, standard=STANDARD, edition="1995", profile=replace(thread.profile, minor=minor))
    pitch = thread.pitch_diameter
    if thread.side is Side.EXTERNAL:
        assert pitch.min is not None
        assert pitch.max is not None
        limit = Limit(pitch.min - times("0.565805"), pitch.max - times("0.505181"), pitch.basis)
        return with_root(replace(thread, minor_diameter=limit), Limit(times("0.15011"), times("0.18042")))
    tolerance = times("0.12")
    if size.tpi > 12:
        tolerance = max(times("0.135315"), min(places(small_minor_tolerance(size), 4), times("0.259809")))
    thread = replace(thread, minor_diameter=above(minor, tolerance, weakest(pitch.basis, Basis.UNCONFIRMED)))
    return noted(thread, "The rule for the minor diameter is fitted to published UNJ tables and is unconfirmed.")
