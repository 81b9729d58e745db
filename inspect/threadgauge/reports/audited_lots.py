"""The lots of an audit report: which it concerns, and the state of each."""

from collections import Counter
from contextlib import suppress
from typing import NamedTuple

from msgspec.structs import replace

from threadgauge.ledger.lot_state import LotState, state_for_list
from threadgauge.ledger.lots import Disposition, Lot
from threadgauge.ledger.names import key, spellings
from threadgauge.ledger.records import RecordKind, payload_of
from threadgauge.local import clock
from threadgauge.reports.document import Block, Row, Totals
from threadgauge.reports.evidence import Evidence
from threadgauge.reports.lot_report import lot_event, state_cell
from threadgauge.reports.parts import state_of_lot
from threadgauge.reports.survey import MOST_ROWS, Survey, section
from threadgauge.views.lots import is_simulated
from threadgauge_db import Filter, LogRefused, Record

_STATES = ("Accepted", "Rejected", "To be sorted", "Concession", "Open")


class Delivered(NamedTuple):
    latest: Record
    opened_at: str
    disposition: Disposition | None
    events: tuple[Row, ...]


class LotRow(NamedTuple):
    cells: Row
    disposition: Disposition | None
    in_doubt: bool
    recalled: bool


def lots_concerned(evidence: Evidence, where: Filter, labels: set[str]) -> dict[str, Delivered]:
    """The lots that the inspections' `labels` name, and those that were opened or closed in the filter's period."""
    wide = Filter(lot=where.lot, supplier=where.supplier, designation=where.designation)
    by_period = replace(where, kinds=(), since=None, until=None) == wide
    found = list(evidence.read(replace(wide, since=where.since, until=where.until), RecordKind.LOT, Lot))
    in_period = {lot.name for _, lot in found} if by_period else set()
    if where.since or where.until:  # the rest of their histories, without reading those of all other lots
        names = set[str]()
        with suppress(LogRefused):
            names = {each for name in (in_period | labels) - {""} for each in spellings(evidence.log, "subject", name)}
        found = [pair for name in names for pair in evidence.read(replace(wide, subject=name), RecordKind.LOT, Lot)]
    deliveries: dict[str, Delivered] = {}
    for record, lot in sorted(found, key=lambda pair: pair[0].sequence):
        events = deliveries[lot.name].events if lot.name in deliveries else ()
        if event := lot_event(record, lot):
            events += (event,)
        deliveries[lot.name] = Delivered(
            record, lot.opened_at, lot.closing.disposition if lot.closing else None, events
        )
    respelled = set(map(key, labels - deliveries.keys()))
    return {n: lot for n, lot in deliveries.items() if n in in_period or n in labels or key(n) in respelled}


def lot_states(survey: Survey, lots: dict[str, Delivered]) -> tuple[list[LotRow], set[str]]:
    """The lots that are listed, which are the first MOST_ROWS and all in doubt, and the names of all simulated ones."""
    evidence, rows, simulated = survey.evidence, [], set()
    newest_first = reversed(lots)
    for number, name in enumerate(sorted(newest_first, key=lambda name: lots[name].disposition is Disposition.ACCEPT)):
        lot, state = payload_of(lots[name].latest, Lot), None
        if number >= MOST_ROWS:
            with suppress(LogRefused):  # the inspections in scope have been verified, and their faults noted
                state = state_for_list(evidence.log, lot)
        recalled = bool(survey.against_acceptance(lot))
        to_list = number < MOST_ROWS or recalled or (state and state.in_doubt)
        if to_list and (state := state_of_lot(evidence, name)):
            rows.append(LotRow(_lot_row(state, recalled), lots[name].disposition, state.in_doubt, recalled))
        if is_simulated(lot, state):
            simulated.add(name)
    return rows, simulated


def _lot_row(state: LotState, recalled: bool) -> Row:
    lot, counts = state.lot, state.counts
    named = lot.name, clock.local(lot.opened_at)[:10], lot.delivery.supplier, lot.plan.article
    numbers = lot.delivery.quantity, f"{counts.inspected} of {lot.sample.n}", counts.nonconforming
    return *named, *map(str, numbers), state_cell(state, recalled)


def lot_totals(lots: dict[str, Delivered], listed: list[LotRow]) -> Totals:
    dispositions = Counter(delivery.disposition for delivery in lots.values())
    tiles = [("Lots", str(len(lots)))]
    tiles += [(name, str(dispositions[one])) for one, name in zip((*Disposition, None), _STATES, strict=True)]
    if doubted := sum(row.in_doubt for row in listed):
        tiles.append(("Closed, now in doubt", str(doubted)))
    if recalled := sum(row.recalled for row in listed):
        tiles.append(("Accepted, equipment failed", str(recalled)))
    return Totals(tiles)


def lot_table(listed: list[LotRow]) -> list[Block]:
    ordered = sorted(
        listed, key=lambda row: (not (row.in_doubt or row.recalled), row.disposition is Disposition.ACCEPT)
    )
    header = ("Lot", "Opened", "Supplier", "Article", "Quantity", "Sample", "Failed", "State")
    title = "Lots, those in doubt or not accepted first" if listed else "Lots"
    return section(title, header, [row.cells for row in ordered], (4, 5, 6), True)
