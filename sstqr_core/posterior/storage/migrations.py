"""From each earlier format to the next. A step only adds or renames, so no answer changes."""

import xarray as xr

from sstqr_core.models.time import TimeBasis
from sstqr_core.posterior.storage.inspection import VERSION_KEY


def _from_version_1(tree: xr.DataTree) -> None:
    """Every trend was straight, and every term of the calibrated model a spline."""
    added = TimeBasis.straight(tree.attrs["first_year"], tree.attrs["last_year"]).to_arrays()
    if tree.attrs["model"] == "calibrated":
        added["anchor_time"] = ("anchor", [0.0, 1.0])
        draws = tree["posterior"].to_dataset()
        tree["posterior"] = draws.rename_dims(knot="term", yearly_knot="yearly_term")
    tree["constant_data"] = tree["constant_data"].to_dataset().assign(added)


_STEPS = {1: _from_version_1}


def migrate(tree: xr.DataTree) -> None:
    """Bring a tree to the current format, in place."""
    while step := _STEPS.get(version := int(tree.attrs[VERSION_KEY])):
        step(tree)
        tree.attrs[VERSION_KEY] = version + 1
