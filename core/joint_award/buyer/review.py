"""A joint award with all that a buyer sets beside it, as plain data that can be saved."""

import hashlib
import json
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Literal

from pydantic import TypeAdapter

from ...many_parts.results import PartResult
from ...model.version import MODEL_VERSION
from ...study import Problem
from ...study.parts import PartSet, parse_set
from ..result import Accounts, Award
from .cases import Case

TrialKind = Literal[
    "present_suppliers", "steering", "budget_step", "budget", "stock_budget", "max_sites", "spend_share", "capacity"
]


@dataclass(frozen=True)
class Trial:
    """The award solved again under other terms.

    Attributes:
        kind: "present_suppliers" allows only the sites that supply something today. "steering" lifts all locks and
            bars. "budget_step" sets the budget to `amount`, and "capacity" sets that of the site `name` to `amount`
            units per period. Any other lifts that limit; for a share of spend, `amount` is its position.
        case: It is None if there is no such award, and `problems` then say why.
    """

    kind: TrialKind
    name: str = ""
    amount: float = 0.0
    case: Case | None = None
    problems: tuple[Problem, ...] = ()


@dataclass(frozen=True)
class Review:
    """A joint award and its comparisons. All are for the same parts: those that have a plan in the award.

    Attributes:
        case: The award's own figures.
        today: Today's award, or None if no part has current shares.
        before: The accounts of today's award or, without one, of the lowest quotes.
        without_today: The parts that have no current shares, for which `before` has the lowest quotes.
        seconds: How long the award took to solve.
        repriced: The set as plain data, if the award is priced at other costs of a unit short than the set's own.
        results: Each part's move from `before` to the award.
        compared: Whether the bad years, today's suppliers only and the locks have been worked out.
        explored: Whether the steps of budget, the limits and the full sites have been tried.
    """

    award: Award
    case: Case
    today: Case | None
    lowest_quotes: Case
    before: Accounts
    without_today: tuple[str, ...]
    seconds: float
    repriced: dict[str, Any] | None = field(default=None, repr=False)
    results: tuple[PartResult, ...] = field(default=(), repr=False)
    trials: tuple[Trial, ...] = ()
    compared: bool = False
    explored: bool = False

    @property
    def after(self) -> Accounts:
        """The accounts of the award."""
        assert self.award.accounts is not None
        return self.award.accounts

    @property
    def baseline(self) -> Case:
        """The figures of `before`."""
        return self.today or self.lowest_quotes

    def priced_set(self, parts: PartSet) -> PartSet:
        """Return the set in which all of this is priced, given the one that was solved."""
        if self.repriced is None:
            return parts.as_joint()
        return replace(parse_set(self.repriced, keep_bad_parts=True), name=parts.name).as_joint()

    def tried(self, *kinds: TrialKind) -> list[Trial]:
        return [trial for trial in self.trials if trial.kind in kinds]

    def packed(self) -> dict[str, Any]:
        """Return the review as JSON data, for the database."""
        return _adapter().dump_python(self, mode="json")

    @staticmethod
    def unpacked(data: dict[str, Any]) -> "Review":
        return _adapter().validate_python(data)


def digest_of(parts: PartSet) -> str:
    """Return a hash of the set's inputs and of the model's version. The set's name and notes do not count."""
    data = replace(parts, name="Parts", notes=()).to_dict()
    return hashlib.sha256(f"{MODEL_VERSION} {json.dumps(data, sort_keys=True)}".encode()).hexdigest()[:32]


@cache
def _adapter() -> TypeAdapter[Review]:
    return TypeAdapter(Review)
