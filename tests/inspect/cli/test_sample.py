import pytest


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--aql 1.0", (80, 2, 3)),
        ("--aql 1 --severity tightened", (80, 1, 2)),
        ("--aql 1,0 --severity reduced", (32, 1, 3)),
        ("--aql 2.5 --level S-4", (20, 1, 2)),
        ("--scheme zero", (34, 0, 1)),
        ("--scheme all", (1000, 0, 1)),
        ("--n 125 --accept 3", (125, 3, 4)),
    ],
)
def test_plans_for_a_lot_of_1000(cli, options, expected):
    plan = cli("sample", "--lot-size", 1000, *options.split(), "--json").json
    assert (plan["n"], plan["accept"], plan["reject"]) == expected


def test_the_risks_are_shown(cli):
    arguments = ("sample", "--lot-size", 5000, "--n", 125, "--accept", 3)
    assert cli(*arguments, "--json").json["risks"]["percent_accepted_10"] == pytest.approx(5.2663, abs=1e-4)
    shown = cli(*arguments)
    assert shown.status == 0
    assert "n 125, Ac 3, Re 4" in shown.out
    assert "5.27 % or more" in shown.out


def test_an_unconfirmed_table_is_marked(cli):
    assert "unconfirmed" in cli("sample", "--lot-size", 1000, "--scheme", "zero").out


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--lot-size 0", "quantity delivered"),
        ("--lot-size 100 --aql 1.2", "0.65, 1.0, 1.5"),
        ("--lot-size 100 --aql nan", "not a number"),
        ("--lot-size 100 --level 2", "I, II, III"),
        ("--lot-size 100 --accept 1", "scheme custom"),
    ],
)
def test_bad_input_names_the_fix(cli, options, message):
    refused = cli("sample", *options.split())
    assert refused.status == 2
    assert message in refused.err
