import subprocess
import sys

from threadgauge.cli.jobs import JOBS


def test_every_command_has_its_line_under_its_job(cli):
    shown = " ".join(cli("--help").out.replace("│", " ").split())
    place = 0
    for job, commands in JOBS.items():
        for words in [job, *(f"{name} {line}" for name, (_, line) in commands.items())]:
            place = shown.index(words, place)


def test_the_list_loads_no_command():
    code = "import sys; from threadgauge.cli.main import run; run(['--help']); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.split()
    assert not {b"threadgauge.cli.check", b"threadgauge.cli.limits", b"numpy", b"sqlalchemy", b"textual"} & set(loaded)


def test_a_mistyped_command_is_refused_with_the_nearest(cli):
    answer = cli("chek", "M10-6g")
    assert answer.status == 2
    assert "'chek' is not a command. Did you mean check?" in answer.err
