"""Where a log is: a file or a PostgreSQL URL. A location that cannot be read is never echoed, for its password."""

import re
from pathlib import Path
from urllib.parse import unquote

from msgspec import Struct

from threadgauge_db.errors import LogRefused

# Wide enough to catch a mistyped URL, which would otherwise become a file with a password in its name.
_NOT_A_PATH = re.compile(r"://|^\s*postgres[\w+]*:|password\s*=|:[^\\/].*@", re.IGNORECASE | re.DOTALL)
_URL = re.compile(
    r"""postgres(?:ql)?(?:\+psycopg)?://
    (?:(?P<user>[^:/?]*)(?::(?P<password>(?:(?![?&]\w+=).)*))?@)?
    (?P<host>\[[0-9a-f:.]+\]|[\w.%-]*)(?::(?P<port>[0-9]{1,5}))?
    (?:/(?P<dbname>[^?@:=&]*))?
    (?:\?(?P<query>\w+=[^&@]*(?:&\w+=[^&@]*)*))?""",
    re.IGNORECASE | re.VERBOSE,
)


class Server(Struct, frozen=True):
    """A PostgreSQL database: a name that is safe to print, and the parameters for libpq."""

    name: str
    parameters: dict[str, str]

    def __repr__(self) -> str:
        return self.name


def parse(location: str) -> Path | Server:
    if not _NOT_A_PATH.search(location):
        if not location.strip() or "\0" in location:
            raise LogRefused("The log has no usable name. Give the path of a file, or a postgresql:// URL.")
        try:
            return Path(location).expanduser().resolve()
        except (OSError, RuntimeError) as error:
            raise LogRefused(f"The path {location} leads nowhere ({error}). Check its spelling.") from None
    match = _URL.fullmatch(location.strip())
    if not match:
        raise LogRefused(
            "The log's address cannot be read. Give the path of a file, or a URL such as "
            "postgresql://user:password@host:5432/database, with @ and & in a password written as %40 and %26."
        )
    parts = {key: value for key, value in match.groupdict().items() if value}
    query = parts.pop("query", "")
    name = "".join(
        form.format(parts[key])
        for key, form in (("user", "{}@"), ("host", "{}"), ("port", ":{}"), ("dbname", "/{}"))
        if key in parts
    )
    parts |= dict(pair.split("=", 1) for pair in query.split("&") if pair)
    if "host" in parts:
        parts["host"] = parts["host"].strip("[]")
    return Server(f"postgresql://{name}", {key: unquote(value) for key, value in parts.items()})


def without_password(text: str) -> str:
    """Make a location, or a command-line argument that may hold one, safe to print.

    >>> without_password("postgresql://qc:p@ss/word@server:5432/plant?sslmode=require")
    'postgresql://qc@server:5432/plant'
    >>> without_password("--db=postgresql://qc:secret@server/plant"), without_password("bench.db")
    ('(hidden)', 'bench.db')
    """
    if not _NOT_A_PATH.search(text):
        return text
    try:
        return repr(parse(text))
    except LogRefused:
        return "(hidden)"
