"""The instrument's end of each protocol, written from the makers' descriptions."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal

from threadgauge_simulators.errors import SimulationError


@dataclass(frozen=True)
class Protocol:
    reading: Callable[[int, Decimal, str], str]  # from channel, value and unit
    error: str  # for `str.format` with the channel, like `cancel`
    line: tuple[int, int] = (9600, 8)  # baud and bits; 7 bits have even parity
    request: str = ""  # a regular expression; its group is the channel
    unit_reply: str = ""  # the end of the answer to UNI?, if there is one
    cancel: str = ""
    channels: range = range(1, 2)
    power: tuple[bool | None, bool | None] = (None, None)  # the levels of DTR and RTS that its cable needs
    pulse: float = 0  # DTR low for so many seconds is a request
    period: float = 0  # it runs free, with a frame every so many seconds
    tells_unit: bool = True
    holds: bool = False  # its button freezes the display until the next request


def _digimatic(channel: int, value: Decimal, unit: str) -> str:
    whole, decimals = f"{abs(value):f}".split(".")
    digits = (whole + decimals).zfill(6)[-6:]  # a seventh digit is lost, as on a real gauge
    return f"FFFF{8 if value < 0 else 0}{digits}{len(decimals)}{int(unit == 'in')}\r\n"


def _six_digits(value: Decimal) -> Decimal:
    """What an interface gets from a Digimatic gauge."""
    return value % Decimal(10**6).scaleb(int(value.as_tuple().exponent))


def _padded(value: Decimal, width: int) -> str:
    return f"{'-' if value < 0 else '+'}{abs(value):>{width}f}"


def _tesa(channel: int, value: Decimal, unit: str) -> str:
    """The TT80 sends micrometres, or inches with no digit before the point."""
    return f"{value * 1000:+08.2f}\r\n" if unit == "mm" else f"{value:+.6f}\r\n".replace("0.", ".", 1)


_WORD = {"mm": "mm", "in": "inch"}
_LETTER = {"mm": "M", "in": "I"}
_MARK = {"mm": " ", "in": '"'}

_MUX = Protocol(
    lambda channel, value, unit: f"0{channel}A{_six_digits(value):+09f}\r",
    "9{}1\r",
    request=r"([1-9])\r",
    channels=range(1, 10),
    tells_unit=False,
)
_MW = Protocol(
    lambda channel, value, unit: f"{channel} MW {_six_digits(value):+09f} {_WORD[unit]:6}\r\n",
    "{} TO 999999.99 mm    \r\n",
    request="([1-4])",
    channels=range(1, 5),
    power=(True, None),
)
_DIGIMATIC = Protocol(_digimatic, "FFFF0FFFFFF30\r\n", period=0.05)
_OPTO = Protocol(
    lambda channel, value, unit: f"{value:+08f}\r",
    "ERR0\r",
    (4800, 7),
    request=r"(?:\?|PRI)\r",
    unit_reply="\r",
    power=(True, False),
    holds=True,
)
_TEXT = Protocol(lambda channel, value, unit: f"{value:f} {unit}\r\n", "# No reading from the gauge\r\n", period=0.05)

PROTOCOLS = {
    "mitutoyo-mux": _MUX,
    "mitutoyo-mux/it-007r": replace(_MUX, line=(2400, 8), channels=range(1, 2), power=(True, True)),
    "mitutoyo-uwave": Protocol(
        lambda channel, value, unit: f"DT100{channel:02}{_six_digits(value):+012f}{_LETTER[unit]}\r",
        "ST100{:02}012345678901\r",
        (57600, 8),
        cancel="ST100{:02}012345678999\r",
        channels=range(100),
    ),
    "mux-mw": _MW,
    "mux-mw/dmx": replace(_MW, request=r"C([1-8])\r\n", channels=range(1, 9), power=(None, None)),
    "digimatic-hex": _DIGIMATIC,
    "digimatic-hex/button": replace(_DIGIMATIC, period=0),
    "opto-rs": _OPTO,
    "opto-rs/simplex": replace(
        _OPTO, request="", unit_reply="", power=(None, True), pulse=0.11, tells_unit=False, holds=False
    ),
    "opto-rs/tesa-tt80": replace(_OPTO, reading=_tesa, error="ERR0\r\n", unit_reply="\r\n", holds=False),
    "mahr-millimar": Protocol(
        lambda channel, value, unit: f"{channel} {value:+08f} {_WORD[unit]}\r",
        "{} ERR6\r",
        (9600, 7),
        request=r"M([1-3])\?\r",
        channels=range(1, 4),
    ),
    "mahr-millimar/c1208": Protocol(
        lambda channel, value, unit: f"{value:07f}{_WORD[unit]}\r\n", "1 ERR6\r\n", (9600, 7), request=r"\?\r"
    ),
    "mahr-millimar/m1240": Protocol(
        lambda channel, value, unit: f"M{channel}, {value:07f}\r",
        "1 ERR6\r",
        (9600, 7),
        request=r"M\r",
        tells_unit=False,
    ),
    "heidenhain-nd": Protocol(
        lambda channel, value, unit: f"{_padded(value, 10)} {_MARK[unit]}  \r\n\n",
        "+    0.0000 ?  \r\n\n",
        (9600, 7),
        request="\x02",
    ),
    "starrett": Protocol(
        lambda channel, value, unit: f"{_padded(value, 8)}, {unit.upper()}\r\n", "NO ACCESS\r\n", request=r"R\r"
    ),
    "text-line": _TEXT,
    "text-line/button": replace(_TEXT, period=0),
}
"""By the name of the driver that reads each, with its variant after a slash."""


def unknown_line(layout: str) -> Protocol:
    r"""An instrument with a button that no driver knows. `{}` stands for its signed number.

    >>> unknown_line("a{}M").reading(1, Decimal("1.325"), "mm")
    'a+ 1.325M\r\n'
    """
    if "{}" not in layout or not layout.isascii():
        raise SimulationError("The line must be ASCII, with {} where the number stands: a{}M")
    return Protocol(
        lambda channel, value, unit: layout.replace("{}", _padded(value, 6)) + "\r\n", "Error\r\n", tells_unit=False
    )
