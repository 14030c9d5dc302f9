"""Decide whether the fractions of a column are written as 0.25, as 25 or as 25%."""

from collections.abc import Mapping
from math import isclose
from statistics import median

from ..questions import Cells, ImportLog
from .stated_units import Stated

_SCALES = {"percent": 0.01, "fraction": 1.0, "ppm": 1e-6}
_DUTIES = 0.01, 0.5  # as fractions, the highest of a column is seldom outside these


def ratios(
    field: str, place: Cells, values: Mapping[int, list[float]], stated: Mapping[int, Stated], log: ImportLog
) -> dict[int, float]:
    """Return what each row's number is multiplied by. A cell's own sign or format counts for that cell alone."""
    found, bare, header = {}, {}, None
    for number, (value, *_) in values.items():
        said = stated[number]
        header = said.header.ratio
        if said.as_percentage or said.in_row.ratio or (header and header < 0.01):
            found[number] = 1.0 if said.as_percentage else said.unit.ratio or 1.0
        else:
            bare[number] = value
    known = [size for number, ratio in found.items() if (size := values[number][0] * ratio) > 0]
    scale = _scale(field, place, [value for value in bare.values() if value > 0], known, bool(header), log)
    return found | (dict.fromkeys(bare, _SCALES[scale]) if scale else {})


def _scale(field: str, place: Cells, bare: list[float], known: list[float], said: bool, log: ImportLog) -> str | None:
    """Return what the `bare` numbers are, or None while that is open. `said` is True if the header says %."""
    chosen = f"scale:{field}" in log.choices
    if not bare or (not (said or chosen) and field == "disruption_rate"):
        return "fraction"
    if said and max(bare) > 1 and not chosen:
        return "percent"
    in_ppm = field == "defect_rate" and max(bare) > 100
    large = [value for value in bare if 1 < value <= 100 or (in_ppm and value > 1)]
    likely = None if in_ppm else _likely(field, bare, large, known)
    if steep := field == "tariff" and not (said or large or known) and max(bare) >= _DUTIES[1]:
        likely = "fraction"
    if not (said or large or chosen or steep or likely == "percent"):
        return "fraction"
    example = max(bare) if steep else (large or bare)[0]
    options = {"percent": f"{example:g}%", "fraction": f"{100 * example:g}%"}
    options |= {"ppm": f"{example:g} in a million"} if field == "defect_rate" and (large or chosen) else {}
    why = "It has no % sign or format, unlike others in its column." if known else "It has no % sign."
    why = "The header says %, but no value is above 1." if said and not known else why
    text = f"{example:g} could mean {' or '.join(options.values())}. {why}"
    if likely:
        text += f" Such cells were read as {'percentages' if likely == 'percent' else 'fractions'}."
    return log.ask(f"scale:{field}", place, text, options, likely)


def _likely(field: str, bare: list[float], large: list[float], known: list[float]) -> str | None:
    if large:
        return "percent" if 2 * len(large) > len(bare) else None
    if known:  # the reading that is nearer to the other cells
        return "percent" if median(bare) > 10 * median(known) else "fraction"
    duties = field in ("tariff", "freight_share") and _DUTIES[0] <= max(bare) < _DUTIES[1]
    return "fraction" if duties or (field == "current_share" and isclose(sum(bare), 1, abs_tol=0.02)) else None
