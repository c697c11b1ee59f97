"""Polynomials that come in pandas's tables."""

import pandas
import pytest
import sympy

import dedekind

POLYNOMIALS = ["x^2 + 1", "x^2 + 3", "x^3 - 10"]
COEFFICIENTS = [[1, 0, 1], [3, 0, 1], [-10, 0, 0, 1]]
LABELS = ["{", '# b, "c"\nd', "]"]


def hits(subject, **options):
    return [(row.row, row.label, row.p) for row in dedekind.search(subject, **options)]


@pytest.mark.parametrize("members", [POLYNOMIALS, COEFFICIENTS, list(map(sympy.sympify, POLYNOMIALS))])
def test_a_frame_or_a_series_keeps_its_labels(members):
    for labelled in (
        pandas.Series(members, index=LABELS),
        pandas.DataFrame({"polynomial": members}, index=LABELS),
        pandas.DataFrame({"degree": [2, 2, 3], "name": LABELS, "f": members, "regulator": [1.5, None, 0.1]}),
        pandas.Series(members, index=LABELS).to_frame(),
    ):
        assert hits(labelled) == [(2, LABELS[1], 2), (3, LABELS[2], 3)]
    assert hits(pandas.Series(members)) == [(2, "", 2), (3, "", 3)]
    assert hits(pandas.DataFrame({"poly": members})[1:]) == [(1, "1", 2), (2, "2", 3)]
    assert hits(pandas.Series(members, index=["same"] * 3)) == [(2, "same", 2), (3, "same", 3)]


def test_a_column_is_chosen_by_heading_or_by_number():
    frame = pandas.DataFrame({"g": POLYNOMIALS, "h": POLYNOMIALS[::-1]}, index=LABELS)
    assert hits(frame, column="h") == hits(frame, column=2) == [(1, "{", 3), (2, LABELS[1], 2)]


def test_a_heading_is_no_row():
    assert hits(pandas.DataFrame({"x": ["x^2 + 3"]})) == [(1, "", 2)]
    assert hits(pandas.DataFrame({"x": ["x^2 + 3"], "y": [5]}), column="x") == [(1, "", 2)]


def test_rows_of_numbers_are_coefficients():
    assert hits(pandas.DataFrame([[1, 0, 3], [1, 0, 1], [1, 0, 7]])) == [(1, "", 2), (3, "", 2)]


def test_no_cell_is_lost_or_misread_in_silence():
    for missing in (None, float("nan"), pandas.NA):
        with pytest.warns(dedekind.DedekindWarning):
            assert [
                row.polynomial for row in dedekind.search(pandas.DataFrame({"f": [missing, "x^2 + 3"], "k": 1}))
            ] == ["T^2 + 3"]
    x = sympy.Symbol("x")
    with pytest.raises(ValueError, match="data frame"):
        dedekind.search(pandas.DataFrame({"f": [x**2 + 3, sympy.Poly(x**2 + 3, modulus=7)], "k": 1}))


def test_a_labelled_series_gives_parameters():
    values = pandas.DataFrame({"a": [0], "b": [-10]}).iloc[0]
    assert [(row.parameters, row.p) for row in dedekind.search("x^3 + a*x + b", parameters=values)] == [
        ({"a": 0, "b": -10}, 3)
    ]


def test_each_row_gives_a_family_its_parameters():
    frame = pandas.DataFrame({"b": [1, -10, 4], "note": "x", "a": [1.0, 0.0, 0.0]}, index=["u", "v", "w"])
    frame.to_csv("values.csv.gz", index_label="label")
    x, a, b = sympy.symbols("x a b")
    for family in ("x^3 + a*x + b", x**3 + a * x + b):
        for values in (frame, "values.csv.gz"):
            rows = dedekind.search(family, input=values)
            assert [(row.row, row.label, row.polynomial, row.p) for row in rows] == [
                (2, "v", "T^3 - 10", 3),
                (3, "w", "T^3 + 4", 2),
            ]
    assert hits("selmer", input=pandas.DataFrame({"n": [129, 130]}), primes=99) == [(2, "", 83)]
    for values, ranges in ((frame[["a"]], {}), (frame.assign(a=0.5), {}), (frame, {"a": 1}), ([1, 2], {})):
        with pytest.raises(ValueError):
            dedekind.search("x^3 + a*x + b", input=values, **ranges)


def test_columns_may_be_headed_by_their_powers():
    assert hits(pandas.DataFrame({"x^2": [1, 1], "x": [0, 0], "1": [1, 3]})) == [(2, "", 2)]
