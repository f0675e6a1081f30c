"""The `bnpg` command."""

import signal
import sys

from . import _jobs, _native


def main() -> None:
    """Run the command line that started this process."""
    # Python's handler would only set a flag that nobody reads; the command installs its own.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    _jobs.limit_malloc_arenas()
    sys.exit(_native.main(["bnpg", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
