"""Lists, and how far an answer can be trusted, the same on screen and in print. Names are not yet escaped."""

from collections.abc import Sequence

from ...analysis.fronts import Fronts
from ...front.result import Front
from ...model.portfolio import Portfolio
from .numbers import money, percent

STATUS_LABELS = {"complete": "Proved complete", "approximate": "Approximate", "partial": "Partial"}
_STOPPED = "Not proved: the search has not finished, and these are the best plans found so far."
_MEANINGS = {
    "segregation": {
        "complete": "It is proved that no allowed portfolio beats one on this front in both cost and segregation.",
        "approximate": "Not proved: cheaper or more dispersed portfolios may exist.",
        "partial": _STOPPED,
    },
    "tail": {
        "complete": "Each plan set against its bad-year cost is proved to be the cheapest with so low a bad year.",
        "approximate": "Not proved: cheaper or safer plans may exist.",
        "partial": _STOPPED,
    },
}


def listing(names: Sequence[str], most: int = 5) -> str:
    """Such as "A, B and C", cut short when there are many."""
    shown = list(names) if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def sentence(text: str) -> str:
    """With a capital, and with one full stop even after a name such as "Sp. z o.o."."""
    return f"{text[:1].upper()}{text[1:].removesuffix('.')}."


def status_sentences(found: Front | Fronts) -> list[str]:
    """How far a front, or each of a study's fronts, can be trusted."""
    sentences = []
    for front in Fronts.of(found).solved:
        sentences.append(_MEANINGS[front.against][front.status])
        if front.status != "complete" and front.settled is not None:
            sentences.append(f"{percent(front.settled)} of the search was done.")
        sentences += front.notes
    return list(dict.fromkeys(sentences))


def cost_text(portfolio: Portfolio) -> str:
    """The expected cost, with its margin when it comes from a sample."""
    if portfolio.cost_interval is None:
        return money(portfolio.total_cost)
    low, high = portfolio.cost_interval
    return f"{money(portfolio.total_cost)} ± {money((high - low) / 2)}"


def tail_text(portfolio: Portfolio) -> str:
    if portfolio.tail_cost is None:
        return "–"
    return "≈ " * (portfolio.cost_interval is not None) + money(portfolio.tail_cost)


def sampling_note(portfolio: Portfolio) -> list[str]:
    sampled = portfolio.cost_interval is not None
    return ["Figures with ± (a 95% confidence interval) or ≈ are estimated from a sample of scenarios."] * sampled
