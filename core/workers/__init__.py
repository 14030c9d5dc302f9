"""Worker processes, their queue, the local pool and Dask. They run any task."""
