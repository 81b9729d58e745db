"""What the tests of the log share: entries, and a way into the database that goes round the log."""

import hashlib
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from pathlib import Path

from threadgauge_db import Entry, chain, upgrade
from threadgauge_db.location import parse
from threadgauge_db.log import Log
from threadgauge_db.postgres import PostgresDatabase
from threadgauge_db.sqlite import SqliteFile

NOON = "2026-12-21T12:00:00.000000Z"


def entry(name, kind="inspection", at=NOON, payload=b'{"value":"8.9"}', **columns):
    return Entry(str(name), kind, at, payload, **columns)


def full_entry(number):
    texts = {name: f"{name} é{number}" for name in ("subject", "lot", "part", "designation", "supplier", "operator")}
    return entry(number, verdict="fail", equipment="|MIC-1|", withdraws=1 if number == 3 else None, **texts)


def fill(location, count=5):
    """Make a log whose records use every column, and return its head."""
    with Log.open(location, create=True) as log:
        log.extend(full_entry(number) for number in range(1, count + 1))
        return log.head()


def engine(location):
    """The database below a log, whatever it holds."""
    if is_server(location):
        return closing(PostgresDatabase(parse(location)))
    if not Path(location).exists():
        sql(location, "PRAGMA page_size = 16384", "PRAGMA journal_mode = WAL")
    return closing(SqliteFile(Path(location)))


def fill_version_1(location, entries=None):
    """Make or lengthen a log as version 1 does, and return its head."""
    with engine(location) as database, database.writing():
        upgrade.migrate(database, "0001")
        database.protect()
        head = database.head()
        rows, previous = [], head.hash
        for sequence, following in enumerate(entries or map(full_entry, range(1, 6)), head.records + 1):
            rows.append(chain.seal(following, sequence, NOON, previous))
            previous = rows[-1][-1]
        database.insert(rows)
        return database.head()


def describe(location):
    """The whole schema, as the engine tells it."""
    if not is_server(location):
        return sql(location, "SELECT name, sql FROM sqlite_master ORDER BY name")
    columns = "table_name, column_name, ordinal_position, data_type, is_nullable, collation_name, column_default"
    with direct(location) as connection:
        return [
            connection.execute(query).fetchall()
            for query in (
                f"SELECT {columns} FROM information_schema.columns WHERE table_schema = 'public' ORDER BY 1, 2",
                "SELECT indexdef FROM pg_indexes WHERE schemaname = 'public' ORDER BY 1",
                "SELECT pg_get_triggerdef(oid) FROM pg_trigger ORDER BY 1",
            )
        ]


def ids(records):
    return [record.id for record in records]


def is_server(location):
    return str(location).startswith("postgresql://")


@contextmanager
def direct(location):
    """The driver's own connection, in autocommit mode."""
    if is_server(location):
        import psycopg

        connection = psycopg.connect(location, autocommit=True)
    else:
        connection = sqlite3.connect(location, isolation_level=None)
    with closing(connection):
        yield connection


def sql(location, *statements):
    """Run the statements, and return the rows of the last."""
    with direct(location) as connection:
        for statement in statements:
            cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else []


def tamper(location, *statements):
    """Change the records as a careful forger would, leaving the triggers as they were."""
    if is_server(location):
        off, on = ["ALTER TABLE records DISABLE TRIGGER USER"], ["ALTER TABLE records ENABLE TRIGGER USER"]
    else:
        triggers = sql(location, "SELECT name, sql FROM sqlite_master WHERE type = 'trigger'")
        off, on = [f"DROP TRIGGER {name}" for name, _ in triggers], [text for _, text in triggers]
    sql(location, *off, *statements, *on)


def recomputed_hashes(location):
    """The chain as an auditor would work it out from its description, with none of our code."""
    columns = "sequence, logged_at, id, kind, at, subject, lot, part, designation, supplier, operator, verdict"
    hashes = ["0" * 64]
    for *row, payload in sql(location, f"SELECT {columns}, equipment, withdraws, payload FROM records ORDER BY 1"):
        values = [b"" if value is None else str(value).encode() for value in (hashes[-1], *row)]
        hashes.append(hashlib.sha256(b"\0".join([*values, payload])).hexdigest())
    return hashes[1:]


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if not path.name.endswith("-shm")}


@contextmanager
def program(source, *arguments):
    """Another Python process, with pipes to it. It is gone when the block ends."""
    command = [sys.executable, "-c", source, *map(str, arguments)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()
