"""Limits, equipment and findings that a sheet holds apart from its readings. The thread's own sizes all pass."""

import pytest
import xlsxwriter

OPEN = "lot open L --designation M10-6g --supplier A --quantity 50 --scheme custom --n 1 --accept 0"


@pytest.fixture
def load(cli, home):
    def call(text, *options):
        (path := home / "sheet.csv").write_text(text.replace("/", "\n") + "\n", encoding="utf-8")
        return cli("import", str(path), *(options if "--lot" in options else ("--designation", "M10-6g", *options)))

    return call


def said(outcome):
    return " ".join((outcome.out + outcome.err).split())


def verdicts(outcome):
    return [row["verdict"] for row in outcome.lines]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Part,PD,Collar A,Collar B/Max,,12.1,12.05/Min,,11.9,11.95/1,8.9,12.0,12.08/2,8.9,12.08,12.0", "fail pass"),
        ("Part,PD,Collar A,Collar B/Max,,12.1,12.3/Min,,11.9,12.1/1,8.9,12.0,12.2/2,8.9,12.0,12.0", "pass fail"),
        ("Part,PD,Collar A,Collar B/Max,,12.1,12.1/Min,,11.9,11.9/1,8.9,12.0,12.2/2,8.9,12.0,12.0", "fail pass"),
        ("Part,PD,Runout/Tolerance,,0.05/1,8.9,0.02/2,8.91,0.08", "pass fail"),
        ("Merkmal;Toleranz;1;2/PD;;8,9;8,9/Rundlauf;0,05;0,06;0,05", "fail pass"),
    ],
)
def test_each_column_is_judged_by_its_own_limits(load, text, expected):
    assert verdicts(load(text, "--sheet-limits", "--json")) == expected.split()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Part,PD,Collar/Tolerance,,0.05/1,8.9,12.2", "limits of 'Collar' cannot be read"),
        (
            "Part,Feature,Min,Max,Actual/1,PD,,,8.9/1,Collar,11.9,12.1,12/2,PD,,,8.9/2,Collar,11.95,12.05,12.08",
            "11.9..12.1, and also 11.95..12.05",
        ),
    ],
)
def test_limits_that_leave_a_doubt_define_nothing(load, text, words):
    outcome = load(text, "--sheet-limits")
    assert outcome.status == 2
    assert words in said(outcome)


@pytest.mark.parametrize("options", [("--sheet-limits",), ("--limit", "collar=11.9..12.1")])
def test_a_lots_plan_takes_no_characteristic_from_an_import(cli, load, options):
    text = "Part,OD,PD,Collar/Max,,,12.1/Min,,,11.9/1,9.85,8.9,12.3"
    cli(*OPEN.split())
    refused = load(text, "--lot", "L", *options)
    assert refused.status == 2
    assert "`threadgauge lot open` and --limit collar=11.9..12.1" in said(refused)
    assert cli(*OPEN.replace(" L ", " M ").split(), "--article", "C", "--limit", "collar=11.9..12.1").status == 0
    assert verdicts(load(text, "--lot", "M", "--json", *options)) == ["fail"]


@pytest.mark.parametrize(
    "text",
    ["Characteristic,Instrument,1,2/OD,CAL2,9.74,9.85/PD,MIC2,8.9,8.87", "Part,OD,PD/Instrument,CAL2,MIC2/1,9.8,8.9"],
)
def test_registered_equipment_is_not_dropped(cli, load, text):
    assert load(text, "--dry-run").status == 0
    cli("equipment", "add", "MIC2")
    asked = load(text)
    assert asked.status == 2
    assert "MIC2 is registered equipment" in said(asked)
    assert load(text, "--instrument", "mic2", "--caliper", "CAL2").status == 0


@pytest.mark.parametrize(
    ("second", "status", "words"),
    [
        ([["Part", "Go gauge"], [1, "OK"], [2, "NG"]], 2, "a table on each of the sheets"),
        ([["Part 2 NG, go gauge stops"]], 0, "the sheet 'More' says 'Part 2 NG, go gauge stops', which is NOT JUDGED"),
    ],
)
def test_findings_on_another_sheet(cli, home, second, status, words):
    with xlsxwriter.Workbook(path := home / "two.xlsx") as book:
        for name, rows in (("Sizes", [["Part", "OD", "PD"], [1, 9.85, 8.9], [2, 9.86, 8.91]]), ("More", second)):
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    outcome = cli("import", str(path), "--designation", "M10-6g")
    assert outcome.status == status
    assert words in said(outcome)
