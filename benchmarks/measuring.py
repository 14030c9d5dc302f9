"""Timing a solve as the dashboard runs it: in a warm worker process."""

import json
import resource
import sys
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from core.front.result import Front
from core.front.solve import solve
from core.front.space import Space
from core.model.instance import Instance
from core.study import Study, parse_study
from core.workers.jobs import Job, JobQueue
from core.workers.worker import Channel

from .families import ordinary

ROOT = Path(__file__).parents[1]


@dataclass(frozen=True)
class Measured:
    front: Front
    seconds: float
    first_points: float  # seconds until a progress report held a portfolio
    megabytes: float  # the worker's peak
    portfolios: int


def reference(name: str) -> Study:
    return parse_study(json.loads((ROOT / "tests" / "cases" / f"{name}.json").read_bytes()))


def measure(study: Study, **options: Any) -> Measured:
    """Each solve gets a new worker, so that the peak memory is its own."""
    with closing(JobQueue(1)) as queue:
        job = queue.submit(Job(_solve, (study, options)))
        job.wait()
    if job.state != "done":
        raise RuntimeError(job.problems)
    return job.value


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def row(*cells: object) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def heading(*cells: str) -> str:
    return f"{row(*cells)}\n|---{'|---:' * (len(cells) - 1)}|"


def _solve(_: Channel, study: Study, options: dict[str, Any]) -> Measured:
    solve(parse_study(ordinary(4, 2)))
    start, reports = time.perf_counter(), []

    def note(so_far: Front) -> None:
        if so_far.portfolios:
            reports.append(time.perf_counter() - start)

    front = solve(study, on_progress=note, **options)
    seconds = time.perf_counter() - start
    return Measured(front, seconds, min([*reports, seconds]), peak_megabytes(), Space(Instance.of(study)).count)


def peak_megabytes() -> float:
    if sys.platform == "linux":  # there, getrusage would count the parent's peak too
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
