"""Any thread with a symmetric profile, from its size, pitch and angle. Its limits are the drawing's."""

import math
import re
from decimal import Decimal

from msgspec.structs import replace

from threadgauge.errors import DesignationError
from threadgauge.standards.designation import NUMBER, take
from threadgauge.standards.family import Family, Request, refusal, side_of, undecided
from threadgauge.standards.model import Kind, Limit, Profile, Side, Thread
from threadgauge.standards.tables import places, plain
from threadgauge.standards.threads.inch_size import INCHES, fraction, inches
from threadgauge.standards.threads.metric_size import count_starts
from threadgauge.units import Unit

STANDARD = "The drawing"
EXAMPLES = ("SPECIAL 20x2 55° bolt", "SPECIAL 3/4-12 45° nut", "SPECIAL 20x4P2 30° bolt")
_METRIC = rf"({NUMBER}) ?x ?({NUMBER})(?: ?\(?P ?({NUMBER})\)?)?(?: ?mm)?"
_INCH = rf"({INCHES}) ?- ?({NUMBER})(?: ?tpi)?"


def _read(request: Request) -> Thread:
    _, text = take(r"\bspecial\b", request.text)
    angle, text = take(rf"(?<![\d.x/-])({NUMBER}) ?(?:°|deg(?:rees?)?\b)", text)
    metric, inch = (re.fullmatch(form, text, re.IGNORECASE) for form in (_METRIC, _INCH))
    if angle and metric:
        unit, diameter, pitch = Unit.MM, Decimal(metric[1]), Decimal(metric[3] or metric[2])
        starts = count_starts(Decimal(metric[2]), pitch, EXAMPLES[2])
        size = f"{plain(diameter)}x{plain(pitch * starts)}" + (f"P{plain(pitch)}" if starts > 1 else "")
    elif angle and inch and Decimal(inch[2]):
        unit, diameter, pitch, starts = Unit.INCH, inches(inch[1]), places(1 / Decimal(inch[2]), 10).normalize(), 1
        size = f"{fraction(diameter)}-{plain(Decimal(inch[2]))}"
    else:
        raise refusal("A special thread needs its diameter, its pitch and its whole flank angle.", *EXAMPLES)
    degrees = Decimal(angle[1])
    if not (10 <= degrees <= 120 and 0 < pitch <= diameter / 2):
        raise refusal("Its angle lies from 10° to 120°, and its pitch is at most half its diameter.", *EXAMPLES)
    name = f"SPECIAL {size} {plain(degrees)}°{request.hand}"
    request.need_limits(f"{name} has no standard, and so no limits.")
    unknown = Profile(pitch, starts, request.left_hand, degrees / 2, *[diameter] * 3, *[Decimal(0)] * 4)

    def build(kind: Kind) -> Thread:
        note = "The form is taken to be symmetric, with straight flanks. Check that the wires clear root and crests."
        return Thread(f"{name} {kind}", STANDARD, "", kind, side_of(kind), unit, unknown, Limit(), notes=(note,))

    if request.kind:
        return build(request.kind)
    return replace(undecided(build(Kind.BOLT), build(Kind.NUT), name), mate=None)


def fitted(thread: Thread) -> Thread:
    """The basic form that its limits imply. A root without limits lies as far from the pitch line as the crest."""
    profile, external = thread.profile, thread.side is Side.EXTERNAL
    effective = (thread.pitch_diameter.max if external else thread.pitch_diameter.min) or profile.major
    major = (thread.major_diameter.max if external else thread.major_diameter.min) or profile.major
    minor = (thread.minor_diameter.max if external else thread.minor_diameter.min) or 2 * effective - major
    sharp = profile.pitch / Decimal(2 * math.tan(math.radians(profile.half_angle)))
    if not (0 < minor < effective < major and major - effective <= sharp * Decimal("1.05")):
        raise DesignationError(
            f"{thread.designation} cannot have a pitch diameter of {effective} {thread.unit}: with this pitch and "
            f"angle it lies up to {places(sharp, 4)} below the major diameter, {major}. Check the limits and the angle."
        )
    outwards, inwards = (places(min(depth, sharp), 6) for depth in (major - effective, effective - minor))
    crest, root = (outwards, inwards) if external else (inwards, outwards)
    sizes = {"major": major, "pitch_diameter": effective, "minor": minor}
    depths = {"to_crest": crest, "flank_to_crest": crest, "to_root": root, "flank_to_root": root}
    return replace(thread, profile=replace(profile, **sizes, **depths))


FAMILY = Family(
    Unit.MM,
    lambda request: re.search(r"(?i)\bspecial\b.*(?:°|deg)|(?:°|deg).*\bspecial\b|^special\b", request.text),
    _read,
)
