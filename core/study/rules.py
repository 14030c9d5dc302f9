"""The sourcing rules, each stated once.

A rule has a name, a way to lift it, and the conditions that it sets. The Pyomo model, the search, the check of a
hand-picked portfolio and the explanation of a conflict all read those conditions, and none of them names a rule.
To add a rule, yield it from `_setting_rules`, `_supplier_rules` or `_group_rules`.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from .conditions import Apart, Condition, Count, Share
from .edit import frozen
from .fields import specs
from .parse import parse_study
from .problems import some
from .schema import Study
from .sections import Group, Settings, Supplier

C = TypeVar("C", bound=Condition)


@dataclass(frozen=True)
class Rule:
    """One rule that is in force.

    Attributes:
        label: Its name and value, such as "Most suppliers: 3".
        remedy: How to relax it, to follow "To make it feasible, ".
        section: The section of the study that holds it.
        field: The field that holds it.
        positions: The suppliers or groups that it is written on; empty for a setting.
        conditions: What it asks of a portfolio. A rule that only changes costs, such as a tariff, asks nothing.
        lifted_value: The value that switches a setting off.
    """

    label: str
    remedy: str
    section: Literal["settings", "suppliers", "groups"]
    field: str
    positions: tuple[int, ...] = ()
    conditions: tuple[Condition, ...] = ()
    lifted_value: Any = None

    @property
    def on_the_plan(self) -> bool:
        """True for the budget and the rules on shares, and False for the rules on who is selected."""
        return self.field == "budget" or any(isinstance(condition, Share) for condition in self.conditions)


def rules_of(study: Study, *, singly: bool = False) -> list[Rule]:
    """Return the rules in force.

    Each primary is a rule of its own. Any other rule on several suppliers is one rule, unless `singly` is set.
    """
    return [*_setting_rules(study), *_supplier_rules(study, singly), *_group_rules(study)]


def conditions_of(study: Study, kind: type[C]) -> list[C]:
    """Return the conditions of one kind, such as `Count`, that the study's rules set."""
    return [each for rule in rules_of(study) for each in rule.conditions if isinstance(each, kind)]


def without(study: Study, rules: Iterable[Rule]) -> Study:
    """Return the study with these rules lifted. Its assumed values stay as they are."""
    data = frozen(study)
    for rule in rules:
        if rule.section == "settings":
            data["settings"][rule.field] = rule.lifted_value
        for position in rule.positions:
            del data[rule.section][position][rule.field]
    data["groups"] = [group for group in data.get("groups", []) if group.keys() - {"column", "value"}]
    return parse_study(data)


def _setting_rules(study: Study) -> Iterator[Rule]:
    settings, candidates = study.settings, len(study.suppliers)

    def rule(field: str, remedy: str, *conditions: Condition, lifted_value: Any = None, unit: str = "") -> Rule:
        label = f"{specs(Settings)[field].label}: {getattr(settings, field):,.12g} {unit}".rstrip()
        return Rule(label, remedy, "settings", field, (), conditions, lifted_value)

    def label(field: str) -> str:
        return specs(Settings)[field].label

    if settings.max_suppliers < candidates:
        at_most = Count(label("max_suppliers"), most=settings.max_suppliers)
        yield rule("max_suppliers", "allow more suppliers", at_most, lifted_value=candidates)
    if settings.min_suppliers is not None and settings.min_suppliers > 1:
        at_least = Count(label("min_suppliers"), least=settings.min_suppliers)
        yield rule("min_suppliers", "ask for fewer suppliers", at_least)
    if settings.min_separation > 0:
        apart = Apart(label("min_separation"), settings.min_separation)
        yield rule("min_separation", "lower the minimum separation", apart, lifted_value=0)
    if settings.budget is not None:
        yield rule("budget", "raise the budget", unit=study.currency or "")


def _supplier_rules(study: Study, singly: bool) -> Iterator[Rule]:
    suppliers, fields = study.suppliers, specs(Supplier)

    def rules(field: str, remedy: str, conditions: dict[int, Condition | None], *, each: bool) -> Iterator[Rule]:
        """`conditions` has an entry for each supplier that the rule is written on."""
        for positions in [(i,) for i in conditions] if each else [tuple(conditions)]:
            if positions:
                names = some([suppliers[i].name for i in positions], 3)
                asked = tuple(condition for i in positions if (condition := conditions[i]))
                label = f"{fields[field].label}: {names}"
                yield Rule(label, remedy.format(names), "suppliers", field, positions, asked)

    ruled: dict[int, Condition | None]
    ruled = {i: Count(fields["primary"].label, (i,), least=1) for i, s in enumerate(suppliers) if s.primary}
    yield from rules("primary", "stop requiring {}", ruled, each=True)

    ruled = {i: Count(fields["excluded"].label, (i,), most=0) for i, s in enumerate(suppliers) if s.excluded}
    yield from rules("excluded", "admit {}", ruled, each=singly)

    ruled = {
        i: Share(fields["min_share"].label, (i,), least=s.min_share) for i, s in enumerate(suppliers) if s.min_share
    }
    yield from rules("min_share", "lower the minimum share of {}", ruled, each=singly)

    ruled = {
        i: Share(fields["max_share"].label, (i,), most=s.max_share)
        for i, s in enumerate(suppliers)
        if s.max_share is not None and s.max_share < 1
    }
    yield from rules("max_share", "raise the maximum share of {}", ruled, each=singly)

    ruled = {i: None for i, s in enumerate(suppliers) if s.tariff}
    yield from rules("tariff", "remove the tariff on {}", ruled, each=singly)


def _group_rules(study: Study) -> Iterator[Rule]:
    for position, group in enumerate(study.groups):
        who = f"each {group.column}" if group.value is None else f"{group.column} “{group.value}”"
        sets = {f"Limit for {group.column} “{value}”": tuple(inside) for value, inside in study.members(group).items()}
        limits: list[tuple[str, str, list[Condition]]] = []
        if (count := group.max_suppliers) is not None:
            limits.append(("max_suppliers", f"{count:,}", [Count(*each, most=count) for each in sets.items()]))
        if (share := group.max_share) is not None:
            limits.append(("max_share", f"{share:.0%}", [Share(*each, most=share) for each in sets.items()]))
        for field, value, conditions in limits:
            label = f"{specs(Group)[field].label} for {who}: {value}"
            yield Rule(label, f"raise the limit for {who}", "groups", field, (position,), tuple(conditions))
