"""Corrections to a reading for an instrument's zero, temperature, measuring force and an odd number of flutes."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from threadgauge.metrology.readings import PITCH_SOURCES
from threadgauge.metrology.setup import Material, Setup
from threadgauge.standards.model import Thread
from threadgauge.units import MM_PER_INCH, Unit


class Properties(NamedTuple):
    modulus: float  # N/mm²
    poisson: float
    expansion: float  # per kelvin


# Typical handbook values. An alloy may differ by a tenth or more, which the budget allows for.
MATERIALS = {
    Material.STEEL: Properties(200_000, 0.28, 11.5e-6),
    Material.STAINLESS: Properties(195_000, 0.29, 16e-6),
    Material.BRASS: Properties(100_000, 0.34, 19e-6),
    Material.ALUMINIUM: Properties(70_000, 0.33, 23e-6),
    Material.TITANIUM: Properties(114_000, 0.34, 8.6e-6),
    Material.CARBIDE: Properties(600_000, 0.22, 5.5e-6),
    Material.RUBY: Properties(400_000, 0.25, 5.4e-6),
}


def temperatures(setup: Setup) -> tuple[float, float]:
    """Part and instrument, in kelvin above 20 °C. One that was not stated is taken to be at 20 °C."""
    part, instrument = (
        0.0 if value is None else float(value) - 20 for value in (setup.part_temperature, setup.instrument_temperature)
    )
    return part, instrument


def thermal_strain(setup: Setup) -> float:
    """The share of a reading to add so that it holds at 20 °C (ISO 1), for an instrument of steel."""
    part, instrument = temperatures(setup)
    return MATERIALS[Material.STEEL].expansion * instrument - MATERIALS[setup.part_material].expansion * part


def deformation(force: float, wire: float, half_angle: float, part: Material, probe: Material) -> float:
    """The correction A2 for balls pressed into a V, by Hertz's theory, in mm from newtons, mm and degrees.

    Wires flatten less, by about half, so for them this is a rough figure.

    >>> round(1000 * deformation(1.5, 0.895, 30, Material.STEEL, Material.STEEL), 2)
    2.49
    """
    compliance = sum((1 - MATERIALS[body].poisson ** 2) / MATERIALS[body].modulus for body in (part, probe))
    on_flat = math.cbrt(9 * force**2 * compliance**2 / (8 * wire))
    return 2 * math.pow(math.sin(math.radians(half_angle)), -5 / 3) * math.pow(0.5, 2 / 3) * on_flat


def force_correction(thread: Thread, setup: Setup, wire: float) -> float:
    """How far the probes sink in, on the diameter and in the thread's unit. Zero unless asked for."""
    if setup.force is None:
        return float(setup.force_correction or 0)
    scale = 1.0 if thread.unit is Unit.MM else float(MM_PER_INCH)
    half_angle = float(thread.profile.half_angle)
    return deformation(float(setup.force), wire * scale, half_angle, setup.part_material, setup.probe_material) / scale


def one_wire_factor(setup: Setup) -> float:
    """k in M = k M1 - (k - 1) D, which turns a reading M1 over one wire and the major D into a three-wire reading.

    >>> [round(one_wire_factor(s), 6) for s in (Setup(), Setup(one_wire=True), Setup(flutes=3), Setup(flutes=5))]
    [1.0, 2.0, 3.0, 2.236068]
    """
    if setup.flutes and setup.v_anvil:
        return 1 + 1 / math.cos(math.pi / setup.flutes)
    return 2.0 if setup.one_wire else 1.0


def zeroed(setup: Setup, taken: Sequence[tuple[str, str]]) -> set[tuple[str, str]]:
    """Which of a part's lengths, each as its source and equipment, came from the instrument that the zero is of.

    Unless the set-up names that instrument, it is the one that gave the pitch diameter, or else the only one. A major
    diameter that names no instrument is a caliper's beside three wires, and the same micrometer's beside one.
    """
    served = [pair for pair in taken if pair[0] in PITCH_SOURCES]
    if not served and not setup.zero_planned and len({equipment for _, equipment in taken}) == 1:
        return set(taken)
    sources = {source for source, _ in served}
    if "over_wires" in sources and (setup.v_anvil or setup.one_wire):
        sources.add("major")
    instrument = setup.zero_of or next((equipment for _, equipment in served), "")
    same = instrument.casefold().split()
    return {(source, id) for source, id in taken if (id.casefold().split() == same if id else source in sources)}
