"""Postcodes as people write them."""

import re

_LETTERED = {
    "GB": re.compile(r"\b([A-Z]{1,2}\d[A-Z\d]?)(?: ?\d[A-Z]{2}\b|$)"),
    "CA": re.compile(r"\b([A-Z]\d[A-Z])(?: ?\d[A-Z]\d\b|$)"),
}
_GROUPED = {"CZ": r"\d{3} \d\d", "SK": r"\d{3} \d\d", "SE": r"\d{3} \d\d", "IN": r"\d{3} \d{3}"}
_HYPHENATED = ("BR", "JP", "PL", "PT", "US")
_LEAST_LENGTH = 3


def postcode_key(cell: str, country: str, length: int) -> str:
    """The part of a postcode's cell that is looked up, with the zeros that Excel drops. `length` is in digits."""
    if country in _LETTERED:
        return postcode_in(cell.strip(), country, length)
    found = re.search(r"\d+(?:[- ]\d+)?", cell, re.ASCII)
    first = re.sub(r"\D.*", "", found[0]) if found else ""
    digits = first if not found or len(first) == length else re.sub(r"\D", "", found[0])
    if country == "US" and len(digits) in (8, 9):  # ZIP+4
        digits = digits.zfill(9)[:5]
    return digits.zfill(length) if length >= _LEAST_LENGTH and length - 1 <= len(digits) <= length else ""


def postcode_in(address: str, country: str, length: int) -> str:
    """The key of the last thing in an address that has the form of a postcode and is no house number."""
    if country in _LETTERED:
        found = _LETTERED[country].findall(address.upper())
        return found[-1].ljust(4, "_") if found else ""
    pattern = rf"(?<![\d#/.])(?:{_GROUPED.get(country, '(?!)')}|\d+(?:-\d+)?)(?![\d/])"
    for number in reversed(list(re.finditer(pattern, address, re.ASCII))):
        digits = re.sub(r"\D", "", number[0].partition("-")[0] if country == "US" else number[0])
        if "-" in number[0] and country not in _HYPHENATED:
            continue
        before = address[: number.start()]
        leads = not before.strip() and country in ("US", "AU", "NZ") and number.end() < len(address.rstrip())
        if (
            len(digits) == length >= _LEAST_LENGTH
            and not leads
            and not re.search(r"(?i)\b(n|no|nr|box|km)\W*$", before)
        ):
            return digits
    return ""
