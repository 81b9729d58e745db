"""Virtual parts, and the tools that measure them. Every length is in millimetres, whatever a display shows."""

import math
import random
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from threadgauge_simulators.errors import SimulationError
from threadgauge_simulators.geometry import centres, over_wires

_INCH_STEPS = {"0.01": "0.0005", "0.001": "0.00005", "0.0005": "0.00002", "0.0001": "0.00001"}


@dataclass(frozen=True)
class Part:
    """A thread's true sizes. `flutes` is 0 unless it is a tap."""

    pitch_diameter: float
    major: float
    minor: float
    pitch: float
    half_angle: float = 30
    starts: int = 1
    flutes: int = 0
    side: Literal["external", "internal"] = "external"
    taper: float = 0  # on the diameter; the sizes are then those where it is measured


class Gauge:
    """A display. It stands still, as on a clamped part, until something else is measured.

    `noise` is the standard deviation of one measurement, and `drift` is how far the zero moves with each.
    """

    def __init__(self, resolution: float = 0.001, noise: float = 0, seed: int = 0, unit: str = "mm") -> None:
        if str(resolution) not in _INCH_STEPS or unit not in ("mm", "in"):
            raise SimulationError(f"A gauge shows mm or in, with a resolution of {', '.join(_INCH_STEPS)} mm.")
        self.resolution, self.noise, self.unit = resolution, noise, unit
        self.drift = 0.0
        self._zero = 0.0
        self._length = 0.0  # closed anvils
        self._random = random.Random(seed)

    def measure(self, length: float) -> None:
        """Close on a plain length, such as a gauge block."""
        self._zero += self.drift
        self._length = length + self._zero + self._random.gauss(0, self.noise)

    def display(self) -> Decimal:
        """The digits shown, in `unit`."""
        step = Decimal(_INCH_STEPS[str(self.resolution)] if self.unit == "in" else str(self.resolution))
        return round(self._length / (25.4 if self.unit == "in" else 1) / float(step)) * step


class Rig(Gauge):
    """A micrometer over three wires; a V-anvil and one wire on 3 or 5 flutes; a ball probe in an internal thread.

    Set `wire` to change the wires, then place the part again.
    """

    def __init__(
        self, wire: float, resolution: float = 0.001, noise: float = 0.0004, seed: int = 0, unit: str = "mm"
    ) -> None:
        super().__init__(resolution, noise, seed, unit)
        self.wire = wire

    def place(self, part: Part) -> None:
        if part.side == "internal":
            self.measure(centres(part.pitch_diameter, part.pitch, self.wire, part.half_angle, part.starts, part.side))
            return
        over = over_wires(part.pitch_diameter, part.pitch, self.wire, part.half_angle, part.starts, part.taper)
        spindle = max(over, part.major) / 2  # from the axis. It stops on the crests if the wire is lower
        if part.flutes % 2 == 0:
            self.measure(2 * spindle)
            return
        if part.flutes not in (3, 5):
            raise SimulationError(f"There is no V-anvil for {part.flutes} flutes. Use 3, 5 or an even number.")
        # Two lands rest in the V. The scale turns the height above its apex into the diameter of a plain cylinder.
        apex = 1 / math.sin(math.radians(90 - 180 / part.flutes))
        self.measure(2 * (spindle + apex * part.major / 2) / (1 + apex))


class ThreadMicrometer(Gauge):
    """Cone and V anvils, which show the pitch diameter itself."""

    def __init__(self, resolution: float = 0.001, noise: float = 0.001, seed: int = 0, unit: str = "mm") -> None:
        super().__init__(resolution, noise, seed, unit)

    def place(self, part: Part) -> None:
        self.measure(part.pitch_diameter)


class Caliper(Gauge):
    """Its jaws touch the crests: the major diameter of an external thread, the minor of an internal one."""

    def __init__(self, resolution: float = 0.01, noise: float = 0.004, seed: int = 0, unit: str = "mm") -> None:
        super().__init__(resolution, noise, seed, unit)

    def place(self, part: Part) -> None:
        self.measure(part.major if part.side == "external" else part.minor)
