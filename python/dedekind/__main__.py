"""The ``dedekind`` command, which is also ``python -m dedekind``."""

import signal
import sys

from . import _native
from ._arguments import quieten_mesa


def main() -> int:
    """Run the command line, and return the exit status."""
    # Python's own handler would hold Ctrl-C back until the command is over.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    quieten_mesa()
    return _native.command(["dedekind", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
