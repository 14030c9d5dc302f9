"""Read how each supplier stands: required, today's source, or blocked."""

import re
from collections.abc import Mapping
from datetime import date
from functools import cache, lru_cache
from typing import Any

from ...places.spelling import words
from ...study import Problem
from ...study.problems import some, suggestion
from ..meanings import BARRING, MEANINGS
from ..questions import ImportLog
from ..reading import Column, Fields
from ..tables.dates import readings
from ..tables.numbers import is_missing
from ..tables.table import Table
from ..vocabulary import entries, key_of, listed, meanings, phrases_in, tokens_of, word_table

_BUILDING_CODES = ("high", "moderate", "low")
_EARLIEST_YEAR = 1971
_CODE = re.compile(r"^\d ?[-=] ?(?=\w)")  # as in "1-Yes"


@lru_cache(maxsize=4096)
def status_of(text: str) -> str | None:
    """Return "excluded", "incumbent" or "candidate", in that precedence, or None if no word is known."""
    known = meanings("status")
    found = {known[key] for key, _ in phrases_in(tokens_of(text[:80], known), known) if key}
    return next((status for status in ("excluded", "incumbent", "candidate") if status in found), None)


@lru_cache(maxsize=4096)
def answer_of(text: str) -> bool | None:
    """Return True for a yes, False for a no, and None for any other text."""
    if re.fullmatch(r"(0|-?1)([.,]0+)?", text):  # Access writes -1 for yes
        return text[0] != "0"
    return {"yes": True, "no": False}.get(meanings("answer").get(key_of(_CODE.sub("", text[:40])), ""))


def says_barred(text: str) -> bool:
    """Return True if a name or a remark holds words such as "do not use"."""
    return bool(_barring_words().search(" ".join(words(text[:300]))))


@cache
def _barring_words() -> re.Pattern[str]:
    phrases = (" ".join(words(phrase)) for _, phrase in entries(word_table("words")["block"]["remark"]))
    return re.compile("|".join(rf"\b{phrase}\b" if phrase.isascii() else phrase for phrase in phrases))


def standing(
    table: Table, fields: Fields, senses: Mapping[str, str], log: ImportLog, faults: list[Problem]
) -> dict[str, dict[int, Any]]:
    """Return primary, incumbent, excluded and building_code by row. `senses` says what each status means."""
    names = table.texts(fields.get("name"))
    values: dict[str, dict[int, Any]]
    values = {f: _flags(table, f, fields[f], faults, names) for f in ("primary", "incumbent") if f in fields}
    statuses = {number: senses.get(text) for number, text in table.texts(fields.get("status")).items()}
    marked = [n for n, name in names.items() if _is_marked_incumbent(name)]
    if incumbents := [*marked, *(number for number, status in statuses.items() if status == "incumbent")]:
        values.setdefault("incumbent", {}).update(dict.fromkeys(incumbents, True))
    barred = {number: fields["status"].label for number, status in statuses.items() if status == "excluded"}
    barred |= {number: fields["name"].label for number, name in names.items() if says_barred(name)}
    for column in (column for column in table.columns if column.meaning in BARRING):
        flags = _flags(table, column.meaning, column, faults, names)
        if column.label.casefold() == "excluded":  # the study's own field, which needs no telling
            values["excluded"] = flags
        else:
            barred |= {number: column.label for number, flag in flags.items() if flag != (column.meaning == "active")}
    if barred:
        who = some([names.get(number, f"row {number}")[:40] for number in sorted(barred)], 4)
        text = f"blocked or inactive by {some(list(dict.fromkeys(barred.values())))}, and so excluded: {who}."
        options = {"exclude": "Exclude them", "keep": "Keep them as candidates"}
        if log.ask("blocked", table.place(sorted(barred)), text, options, "exclude") == "exclude":
            values.setdefault("excluded", {}).update(dict.fromkeys(barred, True))
    for number, text in table.texts(fields.get("building_code")).items():
        if text.casefold() in _BUILDING_CODES:
            values.setdefault("building_code", {})[number] = text.casefold()
        elif not is_missing(text):
            message = (
                f"“{text[:60]}” is no {MEANINGS['building_code'].label.lower()}. {suggestion(text, _BUILDING_CODES)}"
            )
            faults.append(table.place([number], fields["building_code"]).problem(message))
    return values


def _is_marked_incumbent(name: str) -> bool:
    """Return True for a name such as "Acme (incumbent)" or "Acme - current"."""
    first, *marks = re.split(r"[(\[（【]| [-–] ", name)
    return bool(first and marks) and key_of(marks[-1]) in listed("status", "incumbent")


def _flags(table: Table, field: str, column: Column, faults: list[Problem], names: dict[int, str]) -> dict[int, bool]:
    flags, texts = {}, table.texts(column)
    named = {text.casefold() for text in texts.values()}
    if field == "incumbent" and named <= {name.casefold() for name in names.values()}:
        return {number: name.casefold() in named for number, name in names.items()}  # it names today's supplier
    for number, text in texts.items():
        flag = _has_passed(text) if field == "inactive_from" else answer_of(text)
        if flag is None and field != "primary" and (status := status_of(text)):
            flag = status != "excluded" if field == "active" else status == field
        if flag is None and field == "excluded" and key_of(text) in listed("block", "kind"):
            flag = True
        if flag is not None:
            flags[number] = flag
        elif not is_missing(text):
            is_date = field == "inactive_from"
            fault = "no date. Write one like 2025-12-31" if is_date else "neither yes nor no. Write one of those"
            faults.append(table.place([number], column).problem(f"“{text[:60]}” is {fault}."))
    return flags


def _has_passed(text: str) -> bool | None:
    """Return True if the date is past, or None if it is no date. One such as 00.00.0000 means "never"."""
    if days := readings(text):
        return min(days.values()) <= date.today().toordinal()
    year = re.search(r"\d{4}", text)
    return None if year is None else _EARLIEST_YEAR <= int(year[0]) < date.today().year
