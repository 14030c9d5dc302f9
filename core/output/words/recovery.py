"""A disruption as a planner tells it: stock running down, the backup arriving, the site coming back, and any gap."""

from itertools import groupby
from math import inf

from ...analysis.outage import Outage
from ...analysis.recovery import Case, RecoveryTimeline
from ...analysis.stress import Shock
from ...study import Study
from ...study.units import cover_text, duration_text, period_name
from ..markup import Table
from . import names
from .amounts import cash, heeds_threshold, recovery_text, survival_text
from .numbers import money, percent, quantity
from .wording import listing


def case_name(case: Case) -> str:
    """Says "only", because the chance is that of these members failing while the others do not."""
    return case.name or f"{'Only ' * (not case.hits_all)}{listing(list(case.down), 4)} down"


def case_chance(case: Case, sampled: bool) -> str:
    return f"{'about ' if sampled and not case.name else ''}{percent(case.probability)} chance"


def shock_name(shock: Shock) -> str:
    return f"{shock.name} down" if shock.kind == "Supplier" else shock.name


def timeline_figures(study: Study, timeline: RecoveryTimeline) -> dict[str, str]:
    figures = {
        names.SURVIVE: survival_text(study, timeline.time_to_survive),
        names.RECOVER: recovery_text(study, timeline.time_to_recover),
        names.UNITS_SHORT: quantity(timeline.shortage.sum()),
        names.EXTRA_COST: money(timeline.extra_cost),
    }
    return figures | ({names.RESILIENCE: money(timeline.resilience_cost)} if heeds_threshold(study) else {})


def story(study: Study, timeline: RecoveryTimeline) -> str:
    """What happens to supply, in the order in which it happens."""
    unit, sentences = period_name(study), []
    if timeline.down:
        rows = [timeline.suppliers.index(name) for name in timeline.down]
        left, one = timeline.capacity[rows, 0].sum() / timeline.full_capacity[rows].sum(), len(rows) == 1
        blow = (
            f"fall{'s' * one} to {percent(left)} of {'its' if one else 'their'} capacity"
            if left
            else "stop" + "s" * one
        )
        sentences.append(f"{listing(timeline.down, 4)} {blow} in {unit} 1.")
    if drawn := float(timeline.from_stock.sum()):
        held = f"Stock of {cover_text(study, timeline.stock)} ({quantity(timeline.stock)} units) fills in"
        out, left = timeline.stock_runs_out, timeline.stock - drawn
        sentences.append(
            f"{held}, and runs out in {unit} {out}." if out else f"{held}; {quantity(left)} units are left."
        )
    if relief := [f"{name} in {unit} {first}" for name, first in timeline.relief.items()]:
        sentences.append(f"The first extra delivery comes from {listing(relief, 3)}.")
    if not timeline.down:
        sentences.append("No capacity is lost.")
    elif (periods := timeline.time_to_recover) is None:
        sentences.append(f"Capacity is not all back by {unit} {timeline.periods[-1]}, where the plan ends.")
    else:
        sentences.append(f"Capacity is all back in {unit} {periods + 1}.")
    if not (short := timeline.short_periods):
        return " ".join([*sentences, "Demand is met throughout."])
    gap = f"Supply is short in {_stretches(unit, short)}, by {quantity(timeline.shortage.sum())} units in all."
    by_choice = " More could be bought, but going short costs less." * (timeline.time_to_survive == inf)
    return " ".join([*sentences, gap + by_choice])


def extra_cost_text(study: Study, extra: float) -> str:
    """A disruption can seem to pay, which needs its reason."""
    if extra >= 0:
        return f"The extra cost is {cash(study, extra)}."
    return f"It costs {cash(study, -extra)} less than normal times, as what stands in is priced below the usual orders."


def outage_story(study: Study, outage: Outage) -> str:
    """The loss of the largest supplier, for a while and for good."""
    text = f"{story(study, outage.timeline)} {extra_cost_text(study, outage.timeline.extra_cost)}"
    others = len(outage.timeline.suppliers) > 1
    rest = f"the rest can make {percent(outage.cover)} of demand" if others else "there is no other source"
    if outage.survival_for_good == inf:
        return f"{text} If it never comes back, demand is still met: {rest}."
    lasts = outage.survival_for_good
    end = f"supply falls short after {duration_text(study, lasts)}" if lasts else "supply falls short at once"
    if outage.taken_over:
        end += f", until the rest take over in {period_name(study)} {outage.taken_over}"
        return f"{text} If it never comes back, {end}."
    return f"{text} If it never comes back, {end}, and {rest}."


def periods_table(study: Study, timeline: RecoveryTimeline) -> Table:
    """Who serves what in each period, with the stock, the shortage, the capacity and the resilience ratio."""
    columns = {f"From {name}": row for name, row in zip(timeline.suppliers, timeline.delivered, strict=True)}
    headers, series = list(columns), list(columns.values())
    if timeline.stock:
        headers, series = (
            [*headers, "Drawn from stock", "Stock left"],
            [*series, timeline.from_stock, timeline.stock_left],
        )
    series += [timeline.shortage, timeline.capacity.sum(axis=0)]
    rows = [
        [str(period), *map(quantity, amounts), "–" if ratio != ratio else percent(ratio)]
        for period, ratio, *amounts in zip(timeline.periods, timeline.resilience_ratio.tolist(), *series, strict=True)
    ]
    headers = [period_name(study).capitalize(), *headers, names.UNITS_SHORT, "Total capacity", names.REGAINED]
    return Table(headers, rows, hints=names.hints(study))


def milestones(study: Study, timeline: RecoveryTimeline) -> dict[str, int]:
    """The period of the first extra delivery and that of full capacity, where there are such, by their labels."""
    events = {"First extra delivery": min(timeline.relief.values(), default=None)}
    events["Capacity all back"] = timeline.time_to_recover and timeline.time_to_recover + 1
    return {f"{event}, {period_name(study)} {period}": period for event, period in events.items() if period}


def flow_axis(study: Study) -> str:
    return f"Units a {study.settings.period}" if study.settings.period else "Units per period"


def _stretches(unit: str, periods: list[int]) -> str:
    """Such as "weeks 3 to 8 and 11"."""
    runs = [[period for _, period in run] for _, run in groupby(enumerate(periods), lambda pair: pair[1] - pair[0])]
    spans = [f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return f"{unit}{'s' * (len(periods) > 1)} {listing(spans)}"
