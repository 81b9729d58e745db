"""What real instruments do unasked, seen through a bare pyserial port."""

import serial

from threadgauge_simulators import Gauge, Simulator


def showing(length):
    gauge = Gauge()
    gauge.measure(length)
    return gauge


def test_any_instrument_can_stream():
    with (
        Simulator("mitutoyo-mux", showing(10.325)) as simulator,
        serial.serial_for_url(simulator.port, timeout=30) as port,
    ):
        simulator.stream(0.01)
        assert port.read(39) == b"01A+0010.325\r" * 3


def test_a_doubled_press_has_other_digits():
    with (
        Simulator("mitutoyo-mux", showing(10.313)) as simulator,
        serial.serial_for_url(simulator.port, timeout=30) as port,
    ):
        simulator.bounce = 0.01
        simulator.inject("double")
        simulator.press()
        assert port.read(26) == b"01A+0010.313\r01A+0010.314\r"


def test_after_a_loss_of_power_the_old_connection_stays_open_and_dead():
    with Simulator("mitutoyo-mux", showing(1)) as simulator, serial.serial_for_url(simulator.port, timeout=30) as old:
        simulator.press()
        assert old.read(13)
        simulator.lose_power()
        simulator.replug()
        with serial.serial_for_url(simulator.port, timeout=30) as new:
            simulator.press()
            assert new.read(13) == b"01A+0001.000\r"
        old.timeout = 0
        assert old.read(13) == b""
