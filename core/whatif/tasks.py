"""The worker's side of a sweep. `orders.py` is the other side."""

import json
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from ..front.solve import evaluate, solve
from ..front.space import Space
from ..model.instance import Instance
from ..model.portfolio import Portfolio
from ..model.pricing import reprice
from ..study import InputError, Problem, Study, parse_study
from ..study.advice import usual_front
from ..study.problems import some
from ..workers.worker import Channel
from .runs import Run
from .variants import lost, varied


def perform(channel: Channel, study_json: str, order: dict[str, Any]) -> dict[str, Any]:
    """A run as a dict. It holds the varied study's front, or else those portfolios in `price` that its rules allow."""
    base, should_stop = _parsed(study_json), channel.should_stop
    settings = order["settings"]
    gone = lost(base, settings)
    try:
        study = varied(base, settings)
        how = {"time_limit": order["time_limit"], "should_stop": should_stop}
        if order["price"] is not None:
            run = _priced(study, settings, order["price"], gone, should_stop)
        elif order["cheapest"]:
            run = Run.of(settings, solve(study, against="tail", max_tail_cost=math.inf, **how))
            if order["kept"]:
                run = replace(run, kept_cost=reprice(study, Portfolio.from_dict(order["kept"])).total_cost)
        else:
            run = Run.of(settings, solve(study, against=order["against"] or usual_front(base), **how))
    except InputError as error:
        why = [Problem("Capacity at 0%", f"it counts {some(sorted(gone))} as excluded.")] if gone else []
        run = Run(settings, "infeasible", problems=(*error.problems, *why))
    return run.to_dict()


def _priced(
    study: Study,
    settings: dict[str, Any],
    portfolios: Sequence[Sequence[str]],
    gone: set[str],
    should_stop: Callable[[], bool],
) -> Run:
    space, limits = Space(Instance.of(study)), study.settings
    priced = []
    problems: list[Problem] = []
    for names in portfolios:
        if should_stop():
            return Run(settings)
        # A portfolio may keep a supplier that the run has lost: it is still paid for, and delivers nothing.
        left = [study.positions[name] for name in names if name not in gone]
        if (
            (limits.min_suppliers or 1) <= len(names) <= limits.max_suppliers
            and set(space.required.tolist()) <= set(left)
            and (not left or space.allows(np.array([left]))[0])
        ):
            try:
                priced.append(evaluate(study, names))
            except InputError as error:
                problems += error.problems
    return Run(settings, "complete", tuple(priced), problems=tuple(problems))


@lru_cache(maxsize=1)
def _parsed(study_json: str) -> Study:
    return parse_study(json.loads(study_json))
