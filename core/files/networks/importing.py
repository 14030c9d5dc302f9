"""Checking the Bayesian network in a file, and adding it to a study."""

import re
from collections.abc import Mapping
from itertools import product
from math import fsum, prod
from typing import Any

from ...study import InputError, NetworkNode, Problem, Study, limits, parse_study, refusal
from ...study.edit import revise
from ...study.problems import some
from ..questions import ImportLog
from ..tables.decoding import decoded
from .bif import bif_nodes
from .drafts import PLACE, Draft
from .hugin import net_nodes
from .parent_order import in_other_order, telling_chance
from .xdsl import AGRUM, GENIE, xdsl_nodes

MOST_PROBABILITIES = 100_000
_LARGEST_COUNT = 1e15
_KEPT = 5e-7  # a row this close to a sum of 1 keeps the file's decimals
_RESCALED = 0.0051  # one this close, such as three times 0.333, is taken to be rounded


def read_network(content: bytes, log: ImportLog | None = None) -> tuple[NetworkNode, ...]:
    """Return the nodes of a BIF, XDSL or NET file. Raises InputError, naming each node that cannot be represented.

    Where the order of an XDSL file's parents matters, `log` gets the question "parents", with the order that was taken.
    """
    if len(content) > limits.FILE_BYTES:
        raise refusal(PLACE, f"it is larger than {limits.FILE_BYTES >> 20} MB. Export only the part that you need.")
    log = log or ImportLog()
    text = decoded(content, log).lstrip()
    if not text.startswith("<"):
        return _nodes(_drafts(text), log)
    drafts, writer, sign = xdsl_nodes(text)
    nodes = _nodes(drafts, log)
    if telling_chance(nodes):
        orders = {name: f"as {name} lists them" for name in (GENIE, AGRUM)}
        taken = f"The parents of each node were read in {writer}'s order, because {sign}."
        writer = log.ask("parents", PLACE, taken, orders, writer) or writer
    return in_other_order(nodes) if writer == AGRUM else nodes


def _nodes(drafts: Mapping[str, Draft], log: ImportLog) -> tuple[NetworkNode, ...]:
    """Check the drafts and make them nodes. These go by their labels if those are distinct, and else by their ids."""
    if not drafts:
        raise refusal(PLACE, "no nodes were found in it. Use a BIF, GeNIe XDSL or Hugin NET file.")
    if len(drafts) > limits.HAZARDS:
        raise refusal(PLACE, f"it has {len(drafts):,} nodes, past the limit of {limits.HAZARDS}. Export a part of it.")
    labels = {key: " ".join(draft.label.split()) or key for key, draft in drafts.items()}
    names = labels if len(set(labels.values())) == len(labels) else {key: key for key in drafts}
    nodes: list[dict[str, Any]] = []
    problems, counted, room = [], [], MOST_PROBABILITIES
    for key, draft in drafts.items():
        if not draft.unsupported and any(p in drafts and drafts[p].unsupported for p in draft.parents):
            continue  # the file is refused for that parent
        try:
            table = _table(draft, drafts, room)
        except ValueError as error:
            known_as = "" if names[key] == key else f" [{key[:80]}]"
            problems.append(Problem(f"Network node “{names[key][:80]}”{known_as}", str(error)))
            continue
        room -= len(table) * len(draft.states)
        if any(abs(fsum(row) - 1) > _RESCALED for row in table):
            counted.append(names[key])
        parents = [names[parent] for parent in draft.parents]
        nodes.append(
            {"name": names[key], "states": draft.states, "parents": parents, "table": list(map(_as_chances, table))}
        )
    if problems:
        raise InputError(problems)
    if counted:
        log.note(
            f"Network node {some(counted)}",
            "some rows do not add up to 1. They were read as counts, each divided by its row's sum. Check them.",
        )
    return parse_study({"network": nodes}).network


def with_network(study: Study, nodes: tuple[NetworkNode, ...]) -> Study:
    """Return the study with this network. Raises InputError if a hazard is tied to a state that the network lacks."""
    states = {(node.name, state) for node in nodes for state in node.states}
    if loose := [hazard for hazard in study.hazards if hazard.node and (hazard.node, hazard.state) not in states]:
        raise InputError(
            Problem(f"Hazard “{h.name}”", f"it is tied to “{h.node}” = “{h.state}”. Untie or delete it first.")
            for h in loose
        )
    return revise(study, network=[node.model_dump(mode="json") for node in nodes])


def _drafts(text: str) -> dict[str, Draft]:
    if re.search(r"\btype\s+(discrete|continuous)\b", text) and re.search(r"\bvariable\s", text):
        return bif_nodes(text)
    return net_nodes(text) if re.search(r"\bnode\s+\S{1,200}\s*[{%]", text) else {}


def _table(draft: Draft, drafts: Mapping[str, Draft], room: int) -> list[list[float]]:
    """Return a node's rows, one for each case of its parents. `room` is how many more probabilities are allowed.

    Raises ValueError with the cause and the remedy.
    """
    if draft.unsupported:
        raise ValueError(
            f"its kind, {draft.unsupported[:40]}, cannot be represented. Convert it to a chance node with a full "
            "probability table, or remove it, and export again."
        )
    if unknown := [parent for parent in draft.parents if parent not in drafts]:
        raise ValueError(f"its parent “{unknown[0][:80]}” is not in the file. Export the whole network.")
    if not draft.states or not (draft.numbers or draft.rows):
        raise ValueError("it has no states or no probability table. Fill them in, and export again.")
    parent_states = [drafts[parent].states for parent in draft.parents]
    count, width = prod(map(len, parent_states)), len(draft.states)
    if count * width > room:
        raise ValueError(f"it takes the network past {MOST_PROBABILITIES:,} probabilities. Give it fewer parents.")
    cases = list(product(*parent_states))
    if draft.numbers and len(draft.numbers) != count * width:
        raise ValueError(f"its table has {len(draft.numbers):,} numbers. Give {count:,} rows of {width}.")
    if stray := draft.rows.keys() - {(), *cases}:
        raise ValueError(f"a row is for ({', '.join(min(stray))[:80]}), which its parents lack. Check the spelling.")
    table = []
    for row, case in enumerate(cases):
        whole = draft.numbers[row::count] if draft.states_slowest else draft.numbers[row * width : (row + 1) * width]
        table.append(_row(draft.rows.get(case) or whole or draft.rows.get((), []), draft, case))
    return table


def _row(words: list[str], draft: Draft, case: tuple[str, ...]) -> list[float]:
    where = f"its row for ({', '.join(case)[:80]})" if case else "its table"
    try:
        row = [float(word) for word in words]
    except ValueError:
        row = []
    if len(row) != len(draft.states) or not all(0 <= number < _LARGEST_COUNT for number in row):
        raise ValueError(f"{where} is missing or damaged. Give {len(draft.states)} numbers from 0 to 1.")
    total, counts = fsum(row), draft.weights or all(number.is_integer() for number in row)
    if not total or (abs(total - 1) > _RESCALED and not counts):
        raise ValueError(f"{where} adds up to {total:.6g}. Make it add up to 1.")
    return row


def _as_chances(row: list[float]) -> list[float]:
    """Scale a row so that it adds up to 1, unless it already does."""
    total = fsum(row)
    return row if abs(total - 1) <= _KEPT and max(row) <= 1 else [number / total for number in row]
