"""What each sourcing rule costs: the saving when it alone is lifted."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..analysis.highlights import cheapest_reaching
from ..study import Study
from ..study.rules import rules_of, without
from .runs import Run
from .variants import varied


@dataclass(frozen=True)
class Saving:
    amount: float
    share: float  # of the cost under all the rules


def lifted_studies(study: Study) -> Iterator[tuple[str, Study]]:
    """Yield each rule's label and the study without it. The most-suppliers rule is only eased by one supplier."""
    for rule in rules_of(study):
        if (rule.section, rule.field) == ("settings", "max_suppliers"):
            eased = study.settings.max_suppliers + 1
            yield f"{rule.label} (eased to {eased})", varied(study, {rule.field: eased})
        else:
            yield rule.label, without(study, [rule])


def saving(ruled: Run, lifted: Run, segregation: float = 0.0) -> Saving | None:
    """Return how much less it costs to reach `segregation` without the rule. None unless both fronts reach it."""
    before, after = (
        cheapest_reaching(run.portfolios, segregation) if segregation else run.cheapest() for run in (ruled, lifted)
    )
    if before is None or after is None:
        return None
    # Lifting a rule never costs more, so a dearer answer is rounding or an unfinished search.
    if (amount := before.total_cost - after.total_cost) <= 1e-7 * before.total_cost:
        return Saving(0.0, 0.0)
    return Saving(amount, amount / before.total_cost)
