"""One instrument or multiplexer on one port: listening for its button, and polling it."""

import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Self, TextIO

from threadgauge_drivers.decoder import Decoder
from threadgauge_drivers.driver import STREAM_TIMEOUT, Driver, Options
from threadgauge_drivers.errors import InstrumentError, SetupError
from threadgauge_drivers.exchange import PROMPT, Exchange, Question
from threadgauge_drivers.frames import UNITS, Frame, Kind, Notice, Value
from threadgauge_drivers.habits import Habits
from threadgauge_drivers.line import Line, wait_until
from threadgauge_drivers.ports import lost
from threadgauge_drivers.units import in_unit
from threadgauge_drivers.usb import UsbDevice

_DRAIN = 0.1  # seconds after opening in which an adapter may hand over old bytes
_READS = 5  # in which two successive values must agree
_STREAM_READS = 25
_BACKLOG = 64  # reads of 4 KB, which empty the buffers of any serial port
_BACKLOG_TIME = 0.5  # seconds

_DISCARDED = Notice("discarded", "The request was withdrawn.", Kind.STATUS)
_UNSTEADY = Notice("unsteady", "No two readings in a row agreed. Hold the instrument still and measure again.")
_NOISE = Notice("overlong", "Only noise without a line end arrives. Check the driver and the baud rate.", Kind.JUNK)
_UNIT_IN_DOUBT = "The instrument's answer about its unit was lost or not understood. Check that it shows {}."
_NO_UNIT = "The instrument does not tell its unit. Give the unit that its display shows: mm or in."


class Instrument:
    """Use it as a context manager. It can be opened again after a loss, and remembers its frames' usual shape.

    `unit` is what the display shows, for frames that do not tell: one for all, or one for each channel number.
    `usb`, or only its `usb_serial`, finds the port again when its name changes.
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
        usb: UsbDevice | None = None,
    ) -> None:
        self._decoder = Decoder(driver, options)
        self.port, self.driver, self.settings = port, self._decoder.driver, self._decoder.settings
        self._units: Mapping[int | None, str | None] = unit if isinstance(unit, Mapping) else {None: unit}
        for each in self._units.values():
            if each is not None and each not in UNITS.values():
                raise SetupError(f"The unit {each!r} is unknown. Use mm, um or in.")
        self.capture, self._usb = capture, usb or UsbDevice(usb_serial)
        self._habits = Habits()
        self._exchange = Exchange(self.settings)
        self._lock = threading.RLock()  # never held while waiting
        self._line: Line | None = None
        self._tells_unit: bool | None = None
        self._next_request = 0.0

    @property
    def is_open(self) -> bool:
        return self._line is not None

    @property
    def turn(self) -> int:
        """How often `discard` has been called."""
        return self._exchange.turn

    @property
    def runs_free(self) -> bool:
        """Whether it sends all the time. Set it when an instrument turns out to, so that `poll` reads the stream."""
        return self._exchange.runs_free

    @runs_free.setter
    def runs_free(self, found: bool) -> None:
        self._exchange.runs_free = found or self.settings.runs_free

    def open(self) -> None:
        """Open the port, and throw away what was waiting in it."""
        self.close()
        self.port, self._usb = self._usb.find(self.port)
        self._decoder.flush()
        self._tells_unit = None
        self._line = Line(self.port, self._decoder, self.capture)
        self._next_request = time.monotonic() + self.settings.settle
        self._wait(lambda: False, _DRAIN)
        with self._lock:
            self._exchange.reconnected(self._decoder.pending)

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
        frame = self.hear(timeout)
        return self.accept(frame) if isinstance(frame, Value) else frame

    def hear(self, timeout: float | None = None) -> Frame | None:
        """The first half of `listen`. A value is as it came, and is no reading until `accept` has had it."""
        inbox = self._exchange.inbox
        if not inbox:
            self._unfreeze()
            self._wait(lambda: inbox, timeout)
        with self._lock:
            return inbox.popleft() if inbox else None

    def accept(self, value: Value) -> Frame:
        """The second half of `listen`: give a value that was heard its unit, its scale and its doubt."""
        exchange = self._exchange
        untried = self._tells_unit is None and not exchange.listens and not value.unit
        if untried and self._configured(value) and self._unfreeze():  # one that answers is also asked for its unit
            self._wait(lambda: not exchange.releasing, PROMPT)
        frame = self._finish(value, polled=False)
        self._unfreeze()
        return frame

    def release(self) -> None:
        """Free a display that was put on hold while nobody listened. Does nothing without the option `release`."""
        if self.settings.release:
            self._wait(lambda: time.monotonic() >= self._next_request, None)
            self._exchange.frozen = True
            if self._unfreeze():
                self._wait(lambda: not self._exchange.releasing, PROMPT)

    def rest(self, seconds: float) -> None:
        """Between calls of `listen(0)`: wait until there may be something to hear, for `seconds` at most."""
        self._connected().rest(seconds)

    def poll(self, channel: int | None = None) -> Frame:
        """Read until two successive values agree. Silence raises InstrumentError, and leaves the port open."""
        self.driver.check_channel(channel)
        if not (self.settings.can_ask or self.runs_free):
            raise SetupError("This instrument cannot be asked for a reading. Press its data button.")
        with self._asking(1 if channel is None and "{channel}" in self.settings.request else channel) as question:
            frame = self._read_twice(question)
        frame = self._finish(frame, polled=True) if isinstance(frame, Value) else frame
        return frame if question.turn == self.turn else _DISCARDED

    def discard(self) -> None:
        """Make sure that nothing asked for, or begun, before now is given out as a value. Does not wait."""
        with self._lock:
            self._catch_up()
            self._exchange.next_turn(self._decoder.pending)

    def confirm(self, value: Value) -> None:
        """Take the width, decimals and unit of a value in doubt as normal for its channel from now on."""
        self._habits.confirm(value)

    def _unfreeze(self) -> bool:
        """After a press, send the request that takes the display off hold. True if one was sent."""
        exchange, settings = self._exchange, self.settings
        if not (settings.release and settings.request and exchange.frozen) or self.runs_free:
            return False
        with self._lock:
            if exchange.inbox or self._decoder.pending or not self.is_open:
                return False
            exchange.expect_release()
        with suppress(InstrumentError):  # the press must not be lost with the port; the next wait meets the error
            self._connected().send(settings.request.replace("{channel}", "1"))
        return True

    @contextmanager
    def _asking(self, channel: int | None) -> Iterator[Question]:
        with self._lock:
            self._catch_up()
            question = self._exchange.question = Question(channel, self.turn)
        try:
            yield question
        finally:
            with self._lock:
                self._exchange.question = None

    def _read_twice(self, question: Question) -> Frame:
        previous: Frame | None = None
        patience = self.settings.timeout
        if self.runs_free:  # a bridge may restart when its port opens
            if not self.settings.runs_free:
                patience = max(patience, STREAM_TIMEOUT)
            patience += max(0, self._next_request - time.monotonic())
        for _ in range(_STREAM_READS if self.runs_free else _READS + self._exchange.debts):
            if self.settings.can_ask and not question.answers:
                self._request(question)
            if not self._await(question, lambda: question.answers, patience):
                return self._silence(previous)
            if question.turn != self.turn:
                return _DISCARDED
            frame = question.answers.popleft()
            if isinstance(frame, Value) and frame == previous:
                # It answers promptly again, so whatever it still owes comes at once or never.
                if not self._await(question, lambda: not self._exchange.owes(question), patience):
                    with self._lock:
                        self._exchange.write_off(question)
                return frame
            if isinstance(frame, Notice) and frame.kind is Kind.ERROR and frame.code != "late":
                return frame
            if isinstance(frame, Value) or not isinstance(previous, Value):
                previous = frame
        return previous if isinstance(previous, Notice) else _UNSTEADY

    def _request(self, question: Question) -> None:
        self._await(question, lambda: time.monotonic() >= self._next_request, None)
        self._await(question, lambda: not self._decoder.pending, self.settings.timeout)
        with self._lock:
            if question.turn != self.turn:
                return
            self._exchange.expect(question, self.settings.timeout + self.settings.late)
        if not self.settings.pulse:
            self._send(self.settings.request.replace("{channel}", str(question.channel)))
        elif not self._connected().pulse():
            with self._lock:
                self._exchange.write_off(question)
            raise InstrumentError(f"{self.port} has no {self.settings.pulse.upper()} line to pulse. Use the button.")
        self._next_request = time.monotonic() + self.settings.interval

    def _silence(self, previous: Frame | None) -> Notice:
        with self._lock:
            heard = [previous, *(self._decoder.flush() or [_NOISE])] if self._decoder.pending else [previous]
            self._exchange.stale = False
        for frame in heard:
            if isinstance(frame, Notice) and frame.kind is Kind.JUNK:
                return frame
        raise InstrumentError(
            f"No answer from {self.port} within {self.settings.timeout:g} s. Switch the instrument on, and check "
            f"driver and line settings ({self.driver.name}, {self.settings.line}). If the port powers the cable, "
            "check the variant, and try an adapter with full RS-232 voltage."
        )

    def _finish(self, value: Value, polled: bool) -> Frame:
        """Give the value its unit, its scale and its doubt."""
        configured, stated, garbled = self._configured(value), value.unit, False
        may_tell = self._tells_unit is None and (polled or self._exchange.listens)
        if not stated and self.settings.unit_request and (not configured or self._tells_unit or may_tell):
            stated, garbled = self._ask_unit(polled)
        unit = stated or configured
        if unit is None:
            return Notice("unknown_unit", _NO_UNIT, channel=value.channel, raw=value.raw)
        value = in_unit(value, unit, self.settings)
        if garbled:
            return replace(value, doubt=_UNIT_IN_DOUBT.format(unit))
        return self._habits.judge(value, configured, bool(stated))

    def _configured(self, value: Value) -> str | None:
        return self._units.get(value.channel, self._units.get(None))

    def _ask_unit(self, polled: bool) -> tuple[str | None, bool]:
        """The unit, and whether an answer was due that could not be read.

        A simplex instrument takes this question for a request. Until one has answered it, a number may be owed.
        """
        exchange = self._exchange
        with self._asking(None) as question:
            with self._lock:
                exchange.unit = None
                if not self._tells_unit:
                    exchange.expect(question, 2 * self.settings.timeout)
            self._send(self.settings.unit_request)
            self._await(question, lambda: exchange.unit or (polled and question.answers), self.settings.timeout)
        with self._lock:
            junk = any(isinstance(frame, Notice) and frame.kind is Kind.JUNK for frame in question.answers)
            if exchange.unit or junk:
                exchange.write_off(question)
            if question.turn == self.turn:
                if exchange.unit or not junk:  # junk settles nothing, so the next reading asks again
                    self._tells_unit = bool(self._tells_unit or exchange.unit)
                if self._tells_unit and question.answers:  # so these were no answers, but presses of the button
                    exchange.inbox.extendleft(reversed(question.answers))
                    exchange.frozen = True
            return exchange.unit, not exchange.unit and (junk or bool(self._tells_unit))

    def _catch_up(self) -> None:
        with suppress(InstrumentError):  # the next wait meets the same error
            deadline = time.monotonic() + _BACKLOG_TIME
            for _ in range(_BACKLOG):
                if not self._receive() or time.monotonic() > deadline:
                    break

    def _receive(self) -> bool:
        frames = self._connected().frames()
        self._exchange.sort(frames or [], self._decoder.pending)
        return frames is not None

    def _await(self, question: Question, done: Callable[[], object], seconds: float | None) -> bool:
        return self._wait(lambda: done() or question.turn != self.turn, seconds)

    def _wait(self, done: Callable[[], object], seconds: float | None) -> bool:
        def received() -> object:
            with self._lock:
                self._receive()
                return done()

        with self._closing_on_loss():
            return wait_until(received, seconds)

    def _send(self, text: str) -> None:
        with self._closing_on_loss():
            self._connected().send(text)

    @contextmanager
    def _closing_on_loss(self) -> Iterator[None]:
        try:
            yield
        except InstrumentError:
            self.close()  # a port left open makes the device come back under another name
            raise

    def _connected(self) -> Line:
        if self._line is None:
            raise lost(self.port)
        return self._line
