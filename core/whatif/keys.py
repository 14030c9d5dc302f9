"""What a sweep can vary.

A key is a setting, `primary`, `rate:CODE`, or a supplier's field with an optional `:country:NAME`, `:supplier:NAME` or
`:assumed`. With `scale:` before it, its values are factors. The name comes last and runs to the end of the key, so it
may hold any character.
"""

import csv
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ..study import FieldSpec, Group, InputError, Problem, Settings, Study, refusal, specs
from ..study.edit import require_names
from ..study.problems import suggestion
from ..study.units import spec_of

PRIMARY, RATE = "primary", "rate"
ASSUMED = "assumed"  # as a scope: the suppliers for which the field is assumed
SETTINGS = tuple(name for name in specs(Settings) if name not in ("currency", "exchange_rates"))
SETTING_SCALES = tuple(name for name, spec in specs(Settings).items() if spec.kind == "number")
SUPPLIER_SCALES = ("disruption_rate", "disruption_cost", "capacity", "unit_price")  # never one value for all
SUPPLIER_FIELDS = (
    *SUPPLIER_SCALES,
    *("tariff", "freight", "lead_time", "recovery_time", "remaining_capacity", "connection_cost", "defect_rate"),
)
MOST_RUNS = 2_000
FACTOR = FieldSpec("Scale", "100% leaves it as it is.", "fraction", high=1e6)
_RATE = FieldSpec("Exchange rate", "What one unit of it is worth in the study's currency.", above_low=True)
_WORDS = {"true": True, "false": False, "none": None}


@dataclass(frozen=True)
class Key:
    """One thing to vary. A `scaled` key's values multiply the field; any other's replace it."""

    field: str
    scaled: bool = False
    scope: str = ""  # "country", "supplier", ASSUMED, or empty for all
    name: str = ""  # of that country or supplier, or a currency's code

    def __str__(self) -> str:
        text = ":".join(filter(None, [self.field, self.scope, self.name]))
        return f"scale:{text}" if self.scaled else text

    @property
    def spec(self) -> FieldSpec:
        return _RATE if self.field == RATE else spec_of(self.field)

    @classmethod
    def parse(cls, text: str) -> "Key":
        """Read a key such as "scale:capacity:country:China". Raises InputError if a sweep cannot vary it."""
        scaled, place = text.startswith("scale:"), f"Sweep of “{text}”"
        field, scope, name = [*text.removeprefix("scale:").split(":", 2), "", ""][:3]
        if field in (RATE, "exchange_rates"):
            if field != RATE or not scope or name:
                raise refusal(place, "it does not name one currency. Write it like rate:EUR=1.0,1.2.")
            return cls(RATE, scaled, name=scope.upper())
        if field not in (known := [*SUPPLIER_FIELDS, *(SETTING_SCALES if scaled else [*SETTINGS, PRIMARY])]):
            cause = f"“{field}” cannot be scaled" if scaled else "a sweep cannot vary it"
            raise refusal(place, f"{cause}. {suggestion(field, known)}")
        if (scope or name) and field not in SUPPLIER_FIELDS:
            raise refusal(place, f"a setting holds for the whole study. Write {cls(field, scaled)}.")
        if (scope or name) and not (scope in ("country", "supplier") if name else scope == ASSUMED):
            raise refusal(place, "it does not say which suppliers. End it with :country:NAME or :supplier:NAME.")
        if field in SUPPLIER_SCALES and not (scaled or scope):
            ways = f"scale:{field}=80%,120%, or {field}:supplier:NAME with its values"
            raise refusal(place, f"it differs by supplier. Write {ways}.")
        return cls(field, scaled, scope, name)

    def targets(self, study: Study) -> list[int]:
        """Return the positions of the suppliers that it changes. Raises InputError for an unknown name."""
        if self.scope == "supplier":
            require_names("supplier", [self.name], study.positions)
            return [study.positions[self.name]]
        if self.scope == "country":
            found = study.members(Group(column="country", value=self.name))
            if not found:
                hint = suggestion(self.name, countries(study))
                raise refusal(f"Country “{self.name}”", f"no supplier is in it. {hint}")
            return next(iter(found.values()))
        return [i for i, supplier in enumerate(study.suppliers) if not self.scope or self.field in supplier.assumed]

    def value_in(self, study: Study) -> float | None:
        """Return its present value in the study, or None if it is off or differs between the suppliers."""
        if self.field == RATE:
            return study.settings.exchange_rates.get(self.name)
        if self.field not in SUPPLIER_FIELDS:
            return getattr(study.settings, self.field)
        values = {getattr(study.suppliers[position], self.field) or 0.0 for position in self.targets(study)}
        return values.pop() if len(values) == 1 else None


def countries(study: Study) -> dict[str, list[int]]:
    """Return the positions of the suppliers in each country, under one spelling of its name."""
    return dict(sorted(study.members(Group(column="country")).items()))


def parse_vary(texts: Iterable[str]) -> dict[str, list[Any]]:
    """Read texts such as `demand=80,100` or `primary="Acme, Inc.",Bolt`. Values are quoted as in CSV."""
    vary: dict[str, list[Any]] = {}
    problems: list[Problem] = []
    for text in texts:
        named = ":" in text.partition("=")[0]  # a supplier's name in the key may itself hold "="
        name, equals, listed = text.rpartition("=") if named else text.partition("=")
        try:
            if not equals:
                raise refusal(f"Sweep of “{text}”", "it has no values. Write KEY=V1,V2, such as demand=80,100.")
            key = Key.parse(name if named else name.strip())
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


def _read(key: Key, piece: str) -> Any:
    """Read one value. Text that is not understood is returned as it is, to be refused with the other bad values."""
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
        is_change = key.scaled and text[0] in "+-"  # +20% is 120%
        return round((100 + number if is_change else number) / 100, 12)
    return int(number) if number.is_integer() else number
