"""The `secondsource` command."""

import io
import os
import sys
from collections.abc import Sequence

from ..study import InputError
from .arguments import parse_arguments
from .dashboard import open_dashboard
from .terminal import tell

BAD_INPUT, FAILED, INTERRUPTED = 2, 1, 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, by default that of this process, and return its exit code."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # redirected on Windows it is cp1252, which has no Greek letters
        sys.stdout.reconfigure(errors="backslashreplace")
    options = parse_arguments(sys.argv[1:] if arguments is None else arguments)
    try:
        if options.command is None:
            return open_dashboard(options.port, options.scheduler, browser=not options.no_browser)
        from .commands import run

        run(options)
    except InputError as error:
        tell("Error", error.problems)
        return BAD_INPUT
    except ArithmeticError as error:
        tell("Error", [f"the solver failed ({error}). Check the study for extreme values."])
        return FAILED
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # as under `| head`; Python would otherwise complain again when it flushes at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
