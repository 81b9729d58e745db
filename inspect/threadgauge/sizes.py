"""How large an input may be. docs/limits.md lists these beside the limits that single rooms keep.

They bind what comes in at a door, and never what a log already holds.
"""

from collections.abc import Iterable, Mapping
from decimal import Decimal

from threadgauge.errors import InputError

LONGEST_TEXT = 10_000  # characters
MOST_VALUES = 500  # of one option, or in one list of a file
MOST_ARGUMENTS = 1_500  # on a command line, from its first option on
MOST_POSITIONS = 100  # of one characteristic
LARGEST_TOML = 250_000  # bytes
DEEPEST = 20  # levels of a TOML file
MOST_DIGITS = 40  # of a number in a TOML file, written without an exponent


def require_count(count: int, most: int, what: str, things: str) -> None:
    if count > most:
        raise InputError(f"{what} has {count:,} {things}, and {most:,} is the most. Give fewer.")


def require_size(value: object, what: str) -> None:
    """Refuse a text or a number that is too long or a list that has too much, also inside another list."""
    if isinstance(value, str):
        require_count(len(value), LONGEST_TEXT, what, "characters")
    elif isinstance(value, Decimal | int):
        if _too_long(value):
            raise InputError(f"{what} has a number of over {MOST_DIGITS} digits. Correct it.")
    elif isinstance(value, list | tuple | set | Mapping):
        require_count(len(value), MOST_VALUES, what, "entries")
        items: Iterable[object] = value.items() if isinstance(value, Mapping) else value
        for item in items:
            require_size(item, what)


def _too_long(number: Decimal | int) -> bool:
    if isinstance(number, int):
        return bool(abs(number) >= 10**MOST_DIGITS)
    return number.is_finite() and abs(number.adjusted()) >= MOST_DIGITS
