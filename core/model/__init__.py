"""The formulation, and the price of one portfolio."""
