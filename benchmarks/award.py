"""The joint award: against solving the parts alone, as it grows, and against HiGHS on one large model."""

import csv
import json
import time
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from core.joint_award.result import Award
from core.joint_award.solving import AwardWork
from core.many_parts.solving import solve_parts
from core.study.parts import parse_set
from core.workers.jobs import JobQueue
from core.workers.pool import LocalPool

from .award_sets import extensive_form, joint_200, read_warehouses, warehouse_set
from .measuring import ROOT, heading, peak_megabytes, row, timed

_MINUTE = 60.0


def run() -> Iterator[str]:
    yield heading("Set", "Gap asked", "Gap proved", "Seconds", "Times `parts`", "MB in the main process")
    parts = parse_set(joint_200())
    alone = timed(lambda: solve_parts(parts))
    trials = [
        ("joint-200", joint_200(), 0.001),
        ("joint-200 with rebates", joint_200(rebates=True), 0.005),
        ("2,000 such parts", joint_200(10), 0.002),
    ]
    for name, data, gap in trials:
        award, seconds = _solved(data, gap=gap)
        ratio = f"{seconds / alone:.1f}" if name == "joint-200" else ""
        yield row(name, f"{gap:.1%}", _gap(award), f"{seconds:.0f}", ratio, f"{peak_megabytes():.0f}")


def against_extensive_form() -> Iterator[str]:
    yield heading("First parts of joint-everything, to 0.1%", "Award, s", "HiGHS on the extensive form, s", "Ratio")
    data = json.loads((ROOT / "tests" / "cases" / "joint-everything.json").read_bytes())
    for count in (2, 3, 4, 6, 8, 12):
        smaller = data | {"parts": data["parts"][:count]}
        program = extensive_form(parse_set(smaller))
        start = time.perf_counter()
        program.stop = lambda: time.perf_counter() > start + 3 * _MINUTE  # noqa: B023
        program.search(0.001)
        whole, seconds = time.perf_counter() - start, _seconds_to(smaller, 0.001)
        more = "over " if program.stop() else ""
        yield row(f"{count} parts", f"{seconds:.2f}", f"{more}{whole:.1f}", f"{more}{whole / seconds:.0f}")
        if more:
            return


def or_library(data: Path | None) -> Iterator[str]:
    if data is None:
        yield "Left out: give --data."
        return
    with (data / "orlib" / "optima.csv").open(encoding="utf-8") as file:
        small = [line for line in csv.DictReader(file) if line["variant"] == "split" and not line["capacity"]]
    reached, times = 0, []
    for line in small:
        award, seconds = _solved(warehouse_set(*read_warehouses(data / "orlib" / f"{line['instance']}.txt")), gap=0)
        reached += award.status == "complete" and abs((award.total_cost or 0) / float(line["published"]) - 1) < 1e-6
        times.append(seconds)
    yield f"{reached} of {len(small)} small published optima are proved, in at most {max(times):.0f} s each."
    problem, published = read_warehouses(data / "orlib" / "capb.txt.gz", 5000), 13_656_379.578
    award, seconds = _solved(warehouse_set(*problem), time_limit=_MINUTE)
    yield "\n" + heading("capb, after a minute", "Above the published optimum", "Gap proved", "Seconds")
    for name, cost, bound, took in (("award", award.total_cost, award.lower_bound, seconds), _usual_model(*problem)):
        above = "no award" if cost is None else f"{cost / published - 1:.2%}"
        yield row(name, above, "none" if cost is None or bound is None else f"{1 - bound / cost:.2%}", f"{took:.0f}")


def _solved(data: dict[str, Any], gap: float = 0.001, time_limit: float | None = None) -> tuple[Award, float]:
    """Return the award on a new local pool, and the seconds that it took with the pool's start."""
    work, start = AwardWork(parse_set(data), gap), time.perf_counter()
    with closing(JobQueue()) as queue:
        for _ in work.steps(LocalPool(queue), lambda: False, time_limit):
            pass
    return work.award(), time.perf_counter() - start


def _seconds_to(data: dict[str, Any], gap: float) -> float:
    """Return the time until the award is proved to be within the gap. A small set would then go on to prove more."""
    start = time.perf_counter()
    work = AwardWork(parse_set(data), gap)
    for _ in work.steps(None, lambda: False):
        if work.award().status != "partial":
            break
    return time.perf_counter() - start


def _gap(award: Award) -> str:
    return f"{award.gap / award.total_cost:.3%}" if award.total_cost else "no award"


def _usual_model(capacities: Any, fixed: Any, demands: Any, costs: Any) -> tuple[str, float | None, float, float]:
    """Run HiGHS for a minute on the textbook model, with x ≤ y for every pair."""
    customers, sites = costs.shape
    each_site = sparse.eye_array(sites)
    matrix = sparse.block_array(
        [
            [sparse.kron(sparse.eye_array(customers), np.ones((1, sites))), None],
            [sparse.kron(demands[None], each_site), -sparse.diags_array(capacities)],
            [sparse.eye_array(costs.size), -sparse.kron(np.ones((customers, 1)), each_site)],
        ]
    ).tocsr()
    others, width = sites + costs.size, costs.size + sites
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", _MINUTE)
    highs.passModel(
        width, customers + others, matrix.nnz, int(highspy.MatrixFormat.kRowwise), 1, 0.0,
        np.append(costs, fixed), np.zeros(width), np.ones(width),
        np.repeat([1, -np.inf], [customers, others]), np.repeat([1.0, 0.0], [customers, others]),
        matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data,
        np.repeat([0, 1], [costs.size, sites]).astype(np.int32),
    )  # fmt: skip
    seconds, info = timed(highs.run), highs.getInfo()
    found = info.objective_function_value if np.isfinite(info.objective_function_value) else None
    return "HiGHS on the usual model", found, max(info.mip_dual_bound, 0.0), seconds
