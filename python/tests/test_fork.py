"""The child of a fork has none of its parent's threads. A script that hung would meet the timeout."""

import pytest

PRELUDE = """
        import itertools, multiprocessing
        def in_child(work):
            global job
            job = work
            with multiprocessing.get_context("fork").Pool(1) as pool:
                return pool.apply(run)
        def run():
            return job()
        def members(rows):
            return [row.a for row in rows]
"""


def passes(script, source):
    child = script(PRELUDE + source)
    child.communicate(timeout=120)
    return child.returncode == 0


@pytest.mark.parametrize("taken", [0, 1, 2500])
@pytest.mark.parametrize("output", [None, "hits.csv"])
def test_both_processes_go_on_with_a_search(script, taken, output):
    source = f"""
        expected = [a for a in range(2, 20_000) if a % 4 < 2 and round(a**0.5) ** 2 != a]
        search = dedekind.search("T^2 - a", a=range(2, 20_000), primes=[2], output={output!r})
        rows = iter(search)
        first = members(itertools.islice(rows, {taken}))
        assert first + in_child(lambda: members(rows)) == expected
        assert in_child(lambda: search.summary.counts["rows"]) == len(expected)
        assert first + members(rows) == expected
    """
    assert passes(script, source)


def test_a_child_works_while_its_parent_builds_the_shared_tables(script):
    source = """
        K = dedekind.NumberField("x^3 - 10")
        busy = dedekind.search("selmer", n="2..1e5", primes="1e8..1e10")
        also = dedekind.search("T^n - 2", n="1e14..2e14", primes="1e14..2e14")
        def work():
            wide = dedekind.search("T^n - 2", n=10**14 + 31, primes="1e14..100000000001000")
            return K.index, list(wide), [row.n for row in dedekind.search("selmer", n="2..500", primes=1e4)]
        assert all(in_child(work) == (3, [], [130, 257, 487]) for _ in range(5))
    """
    assert passes(script, source)


def test_a_child_leaves_its_parents_drivers_alone(script):
    source = """
        def on(backend):
            try:
                return next(dedekind.search("selmer", n="2..500", primes=99, backend=backend)).n
            except RuntimeError as error:
                return str(error)
        assert in_child(lambda: on("gpu")) == 130 and on("gpu") == 130
        assert in_child(lambda: on("auto")) == 130 and "spawn" in in_child(lambda: on("gpu"))
    """
    assert passes(script, source)
