"""A sheet's own limits: compared with ours, or defining a characteristic that we do not have."""

import re
from collections.abc import Container, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import chain
from typing import NamedTuple

from threadgauge.errors import InputError
from threadgauge.ledger.names import key
from threadgauge.metrology.readings import SOURCES
from threadgauge.standards import Basis, Limit, Name, Spec, Thread, characteristics_of, name_of
from threadgauge.standards.specs import spec_text
from threadgauge.tables import SheetLimit, Table
from threadgauge.tables.words import key as heading_key
from threadgauge.units import LENGTH_UNITS, Unit, convert

_MOST_NOTES = 20
_THREAD = re.compile(r"\bM ?\d[\d.,]*(?: ?[x×] ?\d[\d.,]*)? ?- ?\d[e-hGH]\b|\b\d+/\d+-\d+ ?UN[CFE]+-\d[AB]\b")
_DIFFERING = "Warning: the sheet's limits of"
_CONVERTED = ("over_wires", "centres")


class Defined(NamedTuple):
    limits: tuple[tuple[Name, Spec], ...]
    map: tuple[str, ...]
    note: str

    @property
    def texts(self) -> tuple[str, ...]:
        """As --limit takes them, and the same for 20.1 as for 20.10."""
        return tuple(f"{name}={spec_text(_without_last_zeros(spec))}" for name, spec in self.limits)


def defined_by(table: Table) -> Defined:
    """A characteristic for each column that we do not know and that has limits."""
    found: dict[str, tuple[Name, Spec]] = {}
    for limit in dict.fromkeys(chain(table.limits, chain.from_iterable(row.limits for row in table.rows()))):
        if limit.name:
            continue
        if limit.spec is None:
            raise InputError(f"{_unreadable(limit)} Write them like 22.9..23.1 or 23±0.1, or give them by --limit.")
        _, first = found.setdefault(limit.heading, (name_of(_name_for(limit.heading)), limit.spec))
        if first != limit.spec:
            raise InputError(
                f"The sheet gives {limit.heading!r} the limits {spec_text(first)}, and also {spec_text(limit.spec)}. "
                "If these are two sizes, give each a name of its own. If not, correct one."
            )
    if len(dict(found.values())) < len(found):
        raise InputError(f"Two of {', '.join(found)} would have the same name. Rename one.")
    told = ", ".join(f"{name}={spec_text(spec)}" for name, spec in found.values())
    note = f"Defined by the sheet's limits: {told}."
    if not found:
        note = "--sheet-limits is unused: the sheet has no limits for a characteristic that the part lacks."
    return Defined(tuple(found.values()), tuple(f"{heading}={name}" for heading, (name, _) in found.items()), note)


def _without_last_zeros(spec: Spec) -> Spec:
    low, high = (None if end is None else end.normalize() for end in (spec.min, spec.max))
    return Spec(low, high, unit=spec.unit)


def _name_for(heading: str) -> str:
    words = re.findall(r"[^\W_]+", re.sub("[Øø⌀]", " dia ", heading))
    return "_".join(words).lstrip("0123456789_")[:40]


def require_as_confirmed(
    table: Table, defined: Defined, confirmed: Sequence[str], record: int, given: Container[str]
) -> None:
    """A remembered --sheet-limits holds for the limits that were confirmed, and for no others that a sheet brings.

    The characteristics in `given` have their limits from an option.
    """
    before, now = (dict(text.split("=", 1) for text in texts) for texts in (confirmed, defined.texts))
    unread = {heading_key(_name_for(field.stem)) for field in table.fields if not field.is_read}
    named = [*now, *(name for name in before if name not in now and heading_key(name) in unread)]
    if changed := [name for name in named if now.get(name) != before.get(name) and name not in given]:
        told = "; ".join(f"{name} {now.get(name, 'none')}, confirmed {before.get(name, 'none')}" for name in changed)
        kept = " ".join(f"--limit {name}={before.get(name, 'MIN..MAX')}" for name in changed)
        raise InputError(
            f"The sheet's limits are not those that were confirmed for this supplier in record {record}: {told}. "
            f"Check them against the drawing. If the sheet is right, give --sheet-limits. If not, give {kept}"
        )


class Comparison:
    """Give it each row's thread and limits."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._seen: dict[tuple[int, tuple[SheetLimit, ...]], Thread] = {}

    def add(self, thread: Thread, limits: tuple[SheetLimit, ...]) -> None:
        if len(self._seen) < 1000:
            self._seen[id(thread), limits] = thread

    @property
    def has_unknown(self) -> bool:
        limits = chain(self._table.limits, *(own for _, own in self._seen))
        return any(limit.spec and not limit.name for limit in limits)

    @property
    def notes(self) -> list[str]:
        shared = self._table.limits
        each = (_compared(thread, (*shared, *own)) for (_, own), thread in self._seen.items())
        return list(dict.fromkeys(chain(self._other_threads(), *each)))[:_MOST_NOTES]

    @property
    def differences(self) -> list[str]:
        """The notes on limits that are not the thread's."""
        return [note for note in self.notes if note.startswith(_DIFFERING)]

    def _other_threads(self) -> Iterator[str]:
        """A title, a heading, a cover sheet, or a fact under an unknown label may name the thread."""
        judged = {key(thread.designation) for thread in self._seen.values()}
        for place, text in self._table.titles.items() if judged else ():
            if (named := _THREAD.findall(text)) and judged.isdisjoint(map(key, named)):
                yield f"Warning: {place} names the thread {named[0]}, and no part was judged as that."


def _compared(thread: Thread, limits: Iterable[SheetLimit]) -> Iterator[str]:
    known = characteristics_of(thread)
    for limit in limits:
        spec, heading = limit.spec, limit.heading
        own = known.get(SOURCES.get(limit.name) or Name(limit.name)) if limit.name else None
        if spec is None:
            yield f"{_unreadable(limit)} They are unused."
        elif not limit.name:
            yield (
                f"Warning: the sheet asks {spec_text(spec)} of {heading!r}, which is NOT JUDGED. To judge it so, give "
                f"--sheet-limits. If it is one of ours, name it: --map '{heading}=name'."
            )
        elif own is None or limit.name in _CONVERTED or own.answers:
            yield f"The sheet's limits of {heading!r}, {spec_text(spec)}, are not compared with ours."
        elif _same(spec, own.limit, own.unit):
            whose = "that were used" if own.limit.basis is Basis.CUSTOM else f"of {thread.designation}"
            yield f"The sheet's limits of {heading!r} agree with those {whose}."
        else:
            ours = spec_text(Spec(own.limit.min, own.limit.max)) if own.limit else "none"
            yield (
                f"{_DIFFERING} {heading!r}, {spec_text(spec)}, differ from those of "
                f"{thread.designation}, {ours}, which were used. Check the designation. To judge by the sheet's, give "
                f"--limit {own.name}={spec_text(spec)}"
            )


def _unreadable(limit: SheetLimit) -> str:
    return f"The sheet's limits of {limit.heading!r} cannot be read: {limit.written[:60]!r}."


def _same(spec: Spec, ours: Limit, unit: str) -> bool:
    """Limits in the other unit of length agree if they round to the sheet's."""

    def agree(theirs: Decimal | None, own: Decimal | None) -> bool:
        if theirs is not None and own is not None and spec.unit != unit and {spec.unit, unit} == set(LENGTH_UNITS):
            own = round(convert(own, Unit(unit), Unit(spec.unit)), -int(theirs.as_tuple().exponent))
        return theirs is None or theirs == own

    return agree(spec.min, ours.min) and agree(spec.max, ours.max)
