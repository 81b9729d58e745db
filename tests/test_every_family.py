"""Each family from its plan to its report: simulated instruments, the bench, a lot and the log's recomputation."""

import re

import pytest

from pilots import bench_app, connected, measure, start
from threadgauge.bench.demo import Demo

LOTS = {
    "M6x1 D5": "--flutes 3",
    "1/4-20 H11": "--flutes 4",
    "M10 6H+0.1 tap": "--flutes 4",
    "M6x1 G7 forming tap": "--flutes 5",
    "M8 STI H2": "--flutes 3",
    "EG M8": "--require pitch",
    "1/4-20 UNC-2B STI": "--require pitch",
    "1-5 ACME-2G bolt": "",
    "1-5 STUB ACME-2G nut": "--require pitch",
    "1/2-14 NPT bolt": "--at 0.3 --require pitch",
    "R1/2": "--at 6 --require pitch",
    "Rc1": "--at 5 --require pitch",
    "Rp1": "--require pitch",
    "MJ6x1-4h6h": "",
    "1.40 UNM bolt": "--require pitch",
    "Pg13.5 bolt": "",
    "2 BA normal bolt": "",
    "3/4-14 WHIT medium bolt": "",
    "SPECIAL 20x2 55° bolt": "--limit pitch=18.55..18.72",
    "M10-6g": "--coating 8..12um",
    "M10-6g GO setting plug": "",
    "M10-6g NO-GO ring wear check plug": "--require pitch",
    "1-8 UNC-2A NO-GO setting plug": "--require pitch",
}
ON_THE_BENCH = ("M6x1 G7 forming tap", "EG M8", "1-5 ACME-2G bolt", "Rc1", "R1/2", "M10-6g", "M10-6g GO setting plug")


async def test_a_good_part_passes_and_a_bad_one_fails_on_the_bench(cli, tmp_path):
    with Demo(tmp_path / "demo") as demo:
        log = ("--db", demo.log_path)
        for number, designation in enumerate(ON_THE_BENCH):
            more = LOTS[designation]
            lot = ("--designation", designation, "--supplier", "Acme", "--quantity", "2", *more.split())
            opened = cli("lot", "open", f"L{number}", *lot, *log)
            assert opened.status == 0, opened.err
        async with bench_app(demo=demo) as pilot:
            await connected(pilot)
            for number, designation in enumerate(ON_THE_BENCH):
                await start(pilot, f"L{number}")
                verdicts = [await measure(pilot, demo, within) for within in (0.5, -0.4)]
                assert verdicts == ["pass", "fail"], designation
    verified = cli("log", "verify", "--recompute", *log)
    assert verified.status == 0, verified.out
    for number, designation in enumerate(ON_THE_BENCH):
        report = tmp_path / f"{number}.html"
        assert cli("report", "--lot", f"L{number}", "--output", report, *log).status == 0
        assert cli("limits", designation, *_of_the_part(designation), "--json").json["designation"] in report.read_text(
            "utf-8"
        )


def _of_the_part(designation):
    return LOTS[designation].split() if LOTS[designation].startswith(("--limit", "--coating")) else []


@pytest.mark.parametrize("designation", LOTS)
def test_the_reading_that_wires_expects_passes(cli, designation):
    options = LOTS[designation].replace("--require pitch", "").split()
    if "--flutes" in options:
        options = ["--flutes", "4"]
    advice = cli("wires", designation, *options, "--json").json
    way = "over_wires" if advice["over_wires"]["min"] else "centres"
    middle = f"{(advice[way]['min'] + advice[way]['max']) / 2:.6f}"
    reading = (f"--{way.replace('_', '-')}", middle, "--wire", advice["wire"])
    assert cli("check", designation, *options, *reading, "--json").json["verdict"] == "pass"


@pytest.mark.parametrize(
    ("part", "middle"),
    [
        (("R1/2", "--at", "0"), 19.793 - 8.2 / 16),
        (("SPECIAL 20x2 55° bolt", "--limit", "pitch=18.55..18.72"), 18.635),
    ],
)
def test_simulate_takes_a_taper_s_distance_and_a_drawing_s_limits(cli, part, middle):
    said = cli("simulate", *part, "--count", "9", "--every", "0.001", "--tcp-port", "0").out
    sizes = [float(size) for size in re.findall(r"true pitch diameter ([\d.]+)", said)]
    assert sum(sizes) / 9 == pytest.approx(middle, abs=0.08)
