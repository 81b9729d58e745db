"""A file that comes again in another shape never fills a sample twice."""

import random

import pytest

SHAPES = {
    "unnamed": ("major,over_wires", "{sizes}"),
    "named": ("part,major,over_wires", "{n},{sizes}"),
    "renamed": ("part,major,over_wires", "S{n},{sizes}"),
    "with a finding": ("major,over_wires,visual", "{sizes},ok"),
    "numbered, with a finding": ("No.,major,over_wires,visual", "{n},{sizes},ok"),
}


@pytest.fixture
def imported(cli, home):
    cli("lot", "open", "A", "--designation", "M10-6g", "--supplier", "Acme", "--quantity", "1000")

    def run(shape, count, *words, seed=1):
        (head, row), chance = SHAPES[shape], random.Random(seed)
        sizes = [f"{chance.uniform(9.8, 9.9):.2f},{chance.uniform(10.28, 10.35):.3f}" for _ in range(count)]
        (home / "a.csv").write_text("\n".join([head, *(row.format(n=n, sizes=s) for n, s in enumerate(sizes, 1))]))
        return cli("import", home / "a.csv", "--lot", "A", *words)

    return run


def parts(cli):
    return len(cli("lot", "show", "A", "--json").json["parts"])


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("unnamed", "named"),
        ("named", "unnamed"),
        ("named", "renamed"),
        ("unnamed", "with a finding"),
        ("unnamed", "numbered, with a finding"),
    ],
)
def test_the_same_readings_under_other_names_are_asked_about(cli, imported, first, second):
    imported(first, 12)
    again = imported(second, 12)
    assert (again.status, "--other-parts" in again.err, parts(cli)) == (2, True, 12)
    assert imported(second, 12, "--other-parts").status == 0
    assert parts(cli) == 24


def test_other_readings_in_a_file_of_the_same_name_are_other_parts(cli, imported):
    imported("unnamed", 12)
    assert (imported("with a finding", 12, seed=2).status, parts(cli)) == (0, 24)


def test_a_small_file_of_other_parts_may_grow(cli, imported):
    imported("named", 3, "--other-parts")
    imported("named", 4, "--other-parts")
    assert parts(cli) == 4
