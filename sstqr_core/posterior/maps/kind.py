"""All that the library, the page and the exports may ask of a kind of map."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, NamedTuple, Self

import numpy as np

from sstqr_core.models.time import TimeBasis
from sstqr_core.observations import Metric
from sstqr_core.posterior.maps.differences import Evidence
from sstqr_core.posterior.maps.findings import Finding
from sstqr_core.posterior.maps.limits import limits_of
from sstqr_core.posterior.maps.rasters import Maps
from sstqr_core.posterior.maps.scale import NumberFormat, Scale, diverging
from sstqr_core.posterior.questions.draws import Draws, LocalDraws

NOT_LEGAL = "This is an estimate, not a legal finding of attainment."
_HEAVIEST_VEIL = 0.75


def kind_of_year(tau: float, noun: str = "year") -> str:
    """τ in plain words, such as "a bad year (1 in 10)"."""
    share = float(min(tau, 1 - tau))
    if share > 0.495:
        return f"a typical {noun}"
    once_in = round(1 / share)
    odds = f"1 in {once_in}" if abs(once_in * share - 1) < 0.03 else f"{100 * share:.0f} in 100"
    quality = "bad" if tau > 0.5 else "clean"
    return f"a {'fairly ' * (share > 0.25)}{quality} {noun} ({odds})"


def picked_by_tau(draws: Draws, weather: bool = False, each: str = "spot") -> str:
    """What τ picks one of: a day, a year, or ``each`` once the year's weather is known."""
    return "day" if draws.season else each if weather else "year"


def in_kind_of(tau: float, draws: Draws) -> str:
    """Such as "in a typical year", or "on a bad day (1 in 10)"."""
    return f"{'on' if draws.season else 'in'} {kind_of_year(tau, picked_by_tau(draws))}"


@dataclass(frozen=True)
class MapSetting:
    year: float = 0
    tau: float = 0.5
    threshold: float = 70
    weather: bool = False
    since: float | None = None

    def window(self, time: TimeBasis) -> tuple[float, float]:
        """The first and last year of its slopes. A straight trend's is the whole period."""
        since, until = time.window(self.year, self.since if time.bends else None)
        return float(since), float(until)

    def words(self, draws: Draws) -> dict[str, str]:
        """What the fields in a kind's templates stand for."""
        is_whole_percent = round(self.tau, 2) == round(self.tau, 9)
        since, until = self.window(draws.time)
        when = (
            f"{self.year:g}’s weather" if self.weather else f"a typical year around {self.year:g}"
        )
        kind = kind_of_year(self.tau, picked_by_tau(draws, self.weather))
        on = "on" if draws.season else "in"
        which = f"{on} {kind} around {self.year:g}"
        if self.weather:
            which = f"{'on' if draws.season else 'at'} {kind} in {when}"
        return {
            "year": f"{self.year:g}",
            "when": when,
            "which": which,
            "kind": kind,
            "on": on,
            "season": draws.season.label if draws.season else "",
            "tau": f"{self.tau:.2f}" if is_whole_percent else f"{self.tau:g}",
            "percent": f"{100 * self.tau:.3g}%",
            "threshold": f"{self.threshold:g}",
            "window": f"{since:g}–{until:g}",
            "metric": draws.metric.label,
        }


class Column(NamedTuple):
    """One layer of a map's file."""

    values: np.ndarray
    units: str
    long_name: str


class MapKind(ABC):
    """Its texts are templates, with the fields of `MapSetting.words`."""

    name: ClassVar[str]
    """In links, on the command line and in Python."""
    position: ClassVar[int]
    """Among the page's buttons."""
    uses: ClassVar[tuple[str, ...]]
    """The fields of the setting that can change this map. With ``since`` it is of a window."""
    column: ClassVar[str]
    units: ClassVar[str]
    """In files, as the CF conventions spell them."""
    number: ClassVar[NumberFormat]
    hover_unit: ClassVar[str]
    difference_unit: ClassVar[str]

    title: ClassVar[str]
    subject: ClassVar[str]
    """The title without its year and τ, for a comparison."""
    explanation: ClassVar[str]
    explanation_in_weather: ClassVar[str] = ""
    explanation_of_days: ClassVar[str] = ""
    footnote: ClassVar[str] = ""

    is_concentration: ClassVar[bool] = False
    """Whether the AQI's colours can apply."""
    needs_bands: ClassVar[bool] = False
    """Whether a point estimate has no such map."""
    is_linear: ClassVar[bool] = False
    """Whether it is the mean coefficients mixed by `time_weights` and τ, as a browser can do."""
    inverts_curve: ClassVar[bool] = False
    """Whether it is the τ at which the predictive quantile curve reaches the threshold."""
    largest_difference: ClassVar[float | None] = None
    """Between two such maps, where that is known without looking."""
    mask_style: ClassVar[Literal["veiled", "hatched", ""]] = "veiled"
    """How `mask` is drawn over the map; empty if it has none."""

    @abstractmethod
    def values(self, maps: Maps, at: MapSetting) -> np.ndarray: ...

    @abstractmethod
    def scale(self, maps: Maps) -> Scale: ...

    @property
    def label(self) -> str:
        return self.name.capitalize()

    def for_metric(self, metric: Metric) -> Self:
        """The map that people are shown under this name."""
        return self

    def explanation_for(self, draws: Draws, weather: bool) -> str:
        special = (
            self.explanation_of_days if draws.season else self.explanation_in_weather * weather
        )
        return special or self.explanation

    def relevant(self, at: MapSetting) -> dict[str, Any]:
        return {name: getattr(at, name) for name in self.uses}

    @property
    def has_window(self) -> bool:
        return "since" in self.uses

    def uses_in(self, time: TimeBasis, since: float | None) -> tuple[str, ...]:
        """`uses`, less what cannot move a window: a short period has only the one decade."""
        idle: tuple[str, ...] = ()
        if self.has_window and not time.bends:
            idle = ("since", "year")
        elif self.has_window and since is None and not time.bends_past_a_decade:
            idle = ("year",)
        return tuple(name for name in self.uses if name not in idle)

    def extrapolates(self, time: TimeBasis, at: MapSetting) -> bool:
        year = at.window(time)[1] if self.has_window else at.year
        return "year" in self.uses and bool(time.extrapolates(year))

    def time_weights(self, time: TimeBasis, at: MapSetting) -> np.ndarray:
        """The weight of each anchor's curve in the map."""
        return time.weights(at.year)

    def companions(self, maps: Maps, at: MapSetting) -> dict[str, Column]:
        """The columns beside its own that say how sure the map is."""
        return {}

    def evidence(self, maps: Maps, at: MapSetting) -> Evidence | None:
        """What tells whether two such maps surely differ; None if nothing does."""
        return None

    def difference_scale(self, largest: float) -> Scale:
        """Centred on zero, and reaching the first round number at or past ``largest``."""
        limits = np.outer(10.0 ** np.arange(-1, 4), [1, 2, 3, 4, 5]).ravel()
        limit = round(float(min(limits[limits >= largest], default=largest)), 1)
        return diverging(limit, self.difference_unit, "Lower", "Higher")

    def mask(self, maps: Maps, at: MapSetting) -> np.ndarray:
        """Where the map says little: a veil's opacity, or 1 where it is hatched."""
        width = maps.band_width(at.year, 0.5, at.weather) / _veil_start(maps)
        return _HEAVIEST_VEIL * np.clip(2 * (width - 1), 0, 1)

    def mask_caption(self, maps: Maps) -> str:
        each, width = picked_by_tau(maps.draws), _veil_start(maps)
        return f"Greyed: a typical {each} has a range over {width:.0f} ppb wide."

    def finding_over(
        self, area: LocalDraws, cells: Callable[[], np.ndarray], at: MapSetting
    ) -> Finding | None:
        """``area`` is the average over a region, and ``cells`` gives this map's values there."""
        return None


class Quantity(MapKind):
    """A map of something that each draw has a value of, and that therefore has credible bounds."""

    reading_label: ClassVar[str]
    """Over its value at one place."""
    reading_label_in_weather: ClassVar[str] = ""
    reading_unit: ClassVar[str] = "ppb"
    is_rate: ClassVar[bool] = False

    @abstractmethod
    def draws(self, local: LocalDraws, at: MapSetting) -> np.ndarray:
        """Shaped (point, draw), perhaps with further axes of length one."""

    def bounded(self, draws: Draws, at: MapSetting, summary: np.ndarray) -> dict[str, Column]:
        """The variables of `Posterior.map`, from the mean and bounds of `draws`."""
        value, lower, upper = summary
        return {
            "value": Column(value, self.units, self.title.format(**at.words(draws))),
            "lower": Column(lower, self.units, "Lower bound of the 90% credible band"),
            "upper": Column(upper, self.units, "Upper bound of the 90% credible band"),
        }


def _veil_start(maps: Maps) -> float:
    """The width of the median's band at which a veil begins: a quarter of the ozone scale."""
    low, high, *_ = limits_of(maps) or maps.ozone_range()
    return 2 * max(round((high - low) / 8), 1)
