"""What a finance director asks before signing: when savings start, what is in foreign money, and what is simpler."""

from collections.abc import Collection, Mapping
from math import fsum

from ...analysis.accounts import accounts
from ...analysis.changes import extra_stock
from ...analysis.pins import Appraisal
from ...analysis.prices import earned_costs
from ...analysis.recommendation import least_noticeable
from ...model.portfolio import Portfolio
from ...study import Study
from ...study.units import duration_text
from .amounts import cash, recurring
from .numbers import percent, rough
from .plans import plan_text
from .verdicts import difference
from .wording import listing, sentence

_NOTABLE_EXPOSURE = 0.05  # of the purchases


def start_of_savings(study: Study, today: Appraisal, proposed: Appraisal) -> str:
    """Say that the figures hold only once new suppliers are qualified and stock is built. It is "" if neither is."""
    plan = proposed.portfolio
    new = [study.supplier(name) for name in plan.suppliers if name not in today.portfolio.suppliers]
    if not study.settings.period or not (new or extra_stock(study, plan)):
        return ""
    if not new:
        return "The figures hold only once the extra stock has been built up."
    who = f"{listing([supplier.name for supplier in new], 3)} {'is' if len(new) == 1 else 'are'} qualified"
    saving = today.accounts.normal_cash - proposed.accounts.normal_cash
    if saving <= least_noticeable(today.accounts.normal_cash):
        return f"The protection starts only once {who}; the figures are for the time after that."
    lead = max((s.lead_time or 0 for s in new if plan.normal_share.get(s.name) and s.is_given("lead_time")), default=0)
    wait = f", and first orders then take up to {duration_text(study, lead)}" if lead else ""
    monthly = cash(study, rough(saving / study.settings.horizon / 12, 2))
    return (
        f"Savings start only once {who}{wait}. The figures and the payback count from then; each month of waiting "
        f"forgoes about {monthly} in cash."
    )


def currency_exposure(study: Study, plan: Portfolio, today: Portfolio | None) -> str:
    """Say how much of the purchases is quoted in other currencies, and what a rise in them costs. It may be ""."""
    spend = _spend_by_currency(study, plan)
    total, rates = fsum(spend.values()), study.settings.exchange_rates
    foreign = {code: amount for code, amount in spend.items() if code != study.currency and code in rates}
    if not total or fsum(foreign.values()) < _NOTABLE_EXPOSURE * total:
        return ""
    parts = [
        f"{percent(amount / total)}{'' if number else ' of its purchases'} in {code} at {rates[code]:.6g}"
        for number, (code, amount) in enumerate(sorted(foreign.items(), key=lambda entry: -entry[1]))
    ]
    text = (
        f"The plan pays {listing(parts, 4)}. If {'that rate rises' if len(parts) == 1 else 'those rates rise'} by 10%, "
        f"those purchases cost {recurring(study, rough(0.1 * fsum(foreign.values())))} more"
    )
    if today:
        exposed = fsum(amount for code, amount in _spend_by_currency(study, today).items() if code in foreign)
        if exposed:
            text += f", and today's purchases {cash(study, rough(0.1 * exposed))} more"
        else:
            text += ", while today's purchases stay the same"
    return f"{text}."


def less_change_text(study: Study, plan: Portfolio, other: Portfolio, today: Collection[str]) -> str:
    """Offer `other`, which is nearly as good as `plan` and changes fewer of today's suppliers."""
    spared = [name for name in plan.suppliers if name not in other.suppliers and name not in today]
    kept = [name for name in other.suppliers if name not in plan.suppliers and name in today]
    gains = [f"keeps {listing(kept, 3)}"] if kept else []
    gains += [f"does without {listing(spared, 3)}"] if spared else []
    saved = _new_outlay(accounts(study, plan).paid_by_supplier, today)
    saved -= _new_outlay(accounts(study, other).paid_by_supplier, today)
    if saved > least_noticeable(plan.total_cost):
        gains.append(f"avoids {cash(study, saved)} of one-off costs")
    return (
        f"{sentence(plan_text(study, other))} {sentence(f'it {listing(gains)}')} It {difference(study, plan, other)}."
    )


def _new_outlay(paid: Mapping[str, float], today: Collection[str]) -> float:
    return fsum(amount for name, amount in paid.items() if name not in today)


def _spend_by_currency(study: Study, plan: Portfolio) -> dict[str | None, float]:
    """Return the purchases of normal times, with duty and in the study's currency, by the currency that was quoted."""
    units, suppliers = study.settings.demand * study.settings.horizon_periods, [*map(study.supplier, plan.suppliers)]
    spend: dict[str | None, float] = {}
    for supplier, landed in zip(suppliers, earned_costs(study, plan, suppliers), strict=True):
        if landed and (share := plan.normal_share.get(supplier.name)):
            code = supplier.currency or study.currency
            spend[code] = spend.get(code, 0.0) + units * share * landed.purchase
    return spend
