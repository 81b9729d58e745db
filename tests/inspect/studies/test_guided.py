"""Guided studies, from their readings to their one record, and the series that Trends reads."""

import os
import statistics
from collections import Counter
from decimal import Decimal

import pytest

from threadgauge.bench.machine import Phase
from threadgauge.bench.machine.events import Overridden, TakeBack, Typed
from threadgauge.bench.runner import Runner
from threadgauge.errors import InputError
from threadgauge.inspection.equipping import OutOfCalibration
from threadgauge.local.settings import Settings
from threadgauge.options import Options, parsed
from threadgauge.studies import logged as study_log
from threadgauge.studies.guided import Guided, find_study
from threadgauge.studies.guiding import StudyOptions, StudyRecorder
from threadgauge_db import Filter, LogUnavailable
from threadgauge_db.log import Log
from threadgauge_simulators import Part, Rig

SETTINGS = Settings(operator="QC1")
CROSSED = {"designation": "M10-6g", "by": "direct", "appraisers": "A, B, C", "parts": "10", "trials": "3"}
MASTER = {"designation": "M10-6g", "wire": "0.895", "reference": "8.994", "readings": "3"}


@pytest.fixture
def log():
    with Log.open(os.environ["THREADGAUGE_DB"], create=True) as opened:
        yield opened


def study(log, kind, typed):
    """A runner at the first turn."""
    own = {name: text for name, text in typed.items() if name in StudyOptions.__struct_fields__}
    options = parsed(Options, {name: text for name, text in typed.items() if name not in own})
    runner = Runner()
    runner.begin(StudyRecorder(log, kind, parsed(StudyOptions, own), options, SETTINGS))
    return runner


def take(run, *readings):
    for reading in readings:
        run.send(Typed(str(reading)))


def test_every_appraiser_gets_every_part_in_each_trial_in_a_fresh_order(log):
    turns = study(log, Guided.GRR, CROSSED).state.sitting.turns
    assert len(turns) == len(set(turns)) == 90
    rounds = [turns[start : start + 10] for start in range(0, 90, 10)]
    assert [{(t.trial, t.appraiser) for t in r} for r in rounds] == [{(n, who)} for n in (1, 2, 3) for who in "ABC"]
    assert len({tuple(turn.part for turn in turns) for turns in rounds}) > 5


def test_the_manuals_study_run_at_the_bench_and_shown_again(log, cli, shared_rows):
    rows = shared_rows("checks/studies/msa_grr_aiag.csv")
    sizes = {(r["appraiser"], r["part"], int(r["trial"])): Decimal("8.93") + Decimal(r["value"]) / 100 for r in rows}
    run = study(log, Guided.GRR, CROSSED)
    take(run, *(sizes[turn.appraiser, turn.part, turn.trial] for turn in run.state.sitting.turns))
    assert run.recorder.logged.record.sequence == 1
    shown = cli("study", "show", 1, "--json").json
    assert (round(shown["grr"]["percent_of_total"], 1), len(shown["readings"])) == (27.9, 90)
    again = cli("study", "grr", "--record", 1, "--analysis", "ranges", "--json").json
    assert again["grr"]["percent_of_total"] == pytest.approx(26.68, abs=0.01)
    assert cli("study", "list", "--json").json == shown
    assert "13.7 %, conditional" in cli("study", "list").out  # 6 × 0.00302373 of 0.132
    assert Counter(record.kind for record in log.select()) == {"study": 1}
    assert cli("log", "verify", "--recompute").status == 0


def test_a_type1_study_converts_over_wires_and_keeps_its_equipment(log, cli):
    cli("equipment", "add", "MIC-1", "--due", "2999-01-01")
    run = study(log, Guided.TYPE1, MASTER | {"instrument": "mic-1"})
    take(run, "10.3807", "10.3817", "10.3827")  # 10.3817 is a pitch diameter of 8.994
    found = run.recorder.logged
    assert find_study(log, found.record.sequence) == found
    result = found.conducted.type1
    assert result.bias == pytest.approx(0, abs=1e-4)
    assert result.cg == pytest.approx(0.2 * 0.132 / (6 * statistics.stdev([0, 0.001, 0.002])), rel=0.06)
    text = cli("study", "show", found.record.sequence).out
    assert "MIC-1 (valid)" in text
    assert "10.3827 mm" in text


def test_a_three_fluted_tap_takes_two_readings_a_turn(log):
    typed = {"designation": "M6 ISO2", "flutes": "3", "wire": "0.62", "reference": "5.395", "readings": "3"}
    run = study(log, Guided.TYPE1, typed)
    rig = Rig(wire=0.62, resolution=0.0001, noise=0)
    for size in (5.394, 5.395, 5.396):
        rig.place(Part(size, 6.06, 4.7, 1, flutes=3))
        take(run, "6.060", rig.display())
    assert run.recorder.logged.conducted.type1.values == pytest.approx((5.394, 5.395, 5.396), abs=3e-4)


def test_readings_that_allow_no_result_are_logged_all_the_same(log, cli):
    run = study(log, Guided.TYPE1, MASTER)
    take(run, "10.38", "10.38", "10.38")
    assert "No result. The values do not vary" in cli("study", "show", 1).out
    assert len(cli("study", "show", 1, "--json").json["readings"]) == 3


def test_a_lost_answer_logs_the_study_once(log, monkeypatch):
    run, append = study(log, Guided.TYPE1, MASTER), log.append
    take(run, "10.381", "10.382")

    def lost(entry):
        append(entry)
        raise LogUnavailable("The server went away.")

    with monkeypatch.context() as patch:
        patch.setattr(log, "append", lost)
        take(run, "10.383")
    run.send(TakeBack())
    assert run.state.phase is Phase.NOT_SAVED
    take(run, "")
    assert run.recorder.logged.record.sequence == log.head().records == 1


@pytest.mark.parametrize(("limit", "reference"), [("collar=22.9..23.1", "23.00"), ("hardness=35.9..36.1HRC", "36.00")])
def test_a_drawings_own_characteristic_is_studied_like_any_other(log, cli, limit, reference):
    name = limit.partition("=")[0]
    run = study(
        log, Guided.TYPE1, MASTER | {"limit": f"{limit} burr=ok", "characteristic": name, "reference": reference}
    )
    take(run, *(Decimal(reference) + Decimal(off) for off in ("-0.01", "0", "0.01")))
    shown = cli("study", "show", 1, "--json").json
    assert (shown["characteristic"], shown["cg"]) == (name, pytest.approx(0.2 * 0.2 / (6 * 0.01)))
    assert name in cli("study", "show", 1).out.lower()


def test_overdue_equipment_needs_a_reason(log, cli):
    cli("equipment", "add", "MIC-1", "--due", "2001-01-01")
    with pytest.raises(OutOfCalibration):
        study(log, Guided.TYPE1, MASTER | {"instrument": "MIC-1"})
    run = study(log, Guided.TYPE1, MASTER | {"instrument": "MIC-1", "override": "after repair"})
    take(run, "10.381", "10.382", "10.383")
    assert run.recorder.logged.conducted.override == "after repair"


def test_a_failure_during_a_study_needs_a_reason_of_its_own_and_a_recall_names_the_study(log, cli):
    cli("equipment", "add", "MIC-1", "--due", "2001-01-01")
    run = study(log, Guided.TYPE1, MASTER | {"instrument": "MIC-1", "override": "spare is away"})
    take(run, "10.381", "10.382")
    cli("equipment", "calibrate", "MIC-1", "--failed")
    take(run, "10.383")
    assert (run.state.phase, run.recorder.logged) == (Phase.NOT_SAVED, None)
    run.send(Overridden("to see how bad it is"))
    conducted = run.recorder.logged.conducted
    assert (conducted.override, conducted.equipment[0].state) == ("to see how bad it is", "failed")
    assert "record 3" in cli("equipment", "recall", "MIC-1", "--json").json["notes"][0]


@pytest.mark.parametrize(
    ("kind", "typed", "message"),
    [
        (Guided.GRR, CROSSED | {"appraisers": "A, a"}, "different appraisers"),
        (Guided.GRR, CROSSED | {"trials": "1"}, "2 to 10"),
        (Guided.GRR, CROSSED | {"tolerance": "-1"}, "above zero"),
        (Guided.TYPE1, MASTER | {"reference": ""}, "reference value is missing"),
        (Guided.TYPE1, MASTER | {"reference": "1.4"}, "far from"),
        (Guided.TYPE1, MASTER | {"characteristic": "go"}, "not one reading"),
        (Guided.TYPE1, MASTER | {"designation": ""}, "thread is missing"),
    ],
)
def test_a_study_that_could_not_end_well_does_not_start(log, kind, typed, message):
    with pytest.raises(InputError, match=message):
        study(log, kind, typed)


def test_a_screen_reads_the_newest_of_the_latest_thread_and_names_what_it_leaves_out(log, cli, monkeypatch):
    monkeypatch.setattr(study_log, "NEWEST", 3)
    for size, stage in (("8.90", "after"), ("8.91", "before"), ("8.92", "after")):
        cli("check", "M10-6g", "--pitch-diameter", size, "--stage", stage)
    cli("check", "M8-6g", "--pitch-diameter", "7.1")
    cli("check", "M10-6g", "--pitch-diameter", "8.93", "--stage", "after")
    series = study_log.latest_series(log, Filter(), study_log.Wanted())
    assert series.values == [Decimal("8.92"), Decimal("8.93")]
    assert series.notes == (
        "Only the newest 3 inspections were read.",
        "Left out: 1 of bolt M10x1.5-6g, before coating (8.862 to 8.994 mm).",
    )
