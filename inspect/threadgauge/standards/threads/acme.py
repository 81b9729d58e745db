"""General-purpose Acme threads (ASME B1.5) and Stub Acme (ASME B1.8), in inches."""

import re
from collections.abc import Iterator
from decimal import ROUND_HALF_EVEN, Decimal
from typing import NamedTuple

from msgspec.structs import replace

from threadgauge.standards.designation import NUMBER, take
from threadgauge.standards.family import Family, Request, Size, above, below, noted, refusal, side_of, sided, weakest
from threadgauge.standards.model import Basis, Kind, Limit, Thread
from threadgauge.standards.tables import find, places, plain, table
from threadgauge.standards.threads.inch_size import INCHES, fraction, inches
from threadgauge.standards.threads.metric_size import count_starts
from threadgauge.standards.threads.profiles import Form
from threadgauge.units import Unit

STANDARD, STUB = "ASME B1.5", "ASME B1.8"
_SIZE = rf"({INCHES})(?: ?[-x] ?({NUMBER}) ?P[ -]*({NUMBER}) ?L|(?: ?[-x] ?| )({NUMBER})(?! ?[GC])(?: ?tpi)?)?"
_CLASSES = {"2G": ("3", "0.008"), "3G": ("1.4", "0.006"), "4G": ("1", "0.004")}  # factors of tolerance and allowance
_NOT_TABULATED = ("5G", "2C", "3C", "4C", "5C", "6C")  # C: centralizing
_MORE_FOR_STARTS = {1: Decimal(0), 2: Decimal("0.5"), 3: Decimal("0.75")}  # of the allowance; from four starts, all
_EXAMPLES = ("1/2-10 ACME-2G", "1-5 STUB ACME-2G", "2.875-0.4P-0.8L-ACME-3G")


class _Acme(NamedTuple):
    diameter: Decimal
    pitch: Decimal
    starts: int
    stub: bool
    tolerance_class: str

    @property
    def name(self) -> str:
        size = f"{fraction(self.diameter)}-{plain(places(1 / self.pitch, 4))} "
        if self.starts > 1:
            size = f"{fraction(self.diameter)}-{plain(places(self.pitch, 6))}P-{plain(places(self.lead, 6))}L-"
        form = "STUB ACME" if self.stub else "ACME"
        return f"{size}{form}-{self.tolerance_class}"

    @property
    def lead(self) -> Decimal:
        return self.pitch * self.starts

    @property
    def in_series(self) -> bool:
        row = find("asme_b1_5_series", size=fraction(self.diameter))
        return row is not None and places(1 / self.pitch, 4) == Decimal(row["tpi"])


def _even(value: Decimal) -> Decimal:
    return places(value, 4, ROUND_HALF_EVEN)


def _allowance(acme: _Acme) -> tuple[Decimal, Basis]:
    """The standard is recalled to go by bands of diameter. That is sure only where the formula agrees."""
    by_formula = places(Decimal(_CLASSES[acme.tolerance_class][1]) * acme.diameter.sqrt(), 4)
    row = find("asme_b1_5_allowance", acme.diameter)
    allowance = Decimal(row[acme.tolerance_class]) if row else by_formula
    return allowance, Basis.STANDARD if acme.in_series and allowance == by_formula else Basis.UNCONFIRMED


def _build(request: Request, acme: _Acme, kind: Kind) -> Thread:
    major, pitch = places(acme.diameter, 4), acme.pitch
    height = Decimal("0.3" if acme.stub else "0.5")
    effective, minor = _even(acme.diameter - height * pitch), _even(acme.diameter - 2 * height * pitch)
    exact = Decimal(_CLASSES[acme.tolerance_class][0]) * (10 * pitch.sqrt() + 2 * acme.diameter.sqrt()) / 1000
    tolerance, (allowance, of_allowance) = places(exact, 4), _allowance(acme)
    clearance = Decimal("0.020" if pitch >= Decimal("0.1") else "0.010")
    crest = _even(pitch / 20) if acme.stub else max(_even(pitch / 20), Decimal("0.005"))
    basis = Basis.STANDARD if acme.in_series else Basis.COMPUTED
    of_crests = Basis.UNCONFIRMED if acme.stub else basis
    notes = [] if acme.in_series else ["This size and pitch are not of the series: the limits are computed by formula."]
    if kind is Kind.BOLT:
        if acme.starts > 1:
            basis = of_crests = Basis.UNCONFIRMED
            notes.append(f"{acme.starts} starts: the bolt keeps the limits of one start (unconfirmed).")
        root = tolerance if acme.stub else places(exact * Decimal("1.5"), 4)
        limits = (
            below(effective - allowance, tolerance, weakest(basis, of_allowance)),
            below(major, crest, of_crests),
            below(minor - clearance, root, of_crests),
        )
        if of_allowance is Basis.UNCONFIRMED:
            notes.append("The allowance is taken from a band of diameters, which is unconfirmed.")
    else:
        more = places(allowance * _MORE_FOR_STARTS.get(acme.starts, Decimal(1)), 4)
        if more:
            basis = of_crests = Basis.UNCONFIRMED
            notes.append(f"{acme.starts} starts: the nut's maxima are {more} in larger (unconfirmed).")
        limits = (
            above(effective, tolerance + more, basis),
            above(major + clearance, (tolerance if acme.stub else clearance) + more, of_crests),
            above(minor, crest + more, of_crests),
        )
    if acme.stub:
        notes.append("The tolerances of Stub Acme's major and minor diameters are unconfirmed.")
    to_root = height + clearance / pitch
    form = Form(Decimal("14.5"), height, to_root, height, to_root)
    return Thread(
        f"{acme.name}{request.hand} {kind}",
        *((STUB, "1988") if acme.stub else (STANDARD, "1997")),
        kind,
        side_of(kind),
        Unit.INCH,
        form.profile(places(pitch, 10).normalize(), (major, effective, minor), request.left_hand, acme.starts),
        *limits,
        notes=tuple(notes),
        details=(("Engagement", "up to twice the diameter (unconfirmed)"),),
        tolerance_class=acme.tolerance_class,
    )


def _by_the_drawing(request: Request, acme: _Acme, kind: Kind) -> Thread:
    """The form alone: the other classes have other limits on every diameter."""
    request.need_limits(f"Class {acme.tolerance_class} is not covered: only the general-purpose 2G, 3G and 4G are.")
    return replace(
        _build(request, acme._replace(tolerance_class="2G"), kind),
        designation=f"{acme.name}{request.hand} {kind}",
        tolerance_class=acme.tolerance_class,
        pitch_diameter=Limit(),
        major_diameter=Limit(),
        minor_diameter=Limit(),
        notes=(f"Class {acme.tolerance_class} has no limits here: only those that are given are judged.",),
    )


def _read(request: Request) -> Thread:
    stub, text = take("stub", request.text)
    text = take("acme", text)[1]
    match = re.fullmatch(rf"{_SIZE}[ -]*(?:(?:class ?)?(\d ?[GC]))?", text.strip(" -"), re.IGNORECASE)
    if match is None:
        raise refusal(f"{request.text!r} is not an Acme thread.", *_EXAMPLES)
    diameter, written = inches(match[1]), (match[5] or "").upper().replace(" ", "")
    notes = [] if written else ["No class is given: 2G is taken."]
    if match[2]:
        pitch = Decimal(match[2])
        starts = count_starts(places(Decimal(match[3]) / (pitch or 1), 2) * pitch, pitch, _EXAMPLES[2])
        if pitch and abs(1 / pitch - round(1 / pitch)) < Decimal("0.005"):  # 0.3333P stands for a third
            pitch = Decimal(1) / round(1 / pitch)
    elif match[4]:
        pitch, starts = 1 / max(Decimal(match[4]), Decimal("0.01")), 1
    elif row := find("asme_b1_5_series", size=fraction(diameter)):
        pitch, starts = 1 / Decimal(row["tpi"]), 1
        notes.append(f"No threads per inch are given: the series has {row['tpi']} at this size.")
    else:
        raise refusal(f"The Acme series has no size {match[1]}, so it needs its threads per inch.", *_EXAMPLES)
    if not (Decimal("0.1") <= diameter <= 12 and Decimal("0.02") <= pitch <= diameter / 2):
        raise refusal(f"An Acme thread cannot have the size and pitch of {request.text!r}.", *_EXAMPLES)
    acme = _Acme(diameter, pitch, starts, bool(stub), written or "2G")
    if acme.tolerance_class not in (*_CLASSES, *_NOT_TABULATED):
        raise refusal(f"Acme threads have no class {written}.", acme._replace(tolerance_class="2G").name)
    build = _build if acme.tolerance_class in _CLASSES else _by_the_drawing
    return noted(sided(request, lambda kind: build(request, acme, kind), acme.name + request.hand), *notes)


def _sizes() -> Iterator[Size]:
    for row in table("asme_b1_5_series"):
        for form in ("ACME", "STUB ACME"):
            yield Size(f"{row['size']}-{row['tpi']} {form}", Decimal(row["diameter"]), 1 / Decimal(row["tpi"]), 3)


FAMILY = Family(Unit.INCH, lambda request: re.search(r"(?i)(?<![a-z])(?:stub)?acme\b", request.text), _read, _sizes)
