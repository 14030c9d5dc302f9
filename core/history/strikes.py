"""What the events of one record do to one site."""

from dataclasses import dataclass
from math import erfc, sqrt

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]


@dataclass(frozen=True)
class Strikes:
    events: Ints  # those that reach the site, in rising order
    chance: Floats  # h: that each stops it
    strength: Floats  # at the site: intensity (MMI) or wind in knots

    @classmethod
    def greatest(cls, events: Ints, chance: Floats, strength: Floats) -> "Strikes":
        """Of each event's several blows, the one that is likeliest to stop the site."""
        order = np.lexsort((-chance, events))
        first = order[np.unique(events[order], return_index=True)[1]]
        return cls(events[first], chance[first], strength[first])


NO_STRIKES = Strikes(np.zeros(0, dtype=np.intp), np.zeros(0), np.zeros(0))


def normal_below(scores: Floats) -> Floats:
    """Φ. There are too few values to be worth SciPy's time to load."""
    return np.array([erfc(-score / sqrt(2)) / 2 for score in scores.tolist()])
