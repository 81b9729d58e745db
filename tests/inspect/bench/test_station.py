"""The station as a screen uses it, against simulators."""

import queue
import sys
import threading
from contextlib import contextmanager
from decimal import Decimal

import msgspec
import pytest

from soak import PATIENCE, soak, source_for
from threadgauge.bench.station import Cancelled, Heard, Link, Measured, Station, Trouble, check, looks_simulated, watch
from threadgauge.errors import InputError
from threadgauge.inspection.inspector import Inspector
from threadgauge.inspection.job import job_for_plan
from threadgauge.inspection.planning import make_plan
from threadgauge.ledger.selection import inspections
from threadgauge.local.settings import Settings, open_log
from threadgauge.local.sources import Channel, Source, Tool
from threadgauge.metrology.readings import Measurements
from threadgauge.options import Options, parsed
from threadgauge.units import Unit
from threadgauge_db import Filter
from threadgauge_drivers import PortInfo, ports
from threadgauge_simulators import Caliper, Fault, Gauge, Part, Rig, Simulator, ThreadMicrometer

BOLT = Part(pitch_diameter=8.994, major=9.9, minor=8.1, pitch=1.5)
TRANSPORT = "socket" if sys.platform == "win32" else "pty"


class Events(queue.Queue):
    def next(self, kind):
        event = self.get(timeout=PATIENCE)
        assert isinstance(event, kind), event
        return event

    def link(self, up):
        while self.next(Link).up != up:
            pass


@contextmanager
def bench(driver, gauges=None, channels=None, **options):
    events = Events()
    with Simulator(driver, gauges or Rig(0.895, noise=0), TRANSPORT) as simulator:
        simulator.place(BOLT)
        source = source_for(simulator, driver, channels, **{"timeout": PATIENCE, **options})
        with Station([source], events.put) as station:
            assert events.next(Link).up
            yield simulator, station, events


def test_a_press_arrives_as_a_complete_reading():
    with bench("mitutoyo-mux") as (simulator, station, events):
        simulator.press()
        event = events.next(Measured)
        assert (event.source, event.channel, event.tool, event.doubt) == ("mitutoyo-mux", 1, Tool.RIG, "")
        reading = event.reading
        assert (reading.value, reading.unit, reading.raw) == (Decimal("10.382"), Unit.MM, "01A+0010.382\r")
        assert (reading.instrument, reading.equipment, reading.simulated) == ("mitutoyo-mux", "MIC-1", True)
        assert reading.at.utcoffset().total_seconds() == 0
        assert station.is_current(event)
        station.discard()
        assert not station.is_current(event)
        assert simulator.received == b""


def test_each_channel_and_each_port_feeds_its_own_tool():
    events = Events()
    channels = (Channel(Tool.RIG, 1), Channel(Tool.CALIPER, 2))
    with (
        Simulator("mux-mw", {1: Rig(0.895, noise=0), 2: Caliper(noise=0), 3: Gauge()}, TRANSPORT) as mux,
        Simulator("starrett", ThreadMicrometer(noise=0), TRANSPORT) as single,
    ):
        mux.place(BOLT)
        single.place(BOLT)
        sources = [
            source_for(mux, "mux-mw", channels, timeout=30),
            source_for(single, "starrett", (Channel(),), timeout=30),
        ]
        with Station(sources, events.put) as station:
            events.link(up=True)
            events.link(up=True)
            for tool, value in [(Tool.CALIPER, "9.90"), (Tool.RIG, "10.382"), (Tool.THREAD_MICROMETER, "8.994")]:
                assert station.request(tool)
                assert str(events.next(Measured).reading.value) == value
            mux.press(3)
            assert "no channel 3" in events.next(Trouble).message
        assert not Station(sources[:1], events.put).request(Tool.THREAD_MICROMETER)


def test_an_answer_outstanding_at_discard_is_never_delivered():
    with bench("mitutoyo-mux") as (simulator, station, events):
        simulator.inject(Fault.SILENCE)
        station.request(Tool.RIG)
        while not simulator.received:
            threading.Event().wait(0.005)
        station.discard()
        simulator.send(b"01A+0001.000\r")
        assert "late answer" in events.next(Trouble).message
        station.request(Tool.RIG)
        assert events.next(Measured).reading.value == Decimal("10.382")


def test_a_double_press_is_not_credited_to_the_next_step():
    events = Events()

    def next_step(event):
        if isinstance(event, Measured):
            station.discard()
        events.put(event)

    with (
        Simulator("mitutoyo-mux", Gauge(), TRANSPORT) as simulator,
        Station([source_for(simulator, "mitutoyo-mux")], next_step) as station,
    ):
        events.link(up=True)
        simulator.send(b"01A+0010.382\r" * 2)
        events.next(Measured)
        assert "before this step" in events.next(Trouble).message


def test_a_confirmed_switch_of_unit_becomes_normal():
    with bench("starrett") as (simulator, station, events):
        simulator.inject(Fault.UNIT_SWITCH)
        simulator.press()
        event = events.next(Measured)
        assert (event.reading.value, event.reading.unit) == (Decimal("0.40875"), Unit.INCH)
        assert "from mm to in" in event.doubt
        station.confirm(event)
        simulator.press()
        assert not events.next(Measured).doubt


def test_micrometres_become_millimetres():
    with bench("mahr-millimar") as (simulator, _, events):
        simulator.send(b"2 -012.50 um = <\r")
        event = events.next(Measured)
        assert (str(event.reading.value), event.reading.unit, event.doubt) == ("-0.01250", Unit.MM, "")


def test_a_radio_receiver_cancels_and_cannot_be_polled():
    with bench("mitutoyo-uwave") as (simulator, station, events):
        simulator.send(b"TI1120000009241511\r")
        simulator.cancel()
        assert events.next(Cancelled) == Cancelled("mitutoyo-uwave", 1)
        station.request(Tool.RIG)
        assert "data button" in events.next(Trouble).message


def test_a_free_running_bridge_fills_a_step_only_on_request():
    with bench("digimatic-hex") as (_, station, events):
        station.request(Tool.RIG)
        assert events.next(Measured).reading.value == Decimal("10.382")
        with pytest.raises(queue.Empty):
            events.get(timeout=0.2)


def test_endless_junk_does_not_flood_the_screen():
    with bench("mitutoyo-mux") as (simulator, _, events):
        simulator.send(b"~\r" * 1000)
        simulator.press()
        troubles = 0
        while isinstance(events.get(timeout=PATIENCE), Trouble):
            troubles += 1
        assert 0 < troubles < 100


def test_replugged_under_another_name_it_is_found_by_serial_number(monkeypatch):
    events = Events()
    with Simulator("starrett", Gauge(), TRANSPORT) as before, Simulator("starrett", Gauge(), TRANSPORT) as after:
        present = [PortInfo(before.port, usb_serial="A1")]
        monkeypatch.setattr(ports, "list_ports", lambda: present)
        source = msgspec.structs.replace(source_for(before, "starrett"), usb_serial="A1")
        with Station([source], events.put) as station:
            events.link(up=True)
            present.clear()
            before.unplug()
            assert "lost" in events.next(Link).message
            assert "not connected" in events.next(Link).message
            station.request(Tool.RIG)
            events.next(Trouble)
            present.append(PortInfo(after.port, usb_serial="A1"))
            events.link(up=True)
            after.press()
            events.next(Measured)


def test_a_bad_setup_is_refused_on_saving_and_reported_on_starting():
    source = Source("Rig", "COM12", "starrett", (Channel(number=4),))
    with pytest.raises(InputError, match="no channel 4"):
        check(source)
    events = Events()
    with Station([source], events.put):
        assert events.next(Link) == Link(
            "Rig", False, "The driver starrett has no channel 4. It has none, so leave the number out."
        )
    with pytest.raises(InputError, match="twice"):
        Source("Rig", "COM12", "mux-mw", (Channel(Tool.RIG), Channel(Tool.CALIPER)))
    with pytest.raises(InputError, match="needs a name"):
        Source(" ", "COM12", "mux-mw")


@pytest.mark.parametrize("name", ["mitutoyo-mux", "digimatic-hex", "digimatic-hex/button"])
def test_watching_a_port_recognises_the_instrument_and_sends_nothing(name):
    events, stop = Events(), threading.Event()
    with Simulator(name, Rig(0.895, noise=0), TRANSPORT) as simulator:
        simulator.place(BOLT)
        assert looks_simulated(simulator.port)
        thread = threading.Thread(target=watch, args=(simulator.port, events.put, stop))
        thread.start()
        try:
            assert events.next(Link).up
            simulator.press()
            best = events.next(Heard).matches[0]
        finally:
            stop.set()
            thread.join()
        assert (best.driver, best.value) == (name.partition("/")[0], Decimal("10.382"))
        assert best.unit == (None if name == "mitutoyo-mux" else Unit.MM)
        assert name == "digimatic-hex" or best.options.get("variant", "") == name.partition("/")[2]
        assert simulator.received == b""


def test_a_thousand_readings_with_faults_and_none_wrong_lost_or_doubled():
    plan = make_plan(parsed(Options, {"designation": "M10-6g", "require": "pitch", "by": "direct"}), Settings())
    with open_log(create=True) as log:
        inspector, turn = Inspector(log, job_for_plan(plan, Options(), Settings())), threading.Lock()

        def keep(event):
            with turn:
                inspector.commit(inspector.judge(Measurements(pitch_diameter=(event.reading,))))

        tally = soak(1000, keep=keep)
        logged = [found.evaluation.measurements.pitch_diameter[0] for found in inspections(log, Filter())]
        assert log.verify().ok
    assert sorted((reading.instrument, reading.value, reading.unit) for reading in logged) == sorted(tally.shown)
    assert len(tally.shown) == 1000
    assert tally.taken == tally.shown
    assert set(tally.faults) == set(Fault) - {Fault.DOUBLE}  # that one is for the bench to hold
    assert tally.faults.total() > 100
