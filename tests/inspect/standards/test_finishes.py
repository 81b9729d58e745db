"""M10-6g has a pitch diameter of at most 8.994, and after coating of 9.026 (ISO 965-2, ISO 724)."""

from decimal import Decimal

import pytest

from threadgauge.standards import Stage, resolve

BOLT = "DIN 933 M10x40 8.8"
UNCOATED = """
nicht verzinkt; not zinc plated; no zinc; zinc free; zinc-free; ohne Zink; nicht beschichtet; sans zingage; pas zingué
no cincado; не оцинкованный; без цинка; zinkfrei; unverzinkte; nichtverzinkt; non-zinc plated; not galvanized
nicht feuerverzinkt; nicht galv. verzinkt; not nickel plated; without plating; pas de zingage; entzinkt; nickel free
no zinc plating; Zinkal
Chrom-Nickel-Stahl; chrome moly 42CrMo4; nickel alloy 625; copper nickel; Cu-Zn; Cu Zn 39 Pb3 Messing; silver steel
chrome vanadium; zinc die cast; Zinkdruckguss; nickel silver; acier chrome-nickel; цинковый сплав; Cr6-free
"""
TO_COME = """
before zinc plating; prior to zinc plating; to be zinc plated; wird verzinkt; à zinguer; под цинк; for plating
not yet plated; noch nicht verzinkt; pas encore zingué; will be nickel plated; to be plated to ISO 4042
"""
COATED = """
zinc plated Cr6-free; verzinkt chromfrei; verzinkt RoHS; verzinkt Cr(VI)-frei; zingué sans chrome VI; blank verzinkt
zinc plated, hexavalent chrome free; verzinkt nach ISO 4042; zinc plated to ISO 4042; after zinc plating; chromé
flZnnc-480h; flZnL; flZn/nc/480h/C; flZnyc; copper nickel plated; brass nickel plated; zinc nickel; verzinkt ohne Schaft
zinc plated without washer; zinc nickel alloy plated; VERZINKT NACH DIN 50979
"""
UNSURE = """
zinc plated: no; verzinkt: nein; zinc plating by customer; zinc plating after inspection; plain or zinc; nickel
wird beim Kunden verzinkt; uncoated, zinc plating; not ISO 4042; zingage ultérieur; цинкование после контроля
nicht verzinkt, phosphatiert; zinc aluminium; plating to follow; needs plating; Zn Al4 Cu1; chrome
"""


def each(table):
    return [words for line in table.strip().splitlines() for words in line.split("; ")]


@pytest.mark.parametrize(
    ("words", "stage", "greatest"),
    [
        *((words, None, "8.994") for words in each(UNCOATED)),
        *((words, Stage.BEFORE, "8.994") for words in each(TO_COME)),
        *((words, Stage.AFTER, "9.026") for words in each(COATED)),
    ],
)
def test_only_a_finish_that_is_there_widens_the_limits(words, stage, greatest):
    thread = resolve(f"{BOLT} {words}")
    assert (thread.stage, thread.pitch_diameter.max, thread.open_question) == (stage, Decimal(greatest), "")
    assert thread.product == "DIN 933 M10x40"


@pytest.mark.parametrize("words", each(UNSURE))
def test_a_finish_in_doubt_is_asked_about_and_the_stage_settles_it(words):
    thread = resolve(f"{BOLT} {words}")
    assert (thread.stage, thread.pitch_diameter.max) == (None, Decimal("8.994"))
    assert "--stage before or --stage after" in thread.open_question
    for stage, greatest in ((Stage.BEFORE, "8.994"), (Stage.AFTER, "9.026")):
        thread = resolve(f"{BOLT} {words}", stage=stage)
        assert (thread.pitch_diameter.max, thread.open_question) == (Decimal(greatest), "")


@pytest.mark.parametrize("words", ["tauchverzinkt", "schmelztauchverzinkt", "to be hot dip galvanized"])
def test_hot_dip_needs_its_class(words):
    assert "Hot-dip" in resolve(f"{BOLT} {words}").open_question
