"""Where a log is: a file, or a server as libpq names it. An unreadable location is never echoed, for its password."""

import re
from pathlib import Path
from urllib.parse import quote, unquote

from msgspec import Struct

from threadgauge_db.errors import LogRefused

_KEYWORD = r"(?:^|[\s;])(?:host|hostaddr|port|dbname|user|service|options|sslmode|passfile|server|database)\s*="
# Wide enough to catch a mistyped address, which would otherwise become a file, perhaps with a password in its name.
_NOT_A_PATH = re.compile(
    rf"://|^\s*postgres[\w+]*:|password\s*=|:[^\\/].*@|^(?=\s*\w[\w ]*=).*?{_KEYWORD}", re.IGNORECASE | re.DOTALL
)
_HOST = r"(\[[0-9a-f:.]+\]|[\w.%-]*)(?::([0-9]{1,5}))?"
_URL = re.compile(
    rf"""postgres(?:ql)?(?:\+psycopg)?://
    (?:(?P<user>[^:/?]*)(?::(?P<password>(?:(?![?&]\w+=).)*))?@)?
    (?P<hosts>{_HOST}(?:,{_HOST})*)
    (?:/(?P<dbname>[^?@:=&]*))?
    (?:\?(?P<query>\w+=[^&@]*(?:&\w+=[^&@]*)*))?""",
    re.IGNORECASE | re.VERBOSE,
)
_PAIR = re.compile(r"\s*([a-z_]+)\s*=\s*(?:'((?:\\.|[^\\'])*)'|(?!')((?:\\.|[^\\\s])*+))", re.DOTALL)
_SHOWN = ("user", "host", "hostaddr", "port", "dbname", "service")


class Server(Struct, frozen=True):
    """A PostgreSQL database: a name that is safe to print, and the parameters for libpq."""

    name: str
    parameters: dict[str, str]

    def __repr__(self) -> str:
        return self.name


def is_server(location: str) -> bool:
    """Whether a location is meant as a server's address, even if it is mistyped.

    >>> is_server("host=server dbname=threads"), is_server("logs/host=server.db")
    (True, False)
    """
    return bool(_NOT_A_PATH.search(location))


def parse(location: str) -> Path | Server:
    if not is_server(location):
        if not location.strip() or "\0" in location:
            raise LogRefused("The log has no usable name. Give the path of a file, or a postgresql:// URL.")
        try:
            return Path(location).expanduser().resolve()
        except (OSError, RuntimeError) as error:
            raise LogRefused(f"The path {location} leads nowhere ({error}). Check its spelling.") from None
    server = _from_url(location.strip()) or _from_pairs(location.strip())
    if server is None:
        raise LogRefused(
            "The log's address cannot be read. Give the path of a file, a text such as 'host=server dbname=threads "
            "user=quality', or a URL such as postgresql://user:password@host:5432/database, with @ and & in a "
            "password written as %40 and %26."
        )
    return server


def _from_url(text: str) -> Server | None:
    match = _URL.fullmatch(text)
    if not match:
        return None
    parts = {key: value for key, value in match.groupdict().items() if value}
    query, hosts = parts.pop("query", ""), parts.pop("hosts", "")
    name = _name(parts.get("user", ""), hosts, parts.get("dbname", ""))
    found = [re.findall(_HOST, host, re.IGNORECASE)[0] for host in hosts.split(",")]
    for key, values in zip(("host", "port"), zip(*found, strict=True), strict=True):
        if any(values):
            parts[key] = ",".join(value.strip("[]") for value in values)
    parts |= dict(pair.split("=", 1) for pair in query.split("&") if pair)
    return Server(name, {key: unquote(value) for key, value in parts.items()})


def _from_pairs(text: str) -> Server | None:
    """From libpq's keyword=value form."""
    parts, position = {}, 0
    while match := _PAIR.match(text, position):
        parts[match[1]], position = re.sub(r"\\(.)", r"\1", match[2] or match[3] or ""), match.end()
    if position < len(text) or any(re.search("=|://", parts.get(key, "")) for key in _SHOWN):
        return None  # what is shown might hold the password
    user, hosts, addresses, ports, dbname, service = (quote(parts.get(key, ""), safe=",:") for key in _SHOWN)
    names = [f"[{host}]" if ":" in host else host for host in (hosts or addresses).split(",")]
    numbers = ports.split(",") if "," in ports else [ports] * len(names)
    places = ",".join(f"{name}:{port}" if port else name for name, port in zip(names, numbers, strict=False))
    name = _name(user, places, dbname)
    return Server(f"{name}?service={service}" if service else name, parts)


def _name(user: str, hosts: str, dbname: str) -> str:
    who, what = f"{user}@" if user else "", f"/{dbname}" if dbname else ""
    return f"postgresql://{who}{hosts}{what}"


def without_password(text: str) -> str:
    """Make a location, or a command-line argument that may hold one, safe to print.

    >>> without_password("postgresql://qc:p@ss/word@server:5432/plant?sslmode=require")
    'postgresql://qc@server:5432/plant'
    >>> without_password("--db=postgresql://qc:secret@server/plant"), without_password("bench.db")
    ('(hidden)', 'bench.db')
    """
    if not is_server(text):
        return text
    try:
        return repr(parse(text))
    except LogRefused:
        return "(hidden)"
