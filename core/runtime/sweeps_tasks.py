"""The worker's side of a sweep. Tasks and answers are plain data, so the two sides may import us under other names."""

import json
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from ..analysis.sweep import Run
from ..analysis.sweep_keys import varied
from ..front.solve import evaluate, solve
from ..study import InputError, Study, parse_study


def perform(study_json: str, order_json: str, should_stop: Callable[[], bool]) -> dict[str, Any]:
    """A run as a dict. It holds the front of the varied study, or else those portfolios in `price` that are feasible."""
    order = json.loads(order_json)
    settings = order["settings"]
    try:
        study = varied(_parsed(study_json), settings)
        if order["price"] is None:
            return Run.of(settings, solve(study, time_limit=order["time_limit"], should_stop=should_stop)).to_dict()
    except InputError as error:
        return Run(settings, "infeasible", problems=error.problems).to_dict()
    priced, problems = [], []
    for names in order["price"]:
        if should_stop():
            return Run(settings).to_dict()
        try:
            priced.append(evaluate(study, names))
        except InputError as error:
            problems += error.problems
    return Run(settings, "complete", tuple(priced), problems=tuple(problems)).to_dict()


@lru_cache(maxsize=1)
def _parsed(study_json: str) -> Study:
    return parse_study(json.loads(study_json))
