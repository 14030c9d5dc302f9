"""Simulated years: their speed for one part and for many, and how far the model agrees with them."""

import random
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

from core.analysis.advice import solve_ladder
from core.analysis.years import Candidate, simulate_plans, today
from core.files.loading import load_parts
from core.many_parts.ranking import Ranking
from core.many_parts.simulating import simulate_ranking
from core.many_parts.solving import solve_parts
from core.simulation.figures import Losses
from core.simulation.playing import play_years
from core.simulation.result import PlanKind, SimulatedPlan
from core.simulation.supply import Supply
from core.simulation.years import Years
from core.study import Study, parse_study
from core.study.periods import change_period

from .many_parts import invented_orders
from .measuring import heading, reference, row


def random_quotes(seed: int, candidates: int = 7) -> dict[str, Any]:
    """Return a seeded quote sheet over time, as plain data. The first supplier has all of today's volume."""
    rng = random.Random(seed)
    suppliers: list[dict[str, Any]] = [
        {
            "name": f"S{number + 1}",
            "unit_price": round(rng.uniform(9.5, 11), 2),
            "freight": round(rng.uniform(0.1, 0.6), 2),
            "capacity": rng.randint(500, 1500),
            "lead_time": round(rng.uniform(1, 9), 1),
            "connection_cost": 100 * rng.randint(50, 400),
            "disruption_rate": round(rng.uniform(0.05, 0.35), 3),
            "remaining_capacity": rng.choice([0, 0.3]),
            "recovery_time": rng.randint(4, 18),
        }
        for number in range(candidates)
    ]
    suppliers[0] |= {"current_share": 1, "capacity": 1200, "connection_cost": 0}
    settings = {
        "period": "week",
        "disruptions": "over_time",
        "recovery_spread": rng.choice([0.3, 0.6, 1, 1]),
        "demand": 1000,
        "shortage_cost": rng.randint(30, 350),
        "stock": 100 * rng.randint(0, 30),
        "investment_years": 3,
    }
    return {"settings": settings, "suppliers": suppliers}


def run(sizes: Sequence[int] = (200, 2000), sheets: int = 30) -> Iterator[str]:
    yield heading("Today's award and the recommended plan", "Years", "CPU seconds", "MB at the peak")
    weekly = reference("over-time-quote-sheet")
    for title, study in {"One part, weekly": weekly, "One part, daily": change_period(weekly, "day")}.items():
        yield row(title, "100,000", *_measured(partial(_play_plans, study, _candidates(study), 100_000)))
    for size in sizes:
        yield row(f"{size:,} parts, weekly", "10,000", *_measured(partial(simulate_ranking, _solved(size), 10_000)))
    yield ""
    yield from agreement(sheets)


def agreement(sheets: int = 30) -> Iterator[str]:
    """Yield a table of the simulated over the modelled loss, on random quote sheets."""
    plans: list[SimulatedPlan] = []
    for seed in range(sheets):
        study = parse_study(random_quotes(seed))
        plans += simulate_plans(study, _candidates(study)).plans
    yield heading(f"Simulated over modelled, on {sheets} quote sheets", "Least", "Median", "Greatest", "Model has none")
    for kind, title in (("recommended", "Recommended plan"), ("today", "Today's award")):
        for figure, name in (("tail_loss", "bad year"), ("expected_loss", "average")):
            pairs = [(getattr(plan, figure), getattr(plan.model, figure)) for plan in plans if plan.plan == kind]
            ratios = [simulated / modelled for simulated, modelled in pairs if modelled]
            spread = [f"{of(ratios):.2f}" for of in (min, median, max)]
            yield row(f"{title}, {name}", *spread, len(pairs) - len(ratios))


def _candidates(study: Study) -> dict[PlanKind, Candidate]:
    award, _ = today(study)
    assert award
    return {"today": award, "recommended": Candidate(study, solve_ladder(study).recommended)}


def _play_plans(study: Study, candidates: dict[PlanKind, Candidate], count: int) -> None:
    years = Years(study, count)
    for each in candidates.values():
        Losses.of(play_years(Supply.of(study, each.portfolio), years), study.settings.tail_level)


def _solved(size: int) -> Ranking:
    with tempfile.TemporaryDirectory() as folder:
        invented_orders(path := Path(folder) / "orders.csv", size)
        parts = load_parts(path)
    return Ranking.of(parts, solve_parts(parts))


def _measured(work: Callable[[], object]) -> tuple[str, str]:
    """Return the CPU time, and the memory that the work itself takes. Tracing is slow, so that is a second run."""
    start = time.process_time()
    work()
    seconds = time.process_time() - start
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{seconds:.2f}", f"{peak / 2**20:,.0f}"
