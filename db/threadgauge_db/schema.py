"""Opening a database: telling a log from anything else, and making a new one."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from sqlalchemy import select

from threadgauge_db import queries
from threadgauge_db.database import Database
from threadgauge_db.errors import LogRefused, LogUnavailable
from threadgauge_db.location import Server, parse
from threadgauge_db.sqlite import AlreadyThere, SqliteFile, file_errors, has_write_ahead_log, new_file
from threadgauge_db.tables import FIRST_REVISION, REVISION, blocks, records, spellings, version

_REVISION = select(version.c.version_num)


def open_database(
    location: str, create: bool, on_wait: Callable[[], None] | None, on_create: Callable[[str], None] | None = None
) -> Database:
    place = parse(location)
    if isinstance(place, Server) and os.path.isfile(location):  # noqa: PTH113 - which never raises
        raise LogRefused(
            f"This folder has a file that is named like the address of {place.name}, and it may hold records. "
            "Rename it. `threadgauge log copy` can then move its records to the server."
        )
    database = _server(place) if isinstance(place, Server) else _file(place, create)
    database.on_wait = on_wait
    try:
        if isinstance(place, Server) and not database.tables():
            if not create:
                raise _missing(database.place)
            with database.writing():
                if first := not database.tables():  # another bench may have been
                    _create(database)
            if first and on_create:
                on_create(f"A new, empty log was created in {database.place}.")
        _identify(database)
        if create and isinstance(database, SqliteFile):
            with suppress(LogUnavailable):  # a copy made by another tool may have lost the mode, and works without it
                database.use_write_ahead_log()
        if isinstance(database, SqliteFile):
            database.keep_whole(writer=create)
    except BaseException:
        database.close()
        raise
    return database


@contextmanager
def new_log_file(path: Path) -> Iterator[Database]:
    """An empty log, which appears at `path` if the block ends well."""
    with new_file(path) as database:
        with database.writing():
            _create(database)
        yield database


def require_current(database: Database, found: list[object]) -> None:
    """Stop a bench from writing to a log that a newer one has upgraded since it was opened."""
    if _known(database, found) != REVISION:
        raise database.damaged("its version number went back")


def _file(path: Path, create: bool) -> Database:
    with file_errors(path):
        exists, is_file = path.exists(), path.is_file()
    if not exists:
        if not create:
            raise _missing(str(path))
        with suppress(AlreadyThere), new_log_file(path):  # another bench may have been first
            pass
    elif not is_file:
        raise LogRefused(f"{path} is not a file. Give the log's file name too, such as {path / 'threadgauge.db'}.")
    elif has_write_ahead_log(path):  # which closing a writable handle would merge into a file that we may refuse
        with closing(SqliteFile(path, read_only=True)) as database:
            _identify(database)
    return SqliteFile(path)


def _server(server: Server) -> Database:
    try:
        from threadgauge_db.postgres import PostgresDatabase
    except ImportError:
        raise LogRefused(
            "PostgreSQL support is not installed. Install threadgauge with its postgres extra: "
            'pip install ".[postgres]" in its folder, or pip install "psycopg[binary]".'
        ) from None
    return PostgresDatabase(server)


def _missing(name: str) -> LogRefused:
    return LogRefused(f"There is no log at {name}. Check the spelling; a log is created by the first inspection.")


def _identify(database: Database) -> None:
    """Refuse all but a log that this version can read. Reads only."""
    tables = database.tables()
    if not tables:
        raise LogRefused(
            f"{database.name} is empty, and not a threadgauge log. "
            "If it once held records, use a backup; if not, delete it or choose another name."
        )
    if version.name not in tables:
        raise LogRefused(
            f"{database.name} is another program's database, not a threadgauge log. Name a log, or a new place for one."
        )
    revision(database)
    database.rows(queries.ROWS.limit(0))
    database.rows(queries.LAST)


def revision(database: Database) -> str:
    """The log's revision as it is now. One that this version does not know is refused."""
    return _known(database, [row[0] for row in database.rows(_REVISION)])


def _known(database: Database, found: list[object]) -> str:
    if len(found) != 1 or not isinstance(found[0], str) or not re.fullmatch("[0-9]{4}", found[0]):
        raise database.damaged("its version number cannot be read")
    if found[0] > REVISION:
        raise LogRefused(f"The log {database.name} belongs to a newer threadgauge. Update threadgauge to use it.")
    if found[0] < FIRST_REVISION:
        raise database.damaged(f"no threadgauge wrote version {found[0]}")
    return found[0]


def _create(database: Database) -> None:
    """Make what the migrations would, without the half second that importing Alembic takes."""
    with database.connection() as connection:
        for table in (records, spellings, blocks, version):
            table.create(connection)
        connection.execute(version.insert().values(version_num=REVISION))
    database.protect()
