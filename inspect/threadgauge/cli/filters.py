"""The options that select records. `log list`, `export`, `report` and `study` share them."""

from dataclasses import dataclass

from threadgauge.cli.measuring import flat


@flat("Which records", 1)
@dataclass(kw_only=True)
class Selection:
    lot: str | None = None
    """Only this lot."""
    part: str | None = None
    """Only this part."""
    since: str | None = None
    """From this month, day or time on, such as 2026-03 or 2026-03-01."""
    until: str | None = None
    """Up to and including this month, day or time."""
    supplier: str | None = None
    """Only this supplier."""
    designation: str | None = None
    """Only this thread."""
