"""The one reader of users' tables: CSV, TSV and XLSX as people save them. It judges nothing and logs nothing."""

from threadgauge.tables.model import Column, ColumnType, DateOrder, DecimalMark, Problem, Row, TableOptions
from threadgauge.tables.table import Table

__all__ = [
    "Column",
    "ColumnType",
    "DateOrder",
    "DecimalMark",
    "Problem",
    "Row",
    "Table",
    "TableOptions",
]
