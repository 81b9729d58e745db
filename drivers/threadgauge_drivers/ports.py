"""Finding ports, opening them, and saying what to do when that fails."""

import errno
import os
import re
import socket
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import serial
from serial.tools.list_ports import comports

from threadgauge_drivers.driver import Settings
from threadgauge_drivers.errors import InstrumentError, SetupError

if sys.platform == "win32":
    PORT_ERRORS: tuple[type[Exception], ...] = (OSError,)
else:
    import termios

    PORT_ERRORS: tuple[type[Exception], ...] = (OSError, termios.error)

_ADAPTER = "serial adapter: says nothing about the gauge"
_KNOWN = {
    "0fe7:4001": "Mitutoyo USB-ITN: driver mitutoyo-mux",
    "0fe7:2002": "Mitutoyo U-WAVE-R: driver mitutoyo-uwave",
    "2458:0001": "Sylvac Bluetooth dongle: no driver can read it",
    "1d88": "Mahr",
    "0403:6001": f"FTDI {_ADAPTER}",
    "1a86:7523": f"CH340 {_ADAPTER}",
    "10c4:ea60": f"CP210x {_ADAPTER}",
    "067b:2303": f"PL2303 {_ADAPTER}",
}
_GONE = "was unplugged, or has stopped responding. Unplug it and plug it in again."
_WINDOWS = {
    31: "does not work: Windows reports error 31, a device that is not functioning. Unplug it and plug it in again. "
    "Some CH340 adapters fail so with version 3.8 of their driver: install an older one, or use another adapter.",
    22: _GONE,
    121: "does not respond: Windows reports error 121. If it is a Bluetooth port, switch the instrument on.",
    433: _GONE,
    1167: _GONE,
}


@dataclass(frozen=True)
class PortInfo:
    """A serial port as the operating system lists it."""

    port: str
    description: str = ""
    usb_id: str = ""  # vendor:product
    usb_serial: str = ""
    hint: str = ""  # what the USB id tells
    usb_location: str = ""  # the computer's socket, and after a colon the device's interface: 1-2.3:1.0


def list_ports() -> list[PortInfo]:
    """The serial ports of this computer. None is opened."""
    found = []
    for port in sorted(comports()):
        usb_id = "" if port.vid is None or port.pid is None else f"{port.vid:04x}:{port.pid:04x}"
        description = "" if port.description == "n/a" else port.description
        hint = _KNOWN.get(usb_id) or _KNOWN.get(usb_id[:4], "")
        found.append(PortInfo(port.device, description, usb_id, port.serial_number or "", hint, port.location or ""))
    return found


def is_pty(port: str) -> bool:
    """Whether the port is a pseudo-terminal, which has neither parity nor control lines."""
    return re.fullmatch(r"/dev/(pts/|ttys)[0-9]+", os.path.realpath(port)) is not None


def open_port(name: str, settings: Settings) -> serial.Serial:
    """Open a device or a pyserial URL for reads that never wait, with the control lines already at rest."""
    try:
        port = serial.serial_for_url(name, do_not_open=True, timeout=0, exclusive=True)
        port.baudrate, port.stopbits = settings.baud, settings.stop_bits
        if not is_pty(name):  # a pty has no parity, and refuses to be asked for it twice
            port.bytesize, port.parity = settings.bits, settings.parity
        if not name.lower().startswith("rfc2217:"):
            port.write_timeout = settings.timeout
        port.dtr, port.rts = settings.dtr, settings.rts
        port.open()
    except ValueError as error:
        raise SetupError(
            f"{name!r} cannot be opened at {settings.line}: {error}. "
            "A port looks like COM3, /dev/ttyUSB0, socket://HOST:PORT or rfc2217://HOST:PORT."
        ) from error
    except PORT_ERRORS as error:
        raise InstrumentError(_explain(name, settings, error)) from error
    if settings.keepalive and isinstance(connection := getattr(port, "_socket", None), socket.socket):
        _keep_alive(connection, settings.keepalive)
    return port


def _keep_alive(connection: socket.socket, idle: int) -> None:
    """A device server that loses power says no goodbye. Only a probe finds that out, and pyserial asks for none."""
    wishes = {
        "TCP_KEEPIDLE": idle,
        "TCP_KEEPALIVE": idle,  # its name on macOS
        "TCP_KEEPINTVL": 1,
        "TCP_KEEPCNT": idle,
        "TCP_USER_TIMEOUT": 2000 * idle,  # milliseconds; no probe is sent while a request is unacknowledged
    }
    with suppress(OSError):
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    for name, value in wishes.items():
        with suppress(AttributeError, OSError):
            connection.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)


def close_port(port: serial.Serial) -> None:
    with suppress(*PORT_ERRORS):
        port.close()


def lost(name: str) -> InstrumentError:
    return InstrumentError(f"The connection to {name} was lost. Check the cable, and that no other program uses it.")


def _explain(name: str, settings: Settings, error: Exception) -> str:
    number, text = error.args[0] if error.args else None, str(error)
    if "://" in name:
        return _explain_url(name, error)
    if advice := _WINDOWS.get(_windows_error(text)):
        return f"{name} {advice}"
    if number in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in text:  # Windows denies access to a busy port
        return f"{name} is busy. Close the other program that uses it, or the other threadgauge window."
    if number == errno.EACCES:
        return f"You may not use {name}. {_permission(name)}"
    if number in (errno.ENOENT, errno.ENODEV, errno.ENXIO) or "FileNotFoundError" in text:
        present = ", ".join(info.port for info in list_ports()) or "none"
        return f"There is no port {name}. Plug the cable in, or choose another port (present: {present})."
    if number == errno.EINVAL or "Cannot configure" in text:
        return f"{name} refuses the line settings {settings.line}. Some adapters lack 7 bits or parity: try another."
    return f"{name} cannot be used as a serial port ({text}). Check its name."


def _windows_error(text: str) -> int:
    """pyserial keeps only the text of the error. Windows words it in the user's language, but ends it in its number."""
    found = re.search(r", None, ([0-9]+)\)", text)
    return int(found[1]) if found else 0


def _explain_url(name: str, error: Exception) -> str:
    if "support RFC2217" in str(error):
        plain = "socket://" + name.partition("://")[2].partition("?")[0]
        return (
            f"The server at {name} answers, but speaks no RFC 2217. Use {plain}, or switch RFC 2217 on in the server."
        )
    if isinstance(error.__context__, socket.gaierror):
        return f"The host in {name} is not known on this network. Check its spelling, or use its IP address."
    if isinstance(error.__context__, TypeError | serial.SerialException):
        return f"{name} is not a whole address. Write it as socket://HOST:PORT or rfc2217://HOST:PORT."
    if not str(error).startswith("Could not open port"):
        return (
            f"The server at {name} answers, but hung up or did not take the line settings ({error}). Close any other "
            "program that uses it, and check that it is set to RFC 2217."
        )
    return f"Nothing answers at {name}. Check the address and port, and start its device server or simulator."


def _permission(name: str) -> str:
    if sys.platform != "win32":
        with suppress(OSError, KeyError):
            group = Path(name).group()
            if group != "root":
                return f"It belongs to the group {group}: run `sudo usermod -aG {group} $USER`, then log in again."
    return "Ask your administrator for access."
