"""The shank (h9) and the square (h12) of a tap. Sizes and fields are unconfirmed."""

from decimal import Decimal

from msgspec.structs import replace

from threadgauge.standards.model import Basis
from threadgauge.standards.products.catalogue import Features, Item, sized
from threadgauge.standards.products.tolerances import field_limit
from threadgauge.standards.tables import find, plain


def tap(item: Item) -> Features:
    """The table holds only the common sizes, so one that it lacks may still exist: it gives its thread alone."""
    coarse = find("iso261_pitches", diameter=item.diameter, pitch=item.pitch, series="coarse")
    row = find("tap_shanks", standard=item.product.sizes, d=item.diameter, pitch="" if coarse else plain(item.pitch))
    if row is None or not item.size.startswith("M"):
        return Features(notes=(f"The shank and square of this size of {item.product.standard} are not covered.",))
    limits = {
        "shank_diameter": field_limit(Decimal(row["shank"]), "h9"),
        "square": field_limit(Decimal(row["square"]), "h12"),
    }
    return Features(sized({name: replace(limit, basis=Basis.UNCONFIRMED) for name, limit in limits.items()}))
