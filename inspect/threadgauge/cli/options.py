"""Options that several commands share, so that they are spelled and explained alike."""

from collections.abc import Sequence
from typing import Annotated

from cyclopts import Parameter, Token

from threadgauge.options import Options, declared
from threadgauge.units import parse_whole


def _whole(_: object, tokens: Sequence[Token]) -> int:
    return parse_whole(tokens[0].value, f"The value of {tokens[0].keyword}" if tokens[0].keyword else "The number")


WHOLE = Parameter(converter=_whole)
"""For every whole number that is not in a table of options. Left to itself, cyclopts would round 1.200 to 1."""

Json = Annotated[bool, Parameter(name="--json", help="Print one JSON object a line.")]
Db = Annotated[
    str | None,
    Parameter(
        name="--db",
        help="The log: a SQLite path or a PostgreSQL URL. Default: THREADGAUGE_DB, or a file in your data folder.",
    ),
]
Operator = Annotated[str | None, Parameter(help=declared(Options, "operator")[0].help)]
Edition = Annotated[str | None, Parameter(help=declared(Options, "edition")[0].help)]
