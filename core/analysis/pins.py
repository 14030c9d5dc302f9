"""Plans set side by side, and those that are kept for it, each with the inputs that it was priced under."""

from dataclasses import asdict, dataclass
from typing import Any

from ..model.portfolio import Portfolio
from ..model.pricing import completed
from ..study import Study, parse_study
from .accounts import Accounts, accounts
from .outage import largest_lost
from .recommendation import same_plan
from .tail import Risk, spread
from .today import todays_award

MOST_PINS = 6
TODAY_BASIS = "Today's shares, held in normal times"


@dataclass(frozen=True)
class Appraisal:
    """A plan with its figures. `basis` says where it comes from and how far that is proved."""

    label: str
    study: Study
    portfolio: Portfolio
    risk: Risk
    basis: str
    accounts: Accounts
    survival: float  # in periods, when its largest supplier stops
    survival_for_good: float  # and never comes back

    @classmethod
    def of(cls, study: Study, plan: Portfolio, label: str, basis: str = "") -> "Appraisal":
        risk, lost = spread(study, plan).risk(study.settings.threshold), largest_lost(study, plan)
        times = lost.timeline.time_to_survive, lost.survival_for_good
        return cls(label, study, plan, risk, basis, accounts(study, plan), *times)


@dataclass(frozen=True)
class Pin:
    appraisal: Appraisal
    fingerprint: str
    inputs: dict[str, Any]  # the study as plain data

    def repeats(self, other: "Pin") -> bool:
        return self.fingerprint == other.fingerprint and same_plan(self.appraisal.portfolio, other.appraisal.portfolio)


def pack(pins: list[Pin]) -> dict[str, Any]:
    """Pins as JSON, in which each variant of the study appears once."""
    return {
        "pins": [
            {"label": each.label, "portfolio": each.portfolio.to_dict(), "risk": asdict(each.risk), "basis": each.basis}
            | {"accounts": asdict(each.accounts), "survival": [each.survival, each.survival_for_good]}
            | {"planar": each.study.planar, "study": pin.fingerprint}
            for pin in pins
            for each in [pin.appraisal]
        ],
        "studies": {pin.fingerprint: pin.inputs for pin in pins},
    }


def unpack(data: dict[str, Any]) -> list[Pin]:
    studies = {fingerprint: parse_study(inputs) for fingerprint, inputs in data.get("studies", {}).items()}
    return [
        Pin(_appraisal(studies[p["study"]], p), p["study"], data["studies"][p["study"]]) for p in data.get("pins", ())
    ]


def _appraisal(study: Study, pin: dict[str, Any]) -> Appraisal:
    plan = Portfolio.from_dict(pin["portfolio"])
    if "accounts" in pin:
        figures = Risk(**pin["risk"]), pin["basis"], Accounts(**pin["accounts"])
        return Appraisal(pin["label"], study, plan, *figures, *pin["survival"])
    # The first release kept neither the award nor these figures.
    if pin["basis"] == TODAY_BASIS and (award := todays_award(study)):
        return Appraisal.of(award.study, award.portfolio, pin["label"], pin["basis"])
    return Appraisal.of(study, completed(study, plan), pin["label"], pin["basis"])
