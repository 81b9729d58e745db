"""Studies as the sentences and rows of text that the command and the Trends screen both show."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from threadgauge.local import clock
from threadgauge.metrology.explain import limits_text
from threadgauge.quality.capability import Capability
from threadgauge.quality.charts import ControlCharts
from threadgauge.quality.gauge_rr import GaugeRR, StudyMethod
from threadgauge.quality.type1 import Type1Study
from threadgauge.quality.wear import Wear
from threadgauge.studies.analysis import Study
from threadgauge.studies.guided import LoggedStudy
from threadgauge.studies.series import Series
from threadgauge.text import counted
from threadgauge.units import STEP, Unit, convert, rounded, show_length

LIST_HEADER = ("Record", "Date", "Study", "Thread", "Result", "Equipment")
MOST_ROWS = 50


class Rows(NamedTuple):
    rows: Sequence[Sequence[str]]
    header: Sequence[str] = ()


class Scale:
    """The lengths of a series, in the unit that they are shown in. Bare numbers stay as they are."""

    def __init__(self, series: Series, shown_in: Unit | None = None) -> None:
        own = series.subject.unit
        self._own, self.unit = own, own and (shown_in or own)
        self.factor = float(convert(Decimal(1), own, self.unit)) if own and self.unit else 1.0
        finest = [STEP[self.unit].scaleb(1)] if self.unit else series.values
        self.places = min(9, 1 + max(0, *(-int(value.as_tuple().exponent) for value in finest)))
        self.suffix = f" {self.unit or series.subject.label}".rstrip()

    def digits(self, value: float | Decimal, finer: int = 0, sign: str = "") -> str:
        return f"{float(value) * self.factor:{sign}z.{self.places + finer}f}"

    def __call__(self, value: float | Decimal, finer: int = 0, sign: str = "") -> str:
        return self.digits(value, finer, sign) + self.suffix

    def limits(self, low: Decimal | None, high: Decimal | None) -> str:
        if self._own and self.unit and self.unit is not self._own:
            own, unit = self._own, self.unit
            low, high = (None if size is None else rounded(convert(size, own, unit), unit) for size in (low, high))
        return limits_text(low, high) + self.suffix


def heading(series: Series, shown_in: Unit | None = None) -> str:
    """Such as "Pitch diameter of bolt M10x1.5-6g: 80 values, limits 8.862 to 8.994 mm"."""
    subject, count = series.subject, len(series.points)
    what = subject.characteristic.label.capitalize() if subject.characteristic else "Table"
    if subject.thread:
        what += f" of {subject.thread}"
    parts = {point.part for point in series.points}
    if len(parts) == 1 and "" not in parts:
        what += f", part {min(parts)}"
    text = f"{what}: {counted(count, 'value')}"
    if subject.limit:
        text += f", limits {Scale(series, shown_in).limits(subject.limit.min, subject.limit.max)}"
    return text


def remarks(study: Study) -> list[str]:
    """What must be read with the result."""
    return [*study.series.notes, *(f"Caution: {caution}" for caution in study.result.cautions)]


def figures(study: Study, shown_in: Unit | None = None) -> list[Rows]:
    result, scale = study.result, Scale(study.series, shown_in)
    tolerance = [] if study.tolerance is None else [("Tolerance", scale(study.tolerance))]
    match result:
        case Capability():
            return _capability(result, scale)
        case ControlCharts():
            return _charts(study.series, result, scale)
        case GaugeRR():
            return _gauge_rr(result, scale, tolerance)
        case Type1Study():
            return _type1(result, scale, tolerance)
        case Wear():
            return _wear(result, scale)


def _capability(found: Capability, scale: Scale) -> list[Rows]:
    indices = {"Cp": found.cp, "Cpk": found.cpk, "Pp": found.pp, "Ppk": found.ppk}
    rows = [(name, f"{i.value:.2f}", f"{i.low:.2f} to {i.high:.2f}") for name, i in indices.items() if i]
    others = {"Cpl": found.cpl, "Cpu": found.cpu, "Cpm": found.cpm}
    facts = [
        ("Mean", scale(found.mean)),
        ("Sigma within (Cp, Cpk)", scale(found.sigma_within, 1) if found.sigma_within else "withheld"),
        ("Sigma overall (Pp, Ppk)", scale(found.sigma_overall, 1)),
        ("Outside the limits", f"{found.outside} of {found.n}; expected {found.expected_ppm:.0f} ppm"),
        ("Other indices", ", ".join(f"{name} {value:.2f}" for name, value in others.items() if value is not None)),
    ]
    return [Rows(rows, ("Index", "Value", "95 % interval")), Rows([fact for fact in facts if fact[1]])]


def origin(series: Series, charts: ControlCharts, number: int) -> str:
    """Where a chart's point comes from."""
    start, size = sum(charts.sizes[: number - 1]), charts.sizes[number - 1]
    first, last = series.points[start], series.points[start + size - 1]
    if first.origin != last.origin:
        return f"{first.origin.replace(' ', 's ')} to {last.origin.split()[-1]}"
    return f"{first.origin}, part {first.part}" if first.part else first.origin


def _charts(series: Series, found: ControlCharts, scale: Scale) -> list[Rows]:
    both = (found.location, found.spread)
    signals: dict[str, list[int]] = {}
    for chart in both:
        for signal in chart.signals:
            signals.setdefault(f"{chart.title}: {signal.message}", []).append(signal.number)
    rows = [(rule, f"{_runs(at)} ({origin(series, found, at[-1])})") for rule, at in signals.items()]
    limits = [(chart.title, *map(scale, (chart.lower, chart.centre, chart.upper))) for chart in both]
    for chart in both:
        for size, own in sorted({own.size: own for own in chart.own_limits}.items()):
            limits.append((f"{chart.title} of {size}", *map(scale, (own.lower, own.centre, own.upper))))
    count = len(found.location.points)
    which = "all" if found.baseline == count else "the first"
    facts = [
        ("Subgroup size", str(found.subgroup_size)),
        ("Control limits from", f"{which} {found.baseline} points"),
    ]
    tables = [Rows(rows, ("Run rule", "At points (the last is from)"))] if rows else []
    return [*tables, Rows(limits, ("Chart", "LCL", "Centre", "UCL")), Rows(facts)]


def _runs(numbers: Sequence[int]) -> str:
    """The last few runs of rising numbers.

    >>> _runs([3, 7, 8, 9])
    '3, 7–9'
    """
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    named = [f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in runs]
    return ", ".join(["...", *named[-8:]] if len(named) > 8 else named)


def _gauge_rr(found: GaugeRR, scale: Scale, tolerance: list[tuple[str, str]]) -> list[Rows]:
    def cell(number: float | None, form: str) -> str:
        return "" if number is None else format(number, form)

    width = 4 if tolerance else 3
    components = [
        (c.name, scale(c.standard_deviation, 2), f"{c.percent_of_total:.2f}", cell(c.percent_of_tolerance, ".2f"))
        for c in found.components
    ]
    pooled = ", interaction pooled" if found.interaction is None and found.appraisers > 1 else ""
    facts = [
        ("Distinct categories", str(found.distinct_categories)),
        ("Parts × appraisers × trials", f"{found.parts} × {found.appraisers} × {found.trials}"),
        ("Analysis", f"ANOVA{pooled}" if found.method is StudyMethod.ANOVA else "average and range"),
        *tolerance,
        *_resolution(found.resolution, scale),
    ]
    anova = [
        (
            row.source,
            str(row.degrees_of_freedom),
            *(f"{round(square * scale.factor**2, 20):.6g}" for square in (row.sum_of_squares, row.mean_square)),
            cell(row.f, ".3f"),
            cell(row.p, ".3f"),
        )
        for row in found.anova
    ]
    tables = [Rows([row[:width] for row in components], ("Source", "Sigma", "% of total", "% of tolerance")[:width])]
    tables.append(Rows(facts))
    if anova:
        tables.append(Rows(anova, ("Source", "DF", "SS", "MS", "F", "p")))
    return tables


def _type1(found: Type1Study, scale: Scale, tolerance: list[tuple[str, str]]) -> list[Rows]:
    facts = [
        ("Cg", f"{found.cg:.2f}"),
        ("Cgk", f"{found.cgk:.2f}"),
        ("Reference", scale(found.reference)),
        ("Mean", scale(found.mean, 1)),
        ("Bias", f"{scale(found.bias, 1, '+')} (t {found.t:.2f}, p {found.p:.3f})"),
        ("Sigma", scale(found.standard_deviation, 2)),
    ]
    return [Rows(facts + tolerance + _resolution(found.resolution, scale))]


def _resolution(step: float | None, scale: Scale) -> list[tuple[str, str]]:
    return [("Resolution", scale(step, 1))] if step else []


def _wear(found: Wear, scale: Scale) -> list[Rows]:
    low, high = (scale.digits(rate, sign="+") for rate in (found.change_per_year_low, found.change_per_year_high))
    facts = [("Change a year", f"{scale(found.change_per_year, sign='+')} (95 % interval {low} to {high})")]
    rows = [(f"{p.at:%Y-%m-%d %H:%M}", scale(p.value), scale(p.fitted)) for p in found.points[-MOST_ROWS:]]
    earlier = [(f"{len(found.points) - MOST_ROWS} earlier", "", "")] if len(found.points) > MOST_ROWS else []
    return [Rows(facts), Rows(earlier + rows, ("Inspected", "Value", "Trend"))]


def summary(found: LoggedStudy) -> str:
    result = found.conducted.grr or found.conducted.type1
    text = result.summary if result else f"No result. {found.conducted.problem}"
    return f"This study is {found.withdrawal}. It had found: {text}" if found.withdrawal else text


def list_row(found: LoggedStudy) -> tuple[str, ...]:
    record, conducted, grr, type1 = found.record, found.conducted, found.conducted.grr, found.conducted.type1
    if grr:
        fitness = "too coarse" if grr.too_coarse else grr.verdict
        result = f"{grr.percent:.1f} %, {fitness}"
    elif type1:
        capable = "capable" if type1.capable else "not capable"
        result = f"Cgk {type1.cgk:.2f}, {capable}"
    else:
        result = "none"
    if conducted.simulated:
        result += " (simulated)"
    if record.withdrawn_by:
        result = f"VOIDED: {result}"
    pieces = ", ".join(piece.id for piece in conducted.equipment)
    named = conducted.study.label, record.designation, result, pieces
    return str(record.sequence), clock.local(record.at)[:10], *named


def logged_figures(found: LoggedStudy, shown_in: Unit | None = None) -> list[Rows]:
    """A logged study's result, then who made it with what, then every reading."""
    record, conducted, outcome = found.record, found.conducted, found.conducted.outcome
    pieces = ", ".join(f"{piece.id} ({piece.state})" for piece in conducted.equipment)
    facts = [
        ("Record", f"{record.sequence}, {clock.local(record.at)}, by {record.operator} at {conducted.station}"),
        ("Method", conducted.method if conducted.characteristic.startswith("pitch") else ""),
        ("Equipment", pieces or "none named"),
        ("Overridden", conducted.override),
    ]
    unit = conducted.thread.unit
    readings = [
        (
            taken.appraiser,
            taken.part,
            str(taken.trial),
            ", ".join(f"{reading.value:f} {reading.unit}" for _, reading in taken.measurements.readings()),
            f"{show_length(taken.value, unit, shown_in)} {shown_in or unit}" + (" (held)" if taken.remarks else ""),
        )
        for taken in conducted.readings
    ]
    return [
        *(figures(outcome, shown_in) if outcome else ()),
        Rows([fact for fact in facts if fact[1]]),
        Rows(readings, ("Appraiser", "Part", "Trial", "Reading", "Diameter")),
    ]


def logged_remarks(found: LoggedStudy) -> list[str]:
    outcome = found.conducted.outcome
    return remarks(outcome) if outcome else list(found.conducted.series.notes)
