"""The triggers refuse every change, and `verify` finds those made with the triggers out of the way."""

import random
import sqlite3
from contextlib import suppress

import psycopg
import pytest
from msgspec.structs import replace

from db.support import direct, entry, fill, is_server, recomputed_hashes, sql, tamper
from threadgauge_db import LogError, LogRefused, Verification, verification
from threadgauge_db.log import Log

TEXTS = "logged_at id kind at subject lot part designation supplier operator verdict equipment hash"
REST = "logged_at, id || '+', kind, at, subject, lot, part, designation, supplier, operator, verdict, equipment"


def copy_of(source, sequence):
    return f"INSERT INTO records SELECT {sequence}, {REST}, NULL, payload, hash FROM records WHERE sequence = {source}"


def move(source, sequence):
    return f"UPDATE records SET sequence = {sequence} WHERE sequence = {source}"


@pytest.fixture(autouse=True)
def short_pages(monkeypatch):
    monkeypatch.setattr(verification, "PAGE", 2)


def test_triggers_refuse_every_change(log, location):
    head = fill(location)
    statements = [
        "UPDATE records SET verdict = 'pass'",
        "DELETE FROM records WHERE sequence = 5",
        "DELETE FROM records",
    ]
    if is_server(location):
        statements += ["TRUNCATE records", copy_of(2, 2) + " ON CONFLICT (sequence) DO UPDATE SET verdict = 'pass'"]
    else:
        by_sequence, fresh = (copy_of(2, sequence).replace("INSERT", "REPLACE") for sequence in (2, 6))
        statements += [by_sequence, fresh.replace("id || '+'", "id"), fresh.replace("NULL", "1")]
    for statement in statements:
        with pytest.raises((sqlite3.Error, psycopg.Error), match="append-only"):
            sql(location, statement)
    assert log.verify() == Verification(True, 5, head.hash)


def test_a_change_in_any_column_is_found(log, location):
    fill(location)
    sql(location, "CREATE TABLE original AS SELECT * FROM records WHERE sequence = 3")
    changes = [(name, f"{name} || 'x'") for name in TEXTS.split()] + [("withdraws", "2"), ("withdraws", "NULL")]
    changes.append(("payload", "'{}'" if is_server(location) else "x'7b7d'"))
    assert {name for name, _ in changes} | {"sequence"} == set(log.get(3).__struct_fields__) - {"withdrawn_by"}
    for name, value in changes:
        tamper(location, f"UPDATE records SET {name} = {value} WHERE sequence = 3")
        found = log.verify()
        assert (found.ok, found.first_bad, found.records, found.head) == (False, 3, 2, log.get(2).hash), name
        assert log.verify_records([log.get(1), log.get(3), log.get(5)]) == 3, name
        tamper(location, f"UPDATE records SET {name} = (SELECT {name} FROM original) WHERE sequence = 3")
        assert log.verify().ok


@pytest.mark.parametrize(
    ("statements", "first_bad", "words"),
    [
        (["DELETE FROM records WHERE sequence = 1"], 1, "missing"),
        (["DELETE FROM records WHERE sequence = 4"], 4, "missing"),
        (["DELETE FROM records WHERE sequence = 4", move(5, 4)], 4, "does not follow"),
        ([move(2, 9), move(4, 2), move(9, 4)], 2, "does not follow"),
        ([move(5, 6), copy_of(4, 5)], 5, "does not follow"),
        ([copy_of(5, 6)], 6, "does not follow"),
        ([copy_of(5, 10**15)], 6, "missing"),
        ([copy_of(5, 0)], 1, "inserted"),
        (["UPDATE records SET lot = lot || part, part = '' WHERE sequence = 2"], 2, "edited"),
    ],
    ids=["first gone", "gone", "gap closed", "swapped", "inserted", "added", "added far", "added before", "shifted"],
)
def test_removed_inserted_and_reordered_records_are_found(log, location, statements, first_bad, words):
    fill(location)
    tamper(location, *statements)
    found = log.verify()
    assert (found.ok, found.first_bad) == (False, first_bad)
    assert words in found.problem


def test_a_doubled_number_is_found(postgres_url):
    fill(postgres_url)
    sql(postgres_url, "ALTER TABLE records DROP CONSTRAINT records_pkey", copy_of(2, 2))
    with Log.open(postgres_url) as log:
        assert log.verify().first_bad in (2, 3)


@pytest.mark.parametrize(
    "change",
    [
        "lot = CAST(lot AS BLOB)",
        "payload = CAST(payload AS TEXT)",
        "payload = 7",
        "withdraws = ''",
        "part = CAST(x'ff80' AS TEXT)",
        "hash = CAST(hash AS BLOB)",
        "hash = CAST(x'ff' AS TEXT)",
    ],
)
@pytest.mark.parametrize("sequence", [4, 5])
def test_a_value_of_the_wrong_type_or_encoding_is_found(path, change, sequence):
    fill(path)
    tamper(path, f"UPDATE records SET {change} WHERE sequence = {sequence}")
    with Log.open(path) as log:
        assert log.verify().first_bad == sequence


def test_an_older_head_exposes_a_rewritten_or_shortened_log(log, location):
    fill(location)
    third, fifth = log.get(3).hash, log.get(5).hash
    log.append(entry("later"))
    for head in (third, fifth, f" {fifth[:12].upper()}\n", "0" * 64):
        assert log.verify(head=head).ok
    for head in (fifth[:11], "", "z" * 64):
        with pytest.raises(LogRefused, match="first 12 characters"):
            log.verify(head=head)

    tamper(location, "UPDATE records SET verdict = 'pass' WHERE sequence = 4")
    forged = enumerate(recomputed_hashes(location), 1)
    tamper(location, *(f"UPDATE records SET hash = '{hash_}' WHERE sequence = {number}" for number, hash_ in forged))
    assert [log.verify(head=head).ok for head in (None, third, fifth)] == [True, True, False]

    tamper(location, "DELETE FROM records WHERE sequence > 2")
    assert log.verify().ok
    assert "cut short or rewritten" in log.verify(head=third).problem


def test_missing_triggers_are_reported_and_not_quietly_put_back(location, tmp_path):
    fill(location)
    sql(
        location,
        "ALTER TABLE records DISABLE TRIGGER USER" if is_server(location) else "DROP TRIGGER records_no_update",
    )
    with Log.open(location, create=True) as log:
        found = log.verify()
        log.backup(tmp_path / "copy.db")
    assert (found.ok, found.records, found.first_bad) == (False, 5, None)
    assert "triggers" in found.problem
    with Log.open(tmp_path / "copy.db") as copy:
        assert copy.verify().ok


def test_an_index_that_hides_a_record_is_found(path):
    fill(path)
    with direct(path) as connection:
        connection.executescript(
            "DROP INDEX records_lot; CREATE INDEX records_lot ON records (lot, sequence) WHERE sequence <> 2;"
            "PRAGMA writable_schema = ON;"
            "UPDATE sqlite_master SET sql = replace(sql, 'sequence <> 2', 'lot <> ''''') WHERE name = 'records_lot'"
        )
    with Log.open(path) as log:
        assert "missing from index records_lot" in log.verify().problem


def test_a_damaged_page_is_found_and_reading_it_is_refused(path):
    fill(path, 300)
    data = bytearray(path.read_bytes())
    start = data.index("designation é150".encode()) // 16384 * 16384
    data[start : start + 16384] = bytes(16384)
    path.write_bytes(data)
    with Log.open(path) as log:
        found = log.verify()
        assert 100 < found.first_bad <= 150
        assert "damaged" in found.problem
        with pytest.raises(LogRefused, match="damaged"):
            list(log.select())


def test_a_flipped_bit_is_harmless_or_noticed(path):
    head, chance = fill(path, 30), random.Random(2)
    original = path.read_bytes()
    with Log.open(path) as log:
        expected = list(log.select())
    for place in chance.sample([place for place, byte in enumerate(original) if byte], 60):
        data = bytearray(original)
        data[place] ^= 1 << chance.randrange(8)
        path.write_bytes(data)
        with suppress(LogError), Log.open(path) as log:
            if log.verify(head=head.hash).ok:
                assert list(log.select()) == expected, place


def test_some_records_are_checked_against_their_neighbours(log, location):
    fill(location, 9)
    assert log.verify_records(log.select()) is log.verify_records([]) is None
    assert log.verify_records([replace(log.get(9), verdict="pass")]) == 9
    tamper(location, "UPDATE records SET verdict = 'pass' WHERE sequence = 2")
    tamper(location, f"UPDATE records SET hash = '{recomputed_hashes(location)[1]}' WHERE sequence = 2")
    tamper(location, "DELETE FROM records WHERE sequence = 7")
    assert [log.verify_records([record]) for record in log.select()] == [None, 2, 3, None, None, 6, 8, None]


def test_progress_counts_up_to_the_records_that_were_there(log, location):
    fill(location)
    calls = []

    def progress(*counts):
        calls.append(counts)
        log.append(entry(counts))

    assert log.verify(progress=progress).ok
    assert calls == [(2, 5), (4, 5), (5, 5)]
