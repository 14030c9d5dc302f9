"""Money, stock and time with the study's own currency and calendar."""

from math import inf

from ...study import Study
from ...study.units import cover_text, duration_text, horizon_text
from .numbers import counted, money, percent, quantity

_IN_WORDS = {2: "two", 4: "four", 5: "five", 10: "ten", 20: "twenty", 50: "fifty", 100: "a hundred"}


def cash(study: Study, amount: float) -> str:
    """Such as "USD 63,250"."""
    return f"{study.currency}\u00a0{money(amount)}" if study.currency else money(amount)


def recurring(study: Study, amount: float) -> str:
    """Such as "USD 122,197 a year"."""
    return f"{cash(study, amount)} {horizon_text(study)}".strip()


def cost_unit(study: Study) -> str:
    """What a total cost is counted in, such as "USD a year". It may be empty."""
    return f"{study.currency or ''} {horizon_text(study)}".strip()


def with_unit(name: str, unit: str | None) -> str:
    return f"{name}{'' if unit.startswith('a ') else ','} {unit}" if unit else name


def money_note(study: Study) -> str:
    span = horizon_text(study) or f"over the {counted(study.settings.periods, 'period')} of the plan"
    currency = study.currency or "the currency of the inputs"
    return f"Amounts are in {currency}{', ' * (span != 'a year') or ' '}{span}, unless paid once or per unit."


def worst_share(study: Study) -> str:
    """Such as "the worst year in twenty"."""
    share = 1 - study.settings.tail_level
    count = round(1 / share)
    if study.settings.horizon == 1 and count > 1 and abs(count * share - 1) < 1e-9:
        return f"the worst year in {_IN_WORDS.get(count, f'{count:,}')}"
    return f"the worst {percent(share)} of outcomes"


def stock_text(study: Study, units: float) -> str:
    """Such as "1.6 weeks (14,423 units)"."""
    return f"{cover_text(study, units)} ({quantity(units)} units)" if units else "None"


def extra_stock_text(study: Study, units: float) -> str:
    return cover_text(study, units) if units else "None"


def has_stock(study: Study) -> bool:
    return bool(study.settings.stock or study.settings.max_extra_stock)


def heeds_threshold(study: Study) -> bool:
    """Whether Δ is worth a word: it steers the answer, or the user gave it."""
    return bool(study.settings.excess_weight) or "threshold" not in study.settings.assumed


def survival_text(study: Study, periods: float) -> str:
    return "Outlasts it" if periods == inf else duration_text(study, periods) if periods else "No time"


def recovery_text(study: Study, periods: float | None) -> str:
    if periods is None or periods == inf:
        return f"{duration_text(study, study.settings.periods)} or more"
    return duration_text(study, periods) if periods else "Nothing lost"


def payback_text(study: Study, periods: float) -> str:
    if periods == inf:
        return "Never"
    if not (count := study.settings.periods_a_year):
        return duration_text(study, periods)
    months = 12 * periods / count
    if months < 2:
        return duration_text(study, periods)
    return f"{months:.1f} months" if months < 24 else f"{months / 12:,.1f} years"
