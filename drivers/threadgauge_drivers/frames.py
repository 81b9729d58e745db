"""What a frame turns out to be: a value, or a notice that is never a value."""

from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from typing import Self

UNITS = {"mm": "mm", "um": "um", "in": "in", "inch": "in"}
"""The unit words that instruments send, in lower case, and what each is called here."""


@dataclass(frozen=True, slots=True)
class Value:
    """A length with the digits that were sent."""

    value: Decimal
    unit: str | None = None  # "mm", "um" or "in". A decoder leaves None where the frame does not tell
    channel: int | None = None
    width: int | None = None  # characters in the number field, where a change means a lost or added one
    raw: bytes = b""
    doubt: str = ""  # set by an Instrument: why it should be repeated or confirmed before it is used
    switched: bool = False  # the doubt is only that the instrument now states another unit
    turn: int = 0  # set by an Instrument: how often `discard` had been called when it arrived
    at: float = field(default=0.0, compare=False, repr=False)  # set by an Instrument: `time.monotonic` then

    @classmethod
    def of(cls, field: str, unit: str | None = None, channel: int | None = None) -> Self:
        """From a number field with its sign and padding, and the unit word as sent.

        >>> Value.of("-  5.230", "MM").value
        Decimal('-5.230')
        """
        number = Decimal(field.replace(" ", ""))
        return cls(number or abs(number), UNITS[unit.lower()] if unit else None, channel, len(field))

    @property
    def decimals(self) -> int:
        return -int(self.value.as_tuple().exponent)


class Kind(StrEnum):
    ERROR = "error"  # the instrument has no value that may be used
    STATUS = "status"  # harmless: identity, unit, an echo
    CANCEL = "cancel"  # the operator withdraws the channel's last reading
    JUNK = "junk"  # not a frame of this protocol


@dataclass(frozen=True, slots=True)
class Notice:
    """Anything that is not a value. `code` is for programs, `message` for people."""

    code: str
    message: str
    kind: Kind = Kind.ERROR
    channel: int | None = None
    raw: bytes = b""
    unit: str | None = None  # in the answer to a question about the unit

    def __str__(self) -> str:
        return self.message if self.channel is None else f"Channel {self.channel}: {self.message}"


Frame = Value | Notice
