"""Disruptions over time: a portfolio's episodes, what each costs under a plan, and the cuts that find the best plan."""
