"""The sourcing rules that a study has switched on, each as something that can be named and lifted."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from .edit import frozen
from .fields import specs
from .parse import parse_study
from .problems import some
from .schema import Study
from .sections import Group, Settings, Supplier


@dataclass(frozen=True)
class Rule:
    """One rule. `positions` are the suppliers or groups that it is written on."""

    label: str
    remedy: str
    section: Literal["settings", "suppliers", "groups"]
    field: str
    positions: tuple[int, ...] = ()


def rules_of(study: Study, *, singly: bool = False) -> list[Rule]:
    """The rules in force. A rule on several suppliers counts once, unless `singly`; each primary counts alone."""
    settings, rules = study.settings, []
    for field, remedy, active in (
        ("max_suppliers", "allow more suppliers", settings.max_suppliers < len(study.suppliers)),
        ("min_suppliers", "ask for fewer suppliers", (settings.min_suppliers or 1) > 1),
        ("min_separation", "lower the minimum separation", settings.min_separation > 0),
        ("budget", "raise the budget", settings.budget is not None),
    ):
        if active:
            label = f"{specs(Settings)[field].label}: {getattr(settings, field):,.12g}"
            label += f" {study.currency}" * bool(field == "budget" and study.currency)
            rules.append(Rule(label, remedy, "settings", field))
    for field, remedy in (
        ("primary", "stop requiring {}"),
        ("excluded", "admit {}"),
        ("min_share", "lower the minimum share of {}"),
        ("max_share", "raise the maximum share of {}"),
        ("tariff", "remove the tariff on {}"),
    ):
        ruled = tuple(i for i, supplier in enumerate(study.suppliers) if _binds(field, getattr(supplier, field)))
        for positions in [(i,) for i in ruled] if singly or field == "primary" else filter(None, [ruled]):
            names = some([study.suppliers[i].name for i in positions], 3)
            rules.append(
                Rule(f"{specs(Supplier)[field].label}: {names}", remedy.format(names), "suppliers", field, positions)
            )
    for position, group in enumerate(study.groups):
        who = f"each {group.column}" if group.value is None else f"{group.column} “{group.value}”"
        for field, form in (("max_suppliers", ","), ("max_share", ".0%")):
            if (value := getattr(group, field)) is not None:
                label = f"{specs(Group)[field].label} for {who}: {value:{form}}"
                rules.append(Rule(label, f"raise the limit for {who}", "groups", field, (position,)))
    return rules


def without(study: Study, rules: Iterable[Rule]) -> Study:
    """The study with these rules lifted. Its assumed values stay as they are."""
    data = frozen(study)
    lifted = {"max_suppliers": max(len(study.suppliers), 1), "min_separation": 0}
    for rule in rules:
        if rule.section == "settings":
            data["settings"][rule.field] = lifted.get(rule.field)
        for position in rule.positions:
            del data[rule.section][position][rule.field]
    data["groups"] = [group for group in data.get("groups", []) if {"max_suppliers", "max_share"} & group.keys()]
    return parse_study(data)


def _binds(field: str, value: float | None) -> bool:
    return value is not None and (value < 1 if field == "max_share" else value > 0)
