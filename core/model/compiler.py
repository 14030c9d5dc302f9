"""Compiles the formulation to arrays, once for each shape: a number of suppliers, scenarios and periods.

Building a Pyomo model takes far longer than solving it. Filling a `CompiledModel` with one portfolio's figures is a
few array operations.
"""

import threading
from collections.abc import Iterator
from functools import cache, partial
from math import prod
from typing import Any

import numpy as np

from ..scenarios.source import Floats, Ints
from .matrices import Matrices
from .parameters import AXES, PARAMETERS, Features, Figures, axis_sizes, typical_sizes
from .template import Form, template_of

_SPARSE = "on_curve"  # this parameter is mostly zero, so where it is not zero counts as part of the shape
_KEPT: dict[Any, "CompiledModel"] = {}  # the last used comes last
_KEEPING = threading.Lock()
_COLUMNS_KEPT = 100_000  # over all models; each takes about a kilobyte
_OVERHEAD = 300  # of a model, in columns


class CompiledForms:
    """Linear expressions as the rows of one sparse matrix. `rows` gives the row numbers of each, by name."""

    def __init__(self, model: "CompiledModel", forms: dict[Any, Form]) -> None:
        self.rows = _blocks({name: form.axes for name, form in forms.items()}, model.sizes)
        self.height = sum(block.size for block in self.rows.values())
        width = model.width + 1
        cells, weights, factors = [np.zeros(0, dtype=np.intp)], [np.zeros(0)], []
        grid_of = cache(partial(_Grid, model))
        for name, form in forms.items():
            for variable, products in form.terms.items():
                own = model.template.variables.get(variable, "")
                for weight, names in products:
                    axes = frozenset(form.axes + own + "".join(PARAMETERS[n][0] for n in names))
                    grid = grid_of(axes, _SPARSE in names)
                    column = grid.of(model.columns[variable], own) if variable else model.width
                    cells.append(grid.of(self.rows[name], form.axes) * width + column)
                    weights.append(np.full(grid.count, weight))
                    factors.append([grid.of(model.places[n], PARAMETERS[n][0]) for n in names])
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
        constant = column == model.width
        entries, slots = np.unique((row * width + column)[~constant], return_inverse=True)
        self._slots = len(entries) + row
        self._slots[~constant] = slots
        self.row, self.column = np.divmod(entries, width)

    def fill(self, vector: Floats) -> tuple[Floats, Floats]:
        """Return the values of the entries and each row's constant, for one portfolio's vector of figures."""
        products = self._weights * vector[self._factors[0]]
        for places in self._factors[1:]:
            products *= vector[places]
        values = np.bincount(self._slots, products, minlength=len(self.row) + self.height).astype(float, copy=False)
        return values[: len(self.row)], values[len(self.row) :]

    def at(self, vector: Floats, columns: Floats) -> dict[Any, Floats]:
        """Return the value of each expression at a solution."""
        values, constants = self.fill(vector)
        totals = np.bincount(self.row, values * columns[self.column], minlength=self.height) + constants
        return {name: totals[rows] for name, rows in self.rows.items()}


class CompiledModel:
    """The formulation for one shape. `columns` and `rows` give the numbers of each variable and constraint."""

    def __init__(self, features: Features, shape: tuple[int, ...], pattern: bytes) -> None:
        self.template = template = template_of(features)
        self.sizes = dict(zip(AXES, shape, strict=True))
        self.columns = _blocks(template.variables, self.sizes)
        self.places = _blocks({name: axes for name, (axes, _) in PARAMETERS.items()}, self.sizes)
        self.width = sum(block.size for block in self.columns.values())
        self.whole = np.concatenate([self.columns[name].ravel() for name in template.whole]).astype(np.int32)
        self.pattern = np.frombuffer(pattern, dtype=bool).reshape(self.places[_SPARSE].shape)
        self._compiled: dict[Any, CompiledForms] = {}

        limits = {(name, side): f for name, both in template.bounds.items() for side, f in enumerate(both) if f}
        self._bounds = CompiledForms(self, limits)
        self._bounded = np.concatenate([self.columns[name].ravel() + side * self.width for name, side in limits])
        self._constraints = CompiledForms(self, {name: form for name, (form, _) in template.constraints.items()})
        self.rows = self._constraints.rows
        self._equal = np.concatenate(
            [np.full(self.rows[name].size, equal) for name, (_, equal) in template.constraints.items()]
        )
        self._kind = np.concatenate([np.full(block.size, n) for n, block in enumerate(self.columns.values())])

    @classmethod
    def of(cls, features: Features, figures: Figures) -> "CompiledModel":
        """Return the compiled model for these figures' shape. The last used are kept, up to a limit on memory."""
        key = features, tuple(axis_sizes(figures).values()), figures[_SPARSE].any(axis=0).tobytes()
        with _KEEPING:
            if (model := _KEPT.pop(key, None)) is None:
                model = cls(*key)
                while _KEPT and sum(each.width + _OVERHEAD for each in (model, *_KEPT.values())) > _COLUMNS_KEPT:
                    del _KEPT[next(iter(_KEPT))]
            return _KEPT.setdefault(key, model)

    def vectors(self, figures: Figures) -> Floats:
        """Return [portfolio, place]: the figures in the order that `CompiledForms.fill` reads them."""
        count = len(figures["demand"])
        flat = [figures[name].reshape(count, -1) for name in PARAMETERS]
        return np.concatenate([*flat, np.ones((count, 1))], axis=1)

    def programs(self, figures: Figures) -> Iterator[tuple[Floats, Matrices]]:
        """Yield each portfolio's vector of figures, and its constraints with no objective yet."""
        typical, forms = typical_sizes(figures), self._constraints
        sizes = np.column_stack([typical.get(name, np.ones(len(figures["demand"]))) for name in self.columns])
        for vector, size, money in zip(self.vectors(figures), sizes, typical["objective"].tolist(), strict=True):
            bounds = np.repeat([-np.inf, np.inf], self.width)
            bounds[self._bounded] = self._bounds.fill(vector)[1]
            values, constants = forms.fill(vector)
            rows = forms.row, forms.column, values, np.where(self._equal, -constants, -np.inf), -constants
            columns = bounds[: self.width], bounds[self.width :], self.whole, size[self._kind]
            yield vector, Matrices(*rows, *columns, money)

    def forms(self, *names: Any) -> CompiledForms:
        """Return some expressions of the formulation, each given by its name, or by its name and a cost part."""
        if names not in self._compiled:
            self._compiled[names] = CompiledForms(self, {name: self.template.expressions[name] for name in names})
        return self._compiled[names]

    def linear(self, name: str, vector: Floats) -> tuple[Floats, float]:
        """Return an expression's coefficient for each column, and its constant. One that has axes is summed."""
        forms = self.forms(name)
        values, constants = forms.fill(vector)
        return np.bincount(forms.column, values, minlength=self.width).astype(float, copy=False), float(constants.sum())


class _Grid:
    """The indices over which one term is repeated: all along its axes, except where the sparse parameter is zero."""

    def __init__(self, model: CompiledModel, axes: frozenset[str], sparse: bool) -> None:
        points = dict(zip(PARAMETERS[_SPARSE][0], np.nonzero(model.pattern), strict=True)) if sparse else {}
        self.count = int(model.pattern.sum()) if sparse else 1
        for axis in sorted(axes - points.keys()):
            size = model.sizes[axis]
            points = {key: np.repeat(at, size) for key, at in points.items()} | {
                axis: np.tile(np.arange(size), self.count)
            }
            self.count *= size
        self._points = points
        self._found: dict[int, Ints] = {}

    def of(self, block: Ints, axes: str) -> Ints:
        """Return the number of a variable, row or parameter at each of the indices."""
        if id(block) not in self._found:
            at = tuple(self._points[axis] for axis in axes)
            self._found[id(block)] = block[at] if axes else np.full(self.count, block)
        return self._found[id(block)]


def _blocks(axes_of: dict[Any, str], sizes: dict[str, int]) -> dict[Any, Ints]:
    """Return consecutive numbers for each name, in the shape of its axes."""
    blocks, start = {}, 0
    for name, axes in axes_of.items():
        shape = [sizes[axis] for axis in axes]
        blocks[name] = np.arange(start, start + prod(shape)).reshape(shape)
        start += prod(shape)
    return blocks
