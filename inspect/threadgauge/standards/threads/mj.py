"""MJ threads (ISO 5855), in mm: ISO 965-1 with a large root radius, and a nut bored to clear it."""

import re
from collections.abc import Iterator
from decimal import Decimal

from msgspec.structs import replace

from threadgauge.standards.family import Family, Request, Size, noted, refusal, with_root
from threadgauge.standards.model import Basis, Kind, Limit, Side, Thread
from threadgauge.standards.tables import places
from threadgauge.standards.threads import metric, metric_size
from threadgauge.standards.threads.profiles import UNJ_BOLT, UNJ_NUT
from threadgauge.units import Unit

STANDARD = "ISO 5855"


def _renamed(text: str) -> str:
    return re.sub(r"\bM(?=\d)", "MJ", text)


def _adapted(thread: Thread) -> Thread:
    basic, pitch, bore = thread.profile, thread.pitch_diameter, thread.minor_diameter

    def times(factor: str) -> Decimal:
        return places(Decimal(factor) * basic.pitch, 3)

    minor = places(basic.major - Decimal("0.97428") * basic.pitch, 3)
    limit = Limit()
    if thread.side is Side.EXTERNAL:
        thread = with_root(thread, Limit(times("0.15011"), times("0.18042")))
        if pitch.min is not None and pitch.max is not None:
            limit = Limit(pitch.min - times("0.565805"), pitch.max - times("0.505181"), Basis.UNCONFIRMED)
    elif bore.min is not None and bore.max is not None:
        limit = Limit(bore.min + minor - basic.minor, bore.max + minor - basic.minor, Basis.UNCONFIRMED)
    form = UNJ_BOLT if thread.side is Side.EXTERNAL else UNJ_NUT
    return replace(
        thread,
        designation=_renamed(thread.designation),
        standard=STANDARD,
        edition="1999",
        profile=form.profile(basic.pitch, (basic.major, basic.pitch_diameter, minor), basic.left_hand, basic.starts),
        minor_diameter=limit,
        open_question=_renamed(thread.open_question),
        notes=(
            *map(_renamed, thread.notes),
            "No published limits were found to check the minor diameter (unconfirmed).",
        ),
        mate=thread.mate and _adapted(thread.mate),
    )


def _read(request: Request) -> Thread:
    plain = replace(request, text=f"M{request.text[2:]}")
    size, rest = metric_size.read_size(plain)
    if request.kind is Kind.TAP:
        raise refusal(
            "An MJ nut is cut with the metric tap, in a larger hole.", f"{size.name}-ISO1", f"{size.name}-ISO2"
        )
    if rest:
        return _adapted(metric.FAMILY.read(plain))
    usual = "4H6H/4h6h" if size.diameter <= 5 else "4H5H/4h6h"
    thread = _adapted(metric.FAMILY.read(replace(plain, text=f"{plain.text}-{usual}")))
    taken = usual if thread.mate else thread.tolerance_class
    return noted(thread, f"No class is given: {taken} is taken (unconfirmed).")


def _sizes() -> Iterator[Size]:
    for size in metric_size.sizes():
        if size.rarity <= 1 and Decimal("1.6") <= size.major <= 39:
            yield Size(f"MJ{size.name[1:]}", size.major, size.pitch, 3, f"MJ{size.name[1:]}-4h6h")


FAMILY = Family(Unit.MM, lambda request: re.match(r"(?i)MJ ?\d", request.text), _read, _sizes)
