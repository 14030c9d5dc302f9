"""Build a study or a set of parts from records."""
