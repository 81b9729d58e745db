"""From a designation to its limits. The families are registered here."""

import re
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache, partial
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from threadgauge.errors import DesignationError, InputError
from threadgauge.standards.coating import before_coating, lacks_room, thickness_in
from threadgauge.standards.custom import with_limits
from threadgauge.standards.designation import EXAMPLES, Wording, may_mislead, read_wording
from threadgauge.standards.family import Family, Request, either, noted, refusal
from threadgauge.standards.gauges import design, ring_plugs
from threadgauge.standards.model import DIAMETERS, Kind, Limit, Stage, Thread
from threadgauge.standards.taps import d_limit_taps, forming_taps, inch_taps, insert_taps, metric_taps
from threadgauge.standards.taps.metric_taps import TAP_EDITIONS
from threadgauge.standards.threads import (
    acme,
    ba,
    inserts,
    metric,
    miniature,
    mj,
    npt,
    pg,
    pipe,
    sealing_pipe,
    special,
    trapezoidal,
    unified,
    unm,
    whitworth,
)
from threadgauge.standards.threads.unified_limits import EDITIONS
from threadgauge.units import Unit

FAMILIES = (
    special.FAMILY,
    acme.FAMILY,
    npt.FAMILY,
    sealing_pipe.FAMILY,
    mj.FAMILY,
    unm.FAMILY,
    pg.FAMILY,
    ba.FAMILY,
    insert_taps.FAMILY,
    inserts.FAMILY,
    forming_taps.FAMILY,
    d_limit_taps.FAMILY,
    metric_taps.FAMILY,
    metric.FAMILY,
    miniature.FAMILY,
    trapezoidal.FAMILY,
    pipe.FAMILY,
    whitworth.FAMILY,
    inch_taps.FAMILY,
    unified.FAMILY,
)
"""The first that claims a designation reads it."""

_BUTTRESS = r"^S(?= ?[1-9]\d+ ?x ?\d)|(?<![a-z])BUTT(?:RESS)?\b"
_DRYSEAL = r"\bdry[ -]?seal\b|B ?1\.20\.3\b"
_NOT_COVERED = (
    rf"(?i)({_BUTTRESS})|({_DRYSEAL})|^(?:RD|ST)(?= ?\d)|(?<![a-z])(?:[MF]?NPTF|NPTR|NPS[A-Z]?|ANPT|PTF|API|A ?563)\b"
)
_COATED_ALREADY = (
    "Is the part coated already? Its text names a finish, and --coating asks for the limits before one. "
    "Give --stage before or --stage after."
)
_ONE_STAGE = "The stage changes nothing"


class _Asked(NamedTuple):
    designation: str
    edition: str
    worn: bool
    kind: Kind | None
    custom: tuple[tuple[str, Limit], ...]
    written: str = ""  # 9.11 equals 9.110, and a cache must not give one for the other


class Alternatives(Struct, frozen=True):
    """What a part might have been judged against instead."""

    editions: tuple[Thread, ...] = ()  # the same thread in the other editions, where a limit differs
    classes: tuple[Thread, ...] = ()  # for a tap, the same size in its other classes


def _require_covered(text: str) -> None:
    if other := re.search(_NOT_COVERED, text):
        name = "Buttress" if other[1] else "Dryseal (NPTF)" if other[2] else other[0].upper()
        raise DesignationError(
            f"{name} threads are not covered. To judge one by a drawing's limits, name the nearest thread "
            f'that is, or one such as "{special.EXAMPLES[0]}", and add --limit pitch_diameter=MIN..MAX. Wires need '
            "symmetric flanks; with others, give the pitch diameter itself."
        )


def _family(request: Request) -> Family:
    _require_covered(request.text)
    if not re.match(r"(?i)\d+(?:\.\d+)? ?x ?\d\.\d+(?![\d.]| ?(?:UN|BS))", request.text):  # M10x1.5 without its M
        for family in FAMILIES:
            if family.claims(request):
                return family
    if jis := re.fullmatch(r"(?i)P([FS]) ?(\d[\d /]*)", request.text):
        raise refusal(f"P{jis[1].upper()} is an old name in JIS.", ("G" if jis[1] in "Ff" else "Rp") + jis[2])
    from difflib import get_close_matches

    names = {size.name.upper(): size.name for family in FAMILIES for size in family.sizes()}
    near = [names[name] for name in get_close_matches(request.text.upper(), names, cutoff=0.5)]
    raise refusal(f"{request.text!r} is not a thread designation.", *(near or EXAMPLES))


def unit_of(designation: str) -> Unit:
    """The unit of a designation's limits, even if it cannot resolve until custom limits are given.

    >>> unit_of("M10-6HX"), unit_of("1/4-20")
    (<Unit.MM: 'mm'>, <Unit.INCH: 'in'>)
    """
    try:
        return resolve(designation).unit
    except InputError:
        return _family(read_wording(designation).request).unit


def resolve(
    designation: str,
    *,
    edition: str | None = None,
    stage: Stage | None = None,
    worn: bool = False,
    kind: Kind | None = None,
    custom: Mapping[str, Limit] | None = None,
    coating: Limit | None = None,
) -> Thread:
    """The thread that a designation names. No part may be judged against it while it has an `open_question`.

    `kind` settles a designation that may be a bolt or a nut. `custom` replaces a diameter's limits, where a bound
    that is None stays the standard's, or defines a characteristic of the part's own. With the thickness of a
    `coating` the limits are those before it, unless the stage is after.

    >>> resolve("m10 x 1,5 6g").pitch_diameter.max
    Decimal('8.994')
    >>> resolve("M10-6H", kind=Kind.TAP).designation
    'M10x1.5-ISO2'
    """
    if stage not in (None, *Stage):
        raise InputError(f"There is no stage {stage!r}. Use {either(Stage)}.")
    if kind not in (None, *Kind):
        raise InputError(f"There is no kind {kind!r}. Use {either(Kind)}.")
    given = tuple((name, limit) for name, limit in (custom or {}).items() if limit or name not in DIAMETERS)
    asked = _Asked(designation, edition or EDITIONS[0], worn, kind and Kind(kind), given, repr((given, coating)))
    stage = stage and Stage(stage)
    return _resolve(asked, stage) if coating is None else _for_coating(asked, stage, coating)


@lru_cache(maxsize=256)
def _for_coating(asked: _Asked, stage: Stage | None, coating: Limit) -> Thread:
    if stage is Stage.AFTER:
        thread = _resolve(asked, stage)
        thickness_in(thread, coating)
        return thread
    thread = _resolve(asked, Stage.BEFORE)
    thickness = thickness_in(thread, coating)
    after = _resolve(asked._replace(designation=thread.designation), Stage.AFTER)

    crowded = None
    if "pitch_diameter" in dict(asked.custom) and not thread.mate:
        with suppress(InputError):  # some threads have no limits but the drawing's
            usual = asked._replace(designation=thread.designation, custom=())
            crowded = lacks_room(_resolve(usual, Stage.BEFORE), _resolve(usual, Stage.AFTER), thickness)

    def leaving_room(bare: Thread, coated: Thread) -> Thread:
        bare = replace(bare, notes=tuple(note for note in bare.notes if not note.startswith(_ONE_STAGE)))
        return before_coating(bare, coated, thickness, resolve, crowded)

    mate = thread.mate and after.mate and leaving_room(thread.mate, after.mate)
    thread = replace(leaving_room(thread, after), mate=mate)
    if stage is None and _resolve(asked, None).stage is Stage.AFTER:
        return replace(thread, open_question=f"{thread.open_question} {_COATED_ALREADY}".strip())
    return thread


@lru_cache(maxsize=4096)
def _resolve(asked: _Asked, stage: Stage | None) -> Thread:
    designation, edition, worn, kind, custom, _ = asked
    if edition not in (*EDITIONS, *TAP_EDITIONS):
        raise InputError(
            f"There is no edition {edition[:40]!r}. Use {either(EDITIONS)}, or for a metric tap {either(TAP_EDITIONS)}."
        )
    supplied = frozenset(name for name, limit in custom if None not in (limit.min, limit.max))
    read = partial(_designated, edition=edition, worn=worn, supplied=supplied)
    thread = None
    if not may_mislead(designation):
        with suppress(DesignationError):
            thread = read(designation, kind, stage)
    if thread is None:
        from threadgauge.standards.articles.reading import read_article

        _require_covered(re.sub(r"(?i)A ?563\b", "", designation))  # that depends on the finish
        thread = read_article(designation, read, kind, stage)
    if kind not in (None, thread.kind):
        raise DesignationError(f"{thread.designation} is a {thread.kind}, not a {kind}. Correct the one or the other.")
    if stage and not thread.stage:
        thread = noted(thread, f"{_ONE_STAGE}: the standard gives this {thread.kind} one set of limits.")
    thread = with_limits(thread, dict(custom))
    return special.fitted(thread) if thread.standard == special.STANDARD else thread


def contradictions(text: str, thread: Thread, other: str) -> list[str]:
    """Where `other` states another standard, length, property class or finish than `text`, which names `thread`."""
    from threadgauge.standards.articles.comparing import differences
    from threadgauge.standards.articles.reading import facts_in

    read = partial(_designated, edition=EDITIONS[0], worn=False, supplied=frozenset(DIAMETERS))
    own, others = (facts_in(each, read, thread.kind) for each in (text, other))
    return differences(own, others, thread)


def _designated(
    designation: str, kind: Kind | None, stage: Stage | None, *, edition: str, worn: bool, supplied: frozenset[str]
) -> Thread:
    """The thread of a plain designation, which has no words of an article."""
    wording = read_wording(designation)
    request = replace(wording.request, edition=edition, stage=stage)
    if wording.go is not None:
        thread = _gauge(replace(wording, request=request), worn)
    else:
        wanted = request.kind or (None if kind is Kind.GAUGE else kind)
        thread = _part(replace(request, kind=wanted, supplied=supplied))
        if worn or kind is Kind.GAUGE:
            of_wear = ", and only a gauge has a wear limit" if worn else ""
            raise refusal(
                f"{thread.designation} is no gauge{of_wear}.",
                "M10-6H GO plug",
                "M10-6g NO-GO ring",
            )
    return thread


def _part(request: Request) -> Thread:
    family = _family(request)
    if request.edition in TAP_EDITIONS and family is not metric_taps.FAMILY:
        request = replace(request, edition=EDITIONS[0])
    thread = family.read(request)
    if request.kind not in (None, thread.kind):
        hint = "Check the case of the class: 6g is a bolt, 6G a nut." if thread.standard.startswith("ISO 965") else ""
        raise DesignationError(
            f"{thread.designation} is a {thread.kind}, not a {request.kind}. {hint or 'Correct the one or the other.'}"
        )
    return thread


def _gauge(wording: Wording, worn: bool) -> Thread:
    request = wording.request
    if request.stage:
        raise DesignationError("A gauge has no stage. Name the class that it is made for: 6h or 3A after coating.")
    if request.kind and (written := _part(replace(request, kind=None))).kind is not request.kind and not written.mate:
        raise refusal(
            f"{written.designation} is a {written.kind}: plugs are for nuts, and rings and their plugs for bolts.",
            "M10-6H GO plug",
            "M10-6g GO ring",
            "M10-6g GO setting plug",
        )
    part = _part(request)
    if part.mate or (part.open_question and part.tolerance_class != "6az"):
        raise refusal("The gauge may be a plug or a ring.", f"{request.text} GO plug", f"{request.text} GO ring")
    if wording.purpose:
        return ring_plugs.as_part(part, ring_plugs.Plug(bool(wording.go), wording.purpose, wording.grade), worn)
    return design.as_part(part, bool(wording.go), worn)


@lru_cache(maxsize=1024)
def alternatives(thread: Thread) -> Alternatives:
    """The other editions and, for a tap, the other classes. Custom limits stay in force in the editions.

    >>> [other.edition for other in alternatives(resolve("1-8 UNC-2A")).editions]
    ['asme-2019']
    """
    if thread.kind is Kind.TAP and thread.standard != special.STANDARD:
        classes = _family(read_wording(thread.designation).request).classes
        others = []
        for name in classes(thread) if classes else []:
            with suppress(InputError):  # not every class has limits at every size
                others.append(resolve(name))
        return Alternatives(classes=tuple(other for other in others if other.designation != thread.designation))
    editions = []
    for edition in EDITIONS if thread.edition in EDITIONS else ():
        try:
            other = resolve(
                thread.designation,
                edition=edition,
                stage=thread.stage,
                worn=thread.worn,
                custom=dict(thread.custom),
                coating=thread.coating,
            )
        except InputError:  # one custom bound may cross the other bound as this edition rounds it
            continue
        if _bounds(other) != _bounds(thread):
            editions.append(other)
    return Alternatives(tuple(editions))


def _bounds(thread: Thread) -> list[tuple[object, object]]:
    return [(limit.min, limit.max) for limit in thread.diameters.values()]
