import os
import sqlite3
import subprocess
import sys

import pytest

GOOD, BAD = ("M10-6g", "--pitch-diameter", "8.900"), ("M10-6g", "--pitch-diameter", "8.850")


def logged(cli):
    return cli("log", "list", "--json").lines


def test_the_exit_status_follows_the_verdict(cli):
    near = ("M10-6g", "--pitch-diameter", "8,992", "--uncertainty", "4um", "--rule", "guard-band")
    assert [cli("check", *arguments).status for arguments in (GOOD, BAD, near)] == [0, 1, 3]
    assert [record["verdict"] for record in logged(cli)] == ["pass", "fail", "inconclusive"]


def test_a_record_holds_what_is_needed_to_judge_it_again(cli):
    cli("check", "M10-6g", "--over-wires", "10.3120", "--wire", "0.035in", "--part", "7", "--operator", "QC2")
    (record,) = logged(cli)
    assert record["measurements"] == {"over_wires": [{"value": 10.312, "unit": "mm"}]}
    assert (record["setup"]["wire"], record["setup"]["method"], record["rule"]) == (0.889, "berndt", "simple")
    assert (record["standard"], record["kind"], record["operator"], record["part"]) == ("ISO 965-1", "bolt", "QC2", "7")
    assert (record["results"][0]["min"], record["results"][0]["max"]) == (8.862, 8.994)
    assert record["measured_at"].endswith("Z")
    assert cli("log", "verify", "--recompute", "--json").json["differences"] == []


def test_a_dry_run_logs_nothing(cli, home):
    assert "NOT LOGGED" in cli("check", *GOOD, "--dry-run", "--lot", "L").out
    assert not (home / "default.db").exists()


@pytest.mark.parametrize(
    "arguments", [("M10-6q", "--major", "9.9"), ("M10-6g", "--major", "nan"), ("M10-6g", "--major", "-9")]
)
def test_bad_input_is_one_message_and_no_record(cli, arguments):
    outcome = cli("check", *arguments, "--json")
    assert (outcome.status, outcome.json["input"], len(outcome.err.splitlines())) == (2, arguments[0], 1)
    assert logged(cli) == []


def test_explain_can_be_followed_by_hand(cli):
    text = cli("check", "M10-6g", "--over-wires", "10.3817", "--wire", "0.895", "--explain").out
    for line in ("− 3 × 0.895 + 0.866025 × 1.5", "-1.385962", "-0.00178", "8.9940", "Sensitivity"):
        assert line in text


def test_measuring_again_is_never_silent(cli):
    cli("check", *BAD, "--part", "P1")
    again = cli("check", *GOOD, "--part", "P1", "--json").json
    assert "That FAIL stands" in again["warnings"][0]
    corrected = cli("check", *GOOD, "--part", "P1", "--supersede", "a wire slipped", "--operator", "QC2", "--json").json
    assert corrected["warnings"] == []
    assert [record["withdrawn_by"] for record in logged(cli)] == [4, 3, None]
    assert "superseded by QC2" in cli("log", "show", 2).out
    assert cli("check", *GOOD, "--part", "P2", "--supersede", "why").status == 2


def test_a_void_needs_a_reason_and_happens_once(cli):
    cli("check", *BAD)
    statuses = [
        cli("log", "void", record, "--reason", why).status for record, why in [(1, " "), (1, "x"), (1, "x"), (2, "x")]
    ]
    assert statuses == [2, 0, 2, 2]
    assert "WITHDRAWN" in cli("log", "list").out


def test_verify_changes_nothing_and_finds_an_edit(cli, home):
    cli("check", *BAD)
    cli("check", *GOOD)
    first = cli("log", "verify", "--json").json
    assert (first["ok"], first["records"]) == (True, 2)
    assert cli("log", "verify", "--head", first["head"], "--json").json["head"] == first["head"]
    assert cli("log", "backup", home / "copy.db", "--json").json["head"] == first["head"]
    assert cli("log", "copy", home / "moved.db", "--json").json["head"] == first["head"]
    with sqlite3.connect(home / "default.db") as database:
        for (name,) in database.execute("select name from sqlite_master where type = 'trigger'").fetchall():
            database.execute(f"drop trigger {name}")
        database.execute("update records set verdict = 'pass' where sequence = 1")
    database.close()
    broken = cli("log", "verify", "--recompute", "--json")
    assert (broken.status, broken.json["first_bad"], broken.json["differences"][0]["record"]) == (1, 1, 1)


@pytest.mark.parametrize("command", ["log list", "log verify", "lot list", "plan list", "equipment list"])
def test_a_mistyped_log_is_an_error_and_not_a_new_log(cli, home, command):
    assert cli("--db", home / "typo.db", *command.split()).status == 2
    assert not (home / "typo.db").exists()


@pytest.mark.parametrize("arguments", [("check", *GOOD), ("limits", "M10-6g"), ("check", "--nonsense")])
def test_a_password_reaches_no_message(cli, arguments):
    outcome = cli(*arguments, "--db", "postgresql://qc:s3cret@127.0.0.1:1/plant", "--json")
    assert outcome.status in (2, 4)
    assert "s3cret" not in outcome.out + outcome.err
    assert "PASS" not in outcome.out


def test_users_text_stays_text(cli):
    cli("check", *GOOD, "--part", "[red]\x1b[2J\nПр", "--supplier", "'; drop table records; --")
    assert "[red]\\x1b[2J\\nПр" in cli("log", "list").out
    assert logged(cli)[0]["part"] == "[red]\x1b[2J\nПр"


def test_wires(cli):
    found = cli("wires", "M10-6g", "--json").json
    assert (found["best_wire"], found["wire"], found["over_wires"]) == (0.866, 0.895, {"min": 10.2498, "max": 10.3817})
    assert cli("wires", "M10-6g", "--on-hand", "0.3", "0.035in", "1.35", "--json").json["wire"] == 0.889
    assert cli("wires", "1/4-20 UNC-2A", "--json").json["wire"] == 0.029
    cli("settings", "set", "wires", "0.5 1,1 0.063 in")
    assert cli("wires", "M10-6g", "--json").json["wire"] == 1.1
    assert cli("wires", "M10-6g", "--wire", "2").status == 2


def test_settings_are_checked_and_hide_a_password(cli, home):
    assert cli("settings", "set", "paper", "A3").status == cli("settings", "set", "colour", "red").status == 2
    cli("settings", "set", "log", "postgresql://qc:s3cret@server/plant")
    assert "s3cret" not in cli("settings", "show").out
    (home / "settings.toml").write_bytes('operator = "Zoë"\r\n'.encode("utf-16"))
    assert cli("check", *GOOD, "--json").json["operator"] == "Zoë"
    (home / "settings.toml").write_text("operator = Zoe")
    assert "straight quotes" in cli("check", *GOOD).err


def test_selftest_agrees_and_notices_a_wrong_installation(cli, monkeypatch):
    assert cli("selftest").status == 0
    monkeypatch.setattr("threadgauge.metrology.conversion.Probe.pitch_diameter", lambda self, m: m + self.constant)
    outcome = cli("selftest", "--json")
    assert outcome.status == 1
    assert "M64x6 plug, probe 3.203" in [case["name"] for case in outcome.lines if not case["ok"]]


def test_a_console_without_utf_8_and_a_closed_pipe():
    command = [sys.executable, "-m", "threadgauge", "check", "M10-6g", "--major", "9.9", "--zero", "0", "--explain"]
    command += ["--over-wires", "10.3", "--wire", "0.895", "--dry-run"]
    plain = subprocess.run(command, env=os.environ | {"PYTHONIOENCODING": "ascii"}, capture_output=True, check=True)
    assert b"- 3 x 0.895" in plain.stdout
    piped = subprocess.run([*command, "--part", "Деталь ±µ"], capture_output=True, check=True)
    assert "Деталь ±µ".encode() in piped.stdout
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""


def test_a_designation_without_its_quotes_is_not_judged_as_its_first_word(cli):
    outcome = cli("check", "M10-6H", "tap", "--pitch-diameter", "9.06", "--kind", "nut")
    assert (outcome.status, "'tap' belongs to no option. Put quotes" in outcome.err) == (2, True)
