"""One name, one thing: names that differ only in letter case, spacing or Unicode form are the same."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from threadgauge.errors import InputError
from threadgauge.ledger.records import RecordKind
from threadgauge.standards import resolve
from threadgauge.standards.designation import UNDERSTOOD
from threadgauge.standards.family import either
from threadgauge_db import Filter, name_key

if TYPE_CHECKING:
    from threadgauge_db.log import Log

# In a designation the case of a metric class tells a nut from a bolt, and a space makes 1 1/16 of 11/16.
_SIZE = re.compile(r"(?<![^\W_])(?:M|Tr|S) ?\d|\d/\d+ ?-? ?\d|\d ?UN", re.IGNORECASE)
_TELLING = re.compile(r"(?<=\d)(?:az|ax|[a-h])(?![a-z])|(?<=\d) +(?=\d+/\d)", re.IGNORECASE)
_LEADING_ZEROS = re.compile(r"0(?<![\d.,]0)0*(?=\d)")
_ONLY_A_THREAD = re.compile(r"(?:[\d\s.,/#×x-]|tr|un[jcef]*|iso|lh|az|ax|[a-hms])+", re.IGNORECASE)


def key(name: str) -> str:
    """What two names share if they are the same.

    >>> key("l - 17") == key("L-17"), key("m10-6g") == key("M10x1.5-6g")
    (True, True)
    >>> key("M10-6h") == key("M10-6H"), key("1 1/16-12") == key("11/16-12"), key("M8x30") == key("M8x40")
    (False, False, False)
    """
    return _designation_key(name) if _SIZE.search(name) else name_key(name)


def unpadded(name: str) -> str:
    """What keys share that differ only in leading zeros, which spreadsheets drop.

    >>> unpadded("007"), unpadded("P-010"), unpadded("1.05"), unpadded("0")
    ('7', 'P-10', '1.05', '0')
    """
    return _LEADING_ZEROS.sub("", name) if "0" in name else name


@lru_cache(maxsize=4096)
def _designation_key(name: str) -> str:
    name = _as_thread(name)
    telling = "".join(match[0].strip() or "_" for match in _TELLING.finditer(name))
    return f"{name_key(name)} {telling}" if telling else name_key(name)


def _as_thread(name: str) -> str:
    """The usual spelling of a name that says nothing but a thread and its class."""
    if _SIZE.search(name) and len(name) < 40 and _ONLY_A_THREAD.fullmatch(name):
        with suppress(InputError):
            thread = resolve(name)
            if not thread.mate and not any("length" in note or note.startswith(UNDERSTOOD) for note in thread.notes):
                return thread.designation
    return name


def spellings(log: "Log", column: str, name: str) -> list[str]:
    """How one column of the log spells a name, the oldest first."""
    found = [spelling for form in dict.fromkeys((name, _as_thread(name))) for spelling in log.spellings(column, form)]
    return [spelling for spelling in dict.fromkeys(found) if key(spelling) == key(name)]


def choose(name: str, stored: Sequence[str], things: str) -> str | None:
    """Which of the things with this name is meant. Those that were stored apart stay apart."""
    if name.strip() in stored:
        return name.strip()
    if len(stored) > 1:
        raise InputError(f"{name!r} fits the {things} {either(map(repr, stored), 'and')}. Write the one meant exactly.")
    return stored[0] if stored else None


def opened_lots(log: "Log", name: str) -> list[str]:
    return [spelling for spelling in spellings(log, "subject", name) if log.latest(RecordKind.LOT, spelling)]


def lot_spellings(log: "Log", name: str) -> list[str]:
    """Every spelling under which a lot has records."""
    if len(opened := opened_lots(log, name)) > 1:
        return [choose(name, opened, "lots") or name]
    return spellings(log, "lot", name)


def _bare(name: str) -> str:
    return "".join(map(unpadded, re.split(r"[\W_]+", name_key(name))))


class Speller:
    """Gives a new record the spelling that the log has, or else the first that this speller met."""

    def __init__(self, log: "Log | None") -> None:
        self._log = log
        self._met: dict[tuple[str, str], str] = {}

    @cached_property
    def _lots(self) -> dict[str, str]:
        names = self._log.distinct("subject", Filter((RecordKind.LOT,))) if self._log else []
        return {_bare(name): name for name in names}

    def lot_like(self, label: str) -> str:
        """The opened lot that a label differs from only in punctuation or leading zeros."""
        return self._lots.get(_bare(label), "") if _bare(label) else ""

    def spelled(self, column: str, name: str) -> str:
        if not (name := name.strip()):
            return ""
        if (column, key(name)) not in self._met:
            stored = spellings(self._log, column, name) if self._log else []
            self._met[column, key(name)] = stored[0] if stored else name
        return self._met[column, key(name)]
