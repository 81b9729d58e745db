"""The one reader of users' tables: CSV, TSV and XLSX as people save them. It judges nothing and logs nothing."""

from threadgauge.bench.tables.import_columns import IMPORT_COLUMNS
from threadgauge.bench.tables.model import Column, ColumnType, DateOrder, DecimalMark, Problem, Row, TableOptions
from threadgauge.bench.tables.table import Table

__all__ = [
    "IMPORT_COLUMNS",
    "Column",
    "ColumnType",
    "DateOrder",
    "DecimalMark",
    "Problem",
    "Row",
    "Table",
    "TableOptions",
]
