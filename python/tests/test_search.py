import io
import itertools
import pathlib
import pickle
import random

import pandas
import pytest

import dedekind

SELMER = [(130, 83), (257, 59), (487, 59)]


def hits(rows):
    return [(*row.parameters.values(), row.p) for row in rows]


def index_primes(pari, f):
    f = pari(f)
    index = (f.poldisc() / f.nfdisc()).sqrtint()
    return [int(p) for p in index.factor()[0]] if f.polisirreducible() else []


def test_a_family_by_expression_or_by_name():
    assert hits(dedekind.search("T^n - T - 1", n=range(2, 501))) == SELMER
    assert hits(dedekind.search("selmer", n="2..500", backend="gpu")) == SELMER
    assert dedekind.families()["selmer"] == "T^n - T - 1"
    assert "llvmpipe" in " ".join(dedekind.devices())


def test_a_list_agrees_with_pari(pari):
    rng = random.Random(14)
    coefficients = [[1] + [rng.randint(-30, 30) for _ in range(4)] for _ in range(400)]
    polynomials = [pari.Pol(c) for c in coefficients]
    expected = [(row, p) for row, f in enumerate(polynomials, 1) for p in index_primes(pari, f)]
    assert len(expected) > 100
    for spelling in (
        polynomials,
        pari(polynomials),
        map(str, polynomials),
        pandas.Series(map(str, polynomials)),
        coefficients,
    ):
        assert hits(dedekind.search(spelling, primes="all")) == expected
    assert hits(dedekind.search([c[::-1] for c in coefficients], primes="all", order="ascending")) == expected


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (range(130, 487), [130, 257]),
        (range(487, 129, -1), [130, 257, 487]),
        (range(130, 600, 127), [130, 257]),
        ((130, 131), [130]),
        ((130, 257, 487), [130, 257, 487]),
        (257, [257]),
        ([5, 130], [130]),
        ({487}, [487]),
        (pandas.Series([257, 300]), [257]),
        ("primes:2..500", [257, 487]),
        (list(range(2, 50_000, 128)), [130]),
        ([487, *range(600, 300_000), 129, 130], [130, 487]),
    ],
)
def test_ranges_mean_what_they_do_in_python(values, expected):
    assert [row.n for row in dedekind.search("selmer", n=values, primes=100) if row.n < 600] == expected


@pytest.mark.parametrize(
    ("primes", "expected"),
    [([83], {83}), (83, {59, 83}), (range(2, 83), {59}), ((59, 61), {59}), (1e3, {59, 83}), ("60..90", {83})],
)
def test_one_listed_prime_is_no_bound(primes, expected):
    assert {row.p for row in dedekind.search("selmer", n=range(2, 501), primes=primes)} == expected


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: dedekind.search("selmer", n=(2, 500)), r"n=\(2, 500\) means only these values: write '2..500'"),
        (lambda: dedekind.search("selmer", parameters={"n": (2, 500, 4)}), "'2..500:4'"),
        (lambda: dedekind.search("selmer", n=130, primes=(2, 997)), "'2..997'"),
        (lambda: dedekind.classes("selmer", primes=(2, 97)), "'2..97'"),
        (lambda: dedekind.conditions("T^2 - d", primes=(2, 7)), "'2..7'"),
    ],
)
def test_a_tuple_that_reads_as_a_range_is_a_warning(call, advice):
    with pytest.warns(dedekind.DedekindWarning, match=advice) as caught:
        call()
    assert caught[0].filename == __file__


def test_a_data_frame_has_the_columns_of_the_command(command):
    rows = dedekind.search("T^3 + b*T + p", b=range(-9, 9), p="1..b+20", primes="all", columns=["index", "witness"])
    flags = "--poly T^3+b*T+p --param b=-9..8 --param p=1..b+20 --primes all --with index,witness"
    expected = pandas.read_csv(io.StringIO(command("search", *flags.split()).stdout), true_values=["yes"])
    for frame in (pandas.DataFrame(rows), pandas.DataFrame(list(rows))):
        pandas.testing.assert_frame_equal(frame, expected)
    assert list(next(rows).parameters) == ["b", "p"]


def test_every_loop_sees_every_row():
    rows = dedekind.search("T^2 - a", a=range(2, 20_000), primes=[2])
    first = hits(rows)
    assert len(first) > 5000 and hits(rows) == first and rows.summary.counts["rows"] == len(first)
    assert hits([next(rows), *rows]) == first


def test_rows_survive_pickling():
    row = next(dedekind.search({"Dedekind": "x^3 - x^2 - 2x - 8"}, columns="splitting,common,field-index"))
    copy = pickle.loads(pickle.dumps(row))
    assert copy == row and (copy.parameters, copy.label, copy.splitting) == ({"row": 1}, "Dedekind", [(1, 1)] * 3)
    assert (copy.common_index_divisor, copy.field_index_valuation, copy.irreducible) == (True, 1, True)


@pytest.mark.parametrize("format", ["csv", "jsonl"])
def test_files_give_back_the_rows(format):
    labels = ["=1+1", 'a,"b"\nc', "\\alpha", "# 2", "ü"]
    subject, options = dict.fromkeys(labels, "x^2 - 5*(2^89 - 1)^2"), {"primes": "all", "columns": "index,splitting"}
    stored = dedekind.search(subject, output="hits", format=format, members="members", **options)
    assert list(stored) == list(dedekind.read("hits")) == list(dedekind.search(subject, **options))
    assert [(row.label, row.p) for row in stored] == list(itertools.product(labels, [2, 2**89 - 1]))
    assert dedekind.verify("hits") and pathlib.Path("members").read_text().count("not_maximal") == 5


def test_a_moved_parameter_is_never_dropped():
    rows = list(dedekind.search("selmer", n=range(2, 501), output="hits.csv"))
    frame = pandas.read_csv("hits.csv")
    for name in ("hits.csv", "no-record.csv"):
        frame[frame.columns[::-1]].to_csv(name, index=False)
    assert list(dedekind.read("hits.csv")) == rows
    with pytest.raises(ValueError, match="column 'n' is a parameter"):
        dedekind.read("no-record.csv")


def test_shards_merge_to_the_bytes_of_the_command(command):
    for number in (1, 2, 3):
        dedekind.search("selmer", n=range(2, 9000), primes=1000, shard=(number, 3), output=f"part-{number}.csv")
    summary = dedekind.merge(pathlib.Path().glob("part-*"), "whole.csv")
    whole = pathlib.Path("whole.csv")
    assert whole.read_text() == command("search", "--family=selmer", "--n=2..8999", "--primes=1000").stdout
    assert summary.counts["members"] == 8998
    with pytest.raises(ValueError, match="force=True"):
        dedekind.search("selmer", n=5, output=whole)
    whole.write_text(whole.read_text().replace(",83,", ",89,", 1))
    assert not dedekind.verify(whole) and dedekind.verify(whole).failed_rows == 1


def test_a_file_of_polynomials_is_never_overwritten():
    path = pathlib.Path("list.csv")
    path.write_text("name,f\nfirst,x^2 + 1\nsecond,x^2 + 3\n")
    assert [(row.label, row.p) for row in dedekind.search(path, column="f")] == [("second", 2)]
    with pytest.raises(ValueError, match="is the input"):
        dedekind.search(path, output="./list.csv", force=True)


def test_what_could_hide_a_hit_is_a_warning():
    with pytest.warns(dedekind.DedekindWarning, match="not monic") as caught:
        assert hits(dedekind.search(["2*x^2 + 1", "x^2 + 3"])) == [(2, 2)]
    assert caught[0].filename == __file__
    with pytest.warns(dedekind.DedekindWarning, match="not covered"):
        assert dedekind.search("T^2 + T + (n^2 - 49)/(n - 7)", n=range(1, 9)).summary.gaps[0].parameters == (7,)
    with pytest.warns(dedekind.DedekindWarning, match="effort"):
        assert dedekind.search("x^2 - (2^127 - 1)*(2^521 - 1)", primes="all").summary.counts["unfactored"] == 1


def test_the_command_has_the_same_exit_statuses(command):
    assert command("--version").stdout == f"dedekind {dedekind.__version__}\n"
    assert "reducible" in command("field", "x^2 - 1", status=2).stderr
    assert "exact path" in command("search", "--family=selmer", "--n=2..9", "--verbose").stderr
