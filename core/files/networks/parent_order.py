"""The two orders in which an XDSL file may list a node's parents."""

from collections.abc import Sequence
from itertools import product

from ...study import NetworkNode


def in_other_order(nodes: Sequence[NetworkNode]) -> tuple[NetworkNode, ...]:
    """Return the nodes with the same tables and their parents reversed."""
    return tuple(node.model_copy(update={"parents": node.parents[::-1]}) for node in nodes)


def telling_chance(nodes: Sequence[NetworkNode]) -> str | None:
    """Describe the probability that differs most between the two orders. Return None if the order changes nothing."""
    states = {node.name: node.states for node in nodes}
    largest, sentence = 0.0, None
    for node in nodes:
        other = dict(zip(product(*(states[parent] for parent in node.parents[::-1])), node.table, strict=True))
        for case, row in zip(product(*(states[parent] for parent in node.parents)), node.table, strict=True):
            for state, ours, theirs in zip(node.states, row, other[case[::-1]], strict=True):
                if abs(ours - theirs) > largest:
                    when = " and ".join(f"“{parent}” is “{s}”" for parent, s in zip(node.parents, case, strict=True))
                    chances = f"{100 * ours:.3g}%; in the other order it would be {100 * theirs:.3g}%"
                    largest = abs(ours - theirs) + 1e-12
                    sentence = f"When {when}, the chance that “{node.name}” is “{state}” is {chances}."
    return sentence
