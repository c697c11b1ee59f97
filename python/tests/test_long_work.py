"""Streaming, threads, Ctrl-C and progress. Each piece of work would take minutes or more if it were not stopped."""

import os
import pathlib
import pty
import signal
import subprocess
import sys
import threading

import pytest

import dedekind

HARD_FIELD = 'dedekind.NumberField("x^2 - (2^127 - 1)*(2^107 - 1)*(2^521 - 1)", effort=12, progress=tell).index'
ENDLESS = [
    'list(dedekind.search("selmer", n="2..1e5", primes="1e10", progress=tell))',
    'dedekind.search("selmer", n="2..1e5", primes="1e10", output="out.csv", progress=tell)',
    'list(dedekind.classes("selmer", primes="1e8", progress=tell))',
    'dedekind.conditions("T^40 + a*T + b", primes="300..600", of="splitting", undecided=0.01, progress=tell)',
    HARD_FIELD,
    'list(dedekind.search(["x^2 - (2^127 - 1)*(2^521 - 1)"] * 9, primes="all", effort=12, progress=tell))',
    'list(dedekind.search(["x^3 + 3^999*x + 5^999"], primes="1e13", progress=tell))',
    'dedekind.NumberField("x^2 + 1", progress=tell).factor_ideal(*[2**11213 - 1] * 2)',
]


@pytest.mark.parametrize("work", ENDLESS)
def test_ctrl_c_returns_to_python_and_the_work_stops(script, work):
    child = script(f"""
        import os, signal, time
        signal.signal(signal.SIGINT, signal.default_int_handler)
        calls = []
        def tell(phase, share):
            calls.append(share)
            if len(calls) == 2:
                print("working")
        try:
            {work}
        except KeyboardInterrupt:
            while len(os.listdir("/proc/self/task")) > 1:
                time.sleep(0.05)
            print(dedekind.NumberField("x^2 - 5").index)
    """)
    assert child.stdout.readline() == "working\n"
    child.send_signal(signal.SIGINT)
    assert child.communicate(timeout=60)[0] == "2\n" and child.returncode == 0


def test_an_interrupted_search_resumes_to_the_same_bytes():
    def interrupt(phase, share):
        if share > 0:
            raise KeyboardInterrupt

    job = {"n": "2..2e5", "primes": 1.5e6, "backend": "cpu", "threads": 1}
    with pytest.raises(KeyboardInterrupt):
        dedekind.search("selmer", output="resumed.csv", progress=interrupt, **job)
    dedekind.search("selmer", output="resumed.csv", **job)
    dedekind.search("selmer", output="whole.csv", **job)
    assert pathlib.Path("resumed.csv").read_bytes() == pathlib.Path("whole.csv").read_bytes()
    assert pathlib.Path("resumed.csv.run.json").read_text().count('"device"') == 2


def test_an_interrupted_factoring_is_not_written_as_unfactored():
    def interrupt(phase, share):
        raise KeyboardInterrupt

    job = {"primes": "all", "effort": 8, "output": "hits.csv", "checkpoint_every": 0}
    p, q = 2**61 - 1, 2**127 - 1
    with pytest.raises(KeyboardInterrupt):
        dedekind.search([f"x^2 - {p}^2*{q}"], progress=interrupt, **job)
    rows = dedekind.search([f"x^2 - {p}^2*{q}"], **job)
    assert [row.p for row in rows] == [p] and rows.summary.counts["unfactored"] == 0


def test_a_dropped_search_stops_and_no_other(script):
    child = script("""
        import gc, os, time
        gc.disable()
        kept = dedekind.search("T^2 - a", a="2..1e5", primes=[2], backend="cpu")
        assert dedekind.search("selmer", n="2..1e15", primes=100, backend="cpu")
        next(dedekind.search(["x^2 + 3", *["x^2 - (2^127 - 1)*(2^521 - 1)"] * 999], primes=1e6, backend="cpu"))
        print(len(list(kept)))
        while len(os.listdir("/proc/self/task")) > 1:
            time.sleep(0.05)
    """)
    assert child.communicate(timeout=60)[0] == "49684\n" and child.returncode == 0


def test_a_field_factors_again_after_an_interruption():
    pending = []

    def interrupt(phase, share):
        if pending:
            raise pending.pop()

    K, q = dedekind.NumberField("x^2 + 1", effort=12, progress=interrupt), 2**89 - 1
    pending.append(KeyboardInterrupt)
    with pytest.raises(KeyboardInterrupt):
        K.factor_ideal((2**127 - 1) * (2**521 - 1))
    assert {P.p for P, _ in K.factor_ideal(1000000007 * q).factors} == {1000000007, q}


def test_rows_stream_in_bounded_memory_and_a_dropped_search_lets_python_exit(script):
    child = script("""
        import itertools, resource
        rows = iter(dedekind.search("T^2 - a", a="2..1e12", primes="all", backend="cpu"))
        for count in (10**5, 10**6):
            assert sum(1 for _ in itertools.islice(rows, count)) == count
            print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
    """)
    early, late = map(int, child.communicate(timeout=120)[0].split())
    assert late - early < 50_000 and child.returncode == 0


def test_other_threads_run_meanwhile():
    """With switching all but off, another thread can run only if the wait lets go of the interpreter."""
    go, ran = threading.Event(), []

    def tell(phase, share):
        if ran:
            raise InterruptedError
        go.set()

    helper, interval = threading.Thread(target=lambda: ran.append(go.wait())), sys.getswitchinterval()
    helper.start()
    sys.setswitchinterval(1000)
    try:
        with pytest.raises(InterruptedError):
            list(dedekind.search("selmer", n="2..1e5", primes="1e10", progress=tell))
    finally:
        sys.setswitchinterval(interval)
        helper.join()


def test_a_terminal_shows_progress(script):
    ours, theirs = pty.openpty()
    script('list(dedekind.search("selmer", n="2..1e5", primes="1e10"))', stderr=theirs)
    os.close(theirs)
    seen = b""
    while b"%" not in seen:
        seen += os.read(ours, 99)
    assert seen.startswith(b"sieving")


@pytest.mark.parametrize("sign", [signal.SIGINT, signal.SIGTERM])
def test_the_command_saves_a_checkpoint_on_a_signal(sign):
    flags = "search --family selmer --n 2..1e5 --primes 1e10 --output out.csv --checkpoint-every 0.1"
    arguments = [sys.executable, "-m", "dedekind", *flags.split()]

    def in_the_foreground():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True, preexec_fn=in_the_foreground) as child:
        first = child.stderr.readline()
        child.send_signal(sign)
        assert "a checkpoint is saved" in child.stderr.read() and first.startswith("progress:")
    assert child.returncode == 130
