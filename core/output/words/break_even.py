"""Where the decision changes, in plain words. Names are not yet escaped."""

from collections.abc import Sequence

from ...model.portfolio import Portfolio
from ...study import Study
from ...study.units import unit_of
from ...whatif.break_even import Stretch
from ...whatif.keys import Key
from .plans import plan_text
from .whatif import key_label, value_text


def answer_text(study: Study, plan: Portfolio | None) -> str:
    return plan_text(study, plan) if plan else "no plan meets your rules and limits"


def about(study: Study, key: Key, value: float, digits: int = 3) -> str:
    """Write a value that was found by halving, with only as many digits as are known."""
    unit = unit_of(study, key.spec)
    return value_text(study, key, unit.stored(float(f"{unit.shown(value):.{digits}g}")))


def change_sentences(study: Study, key: Key, found: Sequence[Stretch]) -> list[str]:
    """Describe the changes on either side of the study's own value, or all changes if that is outside the range."""
    own, first, last = key.value_in(study), found[0], found[-1]
    span = f"from {about(study, key, first.start, 4)} to {about(study, key, last.end, 4)}"
    if len(found) == 1:
        return [f"{key_label(key)}: the decision holds at every value tried, {span}."]
    at = next((n for n, each in enumerate(found) if own is not None and each.start <= own <= each.end), None)

    def change(way: str, stretch: Stretch, value: float) -> str:
        return (
            f"{way} about {about(study, key, value)}, the plan becomes: {answer_text(study, stretch.plan_near(value))}."
        )

    if own is None or at is None:
        opening = (
            f"{key_label(key)}, {span}. At first the recommended plan is: {answer_text(study, first.runs[0].best())}."
        )
        return [opening, *(change("Above", each, each.start) for each in found[1:])]
    now = f"{key_label(key)} is {value_text(study, key, own)} now, and the recommended plan is: "
    above = [change("Above", each, each.start) for each in found[at + 1 : at + 2]]
    below = [change("Below", each, each.end) for each in found[max(at - 1, 0) : at]]
    return [f"{now}{answer_text(study, found[at].plan_near(own))}.", *above, *below]
