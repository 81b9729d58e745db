"""Lengths, numbers, units and times in cells and headings."""

import time
from datetime import UTC, datetime
from decimal import Decimal

import pytest

from threadgauge.errors import InputError
from threadgauge.inspection.columns import IMPORT_COLUMNS
from threadgauge.tables import DateOrder, DecimalMark, Table, TableOptions


@pytest.fixture
def column(tmp_path):
    """Read cells under one heading, giving each one's value or the message of its problem."""

    def read(heading, *cells, **options):
        path = tmp_path / "cells.tsv"
        path.write_text("\n".join([f"{heading}\tpart", *(f"{cell}\tA" for cell in cells)]), encoding="utf-8")
        table = Table(path, IMPORT_COLUMNS, TableOptions(**options))
        name = next(name for name in table.matched if name != "unit")
        return [row.problems[0].message if row.problems else row.values.get(name) for row in table.rows()]

    return read


@pytest.mark.parametrize(
    ("heading", "cell", "digits", "unit"),
    [
        ("wire", "0.8950", "0.8950", None),
        ("wire", ",895", "0.895", None),
        ("wire", "8.95E-01", "0.895", None),
        ("zero", "−0,002", "-0.002", None),
        ("wire", "0,035 in", "0.035", "in"),
        ("wire", '.035"', "0.035", "in"),
        ("Wire (mm)", "1,100", "1.100", "mm"),
        ("Wire (mm)", "0.035in", "0.035", "in"),
        ("Wire [inch]", "0.035", "0.035", "in"),
        ("Wire (in)", "0.035", "0.035", "in"),
        ("wire_in", "0.035", "0.035", "in"),
        ("Draht in mm", "0,895", "0.895", "mm"),
        ("Ø pige (en mm)", "0,895", "0.895", "mm"),
        ("Wire / µm", "895", "0.895", "mm"),
        ("Wire (um)", "1,100.5", "1.1005", "mm"),
        ("Wire (um)", "1.100,5", "1.1005", "mm"),
        ("Wire (um)", "1\u202f100", "1.100", "mm"),
        ("wire\tunit", "0.035\tin", "0.035", "in"),
        ("Uncertainty (µm)\tEinheit", "4\tmm", "0.004", "mm"),
    ],
)
def test_lengths_keep_their_digits_and_unit(column, heading, cell, digits, unit):
    ((value, found),) = column(heading, cell)
    assert (str(value), found) == (digits, unit)


def test_a_row_of_units_below_the_headings(tmp_path):
    path = tmp_path / "units.csv"
    path.write_text("part;wire;force\n;[µm];N\nA;895;1,5\n", encoding="utf-8")
    (row,) = Table(path, IMPORT_COLUMNS).rows()
    assert (row.number, row.values) == (3, {"part": "A", "wire": (Decimal("0.895"), "mm"), "force": Decimal("1.5")})
    path.write_text("part;wire\n;cm\nA;0,1\n", encoding="utf-8")
    with pytest.raises(InputError, match="'wire' is in 'cm'"):
        Table(path, IMPORT_COLUMNS)


@pytest.mark.parametrize(
    "heading",
    [
        *("Major (cm)", "major_thou", "Major (0.001 in)", "Major [1/100 mm]", "Major (N)", "Force (lbf)"),
        *("Part temperature (°F)", "part_temperature_F", "Half angles (rad)", "Flutes (mm)", "Date (mm)"),
    ],
)
def test_a_column_in_the_wrong_unit_is_refused(column, heading):
    with pytest.raises(InputError, match=r"must be .* --map"):
        column(heading, "1")


def test_a_mapped_column_is_held_to_its_unit_too(column):
    with pytest.raises(InputError, match="is in 'mils'"):
        column("Reading [mils] avg", "1", map=("Reading [mils] avg=major",))


@pytest.mark.parametrize(
    ("heading", "cell", "message"),
    [
        *[
            ("major", cell, "not a number")
            for cell in ("NaN", "inf", "n/a", "about 9.9", "９.９", "9.9.1", "9 9", "<9")
        ],
        ("major", "9.9 9.8", "not a number"),
        ("major", "9.9 cm", "unknown unit"),
        ("force", "2 lbf", "Give force in N"),
        ("part_temperature", "68 °F", "in °C"),
        ("flank_positions", "0;;3", "has a gap"),
        ("flank_positions", "0,1,5,3", "not a number"),
        ("major\tunit", "9.9\tpcs", "--map 'unit='"),
        ("Major (mm)\tunit", "0.39\tin", "says otherwise"),
        ("date", "46085", "Format the column as dates"),
        ("date", "31.02.2026", "not a date"),
        ("date", "14:30", "not a date"),
        ("date", "2026-03-04 10.30", "not a date"),
        ("date", "2026-03-04 10:30 CET", "not a date"),
        ("date", "2026-03-04 13:30 am", "not a date"),
        ("date", "4 jui 2026", "not a date"),
        ("date", "1900-01-01", "year 1900"),
    ],
)
def test_a_bad_cell_is_a_problem(column, heading, cell, message):
    (found,) = column(heading, cell)
    assert message in found


def test_numbers_lists_and_dashes(column):
    assert column("Part temperature [°C]", "20,5", "21 °C", "0", "-", "") == [Decimal("20.5"), 21, 0, None, None]
    bare = ((0, None), (Decimal("1.5"), None), (3, None))
    assert column("flank_positions", "0 1.5 3", "0; 1,5; 3", "0, 1.5, 3", "0,1.5,3") == [bare] * 4
    assert column("flank_positions", "1 2 in", "1in 2in", "–") == [((1, "in"), (2, "in"))] * 2
    assert column("Half angles (°)", "29,75 30", "29°45′ 30°", "29° 45'; 30") == [(Decimal("29.75"), 30)] * 3


def test_only_micrometres_can_have_a_mark_for_thousands(column):
    with pytest.raises(InputError, match=r"Row 2, column 'PD \(µm\)': 8,994 .* --decimal point or --decimal comma"):
        column("PD (µm)", "8,994")
    assert column("PD (µm)", "8,994", decimal=DecimalMark.POINT) == [(Decimal("8.994"), "mm")]
    assert column("PD (µm)", "8,994", decimal=DecimalMark.COMMA) == [(Decimal("0.008994"), "mm")]
    assert column("PD (µm)", "8.994", "950,5")[0] == (Decimal("8.994"), "mm")
    assert "--decimal" in column("PD", "8,994", decimal=DecimalMark.POINT)[0]


@pytest.mark.parametrize(
    "cell",
    [
        *("2026-03-24T14:30:00Z", "2026-03-24 14:30", "2026-03-24T15:30+01:00", "2026-03-24 09:30:00 -0500"),
        *("2026/3/24 14:30:00", "20260324T143000Z", "24.03.2026 14:30 Uhr", "24.3.26, 14:30", "24/03/2026 à 14h30"),
        *("3/24/2026 2:30 PM", "03/24/26 02:30:00 p.m.", "24-03-2026 14:30:00,000", "24-Mar-26 14:30:00"),
        *("March 24th, 2026 at 2:30pm", "24. März 2026 14:30", "mardi 24 mars 2026 14:30"),
        "Tue, 24 Mar 2026 15:30:00 GMT+1",
    ],
)
def test_spellings_of_one_moment(column, cell):
    (moment,) = column("Date (UTC)", cell)
    assert moment == datetime(2026, 3, 24, 14, 30, tzinfo=UTC)
    assert moment.tzinfo is UTC


def test_midnight_and_noon(column):
    moments = column("Date (UTC)", "3/24/2026 12:05 AM", "3/24/2026 12:05 PM", "1er août 2026")
    assert [moment.hour for moment in moments] == [0, 12, 0]


def test_day_or_month_first(column):
    def first(*cells, **options):
        return f"{column('Date (UTC)', *cells, **options)[0]:%d %m}"

    assert first("03/04/2026", "", "05/04/2026", "13/04/2026 10:00") == "03 04"
    assert first("03/04/2026", "04/13/2026") == "04 03"
    assert first("03.04.2026") == "03 04"
    assert first("04/04/2026") == "04 04"
    assert first("03/04/2026", date_order=DateOrder.MDY) == "04 03"
    assert first("03-04-26", date_order=DateOrder.DMY) == "03 04"
    for cells in (["04/04/2026", "03/04/2026", "2026-04-13"], ["2026-04-13", "26-03-04"]):
        with pytest.raises(InputError, match=r"Row 3, column 'date'.*--date-order dmy.*--date-order mdy"):
            column("date", *cells)
    assert "other dates in the column" in column("date", "13/04/2026", "04/14/2026")[1]
    assert "--date-order says" in column("date", "13/04/2026", date_order=DateOrder.MDY)[0]


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="Windows cannot change a process's time zone")
def test_a_time_without_a_zone_is_local_with_its_own_daylight_saving(column, monkeypatch):
    try:
        with monkeypatch.context() as patch:
            patch.setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3")
            time.tzset()
            moments = column("date", "2026-01-15 12:00", "15.07.2026 12:00:00", "2026-07-15T12:00Z")
    finally:
        time.tzset()
    assert [moment.hour for moment in moments] == [11, 10, 12]
