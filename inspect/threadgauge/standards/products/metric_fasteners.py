"""Hexagon bolts, screws and nuts and socket screws: nominal sizes, with the tolerance fields of ISO 4759-1."""

from decimal import Decimal

from msgspec.structs import replace

from threadgauge.errors import DesignationError
from threadgauge.standards.family import either
from threadgauge.standards.model import Basis, Limit
from threadgauge.standards.products.catalogue import Features, Item, sized
from threadgauge.standards.products.tolerances import field_limit
from threadgauge.standards.tables import Row, find, places, plain, select, table

_LONGEST = 500  # where the ISO 286 table ends


def _row(item: Item, rows: list[Row]) -> Row:
    for row in rows:
        if Decimal(row["d"]) == item.diameter:
            return row
    sizes = either((f"M{size}" for size in sorted((row["d"] for row in rows), key=Decimal)), "and")
    raise DesignationError(
        f"{item.product.standard} has no size {item.size} here. It has {sizes}. "
        "To judge the thread alone, leave the standard out."
    )


def fine_pitches(diameter: Decimal) -> list[str]:
    """Those of ISO 8765 and ISO 8676."""
    row = find("hexagon_sizes", d=diameter)
    return row["fine_pitches"].split() if row else []


def _limit(item: Item, feature: str, nominal: Decimal | str, grade: str) -> Limit:
    nominal = Decimal(nominal)
    for row in select("iso4759_1_fields", feature=feature, grade=grade):
        chosen_by = item.diameter if row["chosen_by"] == "thread" else nominal
        if row["form"] in ("any", item.product.form) and Decimal(row["over"]) < chosen_by <= Decimal(row["upto"]):
            return field_limit(nominal, row["field"])
    raise DesignationError(f"ISO 4759-1 gives no {feature.replace('_', ' ')} of {nominal} mm in grade {grade}.")


def _hexagon(item: Item, row: Row, grade: str) -> dict[str, Limit]:
    flats = _limit(item, "across_flats", row[f"flats_{item.product.sizes}"], grade)
    assert flats.min is not None
    if grade == "B" and flats.max == 19:  # editions of ISO 4759-1 end this band at 18 or at 19
        flats = replace(flats, basis=Basis.UNCONFIRMED)
    corners = places(Decimal("1.13") * (flats.min or 0), 2)
    return {"across_flats": flats, "across_corners": Limit(corners, None, flats.basis)}


def _length(item: Item, grade: str, shortest: str, longest: str) -> tuple[dict[str, Limit], list[str]]:
    length, notes = item.length, []
    if length is None:
        return {}, ["No length is given, so none is judged."]
    if shortest and not Decimal(shortest) <= length <= Decimal(longest):
        doubt = " (unconfirmed)" if item.product.shank == "always" and item.diameter >= 30 else ""
        notes.append(
            f"Check the length: {item.product.standard} has {item.size} from {shortest} to {longest} mm{doubt}, "
            f"not {plain(length)}. The limits are computed by its rules."
        )
    if not 1 < length <= _LONGEST:
        return {}, [*notes, f"The length is not judged: the tolerances here are for over 1 up to {_LONGEST} mm."]
    limit = _limit(item, "length", length, grade)
    return {"length": replace(limit, basis=Basis.COMPUTED) if notes else limit}, notes


def _shank(item: Item, grade: str, thread_length: Decimal, least: Decimal) -> dict[str, Limit]:
    """Nothing where the plain part would be shorter than `least`. Its run-out is five coarse pitches."""
    coarse = find("iso261_pitches", diameter=item.diameter, series="coarse")
    if item.length is None or coarse is None:
        return {}
    grip = item.length - int(thread_length)
    shank = grip - 5 * Decimal(coarse["pitch"])
    if shank < least or shank <= 0:
        return {}
    return {
        "shank_diameter": _limit(item, "shank_diameter", item.diameter, grade),
        "shank_length": Limit(Decimal(plain(shank)), None),
        "grip_length": Limit(None, grip),
    }


def hexagon_bolt(item: Item) -> Features:
    """Grade A up to M24 and a length of 10 d or 150 mm; otherwise grade B, which widens the head's limits too."""
    row, diameter, length = _row(item, list(table("hexagon_sizes"))), item.diameter, item.length or 0
    longest_a = min(10 * diameter, Decimal(150))
    grade = "A" if diameter <= 24 and length <= longest_a else "B"
    style = "bolt" if item.product.shank == "always" else "screw"
    limits, notes = _length(item, grade, row[f"{style}_shortest"], row[f"{style}_longest"])
    limits |= _hexagon(item, row, grade)
    limits["head_height"] = _limit(item, "head_height", row["head_height"], grade)
    if style == "bolt":
        extra = 6 if length <= 125 else 12 if length <= 200 else 25
        limits["shank_diameter"] = _limit(item, "shank_diameter", diameter, grade)
        limits |= _shank(item, grade, 2 * diameter + extra, Decimal(0))
    if not length and grade == "A":
        notes.append(f"Product grade A is taken, which holds up to a length of {plain(longest_a)} mm.")
    else:
        notes.append(f"Size and length make it product grade {grade}.")
    return Features(sized(limits), tuple(notes))


def hexagon_nut(item: Item) -> Features:
    row, grade = _row(item, list(table("hexagon_sizes"))), "A" if item.diameter <= 16 else "B"
    column = f"nut_height_{item.product.sizes}"
    height = _limit(item, "nut_height", row[column], grade)
    if least := row.get(f"{column}_min"):
        height = replace(height, min=Decimal(least))
    if item.length is not None and item.length != height.max:
        raise DesignationError(
            f"{item.product.standard} {item.size} is {row[column]} mm high, and the text says {plain(item.length)}. "
            "Correct the one or the other."
        )
    return Features(sized({**_hexagon(item, row, grade), "nut_height": height}))


def socket_screw(item: Item) -> Features:
    """Always grade A. A countersunk head runs up to its theoretical sharp cone, and its height has no minimum."""
    form, diameter = item.product.form, item.diameter
    tables = item.product.sizes.split(";")
    row = _row(item, [row for standard in tables for row in select("socket_screw_sizes", standard=standard)])
    limits, notes = _length(item, "A", row["shortest"], row["longest"])
    head, height = Decimal(row["head_diameter"]), Decimal(row["head_height"])
    if form == "countersunk":
        limits |= {"head_diameter": Limit(Decimal(row["head_diameter_min"]), head), "head_height": Limit(None, height)}
        notes.append("The head is that of the 2004 edition, and the length includes it. The 2019 edition differs.")
    else:
        limits["head_diameter"] = _limit(item, "head_diameter", head, "A")
        limits["head_height"] = _limit(item, "head_height", height, "A")
    if form == "cap":
        knurled = Limit(limits["head_diameter"].min, field_limit(head, "H13").max)
        if item.knurled:
            limits["head_diameter"] = knurled
        else:
            notes.append("The head is taken as plain. A knurled one may be larger: add the word knurled.")
        limits["knurled_head_diameter"] = knurled
    socket = select("hexagon_sockets", socket=row["socket"])[0]
    limits["socket_across_flats"] = Limit(Decimal(socket["min"]), Decimal(socket["max"]))
    limits["socket_depth"] = Limit(Decimal(row["socket_depth_min"]), None)
    thread_length = Decimal(48) if form == "button" and diameter == 16 else 2 * diameter + 12
    if not row["shank_from_length"]:
        limits |= _shank(item, "A", thread_length, diameter / 2)
    elif (item.length or 0) >= Decimal(row["shank_from_length"]):
        limits |= _shank(item, "A", thread_length, Decimal(0))
    return Features(sized(limits), tuple(notes))
