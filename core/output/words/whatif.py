"""A sweep in plain words. Names are not yet escaped."""

from collections.abc import Sequence
from typing import Any

from ...model.portfolio import Portfolio
from ...study import Problem, Study, Supplier
from ...study.units import DisplayUnit, amount_text, unit_of
from ...whatif.keys import ASSUMED, PRIMARY, RATE, SUPPLIER_FIELDS, Key
from ...whatif.regret import Priced, Regret
from ...whatif.runs import Run, Switch
from .amounts import recurring
from .names import BAD_YEAR, DISTANCE
from .numbers import distance, money, percent
from .plans import plan_text
from .wording import listing

_NAMED_RUNS = 3
_STATUS = {
    "complete": "Proved",
    "approximate": "Approximate",
    "partial": "Stopped early",
    "infeasible": "No plan meets the rules",
    "failed": "Failed",
}


def key_label(key: Key, *, header: bool = False) -> str:
    """Such as "Demand (D)" or "Capacity (E) in China". An export's `header` has the paper's term alone."""
    name = key.spec.title if header else key.spec.heading
    if key.field == PRIMARY:
        return "Primary supplier"
    if key.scope == ASSUMED:
        return f"{name} where it is assumed"
    if key.scope == "country":
        return f"{name} {'on' if key.field == 'tariff' else 'in'} {key.name}"
    if key.name:
        return f"{name} of {key.name}"
    return f"{name} of all suppliers" if key.field in SUPPLIER_FIELDS else name


def key_unit(study: Study, key: Key) -> DisplayUnit:
    if key.scaled or key.field == PRIMARY:
        return DisplayUnit("")
    if key.field == RATE:
        return DisplayUnit(study.currency or "")
    return unit_of(study, key.spec, _supplier(study, key))


def value_text(study: Study, key: Key, value: Any) -> str:
    if value is None or isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, str):
        return value.replace("_", " ") if key.spec.kind == "choice" else value
    if key.scaled or key.spec.kind == "fraction":
        return f"{100 * value:,.10g}%"
    if key.field == RATE:
        return f"{value:,.12g} {key_unit(study, key).name}".strip()
    if not study.settings.period:
        return f"{value:,.12g}"
    return amount_text(study, key.spec, value, _supplier(study, key))


def _supplier(study: Study, key: Key) -> Supplier | None:
    return study.supplier(key.name) if key.scope == "supplier" and key.name in study.positions else None


def values_text(study: Study, run: Run) -> str:
    """Write a run's values without their keys."""
    return " · ".join(value_text(study, Key.parse(key), value) for key, value in run.settings.items())


def run_label(study: Study, run: Run) -> str:
    """Name a run by its keys and values, such as "Demand (D) at 80 and Near as primary"."""
    keys = {Key.parse(key): value for key, value in run.settings.items()}
    return listing(
        [
            f"{value} as primary" if key.field == PRIMARY else f"{key_label(key)} at {value_text(study, key, value)}"
            for key, value in keys.items()
        ]
    )


def run_problems(study: Study, runs: Sequence[Run]) -> list[Problem]:
    """Return why runs have no answer, with each cause said once for all the runs that share it."""
    labels: dict[Problem, list[str]] = {}
    for run in runs:
        for problem in run.problems:
            labels.setdefault(problem, []).append(run_label(study, run) or "The study as it is")
    return [
        problem.within("; ".join(names) if len(names) <= _NAMED_RUNS else f"{len(names):,} runs")
        for problem, names in labels.items()
    ]


def keys_text(run: Run) -> str:
    return " · ".join(key_label(Key.parse(key)) for key in run.settings)


def second_aim(run: Run, portfolio: Portfolio, planar: bool) -> tuple[str, str]:
    """Return the name of the run's second objective, and the portfolio's figure for it."""
    if run.against == "tail":
        return BAD_YEAR, money(portfolio.tail)
    return DISTANCE, distance(portfolio.dispersion, planar)


def status_text(run: Run) -> str:
    return "Not run" if run.status == "partial" and not (run.portfolios or run.notes) else _STATUS[run.status]


def switch_sentence(study: Study, switch: Switch, segregation: float) -> str:
    key = Key.parse(switch.key)
    before, after = switch.before.best(segregation), switch.after.best(segregation)
    assert before and after
    low, high = (value_text(study, key, run.settings[switch.key]) for run in (switch.before, switch.after))
    others = Run({name: value for name, value in switch.after.settings.items() if name != switch.key})
    given = f", with {run_label(study, others)}" if others.settings else ""
    return f"{key_label(key)} from {low} to {high}{given}: {_moves(before.suppliers, after.suppliers)}."


def regret_sentence(study: Study, regret: Regret) -> str:
    names = listing(regret.portfolio.suppliers, 20)
    if not regret.worst:
        return f"{names}: these suppliers are the cheapest in every run."
    return (
        f"{names}: in any run they cost at most {recurring(study, regret.worst)} more than its cheapest plan. "
        f"The gap is widest with {run_label(study, regret.worst_run)}."
    )


def shock_text(run: Run) -> str:
    """Such as "China is lost and demand rises 20%"."""
    *regions, (_, demand) = run.settings.items()
    changes = []
    if regions and (left := regions[0][1]) != 1:
        verb, keeps = ("is", "keeps {} of its") if len(regions) == 1 else ("are", "keep {} of their")
        fate = f"{keeps.format(percent(left))} capacity" if left else f"{verb} lost"
        changes.append(f"{listing([Key.parse(key).name for key, _ in regions])} {fate}")
    if demand != 1:
        changes.append(f"demand {'rises' if demand > 1 else 'falls'} {percent(abs(demand - 1))}")
    return listing(changes) or "nothing changes"


def holding_sentence(study: Study, chosen: Portfolio, priced: Priced) -> str:
    """Say how the chosen plan's suppliers fare in the last run, against the first run, in which nothing changes."""
    names, cost, fill_rate = listing(chosen.suppliers, 20), priced.costs[-1], priced.fill_rates[-1]
    if cost is None or fill_rate is None:
        return f"{names} could no longer meet your sourcing rules, such as the budget or a minimum share."
    cost_now, fill_rate_now = priced.costs[0] or chosen.total_cost, priced.fill_rates[0] or chosen.fill_rate
    return (
        f"With {names} you would meet {percent(fill_rate)} of demand, against {percent(fill_rate_now)} now. "
        f"The least expected cost would be {recurring(study, cost)}: {_against(cost, cost_now)} now."
    )


def response_sentence(study: Study, run: Run, chosen: Portfolio | None, kept_cost: float | None) -> str:
    """Describe the run's best plan against keeping the chosen suppliers, and what it takes to stay as dispersed."""
    best = run.best()
    assert best
    if chosen and best.suppliers == chosen.suppliers:
        return f"Keep your suppliers: {plan_text(study, best)}."
    text = f"Use {plan_text(study, best)}"
    if chosen:
        text += f" ({_moves(chosen.suppliers, best.suppliers)})"
    text += f". That meets {percent(best.fill_rate)} of demand at {recurring(study, best.total_cost)}"
    text += f": {_against(best.total_cost, kept_cost)} keeping yours." if kept_cost else "."
    if kept_cost and best.total_cost > kept_cost:
        text += " It is recommended because a bad year costs less."
    apart = chosen.segregation if chosen and run.against == "segregation" else None
    if apart and best.dispersion < apart and (spread := run.cheapest(apart)) and spread.dispersion > best.dispersion:
        aim = "To stay as dispersed as today" if spread.dispersion >= apart else "To come closest"
        text += (
            f" {aim} ({distance(apart, study.planar)} of segregation), use {listing(spread.suppliers, 20)} "
            f"at {recurring(study, spread.total_cost)}."
        )
    return text


def _against(cost: float, base: float) -> str:
    if abs(cost - base) <= 1e-9 * base:
        return "the same as"
    part = f" ({percent(abs(cost - base) / base)})" if base else ""
    return f"{money(abs(cost - base))}{part} {'more' if cost > base else 'less'} than"


def _moves(before: Sequence[str], after: Sequence[str]) -> str:
    joins, leaves = [name for name in after if name not in before], [name for name in before if name not in after]
    return ", ".join(f"{listing(names)} {way}" for names, way in ((joins, "in"), (leaves, "out")) if names)
