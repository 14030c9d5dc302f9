"""The simulated bad year of a set of parts, and what causes it. Names are not yet escaped."""

from typing import Literal

from ...simulation.result import SimulatedPlan, Simulation
from ...study import Study
from ..markup import Table
from .amounts import cash, worst_share
from .numbers import counted, money, percent
from .wording import listing, sentence
from .years import PLAN_LABELS, rough, year_word, years_text

_NAMED = 3
_LISTED = 8


def bad_year_sentences(sites: Study, simulation: Simulation) -> list[str]:
    """Return what a bad year adds for all parts together, before and after the moves, and the sites behind it.

    `sites` is the set's `site_study`.
    """
    after = simulation.plans[-1]
    when = {"today": "today", "lowest_quotes": "at the lowest quotes", "recommended": "after the moves"}
    amounts = [f"{_bad_year(sites, plan)} {when[plan.plan]}" for plan in simulation.plans]
    found = [
        f"In {years_text(sites, simulation)}, a bad {year_word(sites)} for all parts together "
        f"({worst_share(sites)}) adds {', and '.join(amounts)}."
    ]
    for plan in simulation.plans:
        if plan.sites:
            largest = list(plan.sites)[:_NAMED]
            share = sum(plan.sites[site] for site in largest) / sum(plan.sites.values())
            found.append(sentence(f"{when[plan.plan]}, {percent(round(share, 2))} of it comes from {listing(largest)}"))
    if after.shortage_chance:
        found.append(
            f"After the moves, some part runs short in {percent(after.shortage_chance)} of {year_word(sites)}s."
        )
    if left_out := sum(problem.code == "part_left_out" for problem in simulation.problems):
        found.append(f"This leaves out {counted(left_out, 'part')} that could not be solved or simulated.")
    return found


def causes_table(simulation: Simulation, kind: Literal["Site", "Part"]) -> Table:
    """Return the sites or the parts that add most to a bad year under any plan. Each column adds up to its total."""
    columns = [plan.sites if kind == "Site" else plan.parts for plan in simulation.plans]
    leading = list(dict.fromkeys(name for column in columns for name in list(column)[: _LISTED // len(columns)]))
    shown = list(dict.fromkeys([*leading, *columns[0]]))[:_LISTED]
    shown.sort(key=lambda name: [-column.get(name, 0) for column in columns])
    rows = [[name, *(money(round(rough(column.get(name, 0)))) for column in columns)] for name in shown]
    if others := {name for column in columns for name in column} - set(shown):
        rest = (sum(amount for name, amount in column.items() if name in others) for column in columns)
        rows.append([counted(len(others), f"other {kind.lower()}"), *(money(round(rough(amount))) for amount in rest)])
    return Table([kind, *(PLAN_LABELS[plan.plan] for plan in simulation.plans)], rows)


def _bad_year(sites: Study, plan: SimulatedPlan) -> str:
    loss = plan.losses.bad_year
    return f"{cash(sites, rough(loss.value))} ({money(rough(loss.low))} to {money(rough(loss.high))})"
