"""Which statistic and averaging time a title or a cell names."""

import re
from dataclasses import dataclass
from functools import lru_cache

from sstqr_core.observations.columns.titles import plain
from sstqr_core.observations.metrics import Metric

_HOUR = r"(?:h(?![a-z]{4})|hour|heure|hora|stund|std|uur|ore|godz|小时|時間|ч)"
_HOURS = re.compile(
    rf"(?<![0-9])(1|(?<!o)(?<!o_)3|8|24)_?{_HOUR}|(?:mda|dma|md|mw|max|rolling|running)_?([18])(?![0-9a-z]{{2}})"
    rf"|(?<=o3)([18])_?{_HOUR}"
)
_EIGHT = r"eight_?h|acht_?(stund|uur)|octo_?h|huit_?h|ocho_?h|p1y_dmax|p1d_dmax"
_ONE = r"one_?h|hourly|(?<![a-z])(hour|hr)(?![a-z])|(ein)?stunde|horai?r|orari|uur|p1h"
_RUNNING = r"running|rolling|moving|gleitend|glissant|movil|mobile"
_MAX = r"max|mda_?[18]|dma_?[18]|peak|highest|hochst|massim|макс|最大"
_DAILY = r"daily|mda_?[18]|dma_?[18]|dmax|(?<![a-z])day|tag|journ|diari|giorn|dag|dy"
_MEAN = r"mean|avg|average|mittel|moyen|promedio|medi[ao](?!n)|gemiddeld|sredni|средн|平均"
_FOURTH = r"(?<![0-9])4_?(th|e|eme|t)(?![a-z])|4th|fourth|max_?4(?![0-9])|viert|quatrieme|cuart"
_YEARLY = r"annual|year|p1y|jahr|annu|anual"
_RANKS = (
    r"median|perc?entil|perzentil|quantil|pctl|(?<![a-z])(p|q|per)_?\d\d|\d\d_?th(?![a-z])"
    r"|(?<![0-9])(1st|2nd|3rd|[5-9]th)_(high|max)|(second|third|fifth)_?(high|max)|max_?2[56]|design_?value"
    r"|(?<![0-9]_)(?<![a-z0-9])min(imum|im[oa])?(?![a-z])"
)
_NOT_LEVELS = (
    r"aot_?\d|somo|w126|(?<![a-z])(sum|sd|std_?dev|stddev|stdev|se|count|n|aqi|index)(?![a-z])"
    r"|days_?(above|over|gt)|hours_?(above|over)|exceed|deviation|variance|uncertain|number_of"
    r"|uberschreit|depassement|superacion"
)
_DURATIONS = {
    str(hours * parts): f"{hours}-hour" for hours in (1, 8, 24) for parts in (1, 60, 3600)
}
_WORDS = re.compile(
    r"(_?(daily|annual|day|hourly|hours?|hr|h|mda|d?max(imum)?|min(imum)?|mean|avg|average|median"
    r"|4th|fourth|highest|running|rolling|of|p|per|percentile|th|aot|somo|1[yd]|\d{1,2}))+"
)


@dataclass(frozen=True)
class Statistic:
    """What some words say of a value. Where they say nothing, a field is None or False."""

    hours: int | None
    is_maximum: bool
    is_daily_maximum: bool
    is_yearly_maximum: bool
    is_mean: bool
    is_fourth: bool
    is_rank: bool
    """A percentile or an extreme that no metric uses."""
    is_level: bool
    """False for a count, a sum or a spread, which is no concentration at all."""

    @property
    def is_other(self) -> bool:
        return self.is_rank or not self.is_level

    def allows(self, metric: Metric) -> bool:
        """Whether nothing here speaks against a yearly value being ``metric``."""
        if self.is_other or self.hours not in (None, metric.hours) or self.is_yearly_maximum:
            return False
        return not self.is_fourth if metric.is_mean else self.is_fourth or not self.is_mean

    def names(self, metric: Metric) -> bool:
        """Whether this says that a yearly value is ``metric``, or gives only its averaging time."""
        if self.is_fourth or (self.is_mean and self.is_maximum):
            return self.allows(metric)
        is_plain = self.is_daily_maximum or (self.hours is not None and not self.is_maximum)
        return self.allows(metric) and is_plain and not self.is_mean

    def merit_as_year(self, metric: Metric) -> int:
        """0 if this rules ``metric`` out, 1 if it only allows it, and more if it names it."""
        is_named = self.names(metric)
        return self.allows(metric) + is_named + (is_named and (self.is_fourth or self.is_mean))

    def merit_as_days(self, metric: Metric) -> int:
        """How well this suits daily maxima for ``metric``: 0 for not at all."""
        if self.is_other or self.hours not in (None, metric.hours):
            return 0
        if self.is_mean and not self.is_maximum and self.hours != 8:
            return 0
        return (
            1
            + (self.hours is not None)
            + 2 * self.is_maximum
            - self.is_mean * (not self.is_maximum)
        )

    def merit_as_hours(self, metric: Metric) -> int:
        """How well this suits hours. Running means serve where there are no plain hours."""
        if self.is_other or self.hours not in (None, 1, metric.hours):
            return 0
        return 1 if self.is_maximum else 2 if self.hours == 8 else 3


UNSAID = Statistic(None, False, False, False, False, False, False, True)


def in_words(title: str, cell: str) -> str:
    """A bare number is an averaging time, in hours, minutes or seconds."""
    is_duration = re.search("(?i)hour|hr|aver|avg|durat|period", title)
    return _DURATIONS.get(cell.removesuffix(".0"), cell) if is_duration else cell


@lru_cache(maxsize=1024)
def statistic_in(text: str) -> Statistic:
    words = plain(text[:300])
    # "8-hour average" names an averaging time, and does not make a maximum into a mean.
    rest = re.sub(rf"[18]_?{_HOUR}[a-z]*_((run|{_RUNNING})_)?(avg|average)", "", words)

    def says(pattern: str) -> bool:
        return bool(re.search(pattern, words))

    if found := _HOURS.search(words):
        hours: int | None = int(next(filter(None, found.groups())))
    else:
        hours = 8 if says(_EIGHT) else 1 if says(_ONE) else 8 if says(_RUNNING) else None
    is_maximum, is_fourth = says(_MAX), says(_FOURTH)
    # The maximum of 24 hours is the day's, and says nothing of the averaging time.
    hours = None if hours == 24 and is_maximum else hours
    is_mean = bool(re.search(_MEAN, rest if is_maximum or is_fourth or says("run") else words))
    is_daily_maximum = is_maximum and says(_DAILY)
    return Statistic(
        hours,
        is_maximum,
        is_daily_maximum,
        is_maximum and says(_YEARLY) and not (is_fourth or is_mean or is_daily_maximum),
        is_mean,
        is_fourth,
        is_rank=says(_RANKS),
        is_level=not says(_NOT_LEVELS),
    )


def is_name(cell: str) -> bool:
    """Whether a cell names a statistic or an averaging time, and nothing else."""
    words = plain(cell[:40])
    is_telling = re.search(r"[18]_?h|max|mean|median|avg|4th|fourth|percentile|aot|somo|mda", words)
    return bool(is_telling and len(re.findall(r"\d", words)) < 7 and _WORDS.fullmatch(words))
