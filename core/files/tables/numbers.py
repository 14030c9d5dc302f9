"""One number as people write it, with every value that it could mean."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

POINT, COMMA = "point", "comma"
_MISSING = re.compile(r"[-–—?.]*|n[./]?a\.?|nan|none|null|unknown|tb[acd]|not (available|known)|k\.\s?a\.|#.+[!?]|#n/a")
_CURRENCY = r"[A-Z]{0,3}[$€£¥₹₩₫฿₽₺]|[A-Z]{3}|Rs\.?|kr\.?|zł"
_AMOUNT = re.compile(
    rf"(?:[~≈]|ca\.|approx\.?)?\s*(?P<minus>-)?\+?\s*(?P<currency>{_CURRENCY})?\s*(?P<inner_minus>-)?"
    r"(?P<digits>[.,]?[0-9][0-9.,]*)(?:[eE](?P<exponent>[-+]?[0-9]{1,3}))?(?P<last_minus>-)?"
    r"\s*(?P<scale>(?:[kKM]|mn|bn|[Mm]illion|[Mm]io\.?|[Tt]housand)(?![^\W\d]))?\s*(?P<unit>(?:[^\d\s.,+-][^\d]*[23]?)?)"
)
_GROUPING_GAP = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_SCALES = {"k": 3, "t": 3, "m": 6, "b": 9}
_SAME_UNITS = {"$": "usd", "us$": "usd", "€": "eur", "£": "gbp", "units": "unit", "pct": "%", "percent": "%"}


@dataclass(frozen=True)
class Amount:
    readings: dict[str, float]  # its value for each decimal mark under which it is a number
    digits: str = ""
    unit: str = ""  # with the currency; "%" is already applied
    scaled: bool = False  # by a suffix such as k


def is_missing(text: str) -> bool:
    """Whether a cell says that there is no value, as n/a and Excel's errors do."""
    return bool(_MISSING.fullmatch(text.strip().casefold()))


@lru_cache(maxsize=2**15, typed=True)
def amount_of(cell: str | float) -> Amount | None:
    """None if the cell is not one number."""
    if not isinstance(cell, str):
        return None if isinstance(cell, bool) else Amount({POINT: float(cell), COMMA: float(cell)})
    text = _GROUPING_GAP.sub("", unicodedata.normalize("NFKC", cell).strip().replace("−", "-").replace("–", "-"))
    text = re.sub(r"^\((.*)\)$", r"-\1", re.sub(r"[.,]--?(?!\d)", "", text.lstrip("'")))
    if len(text) > 80 or not (found := _AMOUNT.fullmatch(text)) or not (spelled := spellings(found["digits"])):
        return None
    parts = (part.strip().casefold() for part in (found["currency"], found["unit"]) if part)
    unit = " ".join(_SAME_UNITS.get(part, part) for part in parts)
    shift = int(found["exponent"] or 0) + _SCALES.get((found["scale"] or " ")[0].casefold(), 0)
    shift -= {"%": 2, "‰": 3, "ppm": 6}.get(unit, 0)
    sign = "-" if found["minus"] or found["inner_minus"] or found["last_minus"] else ""
    readings = {mark: float(f"{sign}{digits}e{shift}") for mark, digits in spelled.items()}
    return Amount(readings, found["digits"], "%" if unit in ("‰", "ppm") else unit, bool(found["scale"]))


def spellings(digits: str) -> dict[str, str]:
    """Digits with points and commas as Python would write them, for each decimal mark under which they make sense."""
    found = {}
    for mark, decimal, group in (POINT, ".", ","), (COMMA, ",", "."):
        whole, _, part = digits.partition(decimal)
        grouped = re.fullmatch(rf"[1-9]\d{{0,2}}([{group}]\d{{2,3}})*[{group}]\d{{3}}", whole)
        if (grouped or group not in whole) and (part.isdigit() or not part):
            found[mark] = f"{whole.replace(group, '') or 0}.{part or 0}"
    return found
