"""Suppliers that fail together because they share hazards."""

from collections.abc import Hashable, Iterator, Mapping, Sequence

import numpy as np

from .chain import Chain, Factor
from .independent import Independent
from .inference import joint_posterior
from .network import Network, too_entangled
from .ordering import links_of, narrow_order, widths
from .source import Flags, Floats, Ints, UpOrDown

_FEW_HAZARDS = 3  # their joint table is as cheap as any chain
_MOST_STATES = 2**17
_MOST_WORK = 2**21  # a chain's states, over all its steps
_MOST_ENTRIES = 2**25  # states × patterns, for one portfolio
_ENTRIES_AT_ONCE = 2**17  # the same for a batch; it stays in the processor's cache


class Hazards(UpOrDown):
    """A supplier is down if it fails on its own, or if a hazard occurs and hits it."""

    def __init__(self, own: Independent, hits: Floats, network: Network) -> None:
        """`own` is each supplier's risk apart from hazards, and `hits` is [hazard, supplier]."""
        super().__init__(own.remaining)
        self.own, self.hits = own, hits
        self._may_be_quiet = not network.seen and all(table.flat[0] > 0 for table in network.tables)
        hitting = {variable: row for row, variable in enumerate(network.hazards) if hits[row].any()}
        self.chains = [(chain, hits[chain.hazards].max(axis=0) > 0) for chain in _chains(network, hitting)]

    def joint(self, members: Ints) -> Floats:
        count = 2 ** members.shape[1]
        patterns, columns = np.ascontiguousarray(self.own.joint(members).T), np.ascontiguousarray(members.T)
        for chain, reaches in self.chains:
            touched = np.flatnonzero(reaches[columns].any(axis=0))
            if touched.size and chain.width * count > _MOST_ENTRIES:
                raise too_entangled()
            size = max(1, _ENTRIES_AT_ONCE // (chain.width * count))
            for start in range(0, len(touched), size):
                some = touched[start : start + size]
                patterns[:, some] = chain.strike(patterns.take(some, axis=1), self.hits, columns.take(some, axis=1))
        return np.minimum(patterns.T, 1.0, order="C")

    def sample(self, members: Sequence[int], count: int, rng: np.random.Generator) -> Floats:
        chosen = list(members)
        spared = self.own.spared(chosen, count, rng)
        for chain, reaches in self.chains:
            if reaches[chosen].any():
                for hazard, active in chain.draw(count, rng).items():
                    spared[active] *= 1 - self.hits[hazard, chosen]
        return np.where(rng.random(spared.shape) < spared, 1.0, self.remaining[chosen])

    def calm(self) -> Flags:
        return self.own.calm() & (self._may_be_quiet | (self.hits.sum(axis=0) == 0))

    def signature(self, supplier: int) -> Hashable:
        return self.own.signature(supplier), self.hits[:, supplier].tobytes()


def _chains(network: Network, hitting: Mapping[int, int]) -> Iterator[Chain]:
    """Yield a chain for each independent part of the network.

    It runs over the part's own tables where that is cheap, and else over pyAgrum's joint table of its hazards.
    """
    for part in network.parts(hitting):
        targets = sorted(part & hitting.keys())
        if len(targets) > _FEW_HAZARDS:
            factors: list[Factor] = [((*network.parents[v], v), network.tables[v]) for v in sorted(part)]
            factors += [((v,), network.seen[v]) for v in sorted(part & network.seen.keys())]
            links = links_of(scope for scope, _ in factors)
            sizes = {v: int(np.count_nonzero(network.seen.get(v, np.ones(network.tables[v].shape[-1])))) for v in part}
            order = narrow_order(part, links, sizes)
            states = widths(order, links, sizes)
            if max(states) <= _MOST_STATES and sum(states) <= min(_MOST_WORK, 2 ** (len(targets) + 1)):
                yield Chain(factors, order, hitting)
                continue
        if 2 ** len(targets) > _MOST_STATES:
            raise too_entangled()
        table = joint_posterior(network, part, targets)  # also refuses impossible evidence that touches no supplier
        if targets:
            yield Chain([(tuple(targets), table)], targets, hitting)
