"""Write data/log.db and data/demo.db. With the release installed, from tests/: `python -m release.record_log`."""

import shlex
import shutil
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from threadgauge.bench.settings import load_settings, open_log
from threadgauge.bench.sources import Tool
from threadgauge.bench.study.run import Guided, StudyRun
from threadgauge.bench.workbench import Workbench

from release.answers import prepare
from release.support import DATA, isolated, run
from threadgauge.bench.demo import Demo
from threadgauge.metrology.readings import Reading
from threadgauge.units import Unit

VALID = "--calibrated 2025-01-15 --due 2999-01-01"
COMMANDS = f"""
equipment add MIC-1 --description micrometer --serial 66123 --certificate K-1 --uncertainty 1um {VALID}
equipment add MIC-2 {VALID}
equipment add CAL-1 {VALID}
equipment add W-1 --kind wires --sizes 0.8951 0.8950 0.8952 --uncertainty 0.3um {VALID}
equipment add PLUG-1 --kind gauge {VALID}
equipment add MASTER-1 --kind master --sizes 10.0002 {VALID}
equipment add OLD-1 --calibrated 2019-01-01 --due 2020-01-01
plan save B-1 M10-6g --wire 0.895
plan save B-1 M10-6g --wire 0.895 --zero 0.002 --instrument MIC-1 --caliper CAL-1 --equipment W-1
plan save B-1 M10-6g --wire 0.895 --zero 0.002 --instrument MIC-1 --caliper CAL-1 --equipment W-1 --n 2 --accept 0
plan save B-2 M12-6az --stage after --by direct --positions A B --repeats 2 --limit pitch=10.45..10.6 \
    --rule guard-band --budget pitch=2um --part-temperature 22 --instrument-temperature 21 --scheme zero
plan save N-1 M10-6H --kind nut --require go no_go minor visual --scheme all --equipment PLUG-1
lot open L-1 --article B-1 --supplier Acme --quantity 50 --order PO-1 --delivery-note D-1 --batch B77 --certificate C-1
check --lot L-1 --over-wires 10.312 --major 9.850
check --lot L-1 --over-wires 10.320 --major 9.860 --note "Prüfung, zweite"
lot close L-1
lot open L-2 --article N-1 --supplier Beta --quantity 2
check --lot L-2 --go enters --no-go stops --minor 8.500 --visual good
check --lot L-2 --go enters --no-go enters --minor 8.520 --visual defect --note burr
lot close L-2 --disposition concession --reason "for jigs only"
lot open L-3 --article B-1 --supplier Gamma --quantity 40
check --lot L-3 --over-wires 10.200 --major 9.850
check --lot L-3 --part 1 --over-wires 10.305 --major 9.851 --supersede "a wire had slipped"
check --lot L-3 --over-wires 10.330 --major 9.840
lot close L-3
lot reopen L-3 --reason "closed by mistake"
lot open L-4 --designation M8x1.25-6g --supplier Acme --quantity 1000 --by direct
check --lot L-4 --pitch-diameter 7.100 --major 7.900
check M10-6g --part V-1 --pitch-diameter 8.800 --operator second
log void 30 --reason "the wrong part"
check "M14 ISO2" --part T-1 --flutes 4 --pitch-diameter 12.770 --flank-positions 0 2.005 3.995 6.000 \
    --half-angles 30:05 29.9
check "1/4-20 UNC-2A" --part I-1 --over-wires 0.2590 --wire 0.02887 --major 0.2450
check M10-6g --part C-1 --pitch-diameter 8.900@A --pitch-diameter 8.904@A/90 --pitch-diameter 8.910@B \
    --limit pitch=8.87..8.99
check M10-6g --part G-1 --pitch-diameter 8.992 --rule guard-band --uncertainty 0.004
check M10-6g --part O-1 --pitch-diameter 8.930 --instrument OLD-1 --override "needed today"
check M10-6g --part R-1 --pitch-diameter 8.866 --instrument MIC-2
check M10-6g --part R-2 --pitch-diameter 8.930 --instrument MIC-2
equipment calibrate MIC-2 --failed --error 0.008
equipment update MASTER-1 --status retired
import stored.csv --designation M6-6g --lot S-1 --supplier Delta
report --lot L-1 --output L-1.html --customer Customer
""".strip().splitlines()
STORED = "part,pitch_diameter,measured_at\n" + "".join(
    f"S{n},{size},2025-02-0{n} 10:00\n" for n, size in enumerate(("5.271", "5.262", "5.280", "5.266", "5.275"), 1)
)
TICKS = count()


class Clock(datetime):
    """A minute passes at each look, from a day long before any test runs."""

    @classmethod
    def now(cls, tz=UTC):
        return datetime(2025, 3, 3, 8, tzinfo=tz) + timedelta(minutes=next(TICKS))


def at_the_bench(log, settings):
    work = Workbench.for_options(log, {"designation": "M10-6g", "by": "direct", "require": "pitch"}, settings)
    reading = Reading(Decimal("8.931"), Unit.MM, "01A+0008.931\r", Clock.now(), "mux", "MIC-1", simulated=True)
    work.part = "SIM-1"
    work.guide.offer(reading, Tool.THREAD_MICROMETER)
    work.finish()
    studies = {
        Guided.GRR: {"appraisers": "A, B", "parts": "3", "trials": "2"},
        Guided.TYPE1: {"reference": "8.9100", "trials": "5"},
    }
    for kind, typed in studies.items():
        study = StudyRun(log, kind, {"designation": "M10-6g", "by": "direct"} | typed, settings)
        for turn in study.turns:
            part = int(turn.part) if turn.part.isdigit() else 1
            scatter = (part * 5 + turn.trial * 3 + ord(turn.appraiser[0]) * turn.trial) % 7 * 0.0003
            study.work.guide.type(f"{8.889 + part * 0.02 + scatter:.4f}")
            assert study.advance()
        assert not study.finish().conducted.problem


if __name__ == "__main__":
    with (
        TemporaryDirectory() as folder,
        isolated(Path(folder)),
        patch("threadgauge.bench.times.datetime", Clock),
        patch("threadgauge_db.log.datetime", Clock),
    ):
        prepare(logs=False)
        Path("stored.csv").write_text(STORED, encoding="utf-8")
        for command in COMMANDS:
            status, _, err = run(shlex.split(command))
            assert status in (0, 1, 3), (command, err)
        with open_log() as log:
            at_the_bench(log, load_settings())
        with Demo(Path(folder)):
            pass
        for name in ("log.db", "demo.db"):
            shutil.copy(name, DATA)
