"""The search on lists too long to price one by one in a test."""

from itertools import combinations

import numpy as np
import pytest

from benchmarks.families import FAMILIES, ordinary
from core import parse_study
from core.front.search.bounds import Bounds
from core.front.search.tree import Band, Tree
from core.front.space import Space, cost_kinds
from core.front.watch import Watch
from core.model.instance import Instance
from core.model.pricing import price


@pytest.mark.parametrize("family", ["ordinary", "no primary", "co-located", "sourcing rules", "smallest distance"])
@pytest.mark.parametrize("seed", range(3))
def test_a_walk_misses_no_portfolio_of_its_band(family, seed):
    data = FAMILIES[family](ordinary(15, 6, 3, seed))
    for row in data["suppliers"] if seed else ():  # around the globe
        row |= {"latitude": (row["latitude"] - 37) * 6, "longitude": (row["longitude"] + 97) * 6}
    instance = Instance.of(parse_study(data))
    space, additive = Space(instance), Bounds(instance, Watch()).additive
    batch, spread = space.screen(space.batch([c for n in range(1, space.most + 1) for c in combinations(range(15), n)]))
    cost, tree = additive.of(batch), Tree(space, additive, cost_kinds(instance))
    for ends in ((0, 0.2), (0.5, 0.7), (0.9, 0.99), (0.99, 1)):
        low, high = np.quantile(spread, ends)
        slope = cost.std() / spread.std()
        inside = (spread >= low) & (spread <= high)
        dearest, line = (np.quantile(values[inside], 0.6) + 1e-6 for values in (cost, cost - slope * spread))
        wanted = batch[inside & (cost < dearest) & (cost - slope * spread < line)]
        walked = np.vstack([*tree.walk(Band(dearest, low, high, slope, line), lambda gs: np.full(len(gs), np.inf))])
        assert len(wanted) > 0
        assert set(space.members(wanted)) <= set(space.members(walked))
        assert len(walked) < len(batch)


def test_shared_bounds_stay_below_the_cost():
    data = FAMILIES["identical"](ordinary(60, 3, 3))
    instance = Instance.of(parse_study(data))
    space = Space(instance)
    batch = space.batch([(0, *pair) for pair in combinations(range(1, 60), 2)])
    bounds = Bounds(instance, Watch()).shared(space, batch, np.full(len(batch), 1e9))
    costs = np.array([price(instance, members).total_cost for members in batch[::40]])
    assert (0.9 * costs < bounds[::40]).all()
    assert (bounds[::40] <= costs * (1 + 1e-9)).all()
