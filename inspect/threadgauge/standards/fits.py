"""May this bolt go into this nut, and with how much clearance?"""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from msgspec import Struct

from threadgauge.errors import DesignationError
from threadgauge.standards.model import Kind, Limit, Thread
from threadgauge.standards.resolver import resolve
from threadgauge.standards.tables import plain
from threadgauge.standards.threads import acme, galvanized, inserts, mj, unj
from threadgauge.units import Unit, convert, rounded

_SAME = Decimal("0.001")  # mm: tables round the pitch and the size of inch threads by less


class Clearance(Struct, frozen=True):
    """The nut's diameter less the bolt's. None where one of them has no limit; below 0 they interfere."""

    characteristic: str
    least: Decimal | None
    greatest: Decimal | None


class Fit(Struct, frozen=True):
    internal: str
    external: str
    allowed: bool
    reasons: tuple[str, ...]  # why they must not mate
    unit: Unit  # the nut's
    clearances: tuple[Clearance, ...]  # none if size, pitch, hand or angle differ
    notes: tuple[str, ...]


def _mismatches(nut: Thread, bolt: Thread) -> Iterator[str]:
    inner, outer = nut.profile, bolt.profile

    def differ(name: str) -> bool:
        first, second = (convert(getattr(thread.profile, name), thread.unit, Unit.MM) for thread in (nut, bolt))
        return abs(first - second) > _SAME

    if differ("major"):
        sizes = f"{plain(inner.major)} {nut.unit}, the bolt {plain(outer.major)} {bolt.unit}"
        yield f"The nominal diameters differ: the nut has {sizes}."
    if differ("pitch"):
        yield f"The pitches differ: the nut has {pitch_in_words(nut)}, the bolt {pitch_in_words(bolt)}."
    if inner.starts != outer.starts:
        yield f"The leads differ: the nut has {inner.starts} and the bolt {outer.starts} as its number of starts."
    if inner.left_hand != outer.left_hand:
        left_handed = "nut" if inner.left_hand else "bolt"
        yield f"The hands differ: only the {left_handed} is left-hand."
    if inner.half_angle != outer.half_angle:
        angles = f"{plain(2 * inner.half_angle)}°, the bolt {plain(2 * outer.half_angle)}°"
        yield f"The flank angles differ: the nut has {angles}, so the flanks would bear on their edges."


def pitch_in_words(thread: Thread) -> str:
    """The pitch the way a pitch gauge for this thread is marked."""
    pitch = convert(thread.profile.pitch, thread.unit, Unit.INCH)
    if thread.unit is Unit.INCH:
        return f"{plain(round(1 / pitch, 3))} threads per inch"
    tpi = dict(thread.details).get("Threads per inch")
    return f"{tpi} threads per inch" if tpi else f"a pitch of {plain(thread.profile.pitch)} mm"


def _clearances(nut: Thread, bolt: Thread) -> Iterator[Clearance]:
    def gap(inner: Decimal | None, outer: Decimal | None) -> Decimal | None:
        if inner is None or outer is None:
            return None
        return (
            inner - outer if nut.unit is bolt.unit else rounded(inner - convert(outer, bolt.unit, nut.unit), nut.unit)
        )

    for name, inner in nut.diameters.items():
        outer: Limit = getattr(bolt, name)
        if outer:
            yield Clearance(name, gap(inner.min, outer.max), gap(inner.max, outer.min))


def _member(designation: str, kind: Kind, edition: str | None, custom: Mapping[str, Limit] | None) -> Thread:
    try:
        thread = resolve(designation, edition=edition, custom=custom)
    except DesignationError as error:
        raise DesignationError(str(error).replace("--limit ", f"--{kind}-limit ")) from None
    if thread.kind is not kind and not thread.mate:
        raise DesignationError(
            f"{thread.designation} is a {thread.kind}, where the {kind} belongs. Give the nut first and the bolt "
            "second, as in M10-6H M10-6g."
        )
    return resolve(designation, edition=edition, kind=kind, custom=custom)


def fit(
    internal: str,
    external: str,
    *,
    edition: str | None = None,
    nut_limits: Mapping[str, Limit] | None = None,
    bolt_limits: Mapping[str, Limit] | None = None,
) -> Fit:
    """The clearances of a nut and a bolt as made, or the reasons why they must not mate.

    >>> [str(gap.greatest) for gap in fit("M10-6H", "M10-6g").clearances if gap.characteristic == "pitch_diameter"]
    ['0.344']
    """
    nut, bolt = _member(internal, Kind.NUT, edition, nut_limits), _member(external, Kind.BOLT, edition, bolt_limits)
    reasons = list(_mismatches(nut, bolt))
    if nut.standard in inserts.STANDARDS:
        fitted = nut.designation.removeprefix("EG ").removesuffix(" STI")
        reasons = [f"{nut.designation} is the hole for a wire insert. With the insert in, the nut is {fitted}."]
    clearances = () if reasons else tuple(_clearances(nut, bolt))
    notes = [f"{part.designation}: {note}" for part in (nut, bolt) for note in part.notes]
    oversize = nut.tolerance_class in ("6AZ", "6AX")
    if oversize and bolt.tolerance_class == "6az":
        reasons.append(galvanized.STRIPS)
    elif bolt.tolerance_class == "6az":
        notes.append("Zinc takes up the clearance: after galvanizing the bolt may reach its basic sizes.")
    if bolt.standard == unj.STANDARD and nut.standard != unj.STANDARD:
        reasons.append("A UNJ bolt needs a UNJ nut: its large root radius hits the crests of any other.")
    if bolt.standard == mj.STANDARD and nut.standard != mj.STANDARD:
        reasons.append("An MJ bolt needs an MJ nut: its large root radius hits the crests of any other.")
    if {bolt.standard, nut.standard} == {acme.STANDARD, acme.STUB}:
        reasons.append("Acme and Stub Acme do not mate: their threads differ in height, so the flanks barely engage.")
    if bolt.taper or nut.taper:  # they seal by wedging, so there is no clearance to give
        clearances = ()
        if bolt.standard != nut.standard and not reasons:
            reasons.append(f"A {bolt.standard} bolt does not seal in a {nut.standard} nut. Use a pair of one standard.")
        notes.append("A taper thread is screwed in until it wedges, and has no clearance.")
    reasons += [
        f"The {gap.characteristic.replace('_', ' ')}s may interfere by {-gap.least} {nut.unit}."
        for gap in clearances
        if not reasons and gap.least is not None and gap.least < 0
    ]
    return Fit(nut.designation, bolt.designation, not reasons, tuple(reasons), nut.unit, clearances, tuple(notes))
