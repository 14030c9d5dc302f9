"""The formulation's template, repeated along the sets for one shape and then refilled for each portfolio.

Building a Pyomo model takes far longer than solving it. Filling a `Layout` is a few array operations.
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

_SPARSE = "on_curve"  # mostly zero, so its pattern is part of the shape
_KEPT: dict[Any, "Layout"] = {}  # the last used comes last
_KEEPING = threading.Lock()
_COLUMNS_KEPT = 100_000  # over all layouts; each takes about a kilobyte
_OVERHEAD = 300  # of a layout, in columns


class Sheet:
    """Forms laid out as the rows of one sparse matrix. A last column holds their constants."""

    def __init__(self, layout: "Layout", forms: dict[Any, Form]) -> None:
        self.rows = _blocks({name: form.axes for name, form in forms.items()}, layout.sizes)
        self.height = sum(block.size for block in self.rows.values())
        width = layout.width + 1
        cells, weights, factors = [np.zeros(0, dtype=np.intp)], [np.zeros(0)], []
        grid_of = cache(partial(_Grid, layout))
        for name, form in forms.items():
            for variable, products in form.terms.items():
                own = layout.template.variables.get(variable, "")
                for weight, names in products:
                    grid = grid_of(
                        frozenset(form.axes + own + "".join(PARAMETERS[n][0] for n in names)), _SPARSE in names
                    )
                    column = grid.of(layout.columns[variable], own) if variable else layout.width
                    cells.append(grid.of(self.rows[name], form.axes) * width + column)
                    weights.append(np.full(grid.count, weight))
                    factors.append([grid.of(layout.places[n], PARAMETERS[n][0]) for n in names])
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
        values = np.bincount(self._slots, products, minlength=len(self.row) + self.height).astype(float, copy=False)
        return values[: len(self.row)], values[len(self.row) :]

    def at(self, vector: Floats, columns: Floats) -> dict[Any, Floats]:
        """The value of each form at a solution."""
        values, constants = self.fill(vector)
        totals = np.bincount(self.row, values * columns[self.column], minlength=self.height) + constants
        return {name: totals[rows] for name, rows in self.rows.items()}


class Layout:
    """The formulation for one shape. `columns` and `rows` give the numbers of each variable and constraint."""

    def __init__(self, features: Features, shape: tuple[int, ...], pattern: bytes) -> None:
        self.template = template = template_of(features)
        self.sizes = dict(zip(AXES, shape, strict=True))
        self.columns = _blocks(template.variables, self.sizes)
        self.places = _blocks({name: axes for name, (axes, _) in PARAMETERS.items()}, self.sizes)
        self.width = sum(block.size for block in self.columns.values())
        self.whole = np.concatenate([self.columns[name].ravel() for name in template.whole]).astype(np.int32)
        self.pattern = np.frombuffer(pattern, dtype=bool).reshape(self.places[_SPARSE].shape)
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

    @classmethod
    def of(cls, features: Features, figures: Figures) -> "Layout":
        key = features, tuple(axis_sizes(figures).values()), figures[_SPARSE].any(axis=0).tobytes()
        with _KEEPING:
            if (layout := _KEPT.pop(key, None)) is None:
                layout = cls(*key)
                while _KEPT and sum(each.width + _OVERHEAD for each in (layout, *_KEPT.values())) > _COLUMNS_KEPT:
                    del _KEPT[next(iter(_KEPT))]
            return _KEPT.setdefault(key, layout)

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
        return np.bincount(sheet.column, values, minlength=self.width).astype(float, copy=False), float(constants.sum())


class _Grid:
    """The points at which a product is repeated: all of its axes, thinned out if the sparse parameter is in it."""

    def __init__(self, layout: Layout, axes: frozenset[str], sparse: bool) -> None:
        points = dict(zip(PARAMETERS[_SPARSE][0], np.nonzero(layout.pattern), strict=True)) if sparse else {}
        self.count = int(layout.pattern.sum()) if sparse else 1
        for axis in sorted(axes - points.keys()):
            size = layout.sizes[axis]
            points = {key: np.repeat(at, size) for key, at in points.items()} | {
                axis: np.tile(np.arange(size), self.count)
            }
            self.count *= size
        self._points = points
        self._found: dict[int, Ints] = {}

    def of(self, block: Ints, axes: str) -> Ints:
        """A block's number at each point."""
        if id(block) not in self._found:
            at = tuple(self._points[axis] for axis in axes)
            self._found[id(block)] = block[at] if axes else np.full(self.count, block)
        return self._found[id(block)]


def _blocks(axes_of: dict[Any, str], sizes: dict[str, int]) -> dict[Any, Ints]:
    """Consecutive numbers for each name, in the shape of its axes."""
    blocks, start = {}, 0
    for name, axes in axes_of.items():
        shape = [sizes[axis] for axis in axes]
        blocks[name] = np.arange(start, start := start + prod(shape)).reshape(shape)
    return blocks
