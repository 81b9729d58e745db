"""Ground taps for Unified threads, in the H and L limits of ASME B94.9."""

import re
from decimal import Decimal

from msgspec.structs import replace

from threadgauge.standards.family import Family, Request, below, noted, refusal
from threadgauge.standards.model import AngleRule, Basis, Kind, Limit, PitchRule, Side, Thread
from threadgauge.standards.tables import find, places, table
from threadgauge.standards.threads.inch_size import START, UnifiedSize, read_size, unified_size
from threadgauge.standards.threads.profiles import UN_BOLT
from threadgauge.standards.threads.unified import read_series
from threadgauge.standards.threads.unified_limits import TO_MINOR, TO_PITCH
from threadgauge.units import Unit

_LIMIT = r"G?([HL])[ -]?(\d{1,2})"
_MAKERS = r"[123]BX"
_LEAD = Decimal("0.0005")  # in any inch


def _major(size: UnifiedSize) -> Limit:
    tolerance = "0.087" if size.tpi >= 48 else "0.076" if size.tpi >= 36 else "0.065"
    top = size.diameter + places(Decimal("0.130") * size.pitch, 4)
    return below(top, places(Decimal(tolerance) * size.pitch, 4), Basis.UNCONFIRMED)


def _read(request: Request) -> Thread:
    given, rest = read_size(request.text)
    series, root, marking = read_series(rest)
    listed = given.tpi is None or find("asme_b1_1_series", size=given.label, tpi=given.tpi)
    size, notes = unified_size(given, series or ("" if listed else "UNS"))
    if given.length:
        raise refusal(f"{given.length} reads as a bolt's length, but a tap is asked for.", f"{size.name} H3")
    advice = find("asme_b94_9_recommended", thread=f"{size.name} {size.symbol}") or {}
    advised = {nut: limit for nut, limit in advice.items() if nut != "thread"}
    marking = marking.upper()
    match = re.fullmatch(_LIMIT, marking)
    if match is None and not re.fullmatch(_MAKERS, marking):
        forms = [f"{size.name} {limit} (for {nut} nuts)" for nut, limit in advised.items()] or [f"{size.name} H3"]
        raise refusal(f"An inch tap is judged by its H or L limit, which {request.text!r} does not give.", *forms)
    name = f"{match[1]}{int(match[2])}" if match else marking
    basic = size.basic(TO_PITCH)
    thread = Thread(
        f"{size.name} {name}{request.hand}",
        "ASME B94.9",
        "2008",
        Kind.TAP,
        Side.EXTERNAL,
        Unit.INCH,
        UN_BOLT.profile(
            places(size.pitch, 10).normalize(), (size.diameter, basic, size.basic(TO_MINOR)), request.left_hand
        ),
        pitch_diameter=Limit(),
        major_diameter=_major(size),
        cumulative_pitch=PitchRule(_LEAD, _LEAD),
        flank_angle=AngleRule(Decimal(20 if size.tpi < 6 else 25 if size.tpi < 10 else 30)),
        notes=(*notes, "The rule for the major diameter is fitted to published tap tables and is unconfirmed."),
        details=tuple((f"Recommended for {nut} nuts", limit) for nut, limit in advised.items()),
        tolerance_class=name,
    )
    row = find("asme_b94_9_limits", name=name)
    if row is None:
        request.need_limits(f"{name} is not among the tap limits of ASME B94.9 here, which are L1 and H1 to H10.")
        return thread
    large = size.diameter > 1
    if large:
        thread = noted(thread, "Above 1 in some makers use a band of 0.001 in. This one, 0.0005 in, is unconfirmed.")
    if root == "J":
        thread = noted(thread, "A UNJ nut is cut with the Unified tap, in a larger hole.")
    low, high = basic + Decimal(row["lower"]), basic + Decimal(row["upper"])
    return replace(thread, pitch_diameter=Limit(low, high, Basis.UNCONFIRMED if large else Basis.STANDARD))


def _claims(request: Request) -> object:
    marked = re.search(rf"(?i)[ -](?:{_LIMIT}|{_MAKERS})$", request.text)
    return re.match(START, request.text) and (marked or request.kind is Kind.TAP)


def _siblings(tap: Thread) -> list[str]:
    size, hand = tap.designation.rpartition(" ")[0], "-LH" if tap.profile.left_hand else ""
    return [f"{size} {row['name']}{hand}" for row in table("asme_b94_9_limits")]


FAMILY = Family(Unit.INCH, _claims, _read, classes=_siblings)
