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


def test_generators_agree_with_the_columns_and_with_pari():
    field = dedekind.NumberField("minpoly(sqrt(2) + I)")
    answer = field.monogenic()
    assert answer and answer.complete and answer.minimal_index == 1 and field.reduced_polynomial == "T^4 + 1"
    for found in answer.generators:
        assert cypari2.Pari()(f"charpoly(Mod({found.element}, {field.polynomial}), T) == {found.minimal_polynomial}")
    (row,) = dedekind.members([field.polynomial], columns=["reduced", "monogenic", "generators", "minimal_index"])
    assert (row.monogenic, row.generator, row.generator_classes) == ("yes", answer.generators[0].element, 2)
    assert isinstance(row.reduced_polynomial, dedekind.Polynomial) and row.minimal_index == 1


def test_an_unknown_verdict_is_neither_true_nor_false():
    assert not dedekind.NumberField("x^3 - 26").monogenic()
    answer = dedekind.NumberField("x^5 - 12", effort=0).monogenic()
    assert (answer.monogenic, answer.generators, answer.minimal_index) == (None, [], None)
    with pytest.raises(ValueError, match="no generator has T2"):
        bool(answer)
