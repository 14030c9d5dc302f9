"""The ready-made break-even questions: for each topic, the inputs that can be moved and a range worth trying."""

from ..model.portfolio import Portfolio
from ..study import Study
from ..study.durations import median_recovery_time
from .break_even import Range
from .keys import RATE, Key, countries

TOPICS = ("tariff", RATE, "unit_price", "lead_time", "stock", "disruption_rate")


def ranges(study: Study, plan: Portfolio | None = None) -> dict[str, list[Range]]:
    """Return the ranges of each topic that applies to the study. The plan's and today's suppliers come first."""
    shares = plan.normal_share if plan else {}
    candidates = [supplier for supplier in study.suppliers if not supplier.excluded]
    ranked = sorted(candidates, key=lambda s: (-shares.get(s.name, -1), -(s.current_share or 0), not s.primary))
    rank = {study.positions[supplier.name]: number for number, supplier in enumerate(ranked)}
    dutiable = {
        Key("tariff", scope="country", name=name): min(rank.get(i, len(rank)) for i in members)
        for name, members in countries(study).items()
    }
    codes = dict.fromkeys(s.currency for s in ranked if s.currency and s.currency != study.currency)
    settings, rates = study.settings, study.settings.exchange_rates

    def each(field: str, name: str) -> Key:
        return Key(field, scope="supplier", name=name)

    found = {
        "tariff": [Range(key, 0, 1) for key in sorted(dutiable, key=dutiable.__getitem__)],
        RATE: [Range(Key(RATE, name=code), 0.6 * rates[code], 1.4 * rates[code]) for code in codes if code in rates],
        "unit_price": [
            Range(each("unit_price", s.name), 0.6 * s.unit_price, 1.4 * s.unit_price) for s in ranked if s.unit_price
        ],
        "disruption_rate": [Range(each("disruption_rate", s.name), 0, max(1, 2 * s.disruption_rate)) for s in ranked],
    }
    if settings.period:
        # Over time, few disruptions last more than twice the usual recovery.
        longest = 2 * median_recovery_time(study) if settings.over_time else settings.periods - 1
        found["lead_time"] = [Range(each("lead_time", s.name), 0, max(longest, s.lead_time or 0)) for s in ranked]
        found["stock"] = [Range(Key("stock"), 0, max(longest * settings.demand, 2 * (settings.stock or 0)))]
    return {topic: found[topic] for topic in TOPICS if found.get(topic)}
