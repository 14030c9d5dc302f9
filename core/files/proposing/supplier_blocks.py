"""Find a bid sheet with parts down and a block of columns for each supplier."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from ...study.problems import some
from ..meanings import SETTINGS, SITE_TERMS
from ..questions import ImportLog
from ..reading import CURRENT
from ..tables.cells import Cell, Worksheet, text_of
from ..tables.numbers import written
from ..tables.units import unit_in
from ..vocabulary import has_phrase, has_word_starting, key_of, part_words
from .block_owners import (
    NAMES,
    OF_TODAY,
    Owners,
    names_alone,
    repeated_headers,
    rivals_among,
    under_names,
    within_headers,
)
from .choosing import chosen_rows, in_chosen_columns
from .draft import FoundTable
from .finding import table_under
from .headers import recognise, sure_field
from .part_columns import heads_parts, part_meanings

_SEARCHED_ROWS = 40


def supplier_blocks(sheet: Worksheet, log: ImportLog, *, bare_names: bool) -> FoundTable | None:
    """Return the table, if parts run down and suppliers across. With `bare_names`, a name alone may head prices."""
    header_row, first_row = chosen_rows(log)
    if "name" in log.choices or log.choices.get("blocks") == "none" or header_row == 0:
        return None
    sheet = in_chosen_columns(sheet, log)
    sheet = sheet.transposed() if log.choices.get("layout") == "parts" else sheet
    width = max(map(len, sheet.rows), default=0)
    searched = islice(sheet.rows, (header_row or 0) + _SEARCHED_ROWS)
    texts = {number: [*map(text_of, row), *[""] * (width - len(row))] for number, row in enumerate(searched, 1)}
    if (start := _part_header({n: row for n, row in texts.items() if n >= (header_row or 0)}, log)) is None:
        return None
    first, part = start
    is_named = heads_parts(texts[first][part]) or "part" in log.choices
    labels, last, end = texts[first], first, first  # `last` is the row of the labels, and `end` that of their units
    while _goes_on(below := texts.get(end + 1, []), part, labels[part]) and end < first + 2:
        end += 1
        if all(not sure_field(text) and not unit_in(text[:60]).unknown for text in below if text != labels[part]):
            pairs = zip(labels, below, strict=True)
            labels = [f"{label} ({unit.strip('()[]')})" if label and unit else label for label, unit in pairs]
        else:
            labels, last = [lower or upper for upper, lower in zip(labels, below, strict=True)], end
    body = dict(enumerate(sheet.rows[end : end + 200], end + 1))

    def ways() -> Iterator[tuple[int, Owners]]:
        """Yield each way in which the headers may name suppliers, with the first row of the header."""
        for number in range(last - 1, max(0, last - 5), -1):
            if not _fact(texts[number]):
                yield min(number, first), under_names(texts[number], labels, part)
        yield first, within_headers(labels)
        yield first, repeated_headers(labels)
        if bare_names:
            way = names_alone(beside, body)
            yield first, way if _is_told(log) else rivals_among(way, body)

    beside = [text if is_named or index != part else "Part" for index, text in enumerate(labels)]
    found = next(((top, owners) for top, way in ways() if (owners := _suppliers(way, beside))), None)
    if found is None:
        return None
    top, owners = found
    header = [
        (_label(text, owners.get(index)), recognise(owners.get(index, ("", text))[1]))
        for index, text in enumerate(labels)
    ]
    table = table_under(sheet, top, max(first_row or end + 1, top + 1), header)
    columns = [
        replace(c, supplier=owners[c.index][0], words=owners[c.index][1]) if c.index in owners else c
        for c in table.columns
    ]
    columns = [c if is_named or c.index != part else replace(c, words="Part", recognised=None) for c in columns]
    names = [name for name in dict.fromkeys(column.supplier for column in columns) if name not in ("", CURRENT)]
    text = f"it was read with a block of columns for each supplier: {some(names)}."
    options = {"suppliers": "They are suppliers", "none": "They are not"}
    log.ask("blocks", table.place(), text, options, "suppliers", rewrite=True)
    near_ends = [*islice(table.rows.values(), 8), *islice(reversed(table.rows.values()), 12)]
    shared = [column.index for column in columns if not column.supplier]
    near_ends = [row for row in near_ends if not any(written(row[index]) for index in shared if index > part)]
    facts = [*(_fact(texts[number]) for number in range(1, last)), *(_fact_in_body(row, part) for row in near_ends)]
    block_rows = {label: _meaning_of_row(label) for label in facts if label}
    return replace(table, columns=columns, block_rows=block_rows)


def _is_told(log: ImportLog) -> bool:
    """Return True if the user has said that the suppliers run across, once a sheet with parts across is turned."""
    return log.choices.get("blocks") == "suppliers" or log.choices.get("layout") == "parts"


def _part_header(texts: dict[int, list[str]], log: ImportLog) -> tuple[int, int] | None:
    """Return the row and column of the header over the parts."""
    for number, row in texts.items():
        for index, text in enumerate(row):
            named = text == log.choices["part"] if "part" in log.choices else heads_parts(text)
            if text and named and sum(map(bool, row)) > 1:
                return number, index
        fields = {sure_field(text) for text in row} - {""}
        if len(fields) > 2 and "name" in fields and not _is_told(log):  # the header of a list of suppliers
            return None
    for number, row in texts.items():  # a comparison may leave the corner over its parts empty
        priced = [index for index, (_, what) in within_headers(row).items() if sure_field(what) == "unit_price"]
        is_told = _is_told(log) and sum(map(bool, row)) > 1
        below = texts.get(number + 1, [])
        part = next((index for index, text in enumerate(below) if text), None)
        if (priced[1:] or is_told) and part is not None and part < min(priced, default=part + 1):
            is_another = written(below[part]) or recognise(row[part]) or recognise(below[part])
            return (number, part) if is_told or not is_another else None
    return None


def _goes_on(row: list[str], part: int, header: str) -> bool:
    """Return True if a row under the header belongs to it: it names no part and has no figure."""
    has_figure = any(written(text) and not unit_in(text[:60]).per for text in row if text)
    return sum(map(bool, row)) > 1 and row[part] in ("", header) and not has_figure


def _suppliers(way: Owners, labels: list[str]) -> Owners:
    """Return the columns of the blocks that have a price. It is empty unless several do, and no column names them."""
    way = {index: (whose, _without_suffix(what, whose)) for index, (whose, what) in way.items()}
    priced = {whose for whose, what in way.values() if (known := recognise(what)) and known.field == "unit_price"}
    shared = [text for index, text in enumerate(labels) if way.get(index, ("",))[0] not in priced]
    names_today = any((known := recognise(text)) and known.field in OF_TODAY for text in shared)
    names = {}
    for whose in priced:
        label, colon, name = whose.partition(":")
        if key_of(whose) not in part_words("current") | part_words("no_supplier"):
            names[whose] = " ".join((name if colon and sure_field(label) else whose).split())
        elif key_of(whose) in part_words("current") and names_today:
            names[whose] = CURRENT
    if len(names) < 2 or any(sure_field(text) in NAMES and not part_meanings(text) for text in shared):
        return {}
    return {index: (names[whose], what) for index, (whose, what) in way.items() if whose in names}


def _without_suffix(header: str, supplier: str) -> str:
    """Return "Price" for "Price_Alder" in the block of Alder Works, so that it is the same in every block."""
    stem, _, suffix = header.rpartition("_")
    return stem if stem and suffix.casefold() in supplier.casefold().split() else header


def _label(text: str, owner: tuple[str, str] | None) -> str:
    if owner is None:
        return text
    whose, what = owner
    says_both = whose.casefold() in text.casefold() and (what[:4] in text or text.startswith(whose))
    return text if says_both else f"{whose} {what}"


def _fact(row: list[str]) -> str:
    """Return the label of a row that gives one field for each supplier, such as "Country", or else nothing."""
    label, *cells = [text for text in row if text] or [""]
    names_a_field = len(label) > 2 and _meaning_of_row(label)[0] not in ("", "unit_price", *NAMES, *SETTINGS)
    return label if names_a_field and cells and not any(sure_field(text) for text in cells if len(text) > 3) else ""


def _meaning_of_row(label: str) -> tuple[str, str]:
    """Return the meaning and the unit that a row's label gives for sure. Both are empty if it gives none."""
    if has_word_starting("rebate", label) and len(label) < 30:
        return "rebate_from" if has_phrase("threshold", label) else "rebate_rate", ""
    known = recognise(label)
    if term := next((meaning for meaning in part_meanings(label) if meaning in SITE_TERMS), None):
        return term, known.unit if known else ""
    return (known.field, known.unit) if known and sure_field(label) else ("", "")


def _fact_in_body(row: list[Cell], part: int) -> str:
    texts = [text_of(cell) for cell in row]
    return _fact(texts) if _fact(texts[part:]) else ""
