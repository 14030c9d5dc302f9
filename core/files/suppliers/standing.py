"""How each supplier stands: required, today's source, or blocked."""

import re
from collections import defaultdict
from datetime import date
from functools import lru_cache
from typing import Any

from ...study import Problem
from ...study.problems import some, suggestion
from ..questions import ImportLog
from ..tables.numbers import is_missing
from ..tables.table import Column, Table
from ..vocabulary import key_of, listed, meanings, phrases_in, tokens_of
from .columns import FIELDS

_STANDINGS = {"candidate": "A candidate", "excluded": "Excluded", "incumbent": "Today's supplier"}
_BUILDING_CODES = ("high", "moderate", "low")
_MOST_QUESTIONS = 6
BARRING = ("excluded", "active", "inactive_from")  # a table may have several columns of each


@lru_cache(maxsize=4096)
def status_of(text: str) -> str | None:
    """One of _STANDINGS, or None if no word is known. A word that excludes outranks the others."""
    known = meanings("status")
    found = {known[key] for key, _ in phrases_in(tokens_of(text[:80], known), known) if key}
    return next((status for status in ("excluded", "incumbent", "candidate") if status in found), None)


@lru_cache(maxsize=4096)
def answer_of(text: str) -> bool | None:
    if re.fullmatch(r"[01]([.,]0+)?", text):
        return text[0] == "1"
    return {"yes": True, "no": False}.get(meanings("answer").get(key_of(text[:40]), ""))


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
    marked = [n for n, name in names.items() if name[-1] == ")" and _is_incumbent(name.rpartition("(")[2])]
    if incumbents := [*marked, *(number for number, status in statuses.items() if status == "incumbent")]:
        values.setdefault("incumbent", {}).update(dict.fromkeys(incumbents, True))
    barred = {number: fields["status"].label for number, status in statuses.items() if status == "excluded"}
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


def _is_incumbent(text: str) -> bool:
    return key_of(text) in listed("status", "incumbent")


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
    """Only an ISO date is read to the day. Of any other the year decides, so that day and month need no guess."""
    if re.match(r"\d{4}-\d\d-\d\d", text):
        return text[:10] <= date.today().isoformat()
    year = re.search(r"\d{4}", text) or re.search(r"(?<=[-./])\d\d$", text)
    return None if year is None else int(year[0]) + 2000 * (len(year[0]) == 2) <= date.today().year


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
