"""The Pyomo formulation, read once with one member in each set and with its parameters as symbols.

That gives every coefficient as a sum of products of parameters, which holds for a model of any shape.
"""

import threading
from dataclasses import dataclass
from functools import cache
from typing import Any

import pyomo.core as pyo
from pyomo.core import expr
from pyomo.repn.standard_repn import generate_standard_repn

from .formulation import portfolio_model
from .parameters import AXES, Features

PYOMO_LOCK = threading.RLock()  # Pyomo keeps process-wide state while it builds and compiles
Product = tuple[float, tuple[str, ...]]  # a number, times parameters


@dataclass(frozen=True)
class Form:
    """A linear expression, repeated along `axes`. Terms are by variable, and the constant is under ""."""

    axes: str
    terms: dict[str, list[Product]]


@dataclass(frozen=True)
class Template:
    """The formulation in a form that holds for any number of suppliers, scenarios and periods."""

    variables: dict[str, str]  # their axes
    whole: list[str]
    bounds: dict[str, tuple[Form | None, Form | None]]
    constraints: dict[str, tuple[Form, bool]]  # form ≤ 0, or with True form = 0
    expressions: dict[Any, Form]  # by name, or by name and cost part


@cache
def template_of(features: Features) -> Template:
    """Return the variables, constraints and expressions of the formulation with these features."""
    with PYOMO_LOCK:
        m = portfolio_model(features)
        variables = {_name(v): v for v in m.component_data_objects(pyo.Var)}
        constraints = {}
        for row in m.component_data_objects(pyo.Constraint):
            smaller, larger = row.expr.args
            constraints[_name(row)] = _form(row, smaller - larger), row.equality
        return Template(
            {name: _axes(v) for name, v in variables.items()},
            [name for name, v in variables.items() if not v.is_continuous()],
            {name: (_bound(v, v.lower), _bound(v, v.upper)) for name, v in variables.items()},
            constraints,
            {_name(e): _form(e, e.expr) for e in m.component_data_objects((pyo.Expression, pyo.Objective))},
        )


def _index(component: Any) -> tuple[str, ...]:
    index = component.index()
    return index if isinstance(index, tuple) else () if index is None else (index,)


def _axes(component: Any) -> str:
    return "".join(entry for entry in _index(component) if entry in tuple(AXES))


def _name(component: Any) -> Any:
    name, labels = component.parent_component().name, [e for e in _index(component) if e not in tuple(AXES)]
    return (name, *labels) if labels else name


def _bound(variable: Any, limit: Any) -> Form | None:
    return None if limit is None else _form(variable, limit)


def _form(component: Any, expression: Any) -> Form:
    linear = generate_standard_repn(expression, compute_values=False, quadratic=False)
    assert linear.is_linear(), component.name
    terms = {_name(v): _products(c) for v, c in zip(linear.linear_vars, linear.linear_coefs, strict=True)}
    return Form(_axes(component), terms | {"": _products(linear.constant)})


def _products(node: Any) -> list[Product]:
    """Multiply out an expression in parameters, and return it as a sum of products."""
    if isinstance(node, int | float):
        return [(float(node), ())] if node else []
    if not node.is_expression_type():
        return _products(node.value) if node.is_constant() else [(1.0, (_name(node),))]
    parts = [_products(argument) for argument in node.args]
    if isinstance(node, expr.ProductExpression):
        return [(a * b, first + second) for a, first in parts[0] for b, second in parts[1]]
    if isinstance(node, expr.NegationExpression):
        return [(-weight, names) for weight, names in parts[0]]
    assert isinstance(node, expr.SumExpression) or node.is_named_expression_type(), type(node)
    return [product for part in parts for product in part]
