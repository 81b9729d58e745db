"""What can happen at a bench: at its instruments, at its keyboard, and in the log."""

from datetime import datetime

from msgspec import Struct

from threadgauge.bench.machine.frames import Frame
from threadgauge.bench.machine.state import (
    Again,
    AskVoid,
    LastPress,
    LotProgress,
    Order,
    Part,
    Receipt,
    Replanned,
    Round,
    Sealed,
    Sitting,
    Taken,
)
from threadgauge.metrology.results import Verdict
from threadgauge.standards import Name

# The station, besides its frames


class Rewired(Struct, frozen=True):
    """The instruments are being connected anew."""


class NoInstrument(Struct, frozen=True):
    """A poll found nothing that is set up for its tool."""


# The inspector


class Begin(Struct, frozen=True):
    sitting: Sitting
    lot: LotProgress | None = None
    barred: str = ""  # what is wrong with its equipment's calibration


class Resume(Struct, frozen=True):
    """The sitting that has just begun takes up what an earlier run of the bench left unsaved."""

    part: Part
    kept: tuple[Part, ...] = ()
    sealed: Sealed | None = None
    order: Order = Order()
    news: tuple[str, ...] = ()  # what the instruments did while it waited
    presses: tuple[LastPress, ...] = ()


class End(Struct, frozen=True):
    """The sitting is over. Readings that are not in the log are dropped, so ask first."""

    why: str = ""
    alert: bool = False


class Typed(Struct, frozen=True):
    """A line from a person, a scanner or a cable that types. An empty one is a bare Enter, as from a foot switch."""

    text: str
    at: datetime | None = None


class Named(Struct, frozen=True):
    name: str
    sure: bool = False  # that the readings in hand are this part's, whatever name they were taken under


class Noted(Struct, frozen=True):
    note: str


class Confirm(Struct, frozen=True):
    """Take the held reading as it is."""


class TakeBack(Struct, frozen=True):
    """Drop the last reading."""


class Remeasure(Struct, frozen=True):
    """The next part is this one, which has records."""

    part: str
    again: Again


class Reorder(Struct, frozen=True):
    """Take this through the lot's whole sample, and then the others. Without one: go part by part."""

    round: Round = ()
    backwards: bool = False


class Extra(Struct, frozen=True):
    """Measure what is not asked for: on the part in hand, or else on this earlier one."""

    name: Name
    part: str = ""


class Escape(Struct, frozen=True):
    """Do not re-measure after all, or leave out what was added."""


class Inherited(Struct, frozen=True):
    """An earlier run of the bench owed this offer."""

    offer: AskVoid


class Answered(Struct, frozen=True):
    """The records are voided, or the inspector lets them stand."""

    offer: AskVoid
    voided: bool = False


class Unavailable(Struct, frozen=True):
    """A key was pressed that does nothing now."""

    why: str


class Overridden(Struct, frozen=True):
    reason: str


class TakenOver(Struct, frozen=True):
    """Somebody else works from here on."""

    operator: str


class Attention(Struct, frozen=True):
    """The inspector turned away from the sitting, and why. Without a reason: came back."""

    away: str = ""


class Tick(Struct, frozen=True):
    """Some seconds have passed."""


# The log


class Saved(Struct, frozen=True):
    receipt: Receipt
    lot: LotProgress | None = None
    replanned: Replanned | None = None


class NotSaved(Struct, frozen=True):
    why: str
    unreachable: bool = False
    in_doubt: bool = False
    barred: bool = False  # an override would let it through
    retake: tuple[Taken, ...] = ()  # what must be taken again


class Waiting(Struct, frozen=True):
    """Another writer holds the log."""


class Stands(Struct, frozen=True):
    """How the part of a record stands now, in the terms of its receipt."""

    record: int
    standing: Verdict
    so_far: bool
    text: str


class LogChanged(Struct, frozen=True):
    lot: LotProgress | None = None
    withdrawn: int | None = None  # the record that `Follow` asked about, if it was voided or superseded
    replanned: Replanned | None = None
    stands: Stands | None = None  # of that record's part


Event = (
    Frame
    | Rewired
    | NoInstrument
    | Begin
    | Resume
    | End
    | Typed
    | Named
    | Noted
    | Confirm
    | TakeBack
    | Remeasure
    | Reorder
    | Extra
    | Escape
    | Unavailable
    | Inherited
    | Answered
    | Overridden
    | TakenOver
    | Attention
    | Tick
    | Saved
    | NotSaved
    | Waiting
    | LogChanged
)
