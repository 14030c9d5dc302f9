"""Find the columns that only a table with many parts has. Their words are in assets/part_headers.toml."""

import re
from collections import defaultdict
from functools import cache, lru_cache

from ...places.spelling import words
from ..meanings import DATES, MEANINGS, PART_FIELDS
from ..questions import ImportLog
from ..tables.dates import readings
from ..tables.numbers import written
from ..vocabulary import entries, has_phrase, has_word_starting, key_of, part_words, word_table
from .draft import FoundTable, Header, Headers
from .headers import BRACKETS, HINT

_NUMBERED = ("part", "order")
_COUNTS = {kind: f"{kind}_quantity" for kind in ("cancelled", "returned", "received", "accepted")}
_FIGURES = [meaning for meaning, spec in PART_FIELDS.items() if spec.numeric]
_UNBOUGHT = ("cancelled", "returned")
_HINTED = 10_000  # added to the rank of a word that only hints
_SAMPLE = 200
_TIER = re.compile(r"[^\d<>≤≥]*\d")  # a rank, such as "2" or "Tier 2"


def part_columns(table: FoundTable, log: ImportLog) -> Headers:
    """Return the column for each meaning. The user's choices come first; otherwise header and cells must both fit."""
    labels = {column.label: column for column in table.columns}
    found = {
        meaning: labels[label] for meaning, label in log.choices.items() if meaning in PART_FIELDS and label in labels
    }
    chosen = {label for meaning, label in log.choices.items() if meaning in MEANINGS}
    fitting: dict[str, list[tuple[int, Header]]] = defaultdict(list)
    for column in table.columns:
        if column.label not in chosen:
            for meaning, rank in (part_meanings(column.words) or _by_its_words(table, column)).items():
                if (meaning := _fitted(meaning, table, column)) and meaning not in log.choices:
                    fitting[meaning].append(
                        (rank + (3 * _HINTED if _is_position(meaning, table, column) else 0), column)
                    )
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
        volumes = (c for c in table.columns if key_of(c.label) in part_words("volume"))
        if volume := next((c for c in volumes if c.label not in chosen), None):
            found["quantity"] = volume
    if "date" in found and "ordered" not in found and found.keys() & {"promised", "received"}:
        found |= {"ordered": found.pop("date")} if len(words(found["date"].label)) == 1 else {}
    if "part" not in found and "description" in found and "part" not in log.choices:
        found["part"] = found.pop("description")
    return found


@lru_cache(maxsize=4096)
def part_meanings(header: str) -> dict[str, int]:
    """Return what a header may stand for, each with a rank: the lower, the better it fits."""
    bare = re.sub(r"(?i)^order[ _]lines?\s*/", "", BRACKETS.sub(" ", header[:200]))  # as Odoo nests them
    found: dict[str, int] = {}
    for key in (key_of(_without_links(_without_unit(bare))), key_of(bare)):
        found |= _known().get(key, {})
    if re.search("[$€£¥]", bare):  # "Unit $" is no quantity
        found.pop("quantity", None)
    plain = " ".join(word for word in words(bare) if key_of(word) not in part_words("of_a_value"))
    if not found and "value" in (known := _known().get(key_of(plain), {})):
        found["value"] = known["value"] + _HINTED // 2
    key = key_of(_without_links(bare))
    numbers = sorted(part_words("numbering"), key=len, reverse=True)
    stems = {key.removeprefix(before).removesuffix(after) for before in ("", *numbers) for after in ("", *numbers)}
    for stem in (stems - {key}) | ({key} if "#" in bare else set()):
        numbered = _known().get(stem, {})
        found |= {
            meaning: numbered[meaning] - _HINTED for meaning in _NUMBERED if numbered.get(meaning, _HINTED) < _HINTED
        }
    return found


def heads_parts(header: str) -> bool:
    return "description" in part_meanings(header) or ("part" in part_meanings(header) and not _only_hints(header))


def names_parts(column: Header) -> bool:
    """Return True if its header speaks of parts for certain. "Material" or "Product" may only describe a supplier."""
    return key_of(column.label) not in part_words("vague")


def is_discount(header: str) -> bool:
    return has_word_starting("discount", header) and not has_word_starting("no_discount", header)


def _only_hints(header: str) -> bool:
    return part_meanings(header).get("part", 0) >= _HINTED


def _by_its_words(table: FoundTable, column: Header) -> dict[str, int]:
    """Return the meaning of a header that is not listed, such as "Vendor confirmed delivery", by its words."""
    label = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column.words)
    if is_discount(label):
        return {"discount": _HINTED}
    if has_word_starting("status", label) and column.whose != "supplier":
        return {"line_status": _HINTED}
    if has_word_starting("cancelled", label) and not has_word_starting("rejected", label) and _are_marks(table, column):
        return {"cancelled": _HINTED}
    kinds = ("rejected", "accepted", "cancelled", "returned", "promised", "received", "ordered", "billed")
    kind = next((kind for kind in kinds if has_word_starting(kind, label)), None)
    if not kind or column.strength > HINT or has_word_starting("not_of_a_line", label):
        return {}
    cells = table.sample(column)
    if kind in DATES and 2 * sum(bool(readings(text)) and not text.isdigit() for text in cells) > len(cells):
        return {kind: _HINTED}
    counts = any(part_meanings(word).get("quantity") is not None for word in words(label))
    counts = counts or has_word_starting("count", label)
    quantities = _COUNTS | {"rejected": "rejected", "ordered": "quantity", "billed": "quantity"}
    return {quantities[kind]: _HINTED + (1 if kind == "billed" else 0)} if counts and kind in quantities else {}


def _are_marks(table: FoundTable, column: Header) -> bool:
    """Return True for yes and no, or a date on a few lines. One on most lines is a deadline for cancelling."""
    texts = list(table.texts(column).values())
    dated = 2 * len(texts) < len(table.rows) and all(readings(text) and not text.isdigit() for text in texts[:_SAMPLE])
    return dated or all(key_of(text[:40]) in part_words("yes") | part_words("no") for text in set(texts))


def _fitted(meaning: str, table: FoundTable, column: Header) -> str:
    """Return the meaning if the cells bear it out. "Received" may head dates or quantities."""
    if meaning in ("tax_included", "tax_rate"):
        return ""  # they are found together, once there is a price
    cells = table.sample(column)
    if meaning in (*DATES, "delivery"):
        if not cells or sum(bool(readings(text)) for text in cells) > len(cells) / 5:
            spelt = sum(not text.isdigit() or len(text) > 5 for text in cells)
            if spelt or len(set(map(len, cells))) < 2:
                return meaning
        meaning = "received_quantity" if meaning == "received" else ""
    if meaning in ("cancelled", "returned") and any(map(_is_count, cells)):
        meaning = _COUNTS[meaning]
    if meaning == "price_break" and all(map(_TIER.fullmatch, cells)) and has_word_starting("rank", column.label):
        return ""
    if meaning in _FIGURES:
        numbers = sum(
            written(text) is not None or (meaning == "price_break" and any(map(str.isdigit, text))) for text in cells
        )
        shares = meaning == "rejected" and ("%" in column.label or any("%" in text for text in cells))
        return meaning if numbers >= len(cells) / 2 and not shares else ""
    if meaning == "line_status":
        texts = set(table.texts(column).values())
        says_unbought = (has_phrase(f"status_{kind}", text) for text in texts for kind in _UNBOUGHT)
        return meaning if len(texts) < 50 and any(says_unbought) else ""
    return meaning


def _is_count(text: str) -> bool:
    return bool(re.fullmatch(r"-?[\d ]+([.,]\d+)?", text)) and text.lstrip("0.,") not in ("", "1") and len(text) < 8


def _is_position(meaning: str, table: FoundTable, column: Header) -> bool:
    """Return True for an "Item" of 10, 20, 30 or 1, 2, 3, which counts lines and loses to any other column of parts."""
    return meaning == "part" and all(text.isdecimal() and int(text[:9]) < 1000 for text in table.sample(column))


def _counts_lines(table: FoundTable, found: Headers) -> bool:
    """Return True if the supposed part only numbers lines or documents, as the descriptions beside it show."""
    bare = key_of(found["part"].label) in part_words("row_number")
    if not (bare or _is_position("part", table, found["part"])):
        return False
    codes, described = table.texts(found["part"]), table.texts(found["description"])
    pairs = {(code, described[number]) for number, code in codes.items() if number in described}
    counts = [len({pair[side] for pair in pairs}) for side in range(2 if bare else 1)]
    return len(pairs) > 1.2 * min(counts) or (bare and _is_position("part", table, found["part"]))


def _without_links(text: str) -> str:
    return " ".join(word for word in words(text) if word not in part_words("joining"))  # a key would make "due" "du"


def _without_unit(text: str) -> str:
    return re.sub(r"([\s,_]+(in\s+)?([A-Z]{3}|[$€£¥]|pcs|units|kg|t|Stk\.?|шт|руб)|(?<=[a-z])[A-Z]{3})\s*$", "", text)


@cache
def _known() -> dict[str, dict[str, int]]:
    known: dict[str, dict[str, int]] = defaultdict(dict)
    for meaning, section in word_table("part_headers").items():
        for language, line in section.items():
            for rank, (_, phrase) in enumerate(entries({language: line})):
                for key in (key_of(phrase), key_of(_without_links(phrase))):
                    known[key].setdefault(meaning, rank + (_HINTED if language == "hint" else 0))
    return dict(known)
