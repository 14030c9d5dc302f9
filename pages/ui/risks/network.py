"""The drawing of the network, and importing an expert's."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from core.analysis.causes import event_probabilities
from core.files.networks.importing import read_network, with_network
from core.output.charts.network import MOST_LINKS, network_dot
from core.output.charts.style import shortened
from core.output.words.numbers import counted
from core.study import Hazard, InputError, Study, specs

from .. import state
from ..fields import number_input
from ..server import uninterrupted
from .edits import add_hazard, apply_checked

_HIT = replace(specs(Hazard)["hit_probability"], help="The chance that it disrupts each of them.", assumption="")


def network_tab() -> None:
    study = state.study()
    left, right = st.columns([5, 2], gap="medium")
    with left:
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
        if study.network:
            st.button("Remove the imported network", on_click=_remove)


def _drawing(study: Study) -> None:
    if not (study.hazards or study.network):
        st.info("There is nothing to draw yet. Add hazards on the first tab, or import a network.")
        return
    chances = {}
    with suppress(InputError):  # the other tabs say why, and the drawing helps to mend it
        chances = event_probabilities(study)
    if (dot := network_dot(study, chances)) is None:
        st.info(f"The network has more than {MOST_LINKS} links, too many to draw. The first tab lists the hazards.")
        return
    st.graphviz_chart(dot)
    st.caption(
        "Orange: hazards, with their overall chance. Blue: suppliers. "
        + "Grey: imported nodes. " * bool(study.network)
        + "An arrow carries the chance that one sets off or hits the other."
    )


@uninterrupted()
def _import(key: str) -> None:
    if file := st.session_state[key]:
        st.session_state.network_files = st.session_state.get("network_files", 0) + 1  # empties the uploader
        apply_checked(lambda study: with_network(study, read_network(file.getvalue())))


def _remove() -> None:
    state.apply(lambda study: with_network(study, ()))


def _tie(study: Study) -> None:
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
