"""Carrying out one Order in a worker."""

import json
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from ..analysis.advice import solve_ladder
from ..analysis.fronts import Fronts
from ..front.solve import evaluate, solve
from ..front.space import Space
from ..model.instance import Instance
from ..model.pricing import reprice
from ..study import InputError, Problem, Study, parse_study
from ..study.advice import usual_front
from ..study.problems import some
from ..workers.pool import Stop
from ..workers.worker import Channel
from .orders import Attitude, Order
from .runs import Run
from .variants import lost_suppliers, varied


def perform(channel: Channel, study_json: str, order_data: dict[str, Any]) -> dict[str, Any]:
    """Apply the order's settings to the study, work out what it wants, and return the Run as a dict."""
    base, order = _parsed(study_json), Order.from_dict(order_data)
    lost = lost_suppliers(base, order.settings)
    try:
        study = varied(base, order.settings)
        if order.wanted == "prices":
            run = _prices(study, order, lost, channel.should_stop)
        elif order.wanted == "recommended":
            run = _recommended(study, order, channel.should_stop)
        else:
            run = _front(study, replace(order, against=order.against or usual_front(base)), channel.should_stop)
    except InputError as error:
        why = [Problem("Capacity at 0%", f"it counts {some(sorted(lost))} as excluded.")] if lost else []
        run = Run(order.settings, "infeasible", problems=(*error.problems, *why))
    return run.to_dict()


def _front(study: Study, order: Order, should_stop: Stop) -> Run:
    """Return a run with the front and, if the order has an attitude, the recommended plan."""
    assert order.against
    ladder = _ladder(study, order, should_stop) if order.attitude else None
    if ladder and ladder.tail and order.against == "tail":
        front = ladder.tail
    else:
        front = solve(study, against=order.against, time_limit=order.time_limit, should_stop=should_stop)
    run = Run.of(order.settings, front)
    if ladder is None or not front.portfolios:
        return run
    return replace(
        run,
        status=ladder.status if front.status == "complete" else front.status,
        recommended=ladder.recommended if ladder.priced else None,
    )


def _recommended(study: Study, order: Order, should_stop: Stop) -> Run:
    """Return a run whose only portfolio is the recommended plan."""
    ladder = _ladder(study, order, should_stop)
    return Run(
        order.settings,
        ladder.status,
        (ladder.recommended,) if ladder.priced else (),
        tuple(note for front in ladder.solved for note in front.notes),
        against="tail",
        kept_cost=reprice(study, order.kept).total_cost if order.kept else None,
    )


def _ladder(study: Study, order: Order, should_stop: Stop) -> Fronts:
    attitude = order.attitude or Attitude()
    limits = {"time_limit": order.time_limit, "should_stop": should_stop}
    return solve_ladder(study, attitude.appetite, attitude.risk_weight, **limits)


def _prices(study: Study, order: Order, lost: set[str], should_stop: Stop) -> Run:
    """Return a run with the cheapest plan of each of the order's portfolios that the study's rules allow."""
    space, settings = Space(Instance.of(study)), study.settings
    priced = []
    problems: list[Problem] = []
    for names in order.portfolios:
        if should_stop():
            return Run(order.settings)
        # A portfolio may keep a supplier that the run has lost: it is still paid for, and delivers nothing.
        remaining = [study.positions[name] for name in names if name not in lost]
        if (
            (settings.min_suppliers or 1) <= len(names) <= settings.max_suppliers
            and set(space.required.tolist()) <= set(remaining)
            and (not remaining or space.allows(np.array([remaining]))[0])
        ):
            try:
                priced.append(evaluate(study, names))
            except InputError as error:
                problems += error.problems
    return Run(order.settings, "complete", tuple(priced), problems=tuple(problems))


@lru_cache(maxsize=1)
def _parsed(study_json: str) -> Study:
    return parse_study(json.loads(study_json))
