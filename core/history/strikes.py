"""What the events of one record do to one site."""

from dataclasses import dataclass
from math import erfc, sqrt

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]


@dataclass(frozen=True)
class Strikes:
    """The events that reach one site, with the chance that each stops it."""

    events: Ints  # those that reach the site, in rising order
    chance: Floats  # h: that each stops it
    strength: Floats  # at the site: intensity (MMI) or wind in knots

    @classmethod
    def greatest(cls, events: Ints, chance: Floats, strength: Floats) -> "Strikes":
        """Keep one entry for each event: of its several shocks, the one that is likeliest to stop the site."""
        order = np.lexsort((-chance, events))
        first = order[np.unique(events[order], return_index=True)[1]]
        return cls(events[first], chance[first], strength[first])


NO_STRIKES = Strikes(np.zeros(0, dtype=np.intp), np.zeros(0), np.zeros(0))


def normal_below(scores: Floats) -> Floats:
    """Return the standard normal distribution function. Importing SciPy for it would take longer than the work."""
    return np.array([erfc(-score / sqrt(2)) / 2 for score in scores.tolist()])
