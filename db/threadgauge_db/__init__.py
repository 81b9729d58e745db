"""The append-only, hash-chained log, on SQLite or PostgreSQL.

This module is light. `Log`, which loads SQLModel, comes from `threadgauge_db.log`.
"""

from threadgauge_db.errors import LogError, LogRefused, LogUnavailable
from threadgauge_db.location import is_server, without_password
from threadgauge_db.names import name_key
from threadgauge_db.values import Entry, Filter, Head, Record, Verification, timestamp

__all__ = [
    "Entry",
    "Filter",
    "Head",
    "LogError",
    "LogRefused",
    "LogUnavailable",
    "Record",
    "Verification",
    "is_server",
    "name_key",
    "timestamp",
    "without_password",
]
