"""What could change the decision, in plain words. Names are not yet escaped."""

from dataclasses import replace

from ...analysis.changes import stock_cover
from ...analysis.recommendation import least_noticeable, within
from ...model.portfolio import Portfolio
from ...study import Study
from ...study.units import cover_text, time_unit, unit_of
from ...whatif.doubts import Doubt
from ...whatif.keys import RATE, SUPPLIER_FIELDS, Key
from ...whatif.tipping import Tipping, Trial
from ..markup import Table
from .amounts import cash, recurring
from .moves import move_steps
from .numbers import counted, percent, quantity, rough, unit_money
from .plans import plan_text
from .whatif import key_unit, value_text
from .wording import capitalised

METHOD = (
    "Each input was moved alone, to a value that by rule of thumb it passes one time in ten (a duty, one in 25), and "
    "the study was solved again. The chances follow from that, and are not forecasts. A decision counts as changed "
    "if a supplier comes or goes, a fifth of the volume moves, or the extra stock halves or doubles."
)
_NAMES = {
    "tariff": "duty",
    "unit_price": "price",
    "connection_cost": "tooling cost",
    "recovery_spread": "spread in the length of disruptions",
    "disruption_cost": "fixed cost of a disruption",
}


def tipping_sentences(study: Study, found: Tipping) -> list[str]:
    """Return a sentence for each of the changes that weigh most, or one that says that there is none."""
    sentences = [_point_sentence(study, found, point) for point in found.points]
    if not found.finished:
        return [*sentences, "Time ran out before every input was tried, so others may change the decision too."]
    tried = counted(len({trial.doubt.key for trial in found.trials}), "input")
    if any(trial.value is not None for trial in found.trials):
        return sentences or [f"Of the {tried} tried, some change the decision, but none by enough to matter."]
    return [f"The decision held when each of {tried} was moved alone, as far as it plausibly goes."]


def trials_table(study: Study, found: Tipping) -> Table:
    """Tabulate every input that was tried, with the most at stake first."""
    changing = sorted((trial for trial in found.trials if trial.value is not None), key=lambda trial: -trial.stake)
    rows = [
        [
            capitalised(_subject(trial.doubt.key)),
            _value(study, trial.doubt, trial.doubt.now) + (" (assumed)" if trial.doubt.assumed else ""),
            _value(study, trial.doubt, trial.doubt.far),
            _change(study, found.base, trial.best if trial.plan else None),
            _stake(study, found, trial),
        ]
        for trial in changing
    ]
    return Table(["Input", "Now", "Tried at", "The better plan would then", "Keeping this plan would"], rows, 5)


def steady_inputs(study: Study, found: Tipping) -> str:
    """List the moves that did not change the decision. It is "" if there is none."""
    ends: dict[Key, list[str]] = {}
    for trial in found.trials:
        if trial.value is None:
            ends.setdefault(trial.doubt.key, []).append(_value(study, trial.doubt, trial.doubt.far))
    held = [f"{_subject(key)} at {' or '.join(reversed(values))}" for key, values in ends.items()]
    return f"The decision holds with: {'; '.join(held)}." if held else ""


def _point_sentence(study: Study, found: Tipping, point: Trial) -> str:
    doubt = point.doubt
    assert point.value is not None
    way = "rises" if doubt.far > doubt.now else "falls"
    if doubt.relative:
        move = f"{way} by {percent(abs(point.value - 1))}"
    else:
        now, then = _value(study, doubt, doubt.now), _value(study, doubt, point.value)
        now = now.removesuffix(f" {then.partition(' ')[2]}")  # the unit is said once
        move = f"{way} from {'an assumed ' if doubt.assumed else ''}{now} to {then}"
    odds = f"1 chance in {max(round(1 / point.chance), 2)}"
    odds = f"about {odds}" if point.narrowed else f"at least {odds}, as a smaller move may do"
    there = "At that value" if point.value == doubt.far else f"At {_value(study, doubt, doubt.far)}"
    return (
        f"If {_subject(doubt.key)} {move} ({odds}): "
        f"{_change(study, found.base, point.plan)}. {there}, keeping this plan would {_stake(study, found, point)}."
    )


def _subject(key: Key) -> str:
    """Name an input within a sentence, as in "Alder's price" or "every supplier's recovery time"."""
    if key.field == RATE:
        return f"the {key.name} exchange rate"
    name = _NAMES.get(key.field) or (key.spec.word or key.spec.label).lower()
    if key.name:
        return f"the {name} on {key.name}" if key.field == "tariff" else f"{key.name}'s {name}"
    if key.field in SUPPLIER_FIELDS:
        return f"every supplier's {name}"
    return name if key.field == "demand" else f"the {name}"


def _value(study: Study, doubt: Doubt, value: float) -> str:
    key = Key(doubt.key.field, scope=doubt.key.scope, name=doubt.key.name)
    if doubt.relative:
        return "as listed" if value == 1 else percent(value - 1, signed=True)
    if key.spec.dimension.is_money or key.field == RATE:
        currency = key_unit(study, key).name.split(" ")[0].removeprefix("money")
        written = unit_money(rough(value) if doubt.assumed else value)
        return f"{currency}\u00a0{written}".strip()
    unit = unit_of(study, key.spec)
    return value_text(study, key, unit.stored(float(quantity(unit.shown(value)).replace(",", ""))))


def _change(study: Study, base: Portfolio, plan: Portfolio | None) -> str:
    """Say what a buyer would do differently, as in "move 30% of the volume to Birch; drop Alder"."""
    if plan is None:
        return "no plan keeps a bad year within your limit"
    more = stock_cover(study, plan.extra_stock - base.extra_stock)
    added = {name: units - base.extra_capacity.get(name, 0.0) for name, units in plan.extra_capacity.items()}
    plan = replace(plan, extra_capacity=added)
    steps = move_steps(plan, base.normal_share, study.settings.demand, more if more >= 0.5 else 0, time_unit(study))
    if more <= -0.5:
        steps.append(f"hold {cover_text(study, base.extra_stock - plan.extra_stock)} less stock")
    return "; ".join(steps) or f"buy {plan_text(study, plan)}"


def _stake(study: Study, found: Tipping, trial: Trial) -> str:
    """Say what keeping the base plan loses at the far end, as in "cost USD 21,000 a year more"."""
    kept, best, cap = trial.kept, trial.best, found.appetite
    assert kept and best
    if cap is not None and within(found.base, cap) and not within(kept, cap):
        return f"pass your limit on a bad year by {cash(study, rough(kept.tail - cap, 2))}"
    on_average, in_a_bad_year = kept.total_cost - best.total_cost, kept.tail - best.tail
    if trial.stake <= least_noticeable(kept.total_cost):
        return "cost about the same"
    if on_average >= trial.stake / 2:
        return f"cost {recurring(study, rough(on_average, 2))} more"
    return f"cost {cash(study, rough(in_a_bad_year, 2))} more in a bad year"
