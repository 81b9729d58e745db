"""What cannot be true never passes, and no real part is refused."""

import random
from decimal import Decimal

import pytest

import threadgauge
from threadgauge.metrology.judge import Judge
from threadgauge.metrology.plausibility import doubt, evident_slip
from threadgauge.metrology.readings import Reading, source_of
from threadgauge.standards import Name, resolve
from threadgauge.units import Unit, convert


def said(evaluation):
    return " ".join([*(result.message for result in evaluation.results), *evaluation.warnings])


def own(limit, *values, **more):
    name = limit.partition("=")[0]
    return {"pitch_diameter": "8.93", "limit": limit, "values": [f"{name}={value}" for value in values], **more}


UNTRUE = [
    ("M10-ISO2", {"pitch_diameter": "9.08", "major": "100.7"}, "it is 10.07?"),
    ("M10-6g", {"pitch_diameter": "8.93", "minor": "0.3213"}, "Is it in inches?"),
    ("M10-6H", {"kind": "nut", "minor": "8.5", "major": "100.5"}, "it is 10.05?"),
    ("1/4-20 UNC-2A", {"pitch_diameter": "0.215", "minor": "0.24"}, "minor diameter of 0.24"),
    ("1/4-20 UNC-2A", {"go": "enters", "minor": "4.8"}, "Is it in millimetres?"),
    ("M10-5g", {"pitch_diameter": "8.95", "major": "10.4"}, "major diameter of 10.4"),
    ("M10-5g", {"pitch_diameter": "8.95", "major": "10.0"}, "major diameter of 10.0"),  # position g ends at 9.968
    ("M10-6g", {"pitch_diameter": "8.93", "major": "8.9", "limit": "major=8.8..10"}, "swapped"),
    ("M10-6g", {"pitch_diameter": ["8.80@A", "9.05@A"], "uncertainty": "0.004", "rule": "guard-band"}, "contradict"),
    ("M10-6g", {"pitch_diameter": ["8.80@A", "9.05@A"]}, "8.80"),
    ("M10-6g", {"pitch_diameter": ["8.84@A", "8.93@A"]}, "contradict"),
    ("M10-6g", {"over_wires": ["10.23@A", "10.39@A"], "wire": "0.895"}, "contradict"),
    ("M10-6g", own("collar=23±0.1", "23.2@A", "22.8@A"), "contradict"),
    ("M10-6g", own("hardness=32..39 HRC", "30@A", "41@A"), "contradict"),
    ("M10-6g", own("runout=..0.05", "-0.2"), "below 0"),
    ("M10-6g", own("runout=..0.05", "-0.02@A", "0.04@A"), "sign"),
    ("M10-6g", own("reach=..40", "-39"), "sign"),
    ("M10-6g", own("reach=..40", "1.55"), "inches"),
    ("M10-6g", own("reach=39..", "398"), "39.8"),
    ("M10-6g", own("load=..1200N", "1,300"), "may be 1300"),
    ("M10-6g", own("load=..1200N", "-5"), "sign"),
]


@pytest.mark.parametrize(("designation", "options", "slip"), UNTRUE)
def test_it_is_inconclusive_with_the_likely_slip(designation, options, slip):
    evaluation = threadgauge.evaluate(designation, **options)
    assert evaluation.verdict == "inconclusive"
    assert slip in said(evaluation)
    first = Judge(evaluation.thread, evaluation.setup, kind_stated=True, rules=1).evaluate(evaluation.measurements)
    assert first.verdict == "pass"


@pytest.mark.parametrize(
    ("designation", "options"),
    [
        ("M10-5g", {"pitch_diameter": "8.95", "major": "9.968", "minor": "7.9"}),
        ("M10-6H", {"kind": "nut", "minor": "8.5", "major": "10.4"}),
        ("M10-6g", {"pitch_diameter": ["8.860@A", "8.868@A"]}),
        ("M10-6g", {"pitch_diameter": ["8.87@A", "8.98@B"]}),
        ("M10-6g", own("runout=..0.05", "0")),
        ("M10-6g", own("chamfer=..2", "0.1")),
        ("M10-6g", own("offset=-0.1..0.1", "-0.08")),
        ("M10-6g", own("load=..1200N", "1.3")),
        ("M10-6g", own("load=1200N..", "5000")),
        ("M10-6g", own("reach=0..40", "1.55")),
    ],
)
def test_a_real_part_passes(designation, options):
    assert threadgauge.evaluate(designation, **options).verdict == "pass"


@pytest.mark.parametrize("options", [{"pitch_diameter": "89.3"}, {"pitch_diameter": "8.85", "minor": "81.0"}])
def test_a_fail_stays_one_and_names_the_slip(options):
    evaluation = threadgauge.evaluate("M10-6g", **options)
    assert evaluation.verdict == "fail"
    assert "decimal mark" in said(evaluation)


def test_no_slip_of_any_diameter_passes():
    chance = random.Random(15)
    for designation in ("M3-6g", "M10-5g", "M24x2-6H", "M10-ISO2", "1/4-20 UNC-2A", "1-8 UNC-2B", "Tr20x4-7e"):
        thread = resolve(designation)
        good = (thread.pitch_diameter.min + thread.pitch_diameter.max) / 2
        for source in ("major", "minor"):
            factor = Decimal(chance.choice(["10", "100", "0.1", "25.4", "0.03937"]))
            slipped = round(getattr(thread.profile, source) * factor, 4)
            found = threadgauge.evaluate(designation, kind=thread.kind, pitch_diameter=good, **{source: slipped})
            assert found.verdict != "pass", (designation, source, slipped)


@pytest.mark.parametrize(
    ("source", "value", "evident"),
    [
        ("over_wires", "10312", True),
        ("over_wires", "0.4060", True),
        ("over_wires", "10.1", False),
        ("major", "98.5", True),
        ("major", "11.85", False),  # an M12 in the box
        ("collar", "230", True),
        ("collar", "26", False),
        ("runout", "0.5", False),
    ],
)
def test_an_evident_slip_is_told_from_a_wrong_part(source, value, evident):
    thread = threadgauge.limits("M10-6g", limit=["collar=23±0.1", "runout=..0.05"])
    assert bool(evident_slip(thread, source, Reading(Decimal(value), Unit.MM))) == evident


@pytest.mark.parametrize(
    "file",
    ["limits_sources", "limits_published", "limits_more", "gauges_published", "gauges_more", "products_published"],
)
def test_no_published_limit_is_doubted(shared_rows, file):
    doubted, tried, threads = [], 0, {}
    for row in shared_rows(f"checks/{file}.csv"):
        gauge = row.get("gauge", "").replace("no_go", "NO-GO").replace("_", " ")
        asked = f"{row['designation']} {gauge}".strip(), row.get("edition") or None
        if asked not in threads:
            threads[asked] = resolve(asked[0], edition=asked[1])
        thread, name = threads[asked], Name(row["feature"])
        for end in filter(None, (row["min"], row["max"], row.get("worn"))):
            tried += 1
            reading = Reading(Decimal(end), Unit(row["unit"]))
            value = convert(reading.value, reading.unit, thread.unit)
            if found := doubt(thread, name, value) or evident_slip(thread, source_of(name), reading):
                doubted.append(f"{asked[0]}: {found}")
    assert tried > 200
    assert not doubted, "\n".join([str(len(doubted)), *doubted[:25]])
