"""How often recorded events stop several sites at once.

For sites T, let M(T) = H·Σ_e r·Π_{i in T} h_ei, the expected number of events that stop them all. Most sets share no
event, and the others recur in many portfolios, so each M is worked out once.
"""

import threading
from collections.abc import Hashable, Sequence

import numpy as np

from ..history.perils import Peril
from ..history.strikes import NO_STRIKES
from .source import Floats, Ints, down_patterns

Hits = tuple[Ints, Floats]  # the events that reach a site, and h for each
_FEW_PORTFOLIOS, _MANY_MEMBERS = 4, 8  # with fewer portfolios or more members, sharing sets gains nothing
_MOST_KEPT = 1_000_000
_NO_SET, _EMPTY_SET = 0, 1
_LOCK = threading.Lock()


class Stoppages:
    """The recorded events that can stop each site. `means` is the expected number of stoppages, by site."""

    _numbers: dict[int, int]  # of the sets met so far, by their keys
    _known: Floats  # M, by those numbers

    def __init__(self, hits: Sequence[Hits], expected: Floats) -> None:
        """`hits` are by site, and `expected` is the number of times that each event comes in the horizon."""
        self.hits, self.expected = hits, expected
        self.means = np.array([expected[events] @ chances for events, chances in hits])
        self._forget()

    @classmethod
    def of(cls, perils: Sequence[Peril], horizon: float, running: Sequence[int] = ()) -> "Stoppages":
        """Return the stoppages from these perils in `horizon` years, given that none stopped the sites `running`."""
        hits, expected = [(NO_STRIKES.events, NO_STRIKES.chance)] * len(perils[0].strikes), np.zeros(0)
        for peril in perils:
            used = np.unique(np.concatenate([NO_STRIKES.events, *(each.events for each in peril.strikes)]))
            hits = [
                (np.append(events, len(expected) + used.searchsorted(more.events)), np.append(chances, more.chance))
                for (events, chances), more in zip(hits, peril.strikes, strict=True)
            ]
            expected = np.append(expected, horizon * peril.event_rates(used))
        for events, chances in (hits[site] for site in running):
            expected[events] *= 1 - chances
        return cls(hits, expected)

    def of_sites(self, sites: Sequence[int | None]) -> "Stoppages":
        """Return the same events for another list of these sites. None stands for a site that no event reaches."""
        nothing = NO_STRIKES.events, NO_STRIKES.chance
        return Stoppages([nothing if site is None else self.hits[site] for site in sites], self.expected)

    def chances(self, members: Ints) -> Floats:
        """For portfolios [B, k], return the probability [2^k, B] that just the members of each pattern are stopped."""
        count, size = members.shape
        if count <= _FEW_PORTFOLIOS or size > _MANY_MEMBERS:
            table = np.array([self._of_all_subsets(row) for row in members]).reshape(count, 2**size).T.copy()
        else:
            table = self._looked_up(members)
        # Inclusion and exclusion give, for each set A, minus the expected number of events that stop any of A.
        table[0] = 0
        for without, with_it in _halves(table):
            np.subtract(without, with_it, out=with_it)
        # Reversed, that is the chance that none outside a pattern is stopped, less 1 to keep small chances precise.
        table = np.expm1(table[::-1])
        none = 1 + table[0]
        for without, with_it in _halves(table):
            with_it -= without
        table[0] = none
        return table.clip(0, out=table)

    def of_pairs(self, sites: Sequence[int]) -> Floats:
        """Return M of every two of these sites, as a matrix."""
        rows = np.array([self._row(site) for site in sites]).reshape(len(sites), len(self.expected))
        return rows * self.expected @ rows.T

    def spared(self, members: Sequence[int], count: int, rng: np.random.Generator) -> Floats:
        """Return, for each of `count` drawn horizons, the chance [count, k] that each member is spared."""
        events = np.unique(np.concatenate([NO_STRIKES.events, *(self.hits[site][0] for site in members)]))
        drawn = np.repeat(events, rng.poisson(count * self.expected[events]))
        when = rng.integers(count, size=len(drawn))
        return np.exp([np.bincount(when, np.log1p(-self._row(site)[drawn]), count) for site in members]).T

    def signature(self, site: int) -> Hashable:
        return tuple(values.tobytes() for values in self.hits[site])

    def _row(self, site: int) -> Floats:
        """Return h, the chance that the site is stopped, for every event."""
        row = np.zeros(len(self.expected))
        row[self.hits[site][0]] = self.hits[site][1]
        return row

    def _of_all_subsets(self, members: Ints) -> Floats:
        """Return M of every subset of one portfolio, by combining the subsets of its two halves."""
        rows = np.array([self._row(site) for site in members]).reshape(len(members), len(self.expected))
        shared = np.flatnonzero(np.count_nonzero(rows, axis=0) > 1)
        halves = []
        for half in np.array_split(rows[:, shared], 2):
            products = np.ones((1, len(shared)))
            for row in half:
                products = np.vstack([products, products * row])
            halves.append(products)
        masses = (halves[1] * self.expected[shared] @ halves[0].T).ravel()
        masses[2 ** np.arange(len(members))] = self.means[members]
        return masses

    def _looked_up(self, members: Ints) -> Floats:
        """Return M of every subset of many portfolios, working out each distinct set once.

        Each set gets a number. Its key is made from its last member and the number of the set without that member.
        """
        sites = len(self.means)
        numbers = np.full((2 ** members.shape[1], len(members)), _NO_SET)
        numbers[0] = _EMPTY_SET
        with _LOCK:
            if len(self._numbers) > _MOST_KEPT:
                self._forget()
            for bit, added in enumerate(members.T):
                subsets, rows = np.nonzero(numbers[: 2**bit] * (self.means[added] > 0))
                keys, first, inverse = np.unique(
                    numbers[subsets, rows] * sites + added[rows], return_index=True, return_inverse=True
                )
                found = np.array([self._numbers.get(key, -1) for key in keys.tolist()], dtype=np.intp)
                if (new := np.flatnonzero(found < 0)).size:
                    masses = self._masses(keys[new], members[rows[first[new]]], subsets[first[new]])
                    found[new] = np.where(masses > 0, len(self._known) + np.cumsum(masses > 0) - 1, _NO_SET)
                    self._known = np.concatenate([self._known, masses[masses > 0]])
                    self._numbers.update(zip(keys[new].tolist(), found[new].tolist(), strict=True))
                numbers[subsets + 2**bit, rows] = found[inverse]
            return self._known[numbers]

    def _masses(self, keys: Ints, members: Ints, subsets: Ints) -> Floats:
        """Return M for sorted keys. `members` and `subsets` give, for each key, its set without the last member."""
        masses, earlier, weights = [], None, self.expected
        for row, key in enumerate(keys.tolist()):
            number, last = divmod(key, len(self.means))
            if number != earlier:
                earlier, weights = number, self.expected
                for site in members[row][down_patterns(members.shape[1])[subsets[row]]]:
                    weights = weights * self._row(site)
            masses.append(weights.take(self.hits[last][0]).dot(self.hits[last][1]))
        return np.array(masses)

    def _forget(self) -> None:
        self._numbers, self._known = {}, np.zeros(2)


def _halves(table: Floats) -> list[tuple[Floats, Floats]]:
    """Return, for each member, views of the rows of [2^k, B] whose sets lack it, and of those that have it."""
    parts = (table.reshape(len(table) >> bit + 1, 2, -1) for bit in range(len(table).bit_length() - 1))
    return [(part[:, 0], part[:, 1]) for part in parts]
