"""The dashboard's what-if questions, each as work for a pool that fills in a report as it goes."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from ..model.portfolio import Portfolio
from ..study import InputError, Study
from ..workers.background import Step
from ..workers.pool import Pool, Stop
from .keys import PRIMARY, lost
from .orders import Order, carry_out, frozen
from .regret import Priced, worth_pricing
from .rule_costs import lifted_studies
from .runs import Run
from .tornado import tornado_settings


@dataclass
class Report:
    """What has been found so far, for the study with this `fingerprint` and the portfolio that was `chosen`."""

    fingerprint: str
    planar: bool
    chosen: Portfolio | None
    runs: list[Run] = field(default_factory=list)
    priced: list[Priced] = field(default_factory=list)
    finished: bool = False

    @property
    def chosen_priced(self) -> Priced | None:
        return self.priced[0] if self.chosen and self.priced else None

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {
            "chosen": self.chosen.to_dict() if self.chosen else None,
            "runs": [run.to_dict() for run in self.runs],
            "priced": [asdict(portfolio) for portfolio in self.priced],
        }

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Report":
        return cls(
            data["fingerprint"],
            data["planar"],
            Portfolio.from_dict(data["chosen"]) if data["chosen"] else None,
            [Run.from_dict(run) for run in data["runs"]],
            [Priced(**portfolio) for portfolio in data["priced"]],
            data["finished"],
        )


Work = Callable[[Report, Pool, Stop], Iterator[Step]]


def sweep_work(
    study: Study, settings: Sequence[dict[str, Any]], time_limit: float | None, *, regret: bool = True
) -> Work:
    """A front for each of the settings. Then the chosen portfolio, and the rivals for least regret, in every run."""

    def work(report: Report, pool: Pool, stop: Stop) -> Iterator[Step]:
        text = frozen(study)
        yield from _fill(report, [Order(text, values, time_limit) for values in settings], pool, stop)
        solved = [position for position, run in enumerate(report.runs) if run.portfolios]
        if PRIMARY in settings[0] or not solved:  # no one portfolio answers for every choice of primary
            return
        gone = [lost(study, values) for values in settings]

        def batches() -> Iterator[list[Portfolio]]:
            if report.chosen:
                yield [report.chosen]
            for segregation in {0.0, report.chosen.segregation if report.chosen else 0.0} if regret else ():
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


def tornado_work(study: Study, suppliers: Sequence[str], step: float) -> Work:
    def work(report: Report, pool: Pool, stop: Stop) -> Iterator[Step]:
        text = frozen(study)
        orders = [Order(text, values, price=[suppliers]) for values in tornado_settings(study, suppliers, step)]
        yield from _fill(report, orders, pool, stop)

    return work


def rule_work(study: Study, time_limit: float | None) -> Work:
    """The study as it is, and then without each rule. A run's settings hold the label of the rule that was lifted."""

    def work(report: Report, pool: Pool, stop: Stop) -> Iterator[Step]:
        studies = [("", study), *lifted_studies(study)]
        orders = [Order(frozen(lifted), time_limit=time_limit) for _, lifted in studies]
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
