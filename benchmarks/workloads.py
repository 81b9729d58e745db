"""The product's side of each benchmark. Commands run as a user runs them, start-up included."""

import asyncio
import csv
import random
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import baselines

from threadgauge.bench.journal import Journal
from threadgauge.bench.machine.events import Typed
from threadgauge.bench.recording import PartRecorder
from threadgauge.bench.runner import Runner
from threadgauge.inspection import lots
from threadgauge.local.settings import Settings, open_log
from threadgauge.local.sources import Channel, Source, Tool
from threadgauge.options import Options
from threadgauge.standards import Name
from threadgauge.units import Unit
from threadgauge_db import Filter
from threadgauge_simulators import Gauge, Simulator

SETTINGS = Settings(operator="benchmark")
# Thread, wire, and the middle of the reading over wires and of the major diameter.
THREADS = (("M10-6g", 0.895, 10.316, 9.85), ("M8-6g", 0.725, 8.195, 7.87), ("M12-6g", 1.1, 12.54, 11.83))
# A child's peak memory would count its parent's at the fork, so a small process in between starts the command.
_MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run([sys.executable, "-m", "threadgauge", *sys.argv[1:]], check=True, stdout=subprocess.DEVNULL)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(time.perf_counter() - start, peak / 1e6 * (1 if sys.platform == "darwin" else 1024))
"""


class Run(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s"


def command(*arguments: object) -> Run:
    printed = subprocess.check_output([sys.executable, "-c", _MEASURE, *map(str, arguments)], text=True)
    return Run(*map(float, printed.split()))


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def alternating(first: Callable[[], float], second: Callable[[], float], rounds: int = 9) -> tuple[float, float]:
    """The median of each, taken in turns so that the machine's moods touch both alike."""
    pairs = [(first(), second()) for _ in range(rounds + 1)][1:]
    return statistics.median(pair[0] for pair in pairs), statistics.median(pair[1] for pair in pairs)


def start_up() -> tuple[float, float]:
    def python(*arguments: str) -> Callable[[], float]:
        return lambda: timed(lambda: subprocess.check_output([sys.executable, *arguments]))

    return alternating(python("-m", "threadgauge", "limits", "M10-6g"), python("-c", "import scipy.optimize"))


def conversion(count: int) -> tuple[float, float, float]:
    """Seconds a reading as an array and in a loop, and the largest difference between their results."""
    import numpy as np

    import threadgauge

    readings = np.random.default_rng(1).uniform(10.1, 10.5, count)
    some = readings[::50].tolist()
    own, loop = alternating(
        lambda: timed(lambda: threadgauge.pitch_diameter(readings, wire=0.895, pitch=1.5)) / count,
        lambda: timed(lambda: baselines.brentq_loop(some, 0.895, 1.5)) / len(some),
        rounds=5,
    )
    found = threadgauge.pitch_diameter(readings, wire=0.895, pitch=1.5)[::50]
    return own, loop, float(abs(found - baselines.brentq_loop(some, 0.895, 1.5)).max())


def import_rows(log: Path, count: int, places: int = 3) -> Run:
    """Three threads in lots of 500, two readings a part, about 3 % outside. `places` is the micrometer's resolution."""
    chance, table = random.Random(1), log.with_suffix(".csv")
    with table.open("w", encoding="utf-8") as file:
        file.write("part,designation,over_wires,wire,major_diameter,lot,supplier\n")
        for number in range(count):
            lot = number // 500
            thread, wire, reading, major = THREADS[lot % 3]
            sizes = f"{chance.gauss(reading, 0.03):.{places}f},{wire},{chance.gauss(major, 0.03):.2f}"
            file.write(f"P{number},{thread},{sizes},L{lot},Supplier {lot % 7}\n")
    return command("import", table, "--db", log)


def history(count: int) -> list[dict[str, object]]:
    """As in `import_rows`, but measured a minute apart by three operators, with micrometers and calipers."""
    chance, start = random.Random(1), datetime(2024, 1, 1, tzinfo=UTC)
    rows: list[dict[str, object]] = []
    for number in range(count):
        lot = number // 500
        thread, wire, reading, major = THREADS[lot % 3]
        rows.append(
            {
                "date": f"{start + timedelta(minutes=number):%d.%m.%Y %H:%M}",
                "part": f"P{number}",
                "designation": thread,
                "over_wires": round(chance.gauss(reading, 0.03), 3),
                "wire": wire,
                "major_diameter": round(chance.gauss(major, 0.03), 2),
                "lot": f"L{lot}",
                "supplier": f"Supplier {lot % 7}",
                "operator": f"QC{lot % 3}",
                "instrument": f"MIC-{lot % 4}",
                "caliper": f"CAL-{lot % 2}",
            }
        )
    return rows


def import_history(log: Path, rows: list[dict[str, object]]) -> Run:
    """Into a log that has the instruments' calibrations."""
    for name in dict.fromkeys(row[column] for column in ("instrument", "caliper") for row in rows):
        calibration = ("--calibrated", "2023-12-01", "--due", "2099-01-01", "--uncertainty", "0.002")
        command("equipment", "add", name, *calibration, "--db", log)
    with (table := log.with_suffix(".csv")).open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return command("import", table, "--db", log)


def add_lot(path: Path) -> None:
    """Lot A has its 80 parts. Lot B is for the latency."""
    chance = random.Random(2)
    with open_log(str(path)) as log, Runner() as runner:
        for name in "AB":
            required = (Name.PITCH_DIAMETER,)
            options = Options(lot=name, designation="M10-6g", require=required, supplier="Supplier 1", quantity=1000)
            lots.open_lot(log, options, SETTINGS)
        runner.begin(PartRecorder(log, Options(lot="A"), SETTINGS))
        for _ in range(80):
            runner.send(Typed(f"{chance.uniform(10.26, 10.37):.3f}"))
            assert runner.state.verdict, runner.state.notice


def latency(path: Path, bare_commit: Callable[[], float]) -> tuple[float, float]:
    """From a simulated data button, through pyserial, driver and evaluation, to the return of the commit."""
    gauge, sizes = Gauge(resolution=0.0001), iter(range(102_600, 104_000))
    with Simulator("mitutoyo-mux", gauge) as simulator, open_log(str(path)) as log, Runner(bounce=0) as runner:
        runner.journal = Journal(path.with_suffix(".journal"))
        source = Source(
            "rig", simulator.port, "mitutoyo-mux", (Channel(Tool.RIG, unit=Unit.MM),), True, options={"quiet": 0}
        )
        runner.begin(PartRecorder(log, Options(lot="B"), SETTINGS))

        def part() -> float:
            gauge.measure(next(sizes) / 10_000)  # no reading twice, so none is remembered
            time.sleep(random.uniform(0.1, 0.2))  # the port is idle, as between two parts
            last, start = runner.state.last, time.perf_counter()
            simulator.press()
            runner.until(lambda state: state.last is not last, patience=10)
            return time.perf_counter() - start

        def rested_commit() -> float:
            time.sleep(random.uniform(0.1, 0.2))
            return bare_commit()

        runner.connect([source])
        runner.until(lambda state: state.links, patience=10)
        with closing(runner.journal):
            return alternating(part, rested_commit, rounds=60)


def open_history(path: Path) -> float:
    """From the key to the filled table, in the running application."""
    from threadgauge.tui.app import opened

    async def press() -> float:
        with opened(str(path), SETTINGS) as app:
            async with app.run_test() as pilot:
                await pilot.pause()
                await app.workers.wait_for_complete()
                start = time.perf_counter()
                await pilot.press("f4")
                while not getattr(app.screen, "items", None):
                    await asyncio.sleep(0.001)
                return time.perf_counter() - start

    return asyncio.run(press())


def open_lot(path: Path) -> float:
    def work() -> None:
        with open_log(str(path)) as log:
            PartRecorder(log, Options(lot="A"), SETTINGS)

    return timed(work)


def lot_report(path: Path) -> float:
    from threadgauge.reports.issue import issue_report

    def work() -> None:
        with open_log(str(path)) as log:
            issue_report(log, Filter(lot="A"), path.with_suffix(".pdf"), SETTINGS, "benchmark")

    return timed(work)
