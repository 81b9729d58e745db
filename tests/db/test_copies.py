"""Backups, and moving a log between engines."""

import os

import pytest

from db.support import contents, entry, fill, tamper
from threadgauge_db import LogRefused, verification
from threadgauge_db.log import Log


def test_a_backup_is_the_log_as_it_was_while_others_write(log, location, tmp_path, monkeypatch):
    monkeypatch.setattr(verification, "PAGE", 2)
    head, target = fill(location), tmp_path / "backups" / "copy.db"
    expected = list(log.select())

    def write_meanwhile(done, total):
        assert not target.exists()
        with Log.open(location) as bench:
            bench.append(entry(f"meanwhile {done}"))

    assert log.backup(target, write_meanwhile) == head
    assert log.count() == 8
    assert list(target.parent.iterdir()) == [target]
    with Log.open(target) as copy:
        assert list(copy.select()) == expected
        assert copy.verify(head=head.hash).ok


@pytest.mark.parametrize("hard_links", [True, False])
def test_a_backup_never_overwrites(path, tmp_path, monkeypatch, hard_links):
    def no_links(*_):
        raise PermissionError

    if not hard_links:
        monkeypatch.setattr(os, "link", no_links)
    head, target = fill(path), tmp_path / "backups" / "copy.db"
    with Log.open(path) as log:
        with pytest.raises(LogRefused, match="never overwritten"):
            log.backup(target, lambda *_: target.write_text("made meanwhile"))
        for taken in (target, path):
            with pytest.raises(LogRefused, match="never overwritten"):
                log.backup(taken)
        assert contents(target.parent) == {"copy.db": b"made meanwhile"}
        log.backup(tmp_path / "free.db")
    with Log.open(tmp_path / "free.db") as copy:
        assert copy.head() == head


def test_an_interrupted_or_unverifiable_backup_leaves_no_file(path, tmp_path):
    def interrupt(*_):
        raise KeyboardInterrupt

    fill(path)
    with Log.open(path) as log:
        with pytest.raises(KeyboardInterrupt):
            log.backup(tmp_path / "backups" / "copy.db", interrupt)
        tamper(path, "UPDATE records SET verdict = 'pass' WHERE sequence = 4")
        with pytest.raises(LogRefused, match=r"does not verify\. Record 4"):
            log.backup(tmp_path / "backups" / "copy.db")
    assert list((tmp_path / "backups").iterdir()) == []


def test_a_file_moves_into_postgresql_with_the_same_head(path, postgres_url):
    head = fill(path, 1200)
    with Log.open(path) as source, Log.open(postgres_url, create=True) as target:
        tamper(path, "UPDATE records SET verdict = 'pass' WHERE sequence = 1100")
        with pytest.raises(LogRefused, match="Record 1100"):
            source.copy_to(target)
        assert target.count() == 0
        tamper(path, "UPDATE records SET verdict = 'fail' WHERE sequence = 1100")
        assert source.copy_to(target) == target.head() == head
        assert list(target.select()) == list(source.select())
        with pytest.raises(LogRefused, match="already has records"):
            source.copy_to(target)
        assert target.append(entry("next")).sequence == 1201
        assert target.verify(head=head.hash).ok
