"""Makes `answers.json` and `stored/`. They were made with commit 0c9772b, and must not be made with a later one.

In a checkout of that commit: PYTHONPATH=PATH/TO/tests python -m release.second.record
"""

import io
import os
import time
import warnings
from datetime import date, timedelta

import openpyxl
from core.files.parts.loading import load_parts
from streamlit.testing.v1 import AppTest

import core
from core.output.exports.parts import parts_json
from core.output.exports.portfolios import results_workbook
from core.output.exports.study_files import study_json, study_workbook
from core.study import edit, part_edits
from pages.ui import background_work
from pages.ui.parts import work
from pages.ui.server import services

from .. import programs
from . import answers

SAMPLES, STORED = answers.HERE / "samples", answers.STORED


def write_earthquakes():
    """Two invented regional catalogues, each with an earthquake every 150 days for 40 years."""
    for region, latitude, longitude in ("taiwan", 23, 120), ("mexico", 24, -101):
        lines = ["time,latitude,longitude,depth,mag,place"]
        for n in range(98):
            day = date(1980, 1, 1) + timedelta(days=150 * n)
            lines.append(f"{day},{latitude + n % 7 / 4},{longitude + n % 5 / 4},10,{5.5 + n % 9 / 5:.1f},Invented")
        (SAMPLES / f"{region}-earthquakes.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")


def studies():
    records = ["cyclones", *sorted(SAMPLES.glob("*-earthquakes.csv"))]
    rates = {"CNY": 0.128, "PLN": 0.232, "USD": 0.92}
    return {
        "housing": core.load(SAMPLES / "housing.json"),
        "quotes": core.load(SAMPLES / "quotes.xlsx", settings={"demand": "240000/year"}, rates=rates),
        "history": core.load(SAMPLES / "housing.json", settings={"max_suppliers": 2}, history=records),
    }


def sets():
    settings = {"shortage_multiple": 8, "stock_weeks": 2, "investment_years": 3}
    return {
        "bids": load_parts(SAMPLES / "bids-wide.xlsx", settings=settings),
        "orders": load_parts(SAMPLES / "orders.csv", settings=settings, choices={"late_deliveries": "use"}),
    }


def page(stem):
    from importlib import import_module

    import streamlit as st

    from pages.ui import solving, state

    if options := st.session_state.pop("solve", None):
        state.change_options(**options)
        solving.start()
        state.latest_solve().job.wait()
        state.choose(state.result().fronts.ladder[-1])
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
    under_way = [each.running for each in (*background_work._LATEST.values(), *work._BY_STUDY.values())]
    while not all(running.ended for running in filter(None, under_way)):
        time.sleep(0.1)


def database(study, parts):
    """A study and a set of parts, each with an edit to undo and with results before and after it."""
    os.environ["SECONDSOURCE_DATA"] = str(STORED)
    store, options = services().store, {"time_limit": 300.0, "appetite": 3_170_000.0}
    saved = store.create(edit.change_settings(study, {"shortage_cost": 30}))
    use(saved.id, "compare", "Pin the chosen", solve=options, compare_tab="Pinned", pin_name="Before")
    store.save(saved, study)
    use(saved.id, "compare", "Pin the chosen", solve=options, compare_tab="Pinned", pin_name="After")
    use(saved.id, "whatif", "Find where", whatif_tab="Questions of the day")
    use(saved.id, "whatif", "Work it out", whatif_tab="Lose a region")
    use(saved.id, "whatif", "Draw the tornado", whatif_tab="What matters most")
    use(saved.id, "rules", "Price the rules")

    saved = store.create_parts(part_edits.change_settings(parts, {"stock_weeks": 1}), next(iter(parts.parts)))
    use(saved.id, "parts")
    store.save_parts(saved, parts)
    use(saved.id, "parts")
    use(saved.id, "portfolios", solve={"time_limit": 300.0})


def main():
    warnings.simplefilter("ignore")
    write_earthquakes()
    named, part_sets = studies(), sets()
    for name, study in named.items():
        (STORED / f"{name}.json").write_bytes(study_json(study))
        (STORED / f"{name}.xlsx").write_bytes(study_workbook(study))
    for name, parts in part_sets.items():
        (STORED / f"{name}.json").write_bytes(parts_json(parts))
    database(named["housing"], part_sets["orders"])
    workbook = results_workbook(named["housing"], core.solve(named["housing"], against="tail", intervals=2))
    found = {
        "commands": {line: answers.command(line) for line in answers.COMMANDS},
        "flags": {name: programs.flags(name) for name in answers.HELP},
        "exports": answers.exports(),
        "workbook": answers.headers(openpyxl.load_workbook(io.BytesIO(workbook))),
        "names": core.__all__,
        "signatures": programs.signatures(),
        "python": answers.python_api(),
        "fingerprints": {name: study.fingerprint for name, study in named.items()},
        "parts": {name: {part: s.study(part).to_dict() for part in s.parts} for name, s in part_sets.items()},
    }
    programs.write_answers(answers.HERE / "answers.json", found)


if __name__ == "__main__":
    main()
