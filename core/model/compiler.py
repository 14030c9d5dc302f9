"""The Pyomo formulation, compiled once and then refilled for each portfolio.

Building a Pyomo model takes far longer than solving it. So the formulation is built with one member in each set and
with its parameters as symbols, which gives every coefficient as a sum of products of parameters. A `Layout` repeats
those along the sets for one shape, and filling it with a portfolio's figures is a few array operations.
"""

import threading
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from math import prod
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.core import expr
from pyomo.repn.standard_repn import generate_standard_repn

from ..scenarios.source import Floats, Ints
from .formulation import portfolio_model
from .matrices import Matrices
from .parameters import AXES, PARAMETERS, Features, Figures, axis_sizes, typical_sizes

PYOMO_LOCK = threading.RLock()  # Pyomo keeps process-wide state while it builds and compiles
_SPARSE = "on_curve"  # mostly zero, so its pattern is part of the shape
_LARGEST_KEPT = 40_000  # deliveries; the layouts of larger models would fill the memory
Product = tuple[float, tuple[str, ...]]  # a number, times parameters


@dataclass(frozen=True)
class _Form:
    """A linear expression, repeated along `axes`. Terms are by variable, and the constant is under ""."""

    axes: str
    terms: dict[str, list[Product]]


@dataclass(frozen=True)
class _Template:
    variables: dict[str, str]  # their axes
    whole: list[str]
    bounds: dict[str, tuple[_Form | None, _Form | None]]
    constraints: dict[str, tuple[_Form, bool]]  # form ≤ 0, or with True form = 0
    expressions: dict[Any, _Form]  # by name, or by name and cost part


class Sheet:
    """Forms laid out as the rows of one sparse matrix. A last column holds their constants."""

    def __init__(self, layout: "Layout", forms: dict[Any, _Form]) -> None:
        self.rows = _blocks({name: form.axes for name, form in forms.items()}, layout.sizes)
        self.height = sum(block.size for block in self.rows.values())
        width = layout.width + 1
        cells, weights, factors = [np.zeros(0, dtype=np.intp)], [np.zeros(0)], []
        for name, form in forms.items():
            for variable, products in form.terms.items():
                for weight, names in products:
                    own = layout.template.variables.get(variable, "")
                    axes = {*form.axes, *own, *(axis for each in names for axis in PARAMETERS[each][0])}
                    grid = "".join(sorted(axes)), _SPARSE in names
                    column = layout.positions(variable, layout.columns[variable], own, grid) if variable else width - 1
                    cells.append(layout.positions(name, self.rows[name], form.axes, grid, keep=False) * width + column)
                    weights.append(np.full(len(cells[-1]), weight))
                    factors.append([layout.positions(n, layout.places[n], PARAMETERS[n][0], grid) for n in names])
        self._weights = np.concatenate(weights)
        # [factor, product]: places in the vector of figures. The last place holds 1.
        self._factors = np.full((max([1, *map(len, factors)]), len(self._weights)), -1, dtype=np.intp)
        end = 0
        for cell, places in zip(cells[1:], factors, strict=True):
            end += len(cell)
            for row, place in zip(self._factors, places, strict=False):
                row[end - len(cell) : end] = place
        # Entries come first, in the order of their rows, and then each row's constant.
        row, column = np.divmod(np.concatenate(cells), width)
        constant = column == layout.width
        entries, slots = np.unique((row * width + column)[~constant], return_inverse=True)
        self._slots = len(entries) + row
        self._slots[~constant] = slots
        self.row, self.column = np.divmod(entries, width)

    def fill(self, vector: Floats) -> tuple[Floats, Floats]:
        """The values of the entries, and each row's constant."""
        products = self._weights * vector[self._factors[0]]
        for places in self._factors[1:]:
            products *= vector[places]
        values = np.bincount(self._slots, products, minlength=len(self.row) + self.height)
        return values[: len(self.row)], values[len(self.row) :]

    def at(self, vector: Floats, columns: Floats) -> dict[Any, Floats]:
        """The value of each form at a solution."""
        values, constants = self.fill(vector)
        totals = np.bincount(self.row, values * columns[self.column], minlength=self.height) + constants
        return {name: totals[rows] for name, rows in self.rows.items()}


class Layout:
    """The formulation for one shape. `columns` and `rows` give the numbers of each variable and constraint."""

    def __init__(self, features: Features, shape: tuple[int, ...], pattern: bytes) -> None:
        self.template = template = _template(features)
        self.sizes = dict(zip(AXES, shape, strict=True))
        self.columns = _blocks(template.variables, self.sizes)
        self.places = _blocks({name: axes for name, (axes, _) in PARAMETERS.items()}, self.sizes)
        self.width = sum(block.size for block in self.columns.values())
        self.whole = np.concatenate([self.columns[name].ravel() for name in template.whole]).astype(np.int32)
        self._pattern = np.frombuffer(pattern, dtype=bool).reshape(self.places[_SPARSE].shape)
        self._grids: dict[tuple[str, bool], dict[str, Ints]] = {}
        self._positions: dict[Any, Ints] = {}
        self._sheets: dict[Any, Sheet] = {}

        limits = {(name, side): f for name, both in template.bounds.items() for side, f in enumerate(both) if f}
        self._bounds = Sheet(self, limits)
        self._bounded = np.concatenate([self.columns[name].ravel() + side * self.width for name, side in limits])
        self._constraints = Sheet(self, {name: form for name, (form, _) in template.constraints.items()})
        self.rows = self._constraints.rows
        self._equal = np.concatenate(
            [np.full(self.rows[name].size, equal) for name, (_, equal) in template.constraints.items()]
        )
        self._kind = np.concatenate([np.full(block.size, n) for n, block in enumerate(self.columns.values())])
        self._positions.clear()

    @classmethod
    def of(cls, features: Features, figures: Figures) -> "Layout":
        sizes = axis_sizes(figures)
        make = _layout if sizes["i"] * sizes["s"] * sizes["t"] <= _LARGEST_KEPT else cls
        return make(features, tuple(sizes.values()), figures[_SPARSE].any(axis=0).tobytes())

    def vectors(self, figures: Figures) -> Floats:
        """[portfolio, place]: the figures in the order that `Sheet.fill` reads them."""
        count = len(figures["demand"])
        flat = [figures[name].reshape(count, -1) for name in PARAMETERS]
        return np.concatenate([*flat, np.ones((count, 1))], axis=1)

    def programs(self, figures: Figures) -> Iterator[tuple[Floats, Matrices]]:
        """Each portfolio's vector of figures, and its constraints with no objective yet."""
        typical, sheet = typical_sizes(figures), self._constraints
        sizes = np.column_stack([typical.get(name, np.ones(len(figures["demand"]))) for name in self.columns])
        for vector, size, money in zip(self.vectors(figures), sizes, typical["objective"].tolist(), strict=True):
            bounds = np.repeat([-np.inf, np.inf], self.width)
            bounds[self._bounded] = self._bounds.fill(vector)[1]
            values, constants = sheet.fill(vector)
            rows = sheet.row, sheet.column, values, np.where(self._equal, -constants, -np.inf), -constants
            columns = bounds[: self.width], bounds[self.width :], self.whole, size[self._kind]
            yield vector, Matrices(*rows, *columns, money)

    def sheet(self, *names: Any) -> Sheet:
        """Expressions of the formulation, each by its name, or by its name and a cost part."""
        if names not in self._sheets:
            self._sheets[names] = Sheet(self, {name: self.template.expressions[name] for name in names})
        return self._sheets[names]

    def linear(self, name: str, vector: Floats) -> tuple[Floats, float]:
        """An expression's coefficient for each column, and its constant; summed, if it has axes."""
        sheet = self.sheet(name)
        values, constants = sheet.fill(vector)
        return np.bincount(sheet.column, values, minlength=self.width), float(constants.sum())

    def positions(self, name: Any, block: Ints, axes: str, grid: tuple[str, bool], *, keep: bool = True) -> Ints:
        """A block's numbers at each point of a grid: its axes, and whether the sparse parameter thins it out."""
        if keep and (found := self._positions.get((name, grid))) is not None:
            return found
        if grid not in self._grids:
            self._grids[grid] = self._grid(*grid)
        points = self._grids[grid]
        found = block[tuple(points[axis] for axis in axes)] if axes else block + points[""]
        return self._positions.setdefault((name, grid), found) if keep else found

    def _grid(self, axes: str, sparse: bool) -> dict[str, Ints]:
        points = dict(zip(PARAMETERS[_SPARSE][0], np.nonzero(self._pattern), strict=True)) if sparse else {}
        points[""] = np.zeros(self._pattern.sum() if sparse else 1, dtype=np.intp)
        for axis in axes:
            if axis not in points:
                size, count = self.sizes[axis], len(points[""])
                points = {key: np.repeat(at, size) for key, at in points.items()}
                points[axis] = np.tile(np.arange(size), count)
        return points


_layout = lru_cache(maxsize=48)(Layout)


def _blocks(axes_of: dict[Any, str], sizes: dict[str, int]) -> dict[Any, Ints]:
    """Consecutive numbers for each name, in the shape of its axes."""
    blocks, start = {}, 0
    for name, axes in axes_of.items():
        shape = [sizes[axis] for axis in axes]
        blocks[name] = np.arange(start, start := start + prod(shape)).reshape(shape)
    return blocks


@cache
def _template(features: Features) -> _Template:
    with PYOMO_LOCK:
        m = portfolio_model(features)
        variables = {_name(v): v for v in m.component_data_objects(pyo.Var)}
        constraints = {}
        for row in m.component_data_objects(pyo.Constraint):
            smaller, larger = row.expr.args
            constraints[_name(row)] = _form(row, smaller - larger), row.equality
        return _Template(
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


def _bound(variable: Any, limit: Any) -> _Form | None:
    return None if limit is None else _form(variable, limit)


def _form(component: Any, expression: Any) -> _Form:
    linear = generate_standard_repn(expression, compute_values=False, quadratic=False)
    assert linear.is_linear(), component.name
    terms = {_name(v): _products(c) for v, c in zip(linear.linear_vars, linear.linear_coefs, strict=True)}
    return _Form(_axes(component), terms | {"": _products(linear.constant)})


def _products(node: Any) -> list[Product]:
    """An expression in parameters, multiplied out."""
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
