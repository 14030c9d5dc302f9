"""Reading the Bayesian Interchange Format (BIF). Commas separate names, which may hold spaces without quotes."""

import re

from .drafts import QUOTED, Draft, declare, statements, unexpected, unquoted, with_parents, without_comments, words

_COMMENT = r"(?<!:)//[^\r\n]*|/\*.*?(?:\*/|\Z)"  # the // of a web address does not start a comment
_KEYWORD = re.compile(r"([A-Za-z]*)(.*)", re.DOTALL)
_BRACKETED = r"[(\[][^()\[\]]*[)\]]"


def bif_nodes(text: str) -> dict[str, Draft]:
    """Return the nodes of a BIF file by name. Raises InputError for a statement that cannot be read."""
    nodes: dict[str, Draft] = {}
    tables = []
    for head, body in statements(without_comments(text, _COMMENT)):
        keyword, rest = _keyword_and_rest(head)
        if body is None or keyword not in ("network", "variable", "probability"):
            raise unexpected(head)
        if keyword == "variable":
            _read_states(declare(nodes, unquoted(rest)), body)
        elif keyword == "probability":
            tables.append((head, rest.removeprefix("(").removesuffix(")"), body))
    for head, family, body in tables:
        child, _, parents = family.partition("|")
        _read_table(with_parents(nodes, head, _declared(child, nodes) + _declared(parents, nodes)), body)
    return nodes


def _read_states(node: Draft, body: str) -> None:
    for head, states in statements(body):
        if (kind := re.fullmatch(r"type\s+discrete\s*(?:\[\s*(\d{1,9})\s*\])?", head)) and states is not None:
            node.states = _names(states, int(kind[1] or 0))
    node.unsupported = "" if node.states else "non-discrete"


def _read_table(node: Draft, body: str) -> None:
    node.states_slowest = True
    for statement, _ in statements(body):
        keyword, rest = _keyword_and_rest(statement)
        if keyword == "table":
            node.numbers = words(rest)
        elif keyword == "default":
            node.rows[()] = words(rest)
        elif statement.startswith("(") and ")" in statement:
            case, _, numbers = statement[1:].rpartition(")")
            if (given := tuple(_names(case, len(node.parents)))) in node.rows:
                raise unexpected(statement, "repeats a row")
            node.rows[given] = words(numbers)
        elif keyword != "property":
            raise unexpected(statement)


def _keyword_and_rest(statement: str) -> tuple[str, str]:
    match = _KEYWORD.fullmatch(statement)
    assert match
    return match[1], match[2].strip()


def _splits(text: str) -> list[list[str]]:
    """Return four ways to split a list: at commas, at those outside brackets as in (0,5], at spaces, or not at all."""
    items = (f"(?:{QUOTED}|[^,])+", f"(?:{QUOTED}|{_BRACKETED}|[^,])+", rf"{QUOTED}|[^\s,]+", ".+")
    return [[unquoted(name) for name in re.findall(item, text, re.DOTALL) if name.strip()] for item in items]


def _names(text: str, count: int) -> list[str]:
    """Split a list of names in the way that gives `count` of them, if one does."""
    splits = _splits(text)
    return next((names for names in splits if len(names) == count), splits[1] if "," in text else splits[2])


def _declared(text: str, nodes: dict[str, Draft]) -> list[str]:
    """Split a list of names in the way that gives only declared nodes, if one does."""
    return next((names for names in _splits(text) if set(names) <= nodes.keys()), None) or _names(text, 0)
