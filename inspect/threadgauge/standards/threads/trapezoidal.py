"""Metric trapezoidal threads Tr, with one start or several: ISO 2901 to ISO 2903, in mm."""

import re
from collections.abc import Iterator
from decimal import Decimal

from msgspec.structs import replace

from threadgauge.standards.designation import NUMBER
from threadgauge.standards.family import Family, Request, Size, above, below, no_taps, noted, refusal, settle, with_root
from threadgauge.standards.model import Basis, Kind, Limit, Profile, Side, Thread
from threadgauge.standards.tables import find, millimetres, places, plain, table
from threadgauge.standards.threads.metric_size import count_starts
from threadgauge.standards.threads.metric_tolerances import engagement
from threadgauge.standards.threads.profiles import TRAPEZOIDAL
from threadgauge.units import Unit

_DESIGNATION = rf"Tr\.? ?({NUMBER})(?: ?x ?({NUMBER})(?: ?\(? ?P ?({NUMBER}) ?\)?)?)?[ -]*(.*)"
_CLASSES = r"(?:(?:([789]H)(?: ?/ ?([789][CE]))?|([789][CE]))(?:[ -]+([NL]))?)?"


def _figure(name: str, profile: Profile, **cells: str) -> Decimal:
    """A deviation or tolerance of ISO 2903 for a size that it tabulates."""
    row = find(f"iso2903_{name}", profile.major, pitch=profile.pitch, **cells)
    assert row is not None
    return millimetres(row.get("tolerance") or row["deviation"])


def _build(request: Request, profile: Profile, tolerance_class: str, group: str, designation: str) -> Thread:
    grade, position = tolerance_class[0], tolerance_class[1]
    internal, pitch = position == "H", profile.pitch
    clearance = (profile.to_root - profile.flank_to_root).normalize()  # twice ac
    thread = Thread(
        designation,
        "ISO 2903",
        "2016",
        *((Kind.NUT, Side.INTERNAL) if internal else (Kind.BOLT, Side.EXTERNAL)),
        Unit.MM,
        profile,
        Limit(),
        details=engagement("nfe03_engagement", profile.major, pitch, group),
        tolerance_class=tolerance_class,
    )
    thread = with_root(thread, Limit(None, Decimal(plain(clearance / 2))))
    if not internal:
        thread = replace(thread, details=(*thread.details, ("Crest radius", f"at most {plain(clearance / 4)} mm")))
    root = find(
        "iso2903_minor_external", profile.major, pitch=pitch, position="e" if internal else position, grade=grade
    )
    if root is None:
        size = f"Tr{plain(profile.major)}"
        request.need_limits(
            f"ISO 2903 has no tolerances for {size} with a pitch of {plain(pitch)} mm. If that is the lead, add the "
            f"pitch, as in Tr40x14(P7). The nearest standard size is {_nearest(profile.major, pitch)[0]}."
        )
        return thread
    if not find("iso2902_pitches", diameter=profile.major, pitch=pitch):
        thread = noted(
            thread,
            f"Tr{plain(profile.major)} with a pitch of {plain(pitch)} mm is no standard pair of ISO 2902; the nearest "
            f"is {_nearest(profile.major, pitch)[0]}. The tolerances are those of its diameter range and pitch.",
        )
    tolerance = _figure("pitch_internal" if internal else "pitch_external", profile, grade=grade)
    basis = Basis.STANDARD
    if profile.starts > 1:
        factor = Decimal(table("iso2903_starts")[min(profile.starts, 5) - 1]["factor"])
        tolerance, basis = places(tolerance * factor, 3), Basis.UNCONFIRMED
        note = f"{profile.starts} starts: the pitch-diameter tolerance is multiplied by {factor} (unconfirmed)."
        thread = noted(thread, note)
    if internal:
        return replace(
            thread,
            major_diameter=Limit(profile.major + clearance),
            pitch_diameter=above(profile.pitch_diameter, tolerance, basis),
            minor_diameter=above(profile.minor, _figure("minor_internal", profile)),
        )
    if root["basis"] == Basis.UNCONFIRMED:
        thread = noted(thread, "The tabulated minor-diameter tolerance differs from its formula and is unconfirmed.")
    top = profile.pitch_diameter + _figure("deviations", profile, position=position)
    return replace(
        thread,
        major_diameter=below(profile.major, _figure("major_external", profile)),
        pitch_diameter=below(top, tolerance, basis),
        minor_diameter=below(profile.minor - clearance, millimetres(root["tolerance"]), Basis(root["basis"])),
    )


def _read(request: Request) -> Thread:
    if request.kind is Kind.TAP:
        raise no_taps("trapezoidal threads", _read(replace(request, kind=None)))
    match = re.fullmatch(_DESIGNATION, request.text, re.IGNORECASE)
    if match is None:
        raise refusal(f"{request.text!r} has no readable diameter.", "Tr40x7-7e", "Tr40x14(P7)-7H")
    diameter, lead = Decimal(match[1]), Decimal(match[2] or 0)
    pitch = Decimal(plain(Decimal(match[3] or lead)))
    size = f"Tr{plain(diameter)}"
    row = find("iso2901_clearance", pitch=pitch)
    if row is None or not 8 <= diameter <= 355 or pitch > diameter / 2:
        cause = f"{request.text!r} has no size and pitch of ISO 2901." if match[2] else f"{size} needs its pitch."
        raise refusal(cause, *_nearest(diameter, pitch), "for several starts Tr40x14(P7)")
    starts = count_starts(lead, pitch, "Tr40x14(P7)-7e")
    of_pitch = f"(P{plain(pitch)})" if starts > 1 else ""
    hand_mark = "LH" if request.left_hand else ""
    size += f"x{plain(lead)}{of_pitch}{hand_mark}"
    classes = re.fullmatch(_CLASSES, match[4].upper())
    if classes is None or (classes[1] and not classes[2] and "h" in match[4]):  # old tables have a bolt 7h
        cause = f"{match[4]!r} is not a class of ISO 2903: nuts are 7H to 9H, bolts 7e to 9e and 7c to 9c."
        raise refusal(cause, f"{size}-7e", f"{size}-7H")
    group = classes[4] or "N"

    def name(tolerance_class: str) -> str:
        long_mark = "-L" if group == "L" else ""
        return f"{size}-{tolerance_class}{long_mark}"

    basic = places(diameter, 3), places(diameter - pitch / 2, 3), places(diameter - pitch, 3)
    profile = TRAPEZOIDAL.profile(pitch, basic, request.left_hand, starts)
    profile = replace(profile, to_root=profile.to_root + 2 * millimetres(row["clearance"]))
    bolt = classes[2] or classes[3]
    written = classes[1], bolt and bolt.lower()
    return settle(request, lambda text: _build(request, profile, text, group, name(text)), written, ("7H", "7e"), name)


def _sizes() -> Iterator[Size]:
    for row in table("iso2902_pitches"):
        diameter, pitch = row["diameter"], row["pitch"]
        yield Size(f"Tr{diameter}x{pitch}", Decimal(diameter), Decimal(pitch), 2 if row["preferred"] == "1" else 3)


def _nearest(diameter: Decimal, pitch: Decimal) -> list[str]:
    ranked = sorted(
        _sizes(), key=lambda size: (abs(size.major - diameter), abs(size.pitch - pitch) * bool(pitch), size.rarity)
    )
    return [size.name for size in ranked[:2]]


FAMILY = Family(Unit.MM, lambda request: re.match(r"(?i)Tr\.? ?\d", request.text), _read, _sizes)
