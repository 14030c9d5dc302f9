"""Read each vendor's rebate tiers: from a row for each tier, pairs of columns, or text such as "2% above 500,000"."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest
from typing import NamedTuple

from ...study import Problem
from ...study.parts import PartSet, Rebate
from ...study.problems import some
from ..applying.records import Records
from ..figures.stated_units import stated_units
from ..names import SiteFinder
from ..reading import Column
from ..tables.cells import Cell, text_of
from ..tables.numbers import is_missing, is_percentage, times, written
from ..tables.units import unit_in
from .joining import site_finder
from .supplier_list import settle_faults

_RATE = re.compile(r"((?<![\d.,])-?\d+(?:[.,]\d+)?|(?<!\d)\.\d+) ?%")
_AMOUNT = re.compile(r"(?:[A-Z]{3} ?|[A-Z]{0,2}[$€£¥] ?)?\d(?:[.,' ]?\d)*(?: ?(?:[^\W\d]+|[$€£¥])){0,2}")
_GROUPING = re.compile(r"(?<=\d)[.,](?=\d{3}(?!\d| ?[kKmM]))")  # no threshold has three decimals
_TIER_NUMBER = re.compile(r"(?i)\b(tier|level|stufe) ?\d\b")
_HIGHEST_FRACTION = 0.25  # a bare rate from this on is taken to be in percent
_EXAMPLE = "Write it like “2% above 500,000; 3% above 1,000,000”."


class _Tier(NamedTuple):
    """A rebate with the cell that gives its rate."""

    spend: float
    rate: float
    records: Records
    row: int
    column: Column

    def problem(self, text: str) -> Problem:
        return self.records.table.place([self.row], self.column).problem(text, field="rebates")


def with_rebates(parts: PartSet, blocks: Sequence[Records]) -> PartSet:
    """Return the set with the rebates that these records give. Tiers that cannot be right stop the import."""
    blocks = [records for records in blocks if "rebate_rate" in records.fields]
    tiers: dict[str, list[_Tier]] = defaultdict(list)
    for records in blocks:
        faults: list[Problem] = []
        vendors = _vendors_by_row(parts, records)
        for tier in _tiers_in(records, faults):
            for vendor in vendors.get(tier.row, ()):
                tiers[vendor].append(tier)
        settle_faults(list(dict.fromkeys(faults)), records.log)
    rebates = {}
    for vendor, own in tiers.items():
        rising = sorted({tier[:2]: tier for tier in reversed(own)}.values(), key=lambda tier: tier[:2])
        if faults := [*_contradictions(vendor, rising)]:
            settle_faults(faults, own[0].records.log)
        elif any(tier.rate for tier in rising):
            rebates[vendor] = tuple(Rebate(tier.spend, tier.rate) for tier in rising)
    if rebates:
        steps = [f"{name} ({', '.join(map(_in_words, own))})" for name, own in rebates.items()]
        blocks[0].log.routine("Rebates", f"{some(steps, 4)}. Each is paid on all of a year's spend with the vendor.")
    return replace(parts, rebates=parts.rebates | rebates) if rebates else parts


def _in_words(tier: Rebate | _Tier) -> str:
    return f"{100 * tier.rate:g}% from {tier.spend:,.15g}"


def _contradictions(vendor: str, rising: Sequence[_Tier]) -> Iterator[Problem]:
    for lower, upper in pairwise(rising):
        both = f"“{vendor}” has {_in_words(lower)} in row {lower.row}, and {_in_words(upper)}"
        if lower.spend == upper.spend:
            yield upper.problem(f"{both}. A vendor has one rate for each threshold. Correct one of them.")
        elif upper.rate < lower.rate:
            yield upper.problem(f"{both}. The thresholds are out of order: a higher one must earn at least as much.")


def _vendors_by_row(parts: PartSet, records: Records) -> dict[int, set[str]]:
    """Return the vendors that each row names, by their own name or by one of their sites."""
    companies, sites = SiteFinder(parts.vendors, records.log), site_finder(parts, records.log)
    found: dict[int, set[str]] = {}
    for meaning in ("parent_company", "supplier_id", "name"):
        texts = records.texts(meaning)
        named = {
            text: {*companies.find(text)} or {parts.sites[site].vendor or site for site in sites.find(text)}
            for text in set(texts.values())
        }
        found = {number: named[text] for number, text in texts.items() if named[text]} | found
    if records.reading.kind == "rebates":
        records.tie_out.used.update(found)
        if unknown := [number for number in records.table.rows if number not in found]:
            records.tie_out.leave_out(unknown, "not among the vendors")
            text = "no site or parent company has this name, so its rebate was not used. Check the spelling."
            records.log.note(records.table.place(unknown), text)
    return found


def _tiers_in(records: Records, faults: list[Problem]) -> Iterator[_Tier]:
    """Yield every tier of a block. The first column of thresholds goes with the first of rates, and so on."""
    table, block = records.table, records.fields["name"].supplier if "name" in records.fields else ""
    thresholds, rates = (
        [column for column in table.columns if column.meaning == meaning and column.supplier in ("", block)]
        for meaning in ("rebate_from", "rebate_rate")
    )
    scale = _scale_of_bare_rates(records, rates)
    for column, beside in zip(rates, [*thresholds, *[None] * len(rates)], strict=False):
        steps: dict[int, list[tuple[float, Cell]]] = {}  # by row: each rate, and its threshold as written
        for number, row in table.rows.items():
            try:
                steps[number] = _steps(row[column.index], row[beside.index] if beside else None, column, scale)
            except ValueError as error:
                faults.append(table.place([number], column).problem(str(error), field="rebates"))
        for nth in zip_longest(*steps.values()):
            given = {number: step for number, step in zip(steps, nth, strict=True) if step}
            spends = _spends(records, beside or replace(column, unit=""), {n: s[1] for n, s in given.items()}, faults)
            yield from (_Tier(spend, given[number][0], records, number, column) for number, spend in spends.items())


def _scale_of_bare_rates(records: Records, columns: Sequence[Column]) -> float:
    """Return what a rate without a % sign or format is multiplied by."""
    cells = (row[column.index] for column in columns for row in records.table.rows.values())
    amounts = (written(cell) for cell in cells if not is_percentage(cell))
    if not (highest := max((min(a.readings.values()) for a in amounts if a and not a.unit), default=0)):
        return 1.0
    likely = "percent" if highest >= _HIGHEST_FRACTION else "fraction"
    options = {"percent": f"{highest:g}%", "fraction": f"{100 * highest:g}%"}
    text = f"{highest:g} has no % sign, and was read as {options[likely]}."
    place = records.table.place(column=columns[0])
    answer = records.log.ask("scale:rebate_rate", place, text, options, likely, routine=highest > 1)
    return 0.01 if answer == "percent" else 1.0


def _steps(cell: Cell, beside: Cell | None, column: Column, scale: float) -> list[tuple[float, Cell]]:
    """Return each rate in a cell with its threshold. `beside` is the row's cell in a column of thresholds, if any.

    Raises ValueError if the cell cannot be used.
    """
    text = _TIER_NUMBER.sub("", text_of(cell)[:1000])
    has_threshold = beside is not None and not is_missing(text_of(beside))
    if not re.search(r"\d", text):
        if has_threshold:
            raise ValueError("there is a threshold, but no rate. Add the rate, or clear the threshold.")
        return []
    thresholds: list[Cell]
    if (amount := written(cell)) and amount.unit in ("", "%"):
        rates = [times(min(amount.readings.values()), 0.01 if amount.unit else 1.0 if is_percentage(cell) else scale)]
        thresholds = [beside or 0.0] if has_threshold else [] if beside is not None else [column.unit or 0.0]
    else:
        rates = [times(float(rate.replace(",", ".")), 0.01) for rate in _RATE.findall(text)]
        thresholds = [*map(_without_other_words, _AMOUNT.findall(_RATE.sub(";", text)))]
    if rates == [0]:
        return []
    if len(rates) != len(thresholds):
        remedy = _EXAMPLE if beside is None else "Give the spend from which it is paid, or 0."
        raise ValueError(f"“{text[:80]}” does not have one threshold for each rate. {remedy}")
    for rate in rates:
        if not 0 <= rate < 1:
            raise ValueError(f"a rebate of {100 * rate:g}% is out of range. It must be from 0 to below 100%.")
    return list(zip(rates, thresholds, strict=True))


def _without_other_words(amount: str) -> str:
    """Return "1 million" for "1 million and"."""
    while (found := written(amount)) and unit_in(found.unit).unknown and " " in amount:
        amount = amount.rpartition(" ")[0]
    return amount


def _spends(records: Records, column: Column, cells: Mapping[int, Cell], faults: list[Problem]) -> dict[int, float]:
    """Return thresholds in the set's currency. `cells` are read as if they stood in this column."""
    whole = {n: _GROUPING.sub("", cell) if isinstance(cell, str) else cell for n, cell in cells.items()}
    table = records.table.without(records.table.rows.keys() - cells.keys()).with_cells(column, whole)
    fields = {"rebate_from": column} | {key: records.fields[key] for key in ("currency",) if key in records.fields}
    if counted := [number for number, said in stated_units(table, fields, "rebate_from").items() if said.unit.measure]:
        text = "a rebate starts from an amount of spend. Give that, or give a price break for a quantity."
        faults.append(table.place(counted, column).problem(text, field="rebates"))
    return records.read_apart(fields, faults, table.without(counted))["rebate_from"]
