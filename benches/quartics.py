"""Times a search of 10^5 quartics in a Python list beside a cypari2 loop, and the answer to Ctrl-C."""

import os
import random
import signal
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any

import cypari2

import dedekind

Hits = list[tuple[int, int]]
pari = cypari2.Pari(size=1 << 28)


def by_pari(polynomials: Sequence[Any]) -> Hits:
    """Do what a careful user would: test irreducibility and call nfdisc only where a square divides."""
    hits = []
    for row, item in enumerate(polynomials, 1):
        f = pari(item)
        discriminant = f.poldisc()
        if not discriminant:
            continue
        primes, exponents = discriminant.abs().factor()
        squared = [p for p, exponent in zip(primes, exponents, strict=True) if exponent > 1]
        if squared and f.polisirreducible():
            square = discriminant / pari.nfdisc([f, squared])
            hits += [(row, int(p)) for p in squared if square % p == 0]
    return hits


def by_dedekind(polynomials: Sequence[Any]) -> Hits:
    """Make every row, and read from it what the other loop finds."""
    return [(row.parameters["row"], row.p) for row in dedekind.search(polynomials, primes="all", backend="cpu")]


def best_of_three(method: Callable[[Sequence[Any]], Hits], polynomials: Sequence[Any]) -> tuple[float, Hits]:
    """Return the least CPU time of all threads, and the hits."""
    runs = []
    for _ in range(3):
        started = time.process_time()
        hits = method(polynomials)
        runs.append((time.process_time() - started, hits))
    return min(runs)


def answer_to_ctrl_c(work: Callable[[], object]) -> float:
    """Return the seconds from the signal to the return of the call."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    started = time.monotonic()
    threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
    try:
        work()
    except KeyboardInterrupt:
        return time.monotonic() - started - 1
    raise AssertionError("the work ended by itself")


def main() -> None:
    """Print rows of the benchmark's table."""
    rng = random.Random(1)
    objects = [pari.Pol([1] + [rng.randint(-100, 100) for _ in range(4)]) for _ in range(100_000)]
    for kind, polynomials in (("strings", [str(f) for f in objects]), ("cypari2 objects", objects)):
        (ours, hits), (theirs, expected) = best_of_three(by_dedekind, polynomials), best_of_three(by_pari, polynomials)
        assert hits == expected, "the product disagrees with PARI"
        figures = f"{theirs / ours:.2f}x ({ours:.2f} and {theirs:.1f} s)"
        verdict = "" if theirs >= 5 * ours else ": missed"
        print(f"| 10^5 quartics as {kind} in Python, against a cypari2 loop | {figures} | at least 5x{verdict} |")
    slowest = max(
        answer_to_ctrl_c(lambda: list(dedekind.search("selmer", n="2..1e5", primes="1e10"))),
        answer_to_ctrl_c(lambda: dedekind.search("selmer", n="2..1e5", primes="1e10", output="ctrl-c.csv")),
        answer_to_ctrl_c(lambda: dedekind.NumberField("x^2 - (2^127 - 1)*(2^521 - 1)", effort=12).index),
    )
    print(f"| The slowest answer to Ctrl-C in Python | {slowest:.2f} s | at most 1 s{': missed' * (slowest > 1)} |")


if __name__ == "__main__":
    main()
