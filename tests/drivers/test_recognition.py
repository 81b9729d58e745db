"""Telling the protocol from what arrives."""

import random
import time
from dataclasses import replace
from decimal import Decimal

import pytest

from threadgauge_drivers import Settings, recognise, survey
from threadgauge_simulators import PROTOCOLS, Gauge, Simulator, unknown_line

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


def test_a_millimar_is_asked_in_the_protocol_that_it_spoke():
    assert recognise(b"010.325mm\r\n")[0].options == {"variant": "c1208"}
    assert recognise(b"M1, 010.325\r")[0].options == {"variant": "m1240"}


def test_a_survey_stays_at_the_baud_rate_at_which_an_unknown_line_is_text():
    deadline = time.monotonic() + 60
    with Simulator(replace(unknown_line("a{}M"), line=(4800, 7)), Gauge(), "rfc2217") as simulator:
        texts = []
        for burst in survey(simulator.port, lambda: time.monotonic() > deadline):
            if burst.text:
                texts.append((burst.text, burst.wire))
            if len(texts) == 2:
                break
            if burst.text or not burst.raw:
                simulator.press()
    assert texts == [(b"a+ 0.000M\r\n", {"baud": 4800, "bits": 7, "parity": "E", "stop_bits": 2})] * 2
