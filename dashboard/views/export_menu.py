import panel as pn

from dashboard.state import State


def export_menu(state: State) -> pn.Column:
    return pn.Column(margin=0)
