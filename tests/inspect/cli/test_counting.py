"""Each part counts once, in the lot that it was meant for, whatever it is called and however often its file comes."""

import csv
import random
import shlex

import pytest
import xlsxwriter

from threadgauge.inspection.repeats import Likeness, Mark, likeness

GOOD, BAD = "10.312", "10.200"  # over 0.895 wires: about 8.924 and 8.812, where M10-6g allows 8.862 to 8.994
HEADER = "over_wires,major_diameter"
VARIED = [f"10.{280 + 7 * n % 83},9.8{n % 10}0" for n in range(60)]
EQUAL = [f"{GOOD},9.850"] * 60


@pytest.fixture
def do(cli, home, monkeypatch):
    monkeypatch.chdir(home)

    def call(command, status=None):
        command = command.replace("OPEN", "lot open --designation M10-6g --supplier Acme --wire 0.895")
        if command.startswith("lot open") and "--quantity" not in command:
            command += " --quantity 1000"
        outcome = cli(*shlex.split(command))
        assert outcome.status == status or (status is None and outcome.status != 2), outcome.err
        outcome.said = " ".join((outcome.out + outcome.err).split())
        return outcome

    return call


@pytest.fixture
def save(home):
    def write(name, rows, header=HEADER):
        (home / name).write_text("\n".join([header, *rows]) + "\n", encoding="utf-8")

    return write


@pytest.fixture
def counts(do):
    return lambda lot="L": tuple(do(f"lot show {lot} --json").json["counts"].values())


def numbered(readings):
    return [f"{number},{reading},9.85" for number, reading in enumerate(readings, 1)]


def test_spellings_of_a_lot_and_a_part_are_one(do, counts):
    do("OPEN L-17 --quantity 3")
    for part in ("P1", "p1", "'P 1'", "P2", "P3"):
        do(f"check M10-6g --lot l-17 --part {part} --major 9.85 --over-wires {BAD if part == 'P3' else GOOD}")
    assert counts("L-17") == (2, 1, 0)
    assert "delivery of 3 parts" in do(f"check --lot L-17 --major 9.85 --over-wires {GOOD}", 2).said


@pytest.mark.parametrize("rows", [VARIED, EQUAL], ids=["varied", "equal"])
def test_a_grown_file_adds_only_its_new_rows(do, save, counts, rows):
    do("OPEN L")
    for size in (40, 41, 45):
        save("f.csv", rows[:size])
        said = do("import f.csv --lot l").said
        assert counts() == (size, 0, 0)
    assert "41 rows" in said
    save("f.csv", rows[:42])
    assert ("Nothing is added" in do("import f.csv --lot L").said, counts()) == (True, (45, 0, 0))


def test_rows_may_be_inserted_and_sorted_and_the_file_renamed_and_saved_otherwise(do, save, counts, home):
    do("OPEN L")
    save("f.csv", VARIED[:40])
    do("import f.csv --lot L")
    grown = [f"{BAD},9.85", *VARIED[:20], VARIED[3], *VARIED[20:40]]  # one new part reads as an old one did
    with xlsxwriter.Workbook(home / "copy.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER.split(","))
        for number, row in enumerate(grown, 1):
            sheet.write_row(number, 0, list(map(float, row.split(","))))
    do("import copy.xlsx --lot L")
    assert counts() == (41, 1, 0)
    german = [row.replace(",", ";").replace(".", ",") for row in sorted([*grown, VARIED[50]])]
    save("liste.csv", german, "Maß über Drähte;Außendurchmesser")
    do("import liste.csv --lot L")
    assert counts() == (42, 1, 0)


def test_a_short_file_may_grow_at_any_place(do, save, counts):
    do("OPEN L")
    for rows in ([0], [1, 0, 2], [3, 1, 4, 0, 2, 2]):
        save("f.csv", [VARIED[number] for number in rows])
        do("import f.csv --lot L")
        assert counts() == (len(rows), 0, 0)


def test_parts_of_another_file_that_happen_to_read_the_same_all_count(do, save, counts):
    do("OPEN L")
    save("a.csv", [*VARIED[:10], f"{BAD},9.85"])
    save("b.csv", [f"{BAD},9.85", VARIED[2], *VARIED[20:30]])
    do("import a.csv --lot L")
    do("import b.csv --lot L")
    assert counts() == (21, 2, 0)


def test_unrelated_files_of_few_different_readings_are_not_taken_for_one():
    chance = random.Random(1)
    for _ in range(500):
        kinds = chance.choice((2, 5, 30))
        old, new = ([Mark("", chance.randrange(kinds)) for _ in range(chance.randint(1, 60))] for _ in range(2))
        assert likeness(old, new, same_name=False) in (Likeness.OTHER, Likeness.UNCLEAR)


def test_where_readings_cannot_tell_it_asks(do, save, counts):
    do("OPEN L")
    save("a.csv", EQUAL[:40])
    save("b.csv", EQUAL[:41])
    do("import a.csv --lot L")
    assert "--other-parts" in do("import b.csv --lot L", 2).said
    do("import b.csv --lot L --other-parts")
    assert counts() == (81, 0, 0)


def test_a_corrected_row_is_no_further_part(do, save, counts):
    do("OPEN L")
    save("f.csv", [*VARIED[:9], f"{BAD},9.85"])
    do("import f.csv --lot L")
    save("f.csv", VARIED[:10])
    assert "log void 3 " in do("import f.csv --lot L", 2).said
    do("log void 3 --reason 'a typing error'")
    do("import f.csv --lot L")
    assert counts() == (10, 0, 0)


@pytest.mark.parametrize("kept", [VARIED[:11], VARIED[1:11]], ids=["kept", "deleted"])
def test_a_voided_row_does_not_come_back_with_its_grown_file(do, save, counts, kept):
    do("OPEN L")
    save("f.csv", VARIED[:10])
    do("import f.csv --lot L")
    do("log void 4 --reason 'another delivery'")
    save("f.csv", kept)
    do("import f.csv --lot L")
    assert counts() == (10, 0, 0)


def test_a_grown_file_is_whole_again_after_its_first_import_was_voided(do, save, counts):
    do("OPEN L")
    for size in (10, 11):
        save("f.csv", VARIED[:size])
        do("import f.csv --lot L")
    do("log void 3 --reason 'wrong wires'")
    do("import f.csv --lot L")
    assert counts() == (11, 0, 0)


def test_a_grown_file_without_a_lot_is_logged_once_too(do, save):
    for size in (10, 12):
        save("f.csv", VARIED[:size])
        do("import f.csv --designation M10-6g --wire 0.895")
    assert len(do("log list --json").lines) == 12


@pytest.fixture
def two_files(do, save):
    do("OPEN L")
    save("a.csv", numbered([BAD, BAD, GOOD, GOOD]), f"part,{HEADER}")
    save("b.csv", numbered(["10.201", "10.313", "10.202", "10.314", GOOD]), f"part,{HEADER}")
    do("import a.csv --lot L")


def test_two_files_numbered_from_one_are_other_parts_if_someone_says_so(do, save, counts, two_files):
    said = do("import b.csv --lot L", 2).said
    assert all(words in said for words in ("Part 1 has", "a.csv, row 2", "--other-parts", "--supersede"))
    do("import b.csv --lot L --other-parts --supersede again", 2)
    assert counts() == (2, 2, 0)
    do("import b.csv --lot L --other-parts")
    assert counts() == (5, 4, 0)
    save("b.csv", numbered(["10.201", "10.313", "10.202", "10.314", GOOD, GOOD]), f"part,{HEADER}")
    do("import b.csv --lot L")
    assert (counts(), list(do("lot show L --json").json["parts"])[-1]) == ((6, 4, 0), "b/6")


def test_or_were_measured_again_which_supersedes_only_that(do, counts, two_files):
    do("check --lot L --part 4 --visual defect")
    do("import b.csv --lot L --supersede 'dirty wires'")
    parts = do("lot show L --json").json["parts"]
    assert parts == {"1": "fail", "2": "pass", "3": "fail", "4": "fail", "5": "pass"}
    assert "dirty wires" in do("log show 5").said
    assert do("log verify --recompute --json").json["ok"]


def test_a_file_may_supersede_one_characteristic(do, save, counts, two_files):
    save("c.csv", [f"1,{GOOD}"], "part,over_wires")
    (new,) = do("import c.csv --lot L --supersede 'dirty wires' --json").lines
    assert counts() == (3, 1, 0)
    withdrawn = do("log show 4 --json").json["withdrawn_results"]
    assert [(each["characteristic"], each["by"]) for each in withdrawn] == [("pitch_diameter", new["record"])]


def test_a_fail_of_the_bench_and_one_of_a_file_are_not_merged_unasked(do, save):
    do("OPEN L")
    do(f"check --lot L --major 9.85 --over-wires {BAD}")
    save("a.csv", numbered([BAD]), f"part,{HEADER}")
    assert "record 3" in do("import a.csv --lot L", 2).said


def test_files_with_different_characteristics_join_by_part(do, save, counts):
    do("OPEN L")
    save("major.csv", ["p1,9.85", "p2,9.85"], "part,major")
    save("wires.csv", [f"P1,{GOOD}", f"P 2,{BAD}"], "part,over_wires")
    do("import major.csv --lot L")
    assert "Joined by name to parts that the log has: 2 rows" in do("import wires.csv --lot L").said
    assert counts() == (1, 1, 0)


def test_a_file_may_settle_an_undecided_part(do, save, counts):
    do("OPEN L")
    save("a.csv", ["1,,9.85"], f"part,{HEADER}")
    save("b.csv", numbered([GOOD]), f"part,{HEADER}")
    do("import a.csv --lot L")
    do("import b.csv --lot L")
    assert counts() == (1, 0, 0)


def test_the_suppliers_batch_column_takes_no_row_from_the_lot(do, save, counts):
    do("OPEN L")
    do("OPEN M --batch B77")
    save("f.csv", [f"b77,{BAD},9.85", f",{GOOD},9.85"], f"Batch,{HEADER}")
    assert "--blanks above or --blanks option" in do("import f.csv --lot L", 2).said
    said = do("import f.csv --lot L --blanks option", 2).said
    assert all(words in said for words in ("--lot L", "b77", "--map 'Batch='"))
    assert "--lot M" in do("import f.csv --designation M10-6g --wire 0.895 --dry-run").said
    do("import f.csv --lot L --map Batch=")
    save("g.csv", [f"b77,{BAD},9.86"], f"Batch,{HEADER}")
    do("import g.csv --lot M")
    assert (counts("L"), counts("M")) == ((1, 1, 0), (0, 1, 0))


@pytest.mark.parametrize(
    ("option", "stated", "same", "other"),
    [
        ("wire", "0.895", "895 µm", "0.9"),
        ("designation", "M10-6g", "m10x1.5-6g", "M10-6h"),
        ("supplier", "Acme", "ACME", "Beta"),
        ("zero", "0.002", "0.0020", "0"),
        ("rule", "guard-band", "Guard-Band", "simple"),
        ("limit", "collar=8..9", "collar=8.0..9.0", "collar=7..9"),
        ("lot", "X", "x", "Y"),
    ],
)
def test_an_option_never_loses_to_a_cell_unseen(do, save, option, stated, same, other):
    options = {"designation": "M10-6g", "wire": "0.895", option: stated}
    command = "import f.csv --dry-run --blanks option " + " ".join(
        f"--{name} {value}" for name, value in options.items()
    )

    def said(cells, status):
        save("f.csv", [f"{GOOD},9.85,{cell}" for cell in cells], f"{HEADER},{option}")
        return do(command, status).said

    assert f"--{option}" not in said([same, ""], 0)
    assert f"--{option} {stated} is unused in 1 row" in said([other, ""], 0)
    assert f"--{option} {stated} disagrees with the column '{option}', which says {other}" in said([other, other], 2)


def test_an_import_is_voided_whole_and_made_again(do, save, counts):
    do("OPEN L")
    save("f.csv", [*VARIED[:3], f"{BAD},9.85"])
    do("import f.csv --designation M10-6g --wire 0.895")
    assert "log void 3 " in do("import f.csv --lot L", 2).said
    do("log void 4 --reason 'one row first'")
    do("log void 3 --reason ' '", 2)
    do("log void 3 --reason 'no lot was named' --operator QM")
    assert all(row["withdrawn_by"] for row in do("log list --json").lines)
    assert "voided by QM" in do("log show 7").said
    do("log void 3 --reason again", 2)
    do("import f.csv --lot L")
    assert counts() == (3, 1, 0)
    do("report --output audit.html --verify", 0)


def test_the_warnings_of_the_rows_are_told_once_with_their_count(do, save):
    do("OPEN L")
    save("f.csv", ["A,8.93,9.85", "B,8.94,9.85", "A,8.93,9.86", "B,8.93,9.86"], "part,pitch_diameter,major")
    said = do("import f.csv --lot L").said
    assert "4 rows, first in row 2: The pitch diameter was not measured with wires" in said
    assert "2 rows, first in row 4: Part A was measured before" in said
    assert (said.count("not measured with"), said.count("measured before")) == (1, 1)


def test_a_part_is_completed_and_superseded_by_characteristic_and_by_thread(do, counts):
    do("OPEN L")
    do("check --lot L --part 1 --major 9.85")
    do(f"check --lot L --part 1 --over-wires {GOOD}", 0)
    do(f"check --lot L --part 2 --major 9.85 --over-wires {BAD} --visual defect")
    do(f"check --lot L --part 2 --major 9.85 --over-wires {GOOD} --supersede dirt")
    assert counts() == (1, 1, 0)
    failed = do("check M12-6g --major 11.0 --part 1 --json").json["record"]
    do("check M10-6g --major 9.85 --part 1 --supersede R", 2)
    assert do(f"log show {failed} --json").json["standing"] == "fail"


def test_an_incomplete_part_does_not_fill_the_sample(do):
    do("OPEN L --n 2 --accept 1")
    do(f"check --lot L --major 9.85 --over-wires {GOOD}")
    do("check --lot L --major 9.85")
    assert "measure what they lack" in do("lot close L --disposition accept", 2).said
    do(f"check --lot L --part 2 --over-wires {GOOD}")
    do("lot close L --disposition accept")


def test_lots_rejected_early_tighten_the_next(do):
    for lot in "AB":
        do(f"OPEN {lot}")
        do(f"lot close {lot} --disposition reject --reason rust")
    assert do("OPEN C --json").json["sample"]["severity"] == "tightened"


@pytest.mark.parametrize("text", ["1.200", "1,200", "'1 200'"])
def test_a_whole_number_may_group_its_thousands(do, text):
    assert do(f"OPEN Q --quantity {text} --json").json["delivery"]["quantity"] == 1200
    assert do(f"sample --lot-size {text} --json").json["lot_size"] == 1200
    do("check M10-6g --major 9.85")
    assert "Record 1200 is not" in do(f"log void {text} --reason x", 2).said
    do("check M10-6g --major 9.85")
    assert len(do(f"log list --last {text} --json").lines) == 2


@pytest.mark.parametrize(
    "command",
    [
        *("OPEN Q --quantity", "OPEN Q --quantity 99 --n", "sample --lot-size", "log show", "log list --last"),
        *("check M6-ISO2 --major 6.1 --flutes", "plan show A --revision", "study capability --subgroup", "study show"),
    ],
)
def test_a_whole_number_has_no_fraction(do, command):
    assert "'12.5' is not a whole number" in do(f"{command} 12.5", 2).said


def test_a_rejected_batch_is_known_when_it_comes_again(do, home):
    for lot, batch in (("D1", "B77"), ("E", "B78")):
        do(f"OPEN {lot} --batch {batch}")
        do(f"check --lot {lot} --major 9.85 --over-wires {BAD}")
    do("lot close D1 --disposition reject --reason rust")
    assert "B77 was rejected as D1. Is it resubmitted?" in do("OPEN D2 --batch 'b 77' --json").err
    assert "rejected as" not in do("OPEN D3 --batch B77 --resubmitted").said
    do(f"check --lot d2 --major 9.85 --over-wires {GOOD}")
    assert [lot["name"] for lot in do("lot list --batch b77 --json").lines] == ["D3", "D2", "D1"]
    assert "B78" in do("lot list").out
    assert [row["lot"] for row in do("log list --batch b77 --json").lines] == ["D1", "D2"]
    assert [row["lot"] for row in do("log list --batch b77 --lot d2 --json").lines] == ["D2"]
    assert do("log list --batch B79 --json").lines == []
    do("export --batch B77 --output b.csv")
    with (home / "b.csv").open(encoding="utf-8-sig") as file:
        assert [(row["lot"], row["supplier_batch"]) for row in csv.DictReader(file)] == [("D1", "B77"), ("D2", "b 77")]
    do("report --batch B77 --output b.html")
    page = (home / "b.html").read_text(encoding="utf-8")
    assert (">D1<" in page, ">D2<" in page, ">E<" in page) == (True, True, False)


def test_a_report_finds_every_spelling_of_a_supplier(do, home):
    do("lot open L-9 --designation M10-6g --supplier Beta --quantity 9")
    do("lot close L-9 --disposition reject --reason rust")
    do("check M10-6g --major 9.85 --supplier BETA")
    do("report --supplier BETA --output beta.html")
    page = (home / "beta.html").read_text(encoding="utf-8")
    assert (">L-9<" in page, "rust" in page) == (True, True)


def test_a_void_puts_an_accepted_lot_in_doubt_everywhere(do, save, home):
    do("OPEN L --quantity 2")
    save("f.csv", numbered([GOOD, GOOD]), f"part,{HEADER}")
    do("import f.csv --lot L")
    do("lot close L")
    do("log void 5 --reason 'another delivery'")
    answers = [do("lot list").said, do("lot show L").said]
    for options in ("--lot L", "--lot L --part 1", ""):
        do(f"report --output r.html {options}")
        answers.append((home / "r.html").read_text(encoding="utf-8"))
    assert ["IN DOUBT" in answer for answer in answers] == [True] * 5
