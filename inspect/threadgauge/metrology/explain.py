"""An evaluation's calculation in words and numbers, so that someone who disputes it can follow it by hand."""

import math
from decimal import Decimal

from msgspec import Struct

from threadgauge.metrology.corrections import MATERIALS, one_wire_factor, temperatures
from threadgauge.metrology.decision import STATEMENTS
from threadgauge.metrology.diameters import by_position
from threadgauge.metrology.readings import characteristic_of
from threadgauge.metrology.results import Evaluation, Result, Step, Term
from threadgauge.metrology.setup import Material, Rule
from threadgauge.metrology.uncertainty import expanded
from threadgauge.standards.model import Side
from threadgauge.text import capital

BUDGET_HEADER = ("Input", "Standard uncertainty", "Sensitivity", "Contribution")
_INPUT_UNITS = {"angle": "′", "measured angle": "′", "temperature": " K"}


class Working(Struct, frozen=True):
    """The calculation of one result, as rows of text."""

    title: str
    steps: list[tuple[str, str, str]]  # name, amount, how it came about
    budget: list[tuple[str, str, str, str]]  # under BUDGET_HEADER
    decision: list[str]


def limits_text(low: Decimal | None, high: Decimal | None) -> str:
    if high is None:
        return "–" if low is None else f"at least {low:f}"
    return f"at most {high:f}" if low is None else f"{low:f} to {high:f}"


def explain(evaluation: Evaluation) -> list[Working]:
    return [_working(evaluation, result) for result in evaluation.results if result.value is not None]


def _working(evaluation: Evaluation, result: Result) -> Working:
    unit = result.unit
    steps = [
        (step.name, format(step.amount, "+f" if number else "f"), _how(evaluation, result, step))
        for number, step in enumerate(result.steps)
    ]
    steps.append(("result", f"{result.value:f}", f"{unit}, rounded once" if result.steps[1:] else unit))
    budget = [_budget_row(term, unit) for term in result.budget]
    if budget:
        budget.append(("combined", "", "", f"{expanded(result.budget) / 2:.6f} {unit}"))
    if result.only_shown:
        return Working(capital(result.label), steps, budget, ["It is shown, and not judged."])
    decision = [f"Limits: {limits_text(result.min, result.max)} {unit}."]
    if result.uncertainty is None:
        decision.append(f"The uncertainty is not known. Rule: {STATEMENTS[Rule.SIMPLE]}.")
    else:
        how = "k = 2" if budget else "k = 2, as stated"
        decision += [
            f"U = {result.uncertainty:f} {unit} ({how}). Probability of conformance {result.probability:.3f}.",
            f"Rule: {STATEMENTS[evaluation.rule]}.",
        ]
    if result.acceptance:
        decision.append(f"Acceptance limits: {limits_text(*result.acceptance)} {unit}.")
    decision.append(f"{result.verdict.upper()}. {result.message}".strip())
    return Working(capital(result.label), steps, budget, decision)


def _budget_row(term: Term, unit: str) -> tuple[str, str, str, str]:
    own = _INPUT_UNITS.get(term.name)
    size = f"{term.uncertainty:.3g}{own}" if own else f"{term.uncertainty:.6f} {unit}"
    return term.name, size, f"{term.sensitivity:.4g}", f"{term.contribution:.6f} {unit}"


def _how(evaluation: Evaluation, result: Result, step: Step) -> str:
    setup, profile = evaluation.setup, evaluation.thread.profile
    half, external = math.radians(profile.half_angle), evaluation.thread.side is Side.EXTERNAL
    pitch_factor, wire_factor = 1 / (2 * math.tan(half)), 1 / math.sin(half) + external
    match step.name:
        case "reading":
            return _readings(evaluation, result)
        case "zero":
            return f"the instrument reads {setup.zero:+.6g} too much"
        case "temperature":
            part, instrument = temperatures(setup)
            steel, own = (MATERIALS[material].expansion * 1e6 for material in (Material.STEEL, setup.part_material))
            return f"reading × ({steel:g} × {instrument:g} K − {own:g} × {part:g} K) / 1000000, to 20 °C"
        case "one wire":
            return f"{one_wire_factor(setup) - 1:.7g} × (reading − major diameter), to a three-wire reading"
        case "wires and pitch":
            wire = f"{wire_factor:.7g} × {setup.wire or setup.effective_wire:.7g}"
            pitch = f"{pitch_factor:.6f} × {profile.pitch:.7g}"
            return f"− {wire} + {pitch}" if external else f"{wire} − {pitch}"
        case "wire calibration":
            sizes = ", ".join(f"{size:.7g}" for size in setup.wire_sizes)
            return f"calibrated as {sizes}, which act as {setup.effective_wire:.7g}"
        case "tilt":
            return "(reading − wire) × 0.000488, since the anvils tilt on a taper of 1 in 16"
        case "gauge plane" if taper := evaluation.thread.taper:
            return f"({taper.gauge_plane:f} − {setup.at:.6g} from the end face) × {taper.slope:f}"
        case "lead angle":
            slope = float(profile.starts * profile.pitch) / (math.pi * float(result.value or profile.pitch_diameter))
            return f"Berndt's equations at ψ = {math.degrees(math.atan(slope)):.3f}°; about (w/2) tan²ψ cos β cot β"
        case "force":
            return (
                f"Hertz, {setup.force} N, {setup.probe_material} on {setup.part_material}"
                if setup.force
                else "as entered"
            )
        case "pitch error":
            return f"{2 * pitch_factor:.4f} × {abs(float(step.amount)) / (2 * pitch_factor):.5g} of cumulative error"
        case "angle error":
            height = (profile.flank_to_crest + profile.flank_to_root) / 2
            angles = " and ".join(f"{angle:.6g}°" for angle in evaluation.measurements.half_angles or ())
            return f"flank height {height:.5g} × (errors of {angles}, in radians) / sin {2 * profile.half_angle:g}°"
    return ""


def _readings(evaluation: Evaluation, result: Result) -> str:
    seated = any(step.name == "wires and pitch" for step in result.steps)
    for source, taken in evaluation.measurements.by_source().items():
        repeats = by_position(taken).get(result.position)
        same = characteristic_of(source) is result.characteristic and seated == (source in ("over_wires", "centres"))
        if repeats and same:
            values = ", ".join(f"{reading.value:f} {reading.unit}" for reading in repeats)
            name = source.replace("_", " ")
            return f"{name}: mean of {values}" if repeats[1:] else f"{name}: {values}"
    return ""
