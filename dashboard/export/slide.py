"""One map as a 16:9 slide that needs no one to explain it."""

from matplotlib.figure import Figure

from dashboard.content.sentences import cautions_of, credits_of, map_sentence, states_a_range
from dashboard.content.titles import explanation, map_title
from dashboard.export.drawing import CAUTION, MUTED, draw_map, to_bytes, write
from dashboard.session.state import State
from sstqr_core.posterior import NOT_LEGAL, OUTDOOR_AIR


def render(state: State, kind: str) -> bytes:
    return to_bytes([slide_figure(state)], kind)


def slide_figure(state: State) -> Figure:
    dataset = state.dataset
    figure = Figure(figsize=(40 / 3, 7.5), facecolor="white")
    title = map_title(state)
    title = f"Simulated · {title}" if dataset.posterior.simulated else title
    y = write(figure, 0.035, 0.96, title, 75, fontsize=22, weight="bold")
    where = dataset.region(state.region).label
    about = f"{where} · {dataset.metric.label} · fitted to {dataset.years_label}"
    about += f" · outlined: {state.area.name[:50]}" if state.area else ""
    write(figure, 0.035, y, about, 140, fontsize=12, color=MUTED)

    y = write(figure, 0.715, 0.8, map_sentence(state), 31, fontsize=14.5) - 0.02
    meaning = explanation(state)
    if state.by:
        meaning += f" {OUTDOOR_AIR}" * (NOT_LEGAL not in meaning)
    else:
        meaning += " Ranges are 90% credible." * states_a_range(state.map_finding)
    y = write(figure, 0.715, y, meaning, 46, fontsize=10, color=MUTED) - 0.015
    write(figure, 0.715, y, " ".join(cautions_of(state)), 58, fontsize=8, color=CAUTION)
    write(figure, 0.035, 0.05, credits_of(state), 215, fontsize=8, color=MUTED)
    draw_map(figure, (0.025, 0.07, 0.67, 0.76), (0.715, 0.155, 0.25, 0.02), state)
    return figure
