"""Solves any linear Pyomo model with HiGHS."""

import math
from functools import partial
from typing import Any

import numpy as np
from pyomo.common.errors import InfeasibleConstraintException
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from ..scenarios.source import Floats
from .matrices import Matrices
from .solver import GAP, Program, Stop
from .template import PYOMO_LOCK
from .threads import in_thread

_FEW_WHOLE = 24  # up to this many whole variables, plain branching is quicker than HiGHS's own


def solve_model(model: Any, stop: Stop | None = None, gap: float = GAP) -> float:
    """Minimise the model, load the solution into it, and return the objective; infinite if it is infeasible.

    The model may have `typical_size`: a magnitude for each variable, and for "objective".
    """
    # Pyomo's compiler and HiGHS's cut generation can run for seconds without checking `stop`, so they get a thread.
    return _solve(model, gap, None) if stop is None else in_thread(partial(_solve, model, gap), stop)


def standard_form(model: Any) -> tuple[Matrices, Floats, float, list[Any]]:
    """Return a model's constraints, its objective's coefficients and constant, and the variable of each column.

    Raises InfeasibleConstraintException if a constraint has no variable left in it and does not hold.
    """
    with PYOMO_LOCK:
        form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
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
    return matrices, form.c.toarray()[0], float(form.c_offset[0]), list(form.columns)


def _solve(model: Any, gap: float, stop: Stop | None) -> float:
    try:
        matrices, cost, offset, variables = standard_form(model)
    except InfeasibleConstraintException:  # such as a budget that fixed costs have spent
        return math.inf
    program = Program(matrices, cost, offset, stop)
    solution = program.solve_below(gap=gap) if len(matrices.whole) <= _FEW_WHOLE else program.solve(gap)
    if solution.columns is not None:
        for variable, value in zip(variables, solution.columns.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)
    return solution.value
