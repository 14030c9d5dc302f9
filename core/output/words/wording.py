"""Lists, sentences, and how far an answer can be trusted. Users' names in the results are not yet escaped."""

from collections.abc import Sequence

from ...analysis.fronts import Fronts
from ...front.result import Front
from ...model.portfolio import Portfolio
from .numbers import estimated, money, percent

STATUS_LABELS = {"complete": "Proved complete", "approximate": "Approximate", "partial": "Partial"}
_STOPPED = "Not proved: the search has not finished, and these are the best plans found so far."
_MEANINGS = {
    "segregation": {
        "complete": "Against distance apart, the Pareto front is proved: no plan is both cheaper and more dispersed.",
        "approximate": "Not proved: cheaper or more dispersed plans may exist.",
        "partial": _STOPPED,
    },
    "tail": {
        "complete": "Against a bad year, each plan shown is proved: any cheaper plan has a costlier bad year.",
        "approximate": "Not proved: cheaper or safer plans may exist.",
        "partial": _STOPPED,
    },
}


def listing(names: Sequence[str], most: int = 5) -> str:
    """Join names as "A, B and C". More than `most` are cut short, as in "A, B and 4 more"."""
    shown = list(names) if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    if len(shown) < 2:
        return "".join(shown)
    return f"{', '.join(shown[:-1])} and {shown[-1]}"


def capitalised(text: str) -> str:
    """Raise the first letter, and leave the rest, such as names, as they are."""
    return text[:1].upper() + text[1:]


def sentence(text: str) -> str:
    """Give text a capital and one full stop, even after a name such as "Sp. z o.o."."""
    return f"{capitalised(text).removesuffix('.')}."


def status_sentences(found: Front | Fronts) -> list[str]:
    """Say how far a front, or each of a study's fronts, is proved."""
    sentences = []
    for front in Fronts.of(found).solved:
        sentences.append(_MEANINGS[front.against][front.status])
        if front.status != "complete" and front.settled is not None:
            sentences.append(f"{percent(front.settled)} of the search was done.")
        sentences += front.notes
    return list(dict.fromkeys(sentences))


def cost_text(portfolio: Portfolio) -> str:
    """Write the expected cost, with its margin when it comes from a sample."""
    if portfolio.cost_interval is None:
        return money(portfolio.total_cost)
    low, high = portfolio.cost_interval
    return f"{money(portfolio.total_cost)} ± {money((high - low) / 2)}"


def tail_text(portfolio: Portfolio) -> str:
    """Write the bad-year cost, marked when it comes from a sample."""
    if portfolio.tail_cost is None:
        return "–"
    return estimated(money(portfolio.tail_cost), portfolio.cost_interval is not None)


def sampling_note(portfolio: Portfolio) -> list[str]:
    """Return the sentence that explains ± and ≈, or an empty list if the plan was priced exactly."""
    if portfolio.cost_interval is None:
        return []
    return ["Figures with ± (a 95% confidence interval) or ≈ are estimated from a sample of scenarios."]
