"""The slow work that would hold up every visitor if a posterior were shown without it."""

from dashboard.data.dataset import Dataset
from dashboard.data.gazetteer import named_spot
from dashboard.figures.charts import chart_glyphs
from dashboard.figures.map import rendered_layers
from sstqr_core.geography import AREA_KINDS


def prepare_to_show(dataset: Dataset) -> None:
    dataset.prepare()
    rendered_layers(dataset)
    chart_glyphs()
    named_spot(dataset, dataset.opening_spot.lon, dataset.opening_spot.lat)
    dataset.draws_over("").curves(dataset.year_range[1])
    _ = dataset.regions, [dataset.areas.of(kind) for kind in AREA_KINDS]
