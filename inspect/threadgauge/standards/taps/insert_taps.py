"""Taps for the holes of wire inserts (ASME B94.9). Their H limits count from the hole's least pitch diameter."""

import re
from collections.abc import Iterator
from decimal import ROUND_UP, Decimal

from msgspec.structs import replace

from threadgauge.standards.designation import take
from threadgauge.standards.family import Family, Request, Size, below, noted, refusal
from threadgauge.standards.model import Basis, Kind, Limit, Thread
from threadgauge.standards.tables import places, table
from threadgauge.standards.taps import asme_taps, inch_taps, metric_taps
from threadgauge.standards.threads import inserts, metric_size
from threadgauge.standards.threads.metric_size import MetricSize
from threadgauge.units import MM_PER_INCH, Unit

_NUT = r"\b(?:[23]BX?|4H ?5H|[456]HX?(?: ?MOD)?)\b"


def _enlarged(thread: Thread, size: str, basic: inserts.Diameters, request: Request) -> Thread:
    marking = thread.tolerance_class
    name = f"{size} STI {marking}{request.hand}" if marking else f"{size}{request.hand} STI tap"
    if not marking:
        request.need_limits(
            f"Which H number has this tap? Write it as in {size} STI H2. The limits of taps that are marked with the "
            "class of the hole, as EG taps are, are not covered."
        )
    profile = replace(thread.profile, major=basic[0], pitch_diameter=basic[1], minor=basic[2])
    return replace(thread, designation=name, standard=asme_taps.STANDARD, edition=asme_taps.EDITION, profile=profile)


def _limit_in(marking: str, size: str) -> str:
    """The H number. The class of the hole may stand beside it."""
    rest = take(_NUT, marking)[1].strip(" -/()")
    limit = asme_taps.limit_named(rest)
    if rest and not limit.startswith("H"):
        raise refusal(f"{rest!r} is no limit of an insert tap. They have H numbers, in metric too.", f"{size} STI H2")
    return limit


def _millimetres(inches: Decimal) -> Decimal:
    return inches * MM_PER_INCH


def _metric_major(size: MetricSize) -> Limit:
    least = places((size.diameter + Decimal("1.379038") * size.pitch) / MM_PER_INCH, 4)
    tolerance = asme_taps.metric_major_tolerance(size.pitch)
    return Limit(_millimetres(least), tolerance and _millimetres(least + tolerance), Basis.UNCONFIRMED)


def _metric(request: Request) -> Thread:
    size, marking = metric_taps.read_tap_size(request)
    limit, basic = _limit_in(marking, size.name), inserts.metric_basic(size)
    thread = _enlarged(metric_taps.bare_tap(request, size, limit), size.name, basic, request)
    if not limit:
        return thread
    asme_taps.require_near_basic(thread.designation, _millimetres(asme_taps.greatest(limit)), size.pitch)
    top = places(basic[1] / MM_PER_INCH, 4, ROUND_UP) + asme_taps.greatest(limit)
    least = top - asme_taps.STEP * (1 if size.diameter <= 22 else 2)
    thread = replace(
        thread,
        pitch_diameter=Limit(_millimetres(least), _millimetres(top), Basis.UNCONFIRMED),
        major_diameter=_metric_major(size),
        cumulative_pitch=asme_taps.METRIC_LEAD,
        flank_angle=asme_taps.metric_angle(size.pitch),
        details=(("Pitch diameter in inches", f"{least} to {top} in"),),
    )
    return noted(thread, "The rules are fitted to a table in inches, which they meet to 0.0001 in (unconfirmed).")


def _inch(request: Request) -> Thread:
    size, notes, marking = inch_taps.read_tap_size(request.text)
    limit, basic = _limit_in(marking, size.name), inserts.inch_basic(size)
    thread = noted(_enlarged(inch_taps.bare_tap(request, size, limit), size.name, basic, request), *notes)
    if not limit:
        return thread
    asme_taps.require_near_basic(thread.designation, asme_taps.greatest(limit), size.pitch)
    basis = Basis.STANDARD if size.diameter <= Decimal("0.375") else Basis.UNCONFIRMED
    thread = replace(
        thread,
        pitch_diameter=below(basic[1] + asme_taps.greatest(limit), asme_taps.STEP, basis),
        major_diameter=Limit(basic[0], None, Basis.UNCONFIRMED),
        cumulative_pitch=asme_taps.INCH_LEAD,
        flank_angle=asme_taps.inch_angle(size.tpi),
    )
    if basis is Basis.UNCONFIRMED:
        thread = noted(thread, "Above 3/8 in the band of 0.0005 in is unconfirmed.")
    return noted(thread, "No limits were found for the major diameter: its minimum is the hole's (unconfirmed).")


def _read(request: Request) -> Thread:
    _, text = inserts.without_mark(request.text)
    return (_metric if re.match(metric_size.START, text) else _inch)(replace(request, text=text))


def _claims(request: Request) -> object:
    _, text = inserts.without_mark(request.text)
    return text and (request.kind is Kind.TAP or re.search(rf"(?i)[ -]{asme_taps.LIMIT}\b", text))


def _sizes() -> Iterator[Size]:
    """In mm. A caliper cannot tell one H number from another, so any stands for the tap."""
    for size in metric_size.sizes():
        if not size.rarity and 2 <= size.major <= 24:
            major = size.major + Decimal("1.379038") * size.pitch
            yield Size(f"{size.name} STI tap", major, size.pitch, 3, f"{size.name} STI H2")
    for row in table("asme_b18_29_1_holes"):
        name, pitch = row["thread"], MM_PER_INCH / Decimal(row["thread"].rpartition("-")[2])
        yield Size(f"{name} STI tap", _millimetres(Decimal(row["major"])), pitch, 3, f"{name} STI H2")


def _siblings(tap: Thread) -> list[str]:
    return [re.sub(r"STI H\d+", f"STI H{number}", tap.designation) for number in range(1, 11)]


FAMILY = Family(Unit.MM, _claims, _read, _sizes, _siblings)
