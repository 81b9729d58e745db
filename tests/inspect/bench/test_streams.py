"""Streams and buttons: the rule on made-up times, then the station on a real port."""

import queue
import random
from decimal import Decimal
from itertools import accumulate
from types import SimpleNamespace

import pytest

from soak import PATIENCE, source_for
from threadgauge.bench.machine.frames import Streamed
from threadgauge.bench.station import Link, Measured, Recognised, Station, Trouble, editing, worker
from threadgauge.bench.station.cadence import Cadence
from threadgauge.bench.station.learning import HandsOff
from threadgauge.local.sources import Channel, Source, Tool
from threadgauge_drivers import Value
from threadgauge_simulators import Gauge, Simulator


def play(frames):
    """When each (time, bytes) that went on did so, by its time of arrival; and when the first stream began."""
    cadence, passed, found, waiting = Cadence(1.3), {}, None, sorted(frames)
    for tick in range(int(waiting[-1][0] * 100) + 500):
        while waiting and waiting[0][0] <= tick / 100:
            at, raw = waiting.pop(0)
            cadence.reading(at, None, raw, at)
        if found is None and cadence.streaming:
            found = round(cadence.began)
        passed |= dict.fromkeys(cadence.due(tick / 100), tick / 100)
    return passed, found


def stream(period, start=0.0, jitter=0.01, moving=False, seconds=10):
    chance = random.Random(period)
    return [
        (start + n * period + chance.uniform(0, jitter / 2), b"%d" % (n if moving else 0))
        for n in range(int(seconds / period))
    ]


@pytest.mark.parametrize("moving", [False, True])
@pytest.mark.parametrize("jitter", [0.01, 0.4])
@pytest.mark.parametrize("period", [0.01, 0.05, 0.3, 1.0])
def test_nothing_of_a_stream_goes_on_whenever_it_is_switched_on(period, jitter, moving):
    assert play(stream(period, 20, jitter, moving)) == ({}, 20)


@pytest.mark.parametrize("period", [0.3, 1.0])
def test_of_a_button_that_turns_into_a_stream_only_the_first_frame_goes_on(period):
    passed, found = play([(0, b"press"), *stream(period, 5)])
    assert (len(passed), found) == (2, 5)


@pytest.mark.parametrize(("moving", "slipped"), [(False, 3), (True, 4)])
def test_a_stream_as_slow_as_a_hand_is_found_by_its_beat(moving, slipped):
    passed, found = play(stream(5, moving=moving, seconds=60))
    assert (len(passed), found) == (slipped, 0)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("shortest", "longest", "most"), [(0.05, 0.6, 2), (0.75, 1.25, 2), (0.4, 1.8, 20)])
def test_a_button_that_turns_into_an_uneven_stream_is_stopped_for_good(shortest, longest, most, seed):
    chance = random.Random(seed)
    times = list(accumulate((chance.uniform(shortest, longest) for _ in range(60)), initial=10))
    passed, found = play([(0, b"press"), (5, b"another"), *((at, b"%f" % at) for at in times)])
    assert (len(passed) - 2 <= most, found) == (True, 10)


def test_a_few_quick_presses_all_count():
    presses = [(part * 8 + at, b"%f" % (part + at)) for part in range(10) for at in (0, 1.1, 2)]
    passed, found = play(presses)
    assert (len(passed), found) == (30, None)


def test_an_inspector_in_a_rhythm_loses_no_press_and_waits_only_for_the_first():
    chance, presses = random.Random(1), [(0.0, b"first")]
    for number in range(200):
        presses.append((presses[-1][0] + max(1.4, chance.gauss(3, 0.4)), b"%d" % (number // 3)))
    passed, found = play(presses)
    assert found is None
    assert [round(passed[at] - at, 1) for at, _ in presses] == [1.3] + [0] * 200


def test_the_button_works_again_once_the_stream_is_off():
    passed, _ = play([*stream(0.3), (15, b"press")])
    assert list(passed) == [15]


def test_hands_off():
    test = HandsOff(asked_at=10, heard_at=9)
    assert (test.streams(11.9), test.streams(12)) == (None, False)
    test.hear(11)  # one more press
    assert (test.streams(12), test.streams(14)) == (None, False)
    test.hear(12)
    test.hear(13)
    assert test.streams(13)


def test_what_hands_off_showed_decides_the_options():
    heard = [Recognised("text-line", {"variant": "button"}, Decimal(1), None, None)]
    streaming = editing.proposed(Source("Jaws", "COM3", "?"), heard, streams=True)
    assert streaming.options == {"stream": True}
    assert editing.proposed(streaming, [Recognised("text-line", {}, Decimal(1), None, None)]).options == {
        "variant": "button"
    }


@pytest.mark.parametrize("driver", ["opto-rs", "mitutoyo-uwave"])
def test_the_station_stops_on_a_stream_and_reads_it_on_request(driver):
    events, gauge = queue.Queue(), Gauge()
    gauge.measure(10.325)
    with Simulator(driver, gauge) as simulator:
        simulator.stream(0.1)
        with Station([source_for(simulator, driver, quiet=1.3)], events.put) as station:
            assert isinstance(events.get(timeout=PATIENCE), Link)
            stopped = events.get(timeout=PATIENCE)
            assert isinstance(stopped, Trouble)
            assert "sends by itself" in stopped.message
            station.request(Tool.RIG)
            assert events.get(timeout=PATIENCE).reading.value == Decimal("10.325")
            with pytest.raises(queue.Empty):
                events.get(timeout=0.3)


def test_the_frames_that_were_taken_for_presses_are_withdrawn_when_a_stream_follows_them(monkeypatch):
    """The port's thread is run here, on a scripted instrument and its clock."""
    events, clock, due = [], SimpleNamespace(now=0.0), [1, 5, 10, 10.8, 11.9, 12.8, 13.55, 14.7, 15.6]
    monkeypatch.setattr(worker, "time", SimpleNamespace(monotonic=lambda: clock.now))
    port = worker.Worker(Source("rig", "COM3", "starrett", (Channel(Tool.RIG),)), events.append)

    def hear(_):
        clock.now += 0.01
        if clock.now > 20:
            port.stop()
        if due and due[0] <= clock.now:
            value = Decimal(str(due.pop(0)))
            return Value(value, "mm", raw=str(value).encode(), at=clock.now)
        return None

    instrument = port._instrument
    monkeypatch.setattr(instrument, "hear", hear)
    monkeypatch.setattr(instrument, "accept", lambda value: value)
    monkeypatch.setattr(instrument, "rest", lambda _: None)
    port._serve(instrument)
    assert [type(event) for event in events] == [Measured] * 4 + [Trouble, Streamed]
    assert events[-1] == Streamed("rig", (events[2].reading.at, events[3].reading.at))
