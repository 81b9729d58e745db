"""Finding ports, opening them, and saying what to do when that fails."""

import errno
import os
import re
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


@dataclass(frozen=True)
class PortInfo:
    port: str
    description: str = ""
    usb_id: str = ""  # vendor:product
    usb_serial: str = ""
    hint: str = ""  # what the USB id tells


def list_ports() -> list[PortInfo]:
    """The serial ports of this computer. None is opened."""
    found = []
    for port in sorted(comports()):
        usb_id = "" if port.vid is None or port.pid is None else f"{port.vid:04x}:{port.pid:04x}"
        description = "" if port.description == "n/a" else port.description
        hint = _KNOWN.get(usb_id) or _KNOWN.get(usb_id[:4], "")
        found.append(PortInfo(port.device, description, usb_id, port.serial_number or "", hint))
    return found


def locate(port: str, usb_serial: str) -> str:
    """The present name of a USB device. Another device that has taken its old name is never chosen."""
    if not usb_serial:
        return port
    names = [info.port for info in list_ports() if info.usb_serial == usb_serial]
    if port in names or os.path.realpath(port) in names:
        return port
    if len(names) == 1:
        return names[0]
    if names:
        raise InstrumentError(f"{' and '.join(names)} share the USB serial number {usb_serial}. Choose the port again.")
    raise InstrumentError(f"The USB device {usb_serial}, last on {port}, is not connected. Plug it in.")


def is_pty(port: str) -> bool:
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
    return port


def close_port(port: serial.Serial) -> None:
    with suppress(*PORT_ERRORS):
        port.close()


def lost(name: str) -> InstrumentError:
    return InstrumentError(f"The connection to {name} was lost. Check the cable, and that no other program uses it.")


def _explain(name: str, settings: Settings, error: Exception) -> str:
    number, text = error.args[0] if error.args else None, str(error)
    if "://" in name:
        return f"Nothing answers at {name}. Check the address and port, and start its device server or simulator."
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


def _permission(name: str) -> str:
    if sys.platform != "win32":
        with suppress(OSError, KeyError):
            group = Path(name).group()
            if group != "root":
                return f"It belongs to the group {group}: run `sudo usermod -aG {group} $USER`, then log in again."
    return "Ask your administrator for access."
