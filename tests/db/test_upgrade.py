"""A version 1 log is read as it is, and upgraded whole or not at all by whoever first writes to it."""

import io
import itertools
import os
import shutil
import subprocess
import tarfile
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest

from db.support import contents, describe, entry, fill_version_1, ids, is_server, program, sql, tamper
from postgres import PASSWORD, USER
from threadgauge_db import Filter, LogRefused, LogUnavailable, upgrade
from threadgauge_db.log import Log
from threadgauge_db.sqlite import SqliteFile

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX processes and file permissions")

RECORDS = "SELECT * FROM records ORDER BY sequence"
PRELUDE = """
import os, sys
from threadgauge_db import Entry, LogError
from threadgauge_db.log import Log

def entry(name):
    return Entry(name, "inspection", "2026-12-21T12:00:00.000000Z", b"{}")

def say(text):
    os.write(1, f"{text}\\n".encode())
"""
# A forked process has no imports left to wait for.
PRELOADED = PRELUDE + "import alembic.command, alembic.config, sqlalchemy.dialects.sqlite, threadgauge_db.postgres\n"


def version(location):
    return sql(location, "SELECT version_num FROM threadgauge_version")[0][0]


def test_reading_never_upgrades(location, tmp_path):
    head = fill_version_1(location)
    before = describe(location), contents(tmp_path)
    with Log.open(location, on_upgrade=pytest.fail) as log:
        assert (log.outdated, log.read_only, log.verify(head=head.hash).ok) == (True, False, True)
        assert ids(log.select(Filter(supplier="supplier é2", equipment="MIC-1", since="2026"))) == ["2"]
        assert (log.distinct("equipment"), log.spellings("lot", "LOTÉ4")) == (["MIC-1"], ["lot é4"])
    assert (describe(location), contents(tmp_path)) == before
    with Log.open(location) as log:
        assert log.backup(tmp_path / "copy.db") == head
        with Log.open(tmp_path / "copy.db") as copy:
            assert (copy.outdated, copy.verify().ok, copy.spellings("lot", "LOTÉ4")) == (False, True, ["lot é4"])
            with pytest.raises(LogRefused, match="already has records"):
                copy.copy_to(log)
    assert version(location) == "0001"


@pytest.mark.parametrize("by_opening", [True, False])
def test_an_upgrade_keeps_every_byte_and_says_what_it_does(location, tmp_path, by_opening):
    head, told = fill_version_1(location), []
    before, old_schema = sql(location, RECORDS), describe(location)
    with (
        Log.open(location) as reader,
        Log.open(location, create=by_opening, on_upgrade=lambda *a: told.append(a)) as log,
    ):
        assert bool(told) == by_opening
        log.append(entry("after", lot="Lot É4"))
        assert (log.outdated, reader.outdated, log.upgrade()) == (False, False, False)
        assert log.verify(head=head.hash).ok
        assert reader.spellings("lot", "LOTÉ4") == ["lot é4", "Lot É4"]
    assert sql(location, RECORDS)[:5] == before
    *steps, (last, done, total) = told
    assert ("is done" in last, done, total) == (True, 5, 5)
    assert PASSWORD not in last
    for _, calls in itertools.groupby(steps, lambda call: call[0]):
        counts = [call[1:] for call in calls]
        assert counts == sorted(counts)
        assert counts[-1][0] == counts[-1][1]
    if is_server(location):
        tables = sql(location, "SELECT tablename FROM pg_tables WHERE schemaname = 'public' ORDER BY 1")
        assert tables == [("record_blocks",), ("record_spellings",), ("records",), ("threadgauge_version",)]
        assert "no backup" in last
    else:
        [backup] = set(tmp_path.iterdir()) - {Path(location)}
        assert str(backup) in last
        assert (sql(backup, RECORDS), describe(backup), version(backup)) == (before, old_schema, "0001")


def test_a_failed_upgrade_changes_nothing(location, tmp_path):
    def interrupt(sentence, done, total):
        if "indexing" in sentence and done:
            raise KeyboardInterrupt

    fill_version_1(location)
    before = describe(location)
    with pytest.raises(KeyboardInterrupt):
        Log.open(location, create=True, on_upgrade=interrupt)
    assert (describe(location), version(location), list(tmp_path.glob("*before*"))) == (before, "0001", [])


@posix
def test_a_kill_at_any_step_leaves_the_old_log_or_the_new(location, tmp_path):
    """The steps are each statement, commit, report of progress, and naming or removal of a file."""
    killed = """
from sqlalchemy import Engine, event

def step(*_):
    global left
    left -= 1
    if left < 0:
        os.kill(os.getpid(), 9)

for line in sys.stdin:
    left = int(line)
    if os.fork() == 0:
        with Log.open(sys.argv[1], on_upgrade=step) as log:
            event.listen(Engine, "after_cursor_execute", step)
            event.listen(Engine, "commit", step)
            sys.addaudithook(lambda name, _: name in ("os.link", "os.remove") and step())
            log.upgrade()
        os._exit(0)
    say(os.wait()[1])
"""
    head = fill_version_1(location)
    before, old_schema, drafts = sql(location, RECORDS), describe(location), set()
    with program(PRELOADED + killed, location) as process:
        for steps in itertools.count():
            print(steps, file=process.stdin, flush=True)
            assert process.stdout.readline() == "9\n"  # the last one falls just after the commit
            assert sql(location, RECORDS) == before
            if version(location) != "0001":
                break
            assert describe(location) == old_schema
            drafts |= set(tmp_path.glob("*.partial"))
    assert steps > 15
    assert is_server(location) or len(drafts) > 5
    assert list(tmp_path.glob("*partial*")) == []
    for place in (location, *tmp_path.glob("log.before-*.db")):
        with Log.open(place) as log:
            assert (log.verify().ok, log.head(), log.outdated) == (True, head, place != location)


@posix
def test_benches_that_start_at_once_upgrade_once(location, tmp_path):
    benches = """
def tell(sentence, *_):
    if "is done" in sentence:
        say("upgraded")

for name in "abcdef":
    if os.fork() == 0:
        with Log.open(sys.argv[1], create=True, on_upgrade=tell) as log:
            log.append(entry(name))
        os._exit(0)
for _ in range(6):
    say(os.wait()[1])
"""
    head = fill_version_1(location)
    with program(PRELOADED + benches, location) as process:
        assert sorted(process.communicate()[0].split()) == ["0"] * 6 + ["upgraded"]
    with Log.open(location) as log:
        assert (log.count(), log.verify(head=head.hash).ok) == (11, True)
    assert len(list(tmp_path.glob("*before*"))) == (0 if is_server(location) else 1)


@pytest.fixture(scope="session")
def version_1(tmp_path_factory):
    """Lines that make a program the first release: its own code from git, or else ours with its version number."""
    command = ["git", "-C", Path(__file__).parents[2], "archive", "c0aa211", "db/threadgauge_db"]
    try:
        archive = subprocess.run(command, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return "import threadgauge_db.tables\nthreadgauge_db.tables.REVISION = '0001'\n"
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        for member in filter(tarfile.TarInfo.isfile, files):
            (folder / member.name).parent.mkdir(parents=True, exist_ok=True)
            (folder / member.name).write_bytes(files.extractfile(member).read())
    return f"import sys\nsys.path.insert(0, {str(folder / 'db')!r})\n"


def test_a_version_1_program_stops_at_a_newer_log_and_leaves_it_alone(location, version_1, tmp_path):
    old_bench = """
log = Log.open(sys.argv[1], create=True)
say(log.count())
input()
for attempt in (lambda: log.append(entry("old")), lambda: log.extend([entry("old")]), lambda: Log.open(sys.argv[1])):
    try:
        say(attempt())
    except LogError as error:
        say("belongs to a newer threadgauge" in str(error))
log.close()
"""
    fill_version_1(location)
    with program(version_1 + PRELUDE + old_bench, location) as process:
        assert process.stdout.readline() == "5\n"
        with Log.open(location, create=True) as log:
            head = log.head()
        assert process.communicate("\n")[0].split() == ["True"] * 3
    with Log.open(location) as log:
        assert (log.head(), log.verify().ok, log.outdated) == (head, True, False)


def test_a_disk_without_room_is_refused_before_any_change(path, monkeypatch):
    fill_version_1(path)
    before = contents(path.parent)
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=1_000_000))
        with pytest.raises(LogUnavailable, match=r"takes 3 MB, and its disk has 1 MB free\. Nothing was changed"):
            Log.open(path, create=True)
    assert contents(path.parent) == before


def test_a_disk_that_fills_meanwhile_leaves_the_old_log_and_a_retry_works(path):
    fill_version_1(path)
    with Log.open(path) as log:
        log._database.rows("PRAGMA max_page_count = 1")
        with pytest.raises(LogUnavailable, match="is full"):
            log.append(entry("a"))
        assert (log.outdated, list(path.parent.glob("*before*"))) == (True, [])
        log._database.rows("PRAGMA max_page_count = 1000")
        assert (log.append(entry("a")).sequence, log.verify().ok) == (6, True)


@pytest.mark.parametrize(
    "fault", ["UPDATE records SET lot = 'x' WHERE sequence = 2", "DELETE FROM records WHERE id = '5'"]
)
def test_a_backup_that_reads_back_wrong_stops_the_upgrade(path, monkeypatch, fault):
    def copy_badly(self, copy, progress, copy_well=SqliteFile.copy_pages):
        copy_well(self, copy, progress)
        tamper(copy.path, fault)

    fill_version_1(path)
    before = contents(path.parent)
    monkeypatch.setattr(SqliteFile, "copy_pages", copy_badly)
    with pytest.raises(LogRefused, match="backup read back wrong"):
        Log.open(path, create=True)
    assert contents(path.parent) == before


def test_a_damaged_file_is_refused_under_its_own_name(path):
    fill_version_1(path)
    [(page,)] = sql(path, "SELECT rootpage FROM sqlite_master WHERE name = 'records_lot'")
    data = bytearray(path.read_bytes())
    data[(page - 1) * 16384 : page * 16384] = bytes(16384)
    path.write_bytes(data)
    with pytest.raises(LogRefused, match=r"log\.db is damaged"):
        Log.open(path, create=True)
    assert contents(path.parent) == {"log.db": data}


def test_an_upgrade_hides_no_tampering_and_stops_no_work(location):
    fill_version_1(location)
    tamper(location, "UPDATE records SET verdict = 'pass' WHERE sequence = 4")
    sql(location, "DROP TRIGGER " + ("records_append_only ON records" if is_server(location) else "records_no_update"))
    told = []
    with Log.open(location, create=True, on_upgrade=lambda *call: told.append(call[0])) as log:
        assert is_server(location) or "Record 4 does not follow" in told[-1]
        assert (log.append(entry("a")).sequence, log.verify().first_bad) == (6, 4)
        sql(location, "UPDATE records SET verdict = 'fail' WHERE sequence = 4")
        assert "triggers" in log.verify().problem


def test_triggers_that_a_migration_drops_are_put_back(path, monkeypatch):
    def rebuild(database, migrate=upgrade.migrate):
        migrate(database)
        database.rows("DROP TRIGGER records_no_delete")

    fill_version_1(path)
    monkeypatch.setattr(upgrade, "migrate", rebuild)
    with Log.open(path, create=True) as log:
        assert log.verify().ok


@posix
def test_a_private_log_gets_a_private_backup_in_any_journal_mode(tmp_path):
    fill_version_1(path := tmp_path / "Prüf [1] 100%.db")
    sql(path, "PRAGMA journal_mode = DELETE")
    path.chmod(0o600)
    with Log.open(path) as log:
        assert log.upgrade()
    assert [file.stat().st_mode & 0o777 for file in tmp_path.iterdir()] == [0o600] * 2


@posix
def test_a_read_only_old_file_is_read_and_refuses_only_the_write():
    user = """
path = sys.argv[1]
folder = os.path.dirname(path)
Log.open(path).close()
if os.geteuid() == 0:  # for whom nothing is read-only
    for owned in (folder, path):
        os.chown(owned, 65534, 65534)
    os.setuid(65534)
for file_mode, folder_mode in ((0o444, 0o755), (0o644, 0o555)):
    os.chmod(path, file_mode)
    os.chmod(folder, folder_mode)
    with Log.open(path, create=True) as log:
        say(log.read_only and log.outdated and log.verify().ok and log.spellings("equipment", "mic-1") == ["MIC-1"])
        try:
            log.append(entry("new"))
        except LogError as error:
            say("is read-only" in str(error) and os.listdir(folder) == ["log.db"])
os.chmod(folder, 0o755)
"""
    with tempfile.TemporaryDirectory() as folder:
        fill_version_1(path := Path(folder, "log.db"))
        with program(PRELUDE + user, path) as process:
            assert process.communicate()[0].split() == ["True"] * 4


def test_each_role_on_a_server_keeps_its_rights(postgres_url):
    fill_version_1(postgres_url)
    urls = {}
    for name, rights in (("Auditor", "SELECT"), ("Bench", "SELECT, INSERT")):
        role = name + postgres_url.rpartition("/")[2]
        grant = f'GRANT {rights} ON records, threadgauge_version TO "{role}"'
        sql(postgres_url, f"CREATE ROLE \"{role}\" LOGIN PASSWORD '{PASSWORD}'", grant)
        urls[name] = postgres_url.replace(USER, role)
    sql(postgres_url, f"CREATE SCHEMA {USER}")  # where the owner's new tables would go by themselves
    for url in (urls["Auditor"], f"{postgres_url}?options=-cdefault_transaction_read_only%3Don"):
        with Log.open(url, create=True) as log:
            assert (log.read_only, log.outdated, log.verify().ok) == (True, True, True)
            with pytest.raises(LogUnavailable, match="read-only"):
                log.append(entry("a"))
    with pytest.raises(LogUnavailable, match=f"once as its owner, {USER}"):
        Log.open(urls["Bench"], create=True)
    Log.open(postgres_url, create=True).close()
    with Log.open(urls["Bench"], create=True) as bench, Log.open(urls["Auditor"]) as auditor:
        assert not bench.read_only
        bench.append(entry("a", supplier="Acme"))
        assert (auditor.spellings("supplier", "ACME"), auditor.verify().ok) == (["Acme"], True)
