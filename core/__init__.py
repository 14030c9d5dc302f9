"""Second Source as a library. The names here are its public API; docs/api.md describes them.

They are imported on first use, so that reading a file does not wait for the solver to load.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .analysis.recovery import recovery
    from .analysis.risk import risk
    from .analysis.roles import allocation
    from .award.api import award
    from .award.result import Award
    from .files.loading import load
    from .front.result import Front
    from .front.solve import evaluate, solve
    from .many_parts.api import parts
    from .many_parts.simulating import simulate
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
    "many_parts.simulating": ("simulate",),
    "award.api": ("award",),
    "award.result": ("Award",),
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


class _Package(ModuleType):
    """Keeps a public function's name for it. Importing the folder award/ would otherwise replace `award`."""

    def __setattr__(self, name: str, value: Any) -> None:
        if not (name in __all__ and isinstance(value, ModuleType)):
            super().__setattr__(name, value)


sys.modules[__name__].__class__ = _Package
