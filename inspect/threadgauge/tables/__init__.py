"""The one reader of users' tables: text files and workbooks as people keep them. It judges and logs nothing."""

from threadgauge.tables.filling import Given
from threadgauge.tables.model import (
    Column,
    ColumnType,
    DateOrder,
    DecimalMark,
    Problem,
    Row,
    SheetLimit,
    TableOptions,
)
from threadgauge.tables.source import Source
from threadgauge.tables.table import Table

__all__ = [
    "Column",
    "ColumnType",
    "DateOrder",
    "DecimalMark",
    "Given",
    "Problem",
    "Row",
    "SheetLimit",
    "Source",
    "Table",
    "TableOptions",
]
