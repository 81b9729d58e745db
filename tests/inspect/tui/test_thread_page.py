"""The Thread screen. Expected limits are those of ISO 965-2, ISO 965-4, ISO 2857, ISO 1502 and ASME B1.1."""

import random
import re
from decimal import Decimal

import pytest

from pilots import bench_app, fill_in, screen_text, shows, until
from threadgauge.local.settings import Settings
from threadgauge.standards import fit, resolve
from threadgauge.tui.bands import bands
from threadgauge.views.lookup import look_up
from threadgauge.views.zones import mates


async def typed(pilot, text, *shown):
    pilot.app.screen.query_one("#designation").value = text
    await shows(pilot, *shown)


async def test_limits_zones_wires_and_gauges_follow_the_typing_and_the_unit():
    async with bench_app() as pilot:
        await pilot.press("f6")
        await shows(pilot, "Type a thread as the drawing")
        await typed(pilot, "M10-6", "is not a tolerance class")
        await pilot.press("end", "g")
        await shows(pilot, "bolt, ISO 965-1 (2013)", "8.862  8.994  9.026", "0.895 mm", "10.3817 mm")
        assert re.search(r"bolt 6g +█+ +│ +-0.164 to -0.032.*\n nut 6H +│▒+ +0 to \+0.180", screen_text(pilot))
        await pilot.press("pagedown")
        await shows(pilot, "ISO 1502", "8.977   8.995   9.007")
        await pilot.press("pageup", "ctrl+t")
        await shows(pilot, "0.348898  0.354094", "0.408728 in", "-0.006457 to -0.001260")  # the same, over 25.4
        await typed(pilot, "M8x0.5-6g", "(computed)")
        await typed(pilot, "[red]Q10[/]", "[red]Q10[/]' is not")
        await until(pilot, lambda: "Pitch diameter" not in screen_text(pilot))


async def test_the_bench_gets_the_stage_with_the_thread_and_still_asks_what_is_open():
    async with bench_app() as pilot:
        await pilot.press("f6")
        await shows(pilot, "Coating")
        await typed(pilot, "m10-6h", "Is the part a bolt or a nut?")
        await pilot.press("ctrl+g")
        await shows(pilot, "Method", "Is the part a bolt or a nut?")
        assert pilot.app.runner.state.sitting is None
        await pilot.press("escape", "f6")
        await shows(pilot, "Coating")
        await typed(pilot, "M12-6az", "before or after galvanizing?", "10.378  10.528")
        await pilot.press("ctrl+s", "ctrl+s")
        await shows(pilot, "after coating", "10.378  10.863")
        await pilot.press("ctrl+g")
        await shows(pilot, "Bolt M12x1.75-6az · after coating")


async def test_a_thread_is_identified_and_a_pair_that_strips_is_refused():
    async with bench_app(size=(160, 48)) as pilot:
        await pilot.press("f6")
        await shows(pilot, "Coating")
        await pilot.press("ctrl+d")
        await fill_in(pilot, major="12.6")
        await shows(pilot, "Give either the pitch or the threads per inch.")
        await fill_in(pilot, tpi="13")
        await shows(pilot, "1. 1/2-13 UNC", "2. 1/2-12 BSW", "flat crests against rounded")
        await pilot.press("escape")
        await shows(pilot, "0.4435  0.4485", "GO plug", "NO-GO ring", "Over three wires")
        await typed(pilot, "M12-6az", "ISO 965-4")
        await pilot.press("ctrl+f")
        await fill_in(pilot, internal="M12-6AZ")
        await shows(pilot, "MUST NOT MATE", "strips")


@pytest.mark.parametrize(
    ("designation", "names"),
    [
        ("M6 ISO2", ["tap ISO2", "nut 4G", "nut 5G", "nut 6H"]),
        ("1/4-20 H3", ["tap H3", "nut 2B", "nut 3B"]),
        ("1/4-20 UNC-3B", ["nut 3B", "bolt 3A", "GO plug", "NO-GO plug"]),
        ("M10-6H GO plug", ["nut 6H", "GO plug", "NO-GO plug"]),
        ("M10", ["bolt 6g", "nut 6H", "GO plug", "NO-GO plug", "GO ring", "NO-GO ring"]),
    ],
)
def test_the_picture_has_the_mates_and_the_gauges_that_exist(designation, names):
    assert [zone.name for zone in look_up(designation, None, Settings()).zones] == names


@pytest.mark.parametrize(
    "designation",
    [
        *("M12-6az", "M12-6AZ", "M12-6AX", "M1-6h", "M10-5g6g-L", "S0.8-5h3", "Tr40x14(P7)-7e", "G1/2 B", "G1/2 nut"),
        *("1/4-28 UNJF-3A", "1/2-13 UNC-SE-2A LE 1.00", "1/2-13 UNC-2A PD 0.4485-0.4422", "1/4-20 BSW normal nut"),
    ],
)
def test_the_mate_in_the_picture_may_mate_and_has_no_custom_limit(designation):
    thread = resolve(designation)
    (mate,) = mates(thread)
    nut, bolt = (thread, mate) if thread.kind == "nut" else (mate, thread)
    assert fit(nut.designation, bolt.designation).allowed
    assert mate.pitch_diameter.basis != "custom"


def test_every_zone_is_drawn_and_on_its_own_side_of_the_basic_size():
    chance = random.Random(1)
    for _ in range(500):
        lows = [chance.choice((0, -1, 1, chance.randint(-500, 500))) for _ in range(chance.randint(1, 4))]
        zones = [(Decimal(low), Decimal(low + chance.choice((1, 2, chance.randint(1, 400)))), "█") for low in lows]
        width = chance.randint(10, 90)
        for (low, high, _), band in zip(zones, bands(zones, width), strict=True):
            left, right = re.split("[│┼]", band)
            assert ("█" in left, "█" in right) == (low < 0, high > 0)
            assert len(band) <= width
