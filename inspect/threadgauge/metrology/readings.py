"""What was measured on a part, before anything is computed. Records store these types."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from typing import Any, Self

from msgspec import Struct

from threadgauge.standards.names import Name
from threadgauge.units import Unit


class Reading(Struct, frozen=True, omit_defaults=True, gc=False):
    """One value from an instrument or a keyboard, with its digits as sent."""

    value: Decimal
    unit: Unit
    raw: str = ""  # the frame, one character a byte (Latin-1)
    at: datetime | None = None
    instrument: str = ""  # the name of its set-up; empty if it was typed
    equipment: str = ""  # the instrument's ID in the equipment register
    simulated: bool = False
    position: str = ""  # "A" is a place along the thread and "A/90" the same place turned; equal names are repeats


class Way(StrEnum):
    """How the pitch diameter is taken."""

    WIRES = "wires"
    BALLS = "balls"
    DIRECT = "direct"  # a thread micrometer, or any instrument that shows the characteristic itself


class Gauging(StrEnum):
    """What a hard gauge did."""

    ENTERS = "enters"
    STOPS = "stops"


class Visual(StrEnum):
    GOOD = "good"
    DEFECT = "defect"


SOURCES = {
    "over_wires": Name.PITCH_DIAMETER,
    "centres": Name.PITCH_DIAMETER,
    "pitch_diameter": Name.PITCH_DIAMETER,
    "major": Name.MAJOR_DIAMETER,
    "minor": Name.MINOR_DIAMETER,
    "flank_positions": Name.CUMULATIVE_PITCH,
    "half_angles": Name.FLANK_ANGLE,
    "go": Name.GO_GAUGE,
    "no_go": Name.NO_GO_GAUGE,
    "visual": Name.VISUAL,
}
"""A source is a kind of reading or answer. These give a thread's characteristics; any other has its own's name."""

PITCH_SOURCES = ("over_wires", "centres", "pitch_diameter")
_READING_FIELDS = (*PITCH_SOURCES, "major", "minor", "flank_positions")
_ANSWER_FIELDS: dict[str, type[StrEnum]] = {"go": Gauging, "no_go": Gauging, "visual": Visual}
_DIRECT = {name: source for source, name in SOURCES.items()}


def characteristic_of(source: str) -> Name:
    return SOURCES.get(source) or Name(source)


def source_of(name: Name) -> str:
    """The source that gives a characteristic without wires or balls."""
    return _DIRECT.get(name, name.value)


class Measurements(Struct, frozen=True, omit_defaults=True):
    """Everything taken from one part.

    The thread's sources have fields of their own, which records and JSON have promised. Make it with `of` and read it
    with `by_source` and `answers`, which treat every source alike.
    """

    over_wires: tuple[Reading, ...] = ()
    centres: tuple[Reading, ...] = ()
    pitch_diameter: tuple[Reading, ...] = ()
    major: tuple[Reading, ...] = ()
    minor: tuple[Reading, ...] = ()
    flank_positions: tuple[Reading, ...] = ()
    pitch_error: Decimal | None = None  # cumulative over the engagement, in the thread's unit
    half_angles: tuple[Decimal, Decimal] | None = None  # degrees
    go: Gauging | None = None
    no_go: Gauging | None = None
    visual: Visual | None = None
    values: dict[str, tuple[Reading, ...]] = {}
    findings: dict[str, str] = {}
    no_go_turns: Decimal | None = None

    @classmethod
    def of(
        cls,
        readings: Mapping[str, tuple[Reading, ...]],
        answers: Mapping[str, str] | None = None,
        *,
        pitch_error: Decimal | None = None,
        half_angles: tuple[Decimal, Decimal] | None = None,
        no_go_turns: Decimal | None = None,
    ) -> Self:
        """From readings and answers by their source."""
        fields: dict[str, Any] = {}
        for source, taken in readings.items():
            if source in _READING_FIELDS:
                fields[source] = taken
            elif taken:
                fields.setdefault("values", {})[str(source)] = taken
        for source, answer in answers.items() if answers else ():
            if source in _ANSWER_FIELDS:
                fields[source] = _ANSWER_FIELDS[source](answer)
            else:
                fields.setdefault("findings", {})[str(source)] = answer
        return cls(pitch_error=pitch_error, half_angles=half_angles, no_go_turns=no_go_turns, **fields)

    def by_source(self) -> dict[str, tuple[Reading, ...]]:
        """The readings of each source that has any."""
        return {source: taken for source in _READING_FIELDS if (taken := getattr(self, source))} | self.values

    def taken(self, source: str) -> tuple[Reading, ...]:
        return getattr(self, source) if source in _READING_FIELDS else self.values.get(source, ())

    def answers(self) -> dict[str, str]:
        """What was found, by source."""
        if not (self.go or self.no_go or self.visual):
            return self.findings
        return {source: str(answer) for source in _ANSWER_FIELDS if (answer := getattr(self, source))} | self.findings

    def readings(self) -> Iterator[tuple[str, Reading]]:
        """Every reading, with its source."""
        return ((source, reading) for source, taken in self.by_source().items() for reading in taken)

    def with_readings(self, readings: Mapping[str, tuple[Reading, ...]]) -> Self:
        """The same, with other readings for some sources."""
        return self.of(
            {**self.by_source(), **readings},
            self.answers(),
            pitch_error=self.pitch_error,
            half_angles=self.half_angles,
            no_go_turns=self.no_go_turns,
        )
