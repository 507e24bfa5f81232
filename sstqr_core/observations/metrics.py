"""What is modelled: one of four yearly summaries of ozone, or the days of a season."""

from dataclasses import dataclass

from sstqr_core.errors import SSTQRError


@dataclass(frozen=True)
class Metric:
    name: str
    label: str
    hours: int
    is_mean: bool
    threshold: float
    """The level, in ppb, that a threshold map opens with."""
    is_daily: bool = False
    """Whether τ ranges over the days of a season, not over the years that a place might have."""

    @property
    def standard(self) -> float | None:
        """The health standard that it is judged against, in ppb. None applies to a mean."""
        return None if self.is_mean else self.threshold


METRICS = {
    metric.name: metric
    for metric in (
        Metric("8h-4th", "4th-highest daily 8-hour maximum", 8, False, 70),
        Metric("1h-4th", "4th-highest daily 1-hour maximum", 1, False, 90),
        Metric("8h-mean", "mean daily 8-hour maximum", 8, True, 45),
        Metric("1h-mean", "mean daily 1-hour maximum", 1, True, 50),
        Metric("8h-day", "each day’s 8-hour maximum", 8, False, 70, is_daily=True),
        Metric("1h-day", "each day’s 1-hour maximum", 1, False, 90, is_daily=True),
    )
}
YEARLY_METRICS = {name: metric for name, metric in METRICS.items() if not metric.is_daily}
DEFAULT_METRIC = "8h-4th"


def metric_named(name: str) -> Metric:
    try:
        return METRICS[str(name).strip().lower()]
    except KeyError:
        raise SSTQRError(f"Unknown metric {name!r}. Choose one of {', '.join(METRICS)}.") from None
