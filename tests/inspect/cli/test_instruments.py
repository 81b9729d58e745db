"""The commands ports, read and simulate."""

import io
import re
import subprocess
import sys
import threading
from contextlib import contextmanager

import pytest

from threadgauge.cli import instruments
from threadgauge_drivers import PortInfo
from threadgauge_simulators import Fault, Gauge, Replay, Simulator

QUICK = ("--option", "settle=0", "--option", "interval=0", "--timeout", 30)


@contextmanager
def instrument(driver):
    gauge = Gauge()
    gauge.measure(10.325)
    with Simulator(driver, gauge, "socket" if sys.platform == "win32" else "pty") as simulator:
        yield simulator


@pytest.fixture
def listen(cli, monkeypatch):
    """Run `read --listen`, and send `data` as soon as it says that it listens."""

    def run(driver, data, *arguments):
        with instrument(driver) as simulator:
            warn = instruments.warn
            monkeypatch.setattr(
                instruments, "warn", lambda text: simulator.send(data) if "Listening" in text else warn(text)
            )
            result = cli("read", "--port", simulator.port, "--driver", driver, "--listen", "--json", *arguments)
            assert simulator.received == b""
            return result

    return run


def test_ports(cli, monkeypatch):
    monkeypatch.setattr(instruments, "list_ports", lambda: [PortInfo("COM12", "U-WAVE", "0fe7:2002", "A1")])
    assert cli("ports", "--json").json["usb_serial"] == "A1"
    assert "COM12  0fe7:2002" in cli("ports").out
    monkeypatch.setattr(instruments, "list_ports", list)
    assert "threadgauge simulate" in cli("ports").err


def test_listening_prints_each_frame_and_no_value_from_a_bad_one(listen):
    result = listen("mitutoyo-mux", b"01A+0010.325\r911\r01A+00.40650\r", "--unit", "mm", "--count", 3)
    reading, error, doubt = result.lines
    assert reading == {"value": 10.325, "unit": "mm", "channel": 1, "raw": "01A+0010.325\r"}
    assert (error["code"], doubt["code"], result.status) == ("no_data", "doubt", 4)
    assert "value" not in error | doubt


def test_a_stated_switch_of_unit_is_a_warning(listen):
    result = listen("starrett", b"+  10.325, MM\r\nSUCCESS\r\n" + b"+ 0.40650, IN\r\n" * 2, "--count", 3)
    assert [(line.get("unit"), "warning" in line) for line in result.lines] == [
        ("mm", False),
        (None, False),
        ("in", True),
        ("in", False),
    ]
    assert result.status == 0


def test_an_unknown_unit_and_silence(listen):
    result = listen("mitutoyo-mux", b"01A+0010.325\r", "--count", 1)
    assert (result.status, result.json["code"]) == (2, "unknown_unit")
    result = listen("mitutoyo-mux", b"", "--timeout", 0.05)
    assert result.status == 4
    assert "Nothing came" in result.json["error"]


def test_a_capture_replays_to_the_same_result(cli, tmp_path):
    arguments = ("--driver", "opto-rs", "--count", 2, "--json", *QUICK)
    with instrument("opto-rs") as simulator:
        simulator.inject(Fault.ERROR)
        simulator.inject(Fault.SPLIT)
        live = cli("read", "--port", simulator.port, "--capture", tmp_path / "bug.jsonl", *arguments)
    assert [line.get("value") or line["code"] for line in live.lines] == ["sensor", 10.325]
    with Replay(tmp_path / "bug.jsonl") as replay:
        assert cli("read", "--port", replay.port, *arguments) == live
        assert replay.finished
    again = cli("read", "--port", "COM12", "--capture", tmp_path / "bug.jsonl", *arguments)
    assert (again.status, "exists already" in again.err) == (2, True)
    played = cli("simulate", "--replay", tmp_path / "bug.jsonl", "--every", 0.01, "--count", 1, "--tcp-port", 0)
    assert "--driver opto-rs" in played.out


@pytest.mark.parametrize(
    ("command", "status", "message"),
    [
        ("read --port no-such-port --driver starrett", 4, "There is no port"),
        ("read --port no-such-port --driver acme", 2, "There is no driver"),
        ("read --port no-such-port --driver starrett --option baud", 2, "NAME=VALUE"),
        ("read --port no-such-port --driver mux-mw --channel 9", 2, "1 to 8"),
        ("read --port no-such-port --driver mux-mw --timeout nan", 2, "--timeout"),
        ("read --port no-such-port --driver mux-mw --count 0", 2, "count"),
        ("simulate M10-9z", 2, "9z"),
        ("simulate --wire 3", 2, "wire"),
        ("simulate --driver acme", 2, "There is no simulator"),
        ("simulate --driver starrett --tool rig --tool caliper", 2, "one tool"),
        ("simulate M6-ISO2 --flutes 7 --tcp-port 0", 2, "V-anvil"),
        ("simulate --replay no-such-file", 2, "cannot be read"),
        ("simulate --every 0", 2, "--every"),
    ],
)
def test_bad_input_gets_one_message(cli, command, status, message):
    result = cli(*command.split())
    assert (result.status, result.out) == (status, "")
    assert message in result.err


def test_enter_takes_the_tools_in_turn_and_a_typed_name_causes_a_fault(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO("\nnonsense\nunit-switch\n"))
    result = cli("simulate", "1/4-20 UNC-2A", "--tool", "rig", "--tool", "caliper", "--count", 3, "--tcp-port", 0)
    presses = re.findall(r"Part (\d).*channel (\d) shows \S+ (\w+)", result.out)
    assert presses == [("1", "1", "in"), ("1", "2", "in"), ("2", "1", "mm")]
    assert "no fault 'nonsense'" in result.err


def test_a_newcomer_connects_with_the_command_that_simulate_prints(cli):
    command = [sys.executable, "-c", "from threadgauge.cli.main import main; main()", "simulate", "--tcp-port", "0"]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True) as process:
        watchdog = threading.Timer(60, process.kill)
        watchdog.start()
        try:
            printed = ""
            while "--listen" not in printed and (line := process.stdout.readline()):
                printed += line
            arguments = re.search(r"`threadgauge (read .*) --listen`", printed)[1].split()
            reading = cli(*arguments, "--json", *QUICK).json
        finally:
            watchdog.cancel()
            process.kill()
    assert "0.895 mm wires" in printed
    assert 10.2498 <= reading["value"] <= 10.3817  # M10-6g over 0.895 mm wires
