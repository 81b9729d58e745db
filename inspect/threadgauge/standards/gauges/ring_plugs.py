"""The plugs that set and check a bolt's ring gauges, which wires cannot measure: ISO 1502 and ASME B1.2."""

from decimal import Decimal

from msgspec import Struct
from msgspec.structs import replace

from threadgauge.errors import DesignationError
from threadgauge.standards.designation import SETTING
from threadgauge.standards.family import above, below, noted, refusal, weakest
from threadgauge.standards.gauges import design
from threadgauge.standards.model import Basis, Characteristic, Kind, Limit, Side, Thread
from threadgauge.standards.names import TRUNCATED_MAJOR
from threadgauge.standards.tables import Row, find, millimetres, places
from threadgauge.units import Unit

_H = Decimal("0.8660254")


class Plug(Struct, frozen=True):
    """Which plug of which ring."""

    go: bool  # of the GO ring
    purpose: str = SETTING  # or "GO check", "NO-GO check", "wear check"
    grade: str = ""  # of a Unified setting plug: W or X

    @property
    def label(self) -> str:
        ring = "GO" if self.go else "NO-GO"
        return f"{ring} setting plug" if self.purpose == SETTING else f"{ring} ring {self.purpose} plug"

    @property
    def name(self) -> str:
        """Such as go_set_plug or go_ring_wear_check."""
        words = self.label.replace("setting", "set") if self.purpose == SETTING else self.label.removesuffix(" plug")
        return words.lower().replace("-", "_").replace(" ", "_")


def plugs_for(bolt: Thread, grade: str = "") -> list[Plug]:
    """An adjustable Unified ring is set. A metric one may also be solid, and is then checked."""
    purposes = (SETTING, "GO check", "NO-GO check", "wear check") if bolt.unit is Unit.MM else (SETTING,)
    return [Plug(go, purpose, grade) for go in (True, False) for purpose in purposes]


def _iso1502(ring: Thread, bolt: Thread, plug: Plug) -> Thread:
    if plug.grade:
        raise refusal(f"Class {plug.grade} is for Unified setting plugs.", f"{bolt.designation} {plug.label}")
    low, high = design.ends(bolt.pitch_diameter)
    row = design.elements(bolt)
    width, offset, crest_width, ring_width = (
        millimetres(row[name]) for name in ("check_tolerance", "check_offset", "plug_tolerance", "ring_tolerance")
    )
    wear = millimetres(row["go_ring_wear" if plug.go else "no_go_ring_wear"])
    shift = {SETTING: -width / 2, "GO check": -offset, "NO-GO check": ring_width / 2, "wear check": wear}[plug.purpose]
    centre = sum(design.ends(ring.pitch_diameter), Decimal(0)) / 2 + shift
    basis = ring.pitch_diameter.basis
    unsure = weakest(basis, Basis.UNCONFIRMED)
    thread = replace(ring, pitch_diameter=design.around(centre, width / 2, basis))
    if plug.purpose == SETTING:
        return noted(thread, "No figures were found for the major diameter of a setting plug, so it has no limits.")
    largest = bolt.profile.major + high - bolt.profile.pitch_diameter
    if plug.purpose == "GO check":
        major = design.around(largest, crest_width, unsure)
    elif plug.go:
        major = design.around(centre + bolt.profile.pitch / 5, crest_width / 2, unsure)
    else:
        major = design.around(largest - (high - low) + shift - ring_width / 2, crest_width, unsure)
    note = "The major diameters of the check plugs follow national standards, and are unconfirmed."
    return noted(replace(thread, major_diameter=major), note)


def _class_w(bolt: Thread) -> Row | None:
    return find("asme_b1_2_class_w", bolt.profile.major, tpi=places(1 / bolt.profile.pitch, 3))


def _asme(ring: Thread, bolt: Thread, plug: Plug) -> Thread:
    name, row = f"{bolt.designation} {plug.label}", _class_w(bolt)
    if plug.purpose != SETTING:
        forms = (f"{bolt.designation} {other.label}" for other in plugs_for(bolt))
        raise refusal("A Unified ring is set and checked with its setting plug.", *forms)
    if row is None and plug.grade == "W":
        raise refusal(f"No class W tolerances were found for {bolt.designation}.", f"{name} class X")
    (low, high), pitch, basis = design.ends(bolt.pitch_diameter), bolt.profile.pitch, bolt.pitch_diameter.basis
    unsure = weakest(basis, Basis.UNCONFIRMED)
    published = row and bolt.profile.major >= Decimal("0.112") and {"UNC", "UNF"} & set(name.replace("-", " ").split())
    crest_basis = basis if published else unsure
    crest_width = Decimal(row["crest"]) if row else _width(ring.minor_diameter)
    if row and plug.grade != "X":
        width, basis = Decimal(row["pitch"]), crest_basis
        thread = replace(ring, standard="ASME B1.2 class W", cumulative_pitch=None, flank_angle=None)
        thread = noted(thread, "The setting plugs are of class W, whose lead and flank angle are not covered.")
    else:
        width, basis = _width(ring.pitch_diameter), ring.pitch_diameter.basis
        why = "" if plug.grade else " No class W tolerances were found for this size."
        thread = noted(replace(ring, designation=f"{name} class X"), f"The setting plugs are of class X.{why}")
    if not published:
        thread = noted(thread, "The rules for setting plugs were checked only on UNC and UNF, #4 to 1 in.")
    largest = design.ends(bolt.major_diameter)[1]
    full = above(largest, crest_width, crest_basis)
    if plug.go:
        cut = largest - places(Decimal("0.06") * pitch ** (Decimal(2) / 3) + Decimal("0.017") * pitch, 4)
    else:
        cut = low + places(_H * pitch / 2, 4)
        if largest > (sharp := places(low + _H * pitch - Decimal("0.00173"), 4)):  # the crest stays 0.001 in wide
            full = above(sharp, crest_width, unsure)
    return replace(
        thread,
        pitch_diameter=below(high, width, basis) if plug.go else above(low, width, basis),
        major_diameter=full,
        characteristics=(Characteristic(TRUNCATED_MAJOR, below(cut, crest_width, crest_basis), Unit.INCH.value),),
    )


def _width(limit: Limit) -> Decimal:
    low, high = design.ends(limit)
    return high - low


def as_part(bolt: Thread, plug: Plug, worn: bool) -> Thread:
    """The plug as a thread to be measured."""
    if bolt.kind is not Kind.BOLT:
        raise DesignationError(f"{bolt.designation} is a {bolt.kind}. A {plug.label} is for the ring of a bolt.")
    ring = design.as_part(replace(bolt, notes=()), plug.go, worn=False)
    ring = replace(ring, designation=f"{bolt.designation} {plug.label}", major_diameter=Limit(), notes=bolt.notes)
    thread = (_iso1502 if bolt.unit is Unit.MM else _asme)(ring, bolt, plug)
    if worn:
        thread = noted(thread, "No wear limit is known for this plug: it is held to the limits of a new one.")
    profile = bolt.profile
    reach = profile.to_crest
    if thread.major_diameter.max and thread.pitch_diameter.max:
        reach = thread.major_diameter.max - thread.pitch_diameter.max
    flank = min(reach, profile.flank_to_crest)
    return replace(
        thread,
        side=Side.EXTERNAL,
        profile=replace(profile, to_crest=reach, flank_to_crest=flank),
        minor_diameter=Limit(),
        worn=worn,
        details=(),
    )
