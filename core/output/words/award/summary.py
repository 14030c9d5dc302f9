"""What the award comes to, how good it is, and what a reader must know before signing it."""

from collections import defaultdict
from collections.abc import Iterator
from math import fsum

from ....joint_award.buyer.cases import Breach, Case, Difference, is_best
from ....joint_award.buyer.report import AwardReport
from ....joint_award.repricing import NOT_PROVED
from ....joint_award.result import Award
from ....many_parts.exposure import exposures
from ....study import Problem
from ....study.parts import PartSet, SpendShare, award_edits
from ....study.problems import some
from ....study.units import figure, horizon_text
from .. import names, parts_caveats
from ..amounts import cash, payback_text, recurring
from ..numbers import counted, money, percent, quantity
from ..parts import move_note, part_title
from ..parts_exposure import wording_of
from ..wording import listing, sentence
from .figures import bad_year_text, difference_text, gap_share, rounded_up

AWARD, TODAY, LOWEST, PRESENT = "Joint award", "Today", "Lowest quotes", "Today's suppliers only"
BAD_YEAR, STOCK_VALUE = "A bad year adds", "Value of the extra stock"
LIKE_FOR_LIKE = (
    "Today and the lowest quotes are priced at the breaks, rebates and qualification that their own volumes bring. "
    "They hold no extra stock, and share what spare capacity the sites have left, by each part's demand."
)
_RATE_MOVE = 0.05


def title(report: AwardReport) -> str:
    accounts = report.review.after
    return f"Award of {counted(len(accounts.parts), 'part')} to {counted(len(accounts.sites), 'site')}"


def verdict(report: AwardReport) -> str:
    """Return the award's expected cost, how that compares, and how near it is to the best possible."""
    review = report.review
    saving = round(review.baseline.total_cost) - round(review.case.total_cost)
    against = "today" if review.today else "at the lowest quotes"
    change = f"the same as {against}"
    if saving:
        share = f" ({percent(abs(saving) / review.baseline.total_cost)})" if review.baseline.total_cost > 0 else ""
        change = f"{money(abs(saving))}{share} {'less' if saving > 0 else 'more'} than {against}"
    if saving < 0 and review.baseline.breaches:
        change += ", where not all limits are kept"
    cost = recurring(report.study, round(review.case.total_cost))
    return f"The award is expected to cost {cost}, disruptions included: {change}. {_proof(report)}"


def gap_text(report: AwardReport, cost: float, bound: float) -> str:
    """Return text such as "at most EUR 31,000 (0.04%) above the best possible"."""
    gap = cash(report.study, rounded_up(cost - bound))
    return f"at most {gap} ({gap_share(cost - bound, cost)}) above the best possible"


def _proof(report: AwardReport) -> str:
    award = report.review.award
    if award.lower_bound is None or award.total_cost is None:
        return "How far it is from the best possible is not known."
    proved = is_best(award.total_cost, award.lower_bound)
    found = "the best possible" if proved else gap_text(report, award.total_cost, award.lower_bound)
    if report.parts.has_margins:
        return (
            "Disruptions are simulated, with each product's margin lost once. The award is not proved: it is "
            f"{found} only at the costs of a unit short that are derived from the margins."
        )
    return f"It is proved to be {found}." if proved else f"It is {found}."


def headline(report: AwardReport) -> dict[str, str]:
    """Return the main figures by their labels."""
    review, budget = report.review, report.parts.limits.budget
    once = money(round(review.case.paid_once)) + ("" if budget is None else f" of {money(budget)}")
    figures = {names.EXPECTED_COST: money(round(review.case.total_cost)), names.PAID_ONCE: once}
    figures[STOCK_VALUE] = money(round(review.case.stock_value))
    if review.case.bad_year:
        figures[f"{BAD_YEAR} {'today' if review.today else 'at the lowest quotes'}"] = bad_year_text(review.baseline)
        figures["… and with the award"] = bad_year_text(review.case)
    return figures


def shortfalls(award: Award) -> list[Problem]:
    """Return what the award does not cover: demand that is left unmet, and then parts that are left out."""
    found = []
    if unmet := sorted((part for part in award.parts if part.unmet_share), key=lambda part: -part.unmet_share):
        shares = listing([f"{percent(part.unmet_share)} of {part.part}" for part in unmet], 4)
        remedy = "Raise a capacity or a limit, add a quote, or check that a unit short costs more than buying it."
        text = f"nobody is awarded {shares}, which is counted at the cost of a unit short. {remedy}"
        found.append(Problem("Unmet demand", text, code="unmet_demand"))
    left_out = [part for part in award.parts if part.plan is None]
    unwanted = [part for part in left_out if part.problems[0].code == "not_ordered"]
    for group in filter(None, ([part for part in left_out if part.problems[0].code != "not_ordered"], unwanted)):
        first, why = group[0], group[0].problems[0]
        text = f"“{first.part}” is in no total. {why.place}: {why.text}"
        if len(group) > 1:
            text = f"{len(group):,} parts are in no total, such as “{first.part}”. {why.place}: {why.text}"
        found.append(Problem("Left out", text, code="part_left_out"))
    return found


def cautions(report: AwardReport) -> list[Problem]:
    """Return what else a reader must know before acting on the award, the gravest first."""
    notes = [note for note in report.review.award.notes if note != NOT_PROVED]  # the verdict says that
    found = [Problem("The award", note[:1].lower() + note[1:]) for note in notes]
    if guessed := [line.part for line in report.lines if line.is_ordered and line.price_is_assumed]:
        text = f"an award of {some(list(dict.fromkeys(guessed)), 3)} is at an old or assumed price. Ask for a quote."
        found.append(Problem("Unit price", text))
    return found + parts_caveats.cautions_on_plans(report.ranking)


def terms_not_given(report: AwardReport) -> list[str]:
    """Return a sentence on each shared term that the award counts on, though nobody gave it."""
    used, found = report.review.after.sites, []
    if free := [name for name in _new_sites(report) if report.parts.sites[name].qualification_cost is None]:
        found.append(f"No qualification cost was given for {listing(free, 3)}, so none is counted.")
    if shared := [name for name, site in used.items() if site.capacity is None and len(site.parts) > 1]:
        found.append(f"No capacity for all parts together was given for {listing(shared, 3)}, so none is kept to.")
    if any(site.capacity and site.reserved > site.awarded + 1e-3 * site.capacity for site in used.values()):
        found.append("Spare capacity is taken to be reserved at no charge; agree that with the suppliers.")
    return found


def _new_sites(report: AwardReport) -> list[str]:
    """Return the sites of the award that supply nothing today, the largest spend first."""
    new = report.review.after.sites.keys() - report.parts.present_sites
    return [change.site for change in report.suppliers if change.site in new]


def timing(report: AwardReport) -> str:
    """Return when the savings start, and how long they take to earn back what is paid once."""
    review, study, new = report.review, report.study, _new_sites(report)
    after, before = review.case, review.baseline
    if not review.today:  # any of the sites may be qualified already
        new = [site for site in new if review.after.sites[site].qualification]
    needs = [f"{listing(new, 3)} {'is' if len(new) == 1 else 'are'} qualified"] if new else []
    if any(line.paid_once and not (line.share_before and review.today) for line in report.lines):
        needs.append("the tooling is in place")
    if after.stock_value >= 1:
        needs.append(f"{cash(study, round(after.stock_value))} of extra stock is built up")
    start = "Savings start" if after.total_cost < before.total_cost else "The award takes effect"
    text = f"{start} only once {listing(needs or ['the orders are placed'])}; the figures are for the time after."
    outlay = after.paid_once - before.paid_once
    if not review.today or outlay < 1:
        return text
    in_cash = before.costs.normal_cash - after.costs.normal_cash
    in_all = (before.total_cost - before.costs.one_off) - (after.total_cost - after.costs.one_off)

    def earned_back(saving: float) -> str:
        return payback_text(study, study.settings.horizon_periods * outlay / saving)

    paid = f"The {cash(study, round(outlay))} that is newly paid once"
    if in_cash > 0:
        return f"{text} {paid} is earned back in {earned_back(in_cash)} from cash alone."
    dearer = f"Without a disruption, the award takes {recurring(study, round(-in_cash))} more in cash."
    if in_all > 0:
        return f"{text} {dearer} {paid} is earned back by losses avoided, in {earned_back(in_all)} on average."
    return f"{text} {dearer} {paid} is not earned back."


def exchange_rates(report: AwardReport) -> list[str]:
    """Return a sentence for each foreign currency: its rate, and how much of the award's spend depends on it."""
    spend: dict[str | None, float] = defaultdict(float)
    for line in report.lines:
        spend[line.currency] += line.spend
    found, rates, own = [], report.parts.settings.exchange_rates, report.study.currency or "of the file's currency"
    for code in (code for code in report.parts.foreign_currencies if code in rates):
        text = f"1 {code} = {figure(rates[code])} {own}"
        if spend[code]:
            more = recurring(report.study, round(_RATE_MOVE * spend[code]))
            share = percent(spend[code] / fsum(spend.values()))
            text += f", for {share} of the spend. If it rises by {percent(_RATE_MOVE)}, the award's prices add {more}"
        found.append(f"{text}.")
    return found


def assumptions(report: AwardReport) -> str:
    """Return the sentences on what a shortage costs, and on the values that were assumed."""
    margins = parts_caveats.margins_text(report.parts) if report.parts.has_margins else ""
    return f"{margins} {parts_caveats.assumed_text(report.ranking)}".strip()


def protection(report: AwardReport) -> str:
    """Return what the award does about the cause that stops the most margin. Without products it is ""."""
    ranking = report.ranking
    if not (report.parts.has_margins and (found := exposures(ranking))):
        return ""
    story = f"Suppose that {found[0].name} stops. {wording_of(ranking).story(found[0])}"
    first = ranking.moves[0]
    return f"{story} First to fix is {part_title(first)}. {move_note(first)}".strip()


def limits_text(parts: PartSet) -> str:
    """Return a sentence that lists the limits, locks and bars, or "" if there are none."""
    limits, study, said = parts.limits, parts.site_study, []
    if limits.budget is not None:
        said.append(f"a budget of {cash(study, limits.budget)}")
    if limits.stock_budget is not None:
        said.append(f"a stock budget of {cash(study, limits.stock_budget)}")
    if limits.max_sites is not None:
        said.append(f"at most {counted(limits.max_sites, 'site')}")
    said += [*map(share_text, limits.spend_shares), *steering(parts)]
    return sentence(f"limits: {listing(said, 8)}") if said else ""


def share_text(rule: SpendShare) -> str:
    group = f"{rule.column.lower()} “{rule.value}”" if rule.value else f"any one {rule.column.lower()}"
    return f"at most {percent(rule.max_share)} of the spend with {group}"


def steering(parts: PartSet) -> list[str]:
    """Return a clause for each lock and each bar."""
    locked = [f"{part} locked to {site}" for part, site in award_edits.locks(parts).items()]
    return locked + [f"{site} barred" for site in award_edits.bars(parts)]


def steering_cost(report: AwardReport) -> str:
    """Return what the locks and bars cost together, or "" if there are none or that is not known yet."""
    for trial in report.review.tried("steering"):
        which = listing(steering(report.parts), 3)
        if trial.case is None:
            return f"The cost of having {which} is not known: {trial.problems[0].text}"
        cost = difference_text(Difference.between(report.review.case, trial.case)).lower()
        unit = "" if cost.startswith("nothing") else f" {report.study.currency or ''} {horizon_text(report.study)}"
        return " ".join(f"Having {which} costs {cost}{unit}.".split())
    return ""


def comparison_notes(report: AwardReport) -> list[str]:
    """Return what must be said of the cases beside the award: the limits that they break, and how exact they are."""
    review, found = report.review, []
    for name, case in ((names.TODAY, review.today), ("Taking the lowest quotes", review.lowest_quotes)):
        if case and (faults := list(_faults(report.parts, case))):
            found.append(sentence(f"{name} {listing(faults, 5)}"))
    for trial in review.tried("present_suppliers"):
        if trial.case is None:
            found.append(
                f"With today's suppliers only there is no award. {trial.problems[0].place}: {trial.problems[0].text}"
            )
            continue
        least = trial.case.total_cost if trial.case.is_simulated else trial.case.least_cost
        if least <= review.case.total_cost and (new := _new_sites(report)):
            found.append(f"Today's suppliers alone do about as well. To keep to them, bar {listing(new, 3)}.")
        if trial.case.unmet:
            found.append(sentence(f"today's suppliers leave some of {some(list(trial.case.unmet), 3)} unmet"))
        if not (trial.case.is_proved or trial.case.is_simulated):
            gap = gap_text(report, trial.case.total_cost, trial.case.least_cost)
            found.append(f"The case with today's suppliers only is {gap} with them.")
    return found


def _faults(parts: PartSet, case: Case) -> Iterator[str]:
    by_kind: dict[str, list[Breach]] = defaultdict(list)
    for breach in case.breaches:
        by_kind[breach.kind].append(breach)
    if case.unmet:
        yield f"leaves some of {some(list(case.unmet), 2)} unmet"
    for kind, breaches in by_kind.items():
        which, needed = some([breach.name for breach in breaches], 2), breaches[0].needed
        if kind == "capacity":
            yield f"overloads {listing([_overload(parts, breach) for breach in breaches], 3)}"
        elif kind == "spend_share":
            yield f"puts {listing([f'{percent(b.needed)} of the spend with {b.name}' for b in breaches], 2)}"
        elif kind == "max_sites":
            yield f"needs {quantity(needed)} sites"
        elif kind in ("budget", "stock_budget"):
            yield f"needs a {kind.replace('_', ' ')} of {cash(parts.site_study, round(needed))}"
        else:
            yield f"{'misses a minimum order' if kind == 'minimum_order' else 'breaks a rule, lock or bar'} for {which}"


def _overload(parts: PartSet, breach: Breach) -> str:
    capacity = parts.sites[breach.name].capacity
    return f"{breach.name} by {percent(breach.needed / capacity - 1)}" if capacity else breach.name
