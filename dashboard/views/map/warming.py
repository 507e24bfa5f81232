"""The slow work that would hold up every visitor if a posterior were shown without it."""

from dashboard.dataset import Dataset
from dashboard.gazetteer import named_spot
from dashboard.views.map.layers import base_layers


def prepare_to_show(dataset: Dataset) -> None:
    dataset.prepare()
    base_layers(dataset)
    named_spot(dataset, dataset.opening_spot.lon, dataset.opening_spot.lat)
    dataset.posterior.area_average()
    _ = dataset.regions
