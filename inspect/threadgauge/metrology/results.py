"""The outcome of judging one part. Records store these types."""

from collections.abc import Iterable
from decimal import Decimal
from enum import StrEnum

from msgspec import Struct

from threadgauge.metrology.readings import Measurements
from threadgauge.metrology.setup import Rule, Setup
from threadgauge.standards.model import Basis, Kind, Side, Thread


class Verdict(StrEnum):
    """In the order in which they take precedence."""

    FAIL = "fail"
    INCOMPLETE = "incomplete"
    INCONCLUSIVE = "inconclusive"
    PASS = "pass"


_PRECEDENCE = {verdict: rank for rank, verdict in enumerate(Verdict)}


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return min(verdicts, key=_PRECEDENCE.__getitem__)


class Characteristic(StrEnum):
    MAJOR_DIAMETER = "major_diameter"
    PITCH_DIAMETER = "pitch_diameter"
    MINOR_DIAMETER = "minor_diameter"
    VIRTUAL_PITCH_DIAMETER = "virtual_pitch_diameter"
    CUMULATIVE_PITCH = "cumulative_pitch"
    FLANK_ANGLE = "flank_angle"
    GO_GAUGE = "go_gauge"
    NO_GO_GAUGE = "no_go_gauge"
    VISUAL = "visual"

    @property
    def label(self) -> str:
        return {"go_gauge": "GO gauge", "no_go_gauge": "NO-GO gauge"}.get(self.value, self.value.replace("_", " "))


class Step(Struct, frozen=True, array_like=True):
    """One line from reading to result. The amounts of a result's steps add up to its value before rounding."""

    name: str
    amount: Decimal


class Term(Struct, frozen=True, array_like=True):
    """One line of an uncertainty budget."""

    name: str
    uncertainty: float  # standard, in the input's own unit
    sensitivity: float

    @property
    def contribution(self) -> float:
        return abs(self.uncertainty * self.sensitivity)


class Result(Struct, frozen=True, omit_defaults=True):
    """One characteristic at one position."""

    characteristic: Characteristic
    verdict: Verdict
    value: Decimal | None = None
    min: Decimal | None = None
    max: Decimal | None = None
    unit: str = ""  # "mm", "in" or "deg"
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


class Evaluation(Struct, frozen=True, omit_defaults=True):
    """A verdict with all that is needed to reach it again."""

    verdict: Verdict
    results: tuple[Result, ...]
    thread: Thread
    measurements: Measurements
    setup: Setup
    method: str  # how the pitch diameter was obtained, in words
    rule: Rule
    required: dict[Characteristic, int] = {}  # how many positions of each
    taper: Decimal | None = None  # of the pitch diameter, between places along the thread
    out_of_roundness: Decimal | None = None  # between directions at one place
    warnings: tuple[str, ...] = ()

    @property
    def judged_as(self) -> str:
        """Such as "bolt M10x1.5-6g, after coating"."""
        thread = self.thread
        state = f", {thread.stage} coating" if thread.stage else ", against its wear limit" if thread.worn else ""
        return f"{thread.kind} {thread.designation}{state}"

    @property
    def covers(self) -> str:
        """What the verdict speaks for, and what it does not."""
        judged = dict.fromkeys(r.characteristic for r in self.results if r.value is not None or r.finding)
        text = f"Covers {', '.join(characteristic.label for characteristic in judged) or 'nothing'}."
        if self.thread.kind in (Kind.BOLT, Kind.NUT) and Characteristic.GO_GAUGE not in judged:
            text += f" It does not prove that a GO {'ring' if self.thread.side is Side.EXTERNAL else 'plug'} fits."
        return text
