"""Inspections as the JSON objects of `check`, `import`, `log` and `export`. Encode decimals as numbers."""

from functools import lru_cache
from typing import Any

import msgspec

from threadgauge.ledger.records import Inspection, Logged
from threadgauge.metrology.results import Place, Result, Term
from threadgauge.views.inspections import turns_in


def result_json(result: Result) -> dict[str, Any]:
    accept_min, accept_max = result.acceptance or (None, None)
    return {
        "characteristic": result.characteristic,
        "position": result.position,
        "value": result.finding or result.value,
        "min": result.min,
        "max": result.max,
        "unit": result.unit or None,
        "verdict": result.verdict,
        "basis": result.basis,
        "side": result.side or None,
        "message": result.message,
        "uncertainty": result.uncertainty,
        "probability": result.probability,
        "accept_min": accept_min,
        "accept_max": accept_max,
        "repeatability": result.repeatability,
        "steps": [{"name": step.name, "amount": step.amount} for step in result.steps],
        "budget": [_term_json(term).copy() for term in result.budget],
    }


@lru_cache(maxsize=256)  # most terms are the same for every part of a lot
def _term_json(term: Term) -> dict[str, Any]:
    return msgspec.structs.asdict(term) | {"contribution": round(term.contribution, 9)}


def place_json(place: Place) -> dict[str, Any]:
    return {"characteristic": place.characteristic, "position": place.position}


def inspection_json(inspection: Inspection, part: str) -> dict[str, Any]:
    """A verdict that is not logged."""
    evaluation = inspection.evaluation
    thread = evaluation.thread
    return {
        "part": part,
        "designation": thread.designation,
        "kind": thread.kind,
        "verdict": evaluation.verdict,
        "unit": thread.unit,
        "results": [result_json(result) for result in evaluation.results],
        "warnings": inspection.warnings,
        "logged": False,
        "covers": evaluation.covers,
        "turns": [turns_in(evaluation, result) for result in evaluation.results] if thread.taper else None,
        "gauging_system": evaluation.gauging_system,
        "product": thread.product or None,
        "standard": thread.standard,
        "edition": thread.edition,
        "stage": thread.stage,
        **({"coating": {"min": thread.coating.min, "max": thread.coating.max}} if thread.coating else {}),
        "notes": thread.notes,
        "method": evaluation.method,
        "rule": evaluation.rule,
        "taper": evaluation.taper,
        "out_of_roundness": evaluation.out_of_roundness,
        "measurements": evaluation.measurements,
        "setup": msgspec.structs.asdict(evaluation.setup),
        "equipment": inspection.equipment,
        "override": inspection.override,
        "simulated": inspection.simulated,
        "imported": inspection.imported,
        "article": inspection.article,
        "plan_version": inspection.plan_version or None,
        "note": inspection.note,
        "station": inspection.station,
        "software": inspection.software,
        "format": inspection.format,
        "superseded": [
            {"record": sequence, "results": list(map(place_json, places))} for sequence, places in inspection.superseded
        ],
    }


def logged_json(found: Logged) -> dict[str, Any]:
    """A whole record."""
    record = found.record
    return inspection_json(found.inspection, record.part) | {
        "logged": True,
        "record": record.sequence,
        "lot": record.lot,
        "supplier": record.supplier,
        "operator": record.operator,
        "measured_at": record.at,
        "logged_at": record.logged_at,
        "supersedes": record.withdraws,
        "reason": found.inspection.reason,
        "withdrawn_by": record.withdrawn_by,
        "withdrawn_results": [
            place_json(place) | {"by": void.superseded_by or by.sequence, "reason": void.reason}
            for by, void in found.voids
            for place in void.places
        ],
        "thread": found.evaluation.thread,
        "required": found.evaluation.required,
        "hash": record.hash,
    }
