"""The columns that only a table with many parts has. Their words are in assets/part_headers.toml."""

import re
from collections import defaultdict
from functools import cache, lru_cache
from itertools import islice

from ...places.spelling import words
from ..questions import ImportLog
from ..suppliers.headers import HINT
from ..suppliers.mapping import chosen_columns
from ..tables.numbers import is_missing, written
from ..tables.table import Column, Table, text_of
from ..vocabulary import entries, key_of, word_table
from .dates import readings

MEANINGS = {
    "part": "Part",
    "description": "Part description",
    "order": "Order number",
    "quantity": "Quantity ordered",
    "received_quantity": "Quantity received",
    "rejected": "Quantity rejected",
    "accepted_quantity": "Quantity accepted",
    "cancelled_quantity": "Quantity cancelled",
    "returned_quantity": "Quantity returned",
    "discount": "Discount in percent",
    "value": "Value of the line",
    "ordered": "Date ordered",
    "promised": "Date promised",
    "received": "Date received",
    "date": "Other date",
    "line_status": "Status of the line",
    "cancelled": "Cancelled",
    "returned": "Returned",
    "price_break": "Price applies from",
    "site_capacity": "Capacity of the site, for all parts",
}
DATES = ("ordered", "promised", "received", "date")
_NUMBERED = ("part", "order")
_COUNTS = {kind: f"{kind}_quantity" for kind in ("cancelled", "returned", "received", "accepted")}
_FIGURES = ("quantity", *_COUNTS.values(), "rejected", "discount", "value", "price_break", "site_capacity")
_HINTED = 10_000  # added to the rank of a word that only hints
_SAMPLE = 200
_FIRST_UNSPACED = "\u1100"  # Korean, Japanese and Chinese letters come after those of the other languages
_TIER = re.compile(r"[^\d<>≤≥]*\d")  # a rank, such as "2" or "Tier 2"
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
Columns = dict[str, Column]


def part_columns(table: Table, log: ImportLog) -> Columns:
    """By meaning. A choice, such as `part=Item`, comes first; otherwise the header and the cells must both fit."""
    found = chosen_columns(table, log, MEANINGS)
    fitting: dict[str, list[tuple[int, Column]]] = defaultdict(list)
    for column in table.columns:
        if column.label not in log.choices.values():
            for meaning, rank in (meanings_of(column.label) or _by_its_words(table, column)).items():
                if (meaning := _fitted(meaning, table, column)) and meaning not in log.choices:
                    fitting[meaning].append((rank + _HINTED * _is_position(meaning, table, column), column))
    for meaning, ranked in fitting.items():
        if free := [pair for pair in ranked if pair[1] not in found.values()]:
            found[meaning] = min(free, key=lambda pair: pair[0])[1]
    if "part" in fitting and "description" not in found and all(_only_hints(c.label) for _, c in fitting["part"]):
        found.pop("part", None)
    if {"part", "description"} <= found.keys() and "part" not in log.choices and _counts_lines(table, found):
        del found["part"]
    if (delivery := found.pop("delivery", None)) and not {"promised", "received"} <= found.keys():
        found["promised" if "received" in found else "received"] = delivery
    if found.keys() & set(DATES) and not {"quantity", "received_quantity"} & {*found, *log.choices}:
        volumes = (c for c in table.columns if key_of(c.label) in listed("volume"))
        if volume := next((c for c in volumes if c.label not in log.choices.values()), None):
            found["quantity"] = volume
    if "date" in found and "ordered" not in found and found.keys() & {"promised", "received"}:
        found |= {"ordered": found.pop("date")} if len(words(found["date"].label)) == 1 else {}
    if "part" not in found and "description" in found and "part" not in log.choices:
        found["part"] = found.pop("description")
    return found


@lru_cache(maxsize=4096)
def meanings_of(header: str) -> dict[str, int]:
    """What a header may stand for, each with a rank: the lower, the better it fits."""
    bare = re.sub(r"(?i)^order[ _]lines?\s*/", "", _BRACKETS.sub(" ", header[:200]))  # as Odoo nests them
    found: dict[str, int] = {}
    for key in (key_of(_without_links(_without_unit(bare))), key_of(bare)):
        found |= _known().get(key, {})
    plain = " ".join(word for word in words(bare) if key_of(word) not in listed("of_a_value"))
    if not found and "value" in (known := _known().get(key_of(plain), {})):
        found["value"] = known["value"] + _HINTED // 2
    key = key_of(_without_links(bare))
    numbers = sorted(listed("numbering"), key=len, reverse=True)
    stems = {key.removeprefix(before).removesuffix(after) for before in ("", *numbers) for after in ("", *numbers)}
    for stem in (stems - {key}) | ({key} if "#" in bare else set()):
        numbered = _known().get(stem, {})
        found |= {
            meaning: numbered[meaning] - _HINTED for meaning in _NUMBERED if numbered.get(meaning, _HINTED) < _HINTED
        }
    return found


def heads_parts(header: str) -> bool:
    return "description" in meanings_of(header) or ("part" in meanings_of(header) and not _only_hints(header))


def names_parts(column: Column) -> bool:
    """Whether its header speaks of parts for certain. "Material" or "Product" may only describe a supplier."""
    return key_of(column.label) not in listed("vague")


@cache
def listed(name: str) -> frozenset[str]:
    """The keys of a line of assets/part_words.toml."""
    return frozenset(key_of(phrase) for _, phrase in entries({name: word_table("part_words")[name]}))


@lru_cache(maxsize=4096)
def says(name: str, text: str) -> bool:
    """Whether a word of the text begins with one of those listed. In a script without spaces, it may stand anywhere."""
    starts, whole = tuple(listed(name)), key_of(text[:200])
    inside = any(start in whole for start in starts if start >= _FIRST_UNSPACED)
    return inside or any(key_of(word).startswith(starts) for word in (*words(text[:200]), text[:200]))


def sample(table: Table, column: Column) -> list[str]:
    step = max(1, len(table.rows) // _SAMPLE)
    texts = (text_of(row[column.index]) for row in islice(table.rows.values(), 0, None, step))
    return [text for text in texts if not is_missing(text)]


def _only_hints(header: str) -> bool:
    return meanings_of(header).get("part", 0) >= _HINTED


def _by_its_words(table: Table, column: Column) -> dict[str, int]:
    """For a header that is not listed, such as "Vendor confirmed delivery" or "Pieces rejected at inspection"."""
    label = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column.label)
    if says("discount", label) and not says("no_discount", label):
        return {"discount": _HINTED}
    if says("status", label) and not (column.recognised and column.recognised.whose == "supplier"):
        return {"line_status": _HINTED}
    if says("cancelled", label) and not says("rejected", label) and _are_marks(table, column):
        return {"cancelled": _HINTED}
    kinds = ("rejected", "accepted", "cancelled", "returned", "promised", "received", "ordered", "billed")
    kind = next((kind for kind in kinds if says(kind, label)), None)
    if not kind or (column.recognised and column.recognised.strength > HINT) or says("not_of_a_line", label):
        return {}
    cells = sample(table, column)
    if kind in DATES and 2 * sum(bool(readings(text)) and not text.isdigit() for text in cells) > len(cells):
        return {kind: _HINTED}
    counts = any(meanings_of(word).get("quantity") is not None for word in words(label))
    counts = counts or says("count", label)
    quantities = _COUNTS | {"rejected": "rejected", "ordered": "quantity", "billed": "quantity"}
    return {quantities[kind]: _HINTED + (kind == "billed")} if counts and kind in quantities else {}


def _are_marks(table: Table, column: Column) -> bool:
    """Yes and no, or a date on a few lines. One on most lines is the day by which an order may be cancelled."""
    texts = list(table.texts(column).values())
    dated = 2 * len(texts) < len(table.rows) and all(readings(text) and not text.isdigit() for text in texts[:_SAMPLE])
    return dated or all(key_of(text[:40]) in listed("yes") | listed("no") for text in set(texts))


def _fitted(meaning: str, table: Table, column: Column) -> str:
    """The meaning if the cells bear it out. "Received" may head dates or quantities."""
    cells = sample(table, column)
    if meaning in (*DATES, "delivery"):
        if not cells or sum(bool(readings(text)) for text in cells) > len(cells) / 5:
            spelt = sum(not text.isdigit() or len(text) > 5 for text in cells)
            if spelt or len(set(map(len, cells))) < 2:
                return meaning
        meaning = "received_quantity" if meaning == "received" else ""
    if meaning in ("cancelled", "returned") and any(map(_is_count, cells)):
        meaning = _COUNTS[meaning]
    if meaning == "price_break" and all(_TIER.fullmatch(text) for text in cells) and says("rank", column.label):
        return ""
    if meaning in _FIGURES:
        numbers = sum(
            written(text) is not None or (meaning == "price_break" and any(map(str.isdigit, text))) for text in cells
        )
        shares = meaning == "rejected" and ("%" in column.label or any("%" in text for text in cells))
        return meaning if numbers >= len(cells) / 2 and not shares else ""
    if meaning == "line_status":
        texts = set(table.texts(column).values())
        return meaning if len(texts) < 50 and any(says("cancelled", t) or says("returned", t) for t in texts) else ""
    return meaning


def _is_count(text: str) -> bool:
    return bool(re.fullmatch(r"-?[\d ]+([.,]\d+)?", text)) and text.lstrip("0.,") not in ("", "1") and len(text) < 8


def _is_position(meaning: str, table: Table, column: Column) -> int:
    """An "Item" of 10, 20, 30 or 1, 2, 3 counts the lines of an order, and loses to any other column of parts."""
    return 3 * (meaning == "part" and all(text.isdecimal() and int(text[:9]) < 1000 for text in sample(table, column)))


def _counts_lines(table: Table, found: Columns) -> bool:
    """Whether the supposed part only numbers lines or documents, as the descriptions beside it show."""
    bare = key_of(found["part"].label) in listed("row_number")
    if not (bare or _is_position("part", table, found["part"])):
        return False
    codes, described = table.texts(found["part"]), table.texts(found["description"])
    pairs = {(code, described[number]) for number, code in codes.items() if number in described}
    counts = [len({pair[side] for pair in pairs}) for side in range(1 + bare)]
    return len(pairs) > 1.2 * min(counts) or (bare and bool(_is_position("part", table, found["part"])))


def _without_links(text: str) -> str:
    return " ".join(word for word in words(text) if word not in listed("joining"))  # a key would make "due" "du"


def _without_unit(text: str) -> str:
    return re.sub(r"[\s,_]+(in\s+)?([A-Z]{3}|[$€£¥]|pcs|units|kg|t|Stk\.?)\s*$", "", text)


@cache
def _known() -> dict[str, dict[str, int]]:
    known: dict[str, dict[str, int]] = defaultdict(dict)
    for meaning, section in word_table("part_headers").items():
        for language, line in section.items():
            for rank, (_, phrase) in enumerate(entries({language: line})):
                for key in (key_of(phrase), key_of(_without_links(phrase))):
                    known[key].setdefault(meaning, rank + _HINTED * (language == "hint"))
    return dict(known)
