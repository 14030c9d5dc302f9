"""What a ranking of parts rests on, and what a reader must know before acting on it."""

from collections.abc import Callable

from ...analysis.risk import unplaced_notes
from ...files.questions import Assumed
from ...many_parts.ranking import Move, Ranking
from ...study import Problem
from ...study.calendar import HOLDING_RATE
from ...study.history import history_cautions
from ...study.problems import some
from ...study.units import spec_of
from .numbers import counted
from .parts import weeks
from .wording import listing

UNFINISHED = "The ranking"
SEPARATELY = (
    "Each part is solved on its own. Bad-year costs do not add up over parts, and a site's capacity, its qualification "
    "cost or a budget that parts share is not optimised jointly."
)
_ASSUMPTIONS = {
    "demand": "the median capacity, or else 1,000 units a {period}",
    "shortage_cost": "5 times the price",
    "stock": "none",
    "holding_cost": f"{HOLDING_RATE:.0%} of the landed cost a year",
    "unit_price": "the median of the part's other prices",
    "capacity": "the median of the part's other sites, or else the whole demand",
    "lead_time": "the median of the part's other sites, or else none",
    "disruption_rate": "once in ten years",
    "recovery_time": "12 weeks",
    "connection_cost": "the median of the part's other sites, or else nothing",
}
_WEIGHTY = {
    "disruption_rate": "a site is disrupted once in ten years",
    "recovery_time": "it recovers in 12 weeks",
    "stock": "there is no stock",
    "holding_cost": f"stock costs {HOLDING_RATE:.0%} a year to hold",
    "capacity": "capacity, from the part's other sites or its demand",
    "connection_cost": "tooling, from the part's other sites or none",
}


def basis(ranking: Ranking) -> str:
    """The rules and assumed values that weigh most, in a sentence or two."""
    rules, sentences = ranking.parts.for_all, []
    given = [f"a unit short costs {rules.shortage_multiple:g} times its price"] if rules.shortage_multiple else []
    given += [f"{weeks(rules.stock_weeks)} of stock are on hand"] if rules.stock_weeks else []
    if given:
        sentences.append(f"Unless a part has its own figure, {listing(given)}.")
    if assumed := [
        text for name, text in _WEIGHTY.items() if any(name in move.result.assumed for move in ranking.current)
    ]:
        sentences.append(f"Assumed where nothing is given: {'; '.join(assumed)}.")
    if estimated := len(ranking.parts.estimated):
        sentences.append(f"At {counted(estimated, 'site')}, the risk is an estimate from late deliveries.")
    return " ".join(sentences)


def cautions(ranking: Ranking) -> list[Problem]:
    """What a reader must know before acting on the ranking, the gravest first."""
    moves, found = ranking.moves, []

    def about(place: str, concerned: Callable[[Move], object], text: str, hint: str = "") -> None:
        if parts := [move.part.name for move in moves if concerned(move)]:
            which = "all parts" if len(parts) == len(moves) > 1 else f"{counted(len(parts), 'part')} ({some(parts, 2)})"
            found.append(Problem(place, text.replace("PARTS", which), hint=hint))

    if waiting := sum(result.status == "partial" for result in ranking.unsolved):
        text = f"it is not whole: {counted(waiting, 'part')} had not finished, and may belong among the first."
        found.append(Problem(UNFINISHED, text))
    about(
        "Demand",
        lambda move: "demand" in move.result.assumed,
        "it is assumed for PARTS, whose amounts and rank therefore mean little. Add a column “Annual volume”.",
    )
    about(
        spec_of("shortage_cost").heading,
        lambda move: "shortage_cost" in move.result.assumed,
        "it is assumed to be 5 times the price for PARTS, and it decides the answer. Give your own multiple under "
        "Inputs.",
        "On the command line, give --set shortage_multiple=NUMBER.",
    )
    about(
        "Today's award",
        lambda move: not move.result.has_today,
        "it is not given for PARTS. There, the plan is compared with the lowest quotes and no extra stock.",
    )
    about(
        "Demand",
        lambda move: move.part.last_ordered,
        "the last year has no order for PARTS, which are ranked last and left out of totals.",
    )
    about(
        "Rules",
        lambda move: move.saving < 0,
        "the plan costs more than what it replaces for PARTS, whose award breaks a rule such as the most suppliers.",
    )
    about("Proof", lambda move: move.result.status != "complete", "the plan is not proved the cheapest for PARTS.")
    sites = ranking.parts.site_study
    return [
        *found,
        *ranking.warnings(),
        *([*unplaced_notes(sites), *history_cautions(sites)] if sites.history.on else []),
    ]


def assumptions(ranking: Ranking) -> list[Problem]:
    """What nobody gave, and what is only estimated."""
    found: list[Problem] = []
    for name, value in _ASSUMPTIONS.items():
        if count := sum(name in move.result.assumed for move in ranking.moves):
            where = "all parts" if count == len(ranking.moves) > 1 else counted(count, "part")
            rule = value.format(period=ranking.parts.site_study.settings.period)
            found.append(Assumed(spec_of(name).heading, f"assumed in {where}, where not given: {rule}."))
    if estimated := ranking.parts.estimated:
        text = f"at {counted(len(estimated), 'site')} it is an estimate from late deliveries, as is the recovery time."
        found.append(Problem(spec_of("disruption_rate").heading, text))
    return found
