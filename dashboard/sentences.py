"""What a view says, in plain sentences worked out from the posterior. All of it is plain text."""

import numpy as np
import xarray as xr

from dashboard.bands import credible_bands
from dashboard.state import State

SURE = 0.95
"""A slope's sign is called sure from this probability on: its 90% band then excludes zero."""
SIMULATED = "Simulated data: these are not measurements."


def area_draws(state: State) -> xr.Dataset:
    posterior = state.dataset.posterior
    return posterior.area_average(
        state.region or None, state.year, state.tau, weather=state.in_weather
    )


def map_sentence(state: State) -> str:
    dataset = state.dataset
    where, cells = _across(state), dataset.cells_in(state.region)
    if state.view == "threshold":
        chance = state.raster[cells]
        return (
            f"In {_year(state)}, ozone was more likely than not to stay at or under "
            f"{state.threshold:g} ppb over {percent(np.mean(chance > 0.5))} of the land {where}."
        )
    if state.view == "uncertainty":
        if not dataset.posterior.has_bands:
            return "This is a point estimate, which says nothing of its own uncertainty."
        half = np.quantile(state.raster[cells], [0.5, 0.9]) / 2
        return (
            f"Half of the land {where} is known to within ±{half[0]:.0f} ppb, and a tenth no "
            f"better than ±{half[1]:.0f}."
        )
    draws = area_draws(state)
    if state.view == "slope":
        return f"In {_kind_of(state)}, average ozone {where} {trend_words(draws['slope'], True)}."
    return _level_and_trend(state, f"{where} averages", draws["level"], draws["slope"])


def spot_sentence(state: State) -> str:
    posterior, where = state.dataset.posterior, state.where
    here = "at this monitor" if state.at_monitor else "here"
    at = {**where, "year": state.year, "weather": state.in_weather}
    if state.view == "threshold":
        chance = posterior.threshold_quantile(**at, threshold=state.threshold)
        bands = {edge: percent(value) for edge, value in credible_bands(chance).items()}
        doubt = f" ({bands['lower90']} to {bands['upper90']})" if posterior.has_bands else ""
        return (
            f"In {_year(state)}, the chance that ozone {here} stays at or under "
            f"{state.threshold:g} ppb is {bands['mean']}{doubt}."
        )
    level, slope = posterior.quantile(**at, tau=state.tau), posterior.slope(**where, tau=state.tau)
    return _level_and_trend(state, f"{here} reaches", level, slope)


def trend_words(slope: xr.DataArray, with_range: bool = False) -> str:
    """Such as "is falling 0.9 ppb a year, almost certainly"."""
    bands = credible_bands(slope)
    mean, ends = float(bands["mean"]), np.array([bands["lower90"], bands["upper90"]])
    digits = 1 if abs(mean) >= 0.25 else 2
    change = f"is {'falling' if mean < 0 else 'rising'} {abs(mean):.{digits}f} ppb a year"
    if slope.size == 1:
        return f"{change}, by a point estimate of unknown certainty"
    certainty = certainty_words(float((slope * mean > 0).mean()))
    if certainty in ("almost certainly", "very likely"):
        low, high = np.sort(abs(ends))
        return f"{change}{f' ({low:.{digits}f} to {high:.{digits}f})' * with_range}, {certainty}"
    span = f"{ends[0]:+.1f} to {ends[1]:+.1f} ppb a year".replace("-", "−")
    if certainty == "probably":
        return f"is probably {'falling' if mean < 0 else 'rising'}, but that is not sure ({span})"
    return f"shows no clear trend ({span})"


def certainty_words(probability: float) -> str:
    """For the probability that a slope has the sign of its mean."""
    steps = ((0.99, "almost certainly"), (SURE, "very likely"), (0.85, "probably"))
    return next((words for least, words in steps if probability >= least), "unclear")


def percent(share: float | np.ndarray) -> str:
    """Never rounded to all or nothing."""
    return "under 1%" if share < 0.005 else "over 99%" if share >= 0.995 else f"{share:.0%}"


def cautions_of(state: State) -> list[str]:
    posterior = state.dataset.posterior
    first, last = posterior.period
    sentences = [SIMULATED] if posterior.simulated else []
    if state.is_extrapolated:
        sentences.append(f"Extrapolation: the data runs from {first:g} to {last:g}.")
    return sentences + posterior.cautions


def credits_of(state: State) -> str:
    return (
        f"Data: {state.dataset.posterior.source}, for {state.dataset.years_label} · "
        "Method: after Das & Ghosal · Outlines: US Census Bureau, Natural Earth · "
        "Places: GeoNames (CC BY 4.0)"
    )


def _level_and_trend(state: State, verb: str, level: xr.DataArray, slope: xr.DataArray) -> str:
    bands = credible_bands(level)
    doubt = f" ({bands['lower90']:.0f} to {bands['upper90']:.0f})" if level.size > 1 else ""
    if state.in_weather:
        kind = _kind_of(state, "reading" if "monitor" in verb else "spot")
        opening, subject = f"For {kind} in {_year(state)}", "Over the years it"
    else:
        opening, subject = f"In {_kind_of(state)} around {_year(state)}", "It"
    return (
        f"{opening}, ozone {verb} {bands['mean']:.0f} ppb{doubt}. {subject} {trend_words(slope)}."
    )


def _kind_of(state: State, noun: str = "year") -> str:
    """Such as "a bad year (1 in 10)"."""
    share = min(state.tau, 1 - state.tau)
    if share > 0.495:
        return f"a typical {noun}"
    once_in = round(1 / share)
    odds = f"1 in {once_in}" if abs(once_in * share - 1) < 0.03 else f"{100 * share:.0f} in 100"
    quality = "bad" if state.tau > 0.5 else "clean"
    return f"a {'fairly ' * (share > 0.25)}{quality} {noun} ({odds})"


def _year(state: State) -> str:
    if state.in_weather:
        return f"{state.year:g}’s weather"
    return f"{state.year:g}" + " (extrapolated)" * state.is_extrapolated


def _across(state: State) -> str:
    region = state.dataset.region(state.region)
    if region.name == "box":
        return "on this map"
    if region.name == "conus":
        return "across the contiguous US"
    is_group = len(region.codes) > 1 and region.name != "northern-california"
    return f"across {'the ' * is_group}{region.label}"
