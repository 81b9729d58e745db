"""Questions whose answers are the same in a small log and in a large one, and so should take as long in both."""

import random
import time
from collections.abc import Callable, Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal
from pathlib import Path

import workloads
from workloads import SETTINGS

from threadgauge.inspection import lots
from threadgauge.inspection.recall import recall
from threadgauge.inspection.register import record_calibration, save_equipment
from threadgauge.ledger.lots import Disposition
from threadgauge.ledger.selection import filter_of
from threadgauge.local import clock
from threadgauge.local.settings import open_log
from threadgauge.options import EquipmentOptions, Options, Selection
from threadgauge.options.declaring import parsed
from threadgauge.reports.export import export
from threadgauge.reports.issue import issue_report
from threadgauge_db import Filter
from threadgauge_db.log import Log

LOT = 500  # parts
ASKED = 40  # the lots that the questions can be about
START = date(2025, 1, 1)
HEADER = "part,designation,over_wires,wire,major_diameter,lot,supplier,instrument,date\n"


def rows(lot: int, asked: bool) -> Iterator[str]:
    """The asked lots lie in 2025. The others are older, and of other suppliers and micrometers."""
    chance = random.Random(2 * lot + asked)
    thread, wire, reading, major = workloads.THREADS[lot % 3]
    if asked:
        about = f"L{lot},Supplier {lot % 7},MIC-{lot % 5},{START + timedelta(days=9 * lot)}"
    else:
        about = f"K{lot},Other {lot % 60},OLD-{lot % 12},{START - timedelta(days=2000 - lot)}"
    for number in range(LOT):
        sizes = f"{chance.gauss(reading, 0.03):.3f},{wire},{chance.gauss(major, 0.03):.2f}"
        yield f"P{number},{thread},{sizes},{about}\n"


def write_table(table: Path, count: int) -> None:
    """The asked lots are spread evenly among the others, so that they do not lie together in the log."""
    others = (count // LOT - ASKED) // ASKED
    with table.open("w", encoding="utf-8") as file:
        file.write(HEADER)
        for lot in range(ASKED):
            for other in range(lot * others, (lot + 1) * others):
                file.writelines(rows(other, asked=False))
            file.writelines(rows(lot, asked=True))


def make_log(path: Path, count: int) -> workloads.Run:
    """Beside the inspections it has an older lot's opening and closing for each 500, and a failed calibration."""
    write_table(path.with_suffix(".csv"), count)
    imported = workloads.command("import", path.with_suffix(".csv"), "--db", path)
    with open_log(str(path)) as log, log.writing():
        with clock.set_back(datetime(2024, 6, 1).astimezone()):
            for number in range(count // LOT):
                options = Options(lot=f"D{number}", designation="M10-6g", supplier=f"Other {number}", quantity=1000)
                lots.open_lot(log, options, SETTINGS)
                lots.close_lot(log, options.lot, Disposition.REJECT, "benchmark", "returned unseen")
        save_equipment(log, "MIC-3", EquipmentOptions(calibrated=START), "benchmark", new=True)
        failure = parsed(EquipmentOptions, {"calibrated": str(clock.today()), "error": Decimal("0.01")})
        record_calibration(log, "MIC-3", failure, "benchmark", failed=True)
    return imported


def _audit(log: Log, path: Path) -> object:
    month = filter_of(parsed(Selection, {"since": "2025-06", "until": "2025-06"}))
    issue_report(log, month, path.with_suffix(".pdf"), SETTINGS, "benchmark")
    return log.count(month)


def _recall(log: Log, _: Path) -> object:
    return [(part.lot, part.part, part.corrected) for part in recall(log, "MIC-3").parts]


def _export(log: Log, path: Path) -> object:
    return export(log, Filter(supplier="Supplier 3"), path.with_name("supplier.csv"))


QUESTIONS = {"A month's audit report": _audit, "A recall": _recall, "One supplier's export": _export}


def ask(question: Callable[[Log, Path], object], small: Path, large: Path) -> tuple[float, float]:
    """The seconds that it takes in each, from the opening of the log. The answers must be equal."""
    answers = {}

    def seconds(path: Path) -> float:
        start = time.perf_counter()
        with open_log(str(path)) as log:
            answers[path] = question(log, path)
        return time.perf_counter() - start

    figures = workloads.alternating(lambda: seconds(small), lambda: seconds(large), rounds=15)
    assert answers[small], "The question has no answer."
    assert answers[small] == answers[large], "The two logs answer differently."
    return figures
