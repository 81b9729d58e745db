"""From the readings at one position to a diameter or another length, with each step and the budget."""

import math
import statistics
from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property

from msgspec import Struct

from threadgauge.errors import MeasurementError
from threadgauge.metrology import cones, uncertainty, wires
from threadgauge.metrology.conversion import Probe
from threadgauge.metrology.corrections import force_correction, one_wire_factor, thermal_strain
from threadgauge.metrology.readings import PITCH_SOURCES, SOURCES, Reading
from threadgauge.metrology.results import Step, Term
from threadgauge.metrology.setup import Budget, Setup
from threadgauge.standards.model import Thread
from threadgauge.units import STEP, Unit, convert, rounded

_STEP_PLACES = {unit: 2 - last.adjusted() for unit, last in STEP.items()}


class Diameter(Struct, frozen=True):
    position: str
    value: Decimal  # the reading itself, or the computed value rounded once
    exact: float
    steps: tuple[Step, ...]
    budget: tuple[Term, ...]
    resolution: Decimal  # one step of the display, as it shows in the value
    repeatability: Decimal | None = None
    span: float | None = None  # the three-wire reading, measured or equivalent


def by_position(readings: Sequence[Reading]) -> dict[str, list[Reading]]:
    """Group repeats. Readings without a name are places of their own, so that averaging never hides a bad one."""
    if len(readings) == 1:
        return {readings[0].position: [readings[0]]}
    groups: dict[str, list[Reading]] = {}
    for number, reading in enumerate(readings, 1):
        groups.setdefault(reading.position or f"#{number}", []).append(reading)
    return groups


def form_errors(diameters: Sequence[Diameter], unit: Unit) -> tuple[Decimal | None, Decimal | None]:
    """Taper and out-of-roundness, both on the diameter, where the positions allow them."""
    places: dict[str, list[float]] = {}
    for diameter in diameters:
        places.setdefault(diameter.position.partition("/")[0], []).append(diameter.exact)
    means = [statistics.fmean(values) for values in places.values()]
    turned = [max(values) - min(values) for values in places.values() if len(values) > 1]
    return (
        rounded(max(means) - min(means), unit) if len(means) > 1 else None,
        rounded(max(turned), unit) if turned else None,
    )


def step(name: str, amount: float, unit: Unit) -> Step:
    """A line of the calculation, shown to two more places than the result."""
    return Step(name, Decimal(f"{amount:.{_STEP_PLACES[unit]}f}") + 0)


class Calculator:
    """Computes the diameters of one thread measured one way."""

    def __init__(self, thread: Thread, setup: Setup) -> None:
        self.thread, self.setup = thread, setup
        self._strain = thermal_strain(setup)

    @cached_property
    def probe(self) -> Probe:
        wire = self.setup.effective_wire
        if wire is None:
            raise MeasurementError(
                f"The size of the wires or balls is missing. Give it with --wire: the best for "
                f"{self.thread.designation} is {wires.best_wire(self.thread)} {self.thread.unit}."
            )
        wires.require_usable(self.thread, wire)
        return Probe(wires.groove_of(self.thread), float(wire), self.setup.method)

    @cached_property
    def _sinking(self) -> float:
        return force_correction(self.thread, self.setup, self.probe.wire)

    @cached_property
    def _probe_terms(self) -> list[Term]:
        return uncertainty.probe_terms(self.thread, self.setup, self.probe, self._sinking)

    def diameter(
        self,
        source: str,
        position: str,
        readings: Sequence[Reading],
        major: Diameter | None = None,
        zeroed: Sequence[bool] = (),
    ) -> Diameter:
        """One-wire methods need the measured `major`. `zeroed` says of each reading whether the zero applies to it."""
        setup, unit = self.setup, self.thread.unit
        # A tap with an odd number of flutes has its major diameter taken with the same V-anvil micrometer.
        main = source in PITCH_SOURCES or (setup.v_anvil and source in SOURCES)
        stated = setup.budget if main else Budget()
        gain = one_wire_factor(setup) if source == "over_wires" else 1.0

        values = [convert(reading.value, reading.unit, unit) for reading in readings]
        if source in SOURCES and min(values) <= 0:
            name = source.replace("_", " ")
            raise MeasurementError(f"The {name} reading {min(values):f} is impossible. A diameter is above zero.")
        mean = float(sum(values) / len(values))
        spread = statistics.stdev(map(float, values)) if len(values) > 1 else 0.0
        amounts = {"reading": mean}
        if setup.zero and any(zeroed):
            amounts["zero"] = -float(setup.zero * sum(zeroed) / len(readings))
        if self._strain:
            amounts["temperature"] = sum(amounts.values()) * self._strain

        resolution = stated.resolution
        if resolution is None:
            resolution = max(uncertainty.resolution_of(reading, unit) for reading in readings)
        budget = uncertainty.reading_terms(
            unit, setup, stated, readings[0].equipment, float(resolution), spread, len(values), gain
        )
        if gain != 1 and major:
            amounts["one wire"] = (gain - 1) * (sum(amounts.values()) - major.exact)
            own = uncertainty.expanded(term for term in major.budget if term.name != "temperature") / 2
            budget.append(uncertainty.term("major diameter", None, own, 1 - gain))
        budget.append(uncertainty.temperature_term(setup, mean))

        span = math.fsum(amounts.values()) if source == "over_wires" else None
        if self.thread.taper and source == "over_wires":
            amounts["tilt"] = (math.fsum(amounts.values()) - self.probe.wire) * (cones.tilt(self.thread) - 1)
        if source in ("over_wires", "centres"):
            amounts |= self._seat(math.fsum(amounts.values()))
            budget += self._probe_terms
        if self.thread.taper and source in PITCH_SOURCES:
            amounts["gauge plane"] = float(cones.to_gauge_plane(self.thread, setup.at))
            budget.append(uncertainty.distance_term(self.thread, setup))
            span = None if span is None else span + amounts["gauge plane"]
        exact = math.fsum(amounts.values())
        untouched = len(amounts) == 1 and len(values) == 1 and readings[0].unit is unit
        return Diameter(
            position,
            values[0] if untouched else rounded(exact, unit),
            exact,
            tuple(step(name, amount, unit) for name, amount in amounts.items()),
            tuple(budget),
            resolution * Decimal(f"{gain:.4g}"),
            rounded(spread * gain, unit) if len(values) > 1 else None,
            span,
        )

    def _seat(self, reading: float) -> dict[str, float]:
        """The steps from a corrected reading over wires, or between ball centres, to the pitch diameter."""
        probe = self.probe
        over = 0 if probe.groove.internal else 1
        centres = reading - over * probe.wire
        lead = probe.pitch_diameter(centres) - (centres + probe.constant)
        amounts = {"wires and pitch": probe.constant - over * probe.wire}
        if self.setup.wire and self.setup.wire_sizes:
            nominal = Probe(probe.groove, float(self.setup.wire))
            as_marked = nominal.constant - over * nominal.wire
            amounts = {"wires and pitch": as_marked, "wire calibration": amounts["wires and pitch"] - as_marked}
        if lead:
            amounts["lead angle"] = lead
        if self._sinking:
            amounts["force"] = probe.groove.sign * self._sinking
        return amounts
