"""Users' regular expressions, bounded in size and time. Python's own `re` cannot be stopped once it has begun."""

import math
import re
from functools import lru_cache
from typing import TYPE_CHECKING

from threadgauge_drivers.errors import SetupError

if TYPE_CHECKING:
    import regex

LONGEST = 2000  # characters
PATIENCE = 0.1  # seconds of processor time for one line
_COPIES = 100_000  # `regex` compiles x{n} into n copies of x


def check(pattern: str) -> None:
    """Raise SetupError unless this can be the option `pattern`."""
    if len(pattern) > LONGEST:
        raise SetupError(f"The pattern has {len(pattern)} characters. Shorten it to {LONGEST}.")
    try:
        groups = re.compile(pattern).groupindex
    except (re.error, OverflowError, RecursionError) as error:
        raise SetupError(f"The pattern is not a regular expression: {error}.") from error
    if "value" not in groups:
        raise SetupError("The pattern must mark the number, as in (?P<value>[-+0-9.]+).")
    counted_groups = [int(count) or 1 for count in re.findall(r"\)\s*\{([0-9]+)", pattern)]
    longest_run = max(map(int, re.findall(r"\{([0-9]+)", pattern)), default=1)
    if math.prod(counted_groups) * longest_run > _COPIES:
        raise SetupError("The pattern's counts in { } describe a longer line than any frame. Use smaller ones, or +.")
    _compiled(pattern)


def groups(pattern: str, line: str) -> dict[str, str] | None:
    """The named groups, if the whole line matches. Raises TimeoutError."""
    match = _compiled(pattern).fullmatch(line, concurrent=False, timeout=PATIENCE)
    return match.groupdict("") if match else None


@lru_cache(maxsize=32)
def _compiled(pattern: str) -> "regex.Pattern[str]":
    import regex

    try:
        return regex.compile(pattern)
    except (regex.error, RecursionError) as error:
        raise SetupError(f"The pattern is not a regular expression: {error}.") from error
