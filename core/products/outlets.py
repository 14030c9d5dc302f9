"""Where the parts go: into products, or to other use."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from ..scenarios.source import Floats
from ..study import Study
from ..study.parts import PartSet
from ..study.parts.margins import Uses, uses_of


@dataclass(frozen=True)
class Outlets:
    """The products, and after them the other use of each part that has any. Arrays have an entry for each.

    Attributes:
        names: A product's name, or that of the part whose other use it is.
        products: How many of the outlets are products.
        volume: Units per period.
        margin: What is lost with each unit. For other use, that is the part's own cost of a unit short.
        bill: [part, outlet]: the quantity in one unit.
    """

    names: tuple[str, ...]
    products: int
    volume: Floats
    margin: Floats
    bill: csr_array

    @classmethod
    def of(cls, studies: Mapping[str, Study], parts: PartSet | None) -> "Outlets":
        """Return the outlets of the parts whose studies are given, by name and without derived costs.

        Without a set, all demand is other use.
        """
        sold = parts.sold if parts else {}
        names, figures = list(sold), [(sales.demand, sales.margin) for sales in sold.values()]
        column_of = {name: column for column, name in enumerate(sold)}
        entries: list[tuple[int, int, float]] = []
        for row, (name, study) in enumerate(studies.items()):
            demand = study.settings.demand
            uses = uses_of(parts, name, demand) if parts else Uses({}, demand)
            entries += [(row, column_of[product], quantity) for product, quantity in uses.quantities.items()]
            if uses.other:
                entries.append((row, len(names), 1.0))
                names.append(name)
                figures.append((uses.other, study.settings.shortage_cost))
        rows, columns, quantities = np.array(entries).reshape(-1, 3).T
        bill = csr_array((quantities, (rows.astype(np.intp), columns.astype(np.intp))), (len(studies), len(names)))
        volume, margin = np.array(figures).reshape(-1, 2).T
        return cls(tuple(names), len(sold), volume, margin, bill)
