"""Miniature threads S to ISO 1501:2009, in mm."""

import re
from collections.abc import Iterator
from decimal import Decimal

from msgspec.structs import replace

from threadgauge.standards.designation import NUMBER
from threadgauge.standards.family import Family, Request, Size, above, below, no_taps, noted, refusal, settle
from threadgauge.standards.model import DIAMETERS, Basis, Kind, Limit, Side, Thread
from threadgauge.standards.tables import Row, find, millimetres, places, plain, table
from threadgauge.standards.threads.profiles import MINIATURE_BOLT, MINIATURE_NUT
from threadgauge.units import Unit

_BOLT, _NUTS = "5h3", ("3G5", "3G6", "4H5", "4H6")
_DESIGNATION = rf"S ?({NUMBER})(?: ?x ?({NUMBER}))?[ -]*(.*)"


def _tolerance(cell: str) -> tuple[Decimal, Basis]:
    return millimetres(cell.rstrip("?")), Basis.UNCONFIRMED if cell.endswith("?") else Basis.STANDARD


def _build(request: Request, size: Row, tolerance_class: str, designation: str) -> Thread:
    pitch, external = Decimal(size["pitch"]), tolerance_class == _BOLT
    major, effective, minor = (
        places(Decimal(size["diameter"]) - Decimal(depth) * pitch, 3)
        for depth in ("0", "0.64952", "1.12" if external else "0.96")
    )
    thread = Thread(
        designation,
        "ISO 1501",
        "2009",
        *((Kind.BOLT, Side.EXTERNAL) if external else (Kind.NUT, Side.INTERNAL)),
        Unit.MM,
        (MINIATURE_BOLT if external else MINIATURE_NUT).profile(pitch, (major, effective, minor), request.left_hand),
        Limit(),
        tolerance_class=tolerance_class,
    )
    row = find("iso1501_tolerances", pitch=pitch)
    if row is None:
        request.need_limits("The tolerances of S1 to S1.4 (ISO 1501, annex A) are not available.")
        return noted(thread, "The tolerances of S1 to S1.4 are not available: only custom limits are judged.")
    if external:
        thread = replace(
            thread,
            major_diameter=below(major, *_tolerance(row["bolt_major"])),
            pitch_diameter=below(effective, *_tolerance(row["bolt_pitch"])),
            minor_diameter=below(minor, *_tolerance(row["bolt_minor"])),
            stage=request.stage,
        )
    else:
        grade, position, crest_grade = tolerance_class[0], tolerance_class[1], tolerance_class[2]
        if not row[f"nut_minor_{crest_grade}"]:
            name = f"S{size['diameter']}"
            raise refusal(f"ISO 1501 gives {name} no minor diameter of grade 6.", f"{name}-3G5", f"{name}-4H5")
        offset = millimetres(row["deviation_g"] if position == "G" else "0")
        thread = replace(
            thread,
            major_diameter=Limit(major + offset),
            pitch_diameter=above(effective + offset, *_tolerance(row[f"nut_pitch_{grade}"])),
            minor_diameter=above(minor, *_tolerance(row[f"nut_minor_{crest_grade}"])),
        )
    if any(limit.basis is Basis.UNCONFIRMED for limit in thread.diameters.values()):
        return noted(thread, "The marked limits are unconfirmed: their cells of ISO 1501 table 6 could not be read.")
    return thread


def _read(request: Request) -> Thread:
    if request.kind is Kind.TAP:
        named = re.match(r"\D*[\d.]*", request.text)
        like = replace(request, text=named[0] if named else "", kind=Kind.BOLT, supplied=frozenset(DIAMETERS))
        raise no_taps("miniature threads", _read(like))
    match = re.fullmatch(_DESIGNATION, request.text, re.IGNORECASE)
    if match is None:
        raise refusal(f"{request.text!r} has no readable diameter.", "S0.8-5h3", "S0.8-4H5")
    diameter = Decimal(match[1])
    size = find("iso1501_sizes", diameter=diameter)
    if size is None:
        near = sorted(_sizes(), key=lambda other: abs(other.major - diameter))[:2]
        raise refusal(f"ISO 1501 has no size S{plain(diameter)}.", *(other.name for other in near))

    def name(tolerance_class: str) -> str:
        return f"S{plain(diameter)}-{tolerance_class}{request.hand}"

    if match[2] and Decimal(match[2]) != Decimal(size["pitch"]):
        raise refusal(
            f"S{plain(diameter)} has a pitch of {size['pitch']} mm, not {match[2]}.", name(_BOLT), name("4H5")
        )
    written = match[3].replace(" ", "").split("/") if match[3] else []
    # The grades alone tell a nut from the bolt, so the letter's case can be put right.
    nuts = [text.upper() for text in written if text.upper() in _NUTS]
    bolts = [_BOLT for text in written if text.lower() == _BOLT]
    if len(nuts) > 1 or len(bolts) > 1 or len(nuts + bolts) < len(written):
        raise refusal(f"{match[3]!r} is not a class of ISO 1501.", *map(name, (_BOLT, *_NUTS)))
    classes = next(iter(nuts), None), next(iter(bolts), None)
    thread = settle(request, lambda text: _build(request, size, text, name(text)), classes, ("4H5", _BOLT), name)
    if set(written) != {*nuts, *bolts}:
        return noted(thread, f"{match[3]} is read as {'/'.join(nuts + bolts)}, the only class with these grades.")
    return thread


def _sizes() -> Iterator[Size]:
    for row in table("iso1501_sizes"):
        if find("iso1501_tolerances", pitch=row["pitch"]):
            yield Size(f"S{row['diameter']}", Decimal(row["diameter"]), Decimal(row["pitch"]))


FAMILY = Family(Unit.MM, lambda request: re.match(r"(?i)S ?\.?\d", request.text), _read, _sizes)
