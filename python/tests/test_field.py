import pickle
import random
from fractions import Fraction

import pytest

import dedekind


def test_dedekinds_cubic():
    K = dedekind.NumberField("x^3 - x^2 - 2x - 8", explain=True)
    assert (K.index, K.discriminant, [(P.e, P.f) for P in K.split(2)]) == (2, -503, [(1, 1)] * 3)
    assert (K.degree, K.polynomial_discriminant, K.common_index_divisors, K.field_index) == (3, -2012, [2], 2)
    assert K.generator(2) is None and K.is_common_index_divisor(2) and not K.is_common_index_divisor(3)
    assert K.criterion(2).divides_index and not K.criterion(503).divides_index
    assert K.newton_polygon(2).slopes == [0, 1, 2]
    assert [step.p for step in K.enlarge_basis(1, "x", "x^2").steps] == [2]
    assert K.enlarge_basis(K.integral_basis).steps == []
    assert "To split 2" in K.working()
    assert pickle.loads(pickle.dumps(K)).split(2) == K.split(2)


def test_random_fields_agree_with_pari(pari):
    rng = random.Random(5)
    polynomials = [pari.Pol([1] + [rng.randint(-9, 9) * 2 ** rng.randint(0, 3) for _ in range(5)]) for _ in range(40)]
    for f in filter(pari.polisirreducible, polynomials):
        K, nf = dedekind.NumberField(f), f.nfinit()
        assert K.discriminant == nf.disc() and K.index**2 * K.discriminant == f.poldisc()
        assert abs(pari.Mat([nf.nfalgtobasis(w.to_pari()) for w in K.integral_basis]).matdet()) == 1
        ours = {str(nf.idealhnf(2, P.generator.to_pari())): (P.e, P.f) for P in K.split(2)}
        assert ours == {str(nf.idealhnf(P)): (P[2], P[3]) for P in nf.idealprimedec(2)}
        element = pari("x^2/6 + 3")
        ideal = K.factor_ideal(element)
        assert ideal.norm == abs(Fraction(str(nf.nfeltnorm(element))))
        assert sorted(power for _, power in ideal.factors) == sorted(nf.idealfactor(element)[1])


def test_integers_have_any_size():
    p = 2**521 - 1
    K = dedekind.NumberField(dedekind.polynomial([-2 * 3**20000, 0, 1], order="ascending"))
    assert (K.index, K.discriminant) == (3**10000, 8)
    assert [P.p for P in K.split(p)] == [p, p]


def test_an_unproved_result_says_so():
    p, q = 2**127 - 1, 2**107 - 1
    K = dedekind.NumberField(f"x^2 - {p}^2*{q}", effort=0)
    with pytest.warns(dedekind.DedekindWarning, match="not proved"):
        assert K.index == 1
    assert not K.is_proved and K.unfactored and "unfactored" in K._repr_html_()
    assert dedekind.NumberField(K.polynomial, effort=0, known_primes=[p]).index == p
