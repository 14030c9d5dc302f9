"""What the model and the search need to know about disruption, whatever its source."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Patterns:
    """The distinct things that can happen to some suppliers. The model counts τ < 1 as disrupted."""

    remaining: Floats  # [pattern, supplier]: τ
    probability: Floats  # [pattern], each above zero

    @classmethod
    def merged(cls, remaining: Floats, probability: Floats) -> "Patterns":
        """Drop impossible rows and add up equal ones. The undisturbed pattern, if possible, comes first."""
        rows, probability = remaining[probability > 0], probability[probability > 0]
        order = np.lexsort(-rows.T[::-1])
        rows = rows[order]
        first = np.flatnonzero(np.append(True, (rows[1:] != rows[:-1]).any(axis=1)))
        return cls(rows[first] + 0.0, np.add.reduceat(probability[order], first))


class Source(ABC):
    """A joint distribution of τ, under the study's evidence. Suppliers are positions in `study.suppliers`."""

    @abstractmethod
    def batch(self, members: Ints) -> tuple[Floats, Floats]:
        """For portfolios [B, k], return τ [B, S, k] and probabilities [B, S]. Rows may repeat or be impossible."""

    @abstractmethod
    def sample(self, members: Sequence[int], count: int, rng: np.random.Generator) -> Floats:
        """Return τ as [count, k], in independent draws."""

    @abstractmethod
    def signature(self, supplier: int) -> Hashable:
        """Return a value that is equal for suppliers which can be swapped without changing the distribution."""

    @abstractmethod
    def calm(self) -> Flags:
        """Return flags for a set of suppliers that can all be up at once. It need not be the largest such set."""

    @abstractmethod
    def rows(self, size: int) -> int:
        """Return the most rows that `batch` gives for portfolios of this size."""

    def patterns(self, members: Sequence[int]) -> Patterns:
        """Return the exact distribution for one portfolio."""
        remaining, probability = self.batch(np.array([members], dtype=np.intp))
        return Patterns.merged(remaining[0], probability[0])

    def drawn(self, members: Sequence[int], count: int, seed: int = 1) -> Patterns:
        """Return a seeded sample as a distribution."""
        return Patterns.merged(self.sample(members, count, np.random.default_rng(seed)), np.full(count, 1 / count))


class UpOrDown(Source):
    """A source in which each supplier is either untouched or left with its own `remaining_capacity`."""

    def __init__(self, remaining: Floats) -> None:
        self.remaining = remaining

    @abstractmethod
    def joint(self, members: Ints) -> Floats:
        """For portfolios [B, k], return the probability [B, 2^k] of each row of `down_patterns(k)`."""

    def batch(self, members: Ints) -> tuple[Floats, Floats]:
        down = down_patterns(members.shape[1])
        return np.where(down, self.remaining[members][:, None, :], 1.0), self.joint(members)

    def rows(self, size: int) -> int:
        return int(2**size)


@cache
def down_patterns(size: int) -> Flags:
    """Return every pattern of failures as [2^size, size]. In row s, member j is down if bit j of s is set."""
    return (np.arange(2**size)[:, None] >> np.arange(size)) & 1 == 1
