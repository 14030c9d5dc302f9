"""The one private part of Dask that is used: how a running task learns that it was cancelled."""

import threading
import time
from contextlib import closing

import pytest

from core.workers import cluster
from core.workers.tasks import Task
from tests.browser import PATIENCE


def test_cancelling_reaches_a_task_that_is_running_on_a_cluster(monkeypatch):
    distributed = pytest.importorskip("distributed")
    started, stopped, over = threading.Event(), threading.Event(), threading.Event()

    def wait_for_stop(channel, text, order):
        started.set()
        while not (over.is_set() or channel.should_stop()):
            time.sleep(0.02)
        stopped.set()

    # The worker runs in this process, so it finds the function and shares the events.
    monkeypatch.setattr(cluster, "wait_for_stop", wait_for_stop, raising=False)
    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None, "processes": False}
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=1, threads_per_worker=1, **options) as local,
        closing(cluster.ClusterPool(local.scheduler_address)) as pool,
    ):
        try:
            assert list(pool.run([Task("workers.cluster.wait_for_stop", "")], started.is_set)) == []
            assert stopped.wait(PATIENCE)
        finally:
            over.set()
