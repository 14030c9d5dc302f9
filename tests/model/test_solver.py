"""What HiGHS says when it has no optimum is never mistaken for another answer."""

import math

import numpy as np
import pytest

from core.model.matrices import Matrices
from core.model.solver import Program


def program(cost, *, most=math.inf, row_upper=math.inf, whole=(), second_column=1):
    """x + y ≥ 1, with x and y from 0 to `most`."""
    rows = np.zeros(2, dtype=int), np.array([0, second_column]), np.ones(2), np.ones(1), np.array([row_upper])
    columns = np.zeros(2), np.full(2, most), np.array(whole, dtype=np.int32), np.ones(2)
    return Program(Matrices(*rows, *columns, 1.0), np.array(cost, dtype=float), 0.0)


@pytest.mark.parametrize("whole", [(), (0,)])
def test_an_unbounded_model_is_not_called_infeasible(whole):
    assert program([1, 1], most=0.25, whole=whole).solve().value == math.inf
    with pytest.raises(ArithmeticError):
        program([-1, 1], whole=whole).solve()


def test_a_model_that_highs_refuses_does_not_get_the_last_models_answer():
    assert program([2, 3]).solve_below().value == pytest.approx(2)
    with pytest.raises(ArithmeticError, match="refused"):
        program([5, 6], second_column=0).solve_below()
