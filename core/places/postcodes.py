"""Read a postcode from its own cell or from an address."""

import re

_LETTERED = {
    "GB": re.compile(r"\b([A-Z]{1,2}\d[A-Z\d]?)(?: ?\d[A-Z]{2}\b|$)"),
    "CA": re.compile(r"\b([A-Z]\d[A-Z])(?: ?\d[A-Z]\d\b|$)"),
}
_GROUPED = {"CZ": r"\d{3} \d\d", "SK": r"\d{3} \d\d", "SE": r"\d{3} \d\d", "IN": r"\d{3} \d{3}"}
_HYPHENATED = ("BR", "JP", "PL", "PT", "US")
_LEAST_LENGTH = 3
_NUMBER_WORD = re.compile(r"(?i)\b(n|no|nr|box|km)\W*$")


def postcode_key(cell: str, country: str, length: int) -> str:
    """Return the part of a postcode that is looked up, with any leading zero that Excel dropped, or "" if it is none.

    `country` is an ISO code, and `length` the number of digits in its postcodes.
    """
    if country in _LETTERED:
        return postcode_in(cell.strip(), country, length)
    found = re.search(r"\d+(?:[- ]\d+)?", cell, re.ASCII)
    if not found:
        return ""
    groups = re.split("[- ]", found[0])
    digits = groups[0] if len(groups[0]) == length else "".join(groups)
    if country == "US" and len(digits) in (8, 9):  # ZIP+4
        digits = digits.zfill(9)[:5]
    return digits.zfill(length) if length >= _LEAST_LENGTH and length - 1 <= len(digits) <= length else ""


def postcode_in(address: str, country: str, length: int) -> str:
    """Return the key of the last thing in an address that looks like a postcode and not a house number, or ""."""
    if country in _LETTERED:
        found = _LETTERED[country].findall(address.upper())
        return found[-1].ljust(4, "_") if found else ""
    pattern = rf"(?<![\d#/.])(?:{_GROUPED.get(country, '(?!)')}|\d+(?:-\d+)?)(?![\d/])"
    for number in reversed(list(re.finditer(pattern, address, re.ASCII))):
        digits = re.sub(r"\D", "", number[0].partition("-")[0] if country == "US" else number[0])
        if "-" in number[0] and country not in _HYPHENATED:
            continue
        before = address[: number.start()]
        starts_address = not before.strip() and number.end() < len(address.rstrip())
        house_number = (starts_address and country in ("US", "AU", "NZ")) or _NUMBER_WORD.search(before)
        if len(digits) == length >= _LEAST_LENGTH and not house_number:
            return digits
    return ""
