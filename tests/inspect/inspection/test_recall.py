"""M10-6g has a pitch diameter of 8.862 to 8.994 and a major diameter of 9.732 to 9.968 (ISO 965-2)."""

import random
import shutil
from datetime import timedelta
from decimal import Decimal
from pathlib import Path

import pytest

from threadgauge.ledger.equipment import Equipment
from threadgauge.ledger.records import RecordKind, entry
from threadgauge.local import clock
from threadgauge.local.settings import open_log


@pytest.fixture
def run(cli):
    def call(*commands):
        for command in commands:
            outcome = cli(*command.split())
            assert outcome.status != 2, outcome.out + outcome.err
        return outcome

    return call


def day(offset):
    return clock.today() + timedelta(days=offset)


def outcomes(run, words, listed="parts"):
    found = run(f"equipment recall {words} --json").json
    return [(part["part"], part["verdict"], part["corrected"]) for part in found[listed]]


OPEN = "lot open R1 --designation M10-6g --supplier Acme --scheme all"
FAIL = "equipment calibrate MIC-1 --failed --error 0.008"


def test_an_instrument_that_only_the_plan_names_is_worked_out_where_that_is_certain(run):
    run("equipment add MIC-1", f"{OPEN} --quantity 3 --equipment MIC-1")
    for pitch, major in (("8.866", "9.85"), ("8.900", "9.85"), ("8.900", "9.735")):
        run(f"check --lot R1 --pitch-diameter {pitch} --major {major}")
    run("lot close R1", FAIL)
    # Whether the last major diameter is MIC-1's, nobody recorded.
    assert outcomes(run, "MIC-1") == [("1", "pass", "fail"), ("2", "pass", "pass"), ("3", "pass", None)]
    assert run("equipment recall MIC-1 --json").json["lots"][0]["corrected"] == "reject"
    assert run("equipment recall MIC-1 --error 0.004 --json").json["lots"][0]["corrected"] is None


@pytest.mark.parametrize(
    ("kind", "measured"),
    [
        ("instrument", "M10-6g --pitch-diameter 8.866 --equipment X,MIC-2"),
        ("instrument", "M10-6g --pitch-diameter 8.900 --equipment X --instrument MIC-2"),
        ("instrument", "M10-ISO2 --flank-positions 0 1.5 3.0 4.5 --instrument X"),
        ("instrument", "M10-ISO2 --half-angles 30 30 --instrument X"),
        ("instrument", "M10-6g --limit hardness=22..32HRC --value hardness=27 --instrument X"),
        ("instrument", "M10-6H --go enters --no-go stops --instrument X"),
        ("gauge", "M10-6H --go enters --no-go stops --equipment X"),
        ("master", "M10-6H --go enters --no-go stops --equipment X"),
        ("wires", "M10-6g --pitch-diameter 8.900 --equipment X"),
        (None, "M10-6g --over-wires 10.312 --wire 0.895 --equipment X"),
    ],
)
def test_what_cannot_be_worked_out_never_stands(run, kind, measured):
    if kind:
        run(f"equipment add X --kind {kind}")
    run(f"check {measured} --part A")
    assert outcomes(run, "x --error 0.008") == [("A", "pass", None)]
    text = " ".join(run("equipment recall X --error 0.008").out.split())
    assert "inspected anew" in text
    assert "stands" not in text
    assert "overturns 0" not in text


def test_a_part_is_judged_whole_whichever_sitting_the_equipment_was_in(run):
    run("equipment add MIC-1", f"{OPEN} --quantity 4 --by direct")
    run(*(f"check --lot R1 --part {part} --major 9.735 --caliper MIC-1" for part in "ABCD"))
    run("check --lot R1 --part a --pitch-diameter 8.9 --instrument MIC-2")
    run("check --lot R1 --part C --pitch-diameter 8.9 --major 9.85 --instrument MIC-2 --supersede again")
    run("check --lot R1 --part D --pitch-diameter 8.8 --instrument MIC-2", FAIL)
    assert outcomes(run, "MIC-1") == [("A", "pass", "fail"), ("B", "incomplete", "fail")]
    assert outcomes(run, "MIC-1", "others") == [("C", "pass", None), ("D", "fail", "fail")]


def test_a_superseded_reading_and_an_own_length_count_as_they_stand(run):
    part = "check M10-6g --limit collar=22.9..23.1 --instrument"
    run("equipment add MIC-1", f"{part} MIC-1 --part A --pitch-diameter 8.866 --value collar=23.0")
    run(f"{part} MIC-2 --part A --pitch-diameter 8.9 --supersede again")
    run(f"{part} MIC-1 --part B --pitch-diameter 8.9 --value collar=22.905", FAIL)
    assert outcomes(run, "MIC-1") == [("A", "pass", "pass"), ("B", "pass", "fail")]


def test_each_failure_keeps_its_own_period_and_error(run):
    part = "check M10-6g --instrument MIC-1 --pitch-diameter 8.875 --part"
    repair = f"equipment calibrate MIC-1 --due {day(99)}"
    run(f"equipment add MIC-1 --calibrated {day(-9)}", f"{part} A", FAIL, repair, f"{part} B")
    assert outcomes(run, "MIC-1") == [("A", "pass", "pass")]
    assert outcomes(run, "MIC-1 --error 0.020") == [("B", "pass", "fail")]
    assert outcomes(run, "MIC-1 --all") == [("A", "pass", "pass"), ("B", "pass", None)]
    run("equipment calibrate MIC-1 --failed --error 0.020", "equipment update MIC-1 --status retired")
    assert outcomes(run, "MIC-1") == [("B", "pass", "fail")]
    assert outcomes(run, "MIC-1 --all") == [("A", "pass", "pass"), ("B", "pass", "fail")]
    (note,) = run("equipment recall MIC-1 --json").json["notes"]
    assert ("A", "pass", "pass") in outcomes(run, note.split("`")[1].removeprefix("threadgauge equipment recall "))


def test_pieces_that_an_old_log_stored_apart_are_recalled_apart(run, cli):
    with open_log(None, create=True) as log:
        for id in ("MIC 1", "MIC1"):
            log.append(entry(RecordKind.EQUIPMENT, Equipment(id), subject=id))
    for id, part in (("MIC 1", "A"), ("MIC1", "B")):
        cli("check", "M10-6g", "--pitch-diameter", "8.866", "--instrument", id, "--part", part)
    assert outcomes(run, "MIC1 --error 0.008") == [("B", "pass", "fail")]
    assert "Write the one meant exactly" in cli("equipment", "recall", "mic1").err


def test_every_part_that_it_touched_is_listed_and_judged_as_a_model_does(run, home):
    chance, error = random.Random(13), Decimal("0.008")
    limits = {"pitch_diameter": (8862, 8994), "major": (9732, 9968)}
    run("equipment add MIC-1", f"{OPEN} --quantity 60 --by direct")
    parts = {f"P{number}": [] for number in range(60)}
    for column, (low, high) in limits.items():
        rows = [f"part,{column},instrument"]
        for part, taken in parts.items():
            size = Decimal(chance.choice([low, low + 40, high]) + chance.randint(-4, 12)) / 1000
            id = chance.choice(["MIC-1", "mic-1", "MIC - 1", "MIC-2"])
            taken.append((size, id != "MIC-2", low, high))
            rows.append(f"{part},{size:.3f},{id}")
        (home / f"{column}.csv").write_text("\n".join(rows))
        run(f"import {home / column}.csv --lot R1")
    run(FAIL)

    def verdict(taken, shift):
        return "pass" if all(low <= 1000 * (size - shift * own) <= high for size, own, low, high in taken) else "fail"

    touched = {part: taken for part, taken in parts.items() if any(own for _, own, _, _ in taken)}
    expected = [(part, verdict(taken, 0), verdict(taken, error)) for part, taken in touched.items()]
    assert len({verdicts[1:] for verdicts in expected}) == 4
    assert sorted(outcomes(run, "MIC-1") + outcomes(run, "MIC-1", "others")) == sorted(expected)


@pytest.mark.parametrize(
    ("size", "error", "refusal"),
    [("8.866", "--error 0.008", "the sample says reject"), ("8.930", "", "not known"), ("8.930", "--error 0.008", "")],
)
def test_an_open_lot_is_not_accepted_on_the_word_of_a_micrometer_that_has_failed(run, cli, size, error, refusal):
    run("equipment add MIC-1", "equipment add MIC-2", f"{OPEN} --quantity 1 --require pitch --by direct")
    run(f"check --lot R1 --pitch-diameter {size} --instrument MIC-1", f"equipment calibrate MIC-1 --failed {error}")
    assert "MIC-1 has failed a calibration that concerns 1 part" in run("lot show R1").err
    closed = cli("lot", "close", "R1")
    assert (closed.status, refusal in closed.err) == (2 if refusal else 0, True)
    if refusal:
        run("lot close R1 --reason gauged", "lot reopen R1 --reason again")
        run("check --lot R1 --part 1 --pitch-diameter 8.93 --instrument MIC-2 --supersede recalled")
        assert "MIC-1" not in run("lot close R1").err


def test_an_old_certificate_that_is_entered_late_clears_no_failure(run, cli):
    run(f"equipment add MIC-1 --calibrated {day(-300)}", FAIL)
    passed = f"equipment calibrate MIC-1 --calibrated {day(-100)} --due {day(99)}"
    assert "cannot clear" in cli(*passed.split()).err
    run(f"equipment calibrate MIC-1 --failed --calibrated {day(-101)}", passed)
    assert run("equipment recall MIC-1 --json").json["error"] == 0.008


def test_a_second_error_does_not_hide_the_first(run, cli):
    run("equipment add MIC-1", f"{OPEN} --quantity 1 --require pitch --by direct")
    run("check --lot R1 --pitch-diameter 8.866 --instrument MIC-1", FAIL)
    assert "+0.008 mm was recorded" in run("equipment calibrate MIC-1 --failed --error 0.001").err
    told = run("equipment recall MIC-1")
    assert "recall MIC-1 --all --error=0.008" in told.out + told.err
    assert outcomes(run, "MIC-1 --all --error=0.008") == [("1", "pass", "fail")]
    assert cli("lot", "close", "R1").status == 2


def test_moving_the_day_of_the_calibration_says_what_it_does_to_a_recall(run):
    run(f"equipment add MIC-1 --calibrated {day(-300)}")
    assert "a recall starts there" in run(f"equipment update MIC-1 --calibrated {day(-9)}").err


@pytest.mark.parametrize(
    ("plan", "readings"),
    [
        ("", "--major 9.85 --pitch-diameter 8.866"),
        ("--caliper CAL-1", "--major 9.85 --pitch-diameter 8.866"),
        ("--caliper CAL-1 --require major", "--major 9.85 --pitch-diameter 8.866"),
        ("--caliper CAL-1 --by direct", "--major 9.85 --over-wires 10.254 --wire 0.895"),
    ],
)
def test_a_lots_instrument_answers_for_the_pitch_diameter_however_it_is_taken(run, cli, plan, readings):
    run("equipment add MIC-1", "equipment add CAL-1", f"{OPEN} --quantity 2 --instrument MIC-1 {plan}")
    run(f"check --lot R1 {readings}", FAIL)
    assert [corrected for *_, corrected in outcomes(run, "MIC-1")] == ["fail"]
    assert "MIC-1 is failed" in cli("check", "--lot", "R1", *readings.split()).err


def test_a_lots_caliper_answers_for_a_length_that_is_not_required(run):
    run("equipment add CAL-1", f"{OPEN} --quantity 2 --instrument MIC-1 --caliper CAL-1", "check --lot R1 --minor 8.2")
    assert len(outcomes(run, "CAL-1 --all")) == 1


@pytest.mark.parametrize(("size", "status"), [("8.866", 2), ("8.930", 0)])
def test_an_override_does_not_answer_for_a_known_error_that_overturns_the_lot(run, cli, size, status):
    run("equipment add MIC-1", FAIL, f"{OPEN} --quantity 1 --require pitch --by direct")
    run(f"check --lot R1 --pitch-diameter {size} --instrument MIC-1 --override alone")
    assert cli("lot", "close", "R1").status == status


def test_every_list_and_report_says_that_a_recall_overturns_an_accepted_lot(run, home):
    run("equipment add MIC-1", f"{OPEN} --quantity 1 --require pitch --by direct")
    run("check --lot R1 --pitch-diameter 8.866 --instrument MIC-1", "lot close R1")
    assert run("lot list --json").json["recalled"] is False
    run(FAIL)
    assert [run(f"lot {words} --json").json["recalled"] for words in ("list", "show R1")] == [True, True]
    assert "ACCEPT, EQUIPMENT FAILED" in run("lot list").out
    for which in ("", "--lot R1", "--lot R1 --part 1", "--lot R1 --kind dimensional"):
        run(f"report --output {home / 'r.html'} {which}")
        assert "ACCEPTED, EQUIPMENT FAILED" in (home / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("period", ["", "--since 2020-01-01"])
def test_a_first_release_reading_by_another_method_is_of_the_plans_instrument(run, home, period):
    """`data/read_directly.txt` has the commands. 8.865 less 0.03 is under 8.862."""
    shutil.copy(Path(__file__).with_name("data") / "read_directly.db", home / "default.db")
    run("equipment calibrate MIC --failed --error 0.03")
    assert outcomes(run, f"MIC {period}") == [("1", "pass", "fail")] * 2
    assert outcomes(run, "MIC --until 2020-01-01") == []
    assert outcomes(run, "CAL --error 0.03") == [("1", "pass", "pass")]
    assert "MIC has failed a calibration" in " ".join(run("lot show TWO").err.split())
