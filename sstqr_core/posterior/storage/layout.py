"""Where each thing stands in a posterior's tree. ``docs/posterior-file.md`` describes it."""

import json
import re
from collections.abc import Mapping
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd
import shapely
import xarray as xr

from sstqr_core.geography import Projection, Region
from sstqr_core.models.contract import LONGEST_PERIOD, Estimate
from sstqr_core.models.registry import model_named
from sstqr_core.models.time import TimeBasis
from sstqr_core.observations import SAVED, MeasuredDays, Season, metric_named
from sstqr_core.posterior.questions.draws import Draws
from sstqr_core.posterior.questions.points import Monitors
from sstqr_core.posterior.storage.inspection import FORMAT_VERSION, VERSION_KEY

# Other PROJ terms can name files and addresses.
_PROJECTION = re.compile(r"\+proj=(aea|laea)( \+(lon|lat)_\d=-?[\d.]+)+ \+ellps=GRS80 \+units=m")
_FURTHEST_METRES = 4e7
_NARROWEST_SHARE = 1e-4


def new_tree(
    estimate: Estimate,
    rows: pd.DataFrame,
    days: MeasuredDays | None,
    region: Region,
    described: Mapping[str, Any],
) -> xr.DataTree:
    """``described`` holds the attributes that the others do not imply."""
    attributes = {
        VERSION_KEY: FORMAT_VERSION,
        "sstqr_version": version("sstqr"),
        "settings": json.dumps(estimate.settings),
        **described,
        "first_year": rows.year.min(),
        "last_year": rows.year.max(),
        "years": json.dumps(np.unique(np.floor(rows.year).astype(int)).tolist()),
        "site_count": rows.site.nunique(),
        "row_count": len(rows),
        "region": region.name,
        "region_label": region.label,
        "region_codes": " ".join(region.codes),
        "projection": region.projection.proj4,
    }
    if days:
        kept = days.keeping(rows).packed().ppb
        attributes |= {"months": days.season.code, "whole_ppb_share": np.mean(kept % 1 == 0)}
    # A model that gives no weights in time has a straight trend.
    straight = xr.Dataset(TimeBasis.straight(rows.year.min(), rows.year.max()).to_arrays())
    constants = estimate.constant_data
    constants = constants if "time_weight" in constants else constants.assign(straight)
    groups = {
        "/": xr.Dataset(attrs=attributes),
        "posterior": _with_draw_labels(estimate.posterior),
        "sample_stats": _with_draw_labels(estimate.sample_stats),
        "observed_data": observed_data(rows, days),
        "constant_data": constants.assign(_region_arrays(region)),
    }
    return xr.DataTree.from_dict(groups)


def observed_data(rows: pd.DataFrame, days: MeasuredDays | None) -> xr.Dataset:
    arrays = {name: ("row", rows[name].to_numpy()) for name in SAVED if name in rows}
    if days:
        days = days.keeping(rows).packed()
        arrays |= {
            "day_count": ("row", rows["day_count"].to_numpy()),
            "day_since_1970": ("day", days.day.astype(np.int32)),
            "day_value": ("day", days.ppb.astype(np.float32)),
        }
    return xr.Dataset(arrays)


def title_of(attributes: Mapping[Any, Any]) -> str:
    years = json.loads(attributes["years"])
    has_gaps = len(years) <= 4 and len(years) <= years[-1] - years[0]
    period = ", ".join(map(str, years)) if has_gaps else f"{years[0]}–{years[-1]}"
    if season := season_of(attributes):
        period = f"{season.code.replace('-', '–')} {period}"
    title = f"{attributes['region_label']}, {metric_named(attributes['metric']).label}, {period}"
    return f"Simulated: {title}" if attributes["simulated"] else title


def season_of(attributes: Mapping[Any, Any]) -> Season | None:
    """None for a yearly metric."""
    is_daily = metric_named(attributes["metric"]).is_daily
    return Season.parse(attributes["months"]) if is_daily else None


def years_from_tree(tree: xr.DataTree) -> tuple[tuple[float, float], tuple[int, ...]]:
    """The period, and its years with data."""
    first, last = float(tree.attrs["first_year"]), float(tree.attrs["last_year"])
    years = [int(year) for year in json.loads(tree.attrs["years"])]
    is_in_order = years == sorted(set(years)) and (years[0], years[-1]) == (first // 1, last // 1)
    if not is_in_order or not 0 < last - first <= LONGEST_PERIOD:
        raise ValueError("the period and its years are not those of a fit")
    return (first, last), tuple(years)


def rows_from_tree(tree: xr.DataTree) -> pd.DataFrame | None:
    """For a metric of days, its monitor-seasons."""
    if "observed_data" not in tree.children:
        return None
    arrays = tree["observed_data"].items()
    rows = pd.DataFrame({name: array.values for name, array in arrays if array.dims == ("row",)})
    if (rows.year % 1 == 0).all():
        rows["year"] = rows.year.astype(int)
    # As columns too, since a merge drops the attributes.
    rows["metric"] = tree.attrs["metric"]
    if tree.attrs["simulated"]:
        rows["simulated"] = True
    rows.attrs = {key: tree.attrs[key] for key in ("metric", "unit", "source")}
    rows.attrs["simulated"] = bool(tree.attrs["simulated"])
    return rows


def monitors_from_tree(tree: xr.DataTree) -> Monitors:
    rows, season, days = rows_from_tree(tree), season_of(tree.attrs), None
    if rows is not None and season:
        group = tree["observed_data"].to_dataset()
        day, ppb = group["day_since_1970"].values, group["day_value"].values.astype(float).round(4)
        if rows["day_count"].min() < 1 or rows["day_count"].sum() != len(day):
            raise ValueError("the seasons do not add up to the days")
        rows["first_day"] = rows["day_count"].cumsum() - rows["day_count"]
        days = MeasuredDays(season, rows, day, ppb)
    return Monitors(rows, years_from_tree(tree)[1], days)


def draws_from_tree(tree: xr.DataTree) -> Draws:
    model, arrays = tree.attrs["model"], tree["posterior"].to_dataset()
    (period, years), constants = years_from_tree(tree), tree["constant_data"].to_dataset()
    season = season_of(tree.attrs)
    return Draws(
        model,
        metric_named(tree.attrs["metric"]),
        model_named(model, of_days=season is not None).load_surface(arrays, constants),
        (arrays.sizes["chain"], arrays.sizes["draw"]),
        _region_from_tree(tree),
        TimeBasis.from_arrays(period, constants),
        years,
        monitors_from_tree(tree),
        season,
        float(tree.attrs.get("whole_ppb_share", 0)),
    )


def _region_from_tree(tree: xr.DataTree) -> Region:
    constants, attributes = tree["constant_data"].to_dataset(), tree.attrs
    outline = extent = shapely.from_wkb(constants["region_outline"].values.tobytes())
    if "region_extent" in constants:
        extent = shapely.from_wkb(constants["region_extent"].values.tobytes())
    if not (_PROJECTION.fullmatch(attributes["projection"]) and _maps(outline) and _maps(extent)):
        raise ValueError("the region cannot be mapped")
    return Region(
        attributes["region"],
        attributes["region_label"],
        Projection(attributes["projection"]),
        extent,
        outline,
        tuple(attributes["region_codes"].split()),
    )


def _maps(shape: shapely.Geometry) -> bool:
    """Whether it is on the globe, and broad enough for a grid of square cells."""
    corners = np.reshape(shape.bounds, (2, 2))
    short, long = np.sort(corners[1] - corners[0])
    return bool(abs(corners).max() < _FURTHEST_METRES and short > max(_NARROWEST_SHARE * long, 1))


def _region_arrays(region: Region) -> dict[str, xr.DataArray]:
    """The region's shapes travel in the file, so that newer outlines never change an answer."""
    shapes = {"region_outline": region.outline}
    if region.extent is not region.outline:
        shapes["region_extent"] = region.extent
    return {
        name: xr.DataArray(
            np.frombuffer(shape.wkb, np.uint8), dims=f"{name}_byte", attrs={"format": "WKB"}
        )
        for name, shape in shapes.items()
    }


def _with_draw_labels(group: xr.Dataset) -> xr.Dataset:
    axes = [axis for axis in ("chain", "draw") if axis in group.dims]
    return group.assign_coords({axis: np.arange(group.sizes[axis]) for axis in axes})
