"""The Trends screen and its guided studies, by keys and by the data button."""

import pytest

from pilots import bench_app, connected, enter, fill_in, rig_source, screen_text, shows, state, until
from threadgauge.local.settings import Settings
from threadgauge_db import LogUnavailable
from threadgauge_simulators import Part, Rig, Simulator


@pytest.fixture
def history(cli, tmp_path):
    """A tap that wears, and then 30 bolts of which the last lies far from the others."""
    taps = [f"[red]T1,M14 ISO2,{12.782 - 0.002 * n:.3f},2020-0{n + 1}-01" for n in range(5)]
    bolts = [f"{n},M10-6g,{8.92 + 0.002 * (n % 3) + 0.05 * (n == 29):.3f},2021-01-01" for n in range(30)]
    path = tmp_path / "history.csv"
    path.write_text("\n".join(["part,designation,PD,date", *taps, *bolts]))
    assert cli("import", path).status == 0


async def trends(pilot, *keys):
    await pilot.press("f5")
    await until(pilot, lambda: "Capability" in screen_text(pilot) and "Reading the log" not in screen_text(pilot))
    await pilot.press(*keys)


async def test_it_opens_on_the_latest_thread_and_shows_each_view(history):
    async with bench_app() as pilot:
        await trends(pilot)
        await shows(pilot, "bolt M10x1.5-6g: 30 values, limits 8.862 to 8.994 mm", "Histogram, mm", "min", "max")
        await shows(pilot, "Ppk", "IMPORTED: 30 of 30", "The sample is small")
        await pilot.press("right")
        await shows(pilot, "Moving range, mm", "UCL", "Not stable", "Individuals: above the control", "X")
        await pilot.click("#xbar")
        await shows(pilot, "X-bar, mm", "of 6 points")
        await pilot.press("4")
        await shows(pilot, "tap M14x2-ISO2, part [red]T1", "shrinking", "min 12.7520", "2020-05-01")
        await pilot.press("ctrl+t")
        await shows(pilot, "min 0.502047")  # 12.752 / 25.4


async def test_the_filter_chooses_and_an_empty_screen_says_what_to_do(history):
    async with bench_app(Settings(operator="QC1", theme="light"), (160, 48)) as pilot:
        await trends(pilot, "f")
        await fill_in(pilot, since="yesterday")
        await shows(pilot, "is not a date")
        await fill_in(pilot, since="", designation="M14 ISO2")
        await shows(pilot, "tap M14x2-ISO2", "5 values", "Histogram, mm", "95 % interval")
        await pilot.press("3")
        await shows(pilot, "needs at least 10 values")
        await pilot.press("f")
        await fill_in(pilot, supplier="[b]nobody")
        await shows(pilot, "Supplier [b]nobody", "Measure parts on the bench (F2)")
        await pilot.press("5")
        await shows(pilot, "G starts a gauge R&R study")


async def test_gauge_rr_with_nothing_but_the_data_button(cli):
    with Simulator("mux-mw", Rig(wire=0.895, noise=0)) as rig:
        async with bench_app(Settings(operator="QC1", instruments=(rig_source(rig),))) as pilot:
            await connected(pilot)
            await trends(pilot, "g")
            await fill_in(pilot, designation="M10-6g", wire="0.895", appraisers="[b]A, B", parts="2", trials="2")
            await shows(pilot, "0 of 8", "[b]A, trial 1: part", "Measure over three 0.895 mm wires")
            for number, turn in enumerate(state(pilot).sitting.turns):
                await shows(pilot, f"{turn.appraiser}, trial {turn.trial}: part {turn.part}.")
                rig.place(Part({"1": 8.90, "2": 8.96}[turn.part] + 0.001 * number, 9.9, 8.1, 1.5))
                rig.press()
                await until(pilot, lambda: len(state(pilot).kept) != number)  # noqa: B023
            await shows(pilot, "record 1", "% of the tolerance", "SIMULATED: 8 of 8")
            await pilot.press("escape")
            await shows(pilot, "Gauge studies", "(simulated)", "Repeatability (EV)")
    readings = cli("study", "show", 1, "--json").json["readings"]
    for number, reading in enumerate(readings):
        true = {"1": 8.90, "2": 8.96}[reading["part"]] + 0.001 * number
        assert reading["value"] == pytest.approx(true, abs=0.0006)
        assert reading["measurements"]["over_wires"][0]["raw"]
    assert "No inspection matches" in cli("log", "list").out


async def test_a_typed_type1_study_is_dropped_only_on_purpose(cli, monkeypatch):
    async with bench_app() as pilot:
        await trends(pilot, "t")
        await fill_in(pilot, designation="M10-6g", reference="8.930")
        await shows(pilot, "0 of 50")
        await enter(pilot, "10.32")
        await pilot.press("escape", "y")
        await shows(pilot, "1 Capability")
        await pilot.press("t")
        await fill_in(pilot, designation="M10-6g", by="direct", reference="8.930", readings="3")
        await shows(pilot, "0 of 3")
        await enter(pilot, "8,935")
        await pilot.press("ctrl+z")
        await shows(pilot, "taken back", "0 of 3")
        await enter(pilot, "8,929")
        await enter(pilot, "0")
        await shows(pilot, "HELD", "Are the anvils closed?")
        await enter(pilot, "8.930")
        await shows(pilot, "2 of 3")
        for key, question in (("escape", "Leave and drop them?"), ("ctrl+q", "Quit, and go on with them")):
            await pilot.press("f2", key)
            await shows(pilot, question)
            await pilot.press("n")
            await shows(pilot, "Reading")

        def full(entry):
            raise LogUnavailable("The disk is full.")

        with monkeypatch.context() as patch:
            patch.setattr(pilot.app.context.log, "append", full)
            await enter(pilot, "8.931")
            await shows(pilot, "NOT SAVED", "The disk is full.")
        assert state(pilot).unsaved
        await enter(pilot)
        await shows(pilot, "Capable: Cg 4.40 and Cgk 4.40")  # 0.2 × 0.132 / (6 × 0.001)
    assert cli("study", "list", "--json").json["values"] == [8.929, 8.93, 8.931]
