"""Upgrade a long version 1 log, and ask it the same questions before and after.

    uv run python benchmarks/upgrade.py            # a million records; needs 7 GB of disk
    uv run python benchmarks/upgrade.py 100000
    uv run python benchmarks/upgrade.py --part "p {}"    # the worst case: no part's name is its own key

The log is the first release's own, from the tests' fixtures, lengthened by copies of one of its inspections: 1,000 a
day in lots of 500, from 40 suppliers and 12 micrometers. Peak memory needs Linux or macOS.
"""

import argparse
import resource
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from threadgauge_db import Entry, Filter, chain, timestamp
from threadgauge_db.log import Log
from threadgauge_db.sqlite import SqliteFile

RELEASED = Path(__file__).parents[1] / "tests" / "fixtures" / "0001" / "log.db"
START = datetime(2020, 1, 1, tzinfo=UTC)
MEGABYTES = 500
QUESTIONS: dict[str, Callable[[Log], object]] = {
    "A month's records": lambda log: log.count(Filter(since="2020-02", until="2020-03")),
    "One supplier's records": lambda log: log.count(Filter(supplier="Supplier 7")),
    "One micrometer's records": lambda log: log.count(Filter(equipment="MIC-7")),
    "The spellings of a part": lambda log: log.spellings("part", "p 77"),
    "The spellings of a supplier": lambda log: log.spellings("supplier", "SUPPLIER7"),
}


def lengthen(path: Path, count: int, part: str) -> None:
    """Add records as version 1 does: to the table of records alone."""
    shutil.copyfile(RELEASED, path)
    with Log.open(str(path)) as log:
        payload, head = next(log.select(Filter(kinds=("inspection",)))).payload, log.head()
    previous = head.hash
    with closing(SqliteFile(path)) as database:
        for first in range(head.records + 1, count + 1, 10_000):
            rows = []
            for number in range(first, min(first + 10_000, count + 1)):
                lot, at = number // 500, timestamp(START + timedelta(days=number / 1000))
                names = {"lot": f"L{lot}", "part": part.format(number), "supplier": f"Supplier {lot % 40}"}
                equipment = f"|MIC-{lot % 12}|WIRES-{lot % 3}|"
                entry = Entry(f"{number:032x}", "inspection", at, payload, operator="QC1", equipment=equipment, **names)
                rows.append(chain.seal(entry, number, at, previous))
                previous = rows[-1][-1]
            with database.writing():
                database.insert(rows)


def upgrade(path: Path) -> tuple[float, float]:
    """The peak of resident memory in MB, and the longest time between two reports of progress."""
    moments = [time.perf_counter()]
    with Log.open(str(path), on_upgrade=lambda *_: moments.append(time.perf_counter())) as log:
        assert log.upgrade()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6 * (1 if sys.platform == "darwin" else 1024)
    return peak, max(later - earlier for earlier, later in pairwise(moments))


def ask(path: Path) -> dict[str, tuple[object, float]]:
    with Log.open(str(path)) as log:
        answers = {name: timed(question, log) for name, question in QUESTIONS.items()}
        return answers | {"`verify`": timed(log.verify)}


def timed(work: Callable[..., Any], *arguments: object) -> tuple[Any, float]:
    start = time.perf_counter()
    return work(*arguments), time.perf_counter() - start


def apart(work: Callable[..., Any], *arguments: object) -> Any:
    """In a process of its own, so that no step's memory counts for another."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(timed, work, *arguments).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("records", type=int, nargs="?", default=1_000_000)
    parser.add_argument("--part", default="P{}", help="the pattern of the parts' names")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "log.db")
        apart(lengthen, path, options.records, options.part)
        size, (before, _) = path.stat().st_size, apart(ask, path)
        (peak, silence), seconds = apart(upgrade, path)
        added, (after, _) = path.stat().st_size - size, apart(ask, path)
    verifying = before["`verify`"][1]
    print(f"A version 1 log of {options.records:,} records, {size / 1e6:,.0f} MB")
    print(f"Upgrade: {seconds:.1f} s, or {seconds / verifying:.1f}× `verify`; at most {silence:.1f} s without progress")
    print(f"Memory: {peak:.0f} MB, of at most {MEGABYTES} MB:", "met" if peak < MEGABYTES else "MISSED")
    print(f"Added: {added / options.records:.1f} bytes a record\n")
    print("| Question, asked once | Version 1 | Upgraded | Figure |\n|---|---|---|---|")
    for name, (answer, old) in before.items():
        again, new = after[name]
        assert again == answer, f"{name}: {answer} became {again}"
        print(f"| {name} | {old * 1000:,.1f} ms | {new * 1000:,.1f} ms | **{new / old:.2g}×** |")


if __name__ == "__main__":
    main()
