import hashlib

import pytest
import xlsxwriter

from threadgauge.inspection.importing import Import

CLEAN = "part,designation,over_wires,wire,major_diameter\nA,M10-6g,10.3817,0.895,9.85\nB,M10-6g,10.2497,0.895,9.85\n"


@pytest.fixture
def load(cli, home):
    def call(text, *options, encoding="utf-8"):
        (home / "table.csv").write_bytes(text.encode(encoding))
        return cli("import", home / "table.csv", *options, "--json")

    return call


def outline(outcome):
    return [(row["part"], row["verdict"], row["results"][-1]["value"]) for row in outcome.lines]


def test_rows_are_judged_marked_and_logged_once(cli, load):
    outcome = load(CLEAN)
    assert (outcome.status, outline(outcome)) == (0, [("A", "pass", 8.994), ("B", "fail", 8.8619)])
    origin = {"file": "table.csv", "sha256": hashlib.sha256(CLEAN.encode()).hexdigest(), "row": 3}
    assert outcome.lines[1]["imported"] == origin
    before = cli("log", "verify", "--recompute", "--json").json
    again = load(CLEAN)
    assert (again.status, "Nothing is added" in again.err) == (0, True)
    assert (before["ok"], cli("log", "verify", "--json").json["head"]) == (True, before["head"])


def test_a_german_spreadsheet_and_a_workbook_give_the_same(cli, load, home):
    german = "Prüfbericht\r\n\r\nTeil;Gewinde;Maß über Drähte [mm];Draht (µm);Farbe\r\nA;M10-6g;10,3817;895;rot\r\n"
    outcome = load(german, encoding="cp1252")
    assert (outline(outcome), "Farbe" in outcome.err) == ([("A", "pass", 8.994)], True)
    with xlsxwriter.Workbook(home / "table.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Part", "Reading"])
        sheet.write_row(1, 0, [1001, 10.3817])
    options = ("--designation", "M10-6g", "--wire", "0.895", "--map", "Reading=over_wires", "--json")
    assert outline(cli("import", home / "table.xlsx", *options)) == [("1001", "pass", 8.994)]


def test_the_other_options_of_check_are_columns(load):
    outcome = load(
        "designation,pitch_diameter,flank_positions,half_angles,go,stage,worn,uncertainty,rule,pitch_error\n"
        "M14 ISO2,12.770,0 2.005 3.995,30 30.1,,,,,,\n"
        "M12-6az,10.700,,,Enters,after,,,,\n"
        "M10-6H GO plug,9.025,,,,,yes,,,\n"
        "M10-6g,8.992,,,,,no,0.004,guard-band,\n"
        "M10-6g,8.985,,,,,,,,10 µm\n"
    )
    assert [row["verdict"] for row in outcome.lines] == ["fail", "pass", "pass", "inconclusive", "fail"]


def test_bad_rows_are_listed_by_row_and_column_and_nothing_is_written(cli, load):
    outcome = load(CLEAN + "C,M10-6q,10.3,0.895,\nD,M10-6g,abc,0.895,\nE,M10-6g,10.3,0.3,\nF,M10-6g,10.3,0.895,-9\n")
    assert outcome.status == 2
    assert [row["error"].split(":")[0] for row in outcome.lines] == [
        "Row 4, column 'designation'",
        "Row 5, column 'over_wires'",
        "Row 6, column 'wire'",
        "Row 7, column 'major_diameter'",
    ]
    assert cli("log", "verify", "--json").json["records"] == 0


def test_a_dry_run_previews(cli, load, home):
    assert [row["logged"] for row in load(CLEAN, "--dry-run").lines] == [False, False]
    assert "NOT LOGGED" in cli("import", home / "table.csv", "--dry-run").out
    assert not (home / "default.db").exists()


def test_an_ambiguous_date_names_the_option_that_settles_it(load):
    text = "designation,pitch_diameter,measured_at\nM10-6g,8.900,03/04/2026 12:00\n"
    assert "--date-order" in load(text).err
    assert load(text, "--date-order", "dmy").json["measured_at"].startswith("2026-04-0")


def test_an_interrupted_import_leaves_nothing(cli, load, monkeypatch):
    whole = Import.entries

    def interrupted(self):
        yield from whole(self)
        raise KeyboardInterrupt

    monkeypatch.setattr(Import, "entries", interrupted)
    try:
        status = load(CLEAN + "C,M10-6g,10.3,0.895,9.9\n" * 1200).status
    except (KeyboardInterrupt, SystemExit):
        status = 130
    assert (status, cli("log", "verify", "--json").json["records"]) == (130, 0)


def test_an_opened_lot_brings_its_plan_and_an_earlier_fail_stands(cli, load):
    cli("lot", "open", "L", "--designation", "M10-6g", "--supplier", "Acme", "--quantity", 100)
    cli("check", "--lot", "L", "--part", "A", "--over-wires", "10.1", "--major", "9.9")
    rows = load("part,over_wires,major\nA,10.3,9.9\nB,10.1,9.9\nB,10.3,9.9\n,10.3,\n", "--lot", "L").lines
    assert "failed before (record 3)" in rows[0]["warnings"][0]
    assert "failed before (row 3 of this file)" in rows[2]["warnings"][0]
    assert cli("lot", "show", "L", "--json").json["counts"] == {"conforming": 0, "nonconforming": 2, "undecided": 1}


@pytest.mark.parametrize("name", ["export.csv", "export.xlsx"])
def test_an_export_cannot_bring_a_voided_pass_back(cli, home, name):
    cli("check", "M10-6g", "--pitch-diameter", "8.9")
    cli("log", "void", 1, "--reason", "wrong part")
    cli("export", "--output", home / name)
    outcome = cli("import", home / name, "--map", "method=")
    assert (outcome.status, "export from threadgauge" in outcome.err) == (2, True)
    assert cli("log", "verify", "--json").json["records"] == 2


def test_rows_whose_pitch_diameter_is_blank_are_pointed_out(load):
    assert "No pitch diameter" not in load(CLEAN).err
    assert "No pitch diameter is given in 1 row" in load(CLEAN.replace("10.2497", "")).err
