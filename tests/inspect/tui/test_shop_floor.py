"""Scanners, cables, foot switches and crashes, at the real screen."""

from datetime import UTC, datetime
from decimal import Decimal

from textual import events

from pilots import bench_app, burst, enter, fill_in, screen_text, shows, start, state, until
from threadgauge.bench.machine.frames import Cancelled, Measured, Streamed
from threadgauge.local.settings import load_settings
from threadgauge.local.sources import Tool
from threadgauge.metrology.readings import Reading
from threadgauge.units import Unit

LABEL = "[)>\x1e06\x1dP4711\x1d1TB77\x1dQ5000\x1e\x04"


def texts(pilot, *names):
    return [pilot.app.screen.query_one(f"#{name}").value for name in names]


async def test_scans_fill_a_new_lot_and_pick_no_choice():
    async with bench_app() as pilot:
        await pilot.press("f3", "n")
        await shows(pilot, "Open lot")
        form = pilot.app.screen
        burst(pilot, f"{LABEL}\n")
        await shows(pilot, "From the label")
        assert texts(pilot, "supplier", "article", "batch", "quantity") == ["", "4711", "B77", "5000"]
        burst(pilot, "Q200\n")
        await until(pilot, lambda: texts(pilot, "quantity") == ["200"])
        form.set_focus(form.query_one("#designation"))
        burst(pilot, "M10-6g\n4500123\nA7731\n")
        await until(pilot, lambda: texts(pilot, "order", "delivery_note") == ["4500123", "A7731"])
        form.query_one("Fold.fold").press()
        form.query("Fold.fold")[1].press()
        await until(pilot, lambda: form.query_one("#stage").focusable and form.query_one("#stage").parent.display)
        form.set_focus(form.query_one("#require"))
        burst(pilot, "B 1\n")
        await shows(pilot, "B 1 was not used")
        assert texts(pilot, "require") == [""]
        form.set_focus(form.query_one("#stage"))
        burst(pilot, "A 7731\n")
        await shows(pilot, "A 7731 was not used")
        assert (texts(pilot, "stage"), form.focused.id) == ([""], "coating")
        form.set_focus(form.query_one("#ok"))
        burst(pilot, "4711\n")
        await shows(pilot, "4711 was not used")


async def test_tab_ends_a_reading_and_no_paste_or_scan_acts_unseen(cli):
    async with bench_app() as pilot:
        await pilot.press("ctrl+o")
        await fill_in(pilot, designation="M10-6g", require="major pitch go no_go")
        await shows(pilot, "Measure the major")
        burst(pilot, "9.850\n\t10.312\t")
        await shows(pilot, "GO gauge enter")
        pilot.app.post_message(events.Paste("y\ny\n"))
        await shows(pilot, "2 lines were pasted")
        await pilot.press("ctrl+q")
        await shows(pilot, "Go back")
        burst(pilot, "y77-sony\n")
        await until(pilot, lambda: pilot.app.bench_page.is_active)
        await pilot.press("enter", "insert", "ctrl+b")
        await shows(pilot, "FAIL")
    found = cli("log", "list", "--json").json
    assert (found["part"], [result["verdict"] for result in found["results"]]) == ("", ["pass"] * 3 + ["fail"])


async def test_escape_sequences_in_a_field_stay_off_the_terminal_and_f12_keeps_outside_edits(cli):
    name = "L\x1b[31m\x9b1"
    async with bench_app() as pilot:
        await enter(pilot, name)
        await shows(pilot, "L[31m1")
        assert screen_text(pilot).replace("\n", "").isprintable()
        cli("settings", "set", "address", "Dock 4")
        await pilot.press("f12")
        await fill_in(pilot, company="Acme")
        await until(pilot, lambda: load_settings().company == "Acme")
    assert load_settings().address == "Dock 4"


async def test_a_part_goes_on_at_the_next_start(cli):
    cli("lot", "open", "L", "--designation", "M10-6g", "--supplier", "Acme", "--quantity", 1000)
    async with bench_app() as pilot:
        await start(pilot, "L")
        await enter(pilot, "9.85")
        await shows(pilot, "Measuring")
    async with bench_app() as pilot:
        await shows(pilot, "Go on where you were?", "9.85")
        await pilot.press("enter", "enter")
        await shows(pilot, "The readings are back")
        await enter(pilot, "10.3")
        await shows(pilot, "PASS", "1 of 80")
        await until(pilot, lambda: pilot.app.runner.left[0].empty)
        assert pilot.app.runner.journal.empty


async def test_a_cancel_behind_the_offer_to_go_on_withdraws_its_reading(cli):
    cli("lot", "open", "L", "--designation", "M10-6g", "--supplier", "Acme", "--quantity", 1000)
    async with bench_app() as pilot:
        await start(pilot, "L")
        pilot.app.runner.send(Measured("radio", 1, Tool.RIG, Reading(Decimal("10.3"), Unit.MM)))
        await shows(pilot, "Measuring")
    async with bench_app() as pilot:
        await shows(pilot, "Go on where you were?", "10.3")
        pilot.app.runner.post(Cancelled("radio", 1))
        await shows(pilot, "Go on where you were?", "0 readings", "withdrew")
        await pilot.press("enter", "enter")
        await shows(pilot, "Measure the part again", "withdrew")
        assert not state(pilot).unsaved


async def test_a_cancel_names_its_value_and_the_void_brings_the_part_back(cli):
    cli("lot", "open", "L", "--designation", "M10-6g", "--supplier", "Acme", "--quantity", 1000)
    async with bench_app() as pilot:
        await start(pilot, "L")
        for channel, tool, value in ((1, Tool.RIG, "10.303"), (2, Tool.CALIPER, "9.85")):
            pilot.app.runner.send(Measured("radio", channel, tool, Reading(Decimal(value), Unit.MM)))
        await shows(pilot, "record 3")
        pilot.app.runner.post(Cancelled("radio", 1))
        await shows(pilot, "Void record 3", "last reading, 10.303")
        await pilot.press(*"dirt", "ctrl+s")
        await shows(pilot, "Measure part 1 again", "0 of 80")
        assert texts(pilot, "part") == ["1"]


async def test_the_offer_to_void_a_streams_records_is_made_until_it_is_answered(cli):
    times = tuple(datetime(2026, 3, 1, second=second, tzinfo=UTC) for second in (1, 3, 5))
    async with bench_app() as pilot:
        await start(pilot, "M10-6g")
        for record, at in enumerate(times, 1):
            pilot.app.runner.send(Measured("rig", None, Tool.RIG, Reading(Decimal("10.3"), Unit.MM, at=at)))
            await shows(pilot, f"record {record}")
        pilot.app.runner.send(Streamed("rig", times))
        await shows(pilot, "Void records 1, 2 and 3")
    async with bench_app() as pilot:
        await shows(pilot, "Void records 1, 2 and 3", "sends by itself")
        await fill_in(pilot, reason="a stream", records="2 3")
        await until(pilot, lambda: not state(pilot).voidable)
        assert all(journal.empty for journal in (pilot.app.runner.journal, *pilot.app.runner.left))
    assert sorted(record["withdrawn_by"] or 0 for record in cli("log", "list", "--json").lines) == [0, 4, 5]


async def test_a_name_over_readings_is_asked_about_and_no_key_is_silent_in_mid_part(cli):
    cli("lot", "open", "L", "--designation", "M10-6g", "--supplier", "Acme", "--quantity", 1000)
    async with bench_app() as pilot:
        await start(pilot, "L")
        await enter(pilot, "9.85")
        for key in ("ctrl+w", "ctrl+l", "escape"):
            await pilot.press(key)
            await shows(pilot, f"{key.title()} does nothing now")
        for name, answer, then in (("A1", "", "A1"), ("B2", "enter", "A1"), ("C3", "y", "C3")):
            pilot.app.bench_page.query_one("#part").focus()
            await pilot.pause()
            burst(pilot, f"{name}\n")
            if answer:
                await shows(pilot, f"really measured on part {name}?")
                await pilot.press(answer)
            await shows(pilot, f"Part  {then}", f"Measuring part {then}")
            await until(pilot, lambda: getattr(pilot.app.focused, "id", "") == "reading")
        await enter(pilot, "10.3")
        await shows(pilot, "PASS", "part C3")


async def test_a_study_goes_on_in_its_order_and_can_be_voided(cli):
    async with bench_app() as pilot:
        await pilot.press("f5", "g")
        await fill_in(pilot, designation="M10-6g", appraisers="A", parts="3", trials="2")
        await shows(pilot, "0 of 6")
        burst(pilot, "10.301\n10.32\n")
        await shows(pilot, "2 of 6")
        turns = state(pilot).sitting.turns
    async with bench_app() as pilot:
        await shows(pilot, "2 of 6 readings")
        await pilot.press("ctrl+s")
        await shows(pilot, "The readings are back")
        assert state(pilot).sitting.turns == turns
        burst(pilot, "10.33\n10.302\n10.321\n10.331\n")
        await shows(pilot, "record 1")
        await pilot.press("escape", "f5", "5")
        await shows(pilot, "Void")
        await pilot.press("v")
        await fill_in(pilot, reason="wrong wires")
        await shows(pilot, "VOIDED")
    assert "VOIDED" in cli("study", "list").out
    assert "wrong wires" in cli("study", "show", 1).out
    assert cli("study", "list", "--json").json["withdrawn_by"] == 2
    assert "already withdrawn" in cli("log", "void", 1, "--reason", "again").err
    assert cli("log", "verify", "--recompute").status == 0
