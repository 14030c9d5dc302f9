"""Price breaks: unit prices that depend on the quantity that is bought in a year."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator

from .fields import FieldSpec

_AMOUNT = FieldSpec("Amount", "A break's quantity or price.")
_ROUNDING = 1e-9


class PriceBreak(NamedTuple):
    """The unit price of all units, from a yearly quantity on."""

    quantity: float
    price: float


def _checked(breaks: Any) -> Any:
    """Return the breaks if they are pairs of amounts with rising quantities, and otherwise raise ValueError."""
    is_list = isinstance(breaks, list | tuple)
    if not is_list or not all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in breaks):
        raise ValueError("it is not a list of [quantity, price] pairs. Write it like [[0, 3.1], [5000, 2.9]].")
    for number, pair in enumerate(breaks, start=1):
        for amount in pair:
            if fault := _AMOUNT.fault(amount):
                raise ValueError(f"in break {number}, {fault}")
    for (lower, _), (upper, _) in pairwise(breaks):
        if upper <= lower:
            raise ValueError(f"{upper:,.15g} follows {lower:,.15g}. List the quantities in rising order.")
    return breaks


PriceBreaks = Annotated[tuple[PriceBreak, ...], BeforeValidator(_checked)]


def break_reached(breaks: Sequence[PriceBreak], yearly_units: float) -> PriceBreak:
    """Return the last of the breaks that this yearly quantity reaches. Below the first break, that one holds."""
    reached = [step for step in breaks if step.quantity <= yearly_units * (1 + _ROUNDING)]
    return reached[-1] if reached else breaks[0]
