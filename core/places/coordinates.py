"""Read latitudes and longitudes from cells."""

import re
import unicodedata
from dataclasses import dataclass

_NUMBER = r"[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+"
_ANGLE = re.compile(
    rf"(?P<before>[NSEW])?\s*(?P<sign>[-+])?\s*(?P<degrees>(?:{_NUMBER})(?:E[-+]?[0-9]{{1,2}})?)"
    rf"(?:[°: ]\s*(?:(?P<minutes>{_NUMBER})(?:[': ]\s*(?:(?P<seconds>{_NUMBER})\s*(?:\"|'')?)?)?)?)?"
    r"\s*(?P<after>[NSEW])?"
)
_SEPARATORS = (r"[;|/]", r",\s", r"(?<=[NSEW])[\s,]*|[\s,]*(?=[NSEW])", r"\s+", ",")  # the least ambiguous first
_MARKS = str.maketrans({"º": "°", "˚": "°", "′": "'", "’": "'", "‘": "'", "´": "'", "″": '"', "”": '"', "−": "-"})


@dataclass(frozen=True)
class Angle:
    degrees: float
    side: str = ""  # N, S, E or W, if the cell has one


def angle_of(cell: str | float) -> Angle | None:
    """Read decimal degrees, or degrees, minutes and seconds. Returns None if the cell is neither.

    No angle has thousands, so a comma is a decimal mark.
    """
    if not isinstance(cell, str):
        return None if isinstance(cell, bool) else Angle(float(cell))
    text = re.sub(r"^\((.*)\)$|^(.*\d)-$", r"-\1\2", _tidy(cell))  # (12.5) and 12.5- are negative
    if len(text) > 60 or not (found := _ANGLE.fullmatch(text)) or (found["before"] and found["after"]):
        return None
    parts = [found[part] for part in ("degrees", "minutes", "seconds") if found[part]]
    degrees, minutes, seconds = [*(float(part.replace(",", ".")) for part in parts), 0, 0][:3]
    side = found["before"] or found["after"] or ""
    if minutes >= 60 or seconds > 60 or not all(map(str.isdigit, parts[:-1])):
        return None
    if found["sign"] == "-" and side in ("N", "E"):
        return None
    size = degrees + minutes / 60 + seconds / 3600
    return Angle(-size if found["sign"] == "-" or side in ("S", "W") else size, side)


def pair_of(cell: str, *, longitude_first: bool = False) -> tuple[float, float] | None:
    """Read (latitude, longitude) from one cell. Returns None unless there is exactly one way to split it in two."""
    text = _tidy(cell)
    longitude_first = longitude_first or text.startswith("POINT")
    text = text.removeprefix("POINT").strip("()[] ")
    if len(text) >= 100:
        return None
    for separator in _SEPARATORS:
        splits = {
            (first, second)
            for gap in re.finditer(separator, text)
            if (first := angle_of(text[: gap.start()])) and (second := angle_of(text[gap.end() :]))
            if bool(first.side) == bool(second.side)
        }
        if len(splits) == 1:
            first, second = splits.pop()
            if first.side and (first.side in "NS") == (second.side in "NS"):
                return None
            swapped = first.side in "EW" if first.side else longitude_first
            return (second.degrees, first.degrees) if swapped else (first.degrees, second.degrees)
    return None


def _tidy(text: str) -> str:
    text = unicodedata.normalize("NFKC", text.translate(_MARKS)).upper().strip().lstrip("'")
    text = re.sub(r"\s*DEG(REES?)?", "°", re.sub(r"(?<![A-Z])([NS]|[EW])(ORTH|OUTH|AST|EST)\b", r"\1", text))
    return re.sub(r"\s+(?=[°'\"])", "", text)
