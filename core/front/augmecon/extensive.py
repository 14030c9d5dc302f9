"""The paper's way to the front: the augmented ε-constraint method on the extensive form."""

from ...model.formulation import Model, add_segregation, selection_model
from ...model.instance import Instance
from ...model.portfolio import Portfolio
from ...model.pricing import price
from ...study import refusal
from ..archive import Archive
from ..result import Front, Status
from ..watch import Watch
from .method import Augmecon

MOST_CANDIDATES = 100
_MOST_DELIVERIES = 16_000  # scenarios × candidates × periods
_SAMPLE_DELIVERIES = 4_000
_SAMPLE_RANGE = (10, 50)


def extensive_model(instance: Instance) -> tuple[Model, int]:
    """The whole model, and the number of draws if it had to sample its scenarios, else 0."""
    members = [i for i, supplier in enumerate(instance.study.suppliers) if not supplier.excluded]
    if len(members) > MOST_CANDIDATES:
        raise refusal(
            "Method",
            f"augmecon takes at most {MOST_CANDIDATES} candidates, and this study has {len(members):,}. "
            "Use search, or exclude some.",
        )
    each = len(members) * instance.settings.periods
    patterns, draws = None, 0
    if instance.source.rows(len(members)) <= 4096:
        patterns = instance.source.patterns(members)
    if patterns is None or len(patterns.probability) > max(_MOST_DELIVERIES // each, _SAMPLE_RANGE[1]):
        draws = min(max(_SAMPLE_DELIVERIES // each, _SAMPLE_RANGE[0]), _SAMPLE_RANGE[1])
        patterns = instance.source.drawn(members, draws)
    m = selection_model(instance, members, patterns)
    add_segregation(m, instance)
    return m, draws


def augmecon_front(instance: Instance, intervals: int | None, watch: Watch) -> Front:
    m, draws = extensive_model(instance)

    def selected() -> tuple[int, ...]:
        return tuple(i for i in m.SUPPLIERS if m.selected[i].value > 0.5)

    method = Augmecon(m, m.total_cost.expr, m.segregation.expr, watch.stopped, lambda: instance.segregation(selected()))
    archive, notes = Archive(), []
    payoff: list[tuple[float, float]] = []
    if draws:
        notes.append(
            f"There are too many scenarios for the extensive form, so portfolios were chosen on a seeded sample of "
            f"{draws} and then priced on their own. The search method needs no such sample."
        )
    if intervals:
        notes.append(f"An ε grid of {intervals} intervals can miss points that lie between its values.")

    def front(status: Status) -> Front:
        return Front(
            status,
            archive.portfolios,
            "augmecon",
            tuple(archive.dominated),
            None,
            tuple(notes),
            tuple(payoff),
            tuple(method.grid),
        )

    watch.snapshot = lambda: front("partial")
    for number, _ in enumerate(method.points(intervals)):
        members = selected()
        priced = price(instance, members, stop=watch.stopped)
        if isinstance(priced, Portfolio):
            archive.add(priced, members)
            if number < 2:
                payoff.append((priced.total_cost, priced.segregation))
    return front("approximate" if notes else "complete")
