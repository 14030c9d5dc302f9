"""Many parts in words: each move, the ranking and the exposure."""

from collections.abc import Callable, Iterable, Sequence
from math import fsum
from typing import Any

from ...many_parts.exposure import Blow, Exposure
from ...many_parts.ranking import Move, Ranking
from ...study.units import horizon_text
from ..markup import Table
from . import names
from .amounts import cash, cost_unit
from .numbers import counted, money, percent
from .wording import listing

FIRST = 10  # the moves that a summary speaks of
SECOND_QUOTE = "get a second quote"
SPEND, SOURCES, MOVE = "Spend", "Sources", "Recommended move"
MOVE_COST, REMOVED, SAVING = "Cost of the move", "Risk removed", "Net saving"
HINTS = {
    SPEND: "Purchases and freight in a year without disruptions.",
    SOURCES: "The sites that supply it, of those that could.",
    names.DISRUPTIONS: "The expected loss: what disruptions add on average, before the move.",
    names.BAD_YEAR: "The part's whole cost in a bad year, spend included, before the move.",
    names.SURVIVE: "How long demand is met if the site that it needs most is disrupted, before the move.",
    MOVE_COST: "What a year without disruptions costs more. It is negative where the plan also buys cheaper.",
    REMOVED: "By how much the expected cost of disruptions falls. It is negative where lower prices outweigh risk.",
    SAVING: "The risk removed, less the cost of the move.",
}
_NOTICED = 0.005  # of demand


def weeks(count: float | None) -> str:
    if count is None or count == float("inf"):
        return "Outlasts it"
    text = f"{round(count, 1) if count >= 0.05 or not count else round(count, 2):g}"
    return f"{text} week{'s' * (text != '1')}"


def amount(value: float) -> str:
    return money(round(value))


def move_text(move: Move, name: Callable[[str], str] = str) -> str:
    """Such as "Move 30% to Birch; hold 4 more weeks of stock". `name` writes a site's name."""
    now, plan, steps = move.before.shares, move.after.shares, []

    def sites(found: list[str]) -> str:
        return listing([*map(name, found)]) if len(found) < 3 else counted(len(found), "site")

    gains = {site: share - now.get(site, 0) for site, share in plan.items() if share - now.get(site, 0) > _NOTICED}
    if not move.result.has_today:
        steps.append(f"buy {listing([f'{percent(share)} from {name(site)}' for site, share in plan.items() if share])}")
    elif gains:
        steps.append(f"move {listing([f'{percent(gain)} to {name(site)}' for site, gain in gains.items()])}")
    if waiting := [site for site, share in plan.items() if not share]:
        verb = "keep" if move.result.has_today and set(waiting) <= now.keys() else "add"
        steps.append(f"{verb} {sites(waiting)} as {'a backup' if len(waiting) == 1 else 'backups'}")
    if dropped := [site for site in now if site not in plan and move.result.has_today]:
        steps.append(f"drop {sites(dropped)}")
    if expanded := [site for site, more in move.after.portfolio.extra_capacity.items() if more]:
        steps.append(f"add capacity at {sites(expanded)}")
    if move.result.extra_weeks:
        steps.append(f"hold {weeks(move.result.extra_weeks).replace(' ', ' more ')} of stock")
    steps = steps or ["keep today's award"]
    if (unmet := 1 - fsum(plan.values())) > _NOTICED:
        steps.append(f"find a source for the {percent(unmet)} that stays unmet")
    elif move.quotes == 1:
        steps.append(SECOND_QUOTE)
    if stale := [site for site in plan if move.part.offers[site].has_old_price]:
        steps.append(f"ask {name(stale[0])} for a new quote" if len(stale) == 1 else "ask for new quotes")
    text = "; ".join(steps)
    return f"If still bought: {text}" if move.part.last_ordered else text[0].upper() + text[1:]


def part_title(move: Move) -> str:
    return f"{move.part.name} {move.part.description}".strip()


# Each column of the ranking: its value, and how that is written.
COLUMNS: dict[str, tuple[Callable[[Move], Any], Callable[[Any], str] | None]] = {
    "Part": (part_title, None),
    MOVE: (move_text, None),
    SOURCES: (lambda move: f"{len(move.before.shares)} of {max(move.quotes, len(move.before.shares))}", str),
    SPEND: (lambda move: move.before.spend, amount),
    names.DISRUPTIONS: (lambda move: move.before.expected_loss, amount),
    names.BAD_YEAR: (lambda move: move.before.portfolio.tail_cost or 0.0, amount),
    names.SURVIVE: (lambda move: float("inf") if (time := move.before.weeks_to_survive) is None else time, weeks),
    MOVE_COST: (lambda move: move.cost, amount),
    REMOVED: (lambda move: move.risk_removed, amount),
    SAVING: (lambda move: move.saving, amount),
}


def ranking_table(ranked: Iterable[tuple[int, Move]], headers: Sequence[str] = tuple(COLUMNS)) -> Table:
    def cell(move: Move, header: str) -> str:
        value, write = COLUMNS[header]
        return (write or str)(value(move))

    rows = [[str(rank), *(cell(move, header) for header in headers)] for rank, move in ranked]
    return Table(["#", *headers], rows, 1 + sum(COLUMNS[header][1] is None for header in headers), hints=HINTS)


def baseline(ranking: Ranking) -> str:
    """What the moves start from, as the end of a sentence."""
    known = sum(move.result.has_today for move in ranking.moves)
    return "today" if known == len(ranking.moves) else "before the moves" if known else "at the lowest quotes"


def exposure_table(ranking: Ranking, exposures: Sequence[Exposure], *, kinds: bool = True) -> Table:
    def cells(blow: Blow) -> list[str]:
        return [f"{len(blow.short):,} of {blow.touched:,}", amount(blow.cost) if blow.cost >= 0.5 else "none"]

    when = baseline(ranking)
    headers = ["If this is struck", *["Kind"] * kinds, f"Parts short {when}", f"Extra cost {when}"]
    rows = [[e.cause.name, *[e.cause.kind] * kinds, *cells(e.before), *cells(e.after)] for e in exposures]
    return Table([*headers, "Parts short after the moves", "Extra cost after the moves"], rows, 1 + kinds)


def headline(ranking: Ranking) -> dict[str, str]:
    first = ranking.current[:FIRST]
    if not first:
        return {}
    sites, these = ranking.parts.site_study, f"first {counted(len(first), 'move')}".replace("first 1 ", "")
    removed = ranking.removed_by_first()[len(first)]
    change = f"Risk removed by the {these}" if removed >= 0 else f"Risk added by the {these}, to buy cheaper"
    return {
        f"{SPEND} {horizon_text(sites)}": cash(sites, fsum(move.before.spend for move in ranking.current)),
        names.DISRUPTIONS: cash(sites, round(ranking.risk_before)),
        change: percent(abs(removed)),
        f"{SAVING} of the {these}": cash(sites, fsum(move.saving for move in first)),
    }


def summary(ranking: Ranking) -> str:
    moves, sites = ranking.moves, ranking.parts.site_study
    text = (
        f"{len(moves):,} of {counted(len(ranking.parts.parts), 'part')} {'has' if len(moves) == 1 else 'have'} a plan."
    )
    if not moves:
        return text
    single, alone = sum(len(m.before.shares) == 1 for m in ranking.current), sum(m.quotes == 1 for m in ranking.current)
    which = "them" if len(ranking.current) == len(moves) else f"the {len(ranking.current):,} that are still ordered"
    text += f" {single:,} of {which} {'comes' if single == 1 else 'come'} from one site {baseline(ranking)}"
    text += f", and {alone:,} {'has' if alone == 1 else 'have'} no other quote." if alone else "."
    unit = cost_unit(sites) if sites.currency else f"the file's currency, {horizon_text(sites)}"
    return f"{text} Amounts are in {unit}."


def outlay(ranking: Ranking) -> str:
    """The cash that the first moves need at the start."""
    first, sites = ranking.current[:FIRST], ranking.parts.site_study
    once = fsum(move.after.paid_once for move in first)
    stock = fsum(move.stock_value(sites.settings.horizon) for move in first)
    needs = [f"{cash(sites, round(once))} paid once"] * (once > 0) + [f"{cash(sites, round(stock))} of extra stock"] * (
        stock > 0
    )
    return (
        f"The first {'move needs' if len(first) == 1 else f'{len(first)} moves need'} {listing(needs)}."
        if needs
        else ""
    )
