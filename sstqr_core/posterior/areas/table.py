"""The table of `Posterior.areas`, and the draws behind it."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sstqr_core.errors import SSTQRError, warn
from sstqr_core.geography import AREA_KINDS, Region, Samples, areas_on, sample
from sstqr_core.geography.areas.geojson import read_polygons
from sstqr_core.models.surface import Reading
from sstqr_core.posterior.areas.sums import Term, weighted_sums
from sstqr_core.posterior.maps.kind import MapSetting
from sstqr_core.posterior.questions import checks
from sstqr_core.posterior.questions.bands import BAND, mean_and_band
from sstqr_core.posterior.questions.draws import Draws

OUTDOOR_AIR = "This is outdoor air where people live, not what they breathe, and no legal finding."
PEOPLE_SOURCE = "People are the US Census Bureau's estimates for 2020, in every year."
_WEIGHTS = ("people", "land")
_MOST_NAMED = 3


@dataclass(frozen=True, eq=False)
class AreaFigures:
    """Joint draws for many areas at one setting, each shaped (area, draw)."""

    samples: Samples
    value: np.ndarray
    slope: np.ndarray
    people_above: np.ndarray
    days_above: np.ndarray | None = None
    """For a metric of days: in a season, for the average resident."""

    @property
    def above(self) -> str:
        """The name of its figure for the threshold."""
        return "people_above" if self.days_above is None else "days_above"

    def table(self) -> pd.DataFrame:
        areas, unknown = self.samples.areas, np.nan if self.value.shape[1] == 1 else 0

        def summary(name: str, prefix: str) -> dict[str, np.ndarray]:
            mean, lower, upper = mean_and_band(getattr(self, name))
            return {
                name: mean,
                f"{prefix}lower": lower + unknown,
                f"{prefix}upper": upper + unknown,
            }

        figures = pd.DataFrame(
            summary("value", "")
            | summary("slope", "slope_")
            | {"decline_probability": (self.slope < 0).mean(axis=1) + unknown}
            | summary(self.above, f"{self.above}_")
        )
        figures[~self.samples.is_mapped] = np.nan
        names = {"area": [area.code for area in areas], "name": [area.name for area in areas]}
        return pd.DataFrame(names | {"population": self.samples.population.astype(int)}).join(
            figures
        )

    def ranks(self, name: str) -> pd.DataFrame:
        """The ``rank`` of each mean of that quantity, 1 for the highest, and the ranks from
        ``best`` to ``worst`` that hold the area's own in 90% of the draws.
        """
        draws = pd.DataFrame(getattr(self, name))
        rank = draws.mean(axis=1).rank(ascending=False, method="min")
        best = np.quantile(draws.rank(ascending=False, method="min"), BAND[0], 1, method="lower")
        worst = np.quantile(draws.rank(ascending=False, method="max"), BAND[1], 1, method="higher")
        ends = {"best": np.minimum(best, rank), "worst": np.maximum(worst, rank)}
        return pd.DataFrame({"rank": rank, **ends}).astype(int)


def area_figures(draws: Draws, samples: Samples, at: MapSetting) -> AreaFigures:
    from sstqr_core.posterior.areas.chances import chance_above

    since, until = at.window(draws.time)
    year = np.array([at.year], float)
    which, time = draws.time.needed_for(year, *([] if at.weather else [since, until]))
    which_sloping, sloping = draws.time.needed_for(since, until) if at.weather else (which, time)
    at_tau = draws.surface.curve.weights(at.tau).astype(np.float32)

    boundary = draws.boundary(at.threshold)

    def above(anchors: np.ndarray) -> np.ndarray:
        return chance_above(draws.surface.curve, time, anchors, year, boundary)[..., 0]

    level: Term = samples.weights, lambda anchors: time.curves(anchors, at.year) @ at_tau
    slope: Term = samples.weights, lambda anchors: sloping.slopes(anchors, since, until) @ at_tau
    terms = [level, (samples.weights if draws.season else samples.people, above)]
    if at.weather:  # Weather is no part of a slope.
        known = Reading(draws.weather_year(at.year), anchors=which)
        sums = weighted_sums(draws, samples.xy, known, terms)
        sums += weighted_sums(draws, samples.xy, Reading(anchors=which_sloping), [slope])
    else:
        sums = weighted_sums(draws, samples.xy, Reading(anchors=which), [*terms, slope])
    value, counted, slopes = sums
    # Single precision could count a few more people than there are.
    population = samples.population[:, None]
    people = np.minimum(counted * population if draws.season else counted, population)
    days = draws.days_above(1 - np.minimum(counted, 1)) if draws.season else None
    return AreaFigures(samples, value, slopes, people, days)


def area_table(
    draws: Draws,
    by: Any,
    year: float | None,
    tau: float,
    threshold: float | None,
    weather: bool,
    since: float | None,
    weights: str,
) -> pd.DataFrame:
    if weights not in _WEIGHTS:
        raise SSTQRError(f"The weights must be people or land, not {weights!r}.")
    years, levels = draws.checked_years(year), checks.quantile_levels(tau)
    if years.size > 1 or levels.size > 1:
        raise SSTQRError("A table of areas is of one year and one τ. Ask for each in turn.")
    limit = checks.threshold_level(draws.metric.threshold if threshold is None else threshold)
    draws.window(years, since)
    if weather:
        draws.weather_year(years.item())
    samples = _samples(by, draws.region, weights == "land")
    _warn_of_gaps(samples, draws.region, weights == "land")
    at = MapSetting(years.item(), levels.item(), limit, bool(weather), since)
    return area_figures(draws, samples, at).table()


def rounded(table: pd.DataFrame) -> pd.DataFrame:
    """For a file: whole people, and four decimals."""
    counts = [name for name in table if name.startswith("people_above")]
    return table.round(4).round(dict.fromkeys(counts, 0)).astype(dict.fromkeys(counts, "Int64"))


def _samples(by: Any, region: Region, by_land: bool) -> Samples:
    choices = f"{', '.join(AREA_KINDS)} or a GeoJSON file"
    if isinstance(by, str) and (kind := by.strip().lower()) in AREA_KINDS:
        if not (areas := areas_on(region, kind)):
            raise SSTQRError(
                f"This map ({region.label}) covers no {kind} of the US. Give your own areas, as a "
                "GeoJSON file."
            )
        return sample(areas, region, by_land=by_land)
    if isinstance(by, str) and not Path(by).suffix and not os.path.exists(by):  # noqa: PTH110
        raise SSTQRError(f"Unknown kind of area {by!r}. Give {choices}.")
    samples = sample(read_polygons(by), region, by_land=by_land)
    if not samples.is_mapped.any():
        label = by if isinstance(by, str | os.PathLike) else "the GeoJSON"
        raise SSTQRError(
            f"Every area of {label} lies outside the study region ({region.label}). Check that "
            "its points are [lon, lat], or give a posterior that covers it."
        )
    return samples


def _warn_of_gaps(samples: Samples, region: Region, by_land: bool) -> None:
    names = np.array([area.name for area in samples.areas], object)

    def listed(labels: Any) -> str:
        more = len(labels) - _MOST_NAMED
        return "; ".join(labels[:_MOST_NAMED]) + f"; and {more:,} more" * (more > 0)

    is_mapped = samples.is_mapped
    if not is_mapped.all():
        warn(
            f"Outside the study region ({region.label}), and so without values: "
            f"{listed(names[~is_mapped])}."
        )
    if (is_part := is_mapped & (samples.covered < 1)).any():
        shares = zip(names[is_part], samples.covered[is_part], strict=True)
        labels = "; ".join(f"{name} ({covered_words(share)})" for name, share in shares)
        warn(f"The map covers only part of these areas, and figures are for that part: {labels}.")
    if (is_empty := is_mapped & (samples.population == 0)).any():
        warn(
            "People are known only by ZIP area or town, and none has its centre in these areas, "
            f"so they count no people{'' if by_land else ' and are averaged by land'}: "
            f"{listed(names[is_empty])}."
        )


def covered_words(share: float) -> str:
    return "under 1%" if share < 0.01 else "over 99%" if share >= 0.995 else f"{share:.0%}"
