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
    assert hits(pandas.DataFrame({"x": ["x^2 + 3"], "y": ["x^2 + 1"]}), column="x") == [(1, "", 2)]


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
