"""What a driver is: a parser of single lines, and the settings with which its instruments talk."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from threadgauge_drivers import patterns
from threadgauge_drivers.errors import SetupError
from threadgauge_drivers.frames import Frame

Options = Mapping[str, str | int | float | bool]

_CHOICES = {"bits": (7, 8), "parity": ("N", "E", "O"), "stop_bits": (1, 2), "pulse": ("", "dtr", "rts")}
_RANGES = {
    "baud": (50, 4_000_000),
    "pulse_time": (0.001, 10),
    "settle": (0, 60),
    "interval": (0, 60),
    "timeout": (0.001, 3600),
    "late": (0, 3600),
    "quiet": (0, 60),
    "keepalive": (0, 3600),
    "scale_mm": (1e-9, 1e6),
    "scale_in": (1e-9, 1e6),
}
_TRUTH = {"true": True, "high": True, "on": True, "1": True, "false": False, "low": False, "off": False, "0": False}
STREAM_TIMEOUT = 4.0
"""Seconds to wait for the next frame of an instrument that was switched to sending all the time."""

_BYTES = ("request", "unit_request", "terminator")
_ESCAPE = re.compile(r"\\(x[0-9a-fA-F]{2}|[rnt\\])")


@dataclass(frozen=True)
class Settings:
    """Every field is also an option. Times are in seconds, and text has one character a byte."""

    baud: int = 9600
    bits: int = 8
    parity: str = "N"
    stop_bits: int = 1
    dtr: bool = True  # the control lines at rest: many cables draw their power from them
    rts: bool = True
    terminator: str = "\r"
    request: str = ""  # asks for a value; "{channel}" stands for the channel's number
    pulse: str = ""  # the control line whose pulse asks for a value instead
    pulse_time: float = 0.15
    unit_request: str = ""
    stream: bool = False  # it sends all the time, and not at the press of a button
    settle: float = 0.1  # from opening to the first request
    interval: float = 0.05  # from one request to the next
    timeout: float = 1.0  # for an answer, or for the rest of a frame
    late: float = 10.0  # how long an overdue answer may still turn up
    scale_mm: float = 1.0  # millimetres for each unit of a metric number
    scale_in: float = 1.0
    pattern: str = ""  # a regular expression, for the drivers that take one
    release: bool = False  # its button freezes the display until the next request
    quiet: float = 1.3  # the silence after a frame that shows it to be a press, and no part of a stream
    keepalive: int = 5  # the silence after which a device server is probed

    @property
    def line(self) -> str:
        """As manuals write it: 9600 8N1."""
        return f"{self.baud} {self.bits}{self.parity}{self.stop_bits}"

    @property
    def can_ask(self) -> bool:
        return bool(self.request or self.pulse)

    @property
    def runs_free(self) -> bool:
        return self.stream


@dataclass(frozen=True)
class Driver:
    """`parse` gets one line without its terminator. It returns the frames in it, or none if it is malformed."""

    name: str
    title: str
    settings: Settings
    parse: Callable[[str, Settings], Sequence[Frame]]
    variants: Mapping[str, Options] = field(default_factory=dict)  # named sets of options
    channels: range = range(0)
    signs: Mapping[str, bytes] = field(default_factory=dict)  # for a variant: a pattern that only its frames hold

    def configure(self, options: Options | None = None) -> Settings:
        """The settings after `options`, whose values may all be text. The option `variant` applies first."""
        given = dict(options or {})
        variant = str(given.pop("variant", ""))
        if variant and variant not in self.variants:
            known = f"Use {', '.join(self.variants)}." if self.variants else "Leave the option out."
            raise SetupError(f"The driver {self.name} has no variant {variant!r}. {known}")
        given = {**self.variants.get(variant, {}), **given}
        settings = replace(self.settings, **{name: _checked(name, value) for name, value in given.items()})
        if "stream" not in given:
            settings = replace(settings, stream=settings.stream and not settings.can_ask)
        elif settings.stream and "timeout" not in given:
            settings = replace(settings, timeout=STREAM_TIMEOUT)
        if not settings.terminator:
            raise SetupError(r"The option terminator cannot be empty. Use \r, \n or \r\n.")
        if settings.pattern != self.settings.pattern:
            self._check_pattern(settings.pattern)
        return settings

    def check_channel(self, channel: int | None) -> None:
        """Raise SetupError for a number that the protocol cannot carry. None stands for every channel."""
        if channel is not None and channel not in self.channels:
            known = f"{self.channels[0]} to {self.channels[-1]}" if self.channels else "none, so leave the number out"
            raise SetupError(f"The driver {self.name} has no channel {channel}. It has {known}.")

    def _check_pattern(self, pattern: str) -> None:
        if not self.settings.pattern:
            raise SetupError(f"The driver {self.name} takes no pattern. Use the driver text-line.")
        patterns.check(pattern)


def _checked(name: str, given: object) -> Any:
    kinds: dict[str, Any] = {each.name: each.type for each in fields(Settings)}
    if name not in kinds:
        raise SetupError(f"There is no option {name!r}. Use variant, {', '.join(kinds)}.")
    text = str(given)
    try:
        value = _TRUTH[text.lower()] if kinds[name] is bool else kinds[name](text)
    except (KeyError, ValueError):
        wanted = {bool: "true or false", int: "a whole number", float: "a number"}[kinds[name]]
        raise SetupError(f"The option {name} must be {wanted}, not {text!r}.") from None
    if name in _BYTES:
        value = _ESCAPE.sub(lambda match: match[0].encode().decode("unicode_escape"), text)
        if max(value, default="") > "\xff":
            raise SetupError(rf"The option {name} must be plain bytes. Write special ones as \r, \n or \x02.")
    if name in _CHOICES:
        spelt = {str(choice).lower(): choice for choice in _CHOICES[name]}
        if text.lower() not in spelt:
            raise SetupError(f"The option {name} must be one of {', '.join(map(repr, _CHOICES[name]))}, not {text!r}.")
        return spelt[text.lower()]
    if name in _RANGES and not _RANGES[name][0] <= value <= _RANGES[name][1]:
        raise SetupError(f"The option {name} must be from {_RANGES[name][0]} to {_RANGES[name][1]}, not {text}.")
    return value
