"""The makers and sub-suppliers that stand behind suppliers, and the hazard that each of them is."""

from collections.abc import Iterable, Sequence
from math import expm1

from ..places.countries import country_key
from ..places.distance import distances
from .dimensions import PER_YEAR
from .fields import declare
from .risks import Hazard
from .sections import Assuming, Name, Placed, Supplier, Text, listed_names


# fmt: off
class Maker(Placed, Assuming):
    """A manufacturer or sub-supplier. When it stops, so does every supplier that names it."""

    name: Name = declare("Name", "The name by which suppliers refer to it.", "text", required=True, since=3)
    country: Text | None = declare("Country", "A hazard of this country stops it.", "text", since=3)
    disruption_rate: float = declare(
        "Disruption rate", "Expected disruptions a year. Once in five years is 0.2.", symbol="λ", dimension=PER_YEAR,
        high=1000, default=0.1, assumption="0.1", since=3)
# fmt: on

    @property
    def is_only_a_name(self) -> bool:
        """True if nothing but its name was given."""
        return self.model_fields_set - self.assumed.keys() <= {"name", "assumed"}


class MakerHazard(Hazard):
    """A maker, as the model and the simulation see it. It is derived from the study's makers, and never saved."""

    stoppages: float  # λ·H

    @property
    def occurrences(self) -> float:
        return self.stoppages

    def within(self, window: float) -> "MakerHazard":
        stoppages = self.stoppages * window
        return self.model_copy(update={"stoppages": stoppages, "probability": -expm1(-stoppages)})


def maker_key(name: str) -> str:
    """Return a maker's name without case and extra spaces, for comparing."""
    return " ".join(name.casefold().split())


def maker_keys(supplier: Supplier) -> set[str]:
    """Return the keys of the makers that stop a supplier: those that it names, and one that has its own name."""
    return {maker_key(name) for name in (*supplier.makers, supplier.name)}


def joined_makers(*texts: str | None) -> str | None:
    """Return one value of the field `maker` that names all the makers of several such values, each once."""
    names = {maker_key(name): name for text in reversed(texts) for name in reversed(listed_names(text))}
    return "; ".join(reversed(names.values())) or None


def with_named(makers: Sequence[Maker], names: Iterable[str]) -> tuple[Maker, ...]:
    """Return the makers, and a new one for each of the names that is not among them."""
    known, added = {maker_key(maker.name) for maker in makers}, []
    for name in names:
        if maker_key(name) not in known:
            known.add(maker_key(name))
            added.append(Maker(name=name))
    return *makers, *added


def maker_hazards(
    makers: Sequence[Maker], suppliers: Sequence[Supplier], hazards: Sequence[Hazard], horizon: float
) -> tuple[MakerHazard, ...]:
    """Return a hazard for each maker. It stops all who depend on the maker, and `hazards` at its place set it off."""
    dependants: dict[str, dict[str, float]] = {maker_key(maker.name): {} for maker in makers}
    for supplier in suppliers if makers else ():
        for key in maker_keys(supplier) & dependants.keys():
            dependants[key][supplier.name] = 1.0
    return tuple(
        MakerHazard(
            name=maker.name,
            stoppages=maker.disruption_rate * horizon,
            probability=-expm1(-maker.disruption_rate * horizon),
            affects=dependants[maker_key(maker.name)],
            caused_by={hazard.name: hazard.hit_probability for hazard in hazards if _covers(hazard, maker)},
        )
        for maker in makers
    )


def _covers(hazard: Hazard, maker: Maker) -> bool:
    """Return True if the maker lies in the hazard's country or within its radius."""
    if hazard.country and maker.country and country_key(hazard.country) == country_key(maker.country):
        return True
    if hazard.radius is None or hazard.point is None or maker.point is None:
        return False
    return bool(distances([hazard.point], [maker.point], planar=maker.x is not None)[0, 0] <= hazard.radius)
