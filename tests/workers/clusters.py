"""A Dask scheduler and workers on this machine, each in a process that a test can kill."""

import subprocess
import sys
from contextlib import contextmanager

import pytest

from tests.browser import free_port, until
from tests.studies import ROOT

_LOOPBACK_ONLY = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, ready_file):
        port, self.processes = free_port(), []
        self.address = f"tcp://127.0.0.1:{port}"
        self.scheduler = self._start("scheduler", "--port", str(port), "--scheduler-file", str(ready_file))

    def add_worker(self):
        return self._start("worker", self.address, "--nthreads", "1", "--no-nanny")

    def _start(self, *arguments):
        command = [sys.executable, "-m", "dask", *arguments, *_LOOPBACK_ONLY]
        self.processes.append(process := subprocess.Popen(command, cwd=ROOT, stderr=subprocess.DEVNULL))
        return process


@contextmanager
def dask_cluster(folder):
    """A running scheduler without workers. Skips the test if Dask is not installed."""
    pytest.importorskip("distributed")
    cluster = Cluster(ready_file := folder / "scheduler.json")
    try:
        until(ready_file.exists)
        yield cluster
    finally:
        for process in cluster.processes:
            process.kill()
            process.wait()
