"""The stress test in words and tables: what stops, when, and the margin that is lost. Names are not yet escaped."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...many_parts.results import LONG_DISRUPTION
from ...products.causes import COUNTRY, LIKELY, RECORDED
from ...products.exposure import Exposure, SharedMaker
from ...products.stress import Impact, StoppedProduct
from ...study import Problem, Study
from ...study.durations import length_quantile
from ...study.problems import some
from ...study.units import duration_text, figure, period_name
from ..markup import Table
from . import names
from .amounts import cash
from .numbers import counted, money, percent, plural, quantity
from .wording import listing, sentence

FOLLOWS_SPEND = (
    "No product has a margin yet, so a unit short costs what you gave or a multiple of its price, and this ranking "
    "follows spend. Add the products to find the cheap part that stops the line."
)
_MOST_PRODUCTS = 10


@dataclass(frozen=True)
class Wording:
    """Words for the exposures of one study or set.

    Attributes:
        study: Has the sites, the calendar and the currency.
        with_margins: False where there are no products, so that a loss is the cost of the units short.
        whens: What to call the figures before and, if there are plans, after them, such as "today".
    """

    study: Study
    with_margins: bool
    whens: tuple[str, ...] = ("today",)

    @property
    def loss_name(self) -> str:
        return "Margin lost" if self.with_margins else "Cost of units short"

    def impacts(self, exposure: Exposure) -> list[tuple[str, Impact]]:
        """Return the exposure's impacts, each with what it is called."""
        return list(zip(self.whens, (exposure.before, exposure.after), strict=False))

    def causes_table(self, exposures: Sequence[Exposure], *, kinds: bool = True) -> Table:
        """Return a row for each exposure. `kinds` adds a column that says whether it is a site, a country and so on."""
        labels = [
            "If this stops",
            *(["Kind"] if kinds else []),
            "Products stopped" if self.with_margins else "Parts short",
        ]
        headers = [f"{what} {when}" for when in self.whens for what in (names.SURVIVE, self.loss_name)]
        rows = []
        for exposure in exposures:
            row = [exposure.name, *([exposure.cause.kind] if kinds else []), self._stopped(exposure.before)]
            for _, impact in self.impacts(exposure):
                row += [self.survival(impact), money(round(impact.lost_margin))] if impact.touched else ["–", "–"]
            rows.append(row)
        return Table([*labels, *headers], rows, len(labels))

    def products_table(self, exposure: Exposure) -> Table:
        """Return a row for each product that one cause stops, and a last one for any other use."""
        impacts = self.impacts(exposure)
        rows = []
        for when, impact in impacts:
            suffix = f", {when}" if len(impacts) > 1 and exposure.after.lost_margin else ""
            shown, rest = impact.products[:_MOST_PRODUCTS], impact.products[_MOST_PRODUCTS:]
            rows += [[f"{product.product}{suffix}", *self._product_figures(product)] for product in shown]
            others = {
                counted(len(rest), "more product"): sum(product.lost_margin for product in rest),
                "Other use of the parts": impact.other_use,
            }
            rows += [[f"{name}{suffix}", "", "", "", money(round(lost))] for name, lost in others.items() if lost]
        return Table(["Product", "Short in", "Output lost", "Units not made", self.loss_name], rows, 2)

    def story(self, exposure: Exposure, weeks: float | None = None) -> str:
        """Return a sentence or two on what one cause does: the parts that run out, when, and the loss.

        `weeks` is how long the sites were taken to make nothing, or None for their usual recovery.
        """
        sentences = []
        for when, impact in self.impacts(exposure):
            stop = f"{'a stop' if weeks else 'a gradual recovery'} of {duration_text(self.study, impact.periods)}"
            if not impact.lost_margin:
                lasts = f"{stop} costs nothing" if impact.touched else ""
                later = (
                    f", but a loss would begin {self.onset(impact)} if it stayed down" if impact.time_to_survive else ""
                )
                sentences.append(sentence(f"{when}, {lasts or 'nothing comes from there'}{later}"))
                continue
            verb = "runs short" if len(impact.short) == 1 else "run short, the first"
            run_out = f"{listing(impact.short, 4)} {verb} {self.onset(impact)}"
            lost = f"{cash(self.study, round(impact.lost_margin))}{' of margin' if self.with_margins else ''}"
            sentences.append(sentence(f"{when}, {run_out}, and {stop} costs {lost}"))
        return " ".join(sentences)

    def survival(self, impact: Impact) -> str:
        """Write the time to survive."""
        if impact.time_to_survive is None:
            return "Never short"
        return duration_text(self.study, impact.time_to_survive) if impact.time_to_survive else "No time"

    def onset(self, impact: Impact) -> str:
        """Say when the first loss comes, as in "after 2 weeks"."""
        if impact.time_to_survive is None:
            return "at no time"
        return f"after {self.survival(impact)}" if impact.time_to_survive else "at once"

    def basis(self, shown: Sequence[Exposure], weeks: float | None) -> str:
        """Return the sentences that say what these exposures suppose, and what they may miss."""
        sentences = [self._supposition(weeks), "The time to survive is how long nothing is lost while they stay down."]
        if self.with_margins:
            sentences.append("A product that lacks several parts is lost once, and stock goes to what earns most.")
        else:
            sentences.append("With no products, each missing unit counts at its part's cost of a unit short.")
        kinds = {exposure.cause.kind for exposure in shown}
        unknown = sum(not site.country for site in self.study.suppliers)
        if unknown and COUNTRY in kinds:
            sentences.append(f"No country is known for {counted(unknown, 'site')}, so these figures may be too low.")
        if RECORDED in kinds:
            sentences.append(
                f"An event reaches the sites that it has a chance of at least {percent(LIKELY)} of stopping."
            )
        return " ".join(sentences)

    def _supposition(self, weeks: float | None) -> str:
        struck = "Each row supposes that all sites within its reach stop at once, however likely that is"
        if weeks is not None:
            return f"{struck}, and make nothing for {figure(weeks)} {plural(weeks, 'week')}."
        settings, usual = self.study.settings, f"{struck}, and recover at their usual pace"
        if not (settings.over_time and settings.recovery_spread):
            return f"{usual}; a longer disruption loses more."
        multiple = length_quantile(settings.recovery_spread, LONG_DISRUPTION)
        return f"{usual}; one disruption in ten lasts over {multiple:.1f} times as long."

    def _stopped(self, impact: Impact) -> str:
        stopped = [product.product for product in impact.products] if self.with_margins else impact.short
        if len(stopped) > 3 or len(listing(stopped)) > 60:
            return counted(len(stopped), "product" if self.with_margins else "part")
        return listing(stopped) or ("Only other use" if impact.other_use else "None")

    def _product_figures(self, product: StoppedProduct) -> list[str]:
        period, first, last = period_name(self.study), product.first_period, product.last_period
        when = f"{period} {first}" if first == last else f"{period}s {first} to {last}"
        output = duration_text(self.study, product.periods_of_output)
        return [when, output, quantity(product.units), money(round(product.lost_margin))]


def single_source_warnings(shared: Sequence[SharedMaker], when: str = "") -> list[Problem]:
    """Return a warning for each maker that stands behind all the sites of some part. `when` is such as "today"."""
    by_maker: dict[str, list[SharedMaker]] = {}
    for each in shared:
        by_maker.setdefault(each.maker, []).append(each)
    warnings = []
    for maker, found in by_maker.items():
        parts = [each.part for each in found]
        sites = listing(list(dict.fromkeys(site for each in found for site in each.sites)))
        text = f"{when}, " if when else ""
        text += f"{some(parts, 3)} {'comes' if len(parts) == 1 else 'come'} from {sites}, which all depend on {maker}."
        remedy = "They fail together, so only stock or another maker protects you."
        warnings.append(Problem("One source in fact", f"{text} {remedy}", code="shared_maker", names=tuple(parts)))
    return warnings
