"""A log in a PostgreSQL database. Writers take turns through an advisory lock, so readers never wait."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import psycopg
from psycopg import sql
from sqlalchemy import Connection, Table, create_engine

from threadgauge_db.chain import COLUMNS, Row
from threadgauge_db.database import ATTEMPT, PATIENCE, Database
from threadgauge_db.errors import LogError, LogRefused, LogUnavailable
from threadgauge_db.location import Server
from threadgauge_db.postgres_home import Schemas
from threadgauge_db.postgres_link import LONGEST_WRITE, Handle, Link, Silent
from threadgauge_db.tables import blocks, spellings, version

LOCK = int.from_bytes(b"thrgauge")
ABANDONED = 120  # seconds of silence after which the server takes the write lock from a bench

# Every setting ends with its transaction: behind a pooler, the next one in the same session is another client's.
_BEGIN = (
    "BEGIN ISOLATION LEVEL READ COMMITTED;"
    # Without statistics the planner would read and sort every match to fill one page.
    "SET LOCAL enable_seqscan = off; SET LOCAL enable_bitmapscan = off; SET LOCAL enable_sort = off;"
    "SET LOCAL jit = off;"
)
_LOCKING = (
    "SET LOCAL tcp_keepalives_idle = 10; SET LOCAL tcp_keepalives_interval = 5; SET LOCAL tcp_keepalives_count = 3;"
    f"SET LOCAL idle_in_transaction_session_timeout = '{ABANDONED}s';"
    "SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off';"
    f"SET LOCAL lock_timeout = {ATTEMPT}; SELECT pg_advisory_xact_lock({LOCK});"
)
_BEGUN = "SET LOCAL lock_timeout = '10s'; SELECT pg_backend_pid()"
_TABLES = "SELECT tablename FROM pg_tables WHERE schemaname = current_schema()"
_WRONG_URL = re.compile(
    r"password|does not exist|pg_hba\.conf|invalid .*(value|port)|bad value|codec|no such|unsupported startup"
)
_REFUSE = "BEGIN RAISE EXCEPTION 'the log is append-only'; END"
_BEFORE_UPDATE_DELETE_TRUNCATE = 2 | 16 | 8 | 32  # the bits of pg_trigger.tgtype
_COPY = f"COPY records ({', '.join(COLUMNS)}) FROM STDIN (FORMAT BINARY)"
_INSERT = f"INSERT INTO records ({', '.join(COLUMNS)}) VALUES ({', '.join(['%b'] * len(COLUMNS))})"
_TYPES = [{"sequence": "int8", "withdraws": "int8", "payload": "bytea"}.get(name, "text") for name in COLUMNS]
_FROZEN = "current_setting('transaction_read_only')::bool"  # also true on a standby
_HOME = "(SELECT relnamespace FROM pg_class WHERE oid = 'records'::regclass)"
_OWNER = "(SELECT relowner::regrole::text FROM pg_class WHERE oid = 'records'::regclass)"
_RIGHTS = (
    "SELECT privilege_type, CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END"
    " FROM pg_class, aclexplode(coalesce(relacl, acldefault('r', relowner))) WHERE oid = 'records'::regclass"
)


class PostgresDatabase(Database):
    def __init__(self, server: Server) -> None:
        self._link = Link(server, lambda: self.hurried)
        self.search_path = self._link.search_path
        engine = create_engine(
            "postgresql+psycopg://",
            creator=self._open,
            pool_size=2,
            max_overflow=-1,
            pool_use_lifo=True,
            use_native_hstore=False,
        )
        super().__init__(server.name, engine, psycopg.Error)

    def tables(self) -> list[str]:
        """Finds the log's schema, or else the one for a new log, and keeps to it from here on."""
        self._follow(self._link.search_path)
        schemas = Schemas(self, named=self._link.search_path is not None)
        self._follow(schemas.of_log() or schemas.for_new_log())
        return [name for (name,) in self.rows(_TABLES)]

    @property
    def place(self) -> str:
        return f"the schema {self.search_path} of {self.name}"

    def _follow(self, path: str | None) -> None:
        self.search_path = path
        if self.is_writing:
            with self.connection() as connection:
                _handle(connection).execute(self._setting_path() or "SET LOCAL search_path TO DEFAULT")

    def _setting_path(self) -> str:
        if self.search_path is None:
            return ""
        return f"SELECT set_config('search_path', {sql.quote(self.search_path)}, true);"

    def insert(self, rows: Sequence[Row]) -> None:
        with self.connection() as connection, _handle(connection).cursor() as cursor:
            if len(rows) == 1:  # a COPY takes two exchanges, while every other bench waits
                cursor.execute(_INSERT, rows[0])
                return
            with cursor.copy(_COPY) as copy:
                copy.set_types(_TYPES)
                for row in rows:
                    copy.write_row(row)

    def insert_missing(self, rows: Mapping[Table, Sequence[Row]]) -> None:
        given = {table.name: own for table, own in rows.items() if own}
        inserts = (f"new_{name} AS (INSERT INTO {name} SELECT * FROM {{}} ON CONFLICT DO NOTHING)" for name in given)
        self._with_rows(f"WITH {', '.join(inserts)} SELECT WHERE false", *given.values())

    def look_up(self, table: Table, keys: Sequence[Row]) -> list[Row]:
        names = [column.name for column in table.primary_key]
        same = " AND ".join(f"stored.{name} = wanted.{name}" for name in names)
        found = f"SELECT * FROM {table.name} stored WHERE {same} OFFSET 0"  # the offset keeps it from becoming a join
        return self._with_rows(f"SELECT found.* FROM {{}} wanted({', '.join(names)}), LATERAL ({found}) found", keys)

    def known(self, ids: list[str]) -> set[str]:
        with self.connection() as connection:
            return {id_ for (id_,) in _handle(connection).execute("SELECT id FROM records WHERE id = ANY(%b)", [ids])}

    def protect(self) -> None:
        self.rows(
            f"CREATE OR REPLACE FUNCTION records_refuse() RETURNS trigger LANGUAGE plpgsql AS $${_REFUSE}$$;"
            "DROP TRIGGER IF EXISTS records_append_only ON records;"
            "CREATE TRIGGER records_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON records"
            " FOR EACH STATEMENT EXECUTE FUNCTION records_refuse();"
            "ALTER TABLE records ENABLE ALWAYS TRIGGER records_append_only"
        )

    def is_protected(self) -> bool:
        found = self.rows(
            "SELECT tgtype, prosrc FROM pg_trigger JOIN pg_proc ON pg_proc.oid = tgfoid"
            " WHERE tgrelid = 'records'::regclass AND tgenabled IN ('A', 'O') AND tgqual IS NULL AND tgattr = ''"
        )
        return (_BEFORE_UPDATE_DELETE_TRUNCATE, _REFUSE) in map(tuple, found)

    def damage(self) -> str | None:
        """Nothing: checking a server's pages and indexes takes its administrator's rights (pg_amcheck)."""
        return None

    def is_read_only(self) -> bool:
        return bool(self.rows(f"SELECT {_FROZEN} OR NOT has_table_privilege('records', 'INSERT')")[0][0])

    def check_upgradable(self) -> None:
        if self.is_read_only():
            raise self._not_allowed("it is read-only for this user")
        rights = f"has_schema_privilege({_HOME}, 'CREATE') AND has_table_privilege('{version.name}', 'UPDATE')"
        allowed, owner = self.rows(f"SELECT {rights}, {_OWNER}")[0]
        if not allowed:
            raise LogUnavailable(
                f"The log {self.name} must be upgraded before it is written to, and this user may not add tables to "
                f"it. Open the bench on it once as its owner, {owner}, or as the server's administrator."
            )

    @contextmanager
    def adding_tables(self) -> Iterator[None]:
        self.rows(f"SELECT set_config('search_path', {_HOME}::regnamespace::text, true)")
        yield
        for right, role in self.rows(_RIGHTS):
            with self.connection() as connection:
                _handle(connection).execute(f"GRANT {right} ON {spellings.name}, {blocks.name} TO {role}")

    def _with_rows(self, statement: str, *tables: Sequence[Row]) -> list[Row]:
        """Run a statement in which each {} stands for a table of rows of texts and numbers."""
        if not (tables and all(tables)):
            return []
        arrays = [
            ", ".join("%b::text[]" if isinstance(value, str) else "%b::int8[]" for value in rows[0]) for rows in tables
        ]
        columns = [list(values) for rows in tables for values in zip(*rows, strict=True)]
        with self.connection() as connection:
            cursor = _handle(connection).execute(statement.format(*(f"unnest({each})" for each in arrays)), columns)
            return cursor.fetchall() if cursor.description else []

    def _open(self) -> Handle:
        handle = self._link.connect()
        if handle.info.parameter_status("server_encoding") != "UTF8":
            handle.close()
            raise LogRefused(
                f"The database {self.name} cannot hold every language. Use one created with ENCODING 'UTF8'."
            )
        return handle

    def _begin_reading(self, connection: Connection) -> None:
        self._begin(connection, "", PATIENCE)

    def _try_lock(self, connection: Connection) -> bool:
        try:
            self._begin(connection, _LOCKING, LONGEST_WRITE)
        except psycopg.errors.LockNotAvailable:
            connection.rollback()
            return False
        return True

    def _begin(self, connection: Connection, locking: str, longest: float, again: bool = True) -> None:
        """Begin a transaction, on a new connection if the server has dropped this one."""
        connection.begin()
        handle = _handle(connection)
        handle.process, handle.longest = None, LONGEST_WRITE
        try:
            cursor = handle.execute(_BEGIN + self._setting_path() + locking + _BEGUN)
        except psycopg.Error as error:
            if not handle.closed:
                raise
            connection.invalidate()
            connection.rollback()
            self._engine.pool.dispose()  # its other connections are as old
            if isinstance(error, Silent) or not again:
                raise
            self._begin(connection, locking, longest, again=False)
            return
        while cursor.nextset():
            pass
        handle.process, handle.longest = cursor.fetchall()[0][0], longest

    def _not_allowed(self, detail: str) -> LogUnavailable:
        return LogUnavailable(
            f"The server does not allow this on {self.name} ({detail}). "
            "Ask its administrator for the rights that the manual's page on the audit trail lists, and try again."
        )

    def _explain(self, error: BaseException) -> LogError:
        detail = str(error).strip().partition("\n")[0].rpartition("failed: ")[2].removeprefix("FATAL:").strip()
        state = getattr(error, "sqlstate", None) or ""
        if state == "55P03":
            return self._locked()
        if state == "22023":  # of a setting
            return LogRefused(f"The address of {self.name} has a wrong option ({detail}). Correct it.")
        if state == "53100":
            return LogUnavailable(f"The disk of the server {self.name} is full. Have space freed and try again.")
        if state in ("25006", "42501"):
            return self._not_allowed(detail)
        # A refused login carries no SQLSTATE. In another language it counts as unreachable, with the server's words.
        if state in ("", "08P01") and _WRONG_URL.search(detail):
            return LogRefused(
                f"The log {self.name} cannot be opened ({detail}). "
                "Check the user, password, database and options in its address."
            )
        if not state or state[:2] in ("08", "25", "40", "53", "55", "57", "58"):
            return LogUnavailable(
                f"The log {self.name} cannot be reached ({detail}). Check the network and the server, and try again."
            )
        return self.damaged(detail)


def _handle(connection: Connection) -> Handle:
    handle = connection.connection.driver_connection
    assert isinstance(handle, Handle)
    return handle
