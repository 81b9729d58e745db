"""The sizes of all the gauges that a designation calls for."""

from decimal import Decimal

from msgspec import Struct
from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.standards.gauges import ring_plugs
from threadgauge.standards.gauges.design import as_part, design, gauged
from threadgauge.standards.model import Basis, Kind, Side, Thread
from threadgauge.standards.resolver import resolve
from threadgauge.units import Unit


class GaugeSize(Struct, frozen=True):
    characteristic: str
    min: Decimal | None
    max: Decimal | None
    worn: Decimal | None  # the size at which the gauge is worn out
    basis: Basis


class Gauge(Struct, frozen=True):
    name: str  # go_plug, no_go_ring, go_set_plug, go_ring_wear_check and so on
    label: str  # "NO-GO ring"
    designation: str  # resolves to this gauge as a part
    sizes: tuple[GaugeSize, ...]


class GaugeSet(Struct, frozen=True):
    designation: str
    standard: str
    edition: str
    unit: Unit
    gauges: tuple[Gauge, ...]
    notes: tuple[str, ...]
    ring_plugs: tuple[Gauge, ...] = ()  # those that set and check the rings


def _gauge(new: Thread, wear_limit: Decimal | None, name: str = "") -> Gauge:
    label = new.designation.removeprefix(gauged(new.designation)).strip()
    limits = {own.name.value: own.limit for own in new.characteristics} | new.diameters
    sizes = tuple(
        GaugeSize(size, limit.min, limit.max, wear_limit if size == "pitch_diameter" else None, limit.basis)
        for size, limit in limits.items()
    )
    return Gauge(name or label.lower().replace("-", "_").replace(" ", "_"), label, new.designation, sizes)


def gauges_for(designation: str, *, edition: str | None = None, setting_class: str = "") -> GaugeSet:
    """The GO and NO-GO plugs of a nut, the rings of a bolt, or all four for a fit. A gauge brings its partners.

    `setting_class` is that of Unified setting plugs, W or X. Without one it is W where its tolerances are known.

    >>> go, no_go = gauges_for("M10-6g").gauges
    >>> go.name, [(size.characteristic, str(size.worn)) for size in go.sizes if size.worn]
    ('go_ring', [('pitch_diameter', '9.007')])
    """
    thread = resolve(designation, edition=edition)
    if thread.kind is Kind.GAUGE:
        setting_class = setting_class or ("X" if thread.designation.endswith("class X") else "")
        thread = resolve(gauged(thread.designation), edition=edition)
    parts = sorted([thread, thread.mate] if thread.mate else [thread], key=lambda part: part.side is Side.EXTERNAL)
    found, plugs, notes = [], [], list(thread.notes)
    for part in parts:
        settled = resolve(part.designation, edition=edition, kind=part.kind)
        for go in (True, False):
            new = as_part(replace(settled, notes=()), go, worn=False)
            found.append(_gauge(new, design(settled, go).wear_limit))
            notes += new.notes
        for plug in ring_plugs.plugs_for(settled, setting_class) if part.kind is Kind.BOLT else ():
            made = ring_plugs.as_part(replace(settled, notes=()), plug, worn=False)
            plugs.append(_gauge(made, None, plug.name))
            notes += made.notes
    if setting_class and not plugs:
        raise InputError(
            f"{thread.designation} is a nut, and setting plugs are for a bolt's rings. Leave their class out."
        )
    if thread.open_question and not thread.mate and thread.tolerance_class != "6az":
        notes.append(thread.open_question)
    return GaugeSet(
        thread.designation,
        new.standard,
        new.edition,
        thread.unit,
        tuple(found),
        tuple(dict.fromkeys(notes)),
        tuple(plugs),
    )
