"""The plans that have been found for a part, as a piece that mixes them.

A mix of plans of one block is a plan of that block, and costs no more than the mix of their costs. A mix across
blocks is no plan, but gives prices.
"""

from dataclasses import dataclass, field

import numpy as np

from ..model.matrices import Matrices
from ..scenarios.source import Floats
from .part_model import Key
from .pieces import Piece


@dataclass
class Mixture:
    """Plans with their block, their block's columns, their cost without prices, and their uses."""

    keys: list[Key] = field(default_factory=list)
    columns: list[Floats] = field(default_factory=list)
    costs: list[float] = field(default_factory=list)
    uses: list[Floats] = field(default_factory=list)
    _seen: set[tuple[Key, bytes]] = field(default_factory=set)

    def add(self, key: Key, columns: Floats, cost: float, uses: Floats) -> bool:
        """Add a plan, and return False if one that uses the same is there already."""
        mark = key, np.append(uses, cost).astype(np.float32).tobytes()
        if mark in self._seen:
            return False
        self._seen.add(mark)
        self.keys.append(key)
        self.columns.append(columns)
        self.costs.append(cost)
        self.uses.append(uses)
        return True

    def near_best(self, prices: Floats, margin: float) -> "Mixture":
        """Return the plans of those blocks that have one within `margin` of the best at these prices."""
        values = np.array(self.costs) + np.array(self.uses) @ prices
        blocks = {key for key, value in zip(self.keys, values, strict=True) if value <= values.min() + margin}
        kept = Mixture()
        for plan in zip(self.keys, self.columns, self.costs, self.uses, strict=True):
            if plan[0] in blocks:
                kept.add(*plan)
        return kept

    def piece(self, *, one_block: bool) -> Piece:
        """Return a piece with a weight for each plan. With `one_block`, binaries keep the weights within one block."""
        count, blocks = len(self.keys), list(dict.fromkeys(self.keys))
        blocks = blocks if one_block and len(blocks) > 1 else []
        # The weights add up to 1, and those of each block to its binary.
        table = np.zeros((1 + len(blocks), count + len(blocks)))
        table[0, :count] = 1
        for number, key in enumerate(blocks):
            table[1 + number, :count] = [own == key for own in self.keys]
            table[1 + number, count + number] = -1
        row, column = np.nonzero(table)
        sides, ones = np.append(1.0, np.zeros(len(blocks))), np.ones(table.shape[1])
        whole = np.arange(count, len(ones), dtype=np.int32)
        matrices = Matrices(row, column, table[row, column], sides, sides, 0 * ones, ones, whole, ones, 0.0)
        uses = np.array(self.uses)
        plan, use = np.nonzero(uses)
        return Piece(matrices, np.append(self.costs, np.zeros(len(blocks))), use, plan, uses[plan, use])

    def mixed(self, weights: Floats) -> tuple[Key, Floats]:
        """Return the block with the most weight in a solution of the piece, and the mix of its plans."""
        key = self.keys[int(weights[: len(self.keys)].argmax())]
        own = [number for number, each in enumerate(self.keys) if each == key]
        return key, weights[own] @ np.array([self.columns[number] for number in own]) / weights[own].sum()
