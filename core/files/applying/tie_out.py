"""Account for every row of a table and for its value: each is counted, or left out for a named reason."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from math import fsum
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..tables.table import Table

TOTAL = "a total"
NOT_READ = "not read yet"  # only while a question or a problem stops the import


@dataclass(frozen=True)
class LeftOut:
    """The rows that were left out for one reason, and their value."""

    reason: str
    rows: tuple[int, ...]
    value: float | None


@dataclass
class TieOut:
    """Where the rows of one table went.

    Attributes:
        numbers: Every row under the header that is not blank.
        used: The rows that became part of the result.
        reasons: By row, why it was left out.
        table: The table as it was cut, from which the values are read.
    """

    numbers: list[int] = field(default_factory=list)
    used: set[int] = field(default_factory=set)
    reasons: dict[int, str] = field(default_factory=dict)
    table: "Table | None" = None

    @cached_property
    def values(self) -> dict[int, float]:
        """By row, its value as written: its own column, or else price times quantity. Blocks have no single one."""
        from ..tables.column_numbers import plain_numbers
        from .cutting import shared_fields

        fields = shared_fields(self.table.columns) if self.table else {}
        if self.table and "value" in fields:
            return plain_numbers(self.table, fields["value"])
        if self.table and {"unit_price", "quantity"} <= fields.keys():
            prices, quantities = (plain_numbers(self.table, fields[meaning]) for meaning in ("unit_price", "quantity"))
            return {number: prices[number] * quantities[number] for number in prices.keys() & quantities.keys()}
        return {}

    def leave_out(self, numbers: Iterable[int], reason: str) -> None:
        for number in numbers:
            self.reasons.setdefault(number, reason)
            self.used.discard(number)

    def reason_of(self, number: int) -> str | None:
        """Return why a row was left out, or None if it was counted or is not a row of the table."""
        return self.reasons.get(number)

    @property
    def rows(self) -> int:
        return len(self.numbers)

    @property
    def counted(self) -> int:
        return len(self.used)

    @property
    def value(self) -> float | None:
        """The value of all rows but the totals, or None if the table has no values."""
        return self._sum(number for number in self.numbers if self.reasons.get(number) != TOTAL)

    @property
    def counted_value(self) -> float | None:
        return self._sum(self.used)

    @property
    def left_out(self) -> list[LeftOut]:
        groups = defaultdict(list)
        for number in self.numbers:
            if number not in self.used:
                groups[self.reasons.get(number, NOT_READ)].append(number)
        return [LeftOut(why, tuple(rows), None if why == TOTAL else self._sum(rows)) for why, rows in groups.items()]

    def _sum(self, numbers: Iterable[int]) -> float | None:
        return fsum(self.values.get(number, 0.0) for number in numbers) if self.values else None
