"""Tolerance zones side by side, against the basic size."""

import math
from collections.abc import Sequence
from decimal import Decimal

from rich.table import Table
from textual.widget import Widget

from threadgauge.tui.base import plain
from threadgauge.views.zones import Zone


def bands(zones: Sequence[tuple[Decimal, Decimal, str]], width: int) -> list[str]:
    """Each zone (from, to, shade) on one scale. The basic size │ has a column to itself, so no zone seems to cross it.

    >>> bands([(Decimal(-6), Decimal(-2), "█"), (Decimal(0), Decimal(2), "▒"), (Decimal(-1), Decimal(1), "░")], 10)
    ['████  │  ', '      │▒▒', '     ░┼░ ']
    """
    ends = [Decimal(0), *(end for low, high, _ in zones for end in (low, high))]
    least, most = min(ends), max(ends)
    scale = (width - 2) / (most - least or Decimal(1))
    left, right = math.ceil(-least * scale), math.ceil(most * scale)
    lines = []
    for low, high, shade in zones:
        first, last = round(low * scale), round(high * scale)
        if low < 0:
            first = min(first, -1)
        if high > 0:
            last = max(last, 1)
        if first == last:  # narrower than a column
            first, last = (first - 1, last) if first > 0 or first == right else (first, last + 1)
        cells = [shade if first <= at < last else " " for at in range(-left, right)]
        cells.insert(left, "┼" if low < 0 < high else "│")
        lines.append("".join(cells))
    return lines


class Zones(Widget):
    zones: Sequence[Zone] = ()

    def show(self, zones: Sequence[Zone]) -> None:
        self.zones = zones
        self.refresh(layout=True)

    def render(self) -> Table:
        table = Table.grid(padding=(0, 1))
        for justify in ("left", "left", "right"):
            table.add_column(justify=justify, no_wrap=True)
        if zones := self.zones:
            taken = max(len(zone.name) for zone in zones) + max(len(zone.deviations) for zone in zones)
            shaded = [(zone.low, zone.high, "█" if zone.own else "▒") for zone in zones]
            for zone, band in zip(zones, bands(shaded, max(10, self.size.width - taken - 2)), strict=True):
                style = "bold" * zone.own
                table.add_row(plain(zone.name, style), plain(band), plain(zone.deviations, style))
        return table
