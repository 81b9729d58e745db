"""General tolerances of size: the fields of ISO 286 and the classes of ISO 2768-1. Sizes are in mm."""

from decimal import Decimal

from threadgauge.errors import InputError
from threadgauge.standards.model import Limit
from threadgauge.standards.tables import find, millimetres, plain, table

_SHARE_BELOW = {"h": Decimal(1), "H": Decimal(0), "js": Decimal("0.5"), "JS": Decimal("0.5"), "Js": Decimal("0.5")}


def field_limit(nominal: Decimal, field: str) -> Limit:
    """The limits of an ISO 286 field, unrounded.

    >>> limit = field_limit(Decimal("1.1"), "js14")
    >>> print(limit.min, limit.max)
    0.975 1.225
    """
    position = field.rstrip("0123456789")
    grade, row = field.removeprefix(position), find("iso286_grades", nominal)
    if position not in _SHARE_BELOW:
        raise InputError(
            f"The position {position} of ISO 286 is not covered: h, H, js and JS are. "
            f"Give the deviations of {plain(nominal)}{field} instead, as in 12+0.2/-0.1."
        )
    if row is None or f"IT{grade}" not in row or (nominal <= 1 and int(grade) >= 14):
        raise InputError(
            f"{plain(nominal)}{field} is not covered: the grades are 5 to 18, for sizes up to 500 mm, and up to "
            "1 mm only 5 to 13. Give the limits as MIN..MAX."
        )
    width = millimetres(row[f"IT{grade}"])
    low = nominal - width * _SHARE_BELOW[position]
    return Limit(Decimal(plain(low)), Decimal(plain(low + width)))


def general_limit(nominal: Decimal, tolerance_class: str) -> Limit:
    """The limits of a length in class f, m, c or v of ISO 2768-1."""
    first = table("iso2768_1_linear")[0]
    row = first if nominal == Decimal(first["over"]) else find("iso2768_1_linear", nominal)
    if row is None or not row[tolerance_class]:
        raise InputError(
            f"ISO 2768-1 gives {plain(nominal)} mm no tolerance in class {tolerance_class}. Give it as MIN..MAX."
        )
    width = Decimal(row[tolerance_class])
    return Limit(nominal - width, nominal + width)
