"""Polynomials of SymPy, python-flint, cypari2 and Sage, in and out."""

import random
from fractions import Fraction

import flint
import passagemath_flint as sage
import pytest
import sympy

import dedekind

x, n, a = sympy.symbols("x n a")
SELMER = [(130, 83), (257, 59), (487, 59)]


def in_each_library(pari, coefficients):
    expression = sum(sympy.Rational(*c) * x**k for k, c in enumerate(coefficients))
    return {
        "to_sympy": expression,
        "to_flint": flint.fmpq_poly([flint.fmpq(*c) for c in coefficients]),
        "to_pari": pari.Polrev([pari(top) / bottom for top, bottom in coefficients]),
        "to_sage": sage.QQ["x"]([sage.QQ(c) for c in coefficients]),
    }


@pytest.mark.parametrize("seed", range(30))
def test_a_polynomial_reads_and_converts_back_as_itself(pari, seed):
    rng = random.Random(seed)
    size, denominators = rng.choice([1, 100, 10**30, 10**5000]), rng.choice([1, 1, 12])
    coefficients = [(rng.randint(-size, size), rng.randint(1, denominators)) for _ in range(rng.randint(1, 9))] + [
        (1, 1)
    ]
    theirs = in_each_library(pari, coefficients)
    variants = [sympy.Poly(theirs["to_sympy"]), theirs["to_sympy"].subs(x, sympy.Symbol("\\theta"))]
    variants += [sympy.ring("y", sympy.QQ)[0].from_list([sympy.QQ(*c) for c in coefficients[::-1]])]
    variants += [theirs["to_pari"].subst("x", pari("'theta1")), theirs["to_sage"].change_variable_name("alpha")]
    for f in [*theirs.values(), *variants]:
        assert dedekind.polynomial(f).coefficients() == [Fraction(*c) for c in coefficients]
    ours = dedekind.polynomial(theirs["to_pari"])
    assert all(getattr(ours, conversion)() == f for conversion, f in theirs.items())


def test_integral_polynomials_stay_over_z():
    f = dedekind.polynomial("x^2 + 1")
    assert type(f.to_flint()) is flint.fmpz_poly and f.to_sage("y").parent() is sage.ZZ["y"]


def test_elements_go_into_sages_field():
    f = sage.ZZ["x"]([-8, -2, -1, 1])
    K, theirs = dedekind.NumberField(f), sage.NumberField(f, "a")
    assert theirs.discriminant([w.to_sage(theirs) for w in K.integral_basis]) == theirs.discriminant() == -503
    assert [theirs.ideal(2, P.generator.to_sage(theirs)).norm() for P in K.split(sage.ZZ(2))] == [2, 2, 2]


def test_families_of_each_library(pari):
    assert [(row.n, row.p) for row in dedekind.search(x**n - x - 1, n=sage.srange(2, 501))] == SELMER
    expected = list(dedekind.search("T^3 + 2*a*T - a^2", a=range(1, 99), primes="all"))
    rings = [flint.fmpz_mpoly_ctx.get(("z", "a", "unused")).gens()[:2], sage.ZZ["z,a"].gens(), (pari("z"), pari("a"))]
    rings += [(sage.ZZ["a"]["z"].gen(), sage.ZZ["a"].gen()), (sympy.Poly(x), a)]
    for z, b in rings:
        assert list(dedekind.search(z**3 + 2 * b * z - b**2, a=range(1, 99), primes="all")) == expected
    family = x**3 - sympy.binomial(n, 2) * x / 1 + sympy.factorial(n) * (-2) ** (n - 1)
    text = "x^3 - binomial(n, 2)*x + n!*(-2)^(n - 1)"
    assert list(dedekind.search(family, n=range(2, 30))) == list(dedekind.search(text, n=range(2, 30)))


def test_what_only_prints_like_a_polynomial_over_q_is_refused(pari):
    impostors = [x**2 + 0.5, x**2 + sympy.I, x**2 + sympy.E, x**2 + sympy.sqrt(2), x**2 + a, sympy.sin(x), 1 / x]
    impostors += [sympy.Poly(x**2 + 1, modulus=3), sympy.Poly(x**2 + 1.0), sympy.Eq(x, 2), sympy.Matrix([x])]
    impostors += [sympy.Poly(x**2 + 1, x, domain=sympy.GF(3)[a]), sympy.ring("y", sympy.GF(3))[1] ** 2 + 1]
    impostors += [flint.nmod_poly([1, 0, 1], 3), flint.arb_poly([1, 0, 1]), flint.fmpz_series([1, 0, 1])]
    impostors += [pari(f"x^2 + {c}") for c in ("I", "1.0", "Mod(1, 3)", "quadgen(5)", "1 + O(3^5)", "O(x^5)", "y")]
    impostors += [pari("(x^2 + 1) * ffgen(9, 't)^0"), pari("I + 1"), pari("Mod(x, x^2 + 1)")]
    impostors += [ring["x"]([1, 0, 1]) for ring in (sage.GF(3), sage.Zmod(4), sage.RR, sage.GF(3)["a"])]
    impostors += [sage.NumberField(sage.ZZ["x"]([1, 0, 1]), "a").gen()]
    for f in impostors:
        with pytest.raises(ValueError):
            dedekind.polynomial(f)


def test_huge_members_convert_or_are_refused(pari):
    row = next(dedekind.search("selmer", n=120099))
    f, root = row.polynomial.to_flint(), -row.repeated_factor.coefficients()[0]
    assert f.degree() == 120099 and flint.nmod_poly(f, row.p**2)(root) == 0
    assert row.polynomial.to_pari() == pari("x^120099 - x - 1") and row.polynomial.to_sage().degree() == 120099
    assert next(dedekind.search("k-bonacci", n=5124)).polynomial.to_flint().coeffs() == [-1] * 5124 + [1]
    assert dedekind.Polynomial("T^3 - T + 2^959602").to_sage()[0] == 2**959602
    huge = dedekind.Polynomial("T^1000000000000 - T - 1")
    assert huge.to_sympy() == x**10**12 - x - 1
    for conversion in (huge.to_flint, huge.to_pari, huge.to_sage, huge.coefficients):
        with pytest.raises(ValueError, match="too large"):
            conversion()


def test_none_of_them_is_imported(script):
    child = script("""
        import sys
        list(dedekind.search(["x^2 + 3"])), dedekind.NumberField("x^2 + 3").index
        print({"sympy", "flint", "cypari2", "sage", "pandas", "IPython"} & set(sys.modules))
    """)
    assert child.communicate()[0] == "set()\n"
