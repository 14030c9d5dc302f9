"""Portfolios kept for comparison, each with the inputs that it was priced under."""

from dataclasses import asdict, dataclass
from typing import Any

from ..model.portfolio import Portfolio
from ..study import Study
from .tail import Risk, spread

MOST_PINS = 6


@dataclass(frozen=True)
class Appraisal:
    """A portfolio with its risk. `basis` says where it comes from and how far that is proved."""

    label: str
    portfolio: Portfolio
    risk: Risk
    basis: str
    planar: bool

    @classmethod
    def of(cls, study: Study, portfolio: Portfolio, label: str, basis: str) -> "Appraisal":
        return cls(label, portfolio, spread(study, portfolio).risk(study.settings.threshold), basis, study.planar)


@dataclass(frozen=True)
class Pin:
    appraisal: Appraisal
    fingerprint: str
    inputs: dict[str, Any]  # the study in format 1

    def repeats(self, other: "Pin") -> bool:
        return self.fingerprint == other.fingerprint and self.appraisal.portfolio == other.appraisal.portfolio


def pack(pins: list[Pin]) -> dict[str, Any]:
    """Pins as JSON, in which each variant of the study appears once."""
    return {
        "pins": [
            asdict(pin.appraisal) | {"portfolio": pin.appraisal.portfolio.to_dict(), "study": pin.fingerprint}
            for pin in pins
        ],
        "studies": {pin.fingerprint: pin.inputs for pin in pins},
    }


def unpack(data: dict[str, Any]) -> list[Pin]:
    return [
        Pin(
            Appraisal(p["label"], Portfolio.from_dict(p["portfolio"]), Risk(**p["risk"]), p["basis"], p["planar"]),
            p["study"],
            data["studies"][p["study"]],
        )
        for p in data.get("pins", ())
    ]
