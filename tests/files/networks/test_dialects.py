"""Network files as real tools write them."""

import re

import pyagrum as gum
import pytest

from core.files.networks.importing import read_network
from core.files.questions import ImportLog
from core.storage.database import data_folder
from core.storage.store import Store
from core.study import InputError
from tests.dashboard.headless import each_tab, opened, words
from tests.files.networks.test_importing import NET, XDSL
from tests.studies import case


@pytest.mark.parametrize(
    ("written", "states"),
    [
        ("no flood, major flood", None),
        ("<7.5, >=7.5", None),
        ("x = 0, x != 0", None),
        ("0-5%, 5%+", None),
        ("Asy/Patch, n|a", None),
        ("calm (usual), storm (rare)", None),
        ("Überflutung groß, 洪水 なし", None),
        ("(0,10], (10,20]", ("(0,10]", "(10,20]")),
        ("0, 6// all of them\n", ("0", "6")),
        ("0, 6// on an old Mac\r", ("0", "6")),
        ("low/* or none */, high", ("low", "high")),
        ('"dry, mostly" "wet; // very"', ("dry, mostly", "wet; // very")),
        ("yes no", ("yes", "no")),
    ],
)
def test_bif_states_are_read_whole_where_they_are_declared_and_in_rows(written, states):
    first, second = states = states or tuple(written.split(", "))
    a, b = (f'"{state}"' if '"' in written else state for state in states)
    text = f"""network ports {{ property source = http://ports.example/a ; }}
    variable Sea state {{ type discrete [ 2 ] {{ {written} }}; }}
    variable Tide {{ type discrete [ 2 ] {{ neap tide, spring tide }}; }}
    variable Berths {{ type discrete [ 2 ] {{ open, shut }}; }}
    probability ( Sea state ) {{ table 0.9, 0.1; }}
    probability ( Tide | Sea state ) {{ ({b}) 0.3, 0.7; ({a}) 0.6, 0.4; }}
    probability ( Berths | Sea state, Tide ) {{ ({b}, neap tide) 0.2, 0.8; default 1, 0; }}"""
    sea, tide, berths = read_network(text.encode())
    assert (sea.name, sea.states, tide.table) == ("Sea state", (first, second), ((0.6, 0.4), (0.3, 0.7)))
    assert [row[1] for row in berths.table] == [0, 0, 0.8, 0]


def test_a_hugin_class_is_read_like_a_flat_network():
    inside = NET.removeprefix("net { node_size = (50 50); }")
    wrapped = f'% saved\nclass Ports\n{{ inputs = (); outputs = (F); HR_Desc = "a }} b;";{inside}}} % class Ports'
    assert read_network(wrapped.encode()) == read_network(NET.encode())
    with pytest.raises(InputError, match=r"several classes.*Ports.*Roads"):
        read_network(f"{wrapped}\nclass Roads {{ }}".encode())
    with pytest.raises(InputError, match=r"Quay.*instance"):
        read_network(wrapped.replace("node R", "instance Quay : Dock (a = R; b = T) { } node R").encode())


def hugin_node(attributes, data="data = (0.7 0.2 0.1);", log=None):
    return read_network(f"net {{ }} node Wind {{ {attributes} }} potential (Wind) {{ {data} }}".encode(), log)[0]


@pytest.mark.parametrize(
    ("attributes", "states"),
    [
        ('states = ("" "" ""); subtype = interval; state_values = (0 0 80 200);', "0|0 to 80|80 to 200"),
        ("subtype = interval; state_values = (-infinity -5 2.5 infinity);", "below -5|-5 to 2.5|2.5 or more"),
        ('states = ("calm" "" ""); subtype = interval; state_values = (0 1 2 3);', "calm|1 to 2|2 to 3"),
        ('states = ("" "" ""); subtype = number; state_values = (0 1.5 6);', "0|1.5|6"),
        ('states = ("" "" "");', "State 1|State 2|State 3"),
    ],
)
def test_hugin_states_without_labels_are_named_by_their_values(attributes, states):
    assert hugin_node(attributes).states == tuple(states.split("|"))


def test_counts_become_chances_and_the_user_is_told():
    node = hugin_node("subtype = boolean;", "data = (27.5 2.5); experience = 30;", log := ImportLog())
    assert (node.states, node.table[0]) == (("false", "true"), pytest.approx((11 / 12, 1 / 12)))
    assert ["Wind" in note.place and "counts" in note.message for note in log.notes] == [True]
    assert read_network(XDSL.replace("0.6 0.4", "60 40").encode()) == read_network(XDSL.encode())
    for data, cause in ("data = (0 0);", "adds up to 0"), ("model_data = (Distribution (1, 2));", "formula"):
        with pytest.raises(InputError, match=cause):
            hugin_node("subtype = boolean;", data)


@pytest.fixture(scope="module")
def from_agrum(tmp_path_factory):
    """A file, and the network that it means."""
    gum.initRandom(1)
    net, folder = gum.fastBN("a{x|y|z}->c<-b"), tmp_path_factory.mktemp("agrum")
    gum.saveBN(net, str(folder / "network.xdsl"))
    return (folder / "network.xdsl").read_text(), net


APP, COMMENT, NAME, DRAWING = ' app="[^"]*"', "<!--.*?-->", "anonymousBN", "<extensions>.*</extensions>"


@pytest.mark.parametrize(
    ("lost", "sign"),
    [
        ([], "as its writer"),
        ([APP], "a comment"),
        ([DRAWING], "a comment"),
        ([DRAWING, COMMENT], "default name"),
        ([APP, COMMENT, NAME], "no drawing"),
        ([DRAWING, COMMENT, NAME], "no sign"),
    ],
)
def test_an_agrum_file_is_known_by_any_sign_and_else_by_the_users_word(from_agrum, lost, sign):
    text, net = from_agrum
    for part in lost:
        text = re.sub(part, "", text, flags=re.DOTALL)
    log = ImportLog({"parents": "aGrUM"} if sign == "no sign" else {})
    (node,) = [node for node in read_network(text.encode(), log) if node.name == "c"]
    expected = [net.cpt("c")[{"a": a, "b": b}][0] for b in range(2) for a in range(3)]
    assert (node.parents, [row[0] for row in node.table]) == (("b", "a"), pytest.approx(expected, abs=1e-5))
    assert [sign in question.text for question in log.questions] == [True]


def test_the_page_says_which_order_it_took_and_changes_it():
    saved = (store := Store(data_folder())).create(case("by-hand"))
    app = next(app for app in each_tab(opened(saved.id, "risks")) if "import a network" in words(app))
    app.file_uploader[0].set_value(("delta.xdsl", XDSL.encode(), "text/xml")).run()
    assert "no sign of its writer" in words(app)
    next(button for button in app.button if button.label == "Use the other order").click().run()
    assert "as you chose" in words(app)
    assert store.load(saved.id).study.network[-1].parents == ("Tide", "Rain")
