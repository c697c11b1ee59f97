import doctest
import importlib
import pathlib
import pkgutil
import xml.etree.ElementTree

import nbclient
import nbformat
import pytest

import dedekind

PROJECT = pathlib.Path(__file__).parents[2]


def test_a_real_notebook_shows_fields_tables_plots_and_progress():
    cells = {
        "import dedekind; dedekind.NumberField('x^3 - x^2 - 2x - 8')": ("text/html", "-503"),
        "rows = dedekind.search('selmer', n=range(2, 501)); rows": ("text/html", "<sup>130</sup>"),
        "rows.plot()": ("image/svg+xml", "<svg"),
        "next(rows).polynomial": ("text/latex", "$T^{130} - T - 1$"),
        "dedekind.conditions('T^2 - d', primes=2)": ("text/html", "d ≡ 0, 1 (mod 4)"),
        "dedekind.classes('selmer', primes=99)": ("text/html", "<td>3422</td>"),
        "dedekind.NumberField('x^2 + 5').factor_ideal(2)": ("text/latex", r"\left(2,\ T + 1\right)^{2}"),
    }
    endless = """
import IPython.display
def stop_at_first_update(self, *_, **__): raise KeyboardInterrupt
IPython.display.DisplayHandle.update = stop_at_first_update
try: list(dedekind.search('selmer', n='2..1e5', primes='1e10'))
except KeyboardInterrupt: pass
"""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in [*cells, endless]])
    nbclient.NotebookClient(notebook, timeout=120).execute()
    for cell, (kind, part) in zip(notebook.cells, [*cells.values(), ("text/html", "<progress value=")], strict=True):
        assert part in cell.outputs[-1].data[kind]


def test_a_label_stays_text():
    rows = dedekind.search({"<script>$x$ & y": "x^2 + 3"})
    assert "&lt;script&gt;$x$ &amp; y" in rows._repr_html_() and "mathjax_ignore" in rows._repr_html_()
    rows.plot().save("hits.svg")
    assert xml.etree.ElementTree.parse("hits.svg").getroot().tag.endswith("svg")
    assert "\\input" not in dedekind.Polynomial(r"\input{x}$").latex()


def test_latex_keeps_the_meaning():
    assert dedekind.Polynomial("1/2*T^12 - 3*2^100*T + 5/7").latex() == (
        r"\frac{1}{2} T^{12} - 3 \cdot 2^{100} T + \frac{5}{7}"
    )


def test_the_examples_in_the_docstrings_are_true():
    modules = [f"dedekind.{module.name}" for module in pkgutil.iter_modules(dedekind.__path__)] + ["dedekind"]
    results = [doctest.testmod(importlib.import_module(name)) for name in modules]
    assert sum(result.failed for result in results) == 0 and sum(result.attempted for result in results) > 10


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/tutorial.md"])
def test_the_examples_in_the_manual_are_true(page):
    text = (PROJECT / page).read_text().replace("```", "\n")
    result = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(
        doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    )
    assert result.failed == 0 and result.attempted > 0
