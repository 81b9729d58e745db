"""Limits, gauges, fits and candidates as the text that the commands and the Thread screen both show."""

import re
from decimal import Decimal

from msgspec import Struct

from threadgauge.standards import Basis, Candidate, Characteristic, Fit, GaugeSet, Identification, Thread
from threadgauge.standards.model import DIAMETERS
from threadgauge.standards.tables import plain
from threadgauge.units import Unit, show_length
from threadgauge.views.facts import standard_of


class Sheet(Struct, frozen=True):
    """A title, a table, facts by name, and notes."""

    title: str
    header: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    facts: tuple[tuple[str, str], ...] = ()
    notes: tuple[str, ...] = ()


def _label(characteristic: str) -> str:
    return characteristic.replace("_", " ").capitalize()


def _demand(finding: Characteristic) -> str:
    return f"must show {finding.expected}" if finding.expected else f"must be {finding.answers[0]}"


def mark(basis: Basis) -> str:
    return "" if basis is Basis.STANDARD else f"({basis})"


def limits_sheets(thread: Thread, shown_in: Unit | None = None) -> tuple[Sheet, ...]:
    """One, or one for each side while the kind is open. No note is given twice."""
    first = _limits_sheet(thread, thread.notes, shown_in)
    if not (mate := thread.mate):
        return (first,)
    return first, _limits_sheet(mate, tuple(note for note in mate.notes if note not in thread.notes), shown_in)


def _limits_sheet(thread: Thread, notes: tuple[str, ...], shown_in: Unit | None) -> Sheet:
    unit, profile = shown_in or thread.unit, thread.profile

    def shown(length: Decimal | None) -> str:
        return show_length(length, thread.unit, shown_in)

    basics = dict(zip(DIAMETERS, (profile.major, profile.pitch_diameter, profile.minor), strict=True))
    rows: tuple[tuple[str, ...], ...] = tuple(
        (_label(name), shown(limit.min), shown(limit.max), shown(basics[name]), mark(limit.basis))
        for name, limit in thread.diameters.items()
    )
    for own in thread.characteristics:
        limit, label = own.limit, _label(own.name)
        if own.is_length:
            rows += ((label, shown(limit.min), shown(limit.max), "", mark(limit.basis)),)
        elif limit:
            ends = (show_length(end, Unit.OTHER) for end in (limit.min, limit.max))
            rows += ((f"{label}, {own.unit}", *ends, "", mark(limit.basis)),)
    starts = f", {profile.starts} starts" if profile.starts > 1 else ""
    hand = ", left-hand" if profile.left_hand else ""
    pitch = plain(round(Decimal(shown(profile.pitch)), 6))
    facts = [("Profile", f"{plain(2 * profile.half_angle)}°, pitch {pitch} {unit}{starts}{hand}")]
    facts += [(_label(own.name), _demand(own)) for own in thread.characteristics if own.answers]
    if angle := thread.flank_angle:
        whole = f", ±{angle.whole}′ on the whole" if angle.whole else ""
        facts.append(("Flank angle", f"±{angle.half}′ on each half{whole} {mark(angle.basis)}"))
    if rule := thread.cumulative_pitch:
        share = f"±{plain(100 * rule.fraction)} % of their distance, at least " if rule.fraction else ""
        which = f"over {rule.pitches} pitches" if rule.pitches else "any two threads"
        facts.append(("Cumulative pitch", f"{which}: {share}±{shown(rule.least)} {unit} {mark(rule.basis)}"))
    state = ", worn" if thread.worn else ""
    if thread.stage:
        state = f", {thread.stage_in_words}"
    title = f"{thread.designation}: {thread.kind}{state}, {standard_of(thread)}"
    if thread.product:
        title = f"{thread.product}, thread {title}"
    return Sheet(title, (unit, "Min", "Max", "Basic", ""), rows, (*facts, *thread.details), notes)


def _short(label: str) -> str:
    """A check plug stands under its ring's setting plug, so the table fits 80 columns."""
    return re.sub(r"^(?:NO-)?GO ring (?=.* check)", "  ", label).removesuffix(" class X")


def gauges_sheet(found: GaugeSet, shown_in: Unit | None = None) -> Sheet:
    rows = tuple(
        (
            _short(gauge.label) if size is gauge.sizes[0] else "",
            _label(size.characteristic).replace("major diameter", "major"),
            *(show_length(end, found.unit, shown_in) for end in (size.min, size.max, size.worn)),
            mark(size.basis),
        )
        for gauge in (*found.gauges, *found.ring_plugs)
        for size in gauge.sizes
    )
    title = f"{found.designation}: gauges to {found.standard} ({found.edition})"
    return Sheet(title, ("Gauge", shown_in or found.unit, "Min", "Max", "Worn at", ""), rows, notes=found.notes)


def fit_sheet(found: Fit, shown_in: Unit | None = None) -> Sheet:
    """Without the reasons why they must not mate, which belong straight under the title."""
    rows = tuple(
        (_label(gap.characteristic), *(show_length(end, found.unit, shown_in) for end in (gap.least, gap.greatest)))
        for gap in found.clearances
    )
    answer = "may mate" if found.allowed else "MUST NOT MATE"
    title = f"{found.internal} and {found.external}: {answer}"
    return Sheet(title, (f"Clearance, {shown_in or found.unit}", "Least", "Greatest"), rows, notes=found.notes)


def readings_line(found: Identification, shown_in: Unit | None = None) -> str:
    major, pitch = (plain(Decimal(show_length(size, Unit.MM, shown_in))) for size in (found.major, found.pitch))
    return f"Major diameter {major} {shown_in or Unit.MM}, pitch {pitch} {shown_in or Unit.MM}"


def candidate_lines(one: Candidate, shown_in: Unit | None = None) -> list[str]:
    """Its sizes, whether the readings agree, and what tells it from its look-alike."""
    unit = shown_in or Unit.MM
    low, high, pitch = (show_length(size, Unit.MM, shown_in) for size in (one.major_min, one.major_max, one.pitch))
    return [
        f"{one.designation}: {low} to {high} {unit}, pitch {plain(Decimal(pitch))} {unit}, {one.angle}°",
        "Agrees with the readings." if one.matches else f"But {', and '.join(one.remarks)}.",
        *filter(None, [one.tell_apart]),
    ]
