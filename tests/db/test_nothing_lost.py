"""Kills, full disks, locks, lost servers and many writers."""

import os
import random
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import pytest

from db.support import contents, entry, fill, ids, program, sql
from postgres import server
from threadgauge_db import LogUnavailable, database
from threadgauge_db.log import Log

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX processes and file permissions")

PRELUDE = """
import itertools, os, sys
from threadgauge_db import Entry, LogUnavailable
from threadgauge_db.log import Log

if sys.argv[1].startswith("postgresql:"):
    import threadgauge_db.postgres

def entry(name):
    return Entry(name, "inspection", "2026-12-21T12:00:00.000000Z", b'{"raw":"%s"}' % (b"x" * 1500))

def say(text):
    os.write(1, f"{text}\\n".encode())
"""

# Each line of input starts a writer, as a process of its own that has no imports left to wait for.
FORKING = """
for line in sys.stdin:
    if os.fork() == 0:
        write(line.strip())
        os._exit(0)
    if "--in-turn" in sys.argv:
        os.wait()
        say("gone")
"""


@posix
def test_whatever_was_acknowledged_survives_repeated_kills(location):
    writer = """
def write(name):
    say(os.getpid())
    log = Log.open(sys.argv[1], create=True)
    for number in itertools.count():
        say(log.append(entry(f"{name}-{number}")).id)
        log.extend(entry(f"{name}-{number}-{row}") for row in range(10))
"""
    chance, shown = random.Random(9), []
    with program(PRELUDE + writer + FORKING, location, "--in-turn") as process:
        for turn in range(20):
            print(turn, file=process.stdin, flush=True)
            child = int(process.stdout.readline())
            shown += [process.stdout.readline().strip() for _ in range(turn // 5)]  # at first, while it is created
            time.sleep(chance.random() / 50)
            os.kill(child, 9)
            shown += [line.strip() for line in iter(process.stdout.readline, "gone\n")]
    with Log.open(location) as log:
        stored = set(ids(log.select()))
        assert len(shown) >= 30
        assert stored >= set(shown)
        assert all(sum(f"{name}-{row}" in stored for row in range(10)) in (0, 10) for name in shown)
        assert log.verify().ok


@posix
def test_eight_processes_create_and_write_one_chain(location):
    writer = """
def write(name):
    try:
        with Log.open(sys.argv[1], create=True) as log:
            for number in range(25):
                log.append(entry(f"{name}-{number}"))
                log.append(entry(f"everyone-{number}"))
        say("done")
    except Exception as error:
        say(repr(error))
"""
    with program(PRELUDE + writer + FORKING, location) as process:
        assert process.communicate("\n".join("abcdefgh"))[0].splitlines() == ["done"] * 8
    with Log.open(location) as log:
        expected = [f"{name}-{number}" for name in [*"abcdefgh", "everyone"] for number in range(25)]
        assert sorted(ids(log.select())) == sorted(expected)
        assert [record.sequence for record in log.select()] == list(range(1, 226))
        assert log.verify().ok


def test_eight_threads_share_one_log_and_each_sees_the_current_state(log):
    def write(_):
        with log.writing():
            log.append(entry(log.count() + 1))

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(write, range(120)))
    assert ids(log.select()) == [str(number) for number in range(1, 121)]
    assert log.verify().ok


def test_a_writer_says_that_it_waits_and_then_goes_on_by_itself(log, location):
    waiting = threading.Event()
    with Log.open(location, on_wait=waiting.set) as bench, ThreadPoolExecutor(1) as pool:
        bench.append(entry("alone"))
        assert not waiting.is_set()
        with log.writing():
            log.append(entry("import"))
            saved = pool.submit(bench.append, entry("bench"))
            assert waiting.wait(60)
            assert ids(bench.select()) == ["alone"]
        assert saved.result().sequence == 3


def test_a_lock_held_too_long_is_worth_a_retry(log, location, monkeypatch):
    monkeypatch.setattr(database, "PATIENCE", 0)
    with Log.open(location, create=True) as bench:
        with log.writing(), pytest.raises(LogUnavailable, match="locked"):
            bench.append(entry("a"))
        assert bench.append(entry("a")).sequence == 1


def test_a_full_disk_dooms_the_transaction_and_a_retry_saves_once(path):
    large = entry("large", payload=b'{"raw":"%s"}' % random.Random(1).randbytes(100_000).hex().encode())

    def carry_on_regardless():
        with log.writing():
            log.append(entry("before"))
            for following in (large, entry("after")):
                with pytest.raises(LogUnavailable, match="is full"):
                    log.append(following)

    with Log.open(path, create=True) as log:
        log._database._merger.stop()  # it would bring a second connection, which knows nothing of this bound
        log._database.rows("PRAGMA max_page_count = 1")
        with pytest.raises(LogUnavailable, match="is full"):
            carry_on_regardless()
        assert log.count() == 0
        log._database.rows("PRAGMA max_page_count = 1000")
        assert log.append(large) == log.append(large)
        assert log.verify().records == 1


@posix
def test_a_write_that_the_system_cuts_short_is_not_acknowledged(path):
    writer = """
import resource
limits = resource.getrlimit(resource.RLIMIT_FSIZE)
log = Log.open(sys.argv[1], create=True)
resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, limits[1]))
try:
    for number in itertools.count(1):
        log.append(entry(str(number)))
except LogUnavailable:
    say(number)
resource.setrlimit(resource.RLIMIT_FSIZE, limits)
say(log.count())
say(log.append(entry(str(number))).sequence)
"""
    with program(PRELUDE + writer, path) as process:
        failed, stored, retried = map(int, process.communicate()[0].split())
    with Log.open(path) as log:
        assert failed == stored + 1 == retried == log.verify().records


@posix
@pytest.mark.parametrize("folder_mode", [0o555, 0o755])
def test_a_read_only_file_can_be_read_and_is_written_once_allowed(folder_mode):
    user = """
path = sys.argv[1]
folder = os.path.dirname(path)
Log.open(path).close()
if os.geteuid() == 0:  # for whom nothing is read-only
    for owned in (folder, path):
        os.chown(owned, 65534, 65534)
    os.setuid(65534)
os.chmod(path, 0o444)
os.chmod(folder, int(sys.argv[2]))
log = Log.open(path)
say(log.verify().ok)
try:
    log.append(entry("new"))
except LogUnavailable as error:
    say("read-only" in str(error))
say(os.listdir(folder))
os.chmod(folder, 0o755)
os.chmod(path, 0o644)
say(log.append(entry("new")).sequence)
"""
    with tempfile.TemporaryDirectory() as folder:
        fill(path := Path(folder, "log.db"))
        with program(PRELUDE + user, path, folder_mode) as process:
            assert process.communicate()[0].split() == ["True", "True", "['log.db']", "6"]


@posix
def test_nothing_is_written_to_a_file_that_has_lost_its_name(path, tmp_path):
    with Log.open(path, create=True) as log:
        path.rename(tmp_path / "elsewhere.db")
        before = contents(tmp_path)
        with pytest.raises(LogUnavailable, match="moved, replaced or deleted"):
            log.append(entry("a"))
        assert contents(tmp_path) == before
        (tmp_path / "elsewhere.db").rename(path)
        assert log.append(entry("a")).sequence == 1


def test_a_dropped_connection_recovers_on_the_next_call(postgres_url, caplog):
    def drop():
        others = "datname = current_database() AND pid <> pg_backend_pid()"
        sql(postgres_url, f"SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity WHERE {others}")

    def drop_before_commit():
        with log.writing():
            log.append(entry("b"))
            drop()

    def drop_during_import():
        log.extend(map(entry, range(600)), lambda _: drop())

    with Log.open(postgres_url, create=True) as log:
        drop()
        log.append(entry("a"))
        for write in (drop_before_commit, drop_during_import):
            with pytest.raises(LogUnavailable, match="cannot be reached"):
                write()
            assert ids(log.select()) == ["a"]
        assert log.append(entry("b")).sequence == 2
    assert caplog.text == ""  # what a library logs would reach the user as a traceback


def test_a_server_that_only_lets_us_read_is_worth_a_retry(postgres_url):
    fill(postgres_url)
    with Log.open(f"{postgres_url}?options=-cdefault_transaction_read_only%3Don") as log:
        assert log.verify().ok
        with pytest.raises(LogUnavailable, match="read-only"):
            log.append(entry("a"))


def test_benches_survive_a_crash_and_restart_of_the_server(postgres_url, caplog):
    running, lost, back = threading.Semaphore(0), threading.Semaphore(0), threading.Event()

    def bench(name):
        shown, remaining = [], 10
        with Log.open(postgres_url, create=True) as log:
            while remaining:
                following = entry(f"{name}-{len(shown)}")
                try:
                    shown.append(log.append(following))
                except LogUnavailable:
                    lost.release()
                    assert back.wait(120)
                    shown.append(log.append(following))
                if len(shown) == 5:
                    running.release()
                remaining -= back.is_set()
        return shown

    with ThreadPoolExecutor(4) as pool, ExitStack() as finish:
        finish.callback(back.set)
        benches = [pool.submit(bench, name) for name in "abcd"]
        assert all(running.acquire(timeout=120) for _ in benches)
        server().crash()
        finish.callback(server().start)
        assert all(lost.acquire(timeout=120) for _ in benches)
    shown = sorted((record for done in benches for record in done.result()), key=lambda record: record.sequence)
    with Log.open(postgres_url) as log:
        assert list(log.select()) == shown
        assert log.verify().ok
    assert caplog.text == ""
