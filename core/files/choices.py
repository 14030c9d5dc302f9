"""The keys by which questions about a file are answered."""

from collections.abc import Mapping

from ..study import InputError, Problem
from ..study.problems import suggestion
from .parts import shapes
from .suppliers import locating
from .suppliers.columns import FIELDS

CHOICES = {
    "sheet": "The sheet to read.",
    "header_row": "The number of the header's row.",
    "layout": "rows or columns: which of them are the suppliers.",
    "encoding": "The code page of a text file that is not Unicode, such as cp1250.",
    "hidden_rows": "skip or keep.",
    "hidden_columns": "fill, skip or keep. With fill, one counts if no visible column holds its field.",
    "FIELD": "The column for a field, by its header, or none.",
    "decimal:FIELD": "point or comma: the decimal mark in that field's column.",
    "scale:FIELD": "percent, fraction or ppm: what a number without a % sign means there.",
    "time:FIELD": "day, week, month and so on: the unit of a lead time, or the time that a capacity is for.",
    "factor:FIELD": "A number that the column's figures are multiplied by.",
    "word:TEXT": "A number that figures with this word or unit are multiplied by, or skip.",
    "sign:TEXT": "The currency that a sign such as $ stands for, or country.",
    "status:TEXT": "candidate, excluded or incumbent: what this status means.",
    "blocked": "exclude or keep: for blocked and inactive vendors.",
    "zero_prices": "missing, exclude or keep: for a price of 0 among real ones.",
    "places_of": "supplier or buyer: whose place the columns after a ship-to column give.",
    **locating.CHOICES,
    **shapes.CHOICES,
    "bad_cells": "refuse or assume: for cells that cannot be used.",
    "duplicates": "keep or drop: for rows that are exactly the same.",
    "strays": "skip or keep: for rows that look like totals or notes.",
}


def check_choices(choices: Mapping[str, str]) -> None:
    known = [key.replace("FIELD", field) for key in CHOICES for field in (FIELDS if "FIELD" in key else [""])]
    unknown = [key for key in choices if key not in known and f"{key.partition(':')[0]}:TEXT" not in known]
    if unknown := [key for key in unknown if not key.startswith("decimal:")]:
        raise InputError(Problem(f"Choice “{key}”", f"it is not known. {suggestion(key, known)}") for key in unknown)
