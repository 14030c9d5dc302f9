"""The drawing of the network, and importing an expert's."""

import hashlib
from contextlib import suppress
from dataclasses import replace

import streamlit as st

from core.analysis.causes import event_probabilities
from core.files.networks.importing import read_network, with_network
from core.files.networks.parent_order import in_other_order, telling_chance
from core.files.questions import ImportLog
from core.output.charts.network import MOST_LINKS, network_dot
from core.output.charts.style import shortened
from core.output.words.numbers import counted
from core.study import Hazard, InputError, NetworkNode, Study, specs

from .. import state
from ..fields import number_input
from ..text import plain
from .edits import add_hazard, apply_checked
from .wording import ALL_TOGETHER

_HIT = replace(specs(Hazard)["hit_probability"], help="The chance that it disrupts each of them.", assumption="")
# The key under which the study keeps, by a network's digest, a sentence on the order in which its parents were read.
_ORDERS = "orders of parents"


def network_section() -> None:
    """Draw the network of causes, and the controls to import an expert's and tie it to suppliers."""
    study = state.study()
    left, right = st.columns([5, 2], gap="medium")
    with left:
        _parent_order(study)
        _drawing(study)
    with right, st.container(gap="xsmall"):
        if study.network:
            _tie(study)
        key = f"network_file_{st.session_state.get('network_files', 0)}"
        st.file_uploader(
            "Replace the imported network" if study.network else "Import an expert's network",
            type=["bif", "xdsl", "net"],
            key=key,
            on_change=_import,
            args=(key,),
            help="A Bayesian network as BIF, GeNIe XDSL or Hugin NET. It is stored inside the study.",
        )
        if study.settings.over_time:
            st.caption(f"With an imported network, {ALL_TOGETHER}.")
        if study.network:
            st.button("Remove the imported network", on_click=_remove)


def _drawing(study: Study) -> None:
    if not (study.hazards or study.network):
        st.info("There is nothing to draw yet. Add hazards under Hazards, or import a network.")
        return
    chances = {}
    with suppress(InputError):  # the other tabs say why, and the drawing helps to mend it
        chances = event_probabilities(study)
    if (dot := network_dot(study, chances)) is None:
        st.info(f"The network has more than {MOST_LINKS} links, too many to draw. They are listed under Hazards.")
        return
    st.graphviz_chart(dot)
    colours = "Orange: hazards, with their overall chance. Blue: suppliers."
    if study.network:
        colours += " Grey: imported nodes."
    st.caption(f"{colours} An arrow carries the chance that one sets off or hits the other.")


def _parent_order(study: Study) -> None:
    """Offer to swap the order of each node's parents, if the imported file did not say which order it has."""
    if study.network and (taken := state.stored(_ORDERS, {}).get(_digest(study.network))):
        with st.container(border=True, gap="xsmall"):
            st.markdown(f"**Check one figure.** {plain(telling_chance(study.network) or '')}")
            st.caption(plain(taken))
            st.button("Use the other order", icon=":material/swap_horiz:", on_click=_swap_parents)


def _swap_parents() -> None:
    apply_checked(lambda study: with_network(study, in_other_order(study.network)))


def _digest(nodes: tuple[NetworkNode, ...]) -> str:
    return hashlib.sha256("".join(node.model_dump_json() for node in nodes).encode()).hexdigest()


def _import(key: str) -> None:
    if not (file := st.session_state[key]):
        return
    st.session_state.network_files = st.session_state.get("network_files", 0) + 1  # empties the uploader
    log = ImportLog()
    if apply_checked(lambda study: with_network(study, read_network(file.getvalue(), log))):
        state.note(*log.notes)
        if order := next((question for question in log.questions if question.key == "parents"), None):
            nodes = state.study().network
            (other,) = order.options.keys() - {order.default}
            chosen = f"The parents of each node are read in {other}'s order, as you chose."
            words = {_digest(nodes): order.text, _digest(in_other_order(nodes)): chosen}
            state.keep(_ORDERS, state.stored(_ORDERS, {}) | words)


def _remove() -> None:
    state.apply(lambda study: with_network(study, ()))


def _tie(study: Study) -> None:
    """Draw the form that makes a hazard from one state of an imported node."""
    states = {node.name: node.states for node in study.network}
    st.markdown(f"**Tie a node to suppliers.** The network has {counted(len(states), 'node')}.")
    node = st.selectbox("When the node", list(states), key="tie_node")
    value = st.selectbox("is in the state", states[node])
    key = f"tie_suppliers_{len(study.hazards)}"  # a new one, and so empty, after each tie
    names = st.multiselect("it can hit these suppliers", list(study.positions), key=key, placeholder="Choose suppliers")
    chance = number_input(_HIT, 1.0, "tie_chance")

    def add() -> None:
        hazard = {"name": shortened(f"{node}: {value}", 120), "probability": 0, "node": node, "state": value}
        add_hazard(hazard | {"affects": dict.fromkeys(names, chance)})

    st.button("Add as a hazard", icon=":material/add:", on_click=add, disabled=not names or chance is None)
