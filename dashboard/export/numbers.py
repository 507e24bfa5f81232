"""The numbers behind a view: CSV, CF NetCDF and GeoTIFF."""

import io
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from dashboard.content.sentences import cautions_of, credits_of
from dashboard.content.titles import map_title
from dashboard.session.state import State
from sstqr_core.posterior import TAUS, AreaDraws, Bands, Column, as_dataset
from sstqr_core.tabular import write_csv


def map_csv(state: State) -> bytes:
    mapped = _map_dataset(state)
    name = state.kind.column
    kept = mapped[name].notnull().to_numpy()
    columns = [str(each) for each in ("lon", "lat", *mapped.data_vars) if each != "crs"]
    table = pd.DataFrame({each: mapped[each].to_numpy()[kept].astype(float) for each in columns})
    table = table.round(4).assign(unit=mapped[name].units, **_settings(state))
    return _csv(table, state, extrapolated=state.is_map_extrapolated)


def map_netcdf(state: State) -> bytes:
    content, mapped = io.BytesIO(), _map_dataset(state)
    encoding = {name: {"_FillValue": None} for name in mapped.coords}
    mapped.to_netcdf(content, engine="h5netcdf", encoding=encoding)
    return content.getvalue()


def map_geotiff(state: State) -> bytes:
    import rasterio

    mapped, grid = _map_dataset(state), state.dataset.maps.grid
    bands = {str(name): band for name, band in mapped.items() if name != "crs"}
    left, _, _, top = grid.bounds
    with rasterio.MemoryFile() as memory:
        with memory.open(
            driver="GTiff",
            width=len(grid.x),
            height=len(grid.y),
            count=len(bands),
            dtype="float32",
            nodata=np.nan,
            crs=mapped["crs"].crs_wkt,
            transform=rasterio.Affine(grid.cell_size, 0, left, 0, -grid.cell_size, top),
            compress="deflate",
        ) as file:
            file.write(np.stack([band.to_numpy()[::-1] for band in bands.values()]))
            file.descriptions = list(bands)
            file.units = [band.units for band in bands.values()]
            file.update_tags(**{key: str(value) for key, value in mapped.attrs.items()})
        return bytes(memory.read())


def curves_csv(state: State) -> bytes:
    """Every year and τ at the selected spot or area. Every row's slope is of the view's window."""
    posterior, spot = state.dataset.posterior, state.spot
    first, last = state.dataset.year_range
    years = list(posterior.years) if state.in_weather else list(range(first, last + 1))
    levels = state.place.quantile(years, TAUS, state.in_weather)
    table = pd.DataFrame({"year": np.repeat(years, len(TAUS)), "tau": np.tile(TAUS, len(years))})
    for name, each in (("ozone", levels), ("slope", state.place.slope(TAUS, *state.window))):
        for edge, values in Bands.of(each).columns.items():
            if edge == "mean" or posterior.has_bands:
                column = name if edge == "mean" else f"{name}_{edge}"
                table[column] = np.resize(values, len(table)).round(4)
    reading = "weather" if state.in_weather else "trend"
    place = {"name": spot.name, "site": spot.site or "", "lon": spot.lon, "lat": spot.lat}
    if state.area:
        draws = state.dataset.areas.draws(state.area)
        place = {"name": state.area.name, "area": state.area.code, "population": draws.population}
        table = table.assign(**_people_columns(state, draws, years))
    table = table.assign(
        **place, reading=f"{reading}, at the monitor" if state.at_monitor else reading
    )
    table = table[[*place, *table.columns.drop(list(place))]].assign(metric=posterior.metric)
    is_beyond = ~table.year.between(*posterior.period) | (state.window[1] > posterior.period[1])
    return _csv(table.assign(**_window(state)), state, extrapolated=is_beyond)


def _people_columns(state: State, area: AreaDraws, years: list[int]) -> dict[str, Any]:
    """They do not depend on τ, so each year's repeat."""
    above = Bands.of(area.people_above(years, state.threshold, state.in_weather))
    columns = {"people_above": above.mean}
    if not above.is_point_estimate:
        columns |= {"people_above_lower90": above.lower90, "people_above_upper90": above.upper90}
    whole = {name: np.repeat(each, len(TAUS)).round().astype(int) for name, each in columns.items()}
    return whole | {"threshold": state.threshold, "share_on_map": round(area.covered, 3)}


def _map_dataset(state: State) -> xr.Dataset:
    """The map, and beside it how sure it is."""
    dataset, kind = state.dataset, state.kind
    columns = {kind.column: Column(state.raster, kind.units, map_title(state))}
    if dataset.posterior.has_bands and state.by:
        for name, column in kind.companions(dataset.areas.maps(state.by), state.setting).items():
            columns[name] = column._replace(values=dataset.areas.raster(state.by, column.values))
    elif dataset.posterior.has_bands:
        columns |= kind.companions(dataset.maps, state.setting)
    mapped = as_dataset(dataset.grid_in(state.region), dataset.study_region.projection, columns)
    return mapped.reset_coords("crs").assign_attrs(
        title=f"{map_title(state)}. {dataset.posterior.title}",
        source=credits_of(state),
        comment=" ".join(cautions_of(state)),
        **_settings(state),
    )


def _settings(state: State) -> dict[str, float | str]:
    window = _window(state) if state.kind.has_window else {}
    left_out = ("weather", "since", "year") if window else ("weather",)
    used = {name: getattr(state, name) for name in state.kind.uses if name not in left_out}
    reading = "weather" if state.in_weather else "trend"
    used |= {"averaged_by": state.by} if state.by else {}
    return {**used, "reading": reading, "metric": state.dataset.posterior.metric, **window}


def _window(state: State) -> dict[str, Any]:
    since, until = (int(year) if year.is_integer() else year for year in state.window)
    return {"since": since, "until": until}


def _csv(table: pd.DataFrame, state: State, extrapolated: bool | pd.Series) -> bytes:
    """A CSV has no room for a note, so its labels are columns."""
    if np.any(extrapolated):
        table = table.assign(extrapolated=extrapolated)
    if state.dataset.posterior.simulated:
        table = table.assign(simulated=True)
    return csv_bytes(table)


def csv_bytes(table: pd.DataFrame) -> bytes:
    text = io.StringIO()
    write_csv(table, text)
    return text.getvalue().encode()
