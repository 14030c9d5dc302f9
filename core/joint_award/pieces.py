"""Pieces of a linear program, which are put side by side to make the programs of a joint award."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..model.matrices import Matrices, Rows
from ..scenarios.source import Floats, Ints


@dataclass(frozen=True)
class Piece:
    """Some variables with their constraints, their cost, and what they use of the shared terms.

    Its last column stands for the constant 1, so that costs and uses need no separate constants, and so that a
    program can switch the whole piece off by letting that column be 0.

    Attributes:
        use, use_column, use_value: Entries of a sparse matrix, by position in the part's `Uses` and by column.
    """

    matrices: Matrices
    cost: Floats
    use: Ints
    use_column: Ints
    use_value: Floats

    @property
    def width(self) -> int:
        return len(self.cost)

    def cost_at(self, prices: Floats) -> Floats:
        """Return each column's cost when the uses have these prices."""
        return self.cost + np.bincount(self.use_column, prices[self.use] * self.use_value, self.width)

    def uses_of(self, columns: Floats, count: int) -> Floats:
        """Return the vector of uses, of length `count`, at a solution."""
        return np.bincount(self.use, self.use_value * columns[self.use_column], count).astype(float)

    def optional(self) -> "Piece":
        """Return the piece with its last column as a binary that scales every limit and bound in it."""
        m, switch = self.matrices, self.width - 1
        above, below = np.flatnonzero(m.upper[:-1] > 0), np.flatnonzero(m.lower[:-1] > 0)
        above = above[np.isfinite(m.upper[above])]
        height, bounds = len(m.row_upper), len(above) + len(below)
        added = height + np.arange(bounds)
        row = np.concatenate([m.row, np.arange(height), added, added])
        column = np.concatenate([m.column, np.full(height, switch), above, below, np.full(bounds, switch)])
        signs = np.repeat([1.0, -1.0], [len(above), len(below)])
        value = np.concatenate([m.value, -m.row_upper, signs, -m.upper[above], m.lower[below]])
        order = np.argsort(row, kind="stable")
        order = order[value[order] != 0]
        row_lower = np.append(np.where(m.row_lower == m.row_upper, 0, -np.inf), np.full(bounds, -np.inf))
        scaled = replace(
            m,
            row=row[order],
            column=column[order],
            value=value[order],
            row_lower=row_lower,
            row_upper=np.zeros(height + bounds),
            lower=np.zeros(self.width),
            whole=np.append(m.whole, np.int32(switch)),
        )
        return replace(self, matrices=scaled)

    def with_whole_fixed(self, columns: Floats) -> "Piece":
        """Return the piece with its whole variables fixed at their values in a solution, rounded down."""
        m = self.matrices
        fixed = replace(m, lower=m.lower.copy(), upper=m.upper.copy(), whole=m.whole[:0])
        fixed.fix(m.whole, np.floor(columns[m.whole] + 1e-6))
        return replace(self, matrices=fixed)


def with_constant_column(matrices: Matrices) -> Matrices:
    """Return the matrices with one more column, which is fixed at 1."""
    lower, upper, size = (np.append(values, 1.0) for values in (matrices.lower, matrices.upper, matrices.size))
    return replace(matrices, lower=lower, upper=upper, size=size)


def side_by_side(parts: Sequence[Matrices], money: float) -> tuple[Matrices, Ints]:
    """Return the matrices as one, with nothing that links them, and the first column of each followed by the width."""
    columns = np.cumsum([0, *(len(m.lower) for m in parts)])
    rows = np.cumsum([0, *(len(m.row_upper) for m in parts)])
    joined = Matrices(
        np.concatenate([m.row + start for m, start in zip(parts, rows, strict=False)]),
        np.concatenate([m.column + start for m, start in zip(parts, columns, strict=False)]),
        np.concatenate([m.value for m in parts]),
        np.concatenate([m.row_lower for m in parts]),
        np.concatenate([m.row_upper for m in parts]),
        np.concatenate([m.lower for m in parts]),
        np.concatenate([m.upper for m in parts]),
        np.concatenate([m.whole + start for m, start in zip(parts, columns, strict=False)]).astype(np.int32),
        np.concatenate([m.size for m in parts]),
        money,
    )
    return joined, columns


def one_of(pieces: Sequence[Piece]) -> tuple[Piece, Ints]:
    """Return a piece that takes exactly one of these `optional` pieces, and the first column of each."""
    matrices, starts = side_by_side([piece.matrices for piece in pieces], 0.0)
    matrices = matrices.with_rows(Rows((starts[1:] - 1)[None], np.ones((1, len(pieces))), np.ones(1)))
    matrices.row_lower[-1] = 1
    joined = Piece(
        matrices,
        np.concatenate([piece.cost for piece in pieces]),
        np.concatenate([piece.use for piece in pieces]),
        np.concatenate([piece.use_column + start for piece, start in zip(pieces, starts, strict=False)]),
        np.concatenate([piece.use_value for piece in pieces]),
    )
    return joined, starts
