import subprocess
import sys
import textwrap

import cypari2
import pytest


@pytest.fixture(scope="session")
def pari():
    return cypari2.Pari(size=1 << 28)


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    """Runs the installed `dedekind`."""

    def run(*arguments, status=0):
        done = subprocess.run([sys.prefix + "/bin/dedekind", *arguments], capture_output=True, text=True, check=False)
        assert done.returncode == status, done.stderr
        return done

    return run


@pytest.fixture
def script():
    """Starts a script in an interpreter of its own."""
    children = []

    def start(source, **options):
        arguments = [sys.executable, "-u", "-c", "import dedekind\n" + textwrap.dedent(source)]
        children.append(subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True, **options))
        return children[-1]

    yield start
    for child in children:
        child.kill()
        child.wait()
