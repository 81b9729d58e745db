"""An open port with its decoder: the only place where an instrument's bytes are read and written."""

import json
import select
import time
from collections.abc import Callable
from contextlib import suppress
from typing import TextIO

from threadgauge_drivers.decoder import Decoder
from threadgauge_drivers.frames import Frame
from threadgauge_drivers.ports import PORT_ERRORS, close_port, lost, open_port

_CHUNK = 4096


def wait_until(done: Callable[[], object], seconds: float | None) -> bool:
    """Try `done` until it is true or the time is up: often at first, then 100 times a second."""
    start = time.monotonic()
    while not done():
        waited = time.monotonic() - start
        if seconds is not None and waited >= seconds:
            return False
        time.sleep(min(0.01, 0.0002 + waited / 4))
    return True


class Line:
    """Reading never waits. A port that fails raises InstrumentError."""

    def __init__(self, name: str, decoder: Decoder, capture: TextIO | None = None) -> None:
        self.name = name
        self.decoder = decoder
        self.heard_at = self.opened_at = time.monotonic()
        self._capture = capture
        self._port = open_port(name, decoder.settings)
        self._record(driver=decoder.driver.name, line=decoder.settings.line)

    def close(self) -> None:
        close_port(self._port)

    def rest(self, seconds: float) -> None:
        """Wait until bytes arrive, for `seconds` at most."""
        try:
            select.select([self._port.fileno()], [], [], seconds)
        except (OSError, ValueError, AttributeError):  # a COM port or RFC 2217 has nothing to wait on
            time.sleep(min(seconds, 0.002))

    def read(self) -> bytes:
        """What has arrived, up to a limit."""
        data = b""
        try:
            while len(data) < _CHUNK and (more := self._port.read(_CHUNK)):
                data += more
        except PORT_ERRORS as error:
            if not data:  # else the last words come first, and the next read fails again
                raise lost(self.name) from error
        if data:
            self.heard_at = time.monotonic()
            self._record(received=data.decode("latin-1"))
        return data

    def frames(self) -> list[Frame] | None:
        """The frames that have arrived, or None if nothing has."""
        if data := self.read():
            return self.decoder.feed(data)
        if self.decoder.pending and time.monotonic() - self.heard_at > self.decoder.settings.timeout:
            return self.decoder.flush()
        return None

    def send(self, text: str) -> None:
        self._record(sent=text)
        try:
            self._port.write(text.encode("latin-1"))
        except PORT_ERRORS as error:
            raise lost(self.name) from error

    def set_control(self, name: str, level: bool) -> bool:
        """Set "dtr" or "rts". False if the port has no such line."""
        with suppress(ValueError, *PORT_ERRORS):
            setattr(self._port, name, level)
            return True
        return False

    def pulse(self) -> bool:
        """Ask for a value by a control line. False if the port has none."""
        settings = self.decoder.settings
        at_rest = getattr(settings, settings.pulse)
        self._record(sent="", pulse=settings.pulse)
        if not self.set_control(settings.pulse, not at_rest):
            return False
        time.sleep(settings.pulse_time)
        return self.set_control(settings.pulse, at_rest)

    def _record(self, **entry: str) -> None:
        if self._capture:
            print(
                json.dumps({"at": round(time.monotonic() - self.opened_at, 4), **entry}), file=self._capture, flush=True
            )
