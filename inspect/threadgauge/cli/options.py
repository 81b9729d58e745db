"""Options that several commands share, so that they are spelled and explained alike."""

from typing import Annotated

from cyclopts import Parameter

from threadgauge.options import Options, declared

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
