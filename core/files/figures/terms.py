"""Decide the calendar and the currency that a table's figures are converted to."""

from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ...study import Problem, parse_study
from ...study.problems import some
from ...study.units import names_a_time
from ..meanings import MEANINGS, SETTINGS
from ..questions import ImportLog
from ..reading import Fields
from ..tables.table import Table
from ..tables.units import Measure
from ..vocabulary import key_of
from .currencies import Codes, Currencies
from .stated_units import Stated, figure_fields, stated_units

TOLD = ("period", "currency", "exchange_rates")
_SET_CURRENCY = "On the command line, give --set currency=CODE."

CommonMeasures = dict[Hashable, Measure]  # by part: what its figures are counted in, in all blocks and sheets


@dataclass
class Terms:
    """The period, currency and rates of one table. `lacking` gathers the currencies that an amount needs a rate for."""

    period: str | None
    currency: str | None
    rates: Mapping[str, float]
    stated: dict[str, dict[int, Stated]]  # by field and row
    currencies: dict[str, Codes]  # by field and row; empty if the study names no currencies
    demand_has_a_time: bool = False  # a capacity that has none is then asked about, since a guess would pick the winner
    lacking: set[str] = field(default_factory=set)
    measures: CommonMeasures = field(default_factory=dict)

    @property
    def settings(self) -> dict[str, Any]:
        values = {"period": self.period, "currency": self.currency, "exchange_rates": dict(self.rates)}
        return {name: value for name, value in values.items() if value}

    def rate(self, code: str | None) -> float | None:
        return 1.0 if code is None or code == self.currency else self.rates.get(code)

    def rate_problems(self) -> list[Problem]:
        """Return one problem that names all the missing rates, if any amount waits for one."""
        if not self.lacking:
            return []
        quoted = {*self.lacking, *self.currencies.get("unit_price", {}).values()}
        codes = sorted(code for code in quoted if self.rate(code) is None)
        flags = " ".join(f"--rate {code}=VALUE" for code in codes)
        cause = f"there is none for {' or '.join(codes)}, and a rate is never assumed."
        remedy = f"Give what one unit of each is worth in {self.currency}."
        hint = (
            f"On the command line, add {flags} (for another currency than {self.currency}, also --set currency=CODE)."
        )
        return [Problem("Exchange rates", f"{cause} {remedy}", code="missing_rate", hint=hint)]


def terms_of(table: Table, fields: Fields, log: ImportLog, settings: Mapping[str, Any], has_incumbent: bool) -> Terms:
    """Return a table's terms. The `settings` named in TOLD come first, and the table decides the rest."""
    given = {name: value for name, value in settings.items() if name in TOLD}
    told = parse_study({"settings": given}).settings
    stated = {name: stated_units(table, fields, name) for name in figure_fields(fields)}
    currencies = Currencies(table, fields, stated, told.currency, log).of_field
    used = Counter(code for codes in currencies.values() for code in codes.values())
    period: str | None = told.period
    if "period" not in given and (reasons := _need_a_calendar(fields, stated, len(used), log, has_incumbent)):
        period = "week"
        text = f"it is weekly, and costs are a year's, because of {some(reasons, 2)}. Change it on the Settings page."
        log.routine("Calendar", text, hint="On the command line, give --set period=month.")
    if len(used) == 1 and not (period or told.currency or told.exchange_rates):
        return Terms(None, None, {}, stated, {})  # one sign on every amount changes nothing
    currency = told.currency or _own_currency(used, stated, told.exchange_rates)
    if currency and not told.currency and len(used) > 1:
        log.routine("Currency", f"the table has {', '.join(used)}. Costs are in {currency}.", hint=_SET_CURRENCY)
    if used and not currency:
        text = "every currency has a rate, so that of the answer has no name. Name it in Settings."
        log.note("Currency", text, hint=_SET_CURRENCY)
    prices = currencies.get("unit_price", {})
    if len(used) > 1 and (bare := [number for number in stated.get("unit_price", ()) if number not in prices]):
        own = currency or "the study's currency"
        log.note(table.place(bare, fields["unit_price"]), f"no currency is given, so it counts as {own}. Check that.")
    timed = names_a_time("demand", settings.get("demand"))
    return Terms(period, currency, told.exchange_rates, stated, currencies, timed)


def _need_a_calendar(
    fields: Fields, stated: dict[str, dict[int, Stated]], currencies: int, log: ImportLog, has_incumbent: bool
) -> list[str]:
    """Return the headers that call for a calendar. A table that keeps to the paper's fields has none."""

    def needs_one(name: str) -> bool:
        column, spec = fields[name], MEANINGS[name]
        if spec.timing and {said.unit.time for said in set(stated.get(name, {}).values())} - {"", "period"}:
            return True
        if f"time:{name}" in log.choices:
            return True
        if name == "status":
            return has_incumbent
        if name == "tariff":  # under a buyer's word, such as "Duty", and not the paper's
            return bool(column.language) and key_of(column.label.partition("(")[0]) not in (name, key_of(spec.label))
        return spec.since > 1 and name not in ("building_code", *SETTINGS)

    names = sorted(filter(needs_one, fields), key=lambda name: not MEANINGS[name].timing)
    if not names and currencies > 1:
        return ["several currencies"]
    return [fields[name].label for name in names]


def _own_currency(used: Counter[str], stated: dict[str, dict[int, Stated]], rates: Mapping[str, float]) -> str | None:
    """Return, of the currencies without a rate, one that a header names, as in "Freight (USD)", or the most used."""
    headers = {said.header.currency for units in stated.values() for said in set(units.values())}
    unrated = [code for code in used if rates.get(code, 1) == 1]
    at_par = next((code for code, rate in rates.items() if rate == 1), None)
    return max(unrated, key=lambda code: (code not in rates, code in headers, used[code]), default=at_par)
