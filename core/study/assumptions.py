"""Telling the user what a study assumes. Pages, the brief and the command line all word it from here."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from .fields import FieldSpec, specs
from .problems import Problem
from .schema import Study
from .sections import Assuming, Settings, Supplier
from .units import amount_text

# The settings that decide the answer, each with how `--set` gives it.
DECISIVE = {"demand": "demand=UNITS/year", "shortage_cost": "shortage_cost=AMOUNT"}
_NOT_USED = "not used"


class AssumedValue(NamedTuple):
    """A field that is assumed somewhere in a study."""

    section: Literal["settings", "suppliers", "hazards", "makers"]
    field: str
    spec: FieldSpec
    text: str  # such as "5,200 units a year", or "6 weeks to 8 weeks for 2 of 5 suppliers"
    zero_throughout: bool  # it is assumed to be 0, for every supplier or hazard if it is theirs


class Change(NamedTuple):
    """An assumed value in two versions of a study."""

    label: str
    before: str
    after: str


def assumed_values(study: Study, in_units_of: Study | None = None) -> list[AssumedValue]:
    """Return each assumed field once: the decisive settings, the other settings, then those of the lists.

    The values are worded in the calendar and currency of `in_units_of`, which by default is the study itself.
    """
    units, assumed = in_units_of or study, _assumed_settings(study)
    found = [
        AssumedValue("settings", name, specs(Settings)[name], amount_text(units, name, value), value == 0)
        for name, value in sorted(assumed.items(), key=lambda item: item[0] not in DECISIVE)
    ]
    found += _assumed_in("suppliers", study.suppliers, units) + _assumed_in("hazards", study.own_hazards, units)
    return found + _assumed_in("makers", study.makers, units)


def _assumed_settings(study: Study) -> dict[str, float]:
    """Return the assumed settings. A cost of a unit short that is derived from margins is not among them."""
    derived = ["shortage_cost"] if study.settings.shortage_is_derived else []
    return {name: value for name, value in study.settings.assumed.items() if name not in derived}


def _assumed_in(
    section: Literal["suppliers", "hazards", "makers"], parts: Sequence[Assuming], units: Study
) -> list[AssumedValue]:
    found = []
    for name in dict.fromkeys(name for part in parts for name in part.assumed):
        spec = specs(type(parts[0]))[name]
        assuming = sorted((part for part in parts if name in part.assumed), key=lambda part: part.assumed[name])
        lowest, highest = (
            amount_text(units, spec, part.assumed[name], part if isinstance(part, Supplier) else None)
            for part in (assuming[0], assuming[-1])
        )
        span = lowest if lowest == highest else f"{lowest} to {highest}"
        text = f"{span} for {len(assuming):,} of {len(parts):,} {section}"
        zero_throughout = len(assuming) == len(parts) and assuming[-1].assumed[name] == 0
        found.append(AssumedValue(section, name, spec, text, zero_throughout))
    return found


def assumption_notes(study: Study) -> list[Problem]:
    """Return a note for each of `assumed_values`, with the code "assumed" and the name of its field."""
    return [
        Problem(value.spec.title, f"assumed {value.text}.", code="assumed", field=value.field)
        for value in assumed_values(study)
    ]


def decisive_notes(study: Study) -> list[Problem]:
    """Return a warning for an assumed demand and an assumed cost of a unit short, if the study has a calendar."""
    assumed = _assumed_settings(study)
    return [
        Problem(
            specs(Settings)[name].heading,
            f"assumed {amount_text(study, name, assumed[name])}, and it decides the answer. Enter your own.",
            code="assumed",
            field=name,
            hint=f"On the command line, give --set {example}.",
        )
        for name, example in DECISIVE.items()
        if study.settings.period and name in assumed
    ]


def assumption_changes(before: Study, after: Study) -> list[Change]:
    """Return the assumed values that an edit moves. Both sides are given in the units of the edited study."""
    old = {value.spec.heading: value.text for value in assumed_values(before, in_units_of=after)}
    new = {value.spec.heading: value.text for value in assumed_values(after)}
    changes = (Change(label, old.get(label, _NOT_USED), new.get(label, _NOT_USED)) for label in old | new)
    return [change for change in changes if change.before != change.after]
