"""Suppliers that recorded earthquakes and cyclones can stop, besides their own troubles."""

from collections.abc import Hashable, Sequence

import numpy as np

from ..history.perils import Peril, perils_of
from ..study import InputError, Study, refusal
from .independent import Independent
from .source import Flags, Floats, Ints, UpOrDown, down_patterns
from .stoppages import Stoppages

MOST_STRUCK = 10  # each that is supposed down doubles the work
_MOST_PATTERNS = 2**22
_LEAST = 1e-100  # replaces a probability that is above 0, but was rounded to 0 or less
_MOST_DRAWS = 2**29  # draws × suppliers


class Recorded(Independent):
    """A supplier is down if it fails on its own, or if a recorded event stops it."""

    def __init__(self, remaining: Floats, chance: Floats, stoppages: Stoppages) -> None:
        super().__init__(remaining, chance)
        self.stoppages = stoppages

    def joint(self, members: Ints) -> Floats:
        table, own = self.stoppages.chances(members), self.chance[members].T
        # An event may spare any site, so every pattern of the exposed members can happen, and no other.
        calm = down_patterns(members.shape[1]) @ (self.stoppages.means[members].T == 0).astype(float)
        table = np.where(calm == 0, np.maximum(table, _LEAST), 0.0)
        for bit, chance in enumerate(own):
            by_member = table.reshape(len(table) >> bit + 1, 2, 2**bit, len(members))
            by_member[:, 1] += by_member[:, 0] * chance
            by_member[:, 0] *= 1 - chance
        return np.ascontiguousarray(table.T)

    def spared(self, members: Sequence[int], count: int, rng: np.random.Generator) -> Floats:
        return super().spared(members, count, rng) * self.stoppages.spared(members, count, rng)

    def sample(self, members: Sequence[int], count: int, rng: np.random.Generator) -> Floats:
        spared = self.spared(members, count, rng)
        return np.where(rng.random(spared.shape) < spared, 1.0, self.remaining[list(members)])

    def signature(self, supplier: int) -> Hashable:
        return super().signature(supplier), self.stoppages.signature(supplier)


class GivenDown(UpOrDown):
    """Another source, conditioned on its last `count` sites being down. They are copies of supposed suppliers."""

    def __init__(self, inner: UpOrDown, count: int) -> None:
        super().__init__(inner.remaining[:-count])
        self.inner, self.given = inner, np.arange(len(self.remaining), len(inner.remaining))

    def joint(self, members: Ints) -> Floats:
        if (patterns := 2 ** (members.shape[1] + len(self.given))) > _MOST_PATTERNS:
            raise too_many_struck()
        extended = np.hstack([members, np.tile(self.given, (len(members), 1))])
        pieces = np.array_split(extended, max(1, -(-len(members) * patterns // _MOST_PATTERNS)))
        table = np.vstack([self.inner.joint(piece)[:, -(2 ** members.shape[1]) :] for piece in pieces])
        return table / table.sum(axis=1, keepdims=True)

    def sample(self, members: Sequence[int], count: int, rng: np.random.Generator) -> Floats:
        """Sample by rejection: a draw is kept only if all the supposed suppliers are down in it."""
        extended = [*members, *self.given]
        if count * len(extended) > _MOST_DRAWS * self.inner.joint(self.given[None])[0, -1]:
            raise too_many_struck()
        kept = np.empty((0, len(members)))
        while len(kept) < count:
            drawn = self.inner.sample(extended, max(count, _MOST_PATTERNS // 16 // len(extended)), rng)
            kept = np.vstack([kept, drawn[(drawn[:, len(members) :] < 1).all(axis=1), : len(members)]])
        return kept[:count]

    def calm(self) -> Flags:
        return self.inner.calm()[: len(self.remaining)]

    def signature(self, supplier: int) -> Hashable:
        return self.inner.signature(supplier)


def too_many_struck() -> InputError:
    return refusal(
        "Evidence",
        "with history on, too many suppliers are supposed down for portfolios of this size. Suppose fewer, allow "
        "fewer suppliers, or switch history off.",
    )


def stoppages_given(study: Study, perils: Sequence[Peril] | None = None) -> Stoppages:
    """Return the stoppages of the study's horizon, given the suppliers that are supposed to be running."""
    running = [study.positions[name] for name, down in study.evidence.suppliers.items() if not down]
    return Stoppages.of(perils_of(study) if perils is None else perils, study.settings.horizon, running)


def struck_among(study: Study, stoppages: Stoppages) -> list[int]:
    """Return the suppliers that are supposed down, and that a recorded event may have stopped."""
    down = [study.positions[name] for name, down in study.evidence.suppliers.items() if down]
    if len(struck := [supplier for supplier in down if stoppages.means[supplier] > 0]) > MOST_STRUCK:
        raise too_many_struck()
    return struck
