"""Texts as suppliers write them, with the part that each names, or the word that must be asked about."""

import pytest

from threadgauge import evaluate, limits
from threadgauge.errors import InputError
from threadgauge.standards import resolve

# The text, then the thread; "after" if it is coated.
PLAIN = """
Hex head screw ISO 4017 - M12 x 45 - 10.9 - flZn 480h | M12x1.75-6g after
Socket cap screw M6 x 25mm 12.9 self colour ISO 4762, box of 200 | M6x1-5g6g
M20 x 60 HT set screw grade 8.8 BZP | M20x2.5-6g after
Half nut M16 x 1.5 left hand A4 | M16x1.5-6H-LH
Threaded rod M12 x 1m 4.8 zinc | M12x1.75-6g after
Mutter DIN 934 M12 Stg.1,5 | M12x1.5-6H
Гайка М12 ш.1,5 | M12x1.5-6H
DIN 912 M8x30 Kl.12,9 | M8x1.25-5g6g
ISO 7380-1 M8x20 012.9 | M8x1.25-5g6g
Tornillo Allen DIN 912 M8x30 C.12.9 | M8x1.25-5g6g
Винт ДИН 912 М8х30 к.п.12.9 | M8x1.25-5g6g
Vis CHC ISO 4762 M8x30 classe 12/9 | M8x1.25-5g6g
Gewindestange M8x1.000 DIN 976 | M8x1.25-6g
Threaded rod M12 x 1,000 mm | M12x1.75-6g
Tige filetée M12 x 1 000 mm | M12x1.75-6g
Gewindestange M20x2.000 | M20x2.5-6g
Gewindestange M8x1x1.000 | M8x1-6g
Varilla roscada M12 x 1 mt | M12x1.75-6g
Шпилька М12 х 1 п.м. | M12x1.75-6g
Hex bolt M8x1.000x30 | M8x1-6g
Tornillo M12x40 paso normal | M12x1.75-6g
DIN 933 M10x40 black, oil-coated | M10x1.5-6g
DIN 933 M10x40 8.8 with zinc plated washer | M10x1.5-6g
DIN 933 M10x40 8.8 A2L | M10x1.5-6g after
DIN 933 M10x40 8.8 17 A/F | M10x1.5-6g
M10 Innengewinde 6H | M10x1.5-6H
Кольцо резьбовое М10х1,5 6g ПР | M10x1.5-6g GO ring
Anillo roscado M10 6g NO PASA | M10x1.5-6g NO-GO ring
Bague M10 6g ENTRE | M10x1.5-6g GO ring
Gutring M10 6g | M10x1.5-6g GO ring
Пробка резьбовая М16х1,5 6Н НЕ | M16x1.5-6H NO-GO plug
Gewindedorn M10 6H Ausschuss | M10x1.5-6H NO-GO plug
Tampon fileté M10 6H NE PASSE PAS | M10x1.5-6H NO-GO plug
1/4-20 UNC-2A LO ring gage | 1/4-20 UNC-2A NO-GO ring
Rótula macho M10 | M10x1.5-6g
Macho M10 ISO2 | M10x1.5-ISO2
Racor macho 1/4 NPT | 1/4-18 NPT bolt
Threaded rod coupling 3/8-16 | 3/8-16 UNC-2B
Gewindemuffe M10x30 | M10x1.5-6H
Manchon fileté M8x30 | M8x1.25-6H
Nutsert M6x15 | M6x1-6H
Trapezgewindespindel 20x4 | Tr20x4-7e
Tr 20x4 eingängig Spindel | Tr20x4-7e
8/32 x 1/2 machine screw | #8-32 UNC-2A
1/2" FPT | 1/2-14 NPT nut
1/2" x 3" NPT nipple male | 1/2-14 NPT bolt
3/4"-6 x 36" Acme threaded rod | 3/4-6 ACME-2G bolt
Acme rod 3/4-6 x 6 ft | 3/4-6 ACME-2G bolt
G1/2-А | G1/2 A
Gewinde M12x1,5 innen | M12x1.5-6H
Наружная резьба М12х1,5 | M12x1.5-6g
Drain plug M14x1.5 | M14x1.5-6g
Метчик м/р М12 осн. шаг | M12x1.75-ISO2
Studding M8 1000mm A2 LHT | M8x1.25-6g-LH
Bolt 10mm x 1.25 x 40mm | M10x1.25-6g
6kt-Schraube DIN 933 M8x25 A2-70, 200 Stk. | M8x1.25-6g
Zyl.-Schr. m. I-6kt DIN 912 M10x1x30 8.8 | M10x1-6g
Sechskantmutter DIN 934 M 16 links -8- blank | M16x2-6H-LH
Mutter M10 7 H | M10x1.5-7H
M12x50 Linksgew. | M12x1.75-6g-LH
Schraube M10x40 Li-Gew. | M10x1.5-6g-LH
M12x50 Feingew. 1,25 | M12x1.25-6g
Schraube M10x40 8.8 nach Verzinkung | M10x1.5-6g after
Schraube M16x60 8.8U 6az vor Verzinkung | M16x2-6az
Trapezmutter TR20x8 P4 links Rotguss | Tr20x8(P4)LH-7H
Trapezgewindespindel Tr 20x4 7e rechts 1000 mm | Tr20x4-7e
Schraube 1/2 x 2" Whitworth | 1/2-12 BSW medium bolt
Vis à tête hexagonale ISO 4017 M10x35 classe 8.8 zinguée blanc | M10x1.5-6g after
Vis TH M12x40 pas fin 125 cl 10.9 brut | M12x1.25-6g
Écrou Hu M10 classe 8 zingué pas à gauche | M10x1.5-6H-LH
Ecrou frein M14 pas de 150 DIN 985 | M14x1.5-6H
Vis H M10-50 8-8 Zn | M10x1.5-6g after
Tuerca hexagonal DIN 934 M-14 paso 150 rosca izquierda | M14x1.5-6H-LH
Tornillo M10x40 izda. | M10x1.5-6g-LH
Varilla roscada métrica 10 x 1 metro zincada | M10x1.5-6g after
Perno 1/2" x 2" NC grado 5 | 1/2-13 UNC-2A
Болт М16х1,5-6gх70.109.40Х.016 ГОСТ 7805-70 | M16x1.5-6g after
Гайка 2М16х1,5-LH-6Н.12.40Х.016 ГОСТ 5915-70 | M16x1.5-6H-LH
Болт М10х40 мелкий шаг 1,25 | M10x1.25-6g
Метчик М10х1,25 м/р Р6М5 ГОСТ 3266-81 левый | M10x1.25-ISO2-LH
Метчик М8 кл.3 ГОСТ 3266-81 | M8x1.25-ISO3
HHCS 1/2"-20 X 2" GR8 YZ | 1/2-20 UNF-2A after
1/4-20 UNC class 3 A screw | 1/4-20 UNC-3A
1/2-13 x 2 hex bolt class 2 fit | 1/2-13 UNC-2A
1/2-13 A563 grade A nut plain | 1/2-13 UNC-2B
7/16 NF jam nut left hand | 7/16-20 UNF-2B-LH
Hex bolt 3/8 x 1 1/2 BSF | 3/8-20 BSF medium bolt
2BA x 1/2" cheese head screw brass | 2 BA normal bolt
1"-5 Acme rod 2G left hand 36" long | 1-5 ACME-2G-LH bolt
Pipe plug 1/4 NPT male hex socket | 1/4-18 NPT bolt
Gewindebohrer M8 Klasse 1 | M8x1.25-ISO1
Gewindebohrer M10 6H +0,1 Übermaß | M10x1.5-ISO2+0.1
Spiral flute tap M8x1.25 D5 3FL bottoming | M8x1.25-D5
3/8-16 H11 oversize tap | 3/8-16 H11
1/2-13 +.005 oversize taper tap | 1/2-13 +0.005 tap
1/4-28 H4 thread forming tap | 1/4-28 H4 forming tap
Roll tap M6x1 G7 TiN | M6x1-G7 forming tap
Helicoil tap M6x1 H3 | M6x1 STI H3
Tapped hole for Helicoil M8x1.25 5H | M8x1.25-5H STI
EG M10 Aufnahmegewinde 20 tief | EG M10x1.5-5H
Gewinde-Ausschusslehrdorn M8-6H | M8x1.25-6H NO-GO plug
Калибр-кольцо М16-6g НЕ | M16x2-6g NO-GO ring
1/2-13 UNC 2B GO plug gage chrome plated | 1/2-13 UNC-2B GO plug
Gut-Einstelldorn M10-6g | M10x1.5-6g GO setting plug
Gegenlehrdorn M10-6g ZT | M10x1.5-6g NO-GO ring GO check plug
1/4-20 UNC-2A GO truncated master setting plug gage class X | 1/4-20 UNC-2A GO setting plug class X
M10-6g before zinc plating | M10x1.5-6g
1-5 ACME-2G STUB bolt | 1-5 STUB ACME-2G bolt
1-5 Acme thread, stub, 2G, external | 1-5 STUB ACME-2G bolt
Stub thread 1-5 Acme 3G nut bronze ASME B1.8 | 1-5 STUB ACME-3G nut
Recoil tap 1/4-20 H2 | 1/4-20 STI H2
V-Coil M8 5H tapped hole | M8x1.25-5H STI
1/4-28 UNJF-3A bolt per AS8879 | 1/4-28 UNJF-3A
1/4-20 x 1 SHCS 3A ASME B18.3 | 1/4-20 UNC-3A
1/4-20 .005 OS tap | 1/4-20 +0.005 tap
1/4-20 tap .005" oversize HSS | 1/4-20 +0.005 tap
1/4-20 +.005 OS hand tap | 1/4-20 +0.005 tap
1/2 NPT(M) | 1/2-14 NPT bolt
1/2 NPT(F) | 1/2-14 NPT nut
1/2" NPT-M | 1/2-14 NPT bolt
Brass adapter 1/2 NPT (F) | 1/2-14 NPT nut
PT 1/2 bolt | R1/2
PT1/2 female brass | Rc1/2
Set screw cup pt 1/4-20 x 1 | 1/4-20 UNC-2A
1.000 Stk DIN 933 M10x40 | M10x1.5-6g
DIN 934 M10 1,250 pcs | M10x1.5-6H
DIN 933 M10x40 Menge: 1.000 | M10x1.5-6g
DIN 371 M8 6H Form-B | M8x1.25-ISO2
DIN 931 M12x1.75x100x30 | M12x1.75-6g
M6 THRU 4X | M6x1-6H
"""
# The text, then what the question or the refusal must name.
ASKED = """
Full nut M12 grade 8 hot dipped galvanised | hot dipped
Болт М10х40 оцинк. гор. | Hot-dip
Bolt M10x40 8.8 mech zinc | Hot-dip
Schraube M16x60 8.8U | 'U'
3/4-10 hex nut A563 DH HDG | A563
Stiftschraube DIN 939 M12x40 Sk6 5.8 | Sk6
Шпилька М16-2r/6gх120.58 ГОСТ 22032-76 | 2r
1/2-13 x 2 hex bolt class 3 fit | class 3
Hex bolt 1/4-20 NC-3 | class 3
M10x40 8.8 2-start | 2-start
Tr 20x4 2-gängig Spindel | 2-gängig
Schraube M12x50 Feingew. | needs its pitch
Bolt M10x40 superfine | superfine
Schraube M10x40 0,9 | 0.9
M10x40 bolt reduced tolerance | tolerance
Hex bolt M6 x 20 MJ thread | MJ
Gewinde M10-7 | -7
Schraube M10x1.5-66g | 66g
Hex bolt 1/4-20-3 | '3'
M10x1.5-g6 bolt | not a tolerance class
nut M10-7 | not a tolerance class
1/4-20 UNG bolt | not a class
M12 tap oversize | oversize
M12 Gewindebohrer Vorschneider | Vorschneider
Gewindebohrer M12 für Feuerverzinkung | Feuerverzinkung
M10 Gewindefurcher 6H | forming tap
Taraud à refouler M8 6HX | 6HX
1/4-20 UNC 2B machine tap | Which H number
M10 6H GO plug gauge before plating | before plating
1/2-13 UNC 2A after plating GO ring gage | after plating
Gut-Gegenlehrdorn M10-6g | ring and its purpose
Einstelldorn M10-6g | GO or NO-GO
Verschlussschraube DIN 906 M10x1 keg. | keg
Gewinde S0.8x0.25 Schraube | 0.25
1/2-14 NPT Dryseal | NPTF
1/2 NPT bolt ASME B1.20.3 | NPTF
1-5 ACME centralizing bolt | centralizing
macho laminador M10 6H | forming tap
DIN 2174 M10 6H tap | forming tap
DIN 371 M10 6H spanlos | forming tap
Recoil tap M10 6H | Which H number
Gewindebohrer M10 6H für Gewindeeinsätze | Gewindeeinsätze
Gewindebohrer DIN 8140 M10 6H | DIN 8140
1/4-28 UNF-3A bolt MIL-S-8879 | MIL-S-8879
1/4-28 UNF-3A bolt AS8879 | AS8879
1/4-28 UNF-3A bolt J form | J form
ISO 4032 M16 8X | 8X
M12/150 x 40 DIN 933 | M12x1.5x40 or M12x1.75x150
Tornillo M12x125x40 | M12x1.25x40
1/4-20 H3 .005 OS tap | Keep one
PF 1/2 nut | Try G1/2
M12x40 Schraube FG | FG
Гайка М16х1,5 Л-6Н | 'Л'
1/4-20 x 1 SHCS ASME B18.3 | 3A or 2A
1/4-20 x 1 socket screw ASTM A574 | 3A or 2A
DIN 933 M10x40 Edelstahl A4L | --stage
DIN 933 M10x40 A2 mit Scheibe verzinkt | stainless
DIN 933 M10x40 8.8 f.verz. | Hot-dip
Болт М10х40 8.8 гор.оц. | Hot-dip
Болт М10х40 8.8 г/ц | Hot-dip
Vis M10x40 zingage au trempé | Hot-dip
Tornillo M10x40 zincado al fuego | Hot-dip
Болт М12х40 мелк. шаг | needs its pitch
Tornillo M12x40 p. fino | needs its pitch
Tuerca M12 P/150 | P/150
Vis M12x40 PF | PF
Пробка 8221-3044 6Н М10 ГОСТ 17758-72 | Пробка
Schneideisen DIN 223 M10 6g | is no bolt
Gewindeschneideisen M8 6g HSS | is no bolt
Gewindefräser M10 6H | is no bolt
Thread former M8 6H | forming
Trapezgewindespindel M20x4 | Trapez
M10 Innengewinde 6g | 'Innengewinde' names a nut
M10 Außengewinde 6H | names a bolt
DIN 933 M10x40 8.8 16 A/F | text says 16
DIN 933 M10x40 Schlüsselweite 16 | text says 16
DIN 933 M10x40 SW=16 | text says 16
Vis DIN 933 M10x40 16 sur plats | text says 16
Болт DIN 933 М10х40 под ключ 16 | text says 16
ISO 10642 M10x30 DIN 7991 | ISO 10642 or DIN 7991
DIN 912 DIN 7984 M10x30 | DIN 912 or DIN 7984
"""


def rows(table):
    return [line.split(" | ") for line in table.strip().splitlines()]


@pytest.mark.parametrize(("text", "expected"), rows(PLAIN))
def test_a_plain_text_is_understood(text, expected):
    thread = resolve(text)
    coated = " after" if thread.stage == "after" else ""
    assert (thread.designation + coated, thread.open_question) == (expected, "")
    assert resolve(thread.text or thread.designation, stage=thread.stage).diameters == thread.diameters


@pytest.mark.parametrize(("text", "named"), rows(ASKED))
def test_a_word_that_might_change_the_limits_is_asked_about(text, named):
    try:
        question = resolve(text).open_question
    except InputError as error:
        question = str(error)
    assert named in question


def test_deviations_need_no_stroke_between_them():
    (own,) = limits("M10-6g", limit="collar=12+0,2-0,1").characteristics
    assert (str(own.limit.min), str(own.limit.max)) == ("11.9", "12.2")


@pytest.mark.parametrize(
    "text",
    [
        "ISO 4017 M10x40 8.8 gekürzt auf 35",
        "ISO 4017 M10x40 cut to 35 mm",
        "~DIN 933 M10x40",
        "Flachmutter DIN 934 M10",
        "DIN 933 M10x40 Flanschschraube",
        "Senkschraube DIN 912 M10x40",
    ],
)
def test_a_part_that_departs_from_its_standard_gets_none_of_its_tables(text):
    assert not resolve(text).product


def test_a_head_of_the_standards_own_form_is_no_departure():
    assert resolve("Senkschraube ISO 10642 M10x40").product == "ISO 10642 M10x40"
    assert resolve("Button head screw ISO 7380 M8x20").product == "ISO 7380-1 M8x20"


@pytest.mark.parametrize("words", ["feuerverzinkt", "oversize", "li", "SW17", "low head"])
def test_a_parts_own_text_is_questioned_in_a_lot_too(cli, words):
    cli("lot", "open", "Z", "--designation", "ISO 4017 M10x40 8.8 verzinkt", "--supplier", "A", "--quantity", 2)
    product = "ISO 4017 " if words == "low head" else ""
    refused = cli("check", f"{product}M10x40 8.8 {words}", "--lot", "Z", "--major", "9.85")
    assert (refused.status, words in refused.err) == (2, True)
    assert cli("check", "M10x40 8.8 SW16 RoHS", "--lot", "Z", "--major", "9.85").status == 3


@pytest.mark.parametrize(("size", "verdict"), [("18.2", "pass"), ("19.5", "inconclusive"), ("40.1", "inconclusive")])
def test_a_hexagons_corners_are_bounded_by_its_flats(size, verdict):
    assert evaluate("ISO 4017 M10x40", values={"across_corners": size}).results[0].verdict == verdict


def test_a_bare_value_beside_a_limit_in_another_unit_is_pointed_out(cli):
    assert "without a unit is in mm" in cli("check", "M10-6g", "--limit=runout=0.002in max", "--value=runout=0.004").out
    assert evaluate("M10-6g", limit="runout=0.002in max", values={"runout": "0.004in"}).verdict == "fail"


@pytest.mark.parametrize(("spec", "ends"), [("HRC 32-39", (32, 39)), ("8h9 mm", (7.964, 8))])
def test_a_unit_may_stand_on_either_side(spec, ends):
    (own,) = limits("M10-6g", limit=[f"core={spec}"]).characteristics
    assert (float(own.limit.min), float(own.limit.max)) == ends
