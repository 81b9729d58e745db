"""The GO and NO-GO gauges of a bolt or nut: ISO 1502 for metric threads, ASME B1.2 class X for Unified."""

import re
from decimal import Decimal

from msgspec import Struct
from msgspec.structs import replace

from threadgauge.errors import DesignationError
from threadgauge.standards.family import above, as_special, below, weakest
from threadgauge.standards.model import AngleRule, Basis, Kind, Limit, PitchRule, Side, Thread
from threadgauge.standards.tables import Row, find, millimetres, places, table
from threadgauge.standards.threads import unified, unj

_H = Decimal("0.866025")


class Design(Struct, frozen=True):
    """What a gauge standard prescribes for one new gauge."""

    standard: str
    edition: str
    pitch_diameter: Limit
    crest: Limit
    root: Limit
    wear_limit: Decimal | None
    cumulative_pitch: PitchRule
    flank_angle: AngleRule
    notes: tuple[str, ...]


def ends(limit: Limit) -> tuple[Decimal, Decimal]:
    assert limit.min is not None
    assert limit.max is not None
    return limit.min, limit.max


def _tidy(value: Decimal) -> Decimal:
    """Half micrometres are kept, and shown only where there are any."""
    return places(value, 4 if value % Decimal("0.001") else 3)


def around(centre: Decimal, half: Decimal, basis: Basis) -> Limit:
    return Limit(_tidy(centre - half), _tidy(centre + half), basis)


def elements(part: Thread) -> Row:
    """The row of ISO 1502 for the part's pitch-diameter tolerance."""
    low, high = ends(part.pitch_diameter)
    row = find("iso1502_elements", (high - low) * 1000)
    if row is None:
        raise DesignationError(
            f"ISO 1502 has no gauges for {part.designation}: its pitch-diameter tolerance is {high - low} mm, and the "
            "gauges serve more than 0.024 mm, up to 0.9 mm. Measure the pitch diameter instead."
        )
    return row


def _iso1502(part: Thread, go: bool) -> Design:
    (low, high), row = ends(part.pitch_diameter), elements(part)
    basic, plug = part.profile, part.side is Side.INTERNAL
    form = "plug" if plug else "ring"
    width, offset, plug_width = (
        millimetres(row[name]) for name in (f"{form}_tolerance", f"{form}_offset", "plug_tolerance")
    )
    prefix = "go" if go else "no_go"
    wear = millimetres(row[f"{prefix}_{form}_wear"])
    basis = weakest(part.pitch_diameter.basis, Basis(row["basis"]))
    notes = ["The root diameter and the flank angle of the gauges are unconfirmed."]
    if row["basis"] == Basis.UNCONFIRMED:
        notes.append("ISO 1502 ends at a tolerance of 0.67 mm. These sizes follow GOST 24997 and are unconfirmed.")
    if int(part.tolerance_class[0]) > 6:
        basis = weakest(basis, Basis.UNCONFIRMED)
        notes.append("The gauge tolerances follow the part's actual tolerance; some makers use grade 6 (unconfirmed).")
    height, unsure = _H * basic.pitch, weakest(basis, Basis.UNCONFIRMED)
    shift = (low if plug else high) - basic.pitch_diameter  # EI or es
    if plug:
        centre = low + offset if go else high + width / 2
        crest = around(basic.major + shift + offset if go else centre + basic.pitch / 5, width, basis)
        root = Limit(None, places(basic.minor + shift - height / 6, 3), unsure)
    else:
        centre = high - offset if go else low - width / 2
        crest = around(basic.minor + shift, width / 2, basis) if go else around(centre - basic.pitch / 5, width, basis)
        root = Limit(places(basic.major + shift + plug_width + height / 12, 3), None, unsure)
    angle = next(row for row in table("iso1502_angle") if Decimal(row["pitch"]) >= basic.pitch)
    shortest, *_, longest = table("iso1502_pitch")
    notes.append(
        f"The pitch rule is that of gauges with up to {shortest['upto']} mm of thread; ISO 1502 allows longer ones "
        f"more, up to {longest['tolerance']} µm."
    )
    return Design(
        "ISO 1502",
        "1996",
        around(centre, width / 2, basis),
        crest,
        root,
        _tidy(centre - wear if plug else centre + wear),
        PitchRule(Decimal(0), millimetres(shortest["tolerance"])),
        AngleRule(Decimal(angle["full" if go else "truncated"]), None, Basis.UNCONFIRMED),
        tuple(notes),
    )


def _class_x(part: Thread, go: bool) -> Design:
    low, high = ends(part.pitch_diameter)
    basic, plug = part.profile, part.side is Side.INTERNAL
    tpi = places(1 / basic.pitch, 3)
    row = next(row for row in reversed(table("asme_b1_2_class_x")) if Decimal(row["tpi"]) >= tpi)
    small, medium = basic.major <= Decimal("1.5"), basic.major <= 4
    cells = (
        row["pitch_to_1.5" if small else "pitch_to_4" if medium else "pitch_to_8"],
        row["crest_to_4" if medium else "crest_over_4"],
    )
    if not all(cells):
        raise DesignationError(
            f"ASME B1.2 has no class X tolerance for {part.designation}. Measure the pitch diameter."
        )
    width, crest_width = map(Decimal, cells)
    confirmed = small and Decimal(row["tpi"]) == tpi and row["basis"] == Basis.STANDARD
    unsure = weakest(part.pitch_diameter.basis, Basis.UNCONFIRMED)
    crest_basis = part.pitch_diameter.basis if confirmed else unsure
    basis = part.pitch_diameter.basis if Decimal(row["tpi"]) == tpi else unsure

    def times(factor: str) -> Decimal:
        return places(Decimal(factor) * basic.pitch, 4)

    if plug:
        pitch = above(low, width, basis) if go else below(high, width, basis)
        crest = (
            above(basic.major, crest_width, crest_basis)
            if go
            else below(high + times("0.4330127"), crest_width, crest_basis)
        )
    elif go:  # the UNJ ring is bored larger, to clear the bolt's root radius
        depth = times("0.3247595" if part.standard == unj.STANDARD else "0.4330127")
        pitch, crest = below(high, width, basis), below(high - depth, crest_width, unsure)
    else:
        pitch, crest = above(low, width, basis), above(low - times("0.2165064"), crest_width, unsure)
    notes = [
        "Class X gauges have no wear limit beyond their own tolerance.",
        "The marked sizes, the lead and the flank angle of the gauges are unconfirmed.",
    ]
    if part.standard == unj.STANDARD:
        notes.append("Unified 3B plugs and the 3A NO-GO ring serve for UNJ. The GO ring has a larger minor diameter.")
    return Design(
        "ASME B1.2 class X",
        "1983" if part.standard == unj.STANDARD else part.edition,
        pitch,
        crest,
        Limit(),
        None,
        PitchRule(Decimal(0), Decimal(row["lead"]), Basis.UNCONFIRMED),
        AngleRule(Decimal(row["minutes"]), None, Basis.UNCONFIRMED),
        tuple(notes),
    )


def design(part: Thread, go: bool) -> Design:
    """The plug for a nut or the ring for a bolt."""
    if part.kind is not Kind.TAP and part.standard.startswith("ISO 965"):
        return _iso1502(part, go)
    if part.standard in (unified.STANDARD, unj.STANDARD):
        return _class_x(part, go)
    raise DesignationError(
        f"No gauges are covered for the {part.kind} {part.designation}. They are for metric and Unified bolts and "
        "nuts: try M10-6H or 1/4-20 UNC-2A. To judge another by its maker's figures, give it as "
        + as_special(part, Kind.NUT if part.kind is Kind.BOLT else Kind.BOLT)
    )


def gauged(designation: str) -> str:
    """The bolt or nut in a gauge's canonical designation."""
    return re.split(" (?:NO-)?GO ", designation)[0]


def as_part(part: Thread, go: bool, worn: bool) -> Thread:
    """The gauge for `part` as a thread to be measured, new or held to its wear limit."""
    gauge, plug = design(part, go), part.side is Side.INTERNAL
    pitch = gauge.pitch_diameter
    reach = abs(sum(ends(gauge.crest), Decimal(0)) - sum(ends(pitch), Decimal(0))) / 2
    flank = places(_H * part.profile.pitch * Decimal("0.5" if plug else "0.75"), 6)
    cleared = places(_H * part.profile.pitch / (6 if plug else 12), 6) if gauge.root else 0
    if worn and gauge.wear_limit:
        pitch = replace(pitch, min=gauge.wear_limit) if plug else replace(pitch, max=gauge.wear_limit)
    go_word = "GO" if go else "NO-GO"
    form_word = "plug" if plug else "ring"
    return Thread(
        f"{part.designation} {go_word} {form_word}",
        gauge.standard,
        gauge.edition,
        Kind.GAUGE,
        Side.EXTERNAL if plug else Side.INTERNAL,
        part.unit,
        replace(part.profile, to_crest=reach, flank_to_crest=reach, to_root=flank + cleared, flank_to_root=flank),
        pitch,
        gauge.crest if plug else gauge.root,
        gauge.root if plug else gauge.crest,
        gauge.cumulative_pitch,
        gauge.flank_angle,
        worn=worn,
        notes=(*part.notes, *gauge.notes),
        details=(("Wear limit", f"{gauge.wear_limit} {part.unit}"),) if gauge.wear_limit else (),
        tolerance_class=part.tolerance_class,
    )
