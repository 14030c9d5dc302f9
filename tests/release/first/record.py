"""Makes `answers.json` and `stored/`. They were made with commit d1dfbf5, and must not be made with a later one.

In a checkout of that commit: PYTHONPATH=PATH/TO/tests python -m release.first.record
"""

import io
import os
import time
import warnings

import openpyxl
from core.output.study_files import study_json, study_workbook
from streamlit.testing.v1 import AppTest

import core
from core.output.exports import results_workbook
from core.study import edit
from pages.ui import whatif_errands
from pages.ui.server import services

from .. import programs
from . import answers

SAMPLES, STORED = answers.HERE / "samples", answers.HERE / "stored"


def studies():
    warnings.simplefilter("ignore")
    world = core.load(SAMPLES / "global.json", settings={"max_suppliers": 3, "min_separation": 100})
    paper = core.load(SAMPLES / "paper.json", settings={"max_suppliers": 2})
    names = [supplier.name for supplier in paper.suppliers]
    listed = [{"name": "First", "probability": 0.2, "remaining_capacity": {names[0]: 0.3}}]
    listed += [{"name": "Both", "probability": 0.1, "remaining_capacity": dict.fromkeys(names[:2], 0)}]
    listed += [{"name": "Calm", "probability": 0.7, "remaining_capacity": {}}]
    return {
        "hazards": world,
        "scenarios": edit.revise(paper, scenarios=listed),
        "assumed": core.load(SAMPLES / "suppliers.csv", firm=(48.78, 9.18), settings={"max_suppliers": 2}),
    }


def page(stem):
    from importlib import import_module

    import streamlit as st

    from pages.ui import solving, state

    if options := st.session_state.pop("solve", None):
        state.change_options(**options)
        solving.start()
        state.latest_solve().job.wait()
        state.choose(state.result().front.portfolios[-1].suppliers)
    import_module(f"pages.{stem}").render()


def use(study_id, stem, button=None, **state):
    app = AppTest.from_function(page, args=(stem,), default_timeout=600)
    app.query_params["study"] = study_id
    for key, value in state.items():
        app.session_state[key] = value
    app.run()
    if button:
        next(each for each in app.button if each.label.startswith(button)).click().run()
    assert not app.exception
    while not all(watched.errand.ended for watched in whatif_errands._LATEST.values()):
        time.sleep(0.1)


def database(named):
    os.environ["SECONDSOURCE_DATA"] = str(STORED)
    store = services().store
    for name, study in named.items():
        saved = store.create(edit.change_settings(study, {"demand": study.settings.demand * 0.9}))
        options = {"method": "augmecon", "intervals": 2} if name == "scenarios" else {"time_limit": 300.0}
        for label in "Before", "After":
            use(saved.id, "compare", "Pin the chosen", solve=options, compare_tab="Pinned", pin_name=label)
            saved = saved if saved.study == study else store.save(saved, study)
        if name == "hazards":
            use(saved.id, "whatif", "Several demands", whatif_tab="Quick sweeps")
            use(saved.id, "whatif", "Work it out", whatif_tab="Lose a region")
            use(saved.id, "whatif", "Start", whatif_tab="Your own sweep")
            use(saved.id, "whatif", "Draw the tornado", whatif_tab="What matters most")
            use(saved.id, "rules", "Price the rules")


def main():
    named = studies()
    for name, study in named.items():
        (STORED / f"{name}.json").write_bytes(study_json(study))
        (STORED / f"{name}.xlsx").write_bytes(study_workbook(study))
    database(named)
    book = openpyxl.load_workbook(io.BytesIO(results_workbook(named["hazards"], core.solve(named["hazards"]))))
    found = {
        "commands": {line: answers.command(line) for line in answers.COMMANDS},
        "flags": {name: programs.flags(name) for name in answers.HELP},
        "csv": answers.exported_csv(),
        "workbook": {sheet.title: list(next(sheet.values)) for sheet in book},
        "names": core.__all__,
        "signatures": programs.signatures(),
        "python": answers.python_api(),
        "fingerprints": {name: study.fingerprint for name, study in named.items()},
    }
    programs.write_answers(answers.HERE / "answers.json", found)


if __name__ == "__main__":
    main()
