"""The events that come from instruments. `source` is the name of an instrument's set-up."""

from datetime import datetime

from msgspec import Struct

from threadgauge.local.sources import Tool
from threadgauge.metrology.readings import Reading


class Measured(Struct, frozen=True):
    """A reading from the data button, or the answer to a request."""

    source: str
    channel: int | None
    tool: Tool
    reading: Reading
    doubt: str = ""  # why the operator must repeat it, or confirm it (`Station.confirm`)
    turn: int = 0  # how often `Station.discard` had been called when it was taken


class Cancelled(Struct, frozen=True):
    """The operator withdrew this channel's last reading at the instrument."""

    source: str
    channel: int | None


class Streamed(Struct, frozen=True):
    """Readings that went on as presses belong to a stream, as has only now shown."""

    source: str
    times: tuple[datetime, ...]  # of those readings


class Press(Struct, frozen=True):
    channel: int | None
    at: datetime | None


class Trouble(Struct, frozen=True):
    """An error frame, junk, silence, or a reading that was not used. Never a value."""

    source: str
    message: str
    raw: str = ""  # one character a byte (Latin-1)
    missed: Press | None = None  # if it is a reading that came before its step began
    failed: Press | None = None  # if it is a press that gave no value


class Link(Struct, frozen=True):
    """The port was opened, could not be opened, or was lost."""

    source: str
    up: bool
    message: str


Frame = Measured | Cancelled | Streamed | Trouble | Link
