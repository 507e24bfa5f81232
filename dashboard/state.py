"""All that one visitor has chosen. It holds no widgets: views watch it and write to it."""

from typing import Any

import param

from dashboard.catalogue import Catalogue
from dashboard.dataset import Dataset
from dashboard.scales import MAP_KINDS, MapKind
from dashboard.spots import Spot


class State(param.Parameterized):
    dataset: Dataset = param.Parameter(doc="Change it with open().")  # type: ignore[assignment]
    view: str = param.Selector(objects=list(MAP_KINDS))  # type: ignore[assignment]
    year = param.Integer()
    tau = param.Number(default=0.5, bounds=(0.01, 0.99))
    threshold = param.Number(default=70, bounds=(1, 500), doc="In ppb.")
    weather = param.Boolean(doc="Whether the year's own weather is wanted. See in_weather.")
    spot: Spot = param.Parameter(doc="The selection.")  # type: ignore[assignment]
    notices = param.List(item_type=str, doc="Why something asked for was not done.")
    working = param.String(doc="What the visitor is waiting for, if anything.")

    def __init__(self, catalogue: Catalogue, dataset_id: str | None = None) -> None:
        dataset = catalogue[dataset_id or next(iter(catalogue))]
        super().__init__(
            dataset=dataset,
            year=dataset.year_range[1],
            threshold=dataset.metric.threshold,
            spot=dataset.opening_spot,
        )
        self.catalogue = catalogue
        self.param.watch(
            self._clear_notices, ["dataset", "view", "year", "tau", "threshold", "weather", "spot"]
        )

    @property
    def kind(self) -> MapKind:
        return MAP_KINDS[self.view]

    @property
    def why_no_weather(self) -> str:
        """Empty where the year's own weather can be shown."""
        if not self.dataset.posterior.has_readings:
            return "This model has no yearly weather"
        if "in_weather" not in self.kind.uses:
            return "Weather is no part of a slope"
        if self.year not in self.dataset.posterior.years:
            return f"No data for {self.year}, so no weather"
        return ""

    @property
    def in_weather(self) -> bool:
        return self.weather and not self.why_no_weather

    @property
    def at_monitor(self) -> bool:
        """Whether the selection is read with a monitor's own offset, which no map includes."""
        return self.spot.site in self.dataset.sites_with_offsets

    @property
    def where(self) -> dict[str, Any]:
        """The selection, as arguments for the posterior."""
        spot = self.spot
        return {"site": spot.site} if self.at_monitor else {"lon": spot.lon, "lat": spot.lat}

    def open(self, dataset_id: str) -> None:
        """Change posterior, keeping as much of the view as makes sense in the new one."""
        dataset = self.catalogue[dataset_id]
        if dataset is self.dataset:
            return
        first, last = dataset.year_range
        same_metric = dataset.metric == self.dataset.metric
        self.param.update(
            dataset=dataset,
            year=min(max(self.year, first), last),
            threshold=self.threshold if same_metric else dataset.metric.threshold,
            spot=dataset.monitor(self.spot.site)
            or dataset.spot_at(self.spot.lon, self.spot.lat)
            or dataset.opening_spot,
        )

    def select_near(self, x: float, y: float, reach: float) -> None:
        """Select what a click on the map means. All three are in projected metres."""
        if spot := self.dataset.spot_near(x, y, reach):
            self.param.update(spot=spot, notices=[])
        else:
            self.notices = ["That point is outside the study region, so it has no estimate."]

    def _clear_notices(self, *_: param.parameterized.Event) -> None:
        self.notices = []
