"""The log keeps UTC. People type and read local time."""

import re
from datetime import UTC, date, datetime, timedelta

from threadgauge.errors import InputError
from threadgauge_db import timestamp


def now() -> datetime:
    return datetime.now(UTC)


def today() -> date:
    return now().astimezone().date()


def local(stored: str) -> str:
    """A stored time on this computer's clock, to the minute."""
    try:
        return f"{datetime.fromisoformat(stored).astimezone():%Y-%m-%d %H:%M}"
    except (ValueError, OverflowError, OSError):
        return stored


def parse_day(text: str, what: str = "The date") -> date:
    try:
        day = date.fromisoformat(text.strip())
    except ValueError:
        day = date.min
    if not 1971 <= day.year <= 2999:
        raise InputError(f"{what} {text[:40]!r} is not a date. Write it year first: 2026-03-31.")
    return day


def period(since: str | None, until: str | None) -> tuple[str | None, str | None]:
    """The stored times that bound a period typed as months, days or times. Both ends are included."""
    start = timestamp(_span(since, "The start")[0]) if since else None
    end = timestamp(_span(until, "The end")[1]) if until else None
    if start and end and start >= end:
        raise InputError(f"The period starts ({since}) after it ends ({until}). Swap the two.")
    return start, end


def _span(text: str, what: str) -> tuple[datetime, datetime]:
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
        return start, (start + timedelta(days=31)).replace(day=1)
    return start, start + (timedelta(days=1) if len(text) <= 10 else timedelta(microseconds=1))
