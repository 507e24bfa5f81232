"""A tour: views with captions, kept as a small JSON file."""

import json
from dataclasses import asdict, dataclass
from functools import lru_cache
from typing import Any
from urllib.parse import parse_qsl, urlencode

from dashboard.session.links import LINKED, query_of, state_from
from dashboard.session.state import State
from sstqr_core import SSTQRError
from sstqr_core.posterior import shipped_tour_file

MOST_BYTES = 200_000
_MOST_VIEWS = 100
_LONGEST_CAPTION = 300
_OF_THE_ROOM = ("theme", "present", "tab")
"""A view leaves these as the presenter has them."""
_OF_A_VIEW = [name for name in LINKED if name not in _OF_THE_ROOM]


@dataclass(frozen=True)
class TourView:
    caption: str
    link: str
    """A URL's query, or a whole copied link."""

    @property
    def query(self) -> dict[str, str]:
        pairs = parse_qsl(self.link.rpartition("?")[2])
        return {name: value for name, value in pairs if name not in _OF_THE_ROOM}


@dataclass(frozen=True)
class Tour:
    title: str = "My tour"
    views: tuple[TourView, ...] = ()

    def as_json(self) -> dict[str, Any]:
        return {"title": self.title, "views": [asdict(view) for view in self.views]}

    def with_view(self, state: State, caption: str) -> "Tour":
        if len(self.views) == _MOST_VIEWS:
            raise SSTQRError(f"A tour holds at most {_MOST_VIEWS} views. Remove one first.")
        link = urlencode(TourView("", query_of(state)).query, safe=",")
        return Tour(self.title, (*self.views, TourView(caption.strip()[:_LONGEST_CAPTION], link)))


def read_tour(name: str, content: str) -> Tour:
    def refusal(cause: str) -> SSTQRError:
        return SSTQRError(f"{name} was not loaded: {cause}. Choose a file made by “Save tour”.")

    if len(content) > MOST_BYTES:
        raise refusal(f"it is larger than {MOST_BYTES // 1000} kB")
    if "\N{REPLACEMENT CHARACTER}" in content:  # The browser's mark for a byte it could not decode.
        raise refusal("it is not saved as UTF-8")
    try:
        tour = json.loads(content.removeprefix("\ufeff"))
    except json.JSONDecodeError as error:
        raise refusal(f"it is not JSON, from line {error.lineno} on") from error
    except (RecursionError, ValueError) as error:
        raise refusal("its JSON cannot be read") from error
    views = tour.get("views") if isinstance(tour, dict) else None
    if not isinstance(views, list) or not 0 < len(views) <= _MOST_VIEWS:
        raise refusal(f"it needs a list of 1 to {_MOST_VIEWS} “views”")
    if not isinstance(title := tour.get("title", Tour.title), str):
        raise refusal("its “title” is not text")
    for number, view in enumerate(views, 1):
        if not isinstance(view, dict) or not isinstance(view.get("link"), str):
            raise refusal(f"view {number} has no “link”")
        caption = view.get("caption", "")
        if not isinstance(caption, str) or len(caption) > _LONGEST_CAPTION:
            raise refusal(f"caption {number} is not text of up to {_LONGEST_CAPTION} characters")
    return Tour(title, tuple(TourView(view.get("caption", ""), view["link"]) for view in views))


@lru_cache(maxsize=16)
def shipped_tour(posterior_id: str = "") -> Tour:
    path = shipped_tour_file(posterior_id)
    return read_tour(path.name, path.read_text(encoding="utf-8"))


def show_view(state: State, view: TourView) -> None:
    wanted = state_from(view.query, state.catalogue)
    state.take(wanted, _OF_A_VIEW)
    state.notices = wanted.notices
