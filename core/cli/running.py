"""What the commands share: the options for reading FILE, writing output files, and stopping on Ctrl+C."""

import signal
import threading
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..study import refusal
from .terminal import progress


def loading_options(options: Namespace) -> dict[str, Any]:
    """Return the shared flags as the keywords of `load`."""
    return {
        "settings": dict(options.set),
        "firm": options.firm,
        "primaries": options.primary,
        "merge": options.merge,
        "choices": dict(options.choose),
        "rates": dict(options.rate),
        "part": options.part,
        "history": options.history,
        "reading": options.reading,
        "save_reading": writable(options.save_reading, options),
    }


def writable(path: str | None, options: Namespace) -> Path | None:
    """Check an output path, if one is given. Call it before the work, so that a long solve is not wasted."""
    if path is None:
        return None
    out = Path(path)
    if out.is_dir() or not out.parent.is_dir():
        raise refusal(f"File “{path}”", "it cannot be written. Give a file's name in a folder that exists.")
    sources = [Path(source) for source in (options.file, *options.merge, *options.history)]
    if out.exists() and any(source.exists() and out.samefile(source) for source in sources):
        raise refusal(f"File “{path}”", "it is the input, which would be lost. Give the output another name.")
    return out


def result_files(options: Namespace) -> tuple[Path | None, Path | None, Path | None]:
    """Check the paths of --csv, --xlsx and --brief, and return them in that order."""
    csv, workbook, brief = (writable(path, options) for path in (options.csv, options.xlsx, options.brief))
    named = [path.resolve() for path in (csv, workbook, brief) if path]
    if twice := [path for path in named if named.count(path) > 1]:
        raise refusal(f"File “{twice[0].name}”", "two outputs would be written to it. Give each a name of its own.")
    return csv, workbook, brief


def write_file(out: Path, content: bytes) -> None:
    try:
        out.write_bytes(content)
    except OSError as error:
        message = f"it cannot be written: {error.strerror}. Close it in Excel, or give another path."
        raise refusal(f"File “{out}”", message) from None


@contextmanager
def interruptible() -> Iterator[Callable[[], bool]]:
    """Give a `should_stop` that turns true on the first Ctrl+C. A second Ctrl+C ends the program."""
    asked = threading.Event()

    def ask(*_: object) -> None:
        asked.set()
        signal.signal(signal.SIGINT, earlier)

    earlier = signal.signal(signal.SIGINT, ask)
    try:
        yield asked.is_set
    finally:
        signal.signal(signal.SIGINT, earlier)
        progress("")
