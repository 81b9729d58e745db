"""Uncertainty budgets after the GUM (JCGM 100), from stated inputs and documented defaults."""

import math
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from msgspec.structs import replace

from threadgauge.metrology.conversion import Groove, Probe
from threadgauge.metrology.corrections import MATERIALS, temperatures
from threadgauge.metrology.readings import Reading
from threadgauge.metrology.results import Term
from threadgauge.metrology.setup import Budget, Setup
from threadgauge.standards.model import Thread
from threadgauge.units import Unit, convert

RECTANGULAR = 1 / math.sqrt(3)
MICROMETRE = {Unit.MM: 0.001, Unit.INCH: 0.001 / 25.4}
# Typed values lose their trailing zeros, so fewer digits than these do not mean a coarser instrument.
_COARSEST = {Unit.MM: Decimal("0.01"), Unit.INCH: Decimal("0.001")}

# Defaults, as standard uncertainties. docs/metrology.md lists them.
REPEATABILITY_UM = 0.5
INSTRUMENT_UM = 2 * RECTANGULAR  # or two steps of the display, if that is more
WIRES_UM = 0.5 * RECTANGULAR
PITCH_UM = 1.0
DISTANCE_UM = 200 * RECTANGULAR  # from a taper's end face
FORCE_UM = 0.5  # when no correction is applied
FLANK_MINUTES = 15 * RECTANGULAR  # of the part's half angle; its own tolerance takes the place of 15′ if it has one
PROTRACTOR_MINUTES = 2.0  # of a measured half angle
ROOM_KELVIN = 2 * RECTANGULAR
THERMOMETER_KELVIN = 0.5 * RECTANGULAR
EXPANSION_SHARE = 0.1 * RECTANGULAR


@lru_cache(maxsize=256)  # most terms are the same for every part
def term(name: str, stated: Decimal | None, default: float, sensitivity: float) -> Term:
    uncertainty = default if stated is None else float(stated)
    return Term(name, float(f"{uncertainty:.4g}"), float(f"{sensitivity:.4g}"))


def expanded(terms: Iterable[Term]) -> float:
    """U for k = 2, taking the inputs to be independent."""
    return 2 * math.hypot(*(term.contribution for term in terms))


def resolution_of(reading: Reading, unit: Unit) -> Decimal:
    """The display's step, as far as the digits tell it."""
    step = min(Decimal(1).scaleb(int(reading.value.as_tuple().exponent)), _COARSEST[reading.unit])
    return convert(step, reading.unit, unit)


def reading_terms(
    unit: Unit, setup: Setup, stated: Budget, equipment: str, step: float, spread: float, repeats: int, gain: float
) -> list[Term]:
    """What any length reading brings. `spread` is the standard deviation of `repeats` readings that were averaged."""
    micrometre = MICROMETRE[unit]
    known = REPEATABILITY_UM * micrometre if stated.repeatability is None else float(stated.repeatability)
    certified = setup.certified.get(equipment)
    instrument = max(INSTRUMENT_UM * micrometre, 2 * step * RECTANGULAR) if certified is None else float(certified) / 2
    return [
        term("resolution", None, step / math.sqrt(12), gain),
        # A few repeats can agree by chance, so they never lower the figure below the known one.
        term("repeatability", None, max(spread, known) / math.sqrt(repeats), gain),
        term("instrument", stated.instrument, instrument, gain),
    ]


def temperature_term(setup: Setup, length: float) -> Term:
    part, instrument = temperatures(setup)
    measured = setup.part_temperature is not None and setup.instrument_temperature is not None
    kelvin = math.hypot(
        THERMOMETER_KELVIN if measured else ROOM_KELVIN, EXPANSION_SHARE * part, EXPANSION_SHARE * instrument
    )
    return term("temperature", setup.budget.temperature, kelvin, -length * MATERIALS[setup.part_material].expansion)


def distance_term(thread: Thread, setup: Setup) -> Term:
    """On a taper: where along the thread the pitch diameter was taken."""
    slope = float(thread.taper.slope) if thread.taper else 0.0
    return term("distance", setup.budget.at, DISTANCE_UM * MICROMETRE[thread.unit], -slope)


def probe_terms(thread: Thread, setup: Setup, probe: Probe, sinking: float) -> list[Term]:
    """What the wires and the assumed form bring. The sensitivities are slopes of the full conversion."""
    groove, micrometre, stated = probe.groove, MICROMETRE[thread.unit], setup.budget
    over = 0 if groove.internal else 1
    reading = probe.centres(float(thread.profile.pitch_diameter)) + over * probe.wire

    def slope(wire: float = 0, pitch: float = 0, minutes: float = 0) -> float:
        def moved(way: int) -> float:
            half, size = groove.flanks[0] + way * minutes / 60, probe.wire + way * wire
            changed: Groove = replace(groove, pitch=groove.pitch + way * pitch, flanks=(half, half))
            return Probe(changed, size, probe.method).pitch_diameter(reading - over * size)

        return (moved(1) - moved(-1)) / (2 * (wire + pitch + minutes))

    flank = float(thread.flank_angle.half) * RECTANGULAR if thread.flank_angle else FLANK_MINUTES
    # The computed correction is that of balls, which wires miss by up to 60 %.
    share = 0.6 if setup.force is not None and not groove.internal else 0.2
    return [
        term("wires", stated.wires, WIRES_UM * micrometre, slope(wire=micrometre)),
        term("pitch", stated.pitch, PITCH_UM * micrometre, slope(pitch=micrometre)),
        term("angle", stated.angle, flank, slope(minutes=1)),
        term("force", stated.force, sinking * share * RECTANGULAR or FORCE_UM * micrometre, groove.sign),
    ]
