"""Learning a line's layout. Each layout is written here as a function, and its numbers are what is expected back."""

import random
from decimal import Decimal
from itertools import count

import pytest

from threadgauge_drivers import Sample, SetupError, learn
from threadgauge_drivers.layouts import reads, value_of

COUNTER = count(15234)


def sign(value, plus="+", minus="-"):
    return minus if value < 0 else plus


LAYOUTS = {
    "letters around": lambda v: f"a{sign(v)}{abs(v):6}M\r",
    "counter and counts": lambda v: f"{next(COUNTER)}, {v:+08}, {v * 1000:.0f}\r\n",
    "commas only": lambda v: f"{next(COUNTER)},{v},NRM,01\r\n",
    "decimal comma": lambda v: f"MW;{v};mm\r\n".replace(".", ","),
    "no decimal mark": lambda v: f"D{v * 1000:+08.0f}\n",
    "sign behind": lambda v: f"{abs(v):8}{sign(v, ' ')} G\r\n",
    "sign apart": lambda v: f"{sign(v)}X {abs(v):07}\r\n",
    "sign as a letter": lambda v: f"{sign(v, 'P', 'N')}{abs(v):07}\r",
    "sign in a digit's place": lambda v: f"W {v:08}\r\n",
    "time stamp": lambda v: f"2026-12-24 07:{next(COUNTER) % 60:02}:05\t{v}\r\n",
    "AM and PM": lambda v: f"12/25/2026 10:31:05 {'PM' if v > 50 else 'AM'},{v}\r\n",
    "least and actual": lambda v: f"MIN {v} ACT {v}\r\n",
    "the same with commas": lambda v: f"MIN {v};ACT {v}\r\n".replace(".", ","),
    "channel and colons": lambda v: f"1:{next(COUNTER) % 9999:04}:{v}\r\n",
    "STX and ETX": lambda v: f"\x02[{v:+}]*\x03",
}


def taught(layout, *values):
    return learn([Sample(layout(Decimal(value)).encode(), Decimal(value)) for value in values])


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout_learnt_from_three_lines_reads_all_the_others(name):
    layout, chance = LAYOUTS[name], random.Random(name)
    options = taught(layout, "1.325", "10.070", "-0.012")
    for _ in range(200):
        value = Decimal(chance.randint(-99_999, 99_999)).scaleb(-3)
        assert reads(options, layout(value).encode()) == value


@pytest.mark.parametrize("name", LAYOUTS)
def test_without_a_negative_sample_a_negative_line_is_read_right_or_refused(name):
    options = taught(LAYOUTS[name], "1.325", "10.070", "0.012")
    assert reads(options, LAYOUTS[name](Decimal("-2.500")).encode()) in (Decimal("-2.5"), None)


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("letters around", b"a+ 0.052I\r"),
        ("letters around", b"b+ 1.325M\r"),
        ("letters around", b"a  1.325M\r"),
        ("letters around", b"a+0.05215M\r"),
        ("counter and counts", b"15240, +00.325, 10325\r\n"),
        ("counter and counts", b"15240, +010.325, 10425\r\n"),
        ("least and actual", b"MIN 10.312 ACT 10.450\r\n"),
        ("the same with commas", b"MIN 10,312;ACT 10,450\r\n"),
        ("channel and colons", b"2:0004:9.850\r\n"),
        ("commas only", b"7,1.325,MAX,01\r\n"),
        ("commas only", b"7,1.325,NRM,02\r\n"),
        ("no decimal mark", b"D+001325\n"),
    ],
)
def test_another_unit_mode_or_channel_and_a_lost_character_are_refused(name, line):
    assert reads(taught(LAYOUTS[name], "1.325", "10.070", "-0.012"), line) is None


def test_a_unit_word_is_read_from_each_line():
    assert value_of(taught(LAYOUTS["decimal comma"], "1.325", "2.000"), b"MW;0,406;IN\r\n").unit == "in"


@pytest.mark.parametrize(
    ("samples", "message"),
    [
        ([(b"a 1.325\n", "1.325"), (b"a 1.325\n", "1.325")], "same size"),
        ([(b"a 1.325\n", "1.32"), (b"a 2.000\n", "2")], "not in the line"),
        ([(b"a 1.325", "1.325"), (b"a 2.000", "2")], "no line end"),
        ([(b"a 1.325\n", "1.325"), (b"a 2.000\n", "-2")], "no layout in common"),
        ([(b"a -1.325\n", "1.325"), (b"a -2.000\n", "2")], "no layout in common"),
    ],
)
def test_what_cannot_be_learnt_says_why(samples, message):
    with pytest.raises(SetupError, match=message):
        learn([Sample(data, Decimal(shown)) for data, shown in samples])


def test_fuzz_a_learnt_layout_never_reads_a_wrong_number():
    chance, learnt = random.Random(14), 0
    for _ in range(400):
        before, after = ("".join(chance.choices("0179+-.,;: \t\\([*?^$Mma#\xb5", k=chance.randint(0, 5))) for _ in "ab")
        form = chance.choice(["+", "+09", "", "9", "08"])
        values = [Decimal(low + chance.randrange(9000)).scaleb(-3) for low in (1000, 10_000, -9999, -9999, 20_000)]
        samples = [Sample(f"{before}{value:{form}}{after}\r\n".encode("latin-1"), value) for value in values]
        try:
            options = learn(samples[:3])
        except SetupError:
            continue
        learnt += 1
        assert all(reads(options, data) in (shown, None) for data, shown in samples), samples
        assert reads(options, chance.randbytes(40) + b"\n") is None
    assert learnt > 250
