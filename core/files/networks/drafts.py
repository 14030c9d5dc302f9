"""Nodes as a file gives them, and the syntax that BIF and NET share."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ...study import refusal

PLACE = "Network file"
QUOTED = r'(?<!\\)"(?:[^"\\]|\\.)*+"'
_STRUCTURE = re.compile(rf"{QUOTED}|[{{}};]", re.DOTALL)
_WORD = re.compile(rf'{QUOTED}|[^\s,()|"]+', re.DOTALL)


@dataclass
class Draft:
    """A node as its file gives it, before any check."""

    label: str = ""
    states: list[str] = field(default_factory=list)
    parents: list[str] = field(default_factory=list)
    numbers: list[str] = field(default_factory=list)  # the flat table: own states vary fastest, then the last parent's
    states_slowest: bool = False  # its own states vary slowest in `numbers` instead, as in BIF
    rows: dict[tuple[str, ...], list[str]] = field(default_factory=dict)  # by parent states; () is the default row
    weights: bool = False  # the format allows rows that do not add up to 1
    unsupported: str = ""  # the kind of node, unless it is an ordinary chance node


def without_comments(text: str, comment: str) -> str:
    """Remove each match of the pattern `comment` that is outside quotes."""
    return re.sub(f"({QUOTED})|{comment}", lambda match: match[1] or " ", text, flags=re.DOTALL)


def statements(text: str) -> Iterator[tuple[str, str | None]]:
    """Yield the head and body of each `head { body }` in the text, and the head and None for each `head;`."""
    start = opened = depth = 0
    for mark in _STRUCTURE.finditer(text):
        if mark[0] == "{":
            opened = opened if depth else mark.start()
            depth += 1
        elif mark[0] == "}":
            depth -= 1
            if depth < 0 or not text[start:opened].strip():
                raise unexpected(text[start : mark.end()])
            if not depth:
                yield text[start:opened].strip(), text[opened + 1 : mark.start()]
                start = mark.end()
        elif mark[0] == ";" and not depth:
            if head := text[start : mark.start()].strip():
                yield head, None
            start = mark.end()
    if depth:
        raise unexpected(text[start:opened], "is cut short")
    if rest := text[start:].strip():
        yield rest, None


def words(text: str) -> list[str]:
    return [unquoted(word) for word in _WORD.findall(text)]


def unquoted(text: str) -> str:
    text = text.strip()
    return text[1:-1].replace('\\"', '"') if re.fullmatch(QUOTED, text, re.DOTALL) else " ".join(text.split())


def declare(nodes: dict[str, Draft], name: str) -> Draft:
    """Add a new, empty node and return it."""
    if name in nodes:
        raise refusal(f"Network node “{name[:80]}”", "it is declared twice. Give each node a name of its own.")
    return nodes.setdefault(name, Draft())


def with_parents(nodes: dict[str, Draft], head: str, names: list[str]) -> Draft:
    """Give a node its parents and return it. `names` are its own name and then theirs; `head` is for messages."""
    name, *parents = names or [""]
    if name not in nodes:
        raise unexpected(head, "is for a node that is not declared")
    if nodes[name].numbers or nodes[name].rows:
        raise unexpected(head, "repeats a table")
    nodes[name].parents = parents
    return nodes[name]


def unexpected(text: str, fault: str = "cannot be read") -> Exception:
    """Return the error for a piece of the file that makes no sense."""
    return refusal(PLACE, f"“{' '.join(text.split())[:60]}” {fault}. Export the network again as BIF, XDSL or NET.")
