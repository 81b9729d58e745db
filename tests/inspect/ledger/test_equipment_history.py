"""The fold over entries as either format wrote them."""

import random
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal

import pytest
from msgspec.structs import replace

from threadgauge.ledger.equipment import Equipment, Piece, Register
from threadgauge.ledger.records import RecordKind, entry
from threadgauge.local.settings import open_log
from threadgauge.options.equipment import Status
from threadgauge_db import Record, timestamp

START = date(2025, 1, 1)


def record_on(day, sequence):
    at = timestamp(datetime.combine(day, time(12)).astimezone(UTC))
    return Record("", "", at, b"", sequence=sequence, logged_at=at, hash="")


@pytest.mark.parametrize("seed", range(30))
def test_state_failures_and_extensions_follow_a_model(seed):
    """The first format let an edit put a failed piece back in service. That clears nothing."""
    chance, day = random.Random(seed), START
    piece, item = Piece("X"), Equipment("X", calibrated=day, due=day + timedelta(days=20))
    piece.add(record_on(day, 1), item)
    failed, certified, extensions, unvouched, doubted, uses = False, item.due, 0, [], set(), []
    for sequence in range(2, 40):
        day += timedelta(days=chance.randint(1, 9))
        step = chance.choice(["use", "use", "pass", "fail", "retire", "reinstate", "extend"])
        if step == "use":
            uses.append(record_on(day, sequence))
            unvouched.append(sequence)
        else:
            if step == "pass":
                item = Equipment("X", calibrated=day, due=day + timedelta(days=20))
                failed, certified, unvouched = False, item.due, []
            elif step == "fail":
                item, failed = replace(item, status=Status.FAILED, error=chance.choice([None, Decimal(1)])), True
            elif step == "extend":
                item, extensions = replace(item, due=item.due + timedelta(days=5)), extensions + 1
            else:
                item = replace(item, status=Status.RETIRED if step == "retire" else Status.IN_SERVICE)
            piece.add(record_on(day, sequence), item)
        if failed:
            doubted.update(unvouched)

        if item.status is Status.RETIRED:
            expected = "retired"
        elif failed:
            expected = "failed"
        else:
            expected = "overdue" if day > item.due else "valid"
        assert piece.latest.state(day) == expected
        assert len(piece.extensions) == extensions
        assert step != "extend" or piece.extensions[-1].certified == certified
        for imported in (False, True):
            assert {use.sequence for use in uses if piece.failure_over(use, imported)} == doubted


@pytest.mark.parametrize("others", [0, 1, 30, 31, 32, 100])
def test_a_register_hears_of_each_entry_once_however_much_else_was_logged(others):
    def log_piece(status):
        log.append(entry(RecordKind.EQUIPMENT, Equipment("X", status=status), subject="X"))
        log.extend(entry(RecordKind.INSPECTION, {}) for _ in range(others))

    with open_log(create=True) as log:
        register = Register(log)
        for count, status in enumerate([Status.IN_SERVICE, Status.FAILED, Status.RETIRED], 1):
            log_piece(status)
            register.refresh()
            register.refresh()
            assert (register.piece("X").latest.status, len(register.piece("X").history)) == (status, count)
