"""What an import asks about, warns of and remembers."""

import re

import pytest
import xlsxwriter

BOLT = ("--designation", "M10-6g")


@pytest.fixture
def load(cli, home):
    def call(text, *options, name="table.csv"):
        (home / name).write_text(text.replace("/", "\n") + "\n", encoding="utf-8")
        return cli("import", home / name, *options, "--json")

    return call


@pytest.fixture
def lot(cli):
    assert cli("lot", "open", "L", *BOLT, "--supplier", "S", "--quantity", "50", "--require", "pitch").status == 0
    return ("--lot", "L")


def parts(outcome):
    assert outcome.status == 0, outcome.err
    return [row["part"] for row in outcome.lines]


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("Part,PD/1,8.931/2,8.925/Gemiddelde,8.928", 4),
        ("Part,PD/1,8.931/2,8.925/Gemiddelde 1-2,8.928", 4),
        ("Part,PD/A,8.931/B,8.925/Gemiddelde,8.928", 4),
        ("Part,PD/1,8.931/2,8.925/Mittelwert L1,8.928/3,8.93", 4),
        ("Part,PD/Master 1,8.930/1,8.931/2,8.925", 2),
        ("Part,PD/,8.994/1,8.931/2,8.925", 2),
        ("Part,PD/1,8.931/2,8.925/,8.928", 4),
        ("PD,Major/8.931,9.85/8.925,9.87/,/8.928,9.86", 5),
        ("PD,Major,/8.931,9.85,/8.925,9.87,/8.928,9.86,Average", 4),
    ],
)
def test_what_may_be_a_part_is_asked_about(load, text, row):
    asked = load(text, *BOLT)
    assert (asked.status, f"--keep {row}. If not, --leave-out {row}." in asked.err) == (2, True)
    kept, left = (parts(load(text, *BOLT, answer, row, "--dry-run")) for answer in ("--keep", "--leave-out"))
    assert len(kept) == len(left) + 1 > 2


@pytest.mark.parametrize("text", ["Part,PD/STD-1,8.931/STD-2,8.925", "Operator,Part,PD/MW,1,8.931/TS,2,8.925"])
def test_names_that_only_sound_like_summaries(load, text):
    assert len(parts(load(text, *BOLT))) == 2


def test_a_serial_among_running_numbers_is_a_part(load):
    assert parts(load("Part,PD/1,8.931/2,8.925/SPARE-1,8.93", *BOLT)) == ["1", "2", "SPARE-1"]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Part,PD,Result/1,8.931,OK/2,8.925,NG", "row 3: The sheet says 'NG' under 'Result', which is NOT JUDGED"),
        ("Part,PD,Kontrolle/1,8.931,8.930/2,8.925,8.921", "'Kontrolle' holds numbers like those of 'PD'"),
        ("Sample,PD/1,8.931/1,8.930/2,8.925/2,8.926", "several rows have the same 'Sample'"),
        ("Report on M10-6h bolts/Part,PD/1,8.931", "cell A1 names the thread M10-6h"),
    ],
)
def test_an_unused_cell_that_speaks_against_a_pass_is_warned_of(load, text, warning):
    assert warning in load(text, *BOLT).err


@pytest.mark.parametrize(
    "text",
    [
        "Part,PD upper,PD middle,PD lower/1,8.931,8.93,8.93/2,8.932,8.929,8.801",
        "Part,PD,PD min,PD max/1,8.928,8.925,8.931/2,8.87,8.801,8.935",
        "Part,PD min,PD max/1,8.925,8.931/2,8.801,8.931",
    ],
)
def test_what_differs_from_part_to_part_is_no_limit(load, text):
    outcome = load(text, *BOLT)
    assert ([row["verdict"] for row in outcome.lines], "limits" in outcome.err) == (["pass", "fail"], False)


def test_running_numbers_begin_anew_in_each_lot(load):
    assert parts(load("Lot,Sample,PD/L1,1,8.931/,2,8.93/L2,1,8.931/,2,8.92", *BOLT)) == ["1", "2", "1", "2"]


def test_two_tables_in_one_file_are_read_in_turn(load):
    text = "Part,PD/1,8.931/2,8.925//Part,Major/1,9.85/2,9.60"
    assert "Row 5 heads another table: cell B5" in load(text, *BOLT).err
    assert parts(load(text, *BOLT, "--leave-out", "5-8")) == ["1", "2"]
    assert [row["verdict"] for row in load(text, *BOLT, "--leave-out", "1-4").lines] == ["pass", "fail"]
    assert parts(load(text, *BOLT, "--leave-out", "1-4")) == []


def test_a_second_block_of_columns_is_not_the_first_parts_again(load):
    text = "Feature,1,2/PD,8.931,8.925/Feature,3,4/PD,8.93,8.801"
    assert "Row 3 heads further parts" in load(text, *BOLT).err
    assert parts(load(text, *BOLT, "--leave-out", "1-2")) == ["3", "4"]


def test_each_sheet_of_a_workbook_is_imported_once(cli, home, lot):
    with xlsxwriter.Workbook(home / "book.xlsx") as book:
        for name, part, size in (("Early", 1, 8.931), ("Late", 2, 8.801)):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["Part", "PD"])
            sheet.write_row(1, 0, [part, size])
    found = [cli("import", home / "book.xlsx", *lot, "--sheet", name, "--json") for name in ("Early", "Late", "Early")]
    assert list(map(parts, found)) == [["1"], ["2"], []]


def test_running_numbers_begin_anew_on_each_sheet(load, lot):
    assert parts(load("No.,PD/1,8.931/2,8.925", *lot, name="a.csv")) == ["1", "2"]
    assert parts(load("No.,PD/1,8.911/2,8.945", *lot, name="b.csv")) == ["b/1", "b/2"]
    assert parts(load("No.,PD/1,8.911/2,8.945/3,8.9", *lot, name="b.csv")) == ["b/3"]


def test_a_mapping_is_remembered_for_that_suppliers_layout(load):
    def sheet(number, supplier, *options, heading="Maß A"):
        text = f"Supplier:,{supplier}/Part,Major,{heading}/P{number},9.85,8.80{number}"
        return load(text, *BOLT, *options, name=f"{number}.csv")

    sheet(1, "Norvik", "--map", "Maß A=pitch_diameter", "--dry-run")
    assert sheet(2, "Norvik").json["verdict"] == "pass"
    assert sheet(3, "Norvik", "--map", "Maß A=pitch_diameter").json["verdict"] == "fail"
    later = sheet(4, "NORVIK")
    assert later.json["verdict"] == "fail"
    assert "remembered for Norvik's sheets with these headings (record 3): --map 'Maß A=pitch_diameter'" in later.err
    for other in (
        sheet(5, "Acme"),
        sheet(6, "Norvik", heading="Maß B"),
        sheet(7, "Norvik", "--afresh"),
        sheet(8, "Norvik"),
    ):
        assert (other.json["verdict"], "remembered" in other.err) == ("pass", False)


@pytest.mark.parametrize("opened", [True, False])
def test_check_warns_of_a_name_that_differs_in_leading_zeros(cli, request, opened):
    where = request.getfixturevalue("lot") if opened else ("M10-6g", "--lot", "L")

    def warned(part):
        outcome = cli("check", *where, "--part", part, "--pitch-diameter", "8.93")
        assert outcome.status == 0, outcome.err
        return "leading zeros" in outcome.out + outcome.err

    assert [warned(part) for part in ("01", "10", "1", "P-7", "p-007", "1.01", "1.1")] == [0, 0, 1, 0, 1, 0, 0]


def test_an_import_asks_about_leading_zeros(cli, load, lot):
    for part in ("01", "02"):
        cli("check", *lot, "--part", part, "--pitch-diameter", "8.93")
    text = "Part,Major/1,9.85/2,9.86"
    asked = load(text, *lot)
    assert (asked.status, "Is part 2 the lot's part 02?" in asked.err, "--same-parts" in asked.err) == (2, True, True)
    assert parts(load(text, *lot, "--other-parts", "--dry-run")) == ["table/1", "table/2"]
    assert parts(load(text, *lot, "--same-parts")) == ["01", "02"]
    assert "Is part 007 the lot's part 7?" in load("Part,PD/7,8.93/007,8.92", *lot, name="more.csv").err


def test_a_file_that_lost_its_zeros_is_known_again(load, lot):
    assert parts(load("Part,PD/01,8.931/02,8.925", *lot)) == ["01", "02"]
    assert parts(load("Part,PD/1,8.931/2,8.925/3,8.92", *lot)) == ["3"]


def test_a_study_names_the_voided_record_that_shifts_its_subgroups(cli, load):
    rows = load("PD/8.931/8.930/8.911/8.913/8.941/8.942/8.921/8.923", *BOLT).lines

    def notes():
        return " ".join(cli("study", "chart", "--subgroup", "2", "--json").json["notes"])

    assert "voided" not in notes()
    cli("log", "void", rows[2]["record"], "--reason", "dirt")
    assert f"Record {rows[2]['record']} was voided or superseded" in notes()
    cli("log", "void", rows[3]["record"], "--reason", "dirt")
    assert "voided" not in notes()


def test_a_bad_fact_between_the_parts_is_named_by_its_cell(load):
    outcome = load("Thread:,M10-6g/Part,PD/1,8.93/Thread:,M10-6q/2,8.93/Thread:,M10-6h/3,8.93")
    assert (outcome.status, re.findall(r"cell \w+", outcome.err)) == (2, ["cell B4"])


def test_rows_with_the_same_readings_keep_their_own_digits_instrument_and_day(cli, load):
    cli("equipment", "add", "M1", "--calibrated", "2026-01-01", "--due", "2026-03-01", "--uncertainty", "0.002")
    cli("equipment", "add", "M2", "--calibrated", "2026-01-01", "--due", "2026-12-01", "--uncertainty", "0.004")
    rows = "Date,Lot,Instrument,PD/2026-03-01,A,M1,8.93/2026-03-01,B,M1,8.930/2026-03-01,B,M2,8.930"
    late = load(rows + "/2026-03-02,B,M1,8.930", *BOLT)
    assert (late.status, re.findall(r"Row \d|M1 is overdue", late.err)) == (2, ["Row 5", "M1 is overdue"])
    assert len(parts(load(rows, *BOLT))) == 3
    for record, (digits, instrument) in enumerate([("8.93 ", "M1"), ("8.930", "M1"), ("8.930", "M2")], 4):
        shown = cli("log", "show", record).out
        assert (digits in shown, set(re.findall(r"\bM[12]\b", shown))) == (True, {instrument})
    assert cli("log", "verify", "--recompute", "--json").json["ok"]


def test_remembered_limits_hold_only_as_they_were_confirmed(load):
    def sheet(number, limits, *options):
        text = f"Supplier:,Cee/Part,PD,Collar/Spec,8.862-8.994,{limits}/P{number},8.93,20.4{number}"
        return load(text, *BOLT, *options, name=f"{number}.csv")

    assert sheet(1, "19.9-20.1", "--sheet-limits").json["verdict"] == "fail"
    assert sheet(2, "19.90-20.10").json["verdict"] == "fail"
    for limits in ("19.5-20.5", ""):
        asked = sheet(3, limits)
        assert (asked.status, "--limit collar=19.9..20.1" in asked.out + asked.err) == (2, True)
    assert sheet(3, "19.5-20.5", "--limit", "collar=19.9..20.1").json["verdict"] == "fail"
    assert sheet(4, "19.5-20.5").status == 2
    assert sheet(5, "19.5-20.5", "--sheet-limits").json["verdict"] == "pass"
    assert sheet(6, "19.5-20.5").json["verdict"] == "pass"
