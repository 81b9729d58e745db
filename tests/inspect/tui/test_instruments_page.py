"""The Instruments screen, against simulated instruments."""

import pytest

from pilots import bench_app, enter, fill_in, screen_text, shows, until
from threadgauge.bench.station import Heard, Recognised, editing
from threadgauge.bench.station.learning import Lesson
from threadgauge.errors import InputError
from threadgauge.local.settings import Settings, load_settings
from threadgauge.local.sources import Channel, Source, Tool
from threadgauge.tui import setup_texts
from threadgauge.units import Unit
from threadgauge_drivers import PortInfo
from threadgauge_simulators import Caliper, Gauge, Part, Rig, Simulator, ThreadMicrometer, unknown_line

BOLT = Part(pitch_diameter=8.93, major=9.9, minor=8.1, pitch=1.5)  # within M10-6g
RIG, MICROMETER, CALIPER = (setup_texts.TOOLS[tool] for tool in (Tool.RIG, Tool.THREAD_MICROMETER, Tool.CALIPER))


@pytest.fixture(autouse=True)
def plugged_in(monkeypatch):
    """The ports that the computer shows: none of its real ones."""
    ports = []
    for module in ("threadgauge.tui.port_dialogs", "threadgauge_drivers.ports"):
        monkeypatch.setattr(f"{module}.list_ports", lambda: list(ports))
    monkeypatch.setattr("threadgauge.bench.station.learning.HANDS_OFF", 0.2)
    return ports


def simulated(driver, gauges):
    simulator = Simulator(driver, gauges)
    simulator.place(BOLT)
    return simulator


async def listen_on(pilot, port):
    await pilot.press("n")
    await shows(pilot, "1 of 3")
    await enter(pilot, port)
    await shows(pilot, "Listening at")


async def test_from_a_listed_port_to_a_first_logged_verdict(plugged_in):
    with simulated("mux-mw", Rig(wire=0.895, noise=0)) as rig, simulated("mux-mw", Caliper()) as other:
        plugged_in += [PortInfo(other.port, "Modem"), PortInfo(rig.port, "[b]Cable", "0403:6001", "FT12AB")]
        async with bench_app() as pilot:
            await pilot.press("f9")
            await shows(pilot, "No instrument is set up", "F12 Settings")
            await pilot.press("n")
            await shows(pilot, "[b]Cable", "USB 0403:6001, serial no. FT12AB")
            await pilot.press("enter")
            await shows(pilot, "Pick a port with ↓ first")
            await pilot.press("down", "enter")
            await shows(pilot, "Listening at")
            rig.press()
            await shows(pilot, "mux-mw", "10.318 mm on channel 1", r"1 MW +0010.318 mm    \r\n")  # 8.93 + 1.388
            await pilot.press("enter")
            await shows(pilot, "3 of 3")
            assert "Unit" not in screen_text(pilot)
            await fill_in(pilot, tool_0=RIG, equipment_0="MIC-1", name="[red]Rig")
            await shows(pilot, "[red]Rig", "● up", "press F2, type the thread")
            assert rig.received == other.received == b""
            await pilot.press("f2")
            await enter(pilot, "M10-6g")
            await shows(pilot, "Expect")
            rig.press()
            await shows(pilot, "PASS", "record 1", "simulated")
    channels = (Channel(Tool.RIG, 1, equipment="MIC-1"),)
    assert load_settings().instruments == (
        Source("[red]Rig", rig.port, "mux-mw", channels, True, "FT12AB", usb_id="0403:6001"),
    )


async def test_each_channel_has_its_tool_and_a_missing_unit_is_never_guessed():
    with simulated("mitutoyo-mux", {1: ThreadMicrometer(noise=0), 3: Caliper(noise=0)}) as box:
        async with bench_app() as pilot:
            await pilot.press("f9")
            await listen_on(pilot, box.port)
            box.send(b"911\r")
            await shows(pilot, "The gauge gave no data")
            box.press(3)
            await shows(pilot, "(no unit) on channel 3")
            box.press(1)
            await shows(pilot, "8.930 (no unit) on channel 1")
            await pilot.press("enter")
            await shows(pilot, "3 of 3")
            await fill_in(pilot, tool_0=MICROMETER, unit_0="mm", tool_1=CALIPER)
            await shows(pilot, "Choose the unit that the tool on channel 3 shows")
            assert not load_settings().instruments
            await fill_in(pilot, unit_1="mm")
            await shows(pilot, "● up")
            box.press(1)
            await shows(pilot, "Channel 1: 8.930 mm", r"01A+0008.930\r")
    expected = (Channel(Tool.THREAD_MICROMETER, 1, Unit.MM), Channel(Tool.CALIPER, 3, Unit.MM))
    assert load_settings().instruments[0].channels == expected


async def test_an_instrument_without_a_button_is_set_up_by_hand_and_polled():
    with simulated("starrett", ThreadMicrometer(noise=0)) as gauge:
        async with bench_app() as pilot:
            await pilot.press("f9")
            await listen_on(pilot, gauge.port)
            await pilot.click("#by-hand")
            await fill_in(pilot, driver=setup_texts.driver_titles()["starrett"], options="baud=fast", tool_0=MICROMETER)
            await shows(pilot, "The option baud must be a whole number")
            await fill_in(pilot, options="baud=4800 timeout=20")
            await shows(pilot, "● up", "driver starrett baud=4800 timeout=20")
            assert gauge.received == b""
            await pilot.press("p")
            await shows(pilot, "8.930 mm", r", MM\r\n")
            gauge.unplug()
            await shows(pilot, "OFFLINE", "Nothing answers at")


async def test_a_port_in_use_is_freed_for_listening_and_its_tools_are_changed_and_removed():
    with simulated("mux-mw", {1: Rig(wire=0.895), 2: Caliper()}) as box:
        first = Channel(Tool.RIG, 1, equipment="MIC-1")
        async with bench_app(Settings(instruments=(Source("Box", box.port, "mux-mw", (first,)),))) as pilot:
            await pilot.press("f9")
            await shows(pilot, "● up")
            await listen_on(pilot, box.port)
            box.press(2)
            await shows(pilot, "mm on channel 2")
            await pilot.press("enter")
            await shows(pilot, "3 of 3")
            await fill_in(pilot, tool_1=CALIPER)
            await shows(pilot, "major or minor diameter", "● up", "Saved.")
            await pilot.press("c")
            await fill_in(pilot, number_2="4", tool_2=MICROMETER)
            await shows(pilot, "pitch diameter", "Saved.")
            await pilot.press("e")
            await fill_in(pilot, name="Bench box")
            await shows(pilot, "Bench box")
            await pilot.press("down", "delete")
            await shows(pilot, "Remove channel 2 of Bench box?")
            await pilot.press("y")
            await until(pilot, lambda: screen_text(pilot).count("● up") == 2 and "Connected on" in screen_text(pilot))
    channels = (first, Channel(Tool.THREAD_MICROMETER, 4))
    assert load_settings().instruments == (Source("Bench box", box.port, "mux-mw", channels),)


async def test_the_answer_to_a_poll_does_not_become_a_reading_at_the_bench():
    with simulated("starrett", ThreadMicrometer(noise=0)) as gauge:
        source = Source("Mic", gauge.port, "starrett", (Channel(Tool.THREAD_MICROMETER),), options={"timeout": 20})
        async with bench_app(Settings(instruments=(source,))) as pilot:
            await enter(pilot, "M10-6g")
            await shows(pilot, "Expect", "● Mic")
            await pilot.press("f9")
            await shows(pilot, "● up")
            gauge.inject("silence")
            await pilot.press("p")
            await until(pilot, lambda: gauge.received)
            await pilot.press("f2")
            await shows(pilot, "Expect")
            gauge.press()  # the answer, late
            await shows(pilot, "not used")
            assert "record 1" not in screen_text(pilot)


def test_a_set_up_is_found_on_its_port_by_usb_serial_number(plugged_in):
    moved = Source("Moved", "COM3", "mux-mw", usb_serial="A")
    plugged_in += [PortInfo("COM3", usb_serial="B"), PortInfo("COM7", usb_serial="A")]
    settings = Settings(instruments=(moved,))
    assert editing.source_on(settings, "COM7") == moved
    assert editing.source_on(settings, "COM3") is None
    assert setup_texts.changed(moved, {"port": "COM9"}).usb_serial == ""
    with pytest.raises(InputError, match="'Moved' uses COM7 already"):
        editing.with_source(settings, None, Source("New", "COM7", "mux-mw"))
    with pytest.raises(InputError, match="Another instrument is named 'Moved'"):
        editing.with_source(settings, None, Source("Moved", "COM3", "mux-mw"))
    assert editing.without_channel(settings, moved, 0).instruments == ()


def test_listening_again_takes_the_line_settings_heard_and_keeps_the_other_options():
    old = Source("Mic", "COM3", "starrett", (Channel(Tool.RIG),), options={"baud": 2400, "timeout": 3})
    new = editing.proposed(old, [Recognised("starrett", {"parity": "E"}, None, None, None)])
    assert (new.options, new.channels) == ({"timeout": 3, "parity": "E"}, old.channels)


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"number_0": "one"}, "not a channel number"),
        ({"number_0": "12"}, "has no channel 12"),
        ({"options": "fast"}, "NAME=VALUE"),
        ({"name": ""}, "The name"),
        ({"driver": ""}, "The driver"),
    ],
)
def test_a_set_up_that_cannot_work_is_refused(typed, message):
    with pytest.raises(InputError, match=message):
        setup_texts.changed(Source("Box", "COM3", "mux-mw"), typed)


async def test_a_stream_is_told_from_a_button_and_read_with_enter(monkeypatch):
    monkeypatch.setattr("threadgauge.bench.station.learning.HANDS_OFF", 30)
    with simulated("opto-rs/simplex", ThreadMicrometer(noise=0)) as gauge:
        gauge.stream(0.3)
        async with bench_app() as pilot:
            await pilot.press("f9")
            await pilot.press("n")
            await enter(pilot, gauge.port)
            await shows(pilot, "Recognised")
            await pilot.press("enter")
            await shows(pilot, "Now take your hands off")
            await shows(pilot, "3 of 3", "It sends by itself")
            await fill_in(pilot, tool_0=MICROMETER, unit_0="mm")
            await shows(pilot, "● up", "take each reading with Enter")
            await pilot.press("f2")
            await enter(pilot, "M10-6g")
            await shows(pilot, "Expect")
            await pilot.press("enter")
            await shows(pilot, "PASS", "record 1")
    assert load_settings().instruments[0].options == {"stream": True}


async def test_an_unknown_line_is_learnt_and_proven_on_a_negative_value():
    async def press_and_type(length):
        gauge.measure(float(length))
        box.press()
        await shows(pilot, "Arrived: a")
        await enter(pilot, length)

    gauge = Gauge()
    with Simulator(unknown_line("a{}M"), gauge) as box:
        async with bench_app() as pilot:
            await pilot.press("f9")
            await listen_on(pilot, box.port)
            box.press()
            await shows(pilot, "No driver knows this line")
            await pilot.press("l")
            for length, next_task in [("1.325", "Press 2"), ("10.07", "Press 3"), ("4", "The proof")]:
                await press_and_type(length)
                await shows(pilot, next_task, "nothing yet")
            await press_and_type("-0.012")
            await shows(pilot, "3 of 3")
            await fill_in(pilot, tool_0=MICROMETER, unit_0="mm")
            await shows(pilot, "● up")
            gauge.measure(8.93)
            box.press()
            await shows(pilot, "8.930 mm")
        assert box.received == b""


def test_a_layout_that_fails_its_proof_is_learnt_anew_and_proven_again():
    def show(line, typed):
        lesson.hear(Heard("", "9600 8N1", (), line))
        return lesson.show(typed)

    lesson = Lesson()
    assert not any(show(b"%d.500 G\r" % size, f"{size},5") for size in (1, 2, 3))
    with pytest.raises(InputError, match="needs a negative"):
        show(b"4.500 G\r", "4.5")
    with pytest.raises(InputError, match="not in the line"):
        show(b"0.250- G\r", "-0.52")
    assert show(b"0.250- G\r", "-0.25") is None
    with pytest.raises(InputError, match="Nothing new"):
        lesson.show("-0.3")
    assert str(show(b"0.300- G\r", "-0.3").value) == "-0.300"
