"""Small studies and plans that are written by hand, for the tests of the simulation."""

import numpy as np

from core.model.portfolio import Portfolio
from core.simulation.figures import Losses
from core.simulation.playing import play_years
from core.simulation.supply import Supply
from core.simulation.years import Cause, Stoppages, Years
from core.study import parse_study


def two_sites(settings=None, near=None, far=None, more=(), **sections):
    """100 units a month. Near sells at 10 and Far at 12; once stopped, each makes 0, then 50, then 100 again."""
    site = {"capacity": 100, "disruption_rate": 0.2, "remaining_capacity": 0, "recovery_time": 2}
    usual = {"period": "month", "demand": 100, "shortage_cost": 50, "refill_cost": 10, "holding_cost": 4}
    usual |= {"disruptions": "over_time", "recovery_spread": 0}
    suppliers = [
        site | {"name": "Near", "unit_price": 10, "lead_time": 0, "current_share": 1} | (near or {}),
        site | {"name": "Far", "unit_price": 12, "lead_time": 1} | (far or {}),
        *(site | {"lead_time": 0} | other for other in more),
    ]
    return parse_study({"settings": usual | (settings or {}), "suppliers": suppliers} | sections)


def plan(shares, stock=0.0, capacity=None, recovery=None):
    """A plan with only its decisions, which are all that the simulation reads."""
    nothing = dict.fromkeys(shares, 0)
    bought = nothing | (capacity or {}), nothing | (recovery or {})
    return Portfolio(tuple(shares), 0.0, None, {}, *bought, {}, 1.0, extra_stock=stock, normal_share=shares)


def losses(study, portfolio, years, seed=0):
    outcomes = play_years(Supply.of(study, portfolio), Years(study, years, seed))
    return Losses.of(outcomes, study.settings.tail_level)


class ScriptedYears(Years):
    """Three years whose stoppages are given: by supplier, the months in which they start, counted from 0."""

    def __init__(self, study, **starts):
        super().__init__(study, 3)
        self.starts = starts

    def stoppages(self, supplier):
        time = (np.array(self.starts.get(supplier.name, []), dtype=float) + 0.5) / 12
        remaining = np.full(len(time), supplier.remaining_capacity)
        return Stoppages(time, np.ones(len(time)), remaining, np.zeros(len(time), dtype=int), (Cause("own"),))
