"""Deviations and tolerances of ISO 965-1, in mm: from its tables, and from its formulae only where they have no row."""

from decimal import Decimal
from typing import Literal, NamedTuple

from threadgauge.standards.model import Basis
from threadgauge.standards.tables import find, millimetres, places, select

Tolerance = Literal["major_external", "pitch_external", "minor_internal", "pitch_internal"]

_GRADES = {3: "0.5", 4: "0.63", 5: "0.8", 6: "1", 7: "1.25", 8: "1.6", 9: "2"}
_FACTORS: dict[Tolerance, dict[int, str]] = {
    "major_external": {grade: _GRADES[grade] for grade in (4, 6, 8)},
    "pitch_external": _GRADES,
    "minor_internal": {grade: _GRADES[grade] for grade in range(4, 9)},
    "pitch_internal": {4: "0.85", 5: "1.06", 6: "1.32", 7: "1.7", 8: "2.12"},
}
# Position: the constant of its formula in micrometres, and the finest pitch that has it.
_POSITIONS = {"G": (15, "0"), "g": (15, "0"), "f": (30, "0.35"), "e": (50, "0.5")}


class Figure(NamedTuple):
    value: Decimal
    basis: Basis = Basis.STANDARD


def deviation(position: str, pitch: Decimal) -> Figure | None:
    """The fundamental deviation EI or es, or None where the standard has no such position."""
    if position in ("H", "h"):
        return Figure(Decimal(0))
    if row := find("iso965_1_deviations", pitch=pitch, position=position):
        return Figure(millimetres(row["deviation"]))
    if position not in _POSITIONS or pitch < Decimal(_POSITIONS[position][1]):
        return None
    size = millimetres(places(_POSITIONS[position][0] + 11 * pitch, 0))
    return Figure(size if position == "G" else -size, Basis.COMPUTED)


def tolerance(which: Tolerance, grade: int, diameter: Decimal, pitch: Decimal) -> Figure | None:
    """A tolerance, or None for a grade that the standard leaves undefined at this size."""
    if rows := select(f"iso965_1_{which}", diameter, pitch=pitch):
        return next((Figure(millimetres(row["tolerance"])) for row in rows if row["grade"] == str(grade)), None)
    if grade not in _FACTORS[which]:
        return None
    value = Decimal(_FACTORS[which][grade]) * _formula(which, diameter, pitch)
    return Figure(millimetres(places(value, 0)), Basis.COMPUTED)


def _formula(which: Tolerance, diameter: Decimal, pitch: Decimal) -> Decimal:
    """Td, TD1 or Td2 of grade 6 in micrometres, at the actual diameter and not rounded to a preferred number."""
    if which == "major_external":
        return 180 * pitch ** (Decimal(2) / 3) - Decimal("3.15") / pitch.sqrt()
    if which == "minor_internal":
        return 433 * pitch - 190 * pitch ** Decimal("1.22") if pitch < 1 else 230 * pitch ** Decimal("0.7")
    return 90 * pitch ** Decimal("0.4") * diameter ** Decimal("0.1")


def engagement(name: str, diameter: Decimal, pitch: Decimal, group: str) -> tuple[tuple[str, str], ...]:
    """The lengths of engagement that group S, N or L stands for in the table `name`, as a line of details."""
    row = find(name, diameter, pitch=pitch)
    if row is None:
        return ()
    shortest, longest = row["shortest"], row["longest"]
    lengths = {"S": f"up to {shortest}", "N": f"over {shortest} up to {longest}", "L": f"over {longest}"}[group]
    marked = "" if row["basis"] == Basis.STANDARD else " (unconfirmed)"
    return (("Engagement", f"{group}, {lengths} mm{marked}"),)
