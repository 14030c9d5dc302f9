"""The warning that one country, hazard or vendor holds nearly all the volume, with what losing it would cost."""

from collections.abc import Sequence

from ...analysis.concentration import Concentration, common_causes, concentrations
from ...analysis.outage import outage
from ...analysis.recommendation import recommended
from ...model.portfolio import Portfolio
from ...study import Study
from .amounts import recovery_text
from .numbers import percent, plural
from .plans import plan_text
from .recovery import for_good_text, harm_text, long_disruption_text
from .verdicts import difference
from .wording import listing, sentence

_MOST_WARNINGS = 2


def concentration_warnings(
    study: Study, plan: Portfolio, others: Sequence[Portfolio] = (), *, costed: tuple[str, ...] = ()
) -> list[str]:
    """Return a paragraph for each set of suppliers that holds nearly all the volume and could be lost together.

    If the plan has no source elsewhere, the best of the `others` that does is offered. `costed` names suppliers whose
    loss is described elsewhere on the page, so that it is not repeated.
    """
    found = concentrations(study, {name: plan.normal_share.get(name, 0.0) for name in plan.suppliers})
    paragraphs = []
    for each in found[:_MOST_WARNINGS]:
        sentences = [_holder(each)]
        if each.suppliers != costed:
            sentences += _cost_of_losing(study, plan, each)
        if len(each.suppliers) > 1 and not (study.hazards or study.scenarios or study.history.on):
            sentences.append("The costs assume that these sites fail independently. Add a hazard if they may not.")
        if _with_source_elsewhere(study, [plan], each):
            rest = [name for name in plan.suppliers if name not in each.suppliers and plan.expected_share[name]]
            sentences.append(sentence(f"the plan can fall back on {listing(rest, 4)}"))
        elif elsewhere := _with_source_elsewhere(study, others, each):
            way_out = recommended(elsewhere)
            sentences.append(sentence(f"the best plan found with a source elsewhere is {plan_text(study, way_out)}"))
            sentences.append(f"It {difference(study, plan, way_out)}.")
        paragraphs.append(" ".join(sentences))
    return paragraphs


def _with_source_elsewhere(study: Study, plans: Sequence[Portfolio], found: Concentration) -> list[Portfolio]:
    """Return the plans with a supplier that ships, at least in a disruption, and that shares none of the causes."""
    names = list(dict.fromkeys([*found.suppliers, *(name for plan in plans for name in plan.suppliers)]))
    exposed = set()
    for kind, name, suppliers in common_causes(study, names):
        if (kind, name) in found.causes:
            exposed.update(suppliers)
    return [plan for plan in plans if any(share for name, share in plan.expected_share.items() if name not in exposed)]


def _holder(found: Concentration) -> str:
    """Say what holds the volume, as in "All the volume comes from one country, Taiwan"."""
    named: dict[str, list[str]] = {}
    for kind, name in found.causes:
        named.setdefault(kind, []).append(name)
    places = [f"one {kind}, {named[kind][0]}" for kind in ("supplier", "vendor", "country") if kind in named]
    clauses = [f"comes from {', and '.join(places[:1] if 'supplier' in named else places)}"] if places else []
    if makers := named.get("maker"):
        clauses.append(f"depends on the {plural(len(makers), 'maker')} {listing(makers, 3)}")
    if hazards := named.get("hazard"):
        clauses.append(f"is within reach of {listing([f'“{name}”' for name in hazards], 3)}")
    volume = "all the volume" if found.share > 1 - 1e-9 else f"{percent(found.share)} of the volume"
    return sentence(f"{volume} {', and '.join(clauses)}")


def _cost_of_losing(study: Study, plan: Portfolio, found: Concentration) -> list[str]:
    lost = outage(study, plan, found.suppliers)
    if not lost.timeline.down:
        return []
    alone, sentences = len(found.suppliers) == 1, []
    event = "it stops" if alone else f"{listing(found.suppliers, 4)} stop together"
    if any(study.supplier(name).remaining_capacity for name in found.suppliers):  # Recovery shows the milder case
        event += ", with no capacity left"
    if usual := lost.timeline.time_to_recover:
        event += f", and {'takes' if alone else 'take'} the usual {recovery_text(study, usual)} to recover"
    if usual or not study.settings.over_time:
        sentences.append(f"If {event}, {harm_text(study, lost.timeline)}.")
    if lost.long_timeline and lost.long_timeline.time_to_recover:
        sentences.append(long_disruption_text(study, lost.long_timeline))
    return [*sentences, for_good_text(study, lost)]
