"""Steps 1 to 5 of a calibrated fit in order, and the variables of its posterior file."""

import numpy as np
import xarray as xr
from scipy.special import logsumexp
from threadpoolctl import threadpool_limits

from sstqr_core.models.calibrated import shape, trends
from sstqr_core.models.calibrated.network import Network
from sstqr_core.models.calibrated.simulation_smoother import READINGS, draw_location
from sstqr_core.models.calibrated.variances import VarianceComponents
from sstqr_core.models.contract import Estimate, Problem, Progress
from sstqr_core.models.options import one_of, whole_number
from sstqr_core.models.time import FEWEST_YEARS_FOR_A_TREND
from sstqr_core.scheduling.threads import Report

TRENDS = ("bending", "straight")
_SHARE_LEARNING = 0.6
_FEW_MONITORS = 15


def estimate(
    problem: Problem, *, seed: int, progress: Progress, draws: int = 400, trend: str = "bending"
) -> Estimate:
    draws = whole_number("draws", draws, 50, 4000)
    bending = one_of("trend", trend, TRENDS) == "bending"
    # NumPy and SciPy each bring a BLAS whose threads get in the other's way, and in ours.
    with threadpool_limits(1, "blas"):
        found = _estimate(
            Network(problem, bending=bending), np.random.default_rng(seed), progress, draws
        )
    found.settings["trend"] = trend
    return found


def _estimate(
    network: Network, rng: np.random.Generator, progress: Progress, draws: int
) -> Estimate:
    def stage(name: str, start: float, end: float) -> Report:
        return lambda done: progress(name, start + (end - start) * done)

    components = VarianceComponents(network)
    # These simulations are fixed, so that the seed moves the draws and never the maps' location.
    components.learn(np.random.default_rng(0), stage("Learning scales", 0, _SHARE_LEARNING))
    log_scales = components.draws(draws, rng)
    drawing = stage("Drawing", _SHARE_LEARNING, 0.95)
    location = draw_location(network, components, log_scales, rng, drawing)
    progress("Shaping the curves", 0.95)
    in_ppb = log_scales + np.log(network.unit)
    level = location.level * network.unit
    course, years = location.course * network.unit, len(network.years)
    # A field's first coefficient is its constant, which takes the scale of the whole group.
    noise = components.noise_field.draws(draws, rng)
    by_year = components.noise_by_year.draws(draws, rng)
    noise[:, 0] += [in_ppb[components.noise_group], by_year[1]]
    offset = components.offset_field.draws(draws, rng)[0]
    regional = components.weather_field.draws(draws, rng)[0]
    offset[0] += in_ppb[components.offset_group]
    regional[0] += logsumexp(2 * in_ppb[components.weather_groups[1:]], axis=0) / 2
    shapes = [shape.shape_draws(network, each, draws, rng).T for each in location.residuals]
    scales = components.prior_scales()
    offset_growth = trends.offset_growth(network, location.fitted, scales, draws, rng)
    weather_growth = trends.weather_growth(network, location, rng)
    skew = shape.skew_draws(network, location.residuals[-1], draws, rng)

    courses = network.course.basis.to_arrays() | {
        "time": ("year", network.time + 0.5),
        "anchor_time": ("anchor", network.course.anchor_time + 0.5),
    }
    variables = {
        "level": (["term"], level),
        "change": (["yearly_term"], course[0]),
        "weather": (["year", "yearly_term"], location.weather * network.unit),
        "log_offset_scale": (["spread_knot"], offset),
        "offset_growth": ([], offset_growth),
        "log_drift_ratio": ([], in_ppb[components.drift_group] - in_ppb[components.offset_group]),
        "log_noise_scale": (["part", "spread_knot"], noise),
        "log_noise_scale_by_year": (["year"], by_year[-years:]),
        "log_regional_weather_scale": (["spread_knot"], regional),
        "log_common_weather_scale": ([], in_ppb[components.weather_groups[0]]),
        "log_weather_growth": ([], weather_growth),
        "shape": (["reading", "coefficient"], np.stack(shapes)),
        "skew": (["part", "spread_knot"], skew),
    }
    if network.course.basis.bends:
        of_monitors = in_ppb[components.monitor_bend_group[0]] - in_ppb[components.offset_group]
        variables |= {
            "bends": (["bend", "yearly_term"], course[1:]),
            "log_monitor_bend_ratio": ([], of_monitors),
            "log_noise_scale_bends": (["bend"], by_year[2:-years]),
        }
        courses["bend_shape"] = (("anchor", "bend"), network.course.bends)
        courses["fading"] = (("anchor", "from_anchor"), network.course.fading(network.fading))
        courses["fading_rate"] = ((), network.fading)
        courses["common_line"] = ("part", [network.centre, network.common_change * network.unit])
        courses["bend_by_year"] = (("year", "bend"), network.bends)
    else:
        level[0] += network.centre
    posterior = xr.Dataset(
        {name: _by_draw(dims, values) for name, (dims, values) in variables.items()},
        coords={"year": network.years, "part": ["middle", "change"], "reading": list(READINGS)},
    )
    constants = xr.Dataset(
        network.lattice.to_arrays() | network.basis.covariates.to_arrays() | courses,
        coords={"year": network.years},
    )
    statistics = xr.Dataset({"log_scale": _by_draw(["scale_group"], in_ppb[1:])})
    cautions = _small_sample_cautions(network) + trends.bend_caution(network, location)
    progress("Done", 1)
    return Estimate(posterior, constants, statistics, {"draws": draws}, False, cautions)


def _by_draw(dims: list[str], values: np.ndarray) -> tuple[list[str], np.ndarray]:
    return ["chain", "draw", *dims], np.moveaxis(values, -1, 0)[None].astype(np.float32)


def _small_sample_cautions(network: Network) -> list[str]:
    monitors, years = network.observed.shape
    cautions = []
    if years < FEWEST_YEARS_FOR_A_TREND:
        cautions.append(
            f"This rests on only {years} years ({', '.join(map(str, network.years))}), too few to "
            "tell a trend from weather with any confidence."
        )
    if monitors < _FEW_MONITORS:
        cautions.append(f"This rests on only {monitors} monitors, and says little far from them.")
    return cautions
