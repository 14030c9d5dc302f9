"""Many parts: solving each on its own, ranking them, and what they have in common."""
