"""An explicit list of scenarios: the analyst's own, or a sample."""

from collections.abc import Hashable, Sequence

import numpy as np

from .source import Flags, Floats, Ints, Source


class Listed(Source):
    """Exactly one of the scenarios happens."""

    def __init__(self, remaining: Floats, probability: Floats) -> None:
        """`remaining` is τ as [scenario, supplier]; the probabilities add up to 1."""
        possible = probability > 0
        self.by_supplier = np.ascontiguousarray(remaining[possible].T)
        self.probability = probability[possible]

    def batch(self, members: Ints) -> tuple[Floats, Floats]:
        remaining = self.by_supplier[members].transpose(0, 2, 1)
        touched = (remaining < 1).any(axis=2)
        width = int(touched.sum(axis=1).max(initial=0))
        # The scenarios that touch a portfolio come first, and the others fold into one undisturbed row.
        order = np.argsort(~touched, axis=1, kind="stable")[:, :width]
        probability = np.take_along_axis(touched * self.probability, order, axis=1)
        kept = np.take_along_axis(remaining, order[:, :, None], axis=1)
        quiet = np.ones((len(members), 1, members.shape[1]))
        return np.hstack([quiet, kept]), np.column_stack([~touched @ self.probability, probability])

    def sample(self, members: Sequence[int], count: int, rng: np.random.Generator) -> Floats:
        drawn = rng.choice(len(self.probability), count, p=self.probability / self.probability.sum())
        return self.by_supplier[list(members)].T[drawn]

    def calm(self) -> Flags:
        up = self.by_supplier == 1
        return up[:, up.sum(axis=0).argmax()]

    def signature(self, supplier: int) -> Hashable:
        return self.by_supplier[supplier].tobytes()

    def rows(self, size: int) -> int:
        return len(self.probability) + 1
