"""What a ranking of parts rests on, and what a reader must know before acting on it."""

from collections.abc import Callable
from typing import NamedTuple

from ...analysis.risk import unplaced_notes
from ...files.questions import Assumed
from ...many_parts.ranking import Move, Ranking, risk_weight_of
from ...study import Problem
from ...study.calendar import HOLDING_RATE
from ...study.history_checks import history_cautions
from ...study.over_time import long_disruption_text, spread_text
from ...study.parts import PartSet
from ...study.parts.margins import product_warnings
from ...study.problems import some
from ...study.units import figure, spec_of
from .numbers import counted
from .parts import weeks
from .parts_exposure import concentration_warnings
from .products import FOLLOWS_SPEND
from .verdicts import risk_price
from .wording import listing

SEPARATELY = (
    "Each part is solved on its own. Bad-year costs do not add up over parts, and a site's capacity, its qualification "
    "cost or a budget that parts share is not optimised jointly."
)
_OWN_SHARE = "Qualification and rebates belong to sites and vendors, so they count in the award and not by part."
_DERIVED = (
    "Each part's cost of a unit short is derived from the margins of the products that need it. That only guides the "
    "choice, so the plans are not proved to be the best. Losses come from simulated years, in which a product that "
    "lacks several parts is lost once."
)
_FIXED_LENGTHS = (
    "each is taken to last exactly its recovery time, so stock seems to remove nearly all risk. Real ones vary, and a "
    "long one still leaves you short."
)


class _Assumption(NamedTuple):
    """What is assumed for a field: in full for the notes, and as a clause for the brief if it weighs much."""

    value: str
    clause: str = ""


def _assumptions_of(parts: PartSet) -> dict[str, _Assumption]:
    offers = [offer for part in parts.parts.values() for offer in part.offers.values()]
    capacity = _Assumption(
        "the median of the part's other sites, or else the whole demand",
        "capacity, from the part's other sites or its demand",
    )
    if any(offer.best_year is not None for offer in offers):
        capacity = _Assumption(
            f"for a source in the order history, its best year and a quarter more; for any other, {capacity.value}",
            "a source can deliver its best year and a quarter more",
        )
    price = _Assumption("the median of the part's other prices")
    if any(offer.old_price is not None for offer in offers):
        price = _Assumption(
            f"for a former source, its old price or today's, whichever is higher; for any other, {price.value}",
            "a former source charges at least today's price",
        )
    holding = f"{HOLDING_RATE:.0%}"
    return {
        "demand": _Assumption(f"the median capacity, or else 1,000 units a {parts.period}"),
        "shortage_cost": _Assumption("5 times the price"),
        "disruption_rate": _Assumption("once in ten years", "a site is disrupted once in ten years"),
        "recovery_time": _Assumption("12 weeks", "it recovers in 12 weeks"),
        "recovery_spread": _Assumption("1", "one disruption in ten lasts over twice the usual time"),
        "stock": _Assumption("none", "there is no stock"),
        "holding_cost": _Assumption(f"{holding} of the landed cost a year", f"stock costs {holding} a year to hold"),
        "max_suppliers": _Assumption(
            "3, or today's number of suppliers if that is more" if parts.settings.disruptions else "3"
        ),
        "unit_price": price,
        "capacity": capacity,
        "lead_time": _Assumption("the median of the part's other sites, or else none"),
        "connection_cost": _Assumption(
            "the median of the part's other sites, or else nothing", "tooling, from the part's other sites or none"
        ),
    }


def rule_text(parts: PartSet) -> str:
    """Return a sentence on how each part's plan was chosen."""
    if not (weight := risk_weight_of(parts)):
        return "Each move leads to the plan with the least expected cost."
    return f"Each move is chosen by the rule that it is {risk_price(parts.site_study, weight)}."


def choice_text(ranking: Ranking) -> str:
    """Return a sentence on where the ranking's moves come from."""
    return "Each move is that part's share of the joint award." if ranking.joint else rule_text(ranking.parts)


def scope_text(ranking: Ranking) -> str:
    """Return what the moves' figures leave out."""
    if ranking.joint:
        return _OWN_SHARE
    return (
        f"{SEPARATELY} The joint award does that, so order from its answer." if ranking.parts.over_time else SEPARATELY
    )


def margins_text(parts: PartSet) -> str:
    """Return what a shortage is counted as: lost margin or, without products, a cost that follows spend."""
    return _DERIVED if parts.has_margins else FOLLOWS_SPEND


def basis(ranking: Ranking) -> str:
    """Return a few sentences on the rules and assumed values that weigh most."""
    parts = ranking.parts
    sentences = [choice_text(ranking)]
    if parts.has_margins:
        sentences.append(_DERIVED)
    currency = parts.site_study.currency or "of the file's currency"
    rates = {code: rate for code, rate in parts.settings.exchange_rates.items() if code in parts.foreign_currencies}
    if rates:
        quoted = [f"1 {code} = {figure(rate)} {currency}" for code, rate in rates.items()]
        sentences.append(f"Prices are converted at {listing(quoted)}.")
    return " ".join([*sentences, assumed_text(ranking)]).strip()


def assumed_text(ranking: Ranking) -> str:
    """Return the sentences on the rules for all parts, the assumed values and the estimates from late deliveries."""
    parts, rules, sentences = ranking.parts, [], []
    if parts.for_all.shortage_multiple and len(parts.users) < len(parts.parts):
        unit = "a unit short that no product needs" if parts.has_margins else "a unit short"
        rules.append(f"{unit} costs {parts.for_all.shortage_multiple:g} times its price")
    if parts.for_all.stock_weeks:
        rules.append(f"stock on hand covers {weeks(parts.for_all.stock_weeks)}")
    if rules:
        sentences.append(f"Unless a part has its own figure, {listing(rules)}.")
    lacking = {field for move in ranking.current for field in move.result.assumed}
    clauses = [each.clause for field, each in _assumptions_of(parts).items() if each.clause and field in lacking]
    if clauses:
        sentences.append(f"Assumed where nothing is given: {'; '.join(clauses)}.")
    if any("disruption_rate" in maker.assumed for maker in parts.site_study.makers):
        sentences.append("A maker without a rate of its own is assumed to stop once in ten years.")
    if parts.estimated:
        sentences.append(f"At {counted(len(parts.estimated), 'site')}, the risk is an estimate from late deliveries.")
    return " ".join(sentences)


def cautions(ranking: Ranking) -> list[Problem]:
    """Return what a reader must know before acting on the ranking, the gravest first."""
    found = []
    if waiting := len(ranking.unfinished):
        text = f"it is not whole: {counted(waiting, 'part')} had not finished, and may belong among the first."
        found.append(Problem("The ranking", text))
        found += failures(ranking)
    if ranking.moves and not ranking.parts.over_time:
        hint = "On the command line, --set disruptions=over_time lets them vary."
        found.append(Problem("Length of disruptions", _FIXED_LENGTHS, hint=hint))
    return found + cautions_on_plans(ranking)


def cautions_on_plans(ranking: Ranking) -> list[Problem]:
    """Return the `cautions` but for unfinished work and disruptions at once, for which the page has buttons."""
    found = []
    if ranking.parts.over_time and not ranking.parts.lengths_vary:
        found.append(Problem("Length of disruptions", f"with a spread of 0, {_FIXED_LENGTHS}"))
    found += [*product_warnings(ranking.parts), *ranking.left_out, *_about_parts(ranking)]
    if not ranking.joint:
        found += _shared_terms(ranking.parts)
    found += concentration_warnings(ranking) + ranking.warnings()
    if ranking.parts.history.on:
        found += [*unplaced_notes(ranking.parts.site_study), *history_cautions(ranking.parts.site_study)]
    return found


def failures(ranking: Ranking) -> list[Problem]:
    """Return each reason why the solver failed once, however many parts it stopped, as a lost cluster does."""
    failed = (problem for result in ranking.unsolved if result.status == "failed" for problem in result.problems)
    return list(dict.fromkeys(failed))


def _shared_terms(parts: PartSet) -> list[Problem]:
    """Return a caution if the set has terms that a part solved on its own cannot count, or counts in full."""
    terms = {"rebates": bool(parts.rebates), "limits": bool(parts.limits.given())}
    text = "this ranking solves each part on its own"
    left_out = [name for name, is_given in terms.items() if is_given]
    qualifies = any(site.qualification_cost for name, site in parts.sites.items() if name not in parts.present_sites)
    if not (left_out or qualifies):
        return []
    text += f", and so leaves out the set's {listing(left_out)}." if left_out else "."
    if qualifies:
        text += " Each part that selects a new site bears its whole qualification cost, so totals may count it again."
    return [Problem("Shared terms", text, code="shared_terms")]


def _about_parts(ranking: Ranking) -> list[Problem]:
    """Return a caution for each doubt that concerns some of the parts."""

    def parts_where(concerned: Callable[[Move], object]) -> str:
        names = [move.part.name for move in ranking.moves if concerned(move)]
        if len(names) == len(ranking.moves) > 1:
            return "all parts"
        return f"{counted(len(names), 'part')} ({some(names, 2)})" if names else ""

    found = []
    if which := parts_where(lambda move: "demand" in move.result.assumed):
        text = f"it is assumed for {which}, whose amounts and rank therefore mean little. Add a column “Annual volume”."
        found.append(Problem("Demand", text))
    if not ranking.parts.has_prices:
        found.append(Problem("Unit price", "none is given, so all amounts rest on an assumed one. Add the prices."))
    if which := parts_where(lambda move: "shortage_cost" in move.result.assumed):
        text = f"it is assumed to be 5 times the price for {which}, and it decides the answer. Give your own multiple"
        hint = "On the command line, give --set shortage_multiple=NUMBER."
        found.append(Problem(spec_of("shortage_cost").heading, f"{text} under Inputs.", hint=hint))
    if which := parts_where(lambda move: not move.result.has_today):
        text = f"it is not given for {which}. There, the plan is compared with the lowest quotes and no extra stock."
        found.append(Problem("Today's award", text))
    if which := parts_where(lambda move: move.part.last_ordered):
        text = f"the last year has no order for {which}, which are ranked last and left out of totals."
        found.append(Problem("Demand", text))
    if which := parts_where(lambda move: move.result.today_breaks_rules and move.saving < 0):
        text = f"today's award breaks one, such as the most suppliers, for {which}. There, the plan costs more."
        found.append(Problem("Rules", text))
    if which := parts_where(
        lambda move: not ranking.joint and move.result.status not in _proved_as_far_as_can_be(move)
    ):
        found.append(Problem("Proof", f"the plan is not proved to be the best for {which}."))
    return found


def _proved_as_far_as_can_be(move: Move) -> tuple[str, ...]:
    """Return the statuses that need no caution. `basis` says that no plan at a derived cost is proved."""
    return ("complete", "approximate") if move.part.name in move.parts.users else ("complete",)


def assumptions(ranking: Ranking) -> list[Problem]:
    """Return a note for each input that was assumed or only estimated."""
    parts = ranking.parts
    found: list[Problem] = []
    for field, assumption in _assumptions_of(parts).items():
        if count := sum(field in move.result.assumed for move in ranking.moves):
            where = "all parts" if count == len(ranking.moves) > 1 else counted(count, "part")
            text = f"assumed in {where}, where not given: {assumption.value}."
            if field == "recovery_spread":
                text += f" {spread_text(parts.site_study)}"
            found.append(Assumed(spec_of(field).heading, text, code="assumed", field=field))
    if parts.estimated:
        sites = counted(len(parts.estimated), "site")
        text = f"at {sites} it is an estimate from late deliveries, as is the recovery time."
        found.append(Problem(spec_of("disruption_rate").heading, text))
    if offer := spread_offer(parts):
        hint = f"On the command line, give --set recovery_spread={parts.observed_spread:g} to use it."
        found.append(Problem(spec_of("recovery_spread").heading, offer, hint=hint))
    return found


def spread_offer(parts: PartSet) -> str:
    """Return what the late deliveries show of the spread, or "" if they show none or it is in use already."""
    spread = parts.observed_spread
    if spread is None or not parts.over_time or spread == parts.settings.recovery_spread:
        return ""
    count = sum(len(late.lengths) for late in parts.late.values())
    meaning = long_disruption_text(parts.site_study, spread)
    return f"{count:,} incidents of late delivery show a spread of {spread:g} ({meaning}), which is not used."
