"""Recorded rates and events in words."""

from collections.abc import Mapping, Sequence
from math import prod
from typing import TYPE_CHECKING

from ...analysis.risk import rates, unplaced_notes
from ...history.cyclones import FIRST_YEAR, YEARS
from ...study import Study
from ...study.history import Catalogue
from ...study.history_checks import history_cautions
from ..markup import Table
from . import names as words
from .amounts import recovery_text, survival_text, with_unit
from .numbers import money, percent, quantity
from .wording import listing

if TYPE_CHECKING:
    from ...analysis.history import Event
    from ...analysis.replay import Replay

NONE_ON_RECORD = "none on record"
ADDED = (
    "Recorded rates add to each supplier's own rate (λ) and to the hazards. Where those already allow for "
    "earthquakes or cyclones, the peril counts twice."
)
LIMITS = (
    "Recorded rates give a ranking and an order of magnitude. They tell what happened, not what a quiet fault holds: "
    f"“{NONE_ON_RECORD}” does not mean safe.",
    "Three things are this product's own assumptions: that a site stops if its building needs about a month of "
    "repairs, how far earthquakes of magnitude 8 or more reach, and that each storm could have taken seven nearby "
    "tracks.",
    "Shaking is uncertain by about one step of intensity (1.1 MMI). Sites along a long rupture, as at Kobe and "
    "Antakya, come out about two steps too weak, and the greatest earthquakes reach too far. The rate for Tokyo "
    "is roughly a tenth of that on Japan's official hazard map.",
    "Soil, terrain, rain, storm surge, tsunami, flood and loss of power are left out. Fires, strikes and insolvency "
    "belong in the supplier's own rate (λ).",
)
_RAREST_TOLD = 100_000  # years
_KM_AN_HOUR = 1.852


def once_in(rate: float) -> str:
    """Word a yearly rate, such as "once in 41 years". It is given to two digits, since it is no more exact."""
    if rate <= 0:
        return NONE_ON_RECORD
    if rate * _RAREST_TOLD < 1:
        return f"rarer than once in {_RAREST_TOLD:,} years"
    return f"once in {float(f'{1 / rate:.2g}'):,g} years" if rate < 0.95 else f"{rate:.2g} times a year"


def counted_text(study: Study) -> str:
    """Say which records are counted, and which is not."""
    catalogue, counted = study.history.earthquakes, []
    if study.history.cyclones:
        counted.append(f"the tropical cyclones of {FIRST_YEAR} to {FIRST_YEAR + YEARS - 1} (NOAA IBTrACS)")
    if catalogue:
        counted.append(f"{catalogue.count:,} earthquakes of {catalogue.first.year} to {catalogue.last.year} (USGS)")
    absent = "" if len(counted) == 2 else f" {'Cyclones' if catalogue else 'Earthquakes'} are not counted."
    return f"History replays {' and '.join(counted)} over each site.{absent}"


def record_length_text(catalogue: Catalogue) -> str:
    """Such as "52 years", or "52 years for japan.csv and 10 years for mexico.csv"."""
    by_region = [f"{region.years:.3g} years for {listing(region.files, 2)}" for region in catalogue.regions]
    return listing(by_region) or f"{catalogue.years:.3g} years"


def history_caveats(study: Study) -> list[str]:
    """Say what is counted, what to check in this study, and the limits of the rates. Empty without history."""
    if not study.history.on:
        return []
    amiss = [str(problem) for problem in (*unplaced_notes(study), *history_cautions(study))]
    return [f"{counted_text(study)} {ADDED}", *amiss, *LIMITS]


def history_notes(study: Study, *, with_limits: bool) -> list[str]:
    """Return the caveats for a command, which gives the study's warnings apart. Without limits, just the first two."""
    notes = [f"{counted_text(study)} {ADDED}", *map(str, unplaced_notes(study)), *LIMITS]
    return notes if with_limits else notes[:2]


def rates_table(study: Study, names: Sequence[str] | None = None) -> Table:
    """Tabulate how often each peril stops these suppliers, or all of them."""
    by_peril, catalogue = rates(study), study.history.earthquakes
    rows = []
    for supplier in map(study.supplier, study.positions if names is None else names):
        cells = [supplier.name]
        for peril, by_name in by_peril.items():
            if supplier.point is None:
                cells.append("no place")
            elif (
                peril == "earthquakes"
                and catalogue
                and not (catalogue.covers(supplier.point) or by_name[supplier.name])
            ):
                cells.append("outside the catalogue")
            else:
                cells.append(once_in(by_name[supplier.name]))
        if catalogue:
            standard = supplier.building_code
            cells.append(standard if "building_code" in supplier.model_fields_set else f"{standard}, assumed")
        rows.append(cells)
    headers = ["Supplier", *(f"Stopped by {peril}" for peril in by_peril)]
    if catalogue:
        headers.append("Building standard")
    return Table(headers, rows, len(headers))


def strength_text(event: "Event", name: str) -> str:
    if name not in event.strength:
        return "not reached"
    strength = event.strength[name]
    if event.record.peril == "earthquakes":
        return f"intensity {strength:.1f} (MMI)"
    return f"wind of {strength:.0f} kt ({_KM_AN_HOUR * strength:.0f} km/h)"


def _struck(replay: "Replay") -> str:
    """List the suppliers that the event may stop. Those with only a slight chance are mentioned but not named."""
    named = ", ".join(f"{name} ({percent(chance)})" for name, chance in replay.struck.items())
    if replay.any_stopped - (1 - prod(1 - chance for chance in replay.struck.values())) < 5e-4:
        return named or "None"
    return f"{named}; a slight chance for others" if named else "Only slight chances"


def replay_table(study: Study, replays: Mapping[str, "Replay"]) -> Table:
    """Tabulate what one event would do, with a column for each plan."""
    cost = with_unit(words.EXTRA_COST, study.currency)
    labels = ["Suppliers", "Those that it may stop", "Chance that it stops any", words.SHORTAGE_CHANCE]
    labels += [f"{words.UNITS_SHORT}, on average", f"{cost}, on average"]
    worst = "if all those stop for the usual time" if study.settings.over_time else "if all those stop"
    labels += [f"{figure}, {worst}" for figure in (words.UNITS_SHORT, cost, words.SURVIVE, words.RECOVER)]
    columns = [
        [
            ", ".join(each.worst.suppliers),
            _struck(each),
            percent(each.any_stopped),
            percent(each.shortage_chance),
            quantity(round(each.units_short, 1)),
            money(round(each.extra_cost)),
            quantity(round(each.worst_units_short, 1)),
            money(round(each.worst_extra_cost)),
            survival_text(study, each.worst.time_to_survive),
            recovery_text(study, each.worst.time_to_recover),
        ]
        for each in replays.values()
    ]
    return Table(["If it came again", *replays], list(zip(labels, *columns, strict=True)))
