"""A SQLite log is whole in its one file, and nothing is acknowledged once that file has been interfered with."""

import os
import shutil
import signal
import sqlite3
import threading
import time
from pathlib import Path

import pytest

from db.support import direct, entry, fill, ids, program
from threadgauge_db import LogUnavailable, sqlite, sqlite_whole
from threadgauge_db.log import Log
from threadgauge_db.sqlite_whole import Merger

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, and deletes open files")


@pytest.fixture
def merged(monkeypatch):
    """Released after each complete merge."""
    done, merge = threading.Semaphore(0), sqlite.SqliteFile._merge

    def noting(self):
        if whole := merge(self):
            done.release()
        return whole

    monkeypatch.setattr(sqlite.SqliteFile, "_merge", noting)
    return done


def in_a_copy(path):
    with Log.open(shutil.copy(path, path.with_name("copy.db"))) as log:
        assert log.verify().ok
        return ids(log.select())


def test_the_file_is_whole_when_two_benches_are_idle(path, merged):
    with Log.open(path, create=True) as one, Log.open(path) as other:
        for number, log in enumerate((one, other, one, other)):
            log.append(entry(number))
            assert merged.acquire(timeout=30)
            assert in_a_copy(path) == list(map(str, range(number + 1)))


@pytest.mark.parametrize("name", ["SIGHUP", "SIGTERM"])
def test_the_file_is_whole_after_a_signal_though_another_program_has_it_open(path, name):
    bench = """
import signal, sys
from threadgauge.cli import main
from threadgauge_db import Entry, sqlite_whole
from threadgauge_db.log import Log

def run(arguments):
    with Log.open(arguments[0]) as log:
        print(log.append(Entry("shown", "inspection", "2026-12-21T12:00:00.000000Z", b"{}")).id, flush=True)
        sys.stdin.read()

signal.signal(signal.SIGHUP, signal.SIG_DFL)
sqlite_whole.QUIET, main.run = 1000, run
main.main()
"""
    with Log.open(path, create=True), program(bench, path) as process:
        assert process.stdout.readline() == "shown\n"
        process.send_signal(getattr(signal, name))
        assert process.wait() == -getattr(signal, name)
        assert in_a_copy(path) == ["shown"]


def test_no_merge_overlaps_a_write(path, monkeypatch):
    checkpoint, refusals = sqlite._checkpoint, []

    def beside_a_writer(handle):
        with direct(path) as writer:
            writer.execute("PRAGMA busy_timeout = 0")
            try:
                writer.execute("BEGIN IMMEDIATE")
                refusals.append(None)
            except sqlite3.OperationalError as error:
                refusals.append(str(error))
        return checkpoint(handle)

    monkeypatch.setattr(sqlite, "_checkpoint", beside_a_writer)
    with Log.open(path, create=True) as log:
        log.append(entry("a"))
        assert log._database.rows("PRAGMA wal_autocheckpoint")[0][0] == 0
    assert set(refusals) == {"database is locked"}


@pytest.mark.parametrize("suffix", ["-wal", "-shm"])
def test_nothing_is_acknowledged_once_a_companion_is_deleted(path, suffix):
    fill(path)
    with Log.open(path) as log:
        Path(f"{path}{suffix}").unlink()
        with pytest.raises(LogUnavailable, match="deleted or replaced while in use"):
            log.append(entry("a"))


@pytest.mark.parametrize("idle", [True, False])
@pytest.mark.parametrize("copy", [shutil.copyfile, shutil.copy2])
def test_nothing_is_acknowledged_once_a_backup_is_copied_over_the_file(path, merged, monkeypatch, idle, copy):
    monkeypatch.setattr(sqlite_whole, "QUIET", 0 if idle else 1000)
    with Log.open(path, create=True) as log:
        log.backup(backup := path.with_name("backup.db"))
        log.append(entry("a"))
        assert not idle or merged.acquire(timeout=30)
        copy(backup, path)
        for _ in range(2):
            with pytest.raises(LogUnavailable, match="overwritten"):
                log.append(entry("b"))
    if idle:
        assert path.read_bytes() == backup.read_bytes()


def test_a_backup_with_every_record_costs_one_retry(path, merged):
    with Log.open(path, create=True) as log:
        log.append(entry("a"))
        assert merged.acquire(timeout=30)
        log.backup(backup := path.with_name("backup.db"))
        shutil.copy2(backup, path)
        with pytest.raises(LogUnavailable, match="No record is missing"):
            log.append(entry("b"))
        log.append(entry("b"))
    assert in_a_copy(path) == ["a", "b"]


def test_closing_ends_even_if_it_falls_into_the_start_of_a_merge():
    begun = threading.Event()

    class Overtaken(Merger):
        def _attempt(self):
            if threading.current_thread() is self._thread:  # goes on only once `stop` has merged, and woken it
                begun.set()
                while not (merges and self._wanted.is_set()):
                    time.sleep(0.001)
            return super()._attempt()

    merges = []
    merger = Overtaken(lambda: merges.append(1) or True)
    merger.committed()
    assert begun.wait(30)
    stopping = threading.Thread(target=merger.stop, daemon=True)
    stopping.start()
    stopping.join(30)
    assert not stopping.is_alive()
