"""The tabs other than the map. Each is built when it is first opened."""

from collections.abc import Callable

from dashboard.views.board import Board, Part
from dashboard.views.screen import Screen


def add_when_opened(board: Board, screen: Screen, **views: Callable[[Screen], Part]) -> None:
    """Each of ``views`` is named by its tab, which is also its slot."""

    def draw() -> None:
        # What a visitor may do in them is known only from the websocket.
        if screen.connected and (tab := screen.state.tab) in views and tab not in board.parts:
            board.add(tab, views[tab](screen))

    screen.follow(("tab", "connected"), draw)
