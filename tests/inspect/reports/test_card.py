import shutil
import subprocess

import pytest


@pytest.mark.skipif(not (shutil.which("zbarimg") and shutil.which("pdftoppm")), reason="needs zbar-tools and poppler")
def test_an_independent_reader_decodes_the_card(cli, home):
    cli("plan", "save", "B-1", "--designation", "M10-6g", "--limit", "finish=bright/dull/rusty")
    assert cli("card", "--output", home / "codes.pdf", "--article", "B-1").status == 0
    subprocess.run(["pdftoppm", "-r", "150", "-gray", home / "codes.pdf", home / "page"], check=True)
    read = subprocess.run(["zbarimg", "-q", *home.glob("page*")], capture_output=True, text=True).stdout.split()
    assert sorted(read) == [f"CODE-128:{text}" for text in ("TGDEFECT", "TGGOOD", "TGKEEP", "TGUNDO", "dull", "rusty")]


def test_a_card_is_a_pdf(cli, home):
    assert "ends in .pdf" in cli("card", "--output", home / "default.db").err
    assert "TGGOOD" in cli("card", "--output", home / "codes.pdf", "--json").json["codes"]
    assert (home / "codes.pdf").read_bytes().startswith(b"%PDF")
