"""An order in which to visit linked variables, so that few have to be remembered at any one time."""

from collections.abc import Iterable, Mapping, Sequence
from math import prod

Links = dict[int, set[int]]
_EFFORT = 400  # small graphs are tried from several starts; this is starts × variables
_HOPELESS = 24  # remembered variables


def links_of(groups: Iterable[Sequence[int]]) -> Links:
    """Return the undirected graph in which the variables of each group are all linked."""
    links: Links = {}
    for group in groups:
        for variable in group:
            links.setdefault(variable, set()).update(other for other in group if other != variable)
    return links


def components(links: Links, among: Iterable[int]) -> list[set[int]]:
    """Return the connected parts of the graph on `among`, in order of their lowest variable."""
    left, parts = set(among), []
    while left:
        part, edge = set(), {min(left)}
        while edge:
            part |= edge
            left -= edge
            edge = left & set().union(*(links[variable] for variable in edge))
        parts.append(part)
    return parts


def widths(order: Sequence[int], links: Links, sizes: Mapping[int, int]) -> list[int]:
    """Return, for each visit, the joint states of that variable and of the earlier ones with links still ahead."""
    position = {variable: step for step, variable in enumerate(order)}
    last = {variable: max((position[other] for other in links[variable]), default=0) for variable in order}
    held: list[int] = []
    result = []
    for step, variable in enumerate(order):
        held = [earlier for earlier in held if last[earlier] >= step] + [variable]
        result.append(prod(sizes[each] for each in held))
    return result


def narrow_order(part: set[int], links: Links, sizes: Mapping[int, int]) -> list[int]:
    """Return, of a few greedy orders of one connected part, the one with the fewest states in all."""
    starts = sorted(part, key=lambda variable: (len(links[variable]), variable))[: max(1, _EFFORT // len(part))]
    orders = [sorted(part), *(_greedy(start, part, links, sizes) for start in starts)]
    return min(orders, key=lambda order: sum(widths(order, links, sizes)))


def _greedy(start: int, part: set[int], links: Links, sizes: Mapping[int, int]) -> list[int]:
    """Return an order that finishes the smallest branch first, and within it adds the fewest states at each step.

    For a tree, that keeps the number of remembered variables logarithmic.
    """
    ahead: Links = {}  # for each visited variable that is still remembered, its unvisited neighbours
    order: list[int] = []
    branches = [part]

    def growth(variable: int) -> tuple[float, int, int]:
        behind = [other for other in links[variable] if other in ahead]
        freed = prod(sizes[other] for other in behind if len(ahead[other]) == 1)
        unvisited = len(links[variable]) - len(behind)
        return (sizes[variable] if unvisited else 1) / freed, unvisited - len(behind), variable

    while branches:
        if len(ahead) > _HOPELESS:
            return order + sorted(part.difference(order))
        branch = branches.pop()
        chosen = min(branch & set().union(*ahead.values()), key=growth) if order else start
        order.append(chosen)
        ahead[chosen] = links[chosen] & branch
        ahead = {variable: rest for variable, waiting in ahead.items() if (rest := waiting - {chosen})}
        branches += sorted(components(links, branch - {chosen}), key=len, reverse=True)
    return order
