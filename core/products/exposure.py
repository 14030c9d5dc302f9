"""The stress test for every cause, and the public function `exposure`."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from math import isfinite
from numbers import Real
from typing import TYPE_CHECKING, Any

from ..files.loading import load_study_or_set
from ..files.source import Given
from ..study import Problem, Study, refusal
from ..study.makers import maker_key, maker_keys
from ..study.parts import PartSet
from ..study.parts.margins import product_warnings
from ..study.problems import some
from ..study.time_units import periods_in
from .causes import MAKER, SITE, Cause, causes
from .plant import Plant
from .stress import Impact, StressTest

if TYPE_CHECKING:
    import pandas as pd

MOST_WEEKS = 520


@dataclass(frozen=True)
class Exposure:
    """A cause, with its impact under today's award (`before`) and under the plans (`after`), if there are any."""

    cause: Cause
    before: Impact
    after: Impact

    @property
    def name(self) -> str:
        return self.cause.name

    @property
    def kind(self) -> str:
        """One of site, maker, vendor, country, hazard and recorded_event."""
        return self.cause.kind.lower().replace(" ", "_")

    @property
    def lost_margin(self) -> float:
        """Under today's award."""
        return self.before.lost_margin

    @property
    def time_to_survive(self) -> float | None:
        """Under today's award, in periods. None if nothing ever runs short."""
        return self.before.time_to_survive

    @property
    def can_run_short(self) -> bool:
        """True if something is lost in the end, before the moves or after them."""
        return self.before.time_to_survive is not None or self.after.time_to_survive is not None


@dataclass(frozen=True)
class SharedMaker:
    """A part whose several sites are one source, since all depend on one maker."""

    part: str
    maker: str
    sites: tuple[str, ...]


@dataclass(frozen=True)
class Exposures:
    """What each cause would stop under today's award, the greatest loss first.

    Attributes:
        weeks: How long the sites make nothing, or None if each recovers at its mean pace.
        problems: What was left out or had to be supposed.
    """

    causes: tuple[Exposure, ...]
    weeks: float | None
    shared_makers: tuple[SharedMaker, ...]
    problems: tuple[Problem, ...]

    def to_dict(self) -> dict[str, Any]:
        """Return what `secondsource exposure --json` prints."""
        return {
            "weeks": self.weeks,
            "causes": [{"name": each.name, "kind": each.kind} | each.before.to_dict() for each in self.causes],
            "shared_makers": [vars(each) | {"sites": list(each.sites)} for each in self.shared_makers],
            "problems": [str(problem) for problem in self.problems],
        }

    def table(self) -> "pd.DataFrame":
        """Return a row for each cause, with the keys of its JSON as columns and the products by name."""
        import pandas as pd

        rows = self.to_dict()["causes"]
        return pd.DataFrame([row | {"products": [each["product"] for each in row["products"]]} for row in rows])


def exposure(source: Study | Given, *, weeks: float | None = None, **reading: Any) -> Exposures:
    """Work out what each site, maker, vendor, country, hazard and recorded event would stop under today's award.

    Args:
        source: A study, a DataFrame, or the file of a study, a table or a set of parts.
        weeks: The sites make nothing for so long. By default each recovers at its mean pace.
        reading: `load`'s keywords, for a file. How it was read is given as one UserWarning.

    Returns:
        The `causes`, each with `name`, `kind`, `lost_margin` and `time_to_survive` in periods. A product that lacks
        several parts is lost once. Demand that goes into no product counts at the part's cost of a unit short.

    Raises:
        InputError: If the input or `weeks` cannot be used.
    """
    if isinstance(source, Study):
        if reading:
            raise refusal("Study", f"“{next(iter(reading))}” applies only to a file. Give it to `load` instead.")
        return exposure_of(source, weeks)
    found, notes = load_study_or_set(source, **reading)
    result = exposure_of(found, weeks)
    if told := dict.fromkeys((*notes, *result.problems)):
        warnings.warn("\n".join(map(str, told)), stacklevel=2)
    return result


def exposure_of(found: Study | PartSet, weeks: float | None = None) -> Exposures:
    """Return the exposure of a study or a set under today's award. A part without one has the lowest quotes."""
    if isinstance(found, Study):
        sites, studies, problems = found, {found.name: found}, []
        plant = Plant(studies)
    else:
        sites, plant, problems = found.site_study, Plant.of(found), product_warnings(found)
        studies = {name: found.study_without_margins(name) for name in plant.parts}
    test = stress_test(plant, sites, weeks)
    if not plant.suppliers:
        text = "none has a share or a usable quote, so there is nothing to stop. Add suppliers and any exchange rates."
        raise refusal("Suppliers", " ".join([text, *map(str, plant.problems[:1])]))
    if unawarded := [name for name, study in studies.items() if not study.current_suppliers]:
        text = f"it is not given for {some(unawarded, 3)}, so the lowest quotes are tested. Add the current shares."
        problems.append(Problem("Today's award", text, code="no_award"))
    exposures = compared(causes(sites), test, test)
    if isinstance(found, PartSet):  # a study's assumptions are told when it is loaded
        problems += _assumptions(studies, plant, exposures, weeks)
    return Exposures(tuple(exposures), weeks, shared_makers(plant, sites), (*problems, *plant.problems))


def _assumptions(
    studies: Mapping[str, Study], plant: Plant, exposures: Sequence[Exposure], weeks: float | None
) -> list[Problem]:
    """Return one problem that names the assumed inputs on which the figures rest, if there are any."""

    def of_parts(field: str) -> bool:
        return any(field in study.settings.assumed for study in studies.values())

    def of_sources(field: str) -> bool:
        return any(field in supplier.assumed for supplier in plant.suppliers)

    several = len(plant.suppliers) > len(plant.parts)
    has_other_use = any(each.before.other_use for each in exposures)
    assumed = {
        "demand is the median capacity, or else 1,000 units a period": of_parts("demand"),
        "there is no stock": of_parts("stock"),
        "a unit short that no product needs costs 5 times its price": has_other_use and of_parts("shortage_cost"),
        "a site recovers in 12 weeks": weeks is None and of_sources("recovery_time"),
        "a capacity is the median of the part's other sites, or else its demand": of_sources("capacity"),
        "a lead time is the median of the part's other sites, or else none": several and of_sources("lead_time"),
    }
    clauses = [clause for clause, applies in assumed.items() if applies]
    return [Problem("Assumed where nothing is given", f"{'; '.join(clauses)}.", code="assumed")] if clauses else []


def stress_test(plant: Plant, sites: Study, weeks: float | None) -> StressTest:
    """Return the test in which sites make nothing for `weeks`, or recover at their mean pace if that is None.

    Raises InputError if `weeks` is out of range, or `sites`, which has the settings, has no calendar.
    """
    settings = sites.settings
    if weeks is None:
        return StressTest(plant, None, settings.horizon_periods)
    if isinstance(weeks, bool) or not isinstance(weeks, Real) or not (isfinite(weeks) and 0 < weeks <= MOST_WEEKS):
        text = f"{weeks!r} cannot be used. Give a number above 0 and up to {MOST_WEEKS}, such as 4."
        raise refusal("Weeks", text, code="bad_weeks")
    if not settings.period:
        text = "weeks cannot be counted without a calendar. Choose day, week, month or quarter, or leave the weeks out."
        hint = "On the command line, give --set period=week."
        raise refusal("Settings, Calendar [period]", text, code="no_calendar", field="period", hint=hint)
    return StressTest(plant, weeks * periods_in("week", settings.period), settings.horizon_periods)


def compared(suspects: Iterable[Cause], before: StressTest, after: StressTest) -> list[Exposure]:
    """Return each cause's impact in both tests: the greatest loss first, and among equal ones the earliest."""

    def order(each: Exposure) -> tuple[float, float, float]:
        survival = each.before.time_to_survive
        return -each.before.lost_margin, float("inf") if survival is None else survival, -each.after.lost_margin

    return sorted((Exposure(cause, before.impact(cause), after.impact(cause)) for cause in suspects), key=order)


def distinct(found: Sequence[Exposure]) -> list[Exposure]:
    """Return the exposures without the wider causes that only repeat an earlier one, as a country of one site does."""

    def outcome(impact: Impact) -> Impact:
        """Where something is lost, it does not matter which harmless parts the cause reaches as well."""
        return replace(impact, touched=(), spend=0.0, periods=0.0) if impact.lost_margin else impact

    seen, kept = set(), []
    for each in found:
        outcomes = outcome(each.before), outcome(each.after) if each.after.lost_margin else None
        if each.cause.kind in (SITE, MAKER) or outcomes not in seen:
            kept.append(each)
        seen.add(outcomes)
    return kept


def shared_makers(plant: Plant, sites: Study) -> tuple[SharedMaker, ...]:
    """Return the parts that have several sites, all of which depend on one maker."""
    names = {maker_key(maker.name): maker.name for maker in sites.makers}
    found = []
    for part, suppliers in plant.suppliers_by_part.items() if names else ():
        if len(suppliers) > 1:
            common = sorted(set(names).intersection(*map(maker_keys, suppliers)))
            found += [SharedMaker(part, names[key], tuple(each.name for each in suppliers)) for key in common]
    return tuple(found)
