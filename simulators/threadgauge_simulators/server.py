"""What every simulated device does: hold a port, hear what the host sends, and send bytes in order and on time."""

import threading
import time
from abc import ABC, abstractmethod
from collections import deque
from typing import Self

from threadgauge_simulators.transports import make_transport


class Server(ABC):
    """Serves from the moment that it is made, until `close`. Any thread may call its methods."""

    def __init__(self, transport: str, tcp_port: int) -> None:
        self.received = b""  # the last 4096 bytes from the host
        self._transport = make_transport(transport, tcp_port)
        self.port = self._transport.port
        self._lock = threading.RLock()
        self._outbox: deque[tuple[float, bytes]] = deque()
        self._closed = threading.Event()
        self._active_at = time.monotonic()
        self._thread = threading.Thread(target=self._serve, name=f"simulator {self.port}", daemon=True)
        self._thread.start()

    def send(self, data: bytes, after: float = 0) -> None:
        """Send any bytes, `after` seconds behind whatever is still waiting to go."""
        with self._lock:
            start = max(time.monotonic(), self._outbox[-1][0] if self._outbox else 0)
            self._outbox.append((start + after, data))
            self._send_due()

    def drain(self) -> None:
        """Wait until everything has been sent, and the host has had a moment to take it."""
        while self._outbox and not self._closed.is_set():
            time.sleep(0.01)
        time.sleep(0.1)

    def unplug(self) -> None:
        with self._lock:
            self._outbox.clear()
            self._transport.unplug()

    def lose_power(self) -> None:
        """Until `replug`. A device server says no goodbye, so the host is left with a half-open connection."""
        with self._lock:
            self._outbox.clear()
            self._transport.lose_power()

    def replug(self) -> None:
        with self._lock:
            self._transport.plug()

    def close(self) -> None:
        self._closed.set()
        self._thread.join()
        with self._lock:
            self._transport.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @abstractmethod
    def _act(self, heard: bytes) -> None:
        """Called again and again, with whatever the host has sent since."""

    def _as_received(self, data: bytes) -> bytes:
        return data

    def _serve(self) -> None:
        while not self._closed.wait(min(0.01, 0.0002 + (time.monotonic() - self._active_at) / 4)):
            self._attend()

    def _attend(self) -> None:
        with self._lock:
            if heard := self._transport.read():
                self.received = (self.received + heard)[-4096:]
                self._active_at = time.monotonic()
            self._act(heard)
            self._send_due()

    def _send_due(self) -> None:
        while self._outbox and self._outbox[0][0] <= time.monotonic():
            self._transport.write(self._as_received(self._outbox.popleft()[1]))
            self._active_at = time.monotonic()
