"""The studies of a series: which of its values go into the statistics, and in which groups."""

from decimal import Decimal
from typing import Any

import msgspec
from msgspec import Struct
from msgspec.structs import asdict, replace

from threadgauge.errors import InputError
from threadgauge.local import clock
from threadgauge.quality.capability import Capability, capability
from threadgauge.quality.charts import ControlCharts, control_charts, subgroup_sizes
from threadgauge.quality.gauge_rr import GaugeRR, StudyMethod, Trial, gauge_rr
from threadgauge.quality.histogram import Histogram, histogram
from threadgauge.quality.type1 import Type1Study, type1_study
from threadgauge.quality.wear import Wear, wear
from threadgauge.studies.series import Series
from threadgauge.studies.subgroups import grouped

_NAMES = {Capability: "capability", ControlCharts: "chart", GaugeRR: "grr", Type1Study: "type1", Wear: "wear"}


class Study(Struct, frozen=True):
    series: Series
    result: Capability | ControlCharts | GaugeRR | Type1Study | Wear
    histogram: Histogram | None = None
    tolerance: Decimal | None = None  # that a gauge was held to


def of_capability(series: Series, subgroup: int | None = None, baseline: int | None = None) -> Study:
    """`baseline` keeps only that many first subgroups, or values. By default it is a table's first phase, or all."""
    limit = series.subject.limit
    if not limit:
        raise InputError("Capability needs a limit. Give --lower, --upper or both, or the thread with --designation.")
    series, size, first = grouped(series, subgroup, baseline)
    total = len(series.points)
    sizes = subgroup_sizes(total, size)
    if first is not None and first != len(sizes):
        if not 0 < first < len(sizes):
            raise InputError(f"There are no {first} first points to take. Give --baseline 2 to {len(sizes)}.")
        size = sizes[:first]
        series = replace(series, points=series.points[: sum(size)])
        series = series.noting(f"Only the first {sum(size)} of {total} values are used (--baseline).")
    found = capability(series.values, limit.min, limit.max, size)
    return Study(series, found, histogram(series.values, limit.min, limit.max))


def of_charts(series: Series, subgroup: int | None = None, baseline: int | None = None) -> Study:
    """`baseline` sets the control limits from that many first points. By default it is as for capability."""
    series, size, first = grouped(series, subgroup, baseline)
    return Study(series, control_charts(series.values, size, first))


def of_gauge_rr(
    series: Series, method: StudyMethod = StudyMethod.ANOVA, tolerance: str = "", pool_above: float = 0.25
) -> Study:
    """Each point's operator is its appraiser."""
    if unnamed := next((point for point in series.points if not point.part), None):
        raise InputError(f"A gauge R&R study needs every part's name, and {unnamed.origin} has none. Name the parts.")
    lots = len({point.lot for point in series.points})
    trials = [Trial(f"{p.lot} {p.part}".strip() if lots > 1 else p.part, p.operator, p.value) for p in series.points]
    width = tolerance_of(series, tolerance)
    return Study(series, gauge_rr(trials, method, width, pool_above), tolerance=width)


def of_type1(series: Series, reference: str, tolerance: str = "", resolution: str = "") -> Study:
    _one_part(series, "A type-1 study is of one master")
    subject, width = series.subject, tolerance_of(series, tolerance)
    if width is None:
        raise InputError("A type-1 study needs the tolerance that the gauge is to check. Give it with --tolerance.")
    step = subject.length(resolution, "The resolution") if resolution else None
    found = type1_study(series.values, subject.length(reference, "The reference value"), width, step)
    if found.resolution is None:
        series = series.noting("The resolution was not checked against the tolerance. Give it with --resolution.")
    return Study(series, found, tolerance=width)


def of_wear(series: Series) -> Study:
    _one_part(series, "Wear is that of one tap or gauge")
    if undated := next((point for point in series.points if not point.at), None):
        raise InputError(f"Wear needs the date of each inspection, and {undated.origin} has none. Add measured_at.")
    limit = series.subject.limit
    dated = [(point.at.astimezone(), point.value) for point in series.points if point.at]
    if (lots := len({point.lot for point in series.points})) > 1:
        series = series.noting(f"The inspections stand in {lots} lots. Check that all are of the same tool.")
    if not series.points[0].part:
        series = series.noting("The inspections name no part. They are taken to be of one tool.")
    found = wear(dated, limit.min, limit.max)
    if found.reaches_limit and dated[-1][0] < found.reaches_limit < clock.now() and not found.outside_limits:
        series = replace(series, notes=("That date has passed. Inspect it again before use.", *series.notes))
    return Study(series, found)


def _one_part(series: Series, rule: str) -> None:
    parts = list(dict.fromkeys(point.part or "(unnamed)" for point in series.points))
    if len(parts) > 1:
        named = ", ".join([*parts[:5], "..."] if len(parts) > 5 else parts)
        raise InputError(f"{rule}, and these values are of {len(parts)} parts: {named}. Choose one with --part.")


def tolerance_of(series: Series, typed: str) -> Decimal | None:
    """As typed, or else the distance between the limits."""
    limit = series.subject.limit
    if not typed:
        return None if limit.min is None or limit.max is None else limit.max - limit.min
    if (width := series.subject.length(typed, "The tolerance")) <= 0:
        raise InputError(f"The tolerance is {width:f}. Give the whole distance between the limits, above zero.")
    return width


def series_json(series: Series) -> dict[str, Any]:
    subject = series.subject
    return {
        "designation": subject.designation or None,
        "stage": subject.stage or None,
        "characteristic": subject.characteristic,
        "unit": subject.unit or subject.label or None,
        "min": subject.limit.min,
        "max": subject.limit.max,
        "n": len(series.points),
        "simulated": series.marked("simulated"),
        "imported": series.marked("imported"),
        "notes": series.notes,
    }


def study_json(study: Study) -> dict[str, Any]:
    """One flat object: what was studied, and then the fields of the result."""
    result = study.result
    found = {"study": _NAMES[type(result)], **series_json(study.series), **asdict(result)}
    if isinstance(result, GaugeRR | Type1Study):
        found["tolerance"] = study.tolerance
    if study.histogram:
        found["histogram"] = msgspec.to_builtins(study.histogram.bars)
    return found
