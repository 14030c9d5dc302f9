"""Account for every row of a table and for its value: each is counted, or left out for a named reason."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from math import fsum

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
        values: By row, its value as written: its own column, or else price times quantity.
    """

    numbers: list[int] = field(default_factory=list)
    used: set[int] = field(default_factory=set)
    reasons: dict[int, str] = field(default_factory=dict)
    values: Mapping[int, float] = field(default_factory=dict)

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
