import pytest

from pilots import bench_app, enter, fill_in, screen_text, shows, until
from threadgauge.local.settings import load_settings
from threadgauge.tui.navigation import PAGES

HOSTILE = "[red]x[/] <b>"


@pytest.mark.parametrize("size", [(80, 24), (160, 48)])
async def test_every_page_opens_by_key_and_has_help(size):
    async with bench_app(size=size) as pilot:
        for page, key in PAGES.items():
            await pilot.press(key)
            await until(pilot, lambda: pilot.app.current_mode == page)  # noqa: B023
            await shows(pilot, "F9 Instruments", "Help")
            await pilot.press("f1")
            await shows(pilot, " ".join(pilot.app.screen_stack[0].HELP.split()[:4]))
            await pilot.press("escape")


async def test_the_mouse_changes_the_page_and_empty_pages_say_what_to_do():
    async with bench_app() as pilot:
        await pilot.click("Navigation", offset=(13, 0))
        await shows(pilot, "Press N when a delivery arrives")


async def test_history_pages_filters_opens_and_voids(cli, home):
    rows = "".join(f"P{number},8.{850 if number == 5 else 900},{HOSTILE}\n" for number in range(1, 131))
    (home / "old.csv").write_text(f"part,pitch_diameter,lot\n{rows}")
    async with bench_app(size=(120, 40)) as pilot:
        await pilot.press("f4")
        await shows(pilot, "No inspection is here")
        await pilot.press("i")
        await fill_in(pilot, file=f'"{home / "old.csv"}"', designation="M10-6g")
        await shows(pilot, "NOT LOGGED: a preview of 130 parts")
        await pilot.press("ctrl+s")
        await shows(pilot, "Imported 130 parts: 129 pass, 1 fail")
        await pilot.press("escape")
        await shows(pilot, "P130", HOSTILE)
        assert len(pilot.app.screen.items) == 100
        await pilot.press("o")
        await shows(pilot, "Page 2", "P30")
        await pilot.press("f")
        await fill_in(pilot, verdict="fail", designation="m10 x 1,5 6g")
        await until(pilot, lambda: len(getattr(pilot.app.screen, "items", ())) == 1)
        await pilot.press("enter")
        await shows(pilot, "Record 6", "Raw bytes", "Sensitivity")
        await pilot.press("escape", "v")
        await fill_in(pilot, reason="")
        await shows(pilot, "The reason is missing")
        await fill_in(pilot, reason=HOSTILE)
        await shows(pilot, "withdrawn fail", "voided by QC1")
        await pilot.press("x")
        await fill_in(pilot, output=str(home / "out.jsonl"))
        await until(pilot, (home / "out.jsonl").exists)
        await until(pilot, lambda: len(pilot.app.screen_stack) == 1)
        await pilot.press("y")
        await fill_in(pilot)
        await shows(pilot, "Intact: 132 records")


async def test_editing_a_plan_changes_only_what_was_edited(cli, home):
    options = "--positions A B --repeats 2 --wire-sizes 0.029 0.02901 0.029 --limit major=0.245.. --budget wires=0.2um"
    options += (
        " --require major pitch cumulative_pitch go --flanks 3 --n 7 --accept 1 --equipment W,G --part-material brass"
    )
    before = cli("plan", "save", HOSTILE, "1/4-20 UNC-2A", *options.split(), "--edition", "asme-2019", "--json").json
    async with bench_app() as pilot:
        await pilot.press("f7")
        await shows(pilot, HOSTILE, "wires of")
        await pilot.press("enter")
        await fill_in(pilot, rule="guard-band")
        await shows(pilot, "plan version 2")
    after = cli("plan", "show", HOSTILE, "--json").json
    assert after == before | {"version": 2, "setup": before["setup"] | {"rule": "guard-band"}}


async def test_equipment_is_registered_failed_and_recalled(cli):
    async with bench_app() as pilot:
        await pilot.press("f8", "n")
        await fill_in(pilot, id="MIC-1", due="2099-01-01", description=HOSTILE)
        await shows(pilot, "valid")
        cli("check", "M10-6g", "--pitch-diameter", "8.864", "--instrument", "MIC-1")
        await pilot.press("c")
        await fill_in(pilot, result="failed", error="5 um")
        await shows(pilot, "FAILED")
        await pilot.press("r")
        await fill_in(pilot)
        await shows(pilot, "overturns 1 verdict")
        await pilot.press("escape", "e")
        await fill_in(pilot, serial="66123")
        await shows(pilot, "66123")
    assert cli("equipment", "list", "--json").json["state"] == "failed"


async def test_settings_are_edited_and_a_scanner_moves_from_field_to_field():
    async with bench_app() as pilot:
        await pilot.press("f12")
        await shows(pilot, "Settings")
        await enter(pilot, HOSTILE)
        await enter(pilot, "bench 2")
        await fill_in(pilot, theme="light")
        await until(pilot, lambda: pilot.app.theme == "textual-light")
        await shows(pilot, "Reading")
        assert HOSTILE in screen_text(pilot)
    assert (load_settings().operator, load_settings().station) == (HOSTILE, "bench 2")
