"""Running long work outside the calling process, without knowing what the work is.

A `Job` is one call in a worker process, which a `JobQueue` runs (jobs.py). A `Task` is one of many calls that a `Pool`
spreads over the local workers (pool.py) or over a Dask cluster (cluster.py). `BackgroundWork` drives a pool from a
thread (background.py), and a server keeps all its running work in one `Registry` (registry.py).
"""
