"""Expected values are worked by hand from the limits of ISO 965-2 and ISO 2857 and the published formulae."""

import math
from decimal import Decimal as D

import pytest

from threadgauge import InputError, evaluate


def result(evaluation, name="pitch_diameter"):
    return next(result for result in evaluation.results if result.characteristic == name)


def amount(evaluation, name):
    return float(next(step.amount for step in result(evaluation).steps if step.name == name))


@pytest.mark.parametrize(
    ("reading", "verdict", "value"),
    [
        ("10.2497", "fail", "8.8619"),
        ("10.2498", "pass", "8.8620"),
        ("10.3817", "pass", "8.9940"),
        ("10.3818", "fail", "8.9941"),
    ],
)
def test_the_rounded_value_is_what_is_judged(reading, verdict, value):
    found = evaluate("M10-6g", over_wires=reading, wire="0.895")
    assert (found.verdict, result(found).value) == (verdict, D(value))


def test_a_direct_reading_is_judged_with_all_its_digits():
    assert evaluate("M10-6g", pitch_diameter="8.994").verdict == "pass"
    assert evaluate("M10-6g", pitch_diameter="8.99404").verdict == "fail"


@pytest.mark.parametrize(
    ("designation", "value", "side", "words"),
    [
        ("M10-6g", "9.004", "GO", "Oversize bolt, 0.010 mm beyond the GO limit: it will not assemble"),
        ("M10-6g", "8.850", "NO-GO", "Undersize bolt, 0.012 mm beyond the NO-GO limit: it will be loose and weak"),
        ("M10-6H nut", "9.020", "GO", "Undersize nut, 0.006 mm beyond the GO limit: it will not assemble"),
        ("M10-6H nut", "9.210", "NO-GO", "Oversize nut, 0.004 mm beyond the NO-GO limit: it will be loose"),
    ],
)
def test_a_failure_says_side_amount_and_meaning(designation, value, side, words):
    failed = result(evaluate(designation, pitch_diameter=value))
    assert failed.side == side
    assert words in failed.message


@pytest.mark.parametrize(
    ("designation", "options", "words"),
    [
        ("M10", {"pitch_diameter": 8.9}, "bolt or a nut"),
        ("M12-6az", {"pitch_diameter": 10.45}, "stage"),
        ("M10-6H", {"over_wires": 10.5, "wire": 0.895}, "tap or a bolt"),
        ("M10-6H", {"over_wires": 10.5, "wire": 0.895, "kind": "nut"}, "tap or a bolt"),
        ("M10-6G", {"pitch_diameter": 9.1}, "tap or a bolt"),
        ("M10-6H", {"major": 10.1}, "tap or a bolt"),
        ("M10-6g", {"centres": 9.4, "wire": 0.895}, "--over-wires"),
        ("M10-6g", {}, "Nothing was measured"),
        ("M10-6g", {"over_wires": 10.3}, "--wire"),
        ("M10-6g", {"over_wires": math.nan, "wire": 0.895}, "not a number"),
        ("M10-6g", {"over_wires": 0.001, "wire": 0.895}, "cannot seat"),
        ("M10-6g", {"pitch_diameter": -8.9}, "impossible"),
        ("M10-6g", {"pitch_diameter": "8.9 cm"}, "unknown unit"),
        ("M10-6g", {"over_wires": 10.3, "wire": 0.4}, "touch the root"),
        ("M10-6g", {"over_wires": 10.3, "wire": 0.7}, "lie below the crests.*0.7578 to 1.5155"),
        ("M10-6g", {"over_wires": 10.3, "wire": 1.6}, "ride on the crests"),
        ("M10-6g", {"pitch_diameter": 8.9, "flutes": 3}, "Only a tap"),
        ("M10-6g", {"pitch_diameter": 8.9, "uncertainty": -0.001}, "uncertainty cannot be"),
        ("M10-6g", {"over_wires": 10.3, "wire": 0.895, "wire_sizes": [1.1]}, "not of one set"),
        ("M6 ISO2", {"over_wires": 6.17, "wire": 0.62, "flutes": 3}, "--major"),
        ("M6 ISO2", {"over_wires": 6.17, "wire": 0.62, "flutes": 7}, "7 flutes"),
        ("M14 ISO2", {"flank_positions": [0, 4, 2]}, "out of order"),
        ("M14 ISO2", {"flank_positions": [0]}, "needs 2"),
        ("M14 ISO2", {"minor": 11.5}, "no limit"),
    ],
)
def test_a_question_or_a_refusal_instead_of_a_verdict(designation, options, words):
    with pytest.raises(InputError, match=words):
        evaluate(designation, **options)


def test_anvils_that_may_rest_on_the_crests_never_give_a_pass():
    # Over 0.76 mm wires an undersize bolt with a major of 9.96 reads 9.96, which converts to 8.977: inside the limits.
    with pytest.raises(InputError, match="rest on the crests"):
        evaluate("M10-6g", over_wires="9.960", wire="0.76")
    with pytest.raises(InputError, match="rest on the crests"):
        evaluate("M10-6g", over_wires="9.960", wire="0.76", major="9.960")
    assert evaluate("M10-6g", over_wires="9.960", wire="0.76", major="9.800").verdict == "pass"


@pytest.mark.parametrize(
    ("flanks", "verdict", "error", "span"),
    [
        ("0 2.005 3.995 6.000", "fail", "-0.010", "threads 2 to 3"),
        ("6.000 3.995 2.005 0", "fail", "-0.010", "threads 2 to 3"),
        ("0 2.004 4.008", "pass", "0.008", "threads 1 to 3"),
        ("0 30.015", "pass", "0.015", "threads 1 to 16"),
        ("0 30.0151", "fail", "0.0151", "threads 1 to 16"),
        ("0 2.009 30.014", "fail", "0.009", "threads 1 to 2"),
        ("0 1.75 3.5", "fail", "-0.5", "threads 1 to 3"),
    ],
)
def test_cumulative_pitch_holds_between_any_two_threads(flanks, verdict, error, span):
    found = result(evaluate("M14 ISO2", flank_positions=flanks.split()), "cumulative_pitch")
    assert (found.verdict, found.value, found.position) == (verdict, D(error), span)


@pytest.mark.parametrize(
    ("angles", "verdicts"),
    [
        (["30°20′", "29°40′"], ["pass", "pass", "pass"]),
        (["30:21", "29:50"], ["fail", "pass", "pass"]),
        ([30.25, 30.25], ["pass", "pass", "fail"]),
    ],
)
def test_each_half_angle_and_the_whole(angles, verdicts):
    assert [result.verdict for result in evaluate("M14 ISO2", half_angles=angles).results] == verdicts


def test_a_tap_that_fails_its_class_is_told_the_one_it_meets():
    found = evaluate("M14 ISO2", pitch_diameter="12.800")
    assert found.verdict == "fail"
    assert any("ISO3" in warning for warning in found.warnings)


def test_the_go_side_is_judged_on_the_virtual_diameter():
    for error in ({"pitch_error": "0.010"}, {"flank_positions": [0, 1.504, 3.010]}):
        found = evaluate("M10-6g", pitch_diameter="8.985", **error)
        assert (found.verdict, result(found).verdict) == ("fail", "pass")
        assert result(found, "virtual_pitch_diameter").value == D("9.0023")
    nut = evaluate("M10-6H", kind="nut", pitch_diameter="9.040", half_angles=[30.5, 29.5])
    assert result(nut, "virtual_pitch_diameter").value == D("9.0236")  # 10.9 µm × 1.5 × 1°
    assert nut.verdict == "fail"


def test_form_errors_cannot_lift_an_undersize_bolt_or_stand_alone():
    assert evaluate("M10-6g", pitch_diameter="8.855", pitch_error="0.010").verdict == "fail"
    assert evaluate("M10-6g", major="9.9", pitch_error="0.2").verdict == "incomplete"


@pytest.mark.parametrize(
    ("method", "factor"), [({"one_wire": True}, 2), ({"flutes": 3}, 3), ({"flutes": 5}, 2.236068), ({"flutes": 4}, 1)]
)
def test_one_wire_methods(method, factor):
    # Over three 0.62 mm wires, 6.345493 is a pitch diameter of 5.350.
    reading = (6.345493 + (factor - 1) * 6.06) / factor
    found = evaluate("M6 ISO2", over_wires=f"{reading:.7f}", wire="0.62", major="6.060", **method)
    assert result(found).value == D("5.3500")


def test_internal_thread_from_ball_centres():
    assert result(evaluate("M36-6H", centres="31.898847", wire="2.4822")).value == D("33.4020")


def test_inch_wires_and_readings_on_a_metric_thread():
    # 10.3 − 3 × 0.889 + 0.866025 × 1.5 = 8.93204
    found = evaluate("M10-6g", over_wires="0,405512 in", wire="0.035in", method="simple")
    assert result(found).value == D("8.9320")


def test_each_correction_is_its_own_line_and_they_add_up():
    found = evaluate(
        "M10-6g",
        over_wires="10.312",
        wire="0.895",
        wire_sizes=["0.896", "0.895", "0.895"],
        master=["10.000", "10.002"],
        part_temperature=30,
        instrument_temperature=22,
        part_material="brass",
        force_correction="1.1um",
    )
    assert amount(found, "zero") == -0.002
    assert amount(found, "temperature") == pytest.approx(10.31 * (11.5e-6 * 2 - 19e-6 * 10), abs=1e-6)
    assert amount(found, "wire calibration") == pytest.approx(-3 * 0.0005)
    assert amount(found, "lead angle") == pytest.approx(-0.0018, abs=2e-5)
    assert amount(found, "force") == 0.0011
    assert abs(sum(step.amount for step in result(found).steps) - result(found).value) <= D("0.000053")


@pytest.mark.parametrize(
    ("designation", "reading", "wire", "force", "micrometres"),
    [("M10-6g", 10.6, 1, 1, 1.83), ("M64-6g", 65.1, 3.464, 1.5, 1.58), ("M10-6g", 10.3, 0.895, 7.5, 7.27)],
)
def test_force_correction(designation, reading, wire, force, micrometres):
    found = evaluate(designation, over_wires=reading, wire=wire, force=force)
    assert 1000 * amount(found, "force") == pytest.approx(micrometres, abs=0.006)


def test_force_is_subtracted_inside_and_off_by_default():
    assert amount(evaluate("M36-6H", centres=32, wire=2.4822, force=1), "force") < 0
    assert "force" not in [step.name for step in result(evaluate("M10-6g", over_wires=10.3, wire=0.895)).steps]


def test_every_position_must_conform_and_repeats_are_averaged():
    found = evaluate("M10-6g", pitch_diameter=["8.900@A", "8.904@A", "8.910@A/90", "8.860@B"])
    assert [(r.position, r.value, r.verdict) for r in found.results] == [
        ("A", D("8.902"), "pass"),
        ("A/90", D("8.910"), "pass"),
        ("B", D("8.860"), "fail"),
    ]
    assert (found.taper, found.out_of_roundness, result(found).repeatability) == (D("0.046"), D("0.008"), D("0.0028"))


def test_unnamed_readings_are_never_averaged_into_a_pass():
    assert evaluate("M10-6g", pitch_diameter=["8.850", "9.000"]).verdict == "fail"


@pytest.mark.parametrize(
    ("findings", "verdict"),
    [
        ({"go": "enters", "no_go": "stops", "visual": "good"}, "pass"),
        ({"go": "stops"}, "fail"),
        ({"no_go": "enters"}, "fail"),
        ({"visual": "defect"}, "fail"),
    ],
)
def test_attributes_can_fail_a_part(findings, verdict):
    assert evaluate("M10-6g", pitch_diameter="8.900", **findings).verdict == verdict


def test_a_verdict_names_what_it_covers():
    assert "does not prove that a GO ring fits" in evaluate("M10-6g", pitch_diameter="8.900").covers
    assert evaluate("M10-6g", pitch_diameter="8.900", go="enters").covers == "Covers pitch diameter, GO gauge."


def test_a_caliper_cannot_judge_a_tap():
    coarse, fine = (evaluate("M14 ISO2", pitch_diameter=value).warnings for value in ("12.77", "12.770"))
    assert [warning.split()[1] for warning in coarse] == ["resolution", "uncertainty"]
    assert fine == ()


def test_the_edition_is_named_when_it_decides():
    # 1-8 UNC-2A has a least pitch diameter of 0.9100 in 1989 and 0.9101 in 2019.
    on_the_edge, inside = (evaluate("1-8 UNC-2A", pitch_diameter=value) for value in ("0.9100", "0.9130"))
    assert on_the_edge.verdict == "pass"
    assert any("asme-2019" in warning and "FAIL" in warning for warning in on_the_edge.warnings)
    assert not inside.warnings


def test_stage_custom_limits_and_wear():
    assert evaluate("M12-6az", pitch_diameter="10.700", stage="before").verdict == "fail"
    assert evaluate("M12-6az", pitch_diameter="10.700", stage="after").verdict == "pass"
    custom = evaluate("M10-6g", pitch_diameter="8.870", limit="pitch_diameter=8.88..8.99")
    assert (custom.verdict, result(custom).basis) == ("fail", "custom")
    # ISO 1502: the M10-6H GO plug is 9.0325 to 9.0435 new, and worn at 9.0205.
    assert evaluate("M10-6H GO plug", pitch_diameter="9.025").verdict == "fail"
    assert evaluate("M10-6H GO plug", pitch_diameter="9.025", worn=True).verdict == "pass"


def test_a_misspelt_option_is_not_ignored():
    with pytest.raises(TypeError, match="pitch_diameter"):
        evaluate("M10-6g", major=9.9, pitch_diametre=8.0)
