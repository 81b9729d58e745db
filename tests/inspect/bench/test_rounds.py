"""Whole parts at the bench: what is asked of which part, in either order of work."""

import random
from collections import Counter
from decimal import Decimal
from itertools import islice

import pytest

from threadgauge.bench.journal import Journal
from threadgauge.bench.machine import Phase, effects
from threadgauge.bench.machine.events import Answered, Confirm, Escape, Extra, Named, Reorder, TakeBack, Tick, Typed
from threadgauge.bench.machine.frames import Cancelled, Measured, Press, Trouble
from threadgauge.bench.recording import PartRecorder
from threadgauge.bench.runner import Runner
from threadgauge.bench.virtual import walk
from threadgauge.inspection.voiding import void
from threadgauge.ledger.lot_state import LotState
from threadgauge.local.settings import Settings, open_log
from threadgauge.local.sources import Tool
from threadgauge.metrology.readings import Reading
from threadgauge.options import Options, parsed
from threadgauge.standards import Name
from threadgauge.units import Unit

BOLT = "ISO 4017 M10x40 8.8"
GOOD = {
    "major": "9.85",
    "over_wires": "10.310",
    "length": "40.02",
    "across_flats": "15.90",
    "head_height": "6.40",
    "marking": "y",
}
LENGTH, MAJOR, PITCH, CORNERS = Name("length"), Name.MAJOR_DIAMETER, Name.PITCH_DIAMETER, Name("across_corners")


@pytest.fixture
def bench(cli):
    """Opens lot L, if it is given options, and gives a bench on it."""
    with open_log(create=True) as log:

        def begin(*options, text=BOLT, quantity=200, **own):
            if options != (None,):
                opened = cli(
                    "lot", "open", "L", "--designation", text, "--supplier", "A", "--quantity", quantity, *options
                )
                assert opened.status == 0, opened.err
            runner = Runner(bounce=0)
            runner.begin(PartRecorder(log, parsed(Options, {"lot": "L", **own}), Settings(operator="QC1")))
            runner.log = log
            return runner

        yield begin


def answer(runner, count=1, **values):
    """Give what is asked for, so many times. Returns each part's name with the step's source."""
    asked = []
    for _ in range(count):
        state = runner.state
        asked.append((state.part.name, state.step.source))
        runner.send(Typed((GOOD | values)[state.step.source]))
        if state.part.unsure:
            runner.send(Confirm())
        assert runner.state.phase in (Phase.READY, Phase.MEASURING), runner.state.notice
    return asked


def caliper(value):
    return Measured("caliper", None, Tool.CALIPER, Reading(Decimal(value), Unit.MM))


@pytest.mark.parametrize("first", [(), (MAJOR,)])
def test_a_lot_of_200_takes_50_threads_and_13_of_the_rest_as_the_simulator_gives_them(bench, first):
    """MIL-STD-105E at AQL 1.0: level II gives code G and n = 50, level S-3 code D and n = 13."""
    runner, rings = bench(), []
    runner.send(Reorder(first))
    runner.watchers.append(lambda change: rings.extend(e for e in change.effects if e == effects.Ring()))
    asked = answer(runner, 2 * 50 + 4 * 13)
    assert Counter(source for _, source in asked) == dict.fromkeys(GOOD, 13) | {"major": 50, "over_wires": 50}
    lot = LotState.read(runner.log, "L")
    assert (lot.decision, Counter(lot.verdicts.values())) == ("accept", {"pass": 50})
    assert (runner.state.asked, runner.state.part.name) == ((MAJOR, PITCH), "")
    simulated = list(islice(walk(lot.lot.plan, 200, bool(first)), len(asked)))
    assert [step.source for _, step in simulated] == [source for _, source in asked]
    if first:  # the caliper is picked up once, and only a change of characteristic rings
        assert list(dict.fromkeys(source for _, source in asked))[4:] == ["over_wires", "marking"]
        assert [name for name, _ in asked[50:]] == [str(number) for number, _ in simulated[50:]]
        assert len(rings) == 6


def test_a_fourteenth_length_is_one_key_away_and_its_fail_rejects_the_lot(bench):
    runner = bench()
    answer(runner, 6 * 13 + 2)
    assert (runner.state.verdict.part, runner.state.verdict.standing) == ("14", "pass")
    runner.send(Extra(LENGTH, "14"))
    assert answer(runner, length="39.3") == [("14", "length")]
    assert (runner.state.verdict.standing, runner.state.lot.outlook) == ("fail", "The lot can no longer be accepted.")
    assert runner.state.asked == (MAJOR, PITCH)


def test_what_is_not_required_is_added_to_one_part_and_esc_leaves_it_out(bench):
    runner = bench()
    answer(runner)
    runner.send(Extra(CORNERS))
    assert answer(runner, 6, across_corners="17.60")[0] == ("", "across_corners")
    assert (runner.state.verdict.standing, CORNERS in runner.state.asked) == ("fail", False)
    runner.send(runner.recorder.remeasure("1", "a burr", runner.state.last))
    answer(runner, 7, across_corners="18.10")
    assert runner.state.verdict.standing == "pass"
    for extra in (Extra(CORNERS), Extra(CORNERS, "1")):
        runner.send(extra)
        runner.send(Escape())
        assert (runner.state.part.name, len(runner.state.asked)) == ("", 6)


def test_a_good_reading_in_a_round_is_no_pass_and_a_bad_one_is_measured_again_alone(bench):
    runner = bench()
    runner.send(Reorder((LENGTH,)))
    answer(runner)
    assert (runner.state.verdict.standing, runner.state.verdict.so_far) == ("incomplete", True)
    answer(runner, length="40.6")
    assert (runner.state.verdict.standing, runner.state.verdict.so_far) == ("fail", False)
    answer(runner, 12)  # the other lengths, and part 1's across flats
    runner.send(runner.recorder.remeasure("2", "a chip", runner.state.last))
    assert answer(runner) == [("2", "length")]
    assert runner.state.verdict.so_far


def test_an_inconclusive_reading_is_not_ok_so_far(bench):
    runner = bench("--rule", "guard-band")
    runner.send(Reorder((MAJOR,)))
    answer(runner, major="9.968")
    assert (runner.state.verdict.so_far, runner.state.verdict.remarkable) == (False, True)


def test_the_order_can_change_in_mid_sample_and_a_named_part_is_asked_for_what_it_lacks(bench):
    runner = bench()
    runner.send(Reorder((LENGTH,)))
    answer(runner, 3)
    other = bench(None)
    assert (other.state.part.name, "3 incomplete parts" in other.state.notice.lines[0]) == ("", True)
    other.send(Named("2"))
    assert "length" not in dict(pair[::-1] for pair in answer(other, 5))
    runner.send(Tick())
    runner.send(Reorder())
    assert [name for name, _ in answer(runner, 11)] == ["1"] * 5 + ["3"] * 5 + [""]


def test_the_part_in_the_hand_stays_the_same_whatever_the_log_does(bench, cli):
    runner = bench(text="M10-6g", quantity=4)
    runner.send(Reorder((MAJOR,)))
    answer(runner, 6)
    cli("log", "void", runner.state.last.record - 1, "--reason", "wrong wires")
    runner.send(Tick())
    assert [name for name, _ in answer(runner, 3)] == ["3", "4", "1"]


def test_two_benches_on_one_characteristic_work_towards_each_other_and_notice_where_they_meet(bench):
    first, second = bench(text="M10-6g", quantity=5), bench(None)
    first.send(Reorder((MAJOR,)))
    answer(first, 5)
    second.send(Tick())
    second.send(Reorder((PITCH,), backwards=True))
    assert [name for runner in (first, second, first, second) for name, _ in answer(runner)] == ["1", "5", "2", "4"]
    answer(first)
    second.send(Tick())
    assert (second.state.part.name, "Part 3 no longer needs" in " ".join(second.state.notice.lines)) == ("", True)


def test_a_part_that_another_bench_measured_gives_way_to_the_next_which_must_be_confirmed(bench):
    first, second = bench(text="M10-6g", quantity=5), bench(None)
    first.send(Reorder((MAJOR,)))
    answer(first, 5)
    second.send(Tick())
    second.send(Reorder((PITCH,)))
    answer(first)
    second.send(Tick())
    second.send(Typed("10.310"))
    assert (second.state.part.name, second.state.phase) == ("2", Phase.HELD)


def test_what_is_typed_in_a_simulated_lot_is_simulated(bench, cli):
    runner = bench(text="M10-6g")
    runner.send(Typed("9.85"))
    runner.send(Measured("rig", None, Tool.RIG, Reading(Decimal("10.31"), Unit.MM, simulated=True)))
    answer(runner, 2)
    assert [record["simulated"] for record in cli("log", "list", "--json").lines] == [True, True]


def test_a_v_anvil_takes_the_major_with_the_pitch_diameter_and_a_crash_keeps_the_round(bench, home):
    runner = bench("--flutes", 3, "--wire", "0.62", text="M6 ISO2", quantity=2)
    assert runner.state.sitting.rounds == ((MAJOR, PITCH),)
    runner.journal = journal = Journal(home / "journal")
    runner.send(Reorder((MAJOR, PITCH)))
    answer(runner, major="6.060")
    after = Runner()
    after.resume(runner.recorder, journal.read())
    journal.close()
    assert (after.state.order.round, after.state.step.source) == ((MAJOR, PITCH), "over_wires")


def test_the_rigs_zero_and_wires_do_not_touch_a_round_of_the_caliper(bench):
    runner = bench(zero="0.010", wire="0.895")
    runner.send(Reorder((LENGTH,)))
    answer(runner)
    receipt = runner.state.verdict
    assert (receipt.evaluation.results[0].value, receipt.remarkable) == (Decimal("40.02"), False)


@pytest.mark.parametrize(
    ("text", "name", "value", "better"),
    [
        (BOLT, "length", "15.90", "across flats"),
        (BOLT, "across_corners", "40.02", "length"),  # the lone minimum of 17.77 would let it pass
        (BOLT, "across_corners", "40.70", "length"),
        (BOLT, "across_corners", "15.90", "across flats"),
        (BOLT, "across_corners", "18.20", ""),
        (BOLT, "across_flats", "16.10", ""),
        ("ISO 4017 M10x16", "across_flats", "16.20", "length"),
        ("ISO 4017 M10x16", "across_flats", "15.90", ""),  # it fits both
        ("ISO 4014 M10x60", "grip_length", "18.20", "across corners"),
        ("ISO 4014 M10x60", "shank_length", "31.00", ""),
    ],
)
def test_a_reading_that_fits_another_step_better_is_held(text, name, value, better):
    with open_log(create=True) as log:
        runner = Runner()
        runner.begin(PartRecorder(log, Options(designation=text, require=(Name(name),)), Settings(operator="QC1")))
        runner.send(caliper(value))
        if better:
            assert f"fits the {better}" in runner.state.part.held.doubt
            runner.send(Confirm())
        assert runner.state.verdict.characteristics == (name,)


@pytest.mark.parametrize("seed", range(4))
def test_whatever_two_benches_and_a_void_do_to_the_order_following_the_bench_fills_the_samples(bench, seed):
    chance = random.Random(seed)
    sampling = ("--aql", "2.5", "--sampling", "length=2/0", "--sampling", "marking=7/0")
    benches = [bench(*sampling, quantity=50), bench(None)]
    log, names = benches[0].log, benches[0].state.sitting.characteristics

    def follow(runner):
        before = runner.state
        answer(runner, across_corners="18.20")
        if (receipt := runner.state.last) is not before.last:
            assert set(receipt.characteristics) == set(before.asked)
            assert receipt.part == before.part.name or not before.part.name
            assert receipt.standing == LotState.read(log, "L").verdicts[receipt.part]

    for _ in range(120):
        runner = chance.choice(benches)
        last = runner.state.last
        keys = [Tick(), TakeBack(), Escape(), Extra(chance.choice(names)), Named(chance.choice(("", "2", "A")))]
        keys += [Reorder(chance.choice(((), *runner.state.sitting.rounds)))] * 3
        if (luck := chance.random()) < 0.65:
            follow(runner)
        elif luck < 0.95 or not last or log.get(last.record).withdrawn_by:
            runner.send(chance.choice(keys))
        elif luck < 0.98:
            void(log, last.record, "QC2", "wrong box")
        else:
            runner.send(Extra(chance.choice(names), last.part))
    for _ in range(150):
        if LotState.read(log, "L").decision == "accept":
            return
        follow(benches[0])
    pytest.fail(benches[0].state.lot.outlook)


def test_a_part_that_lacks_only_what_the_plan_does_not_know_is_asked_for_the_plans(bench, cli):
    runner = bench(text="M10-6g", quantity=1)
    answer(runner, 2)
    assert "INCOMPLETE" in cli("check", "--lot", "L", "--part", 1, "--pitch-error", "0.002").out
    runner.send(Tick())
    runner.send(Named("1"))
    assert runner.state.asked == (MAJOR, PITCH)


def test_an_extra_does_not_make_a_held_reading_vanish(bench):
    runner = bench()
    runner.send(caliper("40.02"))
    runner.send(Extra(CORNERS))
    assert (runner.state.phase, CORNERS in runner.state.asked) == (Phase.HELD, False)


def cancel(runner, voided=True):
    runner.send(Cancelled("caliper", None))
    (offer,) = runner.state.voidable
    if voided:
        void(runner.log, *offer.records, "QC1", "slipped")
    runner.send(Answered(offer, voided))
    runner.send(Tick())


@pytest.mark.parametrize(("before", "part", "then"), [(2, "3", ""), (12, "13", "1")])
def test_a_round_asks_again_for_the_part_whose_reading_was_withdrawn(bench, before, part, then):
    """The sample of lengths has 13 parts, so after that one the next round has begun."""
    runner = bench()
    runner.send(Reorder((LENGTH,)))
    answer(runner, before)
    runner.send(caliper("40.03"))
    cancel(runner)
    runner.send(caliper("40.04"))
    state = runner.state
    assert (state.verdict.part, state.verdict.characteristics, state.part.name) == (part, (LENGTH,), then)
    assert len(LotState.read(runner.log, "L").standings) == before + 1


@pytest.mark.parametrize("how", ["left standing", "voided elsewhere", "the next is begun"])
def test_a_retake_that_is_not_asked_for_is_held(bench, how):
    runner = bench(text="M10-6g")
    runner.send(Reorder(() if how == "the next is begun" else (MAJOR,)))
    runner.send(caliper("9.85"))
    if how == "voided elsewhere":
        void(runner.log, runner.state.last.record, "QC2", "slipped")
        runner.send(Tick())
    elif how == "left standing":
        cancel(runner, voided=False)
    else:
        runner.send(Typed("10.3"))
        runner.send(Measured("rig", None, Tool.RIG, Reading(Decimal("10.3"), Unit.MM)))
        cancel(runner)
    runner.send(caliper("9.86"))
    assert (runner.state.phase, "meant to replace record" in runner.state.notice.lines[0]) == (Phase.HELD, True)


@pytest.mark.parametrize(("order", "phase"), [((MAJOR,), Phase.HELD), ((), Phase.MEASURING)])
def test_in_a_round_the_reading_after_a_lost_press_is_held(bench, order, phase):
    runner = bench()
    runner.send(Reorder(order))
    runner.send(Trouble("caliper", "A reading was lost.", failed=Press(None, None)))
    runner.send(caliper("9.85"))
    assert runner.state.phase is phase
