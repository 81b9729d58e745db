"""Hex cap screws of ASME B18.2.1, whose limits are tabulated."""

from decimal import Decimal

from threadgauge.errors import DesignationError
from threadgauge.standards.family import either
from threadgauge.standards.model import Basis, Limit
from threadgauge.standards.products.catalogue import Features, Item, sized
from threadgauge.standards.tables import select, table
from threadgauge.units import Unit


def hex_cap_screw(item: Item) -> Features:
    rows = table("asme_b18_2_1_hex_cap")
    row = next((row for row in rows if Decimal(row["d"]) == item.diameter), None)
    if row is None:
        raise DesignationError(
            f"{item.product.standard} has no size {item.size} here. It has {either((r['size'] for r in rows), 'and')}. "
            "To judge the thread alone, leave the standard out."
        )
    limits, length = {}, item.length
    notes = ["The limits are a hex cap screw's. A hex bolt of the same standard has wider ones, which are not covered."]
    for band in select("asme_b18_2_1_length", item.diameter):
        if length and Decimal(band["length_over"]) < length <= Decimal(band["length_upto"] or length):
            limits["length"] = Limit(length - Decimal(band["minus"]), length, Basis(band["basis"]))
    if length is None:
        notes.append("No length is given, so none is judged.")
    elif not limits:
        notes.append(f"Check the length: the standard gives {item.size} no tolerance at it, so it is not judged.")
    for name, column in (("across_flats", "flats"), ("across_corners", "corners"), ("head_height", "head")):
        limits[name] = Limit(Decimal(row[f"{column}_min"]), Decimal(row[f"{column}_max"]))
    limits["shank_diameter"] = Limit(Decimal(row["shank_min"]), Decimal(row["d"]), Basis(row["shank_basis"]))
    return Features(sized(limits, Unit.INCH), tuple(notes))
