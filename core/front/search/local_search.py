"""A quick first guess at the front, by local search on the additive bound. It needs no solver."""

from collections.abc import Callable

import numpy as np

from ...scenarios.source import Floats, Ints
from ..archive import skyline
from ..space import Space
from .additive_bound import AdditiveBound

_STARTS = 24
_ROUNDS = 30
_EXPLORED_AT_ONCE = 24
_NEIGHBOURS = 20_000


def scout(space: Space, bound: AdditiveBound, check: Callable[[], None], *, thorough: bool = False) -> Ints:
    """Return allowed portfolios that trade the bound against GS well, most dispersed first.

    It may find none, though some exist. `thorough` is for when no proof follows, and tries many more starts.
    """
    found, spread = space.screen(_greedy(space, bound, check, _STARTS if thorough else 2))
    cost = bound.of(found)
    explored: set[bytes] = set()
    for _ in range(_ROUNDS):
        best = skyline(cost, spread)
        found, spread, cost = found[best], spread[best], cost[best]
        fresh = spaced(np.array([row for row in found if row.tobytes() not in explored]), _EXPLORED_AT_ONCE)
        if not len(fresh):
            break
        explored.update(row.tobytes() for row in fresh)
        for rows in np.array_split(fresh, min(len(fresh), 1 + len(fresh) * space.most * space.empty // _NEIGHBOURS)):
            check()
            nearby, wide = space.screen(np.vstack([space.neighbours(row) for row in rows]))
            dear = bound.of(nearby)
            best = skyline(dear, wide)
            found, spread, cost = (
                np.vstack([found, nearby[best]]),
                np.append(spread, wide[best]),
                np.append(cost, dear[best]),
            )
    return found[skyline(cost, spread)]


def cheap_portfolios(space: Space, bound: AdditiveBound) -> Ints:
    """Return one portfolio of each size, made by adding the supplier that gives the lowest bound."""
    required = [space.required.tolist()] if len(space.required) else []
    return space.batch(required + _grow(space, space.required, bound.of))


def spaced(rows: Ints, most: int) -> Ints:
    """Return at most `most` of the rows, evenly spread and with both ends."""
    return rows if len(rows) <= most else rows[np.linspace(0, len(rows) - 1, most).round().astype(int)]


def _greedy(space: Space, bound: AdditiveBound, check: Callable[[], None], starts: int) -> Ints:
    """Return portfolios grown for cost, for the least investment, and from many starts for dispersion."""
    investment = space.instance.least_investment

    def dispersion(rows: Ints) -> Floats:
        return -space.segregation(rows)

    found = [space.required.tolist()] if len(space.required) else []
    found += _grow(space, space.required, bound.of) + _grow(
        space, space.required, lambda rows: investment[rows].sum(axis=1)
    )
    if space.most > len(space.required):
        for start in spaced(space.optional, starts):
            check()
            if grown := _grow(space, np.append(space.required, start), dispersion):
                found += [*grown, _polish(space, grown[-1])]
    return space.batch(found)


def _grow(space: Space, members: Ints, score: Callable[[Ints], Floats]) -> list[list[int]]:
    """Add the supplier with the lowest score until the portfolio is full, and return it at each size."""
    stages = []
    while len(members) < space.most:
        others = np.setdiff1d(space.optional, members)
        rows = np.column_stack([np.tile(members, (len(others), 1)), others])
        if not len(rows := rows[space.allows(rows)]):
            break
        members = rows[score(rows).argmin()]
        stages.append(members.tolist())
    return stages


def _polish(space: Space, members: list[int]) -> list[int]:
    """Swap suppliers for as long as that raises GS."""
    row, spread = space.batch([members])[0], -1.0
    while True:
        nearby, spreads = space.screen(space.neighbours(row))
        if not len(nearby) or spreads.max() <= spread:
            return [int(i) for i in row if i != space.empty]
        row, spread = nearby[spreads.argmax()], spreads.max()
