"""Writing and reading, on both engines."""

import random
import threading
from enum import StrEnum

import pytest
from msgspec.structs import asdict

from db.support import NOON, entry, full_entry, ids, program, recomputed_hashes, sql
from threadgauge_db import Filter, Head, LogRefused, LogUnavailable, chain
from threadgauge_db import log as log_module
from threadgauge_db.log import Log


def test_the_package_is_light_and_a_new_log_needs_no_alembic(path):
    source = """
import sys, threadgauge_db
print("sqlalchemy" in sys.modules)
from threadgauge_db.log import Log
Log.open(sys.argv[1], create=True).close()
print(sorted({"alembic", "psycopg", "threadgauge"} & set(sys.modules)))
"""
    with program(source, path) as process:
        assert process.stdout.read().split() == ["False", "[]"]


def test_a_record_is_committed_whole_and_chained_as_described(log, location):
    assert log.head() == Head(0, "0" * 64)
    written = [log.append(full_entry(number)) for number in (1, 2, 3)]
    with Log.open(location) as other:
        assert [other.get(2), other.get(3)] == written[1:]
        assert asdict(full_entry(3)).items() <= asdict(other.get(3)).items()
        assert other.head() == Head(3, written[2].hash)
        assert [other.get(number) for number in (0, 4, -1, 10**30)] == [None] * 4
    assert [record.hash for record in written] == recomputed_hashes(location)


def test_the_format_of_the_chain_never_changes():
    """The expected hash was worked out with printf and sha256sum."""
    row = chain.seal(entry("a", "void", payload=b"{}", lot="é", withdraws=3), 7, NOON, "0" * 64)
    assert row[-1] == "7c9d2e5db4e2eaaff1346668e347e151dd21f230ec07f6715d5de77e19e99375"


def test_an_id_is_stored_once(log):
    first = log.append(entry("a", lot="first"))
    assert log.append(entry("a", lot="second")) == first
    assert log.extend([entry("b"), entry("a"), entry("b"), entry("c")]) == 2
    assert log.extend([entry("c")]) == log.extend([]) == 0
    assert [(record.sequence, record.id) for record in log.select()] == [(1, "a"), (2, "b"), (3, "c")]


def test_a_record_is_withdrawn_once_and_stays_visible(log):
    log.extend([entry("a"), entry("b")])
    void = log.append(entry("void", "void", withdraws=1))
    assert log.append(entry("void", "void", withdraws=1)) == void
    assert [record.withdrawn_by for record in log.select()] == [3, None, None]
    with pytest.raises(LogRefused, match="Record 1 was already voided or superseded by record 3"):
        log.append(entry("again", withdraws=1))
    with pytest.raises(LogRefused, match="Record 2 was already"):
        log.extend([entry("x", withdraws=2), entry("y", withdraws=2)])
    for target in (0, -1, 4, 10**30):
        with pytest.raises(LogRefused, match="There is no record"):
            log.append(entry("z", withdraws=target))
    assert ids(log.select(Filter(standing=True))) == ["b", "void"]


def test_any_text_comes_back_as_it_went_in(log):
    texts = ["'; DROP TABLE records; --", "%s %(a)s :b ?", "a\r\nb\t\\N\\", " x ", "x", "X", "007", "1e3", "Жµ⌀螺"]
    texts.append("".join(map(chr, random.Random(1).sample(range(0x10000, 0x10FFFF), 300))))
    for text in texts:
        log.append(entry(text, text, subject=text, lot=text, part=text, designation=text * 20, equipment=f"|{text}|"))
    for text in texts:
        assert ids(log.select(Filter(lot=text))) == ids(log.select(Filter(equipment=text))) == [text]
        assert log.latest(text, text).designation == text * 20
    assert log.verify().ok


def test_a_text_enum_is_stored_and_found_by_its_value(log):
    kind = StrEnum("Kind", {"PLAN": "plan"}).PLAN
    log.append(entry("a", kind))
    assert log.latest(kind, "").kind == log.latest("plan", "").kind == "plan"
    assert log.verify().ok


def test_what_cannot_be_stored_is_refused_by_name(log):
    cases = [(entry("a", **{name: "x\0y"}), f"the {name} .* U\\+0000") for name in chain.TEXTS[1:]] + [
        (entry("a\0"), "the id .* U\\+0000"),
        (entry("\udc80"), "the id .* U\\+DC80"),
        (entry("a", operator="\udc80"), "the operator .* U\\+DC80"),
        (entry("a", part="x" * 301), "301 characters"),
        (entry("a", lot=None), "the lot must be text"),
        (entry("a", at="2026-12-21T12:00:00Z"), "must be written like"),
        (entry("a", payload="{}"), "JSON bytes"),
        (entry("a", payload=b"{\0}"), "JSON bytes"),
        (entry(""), "needs an id"),
    ]
    for bad, message in cases:
        with pytest.raises(LogRefused, match=message):
            log.append(bad)
        with pytest.raises(LogRefused, match=message):
            log.extend([entry("good"), bad])
    assert log.count() == 0
    log.append(entry("a", lot="x"))
    assert log.count(Filter(lot="x\0")) == log.count(Filter(supplier="\udc80")) == 0


def test_random_filters_agree_with_plain_python(log, monkeypatch):
    monkeypatch.setattr(log_module, "PAGE", 7)
    chance = random.Random(6)
    names, kinds = ["", "a", "A", "a%"], ["inspection", "plan", "void"]
    times = [f"20{year}-01-01T00:00:00.000000Z" for year in (19, 22, 26)]
    exact = ["subject", "lot", "part", "designation", "supplier", "operator", "verdict"]
    entries = [
        entry(
            number,
            chance.choice(kinds),
            chance.choice(times),
            equipment=chance.choice(["", "|a|", "|A|aa|", "|a%|a|"]),
            withdraws=number - 3 if number % 5 == 0 else None,
            **{name: chance.choice(names) for name in exact},
        )
        for number in range(1, 121)
    ]
    log.extend(entries)
    tests = {name: (names, lambda item, value, name=name: getattr(item, name) == value) for name in exact} | {
        "kinds": ([("plan",), ("inspection",), ("plan", "void"), tuple(kinds)], lambda item, value: item.kind in value),
        "equipment": (names, lambda item, value: value in item.equipment.strip("|").split("|")),
        "since": (times, lambda item, value: item.at >= value),
        "until": (times, lambda item, value: item.at < value),
        "after": ([-5, 0, 40, 10**30], lambda item, value: int(item.id) > value),
        "before": ([0, 90, 10**30], lambda item, value: int(item.id) < value),
        "standing": ([True], lambda item, value: int(item.id) % 5 != 2),
    }
    for _ in range(200):
        chosen = {name: chance.choice(tests[name][0]) for name in chance.sample(sorted(tests), chance.randrange(4))}
        matches = [item for item in entries if all(tests[name][1](item, value) for name, value in chosen.items())]
        wanted, limit = Filter(**chosen), chance.choice([None, 0, 1, 7, 10])
        assert ids(log.select(wanted)) == ids(matches), wanted
        assert ids(log.select(wanted, newest_first=True, limit=limit)) == ids(matches[::-1][:limit]), wanted
        assert log.count(wanted) == len(matches), wanted
        assert log.distinct("lot", wanted) == sorted({item.lot for item in matches} - {""}), wanted
    assert log.distinct("equipment") == ["A", "a", "a%", "aa"]
    assert log.latest("plan", "a").id == [item.id for item in entries if (item.kind, item.subject) == ("plan", "a")][-1]
    assert log.latest("plan", "unknown") is None


def test_writing_commits_together_or_not_at_all(log, location):
    def count_elsewhere():
        counts = []
        thread = threading.Thread(target=lambda: counts.append(log.count()))
        thread.start()
        thread.join()
        return counts[0]

    def fail_half_way():
        with log.writing():
            log.append(entry("lost"))
            raise OSError("the caller's own")

    with log.writing():
        log.append(entry("a"))
        log.extend([entry("b")])
        assert (log.count(), count_elsewhere()) == (2, 0)
        with pytest.raises(OSError, match="own"):
            fail_half_way()
        log.append(entry("c"))
    with pytest.raises(OSError, match="own"):
        fail_half_way()
    assert sql(location, "SELECT id FROM records ORDER BY sequence") == [("a",), ("b",), ("c",)]
    assert log.verify().ok


def test_extend_streams_and_an_interrupted_one_leaves_nothing(log):
    reported = []

    def entries(interrupt):
        for number in range(1200):
            assert number - (reported or [0])[-1] < 500
            yield entry(number)
        if interrupt:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        log.extend(entries(True), reported.append)
    assert log.count() == 0
    reported.clear()
    assert log.extend(entries(False), reported.append) == 1200
    assert reported == [500, 1000, 1200]
    assert log.verify().records == 1200


def test_a_half_read_selection_holds_nothing_open(log):
    log.extend(entry(number) for number in range(600))
    reading = log.select()
    next(reading)
    log.append(entry("late"))
    assert ids(reading)[-1] == "late"


def test_a_closed_log_says_so(log):
    log.close()
    with pytest.raises(LogUnavailable, match="closed"):
        log.head()
