"""Plans to set side by side, and pins: plans that are kept for that, each with the inputs that it was priced under."""

from dataclasses import dataclass, replace
from typing import Any

from pydantic import BaseModel

from ..model.portfolio import Portfolio
from ..model.version import MODEL_VERSION
from ..study import Study, parse_study
from .accounts import Accounts, accounts
from .distribution import Risk, risk_of
from .outage import largest_lost
from .recommendation import same_plan
from .today import todays_award

MOST_PINS = 6
_RELEASED_TODAY_BASIS = "Today's shares, held in normal times"  # how pins without `is_today` marked today's award


@dataclass(frozen=True)
class Appraisal:
    """A plan with the figures by which it is compared: one column of a comparison."""

    label: str
    study: Study
    portfolio: Portfolio
    risk: Risk
    basis: str  # where the plan comes from, and how far that is proved
    accounts: Accounts
    survival: float  # the time to survive, in periods, if its largest supplier stops for the usual time
    survival_for_good: float  # and if that supplier never comes back
    is_today: bool = False
    model_version: int = MODEL_VERSION  # of the model that found the plan

    @classmethod
    def of(cls, study: Study, plan: Portfolio, label: str, basis: str = "") -> "Appraisal":
        """Work out a plan's figures."""
        lost = largest_lost(study, plan)
        survival = lost.timeline.time_to_survive, lost.survival_for_good
        return cls(label, study, plan, risk_of(study, plan), basis, accounts(study, plan), *survival)


@dataclass(frozen=True)
class Pin:
    """An appraisal that is saved with the study."""

    appraisal: Appraisal
    fingerprint: str  # of `inputs`
    inputs: dict[str, Any]  # the study as plain data

    def repeats(self, other: "Pin") -> bool:
        """True if both hold the same plan, found by the same model under the same inputs."""
        ours, theirs = self.appraisal, other.appraisal
        same_question = self.fingerprint == other.fingerprint and ours.model_version == theirs.model_version
        return same_question and same_plan(ours.portfolio, theirs.portfolio)


class _StoredPin(BaseModel):
    """A pin as it is saved. The defaults are for pins of earlier releases."""

    label: str
    study: str  # a fingerprint
    portfolio: Portfolio
    basis: str
    risk: Risk
    accounts: Accounts | None = None
    survival: tuple[float, float] = (0.0, 0.0)
    is_today: bool = False
    model_version: int = 1


def pack(pins: list[Pin]) -> dict[str, Any]:
    """Return pins as plain data for JSON, in which each variant of the study appears once."""
    return {"pins": [_stored(pin).model_dump() for pin in pins], "studies": {p.fingerprint: p.inputs for p in pins}}


def unpack(data: dict[str, Any]) -> list[Pin]:
    """Return the pins that `pack` wrote, in this or an earlier release."""
    inputs = data.get("studies", {})
    studies = {fingerprint: parse_study(values) for fingerprint, values in inputs.items()}
    stored = map(_StoredPin.model_validate, data.get("pins", ()))
    return [Pin(_appraisal(studies[pin.study], pin), pin.study, inputs[pin.study]) for pin in stored]


def _stored(pin: Pin) -> _StoredPin:
    kept = pin.appraisal
    return _StoredPin(
        label=kept.label,
        study=pin.fingerprint,
        portfolio=kept.portfolio,
        basis=kept.basis,
        risk=kept.risk,
        accounts=kept.accounts,
        survival=(kept.survival, kept.survival_for_good),
        is_today=kept.is_today,
        model_version=kept.model_version,
    )


def _appraisal(study: Study, pin: _StoredPin) -> Appraisal:
    is_today = pin.is_today or pin.basis == _RELEASED_TODAY_BASIS
    if pin.accounts:
        found = Appraisal(pin.label, study, pin.portfolio, pin.risk, pin.basis, pin.accounts, *pin.survival)
    # The first release kept neither a plan's shares nor its accounts, so they are worked out again.
    elif is_today and (award := todays_award(study)):
        found = Appraisal.of(award.study, award.portfolio, pin.label, pin.basis)
    else:
        from ..model.pricing import completed

        found = Appraisal.of(study, completed(study, pin.portfolio), pin.label, pin.basis)
    return replace(found, is_today=is_today, model_version=pin.model_version)
