"""Checks on the result of a reading. They compare figures and need no vocabulary, so they hold for any file.

A failed check asks. It stops the import only where it shows a misreading. The check of price times quantity against a
line's value is in applying/prices.py, since its answer changes the prices.
"""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import combinations, pairwise
from math import fsum, isclose
from statistics import median
from typing import NamedTuple

from ..places.spelling import words
from ..study.problems import some
from ..study.units import figure
from .applying.cutting import shared_fields
from .applying.records import Records
from .applying.tie_out import TOTAL, TieOut
from .building.estimates import YEAR_DAYS, Line
from .figures.stated_units import figure_fields
from .questions import NUMBER, TEXT, ImportLog, count_of
from .reading import Fields
from .tables.cells import Cell, text_of
from .tables.dates import readings, spelled
from .tables.numbers import written
from .tables.table import Table
from .tables.units import unit_in

_ACCEPT = {"yes": "It is right as it is"}
_PRICES_APART = 5  # times, between the lowest and the highest price of one part
_ONE_PART_AT_MOST = 10  # the same, where no column names the parts
_ROUNDED = re.compile(r"\d([.,]\d+)?E\+\d+", re.IGNORECASE)
_LINES_AROUND = 20


def compare_with_total(table: Table, tie_out: TieOut, log: ImportLog) -> None:
    """Check that the values of the rows add up to a total that the file states, or to all its subtotals."""
    totals = {n: tie_out.values[n] for n, why in tie_out.reasons.items() if why == TOTAL and tie_out.values.get(n)}
    if not totals or (whole := tie_out.value) is None:
        return
    stated = [*totals.values(), fsum(totals.values())]
    if not any(isclose(each, found or 0, rel_tol=0.005) for each in stated for found in (whole, tie_out.counted_value)):
        number = max(totals, key=lambda number: abs(totals[number]))
        text = (
            f"the file's total is {totals[number]:,.2f}, but its rows add up to {whole:,.2f}. Check for missing rows."
        )
        log.ask("accept:total", table.place([number]), text, _ACCEPT, "yes")


def split_shared_numbers(tables: list[Table], are_bids: bool, log: ImportLog) -> list[Table]:
    """Check that one part has one description. Return the tables with a name of its own for each that it stands for."""
    keys = [shared_fields(table.columns) for table in tables]
    uses: dict[str, list[_Use]] = defaultdict(list)  # by part number
    for position, (table, fields) in enumerate(zip(tables, keys, strict=True)):
        descriptions, names = table.texts(fields.get("description")), table.texts(fields.get("name"))
        for number, code in table.texts(fields.get("part")).items():
            if number in descriptions:
                uses[code].append(_Use(position, number, names.get(number, ""), " ".join(descriptions[number].split())))
        if rounded := sorted(filter(_ROUNDED.fullmatch, set(table.texts(fields.get("part")).values()))):
            text = f"a spreadsheet has rounded numbers such as “{rounded[0]}”. Export them as text to tell all apart."
            log.note(table.place(column=fields["part"]), text)

    def prices_of(own: list[_Use]) -> list[float]:
        columns = ((use, keys[use.table].get("unit_price")) for use in own)
        amounts = (written(tables[use.table].rows[use.row][column.index]) for use, column in columns if column)
        return [price for amount in amounts if amount and (price := min(amount.readings.values())) > 0]

    clashes = {}  # by part number: whether more than the wording shows that it stands for several
    for code, own in uses.items():
        if len(described := {use.description.casefold() for use in own}) < 2:
            continue
        wordings = [set(words(text)) for text in sorted(described)[:20]]
        are_unlike = any(one.isdisjoint(other) for one, other in combinations(wordings, 2))
        bidders = {(use.supplier, use.description.casefold()) for use in own}
        comes_again = len({use.table for use in own}) > 1 or (are_bids and len(bidders) > len(dict(bidders)))
        prices = prices_of(own) if are_unlike else []
        is_proved = (
            bool(_ROUNDED.fullmatch(code))
            or (comes_again and (are_unlike or (code.isdecimal() and len(code.lstrip("0")) < 4)))
            or (bool(prices) and max(prices) > _PRICES_APART * min(prices))
        )
        if is_proved or are_unlike:
            clashes[code] = is_proved
    if not clashes:
        return tables
    example, default = min(clashes), "several" if 2 * sum(clashes.values()) > len(clashes) else "one"
    examples = some(list(dict.fromkeys(use.description[:40] for use in uses[example])), 3)
    text = f"“{example[:60]}” stands for {examples}, and {count_of(len(clashes), 'number')} in all for unlike things."
    options = {"one": "One part for each number", "several": "One part for each number and description"}
    if log.ask("same_number", "Parts", f"{text} Each was read as {default}.", options, default) == "one":
        return tables
    cells: list[dict[int, Cell]] = [{} for _ in tables]
    for code in clashes:
        for use in uses[code]:
            cells[use.table][use.row] = f"{code[:100]} ({use.description[:190]})"
    changes = zip(tables, keys, cells, strict=True)
    return [table.with_cells(fields["part"], own) if own else table for table, fields, own in changes]


class _Use(NamedTuple):
    """One row that gives a part number a description."""

    table: int
    row: int
    supplier: str
    description: str


def compare_prices(blocks: Sequence[Records], log: ImportLog) -> None:
    """Check that each part's prices lie within a few times of each other."""
    apart = {
        part: (low, high)
        for part, by_currency in _price_ranges(blocks).items()
        for low, high in by_currency.values()
        if high > _PRICES_APART * low
    }
    part = max(apart, key=lambda part: apart[part][1] / apart[part][0], default="")
    low, high = apart.get(part, (1, 1))
    span = f"from {figure(low)} to {figure(high)}"
    if any("part" in records.fields for records in blocks):
        if apart:
            text = f"they lie far apart for {count_of(len(apart), 'part')}. Those of “{part[:80]}” run {span}."
            remedy = "Check the units, packs, currencies and the column of parts."
            log.ask("accept:prices", "Prices", f"{text} {remedy}", _ACCEPT, "yes")
    elif high > _ONE_PART_AT_MOST * low and not log.blocked:
        text = f"no column of parts was found, and prices run {span}. Say which column names the parts."
        options = {"yes": "All rows are of one part; or else use --choose part=HEADER"}
        log.ask("accept:one_part", blocks[0].table.place(), text, options)
    elif "accept:one_part" not in log.choices:
        text = "all rows were taken to be of one part. If they are of several, name that column."
        log.routine(blocks[0].table.place(), text, hint="On the command line, use --choose part=HEADER.")


def _price_ranges(blocks: Sequence[Records]) -> dict[str, dict[str | None, tuple[float, float]]]:
    """Return each part's lowest and highest price, by currency. Those with an exchange rate are converted to one."""
    ranges: dict[str, dict[str | None, tuple[float, float]]] = defaultdict(dict)
    for records in blocks:
        codes = records.values.get("currency", {})
        for number, price in records.values.get("unit_price", {}).items():
            if price > 0:
                rate = records.terms.rate(code := codes.get(number))
                code, price = (None, price * rate) if rate else (code, price)
                low, high = ranges[records.parts[number]].get(code, (price, price))
                ranges[records.parts[number]][code] = min(low, price), max(high, price)
    return ranges


def lines_up_to_the_years_end(histories: Sequence[tuple[Records, dict[int, Line]]], log: ImportLog) -> list[Line]:
    """Check that the year which sets the demand holds a fair part of the lines. Return the lines up to its end."""
    days = sorted(line.day for _, lines in histories for line in lines.values() if line.day)
    end = _end_of_the_year(days, histories, log) if days else 0
    if days[2:] and days[1] - days[0] > YEAR_DAYS > end - days[1] + 30:  # without it, the rest would be scaled up
        records, number = next((own, n) for own, lines in histories for n, x in lines.items() if x.day == days[0])
        text = f"only this date is before {spelled(days[1])}, and it makes the later lines count as a whole year's."
        options = {"keep": "The date is right", "skip": "Leave the line out"}
        if number not in records.reading.rows:
            replace(records.log, prefix=records.log.table).ask(
                f"row:{number}", records.table.place([number]), text, options, "keep"
            )
    for records, lines in histories:
        records.tie_out.leave_out([n for n, line in lines.items() if line.day > end], "dated after the year's end")
    return [line for _, lines in histories for line in lines.values() if line.day <= end]


def _end_of_the_year(days: list[int], histories: Sequence[tuple[Records, dict[int, Line]]], log: ImportLog) -> int:
    def lines_in_year(end: int) -> int:
        return bisect_right(days, end) - bisect_right(days, end - YEAR_DAYS)

    def is_slip(before: int, after: int) -> bool:
        if after - before > (366 if len(days) >= 50 else 730):
            return True
        return after - before > max(60, 8 * usual_gap) and lines_in_year(before) >= 1.15 * lines_in_year(last)

    last, distinct = days[-1], sorted(set(days))
    usual_gap = median([after - before for before, after in pairwise(distinct)] or [0])
    on_last_day = len(days) - bisect_right(days, last - 1)  # one order may have several lines
    few = max(1, len(days) // 50, on_last_day if 10 * on_last_day <= len(days) else 0)
    few_latest = days[-few - 1 :]
    end = next((before for before, after in pairwise(few_latest) if is_slip(before, after)), last)
    other = end if end < last else max(reversed(distinct), key=lines_in_year)
    records, late = next(
        (own, late)
        for own, lines in histories
        if (late := [n for n, x in lines.items() if x.day == last or x.day > end])
    )
    if end < last:
        text = f"the date is long after all others, which end on {spelled(end)}, so it was left out. Check it."
    elif 4 * lines_in_year(last) < lines_in_year(other) or "year_ends" in log.choices:
        text = (
            f"the year up to {spelled(last)} sets the demand, and has {count_of(lines_in_year(last), 'line')}, against "
            f"{lines_in_year(other):,} in the year up to {spelled(other)}."
        )
    else:
        return last
    options = {
        "latest": f"The year ends on {spelled(last)}",
        str(date.fromordinal(other)): f"It ends on {spelled(other)}",
    }
    default = str(date.fromordinal(end)) if end < last else "latest"
    answer = log.ask("year_ends", records.table.place(late), text, options | {TEXT: "Another date"}, default) or default
    if answer != "latest" and not (len(chosen := set(readings(answer).values())) == 1 and min(chosen) >= days[0]):
        log.refuse(
            "Choice “year_ends”", f"“{answer}” is no date from {spelled(days[0])} on. Write one like 2025-12-31."
        )
        return last
    return last if answer == "latest" else min(chosen)


def point_out_titles(table: Table, fields: Fields, log: ImportLog) -> None:
    """Point out a line such as "Prices in EUR per 100" above or below the table, which names no column."""
    if table.sheet.turned or not table.rows or not figure_fields(fields):
        return
    below = range(max(table.rows) + 1, len(table.sheet.rows) + 1)
    for number in [*range(1, table.header_row), *below[:_LINES_AROUND]][:_LINES_AROUND]:
        texts = [text for text in map(text_of, table.sheet.rows[number - 1]) if text]
        unit = unit_in(line := " ".join(texts)[:200])
        if is_figures(line) or len(texts) > 3 or not ((unit.per or 1) > 1 or len(unit.scale_word) > 2 or unit.currency):
            continue
        text = f"“{line[:100]}” is outside the table, and was not applied."
        if "unit_price" in fields and (per := unit.per or 1) > 1:
            options = {"1": "Prices are for one unit", f"{1 / per:g}": f"Prices are for {per:,g}"}
            log.ask("factor:unit_price", table.place([number]), text, options | {NUMBER: "Multiply them by this"}, "1")
        else:
            log.note(table.place([number]), f"{text} If it names a unit or currency, give that to its columns.")


def is_figures(line: str) -> bool:
    return sum(map(str.isalpha, line)) < len(line) / 2
