"""Which of two equally good portfolios is kept, so that an answer does not depend on the order of the search."""

import numpy as np

from ..scenarios.source import Flags, Floats, Ints

TIE = 1e-9  # objectives that agree to this relative precision are equal
Members = tuple[int, ...]  # a portfolio's suppliers, as sorted positions in the study
_DIGITS = 9


class TieBreak:
    """Prefers the portfolio that keeps more of today's award, then the smaller one, then the earlier in the list."""

    def __init__(self, current_share: Floats) -> None:
        self._empty = len(current_share)
        self._share = np.append(current_share, 0.0)  # the last entry is for an empty slot

    def prefers(self, first: Members, second: Members) -> bool:
        return self._rank(first) < self._rank(second)

    def prefers_each(self, batch: Ints, members: Members) -> Flags:
        """Return, for each row of a batch, whether it is preferred to these members."""
        kept, theirs = self._share[batch].sum(axis=1).round(_DIGITS), -self._rank(members)[0]
        sizes = (batch != self._empty).sum(axis=1)
        difference = batch[:, : len(members)] - members
        earlier = difference[np.arange(len(batch)), (difference != 0).argmax(axis=1)] < 0
        simpler = (sizes < len(members)) | ((sizes == len(members)) & earlier)
        return (kept > theirs) | ((kept == theirs) & simpler)

    def _rank(self, members: Members) -> tuple[float, int, Members]:
        return -float(self._share[list(members)].sum().round(_DIGITS)), len(members), members
