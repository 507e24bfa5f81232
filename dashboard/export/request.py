"""The view that ``sstqr export`` was asked for. Unlike a link, it refuses what it cannot do."""

from pathlib import Path

from dashboard.content.story import tour_of
from dashboard.data.catalogue import Catalogue, open_catalogue, open_one
from dashboard.session.links import OWN
from dashboard.session.state import State
from dashboard.session.tours import MOST_BYTES, Tour, read_tour
from sstqr_core import SSTQRError
from sstqr_core.geography import Region, find_region
from sstqr_core.posterior import draws_of, quantile_levels, years_near


def requested_state(
    path: Path,
    data: list[Path],
    view: str | None,
    year: float | None,
    since: float | None,
    tau: float,
    threshold: float | None,
    region: str | None,
    place: tuple[float | None, float | None, str | None],
) -> State:
    quantile_levels(tau)
    dataset = open_one(path, data)
    posterior = dataset.posterior
    if threshold is not None:
        draws_of(posterior).checked_threshold(threshold)
    state = State({dataset.id: dataset})
    state.view = view or state.view
    if state.kind.needs_bands and not posterior.has_bands:
        raise SSTQRError(f"{path} is a point estimate, with no {view} to map.")
    for name, value in (("tau", tau), ("threshold", threshold)):
        low, high = State.param[name].bounds
        if value is not None and not low <= value <= high:
            raise SSTQRError(f"--{name} must be from {low:g} to {high:g}, not {value:g}.")
        if value is not None:
            setattr(state, name, value)
    if year is not None:
        years_near(year, posterior.period)
        state.year = int(year) if year.is_integer() else year
    if since is not None:
        dataset.maps.draws.window(state.year, since)  # Which refuses a bad one.
        state.since = since
    if region is not None and (wanted := _region(region)).name != dataset.study_region.name:
        if dataset.region(wanted.name) is dataset.study_region:
            raise SSTQRError(
                f"{wanted.label} is not within this posterior's region. Choose another."
            )
        state.region = wanted.name

    lon, lat, site = place
    if site is not None:
        if (spot := dataset.monitor(site)) is None:
            raise SSTQRError(f"No monitor {site!r} is known. Name its observations with --data.")
        state.spot = spot
    elif lon is not None or lat is not None:
        if lon is None or lat is None or (spot := dataset.spot_at(lon, lat)) is None:
            raise SSTQRError("Give both --lon and --lat, of a point inside the study region.")
        state.spot = spot
    return state


def requested_tour(path: Path, data: list[Path], file: Path | None) -> tuple[Tour, Catalogue]:
    """With the posteriors that its views can name: this one, and the shipped ones."""
    dataset = open_one(path, data)
    catalogue = {dataset.id: dataset}
    if file is None:
        return tour_of(dataset), catalogue
    try:
        with file.open(encoding="utf-8", errors="replace") as text:
            tour = read_tour(str(file), text.read(MOST_BYTES + 1))
    except OSError as error:
        raise SSTQRError(f"Cannot read {file}: {error.strerror}. Give a saved tour.") from None
    catalogue |= {id: each for id, each in open_catalogue().items() if id != dataset.id}
    # A fit made in the page has an id that only that page knew. It is the posterior given.
    for view in tour.views:
        for name in ("dataset", "other_dataset"):
            if (id := view.query.get(name, "")).startswith(OWN):
                catalogue.setdefault(id, dataset)
    if sum(each is dataset for each in catalogue.values()) > 2:
        raise SSTQRError(f"{file} shows several fits made in the page. Save its deck from there.")
    return tour, catalogue


def _region(name: str) -> Region:
    try:
        return find_region(name)
    except SSTQRError as error:
        raise SSTQRError(f"{error} For a county or a metro area, give --area.") from None
