"""Table 1 of Das & Ghosal, with standard errors, band coverage and a harder second design."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import shapely
from scipy import optimize

from sstqr_core.geography import Projection, Region
from sstqr_core.models import calibrated, reich
from sstqr_core.models.contract import Estimate, Problem
from sstqr_core.models.paper import estimation, load_surface
from sstqr_core.models.surface import Surface
from sstqr_core.models.time import TimeBasis
from sstqr_core.posterior.questions.bands import mean_and_band
from sstqr_core.scheduling.tasks import Task
from sstqr_core.studies.designs import DESIGNS, Simulated
from sstqr_core.studies.validation import LEVELS

CASES = (("paper", 5), ("paper", 10), ("paper", 20), ("patterned", 10))
# Each error is of one mix of Q in the first year and Q in the last.
_TIME = TimeBasis.straight(0, 1)
ERRORS = {
    "intercept": _TIME.weights(0),
    "slope": _TIME.slope_weights(0, 1),
    **{f"q_{time}": _TIME.weights(time) for time in (0.2, 0.5, 0.8)},
}
_WITH_COVERAGE = ("q_0.5", "slope")
_SIDE = 1e6
_SQUARE = shapely.box(0, 0, _SIDE, _SIDE)
# The square lies in the open Pacific, so that no real hill or town becomes a covariate.
_REGION = Region("square", "The unit square", Projection.centred_on(-130, -48), _SQUARE, _SQUARE)


def simulation_tasks(repeats: int, sweeps: int, seed: int) -> list[Task]:
    return [
        partial(one_repeat, design, times, sweeps, (seed, case, repeat))
        for repeat in range(repeats)
        for case, (design, times) in enumerate(CASES)
    ]


def one_repeat(design: str, times: int, sweeps: int, seeds: tuple[int, ...]) -> pd.DataFrame:
    """Every method's errors on one simulated data set."""
    data_seed, seed = np.random.SeedSequence(seeds).generate_state(2).tolist()
    simulate, true_quantile = DESIGNS[design]
    data = simulate(times=times, seed=data_seed)
    where = data.site_location[:, None, None]
    truth = true_quantile(LEVELS, np.array([[0.0], [1.0]]), where)
    rows = []
    for method, draws in _fits(data, times, sweeps, seed).items():
        row: dict[str, Any] = {"design": design, "n": times, "method": method}
        for name, mix in ERRORS.items():
            mean, lower, upper = mean_and_band(np.einsum("e,sdel->sdl", mix, draws))
            true = np.einsum("e,sel->sl", mix, truth)
            row[name] = np.mean((mean - true) ** 2)
            if draws.shape[1] > 1 and name in _WITH_COVERAGE:
                row[f"{name}_coverage"] = np.mean((lower <= true) & (true <= upper))
        rows.append(row)
    return pd.DataFrame(rows)


def summary(repeats: list[pd.DataFrame]) -> pd.DataFrame:
    """Each mean, beside its Monte Carlo standard error."""
    groups = pd.concat(repeats).groupby(["design", "n", "method"], sort=False)
    means, errors = groups.mean(), groups.sem().add_suffix("_se")
    order = [name for pair in zip(means, errors, strict=True) for name in pair]
    return means.join(errors)[order].assign(repeats=len(repeats) // len(CASES)).reset_index()


def _fits(data: Simulated, times: int, sweeps: int, seed: int) -> dict[str, np.ndarray]:
    """Quantiles (site, draw, end, level), by method."""
    names = np.arange(len(data.site_location)).astype(str)
    years = np.rint(data.time * (times - 1))
    problem = Problem(_SIDE * data.location, data.site, names, years, data.value, _REGION)

    def quietly(stage: str, done: float) -> None:
        pass

    def quantiles(estimate: Estimate, load: Any) -> np.ndarray:
        surface: Surface = load(estimate.posterior, estimate.constant_data)
        return surface.anchors(_SIDE * data.site_location) @ surface.curve.weights(LEVELS).T

    run: dict[str, Any] = {"sweeps": sweeps, "burn_in": sweeps // 10, "chains": 1}
    maxima = estimation.find_maxima(problem, estimation.AIC_CHOICES, quietly)
    settings = run | {"start": "ml", "sampler": "metropolis"}
    bayes = estimation.sample_from(problem, maxima, settings, seed, quietly)
    gaussian = reich.estimate(problem, seed=seed, progress=quietly, **run)
    ours = calibrated.estimate(problem, seed=seed, progress=quietly, draws=200, trend="straight")
    lines = np.transpose([_quantile_line(data.time, data.value, tau) for tau in LEVELS])
    return {
        "paper-ml": quantiles(estimation.point_estimate(problem, maxima), load_surface),
        "paper": quantiles(bayes, load_surface),
        "reich": quantiles(gaussian, reich.load_surface),
        "calibrated": quantiles(ours, calibrated.load_surface),
        "time only": np.tile(lines, (len(names), 1, 1, 1)),
    }


def _quantile_line(time: np.ndarray, value: np.ndarray, tau: float) -> np.ndarray:
    """Plain quantile regression on time, at its two ends, from the dual linear programme."""
    ends = _TIME.weights(time).T
    dual = optimize.linprog(-value, A_eq=ends, b_eq=(1 - tau) * ends.sum(axis=1), bounds=(0, 1))
    return -dual.eqlin.marginals
