"""Designations as people write them."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from threadgauge.errors import DesignationError
from threadgauge.standards import Kind, resolve, unit_of

WRITTEN = {
    "M10": "M10x1.5-6H/6g",
    "m10 x 1,5 6g": "M10x1.5-6g",
    "M10×1.5–6g": "M10x1.5-6g",
    "\ufeff M10.0 X 1.50 - 6g\t": "M10x1.5-6g",
    "М10х1,25-6Н": "M10x1.25-6H",
    "M10-1.25-6g": "M10x1.25-6g",
    "MF10x1 6g": "M10x1-6g",
    "M10-6g6g": "M10x1.5-6g",
    "M10-5g 6g": "M10x1.5-5g6g",
    "M10-6g/6H": "M10x1.5-6H/6g",
    "M10X1.5-6H/6G": "M10x1.5-6H/6g",
    "M20x2-6H/5g6g-S-LH": "M20x2-6H/5g6g-S-LH",
    "M10-7H-L": "M10x1.5-7H-L",
    "M10-6g-N": "M10x1.5-6g",
    "M12x1.25LH-6g": "M12x1.25-6g-LH",
    "M10 left hand nut": "M10x1.5-6H-LH",
    "M16xPh3P1.5(two starts)-6H": "M16xPh3P1.5-6H",
    "M16x3(P1.5)-6g": "M16xPh3P1.5-6g",
    "M16 x Ph2 P1": "M16xPh2P1-6H/6g",
    "M8x30": "M8x1.25-6g",
    "M3x4": "M3x0.5-6g",
    "M48x10": "M48x5-6g",
    "M10x1.25x40": "M10x1.25-6g",
    "M10x1.25-4h x 40 mm": "M10x1.25-4h",
    "M1": "M1x0.25-5H/6h",
    "M1.4 nut": "M1.4x0.3-5H",
    "M1.6x0.2": "M1.6x0.2-4H/6g",
    "M12 - 6az": "M12x1.75-6az",
    "M 14 – ISO 2": "M14x2-ISO2",
    "m 20 x 2 - iso 1": "M20x2-ISO1",
    "M10 ISO2 (6H) LH": "M10x1.5-ISO2-LH",
    "M10-4H tap": "M10x1.5-ISO1",
    "tap M10 6H": "M10x1.5-ISO2",
    "M10-6G tap": "M10x1.5-ISO3",
    "M10-7G tap": "M10x1.5-7G tap",
    "M10-6H go plug gauge": "M10x1.5-6H GO plug",
    "M10-6g NOT GO": "M10x1.5-6g NO-GO ring",
    "M10 nogo thread ring gage": "M10x1.5-6g NO-GO ring",
    '1/4"-20 UNC 2A': "1/4-20 UNC-2A",
    "¼-20": "1/4-20 UNC-2B/2A",
    "1¼-7 unc-2b": "1 1/4-7 UNC-2B",
    ".250-28 UNF-3A-LH": "1/4-28 UNF-3A-LH",
    "0.190-32 UNF-2B-LH": "#10-32 UNF-2B-LH",
    "0.312-18 2A": "5/16-18 UNC-2A",
    "2.500-16 UN-3A-LH": "2 1/2-16 UN-3A-LH",
    "No. 10-32": "#10-32 UNF-2B/2A",
    "N° 10 - 32 f": "#10-32 UNF-2B/2A",
    "10-32 UNF-2B": "#10-32 UNF-2B",
    "1-1/8-7": "1 1/8-7 UNC-2B/2A",
    '1" 1/8 - 7 UNC 2A': "1 1/8-7 UNC-2A",
    '1" - 8 f UNC 2B': "1-8 UNC-2B",
    "1-64 2A": "#1-64 UNC-2A",
    "1-32 2A": "1-32 UN-2A",
    "4-40 2A": "#4-40 UNC-2A",
    "4-4 2A": "4-4 UNC-2A",
    "6-32 2A": "#6-32 UNC-2A",
    "0-80 2A": "#0-80 UNF-2A",
    "2-4 1/2 UNC-2A": "2-4.5 UNC-2A",
    "2 1/4 UNC-2A": "2 1/4-4.5 UNC-2A",
    "1/4-20 x 1": "1/4-20 UNC-2A",
    '#10-32 UNF-3A x 1 1/2"': "#10-32 UNF-3A",
    "1/4x20UNC2A": "1/4-20 UNC-2A",
    "1/4-20 UNC-2A/2B": "1/4-20 UNC-2B/2A",
    "1/4-20 UNRC-2A": "1/4-20 UNRC-2A",
    "1-14 UNF-2A": "1-14 UNS-2A",
    "0.2505-20 UNS-2A": "0.2505-20 UNS-2A",
    "0.55-24 UNS-2A": "0.55-24 UNS-2A",
    "0.500-13 UNC-SE-2A, PD 0.4485-0.4422, LE 1.00": "1/2-13 UNC-SE-2A PD 0.4485-0.4422 LE 1.00",
    "1/4-20 UNC-2B MOD 0.196-0.210": "1/4-20 UNC-2B MOD MINOR 0.196-0.210",
    "3/8-24 UNF-3A MAJOR DIA .3720-.3648 MOD": "3/8-24 UNF-3A MOD MAJOR 0.3720-0.3648",
    ".2500-28 UNJF": "1/4-28 UNJF-3B/3A",
    "1/4-20 NC GH3": "1/4-20 H3",
    "1/4 UNF L1 LH tap": "1/4-28 L1-LH",
    "1/2 BSW": "1/2-12 BSW",
    '1/4" bsf free': "1/4-26 BSF free bolt",
    "1/4 BSW medium": "1/4-20 BSW medium",
    "1/4 BSW x 1": "1/4-20 BSW medium bolt",
    "1/4-20 BSW nut LH": "1/4-20 BSW-LH normal nut",
    "Tr 40 x 14 (P7)": "Tr40x14(P7)-7H/7e",
    "TR40X14P7-7E-LH": "Tr40x14(P7)LH-7e",
    "Tr40x7-8H/8c-L": "Tr40x7-8H/8c-L",
    "S0.9 x 0.225 - 4H5": "S0.9-4H5",
    "S0.8-5H3": "S0.8-5h3",
    "s0,8": "S0.8-4H5/5h3",
    'G 1 1/2" B': "G1 1/2 B",
    "G½A LH": "G1/2 A-LH",
    "1/2-14 BSPP female": "G1/2 nut",
}


@pytest.mark.parametrize(("written", "canonical"), WRITTEN.items())
def test_a_designation_has_one_canonical_form_that_reads_back(written, canonical):
    thread, again = resolve(written), resolve(canonical)
    assert thread.designation == again.designation == canonical
    assert (thread.diameters, thread.profile, thread.kind) == (again.diameters, again.profile, again.kind)
    assert thread.open_question == again.open_question
    assert unit_of(written) is thread.unit


REFUSED = {
    "": "empty",
    "M" * 201: "201 characters",
    "banana": "M10x1.5-6g",
    "10x1.5": "M10x1.5",
    "N10x1.5": "M10x1.5",
    "M10²": "character",
    "M10\x1b[31m": "character",
    "M0.8": "S0.3",
    "M400x6": "M1 to M355",
    "M13": "no coarse pitch",
    "MF10": "M10x1.25",
    "M10x3": "cannot have a pitch",
    "M10x0": "cannot have a pitch",
    "M10x1.56g": "M10x1.56-6g",
    "M1-6H": "4H and 5H",
    "M10-9H": "4H, 5H, 6H, 7H and 8H",
    "M10-6g5g": "5g6g",
    "M2-6e": "positions f, g and h",
    "M10-6E": "bolt is written M10x1.5-6e",
    "M10-6d": "--limit pitch_diameter=MIN..MAX",
    "M10-5g6h": "mixes positions",
    "M10-L": "not a tolerance class",
    "M8X30-6G": "bolt's length",
    "M16xPh4P1.5": "whole times the pitch",
    "M16x1.5 (two starts)": "M16xPh3P1.5",
    "M10-6g LH RH": "both",
    "M6-6az": "M8 to M64",
    "M8-6AZ": "M10 to M64",
    "M12x1.5-6az": "coarse",
    "M12-6AZ/6az": "strips",
    "M10-6g nut": "6g is a bolt, 6G a nut",
    "M10 bolt nut": "two kinds",
    "M10-6g tap": "M10x1.5-ISO3",
    "M10-5H tap": "M10x1.5-ISO1",
    "M10-ISO2 4H": "not a tap class",
    "M10-ISO4": "M10x1.5-ISO3",
    "M2-ISO3": "ISO1 and ISO2",
    "M10-6HX": "maker's own",
    "M10x1.5 P2": "maker's own",
    "M10-6H plug": "GO or NO-GO",
    "M10 GO": "plug or a ring",
    "M10-6g GO plug": "plugs are for nuts",
    "Tr40x7-7H GO plug": "No gauges",
    "1/4": "threads per inch",
    "1 UNC": "#1",
    "#14-20": "#12",
    "1/4-28 UNC": "1/4-28 UNF or 1/4-20 UNC",
    "1/2-12": "1/2-12 BSW, 1/2-12 UNS, 1/2-13 UNC",
    "2-4 UNC": "2-4.5 UNC",
    "7-8 UN-2A": "0.06 to 6",
    "#10-32 UNF-1A": "from 1/4 in up",
    "1/4-32 UNEF-1B": "UNC and UNF",
    "1/4-28 UNJF-2A": "3A and 3B only",
    "1/4-20 UNC-4A": "not a class",
    "1/4-20 UNC-2A/3A": "not a class",
    "1/2-13 UNC-SE-2A": "LE 1.00",
    "1/2-13 UNC PD 0.4485-0.4422": "one class",
    "3/8-24 UNF-3A MOD": "--limit major_diameter",
    "1/4-20 UNC-2B tap": "1/4-20 H5",
    "1/4-20 H64": "more than half a pitch",
    "1/4-18 NPTF": "NPTF threads are not covered",
    "S40x7": "Buttress threads are not covered",
    "2-4 BUTT": "Buttress threads are not covered",
    "R7": "no size of ISO 7-1",
    "1/2-13 BSW": "1/2-12 BSW",
    "1/4 BSW free nut": "normal nut",
    "1/4 BSW 2A": "no class of BS 84",
    "S1-5h3": "not available",
    "S0.3-4H6": "S0.3-4H5",
    "S0.8x0.25": "0.2 mm",
    "S0.75": "S0.7 or S0.8",
    "S0.8-6g": "S0.8-5h3",
    "Tr40": "Tr40x7",
    "Tr40x14-7e": "If that is the lead",
    "Tr40x15(P7)": "whole times",
    "tr40x7-7h": "Tr40x7-7H",
    "G11/2": "1 1/2",
    "11/4-8 UN": "no proper fraction",
    "G1/2-19": "14 threads per inch",
    "G1/2 C": "G1/2 A",
}


@pytest.mark.parametrize(("written", "message"), REFUSED.items(), ids=lambda text: text[:30])
def test_a_refusal_names_the_cause_or_the_nearest_form(written, message):
    with pytest.raises(DesignationError) as error:
        resolve(written)
    assert message in str(error.value)


@pytest.mark.parametrize("written", ["M10", "M10-6H/6g", "1/4-20", "1/4 BSW", "G1/2", "Tr40x7", "S0.8", "1/4-28 UNJF"])
def test_an_open_kind_is_a_question_until_it_is_settled(written):
    thread = resolve(written)
    assert "bolt" in thread.open_question
    assert {thread.kind, thread.mate.kind} == {Kind.BOLT, Kind.NUT}
    for part in (thread, thread.mate):
        settled = resolve(written, kind=part.kind)
        assert (settled.open_question, settled.mate, settled.diameters) == ("", None, part.diameters)
        assert resolve(settled.designation).kind is part.kind
        assert settled.designation in thread.open_question


@pytest.mark.parametrize(
    ("written", "kind"),
    [
        ("M10-6g", Kind.NUT),
        ("M10-6G", Kind.BOLT),
        ("M10-ISO2", Kind.NUT),
        ("M10-6H nut", Kind.TAP),
        ("M10-6H", Kind.GAUGE),
        ("M10-6H GO plug", Kind.NUT),
        ("1/4-20 UNC-2A", Kind.NUT),
        ("1/4-20 H3", Kind.BOLT),
        ("G1/2 A", Kind.NUT),
        ("1/4 BSW free", Kind.NUT),
        ("G1/2", Kind.TAP),
    ],
)
def test_a_kind_that_contradicts_the_designation_is_refused(written, kind):
    with pytest.raises(DesignationError):
        resolve(written, kind=kind)


@pytest.mark.parametrize("bolt", ["M10x1.5-6g", "M10x1.5-5g6g", "M12x1.75-6az", "M10-6g", "M10x1.5-6h"])
def test_capitals_never_turn_a_bolt_into_a_nut_silently(bolt):
    thread = resolve(bolt.upper())
    assert resolve(bolt).designation in thread.open_question + " ".join(thread.notes)


@pytest.mark.parametrize(("written", "kind"), [("M10X1.5-6G", Kind.NUT), ("m10-6h", Kind.BOLT)])
def test_a_rare_class_in_text_of_one_case_is_a_question(written, kind):
    assert "case of the class" in resolve(written).open_question
    assert resolve(written, kind=kind).open_question == ""
    assert resolve(resolve(written).designation).open_question == ""


def test_defaults_are_shown():
    notes = " ".join(resolve("M8x30").notes)
    assert all(words in notes for words in ("coarse pitch, 1.25", "30 is taken as the bolt's length", "6g is taken"))
    assert resolve("M10x1.5-6g").notes == ()


PIECES = 'M S Tr G # x X - / ( ) . , " P Ph 0 1 2 4 7 10 20 40 0.8 1.5 1/4 9999 6g 6H 6az 7e 5h3 2A 3B UNC UNS UNJ BSW'
WORDS = "H3 ISO2 LH SE LE PD MOD .2-.21 tap nut bolt GO plug ring A L starts"


@settings(max_examples=600, deadline=None, derandomize=True, database=None)
@given(
    st.sampled_from(["", *WRITTEN]),
    st.integers(0, 20),
    st.lists(st.sampled_from([" ", " ", "-", *PIECES.split(), *WORDS.split()]), max_size=6),
)
def test_any_text_is_refused_or_has_a_canonical_form(start, cut, pieces):
    try:
        thread = resolve(start[:cut] + "".join(pieces) + start[cut:])
    except DesignationError:
        return
    again = resolve(thread.designation, stage=thread.stage)
    assert (again.designation, again.diameters, again.profile) == (thread.designation, thread.diameters, thread.profile)
