"""Heuristics that propose a reading: where the table is, what its columns mean, and what kind it is."""
