"""Whether the fractions of a column are written as 0.25, as 25 or as 25%."""

from collections.abc import Mapping
from math import isclose, log10
from statistics import median

from ..questions import ImportLog
from .stated_units import Stated

_LEAST_DUTY = 0.01  # no column of duties stays below 1%


def ratios(
    field: str, place: str, values: Mapping[int, list[float]], stated: Mapping[int, Stated], log: ImportLog
) -> dict[int, float]:
    """What each row's number is multiplied by. A cell's own sign or format counts for that cell alone."""
    found, bare, header = {}, {}, None
    for number, (value, *_) in values.items():
        said = stated[number]
        header = said.header.ratio
        if said.as_percentage or said.in_row.ratio or (header and header < 0.01):
            found[number] = 1.0 if said.as_percentage else said.unit.ratio or 1.0
        else:
            bare[number] = value
    known = [size for number, ratio in found.items() if (size := values[number][0] * ratio) > 0]
    in_percent = _in_percent(field, place, [value for value in bare.values() if value > 0], known, bool(header), log)
    return found | dict.fromkeys(bare, 0.01 if in_percent else 1.0)


def _in_percent(field: str, place: str, bare: list[float], known: list[float], said: bool, log: ImportLog) -> bool:
    """Whether the numbers without a % sign are percentages all the same, beside the `known` fractions."""
    large = [value for value in bare if 1 < value <= 100]
    if not bare or (not said and field == "disruption_rate"):
        return False
    if said and max(bare) > 1:
        return True
    likely, why = None, "The header says %, but no value is above 1." if said else "It has no % sign."
    if 2 * len(large) > len(bare) or (known and len(large) == len(bare)):
        likely = "percent"
    elif known and not large:  # the reading that is nearer to the other cells
        likely = "percent" if log10(median(bare) / median(known)) > 1 else "fraction"
        why = "It has no % sign or format, unlike others in its column."
    elif (not large and (field in ("tariff", "freight_share") and max(bare) >= _LEAST_DUTY)) or (
        not large and field == "current_share" and isclose(sum(bare), 1, abs_tol=0.02)
    ):
        likely = "fraction"
    if not (said or large or likely == "percent" or f"scale:{field}" in log.choices):
        return False
    example = (large or bare)[0]
    text = f"{example:g} could mean {example:g}% or {100 * example:g}%. {why}"
    if likely:
        text += f" Such cells were read as {'percentages' if likely == 'percent' else 'fractions'}."
    options = {"percent": f"{example:g}%", "fraction": f"{100 * example:g}%"}
    return log.ask(f"scale:{field}", place, text, options, likely) != "fraction"
