"""The exposure of a ranking in words and tables, before and after the moves. Names are not yet escaped."""

from collections.abc import Sequence
from typing import Any

from ...many_parts.exposure import ModelledLosses, concentrations
from ...many_parts.ranking import Ranking
from ...products.causes import COUNTRY, HAZARD, MAKER, SITE, VENDOR
from ...products.exposure import Exposure
from ...study import Problem
from ...study.time_units import periods_in
from ..markup import Table
from . import names
from .amounts import cash
from .numbers import counted, percent
from .parts import baseline
from .products import Wording

AFTER = "after the moves"
_WHERE = {
    SITE: "is with the one site “{}”",
    MAKER: "depends on the one maker “{}”",
    VENDOR: "is with the vendor “{}”",
    COUNTRY: "is in {}",
    HAZARD: "is within reach of “{}”",
}


def wording_of(ranking: Ranking) -> Wording:
    """Return the wording of a ranking's exposures, which have figures before and after the moves."""
    return Wording(ranking.parts.site_study, ranking.parts.has_margins, (baseline(ranking), AFTER))


def exposure_table(ranking: Ranking, exposures: Sequence[Exposure], *, kinds: bool = True) -> Table:
    """Return a row for each exposure. `kinds` adds a column that says whether it is a site, a country and so on."""
    return wording_of(ranking).causes_table(exposures, kinds=kinds)


def exposure_basis(ranking: Ranking, shown: Sequence[Exposure], weeks: float | None = None) -> str:
    """Return the sentences that say what a table of these exposures supposes, and what it may miss."""
    return wording_of(ranking).basis(shown, weeks)


def exposure_rows(ranking: Ranking, exposures: Sequence[Exposure]) -> dict[str, list[dict[str, Any]]]:
    """Return a workbook's rows by sheet: one for each cause and, with products, one for each product that it stops."""
    with_margins, loss_name = ranking.parts.has_margins, wording_of(ranking).loss_name
    modelled = {"before": ModelledLosses(ranking, after=False), "after": ModelledLosses(ranking, after=True)}
    weeks = periods_in(ranking.parts.period, "week")
    causes, products = [], []
    for exposure in exposures:
        title = {"If this is struck": exposure.cause.name, "Kind": exposure.cause.kind}
        counts: dict[str, Any] = {}
        shares: dict[str, float] = {}
        tested: dict[str, float | str] = {}
        for when, impact in (("before", exposure.before), ("after", exposure.after)):
            own, survival = modelled[when].of(exposure.cause), impact.time_to_survive
            counts[f"Parts {when}"] = len(impact.touched)
            counts[f"Parts short {when}"] = len(impact.short if with_margins else own.short)
            counts[f"Extra cost {when}"] = impact.lost_margin if with_margins else own.cost
            shares[f"Share of spend {when}"] = own.spend_share
            tested[f"{loss_name} {when}"] = impact.lost_margin
            tested[f"{names.SURVIVE} in weeks {when}"] = "Never short" if survival is None else survival * weeks
            products += [
                title
                | {
                    "Award": f"{when} the moves",
                    "Product": product.product,
                    f"From {ranking.parts.period}": product.first_period,
                    f"To {ranking.parts.period}": product.last_period,
                    "Units not made": product.units,
                    loss_name: product.lost_margin,
                }
                for product in impact.products
            ]
        causes.append(title | counts | shares | tested)
    return {"Exposure": causes} | ({"Products stopped": products} if products else {})


def concentration_warnings(ranking: Ranking) -> list[Problem]:
    """Return a warning for each site, maker, vendor, country or hazard with nearly all the spend after the moves."""
    warnings, study, found = [], ranking.parts.site_study, concentrations(ranking)
    modelled = ModelledLosses(ranking, after=True)
    for exposure in found:
        cause, own = exposure.cause, modelled.of(exposure.cause)
        text = f"after the moves, {percent(own.spend_share)} of the spend {_WHERE[cause.kind].format(cause.name)}."
        if ranking.parts.has_margins:
            text += f" If it all stops, margin is lost {wording_of(ranking).onset(exposure.after)}"
        else:
            text += f" A disruption of all of it at once would cost {cash(study, round(max(own.cost, 0)))}"
            if own.short:
                text += f", and can leave {counted(len(own.short), 'part')} short"
        warnings.append(Problem("Concentration", f"{text}.", code="concentration"))
    return warnings
