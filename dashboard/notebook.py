"""The page's views, for Jupyter or a Panel layout of your own."""

import os
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

import panel as pn

from dashboard.catalogue import dataset_of, open_one
from dashboard.links import LINKED, query_of, state_from
from dashboard.state import State
from dashboard.theme import variables
from dashboard.views import captions, controls
from dashboard.views.map.legend import legend
from dashboard.views.map.view import MapView
from dashboard.views.place.fan_chart import fan_chart
from dashboard.views.place.quantile_curve import quantile_curve
from dashboard.views.place.slope_curve import slope_curve
from dashboard.views.place.summary import summary
from sstqr_core import Posterior, SSTQRError

__all__ = ["Views"]

_CHOICES = ("view", "year", "tau", "threshold", "weather", "region", "lon", "lat", "site")
_CARD = f":host {{{variables('light')} background: var(--card); color: var(--ink); gap: 8px;}}"


class Views(pn.viewable.Viewer):
    """One posterior's map, controls and selected place, which follow each other wherever shown.

    ``posterior`` is a `Posterior`, a file or a shipped one's id. ``choices`` are as for `choose`.
    """

    def __init__(self, posterior: Posterior | str | os.PathLike[str], **choices: Any) -> None:
        super().__init__()
        if isinstance(posterior, Posterior):
            dataset = dataset_of("own", posterior)
        else:
            dataset = open_one(Path(posterior))
        self._state = State({dataset.id: dataset})
        self.choose(**choices)

    def choose(self, **choices: Any) -> None:
        """Set any of view, year, tau, threshold, weather, region, lon and lat, or site.

        They mean what they do in the page's address. A bad one raises, and changes nothing.
        """
        if unknown := [name for name in choices if name not in _CHOICES]:
            raise SSTQRError(f"Unknown choice {unknown[0]!r}. Use {', '.join(_CHOICES)}.")
        query = dict(parse_qsl(query_of(self._state)))
        for name, outdated in (("lon", "site"), ("lat", "site"), ("region", "extent")):
            if name in choices:
                query.pop(outdated, None)
        for name, value in choices.items():
            query[name] = str(value) if name == "site" else str(value).lower()
        wanted = state_from({k: v for k, v in query.items() if v}, self._state.catalogue)
        if wanted.notices:
            raise SSTQRError(wanted.notices[0].replace("link’s ", "").replace("ignored", "refused"))
        self._state.take(wanted, LINKED)

    def map(self) -> pn.Column:
        """The map, with its title, legend and cautions. A click selects the place."""
        state = self._state
        return self._card(
            captions.heading(state),
            captions.sentence(state),
            pn.Column(MapView(state), height=420, sizing_mode="stretch_width", margin=0),
            legend(state),
            captions.notices(state),
            captions.cautions(state),
            captions.credit_line(state),
        )

    def controls(self) -> pn.Column:
        """The choice of map and of weather, the two sliders and the threshold."""
        switches = controls.view_switch, controls.weather_switch
        sliders = controls.year_slider, controls.tau_slider, controls.threshold_level
        return self._card(self._row(switches), self._row(sliders))

    def place(self) -> pn.Column:
        """The selected place's numbers and its three charts."""
        charts = self._row((quantile_curve, fan_chart, slope_curve), height=260)
        return self._card(summary(self._state), charts, captions.cautions(self._state))

    def __panel__(self) -> pn.Column:
        return pn.Column(self.map(), self.controls(), self.place(), sizing_mode="stretch_width")

    def _row(self, views: tuple[Any, ...], **size: int) -> pn.Row:
        parts = (view(self._state) for view in views)
        return pn.Row(*parts, styles={"gap": "24px"}, sizing_mode="stretch_width", **size)

    def _card(self, *parts: Any) -> pn.Column:
        card = pn.Column(*parts, stylesheets=[_CARD], sizing_mode="stretch_width")
        # A notebook does not send changes of Bokeh's own models unless it is told to.
        self._state.param.watch(lambda *_: pn.io.push_notebook(card), [*LINKED], precedence=1)
        return card
