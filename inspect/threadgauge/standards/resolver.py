"""From a designation to its limits. The families are registered here."""

from collections.abc import Mapping
from functools import lru_cache

from msgspec import Struct
from msgspec.structs import replace

from threadgauge.errors import DesignationError, InputError
from threadgauge.standards import metric, metric_taps
from threadgauge.standards.custom import overridden
from threadgauge.standards.designation import EXAMPLES, read_wording
from threadgauge.standards.family import Family, Request, either, noted, refusal
from threadgauge.standards.model import Kind, Limit, Stage, Thread
from threadgauge.units import Unit

EDITIONS = ("asme-1989", "asme-2019", "iso-5864")
FAMILIES = (metric_taps.FAMILY, metric.FAMILY)


class Alternatives(Struct, frozen=True):
    editions: tuple[Thread, ...] = ()
    classes: tuple[Thread, ...] = ()


def _family(request: Request) -> Family:
    for family in FAMILIES:
        if family.claims(request):
            return family
    raise refusal(f"{request.text!r} is not a thread designation.", *EXAMPLES)


def unit_of(designation: str) -> Unit:
    return _family(read_wording(designation).request).unit


def resolve(
    designation: str,
    *,
    edition: str | None = None,
    stage: Stage | None = None,
    worn: bool = False,
    kind: Kind | None = None,
    custom: Mapping[str, Limit] | None = None,
) -> Thread:
    given = tuple(sorted((name, limit) for name, limit in (custom or {}).items() if limit))
    return _resolve(designation, edition or EDITIONS[0], stage, worn, kind, given)


@lru_cache(maxsize=4096)
def _resolve(
    designation: str,
    edition: str,
    stage: Stage | None,
    worn: bool,
    kind: Kind | None,
    custom: tuple[tuple[str, Limit], ...],
) -> Thread:
    if edition not in EDITIONS:
        raise InputError(f"There is no edition {edition[:40]!r}. Use {either(EDITIONS)}.")
    request = read_wording(designation).request
    supplied = frozenset(name for name, limit in custom if None not in (limit.min, limit.max))
    request = replace(request, kind=request.kind or kind, edition=edition, stage=stage, supplied=supplied)
    thread = _family(request).read(request)
    if {kind, request.kind} - {None, thread.kind}:
        raise DesignationError(f"{thread.designation} is a {thread.kind}, not a {kind or request.kind}.")
    if stage and not thread.stage:
        thread = noted(thread, "The stage changes nothing.")
    return overridden(replace(thread, custom=custom), dict(custom), "custom limits")


def alternatives(thread: Thread) -> Alternatives:
    family = _family(read_wording(thread.designation).request)
    names = family.classes(thread) if family.classes else []
    return Alternatives((), tuple(resolve(name) for name in names if name != thread.designation))
