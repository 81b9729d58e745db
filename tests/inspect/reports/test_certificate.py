"""The part certificate. An M14 ISO 2 tap has a pitch diameter of 12.752 to 12.786 (ISO 2857)."""

import math
from decimal import Decimal

import pytest

from threadgauge.errors import InputError
from threadgauge.ledger.records import logged


def test_results_calculation_and_budget_are_the_logged_ones(works):
    record = works.check("M14 ISO2", part="T-1", over_wires="15.089", wire="1.35", part_temperature="21.5")
    (result,) = logged(works.log.get(record)).evaluation.results
    page = works.html(part="T-1")
    assert (works.issued.kind, page.banners) == ("part", ["PASS"])
    assert "Judged as tap M14x2-ISO2, to ISO 2857" in page.text
    (row,) = page.table("Results")
    expected = [f"{result.value} mm", "12.752", "12.786", f"{result.uncertainty}"]
    assert [row[name] for name in ("Value", "Min", "Max", "U")] == expected
    *steps, last = (Decimal(row["Amount"]) for row in page.table("Calculation") if "Step" in row)
    assert (steps[0], last) == (Decimal("15.089"), result.value)
    assert abs(sum(steps) - last) <= Decimal("0.00005")
    *terms, combined = (float(row["Contribution"][:-3]) for row in page.table("Calculation") if "Input" in row)
    assert math.hypot(*terms) == pytest.approx(combined, abs=2e-6)
    assert 2 * combined == pytest.approx(float(result.uncertainty), abs=6e-5)
    text = works.pdf(part="T-1").text
    for words in (" ".join(expected), "Part at 21.5 °C", "simple acceptance", "ψ", f"{combined:.6f} mm"):
        assert words in text


def test_a_standing_fail_decides_whatever_came_later_and_whatever_the_filter(works):
    failed = works.check(part="7", pitch_diameter="8.80")
    works.check(part="7", pitch_diameter="8.93")
    for filters in ({}, {"verdict": "pass"}):
        page = works.html(part="7", **filters)
        assert page.banners == ["FAIL"]
        assert f"The FAIL of record {failed} stands" in page.text
    last = works.check(part="7", pitch_diameter="8.94", supersede="dirt on the flank")
    page = works.html(part="7")
    assert page.banners == ["PASS", "To be noted"]
    assert [(row["Was"], row["Reason"]) for row in page.table("Voided")] == [
        ("FAIL", "dirt on the flank"),
        ("PASS", "dirt on the flank"),
    ]
    works.void(last)
    assert "NO VERDICT" in works.pdf(part="7").pages[0]


def test_one_id_in_several_lots_is_not_taken_for_one_part(works):
    works.lot("A", ["8.80"])
    works.lot("B", ["8.93", "8.80"])
    works.check(part="1", pitch_diameter="8.93")
    with pytest.raises(InputError, match=r"in 3 lots: \(no lot\), A, B. Choose one with --lot"):
        works.html(part="1")
    assert not list(works.folder.iterdir())
    page = works.html(part="1", lot="B")
    assert page.banners == ["PASS"]
    assert "2 other lots, which this certificate does not cover: (no lot), A. A FAIL stands for it in A." in page.text
    assert "State of the lot REJECTED" in page.text
    assert works.html(part="1", lot="A").banners == ["FAIL"]


def test_a_part_that_was_only_gauged(works):
    works.check("M10-6H", kind="nut", part="N", go="enters", no_go="enters")
    assert "NO-GO gauge enters – – – FAIL" in works.pdf(part="N").pages[0]
