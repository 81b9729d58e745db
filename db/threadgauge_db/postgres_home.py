"""Which schema of a PostgreSQL database holds the log, and why none does."""

import re
from urllib.parse import quote

from threadgauge_db.database import Database
from threadgauge_db.errors import LogRefused, LogUnavailable
from threadgauge_db.tables import version

_USER = "SELECT current_user, quote_ident(current_user), current_setting('search_path')"
_SCHEMAS = (
    "SELECT nspname, quote_ident(nspname), has_schema_privilege(oid, 'USAGE'),"
    f" EXISTS (SELECT FROM pg_class WHERE relnamespace = pg_namespace.oid AND relname = '{version.name}')"
    " FROM pg_namespace ORDER BY 1"
)
_NAME = re.compile(r'"((?:[^"]|"")*)"|([^\s,]+)')


class Schemas:
    """The database as this user finds it. `named` says that the log's address gives the search path."""

    def __init__(self, database: Database, named: bool) -> None:
        self._name, self._named = database.name, named
        user, self._role, path = database.rows(_USER)[0]
        rows = database.rows(_SCHEMAS)
        self._quoted: dict[str, str] = {name: quoted for name, quoted, _, _ in rows}
        self._closed = {name for name, _, usable, _ in rows if not usable}
        self._logs = [name for name, _, _, has_log in rows if has_log]
        names = [quoted.replace('""', '"') or bare.lower() for quoted, bare in _NAME.findall(path)]
        self._path = [user if name == "$user" else name for name in names if name != "$user" or user in self._quoted]

    def of_log(self) -> str | None:
        """The first schema on the search path that has a log, as SQL writes it."""
        found = next((name for name in self._path if name in self._logs), None)
        if found and found in self._closed:
            raise self._no_usage(found)
        return self._quoted[found] if found else None

    def for_new_log(self) -> str:
        """The schema that a log would be made in. Raises where that would hide a mistake."""
        first = self._path[0] if self._path else ""
        elsewhere = ""
        if self._logs:
            elsewhere = f"has a log in the schema {' and in '.join(self._logs)}"
        if first not in self._quoted:
            known = f" The database {elsewhere}." if elsewhere else ""
            raise LogRefused(
                f"The search_path of {self._name} begins with {first!r}, and there is no such schema. "
                f"Check its spelling in the log's address or the user's settings, or have it created.{known}"
            )
        if elsewhere and not self._named:
            raise LogRefused(
                f"The database {self._name} {elsewhere}, which is not on this user's search_path. To use it, add "
                f"{self._option(self._logs[0])} to the URL. For a second, separate log, name its schema in that way."
            )
        if first in self._closed:
            raise self._no_usage(first)
        return self._quoted[first]

    def _option(self, schema: str) -> str:
        return "?options=" + quote("-csearch_path=" + self._quoted[schema].replace(" ", "\\ "))

    def _no_usage(self, schema: str) -> LogUnavailable:
        return LogUnavailable(
            f"This user may not use the schema {schema} of {self._name}. Ask the server's administrator to run "
            f"GRANT USAGE ON SCHEMA {self._quoted[schema]} TO {self._role}, and try again."
        )
