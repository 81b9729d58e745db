"""The log keeps UTC. People type and read local time."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, date, datetime

_past: ContextVar[datetime | None] = ContextVar("past", default=None)


def now() -> datetime:
    return _past.get() or datetime.now(UTC)


@contextmanager
def set_back(moment: datetime) -> Iterator[None]:
    """For the demo's history, and for this thread alone. The log still notes when each record was really written."""
    token = _past.set(moment.astimezone(UTC))
    try:
        yield
    finally:
        _past.reset(token)


def is_set_back() -> bool:
    return _past.get() is not None


def today() -> date:
    return now().astimezone().date()


def local(stored: str) -> str:
    """A stored time on this computer's clock, to the minute."""
    try:
        return f"{datetime.fromisoformat(stored).astimezone():%Y-%m-%d %H:%M}"
    except (ValueError, OverflowError, OSError):
        return stored
