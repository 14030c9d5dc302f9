"""The parts of a study that say how suppliers fail: listed scenarios, hazards, an expert's network and evidence."""

from typing import Annotated

from pydantic import Field, StrictBool

from .dimensions import DISTANCE
from .fields import declare
from .sections import Assuming, Name, Placed, Section, Text

Fraction = Annotated[float, Field(strict=True, ge=0, le=1)]


# fmt: off
class Scenario(Section):
    """A named event. No two strike together; at once, the rest of the probability is "no disruption"."""

    name: Name = declare("Name", "A name that no other scenario has.", "text", required=True)
    probability: float = declare("Probability", "Its chance within the horizon.", "fraction", symbol="P", required=True)
    remaining_capacity: dict[Name, Fraction] = declare(
        "Capacity left", "For each supplier it touches, the part of capacity that survives.", "mapping", symbol="τ")


class Hazard(Placed, Assuming):
    """A shared cause of disruption: a leaky noisy-OR node of the Bayesian network."""

    name: Name = declare("Name", "A name that no other hazard has.", "text", required=True)
    probability: float = declare(
        "Probability", "Its chance within the horizon when none of its causes occurs.", "fraction", required=True)
    radius: float | None = declare(
        "Radius", "It reaches the suppliers within this distance of its place.", dimension=DISTANCE)
    country: Text | None = declare("Country", "It reaches every supplier in this country.", "text")
    hit_probability: float = declare(
        "Chance of a hit", "The chance that it disrupts a supplier within its radius or country.", "fraction",
        default=1.0, assumption="1")
    affects: dict[Name, Fraction] = declare(
        "Named suppliers", "The chance that it disrupts each, whatever the radius or country says.", "mapping")
    caused_by: dict[Name, Fraction] = declare("Causes", "The chance that each other hazard sets it off.", "mapping")
    node: Name | None = declare("Network node", "A node of the imported network that sets it off.", "text")
    state: Name | None = declare("Node state", "The state of that node in which it occurs.", "text")
# fmt: on

    @property
    def occurrences(self) -> float:
        """How often it occurs by itself in a horizon, on average, when disruptions are over time."""
        return self.probability

    def within(self, window: float) -> "Hazard":
        """Return the hazard with its probability cut to this part of the horizon."""
        return self.model_copy(update={"probability": self.probability * window})


class NetworkNode(Section):
    """A node of an imported network. `table` has a row for each combination of parent states, the last fastest."""

    name: Name
    states: tuple[Name, ...]
    parents: tuple[Name, ...] = ()
    table: tuple[tuple[Fraction, ...], ...]


class Evidence(Section):
    """What is supposed to be known: True for a hazard that has happened or a supplier that is down."""

    hazards: dict[Name, StrictBool] = Field(default_factory=dict)
    suppliers: dict[Name, StrictBool] = Field(default_factory=dict)
