import contextlib
import inspect
import itertools
import pathlib
import random
import warnings

import numpy
import pandas
import pytest

import dedekind

NONSENSE = [None, True, -1, 0, 2**64, -(10**5000), 1.5, float("nan"), "", "\0", "\ud800", "-", b"x", (), [], [[]], {}]
NONSENSE += [[None], {"": None}, {1: 2}, object(), range(0), range(10**30), "(" * 10**5, "x^2 + 1", [1, 2], 1j]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: dedekind.search("T^n - T - 1"), "give it a range with n=RANGE"),
        (lambda: dedekind.search("T^n - T -", n=5), r"\^$"),
        (lambda: dedekind.search("selmer", n=range(5, 5)), "n has no values"),
        (lambda: dedekind.search("selmer", n=itertools.count()), "more than 1000000"),
        (lambda: dedekind.search("selmer", n=5, prime=7), "prime"),
        (lambda: dedekind.search("selmer", n=5, primes=(2, 1000)), "1000 is not a prime"),
        (lambda: dedekind.search("selmer", n=5, members="m.csv"), "needs an `output`"),
        (lambda: dedekind.search(["x^2 + 3", "NA", "x^2 + 7"]), "row 2 of the list: the polynomial is missing"),
        (lambda: dedekind.search(["x^2 + 3", None]), "row 2 of the list"),
        (lambda: dedekind.search(["x^2 + 3\nx^2 + 7"]), "row 1 of the list"),
        (lambda: dedekind.search(["x^3 - 10,000"]), "row 1 of the list"),
        (lambda: dedekind.search([numpy.poly1d([3, 0, 1])]), "poly1d"),
        (lambda: dedekind.search([1, 0, 3]), "inside another list"),
        (lambda: dedekind.search([[1, 3, 1]]), "order='ascending'"),
        (lambda: dedekind.search("selmer", n=pandas.DataFrame([[130, 257]])), "DataFrame"),
        (lambda: dedekind.search(pandas.DataFrame()), "no polynomials"),
        (lambda: dedekind.search(pathlib.Path("absent.csv")), "cannot read"),
        (lambda: dedekind.search("list.csv"), "pathlib.Path"),
        (lambda: dedekind.search("selmr", n=5), "did you mean 'selmer'"),
        (lambda: dedekind.NumberField("x^2 + 1").factor_ideal([1, 2]), "could be the coefficients"),
        (lambda: dedekind.classes("T^n + n*T + 1"), "no period"),
        (lambda: dedekind.conditions("T^n + a", primes=2), "n"),
        (lambda: dedekind.NumberField("x^2 - 4"), "reducible"),
        (lambda: dedekind.NumberField([1, 0, 3]), "order="),
        (lambda: dedekind.NumberField("x^2 + 1").split(6), "6 is not a prime"),
        (lambda: dedekind.NumberField("x^2 + 1").factor_ideal("1 + y"), "letter y"),
        (lambda: dedekind.read("absent.csv"), "cannot read"),
    ],
)
def test_the_call_itself_names_the_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


@contextlib.contextmanager
def at_worst_a_value_error():
    with warnings.catch_warnings(), contextlib.suppress(ValueError):
        warnings.simplefilter("ignore")
        yield


@pytest.mark.parametrize(
    ("function", "subject", "sound"),
    [
        (dedekind.search, "T^2 - n", {"n": 5, "primes": 9}),
        (dedekind.search, ["x^2 - 5"], {"primes": 9, "output": "out.csv", "force": True}),
        (dedekind.classes, "T^n - a", {"a": 2, "primes": 9}),
        (dedekind.conditions, "T^2 + a*T + b", {"a": 2, "primes": 2}),
        (dedekind.NumberField, "x^2 - 5", {}),
        (dedekind.polynomial, "x^2 - 5", {}),
    ],
)
def test_nonsense_in_any_argument_is_at_worst_a_value_error(function, subject, sound):
    options = [p.name for p in inspect.signature(function).parameters.values() if p.kind == p.KEYWORD_ONLY]
    for value in NONSENSE:
        with at_worst_a_value_error():
            function(value if value != range(10**30) else None, **sound)
        for name in {*options, *sound}:
            with at_worst_a_value_error():
                function(subject, **sound | {name: value})
    assert function(subject, **sound) is not None


def test_nonsense_for_a_field_or_a_file_is_at_worst_a_value_error():
    K = dedekind.NumberField("x^2 - 5")
    calls = [K.split, K.generator, K.newton_polygon, K.criterion, K.factor_ideal, K.enlarge_basis]
    calls += [dedekind.read, dedekind.verify, dedekind.plot, lambda shards: dedekind.merge(shards, "out.csv")]
    for call, value in itertools.product(calls, NONSENSE):
        with at_worst_a_value_error():
            call(value)
    assert K.index == 2


def test_a_mutated_text_is_read_or_refused():
    rng, read = random.Random(3), 0
    for _ in range(1500):
        text = list(rng.choice(["x^3 - 2*x + 10", "[8, -1, 0, 1]", "sum(k=0, 4, 4!/k!*T^k)", r"$x^{2} + \frac{6}{2}$"]))
        text[rng.randrange(len(text))] = rng.choice("019xT^*/-+()[]{},!$\\ \n²−é")
        with at_worst_a_value_error():
            read += dedekind.search(["".join(text)], primes=9, backend="cpu").summary.counts["members"]
    assert 100 < read < 1400
