import pytest

from threadgauge.quality.sampling import Severity
from threadgauge.quality.switching import Outcome, may_reduce, next_severity

SEVERITIES = {"n": Severity.NORMAL, "t": Severity.TIGHTENED, "r": Severity.REDUCED}


def lots(story, accept=2):
    """One letter a lot: its severity, in capitals if it was rejected."""
    return [Outcome(SEVERITIES[x.lower()], x.islower(), 0 if x.islower() else 9, accept) for x in story if x != " "]


@pytest.mark.parametrize(
    ("story", "severity", "reason"),
    [
        ("", "normal", "no earlier lots"),
        ("n" * 40, "normal", "last 5 lots were accepted"),
        ("nN", "normal", "A second within 5"),
        ("NnnnN", "tightened", "2 of the last 5"),
        ("NnnnnN", "normal", "A second within 5"),
        ("NN tttt", "tightened", "4 so far"),
        ("NN ttttt", "normal", "5 lots in a row"),
        ("NN ttttTtttt", "tightened", "4 so far"),
        ("NN ttttt N", "normal", "A second within 5"),
        ("NN TTTTttttt NN TT", "tightened", "0 so far"),
        ("NN TTTTT t", "tightened", "1 so far"),
        ("NN TTTTT ttttt", "normal", "5 lots in a row"),
        ("n t", "tightened", "1 so far"),
        ("nnnnnnnnnn rr", "reduced", "as approved"),
        ("nnnnnnnnnn rR", "normal", "rejected on reduced"),
        ("nnnnnnnnnn rR N", "normal", "A second within 5"),
    ],
)
def test_switching(story, severity, reason):
    switch = next_severity(lots(story))
    assert (switch.severity, switch.stopped) == (severity, False)
    assert reason in switch.reason


@pytest.mark.parametrize(
    ("story", "severity"),
    [("NN nnnnnn", "tightened"), ("NN tt r", "tightened"), ("NN ttttt t", "normal"), ("rR r", "normal")],
)
def test_a_lot_opened_before_a_switch_does_not_undo_it(story, severity):
    assert next_severity(lots(story)).severity == severity


@pytest.mark.parametrize("story", ["NN TTTTT", "NN TttttTtTtTttT", "NN TTTTT TTTTT"])
def test_five_rejections_in_one_spell_of_tightened_stop_acceptance(story):
    switch = next_severity(lots(story))
    assert (switch.severity, switch.stopped) == (Severity.TIGHTENED, True)


def test_a_count_between_ac_and_re_ends_reduced_inspection():
    assert next_severity([Outcome(Severity.REDUCED, True, 1, 1)]).severity is Severity.REDUCED
    assert next_severity([Outcome(Severity.REDUCED, True, 2, 1)]).severity is Severity.NORMAL


@pytest.mark.parametrize(
    ("history", "allowed", "reason"),
    [
        ([], False, "is 0,"),
        (lots("n" * 9), False, "is 27,"),
        (lots("n" * 10), True, "is 30,"),
        (lots("n" * 14, accept=1), False, "is 28,"),
        (lots("n" * 15, accept=0), True, "is 30,"),
        (lots("n" * 12 + "Nn"), False, "is 3,"),
        ([*lots("n" * 9), Outcome(Severity.NORMAL, True, 3, 5)], True, "is 30,"),
        ([*lots("n" * 9), Outcome(Severity.NORMAL, True, 4, 5)], False, "is 0,"),
        (lots("NN ttttt nnnnn"), False, "is 15,"),
        (lots("NN t"), False, "tightened"),
        (lots("n" * 10 + "r"), False, "already reduced"),
        (lots("n" * 10 + "R"), False, "is 0,"),
    ],
)
def test_when_reduced_inspection_may_be_approved(history, allowed, reason):
    eligibility = may_reduce(history)
    assert eligibility.allowed is allowed
    assert reason in eligibility.reason
