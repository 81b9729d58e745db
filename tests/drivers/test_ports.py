"""Opening ports: line settings, control lines, USB identity, and messages that say what to do."""

import errno
import sys
from decimal import Decimal
from types import SimpleNamespace

import pytest
import serial
from serial.tools.list_ports_common import ListPortInfo

from threadgauge_drivers import (
    Instrument,
    InstrumentError,
    SetupError,
    UsbDevice,
    driver_names,
    find_driver,
    list_ports,
    ports,
)
from threadgauge_simulators import Gauge, Simulator

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:serial.rfc2217")
posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pty")


def showing(length):
    gauge = Gauge()
    gauge.measure(length)
    return gauge


def usb(device, number, vid=0x0FE7, pid=0x2002, location=None):
    info = ListPortInfo(device, skip_link_detection=True)
    info.vid, info.pid, info.serial_number, info.location = vid, pid, number, location
    return info


@pytest.mark.parametrize(
    ("driver", "line"),
    [
        ("mitutoyo-mux", "9600 8N1"),
        ("mitutoyo-uwave", "57600 8N1"),
        ("mux-mw", "9600 8N1"),
        ("opto-rs", "4800 7E2"),
        ("mahr-millimar", "9600 7E2"),
        ("heidenhain-nd", "9600 7E2"),
        ("starrett", "9600 8N1"),
    ],
)
def test_line_settings_are_the_manuals(driver, line):
    assert find_driver(driver).settings.line == line


def test_a_duplex_cable_gets_its_parity_and_its_power():
    with (
        Simulator("opto-rs", showing(10.325), "rfc2217") as simulator,
        Instrument(simulator.port, "opto-rs", options={"timeout": 30}) as instrument,
    ):
        value = instrument.poll()
        wires = simulator._transport.wires
        assert (wires.baudrate, wires.bytesize, wires.parity, wires.stopbits) == (4800, 7, "E", 2)
        assert (wires.dtr, wires.rts) == (True, False)
    assert (value.value, value.unit) == (Decimal("10.325"), "mm")


def test_a_cable_without_power_is_silent():
    with (
        Simulator("opto-rs", Gauge(), "rfc2217") as simulator,
        Instrument(simulator.port, "opto-rs", options={"rts": "high", "timeout": 0.1, "settle": 0}) as instrument,
        pytest.raises(InstrumentError, match="powers the cable"),
    ):
        instrument.poll()


def test_seven_bits_read_as_eight_are_named():
    options = {"bits": 8, "parity": "n", "timeout": 0.1}
    with (
        Simulator("opto-rs", Gauge(), "rfc2217") as simulator,
        Instrument(simulator.port, "opto-rs", options=options) as instrument,
    ):
        simulator.press()
        assert instrument.listen(30).code == "wrong_line_settings"


@posix
def test_a_pty_opens_again_and_again_but_not_twice_at_once_and_has_no_dtr():
    with Simulator("opto-rs", Gauge(), "pty") as simulator:
        Instrument(simulator.port, "opto-rs").__enter__().close()
        with Instrument(simulator.port, "opto-rs", options={"variant": "simplex", "settle": 0}) as instrument:
            with pytest.raises(InstrumentError, match="busy"):
                Instrument(simulator.port, "opto-rs").open()
            with pytest.raises(InstrumentError, match="no DTR line"):
                instrument.poll()


@posix
def test_a_missing_port_a_plain_file_and_a_bad_url(tmp_path):
    with pytest.raises(InstrumentError, match="There is no port"):
        Instrument(str(tmp_path / "ttyUSB9"), "starrett").open()
    (tmp_path / "notes").write_text("kept")
    with pytest.raises(InstrumentError, match="cannot be used as a serial port"):
        Instrument(str(tmp_path / "notes"), "starrett").open()
    with pytest.raises(SetupError, match="A port looks like"):
        Instrument("nonsense://x", "starrett").open()


@pytest.mark.parametrize(
    ("error", "advice"),
    [
        pytest.param(serial.SerialException(errno.EACCES, "denied"), "usermod -aG plugdev", marks=posix),
        (serial.SerialException("could not open port 'COM12': PermissionError(13, 'Access is denied.')"), "busy"),
        (serial.SerialException("could not open port 'COM12': FileNotFoundError(2, '')"), "There is no port COM12"),
        (
            serial.SerialException("Cannot configure port: PermissionError(13, 'Ein Gerät', None, 31)"),
            "error 31.*CH340",
        ),
        (serial.SerialException("could not open port 'COM12': PermissionError(13, 'Denied', None, 5)"), "busy"),
        (serial.SerialException("could not open port 'COM12': OSError(22, 'Timeout', None, 121)"), "Bluetooth"),
        (OSError(errno.EINVAL, "Invalid argument"), "refuses the line settings 4800 7E2"),
    ],
)
def test_a_refusal_says_what_to_do(monkeypatch, error, advice):
    def refuse():
        raise error

    monkeypatch.setattr(serial, "serial_for_url", lambda *_, **__: SimpleNamespace(open=refuse))
    monkeypatch.setattr(ports, "Path", lambda name: SimpleNamespace(group=lambda: "plugdev"))
    with pytest.raises(InstrumentError, match=advice):
        Instrument("COM12", "opto-rs").open()


def test_a_device_is_found_by_serial_number_and_its_old_name_is_left_alone(monkeypatch):
    present = [usb("COM3", "OTHER", 0x1A86, 0x7523), usb("COM12", "A1")]
    monkeypatch.setattr(ports, "comports", lambda: present)
    assert [(info.port, info.usb_id) for info in list_ports()] == [("COM3", "1a86:7523"), ("COM12", "0fe7:2002")]
    assert "mitutoyo-uwave" in list_ports()[1].hint
    assert UsbDevice("A1").find("COM3")[0] == "COM12"
    with pytest.raises(InstrumentError, match="not connected"):
        UsbDevice("GONE").find("COM3")[0]
    present.append(usb("COM13", "A1"))
    assert UsbDevice("A1").find("COM13")[0] == "COM13"
    with pytest.raises(InstrumentError, match="share"):
        UsbDevice("A1").find("COM3")[0]


@pytest.mark.parametrize(
    ("driver", "options", "message"),
    [
        ("mitutoyo", {}, "Use one of mitutoyo-mux"),
        ("opto-rs", {"variant": "triplex"}, "Use simplex"),
        ("opto-rs", {"speed": 1}, "no option 'speed'"),
        ("opto-rs", {"baud": "fast"}, "whole number"),
        ("opto-rs", {"timeout": "nan"}, "must be from"),
        ("opto-rs", {"scale_mm": -1}, "must be from"),
        ("opto-rs", {"parity": "X"}, "must be one of"),
        ("opto-rs", {"rts": "maybe"}, "true or false"),
        ("opto-rs", {"terminator": ""}, "cannot be empty"),
        ("opto-rs", {"request": "€"}, "plain bytes"),
        ("opto-rs", {"pattern": "x"}, "takes no pattern"),
        ("text-line", {"pattern": "("}, "not a regular expression"),
        ("text-line", {"pattern": "(?P<value>((a{999}){999}){999})"}, "longer line than any frame"),
        ("text-line", {"pattern": "(?P<value>.)" + "a" * 2000}, "Shorten it"),
        ("text-line", {"pattern": ".*"}, "must mark the number"),
    ],
)
def test_a_bad_setup_is_refused_before_any_port_is_opened(driver, options, message):
    with pytest.raises(SetupError, match=message):
        Instrument("COM12", driver, options=options)


def test_another_package_adds_a_driver(tmp_path, monkeypatch):
    (tmp_path / "acme_gauge.py").write_text(
        "from threadgauge_drivers import Driver, Settings, Value\n"
        "DRIVER = Driver('acme', 'Acme', Settings(), lambda line, settings: [])\n"
    )
    (info := tmp_path / "acme-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: acme\nVersion: 1\n")
    (info / "entry_points.txt").write_text(
        "[threadgauge.drivers]\nacme = acme_gauge:DRIVER\nbroken = acme_gauge:NOTHING\nstarrett = acme_gauge:DRIVER\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    assert driver_names()[-2:] == ["acme", "broken"]
    assert find_driver("acme").title == "Acme"
    assert find_driver("starrett").name == "starrett"
    with pytest.raises(SetupError, match="failed to load"):
        find_driver("broken")


@pytest.mark.parametrize("number", ["0001", "A50285BI", None])
def test_of_two_equal_adapters_the_one_that_is_left_is_not_taken_for_the_other(monkeypatch, number):
    present = [usb("ttyUSB0", number, location="1-1"), usb("ttyUSB1", number, location="1-2")]
    monkeypatch.setattr(ports, "comports", lambda: present)
    first = UsbDevice.on("ttyUSB0")
    present[:] = [usb("ttyUSB0", number, location="1-2")]  # the other one, and under this one's name
    with pytest.raises(InstrumentError, match="cannot be told"):
        first.find("ttyUSB0")
    present.append(usb("ttyUSB1", number, location="1-1"))
    assert first.find("ttyUSB0")[0] == "ttyUSB1"


def test_a_serial_number_alone_is_not_followed_once_it_is_known_to_be_shared(monkeypatch):
    present = [usb("COM4", "0001")]
    monkeypatch.setattr(ports, "comports", lambda: present)
    with pytest.raises(InstrumentError, match="cannot be told"):
        UsbDevice("0001").find("COM3")
    present[:] = [usb("COM3", "FT1"), usb("COM4", "FT1")]
    _, known = UsbDevice("FT1").find("COM3")
    del present[0]
    with pytest.raises(InstrumentError, match="cannot be told"):
        known.find("COM3")


def test_interface_vendor_and_product_are_part_of_the_identity(monkeypatch):
    present = [usb("ttyUSB0", "FT1", location="1-1:1.0"), usb("ttyUSB1", "FT1", location="1-1:1.1")]
    monkeypatch.setattr(ports, "comports", lambda: present)
    second = UsbDevice.on("ttyUSB1")
    present[:] = [usb("ttyUSB1", "FT1", location="2-4:1.0"), usb("ttyUSB5", "FT1", 0x10C4, location="2-1:1.1")]
    with pytest.raises(InstrumentError, match="not connected"):
        second.find("ttyUSB1")
    present.append(usb("ttyUSB2", "FT1", location="2-4:1.1"))
    assert second.find("ttyUSB1")[0] == "ttyUSB2"


def test_a_server_that_speaks_no_rfc_2217_and_an_address_without_a_port():
    with Simulator("starrett", Gauge()) as simulator, pytest.raises(InstrumentError, match=f"Use {simulator.port}"):
        Instrument(simulator.port.replace("socket", "rfc2217") + "?timeout=0.1", "starrett").open()
    with pytest.raises(InstrumentError, match="not a whole address"):
        Instrument("socket://127.0.0.1", "starrett").open()


@pytest.mark.skipif(sys.platform != "linux", reason="only there can the simulator leave a probe unanswered")
def test_a_device_server_that_lost_power_is_noticed_without_a_request():
    with (
        Simulator("mitutoyo-uwave", showing(1)) as simulator,
        Instrument(simulator.port, "mitutoyo-uwave", options={"keepalive": 1}) as instrument,
    ):
        simulator.press()
        assert instrument.listen(30).value == 1
        simulator.lose_power()
        simulator.replug()
        with pytest.raises(InstrumentError, match="lost"):
            instrument.listen(30)
        instrument.open()
        simulator.press()
        assert instrument.listen(30).value == 1


def test_a_press_puts_opto_rs_on_hold_and_the_driver_releases_it():
    gauge = showing(1)
    with Simulator("opto-rs", gauge) as simulator:
        with serial.serial_for_url(simulator.port, timeout=30) as bare:
            simulator.press()
            gauge.measure(2)
            simulator.press()
            assert bare.read(18) == b"+001.000\r" * 2
        with Instrument(simulator.port, "opto-rs", options={"timeout": 30, "settle": 0}) as instrument:
            instrument.release()
            for length in (3, 4, 5):
                gauge.measure(length)
                simulator.press()
                assert instrument.listen(30).value == length
                assert not simulator.holding
            assert instrument.listen(0.05) is None
