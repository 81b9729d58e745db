"""The options that settle how a user's table is read. `import` and `study` share them."""

from dataclasses import dataclass

from threadgauge.cli.measuring import flat
from threadgauge.tables import DateOrder, DecimalMark, TableOptions


@flat("Reading the file", 1)
@dataclass(kw_only=True)
class Layout:
    map: list[str] | None = None
    """'Their heading=our_name', or 'Their heading=' to ignore a column. Repeat it for others."""
    sheet: str | None = None
    """The sheet of a workbook."""
    encoding: str | None = None
    """The code page of a text file, such as cp1251."""
    decimal: DecimalMark | None = None
    """The decimal mark, where the file leaves it open."""
    date_order: DateOrder | None = None
    """Day or month first, where the file leaves it open."""


def table_options(layout: Layout | None) -> TableOptions:
    given = layout or Layout()
    return TableOptions(tuple(given.map or ()), given.sheet, given.encoding, given.decimal, given.date_order)
