"""A disruption as a planner tells it: stock running down, the backup arriving, the site coming back, and any gap."""

from itertools import groupby
from math import inf, isnan

from ...analysis.cases import Case
from ...analysis.lengths import Length
from ...analysis.outage import Outage
from ...analysis.recovery import RecoveryTimeline, fixed_cost
from ...analysis.stress import Shock
from ...study import Study
from ...study.units import cover_text, duration_text, horizon_text, period_name
from ..markup import Table
from . import names
from .amounts import cash, heeds_threshold, recovery_text, survival_text
from .numbers import money, percent, plural, quantity
from .wording import listing, sentence

LENGTH_NAMES: dict[Length, str] = {"short": "Short", "usual": "Usual", "long": "Long", "never": "Never comes back"}
LENGTHS_HINT = (
    "“Usual” is the supplier's average recovery time. One disruption in ten is over sooner than “Short”, and one in "
    "ten lasts longer than “Long”."
)


def case_name(case: Case) -> str:
    """Name a scenario. It says "Only", because its chance is that of these suppliers failing while the rest do not."""
    if case.name:
        return case.name
    down = f"{listing(list(case.down), 4)} down"
    return down if case.hits_all else f"Only {down}"


def case_chance(study: Study, case: Case, sampled: bool) -> str:
    """Write a scenario's chance, such as "9.1% chance a year". That of a listed scenario is never a sample's."""
    text = f"{percent(case.probability)} chance"
    if study.settings.over_time:
        text += f" {horizon_text(study)}"
    return f"about {text}" if sampled and not case.name else text


def shock_name(shock: Shock) -> str:
    """Name an event of the stress test."""
    return f"{shock.name} down" if shock.kind == "Supplier" else shock.name


def length_label(study: Study, length: Length, timeline: RecoveryTimeline) -> str:
    """Name a length with the time that recovery then takes, such as "Long (25 weeks)"."""
    if length == "never" or not timeline.time_to_recover:
        return LENGTH_NAMES[length]
    return f"{LENGTH_NAMES[length]} ({duration_text(study, timeline.time_to_recover)})"


def timeline_figures(study: Study, timeline: RecoveryTimeline) -> dict[str, str]:
    """Return the headline figures of one disruption, by name."""
    figures = {
        names.SURVIVE: survival_text(study, timeline.time_to_survive),
        names.RECOVER: recovery_text(study, timeline.time_to_recover),
        names.UNITS_SHORT: quantity(timeline.shortage.sum()),
        names.EXTRA_COST: money(timeline.extra_cost),
    }
    if fixed := fixed_cost(study, timeline):
        figures[names.FROM_RESERVE] = money(fixed)
    if heeds_threshold(study):
        figures[names.RESILIENCE] = money(timeline.resilience_cost)
    return figures


def story(study: Study, timeline: RecoveryTimeline) -> str:
    """Tell what happens to supply, in the order in which it happens."""
    sentences = [
        _loss_of_capacity(study, timeline),
        _use_of_stock(study, timeline),
        _relief(study, timeline),
        _return_of_capacity(study, timeline),
        _shortage(study, timeline),
    ]
    return " ".join(filter(None, sentences))


def extra_cost_text(study: Study, extra: float) -> str:
    """State a disruption's extra cost. At once it can be negative, and then the reason is given."""
    if extra >= 0:
        return f"The extra cost is {cash(study, extra)}."
    return f"It costs {cash(study, -extra)} less than normal times, because the replacement units are cheaper."


def harm_text(study: Study, timeline: RecoveryTimeline) -> str:
    """Sum up a disruption in a clause, such as "23,077 units go short and it costs USD 828,577"."""
    extra, fixed = max(timeline.extra_cost, 0), fixed_cost(study, timeline)
    cost = f"it costs {cash(study, extra + fixed)}" if extra + fixed else "it costs nothing extra"
    if fixed:
        cost += f" (with the fixed cost Φ of {money(fixed)})"
    if timeline.units_lost > 0:
        units = round(timeline.units_lost) if timeline.units_lost >= 10 else timeline.units_lost
        return f"{quantity(units)} units go short and {cost}"
    return f"no demand is lost, {'but' if extra + fixed else 'and'} {cost}"


def long_disruption_text(study: Study, long: RecoveryTimeline) -> str:
    """Say what a long disruption would do."""
    length = recovery_text(study, long.time_to_recover)
    return f"One stop in ten lasts {length} or more; at {length}, {harm_text(study, long)}."


def outage_story(study: Study, outage: Outage) -> str:
    """Say what is assumed of a total stop, and what it does: for the usual time, for a long time, and for good."""
    usual, sentences = outage.timeline, []
    if usual.down:
        sentences += [_assumed_stop(study, usual), _use_of_stock(study, usual), _relief(study, usual)]
        sentences.append(sentence(harm_text(study, usual)))
    if outage.long_timeline and outage.long_timeline.time_to_recover:
        sentences.append(long_disruption_text(study, outage.long_timeline))
    return " ".join(filter(None, [*sentences, for_good_text(study, outage)]))


def for_good_text(study: Study, outage: Outage) -> str:
    """Say how long supply holds if the lost suppliers never come back, and what the gap then costs."""
    opening = "If it never comes back" if len(outage.suppliers) == 1 else "If they never come back"
    has_others = len(outage.timeline.suppliers) > len(outage.suppliers)
    rest = f"the rest can make {percent(outage.cover)} of demand" if has_others else "there is no other source"
    lasts = outage.survival_for_good
    if lasts == inf:
        return f"{opening}, demand is still met: {rest}."
    short = f"supply falls short after {duration_text(study, lasts)}" if lasts else "supply falls short at once"
    if outage.taken_over:
        return f"{opening}, {short}, until the rest take over in {period_name(study)} {outage.taken_over}."
    if not (gap := (1 - outage.cover) * outage.timeline.demand):
        return f"{opening}, {short}, and {rest}."
    cost = cash(study, gap * study.settings.shortage_cost)
    return f"{opening}, {short}, and {rest}: the shortage then costs {cost} a {period_name(study)}."


def periods_table(study: Study, timeline: RecoveryTimeline) -> Table:
    """Tabulate who serves what in each period, with the stock, the shortage, the capacity and the resilience ratio."""
    columns = [(f"From {name}", row) for name, row in zip(timeline.suppliers, timeline.delivered, strict=True)]
    if timeline.stock:
        columns += [("Drawn from stock", timeline.from_stock), ("Stock left", timeline.stock_left)]
    columns += [(names.UNITS_SHORT, timeline.shortage), ("Total capacity", timeline.capacity.sum(axis=0))]
    rows = [
        [str(index + 1), *(quantity(values[index]) for _, values in columns), "–" if isnan(ratio) else percent(ratio)]
        for index, ratio in enumerate(timeline.resilience_ratio.tolist())
    ]
    headers = [period_name(study).capitalize(), *(header for header, _ in columns), names.REGAINED]
    return Table(headers, rows, hints=names.hints(study))


def milestones(study: Study, timeline: RecoveryTimeline) -> dict[str, int]:
    """Return the period of the first extra delivery and that of full capacity, by label, where there are such."""
    events = {}
    if timeline.relief:
        events["First extra delivery"] = min(timeline.relief.values())
    if timeline.time_to_recover:
        events["Capacity all back"] = timeline.time_to_recover + 1
    return {f"{event}, {period_name(study)} {period}": period for event, period in events.items()}


def flow_axis(study: Study) -> str:
    """Return the title of an axis that shows units per period."""
    return f"Units a {study.settings.period}" if study.settings.period else "Units per period"


def _assumed_stop(study: Study, timeline: RecoveryTimeline) -> str:
    """Say when a supplier that has lost all its capacity is taken to deliver again, and when to be whole."""
    unit, length = period_name(study), timeline.time_to_recover
    capacity = timeline.capacity[[timeline.suppliers.index(name) for name in timeline.down]].sum(axis=0)
    stages = [f"loses all its capacity in {unit} 1"]
    if capacity.any() and (restart := int((capacity > 0).argmax()) + 1) <= (length or len(capacity)):
        stages.append(f"delivers a little again from {unit} {restart}")
    if length is None:
        stages.append(f"is not fully back by {unit} {len(capacity)}, where these figures stop")
    else:
        stages.append(f"is fully back in {unit} {length + 1}")
    return f"This assumes that it {listing(stages)}."


def _loss_of_capacity(study: Study, timeline: RecoveryTimeline) -> str:
    if not timeline.down:
        return ""
    rows = [timeline.suppliers.index(name) for name in timeline.down]
    left = timeline.capacity[rows, 0].sum() / timeline.full_capacity[rows].sum()
    falls, stops, its = ("falls", "stops", "its") if len(rows) == 1 else ("fall", "stop", "their")
    blow = f"{falls} to {percent(left)} of {its} capacity" if left else stops
    return f"{listing(timeline.down, 4)} {blow} in {period_name(study)} 1."


def _use_of_stock(study: Study, timeline: RecoveryTimeline) -> str:
    if not (drawn := float(timeline.from_stock.sum())):
        return ""
    held = f"Stock of {cover_text(study, timeline.stock)} ({quantity(timeline.stock)} units) fills in"
    if timeline.stock_runs_out:
        return f"{held}, and runs out in {period_name(study)} {timeline.stock_runs_out}."
    return f"{held}; {quantity(timeline.stock - drawn)} units are left."


def _relief(study: Study, timeline: RecoveryTimeline) -> str:
    arrivals = [
        f"{listing(list(arriving), 3)} in {period_name(study)} {first}"
        for first, arriving in groupby(timeline.relief, timeline.relief.get)
    ]
    return f"Extra deliveries start from {listing(arrivals, 3)}." if arrivals else ""


def _return_of_capacity(study: Study, timeline: RecoveryTimeline) -> str:
    unit, last = period_name(study), timeline.periods[-1]
    if not timeline.down:
        return "No capacity is lost."
    if timeline.time_to_recover is not None:
        return _gradual_return(study, timeline.time_to_recover)
    if study.settings.over_time:
        return f"That capacity does not come back, and these figures stop at {unit} {last}."
    return f"Capacity is not all back by {unit} {last}, where these figures stop."


def _gradual_return(study: Study, periods: int) -> str:
    unit = period_name(study)
    if periods == 1:
        return f"Capacity is all back in {unit} 2."
    return f"Capacity is assumed to return gradually, and is all back in {unit} {periods + 1}."


def _shortage(study: Study, timeline: RecoveryTimeline) -> str:
    if not (short := timeline.short_periods):
        return "Demand is met throughout."
    when, units = _stretches(period_name(study), short), quantity(timeline.shortage.sum())
    text = f"Supply is short in {when}, by {units} units in all."
    return f"{text} More could be bought, but going short costs less." if timeline.time_to_survive == inf else text


def _stretches(unit: str, periods: list[int]) -> str:
    """Write rising period numbers as runs, such as "weeks 3 to 8 and 11"."""
    spans = []
    for _, numbered in groupby(enumerate(periods), lambda pair: pair[1] - pair[0]):  # constant within a run
        run = [period for _, period in numbered]
        spans.append(f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]))
    return f"{plural(len(periods), unit)} {listing(spans)}"
