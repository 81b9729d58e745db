"""The size of an ISO metric thread (ISO 261, ISO 68-1), as bolts, nuts and taps share it."""

import re
from collections.abc import Iterator
from decimal import Decimal

from msgspec import Struct

from threadgauge.standards.designation import NUMBER, take
from threadgauge.standards.family import Request, Size, refusal
from threadgauge.standards.model import Profile
from threadgauge.standards.tables import find, places, plain, select, table
from threadgauge.standards.threads.profiles import Form

START = r"(?i)MF? ?\.?\d"
_SIZE = (
    rf"MF? ?(?P<diameter>{NUMBER})"
    rf"(?: ?x ?(?P<marked>Ph ?)?(?P<lead>{NUMBER})(?(marked)[ -]?\(?|(?: ?\()?)P ?(?P<pitch>{NUMBER})\)?"
    rf"|(?: ?x ?P? ?|[ -]+(?=\d?\.\d))(?P<second>{NUMBER})(?: ?mm)?)?"
)
_COUNTS = {"two": 2, "three": 3, "four": 4, "five": 5, "six": 6}
FINEST, COARSEST = Decimal("0.2"), Decimal(8)


class MetricSize(Struct, frozen=True):
    diameter: Decimal
    pitch: Decimal
    starts: int
    length: str  # a bolt's length, as written
    notes: tuple[str, ...]

    @property
    def name(self) -> str:
        lead = f"Ph{plain(self.pitch * self.starts)}P" if self.starts > 1 else ""
        return f"M{plain(self.diameter)}x{lead}{plain(self.pitch)}"

    def basic(self, depth: str) -> Decimal:
        """The diameter that lies `depth` pitches under the nominal size, rounded as ISO 724 prints it."""
        return places(self.diameter - Decimal(depth) * self.pitch, 3)

    def profile(self, form: Form, left_hand: bool) -> Profile:
        diameters = self.basic("0"), self.basic("0.649519"), self.basic("1.082532")
        return form.profile(self.pitch, diameters, left_hand, self.starts)


def sizes() -> Iterator[Size]:
    for row in table("iso261_pitches"):
        rarity = (row["series"] == "fine") + (row["choice"] == "3")
        yield Size(f"M{row['diameter']}x{row['pitch']}", Decimal(row["diameter"]), Decimal(row["pitch"]), rarity)


def nearest(diameter: Decimal) -> list[str]:
    """The standard sizes of the nearest standard diameter."""
    closest = min(sizes(), key=lambda size: abs(size.major - diameter)).major
    return [size.name for size in sizes() if size.major == closest]


def count_starts(lead: Decimal, pitch: Decimal, *forms: str) -> int:
    if not pitch or lead % pitch or not 1 <= lead / pitch <= 20:
        raise refusal(f"The lead, {plain(lead)}, must be 1 to 20 whole times the pitch, {plain(pitch)}.", *forms)
    return int(lead / pitch)


def read_size(request: Request) -> tuple[MetricSize, str]:
    """The size at the start of a designation, and the rest of the text."""
    match = re.match(_SIZE, request.text, re.IGNORECASE)
    if match is None:
        raise refusal(f"{request.text!r} has no readable diameter.", "M10", "M10x1.25-6g")
    diameter, rest = Decimal(plain(Decimal(match["diameter"]))), request.text[match.end() :]
    if not 1 <= diameter <= 355:
        smaller = ["the miniature threads S0.3 to S0.9"] if diameter < 1 else []
        raise refusal(f"ISO 965-1 covers M1 to M355, not M{plain(diameter)}.", nearest(diameter)[0], *smaller)
    written, rest = take(rf"(?<![a-z])x ?({NUMBER})(?: ?mm)?(?![a-z])", rest)
    length, given = written[1] if written else "", match["pitch"] or match["second"]
    if match["second"] and not length and is_length(Decimal(given), diameter):
        length, given = given, None
    pitch, notes = _pitch(diameter, given, fine=request.text[1] in "Ff")
    starts = count_starts(Decimal(match["lead"]), pitch, "M16xPh3P1.5-6g") if match["lead"] else 1
    said, rest = take(rf"\(?\b({'|'.join(_COUNTS)}|\d{{1,2}})[ -]starts?\)?", rest)
    size = MetricSize(diameter, pitch, starts, length, notes)
    if said and (count := _COUNTS.get(said[1].lower()) or int(said[1])) != starts:
        meant = MetricSize(diameter, pitch, min(count, 20), "", ()).name
        raise refusal(f"{size.name} does not have {said[1]} starts: write the lead after Ph, the pitch after P.", meant)
    return size, rest.strip(" -")


def is_length(number: Decimal, diameter: Decimal) -> bool:
    """In M8x30 the number is far too large for a pitch."""
    return number >= max(Decimal(2), diameter / 2) or number >= 10


def _pitch(diameter: Decimal, given: str | None, fine: bool) -> tuple[Decimal, tuple[str, ...]]:
    name = f"M{plain(diameter)}"
    if given is None:
        coarse = find("iso261_pitches", diameter=diameter, series="coarse")
        if coarse is None or fine:
            cause = "A fine thread needs its pitch." if fine else f"ISO 261 gives {name} no coarse pitch."
            raise refusal(cause, *nearest(diameter))
        return Decimal(coarse["pitch"]), (f"No pitch is given: the coarse pitch, {coarse['pitch']} mm, is taken.",)
    pitch = Decimal(plain(Decimal(given)))
    coarsest = min(COARSEST, diameter / 4)
    if not FINEST <= pitch <= coarsest:
        cause = f"{name} cannot have a pitch of {given} mm: ISO 965-1 gives it {FINEST} to {plain(coarsest)} at most."
        raise refusal(cause, *nearest(diameter))
    listed = select("iso261_pitches", diameter=diameter, pitch=pitch)
    return pitch, () if listed else (f"{name}x{plain(pitch)} is not a size of ISO 261.",)
