"""Sittings, partial withdrawals, own characteristics and old logs, alike in every report and export."""

import csv
import json
import random
import shutil
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

from db.support import tamper
from threadgauge.errors import InputError
from threadgauge.ledger.lot_state import standing_of
from threadgauge.ledger.records import Origin
from threadgauge.reports import audited_lots
from threadgauge.reports.columns import HEADER
from threadgauge.reports.export import export
from threadgauge_db import Filter
from threadgauge_db.log import Log

EACH = "Results of each part"
LIMITS = ["collar=22.9..23.1", "hardness=32..39HRC", "burr=none/present"]
RELEASED = Path(__file__).parents[1] / "ledger" / "data" / "wrongly_accepted.db"


def written(works, suffix, where=None):
    path = works.folder / f"export.{suffix}"
    export(works.log, where or Filter(), path)
    return path


def rows(works, where=None):
    with written(works, "csv", where).open(encoding="utf-8-sig", newline="") as file:
        header, *lines = csv.reader(file)
    assert len(set(header)) == len(header)
    return [dict(zip(header, line, strict=True)) for line in lines]


@pytest.fixture
def sittings(works):
    """Part 1 takes two sittings, and its collar a third. Part 2 is too hard. Part 3 has had one sitting."""
    works.open("L", 50, by="direct", limit=LIMITS, require=["pitch", "marking"], n=3, accept=1)
    rest = {"lot": "L", "findings": ["burr=none", "marking=ok"]}
    works.first = works.check("", lot="L", part="1", pitch_diameter="8.931", values=["collar=23.40"], zero="0.002")
    works.second = works.check("", part="1", values=["hardness=35"], **rest)
    works.third = works.check("", lot="L", part="1", values=["collar=23.01"], supersede="chip on the collar")
    works.check("", part="2", pitch_diameter="8.94", values=["collar=23.00", "hardness=41"], **rest)
    works.check("", lot="L", part="3", pitch_diameter="8.95", values=["collar=23.02", "hardness=36"])
    return works


def test_the_lot_report_has_a_row_for_each_part(sittings):
    page = sittings.html(lot="l")
    assert [page.total(name) for name in ("Conforming", "Nonconforming", "Undecided")] == ["1", "1", "1"]
    assert [(row["Part"], row["Collar, mm"], row["Hardness, HRC"], row["Verdict"]) for row in page.table(EACH)] == [
        ("1", "23.01", "35", "PASS"),
        ("1", "* 23.40", "", "–"),
        ("2", "23.00", "* 41", "FAIL"),
        ("3", "23.02", "36", "INCOMPLETE"),
    ]
    found = {(row["Part"], row["Characteristic"]) for row in page.table("Parts that did not")}
    assert found == {("2", "Hardness"), ("3", "Burr"), ("3", "Marking")}
    collar = next(row for row in page.table("Results against") if row["Characteristic"].startswith("Collar"))
    assert (collar["Highest"], collar["Values"], collar["Failed"]) == ("23.02", "3", "0")
    assert page.source.count("<svg") == 3
    assert "Zero +0.002 mm, taken off the pitch diameter" in page.text


def test_the_certificate_takes_each_result_from_its_record(sittings):
    page = sittings.html(part="1")
    assert page.banners[0] == "PASS"
    assert {row["Characteristic"]: (row["Value"], int(row["Record"])) for row in page.table("Results")} == {
        "Pitch diameter": ("8.9290 mm", sittings.first),
        "Collar": ("23.01 mm", sittings.third),
        "Hardness": ("35 HRC", sittings.second),
        "Marking": ("good", sittings.second),
        "Burr": ("none", sittings.second),
    }
    assert "INCOMPLETE" not in page.text
    assert "23.40" not in str(page.table(f"Readings of record {sittings.first}"))


def test_the_audit_report_counts_parts_even_if_the_filter_finds_one_sitting(sittings):
    page = sittings.html()
    totals = {"Inspections": "5", "Parts": "3", "Pass": "1", "Fail": "1", "Incomplete": "1"}
    assert {name: page.total(name) for name in totals} == totals
    assert [(row["Characteristic"], row["Cause"]) for row in page.table("Failures")] == [("Hardness", "too large")]
    page = sittings.html(verdict="fail")
    assert (page.total("Pass"), page.total("Fail")) == ("1", "1")


@pytest.mark.parametrize("filters", [{}, {"lot": "L"}, {"part": "1"}])
def test_every_report_says_who_superseded_what_and_why(sittings, filters):
    (row,) = sittings.html(**filters).table("Voided")
    said = [row[name] for name in ("Record", "Only", "Was", "Action", "By", "Reason")]
    assert said == [str(sittings.first), "Collar", "FAIL", "superseded", "QC1", "chip on the collar"]


def test_a_forged_partial_void_withdraws_nothing(sittings):
    tamper(sittings.log.location, "UPDATE records SET operator = 'x' WHERE kind = 'void in part'")
    page = sittings.html(lot="L")
    assert (page.banners[0], page.total("Nonconforming")) == ("THE LOG FAILED VERIFICATION", "2")


def test_exports_carry_the_standing_and_set_withdrawn_results_apart(sittings):
    found = rows(sittings)
    assert tuple(found[0])[: len(HEADER)] == HEADER
    assert [(row["status"], row["pitch_diameter"], row["collar"], row["standing"]) for row in found] == [
        ("standing", "8.9290", "", "pass"),
        ("superseded", "", "23.40", "pass"),
        ("standing", "", "", "pass"),
        ("standing", "", "23.01", "pass"),
        ("standing", "8.94", "23.00", "fail"),
        ("standing", "8.95", "23.02", "incomplete"),
    ]
    own = ("hardness", "hardness_min", "hardness_max", "hardness_unit", "hardness_verdict", "burr", "marking")
    assert [found[4][name] for name in own] == ["41", "32", "39", "HRC", "fail", "none", "good"]
    assert "collar_unit" not in found[0]
    header, *cells = CalamineWorkbook.from_path(written(sittings, "xlsx")).get_sheet_by_index(0).to_python()
    assert header == list(found[0])
    assert [row[header.index("collar")] for row in cells] == ["", 23.4, "", 23.01, 23.0, 23.02]
    first = json.loads(written(sittings, "jsonl").read_text("utf-8").splitlines()[0])
    assert (first["verdict"], first["standing"]) == ("fail", "pass")
    assert [each["characteristic"] for each in first["withdrawn_results"]] == ["collar"]
    dfq = written(sittings, "dfq").read_text("cp1252")
    assert [words in dfq for words in (" 23.40", " 8.9290", " 23.01", " HRC", "part FAIL")] == [False, *[True] * 4]


def test_own_columns_come_late_have_positions_and_never_clash(works):
    works.check(part="a", pitch_diameter="8.93", note='two\nlines, "quoted"')
    names = ("collar", "collar_min", "hash", "standing")
    values = ["collar=1.1@A", "collar=1.2@B", "collar_min=1.3", "hash=1.4", "standing=1.5"]
    works.check(part="b", limit=[f"{name}=1..2" for name in names], values=values)
    plain, *own = rows(works)
    assert (plain["note"], plain["collar"], plain["[hash]"]) == ('two\nlines, "quoted"', "", "")
    at = {row["position"]: row for row in own}
    assert [(at[place]["collar"], at[place]["collar_min"]) for place in "AB"] == [("1.1", "1"), ("1.2", "1")]
    bracketed = ("[collar_min]", "[hash]", "[hash]_max", "[standing]", "standing")
    assert [at[""][name] for name in bracketed] == ["1.3", "1.4", "2", "1.5", "pass"]
    assert works.html(part="b").table("Results")[1]["Characteristic"] == "Collar (B)"


@pytest.mark.parametrize("seed", range(3))
def test_exports_and_totals_agree_with_the_ledger_across_pages(works, monkeypatch, seed):
    monkeypatch.setattr("threadgauge.reports.export.PAGE", 4)
    monkeypatch.setattr("threadgauge.reports.wholes.PAGE", 4)
    chance = random.Random(seed)
    works.open("L", 100, by="direct")
    for _ in range(45):
        lot, part = chance.choice(["L", "l", "label", ""]), chance.choice(["p1", "P 1", "2", "3", ""])
        taken = [("pitch_diameter", chance.choice(["8.93", "8.93", "8.80"])), ("major", "9.85")]
        options = dict(chance.sample(taken, chance.choice([1, 2])), supersede=chance.choice([None, None, "again"]))
        try:
            record = works.check(lot=lot, part=part, **options)
        except InputError as error:
            assert "nothing to supersede" in str(error)  # noqa: PT017 - only some draws are refused
        else:
            if chance.random() < 0.15:
                works.void(record)
    ledger = {r.sequence: standing_of(works.log, r) for r in works.log.select(Filter(kinds=("inspection",)))}
    for where in (Filter(), Filter(after=20, before=35), Filter(lot="l", part="p1")):
        for row in rows(works, where):
            standing = ledger[int(row["record"])]
            assert row["standing"] == (standing.verdict if standing.shares else "")
    parts = list({min(standing.shares): standing.verdict for standing in ledger.values() if standing.shares}.values())
    page = works.html()
    assert [int(page.total(name)) for name in ("Parts", "Pass", "Fail")] == [
        *(len(parts), parts.count("pass"), parts.count("fail"))
    ]


def test_an_export_makes_no_query_for_each_record(works):
    from sqlalchemy import event

    with works.log.writing():
        for number in range(120):
            works.check(lot="L", part=str(number % 60), pitch_diameter="8.93", imported=Origin("a.csv", "", number))
    queries = []
    event.listen(works.log._database._engine, "before_cursor_execute", lambda *_: queries.append(1))
    assert len(rows(works)) == 120
    assert 0 < len(queries) < 20


def test_a_simulated_lot_says_so_and_is_kept_from_its_suppliers_record(works):
    works.open("S", 2, by="direct", require="pitch", n=1)
    works.check("", lot="S", pitch_diameter="8.93", simulated=True)
    works.close("S")
    works.lot("R", ["8.80"])
    assert works.html(lot="S").banners[0] == "ACCEPTED, SIMULATED"
    assert "State of the lot ACCEPTED, SIMULATED" in works.html(lot="S", part="1").text
    page = works.html()
    assert [row["State"] for row in page.table("Lots")] == ["REJECTED", "ACCEPTED, SIMULATED"]
    assert [(row["Supplier"], row["Lots"], row["Pass"]) for row in page.table("Suppliers")] == [
        ("Acme", "1", "0"),
        ("Acme, SIMULATED", "1", "1"),
    ]


def test_a_rejection_can_be_in_doubt_too(works):
    works.void(works.lot("L", ["8.80"])[0])
    assert works.html(lot="L").banners[0] == "REJECTED, NOW IN DOUBT"


def test_a_lots_notes_are_shown(works):
    lot = works.open("L", designation="M10 bolt", by="direct")
    works.check("", lot="L", pitch_diameter="8.93")
    assert lot.notes
    for filters in ({}, {"part": "1"}):
        assert lot.notes[0] in works.html(lot="L", **filters).text


@pytest.fixture(params=["read-only", "upgraded"])
def released(request, works, home, monkeypatch):
    """A log in which the first release accepted lots wrongly. The text file beside it has its commands."""
    shutil.copy(RELEASED, home / "old.db")
    if request.param == "read-only":
        monkeypatch.setattr(Log, "read_only", True)
    with Log.open(home / "old.db", create=True) as works.log:
        yield works


def test_old_lots_are_in_doubt_as_in_the_list_of_lots(released, cli, monkeypatch):
    names = ["CRACK", "L-17", "TWINS", "SHORT"]
    assert cli("lot", "list", "--db", released.log.location).out.count("IN DOUBT") == len(names)
    for name in names:
        assert released.html(lot=name.lower()).banners[0] == "ACCEPTED, NOW IN DOUBT"
    monkeypatch.setattr(audited_lots, "MOST_ROWS", 1)
    page = released.html()
    assert {row["Lot"] for row in page.table("Lots") if "IN DOUBT" in row["State"]} == set(names)
    assert [page.total(name) for name in ("Closed, now in doubt", "Parts", "Fail", "Incomplete")] == [
        "4",
        "5",
        "2",
        "1",
    ]
    assert [(row["lot"], row["standing"]) for row in rows(released) if row["lot"] != "CRACK"] == [
        *(("l-17", "fail"), ("L-17", "pass")),
        *(("TWINS", "pass"), ("TWINS", "pass"), ("SHORT", "incomplete")),
    ]


def test_a_fail_that_the_first_release_dropped_stands(released):
    page = released.html(lot="CRACK")
    assert [(row["Characteristic"], row["Found"]) for row in page.table("Parts that did not")] == [("Visual", "defect")]
    assert released.html(lot="CRACK", part="1").banners[0] == "FAIL"
    found = [(row["status"], row["pitch_diameter"], row["visual"]) for row in rows(released, Filter(lot="CRACK"))]
    assert found == [("standing", "", "defect"), ("superseded", "8.85", ""), ("standing", "8.9", "")]
    dfq = written(released, "dfq", Filter(lot="CRACK")).read_text("cp1252")
    assert ("visual" in dfq, " 8.85\n" in dfq) == (True, False)


def test_a_read_only_log_is_reported_and_left_as_it_is(cli, home, monkeypatch):
    log = Path(shutil.copy(RELEASED, home / "old.db"))
    monkeypatch.setattr("threadgauge_db.sqlite._is_writable", lambda _: False)
    done = cli("report", "--lot", "CRACK", "--db", log, "--output", home / "r.html", "--json")
    assert (done.status, done.json["logged"]) == (0, False)
    assert "was not logged" in done.err
    assert "was not logged" in (home / "r.html").read_text("utf-8")
    assert log.read_bytes() == RELEASED.read_bytes()
