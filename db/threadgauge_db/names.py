"""When two spellings are one name. Logs store these keys, so a change to the rule takes a migration."""

import re
import unicodedata

# Characters that print as nothing without being format characters: a joiner, fillers and variation selectors.
_INVISIBLE = re.compile("[\u034f\u115f\u1160\u17b4\u17b5\u180b-\u180f\u3164\ufe00-\ufe0f\uffa0\U000e0100-\U000e01ef]")


def name_key(text: str) -> str:
    """The same text for all names that differ only in letter case, spacing, invisible characters, the kind of dash
    or Unicode form.

    A key is its own key, and so is a name in capitals without spaces.

    >>> name_key("p 1"), name_key("Ｐ\u200b１"), name_key("L-17"), name_key("Straße"), name_key("Müller")
    ('P1', 'P1', 'L-17', 'STRASSE', 'MÜLLER')
    """
    if text.isascii():
        return "".join(text.split()).upper()
    while (folded := _folded(text)) != text:  # one step can bare work for another, as when an accent leaves a space
        text = folded
    return text


def _folded(text: str) -> str:
    apart = _INVISIBLE.sub("", unicodedata.normalize("NFKD", text))
    seen = "".join(sign for sign in apart if not sign.isspace() and unicodedata.category(sign) != "Cf")
    seen = "".join("-" if unicodedata.category(sign) == "Pd" or sign == "\u2212" else sign for sign in seen)
    capitals = unicodedata.normalize("NFD", seen).casefold().upper()
    return unicodedata.normalize("NFKC", capitals.replace("I\u0307", "I"))  # Turkish writes the capital of i as İ
