"""The one table of options. Each is declared once, and every door parses its text once, into a typed value. Pure."""

from threadgauge.options.declaring import Group, Option, declared, edited, given, only, overlaid, parsed, shown
from threadgauge.options.equipment import EquipmentOptions
from threadgauge.options.selection import Selection
from threadgauge.options.table import JUDGING, PLANNING, Options

__all__ = [
    "JUDGING",
    "PLANNING",
    "EquipmentOptions",
    "Group",
    "Option",
    "Options",
    "Selection",
    "declared",
    "edited",
    "given",
    "only",
    "overlaid",
    "parsed",
    "shown",
]
