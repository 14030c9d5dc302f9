"""The database, and the studies and results that are saved in it."""
