"""The use cases on both engines, with several benches in one lot."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from postgres import PASSWORD, location, postgres_url, server  # noqa: F401
from threadgauge.bench.machine import Phase
from threadgauge.bench.machine.events import Tick, Typed
from threadgauge.bench.recording import PartRecorder
from threadgauge.bench.runner import Runner
from threadgauge.local.settings import Settings, open_log
from threadgauge.options import Options

LOT = ("lot", "open", "L", "--designation", "M10-6g", "--require", "pitch", "--supplier", "Acme", "--quantity", 1000)


def at_the_lot(log, operator=""):
    runner = Runner()
    runner.begin(PartRecorder(log, Options(lot="L"), Settings(operator=operator)))
    return runner


def measure(runner):
    runner.send(Typed("10.300"))
    return runner.state.verdict


def test_eight_benches_number_the_parts_of_one_lot_without_gap_or_double(cli, location):  # noqa: F811
    cli(*LOT, "--db", location)

    def bench(number):
        with open_log(location) as log:
            work = at_the_lot(log, f"QC{number}")
            return [int(measure(work).part) for _ in range(10)]

    with ThreadPoolExecutor(8) as pool:
        assert sorted(part for parts in pool.map(bench, range(8)) for part in parts) == list(range(1, 81))
    assert cli("lot", "close", "L", "--db", location, "--json").json["closing"]["disposition"] == "accept"
    assert cli("log", "verify", "--recompute", "--db", location).status == 0


def test_a_log_moves_to_postgresql_and_a_bench_survives_its_restart(cli, home, postgres_url):  # noqa: F811
    cli(*LOT)
    head = cli("log", "verify", "--json").json["head"]
    moved = cli("log", "copy", postgres_url, "--json")
    assert (moved.json["head"], PASSWORD in moved.out) == (head, False)
    with open_log(postgres_url) as log:
        work = at_the_lot(log)
        measure(work)
        server().crash()
        try:
            assert (measure(work), work.state.phase) == (None, Phase.NOT_SAVED)
        finally:
            server().start()
        work.send(Tick())
        assert (work.state.verdict.part, work.state.lot.progress[:7]) == ("2", "2 of 80")
    assert cli("report", "--lot", "L", "--output", home / "lot.html", "--db", postgres_url).status == 0
    assert PASSWORD not in (home / "lot.html").read_text(encoding="utf-8")
    assert PASSWORD not in cli("log", "list", "--json", "--db", postgres_url).out


BENCH = """
from threadgauge.bench.machine.events import Typed
from threadgauge.bench.recording import PartRecorder
from threadgauge.bench.runner import Runner
from threadgauge.local.settings import Settings, open_log
from threadgauge.options import Options
with open_log() as log, Runner() as runner:
    runner.begin(PartRecorder(log, Options(lot="L"), Settings()))
    for _ in range(100_000):
        runner.send(Typed("10.300"))
        print(runner.state.verdict.part, flush=True)
"""


def test_every_verdict_that_was_shown_survives_a_kill(cli):
    cli(*LOT)
    shown = []
    for parts in (1, 17, 40):
        with subprocess.Popen([sys.executable, "-c", BENCH], stdout=subprocess.PIPE, text=True) as process:
            shown += [process.stdout.readline().strip() for _ in range(parts)]
            process.kill()
            shown += process.stdout.read().split()
    assert all(shown)
    assert len(shown) == len(set(shown))
    assert set(shown) <= {record["part"] for record in cli("log", "list", "--json").lines}
    assert cli("log", "verify").status == 0
