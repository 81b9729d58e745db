"""Eight benches on one PostgreSQL server, beside eight clients that commit bare rows."""

import multiprocessing
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import baselines
from workloads import SETTINGS

from threadgauge.bench.machine.events import Typed
from threadgauge.bench.recording import PartRecorder
from threadgauge.bench.runner import Runner
from threadgauge.inspection.lots import open_lot
from threadgauge.local.settings import open_log
from threadgauge.options import Options
from threadgauge.standards import Name

CLIENTS, EACH = 8, 200
_Client = Callable[[str, int, Any], None]


def _bench(url: str, number: int, barrier: Any) -> None:
    with open_log(url) as log, Runner(bounce=0) as runner:
        runner.begin(PartRecorder(log, Options(lot=f"L{number}"), SETTINGS))
        for part in range(EACH + 1):
            if part == 1:  # the first has loaded scipy
                barrier.wait()
            last = runner.state.last
            runner.send(Typed(f"{10.26 + part / 2000:.4f}"))
            assert runner.state.last is not last, runner.state.notice
        barrier.wait()


def _bare(url: str, _: int, barrier: Any) -> None:
    commit = baselines.server_commit(url)
    commit()
    barrier.wait()
    for _ in range(EACH):
        commit()
    barrier.wait()


def _rate(client: _Client, url: str) -> float:
    spawning = multiprocessing.get_context("spawn")
    barrier = spawning.Barrier(CLIENTS + 1, timeout=600)
    clients = [spawning.Process(target=client, args=(url, number, barrier)) for number in range(CLIENTS)]
    for each in clients:
        each.start()
    barrier.wait()
    start = time.perf_counter()
    barrier.wait()
    seconds = time.perf_counter() - start
    for each in clients:
        each.join()
    return CLIENTS * EACH / seconds


def _new_database() -> str:
    """On the server that the tests start for themselves."""
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    import postgres

    postgres.FSYNC = "on"
    return postgres.server().new_database()


def verdicts_a_second() -> float:
    url = _new_database()
    with open_log(url, create=True) as log:
        for number in range(CLIENTS):
            delivery = {"lot": f"L{number}", "supplier": "Supplier 1", "quantity": 10_000}
            open_lot(log, Options(designation="M10-6g", require=(Name.PITCH_DIAMETER,), **delivery), SETTINGS)
    return _rate(_bench, url)


def commits_a_second() -> float:
    url = _new_database()
    baselines.server_commit(url, create=True)
    return _rate(_bare, url)
