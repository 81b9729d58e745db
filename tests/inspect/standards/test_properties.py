"""What must hold for every standard size in every class."""

import math
from decimal import Decimal
from itertools import pairwise

import pytest

from threadgauge.errors import DesignationError
from threadgauge.standards import EDITIONS, Basis, Kind, Limit, Side, fit, gauges_for, identify, resolve
from threadgauge.standards.tables import table
from threadgauge.units import Unit

METRIC = [f"M{row['diameter']}x{row['pitch']}" for row in table("iso261_pitches")]
UNIFIED = [(f"{row['size']}-{row['tpi']}", row["series"].lstrip("0123456789")) for row in table("asme_b1_1_series")]
WHITWORTH = [f"{row['size']}-{row['tpi']} {row['series']}" for row in table("bs84_series")]
TRAPEZOIDAL = [f"Tr{row['diameter']}x{row['pitch']}" for row in table("iso2902_pitches")]
PIPE = [f"G{row['size']}" for row in table("iso228_1_sizes")]
MINIATURE = [f"S{row['diameter']}" for row in table("iso1501_sizes")][:10]


def defined(designations, **options):
    """The threads among these that their standard defines, each checked for sense."""
    threads = []
    for designation in designations:
        try:
            thread = resolve(designation, **options)
        except DesignationError:
            continue
        assert thread.designation == designation
        check(thread)
        threads.append(thread)
    return threads


def check(thread):
    ends = [[end for end in (limit.min, limit.max) if end is not None] for limit in thread.diameters.values()]
    assert thread.pitch_diameter.min < thread.pitch_diameter.max, thread
    assert all(0 < pair[0] <= pair[-1] for pair in ends), thread
    assert all(outer[0] > inner[0] and outer[-1] > inner[-1] for outer, inner in pairwise(ends)), thread
    profile = thread.profile
    assert 0 < profile.flank_to_crest <= profile.to_crest
    assert 0 < profile.flank_to_root <= profile.to_root
    sharp = float(profile.pitch) / 2 / math.tan(math.radians(profile.half_angle))
    assert max(profile.to_crest, profile.to_root) < sharp
    if thread.kind is Kind.BOLT:
        assert thread.pitch_diameter.max <= profile.pitch_diameter
        assert (thread.major_diameter.max or 0) <= profile.major
    if thread.kind is Kind.NUT:
        assert thread.pitch_diameter.min == profile.pitch_diameter or thread.tolerance_class[1] in "GA"
        assert thread.major_diameter.min >= profile.major


def widths(threads):
    return [thread.pitch_diameter.max - thread.pitch_diameter.min for thread in threads]


def rising(values):
    return all(first < second for first, second in pairwise(values))


@pytest.mark.parametrize("position", "efghGH")
def test_metric_grades_widen_from_one_deviation(position):
    crests = {3: "4", 5: "6", 7: "6", 9: "8"} if position.islower() else {}
    classes = [f"{grade}{position}{crests[grade] + position if grade in crests else ''}" for grade in range(3, 10)]
    for size in METRIC:
        threads = defined(f"{size}-{name}" for name in classes)
        assert bool(threads) == (float(size.split("x")[1]) >= {"e": 0.5, "f": 0.35}.get(position, 0))
        assert rising(widths(threads)), size
        material = {t.pitch_diameter.max if position.islower() else t.pitch_diameter.min for t in threads}
        assert len(material) <= 1
        assert {limit.basis for thread in threads for limit in thread.diameters.values()} <= {Basis.STANDARD}, size


def test_tap_classes_follow_one_another_above_basic():
    for size in METRIC:
        taps = defined(f"{size}-{name}" for name in ("ISO1", "ISO2", "ISO3", "7G tap"))
        assert taps[0].pitch_diameter.min > taps[0].profile.pitch_diameter
        assert all(lower.pitch_diameter.max == upper.pitch_diameter.min for lower, upper in pairwise(taps))
    for size, _ in UNIFIED:
        taps = defined(f"{size} {name}" for name in ("L1", "H1", "H2", "H3", "H4", "H5", "H6", "H7", "H8"))
        assert widths(taps) == [Decimal("0.0005")] * 9
        assert taps[1].pitch_diameter.min == resolve(f"{size}-3B").pitch_diameter.min


@pytest.mark.parametrize("edition", EDITIONS)
def test_unified_classes_narrow_and_editions_differ_in_the_last_digit(edition):
    for size, series in UNIFIED:
        for letter in "AB":
            threads = defined((f"{size} {series}-{number}{letter}" for number in "321"), edition=edition)
            loose = series in ("UNC", "UNF") and "#" not in size
            assert len(threads) == (3 if loose else 2)
            assert rising(widths(threads))
            for thread in threads:
                default = resolve(thread.designation).pitch_diameter
                assert abs(thread.pitch_diameter.min - default.min) <= Decimal("0.0003"), thread
                assert abs(thread.pitch_diameter.max - default.max) <= Decimal("0.0003"), thread


def test_unified_coarse_pitches_never_get_finer_as_the_size_grows():
    coarse = [Decimal(row["tpi"]) for row in table("asme_b1_1_series") if row["series"] == "UNC"]
    assert coarse == sorted(coarse, reverse=True)
    assert coarse[-10:-6] == [5, Decimal("4.5"), Decimal("4.5"), 4]  # 1 3/4, 2, 2 1/4 and 2 1/2 in ASME B1.1


def test_the_other_families_are_complete():
    for size, series in UNIFIED:
        assert len(defined(f"{size} UNJ{series[2:]}-3{letter}" for letter in "AB")) == 2
    for size in WHITWORTH:
        assert rising(widths(bolts := defined(f"{size} {name} bolt" for name in ("close", "medium", "free"))))
        assert widths(defined(f"{size} {name} nut" for name in ("close", "medium", "normal"))) == widths(bolts)
        assert len(bolts) == 3
    for size in TRAPEZOIDAL:
        for position in "ceH":
            threads = defined(f"{size}-{grade}{position}" for grade in "789")
            assert len(threads) == 3, size
            assert rising(widths(threads))
    for size in PIPE:
        close, wide, _ = widths(defined(f"{size} {name}" for name in ("A", "B", "nut")))
        assert wide == 2 * close
    counts = [len(defined(f"{size}-{name}" for name in ("5h3", "3G5", "3G6", "4H5", "4H6"))) for size in MINIATURE]
    assert counts == [3, 3, *[5] * 8]
    assert [len(defined(f"{size}-{name}" for size in METRIC)) for name in ("6az", "6AZ", "6AX")] == [21, 20, 20]


def test_every_size_mates_with_itself():
    inch = [f"{size} {form}{series[2:]}" for size, series in UNIFIED for form in ("UN", "UNJ")]
    for size in [*METRIC, *inch, *WHITWORTH, *TRAPEZOIDAL, *PIPE, *MINIATURE]:
        found = fit(size, size)
        assert found.allowed, found
        assert all(gap.least >= 0 for gap in found.clearances)


def test_go_and_no_go_gauges_lie_at_the_two_limits():
    for size in [*METRIC, *(f"{size} {series}" for size, series in UNIFIED)]:
        go_plug, no_go_plug, go_ring, no_go_ring = defined(gauge.designation for gauge in gauges_for(size).gauges)
        bolt, nut = resolve(size).pitch_diameter, resolve(size).mate.pitch_diameter
        assert [gauge.side for gauge in (go_plug, go_ring)] == [Side.EXTERNAL, Side.INTERNAL]
        assert go_plug.pitch_diameter.max < no_go_plug.pitch_diameter.min
        assert no_go_ring.pitch_diameter.max < go_ring.pitch_diameter.min
        assert no_go_plug.profile.to_crest < go_plug.profile.to_crest
        assert no_go_ring.profile.to_crest < go_ring.profile.to_crest
        if go_plug.unit is Unit.INCH:  # class X lies inside the product's limits, ISO's NO-GO outside
            assert (no_go_plug.pitch_diameter.max, no_go_ring.pitch_diameter.min) == (nut.max, bolt.min)
        else:
            assert (no_go_plug.pitch_diameter.min, no_go_ring.pitch_diameter.max) == (nut.max, bolt.min)


def test_a_bolt_in_the_middle_of_its_tolerance_is_identified():
    sizes = [*METRIC, *(f"{size} {series}" for size, series in UNIFIED), *WHITWORTH, *TRAPEZOIDAL, *PIPE, *MINIATURE]
    for size in sizes[::7]:
        bolt = resolve(size, kind=Kind.BOLT)
        major = (bolt.major_diameter.min + bolt.major_diameter.max) / 2
        found = identify(f"{major}{bolt.unit}", f"{bolt.profile.pitch}{bolt.unit}", angle=2 * bolt.profile.half_angle)
        assert size in [candidate.designation for candidate in found.candidates[:2] if candidate.matches]


def test_a_custom_limit_keeps_its_digits_whatever_was_asked_before():
    for written in ("8.9", "8.900", "8.90"):
        assert str(resolve("M10-6g", custom={"pitch_diameter": Limit(Decimal(written))}).pitch_diameter.min) == written
