"""Choose a legacy code page by how many headers, towns and countries it spells rightly."""

import re
from collections.abc import Sequence
from functools import cache

from ...places.countries import country_code
from ...places.typed import sense_of
from ..proposing.headers import HINT, recognise
from ..vocabulary import entries, word_table
from .cldr import everyday_letters

_LINES = 25
_CELLS = 40
_LEAD = 0.5  # what a name scores if it matches a town only without its accents, which proves nothing about them
_SIGN_IN_A_WORD = re.compile(r"[A-Za-z][¢-©«-±²³¶¸¹»-¿×÷†‡‰\u2500-\u259f]+[a-z]")


def most_sensible(content: bytes, encodings: Sequence[str]) -> str:
    """Return the first of `encodings`, unless another scores clearly better on the lines that are not ASCII."""
    lines = [line for line in re.split(rb"[\r\n]+", content[:500_000]) if not line.isascii() and len(line) < 2000]
    scores: dict[str, float] = {}
    for encoding in dict.fromkeys(encodings):
        try:
            rows = [re.split(r'[,;|\t]| {2,}|": ?|[{}]', line.decode(encoding)) for line in lines[:_LINES]]
        except UnicodeError:
            continue
        scores[encoding] = _score([[cell.strip(' "') for cell in row] for row in rows], encoding)
    if encodings[0] in scores:
        scores[encodings[0]] += _LEAD
    return max(scores, key=lambda encoding: scores[encoding], default=encodings[0])


def _score(rows: list[list[str]], encoding: str) -> float:
    """Score the decoded rows: points for known headers, places and a country that uses it, less garbled words."""
    cells = list(dict.fromkeys(cell for row in rows for cell in row if not cell.isascii() and len(cell) < 40))[:_CELLS]
    # Matching passes over signs, so a cell that is full of them would be taken for its few letters.
    words = [cell for cell in cells if not re.search(r"[^\w\s()./&'’%°€£¥$（）・-]", cell)]
    named = ([cell for cell in row if (known := recognise(cell)) and known.strength > HINT] for row in rows[:4])
    headers = [cell for row in named if len(row) > 1 for cell in row if cell in words]
    others = [cell for cell in words if cell not in headers]
    at_home = [row for row in rows if any(_home(cell) == encoding for cell in row)]
    garbled = [cell for cell in cells if _SIGN_IN_A_WORD.search(cell)]
    country_points = 0.9 if 2 * len(at_home) > len(rows) else 0.0
    return (
        2 * len(headers) + sense_of(others) * len(others) + country_points + _everyday(cells, encoding) - len(garbled)
    )


def _everyday(cells: list[str], encoding: str) -> float:
    """Return points for everyday letters. Any Korean text reads as everyday Chinese, but not the reverse."""
    letters = {letter for cell in cells if not re.search("[A-Za-z]", cell) for letter in cell if letter > "\u3400"}
    if len(letters) < 2:
        return 0.0
    if encoding == "cp949":
        return 2 * len(letters & everyday_letters("ko")) / len(letters) - 0.85
    codes = [letter.encode(encoding) for letter in letters] if encoding == "gb18030" else []
    everyday = sum(0xB0 <= code[0] <= 0xD7 and code[1] > 0xA0 for code in codes)  # the first level of GB 2312
    return 0.55 if everyday >= 0.75 * len(letters) else 0.0


def _home(cell: str) -> str | None:
    code = country_code(cell) if 1 < len(cell) < 40 else None
    return code and _code_pages().get(code, "cp1252")


@cache
def _code_pages() -> dict[str, str]:
    return {country: encoding for encoding, country in entries(word_table("code_pages"))}
