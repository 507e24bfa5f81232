"""The numbers behind a view: CSV, CF NetCDF and GeoTIFF."""

import io
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy.ndimage import distance_transform_edt

from dashboard.content.reasons import reason_words
from dashboard.content.sentences import cautions_of, credits_of
from dashboard.content.titles import comparison_title, map_title
from dashboard.session.comparison import is_comparing, refusal, resampled, shown_maps
from dashboard.session.state import State
from sstqr_core import SSTQRError
from sstqr_core.posterior import TAUS, AreaDraws, Bands, Column, as_dataset, reading_of
from sstqr_core.tabular import write_csv


def map_csv(state: State) -> bytes:
    mapped = _map_dataset(state)
    name = next(iter(mapped.data_vars))
    kept = mapped[name].notnull().to_numpy()
    columns = [str(each) for each in ("lon", "lat", *mapped.data_vars)]
    table = pd.DataFrame({each: mapped[each].to_numpy()[kept].astype(float) for each in columns})
    table = (table.round(4) + 0).assign(unit=mapped[name].units, **_settings(state))
    return _csv(table, state, extrapolated=state.is_map_extrapolated)


def map_netcdf(state: State) -> bytes:
    content, mapped = io.BytesIO(), _map_dataset(state)
    encoding = {name: {"_FillValue": None} for name in mapped.coords}
    mapped.to_netcdf(content, engine="h5netcdf", encoding=encoding)
    return content.getvalue()


def map_geotiff(state: State) -> bytes:
    import rasterio

    mapped, grid = _map_dataset(state), state.dataset.maps.grid
    bands = {str(name): band for name, band in mapped.items()}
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
                table[column] = np.resize(values, len(table)).round(4) + 0  # Which unsigns a zero.
    reading = "weather" if state.in_weather else "trend"
    place = {"name": spot.name, "site": spot.site or "", "lon": spot.lon, "lat": spot.lat}
    if state.area:
        draws = state.dataset.areas.draws(state.area)
        place = {"name": state.area.name, "area": state.area.code, "population": draws.population}
        table = table if state.season else table.assign(**_people_columns(state, draws, years))
    if state.season:
        table = table.assign(**_days_columns(state, years))
    table = table.assign(
        **place, reading=f"{reading}, at the monitor" if state.at_monitor else reading
    )
    table = table[[*place, *table.columns.drop(list(place))]].assign(**reading_of(posterior))
    is_beyond = ~table.year.between(*posterior.period) | (state.window[1] > posterior.period[1])
    return _csv(table.assign(**_window(state)), state, extrapolated=is_beyond)


def _days_columns(state: State, years: list[int]) -> dict[str, Any]:
    """They do not depend on τ, so each year's repeat."""
    above = Bands.of(state.place.days_above(years, state.threshold, state.in_weather))
    summary = np.array([above.mean, above.lower90, above.upper90])
    summary = state.place.draws.day_bounds(summary, state.in_weather and not state.area)
    names = "days_above", "days_above_lower90", "days_above_upper90"
    columns = dict(zip(names, np.repeat(summary, len(TAUS), axis=1).round(4), strict=True))
    return columns | {"threshold": state.threshold}


def _people_columns(state: State, area: AreaDraws, years: list[int]) -> dict[str, Any]:
    """They do not depend on τ, so each year's repeat."""
    above = Bands.of(area.people_above(years, state.threshold, state.in_weather))
    columns = {"people_above": above.mean}
    if not above.is_point_estimate:
        columns |= {"people_above_lower90": above.lower90, "people_above_upper90": above.upper90}
    whole = {name: np.repeat(each, len(TAUS)).round().astype(int) for name, each in columns.items()}
    return whole | {"threshold": state.threshold, "share_on_map": round(area.covered, 3)}


def _map_dataset(state: State) -> xr.Dataset:
    """The maps shown, and beside each how sure it is."""
    dataset, columns = state.dataset, _columns(state)
    grid, shore = dataset.grid_in(state.region), dataset.shore_of(state.region)
    if state.by:  # The nearest cell is of the nearest area.
        nearest = tuple(distance_transform_edt(~dataset.maps.grid.mask, None, False, True))
        offshore = {name: column.values[nearest] for name, column in columns.items()}
    else:
        along = _columns(state.copy_with(dataset=dataset.along_shores)) if shore.any() else columns
        offshore = {name: column.values for name, column in along.items()}
    columns = {
        name: column._replace(values=np.where(shore, offshore[name], column.values))
        for name, column in columns.items()
    }
    mapped = as_dataset(
        replace(grid, mask=grid.mask | shore), dataset.study_region.projection, columns
    )
    return mapped.assign_attrs(
        title=f"{comparison_title(state)}. {dataset.posterior.title}",
        source=credits_of(state),
        comment=" ".join(cautions_of(state)),
        **_settings(state),
    )


def _columns(state: State) -> dict[str, Column]:
    kind, shown, columns = state.kind, shown_maps(state), {}
    if not shown:
        raise SSTQRError(reason_words(refusal(state)))
    if shown[0].is_difference:
        name = f"{kind.column}_difference"
        columns[name] = Column(shown[0].raster(), kind.units, comparison_title(state))
        if (unsure := shown[0].mask()) is not None:
            columns["is_sure"] = Column(1 - unsure, "1", "1 where its 90% band excludes zero")
        return columns
    for prefix, each in zip(("", "other_"), shown, strict=False):
        part = each.parts[0]
        columns[prefix + kind.column] = Column(each.raster(), kind.units, map_title(part))
        source = part.dataset
        maps = source.areas.maps(part.by) if part.by else source.maps
        companions = kind.companions(maps, part.setting) if source.posterior.has_bands else {}
        for name, column in companions.items():
            values = source.areas.raster(part.by, column.values) if part.by else column.values
            columns[prefix + name] = column._replace(
                values=resampled(values, source, state.dataset)
            )
    return columns


def _settings(state: State) -> dict[str, float | str]:
    window = _window(state) if state.kind.has_window else {}
    left_out = ("weather", "since", "year") if window else ("weather",)
    used = {name: getattr(state, name) for name in state.kind.uses if name not in left_out}
    reading = "weather" if state.in_weather else "trend"
    used |= {"averaged_by": state.by} if state.by else {}
    if is_comparing(state):
        used[f"other_{state.compare}"] = getattr(state, f"other_{state.compare}")
    return {**used, "reading": reading, **reading_of(state.dataset.posterior), **window}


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
    # Without a byte-order mark, Excel reads any other letter in Windows' own code page.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")
