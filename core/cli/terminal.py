"""Writing to the terminal: results to standard output, and everything else to standard error."""

import json
import re
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any, TextIO

from ..files.questions import Assumed, Routine
from ..output.markup import Table
from ..study import Problem

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_MOST_MESSAGES = 200


def tell(kind: str, messages: Iterable[object]) -> None:
    """Write messages to standard error, each after its `kind`, such as "Warning"."""
    lines = [f"{kind}: {message}" for message in messages]
    if len(lines) > _MOST_MESSAGES:
        lines[_MOST_MESSAGES:] = [f"and {len(lines) - _MOST_MESSAGES:,} more"]
    _write(sys.stderr, lines)


def tell_notes(notes: Iterable[Problem], *, everything: bool = False) -> None:
    """Write the warnings, and then the routine notes. Unless `everything`, assumed values are only listed by name."""
    notes = list(dict.fromkeys(notes))
    routine = [note for note in notes if isinstance(note, Routine)]
    assumed = [] if everything else [note for note in notes if isinstance(note, Assumed)]
    tell("Warning", [note for note in notes if not isinstance(note, Routine)])
    tell("Note", [note for note in routine if note not in assumed])
    if assumed:
        names = ", ".join(note.place for note in assumed)
        tell("Note", [f"{len(assumed)} more inputs are assumed, and --verbose gives their values: {names}."])


def progress(text: str) -> None:
    """Overwrite the line of progress, if standard error is a terminal. An empty text clears it."""
    if sys.stderr.isatty():
        sys.stderr.write(f"\r{text:<70}\r")


def print_json(data: Any) -> None:
    """Print JSON in ASCII, which reads the same in every locale."""
    print(json.dumps(data, indent=1), flush=True)


def print_lines(*lines: str) -> None:
    _write(sys.stdout, lines)


def print_table(table: Table) -> None:
    rows = [[" ".join(cell.split()) for cell in row] for row in (table.headers, *table.rows)]
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]

    def padded(cell: str, column: int) -> str:
        gap = " " * (widths[column] - _width(cell))
        return gap + cell if column >= table.numeric_from else cell + gap

    print_lines(*("  ".join(padded(cell, column) for column, cell in enumerate(row)).rstrip() for row in rows), "")


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def _write(stream: TextIO, lines: Sequence[str]) -> None:
    """Write lines, with control characters replaced and any letters that the terminal lacks escaped."""
    text, encoding = _CONTROL.sub("?", "".join(f"{line}\n" for line in lines)), stream.encoding or "utf-8"
    stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
    stream.flush()
