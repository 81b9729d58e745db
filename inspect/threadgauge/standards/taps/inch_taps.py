"""Ground taps for Unified threads (ASME B94.9): H and L limits, and taps marked with an oversize or undersize."""

import re
from decimal import Decimal

from msgspec.structs import replace

from threadgauge.errors import DesignationError
from threadgauge.standards.designation import take
from threadgauge.standards.family import Family, Request, below, either, noted, refusal
from threadgauge.standards.model import Basis, Kind, Limit, Side, Thread
from threadgauge.standards.tables import find, places, plain
from threadgauge.standards.taps import asme_taps
from threadgauge.standards.threads.inch_size import START, UnifiedSize, read_size, unified_size
from threadgauge.standards.threads.profiles import UN_BOLT
from threadgauge.standards.threads.unified import read_series
from threadgauge.standards.threads.unified_limits import TO_MINOR, TO_PITCH
from threadgauge.units import Unit

_MAKERS = r"[123]BX"
_AMOUNT = r'(?:(\+) ?|(?<= )(-))(0?\.\d{1,5})(?: ?(?:"|in\b))?(?: (?:oversize|undersize|o/s|os))?$'
_TABULATED = (Decimal(0), Decimal("0.005"))  # the greatest pitch diameters of L1 and H10, above basic


def read_tap_size(text: str) -> tuple[UnifiedSize, list[str], str]:
    """The size of a Unified tap, the notes on it, and its marking."""
    given, rest = read_size(text)
    series, root, marking = read_series(rest)
    listed = given.tpi is None or find("asme_b1_1_series", size=given.label, tpi=given.tpi)
    size, notes = unified_size(given, series or ("" if listed else "UNS"))
    if given.length:
        raise refusal(f"{given.length} reads as a bolt's length, but a tap is asked for.", f"{size.name} H3")
    if root == "J":
        notes.append("A UNJ nut is cut with the Unified tap, in a larger hole.")
    return size, notes, marking.upper()


def _major(size: UnifiedSize) -> Limit:
    tolerance = "0.087" if size.tpi >= 48 else "0.076" if size.tpi >= 36 else "0.065"
    top = size.diameter + places(Decimal("0.130") * size.pitch, 4)
    return below(top, places(Decimal(tolerance) * size.pitch, 4), Basis.UNCONFIRMED)


def _advised(size: UnifiedSize) -> dict[str, str]:
    advice = find("asme_b94_9_recommended", thread=f"{size.name} {size.symbol}") or {}
    return {nut: limit for nut, limit in advice.items() if nut != "thread"}


def _which_limit(size: UnifiedSize, nut: str, text: str) -> DesignationError:
    advised = _advised(size)
    if not nut:
        forms = [f"{size.name} {limit} (for {name} nuts)" for name, limit in advised.items()] or [f"{size.name} H3"]
        return refusal(f"An inch tap is judged by its H or L limit, which {text!r} does not give.", *forms)
    usual = f" The usual one for {nut} nuts is {advised[nut]}, but makers differ." if nut in advised else ""
    return DesignationError(
        f"Which H number has this tap? {nut} is the class of the nut that it cuts, and no standard gives a tap limits "
        f"for it. Look on the shank or the box, or ask the maker.{usual} "
        f"Then write it as in {size.name} {advised.get(nut, 'H3')}."
    )


def _limited(thread: Thread, size: UnifiedSize, top: Decimal) -> Thread:
    """With the pitch diameter whose maximum lies `top` above basic."""
    asme_taps.require_near_basic(thread.designation, top, size.pitch)
    large, major = size.diameter > 1, thread.major_diameter
    if large:
        thread = noted(thread, "Above 1 in some makers use a band of 0.001 in. This one, 0.0005 in, is unconfirmed.")
    if not _TABULATED[0] <= top <= _TABULATED[1]:
        unknown, major = ("maximum", replace(major, max=None)) if top > 0 else ("minimum", replace(major, min=None))
        thread = noted(thread, f"So far from basic the major diameter may move too: its {unknown} is the maker's.")
    pitch = below(thread.profile.pitch_diameter + top, asme_taps.STEP, Basis.UNCONFIRMED if large else Basis.STANDARD)
    return replace(thread, pitch_diameter=pitch, major_diameter=major)


def bare_tap(request: Request, size: UnifiedSize, name: str) -> Thread:
    """A tap of this size and marking, without limits."""
    basic = size.diameter, size.basic(TO_PITCH), size.basic(TO_MINOR)
    return Thread(
        f"{size.name} {name}{request.hand}",
        asme_taps.STANDARD,
        asme_taps.EDITION,
        Kind.TAP,
        Side.EXTERNAL,
        Unit.INCH,
        UN_BOLT.profile(places(size.pitch, 10).normalize(), basic, request.left_hand),
        Limit(),
        tolerance_class=name,
    )


def _read(request: Request) -> Thread:
    amount, text = take(_AMOUNT, request.text)
    size, notes, marking = read_tap_size(text)
    nut, marking = take(r"\b[123]B\b", marking)
    marking = marking.strip(" -/()")
    name = limit = asme_taps.limit_named(marking)
    if amount:
        name = f"{amount[1] or amount[2]}{plain(Decimal(amount[3]))}"
        if marking:
            forms = either((f"{size.name} {limit or 'H3'}", f"{size.name} {name} tap"))
            raise DesignationError(f"{marking} and {name} each give a tap's size. Keep one: {forms}.")
    elif re.fullmatch(_MAKERS, marking):
        name = marking
    elif not limit:
        raise _which_limit(size, nut[0] if nut and not marking else "", request.text)
    if nut:
        notes.append(f"{nut[0]} is the class of the nut. The tap is judged as {name}.")
    thread = replace(
        bare_tap(request, size, name),
        major_diameter=_major(size),
        cumulative_pitch=asme_taps.INCH_LEAD,
        flank_angle=asme_taps.inch_angle(size.tpi),
        notes=(*notes, "The rule for the major diameter is fitted to published tap tables and is unconfirmed."),
        details=tuple((f"Recommended for {nut} nuts", limit) for nut, limit in _advised(size).items()),
    )
    if amount:
        thread = replace(thread, designation=f"{thread.designation} tap")
        thread = noted(thread, f"The basic size {name} in is the least pitch diameter.")
        return _limited(thread, size, Decimal(name) + asme_taps.STEP)
    if limit:
        return _limited(thread, size, asme_taps.greatest(limit))
    request.need_limits(f"{name} is a maker's own tap class: no standard here gives its limits.")
    return thread


def _claims(request: Request) -> object:
    """After a nut's or a bolt's class, an amount need not be a tap's."""
    marked = re.search(rf"(?i)[ -](?:{asme_taps.LIMIT}|{_MAKERS})$", request.text)
    oversize = re.search(_AMOUNT, request.text) and "+" in request.text and not re.search(r"(?i)\d[AB]\b", request.text)
    return re.match(START, request.text) and (marked or request.kind is Kind.TAP or (oversize and not request.kind))


def _siblings(tap: Thread) -> list[str]:
    size, hand = tap.designation.removesuffix(" tap").rpartition(" ")[0], "-LH" if tap.profile.left_hand else ""
    return [f"{size} {name}{hand}" for name in asme_taps.neighbours(tap.tolerance_class)]


FAMILY = Family(Unit.INCH, _claims, _read, classes=_siblings)
