"""Polling, late frames, units and doubt, against a port whose every byte the test scripts."""

from decimal import Decimal

import pytest

from threadgauge_drivers import Instrument, InstrumentError, line


class Port:
    """Answers each request with the next of `answers`, at once."""

    def __init__(self):
        self.waiting, self.answers, self.sent = b"", [], []

    def read(self, size):
        data, self.waiting = self.waiting[:size], self.waiting[size:]
        return data

    def write(self, data):
        self.sent.append(data)
        answer = self.answers.pop(0) if self.answers else b""
        self.waiting += answer() if callable(answer) else answer

    def close(self):
        pass


@pytest.fixture
def port(monkeypatch):
    port = Port()
    monkeypatch.setattr(line, "open_port", lambda name, settings: port)
    monkeypatch.setattr("threadgauge_drivers.instrument._DRAIN", 0)
    return port


def connect(driver="mitutoyo-mux", unit="mm", **options):
    quick = {"settle": 0, "interval": 0, "timeout": 0.02, "late": 600}
    instrument = Instrument("COM12", driver, unit=unit, options=quick | options)
    instrument.open()
    return instrument


def mux(value, channel=1):
    return b"0%dA+%08.3f\r" % (channel, value)


@pytest.mark.parametrize(
    ("driver", "options", "channel", "request_"),
    [
        ("mitutoyo-mux", {}, None, b"1\r"),
        ("mitutoyo-mux", {}, 3, b"3\r"),
        ("mux-mw", {}, 2, b"2"),
        ("mux-mw", {"variant": "dmx"}, 8, b"C8\r\n"),
        ("opto-rs", {}, None, b"?\r"),
        ("mahr-millimar", {}, 2, b"M2?\r"),
        ("heidenhain-nd", {}, None, b"\x02"),
        ("starrett", {}, None, b"R\r"),
        ("text-line", {"request": r"r\x00\n"}, None, b"r\x00\n"),
    ],
)
def test_the_request_is_the_manuals_and_silence_says_what_to_check(port, driver, options, channel, request_):
    instrument = connect(driver, **options)
    with pytest.raises(InstrumentError, match=r"No answer.*line settings.*powers the cable"):
        instrument.poll(channel)
    assert port.sent == [request_]
    assert instrument.is_open


def test_a_corrupted_digit_is_outvoted(port):
    port.answers = [mux(18.325), mux(10.325), mux(10.325)]
    assert connect().poll().value == Decimal("10.325")


def test_values_that_never_agree_are_no_reading(port):
    port.answers = [mux(value) for value in range(100)]
    assert connect().poll().code == "unsteady"
    assert len(port.sent) == 5


def test_what_waited_in_the_port_before_it_opened_is_dropped_with_the_rest_of_its_frame(port):
    port.waiting = b"9.000\n1"
    instrument = connect("text-line", variant="button")
    port.waiting = b"0.325\n10.326\n"
    assert instrument.listen(0).code == "stale"
    assert instrument.listen(0).value == Decimal("10.326")


def test_presses_before_a_poll_are_not_its_answer_and_are_not_lost(port):
    instrument = connect()
    port.waiting = mux(1) * 2
    port.answers = [mux(7, channel=2) + mux(2), mux(2)]
    assert instrument.poll().value == 2
    assert [instrument.listen(0).value for _ in range(3)] == [1, 1, 7]
    assert instrument.listen(0) is None


def time_out(instrument, times=1):
    for _ in range(times):
        with pytest.raises(InstrumentError):
            instrument.poll()


def test_two_late_answers_that_agree_do_not_answer_the_next_poll(port):
    instrument = connect()
    time_out(instrument, 2)
    port.answers = [mux(1), mux(1), mux(2), mux(2)]
    assert instrument.poll().value == 2


def test_a_late_answer_is_not_taken_for_a_press(port):
    instrument = connect()
    time_out(instrument)
    port.waiting = mux(1) + mux(2)
    assert instrument.listen(0).code == "late"
    assert instrument.listen(0).value == 2


def test_a_request_that_was_never_answered_is_forgotten_after_a_good_poll(port):
    instrument = connect()
    time_out(instrument)
    port.answers = [mux(2)] * 3
    assert instrument.poll().value == 2
    port.waiting = mux(3)
    assert instrument.listen(0).value == 3


def test_an_answer_is_expected_only_so_long(port):
    instrument = connect(late=0)
    time_out(instrument)
    assert instrument.listen(0.05) is None
    port.waiting = mux(3)
    assert instrument.listen(0).value == 3


def test_discard_withdraws_a_poll_and_refuses_its_answer(port):
    instrument = connect()
    port.answers = [mux(1), lambda: instrument.discard() or b""]
    assert instrument.poll().code == "discarded"
    port.waiting = mux(1)
    assert instrument.listen(0).code == "late"


def test_discard_refuses_what_has_arrived_or_begun_but_nothing_after(port):
    instrument = connect()
    port.waiting = mux(1) + mux(2)[:5]
    instrument.discard()
    port.waiting += mux(2)[5:] + mux(3)
    assert [instrument.listen(0).code for _ in range(2)] == ["stale", "stale"]
    assert instrument.listen(0).value == 3


def test_a_cut_answer_and_endless_junk_end_the_poll(port):
    instrument = connect()
    port.answers = [b"01A+0010.3"]
    assert instrument.poll().code == "truncated"
    port.read = lambda size: b"~" * size
    assert instrument.poll().code == "overlong"


def test_a_request_for_all_features_gives_the_one_that_was_polled(port):
    instrument = connect("mahr-millimar", request=r"?\r")
    port.answers = [b"1 +010.325 mm;2 +000.002 mm;3 ERR6\r"] * 2
    assert instrument.poll(2).value == Decimal("0.002")
    assert instrument.listen(0) is None


def test_the_unit_is_never_guessed(port):
    instrument = connect(unit={1: None, None: "in"})
    port.waiting = mux(1) + mux(1, channel=2)
    assert instrument.listen(0).code == "unknown_unit"
    assert instrument.listen(0).unit == "in"


def test_the_instruments_word_on_its_unit_beats_the_setting_even_with_the_same_digits(port):
    instrument = connect("opto-rs")
    port.answers = [b"+012.3456\r", b"+012.3456\r", b"IN\r"]
    value = instrument.poll()
    assert (value.unit, value.doubt) == ("in", "The instrument has switched from mm to in.")


def test_a_number_in_answer_to_the_unit_question_is_no_second_reading(port):
    instrument = connect("opto-rs")
    port.answers = [b"+010.325\r"] * 5
    assert instrument.poll().unit == instrument.poll().unit == "mm"
    assert port.sent.count(b"UNI?\r") == 1
    assert instrument.listen(0) is None


def test_a_press_during_the_unit_question_is_kept(port):
    instrument = connect("opto-rs", unit=None)
    port.waiting, port.answers = b"+010.325\r", [b"+010.326\rMM\r", b"MM\r"]
    assert [str(instrument.listen(0).value) for _ in range(2)] == ["10.325", "10.326"]


@pytest.mark.parametrize(
    ("driver", "usual", "odd"),
    [
        ("opto-rs", b"+010.325\r", b"+00.325\r"),
        ("opto-rs", b"   -0.0120\r", b"   0.0120\r"),
        ("mux-mw", b"1 MW +0010.325 mm\r\n", b"1 MW +000.325 mm\r\n"),
        ("mitutoyo-mux", b"01A+0010.325\r", b"01A+00.40650\r"),
        ("text-line", b"10.325\n", b"10.35\n"),
    ],
)
def test_a_changed_shape_stays_in_doubt_until_it_is_confirmed(port, driver, usual, odd):
    instrument = connect(driver)
    port.waiting = usual + odd + odd + usual + odd + usual
    frames = [instrument.listen(0) for _ in range(4)]
    assert [bool(frame.doubt) for frame in frames] == [False, True, True, False]
    assert not frames[1].switched
    instrument.confirm(frames[1])
    assert [bool(instrument.listen(0).doubt) for _ in range(2)] == [False, True]


def test_a_tesa_display_sends_micrometres(port):
    instrument = connect("opto-rs", variant="tesa-tt80")
    port.waiting = b"+0012.34\r\n"
    assert str(instrument.listen(0).value) == "0.01234"


@pytest.mark.parametrize(
    ("variant", "answer", "expected"),
    [
        ("", b"mm \r\n", ("12.500", "mm")),
        ("", b"in\r\n", ("12.500", "in")),
        ("", b"um \r\n", ("12.500", "um")),
        ("", b"mil\r\n", ("0.012500", "in")),
        ("tesa-tt90", b"um\r\n", ("0.012500", "mm")),
        ("tesa-tt90", b"\xb5m\r\n", ("0.012500", "mm")),
        ("tesa-tt90", b"mil\r\n", ("0.012500", "in")),
    ],
)
def test_each_word_for_a_unit_is_understood_and_scaled_once(port, variant, answer, expected):
    instrument = connect("opto-rs", unit=None, variant=variant)
    port.answers = [b"+012.500\r\n", b"+012.500\r\n", answer]
    value = instrument.poll()
    assert (str(value.value), value.unit, value.doubt) == (*expected, "")


def test_an_answer_about_the_unit_that_is_not_understood_or_fails_to_come_puts_it_in_doubt(port):
    instrument = connect("opto-rs")
    for answer, in_doubt in [(b"uin\r", True), (b"uin\r", True), (b"MM\r", False), (b"", True)]:
        port.answers = [b"+012.500\r", b"+012.500\r", answer]
        assert ("about its unit" in instrument.poll().doubt) == in_doubt


def test_the_very_first_press_has_its_unit_checked_and_the_answer_to_the_release_is_no_reading(port):
    instrument = connect("opto-rs")
    port.waiting, port.answers = b"+00.40650\r", [b"+00.40655\r", b"in \r\n"]
    value = instrument.listen(0)
    assert (str(value.value), value.unit, value.switched) == ("0.40650", "in", True)
    assert port.sent == [b"?\r", b"UNI?\r"]
    assert instrument.listen(0) is None


def test_a_press_that_is_refused_releases_the_display_too(port):
    instrument = connect("opto-rs")
    port.waiting = b"+010.325\r"
    instrument.discard()
    assert instrument.listen(0).code == "stale"
    assert instrument.listen(0) is None
    assert port.sent == [b"?\r"]
