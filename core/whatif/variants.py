"""The study that each combination of a sweep's values gives."""

import math
from collections.abc import Collection, Mapping, Sequence
from itertools import product
from typing import Any

from ..study import InputError, Problem, Study, edit, parse_study, refusal
from ..study.problems import suggestion
from ..study.units import names_a_time
from .keys import FACTOR, MOST_RUNS, PRIMARY, RATE, SETTING_SCALES, SUPPLIER_FIELDS, Key


def combinations(study: Study, vary: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    """Return each run's settings, the last key changing fastest. Raises InputError for every bad key and value."""
    if not vary:
        raise refusal("Sweep", "nothing is varied. Give a key and its values, such as demand=80,100.")
    lists = {key: [values] if isinstance(values, str) else list(values) for key, values in vary.items()}
    if (runs := math.prod(map(len, lists.values()))) > MOST_RUNS:
        raise refusal("Sweep", f"it has {runs:,} runs, past the limit of {MOST_RUNS:,}. Give fewer values.")
    # NumPy's numbers become Python's own, which JSON and validation accept.
    lists = {key: [v.item() if hasattr(v, "item") else v for v in values] for key, values in lists.items()}
    problems: list[Problem] = []
    for key, values in lists.items():
        if not values:
            problems.append(Problem(f"Sweep of “{key}”", "it has no values. Give at least one."))
        for value in values:
            try:
                _check(study, Key.parse(key), value)
            except InputError as error:
                problems += error.problems[:3]
    if problems:
        raise InputError(dict.fromkeys(problems))
    return [dict(zip(lists, values, strict=True)) for values in product(*lists.values())]


def unused_keys(study: Study, keys: Collection[str]) -> list[Problem]:
    """Return a warning for each key that the model ignores under the study's timing of disruptions."""
    if "disruptions" in keys:
        return []
    timing, other = ("over time", "at_once") if study.settings.over_time else ("at once", "over_time")
    return [
        Problem(
            f"Sweep of “{key}”",
            f"it has no effect, because this study's disruptions are {timing}.",
            hint=f"To change that: --set disruptions={other}.",
        )
        for key in keys
        if not study.settings.uses(Key.parse(key).spec)
    ]


def varied(study: Study, settings: Mapping[str, Any]) -> Study:
    """Return the study of one run. Assumed values are frozen first, so that nothing moves but what was asked for."""
    if timed := {key: value for key, value in settings.items() if names_a_time(key, value)}:
        found = edit.change_settings(study, timed).settings
        settings = {**settings, **{key: getattr(found, key) for key in timed}}
    keys = {Key.parse(key): value for key, value in settings.items()}
    # A price is set last where there are breaks, since the run's demand decides which break it stands for.
    prices = {key: value for key, value in keys.items() if key.field == "unit_price" and not key.scaled}
    if len(keys) > 1 and (last := next((key for key in prices if _has_breaks(study, key)), None)):
        others = {str(key): value for key, value in keys.items() if key != last}
        return varied(varied(study, others), {str(last): keys[last]})
    data = edit.frozen(study, also=[key.field for key in keys])
    for row, supplier in zip(data["suppliers"], study.suppliers, strict=True):
        if supplier.breaks and "unit_price" in supplier.assumed:
            del row["unit_price"]  # it is that of the price break which the run's demand reaches
    for key, value in sorted(keys.items(), key=lambda entry: entry[0].scaled):
        if key.field == PRIMARY:
            for row in data["suppliers"]:
                row[PRIMARY] = row["name"] == value
        elif key.field == RATE:
            data["settings"]["currency"] = study.currency
            _put(data["settings"].setdefault("exchange_rates", {}), key.name, value, scaled=key.scaled)
        elif key.field in SUPPLIER_FIELDS:
            for position in key.targets(study):
                _change_supplier(study, position, data["suppliers"][position], key, value)
        else:
            _put(data["settings"], key.field, value, scaled=key.scaled)
    if "transport_cost" in settings:  # an assumed freight would stand in for it
        for row, supplier in zip(data["suppliers"], study.suppliers, strict=True):
            if "freight" in supplier.assumed:
                row["freight"] = None
    for name in lost_suppliers(study, settings):
        data["suppliers"][study.positions[name]] |= {PRIMARY: False, "excluded": True, "min_share": None}
    return parse_study(data)


def lost_suppliers(study: Study, settings: Mapping[str, Any]) -> set[str]:
    """Return the suppliers whose capacity a run sets to 0. They are no longer required, and are not selected."""
    keys = [Key.parse(key) for key, value in settings.items() if value == 0]
    return {study.suppliers[i].name for key in keys if key.field == "capacity" for i in key.targets(study)}


def _put(row: dict[str, Any], field: str, value: Any, *, scaled: bool) -> None:
    if not scaled:
        row[field] = value
    elif row.get(field) is not None:
        row[field] *= value


def _has_breaks(study: Study, key: Key) -> bool:
    return any(study.suppliers[position].breaks for position in key.targets(study))


def _change_supplier(study: Study, position: int, row: dict[str, Any], key: Key, value: float) -> None:
    """Change one field of a supplier, and the fields that must move with it."""
    _put(row, key.field, value, scaled=key.scaled)
    if key.field == "unit_price" and row.get("breaks"):
        now = study.suppliers[position].unit_price
        factor = value if key.scaled else value / now if now else 1.0
        row["breaks"] = [[quantity, price * factor] for quantity, price in row["breaks"]]
        if "unit_price" in study.suppliers[position].assumed:
            row.pop("unit_price", None)
    if key.field == "capacity" and (key.scaled or not value):
        row["max_expansion"] *= value
    if key.field == "recovery_time" and not key.scaled:
        row["recovery_resources"] = None
    if key.field == "disruption_rate" and (chance := row.get("disruption_probability")) is not None:
        scaled = _scaled_probability(chance, value, study.settings.over_time) if key.scaled else None
        row["disruption_probability"] = scaled


def _scaled_probability(chance: float, factor: float, over_time: bool) -> float:
    """Return a given π once its supplier is disrupted `factor` times as often."""
    if over_time or factor == 1:  # over time, π counts as a rate
        return min(chance * factor, 1.0)
    # At once π = 1 − exp(−λ·H), so scaling λ raises the chance of no disruption to that power.
    return 1 - (1 - chance) ** factor


def _check(study: Study, key: Key, value: Any) -> None:
    """Raise InputError unless the study can take this one value."""
    place = f"Sweep of “{key}”"
    if key.field == PRIMARY:
        if not isinstance(value, str):
            raise refusal(place, f"{value!r} is not text. Give a supplier's name.")
        edit.require_names("supplier", [value], study.positions)
        return
    if (key.scaled or key.field == RATE) and (fault := (FACTOR if key.scaled else key.spec).fault(value)):
        raise refusal(place, fault)
    if key.field == RATE:
        foreign = {supplier.currency for supplier in study.suppliers if supplier.currency} - {study.currency}
        if key.name not in foreign:
            remedy = suggestion(key.name, foreign) if foreign else "Vary a price instead."
            raise refusal(place, f"no price is converted from {key.name}. {remedy}")
    if (
        key.scaled
        and key.field in SUPPLIER_FIELDS
        and all(getattr(study.suppliers[i], key.field) is None for i in key.targets(study))
    ):
        raise refusal(place, "those suppliers have none to scale. Leave out “scale:”, and give the values.")
    if key.scaled and key.field in SETTING_SCALES and getattr(study.settings, key.field) is None:
        raise refusal(place, f"the study has none to scale. Give amounts, as in {key.field}=100,200.")
    if value is None and (key.spec.assumption or not key.spec.numeric):
        raise refusal(place, "it cannot be switched off. Give a value.")
    varied(study, {str(key): value})
