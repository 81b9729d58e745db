import threading
from contextlib import contextmanager
from decimal import Decimal

import pytest

from pilots import bench_app, burst, connected, enter, fill_in, rig_source, screen_text, shows, start, state, until
from threadgauge.bench.demo import Demo
from threadgauge.local.settings import Settings, open_log
from threadgauge.local.sources import Channel, Source, Tool
from threadgauge.tui.banner import Banner, big
from threadgauge_db import LogUnavailable
from threadgauge_db.database import Database
from threadgauge_simulators import Part, Rig, Simulator


def bolt(pitch_diameter):
    return Part(pitch_diameter, major=9.85, minor=8.1, pitch=1.5)


def word(pilot):
    return pilot.app.bench_page.query_one(Banner).word


def records(cli):
    return cli("log", "list", "--json").lines


@pytest.fixture
def rig():
    with Simulator("mux-mw", Rig(0.895, noise=0)) as simulator:
        yield simulator


def press(rig, pitch_diameter):
    rig.place(bolt(pitch_diameter))
    rig.press()


async def test_the_demo_takes_bolts_and_taps_from_bytes_to_the_log(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(Demo, "pace", 0.15)
    with Demo(tmp_path / "demo") as demo:
        async with bench_app(demo=demo, tour=True) as pilot:
            await until(pilot, lambda: pilot.app.bench_page.touring is None)
            await shows(pilot, "FAIL  tap M14x2-ISO2", "simulated", "Oversize tap")
    found = cli("log", "list", "--db", demo.log_path, "--json").lines
    assert [(r["kind"], r["verdict"]) for r in found] == [
        ("bolt", "pass"),
        ("bolt", "fail"),
        ("tap", "pass"),
        ("tap", "fail"),
    ]
    assert all(r["simulated"] and r["measurements"]["over_wires"][0]["raw"].startswith("01A+") for r in found)
    assert found[0]["results"][1]["value"] == pytest.approx(8.862 + 0.55 * 0.132, abs=0.002)
    assert [(r["characteristic"], r["verdict"]) for r in found[0]["results"][2:]] == [("collar", "pass")]
    assert not (tmp_path / "default.db").exists()
    assert cli("log", "copy", tmp_path / "real.db", "--db", demo.log_path).status == 2


async def test_typed_readings_a_bell_and_the_other_unit(cli, monkeypatch):
    async with bench_app() as pilot:
        bells = []
        monkeypatch.setattr(pilot.app, "bell", lambda: bells.append(1))
        await shows(pilot, "Type a thread above")
        await pilot.press(*"M10-6g", "enter")
        await shows(pilot, "three 0.895 mm wires", "Expect 10.2498 to 10.3817 mm")
        await pilot.press(*"10,3817", "enter")
        await shows(pilot, "PASS  bolt M10x1.5-6g", "8.9940 mm", "●┤")
        assert not bells
        await enter(pilot, "10.3818")
        await shows(pilot, "FAIL  bolt", "┤●", "will not")
        assert bells == [1]
        await pilot.press("ctrl+t")
        await shows(pilot, "0.354098 in")
    assert [record["simulated"] for record in records(cli)] == [False, False]


async def test_an_error_frame_logs_nothing_and_takes_the_last_pass_off_the_screen(cli, rig):
    async with bench_app(Settings(instruments=(rig_source(rig),))) as pilot:
        await connected(pilot)
        await start(pilot, "M10-6g")
        rig.place(bolt(8.9))
        await pilot.press("enter")  # asks the instrument
        await until(pilot, lambda: word(pilot) == "PASS")
        rig.inject("error")
        rig.press()
        await until(pilot, lambda: word(pilot) == "")
        await shows(pilot, "rig:")
    assert len(records(cli)) == 1


async def test_a_far_reading_is_held_until_repeated_or_confirmed(cli, rig):
    async with bench_app(Settings(instruments=(rig_source(rig),))) as pilot:
        await connected(pilot)
        await start(pilot, "M10-6g")
        press(rig, 8.70)
        await shows(pilot, "HELD", "10.2498 to 10.3817 mm. Did a wire")
        press(rig, 8.90)
        await until(pilot, lambda: word(pilot) == "PASS")
        press(rig, 8.71)
        await until(pilot, lambda: word(pilot) == "HELD")
        await pilot.press("ctrl+y")
        await until(pilot, lambda: word(pilot) == "FAIL")
    passed, failed = records(cli)
    assert (passed["warnings"], "confirmed" in failed["warnings"][0]) == ([], True)


async def test_cancel_withdraws_a_reading_or_offers_a_void(cli):
    with Simulator("mitutoyo-uwave", Rig(0.895, noise=0)) as rig:
        source = Source("radio", rig.port, "mitutoyo-uwave", (Channel(Tool.RIG),), simulated=True)
        async with bench_app(Settings(instruments=(source,))) as pilot:
            await connected(pilot)
            await pilot.press("ctrl+o")
            await fill_in(pilot, designation="M10-6g", require="pitch", positions="A B")
            await shows(pilot, "wires at A")
            press(rig, 8.85)
            await shows(pilot, "wires at B")
            rig.cancel()
            await shows(pilot, "withdrew", "wires at A")
            press(rig, 8.90)
            press(rig, 8.91)
            await shows(pilot, "PASS", "Taper: 0.0100")
            rig.cancel()
            await fill_in(pilot, reason="cancelled at the gauge")
            await until(pilot, lambda: pilot.app.bench_page.is_active and word(pilot) == "")
    assert [record["withdrawn_by"] for record in records(cli)] == [2]


@pytest.mark.parametrize("went_through", [False, True])
async def test_not_saved_keeps_the_readings_and_saves_exactly_once(cli, monkeypatch, went_through):
    writing, failures = Database.writing, [LogUnavailable("The disk is full.")]

    @contextmanager
    def failing(self):
        outermost = not self.is_writing
        with writing(self):
            yield
            if outermost and failures and not went_through:
                raise failures.pop()
        if outermost and failures:
            raise failures.pop()

    async with bench_app() as pilot:
        await start(pilot, "M10-6g")
        monkeypatch.setattr(Database, "writing", failing)
        await enter(pilot, "10.300")
        await shows(pilot, "NOT SAVED", "disk is full")
        assert "PASS" not in screen_text(pilot)
        await pilot.press("enter")
        await until(pilot, lambda: word(pilot) == "PASS")
    assert len(records(cli)) == 1


async def test_no_verdict_shows_while_another_writer_holds_the_log(cli):
    locked, release = threading.Event(), threading.Event()

    def hold():
        with open_log() as other, other.writing():
            locked.set()
            release.wait(30)

    async with bench_app() as pilot:
        await start(pilot, "M10-6g")
        threading.Thread(target=hold).start()
        await until(pilot, locked.is_set)
        await enter(pilot, "10.300")
        await shows(pilot, "Another program is writing")
        await enter(pilot, "10.310")
        await shows(pilot, "10.310 was not used")
        assert "PASS" not in screen_text(pilot)
        release.set()
        await until(pilot, lambda: word(pilot) == "PASS")
    assert len(records(cli)) == 1


async def test_an_open_question_is_asked_and_a_nut_takes_hard_gauges(cli):
    async with bench_app() as pilot:
        await enter(pilot, "M10")
        await shows(pilot, "bolt or a nut")
        await fill_in(pilot, kind="nut")
        await shows(pilot, "Nut M10x1.5-6H", "minor diameter")
        for text in ("8.50", "y", ""):
            await enter(pilot, text)
        await shows(pilot, "Does the NO-GO gauge stop?")  # a bare Enter is no answer
        await enter(pilot, "n")
        await shows(pilot, "FAIL  nut", "NO-GO gauge enters")


async def test_quitting_or_changing_the_thread_asks_before_dropping_a_reading():
    async with bench_app() as pilot:
        await start(pilot, "M10-6H")
        await enter(pilot, "8.50")
        await pilot.press("ctrl+q")
        await shows(pilot, "Quit, and go on with them")
        await pilot.press("enter", "ctrl+n")
        await enter(pilot, "M12-6g")
        await shows(pilot, "Drop them?")
        await pilot.press("n")
        await shows(pilot, "Thread  M10x1.5-6H", "8.50 mm")
        assert state(pilot).part.taken[0].reading.value == Decimal("8.50")


async def test_a_reading_is_not_judged_under_a_thread_that_was_typed_over(cli, rig):
    async with bench_app(Settings(instruments=(rig_source(rig),))) as pilot:
        await connected(pilot)
        await start(pilot, "M10-6g")
        await pilot.press("ctrl+n", *"M10-4h")
        press(rig, 8.9)
        await shows(pilot, "the Thread field was changed")
    assert records(cli) == []


async def test_an_overdue_instrument_stops_the_bench_until_overridden(cli, rig):
    cli("equipment", "add", "MIC-1", "--due", "2020-01-01")
    async with bench_app(Settings(instruments=(rig_source(rig, equipment="MIC-1"),))) as pilot:
        await connected(pilot)
        await enter(pilot, "M10-6g")
        await shows(pilot, "Out of calibration")
        await pilot.press("escape")
        press(rig, 8.9)
        await fill_in(pilot, reason="line is stopped")
        await until(pilot, lambda: word(pilot) == "PASS")
    assert records(cli)[0]["override"] == "line is stopped"


async def test_an_override_covers_only_the_equipment_and_state_that_it_was_given_for(cli):
    cli("equipment", "add", "OLD", "--calibrated", "2019-01-01", "--due", "2020-01-01")
    cli("equipment", "add", "MIC-2")
    plan = ("--require", "pitch", "--by", "direct", "--instrument", "MIC-2", "--equipment", "OLD")
    cli("plan", "save", "B", "M10-6g", *plan)
    async with bench_app() as pilot:
        await enter(pilot, "B")
        await fill_in(pilot, reason="spare is away")
        await enter(pilot, "8.900")
        await shows(pilot, "record 4")
        for id, record in (("MIC-2", 6), ("OLD", 8)):
            cli("equipment", "calibrate", id, "--failed")
            await enter(pilot, f"8.9{record}0")
            await shows(pilot, "Out of calibration")
            await fill_in(pilot, reason="line is stopped")
            await shows(pilot, f"record {record}")
    assert sorted(record["override"] for record in records(cli)) == ["line is stopped"] * 2 + ["spare is away"]


async def test_a_part_without_a_name_can_be_measured_again(cli):
    async with bench_app() as pilot:
        await start(pilot, "M10-6g")
        await enter(pilot, "10.240")
        await until(pilot, lambda: word(pilot) == "FAIL")
        await pilot.press("ctrl+r")
        await fill_in(pilot, reason="dirt")
        await shows(pilot, "Ready for a part again")
        await enter(pilot, "10.300")
        await shows(pilot, "PASS", "withdrawn")
    assert [(r["withdrawn_by"], r["reason"]) for r in records(cli)] == [(2, ""), (None, "dirt")]


@pytest.mark.parametrize("verdict", ["PASS", "FAIL", "INCONCLUSIVE", "INCOMPLETE", "NOT SAVED", "HELD"])
def test_every_word_fits_the_smallest_window_and_grows_with_it(verdict):
    small, large = big(verdict, 78, 5), big(verdict, 158, 11)
    assert len(small[0]) <= 78
    assert (len(small), len(large)) == (5, 10)


async def test_keys_that_come_faster_than_the_screen_keep_their_order(cli):
    async with bench_app() as pilot:
        await pilot.press("f3", "n")
        await shows(pilot, "Delivery note")
        burst(pilot, "Acme\n25\tM10-6g\n\tPO-7")
        await shows(pilot, "M10-6g", "PO-7")
        await pilot.press("ctrl+s")
        await shows(pilot, "Enter goes to the bench")
        await pilot.press("enter")
        await shows(pilot, ": 0 of")
        burst(pilot, "9.85\n10.35\b1\n")
        await shows(pilot, ": 1 of")
    (record,) = records(cli)
    assert (record["supplier"], [result["value"] for result in record["results"]]) == ("Acme", [9.85, 8.9222])


async def test_a_part_that_is_not_saved_keeps_its_name_and_the_next_scan_is_the_next_parts(cli, monkeypatch):
    def down(self):
        raise LogUnavailable("The server is away.")

    async with bench_app() as pilot:
        await start(pilot, "M10-6g")
        with monkeypatch.context() as patch:
            patch.setattr(Database, "writing", down)
            for name, reading in (("SN-A", "10.240"), ("SN-B", None)):
                await pilot.click("#part")
                await enter(pilot, name)
                if reading:
                    await enter(pilot, reading)
                await shows(pilot, "NOT SAVED")
        await pilot.press("enter")
        await shows(pilot, "FAIL  bolt M10x1.5-6g · part SN-A", "Part  SN-B")
        await enter(pilot, "10.300")
        await shows(pilot, "PASS  bolt M10x1.5-6g · part SN-B")
    assert [(r["part"], r["verdict"]) for r in records(cli)] == [("SN-A", "fail"), ("SN-B", "pass")]


async def test_a_cancel_and_a_press_reach_the_bench_behind_another_page(cli):
    with Simulator("mitutoyo-uwave", Rig(0.895, noise=0)) as rig:
        source = Source("radio", rig.port, "mitutoyo-uwave", (Channel(Tool.RIG),), simulated=True)
        async with bench_app(Settings(instruments=(source,))) as pilot:
            await connected(pilot)
            await pilot.press("ctrl+o")
            await fill_in(pilot, designation="M10-6g", require="pitch", positions="A B")
            await shows(pilot, "wires at A")
            press(rig, 8.90)
            await shows(pilot, "wires at B")
            await pilot.press("f4")
            rig.cancel()
            await until(pilot, lambda: not state(pilot).unsaved)
            press(rig, 8.91)
            await until(pilot, lambda: "another screen" in state(pilot).notice.lines[0])
            await pilot.press("f2")
            await shows(pilot, "wires at A", "was not used")
    assert records(cli) == []


async def test_the_bench_follows_the_log_and_shows_the_whole_parts_standing(cli):
    cli("lot", "open", "L", "--designation", "M10-6g", "--require", "pitch", "--supplier", "A", "--quantity", 1000)
    async with bench_app() as pilot:
        await start(pilot, "L")
        await shows(pilot, "Ready for a part", "0 of 80")
        cli("check", "--lot", "L", "--over-wires", "10.240")  # at another bench
        await enter(pilot, "10.300")
        await shows(pilot, "PASS  bolt M10x1.5-6g · part 2", "2 of 80, 1 nonconforming")
        await pilot.click("#part")
        await enter(pilot, "1")
        await enter(pilot, "10.301")
        await shows(pilot, "FAIL  bolt M10x1.5-6g · part 1", "alone: pass", "2 of 80, 1 nonconforming")
        await pilot.press("ctrl+r")
        await fill_in(pilot, reason="dirt")
        await shows(pilot, "has not shown: record 3")
        await pilot.press("ctrl+s")
        await shows(pilot, "Ready for part 1 again")
        await pilot.press("escape")
        await enter(pilot, "10.302")
        await shows(pilot, "PASS  bolt M10x1.5-6g · part 3", "3 of 80, 1 nonconforming")


@pytest.mark.parametrize(("typed", "size"), [("", 8.9), ("0.004", 8.896)])
async def test_a_saved_zero_is_only_proposed(cli, typed, size):
    cli("plan", "save", "A-1", "M10-6g", "--require", "pitch", "--by", "direct", "--zero", "0.01")
    async with bench_app() as pilot:
        await enter(pilot, "A-1")
        await shows(pilot, "holds a zero of 0.01", "Zero error")
        await fill_in(pilot, zero=typed)
        await shows(pilot, "Measure the pitch diameter")
        await enter(pilot, "8.900")
        await shows(pilot, "PASS")
    assert records(cli)[0]["results"][0]["value"] == size


async def test_a_drawings_own_values_and_findings_are_typed(cli):
    async with bench_app() as pilot:
        await pilot.press("ctrl+o")
        await fill_in(pilot, designation="M10-6g", require="marking", limit="hardness=32..39HRC burr=none/present")
        for question, answer in (("Expect 32 to 39 HRC", "35"), ("Is the marking good?", "y"), ("burr", "present")):
            await shows(pilot, question)
            await enter(pilot, answer)
        await shows(pilot, "FAIL  bolt", "35 HRC", "present")
    found = {result["characteristic"]: result["verdict"] for result in records(cli)[0]["results"]}
    assert found == {"hardness": "pass", "marking": "pass", "burr": "fail"}


async def test_a_tick_while_the_bench_closes_does_no_harm(monkeypatch):
    async with bench_app() as pilot:
        await start(pilot, "M10-6g")
        app, close_all = pilot.app, pilot.app._close_all

        async def with_a_tick_halfway():
            await app.bench_page.view.remove()
            app.tick()
            await close_all()

        monkeypatch.setattr(app, "_close_all", with_a_tick_halfway)
    assert app.return_code in (0, None)
