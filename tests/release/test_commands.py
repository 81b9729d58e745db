"""Every command line that the release parsed is still parsed. `test_answers.py` pins what the commands then do.

In data/commands.json a flag takes `values` words, or any number if `several`, and may come again if it `repeats`.
A positional argument whose name starts with dashes may also be given as a flag. The release has no negative flags.
"""

import subprocess
import sys
from importlib.metadata import entry_points

import cyclopts
import pytest

from release.support import load, run

COMMANDS = load("commands.json")
each_command = pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command or "bench")


@pytest.fixture
def parse(monkeypatch):
    """Take a command line from the entry point through the parser, and stop short of running it."""

    def parse_only(app, tokens=None, **_):
        app.parse_args(tokens, exit_on_error=False, print_error=False)
        print("parsed")
        return 0

    def call(command, *words):
        status, out, err = run([*command.split(), *words])
        assert (status, out) == (0, "parsed\n"), err

    monkeypatch.setattr(cyclopts.App, "__call__", parse_only)
    call("sample", "--lot-size", "1")  # harmless, should it run after all
    return call


def values(argument):
    value = argument["choices"][0] if "choices" in argument else "0.5" if "fraction" in argument else "1"
    return [value] * (3 if "several" in argument else argument.get("values", 0))


def positional(command):
    return [word for argument in COMMANDS[command]["positional"] for word in values(argument)]


def flags(command, wanted=lambda flag: True):
    words = []
    for name, flag in COMMANDS[command]["flags"].items():
        if wanted(flag):
            words += [name, *values(flag)] * (2 if "repeats" in flag else 1)
    return words


def required(flag):
    return "required" in flag


@each_command
def test_nothing_more_is_required(command, parse):
    needed = [word for argument in COMMANDS[command]["positional"] if required(argument) for word in values(argument)]
    parse(command, *needed, *flags(command, required))


@each_command
def test_every_argument_takes_as_many_values_as_often(command, parse):
    parse(command, *positional(command), *flags(command))


@each_command
def test_the_other_spellings(command, parse):
    """Positional arguments by name, `--flag=value`, and underscores for hyphens."""
    words = []
    for argument in COMMANDS[command]["positional"]:
        words += [argument["name"], *values(argument)] if argument["name"].startswith("--") else values(argument)
    for name, flag in COMMANDS[command]["flags"].items():
        spelled = "--" + name[2:].replace("-", "_")
        words += [f"{spelled}={values(flag)[0]}"] if flag.get("values") == 1 else [spelled, *values(flag)]
    parse(command, *words)


@each_command
def test_every_choice(command, parse):
    choices = {name: flag["choices"] for name, flag in COMMANDS[command]["flags"].items() if "choices" in flag}
    needed = flags(command, lambda flag: required(flag) and "choices" not in flag)
    for turn in range(1, max(map(len, choices.values()), default=0)):
        chosen = [word for name, among in choices.items() for word in (name, among[turn % len(among)])]
        parse(command, *positional(command), *needed, *chosen)


@pytest.mark.parametrize("words", [["--db", "other.db"], ["--db=other.db"]])
def test_the_log_may_be_named_before_the_command(words, parse):
    parse("", *words, "log", "list")


@pytest.mark.parametrize("words", [["--no-such-flag"], ["--major", "1", "2"], ["--go", "perhaps"], ["--master", "1"]])
def test_bad_usage_exits_with_2(words):
    assert run(["check", "M10-6g", *words])[0] == 2


def test_help_lists_every_command():
    status, out, _ = run(["--help"])
    assert status == 0
    names = {command.split()[0] for command in COMMANDS if command} | {"--version", "--install-completion"}
    assert names <= set(out.split())
    assert run(["lot", "show", "-h"])[0] == 0


def test_both_ways_to_start_it():
    (script,) = entry_points(group="console_scripts", name="threadgauge")
    assert script.value == "threadgauge.cli.main:main"
    done = subprocess.run([sys.executable, "-m", "threadgauge", "--version"], capture_output=True, text=True)
    assert (done.returncode, done.stdout.split()[0]) == (0, "threadgauge")
