"""What is made from the parts: each product's volume, its margin and its bill of materials."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, NamedTuple

from pydantic import Field

from .. import limits
from ..dimensions import MONEY_PER_UNIT, UNITS_PER_PERIOD
from ..fields import declare
from ..problems import refusal
from ..sections import Name, Text
from .given import Given

MOST_PRODUCTS = 5_000
Quantity = Annotated[float, Field(strict=True, ge=0, le=limits.NUMBER)]
Bills = Mapping[str, Mapping[str, float]]  # by assembly, the quantity of each component in one unit


# fmt: off
class Product(Given):
    """Something that is sold. It is kept while its volume or its margin is missing, but counts only with both."""

    name: Name = declare("Product", "A name that no other product has.", "text", required=True)
    description: Text | None = declare("Description", "What it is, where the name is a number.", "text")
    demand: float | None = declare(
        "Volume", "How many you sell.", dimension=UNITS_PER_PERIOD, timing="flow", calendar_unit="units a year")
    margin: float | None = declare(
        "Margin", "What you lose on each unit that is not made: its price, less the costs that you then save.",
        dimension=MONEY_PER_UNIT)
    parts: dict[Name, Quantity] = declare(
        "Parts", "The quantity of each part in one unit. Another product may be named as a sub-assembly.", "mapping")
# fmt: on

    @property
    def missing(self) -> tuple[str, ...]:
        """The fields that it still needs before it counts."""
        needed = {"demand": self.demand, "margin": self.margin, "parts": self.parts or None}
        return tuple(name for name, value in needed.items() if value is None)


class Sales(NamedTuple):
    """The figures of a product that counts: its units per period, and its margin on each."""

    demand: float
    margin: float

    @property
    def earnings(self) -> float:
        """The margin of one period."""
        return self.demand * self.margin


def flatten(bills: Bills, bought: Collection[str] = ()) -> dict[str, dict[str, float]]:
    """Return, for each assembly, the quantity of each part in one unit, through all levels of sub-assemblies.

    Args:
        bills: By assembly, the quantity of each of its direct components.
        bought: Components that count as parts even if they have a bill of their own.

    Raises:
        InputError: With the code "bill_cycle", if an assembly contains itself.
    """
    made = {name for name, bill in bills.items() if bill and name not in bought}
    try:
        order = list(TopologicalSorter({name: bill.keys() & made for name, bill in bills.items()}).static_order())
    except CycleError as error:
        cycle = error.args[1][::-1]
        text = f"it runs in a cycle: {' → '.join(cycle)}. Nothing can contain itself, so remove one of these lines."
        raise refusal("Bill of materials", text, code="bill_cycle", names=tuple(cycle)) from None
    flat: dict[str, dict[str, float]] = {}
    for name in order:
        totals: dict[str, float] = defaultdict(float)
        for component, quantity in bills[name].items():
            for part, each in flat[component].items() if component in made else [(component, 1.0)]:
                totals[part] += quantity * each
        flat[name] = {part: quantity for part, quantity in totals.items() if quantity}
    return {name: flat[name] for name in bills}
