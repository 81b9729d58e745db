import pytest

from threadgauge.bench.labels import read_label
from threadgauge.errors import InputError


def label(text):
    return text.replace("|", "\x1d").replace("^", "\x1e")


def test_identifiers_are_told_apart_whole():
    found = read_label(label("[)>^06|1P99|P4711|K4500123|2SDN-7|7Q12KG^06|1TB77|P4711^"))
    assert found.values == {"article": "4711", "order": "4500123", "delivery_note": "DN-7", "batch": "B77"}
    assert found.unused == ("1P99", "7Q12KG")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[)>06P47111TB77Q5000", "separators"),
        ("[)>^06|P4711|Q50", "cut short"),
        ("[)>^05|0104012345678901^", "format 05"),
        ("[)>^06|1TB77^06|1TB78^", "more than one batch"),
        ("[)>^06|Q500^06|Q500^", "more than one quantity"),
        ("[)>^06|Q5.000^", "no number of pieces"),
        ("[)>^06|4LDE^", "names no article"),
    ],
)
def test_a_label_that_does_not_say_one_thing_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_label(label(text))
