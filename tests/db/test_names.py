"""Which spellings are one name."""

import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from threadgauge_db import name_key

SAME = {
    "P1": ["p1", " P 1\t", "P\u00a01", "P\u200b1", "\ufeffp\u00ad1", "Ｐ１", "P¹", "P1\ufe0f", "P\u31641"],
    "MÜLLER": ["Müller", "Mu\u0308ller", "Mu\u200d\u0308ller"],
    "STRASSE": ["Straße", "STRAẞE"],
    "IZMIR": ["İZMİR", "izmir", "ızmır"],
    "ΟΔΟΣ": ["οδος", "οδοσ"],
    "": ["", " ", "\u200b"],
}


@pytest.mark.parametrize("key", SAME)
def test_spellings_of_one_name_have_one_key(key):
    assert {name_key(text) for text in [key, *SAME[key]]} == {key}


def test_other_names_stay_apart():
    names = ["L-17", "L17", "L_17", "L-017", "L.17", "Müller", "Muller", "P0", "PO", "Р0"]  # the last is Cyrillic
    assert len(set(map(name_key, names))) == len(names)


def test_every_character_has_the_key_of_its_other_cases_and_forms():
    for sign in map(chr, range(0x20000)):
        others = {sign.lower(), sign.upper(), sign.title(), unicodedata.normalize("NFKD", sign)} - {sign}
        if others:
            key = name_key(sign)
            assert {name_key(text) for text in (key, *others)} == {key}, ascii(sign)


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(st.text(st.characters(max_codepoint=0x2100) | st.sampled_from("iIİı\u0307\u0301\u0323´ßᄀ\u1161"), max_size=8))
def test_a_key_is_its_own_key_and_ignores_form_and_spacing(text):
    key = name_key(text)
    forms = [unicodedata.normalize(form, text) for form in ("NFC", "NFD", "NFKC")]
    assert {name_key(other) for other in (key, *forms, " ".join(text), "\u200b".join(text))} == {key}
