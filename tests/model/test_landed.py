"""The model and the brief must put the same price on a unit, whichever of a supplier's figures is given."""

import pytest

from core.model.instance import Instance
from core.study.landed import landed_costs
from tests.study.test_fields import study_with_every_figure


def test_the_models_unit_cost_is_the_landed_cost_and_the_defects():
    study = study_with_every_figure()
    instance = Instance(study)
    assert instance.landed - instance.defects == pytest.approx([c.total for c in landed_costs(study, study.suppliers)])
