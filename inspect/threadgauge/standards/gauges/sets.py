"""The sizes of all the gauges that a designation calls for."""

from decimal import Decimal

from msgspec import Struct
from msgspec.structs import replace

from threadgauge.standards.gauges.design import as_part, design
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
    name: str  # go_plug, no_go_plug, go_ring or no_go_ring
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


def _gauge(new: Thread, wear_limit: Decimal | None) -> Gauge:
    label = " ".join(new.designation.split()[-2:])
    sizes = tuple(
        GaugeSize(name, limit.min, limit.max, wear_limit if name == "pitch_diameter" else None, limit.basis)
        for name, limit in new.diameters.items()
    )
    return Gauge(label.lower().replace("-", "_").replace(" ", "_"), label, new.designation, sizes)


def gauges_for(designation: str, *, edition: str | None = None) -> GaugeSet:
    """The GO and NO-GO plugs of a nut, the rings of a bolt, or all four for a fit. A gauge brings its partner.

    >>> go, no_go = gauges_for("M10-6g").gauges
    >>> go.name, [(size.characteristic, str(size.worn)) for size in go.sizes if size.worn]
    ('go_ring', [('pitch_diameter', '9.007')])
    """
    thread = resolve(designation, edition=edition)
    if thread.kind is Kind.GAUGE:
        thread = resolve(thread.designation.rsplit(" ", 2)[0], edition=edition)
    parts = sorted([thread, thread.mate] if thread.mate else [thread], key=lambda part: part.side is Side.EXTERNAL)
    found, notes = [], list(thread.notes)
    for part in parts:
        settled = resolve(part.designation, edition=edition, kind=part.kind)
        for go in (True, False):
            new = as_part(replace(settled, notes=()), go, worn=False)
            found.append(_gauge(new, design(settled, go).wear_limit))
            notes += new.notes
    if thread.open_question and not thread.mate and thread.tolerance_class != "6az":
        notes.append(thread.open_question)
    return GaugeSet(
        thread.designation, new.standard, new.edition, thread.unit, tuple(found), tuple(dict.fromkeys(notes))
    )
