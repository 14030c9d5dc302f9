"""Experts' Bayesian networks."""
