"""The award's amounts as text that adds up, and that claims no more than is proved."""

from collections.abc import Sequence
from dataclasses import asdict
from itertools import cycle, islice
from math import ceil, floor, inf, log10

from ....joint_award.buyer.cases import Case, Difference
from ..numbers import estimated, money, percent, rough


def whole_costs(case: Case) -> dict[str, int]:
    """Return the lines of `Costs` as whole amounts that add up to the rounded expected cost.

    The rounding goes to the cost of disruptions, which is only an average, if there is enough of it.
    """
    lines = {name: round(amount) for name, amount in asdict(case.costs).items()}
    rest = round(case.total_cost) - sum(lines.values())
    lines["disruptions" if lines["disruptions"] > abs(rest) else "purchases"] += rest
    return lines


def adding_up(amounts: Sequence[float], total: int) -> list[int]:
    """Round amounts to whole numbers that add up to `total`, which must be near their sum. An amount of 0 stays 0."""
    whole = [round(amount) for amount in amounts]
    missing = total - sum(whole)
    sign = 1 if missing > 0 else -1
    nearest = sorted(
        (at for at, amount in enumerate(amounts) if amount), key=lambda at: sign * (whole[at] - amounts[at])
    )
    for at in islice(cycle(nearest), abs(missing)):
        whole[at] += sign
    return whole


def rounded_up(amount: float, digits: int = 2) -> float:
    """Round an amount up to a whole number with so many significant digits."""
    step = _step(amount, digits)
    return ceil(amount / step - 1e-9) * step


def gap_share(gap: float, cost: float) -> str:
    """Write a gap as a percentage of the cost, rounded up."""
    share = gap / max(abs(cost), gap)
    steps = 10_000 if share < 0.01 else 1_000
    return percent(ceil(share * steps - 1e-9) / steps)


def difference_text(difference: Difference) -> str:
    """Write a saving as one figure where both sides are proved, and otherwise as the range that it must lie in."""
    if difference.most == inf:  # simulated costs
        return estimated(money(rough(difference.found, 2)), True) if difference.found >= 1 else "Nothing found"
    if difference.most < 0.5 or (difference.is_proved and not difference.least):
        return "Nothing"
    if difference.is_proved:
        return money(round(difference.found))
    if difference.least < 1:
        return f"At most {money(rounded_up(difference.most))}"
    step = _step(difference.least, 3)
    return f"{money(floor(difference.least / step) * step)} to {money(rounded_up(difference.most, 3))}"


def bad_year_text(case: Case) -> str:
    """Write what a bad year adds, which is simulated."""
    return estimated(money(rough(case.bad_year.value)), True) if case.bad_year else "–"


def _step(amount: float, digits: int) -> int:
    return 10 ** max(floor(log10(max(amount, 1))) - digits + 1, 0)
