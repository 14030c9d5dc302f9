"""A second opinion on a plan that the model finds never short."""

from ..model.portfolio import Portfolio
from ..simulation.years import can_simulate
from ..study import InputError, Study
from .years import simulated_plan


def simulated_shortage(study: Study, plan: Portfolio) -> float | None:
    """Return the part of simulated years in which the plan runs short, or None if the study cannot be simulated."""
    if not can_simulate(study):
        return None
    try:
        return simulated_plan(study, plan).plans[0].shortage_chance
    except InputError:  # the plan's page says why
        return None
