"""What is opened, and what is refused untouched."""

import shutil
import sys
import traceback

import pytest

from db.support import contents, describe, direct, engine, entry, fill, is_server, sql
from postgres import PASSWORD, free_port, server
from threadgauge_db import LogError, LogRefused, LogUnavailable, upgrade, without_password
from threadgauge_db.location import parse
from threadgauge_db.log import Log

NEWER = "UPDATE threadgauge_version SET version_num = '0003'"


def leave_unmerged(path, *statements):
    """Leave a database as a killed program does, with its last changes still in the write-ahead log."""
    other = path.with_name("other.db")
    if path.exists():
        path.rename(other)
    with direct(other) as connection:
        for statement in ("PRAGMA journal_mode = WAL", *statements):
            connection.execute(statement)
        for suffix in ("", "-wal"):
            shutil.copy(f"{other}{suffix}", f"{path}{suffix}")
    other.unlink()


def spoil(path, change):
    fill(path, 200)
    path.write_bytes(change(path.read_bytes()))


FILES = {
    "text": (lambda path: path.write_text("part;lot\n" * 100), "not a threadgauge log"),
    "empty": (lambda path: path.touch(), "is empty"),
    "foreign": (lambda path: sql(path, "CREATE TABLE records (x)"), "another program's"),
    "foreign wal": (lambda path: sql(path, "PRAGMA journal_mode = WAL", "CREATE TABLE t (x)"), "another program's"),
    "foreign unmerged": (lambda path: leave_unmerged(path, "CREATE TABLE t (x)"), "another program's"),
    "newer": (lambda path: (fill(path), sql(path, NEWER)), "newer threadgauge"),
    "newer unmerged": (lambda path: (fill(path), leave_unmerged(path, NEWER)), "newer threadgauge"),
    "no version": (lambda path: (fill(path), sql(path, "DELETE FROM threadgauge_version")), "damaged"),
    "version 0": (lambda path: (fill(path), sql(path, NEWER.replace("0003", "0000"))), "damaged"),
    "no table": (lambda path: (fill(path), sql(path, "DROP TABLE records")), "damaged"),
    "cut short": (lambda path: spoil(path, lambda data: data[: len(data) // 2]), "damaged"),
    "bad header": (lambda path: spoil(path, lambda data: bytes(50) + data[50:]), "damaged"),
    "bad schema": (lambda path: spoil(path, lambda data: data.replace(b"CREATE TABLE", b"CREATE \xffABLE")), "damaged"),
    "moved away": (lambda path: (leave_unmerged(path, "CREATE TABLE t (x)"), path.unlink()), "no log|newest records"),
}


@pytest.mark.parametrize("case", FILES)
def test_a_file_that_is_not_a_usable_log_is_refused_untouched(path, case):
    make, words = FILES[case]
    make(path)
    before = contents(path.parent)
    for create in (False, True):
        with pytest.raises(LogRefused, match=words):
            Log.open(path, create=create)
        assert contents(path.parent) == before


def test_a_missing_log_is_not_created_by_a_reader(location, tmp_path):
    with pytest.raises(LogRefused, match="There is no log"):
        Log.open(location)
    assert contents(tmp_path) == {}
    if is_server(location):
        assert sql(location, "SELECT tablename FROM pg_tables WHERE schemaname = 'public'") == []


def test_a_new_file_is_durable_and_reading_leaves_it_as_it_was(tmp_path):
    path = tmp_path / "new folder" / "Prüf #1 100%41 & =.db"
    fill(path)
    before = contents(path.parent)
    with Log.open(str(path)) as log:
        assert (log.verify().ok, log.location) == (True, str(path))
        assert [log._database.rows(f"PRAGMA {name}")[0][0] for name in ("journal_mode", "synchronous")] == ["wal", 2]
    assert contents(path.parent) == before
    assert list(path.parent.iterdir()) == [path]


def test_a_copy_made_by_another_tool_gets_its_write_ahead_log_back(path):
    fill(path)
    sql(path, "PRAGMA journal_mode = DELETE")
    for create, mode in ((False, "delete"), (True, "wal")):
        Log.open(path, create=create).close()
        assert sql(path, "PRAGMA journal_mode") == [(mode,)]


def test_a_path_that_cannot_be_a_file_is_refused(path):
    fill(path)
    for place in (path.parent, path / "log.db", path / "a" / "log.db", "", " ", "a\0b", "sqlite:///log.db"):
        with pytest.raises(LogRefused):
            Log.open(str(place), create=True)
    with pytest.raises(LogError):
        Log.open(str(path.parent / ("x" * 300)), create=True)


def test_a_server_database_that_is_not_a_usable_log_is_refused(postgres_url):
    sql(postgres_url, "CREATE TABLE invoices (x int)")
    with pytest.raises(LogRefused, match="another program's"):
        Log.open(postgres_url, create=True)
    assert sql(postgres_url, "SELECT tablename FROM pg_tables WHERE schemaname = 'public'") == [("invoices",)]
    with pytest.raises(LogRefused, match="UTF8"):
        Log.open(server().new_database("TEMPLATE template0 ENCODING 'LATIN1'"), create=True)


def test_a_running_bench_stops_writing_once_the_log_is_upgraded(log, location):
    sql(location, NEWER)
    with pytest.raises(LogRefused, match="newer threadgauge"):
        log.append(entry("a"))
    with pytest.raises(LogRefused, match="newer threadgauge"):
        Log.open(location, create=True)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    monkeypatch.delitem(sys.modules, "threadgauge_db.postgres")
    with pytest.raises(LogRefused, match=r"pip install .*postgres"):
        Log.open(f"postgresql://127.0.0.1:{free_port()}/plant")


@pytest.mark.parametrize("password", ["xyzzy", "xy@zzy", "xy/zzy", "xy:zzy#?", "xy zzy", "12/xyzzy"])
def test_a_password_is_read_as_typed_and_never_shown(password):
    place = parse(f"postgres://qc:{password}@[::1]:5432/plant?sslmode=require")
    expected = {"user": "qc", "password": password, "host": "::1", "port": "5432", "dbname": "plant"}
    assert place.parameters == expected | {"sslmode": "require"}
    assert place.name == repr(place) == "postgresql://qc@[::1]:5432/plant"


@pytest.mark.parametrize(
    "location",
    [
        "postgresql://qc:xyzzy/plant",
        "postgresql:/qc:xyzzy@server/plant",
        "postgresql//qc:xyzzy@server/plant",
        "mysql://qc:xyzzy@server/plant",
        "qc:xyzzy@server/plant",
        "host=server password=xy zzy",
        "host= password=xyzzy",
        "Server=db;Password=xyzzy",
        "host=server password='xyzzy",
        "postgresql://server:5432/plant?password=xy@zzy",
        "postgresql://server?password=xy&zzy",
        "postgresql://server/plant&password=xyzzy",
        "postgresql://qc:xy?a=zzy@server/plant",
    ],
)
def test_a_mistyped_url_is_refused_without_an_echo(location):
    with pytest.raises(LogRefused, match="cannot be read") as raised:
        parse(location)
    assert "zzy" not in str(raised.value) + without_password(location)


def test_no_failure_to_connect_shows_the_password(postgres_url):
    port = f":{server().port}/"
    for url, kind, words in [
        (postgres_url.replace(PASSWORD, f"{PASSWORD}%40x"), LogRefused, "password authentication failed"),
        (server().url("mistyped"), LogRefused, '"mistyped" does not exist'),
        (postgres_url.replace(port, f":{free_port()}/"), LogUnavailable, "cannot be reached"),
        (f"{postgres_url}?{PASSWORD.replace('-', '_')}=1", LogRefused, "option"),
        (f"{postgres_url}?connect_timeout=soon", LogRefused, "connect_timeout"),
        (f"{postgres_url}?sslmode=maybe", LogRefused, "sslmode"),
    ]:
        with pytest.raises(kind, match=words) as raised:
            Log.open(url, create=True)
        assert "s3cret" not in "".join(traceback.format_exception(raised.value))
    with Log.open(postgres_url.replace(f":{PASSWORD}", "") + f"?password={PASSWORD}", create=True) as log:
        assert log.location == postgres_url.replace(f":{PASSWORD}", "")


def test_a_new_log_is_exactly_what_the_migrations_make(log, location, tmp_path):
    migrated = server().new_database() if is_server(location) else tmp_path / "migrated.db"
    with engine(migrated) as database, database.writing():
        upgrade.migrate(database)
        database.protect()
    assert describe(migrated) == describe(location)
    assert sql(migrated, "SELECT * FROM threadgauge_version") == sql(location, "SELECT * FROM threadgauge_version")
