"""The page's views, for Jupyter or a Panel layout of your own."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, ClassVar
from urllib.parse import parse_qsl

import panel as pn
import param

from dashboard import frontend
from dashboard.content.charts import CHARTS
from dashboard.content.reasons import reason_words
from dashboard.data.catalogue import dataset_of, open_one
from dashboard.frontend.theme import variables
from dashboard.session.links import LINKED, query_of, state_from
from dashboard.session.state import State
from dashboard.views import captions, controls
from dashboard.views.board import Board, Part, Wire
from dashboard.views.map.view import MapView
from dashboard.views.place.charts import chart_view
from dashboard.views.place.people import people_words
from dashboard.views.place.summary import numbers, verdict
from dashboard.views.screen import Screen
from sstqr_core import Posterior, SSTQRError

__all__ = ["Views"]

_PLACES = ("region", "lon", "lat", "site", "area", "by")
_CHOICES = ("view", "year", "since", "tau", "threshold", "weather", *_PLACES)


class CardWire(Wire):
    """A board that draws its own parts, since a notebook has no page around them."""

    slots = param.List()

    _esm = f"""const card = {frontend.bundle("page/card.js")};
    export const render = (context) => card.render(context, {frontend.style_sheets()});"""
    _stylesheets: ClassVar = [f":host {{{variables('light')}}}", frontend.read("page/card.css")]


class Views(pn.viewable.Viewer):
    """One posterior's map, controls and selected place, which follow each other wherever shown.

    Parameters
    ----------
    posterior
        A `Posterior`, a file or a shipped one's id.
    **choices
        As for `choose`.

    Raises
    ------
    SSTQRError
        If the posterior cannot be opened, or a choice is refused.

    Examples
    --------
    >>> from dashboard.notebook import Views
    >>> views = Views("california-8h-4th-2006-2015", year=2010, tau=0.9)
    >>> [type(part).__name__ for part in (views.map(), views.controls(), views.place())]
    ['Column', 'Column', 'Column']
    """

    def __init__(self, posterior: Posterior | str | os.PathLike[str], **choices: Any) -> None:
        super().__init__()
        if isinstance(posterior, Posterior):
            dataset = dataset_of("own", posterior)
        else:
            dataset = open_one(Path(posterior))
        self._state = State({dataset.id: dataset})
        self._screen = Screen(self._state)
        self.choose(**choices)

    def choose(self, **choices: Any) -> None:
        """Move the views, as their controls do.

        Parameters
        ----------
        **choices
            Any of ``view``, ``year``, ``since``, ``tau``, ``threshold``, ``weather``, ``region``,
            ``by``, and ``lon`` and ``lat``, ``site`` or ``area``, as in the page's address.
            ``since=None`` goes back to ten years, as does a ``year`` at or before the old one.

        Raises
        ------
        SSTQRError
            For an unknown choice or a bad value. Nothing is then changed.

        Examples
        --------
        >>> from dashboard.notebook import Views
        >>> views = Views("california-8h-4th-2006-2015")
        >>> views.choose(view="slope", lon=-119.77, lat=36.75)
        """
        if unknown := [name for name in choices if name not in _CHOICES]:
            raise SSTQRError(f"Unknown choice {unknown[0]!r}. Use {', '.join(_CHOICES)}.")
        query = dict(parse_qsl(query_of(self._state)))
        for name, outdated in (("lon", "site"), ("lat", "site"), ("region", "extent")):
            if name in choices:
                query.pop(outdated, None)
        if choices.keys() & {"lon", "lat", "site"}:
            query.pop("area", None)
        for name, value in choices.items():
            query[name] = str(value) if name == "site" else str(value).lower()
        if choices.get("since") is None:
            query.pop("since", None)
        wanted = state_from({k: v for k, v in query.items() if v}, self._state.catalogue)
        if wanted.notices:
            raise SSTQRError(reason_words(wanted.notices[0], source="", fate="refused"))
        if "since" not in choices:
            wanted.change(since=self._state.since)
        self._state.take(wanted, LINKED)

    def map(self) -> pn.Column:
        """The map, with its title, legend and cautions. A click selects the place.

        Returns
        -------
        panel.Column

        Examples
        --------
        >>> from dashboard.notebook import Views
        >>> layout = Views("california-8h-4th-2006-2015").map()
        """
        return self._card(
            heading=captions.heading,
            sentence=captions.sentence,
            map=MapView,
            legend=captions.legend,
            notices=captions.notices,
            cautions=captions.cautions,
            credits=captions.credit_line,
        )

    def controls(self) -> pn.Column:
        """The choice of map and of weather, the sliders and the threshold.

        Returns
        -------
        panel.Column

        Examples
        --------
        >>> from dashboard.notebook import Views
        >>> layout = Views("california-8h-4th-2006-2015").controls()
        """
        return self._card(
            toolbar=controls.view_switch,
            weather=controls.weather_switch,
            since=controls.since_slider,
            year=controls.year_slider,
            tau=controls.tau_slider,
            threshold=controls.threshold_level,
        )

    def place(self) -> pn.Column:
        """The selected place's verdict, numbers and charts.

        Returns
        -------
        panel.Column

        Examples
        --------
        >>> from dashboard.notebook import Views
        >>> layout = Views("california-8h-4th-2006-2015").place()
        """
        charts = {
            f"chart{index}": partial(chart_view, chart=chart)
            for index, chart in enumerate(CHARTS.values())
        }
        return self._card(
            verdict=verdict,
            numbers=numbers,
            people=people_words,
            **charts,
            cautions=captions.cautions,
        )

    def __panel__(self) -> pn.Column:
        return pn.Column(self.map(), self.controls(), self.place(), sizing_mode="stretch_width")

    def _card(self, **views: Callable[[Screen], Part]) -> pn.Column:
        board = Board(self._screen, {slot: view(self._screen) for slot, view in views.items()})
        card = CardWire(board, slots=list(views), sizing_mode="stretch_width")
        return pn.Column(card, sizing_mode="stretch_width")
