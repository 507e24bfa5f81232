"""The public plots: a map, and one place's quantile curve and history."""

import textwrap
from collections.abc import Iterable
from typing import Any

import holoviews as hv
import numpy as np

from sstqr_core.errors import SSTQRError
from sstqr_core.geography import Basemap, Grid, Spot, find_region, outline_in
from sstqr_core.plots.chart_layers import band_layers, measurement_layer, rule_layer
from sstqr_core.plots.map_layers import MapLayers
from sstqr_core.plots.rendering import styled
from sstqr_core.posterior import (
    MAP_KINDS,
    LocalDraws,
    Posterior,
    draws_at,
    draws_of,
    history_columns,
    maps_of,
    measured_columns,
    measured_day_columns,
    picked_by_tau,
    quantile_curve_columns,
    region_of,
    reminders_of,
)
from sstqr_core.posterior.questions import checks

_EXTRAPOLATED = " (extrapolated)"


def map(
    posterior: Posterior,
    view: str = "ozone",
    year: float | None = None,
    tau: float = 0.5,
    *,
    threshold: float | None = None,
    weather: bool = False,
    region: str | None = None,
    since: float | None = None,
) -> hv.Overlay:
    """The ``value`` of `Posterior.map` in the page's colours, under borders and towns.

    For a metric of days, the threshold map is of ``days_above``.

    Parameters
    ----------
    posterior
        From `fit` or `open_posterior`.
    view, year, tau, threshold, weather, region, since
        As for `Posterior.map`.

    Returns
    -------
    holoviews.Overlay
        Of GeoViews layers in the posterior's equal-area projection. The first is the image.

    Raises
    ------
    SSTQRError
        As for `Posterior.map`.

    Examples
    --------
    >>> import holoviews as hv
    >>> from sstqr_core import open_posterior, plots
    >>> posterior = open_posterior("california-8h-4th-2006-2015")
    >>> plot = plots.map(posterior, "slope", tau=0.9, region="bay area")
    >>> hv.render(plot, backend="bokeh").title.text.splitlines()[0]
    'Change per year, 2006–2015, in a bad year (1 in 10), τ = 0.90'
    """
    mapped = posterior.map(
        view, year, tau, threshold=threshold, weather=weather, region=region, since=since
    )
    kind = MAP_KINDS[view].for_metric(draws_of(posterior).metric)
    values, whole = mapped.get(kind.column, mapped["value"]), region_of(posterior)
    grid = Grid(mapped.x.to_numpy(), mapped.y.to_numpy(), values.notnull().to_numpy())
    layers = MapLayers(Basemap(whole), grid)
    raster = layers.raster(values.to_numpy(), kind.scale(maps_of(posterior)))
    level = draws_of(posterior).metric.threshold if threshold is None else threshold
    contours = layers.contours(values.to_numpy(), level) * kind.is_concentration
    picture = layers.picture(
        [
            styled(
                raster,
                {"hover_tooltips": ["value"], "colorbar_position": "bottom"},
                {},
                colorbar=True,
            ),
            *contours,
        ],
        outline=None if region is None else outline_in(find_region(region), whole.projection),
    )
    title = values.long_name + _EXTRAPOLATED * mapped.extrapolated
    return _titled(picture, posterior, [title, kind.footnote])


def quantile_curve(
    posterior: Posterior,
    lon: float | None = None,
    lat: float | None = None,
    year: float | None = None,
    *,
    threshold: float | None = None,
    weather: bool = False,
    site: str | None = None,
) -> hv.Overlay:
    """Ozone against τ at one place, inside its 50% and 90% credible bands.

    Parameters
    ----------
    posterior
        From `fit` or `open_posterior`.
    lon, lat
        In degrees.
    year
        By default the last.
    threshold
        The level of the dashed line, in ppb. By default the metric's own.
    weather
        Take that year's weather as known, instead of giving the trend.
    site
        A monitor, in place of ``lon`` and ``lat``.

    Returns
    -------
    holoviews.Overlay
        Two areas, which a point estimate lacks, the curve and the threshold.

    Raises
    ------
    SSTQRError
        If the place is not one point in the study region, and as for `Posterior.quantile`.

    Examples
    --------
    >>> from sstqr_core import open_posterior, plots
    >>> posterior = open_posterior("california-8h-4th-2006-2015")
    >>> plot = plots.quantile_curve(posterior, lon=-119.77, lat=36.75, year=2015)
    >>> [type(layer).__name__ for layer in plot]
    ['Area', 'Area', 'Curve', 'HLines']
    """
    place, name = _place(posterior, lon, lat, site)
    year = checks.one("year", place.draws.checked_years(year))
    layers, bands = _banded(posterior, "tau", quantile_curve_columns(place, year, weather))
    when = f"{year:g}’s weather" if weather else f"the years around {year:g}"
    when += _EXTRAPOLATED * bool(place.draws.time.extrapolates(year))
    title = f"From clean {picked_by_tau(place.draws, weather)}s to bad ones at {name}, in {when}"
    if site is not None and place.draws.season:
        days = measured_day_columns(place.draws, place.points.site[0], year)
        layers.append(measurement_layer(days))
    return _chart(layers, posterior, threshold, "Quantile τ", [title, bands])


def history(
    posterior: Posterior,
    lon: float | None = None,
    lat: float | None = None,
    tau: float = 0.5,
    *,
    threshold: float | None = None,
    weather: bool = False,
    site: str | None = None,
) -> hv.Overlay:
    """The ``tau``-quantile over the years at one place, inside its 50% and 90% credible bands.

    Parameters
    ----------
    posterior
        From `fit` or `open_posterior`.
    lon, lat
        In degrees.
    tau
        Strictly between 0 and 1.
    threshold
        The level of the dashed line, in ppb. By default the metric's own.
    weather
        Show each year in its own weather, instead of the trend.
    site
        A monitor, in place of ``lon`` and ``lat``. Its measurements are drawn too.

    Returns
    -------
    holoviews.Overlay
        Two areas, which a point estimate lacks, the curve, any measurements and the threshold.

    Raises
    ------
    SSTQRError
        If the place is not one point in the study region, and as for `Posterior.quantile`.

    Examples
    --------
    >>> from sstqr_core import open_posterior, plots
    >>> posterior = open_posterior("california-8h-4th-2006-2015")
    >>> plots.history(posterior, lon=-119.77, lat=36.75, tau=0.9).Curve.I.range("year")
    (np.float64(2006.0), np.float64(2015.0))
    """
    place, name = _place(posterior, lon, lat, site)
    level = checks.one("τ", checks.quantile_levels(tau))
    layers, bands = _banded(posterior, "year", history_columns(place, level, weather))
    if site is not None:
        layers.append(measurement_layer(measured_columns(place.draws, place.points.site[0], level)))
    title = f"Ozone at {name}, at τ = {level:g}, " + (
        "in each year’s weather" if weather else "on the trend"
    )
    return _chart(layers, posterior, threshold, "", [title, bands])


def _place(
    posterior: Posterior, lon: float | None, lat: float | None, site: str | None
) -> tuple[LocalDraws, str]:
    if site is None and lon is not None and lat is not None:
        region = region_of(posterior)
        if not region.contains(*checks.positions(lon, lat)).all():
            raise SSTQRError(
                f"lon {lon}, lat {lat} is outside the study region ({region.label}). "
                "Choose a point within it."
            )
    place = draws_at(posterior, lon, lat, site)
    spot = Spot(checks.one("place", place.points.lon), place.points.lat.item())
    return place, spot.coordinates if site is None else f"monitor {site}"


def _banded(posterior: Posterior, x: str, columns: dict[str, np.ndarray]) -> tuple[list[Any], str]:
    """The layers of a line in its credible bands, and a key to them."""
    if posterior.has_bands:
        return [*band_layers(x, columns, "accent").values()], "Bands: 50% and 90% credible"
    return [band_layers(x, columns, "accent")["mean"]], "A point estimate, which has no band"


def _chart(
    layers: Iterable[Any], posterior: Posterior, threshold: float | None, x: str, lines: list[str]
) -> hv.Overlay:
    default = draws_of(posterior).metric.threshold
    level = draws_of(posterior).checked_threshold(default if threshold is None else threshold)
    chart = styled(
        hv.Overlay([*layers, rule_layer(level)]),
        {"frame_width": 480, "frame_height": 280, "shared_axes": False},
        {"aspect": 1.7, "fig_inches": 7},
        xlabel=x,
        ylabel="ppb",
        padding=(0, 0.05),
        show_legend=False,
    )
    return _titled(chart, posterior, [lines[0], f"{lines[1]}. Dashed: {level:g} ppb."])


def _titled(plot: hv.Overlay, posterior: Posterior, lines: list[str]) -> hv.Overlay:
    """The posterior's own title says if it is simulated, and its cautions go wherever it does."""
    lines = [lines[0], posterior.title, *lines[1:], *reminders_of(posterior)]
    title = "\n".join(part for line in lines for part in textwrap.wrap(line, 78))
    # HoloViews takes a title for a template, and Matplotlib takes dollar signs for mathematics.
    title = title.replace("{", "{{").replace("}", "}}")
    bokeh, matplotlib = {"title": title}, {"title": title.replace("$", r"\$")}
    return styled(plot, bokeh, matplotlib, fontsize={"title": 9.5})
