"""Finding a USB device again when its port's name has changed, and never taking another one for it."""

import os
import re
from dataclasses import dataclass, replace
from typing import Self

from threadgauge_drivers import ports
from threadgauge_drivers.errors import InstrumentError
from threadgauge_drivers.ports import PortInfo

_FACTORY_SERIAL = re.compile(r"0*1?|0?1234567?8?9?")  # as chips leave the factory, like the CP2102's 0001


@dataclass(frozen=True)
class UsbDevice:
    """What tells a device from the others. An empty field is not known."""

    serial: str = ""
    usb_id: str = ""  # vendor:product
    interface: str = ""  # which port of an adapter that has several
    socket: str = ""  # where it is plugged in; kept only if the rest does not tell it from its like

    @classmethod
    def on(cls, port: str) -> Self:
        """The device that has this name at present. Empty for a port that is not on USB."""
        present = ports.list_ports()
        for info in present:
            if _is_named(info, port):
                return cls()._completed(info, present)
        return cls()

    def find(self, port: str) -> tuple[str, Self]:
        """The present name of the device last seen on `port`, and all that is known of it now."""
        if not (self.serial or self.socket):
            return port, self
        present = ports.list_ports()
        alike = [info for info in present if self._fits(info)]
        if self.socket:
            chosen = [info for info in alike if _socket(info) == self.socket]
        elif len(alike) > 1 or _FACTORY_SERIAL.fullmatch(self.serial):
            chosen = [info for info in alike if _is_named(info, port)]
        else:
            chosen = alike
        if len(chosen) == 1:
            name = port if _is_named(chosen[0], port) else chosen[0].port
            return name, self._completed(chosen[0], present)
        device = f"The USB device {self.serial or self.usb_id}, last on {port},"
        if not alike:
            raise InstrumentError(f"{device} is not connected. Plug it in.")
        raise InstrumentError(
            f"{device} cannot be told from others that share its identity ({', '.join(info.port for info in alike)}). "
            "Plug it into the socket that it had, or choose its port again."
        )

    def _fits(self, info: PortInfo) -> bool:
        same_interface = not (self.interface and _interface(info)) or self.interface == _interface(info)
        return info.usb_serial == self.serial and self.usb_id in ("", info.usb_id) and same_interface

    def _completed(self, info: PortInfo, present: list[PortInfo]) -> Self:
        device = replace(self, serial=info.usb_serial, usb_id=info.usb_id, interface=_interface(info))
        has_twin = bool(info.usb_id or info.usb_serial) and sum(map(device._fits, present)) > 1
        if has_twin or (info.usb_serial and _FACTORY_SERIAL.fullmatch(info.usb_serial)):
            return replace(device, socket=_socket(info))
        return device


def _is_named(info: PortInfo, port: str) -> bool:
    return info.port in (port, os.path.realpath(port))


def _socket(info: PortInfo) -> str:
    """Where the system does not tell, as with FTDI's driver for Windows, the port's name stands for it."""
    return info.usb_location.partition(":")[0] or info.port


def _interface(info: PortInfo) -> str:
    return info.usb_location.partition(":")[2].rpartition(".")[2]
