"""The options that say what a part is, how it is measured and with what. `check`, `plan` and `lot` share them."""

from dataclasses import asdict, dataclass
from typing import Annotated, Any, Literal

from cyclopts import Group, Parameter

from threadgauge.cli.options import Edition

Words = Annotated[list[str] | None, Parameter(consume_multiple=True)]
Pair = tuple[str, str] | None


def flat(title: str, order: int) -> Parameter:
    """Show a dataclass's fields as options of the command itself, under one heading."""
    return Parameter(name="*", group=Group(title, sort_key=order))


def merged(*groups: Any, **more: Any) -> dict[str, Any]:
    """The options that were given, by name."""
    values = {name: value for group in groups if group for name, value in asdict(group).items()} | more
    return {name: value for name, value in values.items() if value is not None}


@flat("The part", 2)
@dataclass(kw_only=True)
class Part:
    kind: Literal["bolt", "nut", "tap", "gauge"] | None = None
    """What the part is, where the designation leaves that open."""
    stage: Literal["before", "after"] | None = None
    """Before or after coating."""
    worn: bool = False
    """Hold a gauge to its wear limit."""
    flutes: str | None = None
    """Of a tap. With 3 or 5, --over-wires is the V-anvil reading over one wire, and --major is needed."""
    edition: Edition = None
    limit: list[str] | None = None
    """A limit from a drawing, such as pitch_diameter=8.87..8.99. Repeat it for others."""


@flat("Wires and corrections", 3)
@dataclass(kw_only=True)
class Corrections:
    wire: str | None = None
    """The size of the wires or balls, such as 0.895 or 0.035in."""
    wire_sizes: Words = None
    """Their calibrated size, or three sizes: the single wire, then the pair."""
    method: Literal["berndt", "simple"] | None = None
    """With the lead angle (berndt, the default) or without."""
    one_wire: bool = False
    """The reading is over one wire, between flat anvils. Needs --major."""
    zero: str | None = None
    """What the pitch-diameter instrument reads too much."""
    master: Pair = None
    """A setting master's true size, then what the instrument read on it."""
    part_temperature: str | None = None
    """In °C."""
    instrument_temperature: str | None = None
    """In °C."""
    part_material: str | None = None
    """Of the part: steel (default), stainless, brass, aluminium, titanium or carbide."""
    probe_material: str | None = None
    """Of the wires or balls: steel (default), carbide or ruby."""
    force: str | None = None
    """Correct for this measuring force, in newtons. Not for wires calibrated under load."""
    force_correction: str | None = None
    """The correction for the measuring force, if you know it."""


@flat("Decision", 4)
@dataclass(kw_only=True)
class Deciding:
    rule: Literal["simple", "guard-band", "iso14253"] | None = None
    """The decision rule. Default: simple."""
    uncertainty: str | None = None
    """The expanded uncertainty (k = 2) of every length, in place of the budget."""
    budget: list[str] | None = None
    """One input of the budget, such as instrument=0.4um. Repeat it for others."""


@flat("Equipment", 5)
@dataclass(kw_only=True)
class Used:
    instrument: str | None = None
    """The ID of the instrument."""
    caliper: str | None = None
    """The ID of the instrument for major and minor diameter, if it is another."""
    equipment: list[str] | None = None
    """The ID of a wire set, master or hard gauge. Repeat it for others."""
