import panel as pn

from dashboard.state import State


def fit_panel(state: State) -> pn.Column:
    return pn.Column(margin=0)
