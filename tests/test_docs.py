"""The manual's examples run as printed, and every command explains itself."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

from threadgauge.cli.jobs import JOBS
from threadgauge.cli.main import build

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
by_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def with_blocks(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


@with_blocks("console")
def test_commands_print_what_the_page_shows(page, cli, home, monkeypatch):
    monkeypatch.chdir(home)
    for block in blocks(page, "console"):
        for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            command, _, shown = example.partition("\n")
            outcome = cli(*shlex.split(command)[1:])
            printed = outcome.out + outcome.err
            assert outcome.status != 2 or "Error" in shown, printed
            pattern = ".*".join(re.escape(piece.strip("\n")) for piece in shown.split("..."))
            assert re.fullmatch(pattern, printed.strip("\n"), re.DOTALL), f"{command} printed:\n{printed}"


@with_blocks("python")
def test_python_examples(page, home, monkeypatch):
    monkeypatch.chdir(home)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "python")), {}, page.name, None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert (outcome.failed, outcome.attempted > 0) == (0, True)


def test_the_example_plan_can_be_imported(cli, home):
    (text,) = blocks(ROOT / "docs" / "incoming-goods.md", "toml")
    (home / "plan.toml").write_text(text, encoding="utf-8")
    assert "10.450 to 10.863 mm (custom)" in cli("plan", "import", home / "plan.toml").out


@by_page
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text(encoding="utf-8")):
        file, _, anchor = target.partition("#")
        path = page.parent / file if file else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-").replace("'", "") for heading in headings], target


@pytest.mark.parametrize("name", [name for commands in JOBS.values() for name in commands])
def test_every_command_is_in_the_reference_and_has_an_example_that_parses(name, cli):
    assert f"`{name}" in (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    app = build()
    for words in [[name], *([name, sub] for sub in app[name] if not sub.startswith("-"))]:
        assert "Example" in cli(*words, "--help").out
        command = app[name][words[1]] if words[1:] else app[name]
        for example in re.findall(r"`threadgauge ([^`]+)`", command.help.partition("Example")[2]):
            app.parse_args(shlex.split(example), exit_on_error=False)
