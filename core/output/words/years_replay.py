"""One simulated year, told period by period. Names are not yet escaped."""

import numpy as np

from ...history.events import record_of
from ...history.perils import perils_of
from ...simulation.replay import ReplayedYear, Stoppage
from ...study import Study
from ...study.units import period_name
from ..markup import Table
from .amounts import cash, with_unit
from .numbers import counted, money, percent, quantity
from .years import year_word

MOST_PERIODS = 1_500  # that are drawn or listed
_MOST_STOPPAGES = 8  # that are told


def story(study: Study, year: ReplayedYear) -> list[str]:
    """Return what stopped and when, and then what became of stock, supply and cost."""
    period, span = period_name(study), year_word(study)
    told = [_stoppage(study, stoppage) for stoppage in year.stoppages[:_MOST_STOPPAGES]]
    if untold := len(year.stoppages) - len(told):
        told.append(f"{counted(untold, 'more stoppage')} came later in the {span}.")
    if year.full_stock and year.from_stock.any():
        lowest = int(year.stock_left.argmin())
        left = f"falls to {quantity(year.stock_left[lowest])} units" if year.stock_left[lowest] else "runs out"
        told.append(f"Stock {left} in {period} {lowest + 1:,}.")
    if short := np.flatnonzero(year.short).tolist():
        when = f"{counted(len(short), period)}, from {period} {short[0] + 1:,}"
        told.append(f"Supply is short in {when}: {quantity(year.short.sum())} units in all.")
    else:
        told.append("Supply never runs short.")
    told.append(f"The {span} costs {cash(study, year.total_loss)} more than a normal one.")
    return told


def replay_notes(study: Study, year: ReplayedYear) -> list[str]:
    """Return what the reader needs to know where a disruption runs past the end of the year."""
    period, span, found = period_name(study), year_word(study), []
    if len(year.loss) >= study.settings.horizon_periods + 1:
        found.append(f"The last disruption runs into the next {span}, and counts whole in this one.")
    if len(year.loss) > MOST_PERIODS:
        found.append(f"Only the first {MOST_PERIODS:,} {period}s are shown.")
    return found


def periods_table(study: Study, year: ReplayedYear) -> Table:
    """Return a row for each period of the year's disruptions."""
    so_far = np.cumsum(year.loss)
    rows = [
        [
            f"{at + 1:,}",
            *map(quantity, (*year.delivered[:, at], year.from_stock[at], year.stock_left[at], year.short[at])),
            *(money(round(amount, 2)) for amount in (year.loss[at], so_far[at])),
        ]
        for at in np.flatnonzero(year.disrupted[:MOST_PERIODS])
    ]
    amounts = [with_unit(name, study.currency) for name in ("Loss", "Loss so far")]
    return Table(
        [period_name(study).capitalize(), *year.suppliers, "From stock", "Stock left", "Short", *amounts], rows
    )


def _stoppage(study: Study, stoppage: Stoppage) -> str:
    period = period_name(study)
    what = f"falls to {percent(stoppage.remaining)} of its capacity" if stoppage.remaining else "stops"
    when = f"{period.capitalize()} {stoppage.start:,}"
    back = f"needs {counted(stoppage.periods, period)} to recover in full"
    return f"{when}: {stoppage.supplier} {what}{_cause(study, stoppage)}, and {back}."


def _cause(study: Study, stoppage: Stoppage) -> str:
    cause = stoppage.cause
    if cause.kind == "own":
        return ""
    if cause.event is None:
        return f" because of “{cause.name}”"
    peril = next(peril for peril in perils_of(study) if peril.name == cause.name)
    record = record_of(study, peril, cause.event, study.supplier(stoppage.supplier).point or (0.0, 0.0))
    return f" in an event like the {record.name}"
