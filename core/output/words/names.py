"""The one name of each figure, on screen and in print. The buyer's word comes first, and the paper's second."""

from ...analysis.distribution import TAIL_LEVEL
from ...study import Study
from .amounts import worst_share
from .numbers import percent

TODAY = "Today's award"
STOCK_ALONE = "Stock alone"
RECOMMENDED = "Recommended"

EXPECTED_COST = "Expected cost"
BAD_YEAR = "Bad-year cost"
DISTANCE = "Distance apart (segregation)"
PAID_ONCE = "Paid once"
SPREAD_OUT = "Share of one-off costs"
DISRUPTIONS = "Expected cost of disruptions"
UNMET = "Demand unmet in normal times"
RESERVE = "Reserve for fixed disruption costs (Φ)"
PENALTY = "Penalty above the spending limit (Δ)"
BARE_BAD_YEAR = "Bad-year cost without reserve and penalty"
EXTRA_STOCK = "Extra stock"
TIED_UP = "Cash tied up in extra stock"
LANDED = "Landed cost"
FILL_RATE = "Fill rate"
SHORTAGE_CHANCE = "Chance of a shortage"
SIMULATED_SHORTAGE = "Chance of a shortage, simulated"
UNITS_SHORT = "Units short"
EXTRA_COST = "Extra cost"
FROM_RESERVE = "Fixed cost (Φ), from the reserve"
SURVIVE = "Time to survive"
SURVIVE_LARGEST = f"{SURVIVE} if the largest supplier stops"
SURVIVE_USUAL_STOP = f"{SURVIVE} if the largest supplier has a usual stop"
SURVIVE_FOR_GOOD = f"{SURVIVE} if it never comes back"
RECOVER = "Time to recover"
EXPOSED = "Time exposed"
REGAINED = "Capacity regained (resilience ratio)"
RESILIENCE = "Freight, shortage and repair (resilience cost)"
MEAN_RESILIENCE = "Mean resilience cost"
RESILIENCE_TAIL = f"Resilience cost in the worst {1 - TAIL_LEVEL:.0%} (CVaR)"
ABOVE_THRESHOLD = "Chance above the spending limit (Δ)"
PAYBACK = "Payback from cash alone"
FULL_PAYBACK = "Payback with disruptions avoided"

_HINTS = {
    EXPECTED_COST: "Everything that the plan costs on average, disruptions included.",
    DISTANCE: "How far apart the suppliers are. Distance makes it less likely that one event hits several.",
    PAID_ONCE: "Tooling and set-up, extra capacity and extra recovery resources, in full.",
    SPREAD_OUT: "One-off costs, divided by the years over which you spread them.",
    DISRUPTIONS: "What disruptions add on average: units short, dearer sources, refilling stock and repairs.",
    RESERVE: "Money set aside: each supplier's Φ, times the number of its disruptions that you budget for (set by α).",
    PENALTY: "Counts against plans whose disruptions cost more than Δ. It steers the choice, and is not cash.",
    EXTRA_STOCK: "Held on top of the stock on hand, as the time for which it meets demand.",
    TIED_UP: "What the extra stock costs to buy. You keep it, so only the cost of holding it counts as a cost.",
    LANDED: "One unit at your door: the price in your currency, with duty and freight.",
    FILL_RATE: "The part of demand that is met, on average.",
    SHORTAGE_CHANCE: "The chance that some demand goes unmet.",
    SIMULATED_SHORTAGE: "The same in simulated years, where disruptions come at any time and can last any length.",
    UNITS_SHORT: "Demand that goes unmet.",
    EXTRA_COST: "What the disruption adds to normal costs: units short, dearer sources, refills and repairs. Not Φ.",
    FROM_RESERVE: "The Φ of each supplier that is hit. It is on top of the extra cost, and paid from the reserve.",
    RECOVER: "How long until every supplier is back at full capacity.",
    EXPOSED: "How long you are without cover: the time to recover, minus the time to survive.",
    REGAINED: "The part of the lost capacity that is back.",
    RESILIENCE: "Transport, shortage and restoration while a disruption is followed. The limit Δ applies to it.",
    ABOVE_THRESHOLD: "The chance that transport, shortage and restoration together cost more than the limit Δ.",
    PAYBACK: "How long the saving in normal times takes to earn back what is newly paid once.",
    FULL_PAYBACK: "The same, counting the fall in the expected cost of disruptions too.",
    "Role": "Primary: required. Regular: ships in normal times. Backup: ships only in a disruption. Idle: never ships.",
    "Share": "Its part of demand while no selected supplier is disrupted.",
} | dict.fromkeys(
    (SURVIVE, SURVIVE_LARGEST, SURVIVE_USUAL_STOP, SURVIVE_FOR_GOOD),
    "How long demand is met from what can still arrive, and from stock.",
)


def normal_cash(study: Study) -> str:
    """Return the name of the cash that is paid when nothing is disrupted."""
    return "Cash in a normal year" if study.settings.period and study.settings.horizon == 1 else "Cash in normal times"


def hints(study: Study) -> dict[str, str]:
    """Return what each name means in this study, for tooltips."""
    level = percent(study.settings.tail_level)
    found = _HINTS | {
        BAD_YEAR: f"The total cost in {worst_share(study)}, on average. Also called tail cost, or CVaR at {level}.",
        normal_cash(study): "Purchases, duty, freight, defects, ordering and holding stock, when nothing is disrupted.",
    }
    if not study.settings.over_time:
        return found
    span = "year" if study.settings.horizon == 1 else "horizon"
    return found | {
        SHORTAGE_CHANCE: f"The chance that some demand goes unmet at some time within a {span}.",
        RESILIENCE: "Transport, shortage and restoration during one disruption. The limit Δ applies to each.",
        MEAN_RESILIENCE: f"The resilience cost of all the disruptions of a {span} together, on average.",
        RESILIENCE_TAIL: f"The resilience cost of the worst disruption in the worst {1 - TAIL_LEVEL:.0%} of {span}s.",
        ABOVE_THRESHOLD: f"The chance that a {span} has a disruption whose resilience cost is above the limit Δ.",
    }


def segregation_axis(study: Study) -> str:
    """Return the title of the axis that shows segregation."""
    measure = "Distance apart" if study.settings.segregation == "sum" else "Least distance apart"
    return f"{measure}{'' if study.planar else ', km'} (segregation)"
