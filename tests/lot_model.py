"""What lots of M10-6g bolts must come to, written from the rules alone. It imports nothing of the product."""

import unicodedata
from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal

QUANTITY, SAMPLE, ACCEPT = 7, 3, 1
LIMITS = {"major": (Decimal("9.732"), Decimal("9.968")), "pitch": (Decimal("8.862"), Decimal("8.994"))}  # ISO 965-2
GUARD = Decimal("0.004")


def plain(name):
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


@dataclass
class Result:
    """One characteristic of one record."""

    record: int
    part: str
    what: str
    value: Decimal | str  # with the zero taken off
    guard: Decimal
    instrument: str = ""
    calibrations: int = 0  # the good ones that the instrument had by then
    from_file: bool = False
    withdrawn: tuple[str, str] | None = None  # who and why

    def verdict(self, error=0):
        if self.what == "visual":
            return "pass" if self.value == "good" else "fail"
        (low, high), value = LIMITS[self.what], self.value - error
        if low + self.guard <= value <= high - self.guard:
            return "pass"
        return "inconclusive" if low - self.guard <= value <= high + self.guard else "fail"


def verdict_of(results, errors=None):
    """Of one part, from its standing results in their order. `errors` are what instruments read too much."""
    verdicts = [(result.what, result.verdict((errors or {}).get(result.instrument, 0))) for result in results]
    latest = dict(verdicts)
    if any(verdict == "fail" for _, verdict in verdicts):
        return "fail"
    if not latest.keys() >= LIMITS.keys():
        return "incomplete"
    return "inconclusive" if "inconclusive" in latest.values() else "pass"


@dataclass
class Lot:
    name: str
    instrument: str
    zero: Decimal
    guard: Decimal
    results: list[Result] = field(default_factory=list)
    closed: tuple[str, str] | None = None  # the disposition, and what the sample said

    def standing(self, part):
        return [result for result in self.results if result.part == plain(part) and not result.withdrawn]

    def verdicts(self, errors=None):
        parts = dict.fromkeys(result.part for result in self.results if not result.withdrawn)
        return {part: verdict_of(self.standing(part), errors) for part in parts}

    @property
    def counts(self):
        """Conforming, nonconforming and undecided parts."""
        seen = Counter(self.verdicts().values())
        return seen["pass"], seen["fail"], seen["incomplete"] + seen["inconclusive"]

    def decision(self, errors=None):
        seen = Counter(self.verdicts(errors).values())
        if seen["fail"] > ACCEPT:
            return "reject"
        enough = seen.total() - seen["incomplete"] >= SAMPLE
        return "accept" if enough and seen.total() - seen["pass"] <= ACCEPT else "open"

    @property
    def in_doubt(self):
        return self.closed is not None and self.closed[1] != self.decision()

    def has_room(self, parts):
        """For these parts. One without a name is a new one."""
        held = self.verdicts()
        return not self.closed and len(held) + sum(plain(part) not in held for part in parts) <= QUANTITY

    def again(self, part, whats):
        return [result for result in self.standing(part) if result.what in whats]

    def would_merge(self, part, new):
        """Whether a file's row could be another part of the same name, so that someone must say which it is."""
        old, again = self.standing(part), self.again(part, {result.what for result in new})
        if not again or (verdict_of(old) in ("incomplete", "inconclusive") and verdict_of(old + new) != "incomplete"):
            return False
        return any(result.from_file for result in again) or verdict_of(old) == verdict_of(new) == "fail"

    def add(self, new, superseding=None):
        if superseding:
            withdraw(self.again(new[0].part, {result.what for result in new}), superseding)
        self.results += new


def withdraw(results, who_and_why):
    for result in results:
        result.withdrawn = result.withdrawn or who_and_why


@dataclass
class Instrument:
    failed: bool = False
    calibrations: int = 0
    suspect: int | None = None  # its number of good calibrations when it last failed
