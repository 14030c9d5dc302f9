"""Plans side by side. The page, the brief and the workbook all draw on the same rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import islice
from math import inf

from ...analysis.accounts import payback
from ...analysis.changes import extra_stock
from ...analysis.fronts import Fronts
from ...analysis.pins import Appraisal, Pin
from ...analysis.recommendation import same_plan
from ...analysis.shortage import simulated_shortage
from ...analysis.today import Award, stock_alone, todays_award
from ...model.portfolio import Portfolio
from ...model.version import MODEL_VERSION
from ...study import Study
from ...study.units import duration_text, unit_of
from ..markup import Table
from . import names
from .amounts import cost_unit, fill_rate_text, has_stock, heeds_threshold, payback_text, survival_text, with_unit
from .differences import differences
from .numbers import distance, estimated, money, percent, shown_change
from .plans import award_text, plan_name, title
from .wording import STATUS_LABELS

_DIFFERENCES_SHOWN = 40
_FRACTION = "fraction"
Figure = Callable[[Appraisal], float | None]


@dataclass(frozen=True)
class Row:
    """One figure of each plan, as a number in `unit` and as text. A number is None where there is none."""

    name: str
    unit: str
    numbers: list[float | None]
    texts: list[str]
    is_money: bool = False
    detail: bool = False  # the brief's first page can do without it


def plan_column(study: Study, fronts: Fronts, plan: Portfolio, label: str = "") -> Appraisal:
    """Appraise a plan of these fronts, under its title unless a `label` is given."""
    on_front = plan_name(fronts, plan) or same_plan(plan, fronts.recommended)
    basis = f"{'On a' if on_front else 'Off the'} front ({STATUS_LABELS[fronts.status].lower()})"
    return Appraisal.of(study, plan, label or title(fronts, plan), basis)


@lru_cache(maxsize=8)
def baselines(study: Study) -> tuple[Appraisal, ...]:
    """Appraise today's award, if there is one, and that award with the best extra stock, if more stock pays."""

    def column(award: Award, label: str, basis: str) -> Appraisal:
        return replace(Appraisal.of(award.study, award.portfolio, label, basis), study=study)

    if (award := todays_award(study)) is None:
        return ()
    today = replace(column(award, names.TODAY, "Today's shares, held in normal times"), is_today=True)
    if study.settings.max_extra_stock and (stocked := stock_alone(study)) and extra_stock(study, stocked.portfolio):
        return today, column(stocked, names.STOCK_ALONE, "Today's shares, with the best stock")
    return (today,)


def figure_rows(columns: Sequence[Appraisal]) -> list[Row]:
    """Return the figures of some plans. One that is off for every plan is left out."""
    rows = _Rows(columns)
    rows.add_costs()
    rows.add_protection()
    rows.add_outlay()
    rows.add_details()
    return rows.found


def side_by_side(columns: Sequence[Appraisal], *, brief: bool = False) -> Table:
    """Tabulate plans in columns, with the change in each amount of money from the first to the last.

    With `brief`, the award, the basis and the details are left out.
    """
    units = [cost_unit(column.study) for column in columns]
    same_unit = len(set(units)) == 1
    rows = [] if brief else [["Award", *(award_text(column.portfolio, 6) for column in columns), ""]]
    if not same_unit:
        rows.append(["Amounts in", *units, ""])
    rows += [[row.name, *row.texts, _change(row)] for row in figure_rows(columns) if not (brief and row.detail)]
    if not brief:
        rows.append(["Basis", *map(_basis, columns), ""])
    corner = units[0] if columns[0].study.currency else with_unit("Amounts", units[0])
    headers = [corner if same_unit else "", *(column.label for column in columns)]
    if same_unit and len(columns) == 2:
        headers.append("Change")
    elif same_unit and len(columns) > 2:
        headers.append("Against today" if columns[0].is_today else "Last minus first")
    cells = [row[: len(headers)] for row in rows]
    return Table(headers, cells, hints=names.hints(columns[0].study), strong=(names.EXPECTED_COST, names.BAD_YEAR))


def differences_table(pins: Sequence[Pin]) -> Table:
    """Tabulate the inputs in which the pins differ."""
    found = differences([pin.appraisal.study for pin in pins])
    rows = [[name, *cells] for name, cells in islice(found, _DIFFERENCES_SHOWN)]
    if rest := sum(1 for _ in found):
        rows.append([f"and {rest:,} more", *("" for _ in pins)])
    return Table(["Input", *(pin.appraisal.label for pin in pins)], rows)


class _Rows:
    """Collects the rows of a comparison, group by group."""

    def __init__(self, columns: Sequence[Appraisal]) -> None:
        self.columns, self.study = columns, columns[0].study
        self.found: list[Row] = []
        same_units = len({(cost_unit(column.study), column.study.currency) for column in columns}) == 1
        self.yearly = cost_unit(self.study) if same_units else ""
        self.currency = (self.study.currency or "") if same_units else ""

    def add_costs(self) -> None:
        """Add the parts of the expected cost, which add up to it, and then the bad-year cost."""
        add = partial(self._add, unit=self.yearly)
        add(names.normal_cash(self.study), lambda c: c.accounts.normal_cash, always=True)
        add(names.UNMET, lambda c: c.accounts.normal_shortage)
        add(names.DISRUPTIONS, lambda c: c.accounts.disruptions, always=True, sampled=True)
        add(names.SPREAD_OUT, lambda c: c.accounts.one_off_share)
        add(names.RESERVE, lambda c: c.accounts.reserve)
        add(names.PENALTY, lambda c: c.accounts.penalty, sampled=True)
        add(names.EXPECTED_COST, lambda c: c.portfolio.total_cost, always=True, sampled=True)
        add(names.BAD_YEAR, lambda c: c.portfolio.tail_cost, always=True, sampled=True)
        if any(column.accounts.reserve or column.accounts.penalty for column in self.columns):
            add(names.BARE_BAD_YEAR, lambda c: c.accounts.bare_tail_cost, sampled=True)

    def add_protection(self) -> None:
        """Add the chance of a shortage, the stock and the times to survive."""
        columns, add = self.columns, partial(self._add, unit=_FRACTION, write=percent)
        add(names.SHORTAGE_CHANCE, lambda c: c.risk.shortage_chance, always=True, sampled=True)
        # The model's chance moves in steps with its few classes of length, and its 0 may not be borne out.
        if any(column.study.settings.over_time or column.risk.shortage_chance == 0 for column in columns):
            add(names.SIMULATED_SHORTAGE, lambda c: simulated_shortage(c.study, c.portfolio))
        if any(has_stock(column.study) for column in columns):
            held = [
                ((c.study.settings.stock or 0) + c.portfolio.extra_stock) / c.study.settings.demand for c in columns
            ]
            self._add_time("Stock held", held, lambda study, periods: duration_text(study, round(periods, 2)))
        lengths_vary = any(column.study.settings.over_time for column in columns)
        survive = names.SURVIVE_USUAL_STOP if lengths_vary else names.SURVIVE_LARGEST
        self._add_time(survive, [column.survival for column in columns], survival_text)
        if any(column.survival != column.survival_for_good for column in columns):
            self._add_time(names.SURVIVE_FOR_GOOD, [column.survival_for_good for column in columns], survival_text)

    def add_outlay(self) -> None:
        """Add what is paid once, its payback against today's award, and the cash tied up in stock."""
        first = self.columns[0]
        self._add(names.PAID_ONCE, lambda c: c.accounts.paid_once, unit=self.currency, always=True)
        if first.is_today and len({column.study.fingerprint for column in self.columns}) == 1:
            paybacks = [payback(self.study, first.accounts, column.accounts) for column in self.columns]
            if any(each.outlay for each in paybacks):
                self._add_time(names.PAYBACK, [p.from_cash if p.outlay else None for p in paybacks], payback_text)
                full = [each.with_disruptions if each.outlay else None for each in paybacks]
                self._add_time(names.FULL_PAYBACK, full, payback_text)
        self._add(names.TIED_UP, lambda c: c.accounts.stock_value, unit=self.currency)

    def add_details(self) -> None:
        """Add the fill rate, the distance apart, and the figures of Δ if any study heeds it."""
        columns, add = self.columns, partial(self._add, detail=True)
        texts = [estimated(fill_rate_text(c.study, c.portfolio), c.risk.sampled) for c in columns]
        self.found.append(Row(names.FILL_RATE, _FRACTION, [c.portfolio.fill_rate for c in columns], texts, detail=True))
        planar = any(column.study.planar for column in columns)
        apart = partial(distance, planar=planar)
        add(names.DISTANCE, lambda c: c.portfolio.segregation, unit="" if planar else "km", write=apart)
        if any(heeds_threshold(column.study) for column in columns):
            add(names.ABOVE_THRESHOLD, lambda c: c.risk.excess_chance, unit=_FRACTION, write=percent, sampled=True)
            add(names.RESILIENCE_TAIL, lambda c: c.risk.cvar, unit=self.currency, sampled=True)

    def _add(
        self,
        name: str,
        read: Figure,
        *,
        unit: str,
        write: Callable[[float], str] = money,
        always: bool = False,
        sampled: bool = False,
        detail: bool = False,
    ) -> None:
        """Add a row if any plan has a value other than 0, or `always`. `sampled` marks a figure that a sample blurs."""
        numbers = [read(column) for column in self.columns]
        if always or any(numbers):
            texts = [
                "–" if number is None else estimated(write(number), sampled and column.risk.sampled)
                for number, column in zip(numbers, self.columns, strict=True)
            ]
            self.found.append(Row(name, unit, numbers, texts, is_money=write is money, detail=detail))

    def _add_time(self, name: str, periods: Sequence[float | None], write: Callable[[Study, float], str]) -> None:
        """Add a row of times, given in each study's periods."""
        clocks = [unit_of(column.study, "lead_time") for column in self.columns]
        numbers = [
            None if time in (None, inf) else unit.shown(time) for time, unit in zip(periods, clocks, strict=True)
        ]
        texts = ["–" if time is None else write(c.study, time) for time, c in zip(periods, self.columns, strict=True)]
        self.found.append(Row(name, clocks[0].name, numbers, texts))


def _basis(column: Appraisal) -> str:
    if column.model_version < MODEL_VERSION:
        return "From an earlier version, and not proved by this one. Solve again to check it."
    return f"{column.basis}; ≈ marks a sample's estimate" if column.risk.sampled else column.basis


def _change(row: Row) -> str:
    """Write the last plan's amount less the first's. It is "" if they read the same, or are not money."""
    first, last = row.numbers[0], row.numbers[-1]
    if not row.is_money or first is None or last is None or money(first) == money(last):
        return ""
    return money(shown_change(first, last), signed=True)
