"""What every thread family resolves a designation to. Records store these types, so their fields are a file format."""

from decimal import Decimal
from enum import StrEnum

from msgspec import Struct

from threadgauge.standards.names import ROOT_RADIUS, Name
from threadgauge.units import LENGTH_UNITS, Unit, convert

DIAMETERS = ("major_diameter", "pitch_diameter", "minor_diameter")


class Side(StrEnum):
    EXTERNAL = "external"
    INTERNAL = "internal"


class Kind(StrEnum):
    """What a part is judged as."""

    BOLT = "bolt"
    NUT = "nut"
    TAP = "tap"
    GAUGE = "gauge"


class Stage(StrEnum):
    """Before or after coating."""

    BEFORE = "before"
    AFTER = "after"


class Clue(StrEnum):
    """What tells the kind of part."""

    CLASS = "class"
    WORDS = "words"  # of an article's text
    LENGTH = "length"  # M12x36 is taken as a bolt, but may be a hole


class Basis(StrEnum):
    """What a limit rests on. Anything but STANDARD is marked wherever the limit is shown."""

    STANDARD = "standard"
    COMPUTED = "computed"  # by formula, for a size that the standard does not tabulate or before a coating
    UNCONFIRMED = "unconfirmed"  # rests on a figure that was not checked against the standard
    CUSTOM = "custom"  # from a drawing, a maker or the designation itself


class Limit(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """Limits of size. A value on a limit conforms; an absent limit is not judged."""

    min: Decimal | None = None
    max: Decimal | None = None
    basis: Basis = Basis.STANDARD

    def __bool__(self) -> bool:
        return self.min is not None or self.max is not None

    def holds(self, value: Decimal) -> bool:
        return (self.min is None or value >= self.min) and (self.max is None or value <= self.max)


class Spec(Limit, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """What a drawing asks of one characteristic: limits, or for a finding the answers that it may have."""

    unit: str = ""  # mm, in, or a label such as HRC; empty for the thread's own
    answers: tuple[str, ...] = ()  # the conforming one first


class Characteristic(Struct, frozen=True, omit_defaults=True):
    """One thing that is judged: a number with its unit and limits, or a finding with its allowed answers."""

    name: Name
    limit: Limit = Limit()
    unit: str = ""  # the thread's own for a length, "deg", or a label such as HRC
    answers: tuple[str, ...] = ()  # the conforming one first
    required: bool = False  # of every part, with a plan or without
    usual: bool = False  # of a product: a plan requires it by default
    expected: str = ""  # what a finding should show: "8.8 and the maker's mark"

    @property
    def is_length(self) -> bool:
        return self.unit in LENGTH_UNITS

    @property
    def is_size(self) -> bool:
        """A length, but no deviation such as a runout: that has limits around zero, or only a maximum below 1 mm."""
        low, high = self.limit.min, self.limit.max
        if not self.is_length or self.name in DIAMETERS:
            return self.is_length
        if self.name is ROOT_RADIUS:
            return False
        return low > 0 if low is not None else high is None or convert(high, Unit(self.unit), Unit.MM) >= 1


class Profile(Struct, frozen=True):
    """The basic form of a symmetric thread. Lengths are in the thread's unit.

    The last four are distances on the diameter from the pitch diameter, all positive. They decide which wires seat.
    An ISO bolt has 0.649519 P to its crest, where the flank also ends, and 0.433013 P to the flank's other end.
    """

    pitch: Decimal
    starts: int
    left_hand: bool
    half_angle: Decimal  # degrees, in the axial section
    major: Decimal
    pitch_diameter: Decimal
    minor: Decimal
    to_crest: Decimal
    to_root: Decimal
    flank_to_crest: Decimal  # where the straight flank ends, short of a rounded crest
    flank_to_root: Decimal


class PitchRule(Struct, frozen=True):
    """The pitch error allowed between any two threads: `fraction` of their distance, and at least `least`."""

    fraction: Decimal
    least: Decimal
    basis: Basis = Basis.STANDARD
    pitches: int = 0  # the length that it is measured over, where it holds for no longer one


class AngleRule(Struct, frozen=True, omit_defaults=True):
    """The error allowed either way on each half angle and on the whole angle, in minutes of arc."""

    half: Decimal
    whole: Decimal | None = None
    basis: Basis = Basis.STANDARD


class Taper(Struct, frozen=True):
    """A cone. The thread's diameters and their limits are those at its gauge plane."""

    slope: Decimal  # what the diameter gains for each unit of length from the end face; negative in a nut
    gauge_plane: Decimal  # its distance from the end face
    length: Decimal  # of the useful thread, from the end face


class Thread(Struct, frozen=True, omit_defaults=True):
    """A designation with its limits of size, and whatever else the part that it names is judged by."""

    designation: str  # canonical: resolves to the same thread again
    standard: str  # "ISO 965-1"
    edition: str  # "2013", "asme-1989"
    kind: Kind
    side: Side
    unit: Unit
    profile: Profile
    pitch_diameter: Limit
    major_diameter: Limit = Limit()
    minor_diameter: Limit = Limit()  # only real limits: a reference size belongs in `details`
    cumulative_pitch: PitchRule | None = None
    flank_angle: AngleRule | None = None
    stage: Stage | None = None  # as asked for; the limits are those of that stage
    worn: bool = False  # a gauge held to its wear limit
    open_question: str = ""  # why no part may be judged yet (kind or stage not settled), and how to settle it
    notes: tuple[str, ...] = ()  # defaults filled in, and what is computed, unconfirmed or custom
    details: tuple[tuple[str, str], ...] = ()  # for look-up only: ("Root radius", "at least 0.188 mm")
    tolerance_class: str = ""  # "6g", "2B", "ISO2", "medium"
    custom: tuple[tuple[str, Limit], ...] = ()  # the custom limits as they were given, by characteristic
    mate: "Thread | None" = None  # while the kind is open: the thread of the other side
    characteristics: tuple[Characteristic, ...] = ()  # of the part, beyond those that every thread has
    product: str = ""  # "ISO 4017 M10x40", where its standard has tables
    text: str = ""  # canonical: resolves to the same article again, but for its stage. Empty if the designation does
    taper: Taper | None = None
    flutes: int = 0  # of a tap, where its text gives them
    kind_by: Clue = Clue.CLASS
    coating: Limit | None = None  # the thickness that the limits leave room for
    root_radius: Limit = Limit()

    @property
    def stage_in_words(self) -> str:
        """Such as "after coating". Empty without a stage."""
        return stage_in_words(self.stage, self.coating, self.unit)

    @property
    def diameters(self) -> dict[str, Limit]:
        """The diameters that have a limit, by characteristic."""
        return {name: limit for name in DIAMETERS if (limit := getattr(self, name))}


def stage_in_words(stage: Stage | None, coating: Limit | None, unit: str = "") -> str:
    if coating:
        return f"before a coating of {coating.min} to {coating.max} {unit}".rstrip()
    return f"{stage} coating" if stage else ""
