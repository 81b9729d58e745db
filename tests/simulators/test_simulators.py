"""The simulators against published figures and manuals, with no driver involved."""

import csv
import statistics
from decimal import Decimal
from pathlib import Path

import pytest
import serial

from threadgauge_simulators import (
    PROTOCOLS,
    Caliper,
    Fault,
    Gauge,
    Part,
    Rig,
    SimulationError,
    Simulator,
    ThreadMicrometer,
    centres,
    over_wires,
)

BOLT = Part(pitch_diameter=8.994, major=9.9, minor=8.1, pitch=1.5)
with (Path(__file__).parents[1] / "data" / "frames.csv").open(encoding="utf-8", newline="") as file:
    DOCUMENTED = {(row["driver"], row["frame"].encode().decode("unicode_escape")) for row in csv.DictReader(file)}


def test_the_geometry_gives_the_reference_values_of_euramet_cg_10():
    assert over_wires(60.1336, 6, 3.203) == pytest.approx(64.5488, abs=1e-4)
    assert centres(18.9749, 6, 3.1058, 15, 3, "internal") == pytest.approx(17.6161, abs=1e-4)
    assert centres(18.9932, 6, 3.225, 15, 3, "internal") == pytest.approx(17.1211, abs=1e-4)


def test_without_a_lead_angle_it_is_the_textbook_formula():
    assert over_wires(5000, 1, 0.6) == pytest.approx(5000 + 3 * 0.6 - 0.8660254038, abs=1e-7)


@pytest.mark.parametrize("arguments", [(5, 1, 9, 30, 1, "internal"), (5, 0, 1), (float("nan"), 1, 0.6)])
def test_what_cannot_seat_is_refused(arguments):
    with pytest.raises(SimulationError):
        centres(*arguments)


@pytest.mark.parametrize(("flutes", "spindle", "major"), [(0, 1, 0), (4, 1, 0), (3, 3, 2), (5, 2.236068, 1.236068)])
def test_a_v_anvil_reading_converts_to_the_three_wire_reading(flutes, spindle, major):
    rig = Rig(0.895, resolution=0.0001, noise=0)
    rig.place(Part(8.994, 9.9, 8.1, 1.5, flutes=flutes))
    assert spindle * float(rig.display()) - major * 9.9 == pytest.approx(10.3817, abs=2e-4)


def test_a_wire_below_the_crests_leaves_the_anvils_on_them():
    rig = Rig(0.895, noise=0)
    rig.wire = 0.6
    rig.place(BOLT)
    assert rig.display() == Decimal("9.900")


def test_each_tool_shows_its_size_at_its_resolution():
    micrometer, caliper = ThreadMicrometer(noise=0), Caliper(noise=0)
    micrometer.place(BOLT)
    caliper.place(BOLT)
    assert (str(micrometer.display()), str(caliper.display())) == ("8.994", "9.90")
    micrometer.unit = caliper.unit = "in"
    assert (str(micrometer.display()), str(caliper.display())) == ("0.35410", "0.3900")
    caliper.place(Part(9.1, 10.1, 8.509, 1.5, side="internal"))
    assert str(caliper.display()) == "0.3350"


def test_noise_is_seeded_and_as_large_as_stated():
    def series(seed):
        gauge = Gauge(0.0001, noise=0.002, seed=seed)
        return [gauge.measure(10) or float(gauge.display()) for _ in range(2000)]

    assert series(1) == series(1) != series(2)
    assert statistics.stdev(series(1)) == pytest.approx(0.002, rel=0.06)


@pytest.mark.parametrize(
    ("name", "channel", "value", "unit"),
    [
        ("mitutoyo-mux", 1, "-1.2340", "mm"),
        ("mitutoyo-uwave", 0, "11.88", "mm"),
        ("mitutoyo-uwave", 1, "0.40650", "in"),
        ("mux-mw", 1, "3.4665", "in"),
        ("digimatic-hex", 1, "-12.345", "mm"),
        ("digimatic-hex", 1, "123.4565", "mm"),
        ("opto-rs", 1, "1.234", "mm"),
        ("opto-rs/tesa-tt80", 1, "0.01234", "mm"),
        ("opto-rs/tesa-tt80", 1, "-0.000486", "in"),
        ("mahr-millimar", 1, "10.325", "mm"),
        ("heidenhain-nd", 1, "10.3250", "mm"),
        ("starrett", 1, "-0.40650", "in"),
        ("text-line", 1, "-12.345", "mm"),
    ],
)
def test_frames_are_those_of_the_manuals(name, channel, value, unit):
    assert (name.partition("/")[0], PROTOCOLS[name].reading(channel, Decimal(value), unit)) in DOCUMENTED


def test_a_multiplexer_answers_for_each_tool_and_suffers_faults_in_turn():
    gauges = {1: Rig(0.895, noise=0), 2: Caliper(noise=0)}
    with Simulator("mitutoyo-mux", gauges) as simulator, serial.serial_for_url(simulator.port, timeout=30) as port:
        simulator.place(BOLT)
        port.write(b"1\r2\r3\r")
        assert port.read(30) == b"01A+0010.382\r02A+00009.90\r931\r"
        for fault in (Fault.SILENCE, Fault.ERROR, Fault.LOST_DIGIT, Fault.WRONG_DIGIT, Fault.CUT):
            simulator.inject(fault)
            simulator.press()
        simulator.send(b"\r")
        error, short, wrong, cut = (port.read_until(b"\r") for _ in range(4))
        assert (error, len(short)) == (b"911\r", 12)
        assert sum(a != b for a, b in zip(wrong, b"01A+0010.382\r", strict=True)) == 1
        assert b"01A+0010.38".startswith(cut[:-1])
        simulator.inject(Fault.DRIFT)
        for _ in range(20):
            simulator.place(BOLT)
        assert gauges[1].display() == Decimal("10.392")


@pytest.mark.parametrize(
    ("driver", "gauges", "transport"),
    [("nothing", Gauge(), "socket"), ("starrett", {1: Gauge(), 2: Gauge()}, "socket"), ("starrett", Gauge(), "usb")],
)
def test_an_impossible_simulator_is_refused(driver, gauges, transport):
    with pytest.raises(SimulationError):
        Simulator(driver, gauges, transport)
