"""The product standards of data/products.csv, and one size of one of them."""

from decimal import Decimal

from msgspec import Struct

from threadgauge.standards.model import Basis, Characteristic, Kind, Limit
from threadgauge.standards.names import Name
from threadgauge.standards.tables import find
from threadgauge.units import Unit

_USUAL = ("length", "across_flats", "head_diameter", "head_height", "nut_height")


class Product(Struct, frozen=True):
    standard: str
    name: str = ""
    kind: Kind | None = None  # None: the standard is unknown, or its parts have no thread that is covered
    pitches: str = ""  # coarse, fine, or empty for both
    form: str = ""  # empty: no tables
    sizes: str = ""  # which columns or rows of the form's table
    shank: str = ""  # always, never, or long for the longer screws only
    usual_class: str = ""
    class_12_9: str = ""
    class_basis: Basis = Basis.UNCONFIRMED


class Item(Struct, frozen=True):
    """One size of a product, in its thread's unit."""

    product: Product
    size: str  # "M10", "1/4"
    diameter: Decimal
    pitch: Decimal
    length: Decimal | None = None
    knurled: bool = False


class Features(Struct, frozen=True):
    characteristics: tuple[Characteristic, ...] = ()
    notes: tuple[str, ...] = ()


def product_named(standard: str) -> Product:
    row = find("products", standard=standard)
    if row is None:
        return Product(standard)
    kind, basis = Kind(row["kind"]) if row["kind"] else None, Basis(row["class_basis"] or Basis.UNCONFIRMED)
    described = row["pitches"], row["form"], row["sizes"], row["shank"], row["class"], row["class_12_9"]
    return Product(standard, row["name"], kind, *described, basis)


def sized(limits: dict[str, Limit], unit: Unit = Unit.MM) -> tuple[Characteristic, ...]:
    return tuple(Characteristic(Name(name), limit, unit.value, usual=name in _USUAL) for name, limit in limits.items())
