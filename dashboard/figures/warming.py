"""The slow work that would hold up every visitor if a posterior were shown without it."""

from dashboard.data.dataset import Dataset
from dashboard.data.gazetteer import named_spot
from dashboard.figures.parcels import opening_keys, parcel
from sstqr_core.geography import AREA_KINDS


def prepare_to_show(dataset: Dataset) -> None:
    dataset.prepare()
    for key in opening_keys(dataset):
        parcel({dataset.id: dataset}, key)
    named_spot(dataset, dataset.opening_spot.lon, dataset.opening_spot.lat)
    dataset.draws_over("").curves(dataset.year_range[1])
    _ = dataset.regions, [dataset.areas.of(kind) for kind in AREA_KINDS]
