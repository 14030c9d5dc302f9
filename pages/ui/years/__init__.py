"""Simulated years on the pages of a study and of a set of parts."""
