"""The ways in which headers say which supplier a column belongs to."""

import re
from itertools import combinations, islice
from statistics import median_low

from ...places.spelling import words
from ..meanings import FIELDS, PLACE_FIELDS, SETTINGS, SITE_TERMS
from ..tables.cells import Cell, text_of
from ..tables.numbers import is_missing, is_percentage, multiplies, written
from ..tables.units import unit_in
from ..vocabulary import has_word_starting, key_of, part_words
from .headers import HINT, header_roles, recognise, sure_field, unit_of
from .part_columns import part_meanings

OF_TODAY = ("incumbent", "primary")
BREAK = re.compile(r"(?<![\w.,/])(\d[\d.,' ]*\d|\d)\s*([kK]\b)?(\s*[-–]\s*\d[\d.,' ]*[kK]?|\s*\+)?")
NAMES = ("name", "supplier_id")
_RIVALS_APART = 5  # times, between the usual price in a row and its highest
_MOST_TRIED = 30
_SEPARATORS = " -–—_:/|,.\n()[]@"
Owners = dict[int, tuple[str, str]]  # by column: whose it is, and what it holds


def under_names(upper: list[str], labels: list[str], part: int) -> Owners:
    """Read suppliers over fields, or fields over suppliers. An upper cell spans the empty ones to its right.

    A cell that spans the column of parts, at index `part`, is a title and names no supplier.
    """
    way, group, tops = {}, "", _at_their_starts(upper, labels)
    title = next(filter(None, reversed(tops[: part + 1])), "")
    for index, (top, label) in enumerate(zip(tops, labels, strict=True)):
        group = top or group
        if group not in ("", title) and label and not _is_shared(label):
            over_names = FIELDS[sure_field(group)].numeric if sure_field(group) else False
            label = f"Price @ {label}" if BREAK.fullmatch(label) and not sure_field(group) else label
            way[index] = (label, group) if over_names and not sure_field(label) else (group, label)
    return way


def _at_their_starts(upper: list[str], labels: list[str]) -> list[str]:
    """Move each name to the first column of its block, which ends where a header comes again."""
    runs: list[list[int]] = [[]]
    for index, label in enumerate(labels):
        if labels.count(label) > 1 and label:
            if label in [labels[earlier] for earlier in runs[-1]]:
                runs.append([])
            runs[-1].append(index)
    names = [[upper[index] for index in run if upper[index]] for run in runs]
    if any(len(found) != 1 for found in names):
        return upper
    moved = {index: name if index == run[0] else "" for run, (name,) in zip(runs, names, strict=True) for index in run}
    return [moved.get(index, text) for index, text in enumerate(upper)]


def within_headers(labels: list[str]) -> Owners:
    """Read headers such as "Alder price", "Lead time (Birch)" or "Supplier 2"."""
    way = {}
    for index, label in enumerate(labels):
        cuts = [found.start() for found in re.finditer(rf"[{re.escape(_SEPARATORS)}]+|(?<=[a-z])(?=\d+$)", label[:120])]
        pairs = [pair for cut in cuts for pair in ((label[:cut], label[cut:]), (label[cut:], label[:cut]))]
        fitting = [pair for whose, what in pairs if (pair := _owner_and_field(whose, what))]
        if fitting and not _is_shared(label):
            way[index] = min(fitting, key=lambda pair: (sure_field(pair[0]) == "unit_price", len(pair[0])))
    return way


def _owner_and_field(whose: str, what: str) -> tuple[str, str] | None:
    bracketed = re.findall(r"[(\[]([^()\[\]]*)[)\]]", whose)
    units = [text for text in bracketed if not unit_in(text).unknown]
    for unit in units:
        whose = whose.replace(unit, "")
    whose, what = whose.strip(_SEPARATORS), " ".join([what.strip(_SEPARATORS[:-5]), *(f"({unit})" for unit in units)])
    found = recognise(what)
    sure = found and (found.strength > HINT or (whose.isdigit() and found.field == "unit_price" and not found.unit))
    if not (whose and found and sure) or unit_in(found.unit).unknown or unit_in(found.unit).count:
        return None
    is_mark = len(whose) == 1 or (whose.isdigit() and len(whose) < 3)
    return (whose, what) if is_mark or unit_in(whose).unknown or key_of(whose) in part_words("current") else None


def repeated_headers(labels: list[str]) -> Owners:
    """Read the same headers again and again, each time from a column of suppliers."""
    way, count = {}, 0
    for index, label in enumerate(labels):
        if sure_field(label) == "name" and header_roles(label) != {"name"}:  # a plain "Name" may be an item's
            count += 1
        if count and label and not _is_shared(label):
            way[index] = str(count), label
    return way


def names_alone(labels: list[str], body: dict[int, list[Cell]]) -> Owners:
    """Read a name alone over prices: only beside a sure header of parts, if nothing else names or places a supplier."""
    labels = ["" if _is_summary(label) or has_word_starting("rebate", label) else label for label in labels]
    known = {found.field for label in labels if label[1:] and not part_meanings(label) and (found := recognise(label))}
    parts = any("part" in part_meanings(label) and key_of(label) not in part_words("vague") for label in labels)
    if known & {"unit_price", *PLACE_FIELDS} or not (parts or known & set(SETTINGS)) or any(map(str.isdigit, labels)):
        return {}
    way = {}
    for index, label in enumerate(labels):
        cells = [
            row[index] for row in islice(body.values(), 200) if index < len(row) and not is_missing(text_of(row[index]))
        ]
        other = part_meanings(label) or (label[1:] and sure_field(label) not in ("", *NAMES))
        is_a_field_name = label.islower() and ("_" in label or len(label) < 3)  # as a database has them
        has_figures = 2 * sum(written(cell) is not None for cell in cells) > len(cells)
        if label and has_figures and not (other or is_a_field_name):
            unit = unit_of(label) if not unit_in(unit_of(label)).unknown else ""
            name = re.sub(r"\s*[(\[][^()\[\]]*[)\]]", "", label) if unit else label
            way[index] = name, f"Unit price ({unit.upper()})" if unit else "Unit price"
    return way


def rivals_among(way: Owners, body: dict[int, list[Cell]]) -> Owners:
    """Return the columns whose figures could be rival prices: they lie close in most rows, and make no product."""

    def figures(index: int) -> dict[int, float]:
        amounts = ((n, written(row[index])) for n, row in rows.items() if not is_percentage(row[index]))
        return {n: max(a.readings.values()) for n, a in amounts if a and max(a.readings.values()) > 0}

    width = max(map(len, body.values()), default=0)
    rows = {number: row + [""] * (width - len(row)) for number, row in body.items()}
    prices = {index: figures(index) for index in way}
    prices = {i: own for i, own in prices.items() if own and [*own.values()] != [*range(1, max(len(own), 3) + 1)]}
    in_rows = [found for n in rows if len(found := [own[n] for own in prices.values() if n in own]) > 1]
    are_close = 2 * sum(max(found) <= _RIVALS_APART * median_low(found) for found in in_rows) >= len(in_rows)
    pairs, others = (
        islice(combinations(prices, 2), 3),
        [index for index in range(width) if index not in prices][-_MOST_TRIED:],
    )
    are_factors = any(multiplies(rows, one, other, index) for one, other in pairs for index in others if index > other)
    return {index: way[index] for index in prices} if are_close and not are_factors else {}


def _is_summary(label: str) -> bool:
    """Return True for a header such as "Best price" or "Target cost"."""
    keys = [key_of(word) for word in words(label)]
    rest = " ".join(word for word, key in zip(words(label), keys, strict=True) if key not in part_words("no_supplier"))
    is_marked = not part_words("no_supplier").isdisjoint(keys)
    return is_marked and recognise(rest) is not None and sure_field(label) not in SETTINGS


def _is_shared(label: str) -> bool:
    """Return True if a header is about the part, and so belongs to no supplier."""
    own = part_meanings(label).keys() - {"value", "price_break", *SITE_TERMS, "tax_rate", "tax_included"}
    if sure_field(label) == "lead_time":
        own.discard("promised")  # some languages have one word for both
    return bool(own) or sure_field(label) in (*SETTINGS, *OF_TODAY)
