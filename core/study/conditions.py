"""The three kinds of condition that a sourcing rule can set. Suppliers are positions in `study.suppliers`.

Each has a `place`, the label that opens a message about it, and `breaches`, which says how a portfolio breaks it.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

from ..places.distance import distances
from .problems import some
from .schema import Study

_ROUNDING = 1e-9
Shares = Mapping[int, float]  # each selected supplier's part of demand; empty where the award is not checked


@dataclass(frozen=True)
class Count:
    """From `least` to `most` of the suppliers `among` are selected. Without `among`, all suppliers count."""

    place: str
    among: tuple[int, ...] | None = None
    least: int = 0
    most: float = math.inf

    def breaches(self, study: Study, selected: Sequence[int], shares: Shares) -> Iterator[str]:
        inside = [i for i in selected if self.among is None or i in self.among]
        if self.least <= len(inside) <= self.most:
            return
        if self.among is not None and self.most == 0:
            yield f"it includes {_names(study, inside)}."
        elif self.among is not None and self.least == len(self.among):
            yield f"it leaves out {_names(study, [i for i in self.among if i not in inside])}."
        else:
            limit = self.least if len(inside) < self.least else self.most
            where = "" if self.among is None else " from there"
            yield f"it has {len(inside)}{where}; the limit is {limit}."


@dataclass(frozen=True)
class Apart:
    """Any two selected suppliers are at least `distance` apart, in km or in the units of the plane."""

    place: str
    distance: float

    @property
    def nearest_allowed(self) -> float:
        """The distance, less an allowance for rounding."""
        return self.distance * (1 - _ROUNDING)

    def breaches(self, study: Study, selected: Sequence[int], shares: Shares) -> Iterator[str]:
        points = [study.suppliers[i].point or (0.0, 0.0) for i in selected]
        apart, unit = distances(points, points, planar=study.planar), "" if study.planar else " km"
        for (a, first), (b, second) in combinations(enumerate(selected), 2):
            if apart[a, b] < self.nearest_allowed:
                pair = f"{_names(study, [first])} and {_names(study, [second])}"
                yield f"{pair} are {apart[a, b]:,.5g}{unit} apart; the limit is {self.distance:,.12g}."


@dataclass(frozen=True)
class Share:
    """The award of the suppliers `among` adds up to at most `most`, and to at least `least` if one is selected.

    The model takes a `least` for a single supplier only.
    """

    place: str
    among: tuple[int, ...]
    least: float = 0.0
    most: float = 1.0

    def breaches(self, study: Study, selected: Sequence[int], shares: Shares) -> Iterator[str]:
        inside = [i for i in self.among if i in shares]
        held = math.fsum(shares[i] for i in inside)
        if inside and not self.least - _ROUNDING <= held <= self.most + _ROUNDING:
            who = _names(study, inside) if len(self.among) == 1 else "the group"
            limit = self.least if held < self.least else self.most
            yield f"{who} has {held:.1%} of demand; the limit is {limit:.1%}."


Condition = Count | Apart | Share


def _names(study: Study, positions: Sequence[int]) -> str:
    return some([study.suppliers[i].name for i in positions])
