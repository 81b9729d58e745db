"""The one widget that draws. Nothing else knows the plotting library."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from textual.app import RenderResult
from textual.color import Color
from textual_plotext import PlotextPlot

Points = Sequence[tuple[float, float]]


class Level(NamedTuple):
    """A named line across the plot: upright in a histogram, otherwise level."""

    name: str
    value: float
    alarming: bool = True


class Drawing(NamedTuple):
    title: str
    places: int  # of the lengths on an axis
    levels: Sequence[Level] = ()
    bars: Sequence[tuple[float, float, int]] = ()  # from, to, count
    line: Points = ()
    dots: Points = ()
    flagged: Points = ()  # drawn as X, so that no signal depends on colour
    labels: Mapping[float, str] | None = None  # along the bottom, in place of numbers
    own_limits: Points = ()  # of the points that the levels are not for


class Plot(PlotextPlot):
    """Hidden while it has nothing to draw."""

    drawing: Drawing | None = None

    def show(self, drawing: Drawing | None) -> None:
        self.drawing, self.display = drawing, drawing is not None
        self.refresh()

    def render(self) -> RenderResult:
        if self.drawing is None or self.size.width < 24 or self.size.height < 6:
            return ""
        self.plt.clear_figure()
        self.plt.title(self.drawing.title)
        (self._histogram if self.drawing.bars else self._chart)(self.drawing)
        return super().render()

    def _colour(self, name: str) -> tuple[int, int, int]:
        return Color.parse(self.app.theme_variables[name]).rgb

    def _histogram(self, drawing: Drawing) -> None:
        plt, tallest = self.plt, max(count for *_, count in drawing.bars)
        low, high = _span([drawing.bars[0][0], drawing.bars[-1][1], *(level.value for level in drawing.levels)], 0.06)
        top, ink, alarm = tallest * 1.12, self._colour("text-primary"), self._colour("text-error")
        for start, end, count in drawing.bars:
            if count:
                plt.rectangle([start, end], [0, count], marker="hd", color=ink, fill=True)  # type: ignore[arg-type]
        for level in drawing.levels:
            plt.plot([level.value] * 2, [0, top], marker="│", color=alarm)
            plt.text(level.name, level.value, top, color=alarm, background=self._colour("surface"), alignment="center")
        ticks = _round_ticks(low, high, self.size.width // 12)
        counts = sorted({0, tallest // 2, tallest})
        plt.xlim(low, high)
        plt.ylim(0, top)
        plt.xticks(ticks, [f"{tick:z.{drawing.places}f}" for tick in ticks])
        plt.yticks([*counts], [str(count) for count in counts])

    def _chart(self, drawing: Drawing) -> None:
        plt, points = self.plt, [*drawing.line, *drawing.dots]
        left, right = _span([x for x, _ in points], 0.02)
        heights = [y for _, y in (*points, *drawing.own_limits)] + [level.value for level in drawing.levels]
        for level in drawing.levels:
            colour = self._colour("text-error" if level.alarming else "text-success")
            plt.plot([left, right], [level.value] * 2, marker="─" if level.alarming else "┄", color=colour)
        # Where points crowd, a line through them is only a blur.
        if 0 < len(drawing.line) <= self.size.width / 2:
            plt.plot(*zip(*drawing.line, strict=True), marker="braille", color=self._colour("text-primary"))
        for marked, marker, name in (
            (drawing.own_limits, "=", "text-error"),
            (drawing.dots, "•", "text-primary"),
            (drawing.flagged, "X", "text-error"),
        ):
            if marked:
                plt.scatter(*zip(*marked, strict=True), marker=marker, color=self._colour(name))
        low, high = _span(heights, 0)
        row = (high - low) / (self.size.height - 5)
        named = {edge: "" for edge in (low, high) if all(abs(edge - level.value) > row for level in drawing.levels)}
        named |= {level.value: level.name for level in drawing.levels}
        numbers = [tick for tick in _round_ticks(left, right, self.size.width // 14) if tick.is_integer() and tick]
        labels = drawing.labels or {tick: f"{tick:.0f}" for tick in numbers}
        plt.xlim(left, right)
        plt.ylim(low, high)
        plt.xticks(list(labels), list(labels.values()))
        plt.yticks(list(named), [f"{name} {height:z.{drawing.places}f}".strip() for height, name in named.items()])


def _span(values: Sequence[float], margin: float) -> tuple[float, float]:
    low, high = min(values), max(values)
    room = (high - low) * margin if high > low else 0.001
    return low - room, high + room


def _round_ticks(low: float, high: float, most: int) -> list[float]:
    """Multiples of 1, 2 or 5 times a power of ten.

    >>> _round_ticks(0.4, 41, 5)
    [10.0, 20.0, 30.0, 40.0]
    """
    least = (high - low) / max(2, most)
    step = next(size for size in (n * 10.0 ** math.floor(math.log10(least)) for n in (1, 2, 5, 10)) if size >= least)
    return [number * step for number in range(math.ceil(low / step), math.floor(high / step) + 1)]
