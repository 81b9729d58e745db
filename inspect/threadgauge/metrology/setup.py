"""How a part is measured and decided. Plans and records store these types. Lengths are in the thread's unit."""

from decimal import Decimal
from enum import StrEnum

from msgspec import Struct
from msgspec.structs import replace

from threadgauge.errors import MeasurementError
from threadgauge.metrology.conversion import Method


def _within(value: Decimal | None, low: Decimal | int, high: Decimal | int, what: str) -> None:
    if value is not None and not (value.is_finite() and low <= value <= high):
        raise MeasurementError(f"{what} cannot be {value:.6g}. Give a value from {low} to {high}.")


class Rule(StrEnum):
    SIMPLE = "simple"
    GUARD_BAND = "guard-band"
    ISO_14253 = "iso14253"


class Material(StrEnum):
    STEEL = "steel"
    STAINLESS = "stainless"
    BRASS = "brass"
    ALUMINIUM = "aluminium"
    TITANIUM = "titanium"
    CARBIDE = "carbide"
    RUBY = "ruby"


class Budget(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """Stated inputs for the pitch diameter's uncertainty. All but `resolution` are standard uncertainties (k = 1)."""

    resolution: Decimal | None = None  # the display's step
    repeatability: Decimal | None = None  # of one reading
    instrument: Decimal | None = None
    wires: Decimal | None = None
    pitch: Decimal | None = None
    angle: Decimal | None = None  # of the half angle, in minutes of arc
    temperature: Decimal | None = None  # of the part against the instrument, in kelvin
    force: Decimal | None = None  # of the deformation
    at: Decimal | None = None  # of the distance from a taper's end face

    def __post_init__(self) -> None:
        for name in self.__struct_fields__:
            _within(getattr(self, name), 0, 100, f"The budget's {name}")


CONDITIONS = ("zero", "part_temperature", "instrument_temperature")
"""The fields of a set-up that hold for one sitting only, and are never part of an article."""


class Setup(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    wire: Decimal | None = None  # nominal size of the wires or the ball
    wire_sizes: tuple[Decimal, ...] = ()  # calibrated: one size, or the single wire and then the pair
    method: Method = Method.BERNDT
    flutes: int | None = None
    one_wire: bool = False
    zero: Decimal | None = None  # what one instrument reads too much
    part_temperature: Decimal | None = None  # °C
    instrument_temperature: Decimal | None = None
    part_material: Material = Material.STEEL
    probe_material: Material = Material.STEEL
    force: Decimal | None = None  # newtons
    force_correction: Decimal | None = None
    rule: Rule = Rule.SIMPLE
    uncertainty: Decimal | None = None  # expanded (k = 2), in place of the budget
    budget: Budget = Budget()
    certified: dict[str, Decimal] = {}  # expanded uncertainty of registered instruments, by equipment ID
    at: Decimal | None = None  # on a taper: the distance of the measurement from the end face
    most_turns: Decimal | None = None  # of the NO-GO gauge, in place of the standard's
    zero_of: str = ""  # the equipment that the zero was stated for, if it was named
    zero_planned: bool = False  # it came with a plan, so it is the pitch-diameter instrument's even if that is not used

    def __post_init__(self) -> None:
        for size in (self.wire, *self.wire_sizes):
            _within(size, Decimal("0.0001"), 100, "The wire size")
        _within(self.zero, -1, 1, "The instrument's zero error")
        _within(self.part_temperature, -10, 60, "The part's temperature in °C")
        _within(self.instrument_temperature, -10, 60, "The instrument's temperature in °C")
        _within(self.most_turns, 0, 10, "The most turns of the NO-GO gauge")
        _within(self.force, 0, 50, "The measuring force in newtons")
        _within(self.force_correction, 0, Decimal("0.1"), "The force correction")
        _within(self.uncertainty, 0, 100, "The uncertainty")
        if self.flutes not in (None, 2, 3, 4, 5, 6, 8, 10, 12):
            raise MeasurementError(f"There is no method for {self.flutes} flutes. Give 3, 5 or an even number to 12.")
        if self.one_wire and self.v_anvil:
            raise MeasurementError("A tap with 3 or 5 flutes needs a V-anvil, not flat anvils. Leave out --one-wire.")
        if self.force is not None and self.force_correction is not None:
            raise MeasurementError("Give the measuring force or its correction, not both: it would count twice.")
        if len(self.wire_sizes) not in (0, 1, 3):
            raise MeasurementError("Give one calibrated wire size, or three: the single wire first, then the pair.")
        sizes = [size for size in (self.wire, *self.wire_sizes) if size]
        if sizes and max(sizes) > min(sizes) * Decimal("1.02"):
            listed = ", ".join(f"{size:.6g}" for size in sizes)
            raise MeasurementError(f"Wire sizes {listed} are not of one set. Check the wire and its calibrated sizes.")

    @property
    def conditions(self) -> dict[str, Decimal]:
        return {name: value for name in CONDITIONS if (value := getattr(self, name)) is not None}

    def without_conditions(self) -> "Setup":
        return replace(self, zero_of="", zero_planned=False, **dict.fromkeys(CONDITIONS))

    @property
    def v_anvil(self) -> bool:
        return self.flutes in (3, 5)

    @property
    def effective_wire(self) -> Decimal | None:
        """The one size that stands for the set. Of three unequal wires, the single one weighs as much as the pair."""
        if len(self.wire_sizes) == 3 and not (self.v_anvil or self.one_wire):
            single, first, second = self.wire_sizes
            return (single + (first + second) / 2) / 2
        return self.wire_sizes[0] if self.wire_sizes else self.wire
