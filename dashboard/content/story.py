"""A posterior's tour: the shipped one, or else one that is made from its own maps."""

from urllib.parse import urlencode

from dashboard.data.dataset import Dataset
from dashboard.session.tours import Tour, TourView, shipped_tour
from sstqr_core.posterior import has_shipped_tour, picked_by_tau


def tour_of(dataset: Dataset) -> Tour:
    """A made one's captions claim nothing. The findings are each view's computed sentences."""
    if has_shipped_tour(dataset.id):
        return shipped_tour(dataset.id)
    (first, last), level = dataset.year_range, dataset.metric.threshold
    since = {"since": first} if dataset.maps.draws.time.bends_past_a_decade else {}
    each = picked_by_tau(dataset.maps.draws)
    against = (
        "The days a season above" if dataset.metric.is_daily else "The chance of staying under"
    )

    def view(caption: str, **query: object) -> TourView:
        return TourView(caption, urlencode({"dataset": dataset.id, "year": last} | query))

    views = [
        view(f"Where we started, around {first}. Darker means more ozone.", year=first),
        view(f"Around {last}, on the same colours."),
        view(
            "Where it fell, in blue, and where it rose, in red.",
            view="slope",
            doubt="true",
            **since,
        ),
        view(f"What a bad {each} looked like, one that only 1 in 10 exceeds.", tau=0.9),
        view(f"{against} {level:g} ppb. Pale is good.", view="threshold"),
        view(f"One place in full: {dataset.opening_spot.name}.", answer="true"),
    ]
    if dataset.posterior.has_bands:
        views.append(view("How sure is this? Pale is better known.", view="uncertainty"))
    return Tour(dataset.posterior.title, tuple(views))
