"""Forms show little, and hide nothing that is set."""

import shutil
from pathlib import Path

import pytest

from pilots import bench_app, burst, enter, fill_in, screen_text, shows, start, until


async def test_a_plan_is_ticked_and_its_ticks_survive_a_new_text(cli):
    async with bench_app(size=(80, 40)) as pilot:
        await pilot.press("f7", "n")
        await shows(pilot, "► Sampling")
        assert "Flutes" not in screen_text(pilot)
        burst(pilot, "B-1\nISO 4017 M10x40")
        await shows(pilot, "▐X▌ Length", "▐ ▌ Across corners")
        ticks = pilot.app.screen.query_one("#require")
        ticks.focus()
        for name in ("across_corners", "major_diameter"):
            ticks.highlighted = [option.value for option in ticks.options].index(name)
            await pilot.press("space")
        await fill_in(pilot, designation="ISO 4017 M12x50", aql="2.5")
        await shows(pilot, "B-1", "M12x1.75-6g")
        await until(pilot, lambda: not pilot.app.screen.query("#ok"))
        await pilot.press("e")
        await shows(pilot, "▐ ▌ Major diameter", "▐X▌ Across corners", "► Sampling, set: Sampling aql, AQL 2.5")
        await fill_in(pilot)
        await until(pilot, lambda: not pilot.app.screen.query("#ok"))
    saved = cli("plan", "show", "B-1", "--json").json
    assert saved["version"] == 1
    required = [check["characteristic"] for check in saved["checks"]]
    assert required == ["pitch_diameter", "length", "across_flats", "across_corners", "head_height", "marking"]


async def test_a_known_name_is_offered_and_only_the_arrow_takes_it(cli):
    cli("lot", "open", "L-1", "--designation", "M10-6g", "--supplier", "Müller Schrauben", "--quantity", "90")
    async with bench_app() as pilot:
        await pilot.press("f3", "n")
        await shows(pilot, "Open lot")
        supplier = pilot.app.screen.query_one("#supplier")
        burst(pilot, "mü")
        await shows(pilot, "müller Schrauben")
        await pilot.press("enter")
        assert supplier.value == "mü"
        supplier.focus()
        await pilot.press("end", "l")
        await shows(pilot, "müller Schrauben")
        await pilot.press("right")
        assert supplier.value == "Müller Schrauben"


async def test_a_tap_is_asked_for_its_flutes_and_a_refusal_opens_the_group_that_it_names():
    async with bench_app(size=(80, 40)) as pilot:
        await pilot.press("f3", "n")
        await shows(pilot, "Open lot")
        burst(pilot, "Acme\n90\nM6 ISO2")
        await shows(pilot, "Flutes")
        await fill_in(pilot, flutes="4", sampling="marking=all")
        await shows(pilot, "▼ What is required", "▐ ▌ Marking")


async def test_a_lots_own_limits_do_not_become_those_of_its_thread_and_a_long_text_stays_visible(cli):
    cli(
        *[
            "lot",
            "open",
            "Z",
            "--designation",
            "M12-6g",
            "--supplier",
            "Acme",
            "--quantity",
            "20",
            "--require",
            "pitch",
            "--limit",
            "pitch=10.5..10.9",
        ]
    )
    async with bench_app() as pilot:
        burst(pilot, "Sechskantschraube DIN 933 M10x40 8.8 verzinkt, blau passiviert")
        await shows(pilot, "blau passiviert")
        await start(pilot, "M12-6g")
        await enter(pilot, "12.335")  # a pitch diameter of 10.55, where ISO 965-2 has 10.679 to 10.829
        await shows(pilot, "HELD")
        await pilot.press("ctrl+y")
        await shows(pilot, "FAIL  bolt")


async def test_the_bench_says_that_it_has_upgraded_a_log(home):
    shutil.copy(Path(__file__).parents[2] / "fixtures" / "0001" / "log.db", home / "default.db")
    async with bench_app() as pilot:
        assert "The backup from before is" in pilot.app.news[-1]


@pytest.mark.parametrize("restarted", [False, True])
async def test_no_lot_is_closed_while_this_bench_has_a_reading_of_it_that_the_log_has_not(cli, restarted):
    cli("lot", "open", "L", "--designation", "M10-6g", "--supplier", "Acme", "--quantity", 9, "--n", 1)
    cli("check", "--lot", "L", "--major", "9.85", "--pitch-diameter", "8.9")

    async def close(pilot):
        await pilot.press("f3")
        await shows(pilot, "can be accepted")
        await pilot.press("c")
        await fill_in(pilot, operator="QC1")
        await shows(pilot, "Start the bench again" if restarted else "Finish or drop")

    async with bench_app() as pilot:
        await start(pilot, "L")
        await enter(pilot, "9.70")
        await shows(pilot, "Measure over three")
        if not restarted:
            await close(pilot)
    if restarted:
        async with bench_app() as pilot:
            await shows(pilot, "Go on where you were")
            await pilot.press("escape")
            await close(pilot)
    assert cli("lot", "show", "L", "--json").json["closing"] is None


async def test_a_refusal_leaves_the_buttons_in_view_and_the_cursor_where_it_asks():
    async with bench_app() as pilot:
        await pilot.press("f3", "n")
        await fill_in(pilot, supplier="Acme", quantity="20", designation="M10-6g", article="ISO 4017 M10x40 8.8")
        await shows(pilot, "is only a name", "Open lot (Ctrl+S)")
        await fill_in(pilot, designation="M6 ISO 2", article="")
        await until(pilot, lambda: pilot.app.focused.id == "flutes")


async def test_another_thread_in_the_method_gets_its_own_wires_and_the_history_tells_of_a_failed_part(cli):
    cli("check", "M10-6g", "--part", "7", "--major", "9.70")
    cli("check", "M10-6g", "--part", "7", "--pitch-diameter", "8.9")
    assert "part FAILS" in cli("log", "list").out
    async with bench_app(size=(160, 48)) as pilot:
        await start(pilot, "M10-6g")
        await shows(pilot, "0.895 mm wires", "FAIL     by an earlier record")
        await pilot.press("ctrl+o")
        await fill_in(pilot, designation="M12-6g")
        await shows(pilot, "1.1 mm wires")
