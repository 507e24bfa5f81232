"""`fit`: observations in, posterior out, whichever the model."""

import inspect
import json
import secrets
import warnings
from importlib.metadata import version
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sstqr_core.errors import SSTQRError, SSTQRWarning
from sstqr_core.geography import Region
from sstqr_core.metrics import DEFAULT_METRIC, metric_named
from sstqr_core.models.contract import Progress
from sstqr_core.models.problem import pose, study_rows
from sstqr_core.models.registry import DEFAULT_MODEL, model_named
from sstqr_core.posterior import storage
from sstqr_core.posterior.convergence import convergence_caution, convergence_table
from sstqr_core.posterior.posterior import Posterior


def fit(
    observations: pd.DataFrame,
    model: str = DEFAULT_MODEL,
    *,
    seed: int | None = None,
    region: str | Region | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Posterior:
    """Fit a spatio-temporal quantile model.

    Parameters
    ----------
    observations
        A table from `read_observations`, or any with its first five columns, in ppb.
    model
        A model's name. Its page in ``docs/`` lists its ``options``.
    seed
        The same seed repeats the same fit. Without one, a fresh seed is drawn and recorded.
    region
        The study region. By default the one the observations were read with, or else a box
        around the monitors.
    progress
        Called with a stage's name and the share done. Whatever it raises stops the fit.

    Warns
    -----
    SSTQRWarning
        For rows left out, and for each of the posterior's ``cautions``.
    """
    module = model_named(model)
    _check_options(model, options)
    seed = secrets.randbits(31) if seed is None else _checked_seed(seed)
    described = getattr(observations, "attrs", {})
    metric = metric_named(described.get("metric", DEFAULT_METRIC))
    rows, study_region, notes = study_rows(observations, region or described.get("region"))
    for note in notes:
        warnings.warn(note, SSTQRWarning, stacklevel=2)

    estimate = module.estimate(
        pose(rows, study_region), seed=seed, progress=progress or (lambda *_: None), **options
    )
    cautions, convergence = [*described.get("cautions", []), *estimate.cautions], []
    if estimate.has_chains:
        surface = module.load_surface(estimate.posterior, estimate.constant_data)
        chains = estimate.posterior.sizes["chain"]
        convergence = convergence_table(surface, study_region, chains, metric.threshold)
        cautions = convergence_caution(convergence) + cautions

    attributes = {
        storage.VERSION_KEY: storage.FORMAT_VERSION,
        "sstqr_version": version("sstqr"),
        "model": model,
        "settings": json.dumps(estimate.settings),
        "seed": seed,
        "metric": metric.name,
        "unit": "ppb",
        "source": described.get("source", "a table of observations"),
        "simulated": int(bool(described.get("simulated"))),
        "first_year": rows.year.min(),
        "last_year": rows.year.max(),
        "years": json.dumps(np.unique(np.floor(rows.year).astype(int)).tolist()),
        "site_count": rows.site.nunique(),
        "row_count": len(rows),
        "cautions": json.dumps(cautions),
        "convergence": json.dumps(convergence),
        **storage.region_to_attributes(study_region),
    }
    groups = {
        "/": xr.Dataset(attrs=attributes),
        "posterior": _with_draw_labels(estimate.posterior),
        "sample_stats": _with_draw_labels(estimate.sample_stats),
        "observed_data": storage.rows_to_arrays(rows),
        "constant_data": estimate.constant_data.assign(storage.region_to_arrays(study_region)),
    }
    for caution in cautions:
        warnings.warn(caution, SSTQRWarning, stacklevel=2)
    return Posterior(xr.DataTree.from_dict(groups))


def _checked_seed(seed: Any) -> int:
    if not isinstance(seed, Integral) or not 0 <= int(seed) < 2**63:
        raise SSTQRError(f"The seed must be a whole number from 0 up, not {seed!r}.")
    return int(seed)


def _check_options(model: str, options: dict[str, Any]) -> None:
    parameters = inspect.signature(model_named(model).estimate).parameters
    known = [name for name in parameters if name not in ("problem", "seed", "progress")]
    if unknown := [name for name in options if name not in known]:
        raise SSTQRError(
            f"The {model} model has no option {unknown[0]!r}. It takes: {', '.join(known)}."
        )


def _with_draw_labels(group: xr.Dataset) -> xr.Dataset:
    axes = [axis for axis in ("chain", "draw") if axis in group.dims]
    return group.assign_coords({axis: np.arange(group.sizes[axis]) for axis in axes})
