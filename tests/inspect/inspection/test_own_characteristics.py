"""A drawing's own characteristic works at every door with no code of its own."""

import shlex
from decimal import Decimal

import pytest

from threadgauge import InputError, evaluate

OWN = "--limit collar=22.9..23.1 --limit 'hardness=32..39 HRC' --limit burr=none/present"
GOOD = "--value collar=23.01 --value hardness=35 --finding burr=none"


@pytest.fixture
def do(cli):
    return lambda line: cli(*shlex.split(line), "--json")


def results(found):
    return {result["characteristic"]: (result["value"], result["verdict"]) for result in found["results"]}


@pytest.mark.parametrize(
    ("spec", "low", "high", "unit"),
    [
        ("12±0.1", "11.9", "12.1", "mm"),
        ("12 +- 0,1", "11.9", "12.1", "mm"),
        ("12±20um", "11.98", "12.02", "mm"),
        ("12+0.2/-0.1", "11.9", "12.2", "mm"),
        ("12 0/-0.1", "11.9", "12", "mm"),
        ("0.5..0.51in", "12.7", "12.954", "mm"),
        ("-0.05..0.05", "-0.05", "0.05", "mm"),
        ("10..14 Nm", "10", "14", "Nm"),
    ],
)
def test_a_value_on_a_limit_conforms_and_the_next_does_not(spec, low, high, unit):
    low, high, step = Decimal(low), Decimal(high), Decimal("0.00001")
    part = evaluate("M10-6g", limit=f"own={spec}", values={"own": [low - step, low, high, high + step]})
    assert [result.verdict for result in part.results] == ["fail", "pass", "pass", "fail"]
    assert (part.results[0].characteristic, part.results[0].unit) == ("own", unit)


def test_a_defined_characteristic_is_required():
    part = evaluate("M10-6g", limit="collar=22.9..23.1", major="9.85")
    assert (part.verdict, part.results[-1].characteristic) == ("incomplete", "collar")


def test_the_released_options_are_spellings_of_the_same():
    released = evaluate("M10-6g", major="9.85", over_wires="10.3", wire="0.895", go="enters", no_go="enters")
    values, findings = {"Major diameter": "9.85", "over_wires": "10.3"}, {"go_gauge": "OK", "no-go": "NOK"}
    assert evaluate("M10-6g", values=values, findings=findings, wire="0.895") == released


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"values": {"colar": 23}}, "nearest is collar"),
        ({"findings": {"markign": "ok"}}, "nearest is marking"),
        ({"values": {"visual": 1}}, "no number"),
        ({"findings": {"collar": "ok"}}, "is a number"),
        ({"values": {"collar": "23 HRC"}}, "not in mm"),
        ({"values": {"hardness": "35 mm"}}, "not in HRC"),
        ({"values": {"cumulative_pitch": "0.01"}}, "flank-positions"),
        ({"findings": {"no_go": "yes"}}, "stops or enters"),
        ({"go": "enters", "findings": {"go": "stops"}}, "enters and with stops"),
        ({"limit": "pich=8.9..9"}, "pitch_diameter"),
        ({"limit": "major_dia=9..10"}, "major_diameter"),
        ({"limit": "wire=1..2"}, "is an option"),
        ({"limit": "collar=2..1"}, "above the maximum"),
        ({"limit": "collar=2..3cm"}, "unknown unit"),
    ],
)
def test_a_slip_is_refused_with_its_fix(options, message):
    with pytest.raises(InputError, match=message):
        evaluate("M10-6g", **{"limit": "collar=22.9..23.1 hardness=32..39HRC", "major": "9.85"} | options)


def test_a_limit_keeps_its_digits():
    assert evaluate("M10-6g", limit="pitch=8.87..8.99035", pitch_diameter="8.9904").verdict == "fail"
    # 0.3539 in is 8.98906 mm.
    assert evaluate("M10-6g", limit="pitch=0.35..0.3539in", pitch_diameter="8.9891").verdict == "fail"
    assert evaluate("M10-6g", limit="pitch=0.35..0.3539in", pitch_diameter="0.3539in").verdict == "pass"


def test_from_a_plan_through_check_and_import_to_a_study(do, cli, home):
    do(f"plan save A M10-6g --require pitch --by direct {OWN}")
    cli("plan", "export", "A", "--output", home / "a.toml")
    assert do(f"plan import '{home / 'a.toml'}'").json["version"] == 1
    assert do(f"limits M10-6g {OWN}").json["limits"]["collar"]["max"] == 23.1
    do("lot open L --article A --supplier Acme --quantity 100")
    assert do(f"check --lot L --pitch-diameter 8.9 {GOOD}").status == 0
    assert "limits otherwise" in do(f"check --lot L --pitch-diameter 8.9 {GOOD} --limit collar=22..24").err
    rows = "Lot;PD;Collar [mm];Hardness (HRC);Grat\nL;8,9;23,2;33;none\nL;8,9;23,0;;none\nL;8,9;22,95;40;present\n"
    (home / "sheet.csv").write_text(rows)
    too_large, unmeasured, too_hard = map(results, do(f"import '{home / 'sheet.csv'}' --map Grat=burr").lines)
    assert (too_large["collar"], unmeasured["hardness"]) == ((23.2, "fail"), (None, "incomplete"))
    assert (too_hard["hardness"], too_hard["burr"]) == ((40, "fail"), ("present", "fail"))
    study = do("study capability --lot L --characteristic collar").json
    assert (study["mean"], study["min"], study["n"]) == (pytest.approx(23.04), 22.9, 4)
    assert do("study capability --lot L --characteristic hardness").json["unit"] == "HRC"
    assert do("log verify --recompute").json["differences"] == []
    assert "35 HRC" in cli("log", "show", 3).out


def test_an_article_needs_no_lot(do, home):
    do("plan save A M10-6g --require major --limit collar=22.9..23.1")
    (home / "sheet.csv").write_text("major,collar\n9.85,23\n9.85,24\n")
    assert [row["verdict"] for row in do(f"import '{home / 'sheet.csv'}' --article a").lines] == ["pass", "fail"]
    assert do("check --article A --major 9.85").json["verdict"] == "incomplete"
    assert do("check M12-6g --article A --major 11.85").status == 2
