"""Telling the protocol from what arrives."""

import random
import time
from decimal import Decimal

import pytest

from threadgauge_drivers import Settings, recognise, survey
from threadgauge_simulators import PROTOCOLS, Gauge, Simulator

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:serial.rfc2217")


@pytest.mark.parametrize("unit", ["mm", "in"])
@pytest.mark.parametrize("name", PROTOCOLS)
def test_every_protocol_is_known_by_one_frame(name, unit):
    frame = PROTOCOLS[name].reading(1, Decimal("0.325"), unit).encode()
    assert recognise(frame)[0].driver == name.partition("/")[0]


def test_an_error_frame_tells_the_protocol_but_gives_no_value():
    (match,) = recognise(b"911\r")
    assert (match.driver, match.frame.code) == ("mitutoyo-mux", "no_data")


def test_noise_is_no_protocol():
    chance = random.Random(1)
    assert not any(recognise(chance.randbytes(30)) for _ in range(30))


def test_the_options_are_what_differs_from_the_nearest_variant():
    assert recognise(b"01A+0010.325\r", Settings(2400))[0].options == {"variant": "it-007r"}
    assert recognise(b"01A+0010.325\r", Settings(4800))[0].options == {"baud": 4800}
    assert recognise(b"+000.00\x8d", Settings(4800, rts=False))[0].options == {}
    assert recognise(b"+000.00\x8d", Settings(4800, rts=True))[0].options == {"variant": "simplex"}
    assert recognise(b"10.325\r")[0].options == {"variant": "button", "terminator": r"\r"}
    assert recognise(b"10.325\n", stream=True)[0].options == {}


def test_a_survey_tries_line_settings_in_turn_and_sends_nothing():
    deadline = time.monotonic() + 60
    with Simulator("opto-rs", Gauge(), "rfc2217") as simulator:
        lines = []
        for burst in survey(simulator.port, lambda: time.monotonic() > deadline):
            if burst.matches:
                break
            if not burst.raw:
                lines.append(burst.line)
                simulator.press()
        assert lines == ["9600 8N1", "4800 8N1"]
        assert (burst.matches[0].driver, burst.matches[0].options) == ("opto-rs", {})
        assert simulator.received == b""
