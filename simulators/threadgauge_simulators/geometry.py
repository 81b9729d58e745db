"""Where a rigid ball comes to rest between two helical flanks that are straight in the axial section.

Each contact is found from the surface normal, with no use of Berndt's equations. Lengths are in any one unit, and the
half angle is in degrees.
"""

import math
from typing import Literal

from threadgauge_simulators.errors import SimulationError

_PASSES = 500


def centres(
    pitch_diameter: float,
    pitch: float,
    wire: float,
    half_angle: float = 30,
    starts: int = 1,
    side: Literal["external", "internal"] = "external",
) -> float:
    """The diameter of the circle through the centres of the wires or balls. EURAMET cg-10's M64x6 plug:

    >>> round(centres(60.1336, pitch=6, wire=3.203), 4)
    61.3458
    """
    sign = {"external": 1, "internal": -1}[side]
    if not (min(pitch_diameter, pitch, wire, starts) > 0 and 0 < half_angle < 90):
        raise SimulationError("Diameter, pitch, wire and starts must be positive, and the half angle below 90°.")
    angle = math.radians(half_angle)
    circle = pitch_diameter + sign * (wire / math.sin(angle) - pitch / (2 * math.tan(angle)))
    try:
        for _ in range(_PASSES):
            miss = pitch_diameter - _pitch_diameter(circle, pitch, wire, math.tan(angle), starts, sign)
            circle += miss
            if abs(miss) < 1e-13 * pitch_diameter:
                return circle
    except (ValueError, ZeroDivisionError):
        pass
    raise SimulationError(f"A wire of {wire:g} cannot seat in a thread of pitch {pitch:g}. Choose another wire.")


def over_wires(
    pitch_diameter: float, pitch: float, wire: float, half_angle: float = 30, starts: int = 1, taper: float = 0
) -> float:
    """What a micrometer reads over three wires on an external thread.

    On a cone, whose diameter gains `taper` for each unit of length, the pitch diameter is that at the single wire.

    >>> round(over_wires(8.994, pitch=1.5, wire=0.895), 4)
    10.3817
    """
    if not taper:
        return centres(pitch_diameter, pitch, wire, half_angle, starts) + wire
    # In the axial section: the single wire above the axis, and the pair below it, half a pitch to each side.
    (_, single), (x1, y1), (x2, y2) = (
        (x, side * centres(pitch_diameter + taper * x, pitch, wire, half_angle, starts) / 2)
        for x, side in ((0.0, 1), (-pitch / 2, -1), (pitch / 2, -1))
    )
    return abs((x2 - x1) * (single - y1) + (y2 - y1) * x1) / math.hypot(x2 - x1, y2 - y1) + wire


def _pitch_diameter(circle: float, pitch: float, wire: float, slope: float, starts: int, sign: int) -> float:
    rise, ball, centre = starts * pitch / math.tau, wire / 2, circle / 2  # `rise` is the lead for each radian
    contact = centre
    for _ in range(_PASSES):
        normal = math.sqrt(1 + slope**2 + (rise / contact) ** 2)
        sideways = ball * rise / (contact * normal)
        before, contact = contact, math.sqrt(centre**2 - sideways**2) - sign * ball * slope / normal
        if contact <= 0:
            break
        if abs(contact - before) < 1e-15 * centre:
            axial = slope * contact - sign * (ball / normal + rise * math.asin(sideways / centre))
            return (4 * axial + sign * pitch) / (2 * slope)
    raise ValueError("no contact")
