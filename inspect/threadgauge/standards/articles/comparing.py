"""Whether two texts can be of one article. What either leaves unsaid contradicts nothing."""

from threadgauge.standards.articles.facts import Facts, Finish
from threadgauge.standards.articles.naming import other_width
from threadgauge.standards.family import either
from threadgauge.standards.model import Stage, Thread
from threadgauge.standards.tables import plain


def _same_class(one: str, other: str) -> bool:
    """A2 may be A2-70, and a nut of class 8 is often sold as 8.8."""
    short, long = sorted((each.removeprefix("class ").removeprefix("grade ") for each in (one, other)), key=len)
    return not short or long == short or long.startswith((f"{short}-", f"{short}."))


def differences(own: Facts, other: Facts, thread: Thread) -> list[str]:
    """Each as "the length is 40, not 50". `thread` is what the first is judged as."""
    found = []
    if thread.product and other.departs:
        found.append(f"the parts are to the standard, not {other.departs!r}")
    if width := other_width(thread, other):
        found.append(f"the width across flats is {width.min} to {width.max}, not {other.across_flats}")
    if own.standards and other.standards and not set(own.standards) & set(other.standards):
        found.append(f"the standard is {either(own.standards)}, not {either(other.standards)}")
    if own.length and other.length and own.length != other.length:
        found.append(f"the length is {plain(own.length)}, not {plain(other.length)}")
    if not _same_class(own.property_class, other.property_class):
        found.append(f"the property class is {own.property_class}, not {other.property_class}")
    if thread.stage is Stage.AFTER and set(other.finishes) == {Finish.NONE}:
        found.append(f"the parts are coated, not {other.finishes[Finish.NONE]!r}")
    return found
