"""How each supplier stands: required, today's source, or blocked."""

import re
from collections import defaultdict
from datetime import date
from functools import cache, lru_cache
from typing import Any

from ...places.spelling import words
from ...study import Problem
from ...study.problems import some, suggestion
from ..parts.dates import readings
from ..questions import ImportLog
from ..tables.numbers import is_missing
from ..tables.table import Column, Table
from ..vocabulary import entries, key_of, listed, meanings, phrases_in, tokens_of, word_table
from .columns import FIELDS

_STANDINGS = {"candidate": "A candidate", "excluded": "Excluded", "incumbent": "Today's supplier"}
_BUILDING_CODES = ("high", "moderate", "low")
_MOST_QUESTIONS = 6
_EARLIEST_YEAR = 1971
_CODE = re.compile(r"^\d ?[-=] ?(?=\w)")  # as in "1-Yes"
BARRING = ("excluded", "active", "inactive_from")  # a table may have several columns of each


@lru_cache(maxsize=4096)
def status_of(text: str) -> str | None:
    """One of _STANDINGS, or None if no word is known. A word that excludes outranks the others."""
    known = meanings("status")
    found = {known[key] for key, _ in phrases_in(tokens_of(text[:80], known), known) if key}
    return next((status for status in ("excluded", "incumbent", "candidate") if status in found), None)


@lru_cache(maxsize=4096)
def answer_of(text: str) -> bool | None:
    if re.fullmatch(r"(0|-?1)([.,]0+)?", text):  # Access writes -1 for yes
        return text[0] != "0"
    return {"yes": True, "no": False}.get(meanings("answer").get(key_of(_CODE.sub("", text[:40])), ""))


def says_barred(text: str) -> bool:
    """Whether a name or a remark holds words such as "do not use"."""
    return bool(_barring_words().search(" ".join(words(text[:300]))))


@cache
def _barring_words() -> re.Pattern[str]:
    phrases = (" ".join(words(phrase)) for _, phrase in entries(word_table("words")["block"]["remark"]))
    return re.compile("|".join(rf"\b{phrase}\b" if phrase.isascii() else phrase for phrase in phrases))


def names_an_incumbent(table: Table, column: Column) -> bool:
    return any(status_of(text) == "incumbent" for text in table.texts(column).values())


def barring_columns(table: Table, fields: dict[str, Column], log: ImportLog) -> list[tuple[str, Column]]:
    chosen = [(field, fields[field]) for field in BARRING if field in fields]
    return chosen + [
        (known.field, column)
        for column in table.columns
        if (known := column.recognised) and known.field in BARRING and known.field in fields
        if known.field not in log.choices and column not in fields.values()
    ]


def standing(
    table: Table, fields: dict[str, Column], log: ImportLog, faults: list[Problem]
) -> dict[str, dict[int, Any]]:
    """By row: primary, incumbent, excluded and building_code, where the table says."""
    names = table.texts(fields.get("name"))
    values: dict[str, dict[int, Any]]
    values = {f: _flags(table, f, fields[f], faults, names) for f in ("primary", "incumbent") if f in fields}
    statuses = _statuses(table, fields["status"], log) if "status" in fields else {}
    marked = [n for n, name in names.items() if _is_marked_incumbent(name)]
    if incumbents := [*marked, *(number for number, status in statuses.items() if status == "incumbent")]:
        values.setdefault("incumbent", {}).update(dict.fromkeys(incumbents, True))
    barred = {number: fields["status"].label for number, status in statuses.items() if status == "excluded"}
    barred |= {number: fields["name"].label for number, name in names.items() if says_barred(name)}
    for field, column in barring_columns(table, fields, log):
        flags = _flags(table, field, column, faults, names)
        if column.label.casefold() == "excluded":  # the study's own field, which needs no telling
            values["excluded"] = flags
        else:
            barred |= {number: column.label for number, flag in flags.items() if flag != (field == "active")}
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
                f"“{text[:60]}” is no {FIELDS['building_code'].label.lower()}. {suggestion(text, _BUILDING_CODES)}"
            )
            faults.append(Problem(table.place([number], fields["building_code"]), message))
    return values


def _is_marked_incumbent(name: str) -> bool:
    """As in "Acme (incumbent)" or "Acme - current"."""
    first, *marks = re.split(r"[(\[（【]| [-–] ", name)
    return bool(first and marks) and key_of(marks[-1]) in listed("status", "incumbent")


def _flags(table: Table, field: str, column: Column, faults: list[Problem], names: dict[int, str]) -> dict[int, bool]:
    flags, texts = {}, table.texts(column)
    if field == "incumbent" and (named := {text.casefold() for text in texts.values()}) <= {
        n.casefold() for n in names.values()
    }:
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
            fault = (
                "no date. Write one like 2025-12-31"
                if field == "inactive_from"
                else "neither yes nor no. Write one of those"
            )
            faults.append(Problem(table.place([number], column), f"“{text[:60]}” is {fault}."))
    return flags


def _has_passed(text: str) -> bool | None:
    """Systems say "never" with a date such as 00.00.0000 or 31-DEC-4712."""
    if days := readings(text):
        return min(days.values()) <= date.today().toordinal()
    year = re.search(r"\d{4}", text)
    return None if year is None else _EARLIEST_YEAR <= int(year[0]) < date.today().year


def _statuses(table: Table, column: Column, log: ImportLog) -> dict[int, str]:
    rows = defaultdict(list)
    for number, text in table.texts(column).items():
        rows[text[:80]].append(number)
    found: dict[int, str] = {}
    unknown: list[str] = []
    for text, numbers in rows.items():
        status, key = status_of(text), f"status:{text}"
        if key in log.choices or (status is None and not is_missing(text) and len(unknown) < _MOST_QUESTIONS):
            message = f"the status “{text}” is not understood, so it changes nothing."
            status = log.ask(key, table.place(numbers, column), message, _STANDINGS, status or "candidate")
        unknown += [text] * (status_of(text) is None and not is_missing(text))
        found |= dict.fromkeys(numbers, status or "candidate")
    if rest := unknown[_MOST_QUESTIONS:]:
        log.note(table.place(column=column), f"nor are {some(rest)} understood, and they change nothing.")
    return found
