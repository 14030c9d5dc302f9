"""Any linear Pyomo model as a program for HiGHS."""

import math
from typing import Any

import numpy as np
from pyomo.common.errors import InfeasibleConstraintException
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from .matrices import Matrices
from .solver import Program, Stop
from .template import PYOMO_LOCK


def solve_model(model: Any, stop: Stop | None = None, **options: float) -> float:
    """The least objective, with that solution loaded into the model; infinite if there is none.

    The model may have `typical_size`: a magnitude for each variable, and for "objective".
    """
    try:
        with PYOMO_LOCK:
            form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
    except InfeasibleConstraintException:  # a row with no variable left in it, such as a budget spent on fixed costs
        return math.inf
    sizes = getattr(model, "typical_size", {})
    size_of = {id(model.component(name)): size for name, size in sizes.items()}
    lower, upper = np.array([v.bounds for v in form.columns], dtype=float).reshape(-1, 2).T
    sense, limit = np.array([row.bound_type for row in form.rows]), np.array(form.rhs, dtype=float)
    entries = form.A.tocsr().tocoo()
    matrices = Matrices(
        entries.row,
        entries.col,
        entries.data,
        np.where(sense <= 0, limit, -np.inf),
        np.where(sense >= 0, limit, np.inf),
        np.where(np.isnan(lower), -np.inf, lower),
        np.where(np.isnan(upper), np.inf, upper),
        np.array([j for j, v in enumerate(form.columns) if not v.is_continuous()], dtype=np.int32),
        np.array([size_of.get(id(v.parent_component()), 1.0) for v in form.columns]),
        sizes.get("objective", 0.0),
    )
    solution = Program(matrices, form.c.toarray()[0], float(form.c_offset[0]), stop).solve(**options)
    if solution.columns is not None:
        for variable, value in zip(form.columns, solution.columns.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)
    return solution.value
