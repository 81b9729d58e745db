"""Learning the layout of an unknown instrument's line from a few lines, and what its display showed for each.

What never changed in the samples must stay as it is. So another status, mode, channel or unit letter is refused, where
a looser layout would read it as a length.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from threadgauge_drivers.decoder import LONGEST, Decoder
from threadgauge_drivers.driver import Options
from threadgauge_drivers.errors import SetupError
from threadgauge_drivers.frames import UNITS, Value
from threadgauge_drivers.protocols.text_line import digits_of
from threadgauge_drivers.units import in_unit

_NUMBERS = {
    mark: re.compile(rf"(?P<sign>[+-] *)?(?<![0-9])(?P<whole>{whole})(?![0-9])")
    for mark, whole in ((".", r"[0-9]*\.[0-9]+"), (",", "[0-9]+,[0-9]+"), ("", "[0-9]+"))
}
_CLOCK = r"[0-9]{1,4}(?:[-/.][0-9]{1,4}){2}|[0-9]{1,2}(?::[0-9]{2}){1,2}(?![0-9])"  # a date or a time of day
_FIELD = r"[+-]?[0-9]+(?:\.[0-9]+)?"
_VALUE = "\uffff"  # stands for the number among a line's tokens
_VERDICTS = {"<", "=", ">"}


class NoLayout(SetupError):
    """Each sample holds its number, but they do not agree on the rest."""


class Sample(NamedTuple):
    """What arrived at one press, and the number on the display."""

    data: bytes
    shown: Decimal


class _Reading(NamedTuple):
    """One way to find the display's number in a line."""

    number: re.Match[str]
    scale: Decimal  # of a number without a decimal mark
    negative: bool


def learn(samples: Sequence[Sample]) -> dict[str, str | int | float | bool]:
    r"""The options with which `text-line` reads each sample as its display did. Raises SetupError, with the cause.

    >>> options = learn([Sample(b"a+ 1.325M\r", Decimal("1.325")), Sample(b"a+12.070M\r", Decimal("12.07"))])
    >>> reads(options, b"a- 0.004M\r"), reads(options, b"a+ 0.052I\r")
    (Decimal('-0.004'), None)
    """
    if len({abs(sample.shown) for sample in samples}) < 2:
        raise SetupError("Those are all the same size. Measure something else, and press again.")
    for sample in samples:
        require_shown(sample)
    end = _terminator(samples[-1].data)
    lines = [_last_line(sample.data, end) for sample in samples]
    found = [dict(_readings(line, sample.shown)) for line, sample in zip(lines, samples, strict=True)]
    for way in found[0]:
        if all(way in ways for ways in found) and (options := _options([ways[way] for ways in found], end)):
            with suppress(SetupError):
                if all(reads(options, sample.data) == sample.shown for sample in samples):
                    return options
    raise NoLayout("The lines have no layout in common. Keep to one tool and one unit, and type each minus sign.")


def require_shown(sample: Sample) -> None:
    """Raise SetupError unless the display's number stands somewhere in the last line."""
    line = _last_line(sample.data, _terminator(sample.data))
    if not any(_readings(line, sample.shown)):
        raise SetupError(f"{sample.shown:f} is not in the line {line[:60]!a}. Type every digit of the display.")


def reads(options: Options, data: bytes) -> Decimal | None:
    """The number that `text-line` makes of the last line, as the display would show it. None if it refuses the line."""
    value = value_of(options, data)
    return value.value if value else None


def value_of(options: Options, data: bytes) -> Value | None:
    """The last line as a scaled value, with its unit if the line names one."""
    decoder = Decoder("text-line", options)
    frames = decoder.feed(data)
    if not (frames and isinstance(frame := frames[-1], Value)):
        return None
    return Value(in_unit(frame, "mm", decoder.settings).value, frame.unit, raw=frame.raw)


def _terminator(data: bytes) -> str:
    for end in "\n\r\x03":
        if end.encode() in data:
            return end
    raise SetupError("What arrives has no line end, so a cut number could not be told from a whole one.")


def _last_line(data: bytes, end: str) -> str:
    lines = [line.lstrip("\n").removesuffix("\r") for line in data.decode("latin-1").split(end)[:-1]]
    return next((line[:LONGEST] for line in reversed(lines) if line), "")


def _readings(line: str, shown: Decimal) -> Iterator[tuple[tuple[str, int], _Reading]]:
    """Each place where the line holds the number, by its decimal mark and its count among the numbers of that kind."""
    for mark, numbers in _NUMBERS.items():
        for place, number in enumerate(numbers.finditer(line)):
            size = Decimal(number["whole"].replace(",", "."))
            for scale in (Decimal(1).scaleb(-power) for power in range(1 if mark else 7)):
                if size * scale == abs(shown):
                    yield (mark, place), _Reading(number, scale, shown < 0)
                    break


def _options(readings: list[_Reading], end: str) -> dict[str, str | int | float | bool]:
    scales = {reading.scale for reading in readings if reading.number["whole"].strip("0.,")}
    rows = _aligned([_tokens(reading) for reading in readings])
    if len(scales) != 1 or not rows:
        return {}
    unsigned = any(each.negative and not (each.number["sign"] or "").startswith("-") for each in readings)
    negatives = [reading.negative for reading in readings]
    parts: list[str] = []
    number = _number(readings, signed=not unsigned)
    for column in zip(*rows, strict=True):
        if column[0] == _VALUE:
            parts.append(number)
        elif unsigned and (sign := _sign(column, negatives)):
            parts.append(sign)
            unsigned = False
        elif all(token.lower() in UNITS for token in column) and not any("<unit>" in part for part in parts):
            parts.append("(?P<unit>(?i:mm|um|inch|in))")
        elif all(map(_is_again, column, readings)):
            parts.append(f"(?P<again{len(parts)}>{_field(readings[0])})")
        else:
            parts.append(_other(column))
    options: dict[str, str | int | float | bool] = {"pattern": "[ ]*".join(("", *parts, ""))}
    if end != "\n":
        options["terminator"] = _escaped(end)
    if (scale := scales.pop()) != 1:
        options |= {"scale_mm": float(scale), "scale_in": float(scale)}
    return options


def _field(reading: _Reading) -> str:
    """Another number of the line, with the same decimal mark."""
    return _FIELD.replace(r"\.", ",") if "," in reading.number["whole"] else _FIELD


def _is_again(token: str, reading: _Reading) -> bool:
    """Two fields that always agreed may be the size and its minimum. Nothing tells which, so they must go on so."""
    return re.fullmatch(_field(reading), token) is not None and digits_of(token) == digits_of(reading.number["whole"])


def _tokens(reading: _Reading) -> list[str]:
    number, token = reading.number, re.compile(rf"{_CLOCK}|{_field(reading)}|[A-Za-z]+|[^ ]")
    return [*token.findall(number.string[: number.start()]), _VALUE, *token.findall(number.string[number.end() :])]


def _aligned(rows: list[list[str]]) -> list[list[str]]:
    """The rows at one length, where some have a minus sign for which the others have a space. Else none."""
    longest = max(rows, key=len)
    for at in (at for at, token in enumerate(longest) if token == "-"):
        padded = [row if len(row) == len(longest) else [*row[:at], "", *row[at:]] for row in rows]
        if _in_step(padded):
            return padded
    return rows if _in_step(rows) else []


def _in_step(rows: list[list[str]]) -> bool:
    return len({(len(row), row.index(_VALUE)) for row in rows}) == 1


def _number(readings: list[_Reading], signed: bool) -> str:
    """As narrow as the samples allow: a lost digit, sign or decimal, or another resolution, makes no match."""
    numbers = [re.split("([.,])", reading.number["whole"]) for reading in readings]
    widths = {len(number[0]) for number in numbers}
    padded = len(widths) == 1 and any(re.match("0[0-9]", number[0]) for number in numbers)
    digits = f"[0-9]{{{max(widths)}}}" if padded else f"[0-9]{{{min(*widths, 1)},9}}"
    if len(numbers[0]) > 1:
        decimals = {len(number[2]) for number in numbers}
        digits += f"[{numbers[0][1]}][0-9]{{{min(decimals)},{max(decimals)}}}"
    sign = "[+-]" if all(reading.number["sign"] for reading in readings) else "[+-]?"
    if not signed:
        sign = ""
    return f"(?P<value>{sign}[ ]*(?<![0-9]){digits})(?![0-9])"


def _sign(column: Sequence[str], negatives: Sequence[bool]) -> str:
    """The pattern for a sign that stands apart from the number, if these tokens are one."""
    minus = {token for token, negative in zip(column, negatives, strict=True) if negative}
    plus = {token for token, negative in zip(column, negatives, strict=True) if not negative}
    if len(minus) != 1 or len(plus) != 1 or minus == plus or (minus | plus) & _VERDICTS:
        return ""
    return f"(?:(?P<minus>{_escaped(minus.pop())})|{_escaped(plus.pop())})"


def _other(column: Sequence[str]) -> str:
    seen = set(column)
    if all(re.fullmatch(_CLOCK, token) for token in seen):
        return f"(?:{_CLOCK})"
    if seen <= _VERDICTS and len(seen) > 1:
        return "[<=>]"
    if {token.upper() for token in seen} <= {"AM", "PM"}:
        return "(?i:[AP]M)"
    if len(seen) == 1:
        return _escaped(column[0])
    if all(re.fullmatch(_FIELD, token) for token in seen):  # such as a counter
        return _FIELD
    return f"(?:{'|'.join(map(_escaped, sorted(seen)))})"


def _escaped(text: str) -> str:
    return "".join(re.escape(char) if "!" <= char <= "~" else rf"\x{ord(char):02x}" for char in text)
