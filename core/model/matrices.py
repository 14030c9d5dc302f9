"""A linear model's constraints as arrays, and the simplifications that hold for any such model."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..scenarios.source import Flags, Floats, Ints


@dataclass(frozen=True)
class Matrices:
    """Entries are in the order of their rows."""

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

    def fix(self, columns: Ints, values: Floats | float) -> None:
        self.lower[columns] = self.upper[columns] = values

    def with_limit(self, coefficients: Floats, most: float) -> "Matrices":
        """With one more row, which has an entry in every column."""
        return replace(
            self,
            row=np.append(self.row, np.full(len(coefficients), len(self.row_upper))),
            column=np.append(self.column, np.arange(len(coefficients))),
            value=np.append(self.value, coefficients),
            row_lower=np.append(self.row_lower, -np.inf),
            row_upper=np.append(self.row_upper, most),
        )

    def folded(self) -> tuple["Matrices", Ints]:
        """With each row that has one free variable written into its bounds; and the free variables of each row."""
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

    def may_bind(self) -> Flags:
        """The rows that the bounds of their variables do not already keep."""
        with np.errstate(invalid="ignore"):
            most = self.value * np.where(self.value > 0, self.upper[self.column], self.lower[self.column])
        reach = np.bincount(self.row, np.where(self.value != 0, most, 0), len(self.row_upper))
        return (reach > self.row_upper) | (self.row_lower > -np.inf)

    def only(self, rows: Flags) -> "Matrices":
        kept = rows[self.row]
        return replace(
            self,
            row=(np.cumsum(rows) - 1)[self.row[kept]],
            column=self.column[kept],
            value=self.value[kept],
            row_lower=self.row_lower[rows],
            row_upper=self.row_upper[rows],
        )
