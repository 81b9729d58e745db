"""Measure every speed and memory target, each beside its baseline in the same run.

    uv run python benchmarks/run.py            # logs of 10,000, 100,000 and a million records; needs 8 GB of disk
    uv run python benchmarks/run.py --quick    # a tenth of each size: checks the script, not the targets

It prints the table of docs/performance.md. Peak memory needs Linux or macOS.
"""

import argparse
import compileall
import os
import platform
import tempfile
from pathlib import Path

import baselines
import growth
import painting
import server
import workloads

import threadgauge
import threadgauge_db
import threadgauge_drivers


def row(what: str, measured: str, baseline: str, figure: float, target: float, unit: str, at_most: bool = True) -> None:
    holds = figure <= target if at_most else figure >= target
    wanted = f"{'≤' if at_most else '≥'} {target:,g}{unit}"
    print(
        f"| {what} | {measured} | {baseline} | **{figure:.3g}{unit}** | {wanted} | {'met' if holds else 'MISSED'} |",
        flush=True,
    )


def start_up() -> None:
    own, scipy = workloads.start_up()
    row("`limits M10-6g`", f"{own:.3f} s", f"`import scipy.optimize`: {scipy:.3f} s", own / scipy, 0.5, "×")


def conversion(count: int) -> None:
    own, loop, difference = workloads.conversion(count)
    row(
        f"Convert {count:,} readings",
        f"{own * 1e6:.3f} µs each",
        f"`brentq`: {loop * 1e6:.1f} µs",
        loop / own,
        50,
        "× faster",
        False,
    )
    row("The same, largest difference", "", "`brentq`", difference, 1e-9, " mm")


def logs(folder: Path, small: int, medium: int, large: int) -> None:
    paths = {size: folder / f"{size}.db" for size in (small, medium, large)}
    runs = {size: workloads.import_rows(path, size) for size, path in paths.items()}
    grows("`import`", runs[medium], runs[large], medium, large, 500)
    history = workloads.history(medium)
    own, bare = workloads.alternating(
        lambda: workloads.import_history(fresh(folder), history).seconds,
        lambda: baselines.add_all_of(fresh(folder), history),
        rounds=5,
    )
    name = f"`import`, {medium:,} rows with dates, suppliers and instruments"
    row(name, f"{own:.1f} s", f"`add_all` of the same rows: {bare:.1f} s", own / bare, 1, "×")
    for name, places in (("readings to 0.001 mm", 3), ("no reading repeated", 7)):
        own, bare = workloads.alternating(
            lambda places=places: workloads.import_rows(fresh(folder), medium, places).seconds,
            lambda: baselines.add_all(fresh(folder), medium),
            rounds=5,
        )
        row(f"`import`, {medium:,} rows, {name}", f"{own:.1f} s", f"`add_all`: {bare:.1f} s", own / bare, 1, "×")

    for name, arguments in (
        ("`log verify`", ("log", "verify")),
        ("CSV `export`", ("export", "--output", folder / "all.csv")),
    ):
        first, second = (workloads.command(*arguments, "--db", paths[size]) for size in (medium, large))
        grows(name, first, second, medium, large, 300)

    for path in (paths[small], paths[large]):
        workloads.add_lot(path)
    own, commit = workloads.latency(paths[large], baselines.one_commit(folder / "single.db"))
    row(
        f"Last byte to committed verdict, {large:,} records",
        f"{own * 1000:.2f} ms",
        f"one-row commit: {commit * 1000:.2f} ms",
        own / commit,
        5,
        "×",
    )
    own, bare = painting.percentiles(paths[large], baselines.one_commit(folder / "painted.db"))
    measured, baseline = f"{own * 1000:.1f} ms", f"commit and repaint: {bare * 1000:.1f} ms"
    row("Data button to painted verdict, 99th percentile", measured, baseline, own / bare, 3, "×")
    for name, work in (
        ("Open History", workloads.open_history),
        ("Open a lot", workloads.open_lot),
        ("Lot report", workloads.lot_report),
    ):
        few, many = workloads.alternating(lambda work=work: work(paths[small]), lambda work=work: work(paths[large]))
        row(
            f"{name}, {large:,} records",
            f"{many * 1000:.0f} ms",
            f"{small:,} records: {few * 1000:.0f} ms",
            many / few,
            1.5,
            "×",
        )


def same_answers(folder: Path, large: int) -> None:
    small = growth.ASKED * growth.LOT
    paths = {size: folder / f"dated-{size}.db" for size in (small, large)}
    for size, path in paths.items():
        growth.make_log(path, size)
    size = paths[large].stat().st_size
    row("Bytes a record", f"{size / 1e6:.0f} MB", f"{large:,} inspections", round(size / large), 1200, " B")
    for name, question in growth.QUESTIONS.items():
        few, many = growth.ask(question, paths[small], paths[large])
        measured, baseline = f"{many * 1000:.0f} ms", f"{small:,} records: {few * 1000:.0f} ms"
        row(f"{name}, {large:,} records", measured, baseline, many / few, 1.15, "×")


def eight_benches() -> None:
    own, bare = workloads.alternating(server.verdicts_a_second, server.commits_a_second, rounds=3)
    measured, baseline = f"{own:.0f} verdicts a second", f"one-row commits: {bare:.0f} a second"
    row("Eight benches on PostgreSQL", measured, baseline, own / bare, 0.2, "×", False)


def fresh(folder: Path) -> Path:
    for file in folder.glob("fresh.*"):
        file.unlink()
    return folder / "fresh.db"


def grows(name: str, first: workloads.Run, second: workloads.Run, medium: int, large: int, megabytes: int) -> None:
    row(
        f"{name}, {large:,}: time",
        f"{second.seconds:.1f} s",
        f"{medium:,}: {first.seconds:.1f} s",
        second.seconds / first.seconds,
        12,
        "×",
    )
    row(f"{name}, {large:,}: memory", "", f"{medium:,}: {first.megabytes:.0f} MB", second.megabytes, megabytes, " MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--quick", action="store_true")
    large = 100_000 if parser.parse_args().quick else 1_000_000
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| What | Measured | Baseline | Figure | Target | |\n|---|---|---|---|---|---|")
    for package in (
        threadgauge,
        threadgauge_db,
        threadgauge_drivers,
    ):  # as an installation does, and a checkout may not
        compileall.compile_dir(package.__path__[0], quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        os.environ["THREADGAUGE_SETTINGS"] = str(Path(folder, "settings.toml"))
        start_up()
        logs(Path(folder), large // 100, large // 10, large)
        same_answers(Path(folder), large)
        eight_benches()
        conversion(large)


if __name__ == "__main__":
    main()
