"""Limits before coating. The expected values are the limits after it, less four or two times the thickness."""

from decimal import Decimal

import pytest

from threadgauge import evaluate, limits
from threadgauge.errors import InputError
from threadgauge.standards import Limit, resolve


def ends(limit):
    return f"{limit.min}..{limit.max} {limit.basis}"


@pytest.mark.parametrize(
    ("designation", "coating", "pitch", "crest"),
    [
        ("M10-6g", "0.005..0.008", "8.862..8.994 standard", "9.732..9.968 standard"),
        ("M10-6g", "0.008..0.012", "8.830..8.978 computed", "9.716..9.976 computed"),
        ("DIN 933 M10x40 8.8 verzinkt", "8-12 µm", "8.830..8.978 computed", "9.716..9.976 computed"),
        ("M10-6h", "10±2um", "8.862..8.978 computed", "9.748..9.976 computed"),
        ("M12-6az", "50..80um", "10.378..10.528 standard", "11.400..11.665 standard"),
        ("1/4-20 UNC-3A", "0.0002..0.0003", "0.2139..0.2163 computed", "0.2415..0.2494 computed"),
        ("1/4-20 UNC-2A", "0.0001..0.0002", "0.2127..0.2164 standard", "0.2408..0.2489 standard"),
        ("1/4-20 UNC-1A", "0.0001..0.0002", "0.2104..0.2156 computed", "0.2365..0.2485 computed"),
        ("M10-6H", "8..12um", "9.074..9.238 computed", "8.400..8.692 computed"),
        ("M10-6G nut", "5..8um", "9.058..9.238 standard", "8.408..8.708 standard"),
        ("1/4-20 UNC-2B", "0.0002..0.0003", "0.2187..0.2232 computed", "0.1966..0.2074 computed"),
        # 2 / sin 15° = 7.7274, and the limits are rounded inwards
        ("Tr40x7-7H", "5..10um", "36.5773..37.0136 computed", "33.020..33.570 computed"),
    ],
)
def test_the_limits_leave_room_for_the_coat(designation, coating, pitch, crest):
    thread = limits(designation, coating=coating)
    crests = thread.major_diameter if thread.kind == "bolt" else thread.minor_diameter
    assert (ends(thread.pitch_diameter), ends(crests), thread.stage) == (pitch, crest, "before")


def test_the_limits_after_coating_stay_and_the_option_is_named_as_unused(cli):
    after = limits("M10-6g", stage="after")
    assert limits("M10-6g", stage="after", coating="8..12um") == after
    assert "Not used: --coating" in cli("limits", "M10-6g", "--stage", "after", "--coating", "8..12um").out
    (warning,) = evaluate("M10-6g", stage="after", coating="8..12um", pitch_diameter="9.000").warnings
    assert warning.startswith("Not used: --coating")


def test_a_drawing_s_limits_are_those_of_the_coated_part():
    thread = limits("M10-6g", limit="pitch=8.900..8.990", coating="5..8um")
    assert ends(thread.pitch_diameter) == "8.880..8.958 custom"
    crest_alone = limits("M10-6g", limit="major=9.800..9.950", coating="5..8um")
    assert ends(crest_alone.pitch_diameter) == "8.862..8.994 standard"
    assert ends(crest_alone.major_diameter) == "9.790..9.934 custom"


@pytest.mark.parametrize(
    ("nut", "coating", "tap"),
    [
        ("M10-6H", "8..12um", "M10x1.5-ISO3 (marked 6G)"),  # ISO2 begins at 9.068, below 9.074
        ("M10-6H-LH", "30..40um", "M10x1.5-ISO2+0.2-LH"),
        ("1/4-20 UNC-2B", "0.0002..0.0003", "1/4-20 H4"),  # H3 begins at 0.2185, below 0.2187
        ("1/4-20 UNC-2B STI", "0.0002..0.0003", "1/4-20 STI H4"),
        ("G1/2 nut", "5..8um", "No tap that is covered"),
    ],
)
def test_a_nut_names_the_tap_that_leaves_room(nut, coating, tap):
    assert tap in limits(nut, coating=coating).notes[-1]


@pytest.mark.parametrize(
    ("designation", "coating", "message"),
    [
        ("M10-6g", "8..12", "Check the unit"),
        ("M10-6g", "0.012..0.008", "in that order"),
        ("M10-6g", "-0.005..0.008", "MIN..MAX|in that order"),
        ("M10-6g", "0..0", "in that order"),
        ("M10-6g", "0.008", "MIN..MAX"),
        ("M10-6g", "0.008..", "MIN..MAX"),
        ("M10-6g", "zinc", "MIN..MAX"),
        ("M10-6g", "8..12 HRC", "MIN..MAX"),
        ("M10-6h", "5..80um", "varies by more than the tolerance"),
        ("M10-ISO2", "5..8um", "for bolts and nuts"),
        ("M10-6H GO plug", "5..8um", "gauge"),
        ("M12-6AZ", "50..80um", "tapped after galvanizing"),
    ],
)
def test_what_cannot_be_meant_is_refused(designation, coating, message):
    with pytest.raises(InputError, match=message):
        limits(designation, coating=coating)


def test_a_plan_s_thickness_must_be_a_number():
    with pytest.raises(InputError, match="least and its greatest"):
        resolve("M10-6g", coating=Limit(Decimal("nan"), Decimal("0.01")))


def test_a_taper_s_stand_off_is_not_judged_by_the_limits_of_the_coated_part():
    with pytest.raises(InputError, match="stand-off has no limits before coating"):
        evaluate("1/2 NPT bolt", coating="5..8um", values={"stand_off": "1"})


def test_a_plan_a_lot_and_a_file_keep_the_coating(cli, home):
    cli(
        "plan", "save", "A-1", "--designation", "M10-6g", "--coating", "8..12um", "--require", "pitch", "--by", "direct"
    )
    cli("lot", "open", "L", "--article", "A-1", "--supplier", "Acme", "--quantity", "9")
    good, bad = (cli("check", "--lot", "L", "--pitch-diameter", size, "--json").json for size in ("8.840", "8.990"))
    assert (good["verdict"], bad["verdict"], good["coating"]) == ("pass", "fail", {"min": 0.008, "max": 0.012})
    assert cli("check", "--lot", "L", "--pitch-diameter", "8.9", "--coating", "0.008..0.012").status == 0
    for other in (["--coating", "5..8um"], ["--stage", "after"]):
        assert "has settled" in cli("check", "--lot", "L", "--pitch-diameter", "8.990", *other).err
    (home / "parts.csv").write_text("designation,coating_to_come,pitch_diameter\nM10-6g,8..12um,8.990\nM10-6g,,8.990\n")
    cli("import", home / "parts.csv")
    assert [record["verdict"] for record in cli("log", "list", "--json").lines[-2:]] == ["fail", "pass"]
    assert cli("log", "verify", "--recompute").status == 0


def test_a_characteristic_may_still_be_called_coating():
    found = evaluate("M10-6g", limit="coating=5..12um", values={"coating": "0.02"})
    assert (found.verdict, found.results[0].max) == ("fail", Decimal("0.012"))


def test_a_nut_s_usual_plan_does_not_rest_on_the_gauges_of_its_class(cli):
    cli("plan", "save", "N-1", "--designation", "M10-6H", "--coating", "8..12um")
    gauged = cli("check", "--article", "N-1", "--minor", "8.5", "--go", "enters", "--no-go", "stops", "--json").json
    assert gauged["verdict"] == "incomplete"
