"""Inspections are stored packed, and nobody who reads the log can tell."""

import hashlib
from concurrent.futures import ThreadPoolExecutor

import zstandard
from hypothesis import given, settings
from hypothesis import strategies as st

from threadgauge_db import Entry, packing
from threadgauge_db.log import Log

NOON = "2026-12-21T12:00:00.000000Z"


@settings(derandomize=True)
@given(st.lists(st.sampled_from([b"\1", b"\2", b"\1\1", zstandard.FRAME_HEADER]) | st.binary(max_size=9)))
def test_whatever_is_packed_comes_back_and_holds_no_nul(pieces):
    payload = b"".join(pieces).replace(b"\0", b"")
    stored = packing.pack(payload)
    assert 0 not in stored
    assert packing.unpack(stored) == payload


def test_the_dictionary_never_changes():
    assert (
        hashlib.sha256(packing.DICTIONARY).hexdigest()
        == "ceef5e66ae746c322ab5e182c519e025602c77ffa19f287fec1b5e8bec41f956"
    )


def test_threads_pack_side_by_side():
    payloads = [b'{"value":"%d"}' % number * 200 for number in range(2000)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda payload: packing.unpack(packing.pack(payload)), payloads)) == payloads


def test_a_broken_or_swollen_frame_is_left_for_its_reader_to_refuse():
    swollen = zstandard.compress(b" " * (packing.LARGEST + 1)).replace(b"\1", b"\1\2").replace(b"\0", b"\1\1")
    for stored in (packing.pack(b'{"value":"8.9"}' * 9)[:-3], zstandard.FRAME_HEADER, swollen):
        assert packing.unpack(stored) == stored


def test_a_log_and_its_backup_give_back_small_and_large_payloads(tmp_path):
    payloads = [b'{"note":"%s"}' % (b"x" * size) for size in (0, 5000, packing.LARGEST)]
    with Log.open(tmp_path / "log.db", create=True) as log:
        log.extend(Entry(str(len(payload)), "inspection", NOON, payload) for payload in payloads)
        log.backup(tmp_path / "copy.db")
    with Log.open(tmp_path / "copy.db") as copy:
        assert [record.payload for record in copy.select()] == payloads
        assert copy.verify().ok
        assert copy.verify_records(copy.select()) is None
