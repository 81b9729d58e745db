"""Between the circle through the centres of the wires or balls and the pitch diameter, in any one unit of length.

Berndt's equations are written here in t = tan φ, where sin φ = m sin θ / (w cos q). In t the auxiliary angle's equation
is almost a straight line, so Newton's method needs two or three passes where the usual iteration in θ needs up to 13.
"""

import math
from enum import StrEnum
from typing import TYPE_CHECKING, Any, TypeAlias

from msgspec import Struct

from threadgauge.errors import MeasurementError

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Array: TypeAlias = "NDArray[np.float64]"
_CHUNK = 16_384  # keeps Newton's temporaries in the processor's cache
_LARGEST = 1e6


class Method(StrEnum):
    BERNDT = "berndt"  # with the lead angle; exact for symmetric flanks
    SIMPLE = "simple"  # without it, as in US charts and wire constants


class Groove(Struct, frozen=True):
    """The helical groove that a probe sits in. Flank angles are degrees from the radial, in the axial section."""

    pitch: float
    starts: int = 1
    flanks: tuple[float, float] = (30.0, 30.0)
    internal: bool = False

    def __post_init__(self) -> None:
        if not 0 < self.pitch < _LARGEST:
            raise MeasurementError(f"The pitch {self.pitch:g} is impossible. Give a length above zero.")
        if not 1 <= self.starts <= 99 or self.starts % 1:
            raise MeasurementError(f"A thread cannot have {self.starts} starts. Give a whole number from 1 to 99.")
        if len(self.flanks) != 2 or not all(0 <= flank < 90 for flank in self.flanks) or sum(self.flanks) < 1:
            raise MeasurementError("Give two flank angles from 0° to under 90°, such as 30 30 for a 60° thread.")

    @property
    def sign(self) -> int:
        return -1 if self.internal else 1

    @property
    def best_wire(self) -> float:
        """The wire that touches the flanks at the pitch line, or equally far above and below it.

        >>> round(Groove(1.5).best_wire, 6)
        0.866025
        """
        beta, gamma = map(math.radians, self.flanks)
        width = math.tan((beta + gamma) / 2) / (math.tan(beta) + math.tan(gamma))
        return self.pitch * width * 2 / (math.cos(beta) + math.cos(gamma))


class Probe:
    """A wire or ball seated in a groove."""

    def __init__(self, groove: Groove, wire: float, method: Method = Method.BERNDT) -> None:
        if not 0 < wire < 2 * groove.best_wire:
            raise MeasurementError(
                f"A wire of {wire:g} cannot seat in a pitch of {groove.pitch:g}. The best size is "
                f"{groove.best_wire:.4f}, and from {2 * groove.best_wire:.4f} up it misses even sharp flanks."
            )
        self.groove, self.wire, self.method = groove, wire, method
        beta, gamma = map(math.radians, groove.flanks)
        h, q = (beta + gamma) / 2, (beta - gamma) / 2
        lead, cosines = groove.starts * groove.pitch, math.cos(beta) * math.cos(gamma)
        self._b = wire * math.cos(q)
        self._a = groove.sign * math.sin(h) * self._b
        self._k = lead / math.pi * cosines / math.cos(h)
        self._wire_term = groove.sign * self._b / math.sin(h)
        self._pitch_term = groove.sign * groove.pitch * cosines / math.sin(2 * h)
        self._lead_term = self._pitch_term * 2 * groove.starts / math.pi
        # Below this the probes would meet at the axis, or the helix is too steep for one contact on each flank.
        self._smallest = max(math.hypot(self._a, self._b) * 1.001, self._k + self._a)

    @property
    def constant(self) -> float:
        """What the simple formula adds to the centres' diameter: 0.866025 P - 2 w on a 60° bolt."""
        return self._pitch_term - self._wire_term

    def pitch_diameter(self, centres: float) -> float:
        """Convert one diameter through the probe centres.

        >>> round(Probe(Groove(6), 3.203).pitch_diameter(61.3458), 4)  # attributed to EURAMET cg-10, M64x6 plug
        60.1336
        """
        result = math.nan
        if self._smallest < centres < _LARGEST:
            if self.method is Method.SIMPLE:
                result = centres + self.constant
            else:
                from scipy.optimize import brentq

                a, b2, k = self._a / centres, (self._b / centres) ** 2, self._k / centres
                beyond = 1.001 * k / (math.sqrt(1 - b2) - abs(a))
                t = brentq(_residual, 0, beyond, args=(a, b2, k), xtol=1e-14)
                result = self._berndt(centres, t, math.asin)
        if not result > 0:
            raise MeasurementError(
                f"Wires of {self.wire:g} cannot seat with their centres {centres:g} apart. "
                "Check the reading, its unit and the wire size."
            )
        return result

    def centres(self, pitch_diameter: float) -> float:
        """The inverse of `pitch_diameter`."""
        if not 0 < pitch_diameter < _LARGEST:
            raise MeasurementError(f"The pitch diameter {pitch_diameter:g} is impossible. Give a length above zero.")
        centres = pitch_diameter - self.constant
        for _ in range(200):
            miss = pitch_diameter - self.pitch_diameter(centres)
            centres += miss
            if abs(miss) <= 1e-13 * centres:
                return centres
        raise MeasurementError(f"Wires of {self.wire:g} find no seat at this lead angle. Use a smaller wire or a ball.")

    def pitch_diameters(self, centres: Array) -> Array:
        """Convert an array. An element that cannot be converted comes back as NaN and disturbs no other."""
        import numpy as np

        flat = centres.ravel()
        result = np.full(flat.shape, np.nan)
        for start in range(0, flat.size, _CHUNK):
            chunk = flat[start : start + _CHUNK]
            seated = (chunk > self._smallest) & (chunk < _LARGEST)
            if seated.any():
                result[start : start + _CHUNK][seated] = self._solve(chunk[seated])
        result[result <= 0] = np.nan
        return result.reshape(centres.shape)

    def many_centres(self, pitch_diameters: Array) -> Array:
        """The inverse of `pitch_diameters`."""
        import numpy as np

        wanted = np.where(pitch_diameters > 0, pitch_diameters, np.nan)
        centres = wanted - self.constant
        for _ in range(200):
            miss = wanted - self.pitch_diameters(centres)
            centres = centres + miss
            unsettled = abs(miss) > 1e-13 * centres
            if not unsettled.any():
                break
        return np.where(unsettled, np.nan, centres)

    def _solve(self, centres: Array) -> Array:
        import numpy as np
        from scipy.optimize import newton

        if self.method is Method.SIMPLE:
            return centres + self.constant
        if centres.size == 1:  # scipy would leave its array code
            return self._solve(centres.repeat(2))[:1]
        inverse = 1 / centres
        a, b2, k = self._a * inverse, (self._b * inverse) ** 2, self._k * inverse
        first = k / (1 - a)
        first = k / ((_residual(first, a, b2, k) + k) / first)
        # Newton's error is about the square of its last step, so a step of 1e-7 leaves 1e-14.
        t, converged, _ = newton(_residual, first, _slope, args=(a, b2, k), tol=1e-7, full_output=True)
        return np.where(converged, self._berndt(centres, t, np.arcsin), np.nan)

    def _berndt(self, centres: Any, t: Any, asin: Any) -> Any:
        r = 1 / (1 + t * t) ** 0.5
        sine = self._b * t * r / centres
        along = centres * (1 - sine * sine) ** 0.5
        return along - self._wire_term * r + self._pitch_term - self._lead_term * asin(sine)


def _residual(t: Any, a: Any, b2: Any, k: Any) -> Any:
    r2 = 1 / (1 + t * t)
    return t * ((1 - b2 * (1 - r2)) ** 0.5 - a * r2**0.5) - k


def _slope(t: Any, a: Any, b2: Any, k: Any) -> Any:
    r2 = 1 / (1 + t * t)
    sine2 = b2 * (1 - r2)
    cosine = (1 - sine2) ** 0.5
    return cosine - r2 * (a * r2**0.5 + sine2 / cosine)
