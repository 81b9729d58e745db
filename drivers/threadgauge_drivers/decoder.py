"""Bytes in, frames out. No I/O, no clock and bounded memory."""

from collections.abc import Sequence
from dataclasses import replace

from threadgauge_drivers.driver import Driver, Options
from threadgauge_drivers.frames import Frame, Kind, Notice
from threadgauge_drivers.registry import find_driver

LONGEST = 256  # bytes in a frame, with its terminator

_JUNK = {
    "malformed": "What arrived is not a reading. Measure again; if it recurs, check driver, baud rate and cable.",
    "truncated": "A frame broke off and was not used. Measure again; if it recurs, check the cable and the driver.",
    "overlong": f"More than {LONGEST} bytes arrived without a line end. Check the driver and the baud rate.",
    "slow_pattern": "The option pattern takes too long on this line. Take out any repeat within a repeat, or let the "
    "set-up learn the line.",
    "wrong_line_settings": "The instrument sends 7 bits with even parity, but the port reads 8. Set bits=7 and "
    "parity=E. If they are set, the adapter ignores them: try another.",
}


class Decoder:
    """Cuts a byte stream into lines for a driver. Only a whole line that matches from end to end gives a value."""

    def __init__(self, driver: str | Driver, options: Options | None = None) -> None:
        self.driver = find_driver(driver) if isinstance(driver, str) else driver
        self.settings = self.driver.configure(options)
        self._end = self.settings.terminator.encode("latin-1")
        self._buffer = b""
        self._overflowed = False
        self._stump = b""  # the start of a frame that was given up on

    @property
    def pending(self) -> bool:
        """Whether a frame has begun and not ended."""
        return bool(self._buffer) or self._overflowed

    def feed(self, data: bytes) -> list[Frame]:
        """The frames that `data` completes. How the stream is cut into pieces makes no difference."""
        frames: list[Frame] = []
        *lines, rest = (self._buffer + data).split(self._end)
        stalled = False  # one slow line is all that a call waits for
        for line in lines:
            line = line.lstrip(b"\n")  # of a CRLF, or blank lines
            stump, self._stump = self._stump, b""
            if self._overflowed:
                self._overflowed = False
            elif len(line) + len(self._end) > LONGEST:
                frames.append(_junk("overlong", (line + self._end)[:LONGEST]))
            elif line.strip(b"\r"):
                parsed = None if stalled else self._frames(line, stump)
                stalled = parsed is None
                frames += parsed or [_junk("slow_pattern", line + self._end)]
        self._buffer = rest.lstrip(b"\n")
        if len(self._buffer) >= LONGEST:
            if not self._overflowed:
                frames.append(_junk("overlong", self._buffer[:LONGEST]))
            self._overflowed = True
            self._buffer = self._buffer[-len(self._end) :]
        return frames

    def flush(self) -> list[Frame]:
        """The line has gone quiet: give up on a frame that has not ended."""
        stump, self._buffer = b"" if self._overflowed else self._buffer, b""
        self._overflowed = False
        self._stump = stump or self._stump
        return [_junk("truncated", stump)] if stump else []

    def _frames(self, line: bytes, stump: bytes) -> list[Frame] | None:
        """None if the driver ran out of time."""
        raw = line + self._end
        try:
            if stump and self._parse(stump + line):  # "1" and "0.325": the rest of a frame can look like a whole one
                return [_junk("truncated", raw)]
            return [replace(frame, raw=raw) for frame in self._parse(line)] or [_junk("malformed", raw)]
        except TimeoutError:
            return None

    def _parse(self, line: bytes) -> Sequence[Frame]:
        text = (line.removesuffix(b"\r") if self._end == b"\n" else line).decode("latin-1")
        asked = (self.settings.request, self.settings.unit_request)
        if text and text in (request.rstrip("\r\n") for request in asked):
            return [Notice("echo", "The instrument echoed a command.", Kind.STATUS)]
        return self.driver.parse(text, self.settings)


def without_parity(raw: bytes) -> bytes | None:
    """The text, if these are 7-bit characters with even parity as a port set to 8 bits sees them."""
    if len(raw) > 2 and b"\x8d" in raw and all(byte.bit_count() % 2 == 0 for byte in raw):
        return bytes(byte & 0x7F for byte in raw)
    return None


def _junk(code: str, raw: bytes) -> Notice:
    code = "wrong_line_settings" if without_parity(raw) else code
    return Notice(code, _JUNK[code], Kind.JUNK, raw=raw)
