"""Importing an expert's network."""

import json
import random

import numpy as np
import pyagrum as gum
import pytest

from core.analysis.risk import risk
from core.files.networks.importing import read_network, with_network
from core.study import InputError, parse_study
from tests.scenarios.networks import study_with
from tests.studies import public_file

BIF = """// a comment
network "Delta" { property "version = 1"; }
variable Rain { type discrete [ 2 ] { yes, no }; }
variable Tide { type discrete [3] { low, mid, high }; property "position = (1, 2)"; }
variable Flood { type discrete [ 2 ] { yes, no }; }
probability ( Rain ) { table 0.6, 0.4; }
probability ( Tide ) { table 0.2 0.3 0.5; } /* another */
probability ( Flood | Rain, Tide ) { (yes, high) 0.9, 0.1; (yes, mid) 0.5, 0.5; default 0.01, 0.99; }
"""
NET = """net { node_size = (50 50); }
node R { label = "Rain"; states = ("yes" "no"); }
discrete node T { label = "Tide"; states = ("low" "mid" "high"); }
node F { label = "Flood"; states = ("yes" "no"); }
potential (R) { data = (0.6 0.4); }
potential (T |) { data = (0.2 0.3 0.5); }
potential (F | R T) { data = (((0.01 0.99) (0.5 0.5) (0.9 0.1))  % R=yes
    ((0.01 0.99) (0.01 0.99) (0.01 0.99))); }
"""
XDSL = """<?xml version="1.0" encoding="ISO-8859-1"?><smile version="1.0" id="Delta"><nodes>
<cpt id="Rain"><state id="yes"/><state id="no"/><probabilities>0.6 0.4</probabilities></cpt>
<cpt id="T"><state id="low"/><state id="mid"/><state id="high"/><probabilities>0.2 0.3 0.5</probabilities></cpt>
<cpt id="Flood"><state id="yes"/><state id="no"/><parents>Rain T</parents>
<probabilities>0.01 0.99 0.5 0.5 0.9 0.1 0.01 0.99 0.01 0.99 0.01 0.99</probabilities></cpt>
</nodes><extensions><genie><node id="T"><name>Tide</name></node></genie></extensions></smile>"""
WHOLE_TABLE = BIF[: BIF.index("(yes, high)")] + "table .01 .5 .9 .01 .01 .01 .99 .5 .1 .99 .99 .99; }"


def marginals(nodes, state_of):
    """Each node's chance of one state, as the disruption probability of a supplier that is tied to it."""
    hazards = [
        {"name": node.name, "probability": 0, "node": node.name, "state": state_of(node), "affects": {f"S{i}": 1}}
        for i, node in enumerate(nodes)
    ]
    study = study_with(hazards, [0] * len(nodes), network=[node.model_dump() for node in nodes])
    reopened = parse_study(json.loads(json.dumps(study.to_dict())))
    return dict(zip([node.name for node in nodes], risk(reopened)["marginals"].values(), strict=True))


@pytest.mark.parametrize("text", [BIF, NET, XDSL, WHOLE_TABLE], ids=["bif", "net", "xdsl", "bif table"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_each_format_gives_the_same_network_with_the_files_decimals(text, encoding):
    rain, tide, flood = read_network(text.encode(encoding))
    assert (rain.name, rain.table, tide.states) == ("Rain", ((0.6, 0.4),), ("low", "mid", "high"))
    assert flood.parents == ("Rain", "Tide")
    assert [row[0] for row in flood.table] == [0.01, 0.5, 0.9, 0.01, 0.01, 0.01]


@pytest.mark.parametrize("suffix", ["bif", "net", "xdsl"])
def test_files_written_by_pyagrum(suffix, tmp_path):
    gum.initRandom(1)
    net = gum.fastBN("a{x|y|z}->c<-b;c->d<-a")
    gum.saveBN(net, str(path := tmp_path / f"network.{suffix}"))
    expected = {name: gum.getPosterior(net, target=name)[0] for name in "abcd"}
    assert marginals(read_network(path.read_bytes()), lambda node: node.states[0]) == pytest.approx(expected, abs=1e-5)


def test_asia_gives_its_published_marginals():
    published = {"asia": 0.01, "tub": 0.0104, "smoke": 0.5, "lung": 0.055, "bronc": 0.45, "either": 0.064828}
    published |= {"xray": 0.11029004, "dysp": 0.4359706}
    found = marginals(read_network(public_file("networks/asia.bif").read_bytes()), lambda node: "yes")
    assert found == pytest.approx(published, abs=1e-13)
    found = marginals(read_network(public_file("networks/asia.net").read_bytes()), lambda node: "yes")
    assert found["Dyspnoea?"] == pytest.approx(published["dysp"], abs=1e-13)


def test_all_37_nodes_of_alarm_can_be_hazards():
    path = public_file("networks/alarm.bif")
    net = gum.loadBN(str(path))
    expected = {name: gum.getPosterior(net, target=name)[0] for name in net.names()}
    assert marginals(read_network(path.read_bytes()), lambda node: node.states[0]) == pytest.approx(expected, abs=1e-6)


def test_a_deterministic_node_becomes_a_table():
    extra = '<deterministic id="Dry"><state id="a"/><state id="b"/><parents>Rain</parents>'
    extra += "<resultingstates>b a</resultingstates></deterministic></nodes>"
    assert read_network(XDSL.replace("</nodes>", extra).encode())[-1].table == ((0, 1), (1, 0))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (XDSL.replace("</nodes>", '<noisymax id="Odd"/><utility id="Gain"/></nodes>'), "Odd.*noisy-MAX.*\n.*Gain"),
        (XDSL.replace('id="Rain"', 'id="Rain" dynamic="plate"'), "Rain.*time-dependent"),
        (NET + "continuous node Odd { } potential (Odd) { data = normal(0, 1); }", "Odd.*continuous"),
        (NET + 'decision Odd { states = ("a" "b"); }', "Odd.*decision"),
        (BIF + "variable Odd { type continuous; }", "Odd.*non-discrete"),
        (BIF + "variable Odd { type discrete [2] { a, b }; }", "Odd.*no probability table"),
        (BIF.replace("default 0.01, 0.99;", ""), r"Flood.*\(yes, low\) is missing"),
        (BIF.replace("(yes, mid)", "(yes, middle)"), "Flood.*middle"),
        (BIF.replace("0.6, 0.4", "0.6, 0.6"), "Rain.*adds up to 1.2"),
        (BIF.replace("( Rain ) { table", "( Rain | Flood ) { default"), "cycle"),
        (BIF[:-20], "cut short"),
        ('<!DOCTYPE smile [<!ENTITY a "b">]><smile/>', "entities"),
        ("name,price\nA,1", "no nodes"),
    ],
    ids=lambda value: value[:24],
)
def test_what_cannot_be_represented_is_refused_by_name(text, words):
    with pytest.raises(InputError, match=words):
        read_network(text.encode())


def test_damaged_files_are_refused_or_read_as_valid_networks():
    rng, refused = random.Random(1), 0
    for text in [BIF, NET, XDSL] * 300:
        at = rng.randrange(len(text))
        damaged = text[:at] + rng.choice(["", *'{}();|"=<', "nan", " -1 "]) + text[at + rng.randrange(12) :]
        try:
            assert all(np.allclose(np.sum(node.table, axis=1), 1) for node in read_network(damaged.encode()))
        except InputError:
            refused += 1
    assert refused > 450


def test_a_new_network_must_keep_the_states_that_hazards_are_tied_to():
    nodes = read_network(BIF.encode())
    tied = {"name": "Wet", "probability": 0, "node": "Flood", "state": "yes"}
    study = study_with([tied], [0], network=[node.model_dump() for node in nodes])
    assert with_network(study, read_network(NET.encode())).network == nodes
    with pytest.raises(InputError, match=r"Wet.*Untie"):
        with_network(study, nodes[:2])
