"""One part's formulation, compiled as pieces of a joint award.

A *block* is the part with one set of sites, and one tier of price at each. Its expected loss is convex in its plan,
and cuts stand in for it. The *open form* chooses among all the part's offers at once but knows no loss, so it is exact
only for a part that nothing can disrupt.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import combinations

import numpy as np

from ..front.space import Space
from ..model.compiler import CompiledModel
from ..model.instance import ROUNDING, Instance
from ..model.matrices import Matrices, Rows
from ..model.over_time.episodes import Episodes, plan_figures
from ..model.over_time.merit_order import MeritOrder
from ..model.parameters import Features, Figures
from ..model.plan import Plan
from ..model.portfolio import INVESTMENT_PARTS
from ..scenarios.source import Flags, Floats, Ints
from ..study import Study
from ..study.conditions import Count
from ..study.rules import conditions_of
from .pieces import Piece, with_constant_column
from .uses import Uses

Key = tuple[int, ...]  # a block, as its tiers' numbers in the part's list of tiers
# Parts of a part's usual cost. They only decide between equal awards: for today's, and for the one that uses least.
_TIE_ON_MOVING, _TIE_ON_USING = 4e-8, 1e-8
_DIGITS = 11


class PartModel:
    """One part of a joint award, with a flat list of the tiers of all its offers.

    Attributes:
        shared: For each offer, whether its site's capacity is shared with other parts.
        owner, price, least, most: For each tier, its offer, its price before duty, and its range of award.
        units: The demand of the horizon.
        usual_cost: Roughly what the part costs over the horizon, for tolerances.
        cuts: By block, rows with a slope for each of its columns. Its expected loss is at least each row's sum.
        blocks: Those that have been made so far.
    """

    def __init__(self, study: Study, shared: Sequence[bool]) -> None:
        self.instance = instance = Instance(study)
        self.space, self.shared, self.uses = Space(instance), np.array(shared), Uses(len(shared))
        usable = [*self.space.required.tolist(), *self.space.optional.tolist()]
        self.tiers = [(i, tier) for i in sorted(usable) for tier in instance.tiers[i]]
        self.owner = np.array([i for i, _ in self.tiers], dtype=np.intp)
        self.price, self.least, self.most = np.array([tier for _, tier in self.tiers]).reshape(-1, 3).T
        self.units = study.settings.demand * instance.horizon_periods
        self.usual_cost = self.units * min([*instance.landed[usable], study.settings.shortage_cost]) or 1.0
        self.riskless = bool((instance.worst[usable] == 1).all())
        self.cuts: dict[Key, Floats] = {}
        self.blocks: dict[Key, Block] = {}

    def block(self, key: Key) -> "Block":
        """Return a block, which is made when it is first needed."""
        if key not in self.blocks:
            self.blocks[key] = Block(self, key)
        return self.blocks[key]

    def most_spend(self, offers: Sequence[int]) -> float:
        """Return an amount that the spend with these offers together cannot exceed."""
        lines = np.isin(self.owner, offers)
        by_offer = np.zeros(self.uses.offers)
        np.maximum.at(by_offer, self.owner[lines], (self.price * self.most)[lines])
        return self.units * float(min(by_offer.sum(), self.price[lines].max(initial=0)))

    def compiled(self, lines: Ints, figures: Figures, features: Features) -> tuple[CompiledModel, Piece]:
        """Return the formulation for some tiers, each as a supplier of its own, and the same as a piece."""
        instance, owner, count = self.instance, self.owner[lines], len(lines)
        with_duty = self.price[lines] * instance.with_duty[owner]
        figures = figures | {"price": with_duty[None], "min_award": self.least[lines][None]}
        figures["max_share"] = self.most[lines][None]
        model = CompiledModel.of(replace(features, split_today=False), figures)
        vector, matrices = next(model.programs(figures))
        at, constant = model.columns, model.width
        if features.reserving:
            matrices.upper[at["released"]] *= self.shared[owner]
        matrices, unfixed = matrices.folded()
        matrices = with_constant_column(matrices.only(matrices.may_bind() & (unfixed != 1)))
        matrices = replace(matrices, whole=matrices.whole[matrices.upper[matrices.whole] > 0])

        selected = at["selected"] if features.choosing else np.full(count, constant)
        demand, uses = instance.settings.demand, self.uses
        entries = [
            (uses.selected[owner], selected, np.ones(count)),
            (uses.spend[owner], at["award"], self.units * self.price[lines]),
        ]
        if features.reserving:
            capacity = model.forms("full_capacity")
            values, constants = capacity.fill(vector)
            entries.append((uses.reserved[owner][capacity.row], capacity.column, values))
            entries.append((uses.reserved[owner], selected, constants))
        else:  # without disruptions, no more is reserved than the award
            entries.append((uses.reserved[owner], at["award"], np.full(count, demand)))
        once = model.forms(*(("paid_once", part) for part in INVESTMENT_PARTS))
        values, constants = once.fill(vector)
        columns, values = np.append(once.column, constant), np.append(values, constants.sum())
        entries.append((np.full(len(columns), uses.paid_once), columns, values))
        if features.stock:
            entries.append(
                (np.array([uses.stock_value]), at["extra_stock"].reshape(1), np.array([instance.refill_cost]))
            )
        use, column, value = (np.concatenate(each) for each in zip(*entries, strict=True))
        counts = (value != 0) & (matrices.upper[column] > 0)

        cost = np.append(*model.linear("total_cost", vector))
        cost[at["award"]] += _TIE_ON_MOVING * self.usual_cost * (1 - instance.current_share[owner])
        for name in at.keys() & {"expansion", "extra_stock", "released"}:
            tie = _TIE_ON_USING * self.usual_cost / np.maximum(matrices.upper[at[name]], demand) / at[name].size
            cost[at[name]] += -tie if name == "released" else tie
        # The most that the ties can add is taken off again, so that a bound on this cost holds for the true one.
        cost[constant] -= (_TIE_ON_MOVING + 2 * _TIE_ON_USING) * self.usual_cost
        return model, Piece(matrices, cost, use[counts], column[counts], value[counts])

    def plan(self, lines: Ints, values: dict[str, Floats]) -> Plan:
        """Return the plan that gives these tiers' variables these values, without the solver's noise."""
        instance, demand, owner = self.instance, self.instance.settings.demand, self.owner[lines]

        def tidy(amounts: Floats, unit: float) -> Floats:
            return np.where(amounts > ROUNDING * unit, np.round(amounts / unit, _DIGITS) * unit, 0.0)

        award = np.clip(tidy(values["award"], 1), self.least[lines], self.most[lines])
        expansion = tidy(values["expansion"], demand)
        full = instance.capacity[owner] + expansion
        reserved = np.maximum(tidy(full - values.get("released", full), demand), demand * award)
        return Plan(
            owner.tolist(),
            expansion,
            values["recovery"].round() + 0.0,
            award,
            float(tidy(values.get("extra_stock", np.zeros(())), demand)),
            {int(i): float(units) for i, units in zip(owner, reserved, strict=True) if self.shared[i]},
        )


class Block:
    """A part with one set of sites and one tier at each.

    Attributes:
        piece: Its formulation, in which nothing holds the expected loss up.
        at: The columns of each of the formulation's variables.
        loss: The column of the expected loss.
    """

    def __init__(self, part: PartModel, key: Key) -> None:
        self.part, self.key, self.lines = part, key, np.array(key)
        self.members = part.owner[self.lines].tolist()
        # One episode with a rate of 1 stands for them all, so its loss is the expected loss.
        expected = Episodes(np.zeros((1, len(key))), np.ones(1), np.ones(1), np.zeros(1, dtype=np.intp))
        features = replace(Features.of(part.instance), reserving=True, deliveries=False)
        model, self.piece = part.compiled(self.lines, plan_figures(part.instance, self.members, expected), features)
        self.at = model.columns
        self.loss = int(self.at["loss"][0])

    @property
    def cuts(self) -> Floats:
        return self.part.cuts.get(self.key, np.zeros((0, self.piece.width)))

    def add_cut(self, cut: Floats) -> None:
        self.part.cuts[self.key] = np.vstack([self.cuts, cut])

    @cached_property
    def _merit(self) -> MeritOrder:
        instance = self.part.instance.in_tiers(self.members, [self.part.tiers[line][1] for line in self.key])
        return MeritOrder(
            instance, self.members, Episodes.of(instance, self.members, instance.source.patterns(self.members))
        )

    def rest(self) -> None:
        """Free the memory that costing a plan takes. It is made again when it is next needed."""
        vars(self).pop("_merit", None)

    def tangent(self, columns: Floats) -> Floats:
        """Return the cut that is exact at a solution: its product with `columns` is the expected loss there."""
        at, instance = self.at, self.part.instance
        full = instance.capacity[self.members] + columns[at["expansion"]] - columns[at["released"]]
        stock = instance.stock + (float(columns[at["extra_stock"]]) if "extra_stock" in at else 0)
        found = self._merit.tangents(columns[at["award"]], full, columns[at["recovery"]], stock, investing=True)
        rate = self._merit.episodes.rate * (found.loss > 0)
        cut = np.zeros(self.piece.width)
        for name in found.slopes.keys() & at.keys():
            cut[at[name].ravel()] = found.slopes[name] @ rate
        cut *= self.piece.matrices.upper > 0
        cut[-1] = rate @ found.loss - cut @ columns
        return cut

    def cut_rows(self, cuts: Floats, first_column: int = 0) -> Rows:
        """Return cuts as rows of a program in which this block's columns begin at `first_column`."""
        values = cuts.copy()
        values[:, self.loss] = -1
        columns = np.broadcast_to(first_column + np.arange(self.piece.width), values.shape)
        return Rows(columns, values, np.zeros(len(values)))

    def with_cuts(self, piece: Piece | None = None) -> Piece:
        """Return the block's piece, or a variant of it, with its cuts as rows."""
        piece = piece or self.piece
        return replace(piece, matrices=piece.matrices.with_rows(self.cut_rows(self.cuts)))

    def plan(self, columns: Floats) -> Plan:
        return self.part.plan(self.lines, {name: columns[at] for name, at in self.at.items()})


class OpenForm:
    """A part with a free choice among all its tiers, at the cost of a normal horizon.

    Attributes:
        relaxed: Whether the rules of selection and their binaries are left out. They are at first wherever selecting
            an offer costs nothing, and are put back if a solution turns out to break a rule.
    """

    def __init__(self, part: PartModel) -> None:
        self.part, instance = part, part.instance
        self.lines, members = np.arange(len(part.owner)), part.owner.tolist()
        none = Episodes(np.zeros((0, len(members))), np.zeros(0), np.zeros(0), np.zeros(0, dtype=np.intp))
        features = replace(Features.of(instance), choosing=True, stock=False, deliveries=False)
        model, self._without_rules = part.compiled(self.lines, plan_figures(instance, members, none), features)
        self._at = model.columns
        free = not (instance.fixed_cost.any() or instance.min_share.any() or instance.has_tiers)
        self.relaxed = free and part.space.fewest == 1 and not len(part.space.required)

    @property
    def piece(self) -> Piece:
        return self._relaxed_piece if self.relaxed else self._whole_piece

    @cached_property
    def _whole_piece(self) -> Piece:
        return replace(self._without_rules, matrices=self._with_selection_rules(self._without_rules.matrices))

    @cached_property
    def _relaxed_piece(self) -> Piece:
        """Every offer is open, and counts as selected only by its award's part of the most that it could be."""
        piece, selected, award = self._without_rules, self._at["selected"], self._at["award"]
        m = piece.matrices
        m = replace(
            m, lower=m.lower.copy(), upper=m.upper.copy(), whole=np.setdiff1d(m.whole, selected).astype(np.int32)
        )
        m.fix(selected, m.upper[selected])
        m, unfixed = m.folded()
        others, usable = ~np.isin(piece.use_column, selected), m.upper[award] > 0
        return Piece(
            m.only(m.may_bind() & (unfixed != 1)),
            piece.cost,
            np.append(piece.use[others], self.part.uses.selected[self.part.owner[usable]]),
            np.append(piece.use_column[others], award[usable]),
            np.append(piece.use_value[others], 1 / m.upper[award[usable]]),
        )

    def key(self, columns: Floats) -> Key:
        """Return the tiers that a solution selects."""
        selected = columns[self._at["selected"]]
        chosen = columns[self._at["award"]] > 10 * ROUNDING if self.relaxed else selected > 0.5
        return tuple(np.flatnonzero(chosen).tolist()) or (int(selected.argmax()),)

    def plan(self, columns: Floats) -> Plan:
        lines = np.array(self.key(columns))
        return self.part.plan(
            lines, {name: columns[self._at[name][lines]] for name in ("award", "expansion", "recovery")}
        )

    def as_block(self, key: Key, columns: Floats) -> Floats:
        """Return a solution as the columns of the block that it selects, with no capacity reserved beyond the award."""
        block, lines, instance = self.part.block(key), np.array(key), self.part.instance
        values = np.zeros(block.piece.width)
        for name in ("award", "expansion", "recovery"):
            values[block.at[name]] = columns[self._at[name][lines]]
        spare = instance.capacity[block.members] - instance.settings.demand * values[block.at["award"]]
        values[block.at["released"]], values[-1] = np.maximum(spare, 0) * self.part.shared[block.members], 1
        return values

    def allows(self, key: Key) -> bool:
        """Return whether these tiers keep the rules of selection, which a relaxed piece leaves out."""
        space, members = self.part.space, self.part.owner[list(key)]
        return len(members) <= space.most and len(space.screen(space.batch(members[None]))[0]) > 0

    def _with_selection_rules(self, matrices: Matrices) -> Matrices:
        part, instance = self.part, self.part.instance
        limits: list[tuple[Flags, float, float]] = []  # the tiers that count, and the least and most of them
        for rule in [Count("", least=1), *conditions_of(instance.study, Count)]:
            limits.append((instance.flags(rule.among)[part.owner], rule.least, rule.most))
        offers, tiers = np.unique(part.owner, return_counts=True)
        limits += [(part.owner == i, 0, 1) for i in offers[tiers > 1]]
        if part.space.least_apart:
            close = (pair for pair in combinations(offers, 2) if part.space.apart(*pair) < part.space.least_apart)
            limits += [(np.isin(part.owner, pair), 0, 1) for pair in close]
        rows = [(-1.0 * inside, -least) for inside, least, _ in limits if least]
        rows += [(1.0 * inside, most) for inside, _, most in limits if most < inside.sum()]
        values, upper = (np.array(each, dtype=float) for each in zip(*rows, strict=True))
        return matrices.with_rows(Rows(np.broadcast_to(self._at["selected"], values.shape), values, upper))
