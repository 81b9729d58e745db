"""`report` and `export`, as typed."""

import json

import pypdf
import pytest

from db.support import tamper


@pytest.fixture(autouse=True)
def logged(cli, home, monkeypatch):
    monkeypatch.chdir(home)
    cli("check", "M10-6g", "--pitch-diameter", "8.93", "--part", "1", "--lot", "L", "--supplier", "Acme")
    cli("check", "M12-6g", "--pitch-diameter", "10.5", "--part", "1")


@pytest.mark.parametrize(
    ("options", "kind"),
    [
        ([], "audit"),
        (["--lot", "L"], "lot"),
        (["--lot", "L", "--kind", "audit"], "audit"),
        (["--part", "1", "--supplier", "Acme"], "part"),
        (["--part", "1", "--lot="], "part"),
    ],
)
def test_the_kind_follows_the_filter(cli, home, options, kind):
    done = cli("report", "--output", "new/r.html", "--json", *options)
    assert (done.status, done.json["kind"], done.json["sound"]) == (0, kind, True)
    assert done.json["number"] in (home / done.json["output"]).read_text("utf-8")


def test_options_reach_the_page_and_the_log(cli):
    options = "--verify", "--paper", "Letter", "--customer", "Axle Co, goods-in", "--operator", "QM"
    done = cli("report", "--lot", "L", "--output", "r.pdf", *options)
    assert (done.status, done.out[:26]) == (0, "Wrote r.pdf: lot report R-")
    assert "names no company" in done.err
    pages = pypdf.PdfReader("r.pdf").pages
    text = " ".join(page.extract_text() for page in pages)
    assert pages[0].mediabox.width == 612
    for words in ("intact, 2 records", "Axle Co, goods-in", "QM, with threadgauge"):
        assert words in text
    record = cli("log", "show", "3", "--json").json
    assert (record["kind"], record["operator"], record["payload"]["customer"]) == ("report", "QM", "Axle Co, goods-in")


def test_a_broken_log_gets_its_report_and_status_1(cli, home):
    tamper(home / "default.db", "UPDATE records SET verdict = 'pass' WHERE sequence = 2")
    done = cli("report", "--output", "r.pdf", "--verify")
    assert done.status == 1
    assert "FAILED verification" in done.out
    assert "THE LOG FAILED VERIFICATION" in pypdf.PdfReader("r.pdf").pages[0].extract_text()


def test_export_filters_and_takes_its_format_from_the_name(cli, home):
    assert cli("export", "--output", "a.JSONL", "--designation", "m10 6g").out == "Wrote a.JSONL: 1 inspection.\n"
    assert json.loads((home / "a.JSONL").read_text("utf-8"))["supplier"] == "Acme"
    done = cli("export", "--output", "a.txt", "--format", "csv", "--decimal-comma", "--json")
    assert done.json == {"output": "a.txt", "format": "csv", "inspections": 2}
    assert ";8,93;" in (home / "a.txt").read_text("utf-8")


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("report --output r.pdf --lot other", "No inspection matches"),
        ("report --output r.pdf --part 1", "Choose one with --lot"),
        ("report --output r.pdf --since yesterday", "not a date"),
        ("report --output r.pdf --db mistyped.db", "mistyped.db"),
        ("export --output r.csv --supplier other", "No inspection matches"),
        ("export --output r.xls", ".csv, .xlsx, .jsonl or .dfq"),
        ("export --output r.xlsx --format csv", "End its name in .csv"),
        ("export --output r.dfq --decimal-comma", "always has decimal points"),
        ("export --output default.db --format csv", "never written over"),
    ],
)
def test_bad_input_gets_a_message_and_no_file(cli, home, command, words):
    done = cli(*command.split())
    assert (done.status, done.out) == (2, "")
    assert words in done.err
    assert [path.name for path in home.iterdir() if not path.name.startswith("default.db")] == []
