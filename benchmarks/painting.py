"""From the data button to the painted verdict, beside a bare commit and a bare Textual repaint."""

import asyncio
import gc
import random
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from msgspec.structs import replace
from textual.app import App, ComposeResult
from textual.widgets import Static
from workloads import SETTINGS

from threadgauge.bench.recording import PartRecorder
from threadgauge.inspection.lots import open_lot
from threadgauge.local.sources import Channel, Source, Tool
from threadgauge.options import Options
from threadgauge.standards import Name
from threadgauge.tui.app import opened
from threadgauge.units import Unit
from threadgauge_simulators import Gauge, Simulator

SIZE = (160, 48)
ROUNDS, EACH = 4, 80


class _Painter:
    """Turns each of an app's updates into the terminal's codes, which a headless app would skip, and watches them."""

    def __init__(self, app: App[Any]) -> None:
        self._app, self._wanted = app, ""
        self._painted: asyncio.Future[float] | None = None
        app._display = self._display

    def _display(self, _: object, update: Any) -> None:
        codes = update.render_segments(self._app.console) if hasattr(update, "render_segments") else ""
        if self._painted and not self._painted.done() and self._wanted in codes:
            self._painted.set_result(time.perf_counter())

    async def seconds(self, cause: Callable[[], object], wanted: str) -> float:
        await asyncio.sleep(random.uniform(0.3, 0.4))  # all is at rest, as between two parts
        self._wanted, self._painted = wanted, asyncio.get_running_loop().create_future()
        start = time.perf_counter()
        cause()
        return await asyncio.wait_for(self._painted, 30) - start


class _Bare(App[None]):
    def compose(self) -> ComposeResult:
        yield Static()


async def _bare(commit: Callable[[], float]) -> list[float]:
    app = _Bare()
    async with app.run_test(size=SIZE):
        painter, line = _Painter(app), app.query_one(Static)
        texts = [f"record {number} " for number in range(EACH + 1)]
        return [await painter.seconds(lambda text=text: (commit(), line.update(text)), text) for text in texts][1:]


async def _bench(path: Path, lot: str) -> list[float]:
    gauge, times = Gauge(resolution=0.0001), []
    with Simulator("mitutoyo-mux", gauge) as simulator:
        channels = (Channel(Tool.RIG, unit=Unit.MM),)
        rig = Source("rig", simulator.port, "mitutoyo-mux", channels, True, options={"quiet": 0})
        settings = replace(SETTINGS, instruments=(rig,))
        with opened(str(path), settings) as app:
            log, delivery = app.context.log, {"lot": lot, "supplier": "Supplier 1", "quantity": 1000}
            open_lot(log, Options(designation="M10-6g", require=(Name.PITCH_DIAMETER,), **delivery), settings)
            app.runner.state = replace(app.runner.state, bounce=0)
            async with app.run_test(size=SIZE):
                while not any(link.up for link in app.runner.state.links):
                    await asyncio.sleep(0.05)
                app.runner.begin(PartRecorder(log, Options(lot=lot), settings))
                painter = _Painter(app)
                for _ in range(EACH + 1):
                    gauge.measure(random.uniform(10.26, 10.37))
                    times.append(await painter.seconds(simulator.press, f"record {log.head().records + 1} "))
    return times[1:]


def percentiles(path: Path, commit: Callable[[], float]) -> tuple[float, float]:
    """The 99th of the bench's times and of the bare ones, taken in turns a lot at a time."""
    own, bare, usual = [], [], gc.get_threshold()
    gc.set_threshold(50_000)  # as the command does
    for number in range(ROUNDS):
        own += asyncio.run(_bench(path, f"Painted {number}"))
        bare += asyncio.run(_bare(commit))
    gc.set_threshold(*usual)
    return statistics.quantiles(own, n=100)[-1], statistics.quantiles(bare, n=100)[-1]
