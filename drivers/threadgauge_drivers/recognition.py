"""Telling the protocol from what arrives. Nothing is ever sent."""

import re
import time
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from itertools import cycle

from threadgauge_drivers.decoder import Decoder, without_parity
from threadgauge_drivers.driver import Driver, Settings
from threadgauge_drivers.errors import SetupError
from threadgauge_drivers.frames import Frame, Kind, Value
from threadgauge_drivers.line import Line, wait_until
from threadgauge_drivers.ports import is_pty
from threadgauge_drivers.registry import driver_names, find_driver

_BAUDS = (9600, 4800, 2400, 57600, 115200, 19200, 38400, 1200)
_QUIET = 0.25  # seconds of silence that end a burst
_LONGEST = 1.0  # a burst that lasts so long is a stream
_DWELL = 4.0  # seconds of silence after which the cable is offered the other kind of power
_TEXT = re.compile(rb"(?=.*[\r\n\x03])[\x02\x03\t\r\n -~]+", re.DOTALL)
_WIRE = ("baud", "bits", "parity", "stop_bits")


@dataclass(frozen=True)
class Match:
    """A driver, the options with which it reads this instrument, and the last frame that it made out."""

    driver: str
    options: dict[str, str | int | float | bool]
    frame: Frame


@dataclass(frozen=True)
class Burst:
    """What arrived in one go. An empty one says that listening has begun with other line settings."""

    raw: bytes
    line: str
    matches: tuple[Match, ...] = ()
    text: bytes = b""  # `raw` without its parity bits, if it is lines of text
    wire: dict[str, str | int | float | bool] = field(default_factory=dict)  # the line settings, for `text-line`


def recognise(data: bytes, heard_with: Settings | None = None, stream: bool = False) -> tuple[Match, ...]:
    r"""The drivers that understand `data`, the likeliest first.

    `heard_with` are the port's settings, if they matter, and `stream` says that the data came without a pause.

    >>> recognise(b"1 MW +0010.325 mm\r\n")[0].driver
    'mux-mw'
    """
    data, heard_with = _as_sent(data, heard_with)
    matches = []
    for name in driver_names():
        with suppress(SetupError):  # another package's driver that fails to load must not hide the rest
            driver = find_driver(name)
            options = _options(driver, heard_with) if heard_with else {}
            if "button" in driver.variants and not stream:
                options["variant"] = "button"
            for variant, sign in driver.signs.items():
                if re.search(sign, data):
                    options["variant"] = variant
            if driver.settings.pattern and b"\n" not in data:
                options["terminator"] = r"\r"
            frames = Decoder(driver, options).feed(data)
            values: list[Frame] = [frame for frame in frames if isinstance(frame, Value)]
            if understood := values or [each for each in frames if getattr(each, "kind", None) is not Kind.JUNK]:
                matches.append(Match(name, options, understood[-1]))
    return tuple(sorted(matches, key=lambda match: (not isinstance(match.frame, Value), match.driver == "text-line")))


def _as_sent(data: bytes, heard_with: Settings | None) -> tuple[bytes, Settings | None]:
    if text := without_parity(data):
        return text, heard_with and Settings(heard_with.baud, 7, "E", 2, rts=heard_with.rts)
    return data, heard_with


def _describe(data: bytes, line: str, heard_with: Settings | None, stream: bool) -> Burst:
    text, sent_with = _as_sent(data, heard_with)
    legible = re.search(rb"[0-9]{2}", text) and _TEXT.fullmatch(text)
    wire = _options(find_driver("text-line"), sent_with) if sent_with else {}
    return Burst(data, line, recognise(data, heard_with, stream), text if legible else b"", wire)


def _options(driver: Driver, heard_with: Settings) -> dict[str, str | int | float | bool]:
    """The variant nearest to the port's settings, and what still differs. A tie goes to the driver's defaults."""

    def differences(variant: str, names: tuple[str, ...]) -> dict[str, str | int | float | bool]:
        settings = driver.configure({"variant": variant})
        return {
            name: getattr(heard_with, name) for name in names if getattr(heard_with, name) != getattr(settings, name)
        }

    variant = min(["", *driver.variants], key=lambda each: len(differences(each, (*_WIRE, "rts"))))
    return ({"variant": variant} if variant else {}) | differences(variant, _WIRE)


def survey(port: str, stop: Callable[[], bool]) -> Iterator[Burst]:
    """Listen until `stop()` is true. After each burst that is no frame and no text, the next baud rate is tried.

    The port stays at 8 bits, where 7 bits with even parity can be told by their eighth.
    """
    wired = not (is_pty(port) or port.lower().startswith("socket:"))  # elsewhere the line settings mean nothing
    rts = False  # powers a duplex Opto-RS cable; the others want it high
    for baud in cycle(_BAUDS):
        decoder = Decoder("text-line", {"baud": baud, "rts": rts})
        with closing(Line(port, decoder)) as line:
            yield Burst(b"", decoder.settings.line)
            understood = False
            while not stop():
                data, stream = _burst(line, stop)
                if data:
                    heard_with = replace(decoder.settings, rts=rts) if wired else None
                    burst = _describe(data, decoder.settings.line, heard_with, stream)
                    understood = understood or bool(burst.matches or burst.text)
                    yield burst
                    if wired and not understood:
                        break
                elif wired and not understood and not stop():
                    rts = not rts
                    line.set_control("rts", rts)
            else:
                return


def _burst(line: Line, stop: Callable[[], bool]) -> tuple[bytes, bool]:
    data = bytearray()

    def heard() -> bool:
        data.extend(line.read())
        del data[:-4096]
        return bool(data)

    wait_until(lambda: heard() or stop(), _DWELL)
    ended = wait_until(lambda: not heard() or stop() or time.monotonic() - line.heard_at > _QUIET, _LONGEST)
    return bytes(data), not ended
