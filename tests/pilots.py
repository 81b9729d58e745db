"""Driving the TUI as a user does: keys in, the screen's text out."""

import asyncio
import os
import time
from contextlib import asynccontextmanager, suppress

from msgspec.structs import replace
from textual import events
from textual.worker import WorkerCancelled

from threadgauge.local.settings import Settings
from threadgauge.local.sources import Channel, Source, Tool
from threadgauge.tui.app import opened

_KEYS = {"\n": "enter", "\t": "tab", "\b": "backspace", " ": "space", "\x04": "ctrl+d"}
_KEYS |= {"\x1d": "ctrl+right_square_bracket", "\x1e": "ctrl+circumflex_accent"}


@asynccontextmanager
async def bench_app(settings=None, size=(80, 24), demo=None, tour=False, bounce=0):
    """The running application on the test's own log. Yields its pilot.

    A test is quicker than any hand, so its readings count as doubled presses only if it gives a `bounce`.
    """
    location = str(demo.log_path) if demo else os.environ["THREADGAUGE_DB"]
    settings = demo.settings if demo else settings or Settings(operator="QC1")
    with opened(location, settings, demo) as app:
        app.runner.state = replace(app.runner.state, bounce=bounce)
        app.animation_level = "none"
        async with app.run_test(size=size) as pilot:
            await shows(pilot, "F2")
            if demo and not tour:
                app.bench_page.end_tour()
            yield pilot
            with suppress(WorkerCancelled):
                await app.workers.wait_for_complete()


def screen_text(pilot):
    """What the screen in front shows, line by line."""
    return "\n".join(strip.text for strip in pilot.app.screen._compositor.render_strips())


async def until(pilot, condition, seconds=30):
    """Let the application work until the condition holds."""
    deadline, pause = time.monotonic() + seconds, 0.01
    while not condition():
        assert time.monotonic() < deadline, f"It never came to that. The screen:\n{screen_text(pilot)}"
        await asyncio.sleep(pause)
        pause = min(0.1, pause * 1.5)  # looking at the screen costs more than most of what is waited for


async def shows(pilot, *texts):
    """Wait until the screen shows all of these."""
    await until(pilot, lambda: all(text in screen_text(pilot) for text in texts))


async def enter(pilot, text=""):
    """Put text in the focused field, as a scanner would, and press Enter."""
    await until(pilot, lambda: hasattr(pilot.app.focused, "cursor_position"))
    pilot.app.focused.value = text
    await pilot.press("enter")


def burst(pilot, text):
    """Type as a scanner or a cable does, without waiting for the screen."""
    for sign in text:
        pilot.app.post_message(events.Key(_KEYS.get(sign, sign), sign))


async def fill_in(pilot, **values):
    """Fill in the form in front, once it is there, and submit it."""
    await until(pilot, lambda: all(pilot.app.screen.query(f"#{name}") for name in (*values, "ok")))
    await pilot.pause()
    for name, value in values.items():
        pilot.app.screen.query_one(f"#{name}").value = value
    await pilot.press("ctrl+s")


def rig_source(simulator, **channel):
    """The set-up of a simulated micrometer over wires, as the Instruments screen would save it."""
    return Source(
        "rig", simulator.port, "mux-mw", (Channel(Tool.RIG, **channel),), simulated=True, options={"quiet": 0}
    )


def state(pilot):
    """Of the bench's machine."""
    return pilot.app.runner.state


async def connected(pilot):
    count = len(pilot.app.context.settings.instruments)
    await until(pilot, lambda: [link.up for link in state(pilot).links] == [True] * count)


async def start(pilot, text):
    """Type a thread, article or lot on the bench."""
    before = pilot.app.runner.recorder
    await pilot.press("ctrl+n")
    await enter(pilot, text)
    await until(pilot, lambda: pilot.app.runner.recorder not in (None, before))


async def measure(pilot, demo, within):
    """Take one of the demo's parts through the bench with the data buttons, and no defect. Returns its verdict."""
    await until(pilot, lambda: state(pilot).step and pilot.app.bench_page.is_active)
    demo.place(state(pilot), within)
    serial = state(pilot).serial
    while state(pilot).serial == serial:
        part = state(pilot).part
        if state(pilot).step.tools:
            demo.press(state(pilot))
        else:
            await enter(pilot, "TGGOOD")
        await until(pilot, lambda: state(pilot).serial != serial or state(pilot).part != part)  # noqa: B023
        assert not state(pilot).part.held, state(pilot).notice
    await until(pilot, lambda: state(pilot).verdict)
    return state(pilot).verdict.standing
