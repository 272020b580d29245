"""The `monoseek` command."""

import signal
import sys

from . import _monoseek


def main() -> int:
    """Runs the command line on `sys.argv`, and gives its exit status."""
    # Python's handler only sets a flag, which nothing reads while the command runs.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _monoseek.main(["monoseek", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
