import pytest

GOOD, BAD = "8.900", "8.850"


@pytest.fixture
def open_lot(cli):
    """Lots of 20 at AQL 6.5: n 5, Ac 1 on normal inspection."""
    cli("plan", "save", "B-10", "M10-6g", "--require", "pitch", "--by", "direct", "--aql", "10")

    def call(name, *more, supplier="Acme"):
        return cli("lot", "open", name, "--article", "B-10", "--supplier", supplier, "--quantity", 20, *more, "--json")

    return call


def measure(cli, lot, *values):
    return [cli("check", "--lot", lot, "--pitch-diameter", value, "--json").json for value in values]


def state(cli, lot):
    return cli("lot", "show", lot, "--json").json


def test_a_designation_alone_gives_a_plan_and_a_sample(cli):
    lot = cli("lot", "open", "--designation", "M10-6g", "--supplier", "Acme", "--quantity", 1000, "--json").json
    assert (lot["sample"]["n"], lot["sample"]["accept"], lot["sample"]["reject"]) == (80, 2, 3)
    part = cli("check", "M10-6g", "--lot", lot["name"], "--over-wires", "10.300", "--json")
    assert (part.status, part.json["verdict"], part.json["part"]) == (3, "incomplete", "1")
    assert cli("check", "M10", "--lot", lot["name"], "--over-wires", "10.300", "--major", "9.9").status == 0
    assert cli("check", "--lot", lot["name"], "--over-wires", "10.100").status == 1


@pytest.mark.parametrize(
    ("designation", "required"),
    [
        ("M10-6H", ["minor_diameter", "go_gauge", "no_go_gauge"]),
        ("M10 ISO2", ["major_diameter", "pitch_diameter"]),
        ("M10-6H GO plug", ["major_diameter", "pitch_diameter"]),
        ("M10-6g GO ring", ["pitch_diameter", "minor_diameter"]),
    ],
)
def test_the_usual_plan_of_each_kind(cli, designation, required):
    assert [c["characteristic"] for c in cli("plan", "save", "A", designation, "--json").json["checks"]] == required


def test_no_lot_is_accepted_while_its_sample_is_short(cli, open_lot):
    open_lot("L")
    measure(cli, "L", *[GOOD] * 4)
    for disposition in ((), ("--disposition", "accept"), ("--disposition", "concession", "--reason", "hurry")):
        assert cli("lot", "close", "L", *disposition).status == 2
    measure(cli, "L", BAD)
    assert cli("lot", "close", "L", "--json").json["closing"]["disposition"] == "accept"
    assert "closed" in cli("check", "--lot", "L", "--pitch-diameter", GOOD).err


def test_parts_count_once_and_a_fail_stands(cli, open_lot):
    open_lot("L")
    for value in (BAD, GOOD, GOOD):
        cli("check", "--lot", "L", "--part", "1", "--pitch-diameter", value)
    assert state(cli, "L")["counts"] == {"conforming": 0, "nonconforming": 1, "undecided": 0}
    assert "can no longer be accepted" in cli("check", "--lot", "L", "--pitch-diameter", BAD).out
    text = cli("check", "--lot", "L", "--part", "1", "--pitch-diameter", GOOD, "--supersede", "dirt").out
    assert "2 of 5, 1 nonconforming" in text
    assert state(cli, "L")["parts"] == {"1": "pass", "2": "fail"}


def test_undecided_parts_keep_a_lot_open(cli, open_lot):
    open_lot("L")
    measure(cli, "L", GOOD, GOOD, GOOD, BAD)
    cli("check", "--lot", "L", "--major", "9.9")
    assert state(cli, "L")["decision"] == "open"
    cli("check", "--lot", "L", "--part", "5", "--pitch-diameter", GOOD)
    assert state(cli, "L")["decision"] == "accept"


def test_a_concession_needs_a_reason_and_reopening_keeps_the_trail(cli, open_lot):
    open_lot("L")
    measure(cli, "L", BAD, BAD)
    assert cli("lot", "close", "L", "--disposition", "concession").status == 2
    closed = cli(
        "lot", "close", "L", "--disposition", "concession", "--reason", "for jigs", "--operator", "QM", "--json"
    )
    assert {"by": "QM", "reason": "for jigs", "decision": "reject"}.items() <= closed.json["closing"].items()
    assert cli("lot", "reopen", "L", "--reason", "mistake", "--json").json["closing"] is None


@pytest.mark.parametrize(
    "conflict",
    [
        ("M10-6H",),
        ("M10 ISO2",),
        ("M12-6g",),
        ("--stage", "after"),
        ("--limit", "pitch=8..10"),
        ("--rule", "guard-band"),
    ],
)
def test_options_may_not_contradict_the_plan(cli, open_lot, conflict):
    open_lot("L")
    assert cli("check", *conflict, "--lot", "L", "--pitch-diameter", GOOD).status == 2
    assert state(cli, "L")["parts"] == {}


def test_bad_lots_tighten_a_supplier_and_good_ones_relax_it(cli, open_lot):
    def deliver(name, value, supplier="Acme"):
        sample = open_lot(name, supplier=supplier).json["sample"]
        measure(cli, name, *[value] * (sample["n"] if value == GOOD else sample["reject"]))
        cli("lot", "close", name)
        return sample["severity"]

    assert [deliver("a", BAD), deliver("b", BAD, " ACME")] == ["normal", "normal"]
    assert deliver("other", GOOD, "Bolt & Co") == "normal"
    assert "approval" in open_lot("x", "--severity", "normal").err
    assert [deliver(f"c{n}", GOOD) for n in range(6)] == ["tightened"] * 5 + ["normal"]
    assert "cannot be approved yet" in open_lot("y", "--severity", "reduced", "--reason", "steady").err


def test_a_name_with_records_cannot_be_opened(cli, open_lot):
    cli("check", "M10-6g", "--pitch-diameter", GOOD, "--lot", "L")
    assert open_lot("L").status == 2


def test_plans_are_versioned_and_a_lot_keeps_its_own(cli, open_lot, home):
    open_lot("L")
    file = home / "plan.toml"
    cli("plan", "export", "B-10", "--output", file)
    assert cli("plan", "import", file, "--json").json["version"] == 1
    file.write_bytes(
        (file.read_text() + "\n[limits.pitch_diameter]\nmin = 8.950\n").replace("\n", "\r\n").encode("utf-8-sig")
    )
    assert cli("plan", "import", file, "--json").json["version"] == 2
    open_lot("M")
    assert [measure(cli, lot, GOOD)[0]["verdict"] for lot in "LM"] == ["pass", "fail"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('colour = "red"', "colour"),
        ("[setup]\nrule = 'strict'", "strict"),
        ("[limits.pitch_diameter]\nminimum = 8.9", "minimum"),
        ("[limits.pitch_diameter]\nmin = nan", "pitch"),
        ("[limits.pich]\nmin = 8.9", "pitch"),
        ("[sampling]\naql = 1.1", "AQL 1.1"),
    ],
)
def test_a_slip_in_a_plan_is_named(cli, home, text, words):
    file = home / "plan.toml"
    file.write_text(f'article = "A"\ndesignation = "M10-6g"\nchecks = [{{characteristic = "pitch_diameter"}}]\n{text}')
    outcome = cli("plan", "import", file)
    assert outcome.status == 2
    assert words in outcome.err


@pytest.mark.parametrize(
    ("entry", "choices"),
    [
        ('stage = "AFTER"', "before, after"),
        ('[[checks]]\ncharacteristic = "pitch_diameter"\nmethod = "laser"', "wires"),
        ('[setup]\nrule = "strict"', "simple, guard-band, iso14253"),
    ],
)
def test_a_plan_with_an_unknown_word_is_told_the_known_ones(cli, home, entry, choices):
    (home / "plan.toml").write_text(f'article = "A"\ndesignation = "M10-6g"\n{entry}\n')
    outcome = cli("plan", "import", home / "plan.toml")
    assert (outcome.status, choices in outcome.err.partition("Use one of")[2]) == (2, True)
