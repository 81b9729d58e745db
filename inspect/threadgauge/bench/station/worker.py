"""The thread that looks after one port of a station."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable
from datetime import UTC, datetime, timedelta

from threadgauge.bench.machine.frames import Cancelled, Frame, Link, Measured, Press, Streamed, Trouble
from threadgauge.bench.station.cadence import Cadence
from threadgauge.bench.station.setup import RETRY, instrument_for, length_of
from threadgauge.local.sources import Source
from threadgauge.metrology.readings import Reading
from threadgauge_drivers import Instrument, InstrumentError, Kind, Notice, SetupError, Value

_TROUBLES_IN_A_ROW = 20  # after so many, one a second is enough
_REMINDER = 5.0  # seconds between the reports of a stream
_PRESSES_WITHOUT_A_VALUE = ("no_data", "gauge_silent", "reading_lost", "unknown_unit")  # codes of notices
_STREAMS = (
    "STOPPED: it sends by itself, with no press, so no more of its frames are used. Switch its continuous output "
    "off, or take each reading with Enter. To keep it so, set it up again (F9)."
)


class Worker(threading.Thread):
    """Keeps one source connected, and turns what it sends into the bench's events."""

    def __init__(self, source: Source, on_event: Callable[[Frame], None]) -> None:
        super().__init__(name=f"instrument {source.name}", daemon=True)
        self.source = source
        self._on_event = on_event
        self._channels = {channel.number: channel for channel in source.channels}
        self._requests: deque[tuple[int | None, int]] = deque()  # channel and turn
        self._doubted: deque[tuple[Measured, Value]] = deque(maxlen=100)
        self._pressed: deque[tuple[float, datetime]] = deque(maxlen=1000)  # each press's arrival, by either clock
        self._wake = threading.Event()
        self._stopping = threading.Event()
        self._link = Link(source.name, False, "")
        self._troubles = 0
        self._troubled_at = 0.0
        self._reminded_at: float | None = None
        self._instrument: Instrument | None = None
        self._bad_setup = ""
        try:
            self._instrument = instrument_for(source)
        except SetupError as error:
            self._bad_setup = str(error)

    def stop(self) -> None:
        self._stopping.set()
        self.discard()
        self._wake.set()

    def request(self, channel: int | None, turn: int) -> None:
        if (channel, turn) not in self._requests.copy():
            self._requests.append((channel, turn))
        self._wake.set()

    def discard(self) -> None:
        self._troubles = 0
        if self._instrument:
            self._instrument.discard()

    def confirm(self, measured: Measured) -> None:
        for doubted, value in self._doubted.copy():
            if self._instrument and doubted == measured:
                self._instrument.confirm(value)

    def run(self) -> None:
        while not self._stopping.is_set():
            try:
                if self._instrument is None:
                    raise SetupError(self._bad_setup)
                with self._instrument as instrument:
                    instrument.runs_free = False
                    instrument.release()
                    how = " It runs free, so readings are taken on request." if instrument.runs_free else ""
                    self._set_link(True, f"Connected on {instrument.port}.{how}")
                    self._serve(instrument)
            except Exception as error:  # also a fault in another package's driver, which must not end the thread
                foreseen = isinstance(error, InstrumentError | SetupError)
                message = str(error) if foreseen else f"The driver {self.source.driver} failed ({error!r}). Report it."
                self._set_link(False, message)
                self._wake.wait(RETRY)
                self._wake.clear()
                if self._requests:
                    self._requests.clear()
                    self._emit(Trouble(self.source.name, message))

    def _serve(self, instrument: Instrument) -> None:
        cadence = Cadence[Value | Notice](instrument.settings.quiet)
        try:
            self._attend(instrument, cadence)
        except InstrumentError:
            if cadence.undecided:
                self._trouble("What it sent just before the connection was lost was not used. Measure again.", "")
            raise

    def _attend(self, instrument: Instrument, cadence: Cadence[Value | Notice]) -> None:
        active_at = time.monotonic()
        while not self._stopping.is_set():
            self._wake.clear()
            looked_at = time.monotonic()
            if (frame := instrument.hear(0)) is not None:
                if not instrument.settings.runs_free:
                    self._time(instrument, cadence, frame)
                    self._let_through(instrument, cadence, frame.at if isinstance(frame, Value) else 0)
                active_at = time.monotonic()
                continue
            self._let_through(instrument, cadence, looked_at)
            if self._requests and not cadence.undecided:
                self._poll(instrument, *self._requests[0])
                self._requests.popleft()
                active_at = time.monotonic()
                cadence.busy(active_at)
            else:
                instrument.rest(min(0.01, 0.0002 + (time.monotonic() - active_at) / 4))

    def _time(self, instrument: Instrument, cadence: Cadence[Value | Notice], frame: Value | Notice) -> None:
        """Note when an unasked frame came, and stop the bench if that shows a stream."""
        if isinstance(frame, Value):
            cadence.reading(frame, frame.channel, frame.raw, frame.at)
        elif frame.code in ("late", "stale"):
            cadence.reading(frame, frame.channel, frame.raw, time.monotonic())
        else:
            cadence.other(frame)
        if not cadence.streaming:
            return
        slipped: tuple[datetime, ...] = ()
        if not instrument.runs_free:
            instrument.runs_free, self._reminded_at = True, None
            slipped = tuple(at for arrived, at in self._pressed if arrived >= cadence.began)
            self._pressed.clear()
        if self._reminded_at is None or time.monotonic() > self._reminded_at + _REMINDER:
            self._reminded_at = time.monotonic()
            self._emit(Trouble(self.source.name, _STREAMS, frame.raw.decode("latin-1")))
        if slipped:
            self._emit(Streamed(self.source.name, slipped))

    def _let_through(self, instrument: Instrument, cadence: Cadence[Value | Notice], heard_until: float) -> None:
        """Pass on what has proved to be no stream. Silence counts only as far as the port has been read."""
        frames = cadence.due(heard_until)
        instrument.runs_free = cadence.streaming
        for frame in frames:
            measured = self._pass_on(instrument, instrument.accept(frame) if isinstance(frame, Value) else frame)
            if isinstance(frame, Value) and measured and measured.reading.at:
                self._pressed.append((frame.at, measured.reading.at))

    def _poll(self, instrument: Instrument, channel: int | None, turn: int) -> None:
        if turn != instrument.turn:
            return
        try:
            frame = instrument.poll(channel)
        except (InstrumentError, SetupError) as error:
            if not instrument.is_open:
                raise
            frame = Notice("silence", str(error))
        self._requests[0] = (None, -1)  # answered: from here on, the same request is a new one
        if turn == instrument.turn:
            self._troubles, self._reminded_at = 0, math.inf  # whoever asks for readings needs no reminder
            self._pass_on(instrument, frame)

    def _pass_on(self, instrument: Instrument, frame: Value | Notice) -> Measured | None:
        name, raw = self.source.name, frame.raw.decode("latin-1")
        channel = self._channels.get(frame.channel) or self._channels.get(None)
        if isinstance(frame, Notice):
            if frame.kind is Kind.CANCEL:
                if channel:
                    self._emit(Cancelled(name, frame.channel))
            elif frame.kind is not Kind.STATUS:
                missed = Press(frame.channel, datetime.now(UTC)) if frame.code == "stale" else None
                failed = Press(frame.channel, None) if frame.code in _PRESSES_WITHOUT_A_VALUE else None
                self._trouble(str(frame), raw, missed, failed)
        elif channel is None:
            which = "without a number" if frame.channel is None else frame.channel
            self._trouble(f"A reading was not used, because the set-up has no channel {which}. Add one.", raw)
        elif frame.turn != instrument.turn:
            missed = Press(frame.channel, _time_of(frame))
            self._trouble("A reading sent before this step began was not used. Measure again.", raw, missed)
        else:
            value, unit = length_of(frame)
            reading = Reading(value, unit, raw, _time_of(frame), name, channel.equipment, self.source.simulated)
            measured = Measured(name, frame.channel, channel.tool, reading, frame.doubt, frame.turn)
            if frame.doubt:
                self._doubted.append((measured, frame))
            self._troubles = 0
            self._emit(measured)
            return measured
        return None

    def _trouble(self, message: str, raw: str, missed: Press | None = None, failed: Press | None = None) -> None:
        self._troubles += 1
        if self._troubles <= _TROUBLES_IN_A_ROW or time.monotonic() > self._troubled_at + 1:
            self._troubled_at = time.monotonic()
            self._emit(Trouble(self.source.name, message, raw, missed, failed))

    def _set_link(self, up: bool, message: str) -> None:
        if (link := Link(self.source.name, up, message)) != self._link:
            self._link = link
            self._emit(link)

    def _emit(self, event: Frame) -> None:
        if not self._stopping.is_set():
            self._on_event(event)


def _time_of(frame: Value) -> datetime:
    return datetime.now(UTC) - timedelta(seconds=time.monotonic() - frame.at)
