"""Inspection sheets as people keep them. M10-6g: pitch diameter 8.862 to 8.994, major 9.732 to 9.968 (ISO 965-2)."""

from datetime import datetime
from pathlib import Path

import pytest

SHEETS = Path(__file__).parents[2] / "data" / "sheets"
BOLT = ("--designation", "M10-6g")


@pytest.fixture
def load(cli):
    return lambda name, *options: cli("import", SHEETS / name, *options, "--json")


def verdicts(outcome):
    assert outcome.status == 0, outcome.err
    return " ".join(f"{row['part']}:{row['verdict']}" for row in outcome.lines)


def pitch_diameters(outcome):
    return [
        [result["value"] for result in row["results"] if result["characteristic"] == "pitch_diameter"]
        for row in outcome.lines
    ]


def local(row):
    return f"{datetime.fromisoformat(row['measured_at']).astimezone():%Y-%m-%d %H:%M:%S}"


@pytest.mark.parametrize(
    ("name", "options", "expected", "note"),
    [
        ("spec-rows.csv", BOLT, "1:pass 2:pass 3:pass 4:pass 5:pass", "'Pitch diameter' agree with those of M10"),
        ("summary-cpk.csv", BOLT, " ".join(f"{n}:pass" for n in range(1, 9)), "summaries: rows 10-12"),
        ("blank-template.csv", BOLT, "1:pass 2:pass", "for want of a reading: rows 4-6"),
        ("lot-once.csv", BOLT, "1:pass 2:fail 3:pass", "as above in: Lot, Supplier"),
        ("ditto.csv", BOLT, "1:pass 2:fail", "as above in: Lot, Supplier"),
        ("header-block.csv", (), "1:fail 2:pass", "Thread M10-6h (B2)"),
        ("header-block-adjacent.csv", (), "1:pass 2:fail", "Wire 0.895 (D2)"),
        ("numbered-readings.csv", BOLT, "1:pass 2:fail", "Each is a reading of pitch_diameter"),
        ("merged-three-readings.xlsx", BOLT, "1:pass 2:fail", "Each is a reading of pitch_diameter"),
        ("merged-min-max-actual.xlsx", BOLT, "1:pass 2:fail", "agree with"),
        ("min-max-actual-row-deleted.xlsx", BOLT, "1:pass 2:fail", "If they are limits, give --leave-out B,C"),
        ("transposed.csv", BOLT, "1:pass 2:pass 3:fail", "one part a column"),
        ("features-in-rows.csv", BOLT, "1:pass 2:pass 3:pass", "one row a characteristic"),
        ("calypso_chr.txt", (*BOLT, "--map", "Flank_D=pitch_diameter"), "1:pass 2:fail", "'END' (A4)"),
        ("gauge-ok-ng.csv", ("--designation", "M10-6H"), "1:pass 2:fail", ""),
        ("visual-words.csv", BOLT, "1:pass 2:fail 3:pass 4:pass 5:fail 6:pass", ""),
    ],
)
def test_verdicts(load, name, options, expected, note):
    outcome = load(name, *options)
    assert verdicts(outcome) == expected
    assert note in outcome.err


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("lot-once.csv", (*BOLT, "--lot", "X"), ["L-17 as above, or --lot X", "A3"]),
        ("header-block.csv", BOLT, ["M10-6g disagrees", "M10-6h in cell B2"]),
        ("decimal-lost.csv", BOLT, ["decimal mark", "cell B3", "cell B4"]),
        ("sci-lot.csv", BOLT, ["digits a spreadsheet dropped", "cell A2", "cell A3"]),
        ("formula-zero-lot.xlsx", BOLT, ["Open the workbook", "cell A3"]),
        ("thread-date.csv", (), ["10-32 or 1/4-20 into dates", "cell B2", "cell B3"]),
        ("thread-date.xlsx", (), ["10-32 or 1/4-20 into dates", "cell B2", "cell B3"]),
        ("calypso_chr.txt", BOLT, ["--map 'Flank_D=pitch_diameter'"]),
    ],
)
def test_refusals_log_nothing(cli, load, name, options, words):
    outcome = load(name, *options)
    assert (outcome.status, [word for word in words if word not in outcome.err]) == (2, [])
    assert cli("log", "list", "--json").lines == []


@pytest.mark.parametrize("name", ["lot-once.csv", "ditto.csv"])
def test_a_lot_that_is_written_once_holds_for_all(load, name):
    assert {(row["lot"], row["supplier"]) for row in load(name, *BOLT).lines} == {("L-17", "Norvik Bolts")}


def test_a_block_of_facts_holds_for_all(load):
    found = {(row["designation"], row["lot"], row["supplier"], local(row)) for row in load("header-block.csv").lines}
    assert found == {("M10x1.5-6h", "L-17", "Norvik Bolts", "2026-03-24 00:00:00")}
    assert pitch_diameters(load("header-block-adjacent.csv", "--dry-run")) == [[8.9242], [8.7622]]


def test_only_the_actual_is_a_reading(load):
    assert pitch_diameters(load("merged-min-max-actual.xlsx", *BOLT)) == [[8.931], [8.801]]


def test_a_date_takes_the_time_beside_it(load):
    assert list(map(local, load("date-time-cols.csv", *BOLT).lines)) == ["2026-03-24 14:30:05", "2026-03-24 15:45:00"]


@pytest.mark.parametrize("name", ["merged.xls", "merged.ods"])
def test_xls_and_ods(load, name):
    """Written by xlwt and odfpy, with a merged heading, a merged lot and a date cell."""
    outcome = load(name, *BOLT)
    assert (verdicts(outcome), pitch_diameters(outcome)) == ("1:pass 2:fail", [[8.931, 8.925], [8.93, 8.801]])
    assert {(row["lot"], row["supplier"], local(row)[:10]) for row in outcome.lines} == {
        ("L-17", "Müller GmbH", "2026-03-24")
    }


def test_limits_fill_no_sample(cli, load):
    cli("lot", "open", "L", *BOLT, "--supplier", "S", "--quantity", "50", "--aql", "1.5")
    load("spec-rows.csv", "--lot", "L")
    closing = cli("lot", "close", "L")
    assert (closing.status, "accepted" in cli("lot", "list", "--json").out) == (2, False)


def test_limits_that_differ_are_warned_of(cli, load):
    warning = "limits of 'Pitch diameter', 8.862..8.994, differ from those of M10x1.5-6h, 8.894..9.026"
    assert warning in load("spec-rows.csv", "--designation", "M10-6h").err
    study = cli("study", "capability", SHEETS / "spec-rows.csv", "--designation", "M10-6h", "--json").json
    assert warning in " ".join(study["notes"])


@pytest.mark.parametrize(
    ("name", "options", "count", "ppk"),
    [("spec-rows.csv", BOLT, 5, 4.64), ("spec-rows.csv", (), 5, 4.64), ("features-in-rows.csv", BOLT, 3, 7.33)],
)
def test_capability(cli, name, options, count, ppk):
    study = cli("study", "capability", SHEETS / name, *options, "--json").json
    assert (study["n"], round(study["ppk"]["value"], 2)) == (count, ppk)


@pytest.mark.parametrize(
    ("name", "design"),
    [("grr-aiag.csv", (5, 3, 3)), ("grr-plural.csv", (5, 3, 2)), ("grr-operators-plural.csv", (5, 2, 2))],
)
def test_gauge_studies(cli, name, design):
    study = cli("study", "grr", SHEETS / name, "--tolerance", "0.132", "--json").json
    assert (study["parts"], study["appraisers"], study["trials"]) == design
    assert name != "grr-operators-plural.csv" or round(study["percent"], 1) == 13.1


def test_a_row_of_values_is_a_subgroup(cli):
    assert cli("study", "chart", SHEETS / "subgroups-wide.csv", "--json").json["sizes"] == [5] * 6


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("de-report", "1:pass 2:fail 3:fail"),
        ("de-machine", "1:pass 2:fail"),
        ("de-two-lots", "1:pass 2:fail 1:pass 2:pass"),
        ("de-repeat", "1:pass 2:fail"),
        ("de-soll-ist", "1:pass 2:fail"),
        ("de-ticks", "A1:pass A2:fail A3:fail"),
        ("en-samples-across", "Sample 1:pass Sample 2:fail Sample 3:fail"),
        ("en-places", "#1:pass #2:fail #3:fail"),
        ("en-machine", "SN001:pass SN002:fail"),
        ("en-second-reading", "1:pass 2:fail"),
        ("en-lettered", "Sample A:pass Sample B:fail"),
        ("en-facts-across", "1:pass 2:fail 3:pass"),
        ("en-long-headings", "1:pass 2:fail"),
        ("en-counts", "1:pass 2:pass 3:pass"),
        ("en-findings-in-rows", "1:pass 2:fail"),
        ("fr-report", "1:pass 2:fail 3:fail"),
        ("fr-two-heading-rows", "1:pass 2:fail 3:fail"),
        ("fr-lettered", "A:pass B:fail"),
    ],
)
def test_other_words(load, name, expected):
    outcome = load(f"{name}.csv", *BOLT)
    assert verdicts(outcome) == expected
    assert "differ from" not in outcome.err


@pytest.mark.parametrize(
    ("name", "parts"),
    [("de-grr-two-rows", 5), ("de-grr-trials", 3), ("en-grr-two-rows", 3), ("en-grr-samples", 2), ("fr-grr-aiag", 3)],
)
def test_gauge_studies_in_other_words(cli, name, parts):
    """Repeats differ by 1 µm and appraisers by 4: 6 σ is 13.1 % of the tolerance."""
    study = cli("study", "grr", SHEETS / f"{name}.csv", "--tolerance", "0.132", "--json").json
    assert (study["parts"], study["appraisers"], study["trials"], study["unit"]) == (parts, 2, 2, None)
    assert round(study["percent"], 1) == 13.1


@pytest.mark.parametrize("name", ["de-chart", "fr-chart", "en-chart-x", "en-chart-readings"])
def test_charts_in_other_words(cli, name):
    study = cli("study", "chart", SHEETS / f"{name}.csv", "--json").json
    assert study["spread"]["points"][:3] == pytest.approx([0.003, 0.006, 0.004])
    assert "more than once" not in " ".join(study["notes"])


def test_a_sheets_limits_define_a_characteristic_once_confirmed(load):
    asked = load("de-own-characteristic.csv", *BOLT, "--dry-run")
    assert "22.9..23.1 of 'Bunddurchmesser', which is NOT JUDGED" in asked.err
    assert verdicts(asked) == "Teil 1:pass Teil 2:fail Teil 3:pass"
    assert verdicts(load("de-own-characteristic.csv", *BOLT, "--sheet-limits")) == "Teil 1:pass Teil 2:fail Teil 3:fail"


def test_the_preview_tells_how_the_sheet_was_understood(cli, home):
    shown = " ".join(cli("import", SHEETS / "de-report.csv", "--dry-run").out.split())
    for line in (
        "column C Flanken-Ø pitch_diameter",
        "rows 7-9 Sollmaß, OT, UT no parts: limits",
        "rows 13-15 x̄, s, R no parts: summaries",
        "cell B3 Artikel: Sechskantschraube unused",
        "Lot 4711 Supplier Müller GmbH Measured 2026-03-24",
        "row 11 2 bolt M10x1.5-6g FAIL",
        "NOT LOGGED",
    ):
        assert line in shown
    assert not (home / "default.db").exists()
