import io
from fractions import Fraction

import pandas
import pytest
import sympy

import dedekind


def test_classes_hold_the_hits_of_a_search():
    classes = dedekind.classes("selmer", primes=200)
    members = {(n, c.p) for c in classes for n in range(c.residue, 40_000, c.modulus)}
    assert members == {(row.n, row.p) for row in dedekind.search("selmer", n=range(2, 40_000), primes=200)}
    lower, upper = classes.summary.density
    assert lower <= upper and abs(len({n for n, _ in members}) / 40_000 - lower) < 1e-4
    assert list(pandas.DataFrame(classes)) == ["p", "modulus", "residue"]


def test_each_condition_agrees_with_pari(pari):
    table = dedekind.conditions("T^n + a*T + b", n=4, primes=[2, 3], of="index", undecided=Fraction(1, 100))
    for row in (row for row in table if row.value is not None):
        a, b = (residue + 7 * modulus for residue, modulus in row.congruences.values())
        f = pari.Pol([1, 0, 0, a, b])
        assert (f.poldisc() / pari.nfdisc([f, [row.p]])).valuation(row.p) == 2 * row.value
    assert all(sum(shares.values()) == 1 and shares[None] <= Fraction(1, 100) for shares in table.densities.values())


def test_a_table_is_that_of_the_command(command):
    y, a, b = sympy.symbols("y a b")
    flags = ["conditions", "--poly=T^3 + a*T + b", "--primes=3", "--of=common"]
    table = dedekind.conditions("T^3 + a*T + b", primes=3, of="common")
    assert table == dedekind.conditions(sympy.Poly(y**3 + a * y + b, y), primes=3, of="common")
    assert str(table) == command(*flags, "--format=text").stdout
    assert table.latex() == command(*flags, "--format=latex").stdout
    expected = pandas.read_csv(io.StringIO(command(*flags).stdout))
    assert list(pandas.DataFrame(table)) == list(expected) and [str(r.density) for r in table] == list(expected.density)


def test_a_long_name_is_not_read_as_a_product_of_letters():
    x, alpha = sympy.symbols("x alpha")
    with pytest.raises(ValueError, match="alpha"):
        dedekind.conditions(x**2 - alpha, primes=2)


def test_a_closed_table_is_that_of_the_command(command):
    flags = ["conditions", "T^n - m", "--n=2..4", "--where=issquarefree(m)", "--primes=3", "--of=basis", "--closed"]
    table = dedekind.conditions("T^n - m", n=range(2, 5), where="issquarefree(m)", primes=3, of="basis", closed=True)
    assert str(table) == command(*flags, "--format=text").stdout
    expected = pandas.read_csv(io.StringIO(command(*flags).stdout))
    assert table.columns == list(expected) and [row.condition for row in table] == list(expected.condition)
    assert next(row.value for row in table if row.condition == "m%4 == 1") == ("1", "(T + 1)/2")
    with pytest.raises(ValueError, match="closed=True"):
        dedekind.conditions("T^2 - m", where="issquarefree(m)", primes=2)
    with pytest.warns(dedekind.DedekindWarning, match="undecided at p = 2"):
        assert dedekind.conditions("T^2 + a*T + b", primes=2, of="basis", undecided=0.1, closed=True)[-1].value is None
