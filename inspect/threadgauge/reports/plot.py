"""Values against their limits, as one SVG drawing for HTML and PDF. Shapes tell the verdicts apart, as colours do."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from html import escape

from threadgauge.metrology.results import Verdict
from threadgauge.reports.typesetting import FONTS

Point = tuple[int, float, Verdict | None]
"""The index of a part, its value, and the value's verdict unless it is withdrawn."""
Bounds = tuple[Decimal | None, Decimal | None]

_WIDTH, _HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 660, 168, 54, 574, 8, 132
_GREY, _RED, _AMBER = "#5a6472", "#b3261e", "#b87400"
_MARKS = {
    None: ("withdrawn", f'm-3 -3l6 6m0 -6l-6 6" stroke="{_GREY}" stroke-width="1.1'),
    Verdict.PASS: ("pass", 'm-2.2 0a2.2 2.2 0 1 0 4.4 0a2.2 2.2 0 1 0 -4.4 0" fill="#1d3557'),
    Verdict.INCONCLUSIVE: ("inconclusive", f'm0 -4l4 7h-8z" fill="{_AMBER}'),
    Verdict.FAIL: ("fail", f'm0 -4.5l4.5 4.5l-4.5 4.5l-4.5 -4.5z" fill="{_RED}'),
}


def plot(points: Sequence[Point], limits: Bounds, acceptance: Bounds, labels: Sequence[str], axis: str) -> str:
    """`labels` name the parts, in ASCII. A withdrawn value far off the scale is drawn at its edge."""
    scaled = [value for _, value, verdict in points if verdict] + [float(end) for end in limits if end is not None]
    margin = (max(scaled) - min(scaled)) * 0.14 or abs(scaled[0]) / 1000 or 0.01
    low, high = min(scaled) - margin, max(scaled) + margin

    def x(index: int) -> float:
        return round(_LEFT + (_RIGHT - _LEFT) * (index + 0.5) / len(labels), 1 if len(labels) < 2000 else 0)

    def y(value: float | Decimal) -> float:
        share = min(1, max(0, (float(value) - low) / (high - low)))
        return round(_BOTTOM - (_BOTTOM - _TOP) * share, 1 if len(labels) < 2000 else 0)

    top = _TOP if limits[1] is None else y(limits[1])
    bottom = _BOTTOM if limits[0] is None else y(limits[0])
    parts = [_box(top, bottom, 'fill="#eef6f0"'), _box(_TOP, _BOTTOM, 'fill="none" stroke="#cfd5dd"')]
    for value, text in _ticks(low, high):
        parts += [_line(y(value), 'stroke="#cfd5dd" stroke-width=".5"'), _text(_LEFT - 6, y(value) + 3, text, "end")]
    for name, limit, inner, shift in zip(("min", "max"), limits, acceptance, (1, -1), strict=True):
        if limit is not None:
            level = y(limit) + 3
            if bottom - top < 10:
                level += 5 * shift
            parts += [_line(y(limit), f'stroke="{_RED}"'), _text(_RIGHT + 6, level, f"{name} {limit:f}", fill=_RED)]
        if inner is not None:
            parts.append(_line(y(inner), f'stroke="{_AMBER}" stroke-dasharray="4 3"'))
    every = int(_round_step(len(labels) * (6 * max(map(len, labels)) + 16) / (_RIGHT - _LEFT), least=1))
    parts += [_text(x(index), _BOTTOM + 13, labels[index], "middle") for index in range(every - 1, len(labels), every)]
    parts.append(_text(_RIGHT, _HEIGHT - 5, f"{axis}, in the order of logging", "end"))
    key = _LEFT + 4
    for kind, (name, shape) in _MARKS.items():
        if places := {(x(index), y(value)) for index, value, verdict in points if verdict is kind}:
            parts += [f'<path d="M{across} {down}{shape}"/>' for across, down in sorted(places)]
            parts += [f'<path d="M{key} {_HEIGHT - 8}{shape}"/>', _text(key + 8, _HEIGHT - 5, name)]
            key += 28 + 5 * len(name)
    if acceptance != (None, None):
        parts.append(_text(key, _HEIGHT - 5, "- - acceptance limit", fill=_AMBER))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" font-size="9.5" '
        f'font-family="{", ".join(FONTS)}, sans-serif">{"".join(parts)}</svg>'
    )


def _round_step(rough: float, least: float = 0) -> float:
    """The next of 1, 2, 5, 10, 20 and so on."""
    rough = max(rough, least)
    power = 10.0 ** math.floor(math.log10(rough))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)


def _ticks(low: float, high: float) -> Iterator[tuple[float, str]]:
    step = _round_step((high - low) / 7)
    places = max(0, -math.floor(math.log10(step) + 1e-9))
    for number in range(math.ceil(low / step), math.floor(high / step) + 1):
        yield number * step, f"{number * step:.{places}f}"


def _box(top: float, bottom: float, style: str) -> str:
    return f'<rect x="{_LEFT}" y="{top}" width="{_RIGHT - _LEFT}" height="{bottom - top:.1f}" {style}/>'


def _line(level: float, style: str) -> str:
    return f'<path d="M{_LEFT} {level}H{_RIGHT}" {style}/>'


def _text(across: float, down: float, text: str, anchor: str = "start", fill: str = _GREY) -> str:
    return f'<text x="{across}" y="{down:.1f}" text-anchor="{anchor}" fill="{fill}">{escape(text)}</text>'
