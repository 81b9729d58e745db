"""What the machine wants done: by the log, by the station, and by whatever faces the inspector."""

from msgspec import Struct

from threadgauge.bench.machine.frames import Measured
from threadgauge.bench.machine.state import AskOverride, AskVoid, Part, State
from threadgauge.local.sources import Tool

__all__ = [
    "AskOverride",
    "AskRename",
    "AskVoid",
    "Discard",
    "Effect",
    "Follow",
    "Outcome",
    "Poll",
    "Ring",
    "Save",
    "Vouch",
]


class Save(Struct, frozen=True):
    """Judge these and log them as one record, exactly once. It is answered by Saved or NotSaved."""

    parts: tuple[Part, ...]
    operator: str
    override: str = ""
    plan_version: int = 0
    id: str = ""  # of the entry. The runner gives it, and its journal keeps it
    resumed: bool = False  # so an attempt of an earlier run may still arrive


class Follow(Struct, frozen=True):
    """Look what became of the lot, and of one record. It is answered by LogChanged."""

    record: int | None = None


class Poll(Struct, frozen=True):
    tool: Tool


class Discard(Struct, frozen=True):
    """Whatever was asked of an instrument, or began to arrive, before now must not be delivered."""


class Vouch(Struct, frozen=True):
    """Tell the driver that a frame which it doubted is sound."""

    frame: Measured


class AskRename(Struct, frozen=True):
    """Ask whether the readings in hand are of the part with this other name."""

    name: str
    question: str


class Ring(Struct, frozen=True):
    """Ring the bell."""


Effect = Save | Follow | Poll | Discard | Vouch | Ring | AskOverride | AskRename | AskVoid
Outcome = tuple[State, tuple[Effect, ...]]
