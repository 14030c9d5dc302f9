"""A small quote sheet, easy to check on paper."""

from core.study import parse_study


def quotes(*more, **settings):
    """Near lands at 10 × 1.2 + 1 = 13 and has today's award. Far lands at 5 × 2 + 2 = 12."""
    near = {"name": "Near", "unit_price": 10, "tariff": 0.2, "freight": 1, "capacity": 150, "current_share": 1}
    far = {"name": "Far", "unit_price": 5, "currency": "EUR", "freight": 2, "capacity": 50, "lead_time": 6}
    usual = {"period": "week", "currency": "USD", "exchange_rates": {"EUR": 2}, "demand": 100, "shortage_cost": 60}
    return parse_study({"settings": usual | settings, "suppliers": [near, far | {"connection_cost": 900}, *more]})
