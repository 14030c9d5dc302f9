"""What one part's plan uses of the things that parts share.

The shared terms see nothing else of a part. Its uses are one vector: for each offer whether it is selected, then for
each the capacity reserved, then for each the spend; and last what is paid once, and the value of the extra stock.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..scenarios.source import Ints


@dataclass(frozen=True)
class Uses:
    """Where each quantity lies in the vector, for a part with so many offers, whose vector begins at `start`."""

    offers: int
    start: int = 0

    @cached_property
    def selected(self) -> Ints:
        """1 or 0."""
        return self.start + np.arange(self.offers)

    @cached_property
    def reserved(self) -> Ints:
        """K, in units per period."""
        return self.selected + self.offers

    @cached_property
    def spend(self) -> Ints:
        """Price × exchange rate × the award's units in the horizon, before duty, freight and rebates."""
        return self.selected + 2 * self.offers

    @property
    def paid_once(self) -> int:
        """Tooling, extra capacity and extra recovery, in full."""
        return self.start + 3 * self.offers

    @property
    def stock_value(self) -> int:
        """The extra stock, valued at its refill cost."""
        return self.paid_once + 1

    @property
    def end(self) -> int:
        return self.stock_value + 1
