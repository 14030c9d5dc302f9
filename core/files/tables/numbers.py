"""Parse a number as people write it, into every value that it could mean."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from math import isclose

from ..vocabulary import key_of, listed, phrases_in, tokens_of
from .cells import Cell, Formatted
from .units import unit_in

POINT, COMMA = "point", "comma"
_MISSING = re.compile(r"[-–—?.]*|[$€£¥]\s*[-–—]+|[-–—]+\s*[$€£¥]|#.+[!?]|#n/a|#nv")
_DIGITS = r"[.,]?[0-9][0-9.,]*"
PLAIN = re.compile(_DIGITS)
_WRITTEN = re.compile(
    rf"(?P<minus>-)?\+?\s*(?P<before>[^\d+<>≤≥=-]*?)\s*(?P<inner_minus>-)?(?P<digits>{_DIGITS})"
    r"(?:[eE](?P<exponent>[-+]?[0-9]{1,3}))?(?P<last_minus>-)?\s*(?P<after>(?:[^\d\s.,+-].*)?)",
    re.DOTALL,
)
_SAMPLE = 300
_MYRIADS = dict.fromkeys("千천", 10**3) | dict.fromkeys("万萬만", 10**4) | dict.fromkeys("亿億억", 10**8)
_IN_MYRIADS = re.compile(r"(?<![\d.,])(?:[0-9]+[万萬만亿億억])+[0-9]+[千천万萬만](?![\d万萬만])")  # 1万5千 is 15,000
_GROUPING_GAP = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")


@dataclass(frozen=True)
class Amount:
    readings: dict[str, float]  # its value for each decimal mark under which it is a number
    digits: str = ""
    unit: str = ""  # the words and signs around it


def is_missing(text: str) -> bool:
    """Return True if a cell says that there is no value, as n/a and Excel's errors do."""
    text = text.strip()
    if text[:1].isdigit():
        return False
    said = len(text) < 30 and (key_of(text) in listed("figure", "missing") or is_declined(text))
    return said or bool(_MISSING.fullmatch(text.casefold()))


def is_percentage(cell: Cell) -> bool:
    """Return True if a cell is written or shown with a % sign."""
    return "%" in (cell.unit if isinstance(cell, Formatted) else str(cell))


def is_declined(text: str) -> bool:
    return key_of(text[:40]) in listed("figure", "declined")


@lru_cache(maxsize=2**15, typed=True)
def written(cell: str | float) -> Amount | None:
    """Return the value of the digits, with their unit not applied, or None if the cell is not one number."""
    if not isinstance(cell, str):
        return None if isinstance(cell, bool) else Amount({POINT: float(cell), COMMA: float(cell)})
    if len(cell) > 120:
        return None
    if PLAIN.fullmatch(cell):
        readings = {mark: float(digits) for mark, digits in spellings(cell).items()}
        return Amount(readings, cell) if readings else None
    text = _GROUPING_GAP.sub("", unicodedata.normalize("NFKC", cell).strip().replace("−", "-").replace("–", "-"))
    text = re.sub(r"^\((.*)\)$", r"-\1", re.sub(r"(?<=\d)[.,]--?(?!\d)", "", text.lstrip("'")))
    text = re.sub(r"^([^\W\d]{2,})\.(?=\d)", r"\1 ", text)  # the point of "Rs.500" is no decimal mark
    text = _IN_MYRIADS.sub(lambda n: str(sum(int(d) * _MYRIADS[u] for d, u in re.findall(r"(\d+)(\D)", n[0]))), text)
    if not (found := _WRITTEN.fullmatch(text)) or not (spelled := spellings(found["digits"])):
        return None
    words = phrases_in(tokens_of(found["before"]), listed("figure", "about"))
    before = " ".join(word for about, word in words if not about or "$" in word)
    if before and (unit_in(before).unknown or not (unit_in(before).currency or unit_in(before).ratio)):
        return None
    after = found["after"]
    if re.search(r"\d", after) and (unit_in(after).count or re.search(r"\d", " ".join(unit_in(after).unknown))):
        return None  # a second number, other than in "per 100"
    sign = "-" if found["minus"] or found["inner_minus"] or found["last_minus"] else ""
    readings = {mark: float(f"{sign}{digits}e{found['exponent'] or 0}") for mark, digits in spelled.items()}
    return Amount(readings, found["digits"], f"{before} {after}".strip())


def amount_of(cell: str | float) -> Amount | None:
    """Parse a lone number. A scale word or % is applied, and leaves the unit "" or "%"; any other unit is kept."""
    if (amount := written(cell)) is None or not amount.unit:
        return amount
    unit = unit_in(amount.unit)
    rest = amount.unit.replace(unit.scale_word, "", 1).strip(" .")
    readings = {mark: times(value, unit.scale * (unit.ratio or 1)) for mark, value in amount.readings.items()}
    return Amount(readings, amount.digits, "%" if unit.ratio else rest)


def multiplies(rows: Mapping[int, Sequence[Cell]], price: int, quantity: int, value: int) -> bool:
    """Return True if, in nine of ten rows, the numbers at the first two indexes multiply to the one at the third."""
    fits = Counter[bool]()
    for row in islice(rows.values(), 0, None, max(1, len(rows) // _SAMPLE)):
        each, units, total = (written(row[index]) for index in (price, quantity, value))
        if each and units and total and any(total.readings.values()):
            products = [abs(p * q) for p in each.readings.values() for q in units.readings.values()]
            fits[
                any(isclose(product, abs(v), rel_tol=0.02) for product in products for v in total.readings.values())
            ] += 1
    return fits[True] > 9 * fits[False]


def times(value: float, factor: float) -> float:
    """Return the product without the noise of binary fractions, so that 7 × 0.01 is 0.07."""
    return value if factor == 1 else float(f"{value * factor:.15g}")


def spellings(digits: str) -> dict[str, str]:
    """Return the digits as Python would write them, for each decimal mark under which they make sense."""
    found = {}
    for mark, decimal, group in (POINT, ".", ","), (COMMA, ",", "."):
        whole, _, part = digits.partition(decimal)
        grouped = group in whole and re.fullmatch(rf"[1-9]\d{{0,2}}([{group}]\d{{2,3}})*[{group}]\d{{3}}", whole)
        if (grouped or group not in whole) and (part.isdigit() or not part):
            found[mark] = f"{whole.replace(group, '') or 0}.{part or 0}"
    return found
