"""Each library's integers and fractions are taken wherever Python's are."""

import pathlib
from fractions import Fraction

import cypari2
import flint
import gmpy2
import numpy
import passagemath_flint as sage
import pytest
import sympy
from sage.modules.free_module_element import vector as sage_vector

import dedekind

PARI = cypari2.Pari()
# The integer, the fraction and the vector of each library.
LIBRARIES = {
    "sage": (sage.ZZ, lambda a, b: sage.ZZ(a) / b, sage_vector),
    "sage's whole fractions": (sage.QQ, lambda a, b: sage.QQ(a) / b, list),
    "numpy": (numpy.int64, Fraction, numpy.array),
    "sympy": (sympy.Integer, sympy.Rational, lambda items: sympy.Tuple(*items)),
    "sympy's domains": (sympy.QQ, sympy.QQ, list),
    "gmpy2": (gmpy2.mpz, gmpy2.mpq, list),
    "pari": (PARI, lambda a, b: PARI(a) / b, PARI),
    "flint": (flint.fmpz, flint.fmpq, list),
    "whole fractions": (Fraction, Fraction, list),
}


def uses(Z, Q, vector):
    def V(*numbers):
        return vector([Z(number) for number in numbers])

    options = {"effort": Z(2), "threads": Z(1), "shard": V(1, 1), "checkpoint_every": Q(1, 2), "force": Z(1)}
    yield list(dedekind.search("T^n + a", n=Z(3), a=V(8, 9, 10), primes=Z(7), output="hits.csv", **options))
    yield list(dedekind.search("selmer", parameters={"n": V(130, 257)}, primes=V(59), backend="gpu", device=Z(0)))
    yield list(dedekind.search({Z(5): V(3, 0, 1), Q(1, 2): [Z(7), Z(0), Z(1)]}))
    pathlib.Path("list.csv").write_text("name,f\nfirst,x^2 + 3\n")
    yield list(dedekind.search(pathlib.Path("list.csv"), column=Z(2)))
    yield list(dedekind.classes("T^n - a", a=Z(2), primes=Z(2000), threads=Z(1)))
    yield dedekind.conditions("T^n + a*T + b", n=Z(3), primes=V(2), of="index", undecided=Q(1, 50), threads=Z(1))
    yield dedekind.polynomial(vector([Q(1, 3), Z(0), Z(1)]), order="ascending")
    yield dedekind.polynomial(Z(-7)), dedekind.polynomial(Q(-7, 3))
    K = dedekind.NumberField("x^2 - 45", effort=Z(1), known_primes=V(3, 5))
    yield [ask(Z(3)) for ask in (K.split, K.generator, K.criterion, K.newton_polygon, K.is_common_index_divisor)]
    yield K.factor_ideal(Z(6), Q(9, 2)), K.factor_ideal(vector([Q(1, 3)])), K.enlarge_basis([Z(1), "x"])
    for call, cause in (
        (lambda: K.factor_ideal(V(1, 2)), "could be the coefficients"),
        (lambda: dedekind.search(V(1, 0, 3)), "inside another list"),
        (lambda: dedekind.search("selmer", n=Q(5, 2)), "must be an integer"),
        (lambda: K.split(Q(5, 2)), "must be an integer"),
    ):
        with pytest.raises(ValueError, match=cause):
            call()


@pytest.mark.parametrize("library", LIBRARIES)
def test_every_argument_takes_them(library):
    expected = list(uses(int, Fraction, list))
    assert all(expected) and list(uses(*LIBRARIES[library])) == expected


@pytest.mark.parametrize("library", sorted(LIBRARIES.keys() - {"numpy"}))
def test_they_may_be_long(library):
    Z, Q, _ = LIBRARIES[library]
    f = dedekind.polynomial([Q(1, 7**6000), Z(10**5000)], order="ascending")
    assert f.coefficients() == [Fraction(1, 7**6000), 10**5000]
    assert [Z(f.coefficients()[1]), dedekind.polynomial(Q(1, 7**6000))] == [Z(10**5000), f.split(" + ")[1]]


@pytest.mark.parametrize("real", [float, numpy.float32, sage.RR, sympy.Float, gmpy2.mpfr, PARI])
def test_a_float_must_be_whole(real):
    assert [row.n for row in dedekind.search("selmer", n=real(130.0), primes=real(1e3))] == [130]
    with pytest.raises(ValueError, match="must be an integer"):
        dedekind.search("selmer", n=real(130.5))


@pytest.mark.parametrize("residue", [sage.GF(7), sage.Zmod(9), lambda n: flint.nmod(n, 7), lambda n: PARI.Mod(n, 7)])
def test_a_residue_is_no_coefficient(residue):
    coefficients = [residue(3), residue(0), residue(1)]
    with pytest.raises(ValueError, match="must be an integer or a fraction"):
        dedekind.polynomial(coefficients, order="ascending")
    with pytest.raises(ValueError, match="must be an integer or a fraction"):
        dedekind.search([coefficients])
