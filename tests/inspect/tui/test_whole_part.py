"""A whole bolt at the real screen, and what the screen shows of it at each size."""

import subprocess
import sys

import pytest
from pypdf import PdfReader

from pilots import bench_app, burst, connected, enter, fill_in, screen_text, shows, start, state, until
from threadgauge.bench.machine.events import Typed
from threadgauge.bench.recording import sitting_of
from threadgauge.inspection.job import job_for_plan
from threadgauge.inspection.planning import make_plan
from threadgauge.local.settings import Settings
from threadgauge.local.sources import Channel, Source, Tool
from threadgauge.options import Options, parsed
from threadgauge.tui.lines import Lines
from threadgauge.tui.sketches import sketch_for

BOLT = "ISO 4017 M10x40 8.8"


@pytest.mark.parametrize("order", ["part", "characteristic"])
async def test_a_delivery_goes_from_its_text_to_its_report_with_a_rig_and_one_caliper(cli, tmp_path, order):
    words = f"--tool rig --tool caliper --tcp-port 0 --seed 3 --quantity 2 --order {order}".split()
    command = [sys.executable, "-m", "threadgauge", "simulate", BOLT, *words]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as simulator:
        try:
            port = next(line.split()[1] for line in simulator.stdout if line.startswith("Port:"))
            channels = Channel(Tool.RIG, 1), Channel(Tool.CALIPER, 2)
            source = Source("mux", port, "mux-mw", channels, simulated=True, options={"quiet": 0})
            async with bench_app(Settings(instruments=(source,))) as pilot:
                await connected(pilot)
                await pilot.press("f3", "n")
                await fill_in(pilot, designation=BOLT, supplier="Acme", quantity="2")
                await shows(pilot, "Enter goes to the bench")
                await pilot.press("enter")
                await shows(pilot, "Measure the major diameter")
                if order == "characteristic":
                    await pilot.press("ctrl+w")
                    await shows(pilot, "Major diameter through the whole sample")
                    burst(pilot, "4711\n")
                    await shows(pilot, "4711 was not used")
                    await pilot.press("enter")
                    await shows(pilot, "MAJOR DIAMETER ONLY, 2 to go")
                for _ in range(12):
                    before = state(pilot)
                    if before.step.tools:
                        print(file=simulator.stdin, flush=True)
                    else:
                        await shows(pilot, "Does the marking show 8.8 and the maker's mark?")
                        burst(pilot, "y\n")
                    await until(pilot, lambda: state(pilot).previous != before.previous and state(pilot).step)  # noqa: B023
                    if state(pilot).verdict and state(pilot).verdict.standing != "pass":
                        await shows(pilot, "OK SO FAR", "is incomplete")
                await shows(pilot, "PASS  bolt M10x1.5-6g of ISO 4017 M10x40 · part 2", "can be accepted")
                await pilot.press("ctrl+l")
                await fill_in(pilot, reason="")
                await fill_in(pilot, output=str(tmp_path / "report.pdf"))
                await shows(pilot, "Written to")
        finally:
            simulator.kill()
    report = " ".join(page.extract_text() for page in PdfReader(tmp_path / "report.pdf").pages).lower()
    assert all(text in report for text in ("accepted", "iso 4017", "across flats", "head height", "marking"))
    assert len(cli("log", "list", "--json").lines) == (2 if order == "part" else 12)
    assert cli("log", "verify", "--recompute").status == 0


def style_of(pilot, text):
    """Of the first piece of the screen that holds this."""
    strips = pilot.app.screen._compositor.render_strips()
    return next(piece.style for strip in strips for piece in strip if text in piece.text)


def nothing_is_cut(pilot):
    assert pilot.app.screen.query_one("#message").size.height >= 2
    for lines in pilot.app.screen.query(Lines):
        width, height = lines.size
        if width:
            assert pilot.app.screen.region.contains_region(lines.region), lines
            assert len(lines.lines(width)) <= height, lines
            assert all(len(line.plain.rstrip()) <= width for line in lines.lines(width)), lines


async def test_the_bench_shows_all_of_a_large_part_at_every_size(cli):
    also = ("--also", "across_corners shank_diameter shank_length grip_length")
    cli("lot", "open", "L", "--designation", "ISO 4014 M10x60 8.8", "--supplier", "A", "--quantity", 200, *also)
    values = {"major": "9.85", "over_wires": "10.31", "length": "60.9", "across_flats": "15.9", "head_height": "6.4"}
    values |= {"across_corners": "18.2", "shank_diameter": "9.9", "shank_length": "28", "grip_length": "33"}
    name = "SN 2026-12/4711-0815/000000123"
    async with bench_app(size=(160, 48)) as pilot:
        await start(pilot, "L")
        await shows(pilot, "Across the crests")
        await pilot.click("#part")
        await enter(pilot, name)
        while not state(pilot).sealed:
            pilot.app.runner.send(Typed(values.get(state(pilot).step.source, "y")))
        await shows(pilot, "Length, mm: the last 1", "max 60.600", "X··", "1 of 13, X 1 (at most 0)", "length 60.9")
        assert style_of(pilot, "▶").color != style_of(pilot, "├").color  # the first bar is the FAIL's
        for size in ((80, 24), (97, 30), (130, 24), (80, 48), (130, 36), (80, 36), (100, 43)):
            await pilot.resize_terminal(*size)
            await shows(pilot, "grip length", "Help")
            await pilot.pause()
            await pilot.pause()
            nothing_is_cut(pilot)
            if size[0] < 130:
                text = " ".join(screen_text(pilot).split())
                assert f"of ISO 4014 M10x60 · part {name} · record 3" in text
                assert (text.count("PASS"), "Too large" in text) == (9, True)


async def test_a_products_other_characteristics_are_one_key_away():
    async with bench_app() as pilot:
        await start(pilot, BOLT)
        await pilot.press("ctrl+e")
        await shows(pilot, "Measure also", "Across corners")
        await pilot.press("enter")
        await shows(pilot, f"Thread  {BOLT}", "Measure across corners", "17.77")
        await pilot.press("escape")
        await shows(pilot, "Measure the major")


@pytest.mark.parametrize(
    ("texts", "words"),
    [
        ({"designation": "ISO 4032 M10"}, ("inside jaws", "spanner", "face to face", "GO plug", "NO-GO plug")),
        ({"designation": "ISO 10642 M8x30", "also": "go"}, ("third opposite", "overall", "its widest", "GO ring")),
        ({"designation": "DIN 371 M6 ISO2", "flutes": "3", "also": "shank_diameter square"}, ("No wire", "square")),
    ],
)
def test_each_step_of_a_product_has_its_sketch(texts, words):
    plan = make_plan(parsed(Options, texts), Settings())
    sitting = sitting_of(job_for_plan(plan, Options(), Settings()), "")
    sketches = [sketch_for(sitting, step) for step in sitting.steps if step.source != "marking"]
    assert all(sketches)
    assert all(word in "".join(sketches) for word in words)


async def test_what_finds_no_room_is_counted_or_a_key_away(cli):
    positions = ("--positions", "A B C D E F G H I J K L M N O P Q R S T", "--require", "pitch", "--by", "direct")
    cli("plan", "save", "B", "M10-6g", *positions)
    async with bench_app() as pilot:
        await start(pilot, "B")
        for number in range(20):
            pilot.app.runner.send(Typed("8.850" if number > 11 else "8.900"))
        await shows(pilot, "And 15 more: 3 FAIL, 12 PASS.", "Pitch diameter (M)", "PgDn")
        for _ in range(20):
            if "Covers" not in screen_text(pilot):
                await pilot.press("pagedown")
        await shows(pilot, "Covers pitch diameter")
