"""The outcome of judging one part. Records store these types."""

from collections.abc import Iterable
from decimal import Decimal
from enum import StrEnum

from msgspec import Struct

from threadgauge.metrology.gauging import system_met
from threadgauge.metrology.readings import Measurements
from threadgauge.metrology.setup import Rule, Setup
from threadgauge.standards.model import Basis, Kind, Side, Thread
from threadgauge.standards.names import STAND_OFF, Name


class Verdict(StrEnum):
    """In the order in which they take precedence."""

    FAIL = "fail"
    INCOMPLETE = "incomplete"
    INCONCLUSIVE = "inconclusive"
    PASS = "pass"


_PRECEDENCE = {verdict: rank for rank, verdict in enumerate(Verdict)}


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return min(verdicts, key=_PRECEDENCE.__getitem__)


class Need(Struct, frozen=True, omit_defaults=True):
    """What completes one required characteristic."""

    places: int = 1
    positions: tuple[str, ...] = ()  # the names of those places
    readings: int = 1  # repeats at each place; for the cumulative pitch, the number of flanks
    source: str = ""  # the only one that counts


class Place(Struct, frozen=True, array_like=True, order=True, omit_defaults=True):
    """A characteristic at one named position, or else all of it."""

    characteristic: Name
    position: str = ""

    def __str__(self) -> str:
        return f"{self.characteristic.label} ({self.position})" if self.position else self.characteristic.label


class Step(Struct, frozen=True, array_like=True, gc=False):
    """One line from reading to result. The amounts of a result's steps add up to its value before rounding."""

    name: str
    amount: Decimal


class Term(Struct, frozen=True, array_like=True, gc=False):
    """One line of an uncertainty budget."""

    name: str
    uncertainty: float  # standard, in the input's own unit
    sensitivity: float

    @property
    def contribution(self) -> float:
        return abs(self.uncertainty * self.sensitivity)


class Result(Struct, frozen=True, omit_defaults=True, gc=False):
    """One characteristic at one position."""

    characteristic: Name
    verdict: Verdict
    value: Decimal | None = None
    min: Decimal | None = None
    max: Decimal | None = None
    unit: str = ""  # "mm", "in", "deg", or a label such as HRC
    position: str = ""
    finding: str = ""  # in place of a value: what a hard gauge or the eye found
    basis: Basis = Basis.STANDARD
    side: str = ""  # "GO" or "NO-GO", for a diameter that did not pass
    message: str = ""  # why it did not pass, and what that means
    uncertainty: Decimal | None = None  # expanded, k = 2
    probability: float | None = None  # of conformance
    acceptance: tuple[Decimal | None, Decimal | None] | None = None  # where the rule narrows the limits
    repeatability: Decimal | None = None  # standard deviation of the repeats
    steps: tuple[Step, ...] = ()
    budget: tuple[Term, ...] = ()

    @property
    def label(self) -> str:
        return f"{self.characteristic.label} ({self.position})" if self.position else self.characteristic.label

    @property
    def only_shown(self) -> bool:
        """A value without limits, which decides nothing."""
        return self.value is not None and self.min is None and self.max is None


class Evaluation(Struct, frozen=True, omit_defaults=True):
    """A verdict with all that is needed to reach it again."""

    verdict: Verdict
    results: tuple[Result, ...]
    thread: Thread
    measurements: Measurements
    setup: Setup
    method: str  # how the pitch diameter was obtained, in words
    rule: Rule
    required: dict[Name, int] = {}  # how many positions of each
    taper: Decimal | None = None  # of the pitch diameter, between places along the thread
    out_of_roundness: Decimal | None = None  # between directions at one place
    warnings: tuple[str, ...] = ()
    details: dict[Name, Need] = {}  # of the required characteristics that need more than a number of positions
    earlier: tuple[Place, ...] = ()  # what is required and was left to the part's earlier records

    @property
    def needs(self) -> dict[Name, Need]:
        return {name: self.details.get(name) or Need(places) for name, places in self.required.items()}

    @property
    def judged_as(self) -> str:
        """Such as "bolt M10x1.5-6g, after coating"."""
        thread = self.thread
        size = thread.designation.removesuffix(f" {thread.kind}")
        name = f"{thread.kind} {size}"
        if thread.product:
            name += f" of {thread.product}"
        if thread.stage:
            return f"{name}, {thread.stage_in_words}"
        return f"{name}, against its wear limit" if thread.worn else name

    @property
    def gauging_system(self) -> int | None:
        """The system of ASME B1.3 that its evidence meets, if any."""
        judged = [result.characteristic for result in self.results if result.verdict is not Verdict.INCOMPLETE]
        return system_met(self.thread, judged, self.measurements, None not in (self.taper, self.out_of_roundness))

    @property
    def covers(self) -> str:
        """What the verdict speaks for, and what it does not."""
        found = (r for r in self.results if r.value is not None or r.finding)
        judged = dict.fromkeys(r.characteristic for r in found if not r.only_shown)
        text = f"Covers {', '.join(characteristic.label for characteristic in judged) or 'nothing'}."
        if self.thread.taper and STAND_OFF in judged:
            text += " A stand-off does not cover the truncation of crests and roots, the taper, the lead or the angle."
        elif self.thread.taper:
            text += (
                " The standard accepts by gauges, which also feel lead, angle and taper. This does not replace them."
            )
        elif self.thread.kind in (Kind.BOLT, Kind.NUT) and Name.GO_GAUGE not in judged:
            gauge = "ring" if self.thread.side is Side.EXTERNAL else "plug"
            text += f" It does not prove that a GO {gauge} fits."
        return text

    @property
    def scope(self) -> str:
        """What it covers, with the gauging system if it meets one."""
        if system := self.gauging_system:
            return f"{self.covers} Its evidence meets gauging system {system} of ASME B1.3 (unconfirmed)."
        return self.covers
