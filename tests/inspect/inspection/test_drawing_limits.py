"""A drawing's limits beside the standard's. ISO 4017 M10x40: length 39.5 to 40.5, flats 15.73 to 16."""

import shlex
from decimal import Decimal

import pytest

from threadgauge import InputError, evaluate, limits
from threadgauge.standards import parse_limits


@pytest.fixture
def do(cli, home, monkeypatch):
    monkeypatch.chdir(home)
    return lambda line: cli(*shlex.split(line))


def said(result):
    return " ".join((result.out + result.err).split())


@pytest.mark.parametrize(
    ("designation", "limit", "value", "verdict"),
    [
        ("ISO 4017 M10x40", "across_flats=15.8..", "across_flats=16.9", "FAIL"),
        ("ISO 4017 M10x40", "across_flats=15.8..", "across_flats=15.75", "FAIL"),
        ("ISO 4017 M10x40", "across_flats=15.8..", "across_flats=15.9", "PASS"),
        ("ISO 4017 M10x40", "length=..40.2", "length=30", "FAIL"),
        ("M10-6g", "root_radius=..0.3", "root_radius=0.1", "FAIL"),  # at least 0.125 P
        ("1/2 NPT bolt", "stand_off=..0.5", "stand_off=-1.5", "FAIL"),  # one turn either way
        ("1/2 NPT bolt", "stand_off=..0.5", "stand_off=-0.5", "PASS"),
    ],
)
def test_a_bound_that_is_left_out_stays_the_standard_s(designation, limit, value, verdict):
    assert evaluate(designation, limit=limit, values=value).verdict.name == verdict


def test_it_stays_in_a_lot_s_plan_too(do):
    opened = do("lot open L --designation 'ISO 4017 M10x40' --limit length=..40.2 --supplier S --quantity 9")
    assert opened.status == 0
    assert "Too small" in said(do("check --lot L --value length=39.4 --dry-run"))
    assert "Too large" in said(do("check --lot L --value length=40.3 --limit length=..40.2 --dry-run"))


def test_a_bound_beyond_the_standard_s_other_one_needs_both():
    with pytest.raises(InputError, match="Give both"):
        limits("ISO 4017 M10x40", limit="length=41..")


def test_a_drawing_s_pitch_diameter_does_not_move_the_major_before_coating():
    thread = limits("M10-6g", coating="1..2um", limit="pitch=8.87..8.99")
    assert (thread.major_diameter.min, thread.major_diameter.max) == (Decimal("9.732"), Decimal("9.968"))
    assert (thread.pitch_diameter.min, thread.pitch_diameter.max) == (Decimal("8.866"), Decimal("8.982"))


@pytest.mark.parametrize(
    ("written", "low", "high", "unit"),
    [
        ("12-0.2", "11.8", "12", ""),
        ("12 -0,2 mm", "11.8", "12", "mm"),
        ("32-39 HRC", "32", "39", "HRC"),
        ("8.87 – 8.99", "8.87", "8.99", ""),
        ("10-12%", "10", "12", "%"),
        ("12%±1%", "11", "13", "%"),
        ("45°±30'", "44.5", "45.5", "°"),
        ("22°30'±15'", "22.25", "22.75", "°"),
    ],
)
def test_a_drawing_s_forms(written, low, high, unit):
    spec = parse_limits([f"c={written}"])["c"]
    assert (spec.min, spec.max, spec.unit) == (Decimal(low), Decimal(high), unit)


@pytest.mark.parametrize(
    ("written", "fix"),
    [
        *((share, "share") for share in ("12±1%", "12 mm ±1 %", "12+1%", "12-1%", "12+2/-1%", "12 0/-1%")),
        ("<0.05", "write ..0.05"),
        (">12", "write 12.."),
        ("39-32 HRC", "32..39HRC"),
        ("0 -0.05", "-0.05..0"),
    ],
)
def test_a_form_with_two_meanings_is_refused_with_what_to_write(written, fix):
    with pytest.raises(InputError) as refused:
        parse_limits([f"c={written}"])
    assert fix in str(refused.value)


@pytest.mark.parametrize("text", ["ISO 10642:2019 M10x30", "DIN EN ISO 10642:2020-02 M10x30"])
def test_an_edition_with_other_heads_gives_its_thread_alone(text):
    thread = limits(text)
    assert (thread.characteristics, limits(thread.text).characteristics) == ((), ())
    assert limits("ISO 10642:2004 M10x30").product == "ISO 10642 M10x30"


@pytest.mark.parametrize(
    ("designation", "pitch"),
    [
        ("1-5 ACME-4C bolt", "0.88..0.89"),
        ("1-5 ACME-2C centralizing nut", "0.90..0.92"),
        ("M10-6HX", "9.082..9.110"),
        ("M10-6d bolt", "8.80..8.93"),
        ("M10 P3 tap", "9.07..9.09"),
        ("EG M10 6H tap", "10.99..11.02"),
        ("DIN 2174 M10 6HX tap", "9.10..9.13"),
        ("1/4-20 2BX tap", "0.219..0.220"),
        ("S1.2-5h3", "1.01..1.03"),
    ],
)
def test_a_class_without_limits_takes_those_that_its_refusal_asks_for(do, designation, pitch):
    assert "--limit pitch_diameter=MIN..MAX" in said(do(f"limits '{designation}'"))
    thread = limits(designation, limit=f"pitch_diameter={pitch}")
    assert [thread.pitch_diameter.min, thread.pitch_diameter.max] == [Decimal(end) for end in pitch.split("..")]
    assert not thread.open_question


def test_a_centralizing_acme_has_no_limits_of_the_general_purpose_one():
    assert list(limits("1-5 ACME-4C bolt", limit="pitch=0.88..0.89").diameters) == ["pitch_diameter"]


@pytest.mark.parametrize("gauges", ["--go enters --no-go-turns 2.5", "--go enters", "--no-go stops"])
def test_go_and_no_go_do_not_judge_a_taper(do, gauges):
    refused = do(f"check '1/2 NPT nut' {gauges}")
    assert (refused.status, "--value stand_off=TURNS" in said(refused)) == (2, True)
    assert do("lot open L --designation Rc1/2 --also go --supplier S --quantity 9").status == 2


def test_a_distance_before_the_face_is_refused(do):
    assert "Check its sign" in said(do("check '1/2 NPT bolt' --pitch-diameter 0.755 --at -0.05"))


@pytest.mark.parametrize(
    ("way_on", "named", "reading"),
    [
        ("--at 0.32 --by direct", "needs --at", "--pitch-diameter 0.7745"),
        ("--limit stand_off=-1.5..0", "--limit stand_off=MIN..MAX", "--value stand_off=-1"),
    ],
)
def test_both_ways_on_work_for_a_taper_before_coating(do, way_on, named, reading):
    line = "lot open I --designation '1/2 NPT bolt' --coating 20..30um --supplier S --quantity 1"
    assert named in said(do(line))
    assert do(f"{line} {way_on}").status == 0
    assert do(f"check --lot I {reading}").status == 0
