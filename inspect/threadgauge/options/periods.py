"""Months, days and times as people type them."""

import re
from datetime import datetime, timedelta
from typing import NamedTuple

from threadgauge.errors import InputError
from threadgauge.options.shapes import Shape, parse_day


class Period(NamedTuple):
    """In local time, unless the text names a zone. The end is not part of it."""

    start: datetime
    end: datetime
    text: str


def parse_period(text: str, what: str = "The date") -> Period:
    """
    >>> print(parse_period("2026-12").end)
    2027-01-01 00:00:00
    """
    text = text.strip()
    whole_month = re.fullmatch(r"\d{4}-\d\d", text)
    try:
        start = datetime.fromisoformat(f"{text}-01" if whole_month else text)
        parse_day(start.date().isoformat())
    except ValueError:
        raise InputError(
            f"{what} {text[:40]!r} is not a date. Write it year first: 2026-03, 2026-03-31 or 2026-03-31T14:00."
        ) from None
    if whole_month:
        return Period(start, (start + timedelta(days=31)).replace(day=1), text)
    return Period(start, start + (timedelta(days=1) if len(text) <= 10 else timedelta(microseconds=1)), text)


PERIOD = Shape(parse_period, lambda period: period.text)
