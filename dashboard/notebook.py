"""The page's views, for Jupyter or a Panel layout of your own."""

import os
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

import panel as pn

from dashboard.content.reasons import reason_words
from dashboard.data.catalogue import dataset_of, open_one
from dashboard.frontend.theme import variables
from dashboard.session.links import LINKED, query_of, state_from
from dashboard.session.state import State
from dashboard.views import captions, controls
from dashboard.views.map.legend import legend
from dashboard.views.map.view import MapView
from dashboard.views.place.charts import fan_chart, quantile_curve, slope_curve
from dashboard.views.place.people import people_chart
from dashboard.views.place.summary import summary
from dashboard.views.screen import Screen
from sstqr_core import Posterior, SSTQRError

__all__ = ["Views"]

_PLACES = ("region", "lon", "lat", "site", "area", "by")
_CHOICES = ("view", "year", "since", "tau", "threshold", "weather", *_PLACES)
_CARD = f":host {{{variables('light')} background: var(--card); color: var(--ink); gap: 8px;}}"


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
        screen = self._screen
        return self._card(
            captions.heading(screen),
            captions.sentence(screen),
            pn.Column(MapView(screen), height=420, sizing_mode="stretch_width", margin=0),
            legend(screen),
            captions.notices(screen),
            captions.cautions(screen),
            captions.credit_line(screen),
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
        switches = controls.view_switch, controls.weather_switch
        years = controls.since_slider, controls.year_slider
        sliders = *years, controls.tau_slider, controls.threshold_level
        return self._card(self._row(switches), self._row(sliders))

    def place(self) -> pn.Column:
        """The selected place's numbers and its three charts.

        Returns
        -------
        panel.Column

        Examples
        --------
        >>> from dashboard.notebook import Views
        >>> layout = Views("california-8h-4th-2006-2015").place()
        """
        charts = self._row((quantile_curve, fan_chart, slope_curve), height=260)
        screen = self._screen
        return self._card(summary(screen), people_chart(screen), charts, captions.cautions(screen))

    def __panel__(self) -> pn.Column:
        return pn.Column(self.map(), self.controls(), self.place(), sizing_mode="stretch_width")

    def _row(self, views: tuple[Any, ...], **size: int) -> pn.Row:
        parts = (view(self._screen) for view in views)
        return pn.Row(*parts, styles={"gap": "24px"}, sizing_mode="stretch_width", **size)

    def _card(self, *parts: Any) -> pn.Column:
        card = pn.Column(*parts, stylesheets=[_CARD], sizing_mode="stretch_width")
        # A notebook does not send changes of Bokeh's own models unless it is told to.
        self._state.param.watch(lambda *_: pn.io.push_notebook(card), [*LINKED], precedence=1)
        return card
