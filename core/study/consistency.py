"""Checks across the fields of a study: names, places, lengths and references."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from math import fsum, prod

from ..places.countries import country_key
from ..places.distance import distances
from .currencies import currency_fault
from .durations import length_classes, recovery_problem
from .fields import specs
from .history_checks import history_conflicts
from .makers import maker_key
from .problems import Problem, some, suggestion
from .risks import Hazard
from .schema import Study
from .sections import Placed, Settings, Supplier
from .units import amount_text

_ROUNDING = 1e-9
_TABLE_ROUNDING = 1e-6  # network files give their probabilities to few digits


def inconsistencies(study: Study, faulty: Collection[str] = ()) -> list[Problem]:
    """Return everything in the study that contradicts something else in it.

    `faulty` names the fields that were already reported as bad. Checks that rest on them are skipped.
    """
    checks = [_names, _scenarios, _hazards, _network, _evidence, _groups, _recovery, _currencies, history_conflicts]
    if not {"latitude", "longitude", "x", "y", "radius"} & set(faulty):
        checks.append(_places)
    if study.settings.over_time:
        if not {"period", "recovery_spread", *specs(Supplier)} & set(faulty):
            checks.append(_over_time)
    elif not {"periods", "disruptions"} & set(faulty):
        checks.append(_list_lengths)
        if "horizon" not in faulty:
            checks.append(_calendar)
    return [problem for check in checks for problem in check(study)]


def _names(study: Study) -> Iterator[Problem]:
    spelling = {maker_key(maker.name): maker.name for maker in study.makers}
    lists = {
        "Supplier": [supplier.name for supplier in study.suppliers],
        "Maker": [spelling[maker_key(maker.name)] for maker in study.makers],
        "Hazard": [hazard.name for hazard in study.own_hazards],
        "Scenario": [scenario.name for scenario in study.scenarios],
        "Node": [node.name for node in study.network],
    }
    for noun, names in lists.items():
        for name, count in Counter(names).items():
            if count > 1:
                yield Problem(f"{noun} “{name}”", f"the name is used {count} times. Give each a name of its own.")
    for name in sorted(set(lists["Maker"]) & set(lists["Hazard"])):
        text = "a maker has the same name, and is a hazard already. Rename this hazard, or remove it."
        yield Problem(f"Hazard “{name}”", text)


def _places(study: Study) -> Iterator[Problem]:
    sites: list[tuple[str, Placed]] = [("Firm", study.firm)]
    sites += [(f"Supplier “{s.name}”", s) for s in study.suppliers]
    sites += [(f"Hazard “{h.name}”", h) for h in study.hazards]
    sites += [(f"Maker “{m.name}”", m) for m in study.makers]
    for place, site in sites:
        for first, second in (("latitude", "longitude"), ("x", "y")):
            if (getattr(site, first) is None) != (getattr(site, second) is None):
                yield Problem(place, f"it has only one of {first} and {second}. Give both.")
    on_globe = [place for place, site in sites if site.latitude is not None]
    on_plane = [place for place, site in sites if site.x is not None]
    if on_globe and on_plane:
        mixed = f"{on_globe[0]} has latitude and longitude, but {on_plane[0]} has x and y"
        yield Problem("Places", f"{mixed}. Use one kind of place in the whole study.")
    for hazard in study.hazards:
        if (hazard.radius is None) != (hazard.point is None):
            yield Problem(f"Hazard “{hazard.name}”", "it has only one of a place and a radius. Give both, or neither.")


def _list_lengths(study: Study) -> Iterator[Problem]:
    """At once, a per-period list needs a value for each of the T periods. Over time, only its mean is used."""
    periods = study.settings.periods
    for supplier in study.suppliers:
        for name, values in supplier.per_period_lists.items():
            if len(values) != periods:
                yield Problem(
                    f"Supplier “{supplier.name}”, {specs(Supplier)[name].label} [{name}]",
                    f"it has {len(values)} values for {periods} periods. Give one number, or {periods}.",
                    field=name,
                    names=(supplier.name,),
                )


def _over_time(study: Study) -> Iterator[Problem]:
    """Over time, a study needs a calendar, and every disruption that can happen must end within the limit."""
    if not study.settings.period:
        yield Problem(
            f"Settings, {specs(Settings)['disruptions'].label} [disruptions]",
            "disruptions over time need a calendar. Choose a period, or let them strike at once.",
            code="needs_calendar",
            field="disruptions",
            hint="On the command line, give --set period=week or --set disruptions=at_once.",
        )
        return
    longest = length_classes(study.settings.recovery_spread)[-1].multiple
    worst = study.least_remaining_capacity
    for supplier in study.suppliers:
        problem = recovery_problem(study, supplier, worst[supplier.name], longest)
        if problem and (study.scenarios or _can_be_hit(study, supplier)):
            yield problem


def _can_be_hit(study: Study, supplier: Supplier) -> bool:
    """Return True if its own risk, a hazard or a recorded event can disrupt the supplier."""
    own = supplier.disruption_rate if supplier.disruption_probability is None else supplier.disruption_probability
    return bool(own) or study.history.on or any(_reaches(study, hazard, supplier) for hazard in study.hazards)


def _reaches(study: Study, hazard: Hazard, supplier: Supplier) -> bool:
    if supplier.name in hazard.affects:
        return hazard.affects[supplier.name] > 0
    if hazard.country and supplier.country and country_key(hazard.country) == country_key(supplier.country):
        return True
    if hazard.radius is None or hazard.point is None or supplier.point is None:
        return False
    return bool(distances([hazard.point], [supplier.point], planar=study.planar)[0, 0] <= hazard.radius)


def _calendar(study: Study) -> Iterator[Problem]:
    """At once, the T periods of a disruption must fit into the horizon."""
    settings = study.settings
    if settings.quiet_periods < 0:
        room, unit = settings.horizon_periods, settings.period
        horizon = f"the risk horizon [horizon] of {amount_text(study, 'horizon', settings.horizon)}"
        if room < 2:
            cause = f"{horizon} does not hold two {unit}s, the least that a disruption takes"
            yield Problem("Settings, Calendar [period]", f"{cause}. Choose a shorter period, or lengthen the horizon.")
        else:
            cause = f"a disruption of {settings.periods} {unit}s is longer than {horizon}"
            remedy = f"Give at most {int(room)} periods, choose a shorter period, or lengthen the horizon."
            yield Problem("Settings, Periods [periods]", f"{cause}. {remedy}")


def _recovery(study: Study) -> Iterator[Problem]:
    for supplier in study.suppliers:
        if supplier.recovery_time is not None and supplier.recovery_resources is not None:
            yield Problem(
                f"Supplier “{supplier.name}”",
                "it has both a recovery time [recovery_time] and recovery resources [recovery_resources], which say "
                "the same thing. Keep one of the two.",
            )


def _currencies(study: Study) -> Iterator[Problem]:
    settings = study.settings
    named = [("Settings, Currency [currency]", settings.currency)]
    named += [("Settings, Exchange rates [exchange_rates]", code) for code in settings.exchange_rates]
    named += [(f"Supplier “{s.name}”, Currency [currency]", s.currency) for s in study.suppliers]
    for place, code in named:
        if code is not None and (fault := currency_fault(code)):
            yield Problem(place, fault)
    if (rate := settings.exchange_rates.get(settings.currency or "", 1)) != 1:
        yield Problem(
            "Settings, Exchange rates [exchange_rates]",
            f"{settings.currency} is the study's own currency, so it is worth 1 and not {rate:g}. Remove that rate.",
        )


def _unknown(place: str, noun: str, names: Iterable[str], known: Collection[str]) -> Iterator[Problem]:
    """Yield a problem for each of the names that is not among the known ones."""
    for name in names:
        if name not in known:
            yield Problem(place, f"there is no {noun} “{name}”. {suggestion(name, known)}")


def _cycle(place: str, causes: Mapping[str, Iterable[str]]) -> Iterator[Problem]:
    try:
        TopologicalSorter(causes).prepare()
    except CycleError as error:
        yield Problem(place, f"the causes run in a cycle: {' → '.join(error.args[1])}. Remove one of these links.")


def _scenarios(study: Study) -> Iterator[Problem]:
    if study.scenarios and study.hazards:
        yield Problem("Study", "it has both hazards and listed scenarios. Keep one of the two.")
    if (total := fsum(scenario.probability for scenario in study.scenarios)) > 1 + _ROUNDING:
        yield Problem("Scenarios", f"the probabilities add up to {total:.10g}. Lower them to a sum of at most 1.")
    for scenario in study.scenarios:
        yield from _unknown(f"Scenario “{scenario.name}”", "supplier", scenario.remaining_capacity, study.positions)


def _hazards(study: Study) -> Iterator[Problem]:
    causes = {hazard.name: hazard.caused_by for hazard in study.hazards}
    states = {node.name: node.states for node in study.network}
    for hazard in study.hazards:
        place = f"Hazard “{hazard.name}”"
        yield from _unknown(place, "supplier", hazard.affects, study.positions)
        yield from _unknown(place, "hazard", hazard.caused_by, causes)
        if (hazard.node is None) != (hazard.state is None):
            yield Problem(place, "it has only one of a network node and its state. Give both, or neither.")
        elif hazard.node is not None and hazard.state is not None:
            yield from _unknown(place, "network node", [hazard.node], states)
            yield from _unknown(place, "state", [hazard.state], states.get(hazard.node, [hazard.state]))
    yield from _cycle("Hazards", causes)


def _network(study: Study) -> Iterator[Problem]:
    sizes = {node.name: len(node.states) for node in study.network}
    for node in study.network:
        place = f"Network node “{node.name}”"
        unknown = list(_unknown(place, "node", node.parents, sizes))
        yield from unknown
        if len(set(node.states)) < max(len(node.states), 2) or len(set(node.parents)) < len(node.parents):
            yield Problem(place, "it needs two or more states, and no state or parent twice. Mend the network.")
        elif not unknown:
            rows = prod(sizes[parent] for parent in node.parents)
            if len(node.table) != rows or any(len(row) != len(node.states) for row in node.table):
                yield Problem(place, f"its table has the wrong shape. Give {rows} rows of {len(node.states)} numbers.")
            elif any(abs(fsum(row) - 1) > _TABLE_ROUNDING for row in node.table):
                yield Problem(place, "a row of its table does not add up to 1. Correct the probabilities.")
    yield from _cycle("Network", {node.name: node.parents for node in study.network})


def _evidence(study: Study) -> Iterator[Problem]:
    yield from _unknown("Evidence", "hazard", study.evidence.hazards, [hazard.name for hazard in study.hazards])
    yield from _unknown("Evidence", "supplier", study.evidence.suppliers, study.positions)


def _groups(study: Study) -> Iterator[Problem]:
    columns = sorted({column for supplier in study.suppliers for column in supplier.attributes})
    for number, group in enumerate(study.groups, start=1):
        if group.column.casefold() != "country":
            yield from _unknown(f"Group {number}", "text column", [group.column], ["country", *columns])
        if group.max_suppliers is None and group.max_share is None:
            yield Problem(f"Group {number}", f"it sets no limit. Give one of {some(['max_suppliers', 'max_share'])}.")
