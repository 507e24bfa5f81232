"""The address, Back and Forward, and the fits that a reload returns to."""

from collections.abc import Callable
from functools import partial
from urllib.parse import parse_qsl

import panel as pn
import param

from dashboard.data.dataset import Dataset
from dashboard.figures.warming import prepare_to_show
from dashboard.session.access import user_of, why_read_only
from dashboard.session.links import LINKED, OWN, query_of, state_from, step_of
from dashboard.views.board import Part
from dashboard.views.controls import modes_of
from dashboard.views.screen import Screen
from dashboard.views.widgets import Address
from sstqr_core import open_posterior

_LAID_OUT_BY = ("theme", "present", "answer", "tab", "dataset", "view", "since", "area")


class Keeper(Part):
    """Holds the key to this tab's fits across a reload, and sends it back with the ``query``."""

    script = "keeper"

    key = param.String()


def address_bar(screen: Screen) -> Address:
    state, address = screen.state, Address()

    def draw() -> None:
        address.param.update(query=query_of(state), step=step_of(state))

    def answer(request: dict[str, str]) -> None:
        def arrived() -> None:
            draw()
            address.send(request["turn"])

        if "theme" in request:
            state.change(theme=request["theme"])
        else:
            _return_to(screen, request["query"], arrived)

    screen.trail(LINKED, draw)
    screen.follow(_LAID_OUT_BY, lambda: setattr(address, "modes", modes_of(state)))
    address.on_request(answer)
    return address


def keeper(screen: Screen) -> Keeper:
    state, part, document = screen.state, Keeper(), pn.state.curdoc

    def answer(request: dict[str, str]) -> None:
        fits = (
            [] if why_read_only(document) else screen.kept.claim(request["key"], user_of(document))
        )
        datasets = [Dataset(fit.id, fit.title, partial(open_posterior, fit.path)) for fit in fits]

        def offer() -> None:
            state.change(catalogue=state.catalogue | {each.id: each for each in datasets})
            if OWN in request["query"]:
                _return_to(screen, request["query"])

        if datasets:
            state.change(notices=[])
            screen.in_background(
                "Reopening your fit…", lambda: [each.posterior for each in datasets], offer
            )

    part.on_request(answer)
    screen.follow(("catalogue",), lambda: setattr(part, "key", screen.kept.key))
    if document:
        document.on_session_destroyed(lambda _: screen.kept.let_go())
    return part


def _return_to(screen: Screen, link: str, then: Callable[[], object] | None = None) -> None:
    """Show that query's view. The theme stays as the visitor has it now."""
    state, query = screen.state, dict(parse_qsl(link.removeprefix("?")))
    dataset = state.catalogue.get(query.get("dataset", ""), next(iter(state.catalogue.values())))
    screen.going_to = link

    def arrive() -> None:
        if screen.going_to == link:
            wanted = state_from(query, state.catalogue)
            state.take(wanted, [name for name in LINKED if name != "theme"])
            state.change(notices=wanted.notices)
            if then:
                then()

    if dataset is state.dataset:
        arrive()
    else:
        screen.in_background("Opening the posterior…", partial(prepare_to_show, dataset), arrive)
