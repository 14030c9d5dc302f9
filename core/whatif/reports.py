"""The dashboard's what-if questions, each as work for a pool that fills in a report as it goes."""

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
from .orders import Order, as_text, carry_out
from .regret import Priced, worth_pricing
from .rule_costs import lifted_studies
from .runs import Run
from .tornado import tornado_settings
from .variants import lost


@dataclass
class Report:
    """The runs of one what-if question, as far as they have come.

    Attributes:
        fingerprint, planar: Those of the study that it was worked out for.
        chosen: The plan that the user had chosen then, if any.
        priced: Portfolios that were priced in every run; the chosen one comes first.
        units: The study's period and currency then, which the values are in.
        model_version: That of the model which worked it out.
    """

    fingerprint: str
    planar: bool
    chosen: Portfolio | None
    runs: list[Run] = field(default_factory=list)
    priced: list[Priced] = field(default_factory=list)
    finished: bool = False
    units: tuple[str | None, str | None] = (None, None)
    model_version: int = 1

    @classmethod
    def of(cls, study: Study, chosen: Portfolio | None) -> "Report":
        """Return an empty report for a study."""
        units = study.settings.period, study.currency
        return cls(study.fingerprint, study.planar, chosen, units=units, model_version=MODEL_VERSION)

    def reads_in(self, study: Study) -> bool:
        """Whether its values can be shown in this study's units."""
        return self.units == (study.settings.period, study.currency)

    @property
    def segregation(self) -> float:
        """That of the chosen plan, where the fronts can be held to it."""
        tail = any(run.against == "tail" for run in self.runs)
        return 0.0 if tail or self.chosen is None else self.chosen.segregation or 0.0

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
    study: Study, settings: Sequence[dict[str, Any]], time_limit: float | None, *, regret: bool = True
) -> Work:
    """A front for each of the settings. Then the chosen plan, and the rivals for least regret, in every run."""

    def work(report: Report, pool: Pool, stop: Stop) -> Iterator[Step]:
        text = as_text(study)
        yield from _fill(report, [Order(text, values, time_limit) for values in settings], pool, stop)
        solved = [position for position, run in enumerate(report.runs) if run.portfolios]
        if PRIMARY in settings[0] or not solved:  # no one portfolio answers for every choice of primary
            return
        gone = [lost(study, values) for values in settings]

        def batches() -> Iterator[list[Portfolio]]:
            if report.chosen:
                yield [report.chosen]
            for segregation in {0.0, report.segregation} if regret else ():
                while batch := worth_pricing(report.priced, report.runs, gone, segregation):
                    yield batch

        for batch in batches():
            words = f"Pricing portfolios in every run, {len(report.priced) + len(batch)} so far"
            orders = [Order(text, settings[position], price=[p.suppliers for p in batch]) for position in solved]
            answers: dict[int, Run] = {}
            with closing(carry_out(orders, pool, stop)) as results:
                for number, run in results:
                    if run.status == "failed":
                        raise InputError(run.problems)
                    answers[solved[number]] = run
                    yield Step(words, len(answers), len(orders))
            if len(answers) < len(orders):
                return
            report.priced += [Priced.of(p, [answers.get(i) for i in range(len(settings))]) for p in batch]

    return work


def break_even_work(study: Study, span: Range, time_limit: float | None) -> Work:
    """The cheapest plan across a range of one input, and then ever closer to each value at which it changes."""

    def work(report: Report, pool: Pool, stop: Stop) -> Iterator[Step]:
        text, kept, key = as_text(study), report.chosen.to_dict() if report.chosen else None, str(span.key)
        values = span.grid(study)
        while values and not stop():
            orders = [Order(text, {key: value}, time_limit, cheapest=True, kept=kept) for value in values]
            total = len(report.runs) + len(orders)
            with closing(carry_out(orders, pool, stop)) as results:
                for _, run in results:
                    report.runs = sorted([*report.runs, run], key=lambda run: run.settings[key])
                    yield Step(f"{len(report.runs)} values tried", len(report.runs), total + 1)
            values = next_values(report.runs, span)

    return work


def tornado_work(study: Study, suppliers: Sequence[str], step: float) -> Work:
    def work(report: Report, pool: Pool, stop: Stop) -> Iterator[Step]:
        text = as_text(study)
        orders = [Order(text, values, price=[suppliers]) for values in tornado_settings(study, suppliers, step)]
        yield from _fill(report, orders, pool, stop)

    return work


def rule_work(study: Study, time_limit: float | None) -> Work:
    """The study as it is, and then without each rule. A run's settings hold the label of the rule that was lifted."""

    def work(report: Report, pool: Pool, stop: Stop) -> Iterator[Step]:
        studies = [("", study), *lifted_studies(study)]
        orders = [Order(as_text(lifted), time_limit=time_limit, against=usual_front(study)) for _, lifted in studies]
        yield from _fill(report, orders, pool, stop, [{"lifted": label} for label, _ in studies])

    return work


def _fill(
    report: Report, orders: Sequence[Order], pool: Pool, stop: Stop, labels: Sequence[dict[str, Any]] = ()
) -> Iterator[Step]:
    labels = labels or [order.settings for order in orders]
    report.runs = [Run(settings) for settings in labels]
    yield Step(f"0 of {len(orders):,} runs finished", 0, len(orders))
    with closing(carry_out(orders, pool, stop)) as results:
        for done, (position, run) in enumerate(results, start=1):
            report.runs[position] = replace(run, settings=labels[position])
            yield Step(f"{done:,} of {len(orders):,} runs finished", done, len(orders))
