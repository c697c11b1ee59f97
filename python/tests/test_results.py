"""Results behave as Python's own values do."""

import copy
import pathlib
import pickle
import sys
from fractions import Fraction

import pandas
import pytest

import dedekind


def test_a_result_without_rows_is_false_and_has_its_columns():
    pairs = [(dedekind.classes("selmer", primes=7), dedekind.classes("selmer", primes=99))]
    for output in ("", ".csv", ".jsonl"):
        options = {"columns": "witness,index", "format": "jsonl" if output == ".jsonl" else "csv"}
        for kind, search in {
            "family": lambda a, **more: dedekind.search("T^2 + p", p=a, **more),
            "list": lambda a, **more: dedekind.search([f"T^2 + {a}"], **more),
        }.items():
            pairs.append([search(a, output=f"{kind}{a}{output}" if output else None, **options) for a in (1, 3)])
            if output:
                pairs.append([dedekind.read(f"{kind}{a}{output}") for a in (1, 3)])
    for empty, full in pairs:
        assert full and not empty and list(empty) == []
        pandas.testing.assert_frame_equal(full.to_pandas(), pandas.DataFrame(full))
        assert empty.to_pandas().empty and list(empty.to_pandas()) == empty.columns == list(next(full))
    table = dedekind.conditions("T^2 - d", primes=2)
    assert table and list(table.to_pandas()) == table.columns == list(table[0])


def test_asking_for_truth_takes_no_row():
    rows = dedekind.search("T^2 - a", a="2..1e12", primes=[2])
    assert rows and [next(rows).a, next(rows).a] == [5, 8] and rows and next(rows).a == 12


def test_the_notes_on_the_input_are_those_of_the_command(command):
    path = pathlib.Path("list.txt")
    path.write_text("[3, 0, 1]\n[7, 0, 1]\n")
    notes = [line for line in command("search", "--input=list.txt").stderr.splitlines() if line.startswith("input:")]
    assert "ascending" in notes[0]
    for rows in (dedekind.search(path), dedekind.search(path, output="hits.csv")):
        assert rows.notes == notes and rows.summary.notes == notes
        assert all(notes[0] in text for text in (repr(rows), rows._repr_html_(), str(rows.summary)))
    assert "already finished" in dedekind.search(path, output="hits.csv").notes[-1]


def test_equal_fields_are_equal():
    spellings = ["x^2 - 5", "T^2-5", "(y - 1)*(y + 1) - 4", "2*x^2 - 10", "1 - x^2/5"]
    fields = [dedekind.NumberField(f, effort=effort) for effort, f in enumerate(spellings)]
    assert len(set(fields)) == 1 and fields[0].split(11) == fields[1].split(11)
    assert fields[0] != dedekind.NumberField("x^2 - x - 1") and fields[0] != "T^2 - 5"


def answers(K):
    results = [K.split(3), K.factor_ideal("x"), K.enlarge_basis(1, "x"), K.generator(2), K.newton_polygon(3)]
    return [*results, K.criterion(3), K.index, K.discriminant, K.polynomial_discriminant, K.integral_basis]


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_every_result_survives_pickling(protocol):
    def copies(value):
        return [pickle.loads(pickle.dumps(value, protocol)), copy.deepcopy(value)]

    job = {"a": range(2, 5000), "primes": [2], "progress": lambda phase, share: None}
    streams = [dedekind.search("T^2 - a", **job), dedekind.search("T^2 - a", output="hits.csv", **job)]
    streams += [dedekind.read("hits.csv"), dedekind.classes("selmer", primes=99), dedekind.search({"f": "x^2 + 3"})]
    for stream in streams:
        unread = copies(stream)
        rows = [next(stream), *stream]
        next(stream)
        assert all(list(other) == rows for other in [*unread, *copies(stream)])
    K, table = dedekind.NumberField("x^2 - 45"), dedekind.conditions("T^2 - d", primes=2)
    values = [K, *answers(K), table, streams[0].summary, streams[3].summary, streams[1].plot()]
    for value in [*values, dedekind.verify("hits.csv"), rows[0]]:
        assert all(other == value and repr(other) == repr(value) for other in copies(value))
    assert all(row.parameters == {"row": 1} for row in copies(rows[0]))


def test_integers_print_with_any_number_of_digits():
    K, L = dedekind.NumberField("x^2 - 2*3^20000"), dedekind.NumberField("x^2 + 1/7^6000")
    ideal = L.factor_ideal("x")
    values = [K.index, K.polynomial_discriminant, L.polynomial_discriminant, ideal, K.factor_ideal("x")]
    values += [dedekind.NumberField("x^2 - 2").enlarge_basis(1, "1000000007^300*x"), [K.index]]
    values += [pickle.loads(pickle.dumps(value)) for value in values]
    printed = [(repr(value), str(value), f"{value}") for value in values]
    assert all(len(text) > 4300 for texts in printed for text in texts)
    assert "…" in K._repr_html_() and "…" in L._repr_html_() and "^{-3000}" in ideal._repr_latex_()
    assert next(dedekind.search({10**5000: "x^2 + 3"})).label == "1" + "0" * 5000
    for refused in (K.split, lambda n: dedekind.search("selmer", n=(2, n)), lambda n: dedekind.search([n])):
        with pytest.raises((ValueError, dedekind.DedekindWarning)) as caught:
            refused(10**5000)
        assert "int_max_str_digits" not in str(caught.value)
    grouped = f"{K.index:+,d}"
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        plain = [3**10000, 8 * 3**20000, Fraction(-4, 7**6000)]
        assert grouped == f"{plain[0]:+,d}"
        assert values[:3] == plain and printed[:3] == [(repr(value), str(value), str(value)) for value in plain]
    finally:
        sys.set_int_max_str_digits(limit)


def test_a_name_that_promises_another_format_is_a_warning():
    with pytest.warns(dedekind.DedekindWarning, match="written as CSV"):
        rows = dedekind.search(["x^2 + 3"], output="hits.xlsx")
    with pytest.warns(dedekind.DedekindWarning, match="written as SVG"):
        rows.plot().save("hits.png")
