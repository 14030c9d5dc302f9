"""A ranking of parts in words: each move, the table, the headline figures and the summary."""

from collections.abc import Callable, Iterable, Sequence
from math import fsum, inf
from typing import Any, NamedTuple

from ...analysis.changes import LEAST_SHARE
from ...analysis.concentration import concentrations
from ...many_parts.ranking import FIRST as FIRST
from ...many_parts.ranking import Move, Ranking
from ...study.units import horizon_text
from ..markup import Table
from . import names
from .amounts import cash, cost_unit
from .moves import free_backup_note, move_steps
from .numbers import counted, money, percent, plural, quantity
from .wording import capitalised, listing, sentence

PART, MOVE, SOURCES, SPEND = "Part", "Recommended move", "Sources", "Spend"
BAD_YEAR_BEFORE, BAD_YEAR_AFTER = "A bad year adds", "… after the move"
MOVE_COST, REMOVED, SAVING = "Cost of the move", "Risk removed", "Net saving"
HINTS = {
    SPEND: "Purchases and freight in a year without disruptions.",
    SOURCES: "The sites that supply it, of those that could.",
    names.DISRUPTIONS: "What disruptions add on average, before the move.",
    BAD_YEAR_BEFORE: "What disruptions add in one of this part's worst years, before the move.",
    BAD_YEAR_AFTER: "What disruptions still add in one of this part's worst years, after the move.",
    names.SURVIVE: "How long demand is met if the site or maker that it needs most stops, before the move.",
    MOVE_COST: "What a year without disruptions costs more. It is negative where the plan also buys cheaper.",
    REMOVED: "By how much the expected cost of disruptions falls. It is negative where lower prices outweigh risk.",
    SAVING: "The risk removed, less the cost of the move. It is negative where the move pays for a milder bad year.",
}
_HINTS_WITH_PRODUCTS = {
    names.DISRUPTIONS: "Its share of what disruptions add in simulated years, with each lost product counted once.",
    BAD_YEAR_BEFORE: "Its share of one of the worst years for all parts together, before the moves.",
    BAD_YEAR_AFTER: "Its share of one of the worst years for all parts together, after all the moves.",
    REMOVED: "Its share of the fall in simulated losses. Parts that run short together share what their moves remove.",
}
_NEARLY_ALL_RISK = 0.99
_LEAST_RESERVATION_CHANGE = 0.1
_IN_COMMON = {
    "maker": "depend on {}",
    "vendor": "belong to {}",
    "country": "are in {}",
    "hazard": "are within reach of {}",
}


def weeks(count: float) -> str:
    """Return a length of time such as "1.6 weeks"."""
    rounded = round(count, 1 if count >= 0.05 else 2)
    return f"{rounded:g} {plural(rounded, 'week')}"


def amount(value: float) -> str:
    """Return an amount of money, rounded to a whole number."""
    return money(round(value))


def risk_amount(value: float) -> str:
    """Return the cost of a risk. It never reads 0, since a disruption can outlast those that the model follows."""
    return amount(value) if round(value) > 0 else "little"


def survival_text(move: Move, time: float | None) -> str:
    """Return a time to survive in weeks. None means that demand is met throughout."""
    if time is not None:
        return weeks(time)
    return "A year or more" if move.parts.over_time else "Outlasts a usual one"


def part_title(move: Move) -> str:
    """Return the part's name and description."""
    return f"{move.part.name} {move.part.description}".strip()


def move_text(move: Move, name: Callable[[str], str] = str) -> str:
    """Return what to do, such as "Move 30% of the volume to Birch; hold 4 more weeks of stock".

    `name` writes a site's name.
    """
    result, shares = move.result, move.after.shares
    today = move.before.shares if result.has_today else None
    demand = result.volume / move.parts.periods_a_year
    steps = move_steps(move.after.portfolio, today, demand, result.extra_weeks, name=name)
    steps = steps or _reservation_steps(move, name) or ["keep today's award"]
    if (unmet := 1 - fsum(shares.values())) > LEAST_SHARE:
        steps.append(f"find a source for the {percent(unmet)} that stays unmet")
    elif move.quotes == 1:
        steps.append("get a second quote")
    if former := [site for site in shares if move.part.offers[site].has_old_price]:
        steps.append(f"ask {name(former[0])} for a new quote" if len(former) == 1 else "ask for new quotes")
    text = "; ".join(steps)
    return f"If still bought: {text}" if move.part.last_ordered else capitalised(text)


def _reservation_steps(move: Move, name: Callable[[str], str]) -> list[str]:
    """Return the changes in the capacity that a joint award reserves for the part, where they are large."""
    before, after = move.before.portfolio.reserved_capacity, move.after.portfolio.reserved_capacity
    steps = []
    for site, units in after.items():
        if site in before and abs(units - before[site]) > _LEAST_RESERVATION_CHANGE * before[site]:
            now, then = (quantity(each * move.parts.periods_a_year) for each in (units, before[site]))
            direction = "up" if units > before[site] else "down"
            steps.append(f"reserve {now} units a year at {name(site)}, {direction} from {then}")
    return steps


def move_note(move: Move, name: Callable[[str], str] = str) -> str:
    """Return what must be said beside a move, or "": what it protects, what it needs, and what it leaves open."""
    return " ".join(filter(None, [_products_note(move, name), _plan_note(move, name)]))


def _products_note(move: Move, name: Callable[[str], str]) -> str:
    """Say which products need the part, and which other moves this one only works with."""
    sentences = []
    if move.risk_removed > 0 and (products := list(move.parts.users.get(move.part.name, ()))):
        sentences.append(sentence(f"it is needed for {listing([name(each) for each in products], 3)}"))
    if len(move.before.shares) > 1 and (maker := move.maker_of_all(move.before)):
        sentences.append(
            sentence(f"its {len(move.before.shares)} sites are one source, as all depend on {name(maker)}")
        )
    if move.counted and (others := [name(part) for part in move.group if part != move.part.name]):
        sentences.append(f"It runs short together with {listing(others, 3)} if {name(move.counted.source)} stops.")
        if move.changes_something and (removed := round(move.counted.removed_by_group)) > 0:
            sentences.append(f"Their moves only work together, and then remove {cash(move.study, removed)}.")
    return " ".join(sentences)


def _plan_note(move: Move, name: Callable[[str], str]) -> str:
    """Say what the plan owes to assumptions, and which of its sites fail as one."""
    plan = move.after.portfolio
    if len(plan.suppliers) == 1:
        return ""
    sentences = [free_backup_note(map(move.study.supplier, plan.suppliers), plan, name)]
    if "max_suppliers" in move.result.assumed and move.result.has_today and move.before.shares.keys() - plan.suppliers:
        sentences.append(
            f"At most {move.study.settings.max_suppliers} suppliers are assumed, which may be why one is dropped."
        )
    shared = [found for found in concentrations(move.study, plan.normal_share) if len(found.suppliers) > 1]
    if shared:
        widest = shared[0]
        kind, cause = widest.causes[0]
        sites = f"Sites with {percent(widest.share)} of the volume"
        if len(widest.suppliers) == len(plan.suppliers):
            sites = "All its sites"
        text = f"{sites} {_IN_COMMON[kind].format(name(cause))}"
        if move.part.name not in move.parts.users:  # a derived cost is only a guide, and is no loss to report
            loss = cash(move.study, round(move.after.loss_if_stopped(frozenset(widest.suppliers)).cost))
            text += f"; one disruption of them all costs {loss}"
        if len(move.before.shares) == 1 or move.maker_of_all(move.before) != cause:  # or else it is said already
            sentences.append(sentence(text))
    return " ".join(filter(None, sentences))


def move_with_note(move: Move) -> str:
    """Return the move and its note as whole sentences."""
    return f"{sentence(move_text(move))} {move_note(move)}".strip()


class Column(NamedTuple):
    """A column of the ranking: what it is sorted by, and what it shows."""

    value: Callable[[Move], Any]
    text: Callable[[Move], str]


def _of_money(value: Callable[[Move], float]) -> Column:
    return Column(value, lambda move: amount(value(move)))


def _of_risk(value: Callable[[Move], float]) -> Column:
    return Column(value, lambda move: risk_amount(value(move)))


def _sources_text(move: Move) -> str:
    used = len(move.before.shares)
    if used > 1 and move.maker_of_all(move.before):
        return f"{used}, one maker"
    return f"{used} of {max(move.quotes, used)}"


_TEXT_COLUMNS = (PART, MOVE)
COLUMNS = {
    PART: Column(part_title, part_title),
    MOVE: Column(move_text, move_text),
    SOURCES: Column(lambda move: len(move.before.shares), _sources_text),
    SPEND: _of_money(lambda move: move.before.spend),
    names.SURVIVE: Column(
        lambda move: inf if move.before.weeks_to_survive is None else move.before.weeks_to_survive,
        lambda move: survival_text(move, move.before.weeks_to_survive),
    ),
    names.DISRUPTIONS: _of_risk(lambda move: move.risk_before),
    BAD_YEAR_BEFORE: _of_risk(lambda move: move.bad_year_before),
    BAD_YEAR_AFTER: _of_risk(lambda move: move.bad_year_after),
    MOVE_COST: _of_money(lambda move: move.cost),
    REMOVED: _of_money(lambda move: move.risk_removed),
    SAVING: _of_money(lambda move: move.saving),
}


def ranking_table(ranked: Iterable[tuple[int, Move]], headers: Sequence[str] = tuple(COLUMNS)) -> Table:
    """Return a row for each rank and move, with the `COLUMNS` that `headers` names."""
    ranked = list(ranked)
    rows = [[str(rank), *(COLUMNS[header].text(move) for header in headers)] for rank, move in ranked]
    hints = HINTS | _HINTS_WITH_PRODUCTS if any(move.counted for _, move in ranked) else HINTS
    return Table(["#", *headers], rows, 1 + sum(header in _TEXT_COLUMNS for header in headers), hints=hints)


def baseline(ranking: Ranking) -> str:
    """Return what the moves start from, as the end of a sentence."""
    with_today = sum(move.result.has_today for move in ranking.moves)
    if with_today == len(ranking.moves):
        return "today"
    return "before the moves" if with_today else "at the lowest quotes"


def headline(ranking: Ranking) -> dict[str, str]:
    """Return the main figures by their labels, or nothing while no part has a plan."""
    if not ranking.current:
        return {}
    study, first = ranking.parts.site_study, ranking.first
    figures = {
        f"{SPEND} {horizon_text(study)}": cash(study, fsum(move.before.spend for move in ranking.current)),
        names.DISRUPTIONS: cash(study, round(ranking.risk_before)),
    }
    if not any(move.changes_something for move in first):
        return figures
    moves, removed = _first_moves(first), ranking.removed_by_first()[len(first)]
    label = f"Risk removed by the {moves}" if removed >= 0 else f"Risk added by the {moves}, to buy cheaper"
    if removed >= 0 and not ranking.parts.lengths_vary:
        label += ", if no disruption runs long"
    # The model follows lengths only so far, and simulated years still find a shortage where it finds none.
    share = percent(abs(removed)) if removed <= _NEARLY_ALL_RISK else f"over {percent(_NEARLY_ALL_RISK)}"
    saving = fsum(move.saving for move in first)
    balance = f"{SAVING} of the {moves}" if saving >= 0 else f"Net cost of the {moves}"
    return figures | {label: share, balance: cash(study, abs(round(saving)))}


def summary(ranking: Ranking) -> str:
    """Return a few sentences on how many parts have a plan, how many have one source, and the currency."""
    moves, current, study = ranking.moves, ranking.current, ranking.parts.site_study
    planned = f"{len(moves):,} of {counted(len(ranking.parts.parts), 'part')} {_has(len(moves))} a plan."
    if not moves:
        return planned
    which = "them" if len(current) == len(moves) else f"the {len(current):,} that are still ordered"
    single = sum(len(move.before.shares) == 1 for move in current)
    sources = f"{single:,} of {which} {'comes' if single == 1 else 'come'} from one site {baseline(ranking)}"
    if unquoted := sum(move.quotes == 1 for move in current):
        sources += f", and {unquoted:,} {_has(unquoted)} no other quote"
    unit = cost_unit(study) if study.currency else f"the file's currency, {horizon_text(study)}"
    return f"{planned} {sources}. Amounts are in {unit}."


def outlay(ranking: Ranking) -> str:
    """Return a sentence on the cash that the first moves need at the start, or "" if they need none."""
    first, study = ranking.first, ranking.parts.site_study
    needs = []
    if once := round(fsum(move.after.paid_once for move in first)):
        needs.append(f"{cash(study, once)} paid once")
    if stock := round(fsum(move.stock_value for move in first)):
        needs.append(f"{cash(study, stock)} of extra stock")
    if not needs:
        return ""
    return f"The {_first_moves(first)} {'needs' if len(first) == 1 else 'need'} {listing(needs)}."


def _first_moves(moves: Sequence[Move]) -> str:
    return "move" if len(moves) == 1 else f"first {len(moves)} moves"


def _has(count: int) -> str:
    return "has" if count == 1 else "have"
