"""Propose what each distinct status and kind of partner means. Whole phrases match, and the rest is asked."""

from collections import Counter, defaultdict
from functools import lru_cache

from ...study.problems import some
from ..figures.standing import answer_of, status_of
from ..meanings import SENSES
from ..questions import ImportLog
from ..reading import Column, TableReading
from ..tables.numbers import is_missing
from ..tables.table import Table
from ..vocabulary import has_phrase, key_of, part_words

_DOCUMENTS = ("orders", "receipts", "bills")
_MOST_QUESTIONS = 8  # for one column
_UNKNOWN = {"status": "candidate", "line_status": "bought", "partner_type": "supplier"}  # what changes nothing


def with_senses(reading: TableReading, table: Table, log: ImportLog) -> TableReading:
    """Return the reading with a sense for each text in its columns of statuses and partners that has none yet."""
    values = defaultdict(dict, {meaning: dict(senses) for meaning, senses in reading.values.items()})
    for column in reading.columns_for(*SENSES):
        rows = defaultdict(list)
        for number, text in table.texts(column).items():
            if text not in values[column.meaning] and text not in column.written and not is_missing(text):
                rows[text].append(number)
        if column.meaning == "name":
            values["name"] |= {name: _ask_if_supplier(name, log) for name in rows if _is_estimate(name)}
        else:
            values[column.meaning] |= _senses(table, column, rows, log)
    for name in dict.fromkeys(column.supplier for column in reading.columns):
        if name not in values["name"] and _is_estimate(name):
            values["name"][name] = _ask_if_supplier(name, log)
    return reading.model_copy(update={"values": {meaning: senses for meaning, senses in values.items() if senses}})


@lru_cache(maxsize=4096)
def line_status_of(text: str) -> tuple[str | None, bool]:
    """Return the sense of a line's status, or a kind of document, or None; and whether the whole text says so."""
    for sense in ("cancelled", "returned", "bought"):
        if key_of(text[:80]) in part_words(f"status_{sense}"):
            return sense, True
    if document := next((kind for kind in _DOCUMENTS if key_of(text[:80]) in part_words(kind)), None):
        return document, True
    within = next((sense for sense in ("cancelled", "returned", "bought") if has_phrase(f"status_{sense}", text)), None)
    return (None if within != "bought" and has_phrase("negation", text) else within), False


def partner_of(text: str) -> str | None:
    """Return "supplier" or "other" for a kind of partner, or None if it is not known. One that is both supplies."""
    if (answer := answer_of(text)) is not None:  # under a header such as "Is a vendor"
        return "supplier" if answer else "other"
    return "supplier" if has_phrase("a_supplier", text) else "other" if has_phrase("a_customer", text) else None


def _senses(table: Table, column: Column, rows: dict[str, list[int]], log: ImportLog) -> dict[str, str]:
    meaning, senses, doubts = column.meaning, {}, []
    for text in rows:
        if meaning == "line_status":
            sense, is_sure = line_status_of(text)
        else:
            sense, is_sure = status_of(text) if meaning == "status" else partner_of(text), True
        senses[text] = sense or _UNKNOWN[meaning]
        if sense is None or not (is_sure or sense == "bought"):
            doubts.append(text)
    doubts.sort(key=lambda text: (-len(rows[text]), text))
    for text in doubts[:_MOST_QUESTIONS]:
        outcome = "it changes nothing" if senses[text] == _UNKNOWN[meaning] else f"it was read as “{senses[text]}”"
        question = f"the status “{text[:80]}” is not understood for certain, so {outcome}."
        log.ask(f"{meaning}:{text}", table.place(rows[text], column), question, SENSES[meaning], senses[text])
    if rest := doubts[_MOST_QUESTIONS:]:
        log.note(table.place(column=column), f"nor are {some(rest)} understood for certain.")
    return senses | _senses_of_documents(
        table, column, {t: senses[t] for t in rows if senses[t] in _DOCUMENTS}, rows, log
    )


def _senses_of_documents(
    table: Table, column: Column, kinds: dict[str, str], rows: dict[str, list[int]], log: ImportLog
) -> dict[str, str]:
    """A list of transactions has each purchase as an order, again as a receipt, and again as a bill."""
    counts = Counter[str]()
    for text, kind in kinds.items():
        counts[kind] += len(rows[text])
    kept: str | None = "all"
    if len(found := [kind for kind in _DOCUMENTS if counts[kind]]) > 1:
        most = max(found, key=counts.__getitem__)
        question = f"it has {' and '.join(found)}, which would count a purchase again. Only the {most} were read."
        options = {kind: f"Only the {kind}" for kind in found} | {"all": "They are separate purchases"}
        kept = log.ask("documents", table.place(column=column), question, options, most)
    return {text: "bought" if kept in (kind, "all") else "repeat" for text, kind in kinds.items()}


def _is_estimate(name: str) -> bool:
    """Return True for a name such as "Engineer's estimate" or "City budget". "Budget Glass" is a firm."""
    return has_phrase("estimate", name) or key_of("".join(name.split()[-1:])) in part_words("own_figure")


def _ask_if_supplier(name: str, log: ImportLog) -> str:
    text = f"“{name[:80]}” seems to be your own figure and no supplier, so it was left out."
    return log.ask(f"name:{name}", "Suppliers", text, SENSES["name"], "other") or "other"
