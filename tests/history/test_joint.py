"""History as a source of scenarios, against the stated formula."""

from itertools import combinations, product
from math import exp, prod

import numpy as np
import pytest

from core import evaluate, solve
from core.analysis.causes import event_probabilities, origins, probable_causes
from core.analysis.risk import supposing
from core.history.perils import perils_of
from core.scenarios.build import source_of
from core.scenarios.network import hit_probabilities
from core.scenarios.source import down_patterns
from core.study import edit
from tests.history.records import study_at

NAMES = ["Hsinchu", "Tainan", "Sendai", "Tokyo", "Stuttgart"]
STRIKE = {"name": "Strike", "probability": 0.1, "affects": {"Tainan": 0.5, "Tokyo": 0.8, "Stuttgart": 0.3}}
EVIDENCE = [
    {},
    {"suppliers": {"Tainan": False}},
    {"suppliers": {"Tainan": True}},
    {"suppliers": {"Sendai": True, "Tainan": True, "Hsinchu": False, "Stuttgart": True}},
]


def example(hazards=(), evidence=None, rate=0.01):
    return study_at(
        *NAMES, supplier={"disruption_rate": rate}, settings={"horizon": 3}, hazards=list(hazards), evidence=evidence
    )


def by_formula(study, perils, own=True, active=0):
    """Each pattern's chance, by inclusion and exclusion over P(no site of A is stopped)."""
    hits = [
        (1 / (p.record_years[0] * p.versions), [dict(zip(s.events, s.chance, strict=True)) for s in p.strikes])
        for p in perils
    ]
    blows = hit_probabilities(study)[0] if active else np.zeros(5)

    def spared(sites):
        mean = sum(
            rate * (1 - prod(1 - by_site[i].get(event, 0) for i in sites))
            for rate, by_site in hits
            for event in set().union(*(by_site[i] for i in sites))
        )
        mean += own * sum(study.suppliers[i].disruption_rate for i in sites)
        return exp(-3 * mean) * prod(1 - blows[i] for i in sites)

    up = [spared(np.flatnonzero(~down)) for down in down_patterns(5)]
    return np.array([sum((-1) ** (s ^ t).bit_count() * up[t] for t in range(32) if t & s == t) for s in range(32)])


def allowed(study):
    known = study.evidence.suppliers.items()
    return np.array([all(down[study.positions[n]] == seen for n, seen in known) for down in down_patterns(5)])


@pytest.mark.parametrize(("hazards", "evidence"), list(product([[], [STRIKE]], EVIDENCE)))
def test_patterns_follow_the_formula_with_own_rates_hazards_and_evidence(hazards, evidence):
    study = example(hazards, evidence)
    chance = 0.1 * bool(hazards)
    quiet, active = (by_formula(study, perils_of(study), active=a) * allowed(study) for a in (0, bool(hazards)))
    expected = (1 - chance) * quiet + chance * active
    source = source_of(study)
    assert source.joint(np.arange(5)[None])[0] == pytest.approx(expected / expected.sum(), abs=1e-9)
    if hazards:
        assert event_probabilities(study)["Strike"] == pytest.approx(chance * active.sum() / expected.sum())
    if len(evidence.get("suppliers", ())) < 2:
        drawn = (source.sample(range(5), 20_000, np.random.default_rng(1)) < 1) @ 2 ** np.arange(5)
        assert np.bincount(drawn, minlength=32) / 20_000 == pytest.approx(expected / expected.sum(), abs=0.01)


def test_a_large_batch_gives_what_each_portfolio_gives_alone():
    source, rng = source_of(study_at()), np.random.default_rng(1)
    for size in (1, 3, 5, 3):
        members = np.array([rng.permutation(8)[:size] for _ in range(60)])
        alone = np.vstack([source.joint(row[None]) for row in members])
        assert source.joint(members) == pytest.approx(alone, abs=1e-14)


def test_only_what_can_happen_has_a_chance():
    chances = source_of(example(rate=0)).joint(np.arange(5)[None])[0]
    assert ((chances > 0) == ~down_patterns(5)[:, 4]).all()  # nothing can stop Stuttgart


def test_the_cause_of_a_stop_by_bayes_rule():
    study = supposing(example(), suppliers={"Sendai": True})
    quakes, storms = perils_of(study)
    by_quake, otherwise = by_formula(study, [quakes], own=False), by_formula(study, [storms])
    weights = np.outer(by_quake, otherwise) * (allowed(study)[:, None] | allowed(study))
    found = origins(study)
    assert found.events == ("Recorded earthquakes", "Recorded cyclones")
    assert found.by_event[0] == pytest.approx(weights.sum(axis=1) @ down_patterns(5) / weights.sum(), abs=1e-9)
    (cause,) = probable_causes(example(), ["Sendai", "Tokyo"], np.array([[0.3, 0.3]]))[0]
    assert (cause.event, cause.suppliers) == ("Recorded earthquakes", ("Sendai", "Tokyo"))


def priced():
    """Alike but for their places, with the incumbent in Hsinchu and Tainan a little cheaper to set up."""
    figures = {"capacity": 100, "unit_price": 10, "disruption_rate": 0, "remaining_capacity": 0, "connection_cost": 500}
    settings = {"demand": 100, "period": "week", "shortage_cost": 400, "max_suppliers": 2, "max_extra_stock": 0}
    study = study_at("Hsinchu", "Tainan", "Manila", "Stuttgart", supplier=figures, settings=settings)
    changes = {"Hsinchu": {"primary": True, "current_share": 1, "min_share": 0.5}, "Tainan": {"connection_cost": 450}}
    return edit.change_suppliers(study, changes)


def test_the_backup_leaves_the_island_and_both_fronts_are_exact():
    study = priced()
    plans = [
        evaluate(study, ["Hsinchu", *others]) for n in (0, 1) for others in combinations(list(study.positions)[1:], n)
    ]
    cheapest = min(plans, key=lambda plan: plan.total_cost)
    assert cheapest.suppliers == ("Hsinchu", "Stuttgart")
    for against in ("segregation", "tail"):
        front = solve(study, against=against)
        assert (front.status, front.portfolios[0].total_cost) == ("complete", pytest.approx(cheapest.total_cost))
    assert solve(edit.revise(study, history={})).portfolios[0].suppliers == ("Hsinchu",)
