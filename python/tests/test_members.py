"""The members of a family, and Galois groups."""

import pickle
from fractions import Fraction

import cypari2
import pandas
import pytest

import dedekind

COLUMNS = "degree,signature,polynomial_discriminant,field_discriminant,index,field_index,ramified,galois"


def test_cells_are_plain_values():
    rows = dedekind.members(["x^3 - x^2 - 2x - 8", "x^2/3 + 1/2", "x^2 - 1"], columns=COLUMNS)
    first, second, third = rows
    assert isinstance(first, dedekind.Member) and isinstance(first.polynomial, dedekind.Polynomial)
    assert list(first.values())[3:] == ["not_maximal", 3, [1, 1], -2012, -503, 2, 2, [503], "S3", "3T2"]
    assert type(first.galois_group) is str and pickle.loads(pickle.dumps(first)).parameters == {"row": 1}
    assert (second.polynomial_discriminant, second.index, second.field_discriminant) == (Fraction(-2, 3), None, -24)
    assert (third.status, third.galois_group) == ("reducible", None)
    assert list(pandas.DataFrame(rows)) == rows.columns and rows.summary.counts["inapplicable_cells"] == 8


def test_a_frame_keeps_large_integers_beside_empty_cells():
    frame = dedekind.members("x^2 - a", a=[4, 10**17 + 3], columns="field_discriminant").to_pandas()
    assert list(frame.field_discriminant) == [None, int(cypari2.Pari()("nfdisc(x^2 - 10^17 - 3)"))]


@pytest.mark.parametrize("format", ["csv", "jsonl"])
def test_files_hold_the_same_rows(format):
    job = {"a": "-5..5", "b": "-5..5", "columns": COLUMNS, "keep": ["index > 1", "galois != 'S4'"], "format": format}
    rows = list(dedekind.members("x^4 + a*x^2 + b", **job))
    names = [f"part-{i}.{format}" for i in (1, 2)]
    for i, name in enumerate(names, 1):
        dedekind.members("x^4 + a*x^2 + b", shard=(i, 2), output=name, **job)
    assert dedekind.merge(names, f"all.{format}").counts["rows"] == len(rows) > 10
    assert list(dedekind.read(f"all.{format}")) == rows and dedekind.verify(f"all.{format}")
    assert list(dedekind.members("x^2 + a", a=1, keep="a > 1", format=format, output=f"none.{format}")) == []


def test_bad_conditions_are_refused_and_open_cells_warn():
    with pytest.raises(ValueError, match="in `keep`: unknown group 'C44'"):
        dedekind.members("x^4 + a", a=1, keep='galois == "C44"')
    with pytest.warns(dedekind.DedekindWarning, match="2 cell"):
        assert [row.galois_group for row in dedekind.members("x^10 + a", a=2, columns="galois")] == [None]


def test_one_field_has_its_group():
    assert dedekind.NumberField("x^5 - 2").galois_group == dedekind.GaloisGroup("F20", "5T3", 20)
    with pytest.warns(dedekind.DedekindWarning, match="imprimitive"):
        assert dedekind.NumberField("x^10 - 2").galois_group is None
