"""Reference cases with both their fronts, solved once."""

from functools import cache

from core import solve
from core.analysis.fronts import Fronts
from core.study import advice
from tests.studies import case

DONGGUAN, MONTERREY, PUNE = "Dongguan Precision Plastics", "Plasticos del Norte", "Pune Polymers Ltd"


def both_fronts(study):
    return Fronts(None if advice.obstacles(study) else solve(study), solve(study, against="tail"))


@cache
def answered(name):
    return (study := case(name)), both_fronts(study)
