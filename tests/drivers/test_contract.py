"""One suite for every driver and variant, against its simulator, through a real pyserial port."""

import sys
from decimal import Decimal

import pytest

from threadgauge_drivers import Instrument, InstrumentError, Notice, SetupError, Value, driver_names
from threadgauge_simulators import PROTOCOLS, Fault, Gauge, Simulator

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:serial.rfc2217")
WAIT = 30


def test_every_driver_has_a_simulator():
    assert {name.partition("/")[0] for name in PROTOCOLS} == set(driver_names())


@pytest.mark.parametrize("name", PROTOCOLS)
def test_contract(name):
    driver, _, variant = name.partition("/")
    protocol, gauge = PROTOCOLS[name], Gauge()
    transport = "rfc2217" if protocol.pulse else "socket" if sys.platform == "win32" else "pty"
    options = {"variant": variant, "settle": 0, "interval": 0, "timeout": WAIT}

    def take(length):
        gauge.measure(length)
        if protocol.period:
            instrument.discard()
            return instrument.poll()
        simulator.press()
        return instrument.listen(WAIT)

    def is_sound(frame, text):
        return isinstance(frame, Value) and (frame.value, frame.unit, frame.doubt) == (Decimal(text), "mm", "")

    with (
        Simulator(name, gauge, transport) as simulator,
        Instrument(simulator.port, driver, unit="mm", options=options) as instrument,
    ):
        assert is_sound(take(4.325), "4.325")
        assert is_sound(take(-0.012), "-0.012")

        gauge.measure(3.5)
        if protocol.request or protocol.pulse or protocol.period:
            assert is_sound(instrument.poll(), "3.5")
        else:
            with pytest.raises(SetupError, match="data button"):
                instrument.poll()

        simulator.inject(Fault.SPLIT)
        assert is_sound(take(2.001), "2.001")

        if protocol.period:
            instrument.discard()
            simulator.inject(Fault.ERROR)
            while isinstance(error := instrument.listen(WAIT), Value):
                assert error.value == Decimal("2.001")
        else:
            simulator.inject(Fault.ERROR)
            error = take(2.002)
        assert isinstance(error, Notice)
        assert error.kind == "error"
        assert is_sound(take(2.003), "2.003")

        simulator.inject(Fault.UNIT_SWITCH)
        assert take(2.54).doubt
        simulator.inject(Fault.UNIT_SWITCH)
        assert is_sound(take(2.54), "2.54")

        simulator.unplug()
        with pytest.raises(InstrumentError, match="lost"):  # noqa: PT012
            while instrument.listen(WAIT):
                pass
        assert not instrument.is_open
        simulator.replug()
        instrument.open()
        instrument.release()  # as the bench does: the cable may have been pulled before the last press was released
        assert is_sound(take(1.5), "1.5")


@pytest.mark.parametrize("name", [name for name, protocol in PROTOCOLS.items() if not protocol.pulse])
def test_any_driver_can_stream(name):
    driver, _, variant = name.partition("/")
    gauge, options = Gauge(), {"variant": variant, "stream": True, "settle": 0, "interval": 0, "timeout": WAIT}
    with (
        Simulator(name, gauge, "socket" if sys.platform == "win32" else "pty") as simulator,
        Instrument(simulator.port, driver, unit="mm", options=options) as instrument,
    ):
        assert instrument.runs_free
        simulator.stream(0.01)
        assert instrument.listen(WAIT).value == 0
        gauge.measure(4.325)
        instrument.discard()
        assert instrument.poll().value == Decimal("4.325")
