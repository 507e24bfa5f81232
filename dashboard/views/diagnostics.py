import panel as pn

from dashboard.state import State


def diagnostics(state: State) -> pn.Column:
    return pn.Column(margin=0)
