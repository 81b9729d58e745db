"""The rules of each family, against the standards' examples and sums done by hand."""

from decimal import Decimal

import msgspec
import pytest

from threadgauge.errors import DesignationError, InputError
from threadgauge.standards import (
    AngleRule,
    Basis,
    Kind,
    Limit,
    PitchRule,
    Side,
    Stage,
    Thread,
    alternatives,
    gauges_for,
    parse_limits,
    resolve,
)

AFTER = {"stage": Stage.AFTER}


def limit(text, basis="standard"):
    return Limit(*(Decimal(end) if end else None for end in text.split("..")), Basis(basis))


@pytest.mark.parametrize(
    ("designation", "options", "diameter", "expected"),
    [
        ("M10-6g", {}, "pitch", limit("8.862..8.994")),
        ("M10-6g", {}, "minor", limit("..8.344")),
        ("M10-5g6g", {}, "pitch", limit("8.888..8.994")),  # Td2 106
        ("M10-5g6g", {}, "major", limit("9.732..9.968")),
        ("M10-5g", {}, "major", Limit()),
        ("M10-6G", {}, "pitch", limit("9.058..9.238")),
        ("M355x8-6h", {}, "pitch", limit("349.449..349.804")),  # Td2 355
        ("M29x1.25-4h", {}, "pitch", limit("28.101..28.188", "computed")),  # FED-STD-H28/21B: 86.81 µm
        ("M29x1.25-4h", {}, "major", limit("28.868..29")),
        ("M5x0.9-6g", {}, "major", limit("4.811..4.975", "computed")),  # es 24.9, Td 167.8 - 3.3
        ("M16xPh3P1.5-6H", {}, "pitch", limit("15.026..15.216", "unconfirmed")),  # as M16x1.5
        ("M10-6g", AFTER, "pitch", limit("8.862..9.026")),
        ("M10-6g", AFTER, "major", limit("9.732..10")),
        ("M10-6G", AFTER, "pitch", limit("9.026..9.238", "unconfirmed")),
        ("M12-6az", AFTER, "pitch", limit("10.378..10.863")),
        ("M12-6az", AFTER, "major", limit("11.4..12")),
        ("M12-6AZ", {}, "pitch", limit("11.198..11.398")),  # ISO 965-5
        ("M12-6AX", {}, "minor", limit("10.471..10.806")),
        ("M14-ISO2", {}, "major", limit("14.068..")),
        ("M10-7G tap", {}, "pitch", limit("9.124..9.152", "unconfirmed")),  # t = 140
        ("M100x2-ISO2", {}, "pitch", limit("98.761..98.801", "computed")),  # t = 200
        ("S0.8-5h3", {}, "pitch", limit("0.634..0.670", "unconfirmed")),
        ("S0.8-5h3", {}, "major", limit("0.770..0.8")),
        ("S0.6-3G6", {}, "minor", limit("0.456..0.522", "unconfirmed")),
        ("S0.9-4H5", {}, "minor", limit("0.684..0.745", "unconfirmed")),
        ("1-8 UNC-2A", {}, "pitch", limit("0.9100..0.9168")),
        ("1-8 UNC-2A", {"edition": "asme-2019"}, "pitch", limit("0.9101..0.9168")),
        ("#10-24 UNC-2B", {"edition": "asme-2019"}, "minor", limit("0.145..0.155")),
        ("1/4-20 UNC-2B", {"edition": "iso-5864"}, "pitch", limit("0.2175..0.2223")),
        ("1/4-20 UNC-2B", {"edition": "iso-5864"}, "minor", limit("0.1959..0.2074")),
        ("1-14 UNS-2B", {}, "pitch", limit("0.9536..0.9609")),
        ("1-14 UNS-2B", {"edition": "asme-2019"}, "pitch", limit("0.9536..0.9605", "computed")),
        ("2 1/4-4.5 UNC-2A", {}, "pitch", limit("2.0931..2.1028")),  # T = 0.009719
        ("1/4-20 UNC-2A", AFTER, "pitch", limit("0.2127..0.2175")),
        ("1/4-20 UNC-1A", AFTER, "pitch", limit("0.2108..0.2164")),
        ("1/2-13 UNC-SE-2A LE 1.00", {}, "pitch", limit("0.4422..0.4485")),
        ("1/2-13 UNC-SE-2A LE 0.75", {}, "pitch", limit("0.4435..0.4485")),
        ("1/2-13 UNC-SE-2A LE 1.5", {}, "pitch", limit("0.4422..0.4485")),
        ("1/2-13 UNC-SE-2A LE 1.51", {}, "pitch", limit("0.4410..0.4485")),
        ("1/2-13 UNC-2A LE 1.00", {}, "pitch", limit("0.4435..0.4485")),
        ("2.500-28 UNS-SE-2A LE 1", {}, "pitch", limit("2.4698..2.4754", "computed")),  # FED-STD-H28: 14 and 56
        ("1/2-13 UNC-SE-2A PD 0.4480-0.4420 LE 1", {}, "pitch", limit("0.442..0.448", "custom")),
        ("1/4-20 UNC-2B MOD LE 0.5", {}, "minor", limit("0.196..0.210")),  # ISO 5864 clause 11
        ("3/8-24 UNF-3A MOD MAJOR 0.3720-0.3648", {}, "major", limit("0.3648..0.372", "custom")),
        ("1/4-20 H3", {}, "pitch", limit("0.2185..0.2190")),
        ("1/4-20 L1", {}, "pitch", limit("0.2170..0.2175")),
        ("1/4-20 H3", {}, "major", limit("0.2532..0.2565", "unconfirmed")),
        ("1/4 BSW medium bolt", AFTER, "pitch", limit("0.2129..0.2180", "unconfirmed")),
        ("Tr40x7-7e", {}, "pitch", limit("36.020..36.375")),
        ("Tr40x14(P7)-7e", {}, "pitch", limit("35.977..36.375", "unconfirmed")),  # 355 x 1.12
        ("Tr40x14(P7)-7e", {}, "minor", limit("31.431..32")),
        ("G1/2 A", {}, "pitch", limit("19.651..19.793")),
        ("G1/2 B", {}, "pitch", limit("19.509..19.793")),
        ("G1/2 nut", {}, "minor", limit("18.631..19.172")),
        ("M10-6H GO plug", {}, "pitch", limit("9.0325..9.0435")),  # ZPL 12, TPL 11
        ("M10-6H GO plug", {"worn": True}, "pitch", limit("9.0205..9.0435")),  # WGO 17.5
        ("M10-6H GO plug", {}, "major", limit("10.001..10.023")),
        ("M10-6H NO-GO plug", {"worn": True}, "pitch", limit("9.200..9.217")),
        ("M10-6H NO-GO plug", {}, "major", limit("9.5005..9.5225")),
        ("M10-6g GO ring", {"worn": True}, "pitch", limit("8.977..9.007")),
        ("M10-6g GO ring", {}, "minor", limit("8.335..8.353")),
        ("M10-7H GO plug", {}, "pitch", limit("9.035..9.049", "unconfirmed")),
        ("1/4-20 UNC-2B GO plug", {"worn": True}, "pitch", limit("0.2175..0.2178")),
        ("1/4-28 UNF-3A GO ring", {}, "minor", limit("0.2108..0.2113", "unconfirmed")),
        ("1/4-28 UNJF-3A GO ring", {}, "minor", limit("0.2147..0.2152", "unconfirmed")),
    ],
)
def test_limits(designation, options, diameter, expected):
    thread = resolve(designation, **options)
    assert getattr(thread, f"{diameter}_diameter") == expected
    assert expected.basis is Basis.STANDARD or any(
        word in note for note in thread.notes for word in (expected.basis, "written")
    )


def test_taps_and_gauges_have_pitch_and_angle_rules():
    tap, inch, plug = resolve("M14 ISO2"), resolve("1/4-20 H3"), resolve("M10-6H NO-GO plug")
    assert (tap.kind, tap.side, tap.flank_angle) == (Kind.TAP, Side.EXTERNAL, AngleRule(20, 20))
    assert tap.cumulative_pitch == PitchRule(Decimal("0.0005"), Decimal("0.008"))
    assert dict(tap.details)["Usual nut classes"] == "4G, 5G, 6H"
    assert resolve("M1x0.2-ISO1").flank_angle == AngleRule(40, 40, Basis.UNCONFIRMED)
    assert (inch.flank_angle.half, inch.cumulative_pitch.least) == (30, Decimal("0.0005"))
    assert (plug.kind, plug.flank_angle.half, plug.cumulative_pitch.least) == (Kind.GAUGE, 16, Decimal("0.004"))


@pytest.mark.parametrize(
    ("designation", "multiples"),
    [
        ("M10-6g", (0.6495, 0.5774, 0.6495, 0.4330)),
        ("M10-6H", (0.4330, 0.6495, 0.4330, 0.6495)),
        ("1/4-28 UNJF-3B", (0.3248, 0.6495, 0.3248, 0.6495)),
        ("S0.8-5h3", (0.6495, 0.4705, 0.6495, 0.3105)),
        ("G1/2 A", (0.6403, 0.6403, 0.4925, 0.4925)),
        ("Tr40x7-7e", (0.5, 0.5 + 1 / 7, 0.5, 0.5)),
        ("M10-6H NO-GO plug", (0.2, 0.5774, 0.2, 0.4330)),
    ],
)
def test_seating_distances(designation, multiples):
    profile = resolve(designation).profile
    distances = (profile.to_crest, profile.to_root, profile.flank_to_crest, profile.flank_to_root)
    assert [float(distance / profile.pitch) for distance in distances] == pytest.approx(multiples, abs=1e-4)


def test_an_inch_pitch_has_ten_places():
    assert resolve("1/2-13 UNC-2A").profile.pitch == Decimal("0.0769230769")


def test_a_galvanized_bolt_needs_its_stage():
    assert "before or after" in resolve("M12-6az").open_question
    assert "before or after" in resolve("M12-6H/6az", kind=Kind.BOLT).open_question
    assert resolve("M12-6az", stage=Stage.BEFORE).open_question == ""
    assert resolve("M12-6az GO ring").open_question == ""


@pytest.mark.parametrize("designation", ["M10-6H", "M10-ISO2", "Tr40x7-7e", "G1/2 A", "1/4-20 UNC-2B"])
def test_a_stage_that_changes_nothing_says_so(designation):
    thread = resolve(designation, **AFTER)
    assert (thread.stage, thread.diameters) == (None, resolve(designation).diameters)
    assert "stage changes nothing" in thread.notes[-1]


@pytest.mark.parametrize(
    ("designation", "options", "message"),
    [
        ("M10-6g", {"worn": True}, "only a gauge"),
        ("M10-6g GO ring", AFTER, "no stage"),
        ("M10-6g", {"edition": "2024"}, "asme-1989, asme-2019 or iso-5864"),
        ("M10-6g", {"stage": "during"}, "before or after"),
        ("M10-6g", {"kind": "washer"}, "bolt, nut"),
        ("M10-6g", {"custom": {"pitch_diameter": limit("8.99..8.87")}}, "above the maximum"),
        ("M10-6g", {"custom": {"pitch_diameter": limit("9..")}}, "above the maximum"),
        ("M10-6g", {"custom": {"pitch_diameter": limit("0.349..0.354")}}, "Check the unit"),
        ("M10-6g", {"custom": {"pitch_diameter": limit("NaN..9")}}, "Check the unit"),
        ("M10-6g", {"custom": {"pich": limit("8..9")}}, "No limit is called"),
        ("M10-6HX", {"custom": {"pitch_diameter": limit("..9.11")}}, "pitch_diameter=MIN..MAX"),
    ],
)
def test_bad_options(designation, options, message):
    with pytest.raises(InputError, match=message):
        resolve(designation, **options)


def test_a_custom_bound_keeps_the_other_and_is_recorded():
    thread = resolve("M10-6g", custom={"major_diameter": limit("..9.95")})
    assert (thread.major_diameter, thread.pitch_diameter) == (limit("9.732..9.95", "custom"), limit("8.862..8.994"))
    assert "custom limits: maximum 9.95 mm" in thread.notes[-1]
    assert msgspec.json.decode(msgspec.json.encode(thread), type=Thread) == thread


@pytest.mark.parametrize(
    ("designation", "span", "kind"),
    [("S1-5h3", "0.80..0.838", Kind.BOLT), ("M10-6HX", "9.082..9.11", Kind.TAP), ("M1-6H", "0.838..0.9", Kind.NUT)],
)
def test_custom_limits_make_an_unknown_class_judgeable(designation, span, kind):
    with pytest.raises(DesignationError, match="--limit pitch_diameter"):
        resolve(designation)
    custom = parse_limits([f"pitch={span}"])
    thread = resolve(designation, custom=custom)
    assert (thread.pitch_diameter, thread.kind, thread.open_question) == (limit(span, "custom"), kind, "")
    assert resolve(thread.designation, custom=custom).diameters == thread.diameters


@pytest.mark.parametrize(
    ("spec", "name", "expected"),
    [
        ("pitch_diameter=8.87..8.99", "pitch_diameter", "8.87..8.99"),
        ("major=..9,95", "major_diameter", "..9.95"),
        ("Minor-Diameter = 8.1 mm ..", "minor_diameter", "8.1.."),
        ("pd=0.35..0.354in", "pitch_diameter", "8.89..8.9916"),
    ],
)
def test_limits_as_text(spec, name, expected):
    assert resolve("M10-6g", custom=parse_limits([spec])).custom == ((name, limit(expected, "custom")),)


@pytest.mark.parametrize(
    "specs", ["pitch=8.9", "pitch=..", "pitch=8...9", "pitch=a..b", "2nd=1..2", "pd=1.. pitch=..2"]
)
def test_bad_limits_as_text(specs):
    with pytest.raises(InputError):
        parse_limits(specs.split())


def test_other_editions_keep_stage_and_custom_limits():
    thread = resolve("1-8 UNC-2A", custom={"pitch_diameter": limit("..0.9160")}, **AFTER)
    other = alternatives(thread).editions[0]
    assert (other.edition, other.pitch_diameter) == ("asme-2019", limit("0.9101..0.916", "custom"))
    assert other.major_diameter.max == 1
    assert alternatives(resolve("1-8 UNC-2A", custom={"pitch_diameter": limit("0.911..0.916")})).editions == ()
    assert alternatives(resolve("1-8 UNC-2A NO-GO ring")).editions[0].pitch_diameter.min == Decimal("0.9101")
    assert resolve("1-8 UNJC-3B", edition="iso-5864") == resolve("1-8 UNJC-3B")


def test_a_tap_has_the_other_classes_of_its_size():
    def others(designation):
        return [tap.designation for tap in alternatives(resolve(designation)).classes]

    assert others("M10-ISO2-LH") == ["M10x1.5-ISO1-LH", "M10x1.5-ISO3-LH", "M10x1.5-7G-LH tap"]
    assert others("M2-ISO2") == ["M2x0.4-ISO1"]
    assert others("1 1/8-7 H2")[:3] == ["1 1/8-7 L1", "1 1/8-7 H1", "1 1/8-7 H3"]
    assert others("M10-6g") == []


def test_unj_shares_the_unified_gauges_but_for_the_go_ring():
    plain, unj = gauges_for("1/4-28 UNF-3B/3A").gauges, gauges_for("1/4-28 UNJF").gauges
    assert [one.name for one, other in zip(plain, unj, strict=True) if one.sizes != other.sizes] == ["go_ring"]
