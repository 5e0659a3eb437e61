"""The `varicurve` command."""

import signal
import sys

from ._native import run_command_line


def main() -> None:
    """Runs the command line on this process's arguments, and exits with its status."""
    # Python's own handler would only note Ctrl-C, and wait for the command to end.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(run_command_line(["varicurve", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
