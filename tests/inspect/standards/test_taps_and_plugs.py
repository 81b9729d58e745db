"""Taps beyond ISO 2857's classes, wire inserts, plugs for rings and root radii. Expected values are worked by hand."""

import re
import shlex

import pytest

from threadgauge import evaluate, limits
from threadgauge.errors import InputError
from threadgauge.standards import fit, identify, resolve


def ends(limit):
    return f"{limit.min}..{limit.max} {limit.basis}"


@pytest.mark.parametrize(
    ("written", "designation", "pitch"),
    [
        ("M6x1 D5", "M6x1-D5", "5.390..5.415 unconfirmed"),
        ("1/4-20 H11", "1/4-20 H11", "0.2225..0.2230 standard"),
        ("1/4-20 UNC L1 tap", "1/4-20 L1", "0.2170..0.2175 standard"),
        ("7/16-14 NC +0.0017 tap", "7/16-14 +0.0017 tap", "0.3928..0.3933 standard"),
        ("1/4-20 UNC 2B H5 tap", "1/4-20 H5", "0.2195..0.2200 standard"),
        ("M10 6H+0.1 tap", "M10x1.5-ISO2+0.1", "9.168..9.196 unconfirmed"),
        ("M6x1 G7 forming tap", "M6x1-G7 forming tap", "5.426..5.439 custom"),
        ("EG M8", "EG M8x1.25-5H", "8.812..8.911 unconfirmed"),
        ("1/4-20 UNC-2B STI", "1/4-20 UNC-2B STI", "0.2825..0.2864 standard"),
        ("M10-6g GO set plug", "M10x1.5-6g GO setting plug", "8.977..8.986 standard"),
        ("M10-6g TS plug", "M10x1.5-6g GO ring wear check plug", "9.0025..9.0115 standard"),
        ("M10-6g GO check plug for the NO-GO ring", "M10x1.5-6g NO-GO ring GO check plug", "8.8305..8.8395 standard"),
        ("1/4-20 2A NOT GO setting plug", "1/4-20 UNC-2A NO-GO setting plug", "0.2127..0.2128 standard"),
        ("1/4-20 2A GO set plug class X", "1/4-20 UNC-2A GO setting plug class X", "0.2161..0.2164 standard"),
        ("2-4.5 UNC-2A GO set plug", "2-4.5 UNC-2A GO setting plug class X", "1.8523..1.8528 standard"),
        # D - 0.640327 P, and 1.5 times 0.002 D^(1/3) + 0.003 D^(1/2) + 0.005 P^(1/2)
        ("BSW 5/32 nut", "5/32-32 BSW normal nut", "0.1362..0.1409 computed"),
        ("1 3/8 BSW nut", "1 3/8-6 BSW normal nut", "1.2683..1.2800 computed"),
        ("BSF 13/16 nut", "13/16-12 BSF normal nut", "0.7591..0.7681 computed"),
    ],
)
def test_limits_and_a_name_that_resolves_again(written, designation, pitch):
    thread = resolve(written)
    assert (thread.designation, ends(thread.pitch_diameter), thread.open_question) == (designation, pitch, "")
    assert resolve(designation).diameters == thread.diameters


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ("1/4-20 UNC-2B tap", "Which H number"),
        ("M10 6H forming tap", "--limit"),
        ("EG M8 6H mod tap", "--limit"),
        ("M10-6H GO setting plug", "is a nut"),
        ("M10-6g setting plug", "GO setting plug or .* NO-GO setting plug"),
        ("M10-6g GO check plug", "GO ring GO check plug"),
        ("M10-6g GO setting plug class W", "for Unified"),
        ("1/4-20 UNC-2A GO ring wear check plug", "GO setting plug"),
        ("2-4.5 UNC-2A GO setting plug class W", "class X"),
    ],
)
def test_what_is_unknown_is_asked_for(written, message):
    with pytest.raises(InputError, match=message):
        resolve(written)


def test_a_maker_s_example_of_truncated_majors():
    plugs = (resolve(f"0.8438-24 UNS-3A {ring} setting plug") for ring in ("GO", "NO-GO"))
    assert [str(plug.characteristics[0].limit.max) for plug in plugs] == ["0.8359", "0.8316"]


def test_a_no_go_setting_plug_keeps_a_crest_of_a_thousandth():
    """0.0496 + 0.8660254 / 80 - 0.00173, where the bolt's 0.0595 would come to a point."""
    assert ends(resolve("#0-80 UNF-2A NO-GO setting plug").major_diameter) == "0.0587..0.0590 unconfirmed"


def test_gauges_gives_either_class_of_setting_plug(cli):
    w, x = (cli("gauges", "1/4-20 UNC-2A", *more, "--json").json["gauges"] for more in ([], ["--setting-class", "X"]))
    assert [plugs["go_set_plug"]["pitch_diameter"]["min"] for plugs in (w, x)] == [0.2163, 0.2161]
    assert "go_set_plug" not in cli("gauges", "1/4-20 UNC-2B", "--json").json["gauges"]


def test_the_amended_pitch_rule_is_an_edition_that_is_named_only_with_the_cumulative_pitch():
    """Over 7 pitches of 3 mm: 0.05 % is 0.0105, and the amendment allows 0.012."""
    flanks = [f"{3 * n}.000" for n in range(7)] + ["21.011"]
    first, amended = (evaluate("M24-ISO2", flank_positions=flanks, edition=name) for name in (None, "iso-2857-1986"))
    assert (first.verdict, amended.verdict) == ("fail", "pass")
    assert "iso-2857-1986" in " ".join(first.warnings)
    sized = evaluate("M24-ISO2", pitch_diameter="22.130")
    assert not re.search("(?i)amend|1986", " ".join((*sized.warnings, *sized.thread.notes)))


def test_a_tap_s_root_above_the_basic_minor_diameter_is_warned_of():
    high, low = (evaluate("M10-ISO2", pitch_diameter="9.080", minor=size) for size in ("8.400", "8.200"))
    assert (high.verdict, "ISO 2857, 4.3" in " ".join(high.warnings)) == ("pass", True)
    assert "4.3" not in " ".join(low.warnings)


@pytest.mark.parametrize(
    ("designation", "good", "bad"),
    [
        ("M10-6g", "0.188", "0.187"),  # 0.125 P
        ("MJ6x1-4h6h", "0.180", "0.181"),  # 0.18042 P
        ("1/4-28 UNJF-3A", "0.0054", "0.0053"),  # 0.15011 P
        ("1/4-20 UNRC-2A", "0.0072", "0.0073"),  # 0.144 P
        ("Tr40x7-7H", "0.50", "0.51"),  # the crest clearance
    ],
)
def test_a_root_radius_is_judged(designation, good, bad):
    assert [evaluate(designation, values={"root_radius": size}).verdict for size in (good, bad)] == ["pass", "fail"]


def test_a_root_radius_in_a_file_a_drawing_s_and_one_that_cannot_be(cli, home):
    (home / "parts.csv").write_text("designation,major,root radius\nM10-6g,9.85,0.15\n")
    cli("import", home / "parts.csv")
    assert cli("log", "list", "--json").json["verdict"] == "fail"
    assert evaluate("M10-6g", limit="root_radius=0.14..0.2", values={"root_radius": "0.15"}).verdict == "pass"
    assert evaluate("M10-6g", values={"root_radius": "2.0"}).verdict == "inconclusive"


def test_identify_names_a_size_once():
    names = [candidate.designation for candidate in identify("3.9", tpi=32).candidates]
    assert (names[0], len(set(names))) == ("5/32-32 BSW", len(names))


def test_a_trapezoidal_size_outside_the_series_is_noted():
    assert "no standard pair" in limits("Tr41x7-7e").notes[0]
    assert limits("Tr40x7-7e").notes == limits("Tr40x7-7H").notes == ()


def test_an_insert_s_hole_takes_no_bolt_and_its_tap_is_identified():
    assert "With the insert in, the nut is M8x1.25-5H" in fit("M8 STI", "M8-6g").reasons[0]
    assert identify("9.74", "1.25").candidates[0].designation == "M8x1.25 STI tap"


@pytest.mark.parametrize(
    ("written", "name", "pitch"),
    [
        ("S40x7", "Buttress", "18.55..18.72"),
        ("2-4 BUTT-2A", "Buttress", "18.55..18.72"),
        ("1/2-14 NPTF", "NPTF", "18.55..18.72"),
        ("2 3/8 API REG", "API", "18.55..18.72"),
        ("1/2 BSW tap", "Whitworth", "0.4480..0.4490"),
        ("G1/2 tap", "G threads", "19.82..19.85"),
        ("Tr40x7 tap", "trapezoidal", "36.6..36.7"),
        ("Rp1/2 tap", "Rp1/2", "19.82..19.85"),
        ("1/2 NPT tap", "NPT", "0.775..0.782"),
        ("1-5 ACME tap", "ACME", "0.902..0.906"),
        ("S0.8 tap", "miniature", "0.675..0.685"),
        ("1/2-14 NPT Dryseal", "NPTF", "18.55..18.72"),
        ("G1/2 GO plug", "G1/2", "19.80..19.81"),
    ],
)
def test_a_refusal_names_what_is_not_covered_and_its_example_works(cli, written, name, pitch):
    refused = " ".join(cli("limits", written).err.split())
    assert name in refused
    assert "--limit pitch_diameter=MIN..MAX" in refused
    example = shlex.split(re.search(r'"[^"]*"', refused)[0])
    assert cli("limits", *example, "--limit", f"pitch_diameter={pitch}").status == 0


def test_an_overtapped_nut_is_refused_with_the_way_to_its_own_limits():
    with pytest.raises(InputError, match=r"A563.*leave the standard out, and give --limit"):
        resolve("1/2-13 ASTM A563 hot-dip galvanized nut")
    own = limits("1/2-13 UNC-2B hot-dip galvanized nut", limit=["pitch=0.4680..0.4745", "minor=0.435..0.452"])
    assert (own.open_question, ends(own.pitch_diameter)) == ("", "0.4680..0.4745 custom")
