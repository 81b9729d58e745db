"""Forming taps. No standard here gives their limits: G numbers are one maker's system, in the steps of the H limits."""

import re
from decimal import Decimal

from msgspec.structs import replace

from threadgauge.standards.designation import take
from threadgauge.standards.family import Family, Request, noted, refusal
from threadgauge.standards.model import Basis, Kind, Limit, Thread
from threadgauge.standards.tables import places
from threadgauge.standards.taps import asme_taps, d_limit_taps, inch_taps, metric_taps
from threadgauge.standards.threads import inch_size, metric_size
from threadgauge.units import Unit, convert

_FORMING = r"\b(?:(?:thread |cold |roll )?form(?:ing)?|roll)\b"
_NUMBER = r"(?<=[ -])G[ -]?0?([1-9]\d?)$"
_LOBES = "Measure a forming tap on the tops of its lobes, and give their number as --flutes."


def _numbered(request: Request, number: int) -> Thread:
    name = f"G{number}"
    if re.match(metric_size.START, request.text):
        size, rest = metric_taps.read_tap_size(request)
        thread = metric_taps.bare_tap(request, size, name)
    else:
        unified, notes, rest = inch_taps.read_tap_size(request.text)
        thread = noted(inch_taps.bare_tap(request, unified, name), *notes)
    if rest:
        raise refusal(f"{rest} and {name} each give a tap's class.", f"{thread.designation} forming tap")
    digits = 3 if thread.unit is Unit.MM else 4
    low, high = (places(convert(asme_taps.STEP * n, Unit.INCH, thread.unit), digits) for n in (number - 1, number))
    asme_taps.require_near_basic(thread.designation, high, thread.profile.pitch)
    basic: Decimal = thread.profile.pitch_diameter
    thread = replace(
        thread,
        standard="Yamawa's G classes",
        edition="2016",
        pitch_diameter=Limit(basic + low, basic + high, Basis.CUSTOM),
    )
    return noted(thread, f"{name} is a class of one maker's system, not of a standard. Other makers' may differ.")


def _as_cutting(request: Request) -> Thread:
    """An H or D number gives the pitch diameter of any tap. A nut's class, such as 6HX, gives none."""
    families = (d_limit_taps.FAMILY, metric_taps.FAMILY, inch_taps.FAMILY)
    cutting = next(family for family in families if family.claims(request)).read(request)
    thread = replace(cutting, cumulative_pitch=None, flank_angle=None, notes=(), details=())
    if cutting.standard == asme_taps.STANDARD:
        thread = replace(thread, pitch_diameter=replace(thread.pitch_diameter, basis=Basis.UNCONFIRMED))
        return noted(thread, "The pitch diameter is that of a cutting tap with the same marking (unconfirmed).")
    request.need_limits("ISO 2857 is for cutting taps. A forming tap is larger, by an amount that its maker chooses.")
    return thread


def _read(request: Request) -> Thread:
    _, text = take(_FORMING, request.text)
    number, text = take(_NUMBER, text)
    request = replace(request, text=text)
    thread = _numbered(request, int(number[1])) if number else _as_cutting(request)
    name = f"{thread.designation.removesuffix(' tap')} forming tap"
    major = Limit(thread.profile.major, None, Basis.UNCONFIRMED)
    note = "No limits were found for the major diameter: its minimum is the nut's (unconfirmed)."
    return noted(replace(thread, designation=name, major_diameter=major), note, _LOBES)


def _claims(request: Request) -> object:
    """Only with the word tap: on a bolt, G8 is a grade."""
    sized = re.match(metric_size.START, request.text) or re.match(inch_size.START, request.text)
    return request.kind is Kind.TAP and sized and re.search(f"(?i){_FORMING}|{_NUMBER}", request.text)


def _siblings(tap: Thread) -> list[str]:
    return [re.sub(r"\bG\d+", f"G{number}", tap.designation) for number in range(1, 16)]


FAMILY = Family(Unit.MM, _claims, _read, classes=_siblings)
