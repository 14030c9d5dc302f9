"""Parse bytes into cells, and cells into numbers, units and dates."""
