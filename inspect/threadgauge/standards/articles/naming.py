"""The product of an article's facts, and the canonical names of both."""

from msgspec.structs import replace

from threadgauge.errors import DesignationError
from threadgauge.standards.articles.facts import Facts
from threadgauge.standards.family import either, noted
from threadgauge.standards.model import Kind, Limit, Thread
from threadgauge.standards.products.catalogue import Item, Product, product_named
from threadgauge.standards.products.whole import completed
from threadgauge.standards.tables import find, plain
from threadgauge.standards.threads.inch_size import fraction
from threadgauge.units import Unit


def length_text(facts: Facts, thread: Thread) -> str:
    if facts.length is None:
        return ""
    return fraction(facts.length).replace(" ", "-") if thread.unit is Unit.INCH else plain(facts.length)


def _size_names(thread: Thread) -> tuple[str, str]:
    """The diameter alone, and with its pitch unless that is the coarse metric one."""
    profile = thread.profile
    if thread.unit is Unit.INCH:
        size = thread.designation.partition(" UN")[0].replace(" ", "-")
        return size.rpartition("-")[0], size
    size = f"M{plain(profile.major)}"
    coarse = find("iso261_pitches", diameter=profile.major, pitch=profile.pitch, series="coarse")
    return size, size if coarse else f"{size}x{plain(profile.pitch)}"


def other_width(thread: Thread, facts: Facts) -> Limit | None:
    """The product's width across flats, if the text states another."""
    widths = [own.limit for own in thread.characteristics if own.name.endswith("across_flats")]
    differs = facts.across_flats and widths and int((widths[0].max or 0) * 2) != facts.across_flats * 2
    return widths[0] if differs else None


def _whole(thread: Thread, facts: Facts, product: Product) -> Thread:
    size, name = _size_names(thread)
    length = None if thread.kind is Kind.TAP else facts.length
    item = Item(product, size, thread.profile.major, thread.profile.pitch, length, facts.knurled)
    if thread.kind is Kind.BOLT and length is not None:
        name += f"x{length_text(facts, thread)}"
    marked = facts.property_class.removeprefix("class ")
    if thread.kind is Kind.NUT and "." in marked:
        marked = marked.partition(".")[0]
        thread = noted(thread, f"{facts.property_class} is a bolt's property class: its nut is marked {marked}.")
    thread = completed(thread, item, marked)
    if width := other_width(thread, facts):
        raise DesignationError(
            f"{product.standard} {size} is {width.min} to {width.max} across flats, and the text says "
            f"{facts.across_flats}. DIN and ISO differ there: name the standard that has this width."
        )
    return replace(thread, product=f"{product.standard} {name}")


def with_product(thread: Thread, facts: Facts, products: list[Product]) -> Thread:
    """`products` have tables. Two of them are one product only where they give the same limits."""
    if not products:
        if not facts.standards:
            return thread
        cause = f"There are no tables here for {either(facts.standards)}"
        if facts.departs:
            cause = f"By {facts.departs!r} the part may depart from what is tabulated for {either(facts.standards)}"
        return noted(thread, f"{cause}: only the thread is judged. Check that its class is the one ordered.")
    first, *others = (_whole(thread, facts, product) for product in products)
    for standard in facts.standards:  # another country's standard may be a copy, but these two bodies' are not
        second = product_named(standard)
        if standard.startswith(("DIN", "ISO")) and second.kind in (Kind.BOLT, Kind.NUT) and not second.form:
            raise DesignationError(
                f"The text names two products whose sizes may differ, and there are no tables here for {standard}. "
                f"Keep one: {products[0].standard} or {standard}."
            )
    for other in others:
        ours, theirs = ({own.name: own.limit for own in one.characteristics} for one in (first, other))
        if differing := [name.label for name in ours | theirs if ours.get(name) != theirs.get(name)]:
            raise DesignationError(
                f"The text names two products that differ in {either(differing, 'and')}. "
                f"Keep one: {first.product} or {other.product}."
            )
        first = noted(first, f"{other.product} has the same limits.")
    return first


def article_text(thread: Thread, facts: Facts, usual: bool) -> str:
    """What resolves to the same article. `usual` says that its product alone names the thread."""
    if not (facts.standards or facts.property_class) or thread.mate or thread.kind is Kind.GAUGE:
        return ""
    knurled = "knurled" if facts.knurled and thread.product else ""
    if thread.product and usual:
        named = [thread.product]
    else:
        standards = [" ".join(thread.product.split()[:2])] if thread.product else facts.standards
        length = length_text(facts, thread) if thread.kind is Kind.BOLT else ""
        named = ["like" if facts.departs else "", *standards, thread.designation, f"x {length}" if length else ""]
    return " ".join(filter(None, [*named, knurled, facts.property_class]))
