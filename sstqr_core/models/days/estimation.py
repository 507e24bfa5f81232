"""A fit of days: one yearly fit for each mode, stacked into one posterior."""

from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr

from sstqr_core.models import calibrated
from sstqr_core.models.contract import Estimate, Problem, Progress
from sstqr_core.models.days.curves import season_curves
from sstqr_core.models.days.modes import Modes

# These say how years scatter about the trend, and here τ does not range over years.
_OF_YEARS = ("skew", "log_regional_weather_scale", "log_common_weather_scale", "log_weather_growth")


def estimate(
    problem: Problem, *, seed: int, progress: Progress, draws: int = 400, trend: str = "bending"
) -> Estimate:
    curves = season_curves(problem.days)
    modes = Modes.of(curves, problem)
    count = len(modes.shapes)

    def report(mode: int, stage: str, done: float) -> None:
        progress(f"{stage} ({mode + 1} of {count})", (mode + done) / count)

    seeds = np.random.SeedSequence(seed).generate_state(count).tolist()
    fits = [
        calibrated.estimate(
            replace(problem, value=scores, days=()),
            seed=seeds[mode],
            progress=partial(report, mode),
            draws=draws,
            trend=trend,
        )
        for mode, scores in enumerate(modes.scores(curves))
    ]
    progress("Done", 1)
    constants = xr.concat(
        [fit.constant_data for fit in fits], "mode", "different", "minimal", compat="equals"
    )
    return replace(
        fits[0],
        posterior=_stacked([fit.posterior.drop_vars(_OF_YEARS) for fit in fits]),
        constant_data=constants.assign(modes.to_arrays()),
        sample_stats=_stacked([fit.sample_stats for fit in fits]),
    )


def _stacked(groups: list[xr.Dataset]) -> xr.Dataset:
    return xr.concat(groups, "mode", "all").transpose("chain", "draw", "mode", ...)
