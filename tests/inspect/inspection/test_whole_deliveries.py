"""A delivery of ISO 4017 M10x40 8.8: length 39.5 to 40.5, flats 15.73 to 16, head 6.22 to 6.58.

MIL-STD-105E gives a lot of 1,000 at AQL 1.0 n 80, Ac 2 at level II, and n 13, Ac 0 at level S-3.
"""

import csv
import hashlib
import random
import shlex

import pytest
from python_calamine import CalamineWorkbook

from threadgauge import InputError, evaluate

THREAD = "--major 9.85 --over-wires 10.312"
REST = "--value length=40.1 --value across_flats=15.9 --value head_height=6.4 --finding marking=ok"


@pytest.fixture
def do(cli, home, monkeypatch):
    monkeypatch.chdir(home)
    return lambda line: cli(*shlex.split(line), "--json")


@pytest.fixture
def lot(do):
    do("lot open L --designation 'ISO 4017 M10x40 8.8' --supplier Acme --quantity 1000 --instrument MIC --caliper CAL")
    return lambda: do("lot show L").json


@pytest.fixture
def measure(do, home):
    def rows(parts, columns, cells):
        (home / "rows.csv").write_text(f"part,{columns}\n" + "".join(f"{part},{cells}\n" for part in parts))
        assert do("import rows.csv --lot L").status == 0

    return lambda threads, rest: (
        threads and rows(threads, "major,over_wires", "9.85,10.312"),
        rest and rows(rest, "length,across_flats,head_height,marking", "40.1,15.9,6.4,ok"),
    )


def test_the_text_and_a_quantity_give_the_whole_plan(lot):
    thread, rest = lot()["samples"]
    assert (thread["characteristics"], lot()["sample"]["n"]) == (["major_diameter", "pitch_diameter"], 80)
    assert set(rest["characteristics"]) == {"length", "across_flats", "head_height", "marking"}
    assert (rest["sample"]["n"], rest["sample"]["accept"]) == (13, 0)


def test_a_lot_is_accepted_only_when_every_sample_is(do, lot, measure, home):
    measure(range(1, 81), range(1, 13))
    assert (lot()["decision"], lot()["counts"]["conforming"], do("lot close L").status) == ("open", 12, 2)
    assert do(f"check --lot L --part 13 {REST}").json["verdict"] == "pass"
    assert (lot()["decision"], lot()["counts"]["conforming"]) == ("accept", 80)
    do("export --lot L --output all.csv")
    with (home / "all.csv").open(encoding="utf-8-sig") as file:
        assert {row["standing"] for row in csv.DictReader(file)} == {"pass"}
    assert do("report --lot L --part 40 --output 40.html").status == 0
    assert "INCOMPLETE</strong>" not in (home / "40.html").read_text(encoding="utf-8")


def test_a_part_needs_a_characteristic_only_while_its_sample_is_short(do, lot, measure):
    measure(range(1, 13), range(1, 13))
    assert do(f"check --lot L {THREAD}").json["verdict"] == "incomplete"
    thirteenth = do(f"check --lot L --part 13 {REST}").json["record"]
    assert do(f"check --lot L {THREAD}").json["verdict"] == "pass"
    do(f"log void {thirteenth} --reason wrong")
    assert lot()["parts"]["14"] == "incomplete"
    assert do("log verify --recompute").json["ok"]


@pytest.mark.parametrize(
    ("fourteenth", "decision"),
    [
        ("--value length=41", "reject"),
        ("--value across_corners=17", "reject"),
        ("--value length=40", "accept"),
        ("--visual defect", "accept"),
    ],
)
def test_every_fail_counts_against_its_own_sample(do, lot, measure, fourteenth, decision):
    measure(range(1, 81), range(1, 14))
    do(f"check --lot L --part 14 {fourteenth}")
    assert lot()["decision"] == decision


def test_a_characteristic_s_own_sampling(do):
    own = "--also across_corners --sampling length=lot --sampling marking=all --sampling across_corners=5/0"
    opened = do(f"lot open L --designation 'DIN 933 M10x40' --supplier Acme --quantity 1000 {own}").json
    sizes = {name: each["sample"]["n"] for each in opened["samples"] for name in each["characteristics"]}
    assert (sizes["length"], sizes["marking"], sizes["across_corners"], sizes["head_height"]) == (80, 1000, 5, 13)
    assert "does not require" in do("plan save A M10-6g --sampling visual=all").err


def test_another_product_is_refused_and_its_thread_alone_is_not(do, lot):
    assert do(f"check M10-6g --lot L {THREAD} {REST}").status == 0
    for other in ("'ISO 4017 M10x50'", "'DIN 933 M10x40'"):
        assert "M10x40 8.8" in do(f"check {other} --lot L {THREAD}").err


def test_the_samples_follow_a_corrected_quantity(do, lot):
    assert do("lot amend L --quantity 2000").status == 2
    amended = do("lot amend L --quantity 40000 --batch B2 --reason 'more boxes'").json
    assert [each["sample"]["n"] for each in amended["samples"]] == [500, 50]
    assert "quantity from 1000 to 40000" in amended["amendments"][0]
    do("lot close L --disposition reject --reason rust")
    assert "Reopen" in do("lot amend L --quantity 5 --reason slip").err
    assert do("lot amend L --order PO-2 --reason slip").json["closing"]["disposition"] == "reject"


def test_closing_accounts_for_every_piece(do, lot):
    closing = "lot close L --disposition reject --reason rust"
    assert "1000" in do(f"{closing} --returned 900 --scrapped 10").err
    assert do(f"{closing} --scrapped 10").json["closing"]["pieces"] == {"kept": 0, "returned": 990, "scrapped": 10}


def test_an_attachment_comes_out_as_it_went_in(do, lot, home):
    data = random.Random(1).randbytes(250_000)
    (home / "Prüfzeugnis.pdf").write_bytes(data)
    kept = do("lot attach l Prüfzeugnis.pdf").json
    assert (kept["sha256"], do("lot attach L Prüfzeugnis.pdf").json) == (hashlib.sha256(data).hexdigest(), kept)
    assert "never written over" in do("lot extract L Prüfzeugnis.pdf").err
    do("lot extract L prüfzeugnis.pdf --output copy.pdf")
    assert (home / "copy.pdf").read_bytes() == data
    do("report --lot L --output lot.html --verify")
    assert kept["sha256"] in (home / "lot.html").read_text(encoding="utf-8")
    (home / "big.jpg").write_bytes(bytes(20_000_001))
    assert "20 MB" in do("lot attach L big.jpg").err


def test_dimensional_results_have_one_row_a_characteristic(do, lot, home):
    do(f"check --lot L {THREAD} {REST}")
    do(f"check --lot L --part =2 {THREAD} --value length=41")
    assert do("report --lot L --kind dimensional --output d.pdf").status == 0
    do("report --lot L --kind dimensional --output d.xlsx")
    rows = CalamineWorkbook.from_path(home / "d.xlsx").get_sheet_by_index(0).to_python()
    by_name = {row[1]: row[3:] for row in rows}
    assert by_name["Length"] == [39.5, 40.5, "mm", "CAL", "FAIL", "", 40.1, 41]
    assert by_name["Across flats"] == [15.73, 16, "mm", "CAL", "INCOMPLETE", "=2", 15.9, ""]
    assert by_name["Pitch diameter"][3] == "MIC"


@pytest.mark.parametrize(
    ("designation", "most", "stated"), [("M10-6g", "2", None), ("1/4-20 UNC-2B", "3", None), ("M10-6H", "1", "1")]
)
def test_the_no_go_gauge_may_go_on_so_far(designation, most, stated):
    judged = [evaluate(designation, no_go_turns=turns, most_turns=stated).verdict for turns in (most, f"{most}.1")]
    assert judged == ["pass", "fail"]
    with pytest.raises(InputError, match="Leave one out"):
        evaluate(designation, no_go_turns=5, no_go="stops")


def test_a_verdict_names_the_gauging_system_that_its_evidence_meets():
    gauged, sized = {"go": "enters", "major": "9.85"}, {"pitch_diameter": ["8.9@A", "8.9@A/90", "8.9@B"]}
    form = {"pitch_error": "0.002", "half_angles": [30, 30]}
    evidence = [gauged, sized | {"major": "9.85"}, gauged | {"no_go_turns": 0}, gauged | sized, gauged | sized | form]
    assert [evaluate("M10-6g", **each).gauging_system for each in evidence] == [None, None, 21, 22, 23]
    assert "system 21" in evaluate("M10-6g", **evidence[2]).scope


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("DIN 7991 M10x40 4.6", "ISO 4017, not DIN 7991"),
        ("M10x50", "40, not 50"),
        ("ISO 4017 M10x40 10.9", "8.8, not 10.9"),
        ("M10-6g A2-70", "8.8, not A2-70"),
    ],
)
def test_a_text_that_contradicts_the_lot_s_is_refused(do, lot, home, text, named):
    (home / "rows.csv").write_text(f"part,designation,major\n1,{text},9.85\n")
    for refused in (do(f"check '{text}' --lot L --major 9.85"), do("import rows.csv --lot L")):
        said = " ".join((refused.out + refused.err).split())
        assert (refused.status, named in said, "ISO 4017 M10x40 8.8" in said) == (2, True, True)
    assert not any(lot()["counts"].values())


@pytest.mark.parametrize("text", ["M10", "M10-6g", "M10x40", "Schraube M10x40 8.8", "ISO 4017 M10x40"])
def test_a_text_that_says_less_than_the_lot_s_is_taken(do, lot, text):
    assert do(f"check '{text}' --lot L {THREAD} {REST}").status == 0


def test_a_lot_without_tables_is_compared_too_and_so_is_its_finish(do):
    do("lot open K --designation 'DIN 7991 M10x40 A2-70 zinc plated' --supplier Acme --quantity 9")
    texts = "M10x40 A2", "M10x45", "DIN 7984 M10x40", "M10x40 nicht verzinkt"
    assert [do(f"check '{text}' --lot K {THREAD}").status for text in texts] == [0, 2, 2, 2]


def test_parts_that_are_only_begun_do_not_make_a_sample_look_full(cli, do, lot, measure):
    measure(range(1, 13), range(1, 13))
    for part in (13, 14):
        do(f"check --lot L --part {part} --value length=40.1")
        shown = " ".join(cli("lot", "show", "L").out.split())
        assert "12 of 13 complete" in shown
        assert f"{part} of 13" not in shown


def test_a_products_text_given_as_the_article_is_not_lost(do):
    delivery, text = "--supplier Acme --quantity 2", "'ISO 4017 M10x40 8.8'"

    def required(words):
        return [check["characteristic"] for check in do(f"lot open {words} {delivery}").json["plan"]["checks"]]

    assert "length" in required("A --article 'DIN 933 M12x40'")
    assert "is only a name" in do(f"lot open B --article {text} --designation M10-6g {delivery}").json["notes"][-1]
    assert "length" in required(f"C --designation {text}")


def test_a_complaint_lists_the_faults_and_sums_up_what_was_not_measured(do, home):
    do("lot open Z --designation 'ISO 4017 M10x40 8.8' --supplier Acme --quantity 8")
    for major in ("9.85", "9.70", "9.86"):
        do(f"check --lot Z --major {major}")
    do("lot close Z")
    do(f"report --lot Z --output '{home / 'z.html'}'")
    complaint = (home / "z.html").read_text(encoding="utf-8").partition("Complaint to")[2].partition("Please tell")[0]
    assert ("9.70" in complaint, "length on 3 parts" in complaint, "Required" in complaint) == (True, True, False)
