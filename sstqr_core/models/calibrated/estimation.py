"""The stages of a calibrated fit, in order."""

import numpy as np
import xarray as xr
from scipy.special import logsumexp
from threadpoolctl import threadpool_limits

from sstqr_core.models.calibrated import shape, trends
from sstqr_core.models.calibrated.network import Network
from sstqr_core.models.calibrated.sampling import READINGS, draw_location
from sstqr_core.models.calibrated.scales import Scales
from sstqr_core.models.contract import Estimate, Problem, Progress
from sstqr_core.models.options import whole_number

_SHARE_LEARNING = 0.6
_FEW_YEARS = 6
_FEW_MONITORS = 15


def estimate(problem: Problem, *, seed: int, progress: Progress, draws: int = 400) -> Estimate:
    draws = whole_number("draws", draws, 50, 4000)
    # NumPy and SciPy each bring a BLAS whose threads get in the other's way, and in ours.
    with threadpool_limits(1, "blas"):
        return _estimate(problem, np.random.default_rng(seed), progress, draws)


def _estimate(
    problem: Problem, rng: np.random.Generator, progress: Progress, draws: int
) -> Estimate:
    network = Network(problem)
    scales = Scales(network)
    # The probes are fixed, so that the seed moves only the draws and never the maps' location.
    scales.learn(
        np.random.default_rng(0), lambda done: progress("Learning scales", _SHARE_LEARNING * done)
    )
    log_scales = scales.draws(draws, rng)
    location = draw_location(
        network,
        scales,
        log_scales,
        rng,
        lambda done: progress("Drawing", _SHARE_LEARNING + (0.95 - _SHARE_LEARNING) * done),
    )
    progress("Shaping the curves", 0.95)
    in_ppb = log_scales + np.log(network.unit)
    level = location.level * network.unit
    level[0] += network.centre
    noise, by_year = scales.noise.draws(draws, rng), scales.noise_by_year.draws(draws, rng)
    noise[:, 0] += [in_ppb[scales.noise_group], by_year[1]]
    siting, regional = scales.siting.draws(draws, rng)[0], scales.weather.draws(draws, rng)[0]
    siting[0] += in_ppb[scales.offset_group]
    regional[0] += logsumexp(2 * in_ppb[scales.weather_groups[1:]], axis=0) / 2
    shapes = [shape.shape_draws(network, each, draws, rng).T for each in location.residuals]

    variables = {
        "level": (["knot"], level),
        "change": (["yearly_knot"], location.change * network.unit),
        "weather": (["year", "yearly_knot"], location.weather * network.unit),
        "log_offset_scale": (["spread_knot"], siting),
        "offset_growth": (
            [],
            trends.offset_trend(network, location.fitted, scales.of_entries(), draws, rng),
        ),
        "log_drift_ratio": ([], in_ppb[scales.drift_group] - in_ppb[scales.offset_group]),
        "log_noise_scale": (["part", "spread_knot"], noise),
        "log_noise_scale_by_year": (["year"], by_year[2:]),
        "log_regional_weather_scale": (["spread_knot"], regional),
        "log_common_weather_scale": ([], in_ppb[scales.weather_groups[0]]),
        "log_weather_growth": ([], trends.weather_trend(network, location, rng)),
        "shape": (["reading", "coefficient"], np.stack(shapes)),
        "skew": (
            ["part", "spread_knot"],
            shape.skew_draws(network, location.residuals[-1], draws, rng),
        ),
    }
    posterior = xr.Dataset(
        {name: _by_draw(dims, values) for name, (dims, values) in variables.items()},
        coords={"year": network.years, "part": ["middle", "change"], "reading": list(READINGS)},
    )
    constants = xr.Dataset(
        network.lattice.to_arrays() | {"time": ("year", network.time + 0.5)},
        coords={"year": network.years},
    )
    statistics = xr.Dataset({"log_scale": _by_draw(["scale_group"], in_ppb[1:])})
    cautions = _too_little(network) + trends.bend_caution(network, location)
    progress("Done", 1)
    return Estimate(posterior, constants, statistics, {"draws": draws}, False, cautions)


def _by_draw(dims: list[str], values: np.ndarray) -> tuple[list[str], np.ndarray]:
    return ["chain", "draw", *dims], np.moveaxis(values, -1, 0)[None].astype(np.float32)


def _too_little(network: Network) -> list[str]:
    monitors, years = network.seen.shape
    cautions = []
    if years < _FEW_YEARS:
        cautions.append(
            f"This rests on only {years} years ({', '.join(map(str, network.years))}), too few to "
            "tell a trend from weather with any confidence."
        )
    if monitors < _FEW_MONITORS:
        cautions.append(f"This rests on only {monitors} monitors, and says little far from them.")
    return cautions
