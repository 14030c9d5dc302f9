"""The study: its fields, validation, assumptions and edits."""

from .fields import FieldSpec, specs
from .history import History
from .makers import Maker
from .parse import parse_study
from .problems import InputError, Problem, refusal
from .risks import Evidence, Hazard, NetworkNode, Scenario
from .schema import Study
from .sections import Firm, Group, Settings, Supplier
from .time_units import PERIODS_A_YEAR

__all__ = [
    "PERIODS_A_YEAR",
    "Evidence",
    "FieldSpec",
    "Firm",
    "Group",
    "Hazard",
    "History",
    "InputError",
    "Maker",
    "NetworkNode",
    "Problem",
    "Scenario",
    "Settings",
    "Study",
    "Supplier",
    "parse_study",
    "refusal",
    "specs",
]
