"""One instrument or multiplexer on one port: listening, polling, and keeping old frames from passing as new."""

import threading
import time
from collections import deque
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Self, TextIO

from threadgauge_drivers.decoder import Decoder
from threadgauge_drivers.driver import Driver, Options
from threadgauge_drivers.errors import InstrumentError, SetupError
from threadgauge_drivers.frames import UNITS, Frame, Kind, Notice, Value
from threadgauge_drivers.habits import Habits
from threadgauge_drivers.line import Line, wait_until
from threadgauge_drivers.ports import locate, lost

_DRAIN = 0.1  # seconds after opening in which an adapter may hand over old bytes
_READS = 5  # in which two successive values must agree
_BACKLOG = 16  # reads of the port that empty any buffer behind it

_DISCARDED = Notice("discarded", "The request was withdrawn.", Kind.STATUS)
_UNSTEADY = Notice("unsteady", "No two readings in a row agreed. Hold the instrument still and measure again.")
_LATE = "A frame that may be the late answer to an earlier request was not used. Measure again."
_STALE = "A reading sent before this step began was not used. Measure again."
_NO_UNIT = "The instrument does not tell its unit. Give the unit that its display shows: mm or in."


@dataclass
class _Request:
    """A request that is owed an answer. Answers come in order, so the next frame on its channel is taken to be it."""

    channel: int | None
    expires: float
    answers: deque[Frame]  # of the poll that sent it
    overdue: bool = False


class Instrument:
    """Use it as a context manager. It can be opened again after a loss, and remembers its frames' usual shape.

    `unit` is what the display shows, for frames that do not tell: one for all, or one for each channel number.
    `capture` is a text file that gets all traffic. Only `discard` and `confirm` may be called from another thread.
    """

    def __init__(
        self,
        port: str,
        driver: str | Driver,
        *,
        unit: str | Mapping[int | None, str | None] | None = None,
        options: Options | None = None,
        usb_serial: str = "",
        capture: TextIO | None = None,
    ) -> None:
        self._decoder = Decoder(driver, options)
        self.port, self.driver, self.settings = port, self._decoder.driver, self._decoder.settings
        self.turn = 0
        self._units = dict(unit) if isinstance(unit, Mapping) else {None: unit}
        for each in self._units.values():
            if each is not None and each not in UNITS.values():
                raise SetupError(f"The unit {each!r} is unknown. Use mm, um or in.")
        self._usb_serial, self._capture = usb_serial, capture
        self._habits = Habits()
        self._lock = threading.RLock()
        self._line: Line | None = None
        self._inbox: deque[Frame] = deque(maxlen=10_000)  # what came unasked
        self._owed: list[_Request] = []
        self._answers: deque[Frame] | None = None  # of the poll in progress
        self._polled: int | None = None
        self._stale = False  # the frame in progress began before `discard`
        self._unit_reply: str | None = None
        self._tells_unit: bool | None = None
        self._next_request = 0.0

    @property
    def is_open(self) -> bool:
        return self._line is not None

    def open(self) -> None:
        """Open the port, and throw away what was waiting in it."""
        self.port = locate(self.port, self._usb_serial)
        self._decoder.flush()
        self._tells_unit = None
        self._line = Line(self.port, self._decoder, self._capture)
        self._next_request = time.monotonic() + self.settings.settle
        self._wait(lambda: False, _DRAIN)
        with self._lock:
            self._inbox.clear()
            self._stale = self._decoder.pending

    def close(self) -> None:
        with self._lock:
            line, self._line = self._line, None
        if line:
            line.close()

    def __enter__(self) -> Self:
        self.open()
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def listen(self, timeout: float | None = None) -> Frame | None:
        """The next frame that came unasked, as from the data button, or None when the time is up."""
        if not self._inbox and not self._wait(lambda: self._inbox, timeout):
            return None
        with self._lock:
            frame = self._inbox.popleft() if self._inbox else None
        return self._finish(frame, polled=False) if isinstance(frame, Value) else frame

    def poll(self, channel: int | None = None) -> Frame:
        """Read until two successive values agree. Silence raises InstrumentError, and leaves the port open."""
        self.driver.check_channel(channel)
        if not (self.settings.can_ask or self.settings.stream):
            raise SetupError("This instrument cannot be asked for a reading. Press its data button.")
        if channel is None and "{channel}" in self.settings.request:
            channel = 1
        turn = self.turn
        try:
            frame = self._read_twice(channel, turn)
        finally:
            with self._lock:
                self._answers = None
                for request in self._owed:
                    request.overdue = request.overdue or turn == self.turn
        frame = self._finish(frame, polled=True) if isinstance(frame, Value) else frame
        return frame if turn == self.turn else _DISCARDED

    def discard(self) -> None:
        """Make sure that nothing asked for, or begun, before now is given out as a value. Does not wait."""
        with self._lock:
            with suppress(InstrumentError):  # the reading thread meets the same error
                for _ in range(_BACKLOG):
                    if not self._receive():
                        break
            waiting = [_unused(frame, "stale", _STALE) for frame in self._inbox]
            self._inbox.clear()
            self._inbox.extend([] if self.settings.runs_free else waiting)
            self._stale = self._decoder.pending
            self._answers = None
            self.turn += 1

    def confirm(self, value: Value) -> None:
        """Take the width, decimals and unit of a value in doubt as normal for its channel from now on."""
        self._habits.confirm(value)

    def _read_twice(self, channel: int | None, turn: int) -> Frame:
        answers: deque[Frame] = deque(maxlen=1000)
        with self._lock:
            self._wait(lambda: True, 0)
            self._answers, self._polled = answers, channel
        previous: Frame | None = None
        for _ in range(_READS + len(self._owed)):
            if self.settings.can_ask and not answers:
                self._ask(channel, answers, turn)
            if not self._wait(lambda: answers or turn != self.turn, self._patience()):
                return self._silence(previous)
            if turn != self.turn:
                return _DISCARDED
            frame = answers.popleft()
            if isinstance(frame, Notice):
                if frame.kind is Kind.ERROR and frame.code != "late":
                    return frame
                if isinstance(previous, Value) and frame.kind is Kind.JUNK:
                    continue
            elif frame == previous:
                self._settle_debts(answers, turn)
                return frame
            previous = frame
        return previous if isinstance(previous, Notice) else _UNSTEADY

    def _patience(self) -> float:
        """A bridge that restarted when its port was opened needs its settling time as well."""
        return self.settings.timeout + (0 if self.settings.can_ask else max(0, self._next_request - time.monotonic()))

    def _ask(self, channel: int | None, answers: deque[Frame], turn: int) -> None:
        self._wait(lambda: time.monotonic() >= self._next_request or turn != self.turn, None)
        self._wait(lambda: not self._decoder.pending or turn != self.turn, self.settings.timeout)
        if turn != self.turn:
            return
        with self._lock:
            self._owed.append(_Request(channel, time.monotonic() + self.settings.timeout + self.settings.late, answers))
        if not self.settings.pulse:
            self._send(self.settings.request.replace("{channel}", str(channel)))
        elif not self._connected().pulse():
            with self._lock:
                self._owed = [request for request in self._owed if request.answers is not answers]
            raise InstrumentError(f"{self.port} has no {self.settings.pulse.upper()} line to pulse. Use the button.")
        self._next_request = time.monotonic() + self.settings.interval

    def _settle_debts(self, answers: deque[Frame], turn: int) -> None:
        """The instrument answers promptly again, so what it still owes comes at once or never."""

        def paid() -> bool:
            return all(request.answers is not answers for request in self._owed)

        if not self._wait(lambda: paid() or turn != self.turn, self.settings.timeout):
            with self._lock:
                self._owed = [request for request in self._owed if request.answers is not answers]

    def _silence(self, previous: Frame | None) -> Notice:
        with self._lock:
            heard = [previous, *self._decoder.flush()]
            self._stale = False
        for frame in heard:
            if isinstance(frame, Notice) and frame.kind is Kind.JUNK:
                return frame
        raise InstrumentError(
            f"No answer from {self.port} within {self.settings.timeout:g} s. Switch the instrument on, and check "
            f"driver and line settings ({self.driver.name}, {self.settings.line}). A cable powered by the port needs "
            "the right variant, and an adapter with full RS-232 voltage."
        )

    def _finish(self, value: Value, polled: bool) -> Frame:
        """Give the value its unit, its scale and its doubt."""
        configured = self._units.get(value.channel) or self._units.get(None)
        stated = value.unit
        worth_asking = not configured or self._tells_unit or (polled and self._tells_unit is None)
        if not stated and self.settings.unit_request and worth_asking:
            stated = self._ask_unit()
        unit = stated or configured
        if unit is None:
            return _unused(value, "unknown_unit", _NO_UNIT)
        scale = self.settings.scale_in if unit == "in" else self.settings.scale_mm
        number = value.value * Decimal(str(scale)).normalize() if scale != 1 else value.value
        return self._habits.judge(replace(value, value=number, unit=unit), configured, bool(stated))

    def _ask_unit(self) -> str | None:
        """A simplex instrument takes the question for a request, so until one has answered it, a number may be owed."""
        answers: deque[Frame] = deque(maxlen=1)
        turn = self.turn
        with self._lock:
            self._unit_reply = None
            if not self._tells_unit:
                self._owed.append(_Request(None, time.monotonic() + 2 * self.settings.timeout, answers))
                self._answers, self._polled = answers, None
        self._send(self.settings.unit_request)
        self._wait(lambda: self._unit_reply or answers or turn != self.turn, self.settings.timeout)
        with self._lock:
            self._answers = None
            if self._unit_reply:
                self._owed = [request for request in self._owed if request.answers is not answers]
                self._inbox.extend(answers)
            if turn == self.turn:
                self._tells_unit = bool(self._tells_unit or self._unit_reply)
            return self._unit_reply

    def _receive(self) -> bool:
        """Sort what has arrived into answers and inbox. False if nothing has."""
        frames = self._connected().frames()
        stale = frames[0].raw if frames and self._stale else None  # the frames of one line share this object
        self._stale = self._stale and not frames and self._decoder.pending
        for frame in frames or ():
            self._sort(replace(frame, turn=self.turn) if isinstance(frame, Value) else frame, frame.raw is stale)
        return frames is not None

    def _sort(self, frame: Frame, stale: bool) -> None:
        kind = frame.kind if isinstance(frame, Notice) else None
        if isinstance(frame, Notice) and frame.unit:
            self._unit_reply = frame.unit
            return
        request = self._take_request(frame.channel) if kind in (None, Kind.ERROR) else None
        polled = self._polled is None or frame.channel in (None, self._polled)
        if request and request.answers is self._answers:
            request.answers.append(frame)
        elif request:
            late = Notice("late", _LATE, channel=frame.channel, raw=frame.raw)
            if self._answers is not None and polled:
                self._answers.append(late)
            elif request.overdue:
                self._inbox.append(late if kind is None else frame)
        elif stale and kind is None:
            self._inbox.extend([] if self.settings.runs_free else [_unused(frame, "stale", _STALE)])
        elif self._answers is None or kind in (Kind.STATUS, Kind.CANCEL):
            self._inbox.append(frame)
        elif polled and (kind is Kind.JUNK or self.settings.runs_free):
            self._answers.append(frame)
        else:
            self._inbox.append(frame)

    def _take_request(self, channel: int | None) -> _Request | None:
        self._owed = [request for request in self._owed if request.expires > time.monotonic()]
        for index, request in enumerate(self._owed):
            if channel is None or request.channel in (None, channel):
                return self._owed.pop(index)
        return None

    def _wait(self, done: Callable[[], object], seconds: float | None) -> bool:
        def received() -> object:
            try:
                with self._lock:
                    self._receive()
                    return done()
            except InstrumentError:
                self.close()
                raise

        return wait_until(received, seconds)

    def _send(self, text: str) -> None:
        try:
            self._connected().send(text)
        except InstrumentError:
            self.close()
            raise

    def _connected(self) -> Line:
        if self._line is None:
            raise lost(self.port)
        return self._line


def _unused(frame: Frame, code: str, message: str) -> Notice:
    return frame if isinstance(frame, Notice) else Notice(code, message, channel=frame.channel, raw=frame.raw)
