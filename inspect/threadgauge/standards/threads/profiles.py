"""Thread forms: how far crest, root and the ends of the straight flank lie from the pitch diameter."""

from decimal import Decimal

from msgspec import Struct

from threadgauge.standards.model import Profile
from threadgauge.standards.tables import places


class Form(Struct, frozen=True):
    """A form as multiples of the pitch, on the diameter."""

    half_angle: Decimal
    to_crest: Decimal
    to_root: Decimal
    flank_to_crest: Decimal
    flank_to_root: Decimal

    def profile(
        self, pitch: Decimal, diameters: tuple[Decimal, Decimal, Decimal], left_hand: bool, starts: int = 1
    ) -> Profile:
        """The profile at one size. `diameters` are the basic major, pitch and minor diameters."""
        factors = (self.to_crest, self.to_root, self.flank_to_crest, self.flank_to_root)
        distances = [places(factor * pitch, 6) for factor in factors]
        return Profile(pitch, starts, left_hand, self.half_angle, *diameters, *distances)


def _form(*values: str) -> Form:
    return Form(*map(Decimal, values))


# ISO 68-1: with H = 0.866025 P, the basic profile reaches 3H/4 outwards and H/2 inwards on the diameter.
ISO_BOLT = _form("30", "0.649519", "0.577350", "0.649519", "0.433013")
ISO_NUT = _form("30", "0.433013", "0.649519", "0.433013", "0.649519")
UN_BOLT = _form("30", "0.649519", "0.433013", "0.649519", "0.433013")  # the root may be flat
UNR_BOLT = _form("30", "0.649519", "0.541266", "0.649519", "0.433013")
UNJ_BOLT = _form("30", "0.649519", "0.505181", "0.649519", "0.324760")
UNJ_NUT = _form("30", "0.324760", "0.649519", "0.324760", "0.649519")
# ISO 1501: D1 = d - 0.96 P and d3 = d - 1.12 P.
MINIATURE_BOLT = _form("30", "0.649519", "0.470481", "0.649519", "0.310481")
MINIATURE_NUT = _form("30", "0.310481", "0.649519", "0.310481", "0.649519")
# BS 84, ISO 228-1: an arc of r = 0.137329 P takes r (1 - sin 27.5°) from each end of the flank.
WHITWORTH = _form("27.5", "0.640327", "0.640327", "0.492492", "0.492492")
# ISO 2901, before the clearance at the root is added.
TRAPEZOIDAL = _form("15", "0.5", "0.5", "0.5", "0.5")
# ASME B1.20.1: a thread height of 0.8 P.
NPT = _form("30", "0.8", "0.8", "0.8", "0.8")
# ASME B1.10M: D1 = d - 0.96 P and d3 = d - 1.1451814 P.
UNM_BOLT = _form("30", "0.649519", "0.495662", "0.649519", "0.310481")
# DIN 40430: a depth of 0.48 P, and arcs of r = 0.107 P. BS 93: 0.6 P and 0.1808 P.
PG = _form("40", "0.48", "0.48", "0.403557", "0.403557")
BA = _form("23.75", "0.6", "0.6", "0.384033", "0.384033")
