"""What a thread family is given and what it provides, with the steps that the families share."""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal

from msgspec import Struct
from msgspec.structs import replace

from threadgauge.errors import DesignationError
from threadgauge.standards.model import Basis, Clue, Kind, Limit, Side, Stage, Thread
from threadgauge.standards.tables import places, plain
from threadgauge.units import Unit


class Request(Struct, frozen=True):
    """A designation in plain ASCII, less the words that mean the same in every family."""

    text: str
    left_hand: bool = False
    kind: Kind | None = None  # bolt, nut or tap; for a gauge, what it gauges
    edition: str = ""
    stage: Stage | None = None
    supplied: frozenset[str] = frozenset()  # the diameters that have both a custom minimum and a custom maximum

    @property
    def hand(self) -> str:
        return "-LH" if self.left_hand else ""

    def need_limits(self, cause: str, diameter: str = "pitch_diameter") -> None:
        """Refuse a thread that has no known limits, unless they were supplied."""
        if diameter not in self.supplied:
            raise DesignationError(
                f"{cause} To use the drawing's or the maker's figures, give custom limits: --limit {diameter}=MIN..MAX"
            )


class Size(Struct, frozen=True):
    """A standard size, as far as a caliper and a pitch gauge can tell it."""

    name: str  # a designation without a class
    major: Decimal
    pitch: Decimal
    rarity: int = 0  # 0 for the sizes met every day, up to 3
    sample: str = ""  # the external thread that stands for it, where that is not its bolt


class Family(Struct, frozen=True):
    unit: Unit
    claims: Callable[[Request], object]  # true if the designation is this family's to read or to refuse
    read: Callable[[Request], Thread]
    sizes: Callable[[], Iterable[Size]] = tuple
    classes: Callable[[Thread], list[str]] | None = None  # for a tap: the designations of its size in every class


def either(forms: Iterable[str], word: str = "or") -> str:
    """
    >>> either(["4H", "5H", "6H"])
    '4H, 5H or 6H'
    """
    *first, last = dict.fromkeys(forms)
    return f"{', '.join(first)} {word} {last}" if first else last


def refusal(cause: str, *forms: str) -> DesignationError:
    """The error for a designation: its cause, then the nearest valid forms."""
    return DesignationError(f"{cause} Try {either(forms)}.")


def noted(thread: Thread, *notes: str) -> Thread:
    return replace(thread, notes=(*thread.notes, *notes))


def with_root(thread: Thread, radius: Limit) -> Thread:
    """With the limits of its root radius, which is judged where it is measured."""
    ends = f"{radius.min} to {radius.max}"
    if not (radius.min and radius.max):
        ends = f"at least {radius.min}" if radius.min else f"at most {radius.max}"
    details = dict(thread.details) | {"Root radius": f"{ends} {thread.unit}"}
    return replace(thread, root_radius=radius, details=tuple(details.items()))


def below(top: Decimal, tolerance: Decimal, basis: Basis = Basis.STANDARD) -> Limit:
    return Limit(top - tolerance, top, basis)


def above(bottom: Decimal, tolerance: Decimal, basis: Basis = Basis.STANDARD) -> Limit:
    return Limit(bottom, bottom + tolerance, basis)


def weakest(*bases: Basis) -> Basis:
    """The basis of a limit that rests on several figures."""
    return max(bases, key=list(Basis).index)


def settle(
    request: Request,
    build: Callable[[str], Thread],
    classes: tuple[str | None, str | None],
    defaults: tuple[str, str],
    name: Callable[[str], str],
    length: str = "",
) -> Thread:
    """The nut, the bolt, or both with the question which is meant.

    `classes` (as written) and `defaults` are the nut's and the bolt's. `name` makes the designation of a class or a
    fit. `length` is a bolt's length, if the designation had one.
    """
    nut, bolt = classes if any(classes) else defaults
    notes = [f"{length} is taken as the bolt's length, which is not judged."] if length else []
    if length and (not bolt or request.kind is Kind.NUT):
        raise refusal(f"{length} reads as a bolt's length, but a nut is asked for.", *map(name, defaults))
    if nut and bolt and request.kind is None and not length:
        thread = undecided(build(bolt), build(nut), name(f"{nut}/{bolt}"))
        used = f"{nut}/{bolt}"
    else:
        used = (nut or bolt if request.kind is Kind.NUT else bolt or nut) or ""
        thread = build(used)
    if not any(classes):
        notes.append(f"No class is given: {used} is taken.")
        if length and request.kind is None:
            thread = replace(thread, kind_by=Clue.LENGTH)
    return noted(thread, *notes)


def undecided(shown: Thread, mate: Thread, designation: str) -> Thread:
    """A thread to look at, but not to judge against, since it may be either of two."""
    question = (
        f"Is the part a {shown.kind} or a {mate.kind}? {designation} does not say. "
        f"Write {shown.designation} for a {shown.kind} or {mate.designation} for a {mate.kind}."
    )
    return replace(shown, designation=designation, open_question=question, mate=mate)


def coated(thread: Thread, stage: Stage | None, allowance: Decimal, basis: Basis = Basis.STANDARD) -> Thread:
    """A bolt at a stage. Coating may fill the allowance, and only adds: the maxima rise, the minima stay."""
    if stage is not Stage.AFTER or not allowance:
        return replace(thread, stage=stage)
    raised = {
        name: Limit(limit.min, limit.max + allowance, weakest(limit.basis, basis))
        for name, limit in thread.diameters.items()
        if limit.max is not None
    }
    mark = " (unconfirmed)" if basis is Basis.UNCONFIRMED else ""
    note = f"After coating the maxima are the basic sizes{mark}; the minima are those before coating."
    return noted(replace(thread, stage=stage, **raised), note)


def as_special(thread: Thread, kind: Kind) -> str:
    """How a part of this thread's size and form is written, to be judged by limits of one's own."""
    if thread.taper:  # a special thread is parallel
        side, letters = (Kind.NUT, "Rc") if kind is Kind.NUT else (Kind.BOLT, "R")
        name = re.sub(r"^Rc?", letters, thread.designation).replace(thread.kind, side)
        return f'"{name}" --limit pitch_diameter=MIN..MAX --at X, with the limits at its gauge plane'
    profile = thread.profile
    size = f"{plain(profile.major)}x{plain(profile.pitch)}"
    if thread.unit is Unit.INCH:
        size = f"{profile.major:.4f}-{plain(places(1 / profile.pitch, 3))}"
    return f'"SPECIAL {size} {plain(2 * profile.half_angle)}° {kind}" --limit pitch_diameter=MIN..MAX'


def no_taps(threads: str, like: Thread) -> DesignationError:
    return DesignationError(
        f"Taps for {threads} are not covered. To judge one by its maker's figures, give it as "
        f"{as_special(like, Kind.TAP)}"
    )


def sided(request: Request, build: Callable[[Kind], Thread], name: str) -> Thread:
    """For a family whose bolt and nut are written alike: the one that is asked for, or both with the question."""
    if request.kind is Kind.TAP:
        raise no_taps(name, build(Kind.BOLT))
    return build(request.kind) if request.kind else undecided(build(Kind.BOLT), build(Kind.NUT), name)


def side_of(kind: Kind) -> Side:
    return Side.INTERNAL if kind is Kind.NUT else Side.EXTERNAL
