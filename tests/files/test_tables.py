import json
import random
import zipfile
from io import BytesIO

import pytest

from core import InputError, load, parse_study
from core.files.importing import read_file
from core.files.meanings import FIELDS
from core.files.proposing.headers import recognise
from core.output.exports.study_files import template_workbook
from core.study import limits
from tests.files.saving import as_ods, as_text, as_xls, as_xlsx, joined, reading, remarks, sample_rows, values
from tests.studies import ROOT

SAMPLES = ROOT / "sample_instances"
HEADER, *BODY = ROWS = sample_rows()


def written(write, fields=None):
    """The sample with its numbers, or those of some fields, written in another way."""

    def cell(name, value):
        return write(value, name) if isinstance(value, float) and name in (fields or HEADER) else value

    return [HEADER, *([cell(*pair) for pair in zip(HEADER, row, strict=True)] for row in BODY)]


def degrees(value, name):
    minutes, seconds = divmod(round(abs(value) * 3600), 60)
    return f"{minutes // 60}°{minutes % 60}'{seconds}\"{('NS' if name == 'latitude' else 'EW')[value < 0]}"


def with_cover_and_formats(book, sheet):
    book.create_sheet("Read me", 0).append(["Name", "of this workbook"])
    for (cell,) in sheet.iter_rows(min_col=HEADER.index("defect_rate") + 1, max_col=HEADER.index("defect_rate") + 1):
        cell.number_format = "0.0%"
        cell.value = "Defect rate (%)" if cell.row == 1 else cell.value


GROUPS = ["Supplier", "", "Place", "", "", "", "Unit", "Disruption", ""]
LOWER = ["Name", "Country", "Lat", "Lon", "Primary", "Capacity", "price", "rate", "cost", *HEADER[9:]]
TOTAL = ["Total", "", "", "", "", sum(row[5] for row in BODY)]
WAYS = {
    "utf-8": lambda: as_text(ROWS),
    "utf-16 tabs": lambda: as_text(ROWS, "\t", "utf-16"),
    "utf-16 without a mark": lambda: as_text(ROWS, "\t", "utf-16-be"),
    "pipes and old Mac line ends": lambda: as_text(ROWS, "|", end="\r"),
    "sep line": lambda: b"sep=;\r\n" + as_text(ROWS, ";"),
    "decimal commas": lambda: as_text(written(lambda v, _: f"{v:,}".translate({44: 46, 46: 44})), ";"),
    "thousands and currency": lambda: as_text(written(lambda v, _: f"${v:,.2f}", ["unit_price", "connection_cost"])),
    "units": lambda: as_text(written(lambda v, _: f"{v:,.0f} MT", ["capacity"])),
    "spaces in thousands": lambda: as_text(written(lambda v, _: f"{v:,.0f} €".replace(",", "\u202f"), ["order_cost"])),
    "percentages": lambda: as_text(written(lambda v, _: f"{100 * v:g} %", ["defect_rate", "remaining_capacity"])),
    "degrees and minutes": lambda: as_text(written(degrees, ["latitude", "longitude"])),
    "one cell of coordinates": lambda: as_text([[*r[:2], f"{r[2]}, {r[3]}", *r[4:]] for r in ROWS]),
    "labels and units": lambda: as_text([[f"{FIELDS[f].label.upper()} ({FIELDS[f].unit})" for f in HEADER], *BODY]),
    "symbols": lambda: as_text([[FIELDS[f].symbol or f for f in HEADER], *BODY]),
    "titles, blanks and a total": lambda: as_text([["Supplier list"], [], HEADER, *BODY[:4], [], *BODY[4:], TOTAL]),
    "two header rows": lambda: as_text([GROUPS, LOWER, *BODY]),
    "merged headers": lambda: as_xlsx([GROUPS, LOWER, *BODY], lambda _, sheet: sheet.merge_cells("H1:I1")),
    "xlsx with a cover and percent formats": lambda: as_xlsx(ROWS, with_cover_and_formats),
    "xls": lambda: as_xls([["Title"], *ROWS]),
    "ods": lambda: as_ods(ROWS),
    "the bundled csv": (SAMPLES / "suppliers.csv").read_bytes,
    "the bundled xlsx": (SAMPLES / "suppliers.xlsx").read_bytes,
}


@pytest.mark.parametrize("way", WAYS)
def test_the_sample_list_gives_the_same_study_however_it_is_saved(way):
    """The front follows from the study alone."""
    expected = parse_study({"suppliers": json.loads((SAMPLES / "global.json").read_bytes())["suppliers"]}).to_dict()
    found = reading(WAYS[way]()).require().to_dict()
    assert found["settings"] == expected["settings"]
    for row, wanted in zip(found["suppliers"], expected["suppliers"], strict=True):
        assert row == wanted | {axis: pytest.approx(wanted[axis], rel=1e-13) for axis in ("latitude", "longitude")}


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Müller & Söhne", "cp1252"), ("Северсталь Череповец", "cp1251"), ("宝山钢铁股份有限公司", "gb18030")],
)
def test_a_legacy_code_page_is_read_and_shown(name, encoding):
    content = f"name;capacity\n{name};5\n".encode(encoding)
    assert values(content, "name") == [name]
    assert "not plain UTF-8" in remarks(content)


def test_a_code_page_can_be_chosen():
    assert values("name;capacity\nPlzeň;5\n".encode("cp1250"), "name", encoding="cp1250") == ["Plzeň"]


@pytest.mark.parametrize("field", FIELDS)
def test_a_column_is_known_by_its_name_label_or_title(field):
    spec = FIELDS[field]
    for header in (field, field.upper(), spec.label, spec.title, f"{spec.title} [per year]"):
        assert recognise(header).field == field


def test_a_quoted_cell_may_hold_lines_and_separators():
    content = 'name,capacity,note\n"A, Inc" ,5,"a, b\nc, d, e"\nB,6,\nAverage,5.5,\n\nC,,'
    assert values(content, "name") == ["A, Inc", "B", "C"]
    assert values(content, "attributes")[0] == {"note": "a, b\nc, d, e"}


def test_codes_stay_text():
    content = "Supplier ID,Country,Capacity\n00123,NA,1\n0123,NA,2\n"
    assert (values(content, "name"), values(content, "country")) == (["00123", "0123"], ["NA", "NA"])


@pytest.mark.parametrize(
    ("content", "choice", "answer"),
    [
        ("name;capacity\nA;1,250\nB;900", {"decimal__capacity": "point"}, [1250, 900]),
        ("name;capacity\nA;1.250\nB;900", {"decimal__capacity": "point"}, [1.25, 900]),
        ("name;unit_price;capacity\nA;2,5;1,200\nB;3;2,500", {"decimal__capacity": "point"}, [1200, 2500]),
        ("name,Capacity 2025,Capacity 2026\nA,1,2", {"capacity": "Capacity 2026"}, [2]),
        ("name,capacity,capacity\nA,1,2", {"capacity": "capacity (C)"}, [2]),
        ("name,defect_rate\nA,0.02\nB,0.03\nC,5", {"scale__defect_rate": "percent"}, [0.0002, 0.0003, 0.05]),
        ("name,Defect rate (%)\nA,0.5", {"scale__defect_rate": "percent"}, [0.005]),
    ],
)
def test_what_could_mean_two_things_is_asked(content, choice, answer):
    (key,) = choice
    with pytest.raises(InputError, match=f"--choose '?{key.replace('__', ':')}="):
        reading(content).require()
    assert values(content, key.split("__")[-1], **choice) == answer


def test_one_file_can_use_the_comma_in_both_ways():
    content = "Name;Latitude;Longitude;Capacity\nHull;53,744;-0,335;100,000 MT\nGent;51,05;3,72;40,000 MT"
    assert (values(content, "latitude"), values(content, "capacity")) == ([53.744, 51.05], [100_000, 40_000])
    assert "It was read as 100000" in remarks(content)


def test_problems_are_listed_together_by_sheet_row_and_column():
    content = as_xlsx(
        [["Name", "Capacity", "Primary", "Lat", "Lon"], ["A", "lots", "maybe", 1, 2], ["B", -4, "", 1, ""]]
    )
    places = {problem.place for problem in reading(content).log.problems}
    assert places == {
        f"Sheet “Sheet”, row {row}, column {column}"
        for row, column in ((2, "B “Capacity”"), (2, "C “Primary”"), (3, "B “Capacity”"), (3, "E “Lon”"))
    }
    assert all("capacity" in marks for marks in values(content, "assumed", bad_cells="assume"))


def test_no_row_is_dropped_unannounced():
    content = "name,country,capacity\nTotal,France,5\nA,,1\nA,,1\nname,country,capacity\nTotal,,7\n\nSource: ERP"
    assert values(content, "name") == ["Total", "A", "A (2)"]
    for words in (
        "row 5: it repeats the header",
        "row 6: a total",
        "row 8: a note",
        "Row 4: an exact duplicate of row 3",
    ):
        assert words in remarks(content)
    assert values(content, "name", duplicates="drop") == ["Total", "A"]


def test_repeated_names_become_sites_and_other_columns_are_kept():
    content = "name,city,country,Owner\nA,Pune,India,P\nA,Graz,Austria,Q\nA (Graz),Graz,Austria,R"
    assert values(content, "name") == ["A (Pune)", "A (Graz 2)", "A (Graz)"]
    assert [kept["Owner"] for kept in values(content, "attributes")] == ["P", "Q", "R"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "nothing in it"),
        (template_workbook(), "no rows under this header"),
        (b"month,sales\nJan,5", "not a supplier table"),
        (b'name,x,y\n"A,1,2\nB,3,4\n', "Row 2: a quotation mark"),
        (b'name,x,y\nA,1,2\nB,3,"4\nC,5,6\n', "Row 3: a quotation mark"),
        (b"name,x,y\nAcme, Inc,1,2", "Row 2: there are more cells"),
        (b"name,lat\nA,1", "no column of longitudes"),
        (b"<html><table>", "web page"),
        (bytes(range(256)), "not text"),
        (b"PK\x03\x04broken", "cannot be opened as a workbook"),
        (b'{"format": 4, "other": 1}', "Update Second Source"),
        (b'{"name": "a", "name": "b"}', "given twice"),
        (b'{"a": ' + b"[" * 100_000, "nested past the limit"),
        (b"name,x,y\n" + b"A,1,2\n" * (limits.SUPPLIERS + 200), "past the limit of 10,000"),
        (b" " * (limits.FILE_BYTES + 1), "past the limit of 25 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_used_is_told_why(content, words):
    with pytest.raises(InputError, match=words):
        reading(content).require()


def test_a_workbook_that_unpacks_or_spreads_too_far_is_refused():
    with zipfile.ZipFile(file := BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(limits.UNPACKED_BYTES + 1))
    with pytest.raises(InputError, match="unpacks to"):
        reading(file.getvalue()).require()
    with pytest.raises(InputError, match=r"cannot be opened|past the limit"):
        reading(as_xlsx(ROWS, lambda _, sheet: sheet.cell(1_000_000, 16_000, "far"))).require()


@pytest.mark.parametrize("way", ["decimal commas", "two header rows", "utf-16 tabs", "xls", "ods", "json"])
def test_a_damaged_file_gives_a_study_or_a_message(way):
    rng, whole = random.Random(way), WAYS[way]() if way != "json" else (SAMPLES / "global.json").read_bytes()
    outcomes = set()
    for _ in range(12 if way in ("xls", "ods") else 80):
        content = bytearray(whole[: rng.choice([None, None, None, rng.randrange(len(whole))])])
        for _ in range(rng.choice([1, 3, 20]) if content else 0):
            content[rng.randrange(len(content))] = rng.choice([rng.randrange(256), *b'",;\n-e9.'])
        try:
            outcomes.add(bool(reading(bytes(content)).require().suppliers))
        except InputError as error:
            assert error.problems
            outcomes.add("refused")
    assert "refused" in outcomes


def test_a_second_sheet_is_merged_by_name():
    study = reading("name,x,y\nÄcme Ltd.,1,1\nÄcme Ltd.,2,2\nBolt,3,3\nCog,4,4").require()
    outcome = joined(study, "Vendor,Price,Terms\nACME LTD,5,net 30\nBolt,6,\nBolt,7,\nDyno,8,")
    study, notes = outcome.require(), outcome.remarks()
    assert ["unit_price" not in s.assumed for s in study.suppliers] == [True, True, False, False]
    assert (study.suppliers[1].unit_price, study.suppliers[1].attributes) == (5, {"Terms": "net 30"})
    for words in ("2 of 4 suppliers", "disagree about “Bolt”", "no “Dyno”", "no row for “Cog”"):
        assert words in "\n".join(map(str, notes))


def test_a_program_is_told_what_was_assumed():
    with pytest.warns(UserWarning, match=r"Shortage cost \(φ\): assumed"):
        study = load(SAMPLES / "suppliers.csv", firm=(48, 9), primaries=["Austin"], settings={"demand": 5})
    assert (study.firm.point, study.settings.demand) == ((48, 9), 5)
    assert [s.name for s in study.suppliers if s.primary] == ["Austin"]
    with pytest.raises(InputError, match="cannot be opened"):
        read_file(SAMPLES / "missing.csv")


def test_the_kind_of_a_json_file_follows_from_its_keys():
    study = {"name": "sites", "suppliers": [{"name": "sites"}]}
    assert reading(json.dumps(study)).require().name == "sites"
    sites, part = study | {"settings": {"period": "week"}}, {"name": "P", "offers": {"sites": {"unit_price": 2}}}
    late_key = {"notes": [["File", "x" * 300]], "format": 1, "sites": sites, "parts": [part]}
    assert list(reading(json.dumps(late_key)).require_parts().parts) == ["P"]


@pytest.mark.parametrize("names", [["Bühler", "Ørn"], ["Ørn"], ["Åsa", "Ñu"], ["Bühler", "Émile", "Øst"]])
def test_a_name_that_resembles_a_town_in_another_code_page_does_not_overrule_western(names):
    lines = ["Vendor;Lat;Long;Unit price", *(f"{name};48,14;11,58;7,20 €" for name in names)]
    assert values("\r\n".join(lines).encode("cp1252"), "name") == names
