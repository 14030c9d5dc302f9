"""A linear model's constraints as arrays, and the simplifications that hold for any such model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..scenarios.source import Flags, Floats, Ints


@dataclass(frozen=True)
class Rows:
    """Constraints Σ value × column ≤ `upper`. A row with fewer entries than the others ends in zeros."""

    columns: Ints  # [row, entry]
    values: Floats  # [row, entry]
    upper: Floats  # [row]

    @classmethod
    def stacked(cls, parts: Sequence["Rows"]) -> "Rows":
        """Return several sets of rows as one."""
        upper = np.concatenate([rows.upper for rows in parts])
        shape, start = (len(upper), max(rows.values.shape[1] for rows in parts)), 0
        columns, values = np.zeros(shape, dtype=np.intp), np.zeros(shape)
        for rows in parts:
            height, width = rows.values.shape
            columns[start : start + height, :width] = rows.columns
            values[start : start + height, :width] = rows.values
            start += height
        return cls(columns, values, upper)


@dataclass(frozen=True)
class Matrices:
    """A sparse matrix with limits on its rows and bounds on its columns. Entries are in the order of their rows."""

    row: Ints
    column: Ints
    value: Floats
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    whole: NDArray[np.int32]  # the columns that take whole numbers
    size: Floats  # each column's typical magnitude
    money: float  # the objective's, or 0 if it is not known

    def fix(self, columns: Ints | NDArray[np.int32], values: Floats | float) -> None:
        self.lower[columns] = self.upper[columns] = values

    def with_rows(self, rows: Rows) -> "Matrices":
        """Return the model with more rows."""
        row, entry = np.nonzero(rows.values)
        return replace(
            self,
            row=np.append(self.row, len(self.row_upper) + row),
            column=np.append(self.column, rows.columns[row, entry]),
            value=np.append(self.value, rows.values[row, entry]),
            row_lower=np.append(self.row_lower, np.full(len(rows.upper), -np.inf)),
            row_upper=np.append(self.row_upper, rows.upper),
        )

    def folded(self) -> tuple["Matrices", Ints]:
        """Turn each row with one unfixed variable into bounds on that variable.

        Returns the model with those bounds, and the number of unfixed variables in each row.
        """
        height, fixed = len(self.row_upper), (self.lower == self.upper)[self.column]
        free = ~fixed & (self.value != 0)
        counts = np.bincount(self.row[free], minlength=height)
        settled = np.bincount(self.row[fixed], self.value[fixed] * self.lower[self.column[fixed]], height)
        alone = np.flatnonzero(free & (counts == 1)[self.row])
        row, column, value = self.row[alone], self.column[alone], self.value[alone]
        ends = (self.row_lower[row] - settled[row]) / value, (self.row_upper[row] - settled[row]) / value
        lower, upper = self.lower.copy(), self.upper.copy()
        np.maximum.at(lower, column, np.minimum(*ends))
        np.minimum.at(upper, column, np.maximum(*ends))
        return replace(self, lower=lower, upper=upper), counts

    def without_settled_rows(self) -> tuple["Matrices", Flags]:
        """For a plan that is fixed: return the model without the rows that leave no choice, and which rows remain.

        A fixed plan may break a rule, as today's award can. Such a row is dropped, and never makes it infeasible.
        """
        folded, unfixed = self.folded()
        return replace(folded.only(unfixed > 1), lower=np.minimum(folded.lower, folded.upper)), unfixed > 1

    def may_bind(self) -> Flags:
        """Return which rows could be broken within the bounds of their variables."""
        with np.errstate(invalid="ignore"):
            most = self.value * np.where(self.value > 0, self.upper[self.column], self.lower[self.column])
        reach = np.bincount(self.row, np.where(self.value != 0, most, 0), len(self.row_upper))
        return (reach > self.row_upper) | (self.row_lower > -np.inf)

    def only(self, rows: Flags) -> "Matrices":
        """Return the model with only these rows."""
        kept = rows[self.row]
        return replace(
            self,
            row=(np.cumsum(rows) - 1)[self.row[kept]],
            column=self.column[kept],
            value=self.value[kept],
            row_lower=self.row_lower[rows],
            row_upper=self.row_upper[rows],
        )
