from datetime import timedelta
from decimal import Decimal

import pytest

from threadgauge import InputError
from threadgauge.bench.guide import Guide
from threadgauge.inspection.planning import make_plan
from threadgauge.local import clock
from threadgauge.local.settings import Settings
from threadgauge.local.sources import Tool
from threadgauge.metrology.readings import Reading
from threadgauge.units import Unit


def guide(designation, **options):
    return Guide(make_plan(designation, options, Settings()))


def sent(value, at=None):
    return Reading(Decimal(value), Unit.MM, raw=value, at=at)


@pytest.mark.parametrize(
    ("designation", "reading", "cause"),
    [
        ("M10-6g", "0.000", "anvils closed"),
        ("M10-6g", "-0.002", "anvils closed"),
        ("M10-6g", "0.4061", "wrong unit"),
        ("M10-6g", "10.083", "wire drop"),  # halfway between a good reading and the major diameter
        ("M10-6g", "12.4", "right part"),
        ("M120x6-6g", "20.4565", "first digit"),
    ],
)
def test_a_far_reading_is_held_with_its_likely_cause(designation, reading, cause):
    part = guide(designation, require="pitch")
    part.offer(sent(reading), Tool.RIG)
    assert cause in part.held.why
    assert part.next == 0


def test_each_tool_feeds_its_own_characteristic_in_any_order():
    part = guide("M10-6g")
    part.offer(sent("10.300"), Tool.RIG)
    with pytest.raises(InputError, match="Not used"):
        part.offer(sent("8.900"), Tool.THREAD_MICROMETER)
    part.offer(sent("9.85"), Tool.CALIPER)
    measured = part.measurements()
    assert (measured.over_wires[0].value, measured.major[0].value, part.next) == (
        Decimal("10.3"),
        Decimal("9.85"),
        None,
    )


def test_a_button_pressed_twice_is_not_the_next_part():
    part, moment = guide("M10-6g", require="pitch"), clock.now()
    part.offer(sent("10.300", moment), Tool.RIG)
    part.start_again()
    part.offer(sent("10.300", moment + timedelta(seconds=0.2)), Tool.RIG)
    assert "twice" in part.held.why
    part.offer(sent("10.300", moment + timedelta(seconds=5)), Tool.RIG)
    assert (part.held, part.next) == (None, None)


def test_a_v_anvil_expects_what_follows_from_the_measured_major():
    part = guide("M6 ISO2", flutes=3, wire="0.62")
    part.offer(sent("6.060"), Tool.RIG)
    # The least pitch diameter, 5.385, reads 6.3805 over three wires, and (6.3805 + 2 × 6.060) / 3 in the V-anvil.
    assert part.expected(1).min == Decimal("6.1668")


def test_flanks_and_angles_are_taken_one_by_one():
    part = guide("M14 ISO2", require="cumulative_pitch flank_angle", flanks=3)
    for text in ("0", "2.001", "6.000"):
        part.type(text)
    assert "not one pitch" in part.held.why
    part.type("4.002")
    part.type("30:10 29,9")
    assert [flank.value for flank in part.measurements().flank_positions] == [0, Decimal("2.001"), Decimal("4.002")]
    assert part.measurements().half_angles == (Decimal("30.1666666667"), Decimal("29.9"))
