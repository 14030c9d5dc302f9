"""The dashboard's what-if questions. Each is `Work` for a pool, which adds its runs to a Report as they finish."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import Any

from pydantic import TypeAdapter

from ..model.portfolio import Portfolio
from ..model.version import MODEL_VERSION
from ..study import InputError, Study
from ..study.advice import usual_front
from ..workers.background import Step
from ..workers.pool import Pool, Stop
from .break_even import Range, next_values
from .keys import PRIMARY
from .orders import Attitude, Order, carry_out
from .regret import Priced, worth_pricing
from .rule_costs import lifted_studies
from .runs import Run
from .tornado import tornado_settings
from .variants import lost_suppliers


@dataclass
class Report:
    """The runs of one what-if question, as far as they have come.

    Attributes:
        fingerprint, planar: Those of the study that it was worked out for.
        chosen: The plan that the user had chosen then, if any.
        priced: Portfolios that were priced in every run; the chosen one comes first.
        units: The study's period and currency then, which the values are in.
        model_version: That of the model which worked it out.
        attitude: How its runs' plans were recommended, or None if the runs recommend none.
    """

    fingerprint: str
    planar: bool
    chosen: Portfolio | None
    runs: list[Run] = field(default_factory=list)
    priced: list[Priced] = field(default_factory=list)
    finished: bool = False
    units: tuple[str | None, str | None] = (None, None)
    model_version: int = 1
    attitude: Attitude | None = None

    @classmethod
    def of(cls, study: Study, chosen: Portfolio | None) -> "Report":
        """Return an empty report for a study."""
        units = study.settings.period, study.currency
        return cls(study.fingerprint, study.planar, chosen, units=units, model_version=MODEL_VERSION)

    def reads_in(self, study: Study) -> bool:
        """True if the study still has the period and currency that the report's values are in."""
        return self.units == (study.settings.period, study.currency)

    @property
    def segregation(self) -> float:
        """The chosen plan's segregation, or 0 if there is none or the runs' fronts are against tail cost."""
        tail = any(run.against == "tail" for run in self.runs)
        return 0.0 if tail or self.chosen is None else self.chosen.dispersion

    @property
    def chosen_priced(self) -> Priced | None:
        return self.priced[0] if self.chosen and self.priced else None

    def to_dict(self) -> dict[str, Any]:
        return _AS_JSON.dump_python(self, mode="json", by_alias=True)

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Report":
        return _AS_JSON.validate_python(data)


_AS_JSON = TypeAdapter(Report)
Work = Callable[[Report, Pool, Stop], Iterator[Step]]


def sweep_work(
    study: Study,
    settings: Sequence[dict[str, Any]],
    time_limit: float | None,
    attitude: Attitude | None = None,
    *,
    regret: bool = True,
) -> Work:
    """Find a front for each of the settings and, given an `attitude`, the recommended plan.

    Then price the chosen plan's suppliers in every run and, with `regret`, the candidates for the least regret.
    """

    def work(report: Report, pool: Pool, stop: Stop) -> Iterator[Step]:
        report.attitude = attitude
        orders = [(study, Order(values, time_limit=time_limit, attitude=attitude)) for values in settings]
        yield from _fill(report, orders, pool, stop)
        if PRIMARY in settings[0] or not any(run.portfolios for run in report.runs):
            return  # no one portfolio is allowed under every choice of primary
        if report.chosen:
            yield from _price_in_every_run(study, report, [report.chosen], pool, stop)
        lost = [lost_suppliers(study, values) for values in settings]
        for segregation in {0.0, report.segregation} if regret else ():
            while not stop() and (batch := worth_pricing(report.priced, report.runs, lost, segregation)):
                known = len(report.priced)
                yield from _price_in_every_run(study, report, batch, pool, stop)
                if len(report.priced) == known:  # the pool was closed
                    return

    return work


def _price_in_every_run(
    study: Study, report: Report, batch: Sequence[Portfolio], pool: Pool, stop: Stop
) -> Iterator[Step]:
    """Add the batch to `report.priced`, unless the work is stopped first."""
    solved = [position for position, run in enumerate(report.runs) if run.portfolios]
    names = tuple(portfolio.suppliers for portfolio in batch)
    orders = [(study, Order(report.runs[position].settings, "prices", portfolios=names)) for position in solved]
    words = f"Pricing plans in every run, {len(report.priced) + len(batch)} so far"
    answers: dict[int, Run] = {}
    with closing(carry_out(orders, pool, stop)) as results:
        for number, run in results:
            if run.status == "failed":
                raise InputError(run.problems)
            answers[solved[number]] = run
            yield Step(words, len(answers), len(orders))
    if len(answers) == len(orders):
        by_run = [answers.get(position) for position in range(len(report.runs))]
        report.priced += [Priced.of(portfolio, by_run) for portfolio in batch]


def break_even_work(study: Study, span: Range, time_limit: float | None, attitude: Attitude) -> Work:
    """Find the recommended plan across a range of one input, and then ever closer to each value at which it changes."""

    def work(report: Report, pool: Pool, stop: Stop) -> Iterator[Step]:
        report.attitude = attitude
        key, values = str(span.key), span.grid(study)
        question = Order(wanted="recommended", time_limit=time_limit, attitude=attitude, kept=report.chosen)
        while values and not stop():
            orders = [(study, replace(question, settings={key: value})) for value in values]
            total = len(report.runs) + len(orders) + 1  # one more, so that the bar is not full before the end
            with closing(carry_out(orders, pool, stop)) as results:
                for _, run in results:
                    report.runs = sorted([*report.runs, run], key=lambda run: run.settings[key])
                    yield Step(f"{len(report.runs)} values tried", len(report.runs), total)
            values = next_values(study, report.runs, span)

    return work


def tornado_work(study: Study, suppliers: Sequence[str], step: float) -> Work:
    """Price these suppliers with each input in turn lower and higher by the fraction `step`."""

    def work(report: Report, pool: Pool, stop: Stop) -> Iterator[Step]:
        settings = tornado_settings(study, suppliers, step)
        orders = [(study, Order(values, "prices", portfolios=(tuple(suppliers),))) for values in settings]
        yield from _fill(report, orders, pool, stop)

    return work


def rule_work(study: Study, time_limit: float | None) -> Work:
    """Solve the study as it is, and then without each rule. A run's setting "lifted" is the label of its rule."""

    def work(report: Report, pool: Pool, stop: Stop) -> Iterator[Step]:
        studies = [("", study), *lifted_studies(study)]
        order = Order(time_limit=time_limit, against=usual_front(study))
        labels = [{"lifted": label} for label, _ in studies]
        yield from _fill(report, [(lifted, order) for _, lifted in studies], pool, stop, labels)

    return work


def _fill(
    report: Report, orders: Sequence[tuple[Study, Order]], pool: Pool, stop: Stop, labels: Sequence[dict[str, Any]] = ()
) -> Iterator[Step]:
    """Give the report a run for each order. `labels` replace the orders' settings in those runs."""
    labels = labels or [order.settings for _, order in orders]
    report.runs = [Run(settings) for settings in labels]
    yield Step(f"0 of {len(orders):,} runs finished", 0, len(orders))
    with closing(carry_out(orders, pool, stop)) as results:
        for done, (position, run) in enumerate(results, start=1):
            report.runs[position] = replace(run, settings=labels[position])
            yield Step(f"{done:,} of {len(orders):,} runs finished", done, len(orders))
