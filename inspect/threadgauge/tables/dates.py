"""Dates and times in cells, in their usual English, French and German spellings."""

import re
from collections.abc import Callable, Iterable
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import cached_property, lru_cache

from threadgauge.errors import InputError
from threadgauge.tables.cells import DASHES, label, read_text
from threadgauge.tables.model import AmbiguityError, Cell, DateOrder, Unreadable

_YEARS = range(1971, 3000)  # Windows knows no local time outside them, and an earlier date is a lost one
_MONTHS = (
    "january janvier januar jänner",
    "february février fevrier februar",
    "march mars märz maerz mrz",
    "april avril",
    "may mai",
    "june juin juni",
    "july juillet juli",
    "august août aout",
    "september septembre",
    "october octobre oktober",
    "november novembre",
    "december décembre decembre dezember",
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?)?|\d{8}(?:T\d{6}Z?)?")
_PLAIN_CLOCK = re.compile(r"([-/.\d]+) (\d\d:\d\d(?::\d\d)?)")
_CLOCK = re.compile(
    r"(?:,?\s+(?:at\s+|à\s+|um\s+|-\s+)?|[t_/])(?P<hour>\d\d?)\s?[:h]\s?(?P<minute>\d\d)"
    r"(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?)?\s*(?:(?P<half>[ap])\.?m\.?|uhr)?"
    r"\s*(?P<zone>(?:z|utc|gmt)?\s*(?:(?P<sign>[+-])(?P<hours>\d\d?)(?::?(?P<minutes>\d\d))?)?)$"
)
_YEAR_FIRST = re.compile(r"(\d{4})([-/.])(\d\d?)\2(\d\d?)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)")
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?"
_MONTH = r"(?P<month>[^\W\d_]{3,})"
_NAMED = [
    re.compile(rf"(?:[^\W\d_]+\.?,?\s+)?{first}[-/.\s]*{second}[-/.,\s]+(?P<year>\d{{4}}|\d\d)")
    for first, second in ((_DAY, _MONTH), (_MONTH, _DAY))
]


def _year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) == 4 else year + (1900 if year > 70 else 2000)


def _month(word: str) -> int:
    (month,) = (n for n, names in enumerate(_MONTHS, 1) if any(name.startswith(word) for name in names.split()))
    return month


def with_clock(day: Cell, clock: Cell) -> Cell:
    """A date and the time of day from the cell beside it, as one cell. A spreadsheet keeps a time as part of a day.

    >>> with_clock("2026-03-24 00:00:00", 0.75), with_clock("24.03.2026", "9.05"), with_clock("24.03.2026", "")
    ('2026-03-24 18:00:00', '24.03.2026 9:05', '24.03.2026')
    """
    if isinstance(clock, Unreadable):
        return clock
    text = label(clock)
    if isinstance(clock, float) and 0 <= clock < 1:
        text = str(timedelta(seconds=min(round(clock * 86400), 86399)))
    text = re.sub(r"^(\d\d?)\.(\d\d)(?![.\d])", r"\1:\2", re.sub(r"^\d{4}-\d\d-\d\d[ T]", "", text))
    date = re.sub(r"[ T]00:00(?::00)?$", "", label(day))
    return f"{date} {text}" if date not in DASHES and ":" not in date and re.search(r"\d ?[:h] ?\d", text) else day


class Times:
    """Reads one column of times. Whether day or month comes first is decided once, by the dates of `survey`."""

    def __init__(self, order: DateOrder | None, in_utc: bool, survey: Callable[[], Iterable[str]]) -> None:
        self._chosen, self._in_utc, self._survey = order, in_utc, survey
        self._day = lru_cache(4096)(self._read_day)

    def read(self, cell: Cell) -> datetime | None:
        """The moment in UTC. A time without a zone is this computer's local time, unless the heading says UTC."""
        text = read_text(cell)
        if text in DASHES:
            return None
        try:
            moment = datetime.fromisoformat(text) if _ISO.fullmatch(text) else self._spelled(text[:100].lower())
        except InputError:
            raise
        except ValueError:
            is_serial = re.fullmatch(r"\d{5}(?:[.,]\d+)?", text)
            fix = "Format the column as dates in the spreadsheet." if is_serial else "Write it like 2026-03-24 14:30"
            raise InputError(f"{text[:40]!r} is not a date. {fix}") from None
        if moment.year not in _YEARS:
            raise InputError(f"{text[:40]!r} is in the year {moment.year}. Give the date of the measurement.")
        if self._in_utc and moment.tzinfo is None:
            return moment.replace(tzinfo=UTC)
        return moment.astimezone(UTC)

    def _spelled(self, text: str) -> datetime:
        if plain := _PLAIN_CLOCK.fullmatch(text):  # the commonest spelling, at twice the speed
            return datetime.combine(self._day(plain[1]), time.fromisoformat(plain[2]))
        clock = _CLOCK.search(text)
        if clock is None:
            return datetime.combine(self._day(text), time())
        hours, minutes, seconds, fraction, half, named_zone, sign, zone_hours, zone_minutes = clock.groups()
        hour, zone = int(hours), None
        if half:
            if not 1 <= hour <= 12:
                raise ValueError(text)
            hour = hour % 12 + 12 * (half == "p")
        if named_zone:
            offset = timedelta(hours=int(zone_hours or 0), minutes=int(zone_minutes or 0))
            zone = timezone(-offset if sign == "-" else offset)
        microsecond = int(fraction[:6].ljust(6, "0")) if fraction else 0
        day = self._day(text[: clock.start()])
        return datetime.combine(day, time(hour, int(minutes), int(seconds or 0), microsecond, zone))

    def _read_day(self, text: str) -> date:
        if match := _YEAR_FIRST.fullmatch(text):
            return date(int(match[1]), int(match[3]), int(match[4]))
        if match := _YEAR_LAST.fullmatch(text):
            return date(_year(match[4]), *self._month_and_day(match))
        for pattern in _NAMED:
            if match := pattern.fullmatch(text):
                return date(_year(match["year"]), _month(match["month"]), int(match["day"]))
        raise ValueError(text)

    def _month_and_day(self, match: re.Match[str]) -> tuple[int, int]:
        first, mark, second = int(match[1]), match[2], int(match[3])
        if mark == "-" and len(match[4]) == 2 and not self._chosen:
            raise AmbiguityError(
                f"The year of {match[0]} can be first or last. Write it with four digits or, if it is last, "
                "use --date-order dmy or --date-order mdy"
            )
        order = self._order or (DateOrder.DMY if mark == "." or first == second else None)
        if order is None and max(first, second) <= 12:
            raise AmbiguityError(
                f"{match[0]} can have its day or its month first, and no other date in the column decides it. "
                "Use --date-order dmy (day first) or --date-order mdy (month first)."
            )
        month, day = (second, first) if order is DateOrder.DMY else (first, second)
        if month > 12 >= day:
            leader = "day" if order is DateOrder.DMY else "month"
            source = "--date-order says" if self._chosen else "other dates in the column have"
            raise InputError(f"{match[0]} cannot have its {leader} first, as {source}. Write all dates alike.")
        return month, day

    @cached_property
    def _order(self) -> DateOrder | None:
        if self._chosen:
            return self._chosen
        for match in filter(None, map(_YEAR_LAST.match, self._survey())):
            first, second = int(match[1]), int(match[3])
            if min(first, second) <= 12 < max(first, second):
                return DateOrder.DMY if first > 12 else DateOrder.MDY
        return None
