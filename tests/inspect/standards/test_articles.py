"""An article's text is understood rightly or asked about, and says what was made of it."""

import csv
from pathlib import Path

import pytest

from threadgauge.errors import DesignationError
from threadgauge.standards import resolve

with (Path(__file__).parents[2] / "data" / "articles.csv").open(encoding="utf-8", newline="") as file:
    ARTICLES = list(csv.DictReader(file))


def question(text, **options):
    """Why no part may be judged by this text, or nothing."""
    try:
        return resolve(text, **options).open_question
    except DesignationError as error:
        return str(error)


@pytest.mark.parametrize("row", ARTICLES, ids=lambda row: row["text"])
def test_a_text_names_its_thread_and_product_or_is_asked_about(row):
    if row["designation"] == "ASK":
        assert question(row["text"])
        return
    thread = resolve(row["text"])
    assert (thread.designation, thread.product) == (row["designation"], row["product"])
    assert bool(thread.open_question) == bool(thread.mate)
