"""Gauges behind a protocol on a port, with the faults of real ones on demand."""

import random
import re
import time
from collections import deque
from collections.abc import Mapping
from decimal import Decimal
from enum import StrEnum

from threadgauge_simulators.errors import SimulationError
from threadgauge_simulators.protocols import PROTOCOLS, Protocol
from threadgauge_simulators.server import Server
from threadgauge_simulators.tools import Caliper, Gauge, Part, Rig, ThreadMicrometer

_DRIFT = 0.0005  # mm with each measurement
_BOUNCE = 0.35  # seconds between the two frames of a doubled press
_NOISE = bytes([*range(1, 10), *range(0x80, 0x100)])


class Fault(StrEnum):
    """The last three last until they are undone. Each of the others spoils one frame."""

    SPLIT = "split"  # arrives in pieces
    CUT = "cut"  # breaks off
    JUNK = "junk"  # comes behind a line of noise
    FLOOD = "flood"  # is glued to more noise than any frame is long
    LOST_DIGIT = "lost-digit"
    WRONG_DIGIT = "wrong-digit"
    ERROR = "error"  # the protocol's error frame comes instead
    DELAY = "delay"  # comes `Simulator.delay` seconds late
    SILENCE = "silence"
    DOUBLE = "double"  # comes again `Simulator.bounce` seconds later, one digit higher
    UNIT_SWITCH = "unit-switch"  # inject it again to switch back
    DRIFT = "drift"  # inject it again to stop it
    UNPLUG = "unplug"  # until `replug`


class Simulator(Server):
    """One gauge, or several by channel number, behind the protocol that `driver` reads.

    `driver` is a key of PROTOCOLS, or an `unknown_line`. Open `port` with pyserial.
    Where a method takes a channel, the default is the first.
    """

    def __init__(
        self,
        driver: str | Protocol,
        gauges: Gauge | Mapping[int, Gauge],
        transport: str = "socket",
        *,
        seed: int = 0,
        tcp_port: int = 0,
    ) -> None:
        if isinstance(driver, str) and driver not in PROTOCOLS:
            raise SimulationError(f"There is no simulator for {driver!r}. Use one of {', '.join(PROTOCOLS)}.")
        self.protocol = PROTOCOLS[driver] if isinstance(driver, str) else driver
        self.gauges = dict(gauges) if isinstance(gauges, Mapping) else {1: gauges}
        if not self.gauges or not set(self.gauges) <= set(self.protocol.channels):
            numbers = self.protocol.channels
            room = "one tool, on channel 1" if len(numbers) == 1 else f"tools on channels {numbers[0]} to {numbers[-1]}"
            name = driver if isinstance(driver, str) else "This instrument"
            raise SimulationError(f"{name} takes {room}. For more, use mitutoyo-mux or mitutoyo-uwave.")
        self.delay = 2.0
        self.bounce = _BOUNCE
        self.period = self.protocol.period
        self._first = next(iter(self.gauges))
        self._faults: deque[Fault] = deque()
        self._random = random.Random(seed)
        self._commands = ""
        self._held: Decimal | None = None  # what a frozen display shows
        self._streamed_at = 0.0
        super().__init__(transport, tcp_port)

    def place(self, part: Part) -> None:
        """Put a part into every tool."""
        with self._lock:
            for gauge in self.gauges.values():
                if isinstance(gauge, Rig | ThreadMicrometer | Caliper):
                    gauge.place(part)

    def press(self, channel: int | None = None) -> None:
        """Press a gauge's data button."""
        with self._lock:
            self._attend()  # takes the call of a host that has only just connected
            channel = self._channel(channel)
            registers = not self._faults or self._faults[0] is not Fault.SILENCE
            self._send_reading(channel)
            if self.protocol.holds and registers and self._held is None:
                self._held = self.gauges[channel].display()

    @property
    def holding(self) -> bool:
        """Whether the button has frozen the display, and no request has come since."""
        with self._lock:
            self._attend()
            return self._held is not None

    def stream(self, period: float) -> None:
        """Send the first gauge's display every so many seconds, with nobody at the button. 0 ends that."""
        with self._lock:
            self.period = period

    def cancel(self, channel: int | None = None) -> None:
        """Hold a U-WAVE transmitter's button, which withdraws its last reading."""
        if not self.protocol.cancel:
            raise SimulationError("Only mitutoyo-uwave can cancel a reading.")
        self.send(self.protocol.cancel.format(self._channel(channel)).encode())

    def inject(self, fault: Fault | str, channel: int | None = None) -> None:
        """Cause a fault. Those that spoil one frame wait in turn for the next frames, on any channel."""
        if fault not in list(Fault):
            raise SimulationError(f"There is no fault {fault!r}. Use one of {', '.join(Fault)}.")
        with self._lock:
            gauge = self.gauges[self._channel(channel)]
            if fault == Fault.UNIT_SWITCH:
                gauge.unit = "in" if gauge.unit == "mm" else "mm"
            elif fault == Fault.DRIFT:
                gauge.drift = 0 if gauge.drift else _DRIFT
            elif fault == Fault.UNPLUG:
                self.unplug()
            else:
                self._faults.append(Fault(fault))

    def _channel(self, channel: int | None) -> int:
        if channel is not None and channel not in self.gauges:
            raise SimulationError(f"No gauge is on channel {channel}. Use {', '.join(map(str, self.gauges))}.")
        return self._first if channel is None else channel

    def _act(self, heard: bytes) -> None:
        protocol, wires = self.protocol, self._transport.wires
        while wires and wires.pulses:
            if 0 < protocol.pulse <= wires.pulses.pop():
                self._send_reading(self._first)
        overdue = time.monotonic() - self._streamed_at - self.period
        if self.period and overdue >= 0 and not self._outbox:
            self._streamed_at = time.monotonic() - overdue % self.period
            self._send_reading(self._first)
        if not heard or not protocol.request or (wires and wires.baudrate != protocol.line[0]):
            return
        self._commands = (self._commands + heard.decode("latin-1"))[-4096:]
        while match := re.search(rf"UNI\?\r|{protocol.request}", self._commands):
            self._commands = self._commands[match.end() :]
            if match[0] != "UNI?\r":
                releases, self._held = self._held is not None, None
                self._send_reading(int(match[1]) if match.lastindex else self._first, spoilable=not releases)
            elif protocol.unit_reply:
                self.send((self.gauges[self._first].unit.upper() + protocol.unit_reply).encode())

    def _send_reading(self, channel: int, spoilable: bool = True) -> None:
        fault = self._faults.popleft() if self._faults and spoilable else None
        gauge = self.gauges.get(channel)
        if gauge is None or fault is Fault.ERROR:
            self.send(self.protocol.error.format(channel).encode())
            return
        shown = gauge.display() if self._held is None else self._held
        frame = self.protocol.reading(channel, shown, gauge.unit).encode()
        body = frame.rstrip(b"\r\n")
        match fault:
            case Fault.SPLIT:
                at = self._random.randrange(1, len(frame))
                self.send(frame[:at])
                self.send(frame[at:], after=0.003)
            case Fault.CUT:
                self.send(body[: self._random.randrange(1, len(body))])
            case Fault.JUNK:
                self.send(self._noise(12) + frame[len(body) :] + frame)
            case Fault.FLOOD:
                self.send(self._noise(1000) + frame)
            case Fault.LOST_DIGIT | Fault.WRONG_DIGIT:
                number = re.search(rb"[0-9]*\.[0-9]+|(?<=FFFF.)[0-9]{6}", frame)
                assert number
                at = self._random.choice([at for at in range(*number.span()) if frame[at : at + 1] != b"."])
                digit = b"%d" % ((frame[at] - ord("0") + self._random.randrange(1, 10)) % 10)
                self.send(frame[:at] + (digit if fault is Fault.WRONG_DIGIT else b"") + frame[at + 1 :])
            case Fault.DELAY:
                self.send(frame, after=self.delay)
            case Fault.DOUBLE:
                step = Decimal(1).scaleb(int(shown.as_tuple().exponent))
                self.send(frame)
                self.send(self.protocol.reading(channel, shown + step, gauge.unit).encode(), after=self.bounce)
            case None:
                self.send(frame)

    def _noise(self, count: int) -> bytes:
        return bytes(self._random.choices(_NOISE, k=count))

    def _as_received(self, data: bytes) -> bytes:
        """What the host makes of the bytes, given its line settings and the power that it gives the cable."""
        if (wires := self._transport.wires) is None:
            return data
        baud, bits = self.protocol.line
        if any(
            need not in (None, level) for need, level in zip(self.protocol.power, (wires.dtr, wires.rts), strict=True)
        ):
            return b""
        if wires.baudrate != baud:
            return self._noise(len(data))
        if (bits, wires.bytesize) == (7, 8):  # the even parity bit is read as the eighth
            return bytes(byte | byte.bit_count() % 2 << 7 for byte in data)
        return data
