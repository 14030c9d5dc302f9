"""Money, stock and time, written in the study's own currency and calendar."""

from math import floor, inf, log10
from statistics import median

from ...analysis.changes import LEAST_STOCK, stock_cover
from ...model.portfolio import Portfolio
from ...study import Study
from ...study.units import cover_text, duration_text, horizon_text
from .numbers import counted, money, percent, quantity, rough, unit_money

_IN_WORDS = {2: "two", 4: "four", 5: "five", 10: "ten", 20: "twenty", 50: "fifty", 100: "a hundred"}


def cash(study: Study, amount: float) -> str:
    """Write an amount with its currency, such as "USD 63,250"."""
    return f"{study.currency}\u00a0{money(amount)}" if study.currency else money(amount)


def recurring(study: Study, amount: float) -> str:
    """Write an amount that falls in every horizon, such as "USD 122,197 a year"."""
    return f"{cash(study, amount)} {horizon_text(study)}".strip()


def per_unit(study: Study, amount: float) -> str:
    """Write a price, a duty or a freight rate with the decimals that give the study's prices four digits, or two."""
    prices = [price for s in study.suppliers if (price := s.unit_price * (study.exchange_rate(s) or 0))]
    decimals = max(2, 3 - floor(log10(median(prices)))) if prices else 2
    rounded = round(amount * (1 + 1e-12), decimals)  # 3.8775 is stored as a shade less, and must still round up
    whole, _, fraction = f"{rounded:,.{decimals}f}".partition(".")
    return f"{whole}.{fraction.rstrip('0'):0<2}" if rounded else unit_money(rough(amount, 2))


def cost_unit(study: Study) -> str:
    """Return what a total cost is counted in, such as "USD a year". It may be ""."""
    return f"{study.currency or ''} {horizon_text(study)}".strip()


def with_unit(name: str, unit: str | None) -> str:
    """Put a unit after a label, as in "Lead time, weeks" or "Expected cost a year"."""
    if not unit:
        return name
    return f"{name} {unit}" if unit.startswith("a ") else f"{name}, {unit}"


def money_note(study: Study) -> str:
    """Say in which currency, and over what time, amounts are given."""
    if not study.settings.period:
        span = f"over the {counted(study.settings.periods, 'period')} of the plan"
    else:
        span = "for a year" if study.settings.horizon == 1 else horizon_text(study)
    return f"Amounts are in {study.currency or 'the currency of the inputs'}, {span}, unless paid once or per unit."


def worst_share(study: Study) -> str:
    """Say what counts as a bad year, such as "the worst year in twenty"."""
    share = 1 - study.settings.tail_level
    count = round(1 / share)
    if study.settings.horizon == 1 and count > 1 and abs(count * share - 1) < 1e-9:
        return f"the worst year in {_IN_WORDS.get(count, f'{count:,}')}"
    return f"the worst {percent(share)} of outcomes"


def stock_text(study: Study, units: float) -> str:
    """Write stock as time and as units, such as "1.6 weeks (14,423 units)"."""
    return f"{cover_text(study, units)} ({quantity(units)} units)" if units else "None"


def extra_stock_text(study: Study, units: float) -> str:
    """Write extra stock as time, or "None" if it is too little to act on."""
    return cover_text(study, units) if stock_cover(study, units) >= LEAST_STOCK else "None"


def fill_rate_text(study: Study, plan: Portfolio) -> str:
    """Write the fill rate. With a calendar 100% is qualified, since real disruptions can outlast the model's."""
    text = percent(plan.fill_rate)
    return f"{text} as modelled" if study.settings.period and round(plan.fill_rate, 12) == 1 else text


def has_stock(study: Study) -> bool:
    """True if the study has stock on hand or offers more."""
    return bool(study.settings.stock or study.settings.max_extra_stock)


def heeds_threshold(study: Study) -> bool:
    """True if results should mention Δ: it steers the answer, or the user gave it."""
    return bool(study.settings.excess_weight) or "threshold" not in study.settings.assumed


def survival_text(study: Study, periods: float) -> str:
    """Write a time to survive, which is infinite if demand can be met throughout."""
    if periods == inf:
        return "Outlasts it"
    return duration_text(study, periods) if periods else "No time"


def recovery_text(study: Study, periods: float | None) -> str:
    """Write a time to recover, which is None or infinite if capacity is not all back within the periods followed."""
    if periods is None or periods == inf:
        return "Never" if study.settings.over_time else f"{duration_text(study, study.settings.periods)} or more"
    return duration_text(study, periods) if periods else "Nothing lost"


def payback_text(study: Study, periods: float) -> str:
    """Write a payback time in weeks, months or years, whichever suits its length."""
    if periods == inf:
        return "Never"
    periods_a_year = study.settings.periods_a_year
    if not periods_a_year or (months := 12 * periods / periods_a_year) < 2:
        return duration_text(study, periods)
    return f"{months:.1f} months" if months < 24 else f"{months / 12:,.1f} years"
