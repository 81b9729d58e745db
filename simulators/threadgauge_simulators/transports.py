"""The simulator's end of a cable. Nothing here waits, and nothing is served beyond this computer."""

import ctypes
import os
import shutil
import socket
import struct
import sys
import tempfile
import time
from abc import ABC, abstractmethod
from contextlib import suppress
from pathlib import Path
from typing import Any

from threadgauge_simulators.errors import SimulationError

_SO_ATTACH_FILTER = 26
_BPF_RETURN = 6


class Wires:
    """What the host has set on a serial port. Only RFC 2217 carries it."""

    baudrate, bytesize, parity, stopbits = 9600, 8, "N", 1
    rts = xonxoff = rtscts = break_condition = cts = dsr = ri = cd = False

    def __init__(self) -> None:
        self.pulses: list[float] = []  # how long DTR was low each time, in seconds
        self._dtr = False
        self._fell: float | None = None

    @property
    def dtr(self) -> bool:
        return self._dtr

    @dtr.setter
    def dtr(self, level: bool) -> None:
        if self._dtr and not level:
            self._fell = time.monotonic()
        elif level and not self._dtr and self._fell is not None:
            self.pulses.append(time.monotonic() - self._fell)
        self._dtr = level

    def reset_input_buffer(self) -> None:
        """There is no buffer to empty."""

    reset_output_buffer = reset_input_buffer


class Transport(ABC):
    """`port` stays the same when it is unplugged and plugged in again. What nobody is there to take is lost."""

    port: str
    wires: Wires | None = None

    @abstractmethod
    def plug(self) -> None: ...

    @abstractmethod
    def unplug(self) -> None: ...

    def lose_power(self) -> None:
        self.unplug()

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def read(self) -> bytes: ...

    @abstractmethod
    def write(self, data: bytes) -> None: ...


class Pty(Transport):
    """A pseudo-terminal behind a link, like a name under /dev/serial/by-id."""

    def __init__(self) -> None:
        if sys.platform == "win32":
            raise SimulationError("Windows has no pty. Use the transport socket.")
        self.port = str(Path(tempfile.mkdtemp(prefix="threadgauge-")) / "tty")
        self._ends: tuple[int, ...] = ()
        self.plug()

    def plug(self) -> None:
        if sys.platform != "win32" and not self._ends:
            import tty

            self._ends = ours, theirs = os.openpty()  # holding their end open too keeps ours readable
            tty.setraw(theirs)
            os.set_blocking(ours, False)
            Path(self.port).symlink_to(os.ttyname(theirs))

    def unplug(self) -> None:
        Path(self.port).unlink(missing_ok=True)
        for end in self._ends:
            os.close(end)
        self._ends = ()

    def close(self) -> None:
        self.unplug()
        shutil.rmtree(Path(self.port).parent, ignore_errors=True)

    def read(self) -> bytes:
        with suppress(OSError):
            return os.read(self._ends[0], 4096) if self._ends else b""
        return b""

    def write(self, data: bytes) -> None:
        with suppress(OSError):
            if self._ends:
                os.write(self._ends[0], data)


class Socket(Transport):
    """A device server on the loopback address. Like a serial port, it serves one program at a time."""

    scheme = "socket"

    def __init__(self, number: int) -> None:
        self._client: socket.socket | None = None
        self._forgotten: list[socket.socket] = []  # connections from before a loss of power
        try:
            self._server = _bind(number)
        except (OSError, OverflowError):
            self._server = _bind(0)
        self._number = self._server.getsockname()[1]
        self.port = f"{self.scheme}://127.0.0.1:{self._number}"
        self.plug()

    def plug(self) -> None:
        self._server.listen()

    def unplug(self) -> None:
        self._server.close()
        self._hang_up()
        self._server = _bind(self._number)  # keeps the number, and refuses callers until it listens

    def lose_power(self) -> None:
        if self._client:
            _deafen(self._client)
            self._forgotten.append(self._client)
            self._client = None
        self.unplug()

    def close(self) -> None:
        self._server.close()
        self._hang_up()
        for connection in self._forgotten:
            connection.close()

    def read(self) -> bytes:
        data = b""
        if self._client:
            try:
                if not (data := self._client.recv(4096)):
                    self._hang_up()
            except BlockingIOError:
                pass
            except OSError:
                self._hang_up()
        if not data:
            with suppress(OSError):
                caller, _ = self._server.accept()
                if self._client:
                    caller.close()
                else:
                    self._welcome(caller)
        return data

    def write(self, data: bytes) -> None:
        if self._client:
            with suppress(OSError):
                self._client.sendall(data)

    def _welcome(self, caller: socket.socket) -> None:
        caller.setblocking(False)
        caller.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._client = caller

    def _hang_up(self) -> None:
        if self._client:
            self._client.close()
        self._client = None


class Rfc2217(Socket):
    """A device server that also carries baud rate, parity and the control lines."""

    scheme = "rfc2217"

    def read(self) -> bytes:
        data = super().read()
        return b"".join(self._telnet.filter(data)) if data else b""

    def write(self, data: bytes) -> None:
        super().write(data.replace(b"\xff", b"\xff\xff"))

    def _welcome(self, caller: socket.socket) -> None:
        from types import SimpleNamespace

        from serial.rfc2217 import PortManager

        super()._welcome(caller)
        self.wires = Wires()
        manager: Any = PortManager
        self._telnet = manager(self.wires, SimpleNamespace(write=super().write))


def _deafen(connection: socket.socket) -> None:
    """Have Linux drop every packet for this connection. Other systems go on answering the host's keepalive probes."""
    if sys.platform == "linux":
        drop_all = ctypes.create_string_buffer(struct.pack("HBBI", _BPF_RETURN, 0, 0, 0))
        connection.setsockopt(socket.SOL_SOCKET, _SO_ATTACH_FILTER, struct.pack("HP", 1, ctypes.addressof(drop_all)))


def _bind(number: int) -> socket.socket:
    server = socket.socket()
    try:
        if sys.platform != "win32":
            server.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        server.bind(("127.0.0.1", number))
    except (OSError, OverflowError):
        server.close()
        raise
    server.setblocking(False)
    return server


def make_transport(name: str, tcp_port: int) -> Transport:
    """`tcp_port` is a wish: if it is 0 or taken, a free one is used."""
    if name not in ("socket", "pty", "rfc2217"):
        raise SimulationError(f"There is no transport {name!r}. Use socket, pty or rfc2217.")
    return Pty() if name == "pty" else (Socket if name == "socket" else Rfc2217)(tcp_port)
