"""From an article's text to its thread and product."""

import re
from collections.abc import Callable
from decimal import Decimal

from msgspec.structs import replace

from threadgauge.errors import DesignationError
from threadgauge.standards.model import Kind, Stage, Thread
from threadgauge.standards.products.catalogue import Item, product_named
from threadgauge.standards.products.whole import completed

Reader = Callable[[str, Kind | None, Stage | None], Thread]


def read_article(text: str, read: Reader, kind: Kind | None, stage: Stage | None, refused: DesignationError) -> Thread:
    """`read` takes a plain designation, and `refused` is what it said to the whole text."""
    match = re.fullmatch(r"((?:ISO|DIN) [\d-]+) (M[\d.]+)(?:x(\d+))?(?: (\d+(?:\.\d)?))?( zinc)?", text)
    if match is None or not (product := product_named(match[1])).form:
        raise refused
    thread_class = product.class_12_9 if match[4] == "12.9" else product.usual_class
    thread = read(f"{match[2]} {thread_class}", kind or product.kind, stage or (Stage.AFTER if match[5] else None))
    length = Decimal(match[3]) if match[3] else None
    thread = completed(thread, Item(product, match[2], thread.profile.major, thread.profile.pitch, length), match[4])
    return replace(thread, product=" ".join(text.split()[:3]), text=text.removesuffix(" zinc"))
