"""Reading GeNIe's XDSL. aGrUM writes it too, but lists a node's parents the other way round for the same table."""

import re
from xml.etree import ElementTree

from ...study import refusal
from .drafts import PLACE, Draft, declare

GENIE, AGRUM = "GeNIe", "aGrUM"
_KINDS = {"noisymax": "noisy-MAX", "noisyadder": "noisy-adder", "mau": "utility"}


def xdsl_nodes(text: str) -> tuple[dict[str, Draft], str, str]:
    """Return the nodes with their parents as listed, the program that seems to have written the file, and why."""
    if re.search("<!(DOCTYPE|ENTITY)", text):
        raise refusal(PLACE, "it declares XML entities, which no XDSL file needs. Save it again from GeNIe.")
    try:
        root = ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        raise refusal(PLACE, f"it is not well-formed XML ({error}). Save it again from GeNIe.") from None
    labels = {each.get("id"): each.findtext("name", "") for each in root.iterfind("extensions//node")}
    nodes: dict[str, Draft] = {}
    for element in root.iterfind("nodes/*"):
        node = declare(nodes, element.get("id", ""))
        node.label = labels.get(element.get("id"), "")
        node.states = [state.get("id", "") for state in element.iterfind("state")]
        node.parents = element.findtext("parents", "").split()
        if element.get("dynamic"):
            node.unsupported = "time-dependent"
        elif element.tag == "cpt":
            node.numbers = element.findtext("probabilities", "").split()
        elif element.tag == "deterministic":
            results = element.findtext("resultingstates", "").split()
            node.numbers = ["1" if state == result else "0" for result in results for state in node.states]
        else:
            node.unsupported = _KINDS.get(element.tag, element.tag)
    return nodes, *_writer(root, text)


def _writer(root: ElementTree.Element, text: str) -> tuple[str, str]:
    """Return GENIE or AGRUM, and the reason. The surest signs are tried first."""
    app = "".join(each.get("app", "") for each in root.iterfind("extensions/genie")).casefold()
    comments = "".join(re.findall(r"<!--(.*?)(?:-->|\Z)", text, re.DOTALL)).casefold()
    drawn = root.findall("extensions//node")
    only_named = len(drawn) == len(root.findall("nodes/*")) and all([c.tag for c in n] == ["name"] for n in drawn)
    signs = [
        ("agrum" in app, AGRUM, "the file names aGrUM as its writer"),
        ("genie" in app, GENIE, "the file names GeNIe as its writer"),
        ("agrum" in comments, AGRUM, "a comment in the file names aGrUM"),
        ("numsamples" in root.attrib, GENIE, "the file has GeNIe's settings, though it names no writer"),
        (root.get("id") == "anonymousBN", AGRUM, "the network has aGrUM's default name, though it names no writer"),
        (only_named, AGRUM, "the file has no drawing, like aGrUM's, though it names no writer"),
        (True, GENIE, "that is the standard, and the file has no sign of its writer"),
    ]
    return next((writer, sign) for seen, writer, sign in signs if seen)
