"""Acme, taper pipe threads, MJ, UNM, Pg, BA, any Whitworth size, and special threads."""

from decimal import Decimal

import pytest

from threadgauge import InputError, evaluate, limits
from threadgauge.metrology.wires import recommend
from threadgauge.standards import fit, identify, resolve
from threadgauge.standards.tables import table
from threadgauge_simulators.geometry import centres, over_wires

SPECIAL = {"limit": "pitch=18.6..18.72"}


def span(limit):
    return f"{limit.min.normalize():f}..{limit.max.normalize():f}"


@pytest.mark.parametrize(
    ("written", "designation"),
    [
        ("1.750-4 ACME-2G bolt", "1 3/4-4 ACME-2G bolt"),
        ("1/2-10 ACME-2G-LH nut", "1/2-10 ACME-2G-LH nut"),
        ("0.500-20 STUB ACME-2G external", "1/2-20 STUB ACME-2G bolt"),
        ('3/4" acme screw', "3/4-6 ACME-2G bolt"),
        ("2.875-0.4P-0.8L-ACME-3G nut", "2 7/8-0.4P-0.8L-ACME-3G nut"),
        ("1-11 1/2 NPT male", "1-11.5 NPT bolt"),
        ('1/4" FNPT', "1/4-18 NPT nut"),
        ("NPT 1-1/4 bolt", "1 1/4-11.5 NPT bolt"),
        ("R 1/2", "R1/2"),
        ("RC1 1/2", "Rc1 1/2"),
        ("1/2 BSPT female", "Rc1/2"),
        ("MJ6 bolt", "MJ6x1-4h6h"),
        ("MJ5x0,8 nut", "MJ5x0.8-4H6H"),
        (".8 UNM bolt", "0.80 UNM bolt"),
        ("PG 13,5 nut", "Pg13.5 nut"),
        ("2BA bolt", "2 BA normal bolt"),
        ("0 B.A. close", "0 BA close bolt"),
        ("1 1/16-20 Whit. S. bolt", "1 1/16-20 WHIT medium bolt"),
        ("1/2-12 Whitworth nut", "1/2-12 BSW normal nut"),
        ("5/32 BSW bolt", "5/32-32 BSW medium bolt"),
        ("1 3/8 BSW bolt", "1 3/8-6 BSW medium bolt"),
        ("13/16 BSF nut", "13/16-12 BSF normal nut"),
    ],
)
def test_a_designation_as_people_write_it(written, designation):
    thread = resolve(written)
    assert (thread.designation, thread.open_question) == (designation, "")
    assert resolve(designation).diameters == thread.diameters


@pytest.mark.parametrize("designation", ["1-5 ACME-2G", "1/2-14 NPT", "1/2 BSPT", "MJ6x1", "0.80 UNM", "Pg9", "2 BA"])
def test_where_bolt_and_nut_are_written_alike_the_kind_is_asked(designation):
    with pytest.raises(InputError, match="bolt or a nut"):
        evaluate(designation, visual="good")


@pytest.mark.parametrize(
    "designation", ["1/2-14 NPTF", "2 7/8 API REG", "1-8 BUTT", "3/4-10 UNC A563 nut", "G1/2 tap", "1/2-12 BSW tap"]
)
def test_what_is_not_covered_is_named_with_the_way_to_one_s_own_limits(designation):
    with pytest.raises(InputError, match=r"not covered.*--limit"):
        resolve(designation)


def test_limits_worked_out_by_hand():
    mj = resolve("MJ6x1-4h6h")
    assert [span(limit) for limit in mj.diameters.values()] == ["5.82..6", "5.279..5.35", "4.713..4.845"]
    # One turn is P/16: 0.00446 in at 14 threads per inch.
    assert span(resolve("1/2-14 NPT bolt").pitch_diameter) == "0.77397..0.78289"
    # P = 0.81: an allowance of 0.025 and a tolerance of 0.1 P + 0.025.
    assert span(resolve("2 BA bolt").pitch_diameter) == "4.084..4.19"
    one, two = (resolve(f"1/4-{lead}ACME-2G nut").pitch_diameter for lead in ("16 ", "0.0625P-0.125L-"))
    assert (two.min, two.max - one.max, two.basis) == (one.min, Decimal("0.002"), "unconfirmed")


def test_the_allowance_of_any_whitworth_size_is_that_of_the_series():
    """Half a thread per inch more changes the tolerance by less than the allowance's last digit."""
    for row in table("bs84_series"):
        thread = resolve(f"{row['size']}-{Decimal(row['tpi']) + Decimal('0.001')} WHIT bolt")
        allowance = thread.profile.major - thread.major_diameter.max
        assert abs(allowance - Decimal(row["allowance"])) <= Decimal("0.0001"), row


@pytest.mark.parametrize(
    ("designation", "options"),
    [
        ("1-5 ACME-2G bolt", {}),
        ("1/4-16 STUB ACME-2G bolt", {}),
        ("2 7/8-0.4P-0.8L-ACME-3G bolt", {}),
        ("1-5 ACME-2G nut", {}),
        ("2 BA bolt", {}),
        ("Pg13.5 bolt", {}),
        ("Pg21 nut", {}),
        ("0.80 UNM bolt", {}),
        ("MJ6x1-4h6h", {}),
        ("SPECIAL 20x2 55° bolt", SPECIAL),
        ("SPECIAL 20x2 55° nut", SPECIAL),
    ],
)
def test_the_conversion_agrees_with_the_simulator(designation, options):
    thread = limits(designation, **options)
    profile, wire = thread.profile, recommend(thread).size
    true = thread.pitch_diameter.max - (thread.pitch_diameter.max - thread.pitch_diameter.min) / 8
    geometry = float(true), float(profile.pitch), float(wire), float(profile.half_angle), profile.starts
    if thread.side == "external":
        reading = {"over_wires": f"{over_wires(*geometry):.9f}", "major": thread.major_diameter.min}
    else:
        reading = {"centres": f"{centres(*geometry, 'internal'):.9f}"}
    result = evaluate(designation, wire=wire, **reading, **options).results[-1]
    assert (result.verdict, float(sum(step.amount for step in result.steps))) == (
        "pass",
        pytest.approx(float(true), abs=2e-6),
    )


@pytest.mark.parametrize(("designation", "at"), [("3-8 NPT bolt", "0.3"), ("1/8 NPT bolt", "0.05"), ("R1/2", "11")])
@pytest.mark.parametrize(("turns", "verdict"), [(0.9, "pass"), (-0.9, "pass"), (1.1, "fail"), (-1.1, "fail")])
def test_wires_on_a_cone(cli, designation, at, turns, verdict):
    thread = resolve(designation)
    pitch, wire = float(thread.profile.pitch), float(recommend(thread).size)
    at_the_plane = float(thread.profile.pitch_diameter) + turns * pitch / 16
    there = at_the_plane + (float(at) - float(thread.taper.gauge_plane)) / 16
    reading = over_wires(there, pitch, wire, float(thread.profile.half_angle), taper=1 / 16)
    found = cli("check", designation, "--over-wires", f"{reading:.8f}", "--wire", wire, "--at", at, "--json").json
    (result,) = found["results"]
    assert sum(step["amount"] for step in result["steps"]) == pytest.approx(at_the_plane, abs=3e-6)
    assert (found["verdict"], found["turns"], result["budget"][-1]["name"]) == (verdict, [turns], "distance")
    expected = cli("wires", designation, "--at", at, "--json").json["over_wires"]
    assert (expected["min"] < reading < expected["max"]) == (verdict == "pass")


def test_a_taper_needs_its_distance_and_a_parallel_thread_has_none():
    for designation, options in (("R1/2", {}), ("R1/2", {"at": "80"}), ("M20-6g", {"at": "5"})):
        with pytest.raises(InputError, match="--at"):
            evaluate(designation, pitch_diameter="19.79", **options)
    # 19.793 at the face, less 8/16.
    assert evaluate("Rc1/2", pitch_diameter="19.293", at="8", kind="nut").results[0].value == Decimal("19.793")


def test_a_taper_s_usual_plan_is_its_gauge_s_stand_off(cli):
    cli("lot", "open", "L", "--designation", "1/2 NPT nut", "--supplier", "Acme", "--quantity", "9")
    good, bad = (cli("check", "--lot", "L", f"--value=stand_off={turns}", "--json").json for turns in (-1, 1.25))
    assert (good["verdict"], bad["verdict"], "does not cover" in good["covers"]) == ("pass", "fail", True)


@pytest.mark.parametrize(
    ("nut", "bolt", "allowed"),
    [
        ("1-5 ACME-2G", "1-5 ACME-3G", True),
        ("1-5 STUB ACME-2G", "1-5 ACME-2G", False),
        ("Rp1/2", "R1/2", True),
        ("Rc1/2", "R1/2", True),
        ("G1/2", "R1/2", False),
        ("Rc1/2", "G1/2 A", False),
        ("1/2 NPT", "R1/2", False),
        ("1/2 NPT", "1/2 NPT", True),
        ("M6-6H", "MJ6-4h6h", False),
        ("MJ6-4H5H", "MJ6-4h6h", True),
        ("Pg9", "Pg9", True),
    ],
)
def test_fits(nut, bolt, allowed):
    assert fit(nut, bolt).allowed is allowed


@pytest.mark.parametrize(
    ("readings", "name"),
    [
        ({"major": "0.995in", "tpi": 5, "angle": 29}, "1-5 ACME"),
        ({"major": "0.83in", "tpi": 14, "angle": 60}, "1/2-14 NPT"),
        ({"major": "20.3", "tpi": 18}, "Pg13.5"),
        ({"major": "4.6", "pitch": "0.81", "angle": 47.5}, "2 BA"),
    ],
)
def test_identify(readings, name):
    assert identify(**readings).candidates[0].designation == name


def test_a_special_thread_has_only_the_drawing_s_limits():
    with pytest.raises(InputError, match="--limit pitch_diameter"):
        resolve("SPECIAL 20x2 55° bolt")
    with pytest.raises(InputError, match="cannot have a pitch diameter"):
        limits("special 20x2 55 deg bolt", limit="pitch=16..17")
    part = evaluate("SPECIAL 3/4-12 45° tap", limit="pitch=0.70..0.701", pitch_diameter="0.702")
    assert (part.verdict, part.thread.unit, part.results[0].basis) == ("fail", "in", "custom")
