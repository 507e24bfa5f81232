"""One area as if it were a place, so that it gets a place's verdict and charts."""

import threading
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from sstqr_core.geography import Samples
from sstqr_core.models.surface import Reading
from sstqr_core.models.time import TimeBasis
from sstqr_core.posterior.areas.sums import Term, weighted_sums
from sstqr_core.posterior.questions.bands import Bands
from sstqr_core.posterior.questions.charts import Columns, chart_years
from sstqr_core.posterior.questions.draws import Draws, LocalDraws
from sstqr_core.posterior.questions.points import Points

_THRESHOLDS_KEPT = 16
_MOST_POINTS = 4_000
_DISTRICT_METRES = 400_000


class AreaDraws(LocalDraws):
    """Means over the people of one area. What is slow is kept, and safe to share between threads.

    A chance is the mean of its residents' own chances, not that of their mean curve. Every
    year at every home of the nation would take half a minute, so its homes are thinned.
    """

    def __init__(self, draws: Draws, samples: Samples) -> None:
        if len(samples.xy) > _MOST_POINTS:
            samples = _thinned(draws, samples)
        lon, lat = draws.region.projection.inverse(*samples.xy.T)
        sites, inside = np.full(len(lon), "", object), np.ones(len(lon), bool)
        super().__init__(draws, Points(lon, lat, samples.xy, sites, inside), average=True)
        self.samples = samples
        self.population, self.covered = round(samples.population[0]), float(samples.covered[0])
        self._means: dict[int | None, np.ndarray] = {}
        self._above: dict[tuple[float, bool], dict[float, np.ndarray]] = {}
        self._lock = threading.Lock()

    def people_above(self, year: ArrayLike, threshold: float, weather: bool) -> np.ndarray:
        """Shaped (1, draw, year)."""
        years = np.ravel(year).astype(float).tolist()
        known = self._above.get((threshold, weather), {})
        if missing := [each for each in years if each not in known]:
            known = self._count(missing, threshold, weather)
        return np.stack([known[each] for each in years], axis=-1)[None]

    def threshold_quantile(self, year: ArrayLike, threshold: float, weather: bool) -> np.ndarray:
        return 1 - self.people_above(year, threshold, weather) / self.population

    def prepare(self, year: float, threshold: float, weather: bool) -> None:
        """Do the slow work of that year's verdict, and of the charts beside it."""
        self.people_above([year, *chart_years(self, weather)], threshold, weather)
        self._for_years(None)

    def is_prepared(self, year: float, threshold: float, weather: bool) -> bool:
        known = self._above.get((threshold, weather), {})
        return None in self._means and known.keys() >= {year, *chart_years(self, weather)}

    def _for_years(self, weather_year: int | None, *_: ArrayLike) -> tuple[np.ndarray, TimeBasis]:
        if weather_year not in self._means:
            self._sum(weather_year, [])
        return self._means[weather_year], self.draws.needed_in(weather_year)[1]

    def _count(
        self, years: list[float], threshold: float, weather: bool
    ) -> dict[float, np.ndarray]:
        with self._lock:
            known = dict(self._above.get((threshold, weather), {}))
            years = sorted(set(years) - set(known))
            groups = [[each] for each in years] if weather or not years else [years]
            for group in groups:
                known |= self._count_group(np.array(group), threshold, weather)
            self._above[threshold, weather] = known
            if len(self._above) > _THRESHOLDS_KEPT:
                del self._above[next(iter(self._above))]
            return known

    def _count_group(
        self, years: np.ndarray, threshold: float, weather: bool
    ) -> dict[float, np.ndarray]:
        from sstqr_core.posterior.areas.chances import chance_above

        weather_year = self.draws.weather_year(years[0]) if weather else None
        curve, time = self.draws.surface.curve, self.draws.needed_in(weather_year)[1]
        level = self.draws.boundary(threshold)
        term: Term = self.samples.people, lambda at: chance_above(curve, time, at, years, level)
        people = np.minimum(self._sum(weather_year, [term])[0][0], self.population)
        return dict(zip(years.tolist(), people.T, strict=True))

    def _sum(self, weather_year: int | None, terms: list[Term]) -> list[np.ndarray]:
        """The anchors are the slow part, so their mean is taken on the same pass."""
        reading = Reading(weather_year, anchors=self.draws.needed_in(weather_year)[0])
        terms = [*terms, (self.samples.weights, lambda anchors: anchors)]
        *sums, self._means[weather_year] = weighted_sums(
            self.draws, self.samples.xy, reading, terms
        )
        return sums


def _thinned(draws: Draws, samples: Samples) -> Samples:
    """The homes of evenly spaced people, lined up by district and within it by their ozone."""
    people = samples.people.toarray()[0]
    which, _ = draws.time.needed_for(draws.period[1])
    level = draws.surface.mean_anchors(samples.xy, Reading(anchors=which[-1:])).mean(axis=(1, 2))
    order = np.lexsort((level, *(samples.xy // _DISTRICT_METRES).T))
    marks = (np.arange(_MOST_POINTS) + 0.5) * people.sum() / _MOST_POINTS
    kept, times = np.unique(order[people[order].cumsum().searchsorted(marks)], return_counts=True)
    weights = sparse.csr_array(times[None] / _MOST_POINTS)
    return replace(samples, xy=samples.xy[kept], people=weights * people.sum(), weights=weights)


def people_columns(area: AreaDraws, threshold: float, weather: bool) -> Columns:
    """``year``, and the columns of `Bands` for the people above ``threshold``."""
    years = chart_years(area, weather)
    bands = Bands.of(area.people_above(years, threshold, weather))
    return {"year": years, **{name: np.atleast_1d(each) for name, each in bands.columns.items()}}
