"""Every decoder against frames from manuals and captures, and against what a bad line makes of them."""

import csv
import random
import re
from decimal import Decimal
from pathlib import Path

import pytest

from threadgauge_drivers import Decoder, Kind, Notice, Value, patterns

with (Path(__file__).parents[1] / "data" / "frames.csv").open(encoding="utf-8", newline="") as file:
    ROWS = [
        row | {"bytes": row["frame"].encode().decode("unicode_escape").encode("latin-1")}
        for row in csv.DictReader(file)
    ]
READINGS = [row for row in ROWS if row["meaning"] == "reading"]
DRIVERS = sorted({row["driver"] for row in ROWS})
each_row = pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['driver']} {row['frame']}")


def decode(driver, *pieces, **options):
    decoder = Decoder(driver, options)
    return [frame for piece in pieces for frame in decoder.feed(piece)] + decoder.flush()


def values(frames):
    return [frame for frame in frames if isinstance(frame, Value)]


def bytewise(data):
    return [bytes([byte]) for byte in data]


@each_row
def test_a_frame_decodes_as_stated_whole_and_byte_by_byte(row):
    frames = decode(row["driver"], row["bytes"])
    assert frames == decode(row["driver"], *bytewise(row["bytes"]))
    assert len(frames) == row["frame"].count(";") + 1
    first = frames[0]
    assert first.channel == (int(row["channel"]) if row["channel"] else None)
    if row["meaning"] == "reading":
        assert (f"{first.value:f}", first.unit) == (row["value"], row["unit"] or None)
        assert row["bytes"].startswith(first.raw)
    else:
        assert first.code == row["meaning"].removeprefix("error:").removeprefix("not_a_reading_")


@pytest.mark.parametrize("driver", DRIVERS)
def test_junk_lines_spoil_no_neighbour_and_junk_glued_on_gives_no_value(driver):
    junk = b"\x00\xfe~"
    for data in (row["bytes"] for row in READINGS if row["driver"] == driver):
        body = data.rstrip(b"\r\n")
        end = data[len(body) :]
        assert values(decode(driver, junk + end + data + junk)) == values(decode(driver, data))
        assert not values(decode(driver, junk + data))
        assert not values(decode(driver, body + junk + end))
        assert not any(values(decode(driver, body[:cut])) for cut in range(len(body) + 1))


# The layouts once more, column by column and with every digit written as 9, to judge the fuzz by.
def numbers(width, pad=""):
    return {
        pad * spaces + "9" * whole + "." + "9" * (width - spaces - whole - 1)
        for spaces in range(width if pad else 1)
        for whole in range(1, width - spaces - 1)
    }


def is_well_formed(driver, line):
    shape = re.sub("[0-9]", "9", line).replace("-", "+")
    words = shape.split(" ")
    match driver:
        case "mitutoyo-mux":
            return line[0] == "0" and shape[:4] == "99A+" and shape[4:] in numbers(8)
        case "mitutoyo-uwave":
            return line[:3] == "DT1" and shape[3:8] == "9999+" and shape[8:-1] in numbers(11) and line[-1] in "MI0"
        case "mux-mw":
            head, _, tail = shape.rstrip(" ").partition("+")
            number, _, unit = tail.partition(" ")
            return (
                head in ("9 MW", "9 MW ") and number in numbers(7) | numbers(8) | numbers(9) and unit in ("mm", "inch")
            )
        case "digimatic-hex":
            return shape.upper() == "FFFF" + "9" * 9 and line[4] in "08" and line[11] <= "5" and line[12] <= "7"
        case "heidenhain-nd":
            tail = len(line) == 15 and line[11] == " " and line[12] in ' "' and line[13] in "<=>? " and line[14] in "A "
            return tail and shape[0] == "+" and shape[1:11] in numbers(10, " ")
        case "starrett":
            bare = {" " * spaces + "." + "9" * (7 - spaces) for spaces in range(7)}
            return shape[0] in "+ " and shape[1:9] in numbers(8, " ") | bare and line[9:] in (", MM", ", IN")
        case "mahr-millimar":
            return words[0] == "9" and words[1].replace("9", "") == "+." and words[2] in ("mm", "um", "inch")
        case "opto-rs":
            return shape[0] in "+ " and shape.rstrip("<=> ").replace(" ", "").replace("9", "") in ("+.", ".")
        case "text-line":
            return shape.replace(",", ".").replace(" ", "").replace("9", "").lstrip("+") in (".", ".mm", ".in")


def mutated(chance, samples):
    data = bytearray(chance.choice(samples))
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(data))
        byte = chance.choice([chance.randrange(256), chance.choice(b"0123456789+-. \r\n_eE\xb2")])
        data[at : at + chance.randint(0, 1)] = chance.choice([b"", bytes([byte]), chance.choice(samples)[:at]])
        data = data or bytearray(b"\r")
    return bytes(data)


@pytest.mark.parametrize("driver", DRIVERS)
def test_fuzz_yields_no_value_from_a_malformed_frame_however_it_is_cut(driver):
    chance = random.Random(driver)
    samples = [row["bytes"] for row in ROWS if row["driver"] == driver and b";" not in row["bytes"]]
    stream = b"".join(
        mutated(chance, samples) if chance.random() < 0.98 else chance.randbytes(400) for _ in range(4000)
    )
    cuts = sorted(chance.sample(range(len(stream)), len(stream) // 9))
    frames = decode(driver, stream)
    assert frames == decode(driver, *(stream[a:b] for a, b in zip([0, *cuts], [*cuts, None], strict=True)))
    assert 30 < len(values(frames)) < len(frames) / 2
    for value in values(frames):
        line = value.raw.decode("latin-1").rstrip("\r\n")
        assert is_well_formed(driver, line), line
        assert "".join(map(str, value.value.as_tuple().digits)) in re.sub("[.,]", "", line)


@pytest.mark.parametrize("driver", ["mitutoyo-mux", "mitutoyo-uwave", "digimatic-hex", "heidenhain-nd", "starrett"])
def test_a_fixed_width_frame_that_lost_or_gained_a_digit_is_no_reading(driver):
    for data in (row["bytes"] for row in READINGS if row["driver"] == driver):
        for at in (at for at, byte in enumerate(data) if chr(byte).isdigit()):
            assert not values(decode(driver, data[:at] + data[at + 1 :]))
            assert not values(decode(driver, data[:at] + b"1" + data[at:]))


def test_endless_junk_is_reported_once_and_not_kept():
    decoder = Decoder("opto-rs")
    frames = [frame for _ in range(1000) for frame in decoder.feed(b" " * 1000)]
    assert [(frame.code, len(frame.raw)) for frame in frames] == [("overlong", 256)]
    assert len(decoder._buffer) <= 256
    assert [frame.value for frame in decoder.feed(b" 10.325\r+010.326\r")] == [Decimal("10.326")]


def test_the_rest_of_a_frame_that_was_given_up_is_no_reading():
    decoder = Decoder("text-line")
    frames = decoder.feed(b"1") + decoder.flush() + decoder.feed(b"0.325\n10.326\n")
    assert [getattr(frame, "code", None) for frame in frames] == ["truncated", "truncated", None]


def test_a_pattern_reads_a_multiplexer_with_channel_unit_and_decimal_comma():
    pattern = r"V(?P<channel>\d): (?P<unit>.{4}) .{3} (?P<value>[+-][\d.,]+)"
    good, error, odd_unit = decode(
        "text-line", b"V2: mm       +00010,325000\r\nV2:E1\r\nV2: deg      +1.5\r\n", pattern=pattern
    )
    assert (good.value, good.unit, good.channel) == (Decimal("10.325000"), "mm", 2)
    assert error.kind is odd_unit.kind is Kind.JUNK


@pytest.mark.parametrize("line", [b"911\n", b"NaN\n", b"1e5\n", b"1_0.5\n", b"T=21.5\n", b"10.3 10.4\n"])
def test_text_that_python_would_take_for_a_number_is_not_one(line):
    assert not values(decode("text-line", line))
    assert line == b"911\n" or not values(decode("text-line", line, pattern="(?P<value>.*)"))


@pytest.mark.parametrize(
    ("driver", "data", "code"),
    [
        ("heidenhain-nd", b"+   10.3270   S\r\n", "held_minimum"),
        ("heidenhain-nd", b"+    0.0020   D\r\n", "held_difference"),
        ("mahr-millimar", b"1 +030.000 deg\r", "angle"),
        ("mahr-millimar", b"1 +010.325 mm;2 +0#0.1 mm\r", "malformed"),
        ("opto-rs", b"?\r", "echo"),
        ("opto-rs", b"ERR23\r\n", "command_ignored"),
        ("opto-rs", b"ERR7\r", "error"),
        ("heidenhain-nd", b"X=+41.29 r\r\n", "distance_to_go"),
        ("heidenhain-nd", b"X=+1.6256R\r\n", "malformed"),
        ("starrett", b"NO ACCESS\r\n", "bad_command"),
        ("digimatic-hex", b"8F00001032530\n", "bad_header"),
    ],
)
def test_what_is_not_a_live_length_is_a_named_notice(driver, data, code):
    (frame,) = decode(driver, data)
    assert isinstance(frame, Notice)
    assert frame.code == code


# ND 522 manual, II-5; Millimar C1208/C1216/C1240 manual, chapter 14
DISPLAYS = [
    ("heidenhain-nd", b"X=+41.29 R\r\n", "41.29", "mm", 1),
    ("heidenhain-nd", b"X=+     41.29 R\r\n", "41.29", "mm", 1),
    ("heidenhain-nd", b'Y=-1.6256"D\r\n', "-1.6256", "in", 2),
    ("mahr-millimar", b"010.325mm\r\n", "10.325", "mm", None),
    ("mahr-millimar", b"-12.5um\r\n", "-12.5", "um", None),
    ("mahr-millimar", b"0.40650inch\r\n", "0.40650", "in", None),
    ("mahr-millimar", b"M1, 010.325\r", "10.325", None, 1),
    ("mahr-millimar", b"M2,-000.012\r", "-0.012", None, 2),
    ("opto-rs", b"010.325mm\r\n", "10.325", "mm", None),
    ("opto-rs", b"-12.5um\r\n", "-12.5", "um", None),
]


@pytest.mark.parametrize(("driver", "data", "value", "unit", "channel"), DISPLAYS)
def test_displays_that_send_the_number_as_shown(driver, data, value, unit, channel):
    (frame,) = decode(driver, data)
    assert (str(frame.value), frame.unit, frame.channel) == (value, unit, channel)


@pytest.mark.parametrize(("driver", "data"), [row[:2] for row in DISPLAYS])
def test_fuzz_of_those_gives_only_the_number_and_the_unit_that_stand_in_the_line(driver, data):
    chance = random.Random(data)
    found = values(decode(driver, b"".join(mutated(chance, [data]) for _ in range(1500))))
    assert found
    for value in found:
        line = value.raw.decode("latin-1")
        (number,) = re.findall(r"-? *[0-9]*\.[0-9]+", line)
        assert value.value == Decimal(number.replace(" ", ""))
        assert (value.unit == "in") == ('"' in line or "in" in line)


def test_a_slow_pattern_is_given_up_once_for_all_the_lines_that_came_together(monkeypatch):
    monkeypatch.setattr(patterns, "PATIENCE", 0.02)
    decoder = Decoder("text-line", {"pattern": r"(?P<value>(\d|\d\d|\d\.?)+) mm"})
    assert [frame.code for frame in decoder.feed((b"1" * 60 + b" m mm x\n") * 5000)] == ["slow_pattern"] * 5000
    assert decoder.feed(b"10.325 mm\n")[0].value == Decimal("10.325")
    assert not values(decode("text-line", b"1" * 60 + b"\n", pattern=r"(?P<value>(\d+\.?)+) mm"))
