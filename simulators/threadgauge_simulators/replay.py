"""Plays back the traffic that `threadgauge read --capture` saved, byte for byte and with its pauses."""

import json
from collections import deque
from pathlib import Path

from threadgauge_simulators.errors import SimulationError
from threadgauge_simulators.server import Server

_LONGEST_PAUSE = 2.0  # seconds; enough to repeat a timeout


class Replay(Server):
    """`press` plays what the instrument sent unasked, up to the host's next request. Each request plays its answer."""

    def __init__(self, capture: Path | str, transport: str = "socket", *, tcp_port: int = 0) -> None:
        self._script: deque[tuple[bool, float, bytes]] = deque()  # from the host?, pause before it, bytes
        try:
            header, *entries = map(json.loads, Path(capture).read_text(encoding="utf-8").splitlines())
            self.driver, before = str(header["driver"]), float(header["at"])
            for entry in entries:
                pause, before = min(max(entry["at"] - before, 0), _LONGEST_PAUSE), entry["at"]
                text = entry["sent"] if "sent" in entry else entry["received"]
                self._script.append(("sent" in entry, pause, text.encode("latin-1")))
        except OSError as error:
            raise SimulationError(f"{capture} cannot be read: {error.strerror}. Check its name.") from error
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise SimulationError(f"{capture} is not a capture. Make one with `read --capture FILE`.") from error
        self._unanswered = 0  # bytes from the host
        super().__init__(transport, tcp_port)

    @property
    def finished(self) -> bool:
        return not self._script and not self._outbox

    def press(self) -> None:
        """Play on. A request that the host has not repeated is skipped."""
        with self._lock:
            self._attend()
            if self._script and self._script[0][0]:
                self._script.popleft()
            self._play()

    def _act(self, heard: bytes) -> None:
        wires = self._transport.wires
        self._unanswered += len(heard)
        if wires and wires.pulses:
            self._unanswered += 1
            wires.pulses.pop()
        while self._script and self._script[0][0] and self._unanswered >= (size := len(self._script[0][2]) or 1):
            self._unanswered -= size
            self._script.popleft()
            self._play()

    def _play(self) -> None:
        while self._script and not self._script[0][0]:
            _, pause, data = self._script.popleft()
            self.send(data, after=pause)
