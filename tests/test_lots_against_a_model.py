"""Lots where features meet: sequences of work through every door, held against `lot_model` after each step.

The suite makes a short run that is always the same, and asks the commands, reports and exports in turn, one after each
step. THREADGAUGE_LONG_RUN=100 makes so many random runs on each engine, and asks all of them after each step.
"""

import io
import json
import os
import tempfile
from contextlib import ExitStack, chdir, redirect_stderr, redirect_stdout, suppress
from datetime import timedelta
from decimal import Decimal
from itertools import count, cycle
from pathlib import Path
from random import Random

import pytest
from hypothesis import HealthCheck, Phase, note, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

import postgres
from lot_answers import ANSWERS, progress_of
from lot_model import ACCEPT, GUARD, QUANTITY, SAMPLE, Instrument, Lot, Result, plain, withdraw
from threadgauge.bench.machine import Phase as BenchPhase
from threadgauge.bench.machine import events
from threadgauge.bench.recording import PartRecorder
from threadgauge.bench.runner import Runner
from threadgauge.cli.main import run
from threadgauge.errors import InputError
from threadgauge.inspection.inspector import Inspector
from threadgauge.inspection.job import job_for
from threadgauge.ledger import audit
from threadgauge.ledger.lot_state import LotState, state_for_list
from threadgauge.ledger.selection import inspections
from threadgauge.local import clock
from threadgauge.local.settings import Settings
from threadgauge.metrology.readings import Measurements, Reading
from threadgauge.metrology.results import Place
from threadgauge.options import Options
from threadgauge.standards import Name
from threadgauge.units import Unit
from threadgauge.views.lots import state_word
from threadgauge_db import Filter
from threadgauge_db.log import Log

LONG_RUN = int(os.environ.get("THREADGAUGE_LONG_RUN", "0"))
BENCH = Settings(operator="Bench")
MICROMETERS = ("MIC-1", "MIC-2")
COLUMNS = {"major": "major_diameter", "pitch": "pitch_diameter", "visual": "visual"}
SIZES = {
    "major": ("9.850",) * 7 + ("9.700",),
    "pitch": ("8.930",) * 5 + ("8.840", "8.867", "8.863", "8.999"),  # the last three turn on zero, guard band and error
}
WHOLE = ("major", "pitch")
SITTINGS = (WHOLE, WHOLE, WHOLE, ("major",), ("pitch",), ("pitch",), (*WHOLE, "visual"))
PARTS = ("P1", "P2", "1", "2")
SPELLINGS = (str, str.lower, " ".join, lambda name: name.translate({sign: sign + 0xFEE0 for sign in range(48, 91)}))

STEPS = {
    "check": 5,
    "measure_at_the_bench": 4,
    "import_a_growing_file": 2,
    "import_named_parts": 4,
    "void": 3,
    "close_reopen_or_open": 3,
    "calibrate_and_recall": 2,
}


class Lots(RuleBasedStateMachine):
    def __init__(self, engine):
        super().__init__()
        self.engine, self.stack = engine, ExitStack()
        self.stack.enter_context(chdir(self.stack.enter_context(tempfile.TemporaryDirectory())))
        self.location = postgres.server().new_database() if engine == "postgresql" else str(Path("log.db").resolve())
        self.log = self.stack.enter_context(Log.open(self.location, create=True))
        self.lots, self.instruments = [], {name: Instrument() for name in MICROMETERS}
        self.benches = {}  # by lot; each stays open while the other doors write
        self.sheets = {}  # by lot: the rows of its file without names, each with the import that has logged it
        self.imports = {}  # by record: the results that it brought
        self.serial, self.answers = count(1), cycle(ANSWERS)

    def teardown(self):
        self.stack.close()

    def run(self, *words, refused=False):
        words = [*map(str, words), "--json"]
        note(" ".join(words))
        with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
            status = run([*words, "--db", self.location])
        assert "fault of its own" not in err.getvalue()
        assert (status == 2) == refused, err.getvalue()
        return [] if refused else [json.loads(line) for line in out.getvalue().splitlines()]

    def pick(self, chance):
        """A lot, most often an open one, and one way to write its name."""
        self.lot = chance.choice(self.lots + [lot for lot in self.lots if not lot.closed] * 3)
        return self.lot, spelled(chance, self.lot.name)

    def results(self, lot, row, record=0, part="", instrument=None, from_file=False):
        """A zero is its instrument's alone."""
        instrument, found = instrument or lot.instrument, []
        for what, value in row.items():
            found.append(Result(record, plain(part), what, value, lot.guard, from_file=from_file))
            if what == "pitch":
                found[-1].value -= lot.zero if instrument == lot.instrument else 0
                found[-1].instrument, found[-1].calibrations = instrument, self.instruments[instrument].calibrations
        return found

    def is_barred(self, lot, rows):
        return self.instruments[lot.instrument].failed and any("pitch" in row for row in rows)

    def reason(self, who):
        return who, f"reason {next(self.serial)}"

    @rule(seed=st.integers())
    def work(self, seed):
        """One weighted rule, since in a run this short Hypothesis would try little but the simplest of several."""
        chance = Random(f"{self.engine} {seed} {next(self.serial)}")
        getattr(self, *chance.choices(list(STEPS), STEPS.values()))(chance)

    @initialize(seed=st.integers())
    def begin(self, seed):
        chance = Random(f"{self.engine} {seed}")
        for name in MICROMETERS:
            self.run("equipment", "add", name, "--due", clock.today() + timedelta(days=99))
        self.open_lot(chance)
        self.import_a_growing_file(chance)
        self.open_lot(chance)

    def open_lot(self, chance):
        """Every other lot has a zero, which the next must not inherit."""
        zero, guard = 0 if len(self.lots) % 2 else Decimal("0.010"), chance.choice((0, GUARD))
        self.lot = lot = Lot(f"L-{len(self.lots) + 1}", chance.choice(MICROMETERS), zero, guard)
        words = ["--designation", "M10-6g", "--supplier", spelled(chance, "Acme"), "--by", "direct"]
        words += ["--quantity", QUANTITY, "--n", SAMPLE, "--accept", ACCEPT, "--severity", "normal", "--reason", "test"]
        words += ["--instrument", spelled(chance, lot.instrument), "--caliper", "CAL"]
        words += ["--zero", zero] if zero else []
        words += ["--rule", "guard-band", "--uncertainty", guard] if guard else []
        self.run("lot", "open", lot.name, *words)
        self.lots.append(lot)

    def close_reopen_or_open(self, chance):
        lot = self.lot = chance.choice(self.lots)
        name, decision = spelled(chance, lot.name), lot.decision()
        if lot.closed:
            self.run("lot", "reopen", name, "--reason", "again")
            lot.closed = None
            return
        suspect = any(each.suspect is not None for each in self.instruments.values())
        suspect = suspect or any(result.withdrawn for result in lot.results)
        words = ["--reason", "gauged again"] if suspect else []  # a reason never accepts what the sample does not
        self.run("lot", "close", name, "--disposition", "accept", *words, refused=decision != "accept")
        if decision == "accept":
            lot.closed = "accept", decision
        elif chance.random() < 0.5:
            disposition = chance.choice(("reject", "concession")) if decision == "reject" else "reject"
            self.run("lot", "close", name, "--disposition", disposition, "--reason", "so decided")
            lot.closed = disposition, decision
        if lot.closed and len(self.lots) < 4:
            self.open_lot(chance)

    def check(self, chance):
        (lot, name), row = self.pick(chance), measured(chance, chance.choice(SITTINGS))
        part = chance.choice(("", *PARTS, *lot.verdicts()))
        why = self.reason("Clerk") if lot.again(part, row) and chance.random() < 0.6 else None
        words = ["--lot", name, "--part", spelled(chance, part), "--operator", "Clerk"]
        for what, value in row.items():
            words += ["--pitch-diameter" if what == "pitch" else f"--{what}", value]
        words += ["--supersede", why[1]] if why else []
        instrument = chance.choice(MICROMETERS) if "pitch" in row else lot.instrument
        words += ["--instrument", spelled(chance, instrument)] if instrument != lot.instrument else []
        barred = "pitch" in row and self.instruments[instrument].failed
        for line in self.run("check", "M10-6g", *words, refused=barred or not lot.has_room([part])):
            self.add(lot, part, self.results(lot, row, line["record"], line["part"], instrument), why)
            values = [Decimal(str(each["value"])) for each in line["results"] if isinstance(each["value"], float)]
            assert values == [each.value for each in lot.results[-len(row) :] if each.what != "visual"]
            assert line["standing"] == lot.verdicts()[plain(line["part"])]

    def add(self, lot, named, new, why=None):
        """A part that was not named must be a new one."""
        assert new[0].part == plain(named) if named else not lot.standing(new[0].part)
        lot.add(new, why)

    def measure_at_the_bench(self, chance):
        (lot, name), row = self.pick(chance), measured(chance, WHOLE)
        if lot.name not in self.benches:
            if lot.closed:
                return
            self.benches[lot.name] = self.stack.enter_context(Runner())
            self.benches[lot.name].begin(PartRecorder(self.log, Options(lot=name), BENCH))
        bench, part = self.benches[lot.name], chance.choice(("", "", *PARTS, *lot.verdicts()))
        why = self.reason("Bench") if lot.again(part, row) and chance.random() < 0.6 else None
        note(f"bench: {name}, part {part!r}, {row}, {why}")
        last = bench.state.last
        if why:
            asked = spelled(chance, part), why[1], last
            with suppress(InputError):  # it first names what failed elsewhere
                bench.recorder.remeasure(*asked)
            bench.send(bench.recorder.remeasure(*asked))
        else:
            bench.send(events.Named(spelled(chance, part) if part else ""))
        row = {what: value for what, value in row.items() if COLUMNS[what] in bench.state.asked}
        for value in row.values():
            bench.send(events.Typed(str(value)))
            if bench.state.phase is BenchPhase.HELD:
                bench.send(events.Confirm())
        receipt = bench.state.last
        if self.is_barred(lot, [row]) or not lot.has_room([part]):
            assert receipt in (last, None)
            del self.benches[lot.name]
        else:
            assert receipt not in (last, None), bench.state.notice
            self.add(lot, part, self.results(lot, row, receipt.record, receipt.part), why)
            assert receipt.standing == lot.verdicts()[plain(receipt.part)]

    def import_file(self, chance, file, rows, *words, refused):
        lines = [["part", *COLUMNS.values()], *([row.get(each, "") for each in ("part", *COLUMNS)] for row in rows)]
        text = "".join(",".join(map(str, line)) + "\n" for line in lines)
        note(f"{file}: {text!r}")
        Path(file).write_text(chance.choice((text, text.replace(",", ";").replace(".", ","))), encoding="utf-8")
        return self.run("import", file, "--operator", "Importer", *words, refused=refused)

    def import_a_growing_file(self, chance):
        lot, name = self.pick(chance)
        sheet = list(self.sheets.get(lot.name, ()))
        for _ in range(chance.randint(1, 2)):
            row = chance.choice([measured(chance, WHOLE)] * 3 + [row for row, _ in sheet[-1:]])
            sheet.insert(chance.randint(0, len(sheet)), [row, None])
        fresh = [entry for entry in sheet if entry[1] not in self.imports]
        standing = [record for _, record in sheet if record in self.imports]
        if len(set(standing)) == 1 and len(sheet) > 2 * len(standing) + 1:
            return  # after a void it has grown so much at once that chance decides whether it is asked about
        refused = self.is_barred(lot, [WHOLE]) or not lot.has_room([""] * len(fresh))
        lines = self.import_file(chance, f"{lot.name}.csv", [row for row, _ in sheet], "--lot", name, refused=refused)
        if not refused:
            assert len(lines) == len(fresh)
            record, self.sheets[lot.name] = lines[0]["record"] - 1, sheet
            for line in lines:
                row = sheet[line["imported"]["row"] - 2][0]
                next(entry for entry in fresh if entry[0] == row and entry[1] != record)[1] = record
                self.imported(lot, record, "", row, line)

    def imported(self, lot, record, part, row, line, why=None):
        new = self.results(lot, row, line["record"], line["part"], from_file=True)
        self.add(lot, part, new, why)
        self.imports.setdefault(record, []).extend(new)

    def import_named_parts(self, chance):
        (lot, name), whats, serial = self.pick(chance), chance.choice(SITTINGS), next(self.serial)
        rows = {part: measured(chance, whats) for part in chance.sample(PARTS, chance.randint(1, 3))}
        cells = [{"part": spelled(chance, part), **row} for part, row in rows.items()]
        cells[0]["part"] += " " * serial  # no two files are the same bytes
        barred, words, why, names = self.is_barred(lot, rows.values()), ["--lot", name], None, list(rows)
        if any(lot.would_merge(part, self.results(lot, row)) for part, row in rows.items()):
            self.import_file(chance, f"named-{serial}.csv", cells, *words, refused=True)
            if chance.random() < 0.5:
                why = self.reason("Importer")
                words += ["--supersede", why[1]]
            else:
                words, names = [*words, "--other-parts"], [""] * len(rows)
        refused = barred or not lot.has_room(names)
        if lines := self.import_file(chance, f"named-{serial}.csv", cells, *words, refused=refused):
            for part, row, line in zip(names, rows.values(), lines, strict=True):
                self.imported(lot, lines[0]["record"] - 1, part, row, line, why)

    def void(self, chance):
        self.lot = lot = chance.choice(self.lots)
        if lot.results:
            record, (who, why) = chance.choice(lot.results).record, self.reason("QM")
            results = [result for result in lot.results if result.record == record]
            refused = all(result.withdrawn for result in results)
            whole = [number for number, own in self.imports.items() if results[0] in own]
            if whole and chance.random() < 0.4:
                record, results, refused = whole[0], self.imports.pop(whole[0]), False
            self.run("log", "void", record, "--reason", why, "--operator", who, refused=refused)
            withdraw(results, (who, why))

    def calibrate_and_recall(self, chance):
        name = chance.choice([name for name, each in self.instruments.items() if each.failed] or MICROMETERS)
        instrument, error = self.instruments[name], chance.choice((Decimal("0.008"), Decimal("-0.008")))
        if not instrument.failed:
            self.run("equipment", "calibrate", spelled(chance, name), "--failed", f"--error={error}")
            instrument.failed, instrument.suspect = True, instrument.calibrations
        if chance.random() < 0.7:
            self.run("equipment", "calibrate", spelled(chance, name), "--due", clock.today() + timedelta(days=99))
            instrument.failed, instrument.calibrations = False, instrument.calibrations + 1
        (recall,) = self.run("equipment", "recall", spelled(chance, name))
        assert self.touched(name, instrument.suspect) <= recalled(recall).keys()
        (recall,) = self.run("equipment", "recall", name, "--all", f"--error={error}")
        corrected = {lot.name: lot.verdicts({name: error}) for lot in self.lots}
        assert recalled(recall).keys() == self.touched(name)
        for (lot, part), found in recalled(recall).items():
            assert found["withdrawn"] or found["corrected"] == corrected[lot][part]
        decisions = {lot.name: lot.decision({name: error}) for lot in self.lots}
        assert all(found["corrected"] == decisions[found["lot"]] for found in recall["lots"])

    def touched(self, name, calibrations=None):
        """The parts, by lot, that an instrument measured after so many good calibrations, or ever."""
        results = [(lot.name, result) for lot in self.lots for result in lot.results if result.instrument == name]
        return {(lot, result.part) for lot, result in results if calibrations in (None, result.calibrations)}

    @invariant()
    def a_simulated_part_stays_out_of_a_real_lot(self):
        if self.lot.verdicts():
            inspector = Inspector(self.log, job_for(self.log, Options(lot=self.lot.name), BENCH))
            simulated = Measurements(major=(Reading(Decimal("9.850"), Unit.MM, simulated=True),))
            with pytest.raises(InputError, match=r"is closed|is simulated"):
                inspector.commit(inspector.judge(simulated))

    @invariant()
    def each_lot_stands_and_is_decided_as_its_distinct_complete_parts_say(self):
        for lot in self.lots if LONG_RUN else [self.lot]:
            state = LotState.read(self.log, lot.name)
            assert {plain(part): verdict for part, verdict in state.verdicts.items()} == lot.verdicts()
            assert (len(state.verdicts), state.decision) == (sum(lot.counts), lot.decision())
            listed = state_word(state.lot, state_for_list(self.log, state.lot)).lower()
            assert listed.split(", ") == [lot.closed[0] if lot.closed else "open", *["in doubt"] * lot.in_doubt]
            if bench := self.benches.get(lot.name):
                bench.send(events.Tick())
                assert bench.state.lot is None or bench.state.lot.progress.startswith(progress_of(lot))

    @invariant()
    def nothing_has_gone_without_a_name_and_a_reason(self):
        logged = {found.record.sequence: found for found in inspections(self.log, Filter())}
        results = [result for lot in self.lots for result in lot.results]
        assert logged.keys() == {result.record for result in results}
        for result in results:
            found, column = logged[result.record], COLUMNS[result.what]
            named = [(by.operator, void.reason) for by, void in found.voids if Place(Name(column)) in void.places]
            if whole := audit.withdrawal(self.log, found.record):
                named.append((whole.record.operator, whole.reason))
            assert named[:1] == ([result.withdrawn] if result.withdrawn else [])

    @invariant()
    def commands_reports_and_exports_agree(self):
        for answer in ANSWERS if LONG_RUN else [next(self.answers)]:
            answer(self.run, self.lot, self.lot.name.lower(), self.lots)


def spelled(chance, name):
    return chance.choice(SPELLINGS)(name)


def measured(chance, whats):
    """No size lies on a limit."""
    row = {what: Decimal(chance.choice(SIZES[what])) + chance.randint(1, 9) * Decimal("0.0001") for what in SIZES}
    row["visual"] = chance.choice(("good", "defect"))
    return {what: row[what] for what in whats}


def recalled(recall):
    return {(found["lot"], plain(found["part"])): found for found in recall["parts"] + recall["others"]}


@pytest.mark.parametrize(("engine", "runs"), [("sqlite", 2), ("postgresql", 1)])
def test_lots_follow_the_model(engine, runs):
    chosen = settings(
        max_examples=LONG_RUN or runs,
        stateful_step_count=30,
        derandomize=not LONG_RUN,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(lambda: Lots(engine), settings=chosen)
