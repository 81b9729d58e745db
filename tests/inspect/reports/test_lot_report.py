"""The lot report. M10-6g has a pitch diameter of 8.862 to 8.994 (ISO 965-1)."""

import random
import re
from xml.etree import ElementTree

import pytest

from threadgauge.inspection import lots
from threadgauge.ledger.records import Origin
from threadgauge.ledger.selection import inspections
from threadgauge.reports import lot_report
from threadgauge_db import Filter

EACH, PITCH = "Results of each part", "Pitch diameter, mm"


def test_every_number_of_500_parts_is_the_logged_one(works):
    chance = random.Random(8)
    typed = [f"{chance.gauss(8.93, 0.028):.3f}" for _ in range(500)]
    outside = [value for value in typed if not 8.862 <= float(value) <= 8.994]
    works.lot("L", typed, accept=21)
    logged = [
        (str(found.record.sequence), found.record.part, f"{found.evaluation.results[0].value}", found.record.verdict)
        for found in inspections(works.log, Filter(lot="L"))
    ]
    assert [value for _, _, value, _ in logged] == typed

    page = works.html(lot="L")
    rows = [(r["Record"], r["Part"], r[PITCH].removeprefix("* "), r["Verdict"].lower()) for r in page.table(EACH)]
    assert rows == logged
    assert page.banners == ["ACCEPTED"]
    assert (page.total("Conforming"), page.total("Nonconforming")) == (str(500 - len(outside)), str(len(outside)))
    (summary,) = page.table("Results against")
    expected = ["8.862", "8.994", min(typed), max(typed), "500", str(len(outside))]
    assert [summary[name] for name in ("Min", "Max", "Lowest", "Highest", "Values", "Failed")] == expected
    assert [row["Found"] for row in page.table("Parts that did not")] == [f"{value} mm" for value in outside] != []

    pdf = works.pdf(lot="L")
    printed = re.findall(r"(\d+) (\d+) (?:\* )?(\d\.\d{3}) (PASS|FAIL)", pdf.text)
    assert [(*row[:3], row[3].lower()) for row in printed] == logged
    for number, text in enumerate(pdf.pages, 1):
        assert f"Page {number} of {len(pdf.pages)}" in text
        assert works.issued.number in text
    assert f"End of report {works.issued.number}" in pdf.pages[-1]


def test_the_plot_puts_values_where_they_lie_against_the_limits(works):
    works.lot("L", ["8.862", "8.928", "9.060"])
    svg = ElementTree.fromstring(re.search("<svg.*</svg>", works.html(lot="L").source)[0])
    paths = [(re.findall(r"[\d.]+", path.get("d")), path.attrib) for path in svg if path.tag.endswith("path")]
    low, high = (float(numbers[1]) for numbers, style in paths if style.get("stroke") == "#b3261e")
    first, second, _key, third, _key = (float(numbers[1]) for numbers, style in paths if "fill" in style)
    assert (first, second, third) == pytest.approx((low, (low + high) / 2, high + (high - low) / 2), abs=0.2)


def test_a_rejected_lot_reads_as_the_complaint(works):
    works.lot("L", ["8.930", "9.010"], order="PO-7")
    first = works.pdf(lot="L").pages[0]
    for words in ("REJECTED", "Complaint to Acme", "order PO-7", "9.010 mm", "0.016 mm beyond the GO limit"):
        assert words in first
    assert first.index("REJECTED") < first.index("Delivery")


@pytest.mark.parametrize(
    ("value", "closing", "banner", "complaint"),
    [
        ("8.93", None, "OPEN", False),
        ("8.80", None, "OPEN, CANNOT BE ACCEPTED", False),
        ("8.80", ("concession", "for jigs only"), "CONCESSION", False),
        ("8.80", ("sort", ""), "TO BE SORTED", True),
        ("8.93", ("reject", "wrong coating"), "REJECTED", True),
    ],
)
def test_the_decision_is_the_lots_state(works, value, closing, banner, complaint):
    works.lot("L", [value], close=False)
    if closing:
        works.close("L", *closing)
    page = works.html(lot="L")
    assert (page.banners, "Complaint to" in page.text) == ([banner], complaint)
    assert (closing[1] if closing else "still open") in page.text


def test_a_lot_without_parts_or_without_a_plan_still_gets_its_report(works):
    works.open("empty")
    assert "0 of 13" in works.pdf(lot="empty").pages[0]
    works.check(lot="label", pitch_diameter="8.80")
    works.check(lot="label", pitch_diameter="8.93")
    works.check("1/4-20 UNC-2A", lot="label", pitch_diameter="0.2150")
    page = works.html(lot="label")
    assert page.banners == ["NO LOT DECISION"]
    assert "there was no sampling plan" in page.text
    assert (page.total("Conforming"), page.total("Nonconforming")) == ("2", "1")  # unnamed parts are not one part
    assert page.table(EACH)[-1]["Pitch diameter, in"] == "0.2150"


def test_a_later_pass_never_hides_a_standing_fail(works):
    (failed,) = works.lot("L", ["8.80"], close=False)
    works.check("", lot="L", part="1", pitch_diameter="8.93")
    page = works.html(lot="L")
    assert [(row[PITCH], row["Verdict"]) for row in page.table(EACH)] == [("* 8.80; 8.93", "FAIL")]
    assert (page.total("Conforming"), page.total("Nonconforming")) == ("0", "1")
    by = works.void(failed, "misread")
    page = works.html(lot="L")
    assert (page.total("Conforming"), page.total("Nonconforming")) == ("1", "0")
    assert [(row[PITCH], row["Marks"]) for row in page.table(EACH)] == [("8.93", ""), ("* 8.80", f"VOIDED by {by}")]
    (void,) = page.table("Voided")
    assert (void["Record"], void["Was"], void["By"], void["Reason"]) == (str(failed), "FAIL", "QM", "misread")
    assert page.table("Results against")[0]["Lowest"] == "8.93"


def test_an_acceptance_that_lost_its_sample_is_not_shown_as_good(works):
    works.void(works.lot("L", ["8.93", "8.94"])[0])
    assert works.html(lot="L").banners[0] == "ACCEPTED, NOW IN DOUBT"


def test_further_filters_cannot_improve_a_lot(works):
    works.lot("L", ["8.93", "8.80"])
    for filters in ({"verdict": "pass"}, {"part": "1"}):
        page = works.html("lot", lot="L", **filters)
        assert (page.banners, page.total("Nonconforming")) == (["REJECTED"], "1")
        assert "covers the whole lot" in works.issued.warnings[0]


def test_what_sets_data_apart_is_on_the_first_page(works):
    works.register("OLD", due="2020-01-01", serial="S-1", certificate="K-9")
    works.register("MIC", due="2999-01-01")
    works.check(lot="L", pitch_diameter="8.93", simulated=True, instrument="MIC")
    works.check(lot="L", pitch_diameter="8.93", imported=Origin("acme.csv", "ab" * 32, 2), instrument="loose")
    works.check(lot="L", pitch_diameter="8.93", instrument="OLD", override="the other one broke")
    works.check("S0.8-5h3", lot="L", pitch_diameter="0.650")
    works.register("MIC", new=False, status="failed")
    first = works.pdf(lot="L").pages[0]
    for words in ("SIMULATED", "imported", "under an override", "unconfirmed limits", "calibration since: MIC"):
        assert words in first
    page = works.html(lot="L")
    assert [row["Marks"] for row in page.table(EACH)] == ["simulated", "imported", "override", "unconfirmed limits"]
    states = {row["Equipment"]: row["Calibration when used"] for row in page.table("Equipment")}
    assert states == {"OLD": "overdue", "MIC": "valid, FAILED since", "loose": "unregistered"}
    assert page.table("Overrides")[0]["Reason"] == "the other one broke"
    assert f"acme.csv (1 row), SHA-256 {'ab' * 32}" in page.text


def test_reopening_and_missing_results_show(works):
    works.open("L", 2, by="direct")
    works.check("", lot="L", pitch_diameter="8.93")
    works.close("L", "reject", "by mistake")
    lots.reopen_lot(works.log, "L", "QM", "closed too soon")
    page = works.html(lot="L")
    assert [row["Reason"] for row in page.table("Decisions")] == ["by mistake", "closed too soon"]
    assert [(row["Major diameter, mm"], row["Verdict"]) for row in page.table(EACH)] == [("missing", "INCOMPLETE")]


def test_a_huge_lot_lists_its_first_parts_and_later_failures_and_counts_all(works, monkeypatch):
    monkeypatch.setattr(lot_report, "LISTED", 3)
    works.lot("L", ["8.93"] * 8 + ["8.80"])
    page = works.html(lot="L")
    assert [row["Part"] for row in page.table(EACH)] == ["1", "2", "3", "9"]
    assert page.table("Results against")[0]["Values"] == "9"
    assert "Listed are 4 of 9" in page.text


def test_the_work_does_not_grow_with_the_log(works):
    """Counted in steps of SQLite's virtual machine, which a scan of the other records would multiply."""
    from sqlalchemy import event

    from threadgauge.ledger.records import RecordKind, entry

    works.register("MIC", due="2999-01-01")
    works.lot("L", ["8.93"] * 5, instrument="MIC")
    steps = []

    @event.listens_for(works.log._database._engine, "checkout")
    def count(handle, *_):
        handle.set_progress_handler(lambda: steps.append(1), 10)

    def cost():
        steps.clear()
        works.html(lot="L")
        return len(steps)

    small = cost()
    kinds = (RecordKind.INSPECTION, RecordKind.LOT, RecordKind.REPORT, RecordKind.EQUIPMENT)
    works.log.extend(entry(kinds[n % 4], {}, lot=f"other {n}", subject=f"other {n}") for n in range(4000))
    assert 0 < cost() < 1.5 * small
