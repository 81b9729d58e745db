"""The DFQ file, as an independent reader understands it."""

import random

import pytest

LIMITS = {"M10x1.5-6g": (8.862, 8.994), "M12x1.75-6g": (10.679, 10.829), "M8x1.25-6g": (7.042, 7.160)}  # ISO 965-2
MAJORS = {"M10x1.5-6g": 9.9, "M12x1.75-6g": 11.9, "M8x1.25-6g": 7.9}


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("seed", range(2))
def test_each_parts_values_follow_that_part(cli, tmp_path, seed):
    from aqdefreader import DfqFile

    chance, rows, expected = random.Random(seed), ["Part,Thread,Pitch diameter,Major diameter"], {}
    for number in range(30):
        thread = chance.choice(list(LIMITS))
        size = round(chance.uniform(*LIMITS[thread]), 3)
        major = MAJORS[thread] if chance.random() < 0.3 else ""
        rows.append(f"Stück {number},{thread},{size},{major}")
        expected.setdefault((thread, "pitch diameter"), []).append(size)
        if major:
            expected.setdefault((thread, "major diameter"), []).append(major)
    (tmp_path / "a.csv").write_text("\n".join(rows), encoding="utf-8")
    assert cli("import", tmp_path / "a.csv").status == 0
    assert cli("export", "--output", tmp_path / "a.dfq").status == 0

    parts = DfqFile((tmp_path / "a.dfq").read_text("cp1252").splitlines()).get_parts()
    found = {
        (part.get_data("K1001"), own.get_data("K2002")): own for part in parts for own in part.get_characteristics()
    }
    assert {name: [float(each.value) for each in own.get_measurements()] for name, own in found.items()} == expected
    for thread, (low, high) in LIMITS.items():
        own = found[thread, "pitch diameter"]
        keys = [float(own.get_data(key)) for key in ("K2110", "K2101", "K2111", "K2120", "K2121")]
        assert keys == pytest.approx([low, (low + high) / 2, high, 1, 1])
