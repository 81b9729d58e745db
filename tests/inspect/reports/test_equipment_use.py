from datetime import timedelta

import pytest

from threadgauge.local import clock


def day(offset):
    return str(clock.today() + timedelta(days=offset))


@pytest.mark.parametrize("then", ["nothing", "repair", "retire"])
def test_what_was_passed_before_a_failure_stays_marked_in_every_report(works, then):
    first = works.check(lot="L", part="A", pitch_diameter="8.93", instrument="mic")  # before it was registered
    works.register("MIC", calibrated=day(-9), due=day(9))
    second = works.check(lot="L", part="A", major="9.85", instrument="MIC")
    works.register("MIC", new=False, status="failed", error="0.008")
    if then == "retire":
        works.register("MIC", new=False, status="retired")
    elif then == "repair":
        works.calibrate("MIC", due=day(99))
        works.check(lot="M", part="B", pitch_diameter="8.93", instrument="MIC")
        assert "FAILED since" not in works.html(lot="M").text
    for page in (works.html(lot="L"), works.html(lot="L", part="A"), works.html("audit")):
        assert "failed a calibration since: MIC. That puts 2 inspections in doubt" in page.text
        (row,) = page.table("Failed calibrations")
        assert (row["Error, mm"], row["Failed on"]) == ("+0.008", day(0))
        assert [int(word) for word in row["Records"].replace(",", " ").split() if word.isdigit()] == [first, second]


def test_an_extended_date_shows_where_it_was_used_and_in_the_audit_report(works):
    for id in ("MIC", "IDLE"):
        works.register(id, calibrated=day(-300), due=day(-1))
        works.register(id, new=False, due=day(30))
    works.check(lot="L", pitch_diameter="8.93", instrument="MIC")
    works.calibrate("MIC", due=day(365))
    page = works.html(lot="L")
    assert page.table("Equipment")[0]["Calibration when used"] == f"valid, extended from {day(-1)}"
    assert "extended without a calibration: MIC." in page.text
    rows = works.html("audit").table("Due dates extended")
    assert [(row["Equipment"], row["Was due"], row["Extended to"], row["By"]) for row in rows] == [
        (id, day(-1), day(30), "QM") for id in ("MIC", "IDLE")
    ]
