"""The state machine alone: events in, state and effects out."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import get_args

import msgspec
import pytest

from threadgauge import evaluate
from threadgauge.bench.machine import Phase, Sitting, State, Turn, advance, expectations
from threadgauge.bench.machine.events import (
    Answered,
    Attention,
    Begin,
    Confirm,
    End,
    Escape,
    Event,
    LogChanged,
    Named,
    Noted,
    NotSaved,
    Overridden,
    Remeasure,
    Saved,
    TakeBack,
    TakenOver,
    Tick,
    Typed,
    Unavailable,
)
from threadgauge.bench.machine.frames import Cancelled, Link, Measured, Press, Streamed, Trouble
from threadgauge.bench.machine.state import Again, LotProgress, Receipt
from threadgauge.bench.machine.table import TRANSITIONS
from threadgauge.bench.steps import measurements_of, steps_of
from threadgauge.inspection.planning import make_plan
from threadgauge.local.settings import Settings
from threadgauge.local.sources import Tool
from threadgauge.metrology.readings import Reading
from threadgauge.options import Options, parsed
from threadgauge.units import Unit

START = datetime(2026, 3, 1, tzinfo=UTC)


def sitting(designation="M10-6g", turns=(), **texts):
    plan = make_plan(parsed(Options, {"designation": designation, **texts}), Settings())
    return Sitting(designation, plan.thread, plan.setup, steps_of(plan), "QC1", turns=turns)


def frame(value, tool=Tool.RIG, second=None, doubt=""):
    at = None if second is None else START + timedelta(seconds=second)
    return Measured(tool.value, None, tool, Reading(Decimal(value), Unit.MM, raw=value, at=at), doubt)


def enter(second):
    return Typed("", START + timedelta(seconds=second))


def run(work, *happenings):
    """The state after all of these, and the effects of the last."""
    state, wanted = advance(State(), Begin(work)) if work else (State(), ())
    for event in happenings:
        state, wanted = advance(state, Typed(event) if isinstance(event, str) else event)
    return state, wanted


def saved(record=1):
    return Saved(Receipt(record, evaluation=PASSED, standing=PASSED.verdict))


PASSED = evaluate("M10-6g", pitch_diameter="8.9")
BOLT = sitting()  # the major diameter, then the pitch diameter
STUDY = sitting(require="pitch", turns=(Turn("A", "1", 1), Turn("B", "1", 1), Turn("B", "2", 1)))
MAJOR, WIRES, CANCEL = frame("9.85", Tool.CALIPER), frame("10.300"), Cancelled("rig", None)
PART = (MAJOR, WIRES)
LOGGED = (*PART, saved())
AWAY, BACK = Attention("a dialog is open."), Attention()
NO_SERVER, NO_ANSWER = NotSaved("No server.", unreachable=True), NotSaved("No answer.", unreachable=True, in_doubt=True)
NO_DATA = Trouble("rig", "No data.", failed=Press(None, None))
AGAIN = Remeasure("1", Again("dirt"))

# The sitting and what happens; then the phase, the last event's effects, words of the notice, and if a verdict shows.
TABLE = {
    "no sitting": (None, [WIRES], "idle", "Ring", "Type the thread first", False),
    "a cancel without a sitting": (None, [CANCEL], "idle", "Ring", "not in use", False),
    "a press behind the first question": (None, [AWAY, WIRES], "idle", "Ring", "not used: a dialog", False),
    "first reading": (BOLT, [MAJOR], "measuring", "", "", False),
    "tools in any order": (BOLT, [WIRES, MAJOR], "saving", "Save", "", False),
    "typed": (BOLT, ["9,85", "10.3 mm"], "saving", "Discard Save", "", False),
    "no number": (BOLT, ["abc"], "ready", "Ring", "abc", False),
    "a tool without a step": (BOLT, [frame("8.9", Tool.THREAD_MICROMETER)], "ready", "Ring", "Not used", False),
    "any tool serves the next step": (BOLT, [frame("9.85", Tool.ANY)], "measuring", "", "", False),
    "Enter polls": (BOLT, [""], "ready", "Poll", "", False),
    "held down, it asks once": (BOLT, [enter(second / 10) for second in (0, *range(10, 60))], "ready", "", "", False),
    "pressed again, it asks again": (BOLT, [enter(0), enter(2)], "ready", "Poll", "", False),
    "a refusal outlasts a retry": (
        BOLT,
        [*PART, NO_ANSWER, TakeBack(), Tick(), NO_ANSWER],
        "not saved",
        "Ring",
        "may already",
        False,
    ),
    "Enter is no answer": (sitting("M10-6H", require="go"), [""], "ready", "", "Type it", False),
    "a verdict once logged": (BOLT, LOGGED, "ready", "Discard", "", True),
    "the next reading clears it": (BOLT, [*LOGGED, MAJOR], "measuring", "", "", False),
    "so does a name": (BOLT, [*LOGGED, Named("SN-B")], "ready", "", "", False),
    "held": (BOLT, [frame("10.083")], "held", "Ring", "wire drop", False),
    "held through a refusal": (BOLT, [frame("10.083"), "abc"], "held", "Ring", "Still held: 10.083", False),
    "held by the driver": (BOLT, [frame("10.3", doubt="Short."), AGAIN], "held", "Ring", "10.3 mm: Short", False),
    "an idle key leaves the verdict": (BOLT, [*LOGGED, Unavailable("No lot.")], "ready", "Ring", "No lot", True),
    "named in mid-part": (BOLT, [MAJOR, Named("A")], "measuring", "", "", False),
    "renamed": (BOLT, [Named("A"), MAJOR, Named("B")], "measuring", "AskRename Ring", "Part A has 1 reading", False),
    "held and repeated": (BOLT, [frame("10.083"), WIRES], "measuring", "", "", False),
    "held and confirmed": (BOLT, [frame("10.083"), Confirm()], "measuring", "", "", False),
    "the driver doubts": (BOLT, [frame("10.3", doubt="Short."), Confirm()], "measuring", "Vouch", "", False),
    "taken back": (BOLT, [MAJOR, TakeBack()], "ready", "Discard", "taken back", False),
    "cancelled": (BOLT, [WIRES, CANCEL], "ready", "Ring", "withdrew", False),
    "cancelled by another": (BOLT, [MAJOR, CANCEL], "measuring", "Ring", "not in use", False),
    "cancelled once logged": (BOLT, [*LOGGED, CANCEL], "ready", "Ring AskVoid", "record 1", False),
    "cancelled while saving": (BOLT, [*PART, CANCEL, saved()], "ready", "Discard Ring AskVoid", "record 1", False),
    "cancelled, not saved": (BOLT, [*PART, NO_SERVER, CANCEL], "measuring", "Discard Ring", "withdrew", False),
    "cancelled, then not saved": (BOLT, [*PART, CANCEL, NO_SERVER], "ready", "Discard Ring", "withdrew", False),
    "a press behind a dialog": (BOLT, [*LOGGED, AWAY, WIRES], "ready", "Ring", "not used: a dialog", False),
    "a cancel behind a dialog": (BOLT, [WIRES, AWAY, CANCEL, BACK, MAJOR], "measuring", "", "", False),
    "an error behind a dialog": (BOLT, [*LOGGED, AWAY, Trouble("rig", "E3"), BACK], "ready", "", "E3", False),
    "a lost cable behind one": (BOLT, [*LOGGED, AWAY, Link("rig", False, "Lost."), BACK], "ready", "", "Lost", False),
    "a cancel outlasts the sitting": (BOLT, [*LOGGED, End(), CANCEL], "idle", "Ring AskVoid", "record 1", False),
    "a question waits": (BOLT, [*LOGGED, AWAY, CANCEL, BACK], "ready", "AskVoid", "record 1", False),
    "a reading while saving": (BOLT, [*PART, "9.86"], "saving", "Ring", "9.86 was not used", False),
    "is named with the verdict": (BOLT, [*PART, "9.86", WIRES, saved()], "ready", "Discard Ring", "9.86, 10.300", True),
    "no end while saving": (BOLT, [*PART, End()], "saving", "Ring", "Wait", False),
    "no new sitting over readings": (BOLT, [MAJOR, Begin(STUDY)], "measuring", "Ring", "not in the log", False),
    "not saved": (BOLT, [*PART, NO_SERVER], "not saved", "Ring", "No server", False),
    "time tries again": (BOLT, [*PART, NO_SERVER, Tick()], "saving", "Save", "", False),
    "but not what was refused": (BOLT, [*PART, NotSaved("Closed."), Tick()], "not saved", "", "Closed", False),
    "Enter does": (BOLT, [*PART, NotSaved("Closed."), ""], "saving", "Save", "", False),
    "one attempt at a time": (BOLT, [*PART, "", Tick()], "saving", "", "", False),
    "not logged: taken back": (BOLT, [*PART, NO_SERVER, TakeBack()], "measuring", "Discard Ring", "taken back", False),
    "in doubt: it stays": (BOLT, [*PART, NO_ANSWER, TakeBack()], "not saved", "Ring", "may already be", False),
    "overdue": (BOLT, [*PART, NotSaved("Overdue.", barred=True)], "not saved", "Ring AskOverride", "Overdue", False),
    "overridden": (BOLT, [*PART, NotSaved("Overdue.", barred=True), Overridden("why")], "saving", "Save", "", False),
    "time follows the log": (BOLT, [*LOGGED, Tick()], "ready", "Follow", "", True),
    "voided elsewhere": (BOLT, [*LOGGED, LogChanged(None, 1)], "ready", "", "withdrawn", False),
    "re-measuring keeps its name": (BOLT, [AGAIN, Named("2")], "ready", "Ring", "Part 1 is being measured", False),
    "Esc drops its readings": (BOLT, [AGAIN, MAJOR, Escape()], "ready", "Discard", "cancelled", False),
    "and no other part's": (BOLT, [MAJOR, Escape()], "measuring", "", "", False),
    "no re-measuring in mid-part": (BOLT, [MAJOR, AGAIN], "measuring", "Ring", "Finish it", False),
    "a turn is kept": (STUDY, [WIRES], "ready", "Discard Ring", "Hand over to B", False),
    "an impossible one is not": (STUDY, ["0", Confirm()], "ready", "Discard Ring", "impossible", False),
    "the last turn saves": (STUDY, [WIRES] * 3, "saving", "Save", "", False),
    "a turn is cancelled": (STUDY, [WIRES, WIRES, CANCEL, WIRES], "ready", "Discard", "Taken", False),
    "only by its channel": (STUDY, [WIRES, WIRES, Cancelled("rig", 2), WIRES], "saving", "Save", "", False),
    "a refused press is cancelled": (BOLT, [WIRES, frame("10.31"), CANCEL], "measuring", "Ring", "10.31, which", False),
    "behind a page": (BOLT, [*LOGGED, AWAY, frame("10.31"), CANCEL, BACK], "ready", "", "not in use", False),
    "under a locked log": (BOLT, [*PART, frame("10.31"), CANCEL, saved()], "ready", "Discard Ring", "10.31", True),
    "a press without a value": (BOLT, [WIRES, NO_DATA, CANCEL], "measuring", "Ring", "not in use", False),
    "one that was taken back": (BOLT, [*LOGGED, frame("10.31"), TakeBack(), CANCEL], "ready", "Ring", "not in", False),
    "a study ends": (STUDY, [*[WIRES] * 3, Saved(Receipt(1)), WIRES], "done", "Ring", "not used", False),
}


@pytest.mark.parametrize(("work", "happenings", "phase", "wanted", "words", "shown"), TABLE.values(), ids=TABLE)
def test_the_table_of_events(work, happenings, phase, wanted, words, shown):
    state, found = run(work, *happenings)
    assert (state.phase, " ".join(type(effect).__name__ for effect in found)) == (phase, wanted)
    assert words in " ".join(state.notice.lines)
    assert bool(state.verdict) == shown
    assert msgspec.json.decode(msgspec.json.encode(state), type=State) == state


def test_every_event_means_something_and_no_phase_ignores_a_reading():
    assert {event for row in TRANSITIONS.values() for event in row} == set(get_args(Event))
    assert all({Measured, Cancelled, Typed, Trouble, Link} <= TRANSITIONS[phase].keys() for phase in Phase)


def test_a_finished_part_is_sealed_and_what_comes_later_is_the_next_ones():
    later = (NO_SERVER, Named("SN-B"), Noted("rusty"), TakenOver("QC2"), Tick())
    _, (save,) = run(BOLT, Named("SN-A"), *PART, *later)
    assert (save.parts[0].name, save.parts[0].note, save.operator) == ("SN-A", "", "QC1")
    _, (save,) = run(BOLT, Named("SN-A"), *PART, *later, saved(), *PART)
    assert (save.parts[0].name, save.parts[0].note, save.operator) == ("SN-B", "rusty", "QC2")


@pytest.mark.parametrize(("naming", "name"), [(Named("B"), "A"), (Named(""), "A"), (Named("B", sure=True), "B")])
def test_readings_keep_their_name_unless_the_inspector_is_sure(naming, name):
    _, (save,) = run(BOLT, Named("A"), MAJOR, naming, WIRES)
    assert save.parts[0].name == name


def test_a_reason_belongs_to_one_part():
    _, (save,) = run(BOLT, AGAIN, Named(""), *PART)
    assert (save.parts[0].name, save.parts[0].again) == ("1", Again("dirt"))
    for ending in ([Escape()], LOGGED):
        _, (save,) = run(BOLT, AGAIN, *ending, *PART)
        assert (save.parts[0].name, save.parts[0].again) == ("", None)


def test_the_count_is_the_logs():
    twelve, thirteen = (LotProgress("L", f"{number} of 80", "") for number in (12, 13))
    assert run(BOLT, *PART, Saved(Receipt(1), twelve))[0].lot == twelve
    assert run(BOLT, *PART, Saved(Receipt(1), twelve), LogChanged(thirteen))[0].lot == thirteen


@pytest.mark.parametrize(
    ("designation", "reading", "cause"),
    [
        ("M10-6g", "0.000", "anvils closed"),
        ("M10-6g", "-0.002", "anvils closed"),
        ("M10-6g", "0.4061", "wrong unit"),
        ("M10-6g", "10.083", "wire drop"),  # halfway between a good reading and the major diameter
        ("M10-6g", "12.4", "right part"),
        ("M120x6-6g", "20.4565", "first digit"),
    ],
)
def test_a_far_reading_is_held_with_its_likely_cause(designation, reading, cause):
    state, _ = run(sitting(designation, require="pitch"), frame(reading))
    assert (cause in state.part.held.doubt, state.part.taken) == (True, ())


def test_a_button_pressed_twice_is_not_the_next_part():
    work, first = sitting(require="pitch"), (frame("10.300", second=0), saved(), frame("10.300", second=0.2))
    assert "twice" in run(work, *first)[0].part.held.doubt
    assert run(work, *first, frame("10.300", second=5))[0].phase is Phase.SAVING


def line(text, second):
    return Typed(text, START + timedelta(seconds=second))


RIG, NUT = sitting(require="pitch"), sitting("M10-6H", require="go no_go")


@pytest.mark.parametrize(
    ("work", "happenings", "phase"),
    [
        (RIG, [frame("10.313", second=0), saved(), frame("10.314", second=0.35)], "held"),
        (RIG, [frame("10.313", second=0), saved(), frame("10.370", second=0.69)], "held"),
        (RIG, [frame("10.313", second=0), saved(), frame("10.313", second=0.71)], "saving"),
        (RIG, [frame("10.313", second=3600), saved(), frame("10.313", second=5)], "saving"),  # the clock was set back
        (RIG, [line("10.320", 0), saved(), line("10.320", 0.3)], "held"),
        (RIG, [line("10.320", 0), saved(), line("10,32 mm", 0.3), line("tgkeep", 2)], "saving"),
        (sitting(require="pitch", positions="A B"), [line("10.320", 0), line("10.321", 0.3)], "held"),
        (BOLT, [frame("9.85", Tool.CALIPER, 0), frame("10.3", second=0.1)], "saving"),
        (BOLT, [line("9.85", 0), line("10.3", 0.1)], "saving"),
        (NUT, [line("TGGOOD", 0), line("TGGOOD", 0.2)], "held"),
        (NUT, [line("TGGOOD", 0), line("TGGOOD", 0.5), line("TGGOOD", 1), line("TGGOOD", 1.5)], "held"),
        (NUT, [line("TGGOOD", 0), line("TGGOOD", 2)], "saving"),
        (NUT, [line("y", 0), line("y", 0.4)], "saving"),
        (NUT, [line("y", 0), line("y", 2), saved(), line("y", 2.3)], "held"),
    ],
)
def test_what_comes_twice_is_held_whatever_its_digits(work, happenings, phase):
    assert run(work, *happenings)[0].phase == phase


TOO_SOON = Trouble("rig", "Sent before this step began.", missed=Press(None, START + timedelta(seconds=2)))


@pytest.mark.parametrize(
    "lost",
    [
        [frame("10.302", second=2), saved()],
        [line("10.302", 2), saved()],
        [NO_SERVER, frame("10.302", second=2), Tick(), saved()],
        [NO_SERVER, frame("10.302", second=2), TakeBack()],
        [TOO_SOON, saved()],
        [saved(), TOO_SOON],
    ],
)
def test_after_a_press_that_a_save_cost_no_reading_counts_until_one_is_confirmed(lost):
    blind = [frame("10.301", second=0), *lost, frame("10.303", second=4), frame("10.304", second=6)]
    state, _ = run(RIG, *blind)
    assert (state.phase, "10.304 is held" in state.notice.lines[0]) == ("held", True)
    assert run(RIG, *blind, Confirm(), saved(2), frame("10.305", second=9))[0].phase == "saving"


def test_a_bounce_during_a_save_holds_nothing():
    presses = frame("10.301", second=0), frame("10.301", second=0.1), saved(), frame("10.302", second=4)
    assert run(RIG, *presses)[0].phase == "saving"


def stream(*seconds):
    return Streamed("rig", tuple(START + timedelta(seconds=second) for second in seconds))


def test_a_stream_recalls_all_that_it_gave_and_nothing_else():
    parts = [event for n in (1, 2, 3) for event in (frame("10.3", second=10 * n), saved(n))]
    state, (_, offer) = run(RIG, *parts, frame("10.3", second=40), stream(20, 30, 40))
    assert (offer.records, "records 2 and 3" in state.notice.lines[0]) == ((2, 3), True)
    assert "cancel" not in offer.why
    state, (*_, last) = advance(state, saved(4))
    assert (last.records, state.verdict, state.voidable) == ((4,), None, (offer, last))
    assert advance(state, Answered(offer))[0].voidable == (last,)
    two, first, second = sitting(positions="A B"), frame("10.3", second=0), frame("10.3", second=9)
    for happenings in ([], [MAJOR, NO_SERVER]):
        state, _ = run(two, first, second, *happenings, stream(9))
        assert [t.time for t in state.part.taken if t.sender == ("rig", None)] == [START]
    assert len(run(STUDY, first, second, stream(9))[0].kept) == 1


def test_a_burst_of_lines_names_each_that_was_not_used_and_the_verdict_that_it_hides():
    state, _ = run(RIG, line("10.301", 0), line("10.302", 0), saved(7), line("10.303", 0.1), line("10.304", 0.1))
    assert all(text in " ".join(state.notice.lines) for text in ("10.302", "10.303", "10.304", "record 7"))


def test_codes_answer_gauges_and_findings_and_nothing_else():
    assert measured(NUT, "TGDEFECT", "TGUNDO", "", "tggood", "TGDEFECT").answers() == {
        "go": "enters",
        "no_go": "enters",
    }
    assert run(BOLT, "TGGOOD")[0].phase is Phase.READY
    work = sitting(require="major", limit="finish=bright/dull/rusty")
    assert "which defect" in run(work, MAJOR, "TGDEFECT")[0].notice.lines[0]
    assert measured(work, MAJOR, "TGGOOD").answers() == {"finish": "bright"}


def test_a_v_anvil_expects_what_follows_from_the_measured_major():
    work = sitting("M6 ISO2", flutes="3", wire="0.62")
    state, _ = run(work, frame("6.060"))
    # The least pitch diameter, 5.385, reads 6.3805 over three wires, and (6.3805 + 2 × 6.060) / 3 in the V-anvil.
    assert expectations.expected(work, state.part, 1).min == Decimal("6.1668")


def measured(work, *happenings):
    return measurements_of(work.steps, run(work, *happenings)[0].sealed.part)


def test_flanks_and_angles_are_taken_one_by_one():
    work = sitting("M14 ISO2", require="cumulative_pitch flank_angle", flanks="3")
    assert "not one pitch" in run(work, "0", "2.001", "6.000")[0].part.held.doubt
    found = measured(work, "0", "2.001", "6.000", "4.002", "30:10 29,9")
    assert [flank.value for flank in found.flank_positions] == [0, Decimal("2.001"), Decimal("4.002")]
    assert found.half_angles == (Decimal("30.1666666667"), Decimal("29.9"))


@pytest.mark.parametrize("collar", [frame("23.01", Tool.CALIPER), frame("23.01", Tool.ANY), "23,01"])
def test_a_drawings_own_characteristics_are_steps_like_any_other(collar):
    work = sitting(require="major marking", limit="collar=22.9..23.1 hardness=32..39HRC burr=none/present")
    found = measured(work, MAJOR, collar, frame("35", Tool.ANY), "35 mm", "35 HRC", "y", "", "maybe", "present")
    assert {source: (reading.value, reading.unit) for source, reading in found.readings()} == {
        "major": (Decimal("9.85"), Unit.MM),
        "collar": (Decimal("23.01"), Unit.MM),
        "hardness": (35, Unit.OTHER),
    }
    assert found.answers() == {"marking": "good", "burr": "present"}
    assert "what is expected: 22.9 to 23.1 mm" in run(work, MAJOR, MAJOR)[0].part.held.doubt
    assert "what is expected: 32 to 39 HRC" in run(work, MAJOR, collar, "350")[0].part.held.doubt


def test_y_is_no_answer_where_yes_is_the_defect():
    work = sitting(require="major", limit="rust=no/yes")
    assert run(work, MAJOR, "y")[0].phase is Phase.MEASURING
    assert measured(work, MAJOR, "yes").answers() == {"rust": "yes"}


@pytest.mark.parametrize(
    ("work", "typed", "why"),
    [
        (sitting(require="pitch", by="direct", positions="A", repeats="2"), ("8.93", "8.84"), "contradict"),
        (sitting(require="load", limit="load=..1200N"), ("1,300",), "may be 1300"),
        (sitting(require="runout", limit="runout=..0.05"), ("-0.02",), "far from"),
        (sitting(by="direct", limit="major=8.8..10"), ("8.90", "8.93"), "swapped"),
    ],
)
def test_what_the_judge_would_doubt_is_held(work, typed, why):
    state, _ = run(work, *typed)
    assert why in state.part.held.doubt
