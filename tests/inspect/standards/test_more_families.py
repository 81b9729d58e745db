"""Acme, taper pipe threads, MJ, UNM, Pg, BA, any Whitworth size, and special threads."""

from decimal import Decimal

import pytest

from threadgauge import InputError, evaluate, limits
from threadgauge.bench.steps import steps_of
from threadgauge.inspection.planning import make_plan
from threadgauge.local.settings import Settings
from threadgauge.metrology.wires import recommend
from threadgauge.options import Options, parsed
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


def test_the_plan_and_the_bench_say_where_a_taper_is_measured(cli):
    shown = cli("plan", "save", "PIPE", "R1/2", "--at", "5", "--require", "pitch").out
    assert "taken 5 mm from the end face" in " ".join(shown.split())
    (step,) = steps_of(make_plan(parsed(Options, {"designation": "R1/2", "at": "5", "require": "pitch"}), Settings()))
    assert step.question.endswith("wires, 5 mm from the end face")


def test_the_standards_turns_do_not_stand_in_for_a_drawings_pitch_diameter(cli):
    drawn = ("--designation", "R1/2", "--supplier", "S", "--quantity", 1, "--limit", "pitch=19.760..19.830")
    assert "needs --at" in cli("lot", "open", "T1", *drawn).err
    with pytest.raises(InputError, match="--limit stand_off"):
        evaluate("R1/2", limit="pitch=19.760..19.830", values={"stand_off": "0.9"})
    own = ["pitch=19.760..19.830", "stand_off=-0.3..0.3"]
    assert evaluate("R1/2", limit=own, values={"stand_off": "0.9"}).verdict == "fail"


@pytest.mark.parametrize(
    ("command", "offered"),
    [
        (("limits", "1/2 NPT tap"), "1/2-14 NPT bolt"),
        (("limits", "Rc1/2 tap"), "R1/2"),
        (("gauges", "Rc1/2"), "R1/2"),
        (("gauges", "R1/2"), "Rc1/2"),
        (("gauges", "1/2 NPT bolt"), "1/2-14 NPT nut"),
    ],
)
def test_a_taper_tap_or_gauge_is_offered_as_a_taper(cli, command, offered):
    assert f'"{offered}" --limit' in " ".join(cli(*command).err.split())
    assert resolve(offered).taper


def test_special_threads_fit_by_their_drawings_limits(cli):
    pair = ("fit", "SPECIAL 20x2 55° nut", "SPECIAL 20x2 55° bolt")
    assert "--nut-limit pitch_diameter" in cli(*pair).err
    found = cli(*pair, "--nut-limit", "pitch=18.72..18.9", "--bolt-limit", "pitch=18.55..18.70", "--json").json
    assert found["clearances"] == {"pitch_diameter": {"min": 0.02, "max": 0.35}}


def test_stub_acme_and_mj_are_identified_beside_their_look_alikes():
    first, second, *_ = identify("0.995in", tpi=5, angle=29).candidates
    assert (first.designation, second.designation) == ("1-5 ACME", "1-5 STUB ACME")
    assert "21.844 mm against 19.812 mm" in second.tell_apart  # 0.86 and 0.78 in
    found = {each.designation: each for each in identify("5.9", "1").candidates}
    assert next(iter(found)) == "M6x1"
    assert "root radius" in found["MJ6x1"].tell_apart


@pytest.mark.parametrize(
    "text",
    [
        "1/2-10 ACME-2G double lead bolt",
        "1/2-10 ACME-2G 0.2 lead bolt",
        "1/2-10 ACME double lead screw",
        "Tr8x2 screw lead 8",
        "M10x1.5 bolt, twin thread",
        "M6x1 DU2 tap",
        "M10 6H+100 tap",
        "M10 6H -0.02 tap",
        "M10-6g TT",
        "1/4-20 UNC-2A set master",
        "Rp/R 1/2",
    ],
)
def test_no_part_is_judged_past_a_lead_an_amount_or_a_gauges_mark(text):
    with pytest.raises(InputError, match=r"What is meant by|is not a (tap class|tolerance class|thread designation)"):
        evaluate(text, major="1")


@pytest.mark.parametrize(
    "text", ["1/2-10 ACME lead screw", "Tr8x2 lead screw", "M10 6H tap 3 lead", "M8 nut lead free"]
)
def test_other_leads_ask_nothing(text):
    assert not resolve(text).open_question


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        ('M10 6H +.005" tap', "9.195..9.223"),  # ISO2 is 9.068 to 9.096
        ("M10 6H+0.005in tap", "9.195..9.223"),
        ("M10 6H+100um tap", "9.168..9.196"),
        ("Gewindebohrer M10 6H + 100 µm", "9.168..9.196"),
        ("1/4-20 +0.127 mm tap", "0.2225..0.223"),  # 0.005 in over the basic 0.2175
    ],
)
def test_an_oversize_keeps_its_unit(text, ends):
    assert span(resolve(text).pitch_diameter) == ends


def test_an_insert_tap_of_a_makers_class_takes_the_makers_limits():
    assert evaluate("EG M8 6HX tap", limit="pitch=8.84..8.87", pitch_diameter="8.88").verdict == "fail"
    with pytest.raises(InputError, match="--limit"):
        resolve("EG M8 6HX tap")


def test_a_coating_to_come_on_a_coated_part_is_asked_about():
    part = {"designation": "DIN 933 M10x40 8.8 verzinkt", "coating": "8..12um", "pitch_diameter": "8.840"}
    with pytest.raises(InputError, match="coated already"):
        evaluate(**part)
    assert [evaluate(**part, stage=stage).results[0].verdict for stage in ("before", "after")] == ["pass", "fail"]
