"""Spellings, aliases and blocks give what reading every record would, and `verify` notices when they cannot."""

import random
from contextlib import nullcontext, suppress

import pytest

from db.support import entry, fill_version_1, ids, sql
from threadgauge_db import Entry, Filter, derived, derived_check, name_key, verification
from threadgauge_db.log import Log

COLUMNS = ("lot", "part", "subject", "supplier", "operator", "equipment")
LONG = "x" * 250
FAMILIES = [
    ["A1", "a1", "a 1", "Ａ１"],
    ["Müller", "MÜLLER"],
    ["B"],
    [LONG + "a", LONG + "A"],
    [LONG + "b"],
    ["ﷺ" * 300],
]
NAMES = [name for family in FAMILIES for name in family]
TIMES = [
    f"2026-{day}T{time}Z" for day in ("01-31", "02-01", "03-15") for time in ("00:00:00.000000", "23:59:59.999999")
]


def shop_floor(chance, first, last):
    """Long runs of the same names and day, with strays among them as imports bring."""

    def some():
        names = {column: chance.choice(["", *NAMES]) for column in COLUMNS}
        return names | {"equipment": f"|{'|'.join(chance.sample(NAMES, 2))}|", "at": chance.choice(TIMES)}

    usual = some()
    for number in range(first, last):
        if chance.random() < 0.01:
            usual = some()
        yield entry(number, **(some() if chance.random() < 0.02 else usual))


def names_in(item, column):
    return sorted(filter(None, item.equipment.split("|"))) if column == "equipment" else [getattr(item, column)]


def agrees(log, entries, chance):
    for column in COLUMNS:
        used = list(dict.fromkeys(name for item in entries for name in names_in(item, column)))
        assert log.distinct(column) == sorted(filter(None, used))
        for family in FAMILIES:
            assert log.spellings(column, f" {family[-1].lower()}") == [name for name in used if name in family]
    for _ in range(25):
        families = {column: chance.choice(FAMILIES) for column in chance.sample(COLUMNS, chance.choice([0, 1, 1, 2]))}
        since, until = (chance.choice([None, None, None, "2026-02", *TIMES]) for _ in range(2))
        after, before = chance.choice([None, 63, 64, 300]), chance.choice([None, None, 640, 641])
        aliases = (*((column, *family) for column, family in families.items()), ("lot", "unrelated", "B "))
        exact = {column: chance.choice(family) for column, family in families.items()}
        wanted = Filter(since=since, until=until, after=after, before=before, aliases=aliases, **exact)
        expected = [
            item
            for sequence, item in enumerate(entries, 1)
            if all(set(names_in(item, column)) & set(family) for column, family in families.items())
            and (since or "") <= item.at < (until or "9")
            and (after or 0) < sequence < (before or 10**6)
        ]
        assert ids(log.select(wanted)) == ids(expected), wanted
        assert ids(log.select(wanted, newest_first=True, limit=70)) == ids(expected)[::-1][:70], wanted
        assert log.count(wanted) == len(expected), wanted
        assert log.distinct("part", wanted) == sorted({item.part for item in expected} - {""}), wanted


def test_answers_agree_with_plain_python_before_and_after_an_upgrade_and_in_a_copy(location, tmp_path, monkeypatch):
    monkeypatch.setattr(derived, "PAGE", 100)
    monkeypatch.setattr(derived_check, "BATCH", 100)
    monkeypatch.setattr(verification, "PAGE", 70)
    chance = random.Random(12)
    entries = list(shop_floor(chance, 0, 1200))
    fill_version_1(location, entries[:100])
    with Log.open(location) as log:
        agrees(log, entries[:100], chance)
        fill_version_1(location, entries[100:400])  # an old bench goes on
        agrees(log, entries[:400], chance)
        for item in entries[400:420]:
            log.append(item)
        log.extend(entries[420:])
        agrees(log, entries, chance)
        assert log.verify().ok
        log.backup(tmp_path / "copy.db")
    for table in ("record_spellings", "record_blocks"):
        everything = f"SELECT * FROM {table} ORDER BY 1, 2, 3"
        assert sql(tmp_path / "copy.db", everything) == sql(location, everything)


def test_records_at_the_edges_of_far_apart_blocks_are_found(log):
    rare = [1, 63, 448, 511, 896]
    log.extend(entry(number, supplier="Rare" if number in rare else "Usual") for number in range(1, 900))
    assert [record.sequence for record in log.select(Filter(supplier="Rare"))] == rare
    assert [record.sequence for record in log.select(Filter(supplier="Rare"), newest_first=True)] == rare[::-1]
    assert log.count(Filter(supplier="Rare", after=63, before=896)) == 2


def test_spellings_come_and_go_with_their_transaction(log):
    def give_up():
        with log.writing():
            log.append(entry("b", lot="l 1", supplier="ACME"))
            assert log.spellings("lot", "l1") == ["L1", "l 1"]
            raise KeyboardInterrupt

    log.append(entry("a", lot="L1"))
    with pytest.raises(KeyboardInterrupt):
        give_up()
    log.append(entry("c", lot="l1"))
    assert (log.spellings("lot", "l 1"), log.spellings("supplier", "ACME"), log.verify().ok) == (["L1", "l1"], [], True)
    assert log.spellings("lot", "") == log.spellings("lot", "a\0") == log.spellings("supplier", "\udc80") == []
    assert ids(log.select(Filter(lot="a\0", aliases=(("lot", "a\0", "L1"),)))) == ["a"]
    with pytest.raises(ValueError, match="not a column of names"):
        log.spellings("verdict", "pass")


def test_names_that_are_their_own_key_take_no_room(path):
    with Log.open(path, create=True) as log:
        log.extend(entry(number, lot="L-1", part=name_key(f"é{number}"), supplier="Acme") for number in range(639))
    assert sql(path, "SELECT spelling FROM record_spellings") == [("Acme",)]
    assert sql(path, "SELECT count(*) FROM record_blocks") == [(20,)]  # the day and the supplier, in ten blocks


FAULTS = {
    "DELETE FROM record_spellings WHERE spelling = 'l 1'": "lack the lot 'l 1' of record 2",
    "DELETE FROM record_spellings WHERE spelling = 'MIC-1'": "lack the equipment 'MIC-1' of record 1",
    "UPDATE record_spellings SET name_key = 'L2' WHERE field = 'lot'": "lack the lot",
    "UPDATE record_spellings SET spelling = 'l1' WHERE field = 'lot'": "lack the lot",
    "UPDATE record_spellings SET first_use = 99 WHERE field = 'lot'": "lack the lot",
    "UPDATE record_spellings SET first_use = 0 WHERE field = 'lot'": "do not have",
    "INSERT INTO record_spellings VALUES ('lot', 'L1', 7, 'l1', 1)": "do not have",
    "DELETE FROM record_blocks WHERE field = 'at' AND block = 1": "lack the day '2026-12-21' near record 64",
    "UPDATE record_blocks SET block = 5 WHERE field = 'supplier'": "lack the supplier 'Acme' near record 1",
    "DELETE FROM record_blocks WHERE field = 'equipment'": "lack the equipment 'MIC-1'",
    "DELETE FROM record_blocks; DROP TABLE record_spellings": "cannot be read",
}


def test_a_side_table_that_would_mislead_is_found_and_a_backup_mends_it(log, location, tmp_path):
    log.extend([entry("a", lot="L1", equipment="|MIC-1|"), entry("b", lot="l 1", supplier="Acme")])
    log.extend(map(entry, range(70)))
    tables = ("record_spellings", "record_blocks")
    sql(location, *(f"CREATE TABLE good_{table} AS SELECT * FROM {table}" for table in tables))
    restore = [f"DELETE FROM {table}" for table in tables]
    restore += [f"INSERT INTO {table} SELECT * FROM good_{table}" for table in tables]
    for fault, words in FAULTS.items():
        sql(location, *restore)
        assert log.verify().ok
        sql(location, *fault.split(";"))
        found = log.verify()
        assert (found.ok, found.records, words in found.problem) == (False, 72, True), fault
    log.backup(tmp_path / "copy.db")
    with Log.open(tmp_path / "copy.db") as copy:
        assert (copy.verify().ok, copy.spellings("lot", "l1")) == (True, ["L1", "l 1"])


@pytest.mark.parametrize("nested", [False, True])
def test_what_a_rollback_took_from_the_side_tables_is_entered_again(location, nested):
    def entry(id):
        return Entry(id, "inspection", "2026-03-01T00:00:00.000000Z", b"{}", supplier="Acme", part="p 1")

    with Log.open(location, create=True) as log:
        with log.writing() if nested else nullcontext():
            with suppress(ZeroDivisionError), log.writing():
                log.append(entry("dropped"))
                raise ZeroDivisionError
            log.append(entry("first"))
        log.append(entry("second"))
        assert (log.verify().ok, log.count(Filter(supplier="Acme")), log.spellings("part", "P1")) == (True, 2, ["p 1"])
