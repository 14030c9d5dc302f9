"""Small sets with products, whose figures can be redone on paper."""

from core.study.parts import parse_set
from tests.studies import case_data

ALONE = {"current_share": 1}


def by_hand():
    """Pumps need a motor, 4 screws and 2 seals, and fans 2 screws. Alder makes the motors and the screws."""
    return parse_set(case_data("products-by-hand"))


def pump(parts, sites=None, margin=500, **sections):
    """100 pumps a week, with one of each part. `parts` maps each to its offers, and may give its own "settings"."""
    names = dict.fromkeys(site for offers in parts.values() for site in offers if site != "settings")
    usual = {"disruption_rate": 0.2, "recovery_time": 4}
    suppliers = [{"name": name} | usual | (sites or {}).get(name, {}) for name in names]
    rows = [
        {
            "name": name,
            "settings": offers.get("settings", {}),
            "offers": {site: offer for site, offer in offers.items() if site != "settings"},
        }
        for name, offers in parts.items()
    ]
    return parse_set(
        {
            "sites": {"settings": {"period": "week", "disruptions": "over_time"}, "suppliers": suppliers} | sections,
            "parts": rows,
            "products": [{"name": "Pump", "demand": 100, "margin": margin, "parts": dict.fromkeys(parts, 1)}],
        }
    )


MOTOR, SCREW = {"Alder": ALONE | {"unit_price": 30}}, {"Alder": ALONE | {"unit_price": 0.1}}
