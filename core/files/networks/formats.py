"""The syntax of BIF, Hugin NET and GeNIe XDSL files.

pyAgrum's own readers round to single precision and skip the nodes that they do not know, so they are not used.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree

from ...study import refusal

PLACE = "Network file"
_TOKEN = r'"(?:[^"\\]|\\.)*"|[{}()\[\];|=]|[^\s{}()\[\];|=,"%s]+'
_BIF = re.compile(r"(//[^\n]*|/\*.*?(?:\*/|\Z))|(" + _TOKEN % "" + ")", re.DOTALL)
_NET = re.compile(r"(%[^\n]*)|(" + _TOKEN % "%" + ")", re.DOTALL)
_BRACKETS = ("(", ")", "[", "]", "{", "}", "|", "=")
_XDSL_KINDS = {"noisymax": "noisy-MAX", "noisyadder": "noisy-adder", "mau": "utility"}


@dataclass
class Draft:
    """A node as its file gives it, before any check."""

    label: str = ""
    states: list[str] = field(default_factory=list)
    parents: list[str] = field(default_factory=list)
    numbers: list[str] = field(default_factory=list)  # the whole table: its own states fastest, then the last parent's
    states_slowest: bool = False  # in `numbers`, as BIF has it
    rows: dict[tuple[str, ...], list[str]] = field(default_factory=dict)  # by parent states; () is the default row
    unsupported: str = ""  # the kind of node, if it is no plain chance node


def bif_nodes(text: str) -> dict[str, Draft]:
    nodes: dict[str, Draft] = {}
    blocks = list(_blocks(_tokens(_BIF, text)))
    for head, body in blocks:
        if head[0] == "variable" and len(head) == 2:
            node = _declare(nodes, _words(head)[-1])
            kind = next((statement for statement in body if statement[0] == "type"), [])
            if kind[1:2] == ["discrete"] and "{" in kind:
                node.states = _words(kind[kind.index("{") :])
            else:
                node.unsupported = "non-discrete"
        elif head[0] not in ("network", "probability"):
            raise _unexpected(head)
    for head, body in blocks:
        if head[0] == "probability":
            node = _with_parents(nodes, head)
            node.states_slowest = True
            for statement in body:
                if statement[0] == "table":
                    node.numbers = _words(statement[1:])
                elif statement[0] == "default":
                    node.rows[()] = _words(statement[1:])
                elif statement[0] == "(" and ")" in statement:
                    end = statement.index(")")
                    if (given := tuple(_words(statement[:end]))) in node.rows:
                        raise _unexpected(statement, "repeats a row")
                    node.rows[given] = _words(statement[end:])
                elif statement[0] != "property":
                    raise _unexpected(statement)
    return nodes


def net_nodes(text: str) -> dict[str, Draft]:
    nodes: dict[str, Draft] = {}
    blocks = [(head, {s[0]: _words(s[1:]) for s in body}) for head, body in _blocks(_tokens(_NET, text))]
    for head, values in blocks:
        if head[0] in ("net", "potential"):
            continue
        words = _words(head)
        *kinds, name = words[:2] if head[0] == "instance" else words
        if not kinds or "class" in kinds:
            raise _unexpected(head)
        node = _declare(nodes, name)
        node.label, node.states = " ".join(values.get("label", [])), values.get("states", [])
        node.unsupported = " ".join(kind for kind in kinds if kind not in ("discrete", "node"))
    for head, values in blocks:
        if head[0] == "potential":
            _with_parents(nodes, head).numbers = values.get("data", [])
    return nodes


def xdsl_nodes(text: str) -> dict[str, Draft]:
    if re.search("<!(DOCTYPE|ENTITY)", text):
        raise refusal(PLACE, "it declares XML entities, which no XDSL file needs. Save it again from GeNIe.")
    try:
        root = ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        raise refusal(PLACE, f"it is not well-formed XML ({error}). Save it again from GeNIe.") from None
    labels = {each.get("id"): each.findtext("name", "") for each in root.iterfind("extensions//node")}
    # aGrUM lists the parents fastest first, and GeNIe slowest first.
    reverse = any(each.get("app", "").startswith("aGrUM") for each in root.iterfind("extensions/genie"))
    nodes: dict[str, Draft] = {}
    for element in root.iterfind("nodes/*"):
        node = _declare(nodes, element.get("id", ""))
        node.label = labels.get(element.get("id"), "")
        node.states = [state.get("id", "") for state in element.iterfind("state")]
        node.parents = element.findtext("parents", "").split()[:: -1 if reverse else 1]
        if element.get("dynamic"):
            node.unsupported = "time-dependent"
        elif element.tag == "cpt":
            node.numbers = element.findtext("probabilities", "").split()
        elif element.tag == "deterministic":
            results = element.findtext("resultingstates", "").split()
            node.numbers = ["1" if state == result else "0" for result in results for state in node.states]
        else:
            node.unsupported = _XDSL_KINDS.get(element.tag, element.tag)
    return nodes


def _tokens(pattern: re.Pattern[str], text: str) -> Iterator[str]:
    return (match[2] for match in pattern.finditer(text) if match[2])


def _words(tokens: list[str]) -> list[str]:
    return [token[1:-1].replace('\\"', '"') if token[0] == '"' else token for token in tokens if token not in _BRACKETS]


def _blocks(tokens: Iterator[str]) -> Iterator[tuple[list[str], list[list[str]]]]:
    """Each `head { statement; ... }` of the file."""
    head: list[str] = []
    body: list[list[str]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token == "{") - (token == "}")
        if depth == 0 and token == "}":
            if not _words(head):
                raise _unexpected([*head, "{"])
            yield head, [statement for statement in body if statement]
            head, body = [], [[]]
        elif depth <= 0:
            head += [] if token == ";" else [token]
        elif token == ";":
            body.append([])
        elif depth > 1 or token != "{":
            body[-1].append(token)
    if head or depth:
        raise _unexpected(head, "is cut short")


def _declare(nodes: dict[str, Draft], name: str) -> Draft:
    if name in nodes:
        raise refusal(f"Network node “{name[:80]}”", "it is declared twice. Give each node a name of its own.")
    return nodes.setdefault(name, Draft())


def _with_parents(nodes: dict[str, Draft], head: list[str]) -> Draft:
    """The node that a table is for, as in `probability (node | parent, parent)`."""
    name, *parents = _words(head[1:]) or [""]
    if name not in nodes:
        raise _unexpected(head, "is for a node that is not declared")
    if nodes[name].numbers or nodes[name].rows:
        raise _unexpected(head, "repeats a table")
    nodes[name].parents = parents
    return nodes[name]


def _unexpected(tokens: list[str], fault: str = "cannot be read") -> Exception:
    return refusal(PLACE, f"“{' '.join(tokens)[:60]}” {fault}. Export the network again as BIF, XDSL or NET.")
