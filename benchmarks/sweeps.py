"""A sweep on one worker against two, in local processes and on Dask."""

import logging
from collections.abc import Iterator
from functools import partial

from core.whatif.sweep import sweep

from .measuring import heading, reference, row, timed

_VARY = {"scale:demand": [0.8, 0.9, 1, 1.1], "scale:threshold": [0.5, 1, 2]}


def run() -> Iterator[str]:
    from distributed import LocalCluster

    work = partial(sweep, reference("large-50"), _VARY)

    def on_dask(workers: int) -> float:
        options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}
        with LocalCluster(n_workers=workers, threads_per_worker=1, **options) as cluster:
            return timed(partial(work, scheduler=cluster.scheduler_address))

    yield heading("12 fronts of large-50", "One worker, s", "Two workers, s", "Speed-up")
    for name, seconds in ("local processes", lambda n: timed(partial(work, workers=n))), ("Dask", on_dask):
        one, two = seconds(1), seconds(2)
        yield row(name, f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}")
