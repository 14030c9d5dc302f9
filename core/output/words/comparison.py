"""Plans side by side. The page, the brief and the workbook all draw on the same rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from math import inf

from ...analysis.accounts import payback
from ...analysis.fronts import Fronts
from ...analysis.memory import remembered
from ...analysis.pins import TODAY_BASIS, Appraisal, Pin
from ...analysis.recommendation import same_plan
from ...analysis.today import Award, stock_alone, todays_award
from ...model.portfolio import Portfolio
from ...study import Study
from ...study.units import cover_text, unit_of
from ..markup import Table
from . import names
from .amounts import cost_unit, has_stock, heeds_threshold, payback_text, survival_text
from .differences import differences
from .numbers import distance, money, percent
from .plans import award_text, plan_name, title
from .wording import STATUS_LABELS

_DIFFERENCES_SHOWN = 40


@dataclass(frozen=True)
class Row:
    """One figure of each plan, as a number in `unit` and as text. A number is None where there is none."""

    name: str
    unit: str
    numbers: list[float | None]
    texts: list[str]
    detail: bool = False  # the brief's first page can do without it


def plan_column(study: Study, fronts: Fronts, plan: Portfolio, label: str = "") -> Appraisal:
    on_front = plan_name(fronts, plan) or same_plan(plan, fronts.recommended)
    basis = f"{'On a' if on_front else 'Off the'} front ({STATUS_LABELS[fronts.status].lower()})"
    return Appraisal.of(study, plan, label or title(fronts, plan), basis)


@remembered(16)
def baselines(study: Study) -> list[Appraisal]:
    """Today's award, if there is one, and that award with the best extra stock, if any is on offer."""

    def column(award: Award | None, label: str, basis: str) -> list[Appraisal]:
        return [replace(Appraisal.of(award.study, award.portfolio, label, basis), study=study)] if award else []

    stocked = stock_alone(study) if study.settings.max_extra_stock else None
    today = column(todays_award(study), names.TODAY, TODAY_BASIS)
    return today + column(stocked, names.STOCK_ALONE, "Today's shares, with the best stock")


def figure_rows(columns: Sequence[Appraisal]) -> list[Row]:
    """Those down to the expected cost add up to it. A figure that is off for every plan is left out."""
    study = columns[0].study
    alike = len({(cost_unit(column.study), column.study.currency) for column in columns}) == 1
    yearly, once = (cost_unit(study), study.currency or "") if alike else ("", "")
    rows: list[Row] = []

    def add(
        name: str, read: Callable[[Appraisal], float | None], unit: str = yearly, *, always: bool = False,
        show: Callable[..., str] = money, sampled: bool = False, detail: bool = False,
    ) -> None:  # fmt: skip
        numbers = [read(column) for column in columns]
        if always or any(numbers):
            about = ["≈ " * (sampled and column.risk.sampled) for column in columns]
            texts = ["–" if n is None else mark + show(n) for n, mark in zip(numbers, about, strict=True)]
            rows.append(Row(name, unit, numbers, texts, detail))

    def add_time(name: str, periods: Sequence[float | None], show: Callable[[Study, float], str]) -> None:
        clocks = [unit_of(column.study, "lead_time") for column in columns]
        numbers = [None if t in (None, inf) else clock.shown(t) for t, clock in zip(periods, clocks, strict=True)]
        texts = ["–" if t is None else show(c.study, t) for t, c in zip(periods, columns, strict=True)]
        rows.append(Row(name, clocks[0].name, numbers, texts))

    add(names.normal_cash(study), lambda c: c.accounts.normal_cash, always=True)
    add(names.UNMET, lambda c: c.accounts.normal_shortage)
    add(names.DISRUPTIONS, lambda c: c.accounts.disruptions, always=True, sampled=True)
    add(names.SPREAD_OUT, lambda c: c.accounts.one_off_share)
    add(names.RESERVE, lambda c: c.accounts.reserve)
    add(names.PENALTY, lambda c: c.accounts.penalty, sampled=True)
    add(names.EXPECTED_COST, lambda c: c.portfolio.total_cost, always=True, sampled=True)
    add(names.BAD_YEAR, lambda c: c.portfolio.tail_cost, always=True, sampled=True)
    if any(column.accounts.reserve or column.accounts.penalty for column in columns):
        add(names.BARE_BAD_YEAR, lambda c: c.accounts.bare_tail_cost, sampled=True)
    add(names.SHORTAGE_CHANCE, lambda c: c.risk.shortage_chance, "fraction", always=True, show=percent, sampled=True)
    if any(has_stock(column.study) for column in columns):
        held = [((c.study.settings.stock or 0) + c.portfolio.extra_stock) / c.study.settings.demand for c in columns]
        add_time("Stock held", held, lambda each, periods: cover_text(each, periods * each.settings.demand))
    add_time(names.SURVIVE_LARGEST, [column.survival for column in columns], survival_text)
    if any(column.survival != column.survival_for_good for column in columns):
        add_time(names.SURVIVE_FOR_GOOD, [column.survival_for_good for column in columns], survival_text)
    add(names.PAID_ONCE, lambda c: c.accounts.paid_once, once, always=True)
    if columns[0].basis == TODAY_BASIS and len({column.study.fingerprint for column in columns}) == 1:
        backs = [payback(study, columns[0].accounts, column.accounts) for column in columns]
        if any(back.outlay for back in backs):
            add_time(names.PAYBACK, [back.from_cash if back.outlay else None for back in backs], payback_text)
            add_time(names.FULL_PAYBACK, [b.with_disruptions if b.outlay else None for b in backs], payback_text)
    add(names.TIED_UP, lambda c: c.accounts.stock_value, once)
    add(names.FILL_RATE, lambda c: c.portfolio.fill_rate, "fraction", show=percent, sampled=True, detail=True)
    planar = any(column.study.planar for column in columns)
    apart = partial(distance, planar=planar)
    add(names.DISTANCE, lambda c: c.portfolio.segregation, "" if planar else "km", show=apart, detail=True)
    if any(heeds_threshold(column.study) for column in columns):
        add(names.ABOVE_THRESHOLD, lambda c: c.risk.excess_chance, "fraction", show=percent, sampled=True, detail=True)
        add(names.RESILIENCE_TAIL, lambda c: c.risk.cvar, once, sampled=True, detail=True)
    return rows


def side_by_side(columns: Sequence[Appraisal], *, brief: bool = False) -> Table:
    """Plans in columns. Between the first and the last, the change in each amount of money is given."""
    units = [cost_unit(column.study) for column in columns]
    changes = len(columns) > 1 and len(set(units)) == 1
    rows = [] if brief else [["Award", *(award_text(column.portfolio, 6) for column in columns), ""]]
    if len(set(units)) > 1:
        rows.append(["Amounts in", *units, ""])
    for row in figure_rows(columns):
        if not (brief and row.detail):
            rows.append([row.name, *row.texts, _change(row)])
    if not brief:
        sampled = "; ≈ marks a sample's estimate"
        rows.append(["Basis", *(column.basis + sampled * column.risk.sampled for column in columns), ""])
    change = (
        "Change" if len(columns) == 2 else "Against today" if columns[0].basis == TODAY_BASIS else "Last less first"
    )
    headers = [units[0] * (len(set(units)) == 1), *(column.label for column in columns), change]
    end = None if changes else -1
    hints = names.hints(columns[0].study)
    return Table(headers[:end], [row[:end] for row in rows], hints=hints, strong=(names.EXPECTED_COST, names.BAD_YEAR))


def differences_table(pins: Sequence[Pin]) -> Table:
    found = differences([pin.appraisal.study for pin in pins])
    rows = [[name, *cells] for name, cells in islice(found, _DIFFERENCES_SHOWN)]
    if rest := sum(1 for _ in found):
        rows.append([f"and {rest:,} more", *[""] * len(pins)])
    return Table(["Input", *(pin.appraisal.label for pin in pins)], rows)


def _change(row: Row) -> str:
    first, last = row.numbers[0], row.numbers[-1]
    if first is None or last is None or row.texts[0] == row.texts[-1] or not row.texts[-1][-1].isdigit():
        return ""
    return money(last - first, signed=True)
