"""The audit report, against totals worked out by hand."""

import re
from datetime import datetime, timedelta

import pytest

from threadgauge.inspection import lots
from threadgauge.local import clock
from threadgauge.reports import audit_report, audited_lots, survey

MARCH = datetime(2025, 3, 31, 23, 30).astimezone()


@pytest.fixture
def busy(works):
    works.register("OLD", due="2020-01-01")
    works.lot("A1", ["8.93"] * 4)
    works.lot("A2", ["8.93", "8.93", "8.93", "9.01"], supplier="ACME ")
    works.void(works.lot("B1", ["8.80", "8.80", "9.02"], supplier="Bolt Co", close=False)[0])
    works.close("B1", "concession", "for jigs only")
    works.open("B2", supplier="Bolt Co")
    works.check("M10-6H", kind="nut", go="stops", equipment="OLD", override="none other", at=MARCH)
    return works


def test_totals_causes_and_ranking(busy):
    page = busy.html()
    totals = {"Inspections": 11, "Pass": 7, "Fail": 4, "Lots": 4, "Accepted": 1, "Rejected": 1, "Concession": 1}
    assert {name: int(page.total(name)) for name in totals} == totals
    assert [tuple(row.values()) for row in page.table("Suppliers")] == [
        ("1", "Bolt Co", "2", "1", "2", "0", "2", "0", "100.00 %"),
        ("2", "Acme", "2", "1", "8", "7", "1", "0", "12.50 %"),
        ("–", "(not named)", "0", "0", "1", "0", "1", "0", "100.00 %"),
    ]
    assert {tuple(row.values()) for row in page.table("Failures")} == {
        ("Pitch diameter", "too large (GO side)", "2", "50.00 %"),
        ("Pitch diameter", "too small (NO-GO side)", "1", "25.00 %"),
        ("GO gauge", "stops", "1", "25.00 %"),
    }
    assert [(row["Lot"], row["Sample"], row["Failed"], row["State"]) for row in page.table("Lots")] == [
        ("B2", "0 of 13", "0", "OPEN"),
        ("B1", "2 of 3", "2", "CONCESSION"),
        ("A2", "4 of 4", "1", "REJECTED"),
        ("A1", "4 of 4", "0", "ACCEPTED"),
    ]
    text = busy.pdf().text
    for words in ("11 Inspections", "2 Acme 2 1 8 7 1 0 12.50 %", "for jigs only", "a wire had slipped", "none other"):
        assert words in text


def test_filters_narrow_it_and_are_stated(busy):
    page = busy.html(supplier="Bolt Co")
    assert (page.total("Inspections"), page.total("Lots")) == ("2", "2")
    assert "All dates · Supplier Bolt Co" in page.text
    page = busy.html(since="2025-03", until="2025-03")
    assert (page.total("Inspections"), page.total("Lots")) == ("1", "0")
    assert "2025-03-01 to 2025-03-31" in page.text
    page = busy.html("audit", lot="A2", verdict="pass")
    assert "Verdict pass" in page.text
    assert [(row["Failed"], row["State"]) for row in page.table("Lots")] == [("1", "REJECTED")]


def test_withdrawing_an_older_inspection_belongs_to_the_period_too(works):
    voided, superseded = (works.check(part=part, pitch_diameter="8.80", at=MARCH) for part in "AB")
    works.void(voided)
    works.check(part="B", pitch_diameter="8.93", supersede="cleaned")
    for period in ({"since": str(clock.today())}, {"until": "2025-03"}):
        assert [row["Record"] for row in works.html(**period).table("Voided")] == [str(voided), str(superseded)]


def test_long_tables_are_cut_but_never_the_exceptions(works, monkeypatch):
    monkeypatch.setattr(audit_report, "MOST_ROWS", 2)
    monkeypatch.setattr(audited_lots, "MOST_ROWS", 2)
    monkeypatch.setattr(survey, "MOST_ROWS", 2)
    for name in "ABCDE":
        works.void(works.lot(name, ["8.80", "8.80"], close=False)[0])
        works.close(name, "concession", f"reason {name}")
    lots.reopen_lot(works.log, "A", "QM", "second thoughts")
    page = works.html()
    assert (len(page.table("Lots")), len(page.table("Voided"))) == (2, 5)
    assert "Not listed: 3 more lots." in page.text
    assert {row["Reason"] for row in page.table("Concessions")} == {f"reason {n}" for n in "ABCDE"} | {
        "second thoughts"
    }


def test_very_many_withdrawals_are_grouped_and_all_named(works, monkeypatch):
    monkeypatch.setattr(survey, "MOST_SINGLE", 3)
    records = works.lot("L", ["8.93", "8.93", "8.80", "8.93"], close=False)
    for record in records:
        works.void(record, "cold parts")
    assert [tuple(row.values()) for row in works.html().table("Voided")] == [
        ("FAIL", "voided", "QM", "cold parts", "1", str(records[2])),
        ("PASS", "voided", "QM", "cold parts", "3", f"{records[0]}, {records[1]}, {records[3]}"),
    ]


def chart(page, title):
    """Its bars' notes by their labels."""
    bars = page.source.split(f"<h3>{title}")[1].split("</section>")[0]
    return dict(re.findall(r"<span>(.*?)</span><div>.*?<span>(.*?)</span>", bars))


def test_the_first_page_is_for_a_manager(busy):
    today = clock.today()
    busy.register("SOON", due=str(today + timedelta(days=29)))
    busy.register("LATER", due=str(today + timedelta(days=31)))
    busy.check(pitch_diameter="8.80", supplier="Acme", simulated=True)
    page, month = busy.html(), f"{today:%Y-%m}"
    assert chart(page, "Lots by month") == {"2025-03": "0 of 0", month: "2 of 4"}
    assert chart(page, "Nonconforming parts by month") == {"2025-03": "1 of 1 · 100.0 %", month: "3 of 10 · 30.0 %"}
    assert chart(page, "Lots by supplier") == {"Acme": "1 of 2", "Bolt Co": "1 of 2"}
    assert list(chart(page, "Nonconforming parts by supplier").items())[:2] == [
        ("Bolt Co", "2 of 2 · 100.0 %"),
        ("Acme", "1 of 8 · 12.5 %"),
    ]
    assert list(chart(page, "Pareto").values()) == ["2 · 50 %", "1 · 75 %", "1 · 100 %"]
    assert list(chart(page, "Equipment due")) == ["OLD", "SOON"]
    assert "Simulated lots and parts are left out" in page.text
    first, second, *_ = busy.pdf().pages
    assert "Equipment due or failed" in first
    assert second.startswith("Scope")


def test_a_chart_with_nothing_to_show_keeps_its_heading(works):
    works.check(pitch_diameter="8.9")
    assert "Equipment due or failed None." in " ".join(works.pdf().pages[0].split())


def test_the_first_page_holds_years_of_work_and_empty_sections_are_a_line(works):
    for number in range(30):
        at = MARCH - timedelta(days=31 * number)
        limit = [f"size_{chr(97 + number % 9) * 35}=1..2"]
        works.check(limit=limit, values=[limit[0][:-4] + "2.1"], supplier=f"{number} {'W' * 90}", at=at)
        works.register(f"G-{number}", due="2020-01-01")
    page = works.html()
    assert [len(chart(page, title)) for title in ("Nonconforming parts by month", "Pareto", "Equipment due")] == [
        12,
        6,
        6,
    ]
    assert chart(page, "Nonconforming parts by month")["Before 2024-05"] == "19 of 19 · 100.0 %"
    assert chart(page, "Nonconforming parts by supplier")["25 others"] == "25 of 25 · 100.0 %"
    assert "<p>Overrides of calibration: none.</p>" in page.source
    assert works.pdf().pages[1].startswith("Scope")
