"""Suppliers that fail independently of one another (Eq. 1 of the paper)."""

from collections.abc import Hashable, Sequence

import numpy as np

from ..study import Study
from .source import Flags, Floats, Ints, UpOrDown


def own_probabilities(study: Study) -> Floats:
    """Return π: each supplier's chance of a disruption of its own, before hazards and evidence."""
    horizon = study.settings.horizon
    return np.array(
        [
            -np.expm1(-s.disruption_rate * horizon) if s.disruption_probability is None else s.disruption_probability
            for s in study.suppliers
        ],
        dtype=float,
    )


class Independent(UpOrDown):
    """Each supplier is down with its own `chance`, and is then left with its `remaining` part of capacity."""

    def __init__(self, remaining: Floats, chance: Floats) -> None:
        super().__init__(remaining)
        self.chance = chance

    def joint(self, members: Ints) -> Floats:
        result = np.ones((len(members), 1))
        for chance in self.chance[members].T[:, :, None]:
            result = np.hstack([result * (1 - chance), result * chance])
        return result

    def sample(self, members: Sequence[int], count: int, rng: np.random.Generator) -> Floats:
        chosen = list(members)
        return np.where(rng.random((count, len(chosen))) < self.chance[chosen], self.remaining[chosen], 1.0)

    def spared(self, members: Sequence[int], count: int, rng: np.random.Generator) -> Floats:
        """Return, for each of `count` draws, the chance [count, k] that each member is up, before any hazard."""
        return np.tile(1 - self.chance[list(members)], (count, 1))

    def calm(self) -> Flags:
        return (self.chance < 1) | (self.remaining == 1)

    def signature(self, supplier: int) -> Hashable:
        return self.chance[supplier], self.remaining[supplier]
