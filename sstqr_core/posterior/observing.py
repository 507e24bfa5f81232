"""Measurements set beside a fit."""

import json

import pandas as pd
import xarray as xr

from sstqr_core.errors import SSTQRError
from sstqr_core.geography import Region
from sstqr_core.observations import checked_rows, one_basis, unsaid
from sstqr_core.posterior.storage import layout

_OF_MONITORS = "Of the monitors shown beside the fit: "


def beside(
    tree: xr.DataTree, region: Region, observations: pd.DataFrame
) -> tuple[xr.DataTree, pd.DataFrame]:
    """A tree that holds the rows that lie in the region, and their labels; and those rows."""
    metric = tree.attrs["metric"]
    rows, days = checked_rows(observations, metric, layout.season_of(tree.attrs))
    if rows.attrs["metric"] != metric:
        raise SSTQRError(
            f"These observations are of {rows.attrs['metric']}, but the posterior is of {metric}. "
            f"Read them with --metric {metric}."
        )
    fitted = layout.rows_from_tree(tree)
    ours, theirs = "" if fitted is None else one_basis(fitted), one_basis(rows)
    if ours and theirs and ours != theirs:
        raise SSTQRError(
            f"The basis of these yearly means is {theirs!r}, but the posterior's is {ours!r}. "
            "Give means over the same days, or fit these."
        )
    inside = region.selects(rows.site, rows.lon, rows.lat)
    if not inside.any():
        raise SSTQRError(f"None of these observations is in the region ({region.label}).")
    rows = rows[inside].reset_index(drop=True)

    cautions = json.loads(tree.attrs["cautions"])
    cautions = [caution for caution in cautions if not caution.startswith(_OF_MONITORS)]
    added = unsaid(rows.attrs["cautions"], cautions)
    if rows.attrs["simulated"] and not tree.attrs["simulated"]:
        added.insert(0, "Their values are simulated, and so is every reading at a monitor.")
    twin = tree.copy()
    twin["observed_data"] = layout.observed_data(rows, days)
    twin.attrs = tree.attrs | {
        "simulated": int(bool(tree.attrs["simulated"] or rows.attrs["simulated"])),
        "cautions": json.dumps(cautions + [_OF_MONITORS + caution for caution in added]),
    }
    return twin, rows
