"""A part has one standing, kept by characteristic. M10-6g: major 9.732 to 9.968, pitch diameter 8.862 to 8.994."""

import shlex
import shutil
from pathlib import Path

import pytest


@pytest.fixture
def do(cli):
    return lambda line: cli(*shlex.split(line), "--json")


@pytest.fixture
def lot(do):
    do("lot open L --designation M10-6g --supplier Acme --quantity 100 --n 1 --by direct")
    return lambda: do("lot show L").json


def verdicts(outcome):
    return outcome.json["verdict"], outcome.json["standing"]


def test_two_sittings_complete_a_part(do, lot):
    assert verdicts(do("check --lot L --part 1 --major 9.85")) == ("incomplete", "incomplete")
    assert verdicts(do("check --lot L --part 1 --pitch-diameter 8.9 --dry-run")) == ("pass", "pass")
    second = do("check --lot L --part 1 --pitch-diameter 8.9")
    assert (second.status, verdicts(second), second.json["warnings"]) == (0, ("pass", "pass"), [])
    assert (lot()["parts"], lot()["decision"]) == ({"1": "pass"}, "accept")
    assert do("log verify --recompute").json["ok"]


def test_voiding_the_first_sitting_leaves_the_part_incomplete_and_a_closed_lot_in_doubt(do, lot):
    first = do("check --lot L --part 1 --major 9.85").json["record"]
    do("check --lot L --part 1 --pitch-diameter 8.9")
    do("lot close L")
    assert do("lot list").json["in_doubt"] is False
    do(f"log void {first} --reason slipped")
    assert (lot()["parts"], lot()["in_doubt"], do("lot list").json["in_doubt"]) == ({"1": "incomplete"}, True, True)


def test_a_fail_of_an_earlier_sitting_is_the_standing(do, lot):
    do("check --lot L --part p1 --major 9.70")
    later = do("check --lot l --part 'P 1' --pitch-diameter 8.9")
    assert (verdicts(later), later.json["part"], later.json["lot"]) == (("pass", "fail"), "p1", "L")
    assert "failed before" in later.json["warnings"][0]


def test_superseding_replaces_only_what_was_measured_again(do, lot):
    old = do("check --lot L --part 1 --major 9.85 --pitch-diameter 8.85 --visual defect").json["record"]
    again = do("check --lot L --part 1 --pitch-diameter 8.9 --supersede dirt")
    assert (verdicts(again), lot()["decision"]) == (("pass", "fail"), "reject")
    assert again.json["superseded"] == [
        {"record": old, "results": [{"characteristic": "pitch_diameter", "position": ""}]}
    ]
    shown = do(f"log show {old}").json
    assert (shown["withdrawn_by"], shown["withdrawn_results"][0]["reason"]) == (None, "dirt")
    assert verdicts(do("check --lot L --part 1 --visual good --supersede 'it was oil'")) == ("pass", "pass")
    last = do("check --lot L --part 1 --major 9.86 --supersede again").json
    assert (last["supersedes"], last["standing"]) == (old, "pass")


def test_superseding_one_position_leaves_another_s_fail(do):
    do("check M10-6g --part 1 --pitch-diameter 8.9@A --pitch-diameter 8.85@B")
    assert verdicts(do("check M10-6g --part 1 --pitch-diameter 8.91@a --supersede R")) == ("pass", "fail")
    assert verdicts(do("check M10-6g --part 1 --pitch-diameter 8.91@B --supersede R")) == ("pass", "pass")


def test_superseding_keeps_to_its_thread_and_to_what_was_measured(do):
    do("check M12-6g --part 1 --major 11.5")
    assert "nothing to supersede" in do("check M10-6g --part 1 --major 9.85 --supersede R").err
    assert "nothing to supersede" in do("check M12-6g --part 1 --pitch-diameter 10.7 --supersede R").err
    assert do("log show 1").json["standing"] == "fail"


def test_positions_join_by_their_names_and_never_by_their_number(do):
    do("lot open L --designation M10-6g --supplier A --quantity 9 --require pitch --by direct --positions A B")
    for part, second, standing in (("1", "8.9@B", "pass"), ("2", "8.9@A", "incomplete"), ("3", "8.9", "incomplete")):
        do(f"check --lot L --part {part} --pitch-diameter 8.9@A")
        assert do(f"check --lot L --part {part} --pitch-diameter {second}").json["standing"] == standing


def test_a_pitch_error_counts_only_with_a_pitch_diameter_of_the_same_sitting(do):
    do("check M10-6g --part 1 --pitch-error 0.2")
    assert verdicts(do("check M10-6g --part 1 --pitch-diameter 8.9")) == ("pass", "incomplete")
    assert verdicts(do("check M10-6g --part 1 --pitch-diameter 8.9 --pitch-error 0.2")) == ("fail", "fail")


def test_what_was_judged_apart_from_the_article_s_plan_does_not_complete_it(do):
    do("plan save A M10-6g --by direct --limit pitch=8.95..")
    do("check M10-6g --part 1 --pitch-diameter 8.9")
    assert verdicts(do("check --article a --part 1 --major 9.85")) == ("incomplete", "incomplete")


def test_two_files_join_by_part(do, lot, home):
    (home / "a.csv").write_text("part,major\n1,9.85\n2,9.85\n")
    (home / "b.csv").write_text("part,pitch diameter\n1,8.9\n2,8.8\n3,8.9\n")
    do(f"import '{home / 'a.csv'}' --lot L")
    assert [row["verdict"] for row in do(f"import '{home / 'b.csv'}' --lot L").lines] == ["pass", "fail", "incomplete"]
    assert lot()["parts"] == {"1": "pass", "2": "fail", "3": "incomplete"}


@pytest.fixture
def released(home):
    """A log in which the first release accepted lots wrongly. `data/wrongly_accepted.txt` has its commands."""
    shutil.copy(Path(__file__).with_name("data") / "wrongly_accepted.db", home / "default.db")


@pytest.mark.parametrize(
    ("name", "decision"), [("CRACK", "reject"), ("L-17", "reject"), ("TWINS", "open"), ("SHORT", "open")]
)
def test_a_released_lot_keeps_its_closing_and_is_in_doubt(do, released, name, decision):
    shown = do(f"lot show {name}").json
    assert (shown["closing"]["disposition"], shown["decision"], shown["in_doubt"]) == ("accept", decision, True)
    assert do("log verify --recompute").json["ok"]


def test_a_fail_that_the_release_dropped_can_be_voided(do, released):
    cracked = do("log list --lot CRACK --verdict fail").json["record"]
    assert do(f"log void {cracked} --reason 'it was oil'").status == 0
    assert do("lot show CRACK").json["in_doubt"] is False
    assert "already withdrawn" in do(f"log void {cracked} --reason again").err


def test_a_released_lot_s_options_are_not_inherited(do, released):
    assert do("lot open NEW --designation M12-6g --supplier Acme --quantity 1000").json["sample"]["accept"] == 2
    assert do("check --lot NEW --major 11.85 --pitch-diameter 10.840").json["verdict"] == "fail"


@pytest.mark.parametrize(
    ("first", "again", "standing"),
    [
        ("--pitch-diameter 8.98 --pitch-error 0.03", "--pitch-diameter 8.98 --half-angles 30 30", "fail"),
        ("--pitch-diameter 8.98 --pitch-error 0.03", "--pitch-diameter 8.98 --pitch-error 0.001", "pass"),
        ("--pitch-diameter 8.90 --pitch-error 0.03", "--pitch-diameter 8.99", "incomplete"),
        ("--pitch-diameter 8.8@A --pitch-diameter 8.92@B", "--pitch-diameter 8.92@B --pitch-diameter 8.92@C", "fail"),
        ("--pitch-diameter 8.8@A --pitch-diameter 8.92@B", "--pitch-diameter 8.92 --pitch-diameter 8.92", "pass"),
        ("--pitch-diameter 8.8@A --pitch-diameter 8.92@B", "--pitch-diameter 8.92", "fail"),
        ("--pitch-diameter 8.8 --pitch-diameter 8.92", "--pitch-diameter 8.92", "fail"),
        ("--pitch-diameter 8.9 --flank-positions 0 1.5 3.1", "--pitch-diameter 8.9 --flank-positions 0 1.5", "fail"),
    ],
)
def test_less_than_was_measured_supersedes_no_fail(do, first, again, standing):
    do(f"check M10-6g --part 1 --major 9.85 {first}")
    assert do(f"check M10-6g --part 1 --major 9.85 {again} --supersede R").json["standing"] == standing


def test_an_unnamed_reading_settles_no_named_doubt(do):
    rule = "--rule guard-band --uncertainty 0.004"
    do(f"check M10-6g --part 1 --pitch-diameter 8.862@A --pitch-diameter 8.92@B {rule}")
    assert do(f"check M10-6g --part 1 --pitch-diameter 8.92 {rule}").json["standing"] == "inconclusive"
    assert do(f"check M10-6g --part 1 --pitch-diameter 8.92@A {rule}").json["standing"] == "pass"


def test_two_suppliers_parts_are_two_parts(do):
    do("check M10-6g --part 6 --supplier Acme --major 9.5")
    assert "nothing to supersede" in do("check M10-6g --part 6 --supplier Beta --major 9.85 --supersede R").err


GROWING = ["major,pitch_diameter\n", *(f"9.8{number},8.9{number}1\n" for number in range(1, 7))]


@pytest.fixture
def miscounted(home):
    """A log of the first release. `data/counted_wrongly.txt` has its commands."""
    shutil.copy(Path(__file__).with_name("data") / "counted_wrongly.db", home / "default.db")


@pytest.mark.parametrize(("name", "counts"), [("GROWN", [5, 0, 0]), ("SLIP", [0, 0, 1])])
def test_a_released_lot_of_doubled_rows_or_an_impossible_value_is_in_doubt(do, miscounted, name, counts):
    shown = do(f"lot show {name}").json
    assert (shown["closing"]["disposition"], list(shown["counts"].values())) == ("accept", counts)
    assert (shown["in_doubt"], do("log verify --recompute").json["ok"]) == (True, True)


def test_a_file_that_the_release_logged_twice_adds_only_its_new_rows(do, miscounted, home):
    (home / "g.csv").write_text("".join(GROWING))
    assert len(do(f"import '{home / 'g.csv'}' --lot GOING").lines) == 1
    assert do("lot show GOING").json["counts"]["conforming"] == 6


@pytest.mark.parametrize(
    ("part", "first", "major"),
    [
        ("M10-ISO2 --flutes 3", "--over-wires 10.210 --major 10.08", "10.12"),
        ("M10-6g --one-wire", "--over-wires 10.10 --major 9.87", "9.76"),
    ],
)
def test_a_pitch_diameter_does_not_outlast_the_major_diameter_that_it_was_computed_from(do, part, first, major):
    assert do(f"check {part} --wire 0.895 --part 1 {first}").json["standing"] == "pass"
    assert do(f"check {part} --part 1 --major {major} --supersede misread").json["standing"] == "incomplete"
    assert do(f"check {part} --wire 0.895 --part 1 {first}").json["standing"] == "pass"


def test_a_lot_is_not_accepted_unasked_past_a_fail_whose_replacement_is_void(do, lot):
    do("check --lot L --part 1 --major 9.85 --pitch-diameter 8.8")
    wrong = do("check --lot L --part 1 --major 9.85 --pitch-diameter 8.9 --supersede 'second box'").json["record"]
    do(f"log void {wrong} --reason 'it was another part'")
    do("check --lot L --part 2 --major 9.85 --pitch-diameter 8.9")
    assert "Part 1 failed" in lot()["outlook"]
    assert "Part 1 failed" in do("lot close L").err
    do("check --lot L --part 1 --major 9.85 --pitch-diameter 8.9")
    assert do("lot close L").json["closing"]["disposition"] == "accept"


@pytest.mark.parametrize("dash", "\u2011\u2013\u2212")
def test_a_dash_of_any_kind_names_the_same_lot(do, dash):
    do("lot open L-17 --designation M10-6g --supplier Acme --quantity 100")
    assert do(f"check M10-6g --lot L{dash}17 --major 9.6").json["lot"] == "L-17"


@pytest.mark.parametrize(("label", "warned"), [("L17", True), ("L.017", True), ("L-18", False)])
def test_a_label_that_is_nearly_an_opened_lot_is_pointed_out(do, label, warned):
    do("lot open L-17 --designation M10-6g --supplier Acme --quantity 100")
    warnings = do(f"check M10-6g --lot {label} --major 9.6").json["warnings"]
    assert any("does not count in the lot L-17" in warning for warning in warnings) == warned
