"""The order of rows and columns, and an unrelated column or sheet, never change the figures. No edit crashes."""

import csv
import io
import random

import pytest

from core.files.importing import read_sources
from core.files.meanings import KINDS, MEANINGS
from core.files.reading import Reading
from core.files.source import Source
from tests.files.saving import INPUTS, as_text
from tests.parts.tables import workbook
from tests.studies import ROOT

# Tables with one header row, whose rows do not depend on the ones above them.
FAULTS = [
    *("agreed-price", "bids-as-orders", "blank-code-filled", "box-quantity", "currency-per-unit", "customers-in-list"),
    *("derived-price", "discount-amount", "expired-price", "lead-time-unused", "legal-form", "mixed-measure-crash"),
    *("numbered-breaks", "pack-column", "plural-dozens", "price-for-minimum", "receipts-without-ordered"),
    *("rounded-part-numbers", "status-prefix", "tax-included", "unapproved-lines", "year-slip"),
]
PATHS = [INPUTS / "faults" / f"{name}.csv" for name in FAULTS]
PATHS += [ROOT / "sample_instances" / f"{name}.csv" for name in ("bids", "orders", "suppliers")]
UNRELATED = {
    "Remark": lambda chance: chance.choice(["call back", "see mail", ""]),
    "Cost centre": lambda chance: chance.randint(4000, 4999),
    "Checked by": lambda chance: chance.choice(["AB", "CD"]),
    "Floor": lambda chance: chance.randint(1, 9),
}
OTHER_SHEETS = ["Month,Visitors\nJan,5\nFeb,7", "Name,Type,Owner\nPress 4,hourly,Kim\nBooth,daily,Lee", "Read me first"]


def figures(outcome):
    """Every number and flag of the result, by part, supplier and field."""
    assert all(each.reason != "not read yet" for view in outcome.tables for each in view.tie_out.left_out)
    if outcome.has_parts:
        parts = outcome.require_parts()
        studies = {name: parts.study_data(name) for name in parts.parts}
    else:
        studies = {"": outcome.require().to_dict()}
    return {
        (part, row.get("name"), field): float(f"{value:.10g}")
        for part, study in studies.items()
        for row in (study["settings"], *study["suppliers"])
        for field, value in row.items()
        if isinstance(value, int | float)
    }


def read(content, **options):
    return read_sources([Source("table", content)], **options)


def rows_of(path):
    return list(csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig"))))


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)
def test_shuffling_and_an_unrelated_column_change_no_figure(path):
    header, *body = rows_of(path)
    first = read(as_text([header, *body]))
    wanted, saved, chance = figures(first), Reading.from_json(first.reading.to_json()), random.Random(path.stem)
    for label in chance.sample(sorted(UNRELATED), 2):
        rows = [[*header, label], *([*row, UNRELATED[label](chance)] for row in chance.sample(body, len(body)))]
        order = chance.sample(range(len(rows[0])), len(rows[0]))
        content = as_text([[row[index] for index in order] for row in rows])
        assert figures(read(content)) == wanted, content.decode()[:400]
    assert figures(read(content, saved=saved)) == wanted


@pytest.mark.parametrize("name", ["agreed-price", "bids-as-orders", "customers-in-list"])
def test_unrelated_sheets_change_no_figure(name):
    text = (INPUTS / "faults" / f"{name}.csv").read_text(encoding="utf-8")
    sheets = [("Data", text), *((f"Other {number}", other) for number, other in enumerate(OTHER_SHEETS))]
    random.Random(name).shuffle(sheets)
    assert figures(read(workbook(**dict(sheets)))) == figures(read(text.encode()))


def random_edit(chance, view):
    label, meaning = chance.choice(view.reading.columns).label, chance.choice(list(MEANINGS))
    usual = chance.choice(KINDS[view.reading.kind].meanings[:14])
    edits = [
        *((f"column:{label}", each) for each in (meaning, usual, usual, "none")),
        *((f"{family}:{label}", text) for family in ("unit", "currency", "supplier", "break") for text in ("5", "kg")),
        *((f"constant:{each}", chance.choice(["7", "Alder", "EUR"])) for each in (meaning, usual)),
        *((key, chance.choice("01239")) for key in ("header_row", "first_row", "last_row")),
        *((f"row:{chance.randint(1, 6)}", way) for way in ("skip", "keep")),
        *[("kind", chance.choice(list(KINDS))), ("header_row", "none"), ("layout", "columns"), ("columns", "B:E")],
        *[("headings", "name"), (f"fill_down:{usual}", "yes"), ("use", chance.choice(["main", "join", "none"]))],
    ]
    key, value = chance.choice(edits)
    return view.prefix + key, value


@pytest.mark.parametrize("count", [60, pytest.param(1500, marks=pytest.mark.slow)])
def test_any_edits_give_a_result_or_a_message_and_their_saved_reading_gives_the_same(count):
    sources = [Source.of(path) for path in sorted((INPUTS / "faults").iterdir()) if count > 60 or path.suffix == ".csv"]
    for seed in range(count):
        chance, choices = random.Random(seed), {}
        source = chance.choice(sources)
        outcome = read_sources([source])
        for _ in range(3):
            if views := [view for view in outcome.tables if view.reading.columns]:
                question = chance.choice([None, *outcome.log.questions])
                answer = question and (question.key, chance.choice(list(question.options)).replace("NUMBER", "4"))
                choices.update(
                    [answer if answer and chance.random() < 0.5 else random_edit(chance, chance.choice(views))]
                )
                outcome = read_sources([source], choices)
        assert "supplier" in outcome.summary.text
        for view in outcome.tables:
            assert all(record.row in view.tie_out.numbers for record in view.records())
            assert all(each.count <= view.tie_out.rows for each in view.distinct)
        if not (outcome.study or outcome.parts) or outcome.lacking_rates:
            assert outcome.error().problems, (source.name, choices)
        else:
            again = read_sources([source], saved=Reading.from_json(outcome.reading.to_json()))
            assert figures(again) == figures(outcome), (source.name, choices)
