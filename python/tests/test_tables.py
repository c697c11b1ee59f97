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
