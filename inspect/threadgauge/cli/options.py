"""Options that several commands share, so that they are spelled and explained alike."""

from typing import Annotated

from cyclopts import Parameter

Json = Annotated[bool, Parameter(name="--json", help="Print one JSON object a line.")]
Db = Annotated[
    str | None,
    Parameter(
        name="--db",
        help="The log: a SQLite path or a PostgreSQL URL. Default: THREADGAUGE_DB, or a file in your data folder.",
    ),
]
Operator = Annotated[str | None, Parameter(help="Who does this. Default: the operator in the settings.")]
Edition = Annotated[
    str | None, Parameter(help="Rounding of Unified limits: asme-1989 (default), asme-2019 or iso-5864.")
]
