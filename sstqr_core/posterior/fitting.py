"""`fit`: observations in, posterior out, whichever the model."""

import inspect
import json
import secrets
from dataclasses import replace
from numbers import Integral
from typing import Any

import pandas as pd

from sstqr_core.errors import SSTQRError, warn
from sstqr_core.geography import Region
from sstqr_core.models.contract import Progress
from sstqr_core.models.convergence import Convergence, convergence_caution, convergence_table
from sstqr_core.models.problem import problem_from, study_rows
from sstqr_core.models.registry import DEFAULT_MODEL, model_named
from sstqr_core.observations import DEFAULT_METRIC, checked_rows, metric_named
from sstqr_core.posterior.posterior import Posterior
from sstqr_core.posterior.storage.layout import new_tree


def fit(
    observations: pd.DataFrame,
    model: str = DEFAULT_MODEL,
    *,
    seed: int | None = None,
    region: str | Region | None = None,
    progress: Progress | None = None,
    draws: int | None = None,
    intervals: int | None = None,
    start: str | None = None,
    sampler: str | None = None,
    sweeps: int | None = None,
    burn_in: int | None = None,
    chains: int | None = None,
    scheduler: str | None = None,
    trend: str | None = None,
) -> Posterior:
    """Fit a spatio-temporal quantile model.

    Parameters
    ----------
    observations
        A table from `read_observations`, or any with its first five columns. Values are in ppb
        unless a ``unit`` column says otherwise. The columns ``metric``, ``simulated``, ``caveat``
        and ``basis`` count as they do in a file, and are saved with the fit. For a metric of
        days it has a ``date`` in place of the year, and only ``calibrated`` can fit it.
    model
        ``calibrated``, ``paper``, ``paper-ml`` or ``reich``.
    seed
        The same seed repeats the same fit. Without one, a fresh seed is drawn and recorded.
    region
        The study region's name. By default the one the observations were read with, or else a
        box around the monitors.
    progress
        Called with a stage's name and the share done. Whatever it raises stops the fit.
    draws
        For ``calibrated``: the number of posterior draws, by default 400.
    intervals
        For ``paper`` and ``paper-ml``: the spline intervals, by default chosen by AIC.
    start
        For ``paper``: start the chains from ``ml``, the default, or the ``prior``.
    sampler
        For ``paper``: ``metropolis``, the paper's own, or ``hamiltonian``. With no ``sampler``,
        ``sweeps`` or ``burn_in``, the second runs until it has converged. With either length
        alone, the first runs.
    sweeps, burn_in, chains
        For ``paper`` and ``reich``: the sweeps in all, those discarded, and the chains. By
        default 10,000, 1,000 and 4; with ``hamiltonian`` 1,000, 250 and 4.
    scheduler
        For ``paper`` and ``paper-ml``: the address of a Dask scheduler for the maximisation.
    trend
        For ``calibrated``: ``bending``, the default, or ``straight``, as the others are.

    Returns
    -------
    Posterior

    Raises
    ------
    SSTQRError
        If the observations are too few to fit, impossible, or of several metrics or bases; or if
        an option is not one of this model's.

    Warns
    -----
    SSTQRWarning
        For rows left out, and for each of the posterior's ``cautions``.

    Examples
    --------
    Twenty made-up monitors, whose ozone falls by 1 ppb a year:

    >>> import numpy as np, pandas as pd
    >>> from sstqr_core import fit
    >>> rng = np.random.default_rng(0)
    >>> sites = pd.DataFrame({"lon": rng.uniform(-84, -81, 20), "lat": rng.uniform(39.5, 41, 20)})
    >>> years = pd.DataFrame({"year": range(2010, 2020)})
    >>> rows = sites.reset_index(names="site").merge(years, how="cross")
    >>> rows["value"] = 75 - (rows.year - 2010) + rng.normal(0, 2, len(rows))
    >>> posterior = fit(rows, region="ohio", seed=1, draws=100)
    >>> round(float(posterior.slope(lon=-83, lat=40).mean()))
    -1
    """
    model_named(model)
    if trend == "bending" and model != DEFAULT_MODEL:
        raise SSTQRError(f"The {model} model's trend is straight. Only {DEFAULT_MODEL} can bend.")
    options = _model_options(
        model,
        draws=draws,
        intervals=intervals,
        start=start,
        sampler=sampler,
        sweeps=sweeps,
        burn_in=burn_in,
        chains=chains,
        scheduler=scheduler,
        trend=None if trend == "straight" and model != DEFAULT_MODEL else trend,
    )
    seed = secrets.randbits(31) if seed is None else _checked_seed(seed)
    observations, days = checked_rows(observations, DEFAULT_METRIC)
    module = model_named(model, of_days=days is not None)
    described = observations.attrs
    metric = metric_named(described["metric"])
    rows, study_region, notes = study_rows(observations, region or described.get("region"))
    for note in notes:
        warn(note)

    problem = problem_from(rows, study_region, days.values(rows) if days else ())
    estimate = module.estimate(
        replace(problem, threshold=metric.threshold),
        seed=seed,
        progress=progress or (lambda *_: None),
        **options,
    )
    cautions = [*described["cautions"], *estimate.cautions]
    convergence: Convergence = []
    if estimate.has_chains:
        surface = module.load_surface(estimate.posterior, estimate.constant_data)
        chains = estimate.posterior.sizes["chain"]
        convergence = estimate.convergence or convergence_table(
            surface, study_region, chains, metric.threshold
        )
        cautions = convergence_caution(convergence, estimate.advice) + cautions

    attributes = {
        "model": model,
        "seed": seed,
        "metric": metric.name,
        "unit": "ppb",
        "source": described.get("source", "a table of observations"),
        "simulated": int(described["simulated"]),
        "cautions": json.dumps(cautions),
        "convergence": json.dumps(convergence),
    }
    for caution in cautions:
        warn(caution)
    return Posterior(new_tree(estimate, rows, days, study_region, attributes))


def _checked_seed(seed: Any) -> int:
    if not isinstance(seed, Integral) or not 0 <= int(seed) < 2**63:
        raise SSTQRError(f"The seed must be a whole number from 0 up, not {seed!r}.")
    return int(seed)


def _model_options(model: str, **offered: Any) -> dict[str, Any]:
    """Those that were given, if the model takes them all."""
    options = {name: value for name, value in offered.items() if value is not None}
    parameters = inspect.signature(model_named(model).estimate).parameters
    known = [name for name in parameters if name not in ("problem", "seed", "progress")]
    if unknown := [name for name in options if name not in known]:
        raise SSTQRError(
            f"The {model} model has no option {unknown[0]!r}. It takes: {', '.join(known)}."
        )
    return options
