"""Second Source as a library. The names here are its public API; docs/api.md describes them.

They are imported on first use, so that reading a file does not wait for the solver to load.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .analysis.recovery import recovery
    from .analysis.risk import risk
    from .analysis.roles import allocation
    from .files.loading import load
    from .front.result import Front
    from .front.solve import evaluate, solve
    from .joint_award.api import award
    from .joint_award.result import Award
    from .joint_award.simulating import simulate
    from .many_parts.api import parts
    from .model.portfolio import Portfolio
    from .products.exposure import exposure
    from .simulation.result import Simulation
    from .study import InputError, Study, parse_study
    from .whatif.runs import Run
    from .whatif.sweep import sweep

__all__ = [
    "Award",
    "Front",
    "InputError",
    "Portfolio",
    "Run",
    "Simulation",
    "Study",
    "allocation",
    "award",
    "evaluate",
    "exposure",
    "load",
    "parse_study",
    "parts",
    "recovery",
    "risk",
    "simulate",
    "solve",
    "sweep",
]
_NAMES_BY_MODULE = {
    "study": ("InputError", "Study", "parse_study"),
    "files.loading": ("load",),
    "model.portfolio": ("Portfolio",),
    "front.result": ("Front",),
    "front.solve": ("evaluate", "solve"),
    "analysis.recovery": ("recovery",),
    "analysis.risk": ("risk",),
    "analysis.roles": ("allocation",),
    "many_parts.api": ("parts",),
    "joint_award.simulating": ("simulate",),
    "joint_award.api": ("award",),
    "joint_award.result": ("Award",),
    "products.exposure": ("exposure",),
    "simulation.result": ("Simulation",),
    "whatif.runs": ("Run",),
    "whatif.sweep": ("sweep",),
}


def __getattr__(name: str) -> Any:
    for module, names in _NAMES_BY_MODULE.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
