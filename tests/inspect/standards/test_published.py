"""Every printed and published row, against limits that come from the rules and the standards' tables."""

import csv
from decimal import Decimal
from pathlib import Path

import pytest

from threadgauge.standards import Stage, characteristics_of, gauges_for, resolve
from threadgauge.units import Unit, convert

DATA = Path(__file__).parents[2] / "data"


@pytest.fixture(scope="module")
def source_rows():
    with (DATA / "limits_sources.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def misses(rows, edition=None):
    found = []
    for row in rows:
        thread = resolve(row["designation"], edition=edition or row["edition"] or None)
        for end in ("min", "max"):
            value = getattr(getattr(thread, row["feature"]), end)
            if row[end] and (
                value is None
                or abs(convert(value, thread.unit, Unit(row["unit"])) - Decimal(row[end])) > Decimal(row["tolerance"])
            ):
                found.append((row["designation"], row["feature"], end, row[end], value))
    return found


def test_the_limits_printed_in_the_standards_and_the_handbook_hold(source_rows):
    assert len(source_rows) == 1179
    assert misses(source_rows) == []


def test_the_unified_rows_hold_under_iso_5864_too(source_rows):
    unified = [row for row in source_rows if " UN" in row["designation"]]
    assert len(unified) == 740
    assert misses(unified, "iso-5864") == []


def test_the_limits_of_published_charts_hold(shared_rows):
    rows = shared_rows("checks/limits_published.csv")
    assert len(rows) > 4900
    assert misses(rows) == []


@pytest.mark.parametrize("file", ["gauges_published", "gauges_more"])
def test_published_gauge_sizes_hold(shared_rows, file):
    rows = shared_rows(f"checks/{file}.csv")
    assert len(rows) > 150
    for row in rows:
        found = gauges_for(row["designation"], edition=row["edition"] or None)
        (gauge,) = (gauge for gauge in (*found.gauges, *found.ring_plugs) if gauge.name == row["gauge"])
        (size,) = (size for size in gauge.sizes if size.characteristic == row["feature"])
        expected = [Decimal(row[end]) if row[end] else None for end in ("min", "max", "worn")]
        assert (found.unit, size.min, size.max, size.worn) == (row["unit"], *expected), row
        as_a_part = characteristics_of(resolve(gauge.designation, edition=row["edition"] or None))[row["feature"]]
        assert (as_a_part.limit.min, as_a_part.limit.max) == (size.min, size.max), row


def test_iso_965_4_root_radius_engagement_and_stress_diameter(shared_rows):
    stress = shared_rows("sources/tables/iso965-4_tableA1_stress_minor.csv")
    for row, annex in zip(shared_rows("sources/tables/iso965-4_table2_limits.csv"), stress, strict=True):
        assert dict(resolve(f"{row['thread']}-6az", stage=Stage.BEFORE).details) == {
            "Engagement": f"N, over {row['engagement_over_mm']} up to {row['engagement_up_to_incl_mm']} mm",
            "Root radius": f"at least {row['root_radius_min_mm']} mm",
            "Stress minor diameter": f"{annex['d3_mm']} mm, for the stress area only",
        }


def test_iso_965_5_deviations(shared_rows):
    pitches = {resolve(f"M{size}").profile.pitch: size for size in (10, 12, 16, 20, 24, 30, 36, 42, 48, 56, 64)}
    for row in shared_rows("standards/tables/iso965_4_5_galvanized_deviations.csv"):
        size = pitches[Decimal(row["pitch_mm"])]
        major = resolve(f"M{size}x{row['pitch_mm']}-6{row['position']}").major_diameter
        assert ((major.max or major.min) - size) * 1000 == int(row["deviation_um"])


def test_unj_root_radius(shared_rows):
    for row in shared_rows("standards/tables/unj_root_radius.csv"):
        details = dict(resolve(f"0.7-{row['tpi']} UNJS-3A").details)
        assert details["Root radius"] == f"{row['radius_min_in']} to {row['radius_max_in']} in"


def test_the_limits_of_the_further_families_hold(shared_rows):
    rows = shared_rows("checks/limits_more.csv")
    assert len(rows) > 440
    assert misses(rows) == []
