"""The Pareto front of cost against segregation."""
