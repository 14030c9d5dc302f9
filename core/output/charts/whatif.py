"""Charts of a sweep: its fronts overlaid, the best portfolio over two keys, who is chosen, and the tornado."""

from collections.abc import Mapping, Sequence
from operator import attrgetter
from textwrap import wrap

import plotly.graph_objects as go
from plotly.colors import sample_colorscale

from ...study import Study
from ...whatif.keys import PRIMARY, Key
from ...whatif.runs import Run
from ...whatif.tornado import Swing
from ..words.amounts import cost_unit, with_unit
from ..words.names import BAD_YEAR, EXPECTED_COST, segregation_axis
from ..words.numbers import money, percent
from ..words.whatif import key_label, keys_text, second_aim, status_text, value_text, values_text
from ..words.wording import cost_text, listing
from .style import ACCENT, NEUTRAL, PALETTE, chart_text, shortened, themed

COLOURED = 15
_RAMP = ["#7b52c7", "#2f86d6", "#1fa187", "#d9a400", "#e0561f"]  # in order, and visible on white and on black
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "star", "triangle-down")


def fronts_chart(study: Study, runs: Sequence[Run], colours: Mapping[str, str], segregation: float = 0.0) -> go.Figure:
    """Overlay the runs' fronts, with a large mark at each one's best plan.

    Of many runs, only the cheapest primaries or an even spread of the values get a colour. The rest are grey.
    """
    solved = [run for run in runs if run.portfolios]
    tail = solved[0].against == "tail"
    height = attrgetter("tail_cost" if tail else "segregation")
    by_primary = list(runs[0].settings) == [PRIMARY]
    count = min(len(solved), COLOURED)
    if by_primary:
        named = sorted(solved, key=lambda run: run.portfolios[0].total_cost)[:count]
        shades = [colours.get(run.settings[PRIMARY], NEUTRAL) for run in named]
    else:
        spots = [number / max(count - 1, 1) for number in range(count)]
        named = [solved[round(spot * (len(solved) - 1))] for spot in spots]
        shades = sample_colorscale(_RAMP, spots)
    figure = go.Figure()
    if rest := [run for run in solved if not any(run is other for other in named)]:
        points = [p for run in rest for p in (*run.portfolios, None)]
        figure.add_scatter(
            x=[p.total_cost if p else None for p in points],
            y=[height(p) if p else None for p in points],
            name=f"{len(rest):,} others",
            mode="lines+markers",
            line={"color": NEUTRAL, "width": 1},
            marker={"size": 3},
            opacity=0.35,
            hoverinfo="skip",
        )
    for number, (run, shade) in enumerate(zip(named, shades, strict=True)):
        proved, best = run.status == "complete", run.best(segregation)
        unproved = "" if proved else f" ({status_text(run).lower()})"
        assert best
        for plans, size in (run.portfolios, 7), ([best], 13):  # the best need not be on the front
            figure.add_scatter(
                x=[p.total_cost for p in plans],
                y=[height(p) for p in plans],
                name=chart_text(shortened(values_text(study, run), 26) + unproved),
                legendgroup=str(number),
                showlegend=plans is run.portfolios,
                mode="lines+markers",
                line={"color": shade, "width": 1.5, "dash": "solid" if proved else "dot"},
                marker={"symbol": _SYMBOLS[number % len(_SYMBOLS)], "size": size},
                hovertext=[
                    f"<b>{chart_text(values_text(study, run))}</b><br>{chart_text(listing(p.suppliers, 8))}<br>"
                    f"Cost {cost_text(p)} · {' '.join(second_aim(run, p, study.planar))}"
                    for p in plans
                ],
                hoverinfo="text",
            )
    heading = "<br>".join(chart_text(line) for part in keys_text(runs[0]).split(" · ") for line in wrap(part, 22)[:3])
    return themed(
        figure,
        390,
        showlegend=True,
        legend={
            "orientation": "v",
            "x": 1.01,
            "y": 1,
            "yanchor": "top",
            "title": {"text": heading},
            "tracegroupgap": 0,
        },
        xaxis_title=with_unit(EXPECTED_COST, cost_unit(study)),
        yaxis_title=BAD_YEAR if tail else segregation_axis(study),
    )


def grid_chart(study: Study, runs: Sequence[Run], segregation: float) -> tuple[go.Figure, dict[int, tuple[str, ...]]]:
    """For two keys, draw each run's best plan as a numbered tile. Also return the suppliers behind each number."""
    across, down = runs[0].settings
    ticks = {key: list(dict.fromkeys(run.settings[key] for run in runs)) for key in (across, down)}
    numbers: dict[tuple[str, ...], int] = {}
    tiles: list[list[int | None]] = [[None] * len(ticks[across]) for _ in ticks[down]]
    hovers = [[""] * len(ticks[across]) for _ in ticks[down]]
    for run in runs:
        if best := run.best(segregation):
            row, column = (ticks[key].index(run.settings[key]) for key in (down, across))
            tiles[row][column] = numbers.setdefault(best.suppliers, len(numbers) + 1)
            hovers[row][column] = f"{chart_text(listing(best.suppliers, 8))}<br>Cost {cost_text(best)}"
    tile = go.Heatmap(
        z=tiles,
        text=[[str(number or "") for number in row] for row in tiles],
        texttemplate="%{text}",
        hovertext=hovers,
        hoverinfo="text",
        hoverongaps=False,
        colorscale=sample_colorscale(_RAMP, [0, 0.25, 0.5, 0.75, 1]),
        zmin=1,
        zmax=max(len(numbers), 2),
        showscale=False,
        xgap=3,
        ygap=3,
    )
    axes = {
        axis: _named_ticks([value_text(study, Key.parse(key), value) for value in ticks[key]], 20)
        | {"title": chart_text(shortened(key_label(Key.parse(key)), 40)), "showgrid": False, "zeroline": False}
        for axis, key in (("xaxis", across), ("yaxis", down))
    }
    figure = themed(go.Figure(tile), min(max(110 + 36 * len(tiles), 280), 600), **axes)
    return figure, {number: names for names, number in numbers.items()}


def tornado_chart(study: Study, swings: Sequence[Swing], step: float) -> go.Figure:
    figure = go.Figure()
    for way, colour, changes in (
        ("lower", ACCENT, [swing.lower for swing in swings]),
        ("higher", PALETTE[1], [swing.higher for swing in swings]),
    ):
        texts = ["rules cannot hold" if change is None else money(change, signed=True) for change in changes]
        figure.add_bar(
            x=[change or 0 for change in changes],
            y=list(range(len(swings))),
            orientation="h",
            name=f"Input {percent(step)} {way}",
            marker_color=colour,
            text=texts,
            textposition="outside",
            constraintext="none",
            textfont={"size": 11},
            cliponaxis=False,
            hovertext=[
                f"{chart_text(key_label(swing.key))}, {percent(step)} {way}: {text}"
                for swing, text in zip(swings, texts, strict=True)
            ],
            hoverinfo="text",
        )
    reach = 1.25 * max(abs(change or 0) for swing in swings for change in (swing.lower, swing.higher)) or 1
    return themed(
        figure,
        100 + 30 * len(swings),
        barmode="group",
        bargap=0.2,
        xaxis={
            "title": with_unit("Change in expected cost", cost_unit(study)),
            "range": [-reach, reach],
            "zeroline": True,
        },
        yaxis=_named_ticks([key_label(swing.key) for swing in swings], 48) | {"autorange": "reversed"},
    )


def _named_ticks(names: Sequence[str], most: int) -> dict[str, object]:
    """Return labels for a numbered axis, since a category axis would merge names that are the same once shortened."""
    return {"tickvals": list(range(len(names))), "ticktext": [chart_text(shortened(name, most)) for name in names]}
