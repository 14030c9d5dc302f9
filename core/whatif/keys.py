"""What a sweep can vary, and the study that each combination of values gives.

A key is a setting, `primary`, or `scale:FIELD` with an optional `:country:NAME` or `:supplier:NAME`. The name comes
last and runs to the end of the key, so it may hold any character.
"""

import csv
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from ..study import FieldSpec, Group, InputError, Problem, Settings, Study, Supplier, parse_study, refusal, specs
from ..study.edit import require_names
from ..study.problems import suggestion

PRIMARY = "primary"
SUPPLIER_SCALES = ("disruption_rate", "disruption_cost", "capacity", "unit_price")
SETTING_SCALES = tuple(name for name, spec in specs(Settings).items() if spec.kind == "number")
MOST_RUNS = 2_000
FACTOR = FieldSpec("Scale", "100% leaves it as it is.", "fraction", high=1e6)
_WORDS = {"true": True, "false": False, "none": None}


@dataclass(frozen=True)
class Key:
    """One thing to vary. A `scaled` key's values multiply the field; any other's replace it."""

    field: str
    scaled: bool = False
    scope: str = ""  # "country", "supplier", or empty for all
    name: str = ""

    def __str__(self) -> str:
        return ":".join(filter(None, ["scale" * self.scaled, self.field, self.scope, self.name]))

    @property
    def spec(self) -> FieldSpec:
        return specs(Settings).get(self.field) or specs(Supplier)[self.field]

    @classmethod
    def parse(cls, text: str) -> "Key":
        head, field, scope, name = [*text.split(":", 3), "", "", ""][:4]
        place = f"Sweep of “{text}”"
        if head != "scale":
            if text in SUPPLIER_SCALES:
                raise refusal(place, f"it differs by supplier, so it can only be scaled. Write scale:{text}=80%,120%.")
            if text not in (known := [*specs(Settings), PRIMARY]):
                raise refusal(place, f"it is not a setting, primary or scale:FIELD. {suggestion(text, known)}")
            return cls(text)
        if field not in (known := [*SUPPLIER_SCALES, *SETTING_SCALES]):
            raise refusal(place, f"“{field}” cannot be scaled. {suggestion(field, known)}")
        if (scope or name) and field in SETTING_SCALES:
            raise refusal(place, f"a setting holds for the whole study. Write scale:{field}.")
        if (scope or name) and not (scope in ("country", "supplier") and name):
            raise refusal(place, "it does not say whose. End it with :country:NAME or :supplier:NAME, or with nothing.")
        return cls(field, True, scope, name)

    def targets(self, study: Study) -> list[int]:
        """The positions of the suppliers that it scales."""
        if self.scope == "supplier":
            require_names("supplier", [self.name], study.positions)
            return [study.positions[self.name]]
        if self.scope == "country":
            found = study.members(Group(column="country", value=self.name))
            if not found:
                hint = suggestion(self.name, countries(study))
                raise refusal(f"Country “{self.name}”", f"no supplier is in it. {hint}")
            return next(iter(found.values()))
        return list(range(len(study.suppliers)))


def countries(study: Study) -> list[str]:
    """The suppliers' countries, each in one spelling."""
    return sorted(study.members(Group(column="country")))


def parse_vary(texts: Iterable[str]) -> dict[str, list[Any]]:
    """Read texts such as `demand=80,100` or `primary="Acme, Inc.",Bolt`. Values are quoted as in CSV."""
    vary: dict[str, list[Any]] = {}
    problems: list[Problem] = []
    for text in texts:
        name, equals, listed = text.rpartition("=") if text.startswith("scale:") else text.partition("=")
        try:
            if not equals:
                raise refusal(f"Sweep of “{text}”", "it has no values. Write KEY=V1,V2, such as demand=80,100.")
            key = Key.parse(name if name.startswith("scale:") else name.strip())
            if str(key) in vary:
                raise refusal(f"Sweep of “{key}”", "it is given twice. List all its values in one place.")
            vary[str(key)] = [_read(key, piece) for piece in next(csv.reader([listed], skipinitialspace=True))]
        except csv.Error:
            problems.append(Problem(f"Sweep of “{name}”", "its values cannot be read. Keep them on one short line."))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return vary


def combinations(study: Study, vary: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    """The settings of each run, the last key changing fastest. Raises InputError for every bad key and value."""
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


def varied(study: Study, settings: Mapping[str, Any]) -> Study:
    """The study of one run. Assumed values are frozen first, so that nothing moves but what was asked for."""
    data = study.to_dict(mark_assumed=False)
    keys = {Key.parse(key): value for key, value in settings.items()}
    for key, value in sorted(keys.items(), key=lambda entry: entry[0].scaled):
        if key.field == PRIMARY:
            for row in data["suppliers"]:
                row[PRIMARY] = row["name"] == value
        elif not key.scaled:
            data["settings"][key.field] = value
        elif key.field in SETTING_SCALES:
            if data["settings"].get(key.field) is not None:
                data["settings"][key.field] *= value
        else:
            for position in key.targets(study):
                _scale(data["suppliers"][position], key.field, value)
    for name in lost(study, settings):
        data["suppliers"][study.positions[name]] |= {PRIMARY: False, "excluded": True, "min_share": None}
    return parse_study(data)


def lost(study: Study, settings: Mapping[str, Any]) -> set[str]:
    """The suppliers whose capacity a run scales to nothing. They are no longer required, and are not selected."""
    keys = [Key.parse(key) for key, value in settings.items() if value == 0]
    return {study.suppliers[i].name for key in keys if key.field == "capacity" for i in key.targets(study)}


def _scale(row: dict[str, Any], field: str, factor: float) -> None:
    row[field] *= factor
    if field == "capacity":
        row["max_expansion"] *= factor
    if field == "disruption_rate" and factor != 1 and row.get("disruption_probability") is not None:
        # π = 1 − exp(−λ·H), so scaling λ raises the chance of no disruption to that power.
        row["disruption_probability"] = 1 - (1 - row["disruption_probability"]) ** factor


def _check(study: Study, key: Key, value: Any) -> None:
    place = f"Sweep of “{key}”"
    if key.field == PRIMARY:
        if not isinstance(value, str):
            raise refusal(place, f"{value!r} is not text. Give a supplier's name.")
        require_names("supplier", [value], study.positions)
        return
    if key.scaled and (fault := FACTOR.fault(value)):
        raise refusal(place, fault)
    if key.scaled and key.field in SETTING_SCALES and getattr(study.settings, key.field) is None:
        raise refusal(place, f"the study has none to scale. Give amounts, as in {key.field}=100,200.")
    if value is None and (key.spec.assumption or not key.spec.numeric):
        raise refusal(place, "it cannot be switched off. Give a value.")
    varied(study, {str(key): value})


def _read(key: Key, piece: str) -> Any:
    """The value that a text means. One that means nothing stays text, and is refused with the other bad values."""
    if key.field == PRIMARY:
        return piece
    text = piece.strip()
    if text.casefold() in _WORDS:
        return _WORDS[text.casefold()]
    percentage = text.endswith("%") and (key.scaled or key.spec.kind == "fraction")
    try:
        number = float(text[:-1] if percentage else text)
    except ValueError:
        return text
    if percentage:
        return round((number + 100 * (key.scaled and text[0] in "+-")) / 100, 12)
    return int(number) if number.is_integer() else number
