"""The exposure of a set of parts in words: its table, what that supposes, and where the spend is concentrated."""

from collections.abc import Sequence

from ...many_parts.causes import COUNTRY, HAZARD, SITE, VENDOR
from ...many_parts.exposure import Exposure, Impact, concentrations
from ...many_parts.ranking import Ranking
from ...many_parts.results import LONG_DISRUPTION
from ...study import Problem
from ...study.durations import length_quantile
from ..markup import Table
from .amounts import cash
from .numbers import counted, percent
from .parts import baseline, risk_amount

_WHERE = {
    SITE: "with the one site “{}”",
    VENDOR: "with the vendor “{}”",
    COUNTRY: "in {}",
    HAZARD: "within reach of “{}”",
}


def exposure_table(ranking: Ranking, exposures: Sequence[Exposure], *, kinds: bool = True) -> Table:
    """Return a row for each exposure. `kinds` adds a column that says whether it is a site, a country and so on."""

    def figures(impact: Impact) -> list[str]:
        return [f"{len(impact.short):,} of {impact.touched:,}", risk_amount(impact.cost) if impact.touched else "–"]

    labels = ["If this is struck", "Kind"] if kinds else ["If this is struck"]
    headers = [
        f"{what} {when}" for when in (baseline(ranking), "after the moves") for what in ("Parts short", "Extra cost")
    ]
    rows = [
        [*(each.cause.name, each.cause.kind)[: len(labels)], *figures(each.before), *figures(each.after)]
        for each in exposures
    ]
    return Table([*labels, *headers], rows, len(labels))


def exposure_basis(ranking: Ranking, shown: Sequence[Exposure]) -> str:
    """Return the sentences that say what a table of these exposures supposes, and what it may miss."""
    sentences = [_supposition(ranking)]
    unknown = sum(not site.country for site in ranking.parts.sites.values())
    if unknown and any(exposure.cause.kind == COUNTRY for exposure in shown):
        sentences.append(f"No country is known for {counted(unknown, 'site')}, so a country's figures may be too low.")
    return " ".join(sentences)


def _supposition(ranking: Ranking) -> str:
    struck = "Each row supposes that every site within its reach is disrupted at once, however likely that is."
    if not ranking.parts.lengths_vary:
        return f"{struck} Each is down for exactly its recovery time; a longer disruption leaves more parts short."
    multiple = length_quantile(ranking.parts.site_study.settings.recovery_spread, LONG_DISRUPTION)
    return (
        f"{struck} The extra cost is the mean over short and long disruptions. Parts are counted as short in a long "
        f"one, of {multiple:.1f} times the recovery time; one in ten lasts longer still."
    )


def concentration_warnings(ranking: Ranking) -> list[Problem]:
    """Return a warning for each site, vendor, country or hazard that has nearly all the spend after the moves."""
    warnings = []
    for exposure in concentrations(ranking):
        cause, impact = exposure.cause, exposure.after
        where = _WHERE[cause.kind].format(cause.name)
        cost = cash(ranking.parts.site_study, round(max(impact.cost, 0)))
        text = f"after the moves, {percent(impact.spend_share)} of the spend is {where}."
        text += f" One disruption of it all costs {cost}"
        if impact.short:
            text += f", and can leave {counted(len(impact.short), 'part')} short"
        warnings.append(Problem("Concentration", f"{text}.", code="concentration"))
    return warnings
