"""All that a bench knows at one moment. It is frozen, and it is its own JSON."""

from datetime import datetime
from decimal import Decimal
from enum import StrEnum

from msgspec import Struct

from threadgauge.bench.machine.frames import Link, Measured
from threadgauge.local.sources import Tool
from threadgauge.metrology.readings import Reading
from threadgauge.metrology.results import Evaluation, Verdict
from threadgauge.metrology.setup import Setup
from threadgauge.standards import Characteristic, Name, Thread

Sender = tuple[str, int | None]
"""An instrument's set-up, and the channel on it."""
Round = tuple[Name, ...]
"""A characteristic, or those that are judged only together, as the pitch diameter in a V-anvil is with the major."""
BOUNCE = 0.7
"""Seconds. Nobody changes the part or moves the anvils this quickly, so a second reading is a doubled press."""


class Phase(StrEnum):
    IDLE = "idle"  # no sitting
    READY = "ready"  # for a part's first reading
    MEASURING = "measuring"
    HELD = "held"  # a doubtful reading waits to be repeated or confirmed
    SAVING = "saving"
    NOT_SAVED = "not saved"
    DONE = "done"  # every turn is taken and logged


class Step(Struct, frozen=True):
    """One reading or answer that the bench asks for."""

    characteristic: Characteristic
    source: str  # what it fills in the part's Measurements
    position: str
    question: str
    tools: tuple[Tool, ...] = ()  # whose readings may fill it; none where it must be typed
    required: bool = True  # by the plan

    @property
    def label(self) -> str:
        name = self.characteristic.name.label
        return f"{name} ({self.position})" if self.position else name


class Turn(Struct, frozen=True):
    """Who measures which part, and for which time."""

    appraiser: str
    part: str
    trial: int


class Sitting(Struct, frozen=True):
    """What stays the same from part to part.

    Without `turns` each part is saved by itself, and there is no last one. With them, all are saved as one at the end.
    """

    title: str  # the lot, article or designation
    thread: Thread
    setup: Setup
    steps: tuple[Step, ...]
    operator: str
    override: str = ""  # why equipment that is out of calibration may be used
    turns: tuple[Turn, ...] = ()
    master: Decimal | None = None  # the known size of the part, where one is measured over and over
    plan_version: int = 0
    rounds: tuple[Round, ...] = ()  # all that is required, with those of one tool next to each other

    @property
    def characteristics(self) -> tuple[Name, ...]:
        return tuple(dict.fromkeys(step.characteristic.name for step in self.steps))

    @property
    def required(self) -> tuple[Name, ...]:
        return tuple(dict.fromkeys(step.characteristic.name for step in self.steps if step.required))

    def steps_for(self, part: "Part") -> list[int]:
        """Those that finish a part, in the order of asking."""
        asked = self.required if part.asked is None else part.asked
        names = dict.fromkeys((*part.extra, *asked))
        return [index for name in names for index, step in enumerate(self.steps) if step.characteristic.name is name]


class Order(Struct, frozen=True, omit_defaults=True):
    """The order of work in a lot: one `round` through the whole sample, or else part by part."""

    round: Round = ()
    chosen: bool = False  # by the inspector, who is then taken to have the begun parts at hand
    backwards: bool = False  # from the last part to the first, towards another bench


class Taken(Struct, frozen=True, omit_defaults=True):
    """What fills one step: a reading, an answer or two half angles."""

    step: int
    reading: Reading | None = None
    answer: str = ""
    angles: tuple[Decimal, Decimal] | None = None
    sender: Sender | None = None
    doubt: str = ""  # why it is held, or was until it was confirmed
    frame: Measured | None = None  # if it is the driver that doubts it
    at: datetime | None = None  # of an answer or angles; a reading has its own
    coded: bool = False  # an answer from a foot switch or a scanner

    @property
    def time(self) -> datetime | None:
        return self.reading.at if self.reading else self.at

    @property
    def shown(self) -> str:
        return f"{self.reading.value:f}" if self.reading else self.answer or "angles"


class LastPress(Struct, frozen=True):
    """Of one channel, whether it was used or not."""

    sender: Sender
    reading: Reading | None = None  # None if it never reached the bench as one

    def gave(self, taken: Taken) -> bool:
        own, other = self.reading, taken.reading
        return bool(own and other and taken.sender == self.sender and (own.value, own.at) == (other.value, other.at))

    def among(self, taken: tuple[Taken, ...]) -> Taken | None:
        return next(filter(self.gave, reversed(taken)), None)


class Again(Struct, frozen=True):
    """A part is measured again, to supersede its records."""

    reason: str
    record: int | None = None  # of a part without a name, which has nothing else to be found by
    has: tuple[Name, ...] = ()  # the characteristics of which it has results
    doubted: tuple[Name, ...] = ()  # those of them that failed or are inconclusive
    shown: tuple[int, ...] = ()  # the records that the inspector is told of. No other is superseded


class Part(Struct, frozen=True, omit_defaults=True):
    name: str = ""
    note: str = ""
    again: Again | None = None
    taken: tuple[Taken, ...] = ()  # in the order of taking
    held: Taken | None = None
    asked: tuple[Name, ...] | None = None  # None for all that the plan requires
    extra: tuple[Name, ...] = ()  # what the inspector added
    unsure: str = ""  # why the part in the hand may be another. Every reading is held until one is confirmed

    def at(self, step: int) -> Taken | None:
        return next((taken for taken in self.taken if taken.step == step), None)

    @property
    def readings(self) -> int:
        """How many it has, with a held one."""
        return len(self.taken) + bool(self.held)

    @property
    def remarks(self) -> tuple[str, ...]:
        return tuple(f"The operator confirmed a reading that was held. {t.doubt}" for t in self.taken if t.doubt)


class Sealed(Struct, frozen=True, omit_defaults=True):
    """A finished part on its way into the log. Nothing that is typed or measured afterwards changes it."""

    part: Part
    operator: str
    saving: bool = True
    waiting: bool = False  # for another writer
    unreachable: bool = False  # the last attempt did not reach the log, so the next needs no person
    in_doubt: bool = False  # an attempt may have gone through, and only another can tell
    why: str = ""  # the last attempt failed
    recalled: str = ""  # why one of its readings must not count, which came out too late
    missed: tuple[str, ...] = ()  # readings that came meanwhile, and were refused
    overtaken: bool = False  # one of them was no doubled press, so the inspector may be a step ahead


class Receipt(Struct, frozen=True):
    """What the log holds of a part, or of all the turns of a sitting."""

    record: int
    part: str = ""
    evaluation: Evaluation | None = None
    standing: Verdict | None = None  # of the whole part, with what its earlier records hold
    marks: tuple[str, ...] = ()
    findings: tuple[str, ...] = ()
    remarkable: bool = False  # anything but a plain pass
    so_far: bool = False  # all that the part has conforms, and it only lacks what was not asked for yet

    @property
    def characteristics(self) -> tuple[Name, ...]:
        """Those that this record measured."""
        results = self.evaluation.results if self.evaluation else ()
        return tuple(dict.fromkeys(r.characteristic for r in results if r.verdict is not Verdict.INCOMPLETE))


class SampleProgress(Struct, frozen=True):
    characteristics: tuple[Name, ...]
    size: int
    accept: int  # so many may be nonconforming
    conforming: int = 0
    nonconforming: int = 0
    undecided: int = 0
    incomplete: int = 0  # of the undecided

    @property
    def inspected(self) -> int:
        return self.conforming + self.nonconforming + self.undecided


class Begun(Struct, frozen=True):
    """A lot's part that has records, and needs more."""

    name: str
    has: tuple[Name, ...]
    lacks: tuple[Name, ...]


class LotProgress(Struct, frozen=True):
    """A lot as the log last had it."""

    name: str
    progress: str
    outlook: str
    samples: tuple[SampleProgress, ...] = ()  # the thread's first
    parts: tuple[str, ...] = ()  # in the order in which they came
    begun: tuple[Begun, ...] = ()
    new_needs: tuple[Name, ...] = ()  # of a part that has no record yet
    drawn: bool = False  # it has as many parts as its largest sample

    def begun_as(self, name: str) -> Begun | None:
        bare = name.casefold().split()
        return next((begun for begun in self.begun if begun.name.casefold().split() == bare), None) if name else None


class Replanned(Struct, frozen=True):
    """The article's plan has a newer version than the sitting began with."""

    version: int
    sitting: Sitting | None  # None if this bench cannot take it up by itself
    note: str


class Notice(Struct, frozen=True):
    lines: tuple[str, ...] = ()
    alert: bool = False


class AskOverride(Struct, frozen=True, tag=True):
    """Ask for the reason to go on with equipment that is out of calibration."""

    why: str


class AskVoid(Struct, frozen=True, tag=True):
    """Offer to void records that hold a reading which must not count."""

    records: tuple[int, ...]
    why: str


class Trace(Struct, frozen=True):
    """Which readings went into a record."""

    record: int
    taken: tuple[Taken, ...]
    title: str = ""  # of its sitting
    part: str = ""
    measured: tuple[Name, ...] = ()


class State(Struct, frozen=True, omit_defaults=True):
    sitting: Sitting | None = None
    part: Part = Part()  # in hand; while another is sealed, the next
    serial: int = 0  # rises whenever another part comes into the hand
    kept: tuple[Part, ...] = ()  # the turns that are taken
    sealed: Sealed | None = None
    last: Receipt | None = None
    last_shown: bool = False  # False once anything has happened that its verdict could be mistaken for
    lot: LotProgress | None = None
    order: Order = Order()
    previous: Taken | None = None  # the reading before, of whichever part
    entered: datetime | None = None  # when the last bare Enter came
    presses: tuple[LastPress, ...] = ()
    notice: Notice = Notice()
    owed: tuple[AskOverride | AskVoid, ...] = ()  # questions that wait until the inspector is back
    voidable: tuple[AskVoid, ...] = ()  # offers that are owed or on the screen, until each is answered
    logged: tuple[Trace, ...] = ()  # this bench's latest records, of whichever sitting
    away: str = ""  # why no reading can be taken, such as another screen in front
    links: tuple[Link, ...] = ()
    replanned: Replanned | None = None  # waits for the next part
    bounce: float = BOUNCE  # 0 where a program presses the buttons

    @property
    def phase(self) -> Phase:
        if self.sitting is None:
            return Phase.IDLE
        if self.sealed:
            return Phase.SAVING if self.sealed.saving else Phase.NOT_SAVED
        if self.sitting.turns and self.last:
            return Phase.DONE
        if self.part.held:
            return Phase.HELD
        return Phase.MEASURING if self.part.taken else Phase.READY

    @property
    def open_steps(self) -> list[int]:
        """Those that the part in hand still needs, if it can take any."""
        if self.sitting is None or self.phase not in (Phase.READY, Phase.MEASURING, Phase.HELD):
            return []
        filled = {taken.step for taken in self.part.taken}
        return [index for index in self.sitting.steps_for(self.part) if index not in filled]

    @property
    def asked(self) -> tuple[Name, ...]:
        """The characteristics that the part in hand is measured for."""
        steps = [self.sitting.steps[index] for index in self.sitting.steps_for(self.part)] if self.sitting else []
        return tuple(dict.fromkeys(step.characteristic.name for step in steps))

    @property
    def step(self) -> Step | None:
        """What is asked for."""
        needed = self.open_steps
        return self.sitting.steps[needed[0]] if self.sitting and needed else None

    @property
    def turn(self) -> Turn | None:
        turns = self.sitting.turns if self.sitting and self.open_steps else ()
        return turns[len(self.kept)] if turns else None

    @property
    def verdict(self) -> Receipt | None:
        """The one that may be on the screen."""
        return self.last if self.last_shown else None

    @property
    def unsaved(self) -> bool:
        """There are readings that the log does not have."""
        return bool(self.part.taken or self.part.held or self.kept or self.sealed)

    @property
    def senders(self) -> set[Sender]:
        """Those of the readings that the log does not have."""
        parts = (self.part, *self.kept, *([self.sealed.part] if self.sealed else []))
        return {taken.sender for part in parts for taken in (*part.taken, part.held) if taken and taken.sender}

    def link(self, source: str) -> Link | None:
        return next((link for link in self.links if link.source == source), None)
