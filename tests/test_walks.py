"""The three users' first tasks, from start to end, as the README describes them."""

import asyncio
import re
import subprocess
import sys
from datetime import timedelta

from pypdf import PdfReader

from pilots import bench_app, connected, enter, fill_in, measure, shows, state, until
from threadgauge.bench.demo import Demo
from threadgauge.local.clock import today
from threadgauge.local.settings import load_settings
from threadgauge.tui.setup_texts import TOOLS


def pdf_text(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


async def test_an_inspector_connects_a_micrometer_and_has_a_first_verdict(cli):
    command = [sys.executable, "-m", "threadgauge", "simulate", "--tcp-port", "0"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as simulator:
        try:
            port = next(line.split()[1] for line in simulator.stdout if line.startswith("Port:"))
            async with bench_app() as pilot:
                await pilot.press("f9", "n")
                await shows(pilot, "its port")
                await enter(pilot, port)
                await shows(pilot, "Listening")
                print(file=simulator.stdin, flush=True)
                await shows(pilot, "mux-mw")
                await pilot.press("enter")
                await fill_in(pilot, tool_0=TOOLS["rig"])
                await shows(pilot, "Saved")
                await connected(pilot)
                await pilot.press("f2", *"M10-6g", "enter")
                await shows(pilot, "three 0.895 mm wires")
                print(file=simulator.stdin, flush=True)
                await shows(pilot, "bolt M10x1.5-6g · record 1 · simulated")
        finally:
            simulator.kill()
    assert cli("log", "list", "--json").json["simulated"]
    assert load_settings().instruments[0].driver == "mux-mw"


async def test_goods_in_takes_bolts_and_taps_to_their_reports(cli, tmp_path):
    async def open_lot(**delivery):
        await pilot.press("f3")
        await shows(pilot, "New lot")
        await pilot.press("n")
        await fill_in(pilot, **delivery)
        await shows(pilot, "Enter goes to the bench")
        await pilot.press("enter")
        await shows(pilot, f"Lot {delivery['lot']}: 0 of")

    async def close_lot():
        await pilot.press("ctrl+l")
        await fill_in(pilot, reason="")
        await fill_in(pilot, output=str(tmp_path / "report.pdf"))
        await shows(pilot, "Written to")
        await pilot.press("escape")
        return pdf_text(tmp_path / "report.pdf")

    with Demo(tmp_path / "demo") as demo:
        async with bench_app(demo=demo) as pilot:
            await connected(pilot)
            await open_lot(lot="B", supplier="Acme", quantity="25", designation="M12-6az", stage="before", aql="2.5")
            assert [await measure(pilot, demo, within) for within in (0.5, -0.2)] == ["pass", "fail"]
            await shows(pilot, "2 of 5, 1 nonconforming", "can no longer be")
            await pilot.press("ctrl+r")
            await fill_in(pilot, reason="a wire had slipped")
            await shows(pilot, "Ready for part 2 again")
            assert await measure(pilot, demo, 0.4) == "pass"
            await shows(pilot, "2 of 5, 0 nonconforming")

            demo.press(state(pilot))
            await until(pilot, lambda: state(pilot).part.taken)
            major = state(pilot).part.taken[0].reading.value
            demo.mux.unplug()
            await shows(pilot, "OFFLINE")
            await asyncio.to_thread(demo.mux.replug)
            await connected(pilot)
            assert await measure(pilot, demo, 0.6) == "pass"
            assert state(pilot).last.evaluation.measurements.major[0].value == major
            assert [await measure(pilot, demo, within) for within in (0.3, 0.7)] == ["pass", "pass"]
            await shows(pilot, "5 of 5, 0 nonconforming", "can be accepted")
            report = await close_lot()
            assert all(text in report for text in ("ACCEPTED", "M12x1.75-6az", "a wire had slipped", "FAIL"))

            await open_lot(lot="T", supplier="Tool & Co", quantity="3", designation="M6 ISO 2", flutes="3")
            await shows(pilot, "V-anvil")
            assert [await measure(pilot, demo, within) for within in (0.5, 1.6)] == ["pass", "fail"]
            report = await close_lot()
            assert all(text in report for text in ("REJECTED", "Tool & Co", "V-anvil", "Oversize tap"))
    lots = cli("lot", "list", "--db", demo.log_path, "--json").lines
    assert [(lot["name"], lot["closing"]["disposition"]) for lot in lots] == [("T", "reject"), ("B", "accept")]


async def test_a_bolt_with_a_collar_goes_from_its_bytes_to_the_verdict_on_screen_and_its_lot_report(cli, tmp_path):
    with Demo(tmp_path / "demo") as demo:
        async with bench_app(demo=demo) as pilot:
            await connected(pilot)
            await pilot.press("f3", "n")
            await fill_in(pilot, lot="C", supplier="Acme", quantity="2", designation="M10-6g", limit="collar=23±0.1")
            await shows(pilot, "Enter goes to the bench")
            await pilot.press("enter")
            assert await measure(pilot, demo, 0.5) == "pass"
            await shows(pilot, "PASS  bolt M10x1.5-6g · part 1", "collar", "22.9", "23.1")

            for count in (1, 2):
                await pilot.press("enter")  # the foot switch
                await until(pilot, lambda: len(state(pilot).part.taken) == count)  # noqa: B023
            await shows(pilot, "Measure the collar. Expect 22.9 to 23.1 mm")
            demo.caliper.gauges[1].noise = 0
            demo.caliper.gauges[1].measure(23.17)
            demo.caliper.press()
            await shows(pilot, "FAIL  bolt M10x1.5-6g · part 2", "23.17", "2 of 2, 1 nonconforming")

            await pilot.press("ctrl+l")
            await fill_in(pilot, reason="")
            await fill_in(pilot, output=str(tmp_path / "report.pdf"))
            await shows(pilot, "Written to")
            await pilot.press("escape", "f5")
            await shows(pilot, "2 values")
            await pilot.press("f")
            await fill_in(pilot, characteristic="collar")
            await shows(pilot, "2 values, limits 22.9 to 23.1 mm")
    report = pdf_text(tmp_path / "report.pdf")
    assert all(text in report for text in ("REJECTED", "ollar", "23.17"))
    (collar,) = cli("log", "list", "--db", demo.log_path, "--json").lines[1]["measurements"]["values"]["collar"]
    assert ("23.17" in collar["raw"], collar["equipment"]) == (True, "CAL-1")
    assert cli("log", "verify", "--recompute", "--db", demo.log_path).status == 0


def test_a_quality_manager_answers_an_auditor(cli, home):
    last_month = today().replace(day=1) - timedelta(days=9)
    rows = [("A", "8.900", "MIC-1", last_month), ("B", "8.850", "MIC-1", last_month), ("C", "8.910", "MIC-2", today())]
    lines = "".join(f"{part},M10-6g,{value},{instrument},{day},Acme,L{part}\n" for part, value, instrument, day in rows)
    (home / "old.csv").write_text(f"part,designation,pitch_diameter,instrument,measured_at,supplier,lot\n{lines}")
    cli("equipment", "add", "MIC-1", "--due", "2099-01-01")
    cli("import", home / "old.csv")

    month = f"{last_month:%Y-%m}"
    assert cli("report", "--since", month, "--until", month, "--verify", "--output", home / "audit.pdf").status == 0
    report = pdf_text(home / "audit.pdf")
    assert "MIC-1" in report
    assert "MIC-2" not in report
    head = re.search(r"Log head ([0-9a-f]{64})", report)[1]
    assert cli("log", "verify", "--head", head).status == 0
    assert cli("log", "verify", "--head", head[::-1]).status == 1
    assert [part["part"] for part in cli("equipment", "recall", "MIC-1", "--all", "--json").json["parts"]] == ["A"]


def test_the_unattended_demo_leaves_its_log_and_reports_and_spares_a_real_log(cli, home):
    outcome = cli("demo", "--auto", "--output", home / "demo")
    assert str(home / "demo" / "demo.db") in outcome.out
    found = cli("log", "list", "--db", home / "demo" / "demo.db", "--json").lines
    from_bytes = {(r["kind"], r["verdict"]) for r in found if r["lot"].startswith(f"{today():%y%m%d}")}
    assert from_bytes == {(k, v) for k in ("bolt", "tap") for v in ("pass", "fail")}
    assert all(
        text in pdf_text(home / "demo" / "audit.pdf")
        for text in ("SIMULATED", "Demo Turning", "TM-2", "EQUIPMENT FAILED")
    )
    accepted, rejected = map(pdf_text, sorted((home / "demo").glob("lot-*.pdf")))
    assert ("ACCEPTED" in accepted, "REJECTED" in rejected, "imulated" in accepted) == (True, True, True)
    assert not (home / "default.db").exists()

    cli("check", "M10-6g", "--major", "9.9", "--db", home / "demo.db")
    assert "real log" in cli("demo", "--auto", "--output", home).err
    assert cli("log", "verify", "--db", home / "demo.db", "--json").json["records"] == 1
