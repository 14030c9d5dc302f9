"""Simulated years: a second statement of what disruptions cost, which takes a plan and solves nothing.

`years.py` draws when each site stops. `playing.py` plays a plan, as `supply.py` describes it, through those years.
docs/simulation.md gives the rules.
"""
